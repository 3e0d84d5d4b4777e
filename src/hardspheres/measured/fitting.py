"""Fitting the packing fraction and the diameter to a structure factor."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from ..curve import Curve, DataWarning
from ..state import Array, Floats
from ..theories import Theory, as_theory
from . import _diagnosis
from .reading import read_curve
from .result import FitResult

_NAMES = ("eta", "diameter", "scale")
_LEAST_ETA = 1e-4
_SCAN_POINTS = 160
_STARTS = 3
_POOR_MISFIT = 0.05


def fit_structure_factor(
    curve: Curve | str | os.PathLike[str],
    theory: Theory | str = "calibrated",
    *,
    eta: float | None = None,
    rho: float | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    scale: bool | float = False,
    q_min: float | None = None,
    q_max: float | None = None,
) -> FitResult:
    """Fit eta and the diameter to a `Curve` or a file, by least squares weighted by any errors.

    No starting values are needed. Giving `eta` or `rho` fixes the density, and giving `diameter`
    or `radius` fixes the size. `scale=True` also fits a factor on S(q), and a number fixes it.

    Standard errors follow from the error bars. They are scaled to the scatter instead if there
    are none, or if chi^2 is too high for them. Points left out, a parameter at its bound and a
    poor fit each give a `DataWarning`. A curve that is no structure factor raises ValueError.
    """
    model = as_theory(theory)
    if not isinstance(curve, Curve | str | os.PathLike):
        raise ValueError("give a file or a Curve; for arrays, that is hs.Curve(q, value, error)")
    whole = curve if isinstance(curve, Curve) else read_curve(curve)
    fixed = _fixed_values(eta, rho, diameter, radius, scale)
    if "eta" in fixed:
        model.structure_factor(0, eta=fixed["eta"])  # This refuses it, or warns of its range.
    notes: list[str] = []
    data = _diagnosis.usable_points(whole, *_q_range(q_min, q_max), notes)
    if np.ptp(data.value) <= 1e-12 * np.abs(data.value).max():
        raise ValueError("the curve is flat, so it fixes neither eta nor a size")
    _diagnosis.refuse_intensity(data)
    _diagnosis.note_intensity(whole, notes)
    problem = _Problem(model, data, fixed, _eta_bounds(model))
    best = min((problem.refine(start) for start in problem.starts()), key=lambda fit: fit.cost)
    poor = _diagnosis.misfit(best.residuals, data) > _POOR_MISFIT
    if not fixed.keys() & {"eta", "diameter"}:  # Otherwise a wrong fixed value may be to blame.
        _diagnosis.refuse_intensity(data, poor)
        _diagnosis.refuse_flat(best.residuals, data, "scale" not in fixed)
    result = _report(problem, best, poor, notes)
    for note in notes:
        state.warn(note, DataWarning)
    return result


def _fixed_values(
    eta: ArrayLike | None,
    rho: ArrayLike | None,
    diameter: ArrayLike | None,
    radius: ArrayLike | None,
    scale: bool | float,
) -> dict[str, float]:
    fixed = {}
    if eta is not None or rho is not None:
        fixed["eta"] = state.packing_fraction(eta, rho)
    if diameter is not None or radius is not None:
        fixed["diameter"] = state.sphere_diameter(diameter, radius)
    if scale is not True:
        fixed["scale"] = 1.0 if scale is False else state.positive(scale, "scale")
    return {name: state.one_number(value, name) for name, value in fixed.items()}


def _q_range(q_min: float | None, q_max: float | None) -> tuple[float, float]:
    low, high = q_min or 0.0, math.inf if q_max is None else q_max
    if not 0 <= low < high:
        raise ValueError(f"q_min must be at least 0 and below q_max; got {low:g} and {high:g}")
    return low, high


def _eta_bounds(model: Theory) -> tuple[float, float]:
    """The tested range, less any part at either end that has no solution."""
    low, high = max(model.valid_range[0], _LEAST_ETA), model.valid_range[1]
    below, above = model._limit_passed(low), model._limit_passed(high)
    return low if below is None else below + 1e-4, high if above is None else above - 1e-4


@dataclass(frozen=True)
class _Optimum:
    values: dict[str, float]
    residuals: Array
    jacobian: Array  # With respect to the logarithms of the free parameters.

    @property
    def cost(self) -> float:
        return float(self.residuals @ self.residuals)


@dataclass(frozen=True)
class _Problem:
    model: Theory
    data: Curve
    fixed: dict[str, float]
    bounds: tuple[float, float]

    @property
    def free(self) -> list[str]:
        return [name for name in _NAMES if name not in self.fixed]

    @property
    def weights(self) -> Array:
        return _diagnosis.weights_of(self.data)

    def structure(self, q: Array, eta: Floats, diameter: Floats) -> Floats:
        return self.model._quiet_structure_factor(q * diameter, eta)

    def starts(self) -> Iterator[dict[str, float]]:
        """The best few of a coarse scan over eta, and over sizes around the peak's 2 pi/q."""
        thin = slice(None, None, -(-len(self.data) // _SCAN_POINTS))
        q, w = self.data.q[thin], self.weights[thin]
        y = self.data.value[thin] * w
        etas = np.atleast_1d(self.fixed.get("eta", np.linspace(*self.bounds, 13)[1:]))
        sizes = np.atleast_1d(self.fixed.get("diameter") or self._sizes())
        s = self.structure(q, etas[:, None, None], sizes[:, None]) * w
        scales = np.full(s.shape[:2], self.fixed.get("scale", np.abs(s @ y) / np.sum(s * s, -1)))
        costs = np.sum((scales[..., None] * s - y) ** 2, axis=-1)
        least = np.r_[np.inf, costs.min(axis=0), np.inf]
        dips = np.flatnonzero((least[1:-1] <= least[:-2]) & (least[1:-1] <= least[2:]))
        for j in dips[np.argsort(least[dips + 1])][:_STARTS]:
            i = costs[:, j].argmin()
            yield dict(zip(_NAMES, (etas[i], sizes[j], scales[i, j]), strict=True))

    def _sizes(self) -> Floats:
        """The highest peak may be a later one, or noise, or the end of a curve that stops short."""
        q, value = self.data.q[self.data.q > 0], self.data.value[self.data.q > 0]
        at_peak = 2 * np.pi / q[value.argmax()]
        largest = np.clip(25 / q[0], 4 * at_peak, 100 * at_peak)
        return np.exp(np.arange(np.log(at_peak / 10), np.log(largest), 0.025))

    def refine(self, start: dict[str, float]) -> _Optimum:
        from scipy.optimize import least_squares

        free, weights = self.free, self.weights
        norm = np.linalg.norm(self.data.value * weights)

        def values(x: Array) -> dict[str, float]:
            # x = 1 is the start, which gives the optimiser's first step a sensible length.
            moved = {name: start[name] * math.exp(k - 1) for name, k in zip(free, x, strict=True)}
            return {name: float(value) for name, value in (start | moved).items()}

        def residuals(x: Array) -> Any:
            p = values(x)
            s = p["scale"] * self.structure(self.data.q, p["eta"], p["diameter"])
            return (s - self.data.value) * (weights / norm)

        if not free:
            return _Optimum(values(np.empty(0)), norm * residuals(np.empty(0)), np.empty((0, 0)))
        eta_factors = (self.bounds[0] / start["eta"], self.bounds[1] / start["eta"])
        low, high = 1 + np.log([eta_factors if name == "eta" else (1e-3, 1e3) for name in free]).T
        fit = least_squares(
            residuals,
            np.clip(1.0, low + 1e-3, high - 1e-3),
            bounds=(low, high),
            diff_step=1e-7,
            ftol=1e-11,
            xtol=1e-11,
            gtol=1e-15,
            max_nfev=60,
        )
        return _Optimum(values(fit.x), norm * fit.fun, norm * fit.jac)


def _report(problem: _Problem, best: _Optimum, poor: bool, notes: list[str]) -> FitResult:
    data, values = problem.data, best.values
    freedom = len(data) - len(problem.free)
    chi2, weighted = best.cost / freedom, data.error is not None
    too_high = chi2 > 1 + 4 * math.sqrt(2 / freedom)
    errors = dict.fromkeys(_NAMES, 0.0)
    if problem.free:
        _, singular, axes = np.linalg.svd(best.jacobian, full_matrices=False)
        spreads = np.linalg.norm(axes.T / np.maximum(singular, 1e-100), axis=1)
        if too_high or not weighted:
            spreads = np.maximum(spreads * math.sqrt(chi2), 1e-16)
        for name, spread in zip(problem.free, spreads.tolist(), strict=True):
            errors[name] = values[name] * spread if spread < 1e6 else math.inf
            if spread > 0.5:
                notes.append(f"the data hardly determine {name}; a wider range of q would help")
    at_bound = [bound for bound in problem.bounds if abs(values["eta"] - bound) < 2e-5]
    if at_bound and "eta" in problem.free:
        notes.append(
            f"eta is at its bound for this theory, {at_bound[0]:.4g}, so is not a best fit"
        )
    if poor or (weighted and too_high and chi2 > 2):
        rms = np.sqrt(np.mean((best.residuals / problem.weights) ** 2))
        measure = f"reduced chi^2 is {chi2:.3g}, and " if weighted else ""
        hint = f". {_diagnosis.IF_INTENSITY}" if poor else ""
        notes.append(f"poor fit: {measure}the curve is missed by {rms:.2g} (rms){hint}")
    return FitResult(
        theory=problem.model.label,
        eta=values["eta"],
        eta_error=errors["eta"],
        diameter=values["diameter"],
        diameter_error=errors["diameter"],
        scale=values["scale"],
        scale_error=errors["scale"],
        reduced_chi_squared=chi2,
        weighted=weighted,
        points=len(data),
        q_min=float(data.q[0]),
        q_max=float(data.q[-1]),
        q_unit=data.q_unit,
        fixed=tuple(problem.fixed),
        warnings=tuple(notes),
        model=problem.model,
        data=data,
    )

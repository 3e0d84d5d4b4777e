"""Fitting an intensity."""

import math
import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ... import sizes, state
from ...curve import Curve
from ...scattering import Spheres
from ...state import Array
from ...theories import Theory, as_theory
from ..result import FitResult
from . import _engine, _points, _procedure
from ._engine import Model, Values
from ._procedure import Outcome

_SPREADS = (0.03, 0.07, 0.13, 0.21, 0.32)
_CORES = (0.45, 0.56, 0.67, 0.78, 0.89, 1.0)
_TESTED_SPREAD = 0.3
_POOR_MISFIT = 0.02
_NOISY = 0.02  # Without error bars, points with more relative scatter than this count for less.


class _Intensity(Model):
    quantity, size_power, tail_power = "iq", 3, -4
    grid = np.r_[np.arange(0, 12, 0.15), np.arange(12, 70, 0.6)]

    def shape(self, q: Array, values: Values) -> Array:
        numbers = (values[name] for name in ("eta", "diameter", "spread", "core"))
        return np.asarray(Spheres(self.theory, str(self.distribution), *numbers).intensity(q))

    def trials(self, fixed: Values, data: Curve) -> Sequence[Sequence[Values]]:
        cores = [fixed["core"]] if "core" in fixed else _CORES
        scanned = _SPREADS if "core" in fixed else _SPREADS[1::2]
        spreads = [fixed["spread"]] if "spread" in fixed else scanned
        return [[{"spread": spread, "core": core} for spread in spreads] for core in cores]

    def rough_errors(self, data: Curve, errors: Array) -> Array:
        """Small errors in a form factor's deep minima would outweigh all the rest."""
        total, index = np.r_[0, np.cumsum(np.abs(data.value[::-1]))][::-1], np.arange(len(data))
        first = np.minimum(np.searchsorted(data.q, data.q / 1.15), np.maximum(index - 1, 0))
        last = np.searchsorted(data.q, data.q * 1.15, side="right")
        level: Array = (total[first] - total[last]) / (last - first)
        return np.hypot(errors, 0.05 * level)


def fit_intensity(
    curve: Curve | str | os.PathLike[str],
    theory: Theory | str = "calibrated",
    *,
    distribution: str = "schulz",
    eta: float | None = None,
    rho: float | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    spread: bool | float = True,
    core: bool | float = False,
    scale: bool | float = True,
    background: bool | float = True,
    q_min: float | None = None,
    q_max: float | None = None,
) -> FitResult:
    """Fit I(q) = scale * intensity + background of uniform hard spheres to a `Curve` or a file.

    It finds eta, the mean diameter by number, the `spread` of a "schulz", "lognormal" or "normal"
    `distribution`, the scale and the background, with no starting values. `core=True` also fits
    the diameter that scatters over that of the hard sphere, which is otherwise 1. A number fixes
    any parameter. The intensity is that of `Structure.intensity`, so the scale of an absolute I(q)
    is the square of the contrast.

    The model is smeared with the curve's resolution. Without error bars, each point is weighted
    by the inverse of the curve's level there, or of 50 times its scatter if that is larger.
    Errors and warnings are as in `fit_structure_factor`; a poor fit also says what is missed.

    Weak spot: a slightly aspherical particle looks like a spread, and fits with no warning.
    """
    kind = sizes.distribution_named(distribution)
    model = _Intensity(as_theory(theory), kind.name)
    fixed = _procedure.fixed_state(eta, rho, diameter, radius)
    fixed |= _procedure.fixed_choice("spread", spread, 0.0, state.non_negative)
    fixed |= _procedure.fixed_choice("core", core, 1.0)
    fixed |= _procedure.fixed_choice("scale", scale, 1.0)
    fixed |= _procedure.fixed_choice("background", background, 0.0, _finite)
    kind(fixed.get("spread", 0.0))  # It refuses one that is too wide.
    if fixed.get("eta") == 0:
        raise ValueError("at eta = 0 nothing scatters; for a dilute sample, fix it at 1e-5 or so")
    limits = _points.q_range(q_min, q_max)
    outcome = _procedure.solve(curve, model, fixed, limits, _assumed_errors)
    outcome.doubts.extend(_diagnose(outcome))
    return _procedure.report(outcome, tuple(_notes(outcome)))


def _finite(given: Any, name: str) -> Any:
    number = state.as_floats(given, name)
    if not np.all(np.isfinite(number)):
        raise ValueError(f"{name} must be finite, not {given}")
    return number


def _assumed_errors(data: Curve) -> Array:
    """The level of the curve, so that every decade counts, until it sinks into its noise."""
    level = np.median(_points.windows(np.abs(data.value), 5), axis=1)
    # Fourth differences leave little of a smooth curve, and sqrt(70) times any noise.
    wobble = np.pad(np.abs(np.diff(data.value, 4)), 2, mode="edge") / math.sqrt(70)
    scatter = 1.5 * np.median(_points.windows(wobble, 21), axis=1)
    errors = np.maximum(level, scatter / _NOISY)
    return np.where(errors > 0, errors, np.abs(data.value[data.value != 0]).min())


def _diagnose(outcome: Outcome) -> Iterator[str]:
    problem, values = outcome.problem, outcome.best.values
    if "scale" in problem.free and not problem.fixed.keys() & {"eta", "diameter"}:
        total, left = float(problem.target @ problem.target), outcome.best.cost
        if total - left <= min(25 * left / len(problem.data), total / 2):
            raise ValueError(
                "the curve is no intensity of spheres: the best fit is no better than a constant"
            )
    if _is_poor(outcome):
        yield f"poor fit: {_what_is_missed(outcome)}. {_likely_cause(outcome)}"
    elif outcome.exceeds_errors and outcome.chi_squared > 2:
        yield (
            f"reduced chi^2 is {outcome.chi_squared:.3g}, with no pattern in the residuals, so the "
            "error bars look too small. The errors are scaled to the scatter"
        )
    if "spread" in problem.free and values["spread"] > 1.1 * _TESTED_SPREAD:
        yield (
            f"the spread, {values['spread']:.2f}, is beyond the {_TESTED_SPREAD} to which the fit "
            "was tested. It may stand in for what is missed: a non-spherical shape, or charge"
        )


def _relative_misses(outcome: Outcome) -> Array:
    """(data - fit)/fit. Where the fit is below the noise, it is taken relative to the noise."""
    problem = outcome.problem
    miss = outcome.best.residuals * problem.errors
    floor = problem.errors * (1 if problem.data.error is not None else _NOISY)
    return np.asarray(miss / np.maximum(np.abs(problem.data.value - miss), floor))


def _is_poor(outcome: Outcome) -> bool:
    """Whether the residuals have a pattern, and one that is large for the errors or the curve."""
    residuals = outcome.best.residuals
    shared = residuals[1:] * residuals[:-1]  # Noise adds nothing to these, on average.
    if outcome.exceeds_errors and shared.mean() > max(0.4, outcome.chi_squared / 4):
        return True
    misses = _relative_misses(outcome)
    return bool(_engine.pattern(residuals) and np.mean(misses[1:] * misses[:-1]) > _POOR_MISFIT**2)


def _what_is_missed(outcome: Outcome) -> str:
    """The run of residuals of one sign that noise explains least."""
    data, residuals = outcome.problem.data, outcome.best.residuals
    signs = np.convolve(residuals, [1, 2, 1], "same") > 0
    runs = np.split(np.arange(len(data)), np.flatnonzero(np.diff(signs)) + 1)
    run = max(runs, key=lambda run: abs(residuals[run].sum()) / math.sqrt(len(run)))
    miss = np.average(_relative_misses(outcome)[run], weights=residuals[run] ** 2)
    middle = np.median(data.q[run]) * outcome.best.values["diameter"]
    where = "below the peak" if middle < 4 else "near the peak" if middle < 8 else "form factor"
    measure = f"reduced chi^2 is {outcome.chi_squared:.3g}, and " * (data.error is not None)
    return (
        f"{measure}the data lie {100 * abs(miss):.2g}% {'above' if miss > 0 else 'below'} the fit "
        f"for q from {data.q[run[0]]:.3g} to {data.q[run[-1]]:.3g} ({where})"
    )


def _likely_cause(outcome: Outcome) -> str:
    problem = outcome.problem
    if held := [name for name in problem.fixed if name != "core"]:
        return f"Check what is fixed ({', '.join(held)}). Or the sample is charged or not spherical"
    if "core" in problem.fixed:
        freed = outcome.with_free("core").best
        if (
            freed.values["core"] < 0.95 * problem.fixed["core"]
            and freed.cost < outcome.best.cost / 2
        ):
            return (
                "The particles keep further apart than their size, as charged or coated ones do, "
                "or are not spheres: core=True (--core) fits better, with a core of "
                f"{freed.values['core']:.2f}"
            )
    return (
        "The model has no charge or attraction, which show up to the peak, and no shell or "
        "non-spherical shape, which show in the form factor. Nor has it aggregates"
    )


def _notes(outcome: Outcome) -> Iterator[str]:
    if outcome.problem.data.error is None:
        yield (
            "with no error bars, each point is weighted by the inverse of the curve's level there, "
            f"or of {1 / _NOISY:g} times its scatter if that is larger"
        )
    if "core" in outcome.problem.free and outcome.best.values["core"] < 0.9:
        yield (
            "eta and the diameter are of the hard spheres that mimic the repulsion, which may be "
            "that of a coat or of charge. What scatters fills eta * core^3"
        )

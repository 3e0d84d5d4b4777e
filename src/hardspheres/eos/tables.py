"""A smooth Z through the fluid's rows of a table."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import Chebyshev, chebyshev
from numpy.typing import ArrayLike

from .. import state
from .._numerics.polynomials import horner
from .._numerics.sampling import Function, sample
from ..curve import DataWarning
from ..state import Array, Floats, Mask
from .carnahan_starling import FLUID_ENDS, carnahan_starling

MIN_POINTS = 4
JOINS_IDEAL_GAS = 0.2
# Z has fallen if it is below an earlier row by this fraction, and by so many standard errors too.
_FALL, _FALL_IN_ERRORS = 0.03, 5
# From this eta on, a crystal can exist. Its Z is then below this fraction of the fluid's.
_CRYSTAL_FROM, _CRYSTAL_BELOW = 0.47, 0.88
_ON_FLUID_BRANCH = 0.02  # The relative deviation of a row that still belongs to the fluid.
_TERMS = 48
_TRUST = 10.0  # Twice the log of the odds on each exact virial coefficient.
_B4 = (2707 * math.pi + 438 * math.sqrt(2) - 4131 * math.acos(1 / 3)) / (70 * math.pi)
# Over (1 - eta)^3, this is Carnahan and Starling's form with Boltzmann's exact fourth coefficient.
_NUMERATOR = (1.0, 1.0, 1.0, _B4 - 19)


@dataclass(frozen=True, eq=False)
class TabulatedZ:
    """Z from a curve of ln Z, which is far straighter. Past the ends ln Z goes on as a line."""

    log_z: Callable[[Floats, int], Floats]  # Of eta, and the order of the derivative, 0 or 1.
    eta: Array
    z: Array
    error: Array | None

    def __call__(self, eta: float | Array) -> Floats:
        inside = self._inside(eta)
        return np.exp(self.log_z(inside, 0) + (eta - inside) * self.log_z(inside, 1))

    def logarithmic_slope(self, eta: float | Array) -> Floats:
        return self.log_z(self._inside(eta), 1)

    def _inside(self, eta: float | Array) -> Floats:
        return np.clip(eta, 0 if self.eta[0] <= JOINS_IDEAL_GAS else self.eta[0], self.eta[-1])


class LogSpline(TabulatedZ):
    """A table as release 0.1.0 pickled it."""

    def __setstate__(self, stored: dict[str, Any]) -> None:
        if "spline" in stored:
            eta = np.unique(stored["spline"].t)
            stored = vars(TabulatedZ(stored["spline"], eta, np.exp(stored["spline"](eta)), None))
        vars(self).update(stored)


@dataclass(frozen=True)
class _Anchored:
    """ln Z as a known part, plus eta^order times a series. So B_1 to B_order are exact."""

    order: int
    series: Chebyshev
    slope: Chebyshev

    def __call__(self, eta: Floats, derivative: int) -> Floats:
        power = eta**self.order
        if not derivative:
            return _known_part(eta) + power * self.series(eta)
        known = _known_part(eta + 1e-30j).imag * 1e30
        rise = self.order * eta ** max(self.order - 1, 0)
        return known + rise * self.series(eta) + power * self.slope(eta)


def _known_part(eta: float | Array) -> Floats:
    return np.log(horner(_NUMERATOR, eta) / (1 - eta) ** 3)


def tabulated(x: Floats, z: ArrayLike, error: ArrayLike | None) -> TabulatedZ:
    """The curve through the points (x, z), where x is a checked packing fraction."""
    y = state.positive(z, "z = P/(rho kT)")
    sigma = state.positive(1.0 if error is None else error, "error")
    if np.ndim(x) != 1 or np.shape(x) != np.shape(y) or np.shape(sigma) not in ((), x.shape):
        raise ValueError(
            "the density, z and any error must be lists of one length; "
            f"got shapes {np.shape(x)}, {np.shape(y)} and {np.shape(sigma)}"
        )
    order = np.lexsort((-y, x.round(9)))
    x, y, sigma = x[order], y[order], np.broadcast_to(sigma, x.shape)[order]
    fluid, second_branch = _fluid_rows(x, y, 0 * y if error is None else sigma)
    x, y, sigma = _averaged(x[fluid], y[fluid], sigma[fluid])
    if len(x) < MIN_POINTS:
        cause = second_branch and f". {second_branch}"
        raise ValueError(
            f"a table needs at least {MIN_POINTS} different densities, not {len(x)}{cause}"
        )
    if second_branch:
        state.warn(second_branch, DataWarning)
    log_z, weight = np.log(y), 1 / np.maximum(sigma / y, 1e-14)
    if error is None:
        _warn_of_noise(x, log_z)
        return TabulatedZ(_spline(x, log_z, None), x, y, None)
    curve = _most_probable(x, log_z, weight)
    if np.sum((weight * (curve(x, 0) - log_z)) ** 2) > len(x) + 5 * math.sqrt(2 * len(x)):
        curve = _spline(x, log_z, weight)  # A kink, say, which no short series can follow.
    return TabulatedZ(curve, x, y, sigma)


def _fluid_rows(x: Array, z: Array, error: Array) -> tuple[Mask, str]:
    """Which of the sorted rows lie on the first branch, and the sentences that say why not all do.

    A second branch begins where Z falls. After a gap in the densities, the crystal's Z may be above
    the last of the fluid's, and then it is the ratio to the fluid's own Z that falls.
    """
    ratio = z / carnahan_starling(x)
    fallen = z + _FALL_IN_ERRORS * error < (1 - _FALL) * np.maximum.accumulate(z - error)
    was_fluid = np.abs(ratio[:-1] - 1) < _ON_FLUID_BRANCH
    fallen[1:] |= was_fluid & (x[1:] > _CRYSTAL_FROM) & (ratio[1:] < _CRYSTAL_BELOW)
    if not fallen.any():
        return ~fallen, ""
    first = fallen.argmax()
    last = z[:first].argmax()
    # The metastable fluid and the crystal overlap in density, so their rows may alternate.
    continues = (x < FLUID_ENDS) & (np.abs(ratio / ratio[last] - 1) < _ON_FLUID_BRANCH)
    kept = (np.arange(len(x)) <= last) | continues
    end = x[kept][-1]
    return kept, (
        f"Z goes from {z[last]:.4g} at eta = {x[last]:.4g} to {z[first]:.4g} at {x[first]:.4g}, so "
        f"a second branch begins, such as the crystal's. The {kept.sum()} row(s) of the "
        f"{'fluid' if end < FLUID_ENDS else 'first branch'}, up to eta = {end:.4g}, are used, and "
        f"the other {np.sum(~kept)} are left out"
    )


def _averaged(x: Array, z: Array, error: Array) -> tuple[Array, Array, Array]:
    """The weighted mean of the rows at each density.

    If they scatter by more than their errors, the error of the mean grows by Birge's ratio.
    """
    _, first, row, count = np.unique(x.round(9), True, True, True)
    weight = (error / error.max(initial=0)) ** -2.0
    total = np.bincount(row, weight)
    mean = z[first] + np.bincount(row, weight * (z - z[first][row])) / total
    chi_squared = np.bincount(row, ((z - mean[row]) / error) ** 2) / np.maximum(count - 1, 1)
    return x[first], mean, error[first] * np.sqrt(weight[first] / total * chi_squared.clip(1))


def _warn_of_noise(x: Array, log_z: Array) -> None:
    """The fifth differences of noise keep changing sign, and those of a smooth curve seldom do."""
    if len(x) < 12:
        return
    near = sliding_window_view(x, 6)
    weights = 1 / np.prod(near[:, :, None] - near[:, None, :] + np.eye(6), axis=2)
    noise = np.sum(weights * sliding_window_view(log_z, 6), 1) / np.linalg.norm(weights, axis=1)
    scatter = 1.5 * np.median(np.abs(noise))
    in_slope = scatter * np.median(x[1:] / np.diff(x))
    if np.mean(noise[1:] * noise[:-1] < 0) > 0.6 and in_slope > 0.003:
        state.warn(
            f"Z scatters by about {scatter:.1e} of itself, and a curve forced through that has "
            f"the wrong slope, and so S(0), by some {in_slope:.1%}. Give the error of each Z",
            DataWarning,
        )


def _spline(x: Array, log_z: Array, weight: Array | None) -> Any:
    from scipy.interpolate import make_interp_spline, make_splrep

    if 0 < x[0] <= JOINS_IDEAL_GAS:
        x, log_z = np.r_[0, x], np.r_[0, log_z]
        weight = None if weight is None else np.r_[max(1e7, weight.max()), weight]
    degree = 5 if len(x) > 5 else 3
    if weight is None:
        return make_interp_spline(x, log_z, k=degree)
    return make_splrep(x, log_z, w=weight, k=degree, s=len(x) + np.sqrt(2 * len(x)))


def _most_probable(x: Array, log_z: Array, weight: Array) -> _Anchored:
    """A Bayesian fit, whose prior is that the series' k-th term is of size a decay^k.

    The marginal likelihood chooses a, the decay and the order. In a dilute gas, theories depend on
    differences in Z of order eta^3, which noise swamps. So the exact B_2 to B_4 are built in,
    unless the points contradict them.
    """
    joined = x[0] <= JOINS_IDEAL_GAS
    domain = (0 if joined else x[0], x[-1])
    basis = chebyshev.chebvander(2 * (x - domain[0]) / (domain[1] - domain[0]) - 1, _TERMS - 1)
    rest = weight * (log_z - _known_part(x))
    variances = np.logspace(-8, 6, 57)[:, None]
    candidates = []
    for order in (4, 3, 1) if joined else (0,):
        orthogonal, design = np.linalg.qr(basis * (weight * x**order)[:, None])
        target = rest @ orthogonal
        beyond = np.sum((rest - orthogonal @ target) ** 2)
        for decay in (0.2, 0.35, 0.5, 0.6, 0.7, 0.78, 0.85, 0.9):
            prior = decay ** np.arange(_TERMS)
            u, s, v = np.linalg.svd(design * prior, full_matrices=False)
            modes, scatter = target @ u, 1 + variances * s**2
            deviance = beyond + np.sum(modes**2 / scatter + np.log(scatter), axis=1)  # -2 ln p
            # Otherwise a chance run in the noise now and then buys a large or rough series.
            deviance += 3 / (1 - decay) + 3 * np.log1p(variances[:, 0])
            k = deviance.argmin()
            terms = prior * ((variances[k] * s * modes / scatter[k]) @ v)
            candidates.append((deviance[k] - _TRUST * order, order, terms))
    _, order, terms = min(candidates, key=lambda candidate: candidate[0])
    series = Chebyshev(terms, domain).trim(1e-16)
    return _Anchored(order, series, series.deriv())


def points_of(function: Function) -> tuple[Array, Array, Array | None] | None:
    """The eta, Z and errors behind a table or a SciPy spline. None for any other function."""
    if isinstance(function, TabulatedZ):
        return function.eta, function.z, function.error
    if not type(function).__module__.startswith("scipy.interpolate"):
        return None
    get_knots = getattr(function, "get_knots", None)
    knots = get_knots() if get_knots else getattr(function, "x", getattr(function, "t", ()))
    eta = np.unique(np.maximum(knots, 0.0))
    return (eta, sample(function, eta), None) if len(eta) > 1 else None

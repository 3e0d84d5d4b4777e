"""Derivative, integral and inverse of a function of which nothing but values is known."""

from functools import cache

import numpy as np

from .._numerics.blocks import BLOCK
from .._numerics.polynomials import gauss_legendre
from .._numerics.sampling import Function, sample
from ..state import Array, Floats, NoSolution, as_result, describe, first_where

# Irrational on purpose: on even nodes, a Z that was rounded can pass for a straight line.
_NODES = np.sqrt([0, 1, 5, 11, 21, 34, 47, 66])
_STEPS = (1e-4, 1e-5, 6e-7, 4e-8, 2e-9, 5e-4, 2e-3)
_GOOD, _TOLERABLE = 3e-9, 5e-8


@cache
def _weights() -> Array:
    """First derivatives at node 0 from 8, 7, 6 and 5 nodes, as weights of f(node) - f(0)."""
    weights = np.zeros((4, len(_NODES)))
    for row, n in zip(weights, (8, 7, 6, 5), strict=True):
        row[:n] = np.linalg.inv(np.vander(_NODES[:n], increasing=True))[1]
    return weights[:, 1:]


def logarithmic_derivative(f: Function, eta: float | Array, z: float | Array) -> Array:
    """eta df/d eta where f(eta) = z, to 1e-7 of d(eta f)/d eta, or else a ValueError.

    Each side is differenced on its own, with an error estimate. So the ends of a table and the
    joints of a spline do no harm, and a kink shows as two sides that disagree. Steps are
    relative, so eta < 0 is never tried.
    """
    shape, eta, z = np.shape(eta), np.ravel(eta), np.ravel(z)
    slope = np.zeros((2, eta.size))
    error = np.full((2, eta.size), np.inf)
    error[:, eta == 0] = 0
    for step in _STEPS:
        if step <= _STEPS[0]:
            todo = np.flatnonzero(error.max(axis=0) > _GOOD)
        else:  # Long steps blur detail, and are only for a noisy f.
            todo = np.flatnonzero(error.min(axis=0) > _TOLERABLE)
        if todo.size:
            new_slope, new_error = _differences(f, eta[todo], z[todo], step)
            better = new_error < error[:, todo]
            slope[:, todo] = np.where(better, new_slope, slope[:, todo])
            error[:, todo] = np.where(better, new_error, error[:, todo])
    best = np.where(error[0] <= error[1], slope[0], slope[1])
    gap = np.abs(slope[0] - slope[1]) / _scale(z, best) * (error.max(axis=0) <= _TOLERABLE)
    kink, rough = gap > 1e-4, error.min(axis=0) > _TOLERABLE
    if np.any(joint := gap > 2 * _TOLERABLE):  # One side has reached across a spline's joint.
        sides = sample(f, eta[joint] * np.array([[1 - 2e-8], [1 + 2e-8]]))
        best[joint] = (sides[1] - sides[0]) / 4e-8
    for failed, cause in ((kink, "has a kink"), (rough, "is noisy, rounded or not smooth")):
        if failed.any():
            raise ValueError(
                f"Z {cause} at {describe(first_where(failed, eta))}, so d(eta Z)/d eta cannot "
                "be found to 1e-7. For data points, use EquationOfState.from_table"
            )
    return np.reshape(best, shape)


def _scale(z: Array, slope: Array) -> Array:
    return np.maximum(np.abs(z + slope), 0.01 * z)


def _differences(f: Function, eta: Array, z: Array, step: float) -> tuple[Array, Array]:
    """The slopes from the left and from the right, and their relative errors."""
    steps = np.array([-step, step])[:, None, None]
    change = sample(f, eta * (1 + steps * _NODES[1:, None])) - z
    with np.errstate(all="ignore"):
        orders = _weights() @ change / steps
        best = orders[:, 0]
        spread = np.abs(np.diff(orders, axis=1)).max(axis=1)
        # An error in f(eta) itself moves a slope 15 times as far as it moves the spread. But it
        # moves the two sides apart, so if they agree there is none.
        both = np.maximum(spread.max(axis=0), np.abs(best[0] - best[1]))
        error = np.fmin(15 * spread, 2 * both) + 1e-15 * z / step
        flat = (change[:, 0] == 0) & (eta > 1e-9)
        if flat.any():  # Either Z is constant, or rounding hides its slope at this step.
            far = sample(f, eta * np.array([[0.5], [2.0]]))
            error += flat * 10 * np.fmax(*np.abs(far - z))
        error /= _scale(z, best)
    return best, np.where(np.isfinite(error), error, np.inf)


def integral(f: Function, start: float, eta: float | Array) -> Array:
    """The integral from `start` to each eta, summed over the gaps between them in order."""
    ends, order = np.unique(eta, return_inverse=True)
    widths = np.diff(ends, prepend=start)
    means = np.empty(len(ends))
    for first in range(0, len(ends), BLOCK):
        part = slice(first, first + BLOCK)
        means[part] = _means(f, ends[part] - widths[part], widths[part])
    return np.cumsum(means * widths)[order].reshape(np.shape(eta))


def _means(f: Function, starts: Array, widths: Array) -> Array:
    rough, means = (
        weights @ f(starts + widths * nodes[:, None])
        for nodes, weights in (gauss_legendre(19), gauss_legendre(32))
    )
    for k in np.flatnonzero(np.abs(rough - means) > 1e-13 * np.abs(means)):
        from scipy.integrate import quad

        end = starts[k] + widths[k]
        value, error, *_ = quad(f, starts[k], end, epsabs=0, epsrel=1e-13, limit=200, full_output=1)
        if error > 1e-7 * abs(value):
            raise ValueError(f"Z is too rough to integrate up to {describe(end)}")
        means[k] = value / widths[k]
    return np.asarray(means)


def rising_branch(f: Function, domain: tuple[float, float], start: float) -> tuple[Array, Array]:
    """A table of f over the stretch on which it keeps rising, the first to pass `start`."""
    low, high = domain
    x = np.empty(0)
    for _ in range(4):  # Close in on the upper end, which may be a pole.
        x = np.concatenate([x[x < low], np.linspace(low, high, 1024, endpoint=False)])
        y = f(x)
        rising = np.append(np.isfinite(y[1:]) & (y[1:] > y[:-1]) & (y[:-1] >= 0), False)
        inside = np.flatnonzero(rising & (x >= start))
        if not inside.size:
            raise NoSolution("the pressure of this equation of state never rises with density")
        falls = np.flatnonzero(~rising)
        begin = falls[falls < inside[0]].max(initial=-1) + 1
        end = falls[falls > inside[0]][0]
        low = x[end - 1]
        high = x[end + 1] if end + 1 < len(x) else high
    return x[begin : end + 1], y[begin : end + 1]


def invert(f: Function, x: Array, y: Array, target: float | Array) -> Floats:
    """Where f equals the target, given a rising table of it."""
    from scipy.optimize.elementwise import find_root

    above = np.searchsorted(y, target).clip(1, len(x) - 1)
    found = find_root(lambda eta, goal: f(eta) - goal, (x[above - 1], x[above]), args=(target,))
    # Rounding can put a target that equals a table entry just outside its bracket.
    return as_result(np.where(found.success, found.x, np.interp(target, y, x)))

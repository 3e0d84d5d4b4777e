"""Inverting radial and Laplace transforms by the FFT, to get back from q to r.

Truncating a spectrum sharply would cause ringing throughout the result (the Gibbs phenomenon). A
smooth filter is used instead, which confines the error from a jump or a cusp to about 0.02
diameters around it. Where that is too much, the jump is subtracted first and added back in closed
form.

The grids and tolerances here are chosen, not derived. Their effects are given as the greatest
change in g(r), over monodisperse and polydisperse spheres from eta = 0.2 to the glass.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..state import Array, Complex, Indices
from .blocks import Profile, in_blocks

# Doubling the number of points changes g(r) by less than 1e-6.
POINTS_PER_DIAMETER = 1024
# These lengths of the grid in r are tried in turn. They affect the cost, and the last is a limit.
REACHES = (32, 128, 512, 4096)
_TOO_FAR = (
    "correlations extend beyond {} diameters: the state is too near the theory's limit to compute "
    "g(r) or c(r). Use a state further from that limit"
)

Spectrum: TypeAlias = Callable[[Array], Array | Complex]


class Interpolant:
    """A cubic spline through tabulated values, which is zero from the last x, `reach`, onwards.

    `values` has a row for each x, and each row may be an array itself.
    """

    def __init__(self, x: Array, values: Array) -> None:
        from scipy.interpolate import CubicSpline

        self.reach = float(x[-1])
        self._spline = CubicSpline(x, values)

    def __call__(self, x: Array) -> Array:
        values: Array = self._spline(np.minimum(x, self.reach))
        values[x >= self.reach] = 0
        return values


def invert(spectrum: Profile) -> Interpolant:
    """Return the f(r) whose radial transform is `spectrum(q)`.

        r f(r) = 1/(2 pi^2) times the integral of q spectrum(q) sin(qr) dq

    With a step of pi/reach in q, the trapezoid rule makes that a discrete sine transform
    (F. Lado, J. Comput. Phys. 8, 417, 1971).
    """
    from scipy.fft import dst

    for reach in REACHES:
        index = np.arange(1.0, reach * POINTS_PER_DIAMETER)
        q = index * (np.pi / reach)
        r_f = dst(q * in_blocks(spectrum, q) * _filter(q), type=1) / (4 * np.pi * reach)
        # Whatever is left of f beyond `reach` is aliased into the grid. So f must be below
        # about 1e-7 in the last quarter, or else at the level of rounding.
        if np.abs(r_f[-len(q) // 4 :]).max() < 1e-7 * reach + 1e-10 * np.abs(r_f).max():
            kept = _thinned(len(q), 4 * POINTS_PER_DIAMETER, 8)
            r = index[kept] / POINTS_PER_DIAMETER
            return Interpolant(r, r_f[kept] / r)
    raise ValueError(_TOO_FAR.format(reach))


def invert_causal(
    spectrum: Spectrum,
    far_spectrum: Spectrum,
    length: float,
    highest: float,
    up_to: float = np.inf,
) -> Interpolant:
    """Return the y(x), for x >= 0, whose Laplace transform at t = iq is `spectrum(q)`.

    y may be a matrix, and may jump at x = 0. `far_spectrum` is the spectrum without the oscillating
    terms that decay at large q. `length` is the longest wavelength in y, which is about a
    diameter. The spectrum is not followed much beyond q = `highest`, which bounds the cost. A
    caller who needs y only `up_to` some x saves the cost of tabulating the rest.

    The jump makes the spectrum fall only as 1/q. So y is split into a sum of exponentials, which
    has the same jump and a known transform, and a smooth remainder that is inverted numerically.
    """
    # Raise the cutoff in q until the remainder is small where the filter sets in. The remainder
    # times the cutoff overestimates the error in y: a tenth of this tolerance changes
    # g(r) by less than 1e-6.
    for cutoff in (100, 200, 400, 800, 1600, 3200):
        rates, weights, shape = _fit_exponentials(far_spectrum, cutoff)

        def remainder(q: Array, rates: Array = rates, weights: Array = weights) -> Array | Complex:
            return spectrum(q).reshape(len(q), -1) - 1 / (rates + 1j * q[:, None]) @ weights

        trial_q = cutoff * np.linspace(0.5, 0.7, 23)
        if cutoff >= highest or np.abs(remainder(trial_q)).max() * cutoff < 4e-4:
            break
    step, y = _invert_smooth(remainder, weights.shape[1], cutoff, length)
    # Beyond four wavelengths, a point every 0.01 diameters is enough: see `_thinned`.
    kept = _thinned(len(y), int(4 * length / step), max(1, int(0.01 / step)))
    kept = kept[: np.searchsorted(kept * step, up_to) + 40]  # End effects decay within 40 knots.
    smooth = Interpolant(np.asarray(kept * step), y[kept])
    # The exponentials are steep near x = 0, so a geometric grid replaces the first 12 steps.
    x = np.r_[0, np.geomspace(1e-9, 12 * step, 220), kept[13:] * step]
    values = smooth(x) + np.exp(-x[:, None] * rates) @ weights
    return Interpolant(x, values.reshape(-1, *shape))


def _fit_exponentials(
    far_spectrum: Spectrum, cutoff: float
) -> tuple[Array, Array, tuple[int, ...]]:
    """Fit the spectrum at large q with the transform of a sum of weight * exp(-rate x).

    That transform is the sum of weight/(rate + iq). The rates are fixed, so the weights follow by
    linear least squares. Return the rates, a column of weights for each element of y, and the
    shape of y.
    """
    # The slowest exponential is gone within a few diameters, and the fastest resolves 1e-6 of one.
    # 60 rates and 240 points change g(r) by less than 1e-7.
    rates = np.geomspace(cutoff / 30, 1e6, 40)
    q = np.geomspace(cutoff / 2, 1e8, 160)
    far = far_spectrum(q)
    # Both sides are multiplied by iq, so that every q has about the same weight.
    design = 1j * q[:, None] / (rates + 1j * q[:, None])
    target = 1j * q[:, None] * far.reshape(len(q), -1)
    weights = np.linalg.lstsq(
        np.vstack([design.real, design.imag]), np.vstack([target.real, target.imag]), rcond=None
    )[0]
    return rates, weights, far.shape[1:]


def _invert_smooth(
    spectrum: Spectrum, columns: int, cutoff: float, length: float
) -> tuple[float, Array]:
    """Invert a Laplace transform that is negligible beyond `cutoff`. Return the step in x, and y.

    On the imaginary axis, the Bromwich integral (DLMF, section 1.14) is

        y(x) = (1/pi) Re of the integral from 0 to infinity of spectrum(q) exp(iqx) dq.

    It is summed by the midpoint rule, as an FFT. That rule keeps clear of q = 0, where the spectrum
    is a small difference of large terms. With a step of 2 pi/period, it adds copies of y that are
    shifted by whole periods, so the period is doubled until y has decayed within it.
    """
    from scipy.fft import irfft

    for period in (length * 32 * 2**k for k in range(10)):
        count = 2 ** int(np.ceil(np.log2(cutoff * period / (2 * np.pi))))
        if count * max(columns, 16) > 2**24:  # This keeps `padded` to about a gigabyte.
            raise ValueError(_TOO_FAR.format(int(period / 2)))
        q = np.arange(1, 2 * count, 2) * (np.pi / period)
        # Padding with zeros halves the step in x, for the sake of the spline.
        padded = np.zeros((4 * count + 1, columns), complex)
        padded[1 : 2 * count : 2] = spectrum(q) * _filter(q)[:, None]
        # A period has 4 count points. The last quarter is dropped, as it adjoins the next copy.
        y = irfft(padded, axis=0)[: 3 * count] * (8 * count / period)
        # y is r times g - 1, so this asks that g be within about 5e-6 of 1 at the far end.
        if np.abs(y[-count // 2 :]).max() < 3e-6 * period:
            return period / (4 * count), y
    raise ValueError(_TOO_FAR.format(int(period)))


def jump_at_one(spectrum: Profile) -> tuple[Profile, Profile, float]:
    """Find a simple f(r) with the same jump at r = 1 as the function of this radial transform.

    f is zero below r = 1. Beyond it, r f(r) is a sum of weight * exp(-rate (r - 1)), whose radial
    transform is the sum of weight * (4 pi/q) Im[exp(iq)/(rate - iq)]. A jump decides the spectrum
    at large q, so the weights are fitted there, by linear least squares.

    Return f for r >= 1, its transform, and an estimate of any jump that is left unexplained.
    """
    # Ten rates, twice the points in q, or a start at q = 300 change g(r) by less than 1e-7.
    rates = np.geomspace(8, 1024, 8)

    def terms(q: Array) -> Array:
        return np.asarray(4 * np.pi * (np.exp(1j * q) / (rates[:, None] - 1j * q)).imag / q)

    q = np.geomspace(150, 6000, 1500)
    # A cusp at r = 0 and kinks at r = 2 add terms that fall as q^-4 and faster. They are fitted
    # too, so as not to be mistaken for part of the jump. All columns are scaled to order 1.
    others = [np.ones(len(q)), q**-2, np.cos(2 * q), np.sin(2 * q) / q, np.cos(2 * q) / q**2]
    design = np.vstack([terms(q) * q**2, np.array(others) * (150 / q) ** 2]).T
    target = in_blocks(spectrum, q) * q**2
    fitted = np.linalg.lstsq(design, target, rcond=1e-9)[0]
    # A jump of size J near r = 1 makes q^2 times the spectrum oscillate with amplitude 4 pi J.
    weights = fitted[: len(rates)]
    missed = np.abs(design @ fitted - target).max() / (4 * np.pi)
    return (
        lambda r: np.exp((1 - r[:, None]) * rates) @ weights / r,
        lambda q: weights @ terms(q),
        missed,
    )


def _filter(q: Array) -> Array:
    """Return the exponential filter of order 8, which falls smoothly from 1 to 0 at the last q.

    See D. Gottlieb and C.-W. Shu, SIAM Review 39, 644 (1997). exp(-36) is the machine's precision.
    The order is chosen: 12 in its place changes g(r) by less than 4e-6.
    """
    return np.asarray(np.exp(-36 * (q / q[-1]) ** 8))


def _thinned(count: int, near: int, stride: int) -> Indices:
    """Return the indices of the first `near` points of a grid, and of one in `stride` after them.

    Beyond four diameters g(r) is smooth. Halving the stride there changes it by less than 1e-8.
    """
    return np.asarray(np.r_[:near, near:count:stride])

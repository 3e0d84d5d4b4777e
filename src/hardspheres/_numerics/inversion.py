"""From Fourier space back to r, by fast transforms.

The spectrum is tapered smoothly, which confines the effect of a jump or a cusp to about 0.02
diameters around it, where a sharp cut would ripple everywhere. So a jump is taken out first.
"""

from functools import cache

import numpy as np

from ..state import Array, Floats
from .blocks import Profile, in_blocks

POINTS_PER_DIAMETER = 1024
REACHES = (32, 128, 512, 4096)
_TOO_FAR = (
    "correlations reach beyond {} diameters: the state is too near the theory's limit for g(r) "
    "or c(r)"
)


class Table:
    """A spline of a function, or of an array of them, that is zero from `reach` on."""

    def __init__(self, x: Array, values: Array) -> None:
        from scipy.interpolate import CubicSpline

        self.reach, self._spline = float(x[-1]), CubicSpline(x, values)

    def __call__(self, x: Array) -> Array:
        values: Array = self._spline(np.minimum(x, self.reach))
        values[x >= self.reach] = 0
        return values


def invert(spectrum: Profile) -> Table:
    """The f(r) whose radial transform this is."""
    from scipy.fft import dst

    for reach in REACHES:
        index = np.arange(1.0, reach * POINTS_PER_DIAMETER)
        q = index * (np.pi / reach)
        r_f = dst(q * in_blocks(spectrum, q) * _taper(q), type=1) / (4 * np.pi * reach)
        # What has not died out by `reach` is reflected there, and comes back.
        if np.abs(r_f[-len(q) // 4 :]).max() < 1e-7 * reach + 1e-10 * np.abs(r_f).max():
            kept = _thinned(len(q), 4 * POINTS_PER_DIAMETER)
            r = index[kept] / POINTS_PER_DIAMETER
            return Table(r, r_f[kept] / r)
    raise ValueError(_TOO_FAR.format(reach))


def jump_at_one(spectrum: Profile) -> tuple[Profile, Profile]:
    """The f(r) beyond r = 1, and its transform, that has the same jump there as this spectrum.

    r f is a sum of exponentials in r - 1, whose transform is fitted to the spectrum at large q.
    """
    rates = np.geomspace(8, 1024, 8)

    def terms(q: Array) -> Floats:
        return 4 * np.pi * (np.exp(1j * q) / (rates[:, None] - 1j * q)).imag / q

    q = np.geomspace(150, 6000, 1500)
    # What a cusp at r = 0 and kinks at r = 2 add must not be mistaken for part of the jump.
    others = [np.ones(len(q)), q**-2, np.cos(2 * q), np.sin(2 * q) / q, np.cos(2 * q) / q**2]
    design = np.vstack([terms(q) * q**2, np.array(others) * (150 / q) ** 2]).T
    weights = np.linalg.lstsq(design, in_blocks(spectrum, q) * q**2, rcond=1e-9)[0][: len(rates)]
    return (
        lambda r: np.exp((1 - r[:, None]) * rates) @ weights / r,
        lambda q: weights @ terms(q),
    )


def _taper(q: Array) -> Floats:
    return np.exp(-36 * (q / q[-1]) ** 8)


@cache
def _thinned(count: int, near: int) -> Floats:
    return np.r_[:near, near:count:8]

"""What an instrument sees of a structure: the intensity, and its smearing in q."""

import numpy as np
from numpy.typing import ArrayLike

from ._numerics.bessel import uniform_sphere
from .sizes import distribution_named
from .state import Array, Floats
from .theories import Structure, Theory

_SIGMAS = 5
_MOST_STEPS_PER_SIGMA = 64


class Spheres:
    """Hard spheres of one state, each of which scatters from `core` times its diameter."""

    def __init__(
        self,
        theory: Theory,
        distribution: str,
        eta: float,
        diameter: float,
        spread: float,
        core: float,
    ) -> None:
        sizes = distribution_named(distribution)(spread, diameter=diameter)
        self.structure: Structure = theory.solve(eta=eta, sizes=sizes)
        self.amplitude = None if core == 1 else lambda q, d: uniform_sphere(q, core * d)

    def intensity(self, q: ArrayLike) -> Floats:
        return self.structure.intensity(q, self.amplitude)

    def measurable_structure_factor(self, q: ArrayLike) -> Floats:
        return self.structure.measurable_structure_factor(q, self.amplitude)


class Smearing:
    """The mean of a curve over a Gaussian of standard deviation dq about each q.

    Evaluate the curve at `nodes`, and call this on the values. The curve must belong to spheres of
    about that `diameter`, and is taken as even in q.

    The trapezoid rule errs by exp(-(2 pi/step - r)^2 dq^2/2) for the part of the curve that comes
    from distances r. Steps are powers of two, so that neighbouring points share their nodes.
    Where dq is narrow beside every feature, Gauss and Hermite's three points are enough.
    """

    def __init__(self, q: Array, dq: Array | None, diameter: float) -> None:
        self.nodes, self._weights = q, None
        if dq is None or not dq.any():
            return
        from scipy.sparse import csr_array

        # Order reaches for tens of diameters, but shows only near the main peak.
        x = np.maximum(q - 3 * dq, 0) * diameter
        reach = diameter * (2.5 + 36 / (1 + (x / 14) ** 2))
        narrow = dq * reach < 1
        width = np.where(narrow, 1 / reach, dq)
        step = np.maximum(2 * np.pi / (reach + _SIGMAS / width), width / _MOST_STEPS_PER_SIGMA)
        step = np.exp2(np.floor(np.log2(step)))
        half = np.where(narrow, 1, np.ceil(_SIGMAS * width / step)).astype(int)
        ends = np.r_[0, np.cumsum(2 * half + 1)]
        row = np.repeat(np.arange(len(q)), 2 * half + 1)
        k = np.arange(ends[-1]) - (ends[:-1] + half)[row]
        places = (np.round(q / step)[row] + k) * step[row]
        weights = np.exp(-(((places - q[row]) / width[row]) ** 2) / 2)
        few = narrow[row]
        places[few] = (q[row] + np.sqrt(3) * dq[row] * k)[few]
        weights[few] = 0.25 ** np.abs(k[few])
        self.nodes, column = np.unique(np.abs(places), return_inverse=True)
        self._weights = csr_array((weights / np.bincount(row, weights)[row], column, ends))

    def __call__(self, values: Array) -> Array:
        return values if self._weights is None else np.asarray(self._weights @ values)

"""Ingredients of a measured I(q): core-shell amplitude, power law and resolution smearing."""

import numpy as np

from ._numerics.bessel import uniform_sphere
from .state import Array, Floats

# The Gaussian is truncated at this many standard deviations, which loses 6e-7 of its weight.
_SIGMAS = 5
# This limits the work for a resolution that is wide enough to smear out every feature.
_MAX_STEPS_PER_SIGMA = 64


def core_shell_amplitude(q: Floats, diameter: Floats, *, core: float, shell: float) -> Floats:
    """The scattering amplitude F(q) of a core-shell sphere with this outer diameter.

    The core has `core` times that diameter, and the contrast 1 - |shell|. The shell has the
    contrast `shell`. Amplitudes add, so this is a whole sphere with the shell's contrast, plus a
    core with the difference.
    """
    inner = (1 - abs(shell) - shell) * uniform_sphere(q, core * diameter)
    return inner + shell * uniform_sphere(q, diameter) if shell else inner


def power_law(q: Array, dq: Array | None, exponent: float) -> Array:
    """1/q^n, smeared with the resolution dq. It is infinite at q = 0.

    Its mean over a Gaussian does not exist, since a Gaussian reaches q = 0. This is its exact mean
    over the log-normal of the same mean and variance. Both expand to 1 + n (n + 1) (dq/q)^2/2.
    """
    relative = 0.0 if dq is None else dq / np.where(q > 0, q, 1)
    with np.errstate(divide="ignore"):
        return np.asarray(q**-exponent * (1 + relative**2) ** (exponent * (exponent + 1) / 2))


class Smearing:
    """Pinhole smearing: the average over a Gaussian of standard deviation dq about each q.

    Evaluate the curve at `nodes`, and call this on the values. The curve must belong to spheres of
    about that `diameter`, to within a factor of two, and is taken as even in q.

    The mean is taken by the trapezoid rule. By Poisson's summation formula, its error is exp(-(2
    pi/step - r)^2 dq^2/2) for the part of the curve that comes from distances r, which sets the
    step. Steps are powers of two, so that neighbouring points share their nodes. Where dq is much
    narrower than every feature of the curve, three-point Gauss–Hermite quadrature is enough.
    """

    def __init__(self, q: Array, dq: Array | None, diameter: float) -> None:
        self.nodes, self._weights = q, None
        if dq is None or not dq.any():
            return
        from scipy.sparse import csr_array

        longest = _longest_distance(np.maximum(q - 3 * dq, 0), diameter)
        narrow = dq * longest < 1
        width = np.where(narrow, 1 / longest, dq)
        step = np.maximum(2 * np.pi / (longest + _SIGMAS / width), width / _MAX_STEPS_PER_SIGMA)
        step = np.exp2(np.floor(np.log2(step)))

        # Each point has the nodes k = -half, ..., half. All are laid out in one flat array.
        half = np.where(narrow, 1, np.ceil(_SIGMAS * width / step)).astype(int)
        ends = np.r_[0, np.cumsum(2 * half + 1)]
        point = np.repeat(np.arange(len(q)), 2 * half + 1)
        k = np.arange(ends[-1]) - (ends[:-1] + half)[point]
        places = (np.round(q / step)[point] + k) * step[point]
        weights = np.exp(-(((places - q[point]) / width[point]) ** 2) / 2)

        # The Gauss–Hermite points are at 0 and +/- sqrt(3) dq, with weights in the ratio 4 : 1.
        hermite = narrow[point]
        places[hermite] = (q[point] + np.sqrt(3) * dq[point] * k)[hermite]
        weights[hermite] = 0.25 ** np.abs(k[hermite])

        self.nodes, column = np.unique(np.abs(places), return_inverse=True)
        self._weights = csr_array((weights / np.bincount(point, weights)[point], column, ends))

    def __call__(self, values: Array) -> Array:
        return values if self._weights is None else np.asarray(self._weights @ values)


def _longest_distance(q: Array, diameter: float) -> Array:
    """The longest correlation distance that contributes to the curve at each q.

    In a dense fluid, correlations extend over tens of diameters, but contribute only near the main
    peak. Far beyond it, only the spheres themselves and their contacts count. The numbers are
    chosen so that the sharpest peak, at eta = 0.55, is smeared to 2e-4; tests/test_scattering.py
    checks it.
    """
    return diameter * (2.5 + 36 / (1 + (q * diameter / 14) ** 2))

"""The one estimate of a curve's noise, and the one test of significance, that all judgements use.

The noise is read from the curve's fourth differences, which leave little of anything smooth. Their
median is taken, so that a sharp edge or a few bad points do not count as noise.

Something is significant if noise alone would give it as seldom as a normal deviate of three sigma.
`threshold` says that of a change in chi^2, and `margin` says the same of a mean.
"""

import math

import numpy as np

from ..state import Array

# The standard deviation of normal noise over the median of its size: 1/0.6745.
MEDIAN_TO_SIGMA = 1.4826
# The standard error of a median of many normal values, over that of their mean.
MEDIAN_TO_MEAN_ERROR = math.sqrt(math.pi / 2)

# The noise at a point is judged from this many around it, which gives it to about a third.
_NEIGHBOURS = 21
# Their differences overlap, and a median wastes some, so they are worth this many free points.
LOCAL_DEGREES_OF_FREEDOM = 8
# The chance that a normal deviate lies beyond three sigma, on either side: 0.27%.
_CHANCE = math.erfc(3 / math.sqrt(2))


def noise_of(values: Array) -> float:
    """The standard deviation of the point-to-point noise. It is 0 for under five points."""
    if len(values) <= 4:
        return 0.0
    return float(np.median(_roughness(values)))


def noise_along(values: Array) -> Array:
    """The same around each point, for noise that changes along the curve."""
    if len(values) <= 4:
        return np.zeros(len(values))
    roughness = np.pad(_roughness(values), 2, mode="edge")
    return running_median(roughness, _NEIGHBOURS)


def _roughness(values: Array) -> Array:
    """The size of each fourth difference, scaled so that their median is the noise."""
    # A fourth difference has the weights 1, -4, 6, -4, 1, whose squares add up to 70.
    return np.abs(np.diff(values, 4)) * (MEDIAN_TO_SIGMA / math.sqrt(70))


def windows(values: Array, width: int) -> Array:
    """For each point, a row of the `width` values around it. Rows move inwards at the ends."""
    width = min(width, len(values))
    first = np.clip(np.arange(len(values)) - width // 2, 0, len(values) - width)
    return np.lib.stride_tricks.sliding_window_view(values, width)[first]


def running_median(values: Array, width: int) -> Array:
    return np.asarray(np.median(windows(values, width), axis=1))


def threshold(spent: int = 1, *, degrees_of_freedom: float = math.inf, tries: float = 1) -> float:
    """The least fall in chi^2 that is significant. For one parameter it is 9.

    `spent` is the number of parameters that were added to gain it. If chi^2 was scaled to a fit's
    own scatter, give that fit's `degrees_of_freedom`: this is then Fisher's F test. If the best of
    several `tries` was taken, each gave noise another chance (Bonferroni's correction).
    """
    from scipy.special import chdtri, fdtri

    chance = _CHANCE / tries
    if math.isinf(degrees_of_freedom):
        return float(chdtri(spent, chance))
    return float(spent * fdtri(spent, degrees_of_freedom, 1 - chance))


def margin(noise: float, points: float = 1, *, tries: float = 1) -> float:
    """The least significant shift in the mean of so many points: three standard errors."""
    return noise * math.sqrt(threshold(tries=tries) / points)

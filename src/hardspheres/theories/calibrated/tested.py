"""Which sizes the simulations cover."""

import numpy as np

from ...sizes import LogNormal, Mixture, Sizes, are_unequal, components
from .glass import DENSEST_FLUID, DENSEST_GLASS
from .tails import Width

FLUID_SPREAD, GLASS_SPREAD, LEAST_RATIO = 0.3, 0.2, 0.5
_FEW, _TWINS = 4, 0.03


def tested_up_to(sizes: Sizes | None) -> float:
    """The highest eta at which sizes like these were simulated, or 0."""
    if sizes is None or not are_unequal(sizes) or _like_a_distribution(sizes, GLASS_SPREAD):
        return DENSEST_GLASS
    if _like_a_distribution(sizes, FLUID_SPREAD):
        return DENSEST_FLUID
    if not isinstance(sizes, Mixture):
        return 0.0
    x = _present(sizes)
    ratio = x[0] / x[-1]
    return DENSEST_GLASS if ratio > 1 - _TWINS else DENSEST_FLUID * (ratio > LEAST_RATIO - 1e-9)


def _like_a_distribution(sizes: Sizes, spread: float) -> bool:
    """A histogram counts if its large spheres weigh no more than those of a log-normal."""
    if not isinstance(sizes, Mixture):
        return sizes.spread <= spread + 1e-12
    own, widest = Width.of(sizes), Width.of(LogNormal(1.02 * spread))
    narrow = sizes.spread <= 1.02 * spread and own.variance <= widest.variance
    # This is 0 for a normal distribution, 0.6 for a flat one, and 1 for two sharp peaks.
    v = max(own.variance, 1e-3)
    split = (3 * own.variance**2 + own.skew**2 / v - own.fourth) / (2 * v * v)
    return narrow and split < 0.75 and own.skew <= widest.skew and len(_present(sizes)) > _FEW


def _present(mixture: Mixture) -> np.ndarray:
    x, fractions = components(mixture)
    return np.unique(x[fractions > 0])

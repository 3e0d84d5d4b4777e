"""Which size distributions the simulations cover.

The fluid was simulated for smooth distributions with polydispersities up to 30%, and for binary
mixtures with size ratios from 0.5. The glass was simulated for smooth distributions with
polydispersities up to 20%.

Other sizes count as tested if they are close to those. The measure is the Wasserstein (earth
mover's) distance: how far, on average, the diameters would have to be changed. It changes little
when a size is split into several bins or an empty bin is added, so it does not matter how the sizes
are written down.
"""

from functools import lru_cache

import numpy as np

from ...sizes import (
    DISTRIBUTIONS,
    Distribution,
    Mixture,
    Sizes,
    components,
    log_density,
    truncation_limits,
)
from ...state import Array
from ..ranges import DENSEST_FLUID
from .glass import DENSEST_GLASS

FLUID_SPREAD, GLASS_SPREAD, MIN_SIZE_RATIO = 0.3, 0.2, 0.5
_MARGIN = 1.02  # A histogram of a tested distribution can come out this much wider.
# In mean diameters. The first admits a histogram with bins 0.1 wide, and not three sizes that are
# 0.25 apart. The second admits a binary whose two peaks are a few per cent wide.
_FROM_A_DISTRIBUTION, _FROM_A_BINARY_RANGE = 0.035, 0.01


def tested_up_to(sizes: Sizes) -> float:
    """The highest eta at which sizes like these were simulated, or 0."""
    smooth, within_ratio = _shape(sizes) if isinstance(sizes, Mixture) else (True, False)
    if smooth and sizes.spread <= _MARGIN * GLASS_SPREAD:
        return DENSEST_GLASS
    if within_ratio or is_like_a_distribution(sizes):
        return DENSEST_FLUID
    return 0.0


def is_like_a_distribution(sizes: Sizes) -> bool:
    """Whether the sizes are a smooth distribution, no wider than the simulated ones."""
    smooth = _shape(sizes)[0] if isinstance(sizes, Mixture) else True
    return smooth and sizes.spread <= _MARGIN * FLUID_SPREAD


def why_untested(sizes: Sizes, theory: object) -> str:
    limits = f"{FLUID_SPREAD:.0%}, and binary mixtures with size ratios from {MIN_SIZE_RATIO}"
    if tested_up_to(sizes):
        limits = f"{GLASS_SPREAD:.0%} in the glass"
    return (
        f"these sizes (polydispersity {sizes.spread:.1%}) are outside the tested range of "
        f"{theory!r}, which is smooth distributions with a polydispersity of up to {limits}"
    )


@lru_cache(maxsize=8)
def _shape(mixture: Mixture) -> tuple[bool, bool]:
    """Whether it is close to a smooth distribution, and to sizes within `MIN_SIZE_RATIO`."""
    s, fractions = components(mixture)
    weights = _by_number_and_volume(s, fractions)
    smooth = mixture.spread < 0.01 and float(weights @ np.abs(s - 1)) < _FROM_A_DISTRIBUTION
    if not smooth and mixture.spread <= _MARGIN * FLUID_SPREAD:
        distances = (_distance(s, weights, kind(mixture.spread)) for kind in DISTRIBUTIONS.values())
        smooth = any(distance < _FROM_A_DISTRIBUTION for distance in distances)
    smallest = np.linspace(MIN_SIZE_RATIO, 1, 51)[:, None]  # The mean lies within the range.
    outside = np.abs(s - s.clip(smallest, smallest / MIN_SIZE_RATIO)) @ weights
    return smooth, bool(outside.min() < _FROM_A_BINARY_RANGE)


def _distance(s: Array, weights: Array, distribution: Distribution) -> float:
    """The area between the cumulative distributions of these sizes and of a smooth one."""
    x = np.linspace(*truncation_limits(distribution, 4, order=3), 200)[1:]
    density = np.exp(log_density(distribution, x))
    places = np.r_[s, x]
    steps = np.r_[weights, -_by_number_and_volume(x, density)]
    order = np.argsort(places)
    return float(np.abs(np.cumsum(steps[order]))[:-1] @ np.diff(places[order]))


def _by_number_and_volume(s: Array, numbers: Array) -> Array:
    """The mean of both weightings: small spheres matter to S_NN(q), and large ones to I(q)."""
    volumes = numbers * s**3
    return np.asarray((numbers / numbers.sum() + volumes / volumes.sum()) / 2)

"""The partial radial distribution functions g_ij(r), and their averages over the sizes.

The number average is g(r) = sum of x_i x_j g_ij(r). Each g_ij is 0 below its contact s_ij, and
beyond that it is 1 + `Partials.beyond_contact`/r, interpolated from the nodes.
"""

import numpy as np

from ..._numerics import pair_sums
from ..._numerics.blocks import Profile
from ..._numerics.size_rules import Rule
from ...sizes import Distribution, Mixture, components
from ...state import Array
from ..solution import Pairs
from .partials import Partials, SizeQuadrature


def number_average(partials: Partials) -> Profile:
    """The number-averaged g(r), which counts every sphere alike."""
    quadrature, sizes, r_h = partials.quadrature, partials.quadrature.sizes, partials.beyond_contact
    if isinstance(sizes, Distribution):
        g = pair_sums.over_distribution(r_h, quadrature.interpolate, sizes)
    else:
        g = pair_sums.over_mixture(r_h, quadrature.interpolate, _all(quadrature))
    return (lambda r: g(r + r_h.overlap).clip(0)) if r_h.overlap else g


def partial_radial_distributions(partials: Partials, r: Array) -> Array:
    """g_ij between all the sizes of a mixture."""
    partials = partials.for_every_size
    assert isinstance(partials.quadrature.sizes, Mixture)
    s = components(partials.quadrature.sizes)[0]
    weights = partials.quadrature.interpolate(s)
    i, j = np.triu_indices(len(s))
    g = np.empty((len(r), len(s), len(s)))
    r_h = partials.beyond_contact
    g[:, i, j] = g[:, j, i] = pair_sums.of_pairs(
        r_h, weights[i], weights[j], (s[i] + s[j]) / 2, r + r_h.overlap
    )
    return g


def of_few_sizes(partials: Partials) -> Pairs:
    """The pairs of `Partials.few_sizes`, each with its own g, as a quadrature over all pairs."""
    s, x = partials.few_sizes
    weights = partials.quadrature.interpolate(s)
    contacts = np.add.outer(s, s).ravel() / 2

    def g(gaps: Array) -> Array:
        r_h = (weights @ partials.beyond_contact(gaps) @ weights.T).reshape(len(gaps), -1)
        return 1 + r_h / (gaps[:, None] + contacts)

    return Pairs(contacts, np.outer(x, x).ravel(), g)


def jumps(partials: Partials) -> Array:
    """The main discontinuities of g(r) or, for a distribution, points across its first rise."""
    quadrature, r_h = partials.quadrature, partials.beyond_contact
    if isinstance(quadrature.sizes, Distribution):
        return np.unique((1 + quadrature.sizes.spread * np.linspace(-4, 4, 17)).clip(0))
    s = quadrature.grid().diameters[pair_sums.commonest(_all(quadrature))]
    return np.unique(
        np.add.outer(np.add.outer(s, s) / 2, np.r_[0, r_h.breaks] - r_h.overlap).clip(0)
    )


def _all(quadrature: SizeQuadrature) -> Rule:
    return Rule(quadrature.grid().diameters, quadrature.grid().fractions)

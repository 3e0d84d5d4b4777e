"""What follows from G_ij(t) pair by pair: the partials and g(r)."""

import math
from copy import copy
from functools import cached_property

import numpy as np

from ..._numerics import pair_sums
from ..._numerics.bessel import waves
from ..._numerics.blocks import Profile
from ..._numerics.inversion import Table, invert_causal
from ..._numerics.size_rules import (
    in_parts,
    levels,
    piecewise_lagrange,
)
from ...sizes import Distribution, Mixture, components, moment
from ...state import Array, Floats
from .closure import MOST_NODES
from .laplace import Transform
from .scattering import Scattering


class Unequal(Scattering):
    def partial_structure_factors(self, q: Array, fractions: Array) -> Floats:
        """S_ij = delta_ij - 4 pi sqrt(rho_i rho_j) Im G_ij(iq)/q, made symmetric."""
        whole, x, basis = self._every_size
        laplace = whole._laplace(0)

        def excess(q: Array) -> Floats:
            v = (np.sqrt(fractions) * np.exp(-0.5j * np.outer(q, x)))[..., None] * basis
            transform = laplace.at(q, waves(np.outer(q, laplace.rule.diameters / 2)))
            g = (v @ whole._gamma(q, transform) @ v.swapaxes(1, 2)).imag
            return -2 * np.pi * laplace.density / q[:, None, None] * (g + g.swapaxes(1, 2))

        return np.eye(len(fractions)) + self._even(excess, q)

    def partial_radial_distributions(self, r: Array, fractions: Array) -> Floats:
        whole, x, basis = self._every_size
        (i, j), g = np.triu_indices(len(x)), np.empty((len(r), len(x), len(x)))
        g[:, i, j] = g[:, j, i] = pair_sums.of_pairs(
            whole._beyond, basis[i], basis[j], (x[i] + x[j]) / 2, r
        )
        return g

    @cached_property
    def _every_size(self) -> tuple["Unequal", Array, Array]:
        """A twin with nodes that serve even the rarest size; the diameters; and their bases."""
        assert isinstance(self.sizes, Mixture)
        x, twin = components(self.sizes)[0], copy(self)
        nodes = np.unique(x)
        count = min(6 + int(8 * math.log(nodes[-1] / nodes[0])), 20)
        if len(nodes) > max(count, MOST_NODES):
            nodes = np.geomspace(nodes[0], nodes[-1], count)
        if self.closure.alpha:
            vars(twin).pop("_beyond", None)
            twin._nodes, twin._interpolate, twin._laplaces = nodes, piecewise_lagrange, {}
        return twin, x, twin._basis(x)

    def radial_distribution(self, r: Array) -> Array:
        return self._outside(r)

    def outside_core(self) -> Profile:
        if isinstance(self.sizes, Distribution):
            return pair_sums.over_distribution(self._beyond, self._basis, self.sizes)
        return pair_sums.over_mixture(self._beyond, self._basis, self._rule(0))

    @property
    def contacts(self) -> Array:
        """The chief ones or, for a distribution, points across the rise that replaces them."""
        if isinstance(self.sizes, Distribution):
            return np.unique((1 + self.sizes.spread * np.linspace(-4, 4, 17)).clip(0))
        x = self._rule(0).diameters[pair_sums.commonest(self._rule(0))]
        return np.unique(np.add.outer(x, x) / 2)

    def pairs(self) -> tuple[Array, Array]:
        x, fractions = self._gauss
        return np.add.outer(x, x).ravel() / 2, np.outer(fractions, fractions).ravel()

    def beyond_contact(self, gaps: Array) -> Floats:
        basis = self._basis(self._gauss.diameters)
        r_h = (basis @ self._beyond(gaps) @ basis.T).reshape(len(gaps), -1)
        return 1 + r_h / (gaps[:, None] + self.pairs()[0])

    @cached_property
    def _beyond(self) -> Table:
        """r (g - 1) between the nodes, against the distance beyond contact."""
        contacts = np.add.outer(self._nodes, self._nodes) / 2

        def excess(q: Array, transform: Transform) -> Floats:
            gamma, t = self._gamma(q, transform), 1j * q[:, None, None]
            return (gamma + gamma.swapaxes(1, 2)) / 2 - contacts / t - 1 / t**2

        def spectrum(q: Array) -> Floats:
            values = np.empty((len(q), *contacts.shape), complex)
            for level, group in levels(self.sizes, q):
                laplace = self._laplace(level)
                for part in in_parts(group, len(laplace.basis) + contacts.size):
                    phases = waves(np.outer(q[part], laplace.rule.diameters / 2))
                    values[part] = excess(q[part], laplace.at(q[part], phases))
            return values

        length = moment(self.sizes, 4) / moment(self.sizes, 3)
        # Many sizes cost more at each q, and smooth the second shell so that less q is needed.
        terms = len(self._rule(0).diameters) * contacts.size
        highest = 6e6 / terms if isinstance(self.sizes, Mixture) else 10 / self.sizes.spread
        return invert_causal(
            spectrum, lambda q: excess(q, self._laplace(0).far(q)), length, highest
        )

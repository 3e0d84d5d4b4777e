"""The partials of hard spheres: the sizes, the rational form of G_ij, and a list of corrections."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..._numerics.bessel import Waves
from ..._numerics.inversion import invert_causal
from ..._numerics.size_rules import Rule, in_parts, piecewise_lagrange
from ...eos import EquationOfState
from ...sizes import Mixture, Sizes, components, moment
from ...state import ETA_PER_RHO, Array, Complex
from .laplace import Laplace, Transform
from .matching import matching_form
from .partials import (
    BeyondContact,
    SizeGrid,
    SizeQuadrature,
    gauss_sizes,
    own_sizes,
    scattering_diameter,
)
from .rational_form import PERCUS_YEVICK, RationalForm

# What to add to exp(s_ij t) G_ij, given q, the uncorrected transform and the nodes.
Correction: TypeAlias = Callable[[Array, Transform, Array], Complex]
# A polynomial through more nodes than this would lose more to rounding than it gained.
MAX_NODES = 12
# The Percus–Yevick L_ij is linear in each diameter, so any two nodes are exact.
_ANY_TWO_NODES = np.array([0.5, 1.5])


@dataclass(frozen=True, eq=False)
class HardSpherePartials:
    """One state of polydisperse hard spheres. It implements the protocol `partials.Partials`."""

    eta: float
    quadrature: SizeQuadrature
    form: RationalForm
    corrections: Sequence[Correction] = ()
    _laplaces: dict[SizeGrid, Laplace] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def percus_yevick(cls, eta: float, sizes: Sizes) -> "HardSpherePartials":
        return cls(eta, SizeQuadrature(sizes, _ANY_TWO_NODES), PERCUS_YEVICK)

    @classmethod
    def matching(cls, eos: EquationOfState, eta: float, sizes: Sizes) -> "HardSpherePartials":
        """The rational function with the contact values and compressibility of this equation."""
        gauss = gauss_sizes(sizes, MAX_NODES)
        form = matching_form(eos, eta, sizes, gauss)
        nodes = (own_sizes(sizes, MAX_NODES) or gauss).diameters if form.alpha else _ANY_TWO_NODES
        return cls(eta, SizeQuadrature(sizes, nodes), form)

    @cached_property
    def density(self) -> float:
        return float(self.eta / ETA_PER_RHO / moment(self.quadrature.sizes, 3))

    @cached_property
    def few_sizes(self) -> Rule:
        sizes = self.quadrature.sizes
        return own_sizes(sizes, MAX_NODES) or gauss_sizes(sizes, MAX_NODES)

    @cached_property
    def least_q(self) -> float:
        """Here both rounding and the parabola that replaces the formula cost about 1e-8."""
        return 0.01 / scattering_diameter(self.quadrature.sizes)

    def from_contact(self, q: Array, grid: SizeGrid, waves: Waves) -> Complex:
        return self.corrected(q, self.laplace(grid).at(q, waves))

    def corrected(self, q: Array, transform: Transform) -> Complex:
        changes = (correct(q, transform, self.quadrature.nodes) for correct in self.corrections)
        return sum(changes, transform.from_contact)

    def laplace(self, grid: SizeGrid) -> Laplace:
        if grid not in self._laplaces:
            self._laplaces[grid] = Laplace(self.eta, self.form, self.quadrature.nodes, grid)
        return self._laplaces[grid]

    @cached_property
    def for_every_size(self) -> "HardSpherePartials":
        """The nodes are the mixture's own sizes or, if it has many, are spaced over all of them."""
        sizes = self.quadrature.sizes
        assert isinstance(sizes, Mixture)
        if not self.form.alpha:
            return self
        nodes = np.unique(components(sizes)[0])
        count = min(6 + int(8 * math.log(nodes[-1] / nodes[0])), 20)  # Neighbours are 13% apart.
        if len(nodes) > max(count, MAX_NODES):
            nodes = np.geomspace(nodes[0], nodes[-1], count)
        return replace(self, quadrature=SizeQuadrature(sizes, nodes, piecewise_lagrange))

    @cached_property
    def beyond_contact(self) -> BeyondContact:
        """The inverse Laplace transform of exp(s_ij t) G_ij, less that of r = s_ij + gap."""
        quadrature, sizes = self.quadrature, self.quadrature.sizes
        s_ij = np.add.outer(quadrature.nodes, quadrature.nodes) / 2

        def of_r_h(q: Array, transform: Transform) -> Complex:
            of_r_g = self.corrected(q, transform)
            t = 1j * q[:, None, None]
            return (of_r_g + of_r_g.swapaxes(1, 2)) / 2 - s_ij / t - 1 / t**2

        def spectrum(q: Array) -> Complex:
            values = np.empty((len(q), *s_ij.shape), complex)
            for level, group in quadrature.levels(q):
                grid = quadrature.grid(level)
                for part in in_parts(group, len(grid.diameters) + s_ij.size):
                    transform = self.laplace(grid).at(q[part], grid.waves(q[part]))
                    values[part] = of_r_h(q[part], transform)
            return values

        def asymptote(q: Array) -> Complex:
            return of_r_h(q, self.laplace(quadrature.grid()).asymptote(q))

        # Many sizes cost more at each q, but they also smooth g, so the transform can stop sooner.
        terms = len(quadrature.grid().diameters) * s_ij.size
        highest_q = 6e6 / terms if isinstance(sizes, Mixture) else 10 / sizes.spread
        table = invert_causal(spectrum, asymptote, moment(sizes, 4) / moment(sizes, 3), highest_q)
        return BeyondContact(table, table.reach)

"""A solved liquid as a `Structure` sees it: of one size, or as partials for the sums over sizes."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..._numerics.bessel import Waves
from ..._numerics.blocks import Profile
from ..._numerics.pair_sums import ROUNDING
from ..._numerics.size_rules import Rule, lagrange, piecewise_lagrange
from ...sizes import Mixture, Sizes, components
from ...state import Array, Complex
from ..polydisperse.partials import BeyondContact, SizeGrid, SizeQuadrature
from ..polydisperse.solution import PolydisperseSolution
from ..solution import Pairs, Solution
from .correlations import Correlations
from .equations import as_matrices

# The cost grows steeply with the number of sizes. A mixture with few enough is solved for its own,
# and any other for a Gauss rule. At 30% polydispersity, six of those are within 1% of eight
# for a narrow well, and within 0.2% for smooth potentials.
MOST_OWN_SIZES, MOST_GAUSS_SIZES = 8, 6


class SolvedLiquid(Solution):
    """What is the same for one size and for several."""

    liquid: Correlations

    def compressibility_factor(self) -> float:
        return self.liquid.solved.z

    def energy(self) -> float:
        return self.liquid.energy()

    def pairs(self) -> Pairs:
        liquid = self.liquid
        cores = liquid.contacts * liquid.potential.hard_core

        def g(gaps: Array) -> Array:
            return np.transpose([liquid.g(core + gaps, pair) for pair, core in enumerate(cores)])

        edges = liquid.panel_edges[0] - cores[0]
        breaks = np.add.outer(liquid.contacts - cores, liquid.jumps()).ravel()
        return Pairs(cores, liquid.shares, g, np.unique(breaks[breaks >= 0]), edges)


class MonodisperseLiquid(SolvedLiquid):
    def __init__(self, eta: float, liquid: Correlations) -> None:
        self.eta = eta
        self.liquid = liquid

    def structure_factor(self, q: Array) -> Array:
        return self.liquid.structure_factor(q)

    def radial_distribution(self, r: Array) -> Array:
        return self.liquid.g(r, 0)

    def make_radial_distribution(self) -> Profile:
        return self.radial_distribution

    def make_indirect_correlation(self) -> Profile:
        return lambda r: self.liquid.gamma(r, 0)

    @property
    def jumps(self) -> Array:
        return 1 + self.liquid.jumps()


class PolydisperseLiquid(SolvedLiquid, PolydisperseSolution):
    def __init__(self, eta: float, partials: "LiquidPartials") -> None:
        super().__init__(eta, partials)
        self.liquid = partials.liquid


class LiquidPartials:
    """What `polydisperse.partials.Partials` describes, for a liquid that is known at a few sizes.

    `solve_for` solves the same state for other sizes, some of which may have the fraction 0.
    """

    def __init__(
        self,
        sizes: Sizes,
        nodes: Rule,
        solve_for: Callable[[Rule], Correlations],
        scheme: Callable[[Array, Array], Array] = lagrange,
    ) -> None:
        self.liquid = solve_for(nodes)
        self.few_sizes = nodes
        self._solve_for = solve_for
        self.quadrature = SizeQuadrature(sizes, nodes.diameters, scheme)
        self.density = self.liquid.density
        self.least_q = 0.2 / self.liquid.grid.end

    def from_contact(self, q: Array, grid: SizeGrid, waves: Waves) -> Complex:
        return np.asarray(as_matrices(self.liquid.from_contact(q).T))

    @cached_property
    def beyond_contact(self) -> BeyondContact:
        """Soft spheres are found inside contact too. Their g is moved out by `overlap`."""
        liquid = self.liquid
        overlap = 0.0 if liquid.potential.hard_core else float(liquid.contacts.max())

        def r_h(gaps: Array) -> Array:
            # A distance that rounding has moved to just inside a jump counts as outside it.
            r = (gaps.ravel() + liquid.contacts[:, None]) * (1 + 4 * ROUNDING)
            g = [liquid.g(np.maximum(row - overlap, 0), pair) for pair, row in enumerate(r)]
            matrices = as_matrices(r * (np.array(g) - 1))
            return np.asarray(matrices.reshape(*gaps.shape, *matrices.shape[1:]))

        around_peak = liquid.diameter * np.r_[0.8:1.31:0.1, 1.5] - 1
        breaks = overlap + np.r_[liquid.jumps(), around_peak]
        return BeyondContact(r_h, liquid.reach + overlap, breaks[breaks > 0], overlap)

    @cached_property
    def for_every_size(self) -> "LiquidPartials":
        """Sizes that the nodes miss are added as tracers, which leave the liquid as it is."""
        sizes, (nodes, fractions) = self.quadrature.sizes, self.few_sizes
        assert isinstance(sizes, Mixture)
        tracers = np.setdiff1d(components(sizes)[0], nodes)
        if len(tracers) > MOST_OWN_SIZES // 2:
            tracers = tracers[[0, -1]]
        if not len(tracers):
            return self
        diameters, first = np.unique(np.r_[nodes, tracers], return_index=True)
        rule = Rule(diameters, np.r_[fractions, 0 * tracers][first])
        return LiquidPartials(sizes, rule, self._solve_for, piecewise_lagrange)

"""A solved liquid at any r and any q, between the few sizes that it was solved for."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._numerics.radial_grid import RadialGrid, laplace_of_lines
from ..._numerics.size_rules import in_parts
from ...state import Array, Complex, NoSolution
from . import thermodynamics
from .discretisation import pair_shares, pairs_of
from .equations import ornstein_zernike
from .solver import Solved

# The grid's own transform is used up to the first of these values of q times its step, and that of
# g(r) with its jumps beyond the second. Between them the two agree to 2e-3, and are blended.
_BLEND = (0.7, 1.1)
_DIED_OUT = 1e-7  # Of r h(r), over the effective diameter.
_LONGEST = 2**17
_JUMP = 1e-9  # The width of the ramp that stands for a jump.
_Route = Callable[[Array], Array | Complex]


class Correlations:
    """Each pair of sizes has an index, in the order of `numpy.triu_indices`."""

    def __init__(self, solved: Solved) -> None:
        self.solved = solved
        self.potential = solved.potential
        self.sizes = solved.sizes
        self.density = solved.density
        self.shares = pair_shares(self.sizes.fractions)
        self.grid = solved.grid
        self.diameter = solved.points.diameter  # The effective one, with any repulsive layer.
        self.panel_edges = solved.points.edges  # For each pair. Between them, g is smooth.
        self._pairs = pairs_of(self.sizes.diameters)
        self.contacts = np.sum(self._pairs, axis=1) / 2

    def g(self, r: Array, pair: int) -> Array:
        """The closure itself. Only the smooth gamma is interpolated, so steps are sharp."""
        log_y = self.gamma(r, pair) + self.solved.iterate.bridges.bridge(r, pair)
        return np.asarray(np.exp(log_y - self.potential.between(r, *self._pairs[pair])))

    def gamma(self, r: Array, pair: int) -> Array:
        grid, _, r_gamma = self._extended
        return grid.interpolate(r_gamma[pair], r)

    def energy(self) -> float:
        return thermodynamics.energy(self.solved.equations, self.g)

    @property
    def reach(self) -> float:
        """h has died out by this distance."""
        return self._extended[0].end

    def jumps(self) -> Array:
        """The gaps from contact at which any pair's u has a break."""
        breaks = self.solved.points.breaks
        gaps = [row - contact for row, contact in zip(breaks, self.contacts, strict=True)]
        return np.unique(np.concatenate(gaps).round(12))

    def structure_factor(self, q: Array) -> Array:
        """S(q) of monodisperse spheres. At small q it comes from c(r), so that nothing cancels."""
        four_pi_rho = 4 * np.pi * self.density

        def from_grid(q: Array) -> Array:
            transform = self.grid.laplace(self.solved.iterate.r_c, q)
            return np.asarray(1 / (1 + four_pi_rho * transform.imag / q[:, None]))

        def from_jumps(q: Array) -> Array:
            transform = np.exp(-1j * q)[:, None] * self._of_near_part(q)
            return np.asarray(1 - four_pi_rho * transform.imag / q[:, None])

        above_zero = np.maximum(q, 1e-8 / self.grid.end)
        return np.asarray(self._blended(above_zero, from_grid, from_jumps, float)[:, 0])

    def from_contact(self, q: Array) -> Complex:
        """exp(s_ij t) G_ij(t) at t = iq, where G is the transform of r h, plus 1/t^2."""
        grid, r_c, r_gamma = self._extended

        def from_grid(q: Array) -> Complex:
            of_r_g = grid.laplace(r_c + r_gamma, q) - 1 / (q * q)[:, None]
            return np.exp(1j * np.outer(q, self.contacts)) * of_r_g

        return np.asarray(self._blended(q, from_grid, self._of_near_part, complex))

    def _blended(
        self, q: Array, from_grid: _Route, from_jumps: _Route, kind: type
    ) -> NDArray[np.inexact]:
        rise = (q * self.grid.step - _BLEND[0]) / (_BLEND[1] - _BLEND[0])
        share = np.sin(np.pi / 2 * np.clip(rise, 0, 1)) ** 2
        values: NDArray[np.inexact] = np.zeros((len(q), len(self._pairs)), kind)
        for route, weight in ((from_grid, 1 - share), (from_jumps, share)):
            for part in in_parts(np.flatnonzero(weight), 64):
                values[part] += weight[part, None] * route(q[part])
        return values

    def _of_near_part(self, q: Array) -> Complex:
        """At large q only the sharp features of g count, and all of them are near contact."""
        return laplace_of_lines(*self._near_part, q)

    @cached_property
    def _near_part(self) -> tuple[Array, Array]:
        """Gaps from contact, and r g of each pair at them, faded out smoothly beyond any jump."""
        from scipy.special import erfc

        jumps = self.jumps()
        step = self.grid.step
        width = 14 * step  # The fading adds 1e-10 at such q.
        middle = min(max(1.3 * self.diameter, jumps.max(initial=0)), self.grid.end) + 4 * width
        start = 0.0 if self.potential.hard_core else -self.contacts.max()
        # Where u bends, the mesh follows the solver's panels. The smallest pair has the finest.
        panels = self.panel_edges[0] - self.contacts[0]
        gaps = np.r_[
            np.arange(start, middle + 4 * width, step / 2), panels[1:][np.diff(panels) < step / 2]
        ]
        exact = np.r_[jumps, [] if self.potential.hard_core else -self.contacts]
        gaps = np.union1d(gaps.round(7), np.add.outer(exact, [-_JUMP, _JUMP]))
        gaps = gaps[(gaps > start - 2 * _JUMP) & (gaps < middle + 4 * width)]
        r = np.maximum(gaps + self.contacts[:, None], 0)
        r_g = np.array([row * self.g(row, pair) for pair, row in enumerate(r)])
        r_g *= erfc((gaps - middle) / width) / 2
        r_g[:, -1] = 0
        return gaps, r_g.T

    @cached_property
    def _extended(self) -> tuple[RadialGrid, Array, Array]:
        """A grid on which h has died out, with r c and r gamma. c itself ends much sooner."""
        grid = self.grid
        r_c, r_gamma = self.solved.iterate.r_c, self.solved.iterate.r_gamma
        while grid.count < _LONGEST:
            left = self.shares @ np.abs(r_c + r_gamma)[:, -grid.count // 10 :].max(axis=1)
            if left < _DIED_OUT * self.diameter:
                break
            grid = RadialGrid(grid.step, 2 * grid.count)
            r_c = grid.padded(r_c)
            solved = ornstein_zernike(grid.to_q(r_c), grid.q, self.density * self.sizes.fractions)
            if solved is None:
                raise NoSolution("none was found with a positive S(q)")
            r_gamma = grid.to_r(solved[1])
        return grid, r_c, r_gamma

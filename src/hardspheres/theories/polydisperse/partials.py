"""What the sums over sizes need from a theory.

A theory need only know the partials between a few sizes, the interpolation *nodes*. As a function
of the surface separation or *gap*, r - s_ij, g_ij changes smoothly with both diameters. So it can
be interpolated from the nodes to every size of a fine *grid*, over which the sums then run. Only
the sphere's own amplitude and its phase, which oscillate rapidly with the size, are evaluated on
that grid.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..._numerics.bessel import Waves, waves
from ..._numerics.pair_sums import BeyondContact as BeyondContact
from ..._numerics.size_rules import Rule, fine_rule, gauss_rule, lagrange, levels
from ...sizes import Mixture, Sizes, moment
from ...state import Array, Complex, Indices


@dataclass(frozen=True, eq=False)
class SizeGrid:
    """The diameters and number fractions that one sum runs over."""

    diameters: Array
    fractions: Array
    interpolate: Callable[[Array], Array]

    @cached_property
    def from_nodes(self) -> Array:
        """The weights that interpolate to each of these sizes (rows) from the nodes (columns)."""
        return self.interpolate(self.diameters)

    def waves(self, q: Array) -> Waves:
        """The sine, cosine and spherical Bessel functions of q s/2, by q (rows) and size."""
        return waves(np.outer(q, self.diameters / 2))


class SizeQuadrature:
    """The sizes of a sample, the nodes among them, and the grids that sum over them.

    A mixture has one grid, which is its own sizes. A distribution needs a finer grid at a larger q,
    or else the sum would put spurious oscillations into I(q). Each grid is made when it is first
    needed.
    """

    def __init__(
        self, sizes: Sizes, nodes: Array, scheme: Callable[[Array, Array], Array] = lagrange
    ) -> None:
        self.sizes = sizes
        self.nodes = nodes
        self._scheme = scheme
        self._grids: dict[int, SizeGrid] = {}

    def interpolate(self, diameters: Array) -> Array:
        """The weight of each node at these diameters, along a new last axis."""
        return self._scheme(self.nodes, diameters)

    def grid(self, level: int = 0) -> SizeGrid:
        """Level 0 is the coarsest, and each further level has about twice as many sizes."""
        if level not in self._grids:
            self._grids[level] = SizeGrid(*fine_rule(self.sizes, level), self.interpolate)
        return self._grids[level]

    def levels(self, q: Array) -> Iterator[tuple[int, Indices]]:
        """Each level that these q need, with the index of the q that need it."""
        return levels(self.sizes, q) if len(q) else iter(())


class Partials(Protocol):
    """The correlations between the nodes, as matrices with a row and a column for each."""

    @property
    def density(self) -> float:
        """The number density, per cubed mean diameter."""

    @property
    def quadrature(self) -> SizeQuadrature: ...

    @property
    def few_sizes(self) -> Rule:
        """A short quadrature rule, for the average of any smooth function of the diameter."""

    @property
    def least_q(self) -> float:
        """Below this q, Im G/q is lost in rounding, and S(q) is continued as a parabola."""

    def from_contact(self, q: Array, grid: SizeGrid, waves: Waves) -> Complex:
        """exp(s_ij t) G_ij(t) at t = iq: the transform of r g_ij(r) in the gap r - s_ij.

        A theory that itself sums over the sizes can use the caller's `grid` and its `waves`.
        """

    @property
    def beyond_contact(self) -> BeyondContact:
        """r [g_ij(r) - 1], as a function of the gap."""

    @property
    def for_every_size(self) -> "Partials":
        """The same partials, on nodes that serve even the rarest size of a mixture.

        The sums over sizes hardly depend on a rare size, but its own partials can be asked for.
        """


def gauss_sizes(sizes: Sizes, most: int) -> Rule:
    """Gaussian quadrature over the sizes: three nodes, and one more per 10% of polydispersity.

    The polydispersity is weighted by number or by area, whichever gives more. That many were found
    to keep the sums over sizes within 1e-4.
    """
    by_area = math.sqrt(abs(moment(sizes, 4) * moment(sizes, 2) / moment(sizes, 3) ** 2 - 1))
    count = 3 + math.ceil(10 * max(sizes.spread, by_area) - 1e-6)
    return gauss_rule(fine_rule(sizes), min(count, most))


def own_sizes(sizes: Sizes, most: int) -> Rule | None:
    """A mixture's distinct sizes, if they are few enough to be the nodes themselves."""
    if not isinstance(sizes, Mixture):
        return None
    rule = fine_rule(sizes)
    return gauss_rule(rule, most) if len(np.unique(rule.diameters)) <= most else None


def scattering_diameter(sizes: Sizes) -> float:
    """M7/M6: the diameter of the spheres that dominate the scattering at the smallest q."""
    return moment(sizes, 7) / moment(sizes, 6)

"""One solved state."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from .. import state
from .._numerics.blocks import in_blocks
from ..sizes import Sizes
from ..state import ETA_PER_RHO, Floats
from ._arguments import reduced_q, reduced_r
from ._integrals import Neighbours, pair_entropy
from ._solution import Solution


@dataclass(frozen=True)
class Structure:
    """What `Theory.solve` returns: the structure at one density, for one size or one `sizes`.

    `diameter` is the mean by number. r is in its unit, and q in the inverse. Arrays keep their
    shape, and a scalar gives a float.
    """

    theory: Any
    eta: float
    diameter: float
    sizes: Sizes | None
    _solution: Solution = field(repr=False, compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return _solve_again, (self.theory, self.eta, self.diameter, self.sizes)

    @property
    def rho(self) -> float:
        """The reduced density, 6 eta/pi."""
        return self.eta / ETA_PER_RHO

    def structure_factor(self, q: ArrayLike) -> Floats:
        """S(q) of the centres, whatever their size. It is the Fourier pair of g(r)."""
        return in_blocks(self._solution.structure_factor, reduced_q(q, self.diameter))

    def direct_correlation_fourier(self, q: ArrayLike) -> Floats:
        """rho c(q), so that S(q) = 1/(1 - this)."""
        return in_blocks(self._solution.direct_correlation_fourier, reduced_q(q, self.diameter))

    def direct_correlation(self, r: ArrayLike) -> Floats:
        """c(r). For unequal spheres it is that of one fluid with the centres' S(q)."""
        return in_blocks(self._solution.direct_correlation, reduced_r(r, self.diameter))

    def radial_distribution(self, r: ArrayLike) -> Floats:
        """g(r) of the centres: 0 inside the core, and the contact value at contact."""
        return in_blocks(self._solution.radial_distribution, reduced_r(r, self.diameter))

    def coordination_number(self, r: ArrayLike | None = None) -> Floats:
        """The mean number of other centres within r: the integral of 4 pi rho r^2 g(r).

        By default r is the first minimum of g, taken as its lowest point within one mean diameter
        after its highest. In the dilute gas that is near two diameters.
        """
        x = self._neighbours.first_minimum() if r is None else reduced_r(r, self.diameter)
        return in_blocks(self._neighbours.within, x)

    def pair_entropy(self) -> float:
        """s2 per sphere, in units of k: -2 pi rho times the integral of r^2 (g ln g - g + 1).

        For unequal spheres that is averaged over the pairs of sizes, each with its own g.
        """
        return self._entropy

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self._solution)

    @cached_property
    def _entropy(self) -> float:
        return pair_entropy(self._solution)


def _solve_again(theory: Any, eta: float, diameter: float, sizes: Sizes | None) -> Any:
    with state.quiet():
        return theory.solve(eta=eta, diameter=None if sizes else diameter, sizes=sizes)

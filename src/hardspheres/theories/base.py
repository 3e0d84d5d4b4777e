"""What every theory shares: its arguments, and broadcasting.

`Theory.solve` checks the arguments and calls `_solve` or `_solve_unequal`. The theory's `Range`
adds any warning or limit. The `Solution` then goes into a `Structure`.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from .._numerics.blocks import Profile as Profile
from .._numerics.blocks import Sweep, broadcast, for_each
from ..sizes import Sizes, are_unequal, mean_diameter
from ..state import CLOSE_PACKING, Array, Floats
from .arguments import reduced_q, reduced_r
from .own import FromOwnStructureFactor, Overridden, Recipe, StateFunction
from .ranges import FLUID, Range
from .solution import Solution
from .structure import Structure, without_nan

_METHODS = (
    "structure_factor",
    "direct_correlation_fourier",
    "direct_correlation",
    "radial_distribution",
)


class Theory:
    """A theory of the hard-sphere liquid's structure.

    Each method takes exactly one of `eta` (packing fraction) and `rho` (reduced density
    6 eta/pi), and at most one of `diameter`, `radius` and `sizes`; the default is diameter 1. r is
    in the unit of that size, and q in its inverse. A state with no solution raises `NoSolution`.
    One outside `valid_range` gives a `RangeWarning`.

    `solve` gives the `Structure` of one state. The other four methods solve anew on each call;
    their numbers broadcast, and scalars give a float.
    """

    name: ClassVar[str] = "custom"
    citation: ClassVar[str] = "supplied by the user"
    citation_for_sizes: ClassVar[str] = ""  # What else to cite for unequal spheres.
    # No state can be this dense. It is close packing, unless the spheres are soft.
    highest_eta = CLOSE_PACKING
    # Whether `_solve` takes arrays of eta, as a closed form can. That is only for speed.
    _broadcasts: ClassVar[bool] = False

    @staticmethod
    def from_direct_correlation(
        c: StateFunction,
        r_max: float = 1,
        *,
        name: str = "",
        valid_range: tuple[float, float] = FLUID,
    ) -> "Theory":
        """A theory from your own c(r, eta), as in Liu's paper: quadrature, then S = 1/(1 - rho c).

        c is for diameter 1, is taken as zero from `r_max` on, and may take arrays of r or only
        scalars. It may raise `NoSolution`. g(r) is 0 inside the core, whatever c implies there.
        """
        end = state.one_positive(r_max, "r_max")
        return _OwnTheory(Recipe.of(c, end, name, valid_range))

    @staticmethod
    def from_structure_factor(
        s: StateFunction, *, name: str = "", valid_range: tuple[float, float] = FLUID
    ) -> "Theory":
        """A theory from your own S(q, eta), for diameter 1.

        s may take arrays of q or only scalars, and may raise `NoSolution`. For g(r) and c(r) it
        must hold up to q = 6000, since its tail gives the jump at contact.
        """
        return _OwnTheory(Recipe.of(s, None, name, valid_range))

    @property
    def valid_range(self) -> tuple[float, float]:
        """The lowest and highest eta at which the theory was tested."""
        return FLUID

    @property
    def label(self) -> str:
        """A short name for legends and reports."""
        return self.name

    def solve(
        self,
        *,
        eta: float | None = None,
        rho: float | None = None,
        diameter: float | None = None,
        radius: float | None = None,
        sizes: Sizes | None = None,
    ) -> Structure:
        """One state, solved once and then cheap to ask."""
        density = state.packing_fraction(eta, rho, self.highest_eta)
        size = mean_diameter(diameter, radius, sizes)
        if not (isinstance(density, float) and isinstance(size, float)):
            raise ValueError(
                "solve takes one density and one size. For several, loop, or call the theory's "
                "own structure_factor or radial_distribution, which broadcast"
            )
        with self._range(sizes).enforced(density) as doubts:
            solution = self._solution(density, sizes, doubts)
        own = [name for name in _METHODS if getattr(type(self), name) is not getattr(Theory, name)]
        if own:  # A subclass has changed the curves, and its Structure must show the same ones.
            if are_unequal(sizes):
                raise ValueError(
                    f"{type(self).__name__} overrides {own[0]}, from which the scattering of "
                    "unequal spheres does not follow. It can be solved for equal spheres only"
                )
            solution = Overridden(solution, {name: getattr(self, name) for name in own})
        return Structure(self, density, size, sizes, solution)

    def structure_factor(
        self,
        q: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """S(q) of the centres."""
        x = reduced_q(q, mean_diameter(diameter, radius, sizes))
        density = state.packing_fraction(eta, rho, self.highest_eta)
        with self._range(sizes).enforced(density) as doubts:

            def curve_at(eta: float | Array) -> Profile:
                return self._solution(eta, sizes, doubts).structure_factor

            if self._broadcasts and not are_unequal(sizes):
                return broadcast(curve_at, x, density, self._sweep())
            return without_nan(for_each(curve_at, x, density), "S(q)")

    def direct_correlation_fourier(
        self,
        q: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """rho c(q), so that S(q) = 1/(1 - this)."""
        x = reduced_q(q, mean_diameter(diameter, radius, sizes))
        density = state.packing_fraction(eta, rho, self.highest_eta)
        with self._range(sizes).enforced(density) as doubts:

            def curve_at(eta: float | Array) -> Profile:
                return self._solution(eta, sizes, doubts).direct_correlation_fourier

            if self._broadcasts and not are_unequal(sizes):
                return broadcast(curve_at, x, density)
            return without_nan(for_each(curve_at, x, density), "c(q)")

    def direct_correlation(
        self,
        r: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """c(r). At r = diameter it is the value just outside contact."""
        x = reduced_r(r, mean_diameter(diameter, radius, sizes))
        density = state.packing_fraction(eta, rho, self.highest_eta)
        with self._range(sizes).enforced(density) as doubts:

            def curve_at(eta: float) -> Profile:
                return self._solution(eta, sizes, doubts).direct_correlation

            return without_nan(for_each(curve_at, x, density), "c(r)")

    def radial_distribution(
        self,
        r: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """g(r): 0 inside the core, and the contact value at r = diameter."""
        x = reduced_r(r, mean_diameter(diameter, radius, sizes))
        density = state.packing_fraction(eta, rho, self.highest_eta)
        with self._range(sizes).enforced(density) as doubts:

            def curve_at(eta: float) -> Profile:
                return self._solution(eta, sizes, doubts).radial_distribution

            return without_nan(for_each(curve_at, x, density), "g(r)")

    # A built-in theory supplies the next three methods, and the ones above do the rest.

    def _range(self, sizes: Sizes | None) -> Range:
        """Where the theory was tested for these sizes, and where it ends."""
        return Range(self, sizes, self.valid_range)

    def _solve(self, eta: Floats) -> Solution:
        """Equal spheres of diameter 1, or else `NoSolution`."""
        if type(self).structure_factor is Theory.structure_factor:
            raise TypeError(
                "Theory itself is no theory: use Theory.from_direct_correlation or "
                "Theory.from_structure_factor"
            )
        return FromOwnStructureFactor(lambda q, eta: self.structure_factor(q, eta=eta), eta)

    def _solve_unequal(self, eta: float, sizes: Sizes) -> Solution:
        """Unequal spheres of mean diameter 1, or else `NoSolution`."""
        raise ValueError(
            f"{self.label} is a theory of equal spheres. For unequal sizes use PercusYevick, "
            "RationalFunction or Calibrated (percus-yevick, rational-function or calibrated)"
        )

    def _excess_free_energy(self, eta: float, sizes: Sizes | None, solution: Solution) -> float:
        """f of a solved state. For hard spheres it is the integral of (Z - 1)/eta, from eta = 0."""
        if eta == 0:
            return 0.0
        nodes, weights = np.polynomial.legendre.leggauss(16)
        etas = eta * (nodes + 1) / 2
        z = np.array([self._solution(x, sizes).compressibility_factor() for x in etas.tolist()])
        return float(eta / 2 * weights @ ((z - 1) / etas))

    def _sweep(self) -> Sweep | None:
        """Any quicker way to fill a table of S(q) for many densities."""
        return None

    def _solution(
        self, eta: Floats, sizes: Sizes | None, doubts: list[str] | None = None
    ) -> Solution:
        if sizes and are_unequal(sizes):
            solution = self._solve_unequal(eta, sizes)
        else:
            solution = self._solve(eta)
        if doubts is not None:
            doubts += solution.doubts
        return solution


@dataclass(frozen=True, repr=False)
class _OwnTheory(Theory):
    recipe: Recipe

    def __repr__(self) -> str:
        return f"Theory(name={self.name!r})"

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.recipe.name

    @property
    def valid_range(self) -> tuple[float, float]:
        return self.recipe.valid_range

    def _solve(self, eta: float) -> Solution:
        return self.recipe.solve(eta)

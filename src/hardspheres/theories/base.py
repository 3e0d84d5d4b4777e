"""What every theory shares: its arguments, and broadcasting.

`Theory.solve` checks the arguments and calls `_solve` or `_solve_polydisperse`. The theory's
`Range` adds any warning or limit. The `Solution` then goes into a `Structure`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from numpy.typing import ArrayLike

from .. import state
from .._numerics.blocks import Profile as Profile
from .._numerics.blocks import Sweep, broadcast, for_each
from ..sizes import Sizes, is_polydisperse
from ..state import CLOSE_PACKING, Array, Floats
from . import virial_route
from .arguments import density_and_size, reduced_q, reduced_r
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
    """The base class of the theories, which turn a density and a size into a structure.

    `solve` gives the `Structure` of one state. `structure_factor` and the other curves solve anew
    on each call, and broadcast over densities and sizes. For a theory of your own, see
    `from_direct_correlation` and `from_structure_factor`. You may also subclass a theory and
    override one of its four curves. That changes only that curve, in plots, fits and `solve` alike.

    Attributes
    ----------
    name : str
        The name by which the command line knows it.
    citation, citation_for_sizes : str
        The papers to cite, and those to add for polydisperse spheres.
    """

    name: ClassVar[str] = "custom"
    citation: ClassVar[str] = "supplied by the user"
    citation_for_sizes: ClassVar[str] = ""  # What else to cite for polydisperse spheres.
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
    ) -> Theory:
        """A theory from your own c(r), by the route of Liu's paper: S(q) = 1/[1 − ρc(q)].

        g(r) is returned as 0 inside the core, whatever c implies there.

        Parameters
        ----------
        c : callable
            c(r, eta) for a diameter of 1. It may take arrays of r or only scalars, may jump at
            r = 1, and may raise `NoSolution`.
        r_max : float, default 1
            The distance, in diameters, from which c is taken to be zero.
        name : str, optional
            A name for legends and reports. The default is the function's own.
        valid_range : (float, float), default (0, 0.55)
            The packing fractions outside which a `RangeWarning` is given.

        Returns
        -------
        Theory

        Examples
        --------
        >>> mayer = hs.Theory.from_direct_correlation(lambda r, eta: -1, valid_range=(0, 0.05))
        >>> round(mayer.structure_factor(0, eta=0.01), 4)  # 1/(1 + 8 eta)
        0.9259
        """
        end = state.one_positive(r_max, "r_max")
        return _OwnTheory(Recipe.of(c, end, name, valid_range))

    @staticmethod
    def from_structure_factor(
        s: StateFunction, *, name: str = "", valid_range: tuple[float, float] = FLUID
    ) -> Theory:
        """A theory from your own S(q).

        Parameters
        ----------
        s : callable
            S(q, eta) for a diameter of 1. It may take arrays of q or only scalars, and may raise
            `NoSolution`. For g(r) and c(r) it must hold up to q = 6000, since its tail gives the
            jump at contact. There is a warning if that tail is missing, or shows a second jump.
        name : str, optional
            A name for legends and reports. The default is the function's own.
        valid_range : (float, float), default (0, 0.55)
            The packing fractions outside which a `RangeWarning` is given.

        Returns
        -------
        Theory
        """
        return _OwnTheory(Recipe.of(s, None, name, valid_range))

    @property
    def valid_range(self) -> tuple[float, float]:
        """The lowest and the highest packing fraction at which the theory was tested."""
        return FLUID

    @property
    def label(self) -> str:
        """A short name for reports and tables."""
        return self.name

    @state.density_by_keyword
    def solve(
        self,
        *,
        eta: float | None = None,
        rho: float | None = None,
        number_density: float | None = None,
        diameter: float | None = None,
        radius: float | None = None,
        sizes: Sizes | None = None,
    ) -> Structure:
        """Solve one state, whose curves and thermodynamics are then quick to evaluate.

        Parameters
        ----------
        eta, rho, number_density : float
            The packing fraction η, the reduced density ρσ³ = 6η/π, or the number of spheres per
            cubed unit of the size. Give exactly one. The last needs a size.
        diameter, radius : float, optional
            The size of monodisperse spheres, in any unit. The default is a diameter of 1.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture, in place of those two.

        Returns
        -------
        Structure
            Its r is in the unit of the size, and its q in the inverse.

        Raises
        ------
        NoSolution
            If the theory has no solution at this state.

        Warns
        -----
        RangeWarning
            If the state is outside the tested range.
        DataWarning
            If `rho` comes with a size, and seems to be a number density.

        Examples
        --------
        Liquid sodium has 0.0243 atoms per Å³, of diameter 3.3 Å.

        >>> sodium = hs.BausColot().solve(number_density=0.0243, diameter=3.3)
        >>> round(sodium.eta, 3), round(sodium.structure_factor(2.05), 2)
        (0.457, 2.56)
        """
        density, size = density_and_size(
            eta, rho, number_density, diameter, radius, sizes, self.highest_eta
        )
        if not (isinstance(density, float) and isinstance(size, float)):
            raise ValueError(
                "solve takes one density and one size. For several, loop, or call the theory's "
                "own structure_factor or radial_distribution, which broadcast"
            )
        with self._range(sizes).enforced(density) as warnings:
            solution = self._solution(density, sizes, warnings)
        own = [name for name in _METHODS if getattr(type(self), name) is not getattr(Theory, name)]
        if own:  # A subclass has changed the curves, and its Structure must show the same ones.
            if is_polydisperse(sizes):
                raise ValueError(
                    f"{type(self).__name__} overrides {own[0]}, from which the scattering of "
                    "polydisperse spheres does not follow. Solve it for monodisperse spheres only"
                )
            solution = Overridden(solution, {name: getattr(self, name) for name in own})
        return Structure(self, density, size, sizes, solution)

    @state.density_by_keyword
    def structure_factor(
        self,
        q: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        number_density: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The static structure factor, S(q) = 1 + ρh(q) = 1/[1 − ρc(q)].

        For polydisperse spheres it is the number–number structure factor. What scattering measures
        is then `Structure.measurable_structure_factor`.

        Parameters
        ----------
        q : array_like
            The wave number, in the inverse unit of the size.
        eta, rho, number_density : array_like
            The packing fraction η, the reduced density ρσ³ = 6η/π, or the number of spheres per
            cubed unit of the size. Give exactly one. The last needs a size.
        diameter, radius : array_like, optional
            The size of monodisperse spheres, in any unit. The default is a diameter of 1.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture, in place of those two.

        Returns
        -------
        float or ndarray
            S(q). The arguments broadcast, and scalars give a float.

        Raises
        ------
        NoSolution
            If the theory has no solution at this state.

        Warns
        -----
        RangeWarning
            If the state is outside the tested range.
        DataWarning
            If `rho` comes with a size, and seems to be a number density.

        Examples
        --------
        >>> round(hs.BausColot().structure_factor(7.0, rho=1.04), 4)
        3.6566
        >>> q, eta = np.linspace(0, 20, 200), np.array([[0.2], [0.3], [0.4]])
        >>> hs.PercusYevick().structure_factor(q, eta=eta).shape
        (3, 200)
        """
        density, size = density_and_size(
            eta, rho, number_density, diameter, radius, sizes, self.highest_eta
        )
        x = reduced_q(q, size)
        with self._range(sizes).enforced(density) as warnings:

            def curve_at(eta: float | Array) -> Profile:
                return self._solution(eta, sizes, warnings).structure_factor

            if self._broadcasts and not is_polydisperse(sizes):
                return broadcast(curve_at, x, density, self._sweep())
            return without_nan(for_each(curve_at, x, density), "S(q)")

    @state.density_by_keyword
    def direct_correlation_fourier(
        self,
        q: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        number_density: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The direct correlation function in Fourier space, as ρc(q) = 1 − 1/S(q).

        Parameters
        ----------
        q : array_like
            The wave number, in the inverse unit of the size.
        eta, rho, number_density : array_like
            The packing fraction η, the reduced density ρσ³ = 6η/π, or the number of spheres per
            cubed unit of the size. Give exactly one. The last needs a size.
        diameter, radius : array_like, optional
            The size of monodisperse spheres, in any unit. The default is a diameter of 1.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture, in place of those two.

        Returns
        -------
        float or ndarray
            ρc(q), which has no unit. The arguments broadcast, and scalars give a float.

        Raises
        ------
        NoSolution
            If the theory has no solution at this state.

        Warns
        -----
        RangeWarning
            If the state is outside the tested range.
        DataWarning
            If `rho` comes with a size, and seems to be a number density.

        Examples
        --------
        >>> round(hs.PercusYevick().direct_correlation_fourier(0, eta=0.4), 4)
        -24.0
        """
        density, size = density_and_size(
            eta, rho, number_density, diameter, radius, sizes, self.highest_eta
        )
        x = reduced_q(q, size)
        with self._range(sizes).enforced(density) as warnings:

            def curve_at(eta: float | Array) -> Profile:
                return self._solution(eta, sizes, warnings).direct_correlation_fourier

            if self._broadcasts and not is_polydisperse(sizes):
                return broadcast(curve_at, x, density)
            return without_nan(for_each(curve_at, x, density), "c(q)")

    @state.density_by_keyword
    def direct_correlation(
        self,
        r: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        number_density: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The direct correlation function c(r), as the Ornstein–Zernike equation defines it.

        At r = diameter it has its value just outside contact.

        Parameters
        ----------
        r : array_like
            The distance between centres, in the unit of the size.
        eta, rho, number_density : array_like
            The packing fraction η, the reduced density ρσ³ = 6η/π, or the number of spheres per
            cubed unit of the size. Give exactly one. The last needs a size.
        diameter, radius : array_like, optional
            The size of monodisperse spheres, in any unit. The default is a diameter of 1.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture, in place of those two.

        Returns
        -------
        float or ndarray
            c(r). The arguments broadcast, and scalars give a float.

        Raises
        ------
        NoSolution
            If the theory has no solution at this state.

        Warns
        -----
        RangeWarning
            If the state is outside the tested range.
        DataWarning
            If `rho` comes with a size, and seems to be a number density.

        Examples
        --------
        >>> round(hs.PercusYevick().direct_correlation(0, eta=0.4), 4)
        -25.0
        """
        density, size = density_and_size(
            eta, rho, number_density, diameter, radius, sizes, self.highest_eta
        )
        x = reduced_r(r, size)
        with self._range(sizes).enforced(density) as warnings:

            def curve_at(eta: float) -> Profile:
                return self._solution(eta, sizes, warnings).direct_correlation

            return without_nan(for_each(curve_at, x, density), "c(r)")

    @state.density_by_keyword
    def radial_distribution(
        self,
        r: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        number_density: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The radial distribution function g(r).

        It is zero inside a hard core. At r = diameter it has its contact value, g(σ+).

        Parameters
        ----------
        r : array_like
            The distance between centres, in the unit of the size.
        eta, rho, number_density : array_like
            The packing fraction η, the reduced density ρσ³ = 6η/π, or the number of spheres per
            cubed unit of the size. Give exactly one. The last needs a size.
        diameter, radius : array_like, optional
            The size of monodisperse spheres, in any unit. The default is a diameter of 1.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture, in place of those two.

        Returns
        -------
        float or ndarray
            g(r). The arguments broadcast, and scalars give a float.

        Raises
        ------
        NoSolution
            If the theory has no solution at this state.

        Warns
        -----
        RangeWarning
            If the state is outside the tested range.
        DataWarning
            If `rho` comes with a size, and seems to be a number density.

        Examples
        --------
        >>> round(hs.PercusYevick().radial_distribution(100, eta=0.4, radius=50), 4)
        3.3333
        """
        density, size = density_and_size(
            eta, rho, number_density, diameter, radius, sizes, self.highest_eta
        )
        x = reduced_r(r, size)
        with self._range(sizes).enforced(density) as warnings:

            def curve_at(eta: float) -> Profile:
                return self._solution(eta, sizes, warnings).radial_distribution

            return without_nan(for_each(curve_at, x, density), "g(r)")

    # A built-in theory supplies the next three methods, and the ones above do the rest.

    def _range(self, sizes: Sizes | None) -> Range:
        """Where the theory was tested for these sizes, and where it ends."""
        return Range(self, sizes, self.valid_range)

    def _solve(self, eta: Floats) -> Solution:
        """Monodisperse spheres of diameter 1, or else `NoSolution`."""
        if type(self).structure_factor is Theory.structure_factor:
            raise TypeError(
                "Theory is only a base class: use Theory.from_direct_correlation or "
                "Theory.from_structure_factor"
            )
        return FromOwnStructureFactor(lambda q, eta: self.structure_factor(q, eta=eta), eta)

    def _solve_polydisperse(self, eta: float, sizes: Sizes) -> Solution:
        """Polydisperse spheres of mean diameter 1, or else `NoSolution`."""
        raise ValueError(
            f"{self.label} is a theory of monodisperse spheres. For polydisperse ones or a "
            "mixture, use PercusYevick, RationalFunction or Calibrated (percus-yevick, "
            "rational-function or calibrated)"
        )

    def _excess_free_energy(self, eta: float, sizes: Sizes | None, solution: Solution) -> float:
        """f of a solved state. For hard spheres, it follows from the virial pressure."""
        return virial_route.excess_free_energy(self, eta, sizes)

    def _sweep(self) -> Sweep | None:
        """Any quicker way to fill a table of S(q) for many densities."""
        return None

    def _solution(
        self, eta: Floats, sizes: Sizes | None, warnings: list[str] | None = None
    ) -> Solution:
        if sizes and is_polydisperse(sizes):
            solution = self._solve_polydisperse(eta, sizes)
        else:
            solution = self._solve(eta)
        if warnings is not None:
            warnings += solution.warnings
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

"""Everything that follows from the compressibility factor Z(eta)."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from .._numerics.polynomials import horner
from .._numerics.sampling import Function, evaluate, sample
from ..curve import DataWarning
from ..sizes import Sizes, is_polydisperse, mean_diameter
from ..state import CLOSE_PACKING, ETA_PER_RHO, Array, Floats, NoSolution, describe
from . import calculus, series, tables
from .mixtures import Mapped
from .plausibility import implausibility

MAX_VIRIAL_COEFFICIENTS = 200
AS_A_FUNCTION = "In Python, give a formula as a function, such as lambda eta: 1 / (1 - eta) ** 4"
_EVERY_ETA = (0.0, CLOSE_PACKING)
_DILUTE = 1e-3  # Below this, Z - 1 has lost three digits, and its series is used.


@dataclass(frozen=True, repr=False)
class EquationOfState:
    """A hard-sphere equation of state, made from any function Z(η) = P/ρkT.

    The compressibility, the pressure, the free energy and the virial coefficients all follow from
    Z. With `sizes`, the mapping of A. Santos (arXiv:1208.3089) extends them to polydisperse spheres
    and mixtures. The valid range and any pole then apply to the packing fraction of the equivalent
    monodisperse fluid, which is a little lower.

    Parameters
    ----------
    function : callable
        Z as a function of the packing fraction η. It may take arrays or only scalars, or be a
        SciPy spline. It must be smooth, since its slope is found by finite differences, to 1e-7.
    name : str, optional
        A name for legends and tables. The default is the function's own.
    citation : str, optional
        The source of the equation.
    valid_range : (float, float), optional
        The lowest and the highest η at which it holds. The default is every η, or the span of a
        spline's knots. An equation for the glass or the crystal alone should state it.

    Warns
    -----
    DataWarning
        If Z is far from that of hard spheres at the lowest densities of its range, as when the
        function takes ρσ³ for η, or returns Z − 1 or a pressure.

    See Also
    --------
    equation_of_state : A built-in equation, by name.
    EquationOfState.from_table : An equation through tabulated points.

    Examples
    --------
    >>> spt = hs.EquationOfState(lambda eta: (1 + eta + eta**2) / (1 - eta) ** 3, name="SPT")
    >>> spt.virial_coefficients(4).tolist()
    [1.0, 4.0, 10.0, 19.0]
    """

    function: Function
    _: KW_ONLY
    name: str = ""
    citation: str = "supplied by the user"
    valid_range: tuple[float, float] = _EVERY_ETA
    _is_trusted: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not callable(self.function):
            advice = f". {AS_A_FUNCTION}" if isinstance(self.function, str) else ""
            raise ValueError(f"Z must be a function of eta, not {self.function!r:.60}{advice}")
        given = _span(self.function) if self.valid_range is _EVERY_ETA else self.valid_range
        object.__setattr__(self, "valid_range", state.checked_range(given))
        if not self.name:
            name = getattr(self.function, "__name__", type(self.function).__name__)
            object.__setattr__(self, "name", "custom" if name == "<lambda>" else name)
        if not self._is_trusted and (message := implausibility(self.function, self.valid_range)):
            state.warn(f"the equation of state {self.name!r:.60} {message}", DataWarning)

    def __repr__(self) -> str:
        return f"EquationOfState(name={self.name!r})"

    @staticmethod
    def from_table(
        eta: ArrayLike | None = None,
        z: ArrayLike | None = None,
        *,
        rho: ArrayLike | None = None,
        error: ArrayLike | None = None,
        name: str = "table",
    ) -> EquationOfState:
        """An equation of state through tabulated values of Z, as from a simulation.

        The rows may come in any order, and their span is the valid range. Rows at one density are
        averaged, with weights of 1/error². A table that starts at or below η = 0.2 is joined to the
        ideal gas. One with errors also takes the exact virial coefficients up to B₄, if its points
        allow them.

        Parameters
        ----------
        eta, rho : array_like
            The packing fractions η, or the reduced densities ρσ³. Give exactly one, with at least
            four different values.
        z : array_like
            Z = P/ρkT at each density. For pressures in kT/σ³, give ``z=pressure / rho``.
        error : float or array_like, optional
            The standard error of each Z. The curve is then smoothed to within those errors. Noisy
            data need that, since S(q) depends on the slope.
        name : str, default "table"
            A name for legends and tables.

        Returns
        -------
        EquationOfState

        Warns
        -----
        DataWarning
            If Z falls, as where the crystal's rows follow the fluid's; only the fluid's are then
            used. Also if Z is unlike that of hard spheres, or is noisy and has no `error`.

        Examples
        --------
        >>> rho, z = [0.2, 0.4, 0.6, 0.8, 0.9], [1.5536, 2.5216, 4.2950, 7.7701, 10.7627]
        >>> eos = hs.EquationOfState.from_table(rho=rho, z=z, error=3e-4)
        >>> round(eos.compressibility_factor(rho=0.7), 2)
        5.73
        """
        if z is None:
            raise TypeError("from_table() needs the values of Z, as in from_table(rho=rho, z=z)")
        table = tables.tabulated(state.packing_fraction(eta, rho), z, error)
        citation = f"a table of {len(table.eta)} points, supplied by the user"
        return EquationOfState(table, name=name, citation=citation)

    @state.density_by_keyword
    def compressibility_factor(
        self,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The compressibility factor Z = P/ρkT.

        Parameters
        ----------
        eta, rho : array_like
            The packing fraction η, or the reduced density ρσ³ = 6η/π. Give exactly one.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture. By default they are monodisperse.

        Returns
        -------
        float or ndarray
            Z, with the shape of the density.

        Raises
        ------
        NoSolution
            If Z is not positive and finite at that density.

        Warns
        -----
        RangeWarning
            If the density is outside `valid_range`.

        Examples
        --------
        >>> eos = hs.equation_of_state("carnahan-starling")
        >>> round(eos.compressibility_factor(eta=0.5), 4)
        13.0
        """
        return self._report(eta, rho, sizes, lambda fluid, x: fluid._z(x))

    @state.density_by_keyword
    def inverse_compressibility(
        self,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The inverse reduced compressibility, ∂(ηZ)/∂η.

        For monodisperse spheres it is 1/S(0). Unless it is positive, the fluid is unstable.

        Parameters
        ----------
        eta, rho : array_like
            The packing fraction η, or the reduced density ρσ³ = 6η/π. Give exactly one.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture. By default they are monodisperse.

        Returns
        -------
        float or ndarray
            ∂(ηZ)/∂η, with the shape of the density.

        Raises
        ------
        NoSolution
            If Z is not positive and finite at that density.
        ValueError
            If Z has a kink there, or is too noisy to differentiate.

        Warns
        -----
        RangeWarning
            If the density is outside `valid_range`.

        Examples
        --------
        >>> eos = hs.equation_of_state("carnahan-starling")
        >>> round(eos.inverse_compressibility(eta=0.5), 4)
        57.0
        """
        return self._report(eta, rho, sizes, lambda fluid, x: fluid._z_and_slope(x)[1])

    @state.density_by_keyword
    def pressure(
        self,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The reduced pressure, Pσ³/kT = ρσ³Z.

        For polydisperse spheres, σ³ stands for its mean.

        Parameters
        ----------
        eta, rho : array_like
            The packing fraction η, or the reduced density ρσ³ = 6η/π. Give exactly one.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture. By default they are monodisperse.

        Returns
        -------
        float or ndarray
            Pσ³/kT, with the shape of the density.

        Raises
        ------
        NoSolution
            If Z is not positive and finite at that density.

        Warns
        -----
        RangeWarning
            If the density is outside `valid_range`.
        """
        return self._report(eta, rho, sizes, lambda fluid, x: x / ETA_PER_RHO * fluid._z(x))

    @state.density_by_keyword
    def contact_value(
        self,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The contact value of g(r), which by the virial theorem is (Z − 1)/4η.

        Parameters
        ----------
        eta, rho : array_like
            The packing fraction η, or the reduced density ρσ³ = 6η/π. Give exactly one.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            They must be monodisperse, since each pair of sizes has its own contact value.

        Returns
        -------
        float or ndarray
            g(σ+), with the shape of the density.

        Raises
        ------
        NoSolution
            If Z is not positive and finite at that density.

        Warns
        -----
        RangeWarning
            If the density is outside `valid_range`.
        """
        if self._with(sizes) is not self:
            raise ValueError(
                "polydisperse spheres have a contact value for each pair of sizes, which Z alone "
                "does not give; use partial_radial_distributions of RationalFunction(eos).solve()"
            )
        return self._report(eta, rho, None, lambda fluid, x: fluid._excess(x) / 4)

    @state.density_by_keyword
    def excess_free_energy(
        self,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The excess Helmholtz free energy per particle, f = ∫ (Z − 1)/η dη.

        The integral starts at the ideal gas. For "speedy-crystal" it starts at ρσ³ = 1.04086, where
        f = 5.91889 (Polson, Trizac, Pronk and Frenkel, J. Chem. Phys. 112, 5339 (2000)).

        Parameters
        ----------
        eta, rho : array_like
            The packing fraction η, or the reduced density ρσ³ = 6η/π. Give exactly one.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture. By default they are monodisperse.

        Returns
        -------
        float or ndarray
            f in units of kT, with the shape of the density.

        Raises
        ------
        NoSolution
            If Z is not positive and finite at that density.
        ValueError
            If the equation does not reach the ideal gas, and is not that of the crystal.

        Warns
        -----
        RangeWarning
            If the density is outside `valid_range`.

        Examples
        --------
        >>> eos = hs.equation_of_state("carnahan-starling")
        >>> round(eos.excess_free_energy(eta=0.5), 4)
        5.0
        """
        return self._report(eta, rho, sizes, lambda fluid, x: fluid._free_energy(x))

    @state.density_by_keyword
    def excess_chemical_potential(
        self,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> Floats:
        """The excess chemical potential, f + Z − 1.

        Add ln ρσ³ to compare two phases. For polydisperse spheres it is the mean over the sizes.

        Parameters
        ----------
        eta, rho : array_like
            The packing fraction η, or the reduced density ρσ³ = 6η/π. Give exactly one.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture. By default they are monodisperse.

        Returns
        -------
        float or ndarray
            The excess chemical potential in units of kT, with the shape of the density.

        Raises
        ------
        NoSolution
            If Z is not positive and finite at that density.
        ValueError
            If the equation does not reach the ideal gas, and is not that of the crystal.

        Warns
        -----
        RangeWarning
            If the density is outside `valid_range`.
        """
        return self._report(
            eta, rho, sizes, lambda fluid, x: fluid._free_energy(x) + x * fluid._excess(x)
        )

    def packing_fraction(self, *, pressure: ArrayLike, sizes: Sizes | None = None) -> Floats:
        """The packing fraction at a given pressure, on the branch of the valid range.

        Parameters
        ----------
        pressure : array_like
            The reduced pressure, Pσ³/kT.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture. By default they are monodisperse.

        Returns
        -------
        float or ndarray
            η, with the shape of `pressure`.

        Raises
        ------
        NoSolution
            If no stable state has that pressure.

        Warns
        -----
        RangeWarning
            If η is outside `valid_range`.
        """
        fluid = self._with(sizes)
        target = state.non_negative(pressure, "pressure")
        etas, pressures = fluid._rising_branch
        for value in state.extremes(target):
            if not pressures[0] <= value <= pressures[-1]:
                with suppress(NoSolution):  # The branch may have ended at a fault in the function.
                    fluid._z(etas.item(-1) + 1e-6)
                raise NoSolution(
                    f"{fluid!r} has no stable state at pressure = {value:g}: its pressure "
                    f"runs from {pressures[0]:.6g} to {pressures[-1]:.6g}"
                )
        eta = calculus.invert(fluid._raw_pressure, etas, pressures, target)
        state.warn_outside(eta, fluid.valid_range, fluid)
        return eta

    def virial_coefficients(self, count: int, *, sizes: Sizes | None = None) -> Array:
        """The reduced virial coefficients Bᵢ, in Z = Σ Bᵢ η^(i − 1).

        They are exact for a Z that is made of arithmetic and whole powers alone. For any other Z
        they are fitted, which gives about the first six to 1e-4. Those of a table or a spline come
        from its points: fifty exact ones give about six, and noisy ones only B₁.

        Parameters
        ----------
        count : int
            How many, from 1 to 200.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            The sizes of polydisperse spheres or of a mixture. By default they are monodisperse.

        Returns
        -------
        ndarray
            B₁, B₂, and so on, which for monodisperse spheres are 1, 4, 10, ...

        Raises
        ------
        ValueError
            If so many cannot be found to 1e-4, or the equation does not reach the ideal gas.
        """
        state.refuse_units(count, "count")
        if not hasattr(count, "__index__") or not 1 <= count <= MAX_VIRIAL_COEFFICIENTS:
            raise ValueError(
                f"count must be a whole number from 1 to {MAX_VIRIAL_COEFFICIENTS}, not {count!r}"
            )
        return self._with(sizes)._virial_coefficients(operator.index(count))

    def _with(self, sizes: Sizes | None) -> EquationOfState | Mapped:
        mean_diameter(None, None, sizes)
        return Mapped(self, sizes) if sizes and is_polydisperse(sizes) else self

    def _report(
        self,
        eta: ArrayLike | None,
        rho: ArrayLike | None,
        sizes: Sizes | None,
        quantity: Callable[[EquationOfState | Mapped, Floats], Floats],
    ) -> Floats:
        fluid = self._with(sizes)
        checked = state.packing_fraction(eta, rho)
        result = quantity(fluid, checked)
        state.warn_outside(checked, fluid.valid_range, fluid)
        return state.as_result(result)

    # The methods below take a checked eta and never warn, so that a theory warns only once.

    @property
    def _domain(self) -> tuple[float, float]:
        """The eta between which the formula has no pole."""
        return 0.0, CLOSE_PACKING

    def _z(self, eta: float | Array) -> Floats:
        return self._physical(state.as_result(evaluate(self.function, eta)), eta)

    def _z_and_slope(self, eta: float | Array) -> tuple[Floats, Floats]:
        """Z and d(eta Z)/d eta."""
        z = self._z(eta)
        if isinstance(self.function, tables.TabulatedZ):
            return z, state.as_result(z * (1 + eta * self.function.logarithmic_slope(eta)))
        return z, state.as_result(z + calculus.logarithmic_derivative(self.function, eta, z))

    def _physical(self, z: float | Array, eta: float | Array) -> Floats:
        for value in state.extremes(z):
            if not 0 < value < math.inf:
                bad = ~(np.isfinite(z) & (z > 0))
                found = state.first_where(bad, z)
                raise NoSolution(
                    f"{self!r} gives Z = {'NaN' if math.isnan(found) else f'{found:g}'} at "
                    f"{describe(state.first_where(bad, eta))}; Z must be positive and finite"
                )
        return z

    def _excess(self, eta: float | Array) -> Floats:
        """(Z - 1)/eta, without the loss of digits near eta = 0."""
        dilute = np.less(eta, _DILUTE)
        if dilute.any() and self._reaches_ideal_gas:
            dense = np.maximum(eta, _DILUTE)
            by_series = horner(self._dilute_series, eta)
            return np.where(dilute, by_series, (self._z(dense) - 1) / dense)
        if np.any(eta == 0):
            self._require_ideal_gas("contact value at eta = 0")
        return (self._z(eta) - 1) / eta

    def _free_energy(self, eta: float | Array) -> Floats:
        self._require_ideal_gas("free energy by integration from eta = 0")
        self._z(eta)
        return calculus.integral(self._excess, 0.0, eta)

    def _virial_coefficients(self, count: int) -> Array:
        self._require_ideal_gas("virial coefficients")
        if points := tables.points_of(self.function):
            return series.coefficients_from_points(*points, count)
        return series.taylor_coefficients(self.function, count)

    def _require_ideal_gas(self, what: str) -> None:
        if not self._reaches_ideal_gas:
            evaluate(self.function, 1e-8)  # A fault in the function is the better explanation.
            raise ValueError(f"{self!r} does not reach the ideal gas, Z(0) = 1, so has no {what}")

    @cached_property
    def _reaches_ideal_gas(self) -> bool:
        at_zero, nearby = sample(self.function, np.array([0.0, 1e-8]))
        # A formula such as -ln(1 - eta)/eta has the limit without the value.
        return bool(abs((nearby if np.isnan(at_zero) else at_zero) - 1) < 1e-4)

    @cached_property
    def _dilute_series(self) -> Array:
        return series.local_polynomial(self.function, 4 * _DILUTE)[1:]

    def _raw_pressure(self, eta: Array) -> Any:
        return np.where(eta == 0, 0.0, eta / ETA_PER_RHO * sample(self.function, eta))

    @cached_property
    def _rising_branch(self) -> tuple[Array, Array]:
        try:
            return calculus.rising_branch(self._raw_pressure, self._domain, self.valid_range[0])
        except NoSolution:
            evaluate(self.function, sum(self.valid_range) / 2)
            raise


@dataclass(frozen=True, repr=False, kw_only=True)
class BuiltIn(EquationOfState):
    """A formula of arithmetic alone, for which the complex step is exact to rounding."""

    poles: tuple[float, float] = (0.0, CLOSE_PACKING)
    # One eta and its excess free energy, for a branch that does not reach the ideal gas.
    known_free_energy: tuple[float, float] | None = field(default=None, compare=False)
    _is_trusted = True

    def __repr__(self) -> str:
        return f"equation_of_state({self.name!r})"

    @property
    def _domain(self) -> tuple[float, float]:
        return self.poles

    def _z(self, eta: float | Array) -> Floats:
        return self._physical(self.function(self._between_poles(eta)), eta)

    def _z_and_slope(self, eta: float | Array) -> tuple[Floats, Floats]:
        z = self.function(self._between_poles(eta) + 1e-30j)
        return self._physical(z.real, eta), z.real + eta * z.imag * 1e30

    def _free_energy(self, eta: float | Array) -> Floats:
        if self.known_free_energy is None:
            return super()._free_energy(eta)
        start, free_energy = self.known_free_energy
        self._z(eta)
        return free_energy + calculus.integral(self._excess, start, eta)

    def _between_poles(self, eta: float | Array) -> Floats:
        low, high = self.poles
        for value in state.extremes(eta):
            if not low <= value < high:
                side, limit = ("below", high) if value >= high else ("above", low)
                raise NoSolution(
                    f"{describe(value)} is impossible for {self!r}, which holds only {side} "
                    f"{describe(limit)}, where it diverges"
                )
        return eta


def stable_state(
    equation: EquationOfState, eta: float | Array, sizes: Sizes | None = None
) -> tuple[Floats, Floats]:
    """Z and d(eta Z)/d eta for a theory: eta is already checked, and nothing warns."""
    fluid = equation if sizes is None else equation._with(sizes)
    z, slope = fluid._z_and_slope(eta)
    if not (slope if isinstance(slope, float) else slope.min(initial=1)) > 0:
        unstable = np.logical_not(slope > 0)
        raise NoSolution(
            f"{fluid!r} is unstable at {describe(state.first_where(unstable, eta))}: "
            f"d(eta Z)/d eta = {state.first_where(unstable, slope):.6g}, and must be positive"
        )
    return z, slope


def reaches_ideal_gas(equation: EquationOfState) -> bool:
    return equation._reaches_ideal_gas


def has_free_energy(equation: EquationOfState) -> bool:
    return equation._reaches_ideal_gas or getattr(equation, "known_free_energy", None) is not None


def _span(function: Function) -> tuple[float, float]:
    points = tables.points_of(function)
    return (points[0][0], points[0][-1]) if points else _EVERY_ETA

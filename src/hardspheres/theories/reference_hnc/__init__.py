"""Spheres with any pair potential, by the reference hypernetted chain on our hard spheres.

equations.py         the Ornstein-Zernike equation, and the closure
bridge.py            the bridge function of monodisperse hard spheres, from any theory of them
reference_system.py  the reference hard spheres, Lado's criterion and the bridge correction
discretisation.py    the grid and the quadrature points
solver.py            the way to the solution, with newton.py for its steps
correlations.py      the solution at any r and q
thermodynamics.py    Z and the energy
free_energy.py       the free energy, in closed form
coexistence.py       the gas and the liquid that coexist
solutions.py         the solution for a `Structure`, and for the sums over sizes
validity.py          which solutions get a warning
"""

from __future__ import annotations

import math
from contextlib import suppress
from copy import copy
from dataclasses import dataclass

import numpy as np

from ... import state
from ..._numerics.size_rules import Rule
from ...potentials import Potential, survey
from ...sizes import Mixture, Sizes, components, is_polydisperse, moment
from ...state import CLOSE_PACKING, ETA_PER_RHO, NoSolution, RangeWarning, describe
from ..base import Theory
from ..calibrated import Calibrated, coverage
from ..polydisperse.partials import gauss_sizes, own_sizes
from ..ranges import FLUID, NOT_TESTED, Range
from ..registry import as_theory
from ..solution import Solution
from ..structure import Structure
from . import bridge, solutions, solver, validity
from .coexistence import NEAR_CRITICAL, Phase, coexisting_phases
from .correlations import Correlations
from .discretisation import MONODISPERSE
from .free_energy import excess_free_energy
from .reference_system import FITTED, Constants, ReferenceSystem

_DENSEST_SOFT = 0.7  # Just above the highest eta at which soft spheres were simulated.
_NO_SOFT_LIMIT = 100.0  # Soft spheres can exceed close packing, but an eta above this is a mistake.
_IDEAL_GAS = 1e-30  # The density that stands for 0, which keeps every formula finite.
_SAME_SOLUTION = 1e-4  # Two solutions of one state are the same if mu differs by less, in kT.


@dataclass(frozen=True, init=False, repr=False)
class ReferenceHNC(Theory):
    """Charged, sticky or soft spheres: the reference hypernetted chain (RHNC) for any potential.

    It solves the Ornstein-Zernike equation with the closure

        g(r) = exp[-u(r) + h(r) - c(r) + B(r)]

    B is the bridge function of hard spheres, whose diameter follows from Lado's criterion (F. Lado,
    S. M. Foiles and N. W. Ashcroft, Phys. Rev. A 28, 2374 (1983)). Two additions are our own: a
    rule that scales B to polydisperse spheres, and a bridge correction near contact, whose two
    constants were fitted to our simulations. Z and the free energy come from Lado's solution,
    without that correction.

    eta is (pi/6) rho <diameter^3> for soft spheres too, and so may exceed close packing.

    Parameters
    ----------
    potential : Potential
        The pair potential u, in kT and mean diameters.
    reference : Theory, str or None, default "calibrated"
        The theory of the reference hard spheres. It must have an empty core and a positive g(r):
        for your own equation of state, use `RationalFunction`. None sets B = 0, which is the plain
        hypernetted chain (HNC).

    Raises
    ------
    ValueError
        If no fluid can have this potential, or the theory cannot be a reference.
    NoSolution
        On solving a state that has no solution, as near or inside the two-phase region.

    Warns
    -----
    RangeWarning
        On solving a state whose pressure is negative, or that is probably frozen, is near a
        critical point, or is otherwise unlike those that were tested.

    Notes
    -----
    It is least accurate at small q near a critical point, and for very soft cores, high shoulders
    and clusters. The reference hard spheres are additive, whatever f(r, a, b) says. `solve` does
    not locate the coexistence curve, so a liquid just inside it may get no warning.

    Examples
    --------
    >>> liquid = hs.ReferenceHNC(hs.LennardJones(temperature=1.0)).solve(rho=0.75)
    >>> round(liquid.energy(), 1), round(liquid.excess_free_energy(), 1)
    (-5.2, -2.6)
    """

    name = "reference-hnc"
    citation = (
        "F. Lado, S. M. Foiles and N. W. Ashcroft, Phys. Rev. A 28, 2374 (1983), with a correction "
        "fitted to the hardspheres project's simulations"
    )
    potential: Potential
    reference: Theory | None
    _most_gauss_sizes = solutions.MOST_GAUSS_SIZES

    def __init__(self, potential: Potential, reference: Theory | str | None = "calibrated") -> None:
        theory = None if reference is None else as_theory(reference)
        if isinstance(theory, ReferenceHNC):
            raise ValueError("the reference must be a theory of hard spheres, with no potential")
        if not isinstance(potential, Potential):
            raise ValueError(
                "the potential must be a Yukawa, SquareWell, LennardJones, Potential or a sum of "
                f"them, not {potential!r:.60}. For your own function or table, use Potential(f)"
            )
        survey.refuse_impossible(lambda r: potential.between(r, 1.0, 1.0))
        vars(self).update(potential=potential, reference=theory)
        self._table()  # This refuses a theory that cannot serve.

    def __repr__(self) -> str:
        reference = "" if self.reference == Calibrated() else f", reference={self.reference!r}"
        return f"ReferenceHNC({self.potential!r}{reference})"

    @property
    def label(self) -> str:
        if self.reference is None:
            return f"{self.force}, plain HNC"
        if self.reference == Calibrated():
            return self.force
        return f"{self.force}, on {self.reference.label}"

    @property
    def force(self) -> str:
        """The potential's name, as it appears in `label`."""
        return str(self.potential)

    def potential_at(self, eta: float) -> Potential:
        """The pair potential at one density.

        It is `potential` itself, except that the command's --charge makes it depend on the density.

        Parameters
        ----------
        eta : float
            Packing fraction.

        Returns
        -------
        Potential
            In kT and mean diameters.
        """
        return self.potential

    @property
    def valid_range(self) -> tuple[float, float]:
        return FLUID if self.potential.hard_core else (0.0, _DENSEST_SOFT)

    @property
    def highest_eta(self) -> float:  # type: ignore[override]
        return CLOSE_PACKING if self.potential.hard_core else _NO_SOFT_LIMIT

    def coexistence(self) -> tuple[Structure, Structure]:
        """The gas and the liquid that coexist, for monodisperse particles of diameter 1.

        They have equal pressure, rho Z, and equal chemical potential, ln rho + mu_ex. The
        temperature is that of the potential, which is in kT. No starting values are needed.

        They are found up to about 0.85 of the critical temperature, and further for an attraction
        of long range. One of short range may give none at any temperature.

        Returns
        -------
        gas, liquid : Structure
            The two phases. Their densities are `rho` and `eta`.

        Raises
        ------
        NoSolution
            If none is found: the potential has no attraction; the temperature may be above the
            critical point, or so near it that the equations have no solution; or any liquid would
            be far past freezing.

        Warns
        -----
        RangeWarning
            If the liquid is probably frozen, or either phase is unlike the states that were tested.

        Examples
        --------
        >>> gas, liquid = hs.ReferenceHNC(hs.LennardJones(temperature=1.0)).coexistence()
        >>> round(gas.rho, 3), round(liquid.rho, 2)
        (0.03, 0.7)
        """
        try:
            with state.quiet():
                phases = coexisting_phases(self.potential, self._table())
                gas, liquid = (self._confirmed(phase) for phase in phases)
        except NoSolution as error:
            raise NoSolution(f"no coexistence was found for {self.potential!r}: {error}") from None
        warnings = [*liquid._solution.warnings, *gas._solution.warnings]
        warnings += validity.warnings_about_clusters(phases[0].solved)
        if message := self._range(None)._message(liquid.eta, warnings):
            state.warn(message, RangeWarning)
        return gas, liquid

    def _confirmed(self, phase: Phase) -> Structure:
        """Solve a phase in full and with no starting value, which must give the same solution."""
        with suppress(NoSolution):
            fluid = self.solve(rho=phase.rho)
            mu = math.log(fluid.rho) + fluid.excess_chemical_potential()
            if abs(mu - phase.mu) < _SAME_SOLUTION:
                warnings = validity.warnings_about(self._solved(fluid._solution), coexisting=True)
                fluid._solution.warnings = (*self.potential.doubts_at(fluid.eta), *warnings)
                return fluid
        raise NoSolution(NEAR_CRITICAL)

    def _table(self) -> bridge.BridgeTable | None:
        return None if self.reference is None else bridge.table_of(self.reference)

    def _range(self, sizes: Sizes | None) -> Range:
        why = _why_untested(sizes)
        tested = NOT_TESTED if why else self.valid_range
        return Range(self, sizes, tested, why, connected=False, advice="", glass_from=np.inf)

    def _solve(self, eta: float) -> Solution:
        return self._solve_polydisperse(eta, None)

    def _solve_polydisperse(
        self, eta: float, sizes: Sizes | None, constants: Constants = FITTED
    ) -> Solution:
        """Other `constants` than the fitted ones are for the calibration to try."""
        table = self._table()
        potential = self.potential_at(eta)
        density = max(eta / ETA_PER_RHO / (moment(sizes, 3) if sizes else 1), _IDEAL_GAS)

        def solve_for(nodes: Rule) -> Correlations:
            solved = solver.solve(potential, ReferenceSystem(table, nodes, density, constants))
            return Correlations(solved)

        solution: solutions.MonodisperseLiquid | solutions.PolydisperseLiquid
        try:
            if sizes is None:
                solution = solutions.MonodisperseLiquid(eta, solve_for(MONODISPERSE))
            else:
                nodes = own_sizes(sizes, solutions.MOST_OWN_SIZES)
                nodes = nodes or gauss_sizes(sizes, self._most_gauss_sizes)
                solution = solutions.PolydisperseLiquid(
                    eta, solutions.LiquidPartials(sizes, nodes, solve_for)
                )
        except NoSolution as error:
            raise NoSolution(
                f"the theory has no solution at {describe(eta)} for {potential!r}: {error}"
            ) from None
        solution.warnings = (
            *potential.doubts_at(eta),
            *validity.warnings_about(solution.liquid.solved),
        )
        return solution

    def _excess_free_energy(self, eta: float, sizes: Sizes | None, solution: Solution) -> float:
        solved = self._solved(solution, sizes)
        return excess_free_energy(solved.lado or solved)

    def _solved(self, solution: Solution, sizes: Sizes | None = None) -> solver.Solved:
        if isinstance(solution, solutions.SolvedLiquid):
            return solution.liquid.solved
        return self._solved(self._solution(solution.eta, sizes))  # A subclass has wrapped it.


def with_fewer_sizes(theory: ReferenceHNC, most: int) -> ReferenceHNC:
    """A copy that solves a distribution for so many sizes only, as a surrogate model for a fit."""
    rough = copy(theory)
    object.__setattr__(rough, "_most_gauss_sizes", most)
    return rough


def _why_untested(sizes: Sizes | None) -> str:
    if sizes is None or not is_polydisperse(sizes):
        return ""
    if isinstance(sizes, Mixture) and _is_binary(sizes):
        return (
            "these sizes are a binary mixture, which is outside the tested range of ReferenceHNC. "
            "Its partial g(r) may be 10% off, or more if the forces differ between the species"
        )
    if not coverage.is_like_a_distribution(sizes):
        return (
            f"these sizes (polydispersity {sizes.spread:.3g}) are outside the tested range of "
            "ReferenceHNC, which is smooth distributions with a polydispersity up to 30%"
        )
    return ""


def _is_binary(mixture: Mixture) -> bool:
    diameters, fractions = components(mixture)
    return len(np.unique(diameters[fractions > 0])) == 2

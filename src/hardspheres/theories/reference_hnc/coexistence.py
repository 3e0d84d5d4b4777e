"""The gas and the liquid that coexist, by the common tangent to the free energy.

In units of kT, and up to a term that is linear in rho, the free energy per volume is

    a = rho (ln rho - 1 + f),    with mu = da/d(rho) and P = rho mu - a

Two phases have equal mu and P if one line is tangent to a(rho) at both. The isotherm cannot be
followed from one to the other, since the equations have no solution between them. So the search
starts from a dilute gas and a dense liquid, and moves each to where mu is the slope of the chord
that joins them. That is Newton's method for the two conditions.
"""

import math
from contextlib import suppress
from copy import copy
from typing import NamedTuple

import numpy as np

from ...potentials import Potential
from ...state import CLOSE_PACKING, ETA_PER_RHO, Array, NoSolution
from . import solver, thermodynamics
from .bridge import BridgeTable
from .discretisation import MONODISPERSE, Points
from .free_energy import excess_free_energy
from .reference_system import FITTED, ReferenceSystem
from .solver import Solved

# The gas starts at the first of these number densities that has a solution, and the liquid at the
# first of these packing fractions of the repulsive cores.
_DILUTE, _DENSE = np.array([1e-6, 1e-20]), np.array([0.45, 0.52, 0.58])
_LEAST_DENSITY = 1e-100
_NO_ATTRACTION = 1e-6  # In kT. A shallower well is a rounding error.
# A repulsion of more than this many times the well's depth is the core. One that reaches this many
# core diameters is a shoulder, across which this many further liquids are started.
_WALL, _SHOULDER, _SHOULDER_STARTS = 10, 1.2, 6
_MOST_STEPS = 40
# The rest are changes of ln rho. The search ends when both steps are below the first. Since the
# grid changes in jumps, an exact root may not exist, and a step below the second is then accepted.
_CONVERGED, _ACCEPTED = 1e-8, 1e-4
_LIQUID_STEP = 0.1  # At most.
_AT_THE_END = 0.01  # A phase this near to the end of its branch is moved no nearer.
_NEARLY_IDEAL = 4.0  # A gas this far below the liquid is nearly ideal.
_ONE_PHASE = 0.2  # Phases that differ by less are taken to be the same.

NEAR_CRITICAL = (
    "the temperature may be above the critical point, or so near it that the equations have no "
    "solution"
)
_TOO_DENSE = (
    "any liquid would be too dense for the theory. The temperature may be far below the triple "
    "point, or the attraction too short-ranged to give a stable liquid"
)


class Phase(NamedTuple):
    """One trial state."""

    solved: Solved
    rho: float
    a: float
    mu: float

    @classmethod
    def of(cls, solved: Solved) -> "Phase":
        rho, f = solved.density, excess_free_energy(solved)
        z = thermodynamics.compressibility_factor(solved.equations, solved.iterate)
        return cls(solved, rho, rho * (math.log(rho) - 1 + f), math.log(rho) + f + z - 1)


class Chord(NamedTuple):
    """Where a search ended. If it has no `failure`, the chord is a common tangent."""

    mu: float  # Its slope.
    gas: Phase
    liquid: Phase
    failure: str


def coexisting_phases(potential: Potential, table: BridgeTable | None) -> tuple[Phase, Phase]:
    """The gas and the liquid, or `NoSolution` with the reason."""
    gas = Branch(potential, table, _DILUTE)
    points = gas.phase.solved.points
    if points.u.min() > -_NO_ATTRACTION:
        raise NoSolution("the potential has no attraction")
    liquids = [Branch(potential, table, _DENSE / ETA_PER_RHO / points.diameter**3)]
    for d in _diameters_across_a_shoulder(points):
        with suppress(NoSolution):
            liquids.append(Branch(potential, table, _DENSE[:1] / ETA_PER_RHO / d**3))
    # Of several liquids, the one that condenses at the lowest mu is stable.
    chord = min((_search(copy(gas), liquid) for liquid in liquids), key=lambda chord: chord.mu)
    if chord.failure:
        raise NoSolution(chord.failure)
    return chord.gas, chord.liquid


def _diameters_across_a_shoulder(points: Points) -> Array:
    """A repulsive shoulder gives a second length scale, and so may give several liquids."""
    r, u = points.r, points.u
    inner = r[np.argmax(u < -_WALL * u.min())]
    outer = r[(u > 0) & (r < r[u < -_NO_ATTRACTION].max())].max(initial=inner)
    return np.geomspace(inner, outer, _SHOULDER_STARTS if outer > _SHOULDER * inner else 0)


def _search(gas: "Branch", liquid: "Branch") -> Chord:
    for _ in range(_MOST_STEPS):
        mu = (liquid.phase.a - gas.phase.a) / (liquid.phase.rho - gas.phase.rho)
        to_gas, to_liquid = gas.step_to(mu), liquid.step_to(mu)
        gap = math.log(liquid.phase.rho / gas.phase.rho)
        if gap < _ONE_PHASE:
            return Chord(mu, gas.phase, liquid.phase, NEAR_CRITICAL)
        # The steps are limited, so that neither phase jumps to the other's branch.
        moved = liquid.move(min(max(to_liquid, -_LIQUID_STEP, -gap / 3), _LIQUID_STEP))
        moved |= gas.move(min(to_gas, max(gap / 3, gap - _NEARLY_IDEAL)))
        if not moved:
            break
    failure = "" if max(abs(to_gas), abs(to_liquid)) < _ACCEPTED else NEAR_CRITICAL
    if to_liquid > _ACCEPTED or liquid.phase.solved.has_densest_reference:
        failure = _TOO_DENSE
    return Chord(mu, gas.phase, liquid.phase, failure)


class Branch:
    """A phase that moves along one mechanically stable stretch of the isotherm."""

    def __init__(self, potential: Potential, table: BridgeTable | None, starts: Array) -> None:
        # The nearest ln rho on either side that are known to be off the branch.
        densest = CLOSE_PACKING / ETA_PER_RHO if potential.hard_core else math.inf
        self.below, self.above = math.log(_LEAST_DENSITY), math.log(densest)
        for rho in starts.tolist():
            with suppress(NoSolution):
                reference = ReferenceSystem(table, MONODISPERSE, rho, FITTED)
                self.phase = Phase.of(solver.solve_lado(potential, reference))
                # This is d mu/d ln rho = dP/d rho. After the first step it is taken from a secant.
                self.slope = 1 / self.phase.solved.structure_at_zero()
                if self.slope > 0:
                    return
        raise NoSolution(_TOO_DENSE)

    def step_to(self, mu: float) -> float:
        return (mu - self.phase.mu) / self.slope

    def move(self, step: float) -> bool:
        """Change ln rho by this much, or by less if the branch ends. Returns whether it moved."""
        here = math.log(self.phase.rho)
        while abs(step) > _CONVERGED:
            room = self.above - here if step > 0 else here - self.below
            if room < _AT_THE_END:
                break
            step = math.copysign(min(abs(step), room / 2), step)
            if solved := solver.solve_near(self.phase.solved, math.exp(here + step)):
                phase = Phase.of(solved)
                # Over a very short step, the secant would be mostly noise.
                slope = (phase.mu - self.phase.mu) / step if abs(step) > _ACCEPTED else self.slope
                if slope > 0:
                    self.phase, self.slope = phase, slope
                    return True
            if step > 0:
                self.above = here + step
            else:
                self.below = here + step
        return False

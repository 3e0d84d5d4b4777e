"""Finding the solution of `equations`, with no starting value from the user.

1. Guess that c(r) is that of hard spheres, less the soft part of the repulsion. Newton's method
   converges from there for nearly every liquid.
2. If it does not, raise the density in steps with the repulsion alone, and then turn on the
   attraction in steps. Where those steps stall, the state has no solution.
3. Take Z from that solution. Add the correction to the bridge function (see `reference_system`),
   and solve again.
4. If correlations reach the end of the grid, double the grid and go on from there.

Nothing is kept from one state to the next.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._numerics.radial_grid import RadialGrid
from ..._numerics.size_rules import Rule
from ...potentials import Potential
from ...state import ETA_PER_RHO, Array, NoSolution
from . import thermodynamics
from .discretisation import Points, Scales, first_grid, pairs_of
from .equations import Equations, Iterate, as_matrices
from .newton import converge
from .reference_system import ReferenceSystem

# The residual at which a solution is accepted, and that for a step on the way. The first leaves
# S(q) smooth enough for a fit to take finite differences.
_TOLERANCE, _ROUGH = 1e-8, 1e-2
_DENSEST_GUESS = 0.48  # The packing fraction of the hard spheres in the first guess, at most.
_LEAST_STEP = 1 / 128
# The grid is long enough if the last fifth of it changes 1/S(0) by less than this share.
_NEGLIGIBLE, _MOST_DOUBLINGS = 3e-5, 4


class Solved(NamedTuple):
    """A solution on the solver's grid. `solve` fills in the last two fields."""

    equations: Equations
    iterate: Iterate
    z: float = math.nan  # The compressibility factor.
    lado: "Solved | None" = None  # The same state without the bridge correction.

    @property
    def potential(self) -> Potential:
        return self.points.potential

    @property
    def grid(self) -> RadialGrid:
        return self.equations.grid

    @property
    def points(self) -> Points:
        return self.equations.points

    @property
    def sizes(self) -> Rule:
        return self.equations.reference.sizes

    @property
    def density(self) -> float:
        return self.equations.reference.density

    @property
    def has_densest_reference(self) -> bool:
        """Whether Lado's criterion calls for hard spheres that are denser than any fluid."""
        return self.iterate.delta > self.equations.reference.largest - 1e-6

    def structure_at_zero(self) -> float:
        """The S(0) of the total volume of the spheres, or infinity if the fluid is unstable."""
        grid, (s, x) = self.grid, self.sizes
        c = as_matrices(4 * np.pi * grid.step * self.iterate.r_c @ grid.r[:, None])[0]
        root = np.sqrt(self.equations.densities)
        values, vectors = np.linalg.eigh(np.eye(len(s)) - c * np.outer(root, root))
        shares = (np.sqrt(x) * s**3 @ vectors) ** 2
        return float(shares @ (1 / values) / shares.sum()) if values.min() > 0 else np.inf


def solve(potential: Potential, reference: ReferenceSystem) -> Solved:
    """All four steps."""
    final = lado = solve_lado(potential, reference)
    z = thermodynamics.compressibility_factor(lado.equations, lado.iterate)
    if reference.table is not None:
        final = _on_a_long_grid(_again(lado, lado.equations.corrected(lado.iterate, z)))
    return final._replace(z=z, lado=lado)


def solve_lado(potential: Potential, reference: ReferenceSystem) -> Solved:
    """The solution without the bridge correction, from which Z and the free energy are taken."""
    equations = _discretised(potential, reference)
    iterate = _from_scratch(equations)
    solved = Solved(equations, iterate) if iterate else _in_steps(equations)
    return solved if reference.table else _on_a_long_grid(solved)


def solve_near(near: Solved, density: float) -> Solved | None:
    """As `solve_lado`, but starting from another density's solution, and quick to give up."""
    reference = replace(near.equations.reference, density=density)
    equations = _discretised(near.potential, reference)
    r_c = np.array([near.grid.interpolate(row, equations.grid.r) for row in near.iterate.r_c])
    iterate = converge(equations, r_c * equations.grid.r, near.iterate.delta, _TOLERANCE)
    iterate = iterate or _from_scratch(equations)
    if iterate is None:
        return None
    with suppress(NoSolution):
        solved = Solved(equations, iterate)
        return solved if reference.table else _on_a_long_grid(solved)
    return None


def _discretised(potential: Potential, reference: ReferenceSystem) -> Equations:
    scales = Scales.of(potential, reference.density, reference.sizes)
    grid = first_grid(scales, reference.sizes)
    return Equations(Points(potential, reference.sizes, grid, scales), reference)


def _from_scratch(equations: Equations) -> Iterate | None:
    return converge(equations, *_first_guess(equations, equations.points.scales), _TOLERANCE)


def _on_a_long_grid(solved: Solved) -> Solved:
    for _ in range(_MOST_DOUBLINGS):
        if _fits_on_its_grid(solved):
            return solved
        grid = RadialGrid(solved.grid.step, 2 * solved.grid.count)
        points = Points(solved.potential, solved.sizes, grid, solved.points.scales)
        solved = _again(solved, Equations(points, solved.equations.reference))
    if not _fits_on_its_grid(solved):
        raise _no_solution(solved)
    return solved


def _again(solved: Solved, equations: Equations) -> Solved:
    """Solve equations that differ a little, starting from this solution."""
    start = equations.grid.padded(solved.iterate.r_c), solved.iterate.delta
    if (iterate := converge(equations, *start, _TOLERANCE)) is None:
        raise _no_solution(solved)
    return Solved(equations, iterate)


def _first_guess(equations: Equations, scales: Scales) -> tuple[Array, float]:
    """The random phase approximation: c of hard spheres less u, which is level inside them."""
    reference, points = equations.reference, equations.points
    potential = points.potential
    delta = reference.allowed(min(scales.diameter - 1, reference.delta_for(_DENSEST_GUESS)))
    d = reference.diameters(delta)
    level = np.array(
        [
            potential.between(np.array([max(sum(own), sum(true) * potential.hard_core) / 2]), *true)
            for own, true in zip(pairs_of(d), pairs_of(reference.sizes.diameters), strict=True)
        ]
    )
    hard = points.coupling.to_grid(_percus_yevick(equations, d))
    soft = points.coupling.to_grid(np.minimum(equations.u, level[points.pair, 0]).clip(0))
    for share in (1, 0.7, 0.4):  # Less of the repulsion is taken if S(q) would be negative.
        if equations.is_stable(hard - share * soft):
            return hard - share * soft, delta
    return hard, delta


def _percus_yevick(equations: Equations, d: Array) -> Array:
    """c_ij of hard spheres, as Y. Rosenfeld wrote it (Phys. Rev. Lett. 63, 980 (1989)).

    It is linear in the volume, area and mean radius of the lens in which two spheres overlap.
    """
    reference = equations.reference
    points = equations.points
    R = d / 2
    n0, n1, n2, n3 = (R ** np.arange(4)[:, None] @ equations.densities).tolist()
    n2, void = 4 * np.pi * n2, 1 - 8 * ETA_PER_RHO * n3
    a, b = (R[index][points.pair] for index in reference.pairs)
    r = np.maximum(points.r, abs(a - b))
    volume = np.pi * (a + b - r) ** 2 * (r + 2 * (a + b) - 3 * (a - b) ** 2 / r) / 12
    area = np.pi * (2 * (a * a + b * b) - (a + b) * (r + (a - b) ** 2 / r))
    radius = (a + b) / 2 - (r + (a - b) ** 2 / r) / 4
    c = 1 / void + n2 / void**2 * radius + (n1 / void**2 + n2**2 / (4 * np.pi * void**3)) * area
    c += (n0 / void**2 + 2 * n1 * n2 / void**3 + n2**3 / (4 * np.pi * void**4)) * volume
    return np.where(points.r < a + b, -c, 0.0)


def _in_steps(final: Equations) -> Solved:
    """`progress` from 0 to 1 raises the density, and from 1 to 2 turns on the attraction."""
    points, full = final.points, final.reference
    end = 2 if points.u.min() < 0 else 1
    progress, step = 0.0, 0.5
    last = None
    while step >= _LEAST_STEP:
        aim = min(progress + step, 1 if progress < 1 else 2)
        reference = replace(full, density=full.density * min(aim, 1))
        equations = Equations(points, reference, attraction=max(aim - 1, 0))
        if last is None:
            scales = Scales.of(points.potential, reference.density, full.sizes)
            guess = _first_guess(equations, scales)
        else:
            guess = last.iterate.r_c, last.iterate.delta
        if iterate := converge(equations, *guess, _TOLERANCE if aim == end else _ROUGH):
            last = Solved(equations, iterate)
            step = 1.5 * (aim - progress)
            progress = aim
            if progress == end:
                return last
        else:
            step = (aim - progress) / 2
    raise _no_solution(last)


def _fits_on_its_grid(solved: Solved) -> bool:
    """Far out, c(r) is -u + h^2/2. So h^2 tells how much the end of the grid matters to S(0)."""
    grid, reference = solved.grid, solved.equations.reference
    r_h = (solved.iterate.r_c + solved.iterate.r_gamma)[:, -grid.count // 5 :]
    lost = 2 * np.pi * reference.density * grid.step * reference.shares @ np.sum(r_h**2, axis=1)
    s = solved.structure_at_zero()
    return bool(s < np.inf and lost * s < _NEGLIGIBLE * max(1, s))


def _no_solution(last: Solved | None) -> NoSolution:
    """Say what was seen, in the last one on the way that had a solution."""
    if last is not None and last.equations.u.min() < 0:
        total = last.iterate.response.trace(axis1=1, axis2=2)
        if total[0] >= total.max() or last.structure_at_zero() > 2:
            return NoSolution(
                "S(0) grows without limit on the way to this state. This theory does so near or "
                "inside the two-phase region, where a fluid separates into a gas and a liquid"
            )
    return NoSolution(
        "none was found with a positive S(q). The fluid may be far past freezing, or may form "
        "clusters or a gel"
    )

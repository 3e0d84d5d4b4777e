"""The energy and the pressure of a solved liquid, as integrals over its pairs.

    U/NkT = 2 pi rho  sum of x_i x_j  integral of g u r^2 dr
    Z = 1 + (2 pi/3) rho  sum of x_i x_j  integral of y r^3 d[exp(-u)]

These are the energy and virial equations of Hansen and McDonald, Theory of Simple Liquids, chapter
2. The cavity function y = g exp(u) is smooth. So a sum over the differences of exp(-u) needs no
derivative of u, and treats a jump, a steep wall and a rough table alike.

The solver takes Z from Lado's solution, before the bridge correction is added. His criterion makes
the free energy stationary, which the correction undoes: with it, Z of a cold square well would be
0.6 too high.
"""

from collections.abc import Callable

import numpy as np

from ..._numerics.polynomials import gauss_panels
from ...potentials.base import SAME_BREAK
from ...state import Array
from .discretisation import BEYOND_THE_GRID, pairs_of
from .equations import Equations, Iterate

# In kT. It replaces the infinite energy in a core, so that two energies can be subtracted.
_INFINITE = 1e6


def energy(equations: Equations, g: Callable[[Array, int], Array]) -> float:
    """`g` gives g(r) of each pair of sizes."""
    points, reference = equations.points, equations.reference
    total = 0.0
    for pair, (a, b) in enumerate(pairs_of(reference.sizes.diameters)):
        edges = np.append(points.edges[pair], points.grid.end * BEYOND_THE_GRID)
        r, dr = gauss_panels(edges, 3)
        u = np.minimum(points.potential.between(r, a, b), _INFINITE)
        total += reference.shares[pair] * ((g(r, pair) * u * r * r) @ dr)
    return float(2 * np.pi * reference.density * total)


def compressibility_factor(equations: Equations, solution: Iterate) -> float:
    points, reference = equations.points, equations.reference
    total = 0.0
    for pair, (a, b) in enumerate(pairs_of(reference.sizes.diameters)):
        edges = np.append(points.edges[pair], points.grid.end * BEYOND_THE_GRID)
        r = _halved(_either_side(edges, points.breaks[pair]))
        u = np.minimum(points.potential.between(r, a, b), _INFINITE)
        gamma = points.grid.interpolate(solution.r_gamma[pair], r)
        log_y = gamma + solution.bridges.bridge(r, pair)
        fine = _virial(r, u, log_y)
        coarse = _virial(r[::2], u[::2], log_y[::2])
        total += reference.shares[pair] * (4 * fine - coarse) / 3  # Richardson's extrapolation.
    return float(1 + 2 * np.pi / 3 * reference.density * total)


def _virial(r: Array, u: Array, log_y: Array) -> float:
    """The sum of y r^3 times the differences of exp(-u). Its error falls as the step squared.

    Each difference is taken relative to the larger of its terms. Then a huge y meets a tiny exp(-u)
    without overflow, and nothing is lost to rounding where u is nearly 0.
    """
    fall = u[:-1] - u[1:]
    relative_difference = -np.sign(fall) * np.expm1(-np.abs(fall))
    y_times_larger = np.exp(_between(log_y) - np.minimum(u[:-1], u[1:]))
    return float((y_times_larger * _between(r) ** 3) @ relative_difference)


def _between(values: Array) -> Array:
    return (values[:-1] + values[1:]) / 2


def _either_side(edges: Array, breaks: Array) -> Array:
    """The edges, with one more just before each jump of u, and one just after it."""
    sides = np.outer(breaks, [1 - SAME_BREAK / 2, 1 + SAME_BREAK / 2])
    return np.union1d(edges, sides)


def _halved(edges: Array) -> Array:
    """The edges, with the middle of each panel between them."""
    points = np.empty(2 * len(edges) - 1)
    points[::2] = edges
    points[1::2] = _between(edges)
    return points

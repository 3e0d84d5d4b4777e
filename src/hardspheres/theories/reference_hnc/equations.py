"""The equations of the reference hypernetted chain, for a few sizes.

They are those of F. Lado, S. M. Foiles and N. W. Ashcroft, Phys. Rev. A 28, 2374 (1983). With
h = g - 1, gamma = h - c, and capitals for matrices of Fourier transforms,

    H = C + C rho H                                (Ornstein and Zernike's equation)
    g_ij(r) = exp[-u_ij(r) + gamma_ij(r) + B_ij(r)]  (the closure)

B is the bridge function of the hard spheres in `reference_system`, sized by Lado's criterion.
Functions on the grid are kept as r times their value, with a row for each distinct pair of sizes.
"""

import math
from typing import NamedTuple

import numpy as np

from ...state import Array, Floats
from .discretisation import Points, upper_triangle
from .reference_system import Bridges, ReferenceSystem

_HIGHEST_LOG_G = 40.0  # Far above any solution. It only keeps a wild guess from overflowing.


class Iterate(NamedTuple):
    """What the equations make of one guess at c(r) and delta."""

    r_c: Array
    delta: float
    response: Array  # (I - C rho)^-1 at each q of the grid. For one size this is S(q).
    r_gamma: Array
    bridges: Bridges
    g: Array  # At the quadrature points.
    r_c_residual: Array  # The closure's c(r), less the guess.
    lado_weight: Array
    lado_residual: float  # Roughly how far the criterion would move delta, if g stayed as it is.

    @property
    def residual(self) -> float:
        return math.sqrt(np.vdot(self.r_c_residual, self.r_c_residual) / len(self.r_c_residual))


class Equations:
    """`attraction` scales the negative part of u, which lets a solver turn it on gradually."""

    def __init__(self, points: Points, reference: ReferenceSystem, attraction: float = 1.0) -> None:
        self.points = points
        self.grid = points.grid
        self.reference = reference
        self.densities = reference.density * reference.sizes.fractions
        self.u = points.u - (1 - attraction) * np.minimum(points.u, 0)
        self._r2_dr = points.r**2 * points.weights
        # Whether delta is still to be found.
        self.is_free = reference.table is not None and reference.chosen_delta is None

    def corrected(self, first: Iterate, z: float) -> "Equations":
        """The equations for the second solution, given the first and its compressibility factor."""
        points = self.points
        g_r2_dr = first.g * self._r2_dr
        reference = self.reference.corrected(first.bridges, points.r, points.pair, g_r2_dr, z)
        return Equations(points, reference)

    def evaluate(self, r_c: Array, delta: float) -> Iterate | None:
        """None means that this c(r) would make S(q) negative."""
        solved = ornstein_zernike(self.grid.to_q(r_c), self.grid.q, self.densities)
        if solved is None:
            return None
        return self.close(r_c, delta, solved[0], self.grid.to_r(solved[1]))

    def is_stable(self, r_c: Array) -> bool:
        return ornstein_zernike(self.grid.to_q(r_c), self.grid.q, self.densities) is not None

    def close(self, r_c: Array, delta: float, response: Array, r_gamma: Array) -> Iterate:
        """Apply the closure and Lado's criterion, given gamma."""
        points, bridges = self.points, Bridges(self.reference, delta)
        gamma = points.coupling.to_points(r_gamma)
        log_g = gamma - self.u + bridges.bridge(points.r, points.pair)
        g = np.exp(np.minimum(log_g, _HIGHEST_LOG_G))
        r_c_residual = points.coupling.to_grid(g - 1 - gamma) - r_c
        if not self.is_free:
            return Iterate(r_c, delta, response, r_gamma, bridges, g, r_c_residual, g[:0], 0.0)
        weight, of_hard_spheres = bridges.lado(points.r, points.pair)
        lado_residual = of_hard_spheres - float((weight * g) @ self._r2_dr)
        return Iterate(
            r_c, delta, response, r_gamma, bridges, g, r_c_residual, weight, lado_residual
        )


def ornstein_zernike(q_c: Array, q: Array, densities: Array) -> tuple[Array, Array] | None:
    """(I - C rho)^-1 and q times the transform of gamma, or None if S(q) is not positive."""
    if len(densities) == 1:
        inverse_s = 1 - q_c * (densities[0] / q)
        if not inverse_s.min() > 0:
            return None
        s = 1 / inverse_s
        return s.reshape(-1, 1, 1), q_c * (s - 1)
    C = as_matrices(q_c / q)
    one = np.eye(len(densities))
    root = np.sqrt(densities)
    try:  # This is S^-1, which has a Cholesky factor only if it is positive definite.
        np.linalg.cholesky(one - C * np.outer(root, root))
    except np.linalg.LinAlgError:
        return None
    response = np.linalg.inv(one - C * densities)
    i, j = upper_triangle(len(densities))
    return response, q * (response @ C)[:, i, j].T - q_c


def as_matrices(rows: Floats) -> Floats:
    """Symmetric matrices, one for each column, from a row for each distinct pair of sizes."""
    count = math.isqrt(2 * len(rows))
    index = np.empty((count, count), int)
    i, j = upper_triangle(count)
    index[i, j] = index[j, i] = np.arange(len(rows))
    return rows.T[:, index]

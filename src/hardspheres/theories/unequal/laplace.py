"""The rational form of `closure`, summed over any number of sizes at a cost that is linear in it.

L_ij is smooth in both diameters, so it is interpolated between a few nodes. A(t) then has that
low rank, and only a small matrix is inverted. Percus–Yevick's rank is two.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.bessel import Waves
from ..._numerics.size_rules import Rule
from ...state import ETA_PER_RHO, Array, Floats
from .closure import Closure, l_matrices


class Transform(NamedTuple):
    """Matrices between the nodes, for each t = iq.

    `gamma` is exp(s_ij t) G_ij, the transform of r g in the distance beyond contact. `response`
    is (1 - A/(1 + alpha t))^-1, by which the fluid passes on a change between one pair. `far`
    says that the waves have been left out.
    """

    gamma: Floats
    response: Floats
    far: bool


class Laplace:
    def __init__(
        self, eta: float, closure: Closure, nodes: Array, rule: Rule, basis: Array
    ) -> None:
        x, fractions = self.rule = rule
        self.basis, self.alpha = basis, closure.alpha
        self.density = eta / ETA_PER_RHO / (fractions @ x**3)
        self._l = l_matrices(eta, closure, nodes, rule, basis)
        # rho_i s_i^(3 - k) L_k, gathered onto the nodes, with a row for each size.
        rows = self.density * fractions * x ** np.array([[3], [2], [1]])
        terms = (rows[..., None] * basis)[..., None] * (basis @ self._l)[:, :, None]
        self._terms = terms.reshape(3, len(x), -1)

    def at(self, q: Array, waves: Waves) -> Transform:
        """With x = q s/2, and j the spherical Bessel functions of x, exp(ix) phi_k is

        j0 for k = 0, -(j0 + i j1)/2 for k = 1, and (j0 - j1/x + i j1)/4 for k = 2.
        """
        second, first, zeroth = self._terms
        with_j0, radii = second / 4 - first / 2 + zeroth, self.rule.diameters[:, None] / 2
        with_j1 = np.hstack([second / 4, (second / 4 - first / 2) * radii])
        sin, cos, j0, j1 = waves
        a = (cos * j0) @ with_j0 - 1j * ((sin * j0) @ with_j0)
        b = (cos * j1) @ with_j1 - 1j * ((sin * j1) @ with_j1)
        return self._solve(q, a - b[:, : a.shape[1]] + 1j * q[:, None] * b[:, a.shape[1] :])

    def far(self, q: Array) -> Transform:
        """Without the terms in exp(-s t), which belong to the second shell and beyond."""
        u = 1 / np.outer(1j * q, self.rule.diameters)
        phi_1 = u * (u - 1)
        return self._solve(
            q, (np.array([u * (phi_1 + 0.5), phi_1, u]) @ self._terms).sum(axis=0), True
        )

    def _solve(self, q: Array, a: Floats, far: bool = False) -> Transform:
        (L0, L1, L2), t = self._l, 1j * q[:, None, None]
        pole = 1 + self.alpha * t
        response = np.linalg.inv(np.eye(len(L0)) - a.reshape(-1, *L0.shape) / pole)
        return Transform(
            (L0 + t * (L1 + t * L2)) / (2 * np.pi * t * t * pole) @ response, response, far
        )

"""G_ij(t) of `rational_form` at t = iq, for any number of sizes at a cost that is linear in it.

L_ij is smooth in both diameters, so it is interpolated from the nodes: L = P L' P^T, where L' is
between the nodes and P (`SizeGrid.from_nodes`) has a row for each size. A(t) then has the rank of
the number of nodes. Since P^T (I - X P^T)^-1 = (I - P^T X)^-1 P^T for any X, the form becomes

    exp(s_ij t) G = P (L0' + L1' t + L2' t^2) [(1 + alpha t) I - a(t)]^-1 P^T/(2 pi t^2)
    a(t) = sum over the sizes i of
           rho_i P_i^T P_i (phi_2 s_i^3 L0' + phi_1 s_i^2 L1' + phi_0 s_i L2')

and only a matrix between the nodes is inverted. This reduction is our own.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.bessel import Waves
from ..._numerics.size_rules import Rule
from ...state import ETA_PER_RHO, Array, Complex
from .partials import SizeGrid
from .rational_form import RationalForm, l_matrices


class Transform(NamedTuple):
    """Matrices between the nodes, one for each t = iq."""

    # exp(s_ij t) G_ij, which is the transform of r g_ij in the gap beyond contact.
    from_contact: Complex
    # R = (I - a/(1 + alpha t))^-1, the linear response of the fluid to a perturbation of one pair.
    # It stands for the same inverse with A, since P^T times that inverse is R P^T.
    response: Complex
    # Whether this is the limit for large q, without the terms that oscillate as exp(-s t).
    asymptotic: bool


class Laplace:
    """The rational form at one state, with its sums over sizes taken on one grid."""

    def __init__(self, eta: float, form: RationalForm, nodes: Array, grid: SizeGrid) -> None:
        s, x, P = grid.diameters, grid.fractions, grid.from_nodes
        self._diameters = s
        self._alpha = form.alpha
        self._L = l_matrices(eta, form, nodes, Rule(s, x), P)
        # The factors of phi_2, phi_1 and phi_0 in a(t), indexed by phi, size, node and node.
        rho_s = eta / ETA_PER_RHO / (x @ s**3) * x * s ** np.array([[3], [2], [1]])
        terms = (rho_s[..., None] * P)[..., None] * (P @ self._L)[:, :, None]
        self._terms = terms.reshape(3, len(s), -1)  # Flat, so that a sum over sizes is a product.

    def at(self, q: Array, waves: Waves) -> Transform:
        """The phi_k come from spherical Bessel functions of x = q s/2, so that nothing cancels.

        exp(ix) phi_0 = j0,  exp(ix) phi_1 = -(j0 + i j1)/2,  exp(ix) phi_2 = (j0 - j1/x + i j1)/4
        """
        of_phi_2, of_phi_1, of_phi_0 = self._terms
        sin, cos, j0, j1_over_x = waves
        # Sorted by Bessel function, the sum over sizes is a few real matrix products.
        with_j0 = of_phi_2 / 4 - of_phi_1 / 2 + of_phi_0
        radii = self._diameters[:, None] / 2
        with_j1 = np.hstack([of_phi_2 / 4, (of_phi_2 / 4 - of_phi_1 / 2) * radii])
        j0_sum = (cos * j0) @ with_j0 - 1j * ((sin * j0) @ with_j0)
        j1_sums = (cos * j1_over_x) @ with_j1 - 1j * ((sin * j1_over_x) @ with_j1)
        half = j0_sum.shape[1]
        a = j0_sum - j1_sums[:, :half] + 1j * q[:, None] * j1_sums[:, half:]
        return self._transform(q, a, asymptotic=False)

    def asymptote(self, q: Array) -> Transform:
        """The same without the terms in exp(-s t), which belong to second neighbours and beyond."""
        phi_0 = 1 / np.outer(1j * q, self._diameters)
        phi_1 = phi_0 * (phi_0 - 1)
        phi_2 = phi_0 * (phi_1 + 0.5)
        a = (np.array([phi_2, phi_1, phi_0]) @ self._terms).sum(axis=0)
        return self._transform(q, a, asymptotic=True)

    def _transform(self, q: Array, a: Complex, asymptotic: bool) -> Transform:
        (L0, L1, L2), t = self._L, 1j * q[:, None, None]
        damping = 1 + self._alpha * t
        response = np.linalg.inv(np.eye(len(L0)) - a.reshape(-1, *L0.shape) / damping)
        from_contact = (L0 + t * (L1 + t * L2)) / (2 * np.pi * t * t * damping) @ response
        return Transform(from_contact, response, asymptotic)

"""The rational function approximation for mixtures of hard spheres.

It is that of S. B. Yuste, A. Santos and M. López de Haro, J. Chem. Phys. 108, 3683 (1998). The
Laplace transform of r g_ij(r) is given the form

    G_ij(t) = exp(-s_ij t)/(2 pi t^2) [(L0 + L1 t + L2 t^2) ((1 + alpha t) I - A(t))^-1]_ij
    A_ij(t) = rho_i [phi_2 s_i^3 L0_ij + phi_1 s_i^2 L1_ij + phi_0 s_i L2_ij]

where, at y = s_i t, phi_0 = (1 - exp(-y))/y, phi_1 = (phi_0 - 1)/y and phi_2 = (phi_1 + 1/2)/y.
L2 sets the contact values, and L0 and L1 then follow from g_ij tending to 1 with a finite S(0).
The length alpha is left free to match the compressibility. With alpha = 0 this is Percus–Yevick.
"""

from typing import NamedTuple

import numpy as np

from ..._numerics.size_rules import Rule
from ...sizes import Sizes, moment
from ...state import ETA_PER_RHO, Array, Floats

# The form fails as a few large spheres come to outweigh many small ones. With equal volumes of two
# sizes, these values of `size_asymmetry` are size ratios of about 0.28 and 0.04. They were chosen
# where S(q) at small q starts to deviate strongly from Percus–Yevick theory, and where no alpha is
# found.
WARN_ASYMMETRY, MAX_ASYMMETRY = 2.2, 12.0


class RationalForm(NamedTuple):
    """What fixes the form: alpha, and the g that `contact_values` starts from.

    In the fluid, that g is the contact value of monodisperse spheres at the same eta.
    """

    alpha: Floats
    contact: float


PERCUS_YEVICK = RationalForm(0.0, 0.0)


def contact_values(eta: float, g: float, z: Array) -> Array:
    """g_ij at contact, from the monodisperse contact value g, at z = s_i s_j M2/(s_ij M3).

    This is the cubic "e3" of A. Santos, S. B. Yuste and M. López de Haro, J. Chem. Phys. 123,
    234512 (2005). It is exact for a point (z = 0), and obeys the sum rule at a wall (z = 2).
    """
    void = 1 - eta
    second = (2 - eta) * g - (2 + eta**2 / 4) / void**2
    third = void * ((1 - eta / 2 + eta**2 / 4) / void**3 - g)
    return 1 / void + z * (3 * eta / (2 * void**2) + z * (second + z * third))


def l_matrices(eta: float, form: RationalForm, s: Array, rule: Rule, from_nodes: Array) -> Array:
    """L0, L1 and L2 between the nodes s, as Yuste, Santos and López de Haro (1998) give them.

    T_j, the sum of rho_k s_k L2_kj, runs over the sizes of `rule`, to which `from_nodes`
    interpolates. If alpha has the shape (k, 1, 1), each matrix is a stack of k.
    """
    (s_k, x_k), alpha = rule, form.alpha
    m2, m3 = x_k @ s_k**2, x_k @ s_k**3
    rho, s_i, s_j = eta / ETA_PER_RHO / m3, s[:, None], s
    s_ij, a = (s_i + s_j) / 2, 2 * np.pi / (1 - eta)
    b = a * a * rho * m2 / 4
    g_ij = contact_values(eta, form.contact, s_i * s_j / s_ij * (m2 / m3))
    L2 = 2 * np.pi * alpha * (s_ij * g_ij)
    T = (rho * (x_k * s_k) @ from_nodes)[None] @ L2
    L0 = np.broadcast_to(a + b * s_j + 2 * b * alpha - a * T, L2.shape)
    L1 = a * s_ij + b / 2 * s_i * s_j + (a + b * s_i) * alpha - a / 2 * s_i * T
    return np.array([L0, L1, L2])


def size_asymmetry(sizes: Sizes) -> float:
    """The diameter of the spheres that scatter most, over that of those with the most surface."""
    return moment(sizes, 6) / moment(sizes, 5) / (moment(sizes, 3) / moment(sizes, 2))

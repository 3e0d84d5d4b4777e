"""Yuste, Santos and López de Haro's rational form for mixtures (J. Chem. Phys. 108, 3683).

    G_ij(t) = exp(-s_ij t)/(2 pi t^2) [(L0 + L1 t + L2 t^2) ((1 + alpha t) - A(t))^-1]_ij
    A_ij(t) = rho_i [phi_2 s_i^3 L0_ij + phi_1 s_i^2 L1_ij + phi_0 s_i L2_ij]

G_ij is the Laplace transform of r g_ij(r), s are diameters, and s_ij = (s_i + s_j)/2. At
y = s_i t, phi_0 = (1 - exp(-y))/y, phi_1 = (phi_0 - 1)/y and phi_2 = (phi_1 + 1/2)/y.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._numerics.size_rules import Rule, fine_rule, gauss_rule
from ...sizes import Sizes, moment
from ...state import ETA_PER_RHO, Array, Floats, NoSolution, describe

MOST_NODES = 12
# The form fails as a few large spheres come to outweigh many small ones. With equal volumes of two
# sizes, these values of `lopsidedness` are size ratios of about 0.28 and 0.04.
DOUBTFUL, HOPELESS = 2.2, 12.0
_DILUTE = 3e-3  # Below this the equation for alpha is lost in rounding, and S hardly depends on it.
_NEAR, _FAR = np.geomspace(0.75, 1.33, 5), np.geomspace(1e-3, 30, 150)


class Closure(NamedTuple):
    """`contact` is the contact value of equal spheres at the same eta."""

    alpha: float
    contact: float
    gauss: Rule | None = None  # A few sizes that stand for all, if they have been found already.


PERCUS_YEVICK = Closure(0.0, 0.0)


def contact_values(eta: float, g: float, z: Floats) -> Floats:
    """Santos, Yuste and López de Haro's "e3", at z = s_i s_j M2/(s_ij M3), from one size's g."""
    void = 1 - eta
    second = (2 - eta) * g - (2 + eta**2 / 4) / void**2
    third = void * ((1 - eta / 2 + eta**2 / 4) / void**3 - g)
    return 1 / void + z * (3 * eta / (2 * void**2) + z * (second + z * third))


def l_matrices(eta: float, closure: Closure, s: Array, rule: Rule, basis: Array) -> Floats:
    """L0, L1 and L2 between the sizes s. `basis` interpolates from those to the rule's sizes.

    If alpha has the shape (k, 1, 1), each matrix is a stack of k.
    """
    (x, fractions), alpha = rule, closure.alpha
    m2, m3 = fractions @ x**2, fractions @ x**3
    rho, s_i = eta / ETA_PER_RHO / m3, s[:, None]
    s_ij, a = (s_i + s) / 2, 2 * np.pi / (1 - eta)
    b = a * a * rho * m2 / 4
    g = contact_values(eta, closure.contact, s_i * s / s_ij * (m2 / m3))
    L2 = 2 * np.pi * alpha * (s_ij * g)
    T = (rho * (fractions * x) @ basis)[None] @ L2
    L0 = a + b * s + 2 * b * alpha - a * T + 0 * s_i
    L1 = a * s_ij + b / 2 * s_i * s + (a + b * s_i) * alpha - a / 2 * s_i * T
    return np.array([L0, L1, L2])


def one_size_alpha(eta: float, alpha: float, contact: float) -> float:
    """The alpha of this form, from that of the equal spheres' form, in which L0 is 1."""
    void = 1 - eta
    return alpha * (1 + 2 * eta) / (void**2 + 6 * eta * alpha * (2 * void * contact - 1))


def few_sizes(sizes: Sizes) -> Rule:
    """Enough Gauss nodes for whatever is smooth in the diameter."""
    by_area = math.sqrt(abs(moment(sizes, 4) * moment(sizes, 2) / moment(sizes, 3) ** 2 - 1))
    count = 3 + math.ceil(10 * max(sizes.spread, by_area) - 1e-6)
    return gauss_rule(fine_rule(sizes), min(count, MOST_NODES))


def lopsidedness(sizes: Sizes) -> float:
    """The diameter of the spheres that scatter most, over that of those with the most surface."""
    return moment(sizes, 6) / moment(sizes, 5) / (moment(sizes, 3) / moment(sizes, 2))


def matching(eta: float, sizes: Sizes, contact: float, slope: float, guess: float) -> Closure:
    """The least positive alpha at which the compressibility route gives `slope`, d(eta Z)/d eta.

    `guess` is that of equal spheres. It is nearly always close, but a few large spheres among
    many small ones bring it down.
    """
    gauss, guess = few_sizes(sizes), guess * moment(sizes, 3) / moment(sizes, 2)
    if eta < _DILUTE:
        return Closure(guess, contact, gauss)

    def misses(alphas: Array) -> Floats:
        return 1 / _slopes(eta, contact, gauss, alphas) - 1 / slope

    for trials in (guess * _NEAR, guess * _FAR)[lopsidedness(sizes) > 1.5 :]:
        values = misses(trials)
        if first := int((values > 0).argmax()):
            alpha = float(
                np.interp(0, values[first - 1 : first + 1], trials[first - 1 : first + 1])
            )
            for _ in range(8):  # For equal spheres this is a parabola, and otherwise nearly one.
                left, middle, right = misses(alpha * np.array([0.995, 1, 1.005])).tolist()
                linear, square = (right - left) / 2, (right + left) / 2 - middle
                move = -2 * middle / (linear + math.sqrt(abs(linear**2 - 4 * square * middle)) or 1)
                alpha *= 1 + 0.005 * min(max(move, -20), 20)
                if abs(move) <= 1:
                    return Closure(alpha, contact, gauss)
    raise NoSolution(
        f"no physical solution at {describe(eta)} for these sizes: no rational function has both "
        "their contact values and their compressibility"
    )


def _slopes(eta: float, contact: float, rule: Rule, alphas: Array) -> Floats:
    """The sum of sqrt(x_i x_j) [S(0)^-1]_ij at each alpha, from the power series of G in t."""
    (s, fractions), alpha = rule, alphas[:, None, None]
    one, s_i = np.eye(len(s)), s[:, None]
    L = l_matrices(eta, Closure(alpha, contact), s, rule, one)  # type: ignore[arg-type]
    rho = eta / ETA_PER_RHO / (fractions @ s**3) * fractions
    A = np.einsum("mki,kaij->maij", rho * _SERIES[..., None] * s ** _POWERS[..., None], L)
    A[1] -= alpha * one
    inverse = np.linalg.inv(one - A[0])
    Y0 = L[0] @ inverse
    Y1 = (L[1] + Y0 @ A[1]) @ inverse
    Y2 = (L[2] + Y1 @ A[1] + Y0 @ A[2]) @ inverse
    Y3 = (Y2 @ A[1] + Y1 @ A[2] + Y0 @ A[3]) @ inverse
    s_ij = (s_i + s) / 2
    half_h = s_ij * (Y2 - s_ij / 2 * (Y1 - s_ij / 3 * Y0)) - Y3
    return (
        np.linalg.solve(one + (half_h + half_h.swapaxes(1, 2)) * rho, np.ones(len(s))) @ fractions
    )


# The t^m term of A has L_k times this coefficient, and this power of s_i.
_POWERS = np.arange(4)[:, None] + 3 - np.arange(3)
_SERIES = (-1.0) ** (_POWERS + 1) / np.vectorize(math.factorial)(_POWERS)

"""The rational form that matches an equation of state, in its contact values and compressibility.

Following Yuste, Santos and López de Haro (1998), alpha is the smallest positive root of

    sum of sqrt(x_i x_j) [S(0)^-1]_ij = d(eta Z)/d eta

with the Z of these sizes, which Santos's mapping (eos/mixtures.py) gives from that of one size.
The contact values come from another rule, whose virial pressure is up to 0.3% below that Z.
"""

import math

import numpy as np

from ..._numerics.size_rules import Rule
from ...eos import EquationOfState
from ...eos.base import stable_state
from ...eos.mixtures import equivalent_packing
from ...sizes import Sizes, is_polydisperse, moment
from ...state import ETA_PER_RHO, Array, NoSolution, describe
from ..pade import alpha_and_contact
from .rational_form import PERCUS_YEVICK, RationalForm, l_matrices, size_asymmetry

# Below this eta the equation for alpha is lost in rounding, and S hardly depends on alpha.
_DILUTE = 3e-3
# The root is looked for at these multiples of the monodisperse alpha: first near it and, if it
# is not there or `size_asymmetry` is above this limit, over the whole plausible range.
_NEAR, _FAR, _NEAR_UP_TO = np.geomspace(0.75, 1.33, 5), np.geomspace(1e-3, 30, 150), 1.5
_STEP = 0.005  # The relative spacing of the three points that refine the root.


def matching_form(eos: EquationOfState, eta: float, sizes: Sizes, rule: Rule) -> RationalForm:
    """The equation for alpha sums over the sizes with the quadrature `rule`."""
    try:
        e = equivalent_packing(eta, sizes)
        alpha = _monodisperse_alpha(eos, e)
    except NoSolution as error:
        raise NoSolution(
            f"for these sizes {describe(eta)} maps onto a monodisperse fluid that fails: {error}"
        ) from None
    if not alpha:
        return PERCUS_YEVICK
    contact = (stable_state(eos, eta)[0] - 1) / (4 * eta)  # By the virial theorem.
    if is_polydisperse(sizes):
        inverse_compressibility = stable_state(eos, eta, sizes)[1]
        alpha *= moment(sizes, 3) / moment(sizes, 2)  # It is a length, so it grows with the sizes.
        if eta >= _DILUTE:
            alpha = _smallest_root(eta, sizes, rule, contact, inverse_compressibility, guess=alpha)
    return RationalForm(alpha, contact)


def _monodisperse_alpha(eos: EquationOfState, eta: float) -> float:
    """The alpha of the mixture's form for one size, from that of `pade`, which is `scaled`.

    Both write the same G(t), but `pade` divides its numerator and denominator by L0/(2 pi). So
    scaled = 2 pi alpha/L0, where L0 is itself linear in alpha. This solves that for alpha.
    """
    scaled, contact = alpha_and_contact(eos, eta)
    void = 1 - eta
    return float(scaled * (1 + 2 * eta) / (void**2 + 6 * eta * scaled * (2 * void * contact - 1)))


def _smallest_root(
    eta: float,
    sizes: Sizes,
    rule: Rule,
    contact: float,
    inverse_compressibility: float,
    guess: float,
) -> float:
    """Only very asymmetric mixtures were found to have a root below `_NEAR`; they get `_FAR`."""

    def residuals(alphas: Array) -> Array:
        return 1 / _from_partials(eta, contact, rule, alphas) - 1 / inverse_compressibility

    for multiples in (_FAR,) if size_asymmetry(sizes) > _NEAR_UP_TO else (_NEAR, _FAR):
        trials = guess * multiples
        values = residuals(trials)
        if above := int((values > 0).argmax()):
            bracket = slice(above - 1, above + 1)
            alpha = float(np.interp(0, values[bracket], trials[bracket]))
            for _ in range(8):  # Muller's method: for one size the residual is a parabola.
                left, middle, right = residuals(
                    alpha * np.array([1 - _STEP, 1, 1 + _STEP])
                ).tolist()
                linear = (right - left) / 2
                square = (right + left) / 2 - middle
                move = -2 * middle / (linear + math.sqrt(abs(linear**2 - 4 * square * middle)) or 1)
                alpha *= 1 + _STEP * min(max(move, -20), 20)
                if abs(move) <= 1:
                    return alpha
    raise NoSolution(
        f"no physical solution at {describe(eta)} for these sizes: no rational function has both "
        "their contact values and their compressibility. PercusYevick takes any sizes"
    )


# In the power series of A(t), the term in t^m has L_k times this power of s_i and this coefficient.
_POWERS = np.arange(4)[:, None] + 3 - np.arange(3)
_COEFFICIENTS = (-1.0) ** (_POWERS + 1) / np.vectorize(math.factorial)(_POWERS)


def _from_partials(eta: float, contact: float, rule: Rule, alphas: Array) -> Array:
    """The sum of sqrt(x_i x_j) [S(0)^-1]_ij at each alpha, from the power series of G in t.

    Y_m are the coefficients of L(t) ((1 + alpha t) I - A(t))^-1. The integral of h_ij over all
    space is -4 pi times the coefficient of t in G_ij. `half_h` is half of that integral.
    """
    (s, x), alpha = rule, alphas[:, None, None]
    one, s_ij = np.eye(len(s)), (s[:, None] + s) / 2
    L = l_matrices(eta, RationalForm(alpha, contact), s, rule, one)
    rho = eta / ETA_PER_RHO / (x @ s**3) * x
    A = np.einsum("mki,kaij->maij", rho * _COEFFICIENTS[..., None] * s ** _POWERS[..., None], L)
    A[1] -= alpha * one
    inverse = np.linalg.inv(one - A[0])
    Y0 = L[0] @ inverse
    Y1 = (L[1] + Y0 @ A[1]) @ inverse
    Y2 = (L[2] + Y1 @ A[1] + Y0 @ A[2]) @ inverse
    Y3 = (Y2 @ A[1] + Y1 @ A[2] + Y0 @ A[3]) @ inverse
    half_h = s_ij * (Y2 - s_ij / 2 * (Y1 - s_ij / 3 * Y0)) - Y3
    h_rho = (half_h + half_h.swapaxes(1, 2)) * rho
    return np.linalg.solve(one + h_rho, np.ones((len(alphas), len(s), 1)))[..., 0] @ x

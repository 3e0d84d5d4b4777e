"""The rational form of G(t), the Laplace transform of r g(r), for monodisperse spheres.

It is that of S. B. Yuste and A. Santos, Phys. Rev. A 43, 5418 (1991):

    G(t) = t L(t) e^-t / [12 eta L(t) e^-t - P(t)]

L(t) = 1 + L1 t + L2 t^2, and P(t) = 12 eta (1 + S1 t + S2 t^2 + S3 t^3 + S4 t^4) in their notation.
The factor 12 eta keeps P finite at eta = 0. L2 sets the contact value, and L1 and S1 to S3 follow
from g tending to 1 with a finite S(0). alpha = -12 eta S4 is left free, and 0 is Percus–Yevick.
"""

import numpy as np

from .._numerics.blocks import Profile
from .._numerics.inversion import invert
from .._numerics.polynomials import horner
from .._numerics.ratio import Ratio
from ..eos import EquationOfState
from ..eos.base import stable_state
from ..eos.builtin import percus_yevick_virial
from ..state import (
    ETA_PER_RHO,
    Array,
    Floats,
    NoSolution,
    as_result,
    describe,
    extremes,
    first_where,
)
from .solution import Solution


class Pade(Solution):
    """`L` and `P` hold the coefficients of the two polynomials, in rising powers of t."""

    def __init__(
        self, eta: float | Array, alpha: float | Array = 0.0, contact: float | Array = 0.0
    ) -> None:
        u, l2 = 1 + 2 * eta, alpha * contact
        self.eta = eta
        self.L = (1.0, (2 + eta + 12 * eta * l2 + 2 * alpha) / (2 * u), l2)
        self.P = p = (
            12 * eta,
            6 * eta * (3 * eta * (4 * l2 - 1) + 2 * alpha) / u,
            -6 * eta * (1 - eta + (8 * eta - 2) * l2 + 2 * alpha) / u,
            (6 * eta * alpha - (1 - eta) * (1 - eta + 12 * eta * l2)) / u,
            -alpha,
        )
        chi = p[3] * p[3] - 2 * p[2] * p[4]
        self.ratio = Ratio(chi, alpha * alpha, (p[0] * self.L[1], p[0] * l2), p)

    def structure_factor(self, q: Array) -> Array:
        """S(q) = (chi + alpha^2 q^2)/|N(iq)|^2, with N the denominator of G over t^3.

        This is 1 - 24 eta Re[(t^2 G - 1)/t^3] with the cancelling terms removed analytically.
        """
        return self.ratio(q)

    def make_radial_distribution(self) -> Profile:
        """By the residues of G(t) for r < 2, and by a numerical transform of S(q) beyond that."""
        if self.eta < 1e-13:
            return np.ones_like
        p = np.trim_zeros(np.array(self.P[::-1]), "f")
        roots = np.roots(p).astype(complex)
        slopes = p[0] * np.prod(roots[:, None] - roots + np.eye(len(roots)), axis=1)
        residues = -roots * horner(self.L, roots) / slopes
        far: Profile = np.zeros_like  # It is of order eta^2, and may be lost in rounding.
        if self.eta >= 1e-4:
            far = invert(lambda q: (self.structure_factor(q) - 1) * (ETA_PER_RHO / self.eta))

        def g(r: Array) -> Array:
            values, first = 1 + far(r), r < 2
            values[first] = (np.exp((r[first, None] - 1) * roots) @ residues).real / r[first]
            return values

        return g


def alpha_and_contact(eos: EquationOfState, eta: float | Array) -> tuple[Floats, Floats]:
    """The alpha and the contact value with which `Pade` has this equation's Z and S(0).

    This is Yuste and Santos's root S4 of a quadratic, rearranged so that nothing cancels.
    """
    z, slope = stable_state(eos, eta)
    z_excess = z - percus_yevick_virial(eta)
    chi_excess = (1 + 2 * eta) ** 2 / (1 - eta) ** 4 / slope - 1  # chi/chi_PY - 1
    divisor = eta
    if min(extremes(z_excess)[0], extremes(chi_excess)[0]) < 1e-12:
        # Both differences vanish as eta^3, until rounding decides their sign. There the equation of
        # state is Percus–Yevick's to 1e-4, and so is the solution.
        solves = np.minimum(z_excess, chi_excess) >= 1e-12
        if np.any(refused := ~solves & (np.maximum(abs(z_excess), abs(chi_excess)) > 1e-4)):
            raise NoSolution(
                f"no physical solution at {describe(first_where(refused, eta))}: Z must "
                "exceed the Percus-Yevick virial value, and S(0) the Percus-Yevick one"
            )
        z_excess, divisor = (as_result(np.where(solves, v, 1.0)) for v in (z_excess, eta))
        chi_excess = as_result(np.where(solves, chi_excess, 0.0))
    root = (1 + (z - 1 / 3) * chi_excess / z_excess) ** 0.5
    alpha = (1 - eta) * chi_excess / (3 * z_excess * (1 + root))
    return alpha, (z - 1) / (4 * divisor)

"""Verlet and Weis's correction of Percus–Yevick theory, with all three of its terms."""

from dataclasses import dataclass

import numpy as np

from .._numerics.blocks import BLOCK, Kernel, broadcast
from ..quadrature import horner, quintic_rule, sine_and_cosine
from ..state import ETA_PER_RHO, Array, Floats, describe, extremes
from ._pade import Pade
from .base import Profile, Theory
from .percus_yevick import PercusYevick


def _parameters(eta: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The packing fraction w and diameter d of the Percus–Yevick part, and the tail's A and m."""
    w = np.maximum(eta - eta**2 / 16, 1e-30)  # The floor keeps the tail from being 0/0.
    d = (1 - eta / 16) ** (1 / 3)
    a = 0.75 * w**2 * (1 - 0.7117 * w - 0.114 * w**2) / (1 - w) ** 4
    return w, d, a, 24 * a * (1 - w) ** 2 / (w * (1 + w / 2))


@dataclass(frozen=True)
class VerletWeis(Theory):
    """The full Verlet–Weis theory. With w = eta - eta^2/16 and d = (w/eta)^(1/3), for r >= 1,

        g(r) = g_PY(r/d; w) + (A/r) exp(-m (r - 1)) cos(m (r - 1)).

    A and m aim at Carnahan–Starling's contact value and S(0). Many libraries give this name to
    the rescaled Percus–Yevick term alone.

    Weak spot: S(q) at small q is a small difference, and loses accuracy near freezing.
    It turns negative at eta = 0.623, and denser states are refused.
    """

    name = "verlet-weis"
    citation = "L. Verlet and J.-J. Weis, Phys. Rev. A 5, 939 (1972)"

    def _structure(self, eta: Floats) -> Kernel:
        self._refuse_negative(eta)
        return self._sum_of_terms(eta)

    def _refuse_negative(self, eta: Floats) -> None:
        """S(q) first reaches zero near q = 3.3, and goes on falling as eta rises."""
        densest = extremes(eta)[1]
        if densest < 0.6:
            return
        q, s = np.linspace(2.5, 4.5, 1000), np.empty(1000)
        self._sum_of_terms(densest)(q, s)
        if s.min() < 1e-7:
            raise ValueError(f"no physical solution at {describe(densest)}: S(q) turns negative")

    def _sum_of_terms(self, eta: Floats) -> Kernel:
        w, d, a, m = _parameters(eta)
        percus_yevick = PercusYevick()._structure
        # The rescaled g(r) starts at r = d. The shell from there to r = 1 has to be taken out.
        rule, half, taylor = quintic_rule(), (1 / d - 1) / 2, Pade(w).near_contact(10)
        r_g = np.array([horner(taylor, half * (1 + node)) for node in rule.nodes])

        def kernel(x: Array, out: Array) -> None:
            q = np.maximum(x, 1e-100)
            scaled = q * d
            shell = w / ETA_PER_RHO * rule.transform(r_g, 1 + half, half, scaled)
            sin, cos = sine_and_cosine(q)
            q2 = q * q
            tail = (q2 * cos + m * (q2 + 2 * m**2) * sin / q) / (q2 * q2 + 4 * m**4)
            out[...] = broadcast(percus_yevick, scaled, w, BLOCK) - shell + 24 * eta * a * tail

        return kernel

    def _outside(self, eta: float) -> Profile:
        self._refuse_negative(eta)
        w, d, a, m = _parameters(eta)
        g = PercusYevick()._outside(w)
        return lambda r: g(r / d) + a / r * np.exp(-m * (r - 1)) * np.cos(m * (r - 1))

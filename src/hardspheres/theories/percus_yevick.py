"""The exact solution of the Percus–Yevick equation."""

from dataclasses import dataclass

import numpy as np

from .._numerics.blocks import Kernel
from ..eos.builtin import PERCUS_YEVICK
from ..quadrature import CubicTransform
from ..state import ETA_PER_RHO, Floats
from ._cubic import CubicTheory
from ._pade import Pade
from .base import Profile


def _core(x: Floats, eta: Floats) -> Floats:
    a, b = (1 + 2 * eta) ** 2, 6 * eta * (1 + eta / 2) ** 2
    return -(a * (1 + eta * x**3 / 2) - b * x) / (1 - eta) ** 4


@dataclass(frozen=True)
class PercusYevick(CubicTheory):
    """Percus–Yevick theory, the usual hard-sphere S(q) of scattering programs.

    Inside the core, c(x) = -[(1 + 2 eta)^2 (1 + eta x^3/2) - 6 eta (1 + eta/2)^2 x]/(1 - eta)^4.

    Weak spots: near freezing its main peak is too high, and S(0) and the contact value too low.
    Its g(r) dips below zero beyond eta = 0.61.
    """

    name = "percus-yevick"
    citation = PERCUS_YEVICK

    def _fourier(self, eta: Floats) -> Kernel:
        return CubicTransform(lambda x: eta / ETA_PER_RHO * _core(x, eta))

    def _direct(self, eta: float) -> Profile:
        return lambda x: np.where(x < 1, _core(x, eta), 0.0)

    def _outside(self, eta: float) -> Profile:
        return Pade(eta).outside()

"""The rational function approximation, corrected to match the project's simulations."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from .._numerics.blocks import Kernel
from ..eos import EquationOfState
from ..state import ETA_PER_RHO, Array, Floats, describe, extremes
from .base import Profile, Theory
from .rational_function import RationalFunction

if TYPE_CHECKING:
    from ._correction import Correction

BASE = RationalFunction("kolafa")
FITTED_TO_RHO = 1.04
_REFUSED_ABOVE_RHO = 1.06


@dataclass(frozen=True)
class Calibrated(Theory):
    """The most accurate theory here: fitted to our own molecular dynamics up to rho = 1.04.

    It is the rational function approximation with Kolafa's equation of state (`eos`), plus a
    smooth correction to g(r) outside the core. S(0), the contact value, the empty core and the
    ideal gas are kept exactly, and g(r) and S(q) are a Fourier pair.

    Weak spot: it knows nothing of the glass. It extrapolates with a warning up to rho = 1.06,
    and refuses denser states.
    """

    name = "calibrated"
    citation = (
        "the rational function approximation, fitted to the hardspheres project's simulations"
    )
    eos: ClassVar[EquationOfState] = BASE.eos

    @property
    def valid_range(self) -> tuple[float, float]:
        return 0.0, FITTED_TO_RHO * ETA_PER_RHO

    def _structure(self, eta: Floats) -> Kernel:
        correction, base = _correction_at(eta), BASE._structure(eta)

        def kernel(q: Array, out: Array) -> None:
            base(q, out)
            out += correction.structure(q, eta)

        return kernel

    def _outside(self, eta: float) -> Profile:
        correction, base = _correction_at(eta), BASE._outside(eta)
        return lambda r: base(r) + correction.pair(r, eta)


def _correction_at(eta: Floats) -> "Correction":
    from . import _correction  # It needs scipy.interpolate, which is slow to import.

    if (densest := extremes(eta)[1]) > _REFUSED_ABOVE_RHO * ETA_PER_RHO + 1e-12:
        raise ValueError(f"{describe(densest)} is too far beyond the simulations that were fitted")
    return _correction.shipped()

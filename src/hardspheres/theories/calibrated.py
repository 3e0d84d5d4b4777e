"""The rational function approximation, corrected to match the project's simulations."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from .._numerics.blocks import Profile
from ..eos import EquationOfState
from ..sizes import Sizes
from ..state import ETA_PER_RHO, Array, Floats, NoSolution, describe, extremes
from ._solution import Solution
from .base import Theory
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
    _broadcasts = True
    eos: ClassVar[EquationOfState] = BASE.eos

    @property
    def valid_range(self) -> tuple[float, float]:
        return 0.0, FITTED_TO_RHO * ETA_PER_RHO

    def _solve(self, eta: Floats) -> Solution:
        return _Solution(eta)

    def _solve_unequal(self, eta: float, sizes: Sizes) -> Solution:
        _correction_at(eta)
        return BASE._solve_unequal(eta, sizes)

    def _advice(self, eta: float) -> str:
        return ""


class _Solution(Solution):
    def __init__(self, eta: Floats) -> None:
        self.eta, self.correction, self.base = eta, _correction_at(eta), BASE._solve(eta)

    def structure_factor(self, q: Array) -> Floats:
        return self.base.structure_factor(q) + self.correction.structure(q, self.eta)

    def outside_core(self) -> Profile:
        base = self.base.outside_core()
        return lambda r: base(r) + self.correction.pair(r, self.eta)


def _correction_at(eta: Floats) -> "Correction":
    from . import _correction  # It needs scipy.interpolate, which is slow to import.

    if (densest := extremes(eta)[1]) > _REFUSED_ABOVE_RHO * ETA_PER_RHO + 1e-12:
        raise NoSolution(f"{describe(densest)} is too far beyond the simulations that were fitted")
    return _correction.shipped()

"""The paper's theory: Eq. 5 for c(x), and Eq. 6 for S(q)."""

from dataclasses import dataclass

import numpy as np

from .. import state
from .._numerics.blocks import Kernel
from ..eos import EosLike, EquationOfState, equation_of_state
from ..quadrature import CubicTransform
from ..state import ETA_PER_RHO, Floats
from . import _inversion
from ._cubic import CubicTheory, refuse_poles
from .base import Profile, within

_DILUTE = 1e-5


def equation_5(x: Floats, eta: Floats, D: Floats) -> Floats:
    """c(x) inside the core, multiplied through by eta so that it is finite at eta = 0."""
    return -D * (eta + eta**2 * x**3 / 2 - x / 6 * (2 * eta**2 + 8 * eta - 1 + 1 / D))


@dataclass(frozen=True, init=False, repr=False)
class BausColot(CubicTheory):
    """Baus–Colot theory from any equation of state, with Liu's correction.

    c(x) is Eq. 5 with D = correction * d(eta Z)/d eta, and S(q) = 1/(1 - rho c(q)).

    Weak spots: S(0) is the true value divided by `correction` at every density, so the ideal gas
    is not recovered, and c(r) and g(r) grow as 1/eta in the dilute limit. With the defaults there
    is no solution from eta = 0.5703 on. The theory's own g(r) is not zero inside the core;
    `radial_distribution` returns 0 there, and the theory's value outside.
    """

    name = "baus-colot"
    citation = (
        "M. Baus and J. L. Colot, Phys. Rev. A 36, 3912 (1987); "
        "H. Liu, arXiv:cond-mat/0605392 (2006), Eqs. 5 and 6"
    )
    eos: EquationOfState
    correction: float

    def __init__(self, eos: EosLike = "liu", correction: float = 1.1) -> None:
        factor = state.one_number(state.positive(correction, "correction"), "correction")
        object.__setattr__(self, "eos", equation_of_state(eos))
        object.__setattr__(self, "correction", factor)

    def __repr__(self) -> str:
        return f"BausColot(eos={self.eos.name!r}, correction={self.correction!r})"

    @property
    def label(self) -> str:
        factor = "" if self.correction == 1.1 else f", correction {self.correction:g}"
        return f"{self.name} ({self.eos.name}{factor})"

    @property
    def valid_range(self) -> tuple[float, float]:
        return within(super().valid_range, self.eos.valid_range)

    def _fourier(self, eta: Floats) -> Kernel:
        return self._solve(eta)[1]

    def _solve(self, eta: Floats) -> tuple[Floats, Kernel]:
        D = self.correction * self.eos._stable(eta)[1]
        rho_c = CubicTransform(lambda x: equation_5(x, eta, D) / ETA_PER_RHO)
        refuse_poles(rho_c, eta)
        return D, rho_c

    def _direct(self, eta: float) -> Profile:
        D = self._solve(eta)[0]
        if eta < _DILUTE and self._has_dilute_limit:
            # Eq. 5 is nearly 0/0 here, so continue it in a line from where it is not.
            first, second = self._direct(_DILUTE), self._direct(2 * _DILUTE)
            return lambda x: first(x) + (eta / _DILUTE - 1) * (second(x) - first(x))
        self._refuse_divergence(eta)
        return lambda x: np.where(x < 1, equation_5(x, eta, D) / eta, 0.0)

    def _outside(self, eta: float) -> Profile:
        structure = self._structure(eta)
        if eta < 1e-12 and self._has_dilute_limit:
            return np.ones_like
        self._refuse_divergence(eta)
        indirect = _inversion.indirect(structure, eta)
        return lambda r: 1 + indirect(r)

    @property
    def _has_dilute_limit(self) -> bool:
        return self.correction == 1 and self.eos._reaches_ideal_gas

    def _refuse_divergence(self, eta: float) -> None:
        if eta < 1e-200:
            raise ValueError(
                f"c(r) and g(r) of {self!r} diverge as 1/eta at eta = 0, though S(q) is finite; "
                "only correction=1 with Z(0) = 1 reaches the ideal gas"
            )

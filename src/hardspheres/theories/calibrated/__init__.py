"""The rational function approximation, corrected to match the project's simulations."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ... import state
from ..._numerics.blocks import Profile, for_each
from ...eos import EquationOfState
from ...sizes import Mixture, Sizes, are_unequal
from ...state import CLOSE_PACKING, Array, Floats, NoSolution, RangeWarning, describe
from .._solution import Solution
from ..base import Theory
from ..rational_function import RationalFunction
from .glass import DENSEST_FLUID, DENSEST_GLASS
from .glass import FITTED_TO_RHO as FITTED_TO_RHO
from .tested import tested_up_to

BASE = RationalFunction("kolafa")
_SHORT_OF_JAMMING = 1e-4  # Z is 20000 there.


@dataclass(frozen=True)
class Calibrated(Theory):
    """The most accurate theory here: fitted to our own molecular dynamics, from gas to jamming.

    In the fluid, up to rho = 1.04, it is the rational function approximation with Kolafa's
    equation of state (`eos`), plus a smooth correction outside the core. Contact values, the empty
    core and the ideal gas are kept exactly, as is S(0) for equal spheres, and g(r) and S(q) are a
    Fourier pair. It was fitted to spreads up to 30%, and to binaries with size ratios from 0.5.

    Denser states are one particular glass, with spreads up to 20%: equilibrium at rho = 1.04,
    compressed at d ln(diameter)/dt = 0.01. Equal spheres jam at eta = 0.645.

    Weak spots: a glass with another history differs by several per cent. Below q = 0.5/diameter,
    which the simulations do not reach, the glass's S(q) is an extrapolation.
    """

    name = "calibrated"
    citation = (
        "the rational function approximation, fitted to the hardspheres project's simulations"
    )
    eos: ClassVar[EquationOfState] = BASE.eos
    _broadcasts = True

    @property
    def valid_range(self) -> tuple[float, float]:
        return 0.0, DENSEST_GLASS

    def _solve(self, eta: Floats) -> Solution:
        if state.extremes(eta)[1] <= DENSEST_FLUID + 1e-12:
            return _Fluid(eta)
        return self._solve_unequal(eta, None) if isinstance(eta, float) else _Sweep(self, eta)

    def _solve_unequal(self, eta: float, sizes: Sizes | None) -> Solution:
        from .corrected import ONE_SIZE, Corrected, shipped

        if eta > _limit(sizes):
            raise NoSolution(f"{describe(eta)} is past jamming, for the glass that was simulated")
        solution = Corrected(eta, sizes or ONE_SIZE, shipped())
        if isinstance(sizes, Mixture) and eta > tested_up_to(sizes) + 1e-12:
            solution.refuse_negative(2.0 * (eta > DENSEST_FLUID))  # The glass has a floor below.
        return solution

    def _limit_before(self, eta: float, sizes: Sizes | None) -> float | None:
        if isinstance(sizes, Mixture) and tested_up_to(sizes) < DENSEST_GLASS:
            return super()._limit_before(eta, sizes)
        return limit if eta > (limit := _limit(sizes)) else None

    def _tested_range(self, sizes: Sizes | None) -> tuple[float, float]:
        return 0.0, tested_up_to(sizes)

    def _warn(self, eta: Floats, sizes: Sizes | None) -> None:
        if (
            are_unequal(sizes)
            and (top := tested_up_to(sizes)) < DENSEST_GLASS
            and np.any(eta > top + 1e-12)
        ):
            where = "in the glass, to 20%" if top else "to 30%, and binaries with ratios from 0.5"
            state.warn(
                f"these sizes (spread {getattr(sizes, 'spread', 0):.3g}) are outside the tested "
                f"range of {self!r}, which is smooth distributions with spreads {where}",
                RangeWarning,
            )
        else:
            super()._warn(eta, sizes)

    def _advice(self, eta: float) -> str:
        return ""


def _limit(sizes: Sizes | None) -> float:
    from .corrected import ONE_SIZE, shipped

    return min(shipped().pressure.jammed_at(sizes or ONE_SIZE), CLOSE_PACKING) - _SHORT_OF_JAMMING


class _Fluid(Solution):
    def __init__(self, eta: Floats) -> None:
        from . import equal  # It needs scipy.interpolate, which is slow to import.

        self.eta, self.correction, self.base = eta, equal.shipped(), BASE._solve(eta)

    def structure_factor(self, q: Array) -> Floats:
        return self.base.structure_factor(q) + self.correction.structure(q, self.eta)

    def outside_core(self) -> Profile:
        base = self.base.outside_core()
        return lambda r: base(r) + self.correction.pair(r, self.eta)


class _Sweep(Solution):
    """An array of eta that reaches into the glass, where each is solved on its own."""

    def __init__(self, theory: Calibrated, eta: Array) -> None:
        self.eta, self._fluid = eta, _Fluid(np.minimum(eta, DENSEST_FLUID))
        self._glassy = eta.ravel() > DENSEST_FLUID + 1e-12
        self._glasses = {
            value: theory._solve(value) for value in eta.ravel()[self._glassy].tolist()
        }

    def structure_factor(self, q: Array) -> Floats:
        s, glassy = self._fluid.structure_factor(q), self._glassy
        x = q[glassy] if self.eta.ndim == 1 else q
        s[glassy] = for_each(lambda eta: self._glasses[eta].structure_factor, x, self.eta[glassy])
        return s

    def outside_core(self) -> Profile:
        raise TypeError("g(r) is solved for one eta at a time")

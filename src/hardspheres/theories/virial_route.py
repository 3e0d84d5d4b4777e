"""The free energy of a hard-sphere theory, by integrating its own virial pressure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import state
from ..eos.tables import JOINS_IDEAL_GAS
from ..sizes import Sizes
from ..state import NoSolution, RangeWarning, describe
from .ranges import DENSEST_FLUID, FLUID, Range

if TYPE_CHECKING:
    from .base import Theory

# (Z - 1)/eta must have a limit at eta = 0. Between these two, it may change by this fraction.
_DILUTE, _LEVEL = (1e-4, 1e-3), 0.02
_LARGEST_ERROR = 1e-4  # Of the integral, in kT.


def excess_free_energy(theory: Theory, eta: float, sizes: Sizes | None) -> float:
    """f is the integral of (Z - 1)/eta from the ideal gas, with Z from the contact values."""
    from scipy.integrate import quad

    def integrand(x: float) -> float:
        with state.quiet():
            return (theory.solve(eta=x, sizes=sizes).compressibility_factor() - 1) / x

    refusal = f"{theory!r} has no free energy by the virial route"
    advice = (
        "Use the equation of state's own, as in equation_of_state(...).excess_free_energy(eta=...)"
    )
    try:
        thinner, thin = map(integrand, _DILUTE)
        if not abs(thinner - thin) <= _LEVEL * abs(thin):
            raise NoSolution("its pressure does not tend to that of the ideal gas")
        if eta == 0:
            return 0.0
        kinks = [DENSEST_FLUID] if eta > DENSEST_FLUID else None
        f, error, *_ = quad(
            integrand, 0, eta, full_output=1, epsabs=_LARGEST_ERROR, points=kinks, limit=12
        )
        if error > _LARGEST_ERROR:
            raise NoSolution(f"its pressure is too rough to integrate up to {describe(eta)}")
    except NoSolution as cause:
        raise NoSolution(f"{refusal}: {cause}. {advice}") from None
    low, high = Range.of(theory, sizes).tested
    if low > JOINS_IDEAL_GAS:
        state.warn(
            f"the free energy is integrated from eta = 0, but {theory!r} was tested only from "
            f"eta = {low:.4g}",
            RangeWarning,
        )
    elif FLUID[1] < eta <= high:
        state.warn(
            f"at {describe(eta)} the state is a glass, so this is the work done in compressing it, "
            "and not an equilibrium free energy",
            RangeWarning,
        )
    return float(f)

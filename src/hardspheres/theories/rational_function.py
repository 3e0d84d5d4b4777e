"""The rational function approximation, which matches both routes to an equation of state."""

from dataclasses import dataclass

import numpy as np

from ..eos import EosLike, EquationOfState, equation_of_state
from ..eos.base import stable_state
from ..eos.builtin import percus_yevick_virial
from ..eos.mixtures import equivalent_packing
from ..sizes import Sizes, are_unequal
from ..state import (
    Floats,
    NoSolution,
    RangeWarning,
    as_result,
    describe,
    extremes,
    first_where,
    warn,
)
from ._pade import Pade
from .base import FLUID, Theory, refuse_disjoint, within
from .unequal.closure import (
    DOUBTFUL,
    HOPELESS,
    PERCUS_YEVICK,
    Closure,
    lopsidedness,
    matching,
    one_size_alpha,
)
from .unequal.solution import Unequal

_LOPSIDED = "these sizes are too far apart for the rational function"
_INSTEAD = "PercusYevick takes any sizes"


@dataclass(frozen=True, init=False, repr=False)
class RationalFunction(Theory):
    """Yuste and Santos's rational function approximation, from any equation of state.

    It is Percus–Yevick theory with two more coefficients, which make both the contact value and
    S(0) those of the equation of state.

    Weak spots: it needs Z above the Percus–Yevick virial value and S(0) above the Percus–Yevick
    one. With Eq. 3 that ends at eta = 0.5597. It misses the shoulder of g(r) near freezing.
    With size ratios below about 0.3 it warns, and below about 0.04 it refuses.
    """

    name = "rational-function"
    citation = "S. B. Yuste and A. Santos, Phys. Rev. A 43, 5418 (1991)"
    _broadcasts = True
    eos: EquationOfState

    def __init__(self, eos: EosLike = "liu") -> None:
        object.__setattr__(self, "eos", equation_of_state(eos))
        refuse_disjoint(self, self.eos)

    def __repr__(self) -> str:
        return f"RationalFunction(eos={self.eos.name!r})"

    @property
    def label(self) -> str:
        return f"{self.name} ({self.eos.name})"

    @property
    def valid_range(self) -> tuple[float, float]:
        return within(FLUID, self.eos.valid_range)

    def _solve(self, eta: Floats) -> Pade:
        return Pade(eta, *_alpha_and_contact(self.eos, eta))

    def _solve_unequal(self, eta: float, sizes: Sizes) -> Unequal:
        solution = Unequal(eta, sizes, closure(self.eos, eta, sizes))
        if lopsidedness(sizes) > DOUBTFUL:
            solution.refuse_negative()
        return solution

    def _tested_range(self, sizes: Sizes | None) -> tuple[float, float]:
        return (0.0, 0.0) if sizes and lopsidedness(sizes) > DOUBTFUL else self.valid_range

    def _warn(self, eta: Floats, sizes: Sizes | None) -> None:
        if self._tested_range(sizes)[1]:
            super()._warn(eta, sizes)
        else:
            warn(f"{_LOPSIDED}, which may be far off at small q. {_INSTEAD}", RangeWarning)


def closure(eos: EquationOfState, eta: float, sizes: Sizes) -> Closure:
    """The contact values of unequal spheres, and the alpha that gives their compressibility."""
    if lopsidedness(sizes) > HOPELESS:
        raise ValueError(f"{_LOPSIDED}, which Calibrated also builds on. {_INSTEAD}")
    try:
        e = equivalent_packing(eta, sizes)
        guess = one_size_alpha(e, *_alpha_and_contact(eos, e))
    except NoSolution as error:
        raise NoSolution(
            f"for these sizes {describe(eta)} maps to equal spheres, and {error}"
        ) from None
    if not guess:
        return PERCUS_YEVICK
    contact = (stable_state(eos, eta)[0] - 1) / (4 * eta)
    if not are_unequal(sizes):
        return Closure(guess, contact)
    return matching(eta, sizes, contact, stable_state(eos, eta, sizes)[1], guess)


def _alpha_and_contact(eos: EquationOfState, eta: Floats) -> tuple[Floats, Floats]:
    z, slope = stable_state(eos, eta)
    z_gap = z - percus_yevick_virial(eta)
    chi_gap = (1 + 2 * eta) ** 2 / (1 - eta) ** 4 / slope - 1  # chi/chi_PY - 1
    divisor = eta
    if min(extremes(z_gap)[0], extremes(chi_gap)[0]) < 1e-12:
        # Both gaps close as eta^3, until rounding decides their sign. There the equation of
        # state is Percus–Yevick's to 1e-4, and so is the solution.
        solves = np.minimum(z_gap, chi_gap) >= 1e-12
        if np.any(refused := ~solves & (np.maximum(abs(z_gap), abs(chi_gap)) > 1e-4)):
            raise NoSolution(
                f"no physical solution at {describe(first_where(refused, eta))}: Z must "
                "exceed the Percus-Yevick virial value, and S(0) the Percus-Yevick one"
            )
        z_gap, divisor = (as_result(np.where(solves, v, 1.0)) for v in (z_gap, eta))
        chi_gap = as_result(np.where(solves, chi_gap, 0.0))
    root = (1 + (z - 1 / 3) * chi_gap / z_gap) ** 0.5
    alpha = (1 - eta) * chi_gap / (3 * z_gap * (1 + root))
    return alpha, (z - 1) / (4 * divisor)

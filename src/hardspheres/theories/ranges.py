"""Where a theory was tested, where its solutions end, and what a user is told about either.

A theory answers one question, `Range.of(theory, sizes)`. `Range.enforced` turns the answer into a
warning or a refusal. The fit, the plugins and `hardspheres list` ask the same question.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import state
from ..eos import EquationOfState
from ..sizes import Sizes
from ..state import CLOSE_PACKING, ETA_PER_RHO, Array, NoSolution, RangeWarning, describe
from .structure import Structure

if TYPE_CHECKING:
    from .base import Theory

# The densest fluid that our simulations could keep in equilibrium, which is Liu's highest density.
DENSEST_FLUID = 1.04 * ETA_PER_RHO
# The classic theories count as tested up to that density, rounded up.
FLUID = (0.0, 0.55)
NOT_TESTED = (0.0, 0.0)
USE_CALIBRATED = ". For the glass, up to jamming, use Calibrated (--theory calibrated)"
_GLASS_ADVISED_FROM = 0.54  # From just below the glass, since some theories end there.
_DENSEST = CLOSE_PACKING - 1e-9
_ORDINARY_LIQUID = 0.3  # The search for a limit starts from this eta, which nearly all solve.


class Range(NamedTuple):
    """What one theory says of itself, for one set of sizes."""

    theory: "Theory"
    sizes: Sizes | None
    # The lowest and the highest eta at which it was tested.
    tested: tuple[float, float]
    # If it is the sizes that cut `tested` short, the sentence that says so.
    untested_sizes: str = ""
    # If it cannot take these sizes at any eta, the sentence that says so.
    impossible_sizes: str = ""
    # Gives the eta at which solutions end at the latest. Without it, the end is searched for.
    end: Callable[[], float] | None = None
    # Whether the good states form one stretch of eta. With a potential they need not, and only
    # solving a state tells whether it is good.
    connected: bool = True
    # What to use in its place, for a refusal at the density of a glass.
    advice: str = USE_CALIBRATED
    # Above this eta, the state is a glass, whose structure depends on its history.
    glass_from: float = DENSEST_FLUID

    @staticmethod
    def of(theory: "Theory", sizes: Sizes | None = None) -> "Range":
        return theory._range(sizes)

    def enforced(self, eta: float | Array) -> "_Enforcement":
        """A `with` block for solving these eta, which adds the limit to a refusal, or warns once.

        Some warnings arise only once a state is solved. The block is given a list to add those to.
        """
        if self.impossible_sizes:
            raise ValueError(self.impossible_sizes)
        return _Enforcement(self, eta)

    def warning(self, eta: float | Array, solved: Structure | None = None) -> str | None:
        """The sentences that say why a state cannot be trusted, or None if it can.

        If the range is not `connected`, the state has to be solved, unless it is given as `solved`.
        """
        if solved:
            return self._message(eta, solved._solution.warnings)
        if self.connected or self._untested(eta):
            return self._untested(eta)
        with state.quiet():
            return self._message(eta, self.theory._solution(eta, self.sizes).warnings)

    def _message(self, eta: float | Array, warnings: Sequence[str]) -> str | None:
        """One message for the range and for the solutions' own warnings, with each said once."""
        untested = self._untested(eta)
        if not warnings:
            return untested
        first, *others = dict.fromkeys(filter(None, [untested, *warnings]))
        return ". ".join([first, *(warning[0].upper() + warning[1:] for warning in others)])

    def _untested(self, eta: float | Array) -> str | None:
        outside = state.outside_range(eta, self.tested, self.theory)
        return outside and (self.untested_sizes or outside)

    @property
    def solvable(self) -> tuple[float, float]:
        """The least and the greatest eta with a solution. This may take many trial states."""
        low, high = (self.limit_before(eta) for eta in (0.0, _DENSEST))
        return low or 0.0, high or _DENSEST

    def limit_before(self, eta: float) -> float | None:
        """The last eta with a solution on the way from the ordinary liquid to one that has none.

        It is None if `eta` has a solution, or if no limit can be found.
        """
        if not self.connected or self._solves(eta):
            return None
        if self.end and eta > (end := self.end()):
            return end if self._solves(end) else self._search(end)
        return self._search(eta)

    def _search(self, bad: float) -> float | None:
        """Find a state with a solution, walk from there until one fails, and then bisect."""
        trials = np.r_[np.linspace(_ORDINARY_LIQUID, bad, 30), np.linspace(0, _DENSEST, 30)[1:-1]]
        good = next(filter(self._solves, trials.tolist()), None)
        if good is None:
            return None
        for eta in np.linspace(good, bad, 100)[1:].tolist():
            if not self._solves(eta):
                bad = eta
                break
            good = eta
        while abs(good - bad) > 1e-9:
            middle = (good + bad) / 2
            good, bad = (middle, bad) if self._solves(middle) else (good, middle)
        return float(good)

    def _solves(self, eta: float) -> bool:
        try:
            with state.quiet():
                self.theory._solution(eta, self.sizes)
        except NoSolution:
            return False
        return True

    def _limit_passed(self, eta: float | Array) -> str:
        for extreme in state.extremes(eta)[::-1]:
            with suppress(Exception):  # A fault at a trial state must not hide this one's cause.
                if (limit := self.limit_before(extreme)) is not None:
                    advice = self.advice if extreme > _GLASS_ADVISED_FROM else ""
                    return f". The limit for {self.theory!r} is {describe(limit)}{advice}"
        return ""


class _Enforcement:
    """What `Range.enforced` gives. It is a class since `contextmanager` would slow a short S(q)."""

    def __init__(self, known: Range, eta: float | Array) -> None:
        self._range = known
        self._eta = eta
        self._warnings: list[str] = []

    def __enter__(self) -> list[str]:
        return self._warnings

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None:
            if message := self._range._message(self._eta, self._warnings):
                state.warn(message, RangeWarning)
        # No one reads the message of a trial state, so the search for the limit is spared there.
        elif isinstance(error, NoSolution) and not state.is_quiet():
            raise NoSolution(f"{error}{self._range._limit_passed(self._eta)}") from None


def fluid_range_of(name: str, eos: EquationOfState) -> tuple[float, float]:
    """The tested range of a theory of the fluid that is built on this equation of state."""
    low, high = eos.valid_range
    if low >= FLUID[1]:
        raise ValueError(
            f"the valid range of {eos!r}, eta from {low:g} to {high:g}, does not overlap that of "
            f"{name}, which is a theory of the fluid up to eta = {FLUID[1]}{USE_CALIBRATED}"
        )
    return low, min(high, FLUID[1])

"""Where a theory's solutions end."""

from collections.abc import Callable
from typing import Protocol, TypeAlias

import numpy as np

from ..sizes import Sizes
from ..state import CLOSE_PACKING

Solves: TypeAlias = Callable[[float], bool]
_DENSEST = CLOSE_PACKING - 1e-9


class Solvable(Protocol):
    def _limit_before(self, eta: float, sizes: Sizes | None) -> float | None: ...
    def _tested_range(self, sizes: Sizes | None) -> tuple[float, float]: ...


def solvable_range(theory: Solvable, sizes: Sizes | None = None) -> tuple[float, float]:
    """The least and the greatest eta with a solution."""
    low, high = (theory._limit_before(eta, sizes) for eta in (0.0, _DENSEST))
    return low or 0.0, high or _DENSEST


def tested_range(theory: Solvable, sizes: Sizes | None = None) -> tuple[float, float]:
    """`valid_range` for these sizes. It is (0, 0) if they were not tested at all."""
    return theory._tested_range(sizes)


def limit_before(solves: Solves, bad: float) -> float | None:
    """The last eta with a solution on the way from the ordinary liquid to `bad`, if it has none."""
    if solves(bad):
        return None
    trials = np.r_[np.linspace(0.3, bad, 30), np.linspace(0, CLOSE_PACKING, 30)[1:-1]]
    good = next(filter(solves, trials.tolist()), None)
    if good is None:
        return None
    for eta in np.linspace(good, bad, 100)[1:].tolist():
        if not solves(eta):
            bad = eta
            break
        good = eta
    while abs(good - bad) > 1e-9:
        middle = (good + bad) / 2
        good, bad = (middle, bad) if solves(middle) else (good, middle)
    return float(good)

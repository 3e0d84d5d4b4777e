"""The theory that `Theory.from_direct_correlation` and `Theory.from_structure_factor` return."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from .. import state
from ._own import StateFunction
from ._solution import Solution
from .base import Theory


@dataclass(frozen=True, repr=False)
class OwnTheory(Theory):
    function: StateFunction
    kind: Callable[..., Solution]
    options: tuple[float, ...]
    name: str = field()  # type: ignore[misc]
    tested: tuple[float, float]

    @classmethod
    def of(
        cls,
        function: StateFunction,
        kind: Callable[..., Solution],
        options: tuple[float, ...],
        name: str,
        valid_range: tuple[float, float],
    ) -> "OwnTheory":
        if not callable(function):
            raise ValueError(f"give a function of r or q, and of eta, not {function!r:.60}")
        bounds = np.atleast_1d(state.non_negative(valid_range, "valid_range"))
        if bounds.shape != (2,) or bounds[0] >= bounds[1]:
            raise ValueError(f"valid_range must be (lowest, highest) eta, not {valid_range}")
        name = name or getattr(function, "__name__", "<lambda>").replace("<lambda>", "custom")
        return cls(function, kind, options, str(name), (bounds.item(0), bounds.item(1)))

    def __repr__(self) -> str:
        return f"Theory(name={self.name!r})"

    @property
    def valid_range(self) -> tuple[float, float]:
        return self.tested

    def _solve(self, eta: float) -> Solution:
        return self.kind(self.function, eta, *self.options)

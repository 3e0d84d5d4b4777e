"""A measured or simulated curve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import state
from .state import Array


class DataWarning(UserWarning):
    """Something about a curve or its fit needs the user's attention."""


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Curve:
    """Values against q, in the order given, with their standard errors if there are any.

    `q_unit` is a string such as "1/A" or "1/nm", or None. Missing entries are NaN. `name` labels
    the curve in plots, and `columns` holds the headings that it was read under, if any.
    """

    q: Array
    value: Array
    error: Array | None
    q_unit: str | None
    name: str
    columns: tuple[str, ...]

    def __init__(
        self,
        q: ArrayLike,
        value: ArrayLike,
        error: ArrayLike | None = None,
        q_unit: str | None = None,
        *,
        name: str = "data",
        columns: tuple[str, ...] = (),
    ) -> None:
        x, y = np.array(state.as_floats(q, "q")), np.array(state.as_floats(value, "value"))
        spread = None if error is None else state.as_floats(error, "error")
        if x.ndim != 1 or y.shape != x.shape or getattr(spread, "shape", ()) not in ((), x.shape):
            raise ValueError("q, value and any error must be lists of one length")
        if spread is not None:
            spread = np.full(x.shape, spread)
        vars(self).update(q=x, value=y, error=spread, q_unit=q_unit, name=name, columns=columns)

    def __len__(self) -> int:
        return len(self.q)

    def __repr__(self) -> str:
        errors = "without" if self.error is None else "with"
        return f"<Curve {self.name!r}: {len(self)} points {errors} errors, q_unit={self.q_unit!r}>"

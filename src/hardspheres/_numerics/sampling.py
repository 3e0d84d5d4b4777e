"""Calling a user's function on many points, whether or not it takes arrays."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..state import Array, Floats

Function: TypeAlias = Callable[[Any], Any]


def sample(f: Function, points: Floats) -> Array:
    """f at each point, with NaN wherever it is complex or has a domain error."""
    flat = np.ravel(points)
    with np.errstate(all="ignore"):
        values = _all_at_once(f, flat) if flat.size > 1 else None
        if values is None:
            values = np.array([_one(f, point) for point in flat.tolist()])
    if np.iscomplexobj(values):
        values = np.where(values.imag == 0, values.real, np.nan)
    return values.astype(np.float64).reshape(np.shape(points))


def _all_at_once(f: Function, points: Array) -> Any:
    try:
        values = np.asarray(f(points.copy()))
    except Exception:  # A real fault in f comes up again when it is called point by point.
        return None
    if values.shape != points.shape or values.dtype.kind not in "fiubc":
        return None
    # Some functions take an array and get it wrong: np.vectorize of an int, a branch on np.all.
    for k in (points.argmin(), points.argmax()):
        alone, together = _one(f, points.item(k)), values[k]
        if not (
            abs(alone - together) <= 1e-10 * abs(alone) or np.isnan(alone) & np.isnan(together)
        ):
            return None
    return values


def _one(f: Function, point: float) -> complex:
    try:
        try:
            value = f(point)
        except (TypeError, AttributeError, IndexError):  # Some functions take arrays only.
            value = f(np.array([point]))
    except (ValueError, ArithmeticError):
        return np.nan
    try:
        return complex(np.asarray(value).item())
    except (TypeError, ValueError):
        raise ValueError(f"the function must return one number, not {value!r:.60}") from None

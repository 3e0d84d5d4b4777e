"""Calling a user's function on many points, whether or not it takes arrays."""

import re
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..state import Array, Floats, refuse_units

Function: TypeAlias = Callable[[Any], Any]
# How `math` (in several versions of Python) and SciPy's interp1d refuse an argument.
_DOMAIN = "math domain error|expected a (positive|nonnegative|number in range)|interpolation range"


def evaluate(f: Function, points: Floats) -> Array:
    """f at points that the user asked for. It is NaN where it is complex or has no value.

    Any other exception is a fault in f, and is left to surface.
    """
    values = sample(f, points)
    for point in np.asarray(points)[np.isnan(values)][:16].tolist():
        try:
            with np.errstate(all="ignore"):
                _call(f, point)
        except OverflowError:
            pass
        except ZeroDivisionError:
            if np.isnan(sample(f, np.array([point * (1 - 1e-9), point + 1e-9]))).all():
                raise  # A pole is one point.
        except ValueError as error:
            if not re.search(_DOMAIN, str(error)):
                raise
    return values


def sample(f: Function, points: Floats) -> Array:
    """f at trial points, with NaN wherever it is complex or refuses its argument."""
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
        values = _plain(f(points.copy()))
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


def _plain(values: Any) -> Any:
    refuse_units(values, "the function's result")
    masked = hasattr(type(values), "filled")
    return np.where(values.mask, np.nan, values.data) if masked else np.asarray(values)


def _call(f: Function, point: float) -> Any:
    try:
        return f(point)
    except (TypeError, AttributeError, IndexError):  # Some functions take arrays only.
        return f(np.array([point]))


def _one(f: Function, point: float) -> complex:
    try:
        value = _call(f, point)
    except (ValueError, ArithmeticError):
        return np.nan
    refuse_units(value, "the function's result")
    try:
        return complex(_plain(value).item())
    except (TypeError, ValueError):
        raise ValueError(f"the function must return one number, not {value!r:.60}") from None

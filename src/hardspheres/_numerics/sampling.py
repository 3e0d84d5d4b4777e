"""Calling a user's function on many points, whether it takes arrays, only floats, or both."""

import re
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..state import Array, refuse_units

Function: TypeAlias = Callable[[Any], Any]
# With these messages `math`, in several versions of Python, and SciPy's interp1d refuse an
# argument that is outside their domain.
_DOMAIN = "math domain error|expected a (positive|nonnegative|number in range)|interpolation range"


def evaluate(f: Function, points: float | Array) -> Array:
    """Return f at points that the user asked for, with NaN where it is complex or has no value.

    f has no value at a pole, outside its domain, or where it overflows. Any other exception is a
    bug in f, which the user should see, and so is raised.
    """
    values = sample(f, points)
    # Call f again where it failed, to learn why. A bug shows at once, so 16 points are plenty.
    for point in np.asarray(points)[np.isnan(values)][:16].tolist():
        try:
            with np.errstate(all="ignore"):
                _call(f, point)
        except OverflowError:
            pass
        except ZeroDivisionError:
            # A pole is a single point, so f has values just beside it. The step of 1e-9 need
            # only be well above rounding.
            if np.isnan(sample(f, np.array([point * (1 - 1e-9), point + 1e-9]))).all():
                raise
        except ValueError as error:
            if not re.search(_DOMAIN, str(error)):
                raise
    return values


def sample(f: Function, points: float | Array) -> Array:
    """Return f at points of our own choice, with NaN where it is complex or refuses its argument.

    Such points may lie outside the range that f was written for, so an exception there is not a
    bug.
    """
    flat = np.ravel(points)
    with np.errstate(all="ignore"):
        values = _all_at_once(f, flat) if flat.size > 1 else None
        if values is None:
            values = np.array([_one(f, point) for point in flat.tolist()])
    if np.iscomplexobj(values):
        values = np.where(values.imag == 0, values.real, np.nan)
    return values.astype(np.float64).reshape(np.shape(points))


def _all_at_once(f: Function, points: Array) -> Any:
    """Return f of the whole array, or None if f cannot be trusted with arrays."""
    try:
        values = _plain(f(points.copy()))
    except Exception:  # A real bug in f comes up again when it is called point by point.
        return None
    if values.shape != points.shape or values.dtype.kind not in "fiubc":
        return None
    # Some functions accept an array but get it wrong, such as one that branches on np.all, or one
    # from np.vectorize whose first result is an int. So check the two ends against single calls.
    # The tolerance of 1e-10 is far above rounding, and far below any such mistake.
    for k in (points.argmin(), points.argmax()):
        alone, together = _one(f, points.item(k)), values[k]
        if not (np.isfinite(alone) or np.isfinite(together)):
            continue  # Where Python refuses a pole or an overflow, NumPy gives infinity.
        if not abs(alone - together) <= 1e-10 * abs(alone):
            return None
    return values


def _plain(values: Any) -> Any:
    """Return the values as an ordinary array, with NaN for masked ones. Units are refused."""
    refuse_units(values, "the function's result")
    masked = hasattr(type(values), "filled")
    return np.where(values.mask, np.nan, values.data) if masked else np.asarray(values)


def _call(f: Function, point: float) -> Any:
    """Call f at one point, as a float or else as an array of one element."""
    try:
        return f(point)
    except (TypeError, AttributeError, IndexError):  # Some functions take arrays only.
        return f(np.array([point]))


def _one(f: Function, point: float) -> complex:
    """Return f at one point as a number, which is NaN if f refuses that point."""
    try:
        value = _call(f, point)
    except (ValueError, ArithmeticError):
        return np.nan
    refuse_units(value, "the function's result")
    try:
        return complex(_plain(value).item())
    except (TypeError, ValueError):
        raise ValueError(f"the function must return one number, not {value!r:.60}") from None

"""Density, size and coordinate arguments, checked in one place."""

import math
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Complex: TypeAlias = NDArray[np.complex128]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
# A result that is a float or an Array, as the arguments decide. A union would make every caller
# narrow it. Where a value is always one of the two, or a union will do, that is its type.
Floats: TypeAlias = Any
T = TypeVar("T")
P = ParamSpec("P")

ETA_PER_RHO = math.pi / 6
CLOSE_PACKING = math.pi / math.sqrt(18)
_FLOAT64 = np.dtype(np.float64)
_PLAIN = frozenset({float, int, bool, str, np.float64, type(None)})
_QUIET: ContextVar[bool] = ContextVar("quiet", default=False)


class RangeWarning(UserWarning):
    """The state was solved, but lies outside the range in which the model was tested.

    The message says what is untested. To make it an error, use
    ``warnings.simplefilter("error", hs.RangeWarning)``.
    """


class NoSolution(ValueError):
    """The state is a valid request, but the theory or equation of state has no solution there.

    It is a `ValueError`. Where the solutions end at a known density, the message gives it.
    """


def density_by_keyword(function: Callable[P, T]) -> Callable[P, T]:
    """Explain a density that is given by position, where Python would only count the arguments."""
    positional = function.__code__.co_argcount

    @wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> T:
        if len(args) > positional:
            value = f"{args[positional]!r:.20}" if np.isscalar(args[positional]) else "..."
            raise TypeError(
                f"{function.__name__}() takes the density and the size by keyword: write "
                f"eta={value} for the packing fraction, or rho={value} for the reduced density"
            )
        return function(*args, **kwargs)

    return checked


def as_floats(values: ArrayLike, name: str) -> Floats:
    """A Python float for a scalar, and a float64 array for anything else. Masked means NaN."""
    if type(values) is float:
        return values
    if type(values) is np.ndarray and values.dtype is _FLOAT64 and values.ndim:
        return values
    if type(values) is not np.ndarray or values.dtype.kind == "O":
        refuse_units(values, name)
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "fiubO" or values is None:
            raise TypeError
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be real numbers, not {values!r:.60}") from None
    if array is not values and hasattr(type(values), "filled"):
        array = np.where(getattr(values, "mask", False), np.nan, array)
    return array if array.ndim else float(array)


def refuse_units(values: object, name: str) -> None:
    """NumPy would strip the unit of an astropy, pint or unyt quantity, and keep its number."""
    if (unit := _unit_of(values)) is not None:
        raise ValueError(
            f"{name} has a unit ({str(unit) or 'dimensionless'}), which would be ignored. Convert "
            "to plain numbers first, with every length in one unit and q in its inverse"
        )


def _unit_of(values: object, depth: int = 0) -> object:
    kind = type(values)
    if kind in _PLAIN or depth > 32:
        return None
    if kind is np.ndarray and values.dtype.kind != "O":  # type: ignore[attr-defined]
        return None
    if any(hasattr(kind, mark) for mark in ("unit", "units", "to_value")):
        return getattr(values, "unit", getattr(values, "units", None))
    parts: Any = values.ravel().tolist() if isinstance(values, np.ndarray) else values
    if not isinstance(parts, list | tuple):  # xarray and pandas wrap such arrays.
        parts = [getattr(values, name) for name in ("data", "dtype") if hasattr(kind, name)]
    if _PLAIN.issuperset(map(type, parts)):
        return None
    return next((u for part in parts if (u := _unit_of(part, depth + 1)) is not None), None)


def as_result(values: float | Array) -> Floats:
    return values if isinstance(values, np.ndarray) and values.ndim else float(values)


def extremes(values: float | Array) -> tuple[float, ...]:
    """The least and the greatest value: NaN if there is one, and nothing if there are none."""
    if isinstance(values, float):
        return values, values
    if not values.size:
        return ()
    return values.item(values.argmin()), values.item(values.argmax())


def first_where(condition: Any, values: float | Array) -> float:
    """The first value at which the condition holds, for an error message."""
    return float(np.broadcast_to(values, np.shape(condition))[condition].flat[0])


def describe(eta: float) -> str:
    return f"eta = {eta:.6g} (rho = {eta / ETA_PER_RHO:.6g})"


def packing_fraction(
    eta: ArrayLike | None, rho: ArrayLike | None, highest: float = CLOSE_PACKING, advice: str = ""
) -> Floats:
    """The packing fraction, from exactly one of `eta` and `rho`.

    Soft spheres allow a `highest` eta above close packing. Any `advice` is for a density above it.
    """
    if eta is not None and rho is None:
        name, given, unit = "eta", as_floats(eta, "eta"), 1.0
    elif rho is not None and eta is None:
        name = "rho"
        given = as_floats(rho, "rho")
        unit = ETA_PER_RHO
    else:
        raise ValueError(
            "give exactly one of eta (the packing fraction) and rho (the reduced density, "
            f"6 eta/pi); got {'neither' if eta is None else 'both'}"
        )
    for value in extremes(given):
        if not 0 <= value * unit < highest:
            limit = f"{highest / unit:.4f}"
            if highest == CLOSE_PACKING:
                limit = f"close packing, {limit}"
            raise ValueError(
                f"{name} = {value:.6g} is impossible: it must be at least 0 and below "
                f"{limit}{(value > 0 and advice) or _likely_mix_up(name, value)}"
            )
    return given if unit == 1 else given * unit


def _likely_mix_up(name: str, value: float) -> str:
    if name == "eta" and 0 < value < math.sqrt(2):
        return f". Is it a reduced density? Then give rho={value:g}"
    if 0 < value < 100 * CLOSE_PACKING and (name == "eta" or value > 2):
        return f". Is it a percentage? Then give eta={value / 100:g}"
    return ""


def finite(values: ArrayLike, name: str) -> Floats:
    checked = as_floats(values, name)
    for value in extremes(checked):
        if not math.isfinite(value):
            raise ValueError(f"{name} must be finite, not {value:g}")
    return checked


def positive(values: ArrayLike, name: str) -> Floats:
    checked = as_floats(values, name)
    for value in extremes(checked):
        if not 0 < value < math.inf:
            raise ValueError(f"{name} must be positive and finite, not {value:g}")
    return checked


def non_negative(values: ArrayLike, name: str) -> Floats:
    checked = as_floats(values, name)
    largest_non_negative(checked, name)
    return checked


def largest_non_negative(values: float | Array, name: str) -> float:
    value = 0.0
    for value in extremes(values):
        if not 0 <= value < math.inf:
            raise ValueError(f"{name} must be finite and not negative; got {value:g}")
    return value


def one_number(values: float | Array, name: str) -> float:
    if not isinstance(values, float):
        raise ValueError(f"{name} must be one number, not an array of shape {values.shape}")
    return values


def one_positive(value: ArrayLike, name: str) -> float:
    return one_number(positive(value, name), name)


def checked_range(valid_range: ArrayLike) -> tuple[float, float]:
    bounds = np.atleast_1d(non_negative(valid_range, "valid_range"))
    if bounds.shape != (2,) or bounds[0] >= bounds[1]:
        raise ValueError(f"valid_range must be (lowest, highest) eta, not {valid_range!r}")
    return bounds.item(0), bounds.item(1)


def sphere_diameter(diameter: ArrayLike | None, radius: ArrayLike | None) -> Floats:
    """The diameter, from at most one of `diameter` and `radius`. The default is 1."""
    if radius is None:
        return 1.0 if diameter is None else positive(diameter, "diameter")
    if diameter is not None:
        raise ValueError("give at most one of diameter and radius; got both")
    return 2 * positive(radius, "radius")


def look_up(name: object, known: Mapping[str, T], kind: str) -> T:
    """The entry of that name, whatever its case and whether it has hyphens or underscores."""
    key = str(name).strip().lower().replace("_", "-").replace(" ", "-").replace("–", "-")
    if key not in known:
        raise ValueError(f"unknown {kind} {name!r:.60}; choose from {', '.join(known)}")
    return known[key]


def outside_range(
    eta: float | Array, valid_range: tuple[float, float], model: object
) -> str | None:
    """The sentence that says that some eta is outside a model's tested range, if any is."""
    low, high = valid_range
    for value in extremes(eta):
        if not low - 1e-12 <= value <= high + 1e-12:
            return (
                f"{describe(value)} is outside the tested range of {model!r}, "
                f"eta from {low:.4g} to {high:.4g}"
            )
    return None


def warn_outside(eta: float | Array, valid_range: tuple[float, float], model: object) -> None:
    if message := outside_range(eta, valid_range, model):
        warn(message, RangeWarning)


@contextmanager
def quiet() -> Iterator[None]:
    """No RangeWarning in this thread, for trial states. `warnings` would silence every thread."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def is_quiet() -> bool:
    return _QUIET.get()


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the line of the user's code that called into the package."""
    if category is RangeWarning and _QUIET.get():
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)

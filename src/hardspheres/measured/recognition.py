"""What a curve is, by what its file says or by its shape. No test depends on the curve's scale."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from .. import units
from ..curve import Curve, Origin, select
from ..state import Array

_NAMES = {
    "sq": "S(q)",
    "sm": "S(q)",
    "iq": "I(q)",
    "gr": "g(r)",
    "cr": "c(r)",
    "z": "Z",
    "s-1": "S(q) - 1",
    "q(s-1)": "q (S(q) - 1)",
}
_RADIAL = ("gr", "cr")
_ABOUT_ZERO = ("s-1", "q(s-1)")
_FIT_INTENSITY = "fit it with fit_intensity (fit --intensity)"
_INTENSITY = "like an intensity I(q): it falls away at high q, where a structure factor levels off"
IF_INTENSITY = f"If the curve is an intensity I(q), {_FIT_INTENSITY}"
_REMEDIES = {
    "sq": "Fit it with fit_structure_factor (fit, without --intensity), or plot it as sq",
    "iq": f"Instead, {_FIT_INTENSITY}, or plot it with --quantity iq",
    "gr": "Plot it with --quantity gr, or turn it into S(q) with radial_transform",
    "cr": "Plot it with --quantity cr",
    "z": "Give it as the equation of state (--eos), or plot it with --quantity z",
    "s-1": "Read it with form='s-1' (--form s-1), or 'q(s-1)' if it has a factor of q",
    "q(s-1)": "Read it with form='q(s-1)' (--form 'q(s-1)'), or 's-1' if it has no factor of q",
}
_SHAPES = {
    "sq": "like S(q): it rises to a peak and then levels off",
    "gr": "like g(r): it begins with a sharp edge",
    "cr": "like c(r): it is negative up to a step, and about 0 beyond",
    "s-1": "like S(q) - 1: it swings about 0",
    "q(s-1)": "like q (S(q) - 1): it swings about 0",
}
_LEAST_POINTS = 5


def as_curve(data: Any) -> Curve:
    """A `Curve` as it is, or one made of a g(r) from `hs.reference`."""
    if isinstance(data, Curve):
        return data
    if getattr(data, "_fields", None) == ("r", "value", "error"):
        return Curve(*data, name="our simulation", origin=Origin("gr", "r"))
    raise ValueError("the data must be a Curve: hs.read_curve(path) or hs.Curve(q, value, error)")


def length_unit(curve: Curve) -> str | None:
    """The unit of the curve's r, or of its 1/q."""
    return curve.origin.r_unit or units.length_of(curve.q_unit)


def in_unit(curve: Curve, length: str, variable: str) -> Curve:
    """The curve with its `variable`, "q" or "r", in 1/length or length, if both units are known."""
    source, target = length_unit(curve), units.parse_length(length)
    if source is None or target is None:
        return curve
    factor = units.length_factor(source, target)
    if variable == "r":
        origin = replace(curve.origin, r_unit=target)
        return replace(curve, q=curve.q * factor, q_unit=None, origin=origin)
    width = None if curve.resolution is None else curve.resolution / factor
    return replace(curve, q=curve.q / factor, q_unit=f"1/{target}", resolution=width)


def require(curve: Curve, wanted: str, q_range: tuple[float, float] = (0, math.inf)) -> list[str]:
    """Raise ValueError, with the remedy, unless the curve can be `wanted`: sq, sm, iq, gr or cr.

    Give the whole curve, and the range that will be used. Returns any doubts, to be warned of.
    """
    wanted = "sq" if wanted == "sm" else wanted
    _require_by_heading(curve, wanted)
    whole = _in_order(curve)
    if len(whole) < _LEAST_POINTS:
        return []
    shape, said = _shape(whole), curve.origin.quantity
    if wanted in _RADIAL:
        _require_radial(whole, shape, wanted)
        return []
    # S - 1 is often headed S, and S(q) is often stored as I. A heading does rule out r.
    against_q = said is not None or curve.origin.axis == "q" or curve.q_unit is not None
    if shape in _ABOUT_ZERO or (shape in _RADIAL and not against_q):
        raise _by_shape(shape, wanted)
    if wanted == "sq" and _often_negative(whole):
        raise _by_shape(_negative_shape(whole.q, whole.value), wanted)
    if wanted == "iq":
        return [f"the curve looks {_SHAPES['sq']}. {_REMEDIES['sq']}"] if shape == "sq" else []
    refuse_intensity(select(whole, (whole.q >= q_range[0]) & (whole.q <= q_range[1])))
    if _falls_away(whole, fit_is_poor=False):  # A short stretch of I(q) can look like S(q).
        return [f"beyond the range of the fit, the curve looks {_INTENSITY}. {IF_INTENSITY}"]
    return []


def refuse_intensity(curve: Curve, fit_is_poor: bool = False) -> None:
    """Raise if the curve falls like an I(q). After a poor fit of S(q), a smaller fall is enough."""
    if _falls_away(_in_order(curve), fit_is_poor):
        raise ValueError(f"the curve looks {_INTENSITY}. {_REMEDIES['iq']}")


def _require_by_heading(curve: Curve, wanted: str) -> None:
    origin = curve.origin
    said = "sq" if origin.quantity == "sm" else origin.quantity
    headed = re.fullmatch(r"([qr])(?: ?[(\[/].*)?", "".join(curve.columns[:1]))  # If made by hand.
    axis = origin.axis or (headed and headed[1]) or None
    axis = axis or ("q" if curve.q_unit and wanted in _RADIAL else None)
    if axis in ("theta", "2theta", "angle") and wanted not in _RADIAL:
        raise ValueError(
            "the curve is against an angle, not q. Give the wavelength with wavelength= "
            "(--wavelength), and the angle is converted"
        )
    # canSAS and many programs call any signal I; our own tables mean it.
    loosely_named = (said, wanted) == ("iq", "sq") and origin.theory is None
    if said not in (None, wanted) and not loosely_named:
        about = ", which swings about 0" if said in _ABOUT_ZERO else ""
        raise ValueError(
            f"the file says that the curve is {_NAMES[said]}{about}, and not {_NAMES[wanted]}. "
            + _REMEDIES[said]
        )
    if axis not in (None, needed := "r" if wanted in _RADIAL else "q"):
        remedy = _REMEDIES["gr"] if axis == "r" else "Choose others with columns= (--columns)"
        raise ValueError(
            f"the data are against {axis}, but {_NAMES[wanted]} is against {needed}. {remedy}"
        )


def _require_radial(curve: Curve, shape: str | None, wanted: str) -> None:
    origin = curve.origin
    if wanted == "gr" and shape in _ABOUT_ZERO and origin.axis == "r":
        raise ValueError("the curve swings about 0, like G(r) or g(r) - 1, and g(r) tends to 1")
    if origin.quantity is not None:
        return
    clash = ("gr", "sq") if wanted == "cr" else ("cr", *_ABOUT_ZERO)
    # A measured g(r) has ripples in its core, but these go below zero.
    no_core = shape == "sq" and origin.axis is None and curve.value.min() > 0
    if shape is not None and (shape in clash or no_core):
        raise _by_shape(shape, wanted)


def _by_shape(shape: str, wanted: str) -> ValueError:
    insist = {
        ("gr", "sq"): ". If it is S(q), read it with form='s' (--form s)",
        ("sq", "gr"): ". If it is g(r), head its columns r and g",
    }.get((shape, wanted), "")
    return ValueError(
        f"the curve is not {_NAMES[wanted]}, but looks {_SHAPES[shape]}. {_REMEDIES[shape]}{insist}"
    )


def _in_order(curve: Curve) -> Curve:
    """The complete points. Those at q = 0 may be padding, or a simulation's N."""
    kept = np.flatnonzero(np.isfinite(curve.q) & np.isfinite(curve.value) & (curve.q > 0))
    return select(curve, kept[np.argsort(curve.q[kept], kind="stable")])


def _levels(curve: Curve, count: int) -> tuple[Array, Array]:
    """The medians of successive stretches, and three standard errors of each."""
    parts = np.array_split(curve.value, min(count, len(curve)))
    levels = np.array([np.median(part) for part in parts])
    noise = np.array(
        [np.std(np.diff(p, 2)) * 1.5 / np.sqrt(len(p)) if len(p) > 3 else 0 for p in parts]
    )
    if curve.error is not None:
        bars = np.array_split(np.nan_to_num(curve.error, posinf=0), len(parts))
        noise = np.maximum(noise, [3.7 * np.median(bar) / np.sqrt(len(bar)) for bar in bars])
    return levels, noise


def _shape(curve: Curve) -> str | None:
    x, y = curve.q, curve.value
    tail = float(np.median(y[x >= min(x[-3], 0.25 * x[0] + 0.75 * x[-1])]))
    levels, noise = _levels(curve, min(30, len(y) // 3 + 2))
    scatter = min(_scatter(y), _scatter(y[: max(20, len(y) // 4)]))  # That of q (S - 1) grows.
    noise = np.maximum(noise, 3.7 * scatter * np.sqrt(len(levels) / len(y)))
    depth, top = -np.min((levels + noise)[: -(-2 * len(levels) // 3)]), levels.max()
    # An I(q) can dip below 0 at the beam stop, and stay below it if too much was subtracted.
    swings = depth > 0.08 * top and np.mean(y < 0) > 0.2
    if (depth > 0 and swings and tail > -0.7 * depth) or y[0] < -20 * max(y.max(), abs(tail)):
        return _negative_shape(x, y)
    if tail < 0.1 * top or tail <= 0:
        return None
    edge = x[np.argmax(y > tail / 2)]
    core = x < 0.75 * edge  # The S(q) of jammed spheres reaches 0.04 there.
    empty = core.sum() > 2 and x[core][-1] > edge / 2 and np.abs(y[core]).max() < 0.01 * tail
    if empty or (edge > x[1] and not np.any(y[x < edge])) or _starts_at_contact(x, y / tail):
        return "gr"
    peak = x[np.argmax(np.where(x >= edge, y, 0))]
    return "sq" if levels[0] + noise[0] < 0.7 * tail and x[-1] > 2 * peak else None


def _often_negative(curve: Curve) -> bool:
    """For a curve too coarse for `_shape`, to which its swings are noise."""
    y, depth = curve.value, -curve.value.min()
    noise = 0 if curve.error is None else np.median(np.nan_to_num(curve.error, posinf=0))
    centred = abs(np.median(y[len(y) // 2 :])) < 0.3 * depth
    return bool(y[0] < 0 and np.mean(y < 0) > 0.3 and centred and depth > 5 * noise)


def _starts_at_contact(x: Array, g: Array) -> bool:
    """g(r) falls at once, and peaks again at twice the distance. S(q) does not do both."""
    edges = x[0] * np.array([1.06, 1.12, 1.18, 1.7, 1.9, 2.05, 2.25])
    parts = np.split(g, np.searchsorted(x, edges))
    if not all(map(len, parts)):
        return False
    first, second, third, shoulder, trough, _, peak, _ = map(np.mean, parts)
    margin = 7 * _scatter(g) / np.sqrt(len(parts[0]))
    convex = first - second > max(second - third, 0.05) + margin
    dense = (first > 3 and peak > 0.95) or (first > 1.3 and peak > 1 and trough < min(third, peak))
    # In a gas it slopes down to 1 at twice the distance, where an S(q) would have swung below.
    excess, beyond = first - 1, np.abs(g[x > edges[4]] - 1).max() - margin
    slopes = first > second > third > shoulder > 1 + 0.15 * excess and beyond < 0.15 * excess
    return bool((convex and dense) or (slopes and margin < excess < 0.5 and x[-1] < 15 * x[0]))


def _scatter(y: Array) -> float:
    """The standard deviation of the noise, from the second differences."""
    return float(np.median(np.abs(np.diff(y, 2)))) / 1.65


def _negative_shape(x: Array, y: Array) -> str:
    """c(r) ends in a step. S - 1 is lowest at q = 0, where q (S - 1) is 0."""
    lowest = int(np.argmin(y))
    steps = np.abs(np.diff(y))
    k = lowest + int(np.argmax(y[lowest:] >= 0)) - 1
    if 0 < k < len(steps) - 1 and steps[k] > 3 * np.delete(steps, k)[k - 1 :].max():
        return "cr"
    start = y[x <= max(x[lowest] / 3, x[0])]
    return "q(s-1)" if np.median(start) > 0.6 * y[lowest] else "s-1"


def _falls_away(curve: Curve, fit_is_poor: bool) -> bool:
    """An S(q) ends above its start or a tenth of its peak. If it starts high, it dips first."""
    if len(curve) < _LEAST_POINTS:
        return False
    levels, noise = _levels(curve, 10)
    head, top, tail = levels[0] - noise[0], np.max(levels - noise), levels[-1] + noise[-1]
    dips = np.min(levels[:-3]) < 0.95 * np.median(levels[-3:])
    sinks = tail < 0.5 * head and curve.q[-1] > 3 * curve.q[0] and not dips
    drops = tail < 0.1 * top and not 1.5 * levels[0] < levels[-1] > 0.03 * top
    falls = drops or sinks or (fit_is_poor and tail < 0.7 * head)
    return bool(falls and top > 0 and levels[0] > 0)

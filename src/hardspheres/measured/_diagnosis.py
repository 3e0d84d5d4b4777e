"""Which points can be fitted, and whether a curve and its fit can be trusted."""

import re

import numpy as np

from ..curve import Curve
from ..state import Array

MIN_POINTS = 5
_INTENSITY = (
    "this looks like an intensity I(q), not a structure factor: it falls away at high q, where "
    "S(q) levels off at 1. Fit it in SasView or sasmodels, with a form factor times the plugin "
    "that `hardspheres sasview-plugin DIR` writes"
)


def usable_points(curve: Curve, q_min: float, q_max: float, notes: list[str]) -> Curve:
    """The complete points in the range, in order of q. What is left out is added to `notes`."""
    if curve.columns and re.fullmatch(r"r(?: ?[(\[/].*)?", curve.columns[0]):
        raise ValueError(f"this is {curve.columns[1]} against r, and the fit needs S against q")
    if np.any(curve.q[np.isfinite(curve.q)] < 0):
        raise ValueError(f"q must not be negative, but the curve has q = {np.nanmin(curve.q):g}")
    in_range = ~((curve.q < q_min) | (curve.q > q_max))
    keep = in_range & np.isfinite(curve.q) & np.isfinite(curve.value)
    causes = {"with a NaN or infinite value": int(np.sum(in_range & ~keep))}
    error = curve.error
    if error is not None:
        positive = np.isfinite(error) & (error > 0)
        if np.any(keep & positive):
            causes["with an error bar that is zero, negative or missing"] = int(
                np.sum(keep & ~positive)
            )
            keep &= positive
        elif keep.any():
            notes.append("no error bar is positive, so the fit is unweighted")
            error = None
    if lost := sum(causes.values()):
        listed = " and ".join(f"{count} {cause}" for cause, count in causes.items() if count)
        notes.append(f"left out {lost} of {in_range.sum()} points: {listed}")
    if (count := len(np.unique(curve.q[keep]))) < MIN_POINTS:
        where = "" if in_range.all() else f" with q from {q_min:g} to {q_max:g}"
        raise ValueError(f"too few points: {count} usable{where}, and a fit needs {MIN_POINTS}")
    order = np.flatnonzero(keep)[np.argsort(curve.q[keep], kind="stable")]
    spread = None if error is None else error[order]
    return Curve(curve.q[order], curve.value[order], spread, curve.q_unit, name=curve.name)


def refuse_intensity(curve: Curve, fit_is_poor: bool = False) -> None:
    """Judge the whole curve, since a short stretch of I(q) can have the shape of S(q).

    An S(q) has no trough below a seventh of its peak, and ends near 1 unless it is scaled.
    """
    keep = np.isfinite(curve.q) & np.isfinite(curve.value)
    q, value = curve.q[keep], curve.value[keep][np.argsort(curve.q[keep])]
    parts = [float(np.median(part)) for part in np.array_split(value, min(10, len(value)))]
    head, tail = parts[0], parts[-1]
    sinks = tail < 0.5 * head and q.max() > 3 * q.min() and not 0.5 < tail < 1.5
    if max(parts) > 0 and (tail < 0.1 * max(parts) or sinks or (fit_is_poor and tail < 0.7 * head)):
        raise ValueError(_INTENSITY)


def misfit(residuals: Array, data: Curve) -> float:
    """The share of the curve's variance that is neither fitted nor point-to-point noise."""
    weights = np.ones(len(data)) if data.error is None else 1 / data.error
    level = np.average(data.value, weights=weights**2)
    noise = np.mean(np.diff(residuals) ** 2) / 2
    systematic = np.mean(residuals**2) - noise * (1 + 3 / np.sqrt(len(data)))
    return float(systematic / np.mean(((data.value - level) * weights) ** 2))


def refuse_flat(residuals: Array, data: Curve, scale_is_free: bool) -> None:
    """Raise unless the fit beats a constant by more than noise would."""
    weights = np.ones(len(data)) if data.error is None else 1 / data.error
    about_level = (data.value - np.average(data.value, weights=weights**2)) * weights
    total, left = np.sum(about_level**2), np.sum(residuals**2)
    if total - left > min(20 * left / len(data), total / 2):
        return
    if np.sum(np.diff(about_level) ** 2) > total:
        raise ValueError("the curve is flat within its noise, so it fixes neither eta nor a size")
    hint = (
        "" if scale_is_free else ". If it does not tend to 1, fit a scale with scale=True (--scale)"
    )
    raise ValueError(
        f"the curve is not a hard-sphere S(q): the best fit is no better than a constant{hint}"
    )

"""Which points can be fitted, and whether a curve and its fit can be trusted."""

import re

import numpy as np

from ..curve import Curve
from ..state import Array

MIN_POINTS = 5
_PLUGIN = (
    "fit it in SasView or sasmodels, with a form factor times the plugin that "
    "`hardspheres sasview-plugin DIR` writes"
)
IF_INTENSITY = f"If the curve is an intensity I(q), {_PLUGIN}"
_INTENSITY = "like an intensity I(q): it falls away at high q, where a structure factor levels off"


def usable_points(curve: Curve, q_min: float, q_max: float, notes: list[str]) -> Curve:
    """The complete points in the range, in order of q. What is left out is added to `notes`."""
    if curve.columns and re.fullmatch(r"r(?: ?[(\[/].*)?", curve.columns[0]):
        raise ValueError(f"this is {curve.columns[1]} against r, and the fit needs S against q")
    if np.any(curve.q[np.isfinite(curve.q)] < 0):
        raise ValueError(f"q must not be negative, but the curve has q = {np.nanmin(curve.q):g}")
    in_range = ~((curve.q < q_min) | (curve.q > q_max))
    keep = in_range & np.isfinite(curve.q) & np.isfinite(curve.value)
    causes = {"with a NaN or infinite value": int(np.sum(in_range & ~keep))}
    if np.any(others := keep & (curve.q > 0)):  # Simulations give N at q = 0.
        forward = keep & (curve.q == 0) & (curve.value > 10 * curve.value[others].max())
        causes["at q = 0, far above the rest"] = int(forward.sum())
        keep &= ~forward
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


def refuse_intensity(data: Curve, fit_is_poor: bool = False) -> None:
    if _falls_away(data, fit_is_poor):
        raise ValueError(f"the curve looks {_INTENSITY}. Instead, {_PLUGIN}")
    if -1.05 < data.value[0] < -0.3 and abs(np.median(data.value[-3:])) < 0.3:
        raise ValueError("the curve looks like S(q) - 1, since it rises from below 0; add 1 to it")


def note_intensity(whole: Curve, notes: list[str]) -> None:
    """A short stretch of I(q) can have the shape of S(q), so look beyond the range of the fit."""
    if _falls_away(usable_points(whole, 0, np.inf, []), False):
        notes.append(f"beyond the range of the fit, the curve looks {_INTENSITY}. {IF_INTENSITY}")


def _falls_away(data: Curve, fit_is_poor: bool) -> bool:
    """An S(q) has no trough below a seventh of its peak, and ends near 1 unless it is scaled."""
    parts = np.array_split(data.value, min(10, len(data)))
    levels = np.array([np.median(part) for part in parts])
    # Three standard errors of each level, from the scatter about a smooth curve.
    noise = np.array(
        [np.std(np.diff(p, 2)) * 1.5 / np.sqrt(len(p)) if len(p) > 3 else 0 for p in parts]
    )
    if data.error is not None:
        bars = np.array_split(data.error, len(parts))
        noise = np.maximum(noise, [3.7 * np.median(bar) / np.sqrt(len(bar)) for bar in bars])
    head, top, tail = levels[0] - noise[0], np.max(levels - noise), levels[-1] + noise[-1]
    sinks = tail < 0.5 * head and data.q[-1] > 3 * data.q[0] and not 0.5 < tail < 1.5
    falls = tail < 0.1 * top or sinks or (fit_is_poor and tail < 0.7 * head)
    return bool(falls and top > 0 and levels[0] > 0)


def weights_of(data: Curve) -> Array:
    return np.ones(len(data)) if data.error is None else 1 / data.error


def _about_level(data: Curve) -> Array:
    """The weighted residuals of the best constant."""
    weights = weights_of(data)
    return np.asarray((data.value - np.average(data.value, weights=weights**2)) * weights)


def misfit(residuals: Array, data: Curve) -> float:
    """The share of the curve's variance that is neither fitted nor point-to-point noise."""
    noise = np.mean(np.diff(residuals) ** 2) / 2
    systematic = np.mean(residuals**2) - noise * (1 + 3 / np.sqrt(len(data)))
    return float(systematic / np.mean(_about_level(data) ** 2))


def refuse_flat(residuals: Array, data: Curve, scale_is_free: bool) -> None:
    """Raise unless the fit beats a constant by more than noise would."""
    about_level = _about_level(data)
    total, left = np.sum(about_level**2), np.sum(residuals**2)
    if total - left > min(20 * left / len(data), total / 2):
        return
    if np.sum(np.diff(about_level) ** 2) > total:
        raise ValueError("the curve is flat within its noise, so it fixes neither eta nor a size")
    hint = (
        "" if scale_is_free else ". If it does not tend to 1, fit a scale with scale=True (--scale)"
    )
    raise ValueError(
        f"the curve is not a hard-sphere S(q): the best fit is no better than a constant{hint}. "
        + IF_INTENSITY
    )

"""Which points of a curve can be fitted."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ... import state
from ...curve import Curve, select
from ...state import Array

Mask = NDArray[np.bool_]
_FAR = 8  # Typical scatters.


def q_range(q_min: float | None, q_max: float | None) -> tuple[float, float]:
    low, high = (
        default if given is None else state.one_number(state.as_floats(given, name), name)
        for name, given, default in (("q_min", q_min, 0.0), ("q_max", q_max, math.inf))
    )
    if not 0 <= low < high:
        raise ValueError(f"q_min must be at least 0 and below q_max; got {low:g} and {high:g}")
    return low, high


def usable(curve: Curve, limits: tuple[float, float], least: int, doubts: list[str]) -> Curve:
    """The complete points in the range, in order of q. What is left out is added to `doubts`."""
    if curve.origin.slit:
        raise ValueError(
            "the curve has slit resolution, and the fit smears only with a Gaussian in q. Fit it "
            "in SasView, with a model that `hardspheres sasview-plugin` writes"
        )
    if np.any(curve.q[np.isfinite(curve.q)] < 0):
        raise ValueError(f"q must not be negative, but the curve has q = {np.nanmin(curve.q):g}")
    in_range = ~((curve.q < limits[0]) | (curve.q > limits[1]))
    keep = in_range & np.isfinite(curve.q) & np.isfinite(curve.value)
    causes = {"with a NaN, masked or infinite value": int(np.sum(in_range & ~keep))}
    if np.any(others := keep & (curve.q > 0)):  # Simulations give N at q = 0.
        forward = keep & (curve.q == 0) & (curve.value > 10 * curve.value[others].max())
        causes["at q = 0, far above the rest"] = int(forward.sum())
        keep &= ~forward
    if curve.error is not None:
        positive = np.isfinite(curve.error) & (curve.error > 0)
        if np.any(keep & positive):
            causes["with an error bar that is zero, negative or missing"] = int(
                np.sum(keep & ~positive)
            )
            keep &= positive
        elif keep.any():
            doubts.append("no error bar is positive, so the fit is unweighted")
            curve = replace(curve, error=None)
    if lost := sum(causes.values()):
        listed = " and ".join(f"{count} {cause}" for cause, count in causes.items() if count)
        doubts.append(f"left out {lost} of {in_range.sum()} points: {listed}")
    if (count := len(np.unique(curve.q[keep]))) < least:
        where = "" if in_range.all() else " with q from {:g} to {:g}".format(*limits)
        raise ValueError(f"too few points: {count} usable{where}, and a fit needs {least}")
    data = select(curve, np.flatnonzero(keep)[np.argsort(curve.q[keep], kind="stable")])
    if np.ptp(data.value) <= 1e-12 * np.abs(data.value).max():
        raise ValueError("the curve is flat, so it fixes neither eta nor a size")
    return _with_whole_resolution(data, doubts)


def _with_whole_resolution(data: Curve, doubts: list[str]) -> Curve:
    width = data.resolution
    if width is None or not np.any(width > 0):
        return replace(data, resolution=None)
    known = np.isfinite(width)
    if not known.all():
        doubts.append(f"{np.sum(~known)} points have no resolution, and take their neighbours'")
        width = np.where(known, width, np.interp(data.q, data.q[known], width[known]))
    if np.median(width) > np.median(data.q):
        raise ValueError("the resolution is wider than q itself. It must be in the unit of q")
    return replace(data, resolution=width)


def windows(values: Array, width: int) -> Array:
    """For each point a row of those around it, shifted inwards at the ends."""
    width = min(width, len(values))
    first = np.clip(np.arange(len(values)) - width // 2, 0, len(values) - width)
    return np.lib.stride_tricks.sliding_window_view(values, width)[first]


def spikes(data: Curve) -> Array:
    """How far each point stands off from those around it, or 0 if that is not far."""
    around = windows(data.value, 9)
    level = np.median(around, axis=1)
    scatter = 1.5 * np.median(np.abs(around - level[:, None]), axis=1)
    if data.error is not None:
        scatter = np.maximum(scatter, data.error)
    height = np.abs(data.value - level)
    return np.where(_if_few(height > _FAR * scatter), height, 0.0)


def outliers(data: Curve, errors: Array, residuals: Array, heights: Array) -> Mask:
    """Points far off a fit that suits those around them: spikes that it lacks, and lone ones."""
    size, miss = np.abs(residuals), np.abs(residuals * errors)
    scatter = 1.5 * np.maximum(np.median(windows(size, 15), axis=1), np.median(size))
    far = size > _FAR * np.maximum(scatter, data.error is not None)
    beside = np.maximum(np.r_[0, size[:-1]], np.r_[size[1:], 0])
    lone, spike = size > 5 * beside, (heights > 0) & (miss > heights / 2)
    return _if_few(far & (lone | spike) & (miss > 0.02 * np.abs(data.value)))


def _if_few(chosen: Mask) -> Mask:
    return chosen if chosen.sum() <= len(chosen) // 10 else np.zeros_like(chosen)


def name_outliers(data: Curve, chosen: Mask) -> str:
    q, value = data.q[chosen], data.value[chosen]
    listed = ", ".join(f"{y:.4g} at q = {x:.6g}" for x, y in zip(q[:5], value[:5], strict=True))
    count = "1 point" if len(q) == 1 else f"{len(q)} points"
    return f"left out {count} far off both the fit and the curve: {listed}" + ", ..." * (len(q) > 5)

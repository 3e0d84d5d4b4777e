"""Which points of a curve can be fitted, and what stands in for their errors if they have none."""

from dataclasses import replace

import numpy as np

from ...curve import Curve, select
from ...state import Array
from .. import noise

# Without error bars, the points of an intensity count for less where their relative noise is above
# this. It is chosen: a tail of pure noise needs some such limit, and good data are about this good.
NOISY = 0.02
# The level of a curve is the median of this many points, which a bad one or two do not move.
_LEVEL_POINTS = 5
# A simulation gives the number of spheres at q = 0, which is over this many times any other S(q).
_FORWARD = 10
_ROUNDING = 1e-12


def usable(
    curve: Curve, limits: tuple[float, float], least: int, without_zero: bool
) -> tuple[Curve, list[str]]:
    """The complete points in the range, in order of q, and the warnings that say what is left out.

    There must be at `least` so many. `without_zero` is for a model that is infinite at q = 0.
    """
    if curve.origin.slit:
        raise ValueError(
            "the curve has slit resolution, and the fit smears only with a Gaussian in q. Fit it "
            "in SasView, with a model that `hardspheres sasview-plugin` writes"
        )
    warnings = []
    in_range = ~((curve.q < limits[0]) | (curve.q > limits[1]))
    if np.any(negative := in_range & np.isfinite(curve.q) & (curve.q < 0)):
        raise ValueError(
            f"q must not be negative, but the curve has q = {curve.q[negative].min():g}. Leave "
            "those points out with q_min=0 (--q-min 0)"
        )
    keep = in_range & np.isfinite(curve.q) & np.isfinite(curve.value)
    causes = {"with a NaN, masked or infinite value": int(np.sum(in_range & ~keep))}
    if np.any(others := keep & (curve.q > 0)):
        forward = keep & (curve.q == 0) & (curve.value > _FORWARD * curve.value[others].max())
        causes["at q = 0, far above the rest"] = int(forward.sum())
        keep &= ~forward
    if without_zero:
        causes["at q = 0, where the upturn is infinite"] = int(np.sum(keep & (curve.q == 0)))
        keep &= curve.q != 0
    if curve.error is not None:
        positive = np.isfinite(curve.error) & (curve.error > 0)
        if np.any(keep & positive):
            lacking = int(np.sum(keep & ~positive))
            causes["with an error bar that is zero, negative or missing"] = lacking
            keep &= positive
        elif keep.any():
            warnings.append("no error bar is positive, so the fit is unweighted")
            curve = replace(curve, error=None)
    if lost := sum(causes.values()):
        listed = " and ".join(f"{count} {cause}" for cause, count in causes.items() if count)
        warnings.append(f"left out {lost} of {in_range.sum()} points: {listed}")
    if (count := len(np.unique(curve.q[keep]))) < least:
        where = ""
        if not in_range.all():
            where = f" with q from {max(limits[0], 0):g} to {limits[1]:g}"
        raise ValueError(f"too few points: {count} usable{where}, and a fit needs {least}")
    data = select(curve, np.flatnonzero(keep)[np.argsort(curve.q[keep], kind="stable")])
    if np.ptp(data.value) <= _ROUNDING * np.abs(data.value).max():
        raise ValueError("the curve is flat, so it fixes neither eta nor a size")
    if data.resolution is None or not np.any(data.resolution > 0):
        return replace(data, resolution=None), warnings
    if lacking := int(np.sum(~np.isfinite(data.resolution))):
        warnings.append(f"{lacking} points have no resolution, and take their neighbours'")
    return _with_whole_resolution(data, data.resolution), warnings


def _with_whole_resolution(data: Curve, width: Array) -> Curve:
    """The curve with a resolution at every point."""
    known = np.isfinite(width)
    if not known.all():
        width = np.where(known, width, np.interp(data.q, data.q[known], width[known]))
    if np.median(width) > np.median(data.q):
        raise ValueError("the resolution is wider than q itself. It must be in the unit of q")
    return replace(data, resolution=width)


def level_of(values: Array) -> Array:
    """The curve, less some of its noise and any single bad point."""
    return noise.running_median(values, _LEVEL_POINTS)


def errors_of(data: Curve, quantity: str) -> Array:
    """The error bars, or what stands in for them. Those of a structure factor are all alike.

    For an intensity it is the level of the curve, so that every decade counts, until that sinks
    into its noise.
    """
    if data.error is not None:
        return data.error
    if quantity == "sq":
        return np.ones(len(data))
    level = level_of(np.abs(data.value))
    errors = np.maximum(level, noise.noise_along(data.value) / NOISY)
    return np.where(errors > 0, errors, np.abs(data.value[data.value != 0]).min())

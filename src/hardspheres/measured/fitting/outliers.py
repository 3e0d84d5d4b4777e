"""Leaving out the few points that are plainly bad, such as a detector's hot pixels.

The factors here are chosen to be far beyond what noise does, and beyond what a sharp peak on a
coarse grid does. A point that is only somewhat off stays in, and shows in chi^2.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...curve import Curve
from ...state import Array, Mask
from .. import noise
from ..parameters import Values
from . import goodness_of_fit
from .least_squares import Problem

# A point is far off if it misses by this many times the scatter of those around it.
_FAR = 8
# Up to this many bad points may lie side by side.
_LONGEST_RUN = 4
# Such a run stands apart if it misses by this many times as much as the point on either side.
_APART = 5
# The scatter about a fit is judged from this many points, of which a run is then a small part.
_AROUND = 15
# If more than this share of the points seem bad, the fault is more likely the model's.
_MOST_BAD = 0.1
_MOST_LISTED = 5


def suspects(problem: Problem) -> Mask:
    """The curve's own spikes, which can be seen before there is any fit."""
    return _spikes_of(problem) > 0


def judged_by(problem: Problem, values: Values) -> Mask:
    """The outliers, given a fit that they may have dragged somewhat towards them.

    A spike on a steep slope shows only in the residuals. So the fit is first repeated without
    their spikes too, and without the worst point if that stands out at all.
    """
    heights = _spikes_of(problem)
    residuals = problem.residuals(values)
    size = np.where(heights > 0, 0, np.abs(residuals))
    dragging = (_spikes(residuals, _least_scatter(problem)) > 0) & (heights == 0)
    if size.max() > noise.margin(np.sqrt(np.mean(size**2)), tries=len(size)):
        dragging[size.argmax()] = True
    if dragging.any():
        values = problem.keeping(~dragging & (heights == 0)).minimise_by_surrogate(values).values
        residuals = problem.residuals(values)
    far = _far_off(problem, residuals, heights)
    if far.any():  # A point that the fit could bend to is no outlier.
        rest = problem.keeping(~far).minimise_by_surrogate(values)
        rise = problem.minimise_by_surrogate(values).chi_squared - rest.chi_squared
        variance = goodness_of_fit.variance(problem.keeping(~far), rest)
        far &= rise > noise.threshold(tries=len(far)) * variance
    return far


def _least_scatter(problem: Problem) -> float:
    """Of the residuals. It is 1 if they are in error bars, and is otherwise unknown."""
    return 1.0 if problem.is_weighted else 0.0


def _spikes_of(problem: Problem) -> Array:
    return _spikes(problem.data.value, _least_scatter(problem) * problem.errors)


def _spikes(values: Array, least_scatter: Array | float) -> Array:
    """How far each point stands off from the median of the nine around it, or 0 if not far."""
    around = noise.windows(values, 2 * _LONGEST_RUN + 1)
    level = np.median(around, axis=1)
    scatter = noise.MEDIAN_TO_SIGMA * np.median(np.abs(around - level[:, None]), axis=1)
    height = np.abs(values - level)
    return np.where(_if_few(height > _FAR * np.maximum(scatter, least_scatter)), height, 0.0)


def _far_off(problem: Problem, residuals: Array, heights: Array) -> Mask:
    """The points that are far off a fit which suits those around them.

    Each must be a spike of the curve that the fit lacks, or else stand apart in the residuals. A
    miss that the theory's own error could explain does not count.
    """
    size = np.abs(residuals)
    miss = size * problem.errors
    scatter = noise.MEDIAN_TO_SIGMA * np.maximum(
        noise.running_median(size, _AROUND), np.median(size)
    )
    far = size > _FAR * np.maximum(scatter, _least_scatter(problem))
    large = miss > goodness_of_fit.TOLERABLE * np.abs(problem.data.value)
    spike = (heights > 0) & (miss > heights / 2)
    return _if_few(far & large & (spike | _stands_apart(size)))


def _stands_apart(size: Array) -> Mask:
    """The points of each short run that is far higher than the points on either side."""
    chosen = np.zeros(len(size), bool)
    for length in range(1, _LONGEST_RUN + 1):
        runs = sliding_window_view(np.pad(size, 1), length + 2)
        apart = runs[:, 1:-1].min(axis=1) > _APART * np.maximum(runs[:, 0], runs[:, -1])
        chosen |= np.convolve(apart, np.ones(length)) > 0
    return chosen


def _if_few(chosen: Mask) -> Mask:
    return chosen if chosen.mean() <= _MOST_BAD else np.zeros_like(chosen)


def in_words(data: Curve, chosen: Mask) -> str:
    points = [f"{data.value[k]:.4g} at q = {data.q[k]:.6g}" for k in np.flatnonzero(chosen)]
    count = "1 point" if len(points) == 1 else f"{len(points)} points"
    if len(points) > _MOST_LISTED:
        points[_MOST_LISTED:] = ["..."]
    return f"left out {count} far off both the fit and the curve: {', '.join(points)}"

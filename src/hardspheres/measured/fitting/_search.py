"""Finding every minimum that matters, with no starting values."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ... import state
from ...curve import Curve
from ...state import Array, NoSolution
from ._engine import PROGRESS, Optimum, Problem, Values

_BINS = 120
_STARTS = 6
_ETAS = np.array([0, 0.08, 0.2, 0.36, 0.5, 0.62, 0.72, 0.8, 0.87, 0.94, 1])  # Of the range.


def minima(problem: Problem) -> list[Optimum]:
    """The minima that come near the best one, which is first."""
    rough = _binned(problem)
    rough = replace(rough, errors=problem.model.rough_errors(rough.data, rough.errors))
    found = _distinct([rough.refine(start, 12, 1e-3) for start in _starts(rough)])
    near = found[0].cost * (3 + 30 / rough.freedom)
    return _distinct([problem.refine(fit.values) for fit in found if fit.cost <= near])


def _distinct(fits: list[Optimum]) -> list[Optimum]:
    kept: list[Optimum] = []
    for fit in sorted(fits, key=lambda fit: fit.cost):
        if not any(
            abs(fit.values["eta"] - other.values["eta"]) < 0.002
            and abs(fit.values["diameter"] / other.values["diameter"] - 1) < 0.003
            for other in kept
        ):
            kept.append(fit)
    return kept


def _binned(problem: Problem) -> Problem:
    """A few hundred means of neighbouring points. The first bins are the narrowest."""
    data, count = problem.data, len(problem.data)
    if count <= 2 * _BINS:
        return problem
    edges = np.r_[np.linspace(0, count, _BINS), np.geomspace(1, count, _BINS)]
    first = np.unique(edges.round().astype(int))[:-1]
    weights = (problem.errors.min() / problem.errors) ** 2
    total = np.add.reduceat(weights, first)

    def mean(values: Array) -> Array:
        return np.add.reduceat(weights * values, first) / total

    width = None if data.resolution is None else mean(data.resolution)
    means = Curve(mean(data.q), mean(data.value), resolution=width)
    return replace(problem, data=means, errors=problem.errors.min() / np.sqrt(total))


def _starts(problem: Problem) -> list[Values]:
    """The deepest dips of the cost against the diameter, with all else at its best on a grid."""
    low, high = problem.eta_range
    etas = np.atleast_1d(problem.fixed.get("eta", low + (high - low) * _ETAS))
    sizes = np.array([problem.fixed["diameter"]] if "diameter" in problem.fixed else [])
    sizes = sizes if len(sizes) else np.fromiter(_sizes(problem.data.q), float)
    dips = []
    for trials in problem.model.trials(problem.fixed, problem.data):
        costs, best_etas = np.stack([_scan(problem, t, etas, sizes) for t in trials], axis=1)
        least = np.r_[np.inf, costs.min(axis=0), np.inf]
        for j in np.flatnonzero((least[1:-1] < least[:-2]) & (least[1:-1] <= least[2:])):
            i = costs[:, j].argmin()
            start = {"eta": float(best_etas[i, j]), "diameter": float(sizes[j])}
            dips.append((costs[i, j], trials[i] | start))
    if not dips:
        raise NoSolution(f"{problem.model.theory!r} solves none of the states that a fit tries")
    return [start for _, start in sorted(dips, key=lambda dip: dip[0])[:_STARTS]]


def _sizes(q: Array) -> Iterator[float]:
    """From spheres too small for the curve to resolve, to those too large for its first points.

    The steps shorten once the curve lies wholly in the tail, where only the phase tells the size.
    """
    q = np.unique(q[q > 0])
    size, largest = 1 / q[-1], min(200 / q[0], 8 / np.diff(q).min(), 1e7 / q[-1])
    while size < largest:
        yield size
        size *= 1 + min(0.025, 0.3 / (q[0] * size))


def _scan(problem: Problem, trial: Values, etas: Array, sizes: Array) -> Array:
    """For each size the least cost, and its eta. Shapes are taken as linear between the etas."""
    PROGRESS.info("scanning densities and sizes")
    model, solved = problem.model, {}
    for eta in etas.tolist():
        try:
            with state.quiet():
                solved[eta] = model.shape(model.grid, trial | {"eta": eta, "diameter": 1.0})
        except NoSolution:
            continue
    if not solved:
        return np.full((2, len(sizes)), math.inf)
    x = np.outer(sizes, problem.data.q)
    weights = sizes[:, None] ** model.size_power / problem.errors
    if "scale" in problem.free:
        weights /= weights.max(axis=1, keepdims=True)
    weights *= np.maximum(x / model.grid[-1], 1) ** model.tail_power
    fading = (model.grid[-30:] / model.grid[-1]) ** -model.tail_power
    curves = [np.interp(x, model.grid, s, right=np.mean(s[-30:] * fading)) for s in solved.values()]
    shapes = problem.without_background(np.array(curves) * weights)
    lower, upper = (slice(-1), slice(1, None)) if len(solved) > 1 else (slice(1), slice(1))
    cost, t = _best_between(problem, shapes[lower], shapes[upper] - shapes[lower])
    nodes = np.array(list(solved))[:, None]
    between = nodes[lower] + t * (nodes[upper] - nodes[lower])
    return np.array([cost, between])[:, cost.argmin(axis=0), np.arange(len(sizes))]


def _best_between(problem: Problem, a: Array, d: Array) -> tuple[Array, Array]:
    """The least cost of scale * (a + t d) for t from 0 to 1, and that t."""
    y = problem.target
    aa, ad, dd, ay, dy = np.vecdot(a, a), np.vecdot(a, d), np.vecdot(d, d), a @ y, d @ y
    scale = problem.fixed.get("scale")
    with np.errstate(divide="ignore", invalid="ignore"):
        t = (dy / scale - ad) / dd if scale else (aa * dy - ad * ay) / (dd * ay - ad * dy)
        t = np.clip(np.nan_to_num(t), 0, 1)
        overlap, square = ay + t * dy, aa + t * (2 * ad + t * dd)
        factor = scale or np.nan_to_num(np.maximum(overlap, 0) / square)
    return y @ y - factor * (2 * overlap - factor * square), t

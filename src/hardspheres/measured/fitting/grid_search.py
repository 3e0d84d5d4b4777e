"""Where to start: the model is tabulated on a grid of states, and slid through every size.

A curve depends on the size only through q * diameter and a factor, so that one table serves all
sizes. Between two of the densities it is taken to be linear in eta. The grids and margins here
are chosen. They affect how surely the best minimum is found, which `python tools/fit_study.py
suggestions` checks, and never where it lies.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from ... import state
from ...state import Array, Indices, NoSolution
from ..parameters import Values
from . import surrogate
from .least_squares import MUCH_WORSE, PROGRESS, Problem

# As fractions of the range of eta. They crowd together where the peak grows fastest.
_ETAS = np.array([0, 0.08, 0.2, 0.36, 0.5, 0.62, 0.72, 0.8, 0.87, 0.94, 1])
# Sizes are this share apart at most, and close enough to move the first point by this q * diameter.
_SIZE_STEP, _PHASE_STEP = 0.025, 0.3
# The largest size still has this share of the grid before the curve's first point, and puts its
# two closest points no further apart than this q * diameter, which is about one period.
_OF_THE_GRID, _WIDEST_GAP = 0.7, 8
# The last entry of a table stands for all that lies beyond, so it is a mean over the last periods.
_TAIL_POINTS = 30
# The tables err by about this share of the curve. Another density is followed up if it is behind
# the best by no more than that, or by this factor in chi^2.
_TABLE_ERROR, _NEAR = 0.01, 5
# One more dip is followed up for this many groups of trials, since more of them look alike.
_GROUPS_PER_DIP = 6
_RANK_TOLERANCE = 1e-9


class _Layout(NamedTuple):
    """How a model is tabulated."""

    grid: Array  # The values of q * diameter.
    tail_power: int  # Beyond the grid, the curve follows this power of q.
    size_power: int  # At a given q * diameter, it grows as this power of the diameter.
    most_dips: int  # How many dips of chi^2 against the size are followed up.


_LAYOUTS = {
    "sq": _Layout(np.r_[np.arange(0, 15, 0.1), np.arange(15, 300, 0.3)], 0, 0, 16),
    "iq": _Layout(np.r_[np.arange(0, 12, 0.15), np.arange(12, 70, 0.6)], -4, 3, 6),
}


def starts(problem: Problem) -> list[Values]:
    """The deepest dips of chi^2 against the diameter, with all else at its best on a grid."""
    low, high = problem.eta_range
    steps = _ETAS[::2] if problem.shapes else _ETAS
    etas = np.atleast_1d(problem.fixed.get("eta", low + (high - low) * steps))
    if "diameter" in problem.fixed:
        sizes = np.array([problem.fixed["diameter"]])
    else:
        sizes = np.fromiter(_sizes(problem), float)
    groups = _trials(problem)
    slide = _Slide(problem, sizes)
    scans = [[slide.scan(trial, etas) for trial in group] for group in groups]
    # Both have four axes: the group, the trial, the stretch between two etas, and the size.
    costs, best_etas = np.moveaxis(np.array(scans), 2, 0)
    places = _promising(costs, _LAYOUTS[problem.model.quantity].most_dips, slide.total)
    found = (
        groups[g][t] | {"eta": float(best_etas[g, t, k, j]), "diameter": float(sizes[j])}
        for g, t, k, j in zip(*np.unravel_index(places, costs.shape), strict=True)
    )
    return [completed(problem, start) for start in found]


def completed(problem: Problem, start: Values) -> Values:
    """The start, with the best starting value of each parameter that the scan does not vary."""
    options = [start | rest for rest in _unscanned(problem)]
    if len(options) > 1 and (found := problem.best_of(options)):
        return found[0].values
    return options[0]


def reach(problem: Problem) -> float:
    """The highest q * diameter at which a curve may begin, for its size to be in the scan."""
    return _OF_THE_GRID * _LAYOUTS[problem.model.quantity].grid.item(-1)


def _combinations(choices: dict[str, tuple[float, ...]]) -> list[Values]:
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


def _unscanned(problem: Problem) -> list[Values]:
    return _combinations(
        {p.name: p.starts for p in problem.nonlinear if p.starts and not p.scanned}
    )


def _trials(problem: Problem) -> list[list[Values]]:
    """What to scan beside eta and the size, in groups. Each group gives starts of its own.

    Each shape of particle is a group, and its trials are the spreads. To keep their number down,
    only the last of the scanned parameters has all of its starts.
    """
    scanned = [p for p in problem.nonlinear if p.scanned]
    choices = {p.name: p.starts if p is scanned[-1] else p.coarse_starts for p in scanned}
    groups = _combinations({p.name: choices[p.name] for p in problem.shapes})
    groups = [group for group in groups if all(problem.allows(*item) for item in group.items())]
    trials = _combinations({p.name: choices[p.name] for p in scanned if not p.optional_in})
    return [[problem.fixed | group | trial for trial in trials] for group in groups]


def _sizes(problem: Problem) -> Iterator[float]:
    """From spheres too small for the curve to resolve, to those too large for its first points.

    The steps shorten once the curve lies wholly in the tail, where only the phase tells the size.
    The optimiser goes on to smaller spheres by itself, and a periodogram finds larger ones.
    """
    q = np.unique(problem.data.q[problem.data.q > 0])
    size = 1 / q[-1]
    largest = min(reach(problem) / q[0], _WIDEST_GAP / np.diff(q).min())
    while size < largest:
        yield size
        size *= 1 + min(_SIZE_STEP, _PHASE_STEP / (q[0] * size))


def _promising(costs: Array, most: int, total: float) -> Indices:
    """The places in `costs` to start from, as flat indices. `total` is chi^2 of no spheres."""
    places = np.arange(costs.size).reshape(costs.shape)

    def best_of(part: tuple[int | slice, ...]) -> int:
        return int(places[part].flat[costs[part].argmin()])

    least = np.pad(costs.min(axis=(1, 2)), ((0, 0), (1, 1)), constant_values=np.inf)
    dips = np.argwhere((least[:, 1:-1] < least[:, :-2]) & (least[:, 1:-1] <= least[:, 2:]))
    chosen = sorted((best_of(np.s_[g, :, :, j]) for g, j in dips), key=costs.item)
    # Most sizes fit nothing. A dip must get about halfway from their chi^2 to that of the best.
    of_nothing = np.median(least[:, 1:-1])
    hopeless = MUCH_WORSE * costs.min() + of_nothing / 2
    most += len(costs) // _GROUPS_PER_DIP
    chosen = [place for place in chosen[:most] if costs.item(place) <= hopeless]
    # One size may suit two densities, above all in a curve that stops short of its peak.
    bands = [best_of(np.s_[:, :, k : k + 2]) for k in range(0, costs.shape[2], 2)]
    near = _NEAR * costs.min() + _TABLE_ERROR**2 * total
    chosen += [place for place in bands if costs.item(place) < near]
    return np.unique(chosen).astype(int)


class _Slide:
    """chi^2 of a table against the data, for every size at once.

    Interpolation is linear in the table. So each sum over the points is worked out once, as a
    matrix of sizes by grid points, and a table then costs only products with those matrices.
    """

    def __init__(self, problem: Problem, sizes: Array) -> None:
        self.problem = problem
        self.layout = _LAYOUTS[problem.model.quantity]
        grid = self.layout.grid
        x = np.outer(sizes, problem.data.q)
        weights = sizes[:, None] ** self.layout.size_power / problem.errors
        weights *= np.maximum(x / grid[-1], 1) ** self.layout.tail_power
        if "scale" in problem.free:
            weights /= weights.max(axis=1, keepdims=True)
        position = np.interp(x, grid, np.arange(len(grid)))
        left = np.minimum(position.astype(int), len(grid) - 2)
        on_right = weights * (position - left)
        on_left = weights - on_right
        cells = (left + len(grid) * np.arange(len(sizes))[:, None]).ravel()

        def summed(of_left: Array, of_right: Array) -> Array:
            count = len(sizes) * len(grid)
            sums = np.bincount(cells, of_left.ravel(), count)
            sums += np.bincount(cells + 1, of_right.ravel(), count)
            return np.asarray(sums.reshape(len(sizes), len(grid)).T, float)

        target, others = _without_other_terms(problem)
        self.total = float(target @ target)
        self.with_target = summed(on_left * target, on_right * target)
        self.with_others = [summed(on_left * other, on_right * other) for other in others]
        self.with_itself = summed(on_left**2, on_right**2)
        self.with_next = summed(on_left * on_right, 0 * on_right)[:-1]

    def scan(self, trial: Values, etas: Array) -> Array:
        """The least chi^2 and its eta, for each stretch between two of the etas and each size."""
        PROGRESS.info("scanning densities and sizes")
        tables = np.array([self._table(trial | {"eta": eta}) for eta in etas.tolist()])
        # A stretch with no solution at one end shrinks to its other end.
        solved = ~np.isnan(tables[:, 0])
        lower = np.arange(max(len(etas) - 1, 1))
        upper = np.minimum(lower + 1, len(etas) - 1)
        lower, upper = np.where(solved[lower], lower, upper), np.where(solved[upper], upper, lower)
        cost, t = self._best_between(tables[lower], tables[upper] - tables[lower])
        between = etas[lower, None] + t * (etas[upper] - etas[lower])[:, None]
        return np.array([np.where(np.isnan(cost), np.inf, cost), between])

    def _table(self, values: Values) -> Array:
        grid = self.layout.grid
        with state.quiet(), suppress(NoSolution):
            table = surrogate.quick_spheres(self.problem.model, grid, values | {"diameter": 1.0})
            tail = slice(-_TAIL_POINTS, None)
            at_the_end = table[tail] / (grid[tail] / grid[-1]) ** self.layout.tail_power
            return np.append(table[:-1], at_the_end.mean())
        return np.full(len(grid), np.nan)

    def _dot(self, a: Array, b: Array) -> Array:
        """The scalar product of two tables' curves, less the part that the other terms fit."""
        across = a[:, :-1] * b[:, 1:] + a[:, 1:] * b[:, :-1]
        shared = sum((a @ other) * (b @ other) for other in self.with_others)
        return np.asarray((a * b) @ self.with_itself + across @ self.with_next - shared)

    def _best_between(self, a: Array, d: Array) -> tuple[Array, Array]:
        """The least chi^2 of scale * (a + t d) against the target y, for t in [0, 1], and that t.

        Both follow from setting the derivatives of |y - scale (a + t d)|^2 to zero.
        """
        aa = self._dot(a, a)
        ad = self._dot(a, d)
        dd = self._dot(d, d)
        ay = a @ self.with_target
        dy = d @ self.with_target
        scale = self.problem.fixed.get("scale")
        with np.errstate(divide="ignore", invalid="ignore"):
            t = (dy / scale - ad) / dd if scale else (aa * dy - ad * ay) / (dd * ay - ad * dy)
            t = np.clip(np.nan_to_num(t), 0, 1)
            overlap = ay + t * dy
            square = aa + t * (2 * ad + t * dd)
            factor = scale or np.where(square > 0, np.maximum(overlap, 0) / square, 0)
        return np.abs(self.total - factor * (2 * overlap - factor * square)), t


def _without_other_terms(problem: Problem) -> tuple[Array, Array]:
    """The data over their errors, less all that the terms beside the spheres can fit.

    Also returns those terms, as orthonormal rows. One with a nonlinear parameter, such as the
    upturn with its exponent, is there once for each starting value, which spans all between them.
    """
    data = problem.data
    fixed = problem.fixed
    options = [problem.model.other_terms(data.q, None, fixed | v) for v in _unscanned(problem)]
    given = sum(fixed[name] * term for name, term in options[0].items() if name in fixed)
    target = (data.value - given) / problem.errors
    free = [
        term / problem.errors for terms in options for n, term in terms.items() if n not in fixed
    ]
    if not free:
        return target, np.empty((0, len(data)))
    _, singular, rows = np.linalg.svd([term / term.max() for term in free], full_matrices=False)
    rows = rows[singular > _RANK_TOLERANCE * singular[0]]
    return target - (rows @ target) @ rows, rows

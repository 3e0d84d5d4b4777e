"""The Gauss-Newton trust-region method within bounds, for a model that is slow to evaluate.

Each step is the best one for the linearised model, inside a box that grows while the steps gain
what was predicted, and otherwise shrinks: J. Nocedal and S. J. Wright, Numerical Optimization
(2006), algorithm 4.1. Unlike SciPy's `least_squares`, it stops as soon as a step promises too
little, without trying it. Most of a fit's descents are short, so that saves many evaluations.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np

from ...state import Array, NoSolution
from ..parameters import FitParameter, Values

Residuals: TypeAlias = Callable[[Array], Array]
# The step for a derivative, in strides. It must stand well above the 1e-8 by which the theories'
# quadratures change with the largest q.
_DIFFERENCE = 1e-4
# For the same reason, a step of fewer strides than this changes nothing.
_LEAST_STEP = 1e-8


class Effort(NamedTuple):
    """How far to follow a descent."""

    steps: int
    # It has converged once a step would lower chi^2 by less than this many times its mean for one
    # point. That mean is about what a parameter gains by chance.
    tolerance: float


class Coordinates:
    """The parameters as the optimiser sees them: x counts strides from a start."""

    def __init__(
        self, moving: list[FitParameter], bounds: list[tuple[float, float]], start: Values
    ) -> None:
        self.moving = moving
        self._start = start
        ends = [
            (-math.inf, math.inf) if p.periodic else sorted(map(p.coordinate, pair))
            for p, pair in zip(moving, bounds, strict=True)
        ]
        self._ends = np.reshape(ends, (-1, 2)).T
        origin = [p.coordinate(start[p.name] / p.unit(start)) for p in moving]
        self._origin = np.clip(origin, *self._ends)
        self._strides = np.array([p.stride for p in moving])
        self.low, self.high = (self._ends - self._origin) / self._strides

    def values(self, x: Array) -> Values:
        coordinates = np.clip(self._origin + x * self._strides, *self._ends)
        values = dict(self._start)
        for parameter, coordinate in zip(self.moving, coordinates.tolist(), strict=True):
            values[parameter.name] = parameter.value(coordinate) * parameter.unit(values)
        return values

    def slopes(self, f: Residuals, x: Array, difference: float = _DIFFERENCE) -> Array:
        """The Jacobian of f. Each difference is taken on a side that has a solution."""
        here = f(x)
        jacobian = np.zeros((len(here), len(x)))
        for k, direction in enumerate(np.eye(len(x))):
            for step in (difference, -difference):
                if self.low[k] <= x[k] + step <= self.high[k]:
                    with suppress(NoSolution):
                        jacobian[:, k] = (f(x + step * direction) - here) / step
                        break
        return jacobian


def descend(f: Residuals, coordinates: Coordinates, effort: Effort) -> tuple[Array, bool]:
    """The x of the nearest minimum of |f|^2, and whether it was reached within the effort."""
    x = np.zeros(len(coordinates.moving))
    here = f(x)  # A start with no solution raises here.
    jacobian = None
    radius = 1.0
    for _ in range(effort.steps):
        cost = float(here @ here)
        if not cost or not len(x):
            return x, True
        if jacobian is None:
            jacobian = coordinates.slopes(f, x)
        low = np.maximum(coordinates.low - x, -radius)
        high = np.minimum(coordinates.high - x, radius)
        step = _best_step(jacobian, here, low, high)
        length = float(np.abs(step).max())
        predicted = cost - float(np.sum((here + jacobian @ step) ** 2))
        if predicted <= effort.tolerance * cost / len(here) or length < _LEAST_STEP:
            return x, True
        try:
            there = f(x + step)
        except NoSolution:
            there = here
        gain = cost - float(there @ there)
        if gain < predicted / 4:
            radius = length / 4
        elif gain > 3 / 4 * predicted:
            radius = max(radius, 2 * length)
        if gain > 0:
            x = x + step
            here = there
            jacobian = None
    return x, False


def _best_step(jacobian: Array, residuals: Array, low: Array, high: Array) -> Array:
    """The step within the box that leaves the least of the linearised residuals."""
    from scipy.optimize import lsq_linear

    # The solver's own tolerance is absolute, so the problem is scaled to 1.
    norm = np.linalg.norm(residuals)
    step = lsq_linear(jacobian / norm, -residuals / norm, (low, high), method="bvls").x
    return np.asarray(step)

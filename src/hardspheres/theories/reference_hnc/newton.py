"""Newton's method for `equations`, with the Jacobian taken only where it matters.

A change dc in c(r) changes gamma by K dc, where K is the linear response of Ornstein and Zernike's
equation. The closure then changes c by h K dc. So Newton's step solves

    dc = residual + h K dc + (dc/d delta) d delta

together with Lado's criterion. h dies out within a few diameters, and K within a few peaks of S(q).
So in the product h K dc, the change of gamma is expanded in a few dozen sine waves near the origin,
and only their amplitudes are solved for. The idea is that of M. J. Gillan (Mol. Phys. 38, 1781
(1979)) and of S. Labík, A. Malijevský and P. Voňka (Mol. Phys. 56, 709 (1985)). What it leaves out
slows the last steps a little, but has no effect on the solution.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...state import Array
from .equations import Equations, Iterate

# All of these were tuned for speed and reliability on random liquids.
_WAVES, _WAVES_REACH = 30, 5.0  # Their number, and their reach in effective diameters.
_MOST_LOG_G_CHANGE, _MOST_DELTA_CHANGE = 3.0, 0.05  # In one step, the latter in diameters.
_DENSE = 0.3  # Below this eta of the hard spheres, delta may change by more.
_LEAST_LADO_SLOPE = 0.03
_MOST_STEPS, _MOST_HALVINGS = 40, 6
_PATIENCE = 8  # It gives up after this many steps in which the residual has not fallen by a third.
_NEARLY_SOLVED = 1e-5  # But not with a residual below this, when only delta is still on its way.
_CLOSE = 0.03  # Once the residual is this small, the Jacobian is kept.


def converge(equations: Equations, r_c: Array, delta: float, tolerance: float) -> Iterate | None:
    """The solution nearest to this guess, or None if none is found or it is a false root.

    The equations have a second branch of roots near a spinodal, on which the Jacobian's determinant
    has the opposite sign to that of the ideal gas.
    """
    length = equations.points.diameter
    jacobian = None
    history = _History()
    iterate = equations.evaluate(r_c, equations.reference.allowed(delta))
    residuals: list[float] = []
    for _ in range(_MOST_STEPS):
        if iterate is None:
            return None
        residuals.append(residual := iterate.residual / length)
        earlier = min(residuals[:-_PATIENCE], default=math.inf)
        if min(residuals[-_PATIENCE:]) > max(0.67 * earlier, _NEARLY_SOLVED):
            return None
        if (
            jacobian is None
            or residual > _CLOSE
            or abs(iterate.delta - jacobian.delta) > 0.005 * length
        ):
            jacobian, history = _Jacobian(equations, iterate), _History()
        step = jacobian.step(iterate)
        if residual < tolerance and abs(step.delta) < tolerance * length:
            return iterate if jacobian.is_physical else None
        share = _MOST_LOG_G_CHANGE / max(step.log_g, _MOST_LOG_G_CHANGE)
        iterate = _advance(equations, iterate, history.improved(iterate, step), share)
    return None


class _Step(NamedTuple):
    r_c: Array
    delta: float
    log_g: float  # The largest change of ln g that it makes.


def _advance(equations: Equations, iterate: Iterate, step: _Step, share: float) -> Iterate | None:
    """Halve the step until S(q) is positive, and the residual grows only as delta explains."""
    for _ in range(_MOST_HALVINGS):
        delta = equations.reference.allowed(iterate.delta + share * step.delta)
        new = equations.evaluate(iterate.r_c + share * step.r_c, delta)
        if new and new.residual < 1.5 * iterate.residual + 30 * abs(share * step.delta):
            return new
        share /= 2
    return None


class _History:
    """Anderson's mixing (J. ACM 12, 547 (1965)) of the steps that one Jacobian has given.

    It takes the combination of them that would leave the least step, which learns the part of the
    Jacobian that was left out.
    """

    def __init__(self) -> None:
        self._steps: list[Array] = []
        self._ends: list[Array] = []

    def improved(self, iterate: Iterate, step: _Step) -> _Step:
        here = np.append(iterate.r_c, iterate.delta)
        self._steps.append(np.append(step.r_c, step.delta))
        self._ends.append(here + self._steps[-1])
        if len(self._steps) == 1:
            return step
        steps = np.array(self._steps[-8:])
        gram = steps @ steps.T
        gram.flat[:: len(gram) + 1] *= 1 + 1e-10
        weights = np.linalg.solve(gram + 1e-300 * np.eye(len(gram)), np.ones(len(gram)))
        mixed = weights / weights.sum() @ np.array(self._ends[-8:]) - here
        return _Step(mixed[:-1].reshape(iterate.r_c.shape), float(mixed[-1]), step.log_g)


class _Jacobian:
    """The unknowns are y, the amplitudes of the waves in K dc for each pair of sizes, and d delta.

    With W the waves, y = W K dc and dc = residual + h W^T y + (dc/d delta) d delta. So

        (I - W K h W^T) y = W K [residual + (dc/d delta) d delta]

    `rows` is W K, indexed by (pair, wave), pair and q. `columns` is the transform of h W^T, indexed
    by pair, q and wave. y is solved for the residual and for a unit d delta apart, and Lado's
    criterion, which is linear in both, then gives d delta.
    """

    def __init__(self, equations: Equations, iterate: Iterate) -> None:
        from scipy.linalg.lapack import dgetrf, dgetrs

        grid, diameter = equations.grid, equations.points.diameter
        self._equations = equations
        self.delta = iterate.delta
        self._solve = dgetrs
        near = min(8 * math.ceil(_WAVES_REACH * diameter / grid.step / 8), grid.count)
        self._waves, self._sines, of_waves = _sine_waves(near, grid.count)
        self._h = (equations.points.coupling.to_grid(iterate.g - 1) / grid.r)[:, :near]
        self._where_found = (self._h > -0.9) / grid.r[:near]
        K = _linear_response(iterate.response[: self._sines.shape[1]], equations)
        # Each row takes the transform of dc to one amplitude of the change in gamma. Each column is
        # the transform of the dc that one amplitude makes.
        rows = (K[:, None] * of_waves[:, None]).reshape(-1, *K.shape[1:])
        columns = ((self._h[:, None] * self._waves) @ self._sines).swapaxes(1, 2)
        matrix = (rows.swapaxes(0, 1) @ columns).swapaxes(0, 1).reshape(len(rows), -1)
        self._rows = rows.reshape(len(rows), -1)
        self._lu, self._pivots, _ = dgetrf(np.eye(len(rows)) - matrix)
        if equations.is_free:
            self._add_lado(iterate, K, columns)

    def _add_lado(self, iterate: Iterate, K: Array, columns: Array) -> None:
        """Find how Lado's residual changes with dc, with the amplitudes, and in all with delta."""
        equations = self._equations
        shift = 1e-6 * self._equations.points.diameter
        shifted = equations.close(
            iterate.r_c, iterate.delta - shift, iterate.response, iterate.r_gamma
        )
        self._r_c_by_delta = (iterate.r_c_residual - shifted.r_c_residual) / shift
        weighted_g = equations.points.coupling.to_grid(iterate.g * iterate.lado_weight)
        by_c = np.einsum("pq,prq->rq", self._in_q(weighted_g), K) * -equations.grid.step
        self._lado_by_c = by_c.ravel()
        self._lado_by_amplitudes = (by_c[:, None] @ columns).ravel()
        moved = self._in_q(self._r_c_by_delta).ravel()
        self._amplitudes_by_delta = self._amplitudes(moved)
        slope = self._lado_by_c @ moved + self._lado_by_amplitudes @ self._amplitudes_by_delta
        slope += (iterate.lado_residual - shifted.lado_residual) / shift
        self._lado_slope = max(-float(slope), _LEAST_LADO_SLOPE)

    @property
    def is_physical(self) -> bool:
        swaps = np.sum(self._pivots != np.arange(len(self._pivots)))
        return bool((swaps + np.sum(self._lu.diagonal() < 0)) % 2 == 0)

    def step(self, iterate: Iterate) -> _Step:
        residual = self._in_q(iterate.r_c_residual).ravel()
        r_c = iterate.r_c_residual.copy()
        move = 0.0
        amplitudes = self._amplitudes(residual)
        if self._equations.is_free:
            left = (
                iterate.lado_residual
                + self._lado_by_c @ residual
                + self._lado_by_amplitudes @ amplitudes
            )
            # The more dilute the hard spheres are, the less a change of delta disturbs g.
            leeway = min(max(_DENSE / (iterate.bridges.eta or 1), 1), 8)
            most = leeway * _MOST_DELTA_CHANGE * self._equations.points.diameter
            move = min(max(float(left) / self._lado_slope, -most), most)
            move = self._equations.reference.allowed(iterate.delta + move) - iterate.delta
            amplitudes += move * self._amplitudes_by_delta
            r_c += move * self._r_c_by_delta
        r_gamma = amplitudes.reshape(len(self._h), -1) @ self._waves
        r_c[:, : self._h.shape[1]] += self._h * r_gamma
        return _Step(r_c, move, float(np.abs(r_gamma * self._where_found).max()))

    def _amplitudes(self, residual: Array) -> Array:
        return np.asarray(self._solve(self._lu, self._pivots, self._rows @ residual)[0])

    def _in_q(self, r_f: Array) -> Array:
        """The first coefficients in the grid's orthonormal sine waves."""
        grid = self._equations.grid
        scale = math.sqrt(2 / grid.count) / (4 * np.pi * grid.step)
        return np.asarray(grid.to_q(r_f)[:, : self._sines.shape[1]] * scale)


def _linear_response(response: Array, equations: Equations) -> Array:
    """K, by pair, pair and q. With A = (I - C rho)^-1, a change dC makes dH = A dC A^T."""
    A = response.transpose(1, 2, 0)
    i, j = equations.reference.pairs
    d_h = A[i[:, None], i] * A[j[:, None], j] + A[i[:, None], j] * A[j[:, None], i]
    return np.asarray(d_h * np.where(i == j, 0.5, 1)[:, None] - np.eye(len(i))[..., None])


@lru_cache(maxsize=32)
def _sine_waves(near: int, count: int) -> tuple[Array, Array, Array]:
    """Orthonormal waves on the first `near` cells, the grid's waves there, and their overlaps."""

    def waves(number: int, cells: int) -> Array:
        phases = np.outer(np.arange(number) + 0.5, np.arange(near) + 0.5) * (np.pi / cells)
        return np.asarray(math.sqrt(2 / cells) * np.sin(phases))

    own = waves(_WAVES, near)
    of_grid = waves(min(int(1.2 * _WAVES * count / near), count), count).T
    return own, of_grid, own @ of_grid

"""An even grid in r for smooth functions, coupled to quadrature points for discontinuous ones.

Radial Fourier transforms need an even grid, on which a jump would be blurred. So a discontinuous
function is known at quadrature points, on panels that end at its jumps. `Coupling` interpolates
smooth functions from the grid to those points, and its transpose puts a discontinuous function on
the grid, with the same integral against anything smooth. The error of its transform is then of
order (q step)^4.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..state import Array, Complex, Indices
from .trigonometry import sine_and_cosine

# The cubics that are 1 at one of t = -1, 0, 1 and 2 and 0 at the others, in falling powers of t.
_CUBIC = np.array([[-1, 3, -3, 1], [3, -6, 3, 0], [-2, -3, 6, -1], [0, 6, 0, 0]]) / 6


class RadialGrid:
    """The midpoints of `count` cells. Functions are kept as r f(r), and transforms as q F(q)."""

    def __init__(self, step: float, count: int) -> None:
        from scipy.fft import dst

        self.step = step
        self.count = count
        self.end = step * count
        self._dst = dst
        self.r = (np.arange(count) + 0.5) * step
        self.q = (np.arange(count) + 0.5) * (np.pi / self.end)

    def to_q(self, r_f: Array) -> Array:
        """q F(q) = 4 pi times the integral of r f(r) sin(qr) dr, along the last axis."""
        return np.asarray(self._dst(r_f, 4) * (2 * np.pi * self.step))

    def to_r(self, q_f: Array) -> Array:
        """The inverse of `to_q`."""
        return np.asarray(self._dst(q_f, 4) * (1 / (4 * np.pi * self.end)))

    def padded(self, values: Array) -> Array:
        """The values of a shorter grid with the same step, continued with zeros."""
        return np.hstack([values, np.zeros((len(values), self.count - values.shape[1]))])

    def stencil(self, r: Array) -> tuple[Indices, Array]:
        """The four nearest cells to each r, and their weights in Lagrange's cubic for r f(r)."""
        place = r / self.step - 0.5
        cell = np.floor(place)
        weights = np.vander(place - cell, 4) @ _CUBIC
        index = cell.astype(np.int32)[:, None] + np.arange(-1, 3, dtype=np.int32)
        weights[
            index < 0
        ] *= -1  # r f(r) is odd about 0, and the transform makes it even at the end.
        return np.minimum(np.maximum(index, -1 - index), 2 * self.count - 1 - index), weights

    def interpolate(self, r_f: Array, r: Array) -> Array:
        """f at any r, from r f on the grid. It is 0 beyond the grid."""
        within = np.clip(r, 1e-6 * self.step, self.end)
        index, weights = self.stencil(within)
        return np.where(r < self.end, np.einsum("rk,rk->r", r_f[index], weights) / within, 0.0)

    def laplace(self, values: Array, q: Array) -> Complex:
        """The integral of each row times exp(-iqr), at any q, by the midpoint rule.

        The cells are taken in blocks, so that each wave is a product of two that are shared.
        """
        width = math.gcd(self.count, 32)
        within, starts = (_waves(q, r) for r in (self.r[:width], self.r[::width] - self.r[0]))
        blocks = within @ values.reshape(-1, width).T
        return self.step * (blocks.reshape(len(q), len(values), -1) @ starts[..., None])[..., 0]


class Coupling:
    """Between several functions on a grid, and their quadrature points, taken end to end."""

    def __init__(self, grid: RadialGrid, points: Sequence[Array], weights: Array) -> None:
        from scipy.sparse import csc_array, csr_array

        r = np.concatenate(points)
        self._shape = (len(points), grid.count)
        index, cubic = grid.stencil(r)
        first = np.repeat(np.arange(len(points)) * grid.count, [len(row) for row in points])
        layout = (index + first[:, None]).ravel(), np.arange(0, 4 * len(r) + 1, 4)
        size = len(points) * grid.count
        self._to_points = csr_array(((cubic / r[:, None]).ravel(), *layout), (len(r), size))
        scatter = cubic * (weights * r / grid.step)[:, None]
        self._to_grid = csc_array((scatter.ravel(), *layout), (size, len(r)))

    def to_points(self, r_f: Array) -> Array:
        """f at the points, from r f on the grid."""
        return np.asarray(self._to_points @ r_f.ravel())

    def to_grid(self, f: Array) -> Array:
        """r f on the grid, from f at the points."""
        return np.asarray((self._to_grid @ f).reshape(self._shape))


def laplace_of_lines(x: Array, values: Array, q: Array) -> Complex:
    """The integral of exp(-iqx) times the straight lines through the values, exactly, for q > 0.

    `values` has a row for each x, and starts and ends at 0. This is Filon's rule: integrating twice
    by parts leaves only the changes of slope.
    """
    slopes = np.diff(values, axis=0) / np.diff(x)[:, None]
    kinks = np.diff(slopes, axis=0, prepend=0, append=0)
    sin, cos = sine_and_cosine(np.outer(q, x))
    return np.asarray((1j * (sin @ kinks) - cos @ kinks) / (q * q)[:, None], complex)


def _waves(q: Array, r: Array) -> Complex:
    sin, cos = sine_and_cosine(np.outer(q, r))
    return np.asarray(cos - 1j * sin)

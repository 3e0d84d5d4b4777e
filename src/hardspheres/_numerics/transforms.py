"""Laplace transforms at t = iq, in closed form."""

import math
from typing import Any

import numpy as np

from ..state import Array, Floats
from .polynomials import gauss_legendre, horner
from .trigonometry import sine_and_cosine

_ROWS = 512


def of_gamma_densities(q: Array, shape: Array, scale: Array) -> Floats:
    """(1 + scale t)^-shape, with a row for each q."""
    values = np.zeros((len(q), len(shape)), complex)
    for start in range(0, len(q), _ROWS):
        k = q[start : start + _ROWS, None]
        alive = shape * np.log1p((k.min() * scale) ** 2) < 80  # The rest are below 1e-17.
        y, n = k * scale[alive], shape[alive]
        size, (sin, cos) = np.exp(-n / 2 * np.log1p(y * y)), sine_and_cosine(n * np.arctan(y))
        part = np.s_[start : start + _ROWS, slice(None) if alive.all() else alive]
        values.real[part], values.imag[part] = size * cos, -size * sin
    return values


class OfSpline:
    """That of one SciPy spline, in the distance from its first knot. It ends smoothly at 0."""

    def __init__(self, spline: Any) -> None:
        knots, self._degree = np.unique(spline.t), spline.k
        self._x = knots - knots[0]
        self._start = np.array([spline(knots[0], k) for k in range(spline.k + 1)])
        highest = spline((knots[1:] + knots[:-1]) / 2, spline.k)
        self._jumps = np.diff(highest, prepend=highest[0], append=0)
        self._no_waves = (1e10 * np.abs(self._jumps).max()) ** (1 / (spline.k + 1))
        nodes, weights = gauss_legendre(6)
        x = knots[:-1, None] + np.diff(knots)[:, None] * nodes
        self._nodes = x.ravel() - knots[0]
        self._weighted = (np.diff(knots)[:, None] * weights * spline(x)).ravel()

    def __call__(self, q: Array) -> Floats:
        """By parts, except at small q, where that cancels."""
        values, small = self.far(np.maximum(q, math.pi)), q < math.pi
        values[small] = _waves(q[small], self._nodes, self._weighted)
        inner, power = ~small & (q < self._no_waves), self._degree + 1
        values[inner] += _waves(q[inner], self._x, self._jumps) / (1j * q[inner]) ** power
        return values

    def far(self, q: Array) -> Floats:
        """Without the waves from the inner knots."""
        return horner([0, *self._start], 1 / (1j * q))


def _waves(q: Array, x: Array, weights: Array) -> Floats:
    sin, cos = sine_and_cosine(np.outer(q, x))
    return cos @ weights - 1j * (sin @ weights)

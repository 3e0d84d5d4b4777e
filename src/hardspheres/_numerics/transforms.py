"""Laplace transforms at t = iq, in closed form."""

import math
from typing import Any

import numpy as np

from ..state import Array, Floats
from .polynomials import gauss_legendre
from .trigonometry import sine_and_cosine


def of_gamma_densities(q: Array, shape: Array, scale: Array) -> Floats:
    """(1 + scale t)^-shape, with a row for each q."""
    y = q[:, None] * scale
    size, (sin, cos) = np.exp(-shape / 2 * np.log1p(y * y)), sine_and_cosine(shape * np.arctan(y))
    return size * cos - 1j * (size * sin)


class OfSpline:
    """That of one SciPy spline, in the distance from its first knot. It ends smoothly at 0."""

    def __init__(self, spline: Any) -> None:
        knots, self._degree = np.unique(spline.t), spline.k
        self._x = knots - knots[0]
        self._start = np.array([spline(knots[0], k) for k in range(spline.k + 1)])
        highest = spline((knots[1:] + knots[:-1]) / 2, spline.k)
        self._jumps = np.diff(highest, prepend=highest[0], append=0)
        nodes, weights = gauss_legendre(6)
        x = knots[:-1, None] + np.diff(knots)[:, None] * nodes
        self._nodes = x.ravel() - knots[0]
        self._weighted = (np.diff(knots)[:, None] * weights * spline(x)).ravel()

    def __call__(self, q: Array) -> Floats:
        """By parts, except at small q, where that cancels."""
        values, small = np.empty(len(q), complex), q < math.pi
        values[small] = _waves(q[small], self._nodes, self._weighted)
        k = q[~small]
        values[~small] = self.far(k) + _waves(k, self._x, self._jumps) / (1j * k) ** (
            self._degree + 1
        )
        return values

    def far(self, q: Array) -> Floats:
        """Without the waves from the inner knots."""
        return (1 / (1j * q[:, None])) ** np.arange(1, self._degree + 2) @ self._start


def _waves(q: Array, x: Array, weights: Array) -> Floats:
    sin, cos = sine_and_cosine(np.outer(q, x))
    return cos @ weights - 1j * (sin @ weights)

"""Laplace transforms in closed form, on the imaginary axis.

The Laplace transform of y(x) is the integral from 0 to infinity of y(x) exp(-tx) dx. Here t = iq.
"""

import math
from typing import Any

import numpy as np

from ..state import Array, Complex
from .polynomials import gauss_legendre, horner
from .trigonometry import sine_and_cosine

_ROWS = 512  # This many values of q share one test of which terms are negligible. Any would do.
# Below this q, a spline is integrated by Gaussian quadrature, since the terms of integration by
# parts cancel. It is chosen: lowering it to 2 changes I(q) by less than 1e-7.
_QUADRATURE_BELOW = math.pi


def of_gamma_densities(q: Array, shape: Array, scale: Array) -> Complex:
    """Return the transforms of gamma densities, as a column for each and a row for each q.

    The density is x^(shape - 1) exp(-x/scale), normalised. By Euler's integral (DLMF, section 5.9)
    its transform is (1 + scale t)^-shape, which is computed from its modulus and its phase.
    """
    values = np.zeros((len(q), len(shape)), complex)
    for start in range(0, len(q), _ROWS):
        k = q[start : start + _ROWS, None]
        # A transform is left at 0 if its modulus is below exp(-80/2) = 4e-18 at all of these q.
        kept = shape * np.log1p((k.min() * scale) ** 2) < 80
        y, n = k * scale[kept], shape[kept]
        size = np.exp(-n / 2 * np.log1p(y * y))
        sin, cos = sine_and_cosine(n * np.arctan(y))
        part = np.s_[start : start + _ROWS, slice(None) if kept.all() else kept]
        values.real[part] = size * cos
        values.imag[part] = -size * sin
    return values


class OfSpline:
    """The transform of a SciPy B-spline y of degree k, with x measured from its first knot.

    The spline and its first k - 1 derivatives must be continuous, and must fall to 0 at the last
    knot. Integrating by parts k + 1 times then gives the transform exactly:

        sum over j of y^(j)(0)/t^(j + 1)  +  sum over the knots of J exp(-tx)/t^(k + 1).

    j runs from 0 to k, and J is the jump of the k-th derivative at the knot x.
    """

    def __init__(self, spline: Any) -> None:
        knots = np.unique(spline.t)
        self._degree = spline.k
        self._x = knots - knots[0]
        self._start = np.array([spline(knots[0], k) for k in range(spline.k + 1)])
        highest = spline((knots[1:] + knots[:-1]) / 2, spline.k)
        self._jumps = np.diff(highest, prepend=highest[0], append=0)
        # Beyond this q each term of the second sum is below 1e-10, and so the sum is left out.
        self._knots_matter_below = (1e10 * np.abs(self._jumps).max()) ** (1 / (spline.k + 1))
        # Nine nodes between each two knots, in place of six, change I(q) by less than 1e-11.
        nodes, weights = gauss_legendre(6)
        x = knots[:-1, None] + np.diff(knots)[:, None] * nodes
        self._nodes = x.ravel() - knots[0]
        self._weighted = (np.diff(knots)[:, None] * weights * spline(x)).ravel()

    def __call__(self, q: Array) -> Complex:
        """Return the transform at t = iq."""
        values = self.far(np.maximum(q, _QUADRATURE_BELOW))
        small = q < _QUADRATURE_BELOW
        values[small] = _fourier_sum(q[small], self._nodes, self._weighted)
        inner = ~small & (q < self._knots_matter_below)
        power = self._degree + 1
        values[inner] += _fourier_sum(q[inner], self._x, self._jumps) / (1j * q[inner]) ** power
        return values

    def far(self, q: Array) -> Complex:
        """Return the first sum alone. It does not oscillate, and is all that is left at large q."""
        return np.asarray(horner([0, *self._start], 1 / (1j * q)))


def _fourier_sum(q: Array, x: Array, weights: Array) -> Complex:
    """Return the sum of weights times exp(-iqx), for each q."""
    sin, cos = sine_and_cosine(np.outer(q, x))
    return cos @ weights - 1j * (sin @ weights)

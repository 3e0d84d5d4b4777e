"""The radial transform of a cubic: the rule of `panels`, tuned for four nodes on [0, 1]."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ..state import Array, Floats
from .blocks import scratch
from .polynomials import horner
from .trigonometry import ONE, half_tangent

_SWITCH, _TERMS = 1.5, 9
_EXPONENTS = 2.0 * np.arange(_TERMS)
_SWITCH_0D = np.array(_SWITCH)


@cache
def _cubic_rule() -> tuple[Array, Array]:
    """Matrices to the powers of r from the samples, and to the rule's terms from those powers.

    The terms are 3 x 3 for (P0 + P1 t/q + P2 t^2)/(1 + t^2), with t = tan(q/2) and each P made of
    q^-2, q^-4 and q^-6, and then the power series in q^2.
    """
    terms = np.zeros((9 + _TERMS, 4))
    for n in range(4):
        cos, sin, rest = np.zeros((3, 6))
        for k in range(n + 2):  # The k-th derivative of r^(n + 1) goes with q^-(k + 2).
            end = math.perm(n + 1, k) * (-1, 1, 1, -1)[k % 4]
            (sin if k % 2 else cos)[k] = end
            rest[k] = -end if k == n + 1 and k % 2 == 0 else 0
        series = [(-1) ** k / math.factorial(2 * k + 1) / (2 * k + n + 3) for k in range(_TERMS)]
        terms[:, n] = np.concatenate([(rest + cos)[::2], 2 * sin[1::2], (rest - cos)[::2], series])
    return np.linalg.inv(np.vander(CubicTransform.NODES, increasing=True)), 4 * np.pi * terms


class CubicTransform:
    """The transform on [0, 1] from four samples, exact for a cubic.

    f gets one float at a time. If it returns arrays, they stand for a family of cubics, whose
    transforms are combined from those of 1, r, r^2 and r^3.
    """

    NODES = (1 / 16, 5 / 16, 11 / 16, 15 / 16)

    def __init__(self, f: Callable[[float], Floats]) -> None:
        samples = np.array([f(r) for r in self.NODES])
        to_powers, self._to_terms = _cubic_rule()
        self._table = samples.ndim == 3
        self.powers = to_powers.dot(samples[..., 0] if self._table else samples)

    @staticmethod
    def basis(q: Array) -> Array:
        """The transforms of 1, r, r^2 and r^3."""
        rows = np.empty((4, len(q)))
        for terms, row in zip(_cubic_rule()[1].T, rows, strict=True):
            _sum_terms(terms, q, row)
        return rows

    def on_basis(self, basis: Array) -> Array:
        """Each cubic's transform at all the q of a `basis` that was worked out beforehand."""
        return self.powers.T.dot(basis)  # type: ignore[no-any-return]

    def __call__(self, q: Array, out: Array | None = None) -> Array:
        if self.powers.ndim == 1:
            return _sum_terms(self._to_terms.dot(self.powers), q, out)
        if self._table:
            return np.matmul(self.powers.T, self.basis(q), out=out)
        return np.sum(self.powers * self.basis(q), axis=0, out=out)

    def fill_resolvent(self, q: Array, table: Array) -> None:
        """1/(1 - transform) for a column of cubics, as one matrix product and one division."""
        powers = np.vstack([np.ones(self.powers.shape[1]), -self.powers]).T
        basis, height = np.vstack([np.ones(len(q)), self.basis(q)]), max(1, 2**15 // len(q))
        for top in range(0, len(table), height):
            rows = table[top : top + height]
            np.divide(ONE, np.matmul(powers[top : top + height], basis, out=rows), rows)


def _sum_terms(terms: Array, q: Array, out: Array | None) -> Array:
    """The inner loop of S(q). It works in place, in as few NumPy calls as it can."""
    t, small = half_tangent(q), (q < _SWITCH_0D).nonzero()[0]
    whole, u, u2, u4, u6, p0, p1, p2 = scratch(8, len(q))
    np.divide(ONE, np.maximum(q, _SWITCH_0D, out=u) if len(small) else q, u)
    np.square(np.square(u, u2), u4)
    np.multiply(u2, u4, u6)
    terms[:9].reshape(3, 3).dot(whole[2:5], whole[5:])
    p1 *= u
    p2 *= t
    p2 += p1
    p2 *= t
    p2 += p0
    t *= t
    t += ONE
    values: Array = np.divide(p2, t, t if out is None else out)
    if len(small) > 300:
        values[small] = horner(terms[9:], q[small] ** 2)
    elif len(small):
        values[small] = np.power(q[small][:, None], _EXPONENTS).dot(terms[9:])
    return values

"""Filon-type rules for the radial transform over panels.

A rule samples f, replaces it by a polynomial, and integrates that against sin(qr) exactly, so
neither its error nor its cost grows with q. Integrating by parts leaves only the ends,

    integral of F(r) sin(qr) dr = [-F cos/q + F' sin/q^2 + F'' cos/q^3 - ...],   F = r f,

which cancels at small q. There plain Gauss–Legendre takes over.
"""

from functools import cache

import numpy as np

from ..state import Array, Floats
from .blocks import BLOCK
from .polynomials import horner
from .trigonometry import half_tangent, sine_and_cosine


class PanelRule:
    """The transform over one interval, on which r f(r) is a polynomial of `terms` terms.

    It samples at Gauss–Legendre nodes, and sums them directly while q times the half-width is
    below `switch`.
    """

    def __init__(self, terms: int, nodes: int, switch: float) -> None:
        legendre = np.polynomial.legendre
        self.terms, self._switch = terms, switch
        self.nodes, self.weights = legendre.leggauss(nodes)
        self.to_legendre = np.linalg.inv(legendre.legvander(self.nodes, nodes - 1))
        identity = np.eye(terms)
        self._to_ends = np.array(
            [
                [legendre.legval(end, legendre.legder(identity, k)) for k in range(terms)]
                for end in (-1, 1)
            ]
        )

    def transform(self, samples: Array, middle: Floats, half: Floats, q: Floats) -> Floats:
        """`samples[k]` is r f(r) at middle + half * nodes[k]. All else broadcasts with it."""
        q = np.maximum(q, 1e-100)
        z = q * half
        near = z < self._switch
        direct = by_parts = 0.0
        if np.any(near):
            for node, weight, value in zip(self.nodes, self.weights, samples, strict=True):
                t = half_tangent(q * (middle + half * node))
                direct = direct + 2 * weight * value * (t / (1 + t * t))
        if not np.all(near):
            u = 1 / np.maximum(z, self._switch)
            legendre = np.tensordot(self.to_legendre[: self.terms], samples, 1)
            for sign, end in zip((-1, 1), np.tensordot(self._to_ends, legendre, 1), strict=True):
                sin, cos = sine_and_cosine(q * (middle + sign * half))
                even, odd = horner(end[::2], -u * u), horner(end[1::2], -u * u)
                by_parts = by_parts + sign * u * (u * odd * sin - even * cos)
        return np.where(near, direct, by_parts) * (4 * np.pi * half / q)

    def total(self, samples: Array, middle: Array, half: Array, q: Array) -> Array:
        """The sum over many panels, each with a column of `samples`, at a 1-d q."""
        total, rows = np.zeros(len(q)), max(1, 4 * BLOCK // len(q))
        for start in range(0, len(middle), rows):
            part = np.s_[start : start + rows, None]
            total += self.transform(samples[:, *part], middle[part], half[part], q).sum(axis=0)
        return total


@cache
def quintic_rule() -> PanelRule:
    return PanelRule(terms=6, nodes=8, switch=1.0)

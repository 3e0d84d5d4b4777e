"""The radial transform of a function that is a polynomial on each of some intervals, or panels.

This is Filon's method (L. N. G. Filon, Proc. R. Soc. Edinburgh 49, 38, 1928). On each panel,
F = r f(r) is sampled and replaced by a polynomial, which is integrated against sin(qr) exactly. So
neither the error nor the cost grows with q. Repeated integration by parts leaves only the values
at the two ends of the panel:

    integral of F(r) sin(qr) dr = [-F cos(qr)/q + F' sin(qr)/q^2 + F'' cos(qr)/q^3 - ...].

These terms cancel at small q. There sin(qr) hardly oscillates, and Gauss–Legendre quadrature is
used instead.
"""

from functools import cache

import numpy as np

from ..state import Array, Floats
from .blocks import BLOCK
from .polynomials import horner
from .trigonometry import half_tangent, sine_and_cosine


class PanelRule:
    """The transform over one panel, on which r f(r) is a polynomial with `terms` coefficients.

    The panel is sampled at `nodes` Gauss–Legendre points. Gaussian quadrature is used while q times
    the panel's half-width is below `switch`, and integration by parts above that. `to_legendre` is
    the matrix that turns the samples into the coefficients of Legendre polynomials.
    """

    def __init__(self, terms: int, nodes: int, switch: float) -> None:
        legendre = np.polynomial.legendre
        self.terms = terms
        self._switch = switch
        self.nodes, self.weights = legendre.leggauss(nodes)
        self.to_legendre = np.linalg.inv(legendre.legvander(self.nodes, nodes - 1))
        # From those coefficients, this gives every derivative at each end of [-1, 1].
        identity = np.eye(terms)
        self._to_ends = np.array(
            [
                [legendre.legval(end, legendre.legder(identity, k)) for k in range(terms)]
                for end in (-1, 1)
            ]
        )

    def transform(
        self, samples: Array, middle: float | Array, half: float | Array, q: float | Array
    ) -> Floats:
        """Return the transform over the panel from middle - half to middle + half.

        `samples[k]` is r f(r) at middle + half * nodes[k]. The other arguments broadcast with it.
        """
        q = np.maximum(q, 1e-100)  # This avoids 0/0 at q = 0.
        z = q * half
        near = z < self._switch
        direct = by_parts = 0.0
        if np.any(near):
            for node, weight, value in zip(self.nodes, self.weights, samples, strict=True):
                t = half_tangent(q * (middle + half * node))  # sin(qr) is 2t/(1 + t^2).
                direct = direct + 2 * weight * value * (t / (1 + t * t))
        if not np.all(near):
            u = 1 / np.maximum(z, self._switch)
            legendre = np.tensordot(self.to_legendre[: self.terms], samples, 1)
            for sign, end in zip((-1, 1), np.tensordot(self._to_ends, legendre, 1), strict=True):
                sin, cos = sine_and_cosine(q * (middle + sign * half))
                # The even derivatives go with the cosine, and the odd ones with the sine.
                even = horner(end[::2], -u * u)
                odd = horner(end[1::2], -u * u)
                by_parts = by_parts + sign * u * (u * odd * sin - even * cos)
        return np.where(near, direct, by_parts) * (4 * np.pi * half / q)

    def total(self, samples: Array, middle: Array, half: Array, q: Array) -> Array:
        """Return the sum of the transforms of many panels, each with a column of `samples`.

        q is 1-d. The number of panels that are taken at once only bounds the memory.
        """
        total, rows = np.zeros(len(q)), max(1, 4 * BLOCK // len(q))
        for start in range(0, len(middle), rows):
            part = np.s_[start : start + rows, None]
            total += self.transform(samples[:, *part], middle[part], half[part], q).sum(axis=0)
        return total


@cache
def quintic_rule() -> PanelRule:
    """Return the rule for panels on which r f(r) is of degree 5 at most.

    Eight nodes integrate up to degree 15 exactly, which leaves ten degrees for the sine. The switch
    is chosen: moving it to 1.5 changes S(q) by less than 1e-14.
    """
    return PanelRule(terms=6, nodes=8, switch=1.0)

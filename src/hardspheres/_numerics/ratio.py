"""(a + b q^2) q^6/|M(iq) exp(-iq) - P(iq)|^2, where the denominator vanishes as q^6.

M is a quadratic and P a quartic, with the same constant term. The phase is split evenly between
the two, so that all that is needed is tan(q/2) and a few polynomials in q^2.
"""

import numpy as np

from ..state import Array, Floats
from .polynomials import Cubics
from .trigonometry import ONE, half_tangent

_SWITCH = np.array(0.1)  # Below this the terms cancel, and a power series takes over.


class Ratio:
    def __init__(
        self, a: Floats, b: Floats, m: tuple[Floats, Floats], p: tuple[Floats, ...]
    ) -> None:
        (m1, m2), (p0, p1, p2, p3, p4) = m, p
        self._shape, self._terms = getattr(p0, "shape", ()), (a, b, p0, m1, m2, p3, p4)
        rows = (
            (p2 - m2, -p4, 0.0, 0.0),
            (m1 + p1, -p3, 0.0, 0.0),
            (m1 - p1, p3, 0.0, 0.0),
            (2 * p0, -m2 - p2, p4, 0.0),
            (0.0, 0.0, a, b),
        )
        self._polynomials = Cubics(rows, self._shape)

    def __call__(self, x: Array, tangent: Array | None = None) -> Array:
        """`tangent` is tan(x/2), if the caller has it."""
        small = x < _SWITCH
        index = small.nonzero()
        q = np.maximum(x, _SWITCH) if len(index[0]) else x
        t, q2 = half_tangent(q) if tangent is None else tangent, q * q
        even, first, odd, second, numerator = self._polynomials(q2)
        t_q = t / q
        first *= t_q
        first += even
        first *= first
        first *= q2
        second *= t_q
        second -= odd
        second *= second
        first += second
        numerator *= t * t + ONE
        values: Array = numerator / first
        if len(index[0]) == 1 and not self._shape:  # Usual, and far cheaper as a float.
            values[index] = _series(x.item(index[0][0]) ** 2, *self._terms)
        elif len(index[0]) and x.shape != values.shape:
            values[:, index[0]] = _series(x[index] ** 2, *self._terms)
        elif len(index[0]):
            terms = (np.broadcast_to(t, x.shape)[index] if np.ndim(t) else t for t in self._terms)
            values[index] = _series(x[index] ** 2, *terms)
        return values


def _series(u: Floats, *terms: Floats) -> Floats:
    """At u = q^2. e3 and e4 are what is left of exp(-t) after three and four terms, in part."""
    a, b, m0, m1, m2, p3, p4 = terms
    e4 = 1 / 24 - u * (1 / 720 - u * (1 / 40320 - u / 3628800))
    e3 = 1 / 6 - u * (1 / 120 - u * (1 / 5040 - u / 362880))
    e2, e1 = 0.5 - u * e4, 1 - u * e3
    real = m1 * e2 - m0 * e3 - m2 * e1 - p3
    imaginary = m0 * e4 - m1 * e3 + m2 * e2 - p4
    return (a + b * u) / (real * real + u * imaginary * imaginary)

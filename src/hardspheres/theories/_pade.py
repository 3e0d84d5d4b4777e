"""Yuste and Santos's rational form of G(t), the Laplace transform of r g(r).

    G(t) = t L(t) e^-t / [12 eta L(t) e^-t - P(t)]

L is their numerator of Phi, and P is 12 eta times their polynomial in S1 to S4, which keeps it
finite at eta = 0. alpha = -12 eta S4 is the one free parameter, and 0 is Percus–Yevick.
"""

import math

import numpy as np

from .._numerics.blocks import Kernel, at
from ..quadrature import horner, sine_and_cosine
from ..state import Array, Floats
from . import _inversion
from .base import Profile

_SWITCH = 0.1
_EXP = [(-1) ** k / math.factorial(k) for k in range(11)]  # The series of e^-t.


class Pade:
    def __init__(self, eta: Floats, alpha: Floats = 0.0, contact: Floats = 0.0) -> None:
        u, l2 = 1 + 2 * eta, alpha * contact
        self.eta = eta
        self.L = (1.0, (2 + eta + 12 * eta * l2 + 2 * alpha) / (2 * u), l2)
        self.P = (
            12 * eta,
            6 * eta * (3 * eta * (4 * l2 - 1) + 2 * alpha) / u,
            -6 * eta * (1 - eta + (8 * eta - 2) * l2 + 2 * alpha) / u,
            (6 * eta * alpha - (1 - eta) * (1 - eta + 12 * eta * l2)) / u,
            -alpha,
        )

    def structure(self) -> Kernel:
        """S(q) = (chi + alpha^2 q^2)/|N(iq)|^2, with N the denominator of G over t^3.

        This is 1 - 24 eta Re[(t^2 G - 1)/t^3] with the terms that cancel taken out by hand.
        """
        (_, l1, l2), (p0, p1, p2, p3, p4) = self.L, self.P
        m1, m2, chi, alpha2 = p0 * l1, p0 * l2, p3 * p3 - 2 * p2 * p4, p4 * p4
        series = [p0 * _EXP[k + 3] + m1 * _EXP[k + 2] + m2 * _EXP[k + 1] for k in range(8)]
        series[0], series[1] = series[0] - p3, series[1] - p4

        def kernel(x: Array, out: Array) -> None:
            small = (x < _SWITCH).nonzero()[0]
            q = np.maximum(x, _SWITCH) if len(small) else x
            q2 = q * q
            sin, cos = sine_and_cosine(q)
            even, odd = p0 - m2 * q2, m1 * q
            real = even * cos + odd * sin - (p0 + q2 * (p4 * q2 - p2))
            imaginary = odd * cos - even * sin - q * (p1 - p3 * q2)
            np.divide((chi + alpha2 * q2) * (q2 * q2 * q2), real**2 + imaginary**2, out)
            if len(small):
                terms = [at(term, small) for term in series]
                # One point is usual, and costs far less as a float than as an array.
                t2 = -((x.item(small[0]) if len(small) == 1 else x[small]) ** 2)
                norm = horner(terms[::2], t2) ** 2 - t2 * horner(terms[1::2], t2) ** 2
                out[..., small] = (at(chi, small) - at(alpha2, small) * t2) / norm

        return kernel

    def outside(self) -> Profile:
        """g(r) for r >= 1: by residues in the first shell, and by inversion beyond it."""
        if self.eta < 1e-13:
            return np.ones_like
        p = np.trim_zeros(np.array(self.P[::-1]), "f")
        roots = np.roots(p).astype(complex)
        slopes = p[0] * np.prod(roots[:, None] - roots + np.eye(len(roots)), axis=1)
        residues = -roots * horner(self.L, roots) / slopes
        far = _inversion.beyond_first_shell(self.structure(), self.eta)

        def g(r: Array) -> Array:
            values, first = 1 + far(r), r < 2
            values[first] = (np.exp((r[first, None] - 1) * roots) @ residues).real / r[first]
            return values

        return g

    def near_contact(self, terms: int) -> list[Floats]:
        """Taylor coefficients of r g(r) in r - 1, for alpha = 0: -t L/P in powers of 1/t."""
        p0, p1, p2, p3, _ = self.P
        y = [0.0, 0.0, 0.0]
        for source in (self.L[1], self.L[0], *[0.0] * (terms - 2)):
            y.append(-(source + p2 * y[-1] + p1 * y[-2] + p0 * y[-3]) / p3)
        return [value / math.factorial(k) for k, value in enumerate(y[3:])]

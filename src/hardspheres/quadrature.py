"""The radial Fourier transform, by Filon-type quadrature.

A rule samples f, replaces it by a polynomial, and integrates that against sin(qr) exactly, so
neither its error nor its cost grows with q. Integrating by parts leaves only the ends,

    integral of F(r) sin(qr) dr = [-F cos/q + F' sin/q^2 + F'' cos/q^3 - ...],   F = r f,

which cancels at small q. There a power series or plain Gauss–Legendre takes over.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from threading import get_ident

import numpy as np
from numpy.typing import ArrayLike

from ._numerics.blocks import BLOCK, Kernel, broadcast
from ._numerics.polynomials import gauss_legendre as gauss_legendre
from ._numerics.polynomials import horner as horner
from ._numerics.sampling import Function, sample
from .state import Array, Floats, first_where, non_negative, one_number, positive

MAX_PANELS = 20_000
# Beyond this, rounding has erased the phase of sin(q), and transforms are below 1e-30 of q = 0.
LARGEST_Q = 1e18


def radial_transform(f: Function, q: ArrayLike, r_max: float = 1.0) -> Floats:
    """The 3-d Fourier transform of f(r): (4 pi/q) times the integral of r f(r) sin(qr) to r_max.

    For a smooth f the error is below 1e-11 of the value at q = 0, at every q. f may take arrays
    or only scalars, and is never called at 0 or r_max. A cubic, such as the paper's Eq. 5, needs
    one four-node rule. Anything else is split into panels until it is resolved, which also copes
    with kinks and jumps; a spike narrower than r_max/5000 can go unseen.
    """
    r_max = one_number(positive(r_max, "r_max"), "r_max")
    x = np.minimum(non_negative(q, "q") * r_max, LARGEST_Q)

    def unit(points: Floats) -> Array:
        values = sample(f, np.multiply(points, r_max))
        if not np.isfinite(values).all():
            r = first_where(~np.isfinite(values), points) * r_max
            raise ValueError(f"f(r) is not a finite real number at r = {r:g}")
        return values

    probes = np.concatenate([np.geomspace(1e-9, 5e-4, 40), (np.arange(1, 1000) + 0.5) / 1000])
    probed, cubic = unit(probes), CubicTransform(unit)
    misfit = np.abs(horner(cubic.powers, probes) - probed).max()
    is_cubic = misfit <= 3e-14 * np.abs(probed * probes**2).max()
    kernel = cubic if is_cubic else _resolve(unit, probes, probed)
    return broadcast(lambda _: kernel, x, 0.0, BLOCK) * r_max**3


def sine_and_cosine(x: Floats) -> tuple[Floats, Floats]:
    """Both from one tangent, which NumPy computes several times faster than either."""
    t = np.tan(0.5 * x)
    d = 2 / (1 + t * t)
    return t * d, d - 1


_SWITCH, _TERMS = 1.5, 9
_EXPONENTS = 2.0 * np.arange(_TERMS)
# Operands as 0-d arrays save NumPy a conversion, a third of an operation on 200 points.
_HALF, _ONE, _SWITCH_0D = np.array(0.5), np.array(1.0), np.array(_SWITCH)


@cache
def _cubic_rule() -> tuple[Array, Array]:
    """Matrices to the powers of r from the samples, and to the rule's terms from those powers.

    The terms are 3 x 5 for (P0 + P1 t + P2 t^2)/(1 + t^2), with t = tan(q/2) and each P made of
    q^-2 to q^-6, and then the power series in q^2.
    """
    terms = np.zeros((15 + _TERMS, 4))
    for n in range(4):
        cos, sin, rest = np.zeros((3, 5))
        for k in range(n + 2):  # The k-th derivative of r^(n + 1) goes with q^-(k + 2).
            end = math.perm(n + 1, k) * (-1, 1, 1, -1)[k % 4]
            (sin if k % 2 else cos)[k] = end
            rest[k] = -end if k == n + 1 and k % 2 == 0 else 0
        series = [(-1) ** k / math.factorial(2 * k + 1) / (2 * k + n + 3) for k in range(_TERMS)]
        terms[:, n] = np.concatenate([rest + cos, 2 * sin, rest - cos, series])
    return np.linalg.inv(np.vander(CubicTransform.NODES, increasing=True)), 4 * np.pi * terms


class CubicTransform:
    """The transform on [0, 1] from four samples, exact for a cubic. It is a `Kernel`.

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

    def __call__(self, q: Array, out: Array) -> None:
        if self.powers.ndim == 1:
            _sum_terms(self._to_terms.dot(self.powers), q, out)
        elif self._table:
            np.matmul(self.powers.T, self.basis(q), out=out)
        else:
            np.sum(self.powers * self.basis(q), axis=0, out=out)


@lru_cache(maxsize=16)
def _workspace(size: int, thread: int) -> tuple[Array, ...]:
    """Scratch rows for one thread. Fresh ones would cost more in page faults than the sums do."""
    inverse, p = np.empty((5, size)), np.empty((3, size))
    return inverse, p, *inverse, *p


def _sum_terms(terms: Array, q: Array, out: Array) -> None:
    """The inner loop of S(q). It works in place, in as few NumPy calls as it can."""
    inverse, p, u2, u3, u4, u5, u6, p0, p1, p2 = _workspace(len(q), get_ident())
    small = (q < _SWITCH_0D).nonzero()[0]
    u = np.divide(_ONE, np.maximum(q, _SWITCH_0D, out=p0) if len(small) else q, p0)
    np.multiply(u, u, u2)
    np.multiply(u, u2, u3)
    np.multiply(u, u3, u4)
    np.multiply(u, u4, u5)
    np.multiply(u, u5, u6)
    terms[:15].reshape(3, 5).dot(inverse, p)
    t = np.tan(np.multiply(q, _HALF, u2), u2)
    p2 *= t
    p2 += p1
    p2 *= t
    p2 += p0
    t *= t
    t += _ONE
    np.divide(p2, t, out)
    if len(small) > 300:
        out[small] = horner(terms[15:], q[small] ** 2)
    elif len(small):
        out[small] = np.power(q[small][:, None], _EXPONENTS).dot(terms[15:])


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
                t = np.tan(q * (0.5 * (middle + half * node)))
                direct = direct + 2 * weight * value * (t / (1 + t * t))
        if not np.all(near):
            u = 1 / np.maximum(z, self._switch)
            legendre = np.tensordot(self.to_legendre[: self.terms], samples, 1)
            for sign, end in zip((-1, 1), np.tensordot(self._to_ends, legendre, 1), strict=True):
                sin, cos = sine_and_cosine(q * (middle + sign * half))
                even, odd = horner(end[::2], -u * u), horner(end[1::2], -u * u)
                by_parts = by_parts + sign * u * (u * odd * sin - even * cos)
        return np.where(near, direct, by_parts) * (4 * np.pi * half / q)


@cache
def quintic_rule() -> PanelRule:
    return PanelRule(terms=6, nodes=8, switch=1.0)


@cache
def _adaptive_rule() -> PanelRule:
    return PanelRule(terms=12, nodes=20, switch=8.0)


def _resolve(f: Callable[[Array], Array], probes: Array, probed: Array) -> Kernel:
    """Halve panels of [0, 1] until each one's polynomial fits its nodes and the probes in it."""
    rule = _adaptive_rule()
    middle, half = np.array([0.5]), 0.5
    done: list[tuple[Array, Array, float]] = []
    total = np.zeros(2)  # The integrals of r^2 f and of its size, over the finished panels.
    while len(middle):
        if half < 1e-16 or len(middle) + sum(len(m) for _, m, _ in done) > MAX_PANELS:
            raise ValueError(
                f"f(r) cannot be resolved near r = {middle[0]:g} r_max: it is singular, noisy "
                "or too rapidly varying there"
            )
        r = middle + half * rule.nodes[:, None]
        samples = r * f(r)
        legendre = rule.to_legendre @ samples
        error = np.abs(legendre[rule.terms :]).max(axis=0)
        owner = np.searchsorted(middle + half, probes).clip(max=len(middle) - 1)
        local = (probes - middle[owner]) / half
        inside = np.abs(local) < 1
        fitted = np.polynomial.legendre.legval(local[inside], legendre[:, owner[inside]], False)
        np.maximum.at(error, owner[inside], np.abs(fitted - (probes * probed)[inside]))
        parts = half * rule.weights @ np.array([r * samples, np.abs(r * samples)])
        signed, size = total + parts.sum(axis=1)
        good = error * half * (middle + half) <= 3e-14 * max(abs(signed), 0.01 * size)
        total += parts[:, good].sum(axis=1)
        done.append((samples[:, good], middle[good], half))
        half /= 2
        middle = np.sort(np.concatenate([middle[~good] - half, middle[~good] + half]))

    def kernel(q: Array, out: Array) -> None:
        out[:] = 0
        rows = max(1, 4 * BLOCK // len(q))
        for samples, middle, half in done:
            for start in range(0, len(middle), rows):
                part = slice(start, start + rows)
                out += rule.transform(samples[:, part, None], middle[part, None], half, q).sum(0)

    return kernel

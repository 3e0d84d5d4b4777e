"""The Verlet–Weis correction to Percus–Yevick theory, with its damped oscillatory term."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._numerics.blocks import Profile
from .._numerics.polynomials import Cubics
from .._numerics.trigonometry import half_tangent
from ..state import Array, Floats, NoSolution, describe, extremes
from .base import Theory
from .pade import Pade
from .solution import Solution

_MIN_Q = np.array(1e-30)  # This lower bound keeps the formulas from being 0/0.
_DIP = np.linspace(2.5, 4.5, 1000)


@dataclass(frozen=True)
class VerletWeis(Theory):
    """Verlet–Weis theory, a semi-empirical correction to Percus–Yevick for monodisperse spheres.

    L. Verlet and J.-J. Weis (Phys. Rev. A 5, 939 (1972)) evaluate the Percus–Yevick g(r) at the
    packing fraction w = eta - eta^2/16 and the diameter d = (w/eta)^(1/3), and add a short-ranged
    term. For r >= 1, in units of the diameter,

        g(r) = g_PY(r/d; w) + (A/r) exp[-m (r - 1)] cos[m (r - 1)],
        A = (3/4) w^2 (1 - 0.7117 w - 0.114 w^2)/(1 - w)^4,    m = 24 A (1 - w)^2/[w (1 + w/2)].

    A and m approximately reproduce the contact value and S(0) of the Carnahan–Starling equation of
    state. Many libraries give the name Verlet–Weis to the rescaled Percus–Yevick term alone.

    Notes
    -----
    At small q, S(q) is a small difference of large terms, and loses accuracy near freezing. It
    becomes negative at eta = 0.623, and denser states raise `NoSolution`.

    Examples
    --------
    The contact value is close to Carnahan and Starling's 3.704:

    >>> round(hs.VerletWeis().radial_distribution(1, eta=0.4), 1)
    3.7
    """

    name = "verlet-weis"
    citation = "L. Verlet and J.-J. Weis, Phys. Rev. A 5, 939 (1972)"
    _broadcasts = True

    def _solve(self, eta: float | Array) -> _VerletWeisSolution:
        """S(q) first reaches zero near q = 3.3, and goes on falling as eta rises."""
        densest = extremes(eta)[1]
        if densest > 0.6 and _VerletWeisSolution(densest).structure_factor(_DIP).min() < 1e-7:
            raise NoSolution(f"no physical solution at {describe(densest)}: S(q) turns negative")
        return _VerletWeisSolution(eta)


class _VerletWeisSolution(Solution):
    """S(q) as the sum of three terms.

    They are the Percus–Yevick S at qd, minus the transform of the part of its g that now lies
    inside the core (from r = d to 1), plus the transform of the damped oscillation.

    Each of the last two has the form (U sin(x)/x + V cos x)/W, where U, V and W are polynomials in
    q^2. For the damped oscillation, with x = q, they are 24 eta A m (q^2 + 2 m^2), 24 eta A q^2 and
    q^4 + 4 m^4.
    """

    def __init__(self, eta: float | Array) -> None:
        w = eta - eta * eta / 16 + 1e-30
        d = (1 - eta / 16) ** (1 / 3)
        a = 0.75 * w * w * (1 - 0.7117 * w - 0.114 * w * w) / (1 - w) ** 4
        m = 24 * a * (1 - w) ** 2 / (w * (1 + w / 2))
        self.eta = eta
        self.d = d
        self.a = a
        self.m = m
        self.percus_yevick = Pade(w)
        height = 24 * eta * a
        wave = (
            (2 * height * m**3, height * m, 0.0, 0.0),
            (0.0, height, 0.0, 0.0),
            (4 * m**4, 0.0, 1.0, 0.0),
        )
        core = _inside_the_core(self.percus_yevick, d)
        self._polynomials = Cubics((*wave, *core), getattr(eta, "shape", ()))

    def structure_factor(self, q: Array) -> Array:
        q = np.maximum(q, _MIN_Q)
        scaled = q * self.d
        inner, outer = half_tangent(scaled), half_tangent(q)
        wave_sin, wave_cos, wave_norm, *core = self._polynomials(q * q)
        inner_sin, inner_cos, outer_sin, outer_cos, core_norm = core
        sin = wave_sin / wave_norm + outer_sin / core_norm
        cos = wave_cos / wave_norm + outer_cos / core_norm
        return np.asarray(
            self.percus_yevick.ratio(scaled, inner)
            + _wave(sin, cos, q, outer)
            - _wave(inner_sin, inner_cos, scaled, inner) / core_norm
        )

    def make_radial_distribution(self) -> Profile:
        g = self.percus_yevick.make_radial_distribution()
        d, a, m = self.d, self.a, self.m
        return lambda r: g(r / d) + a / r * np.exp(-m * (r - 1)) * np.cos(m * (r - 1))


def _wave(a: Array, b: Array, x: Array, tangent: Array) -> Array:
    """a sin(x)/x + b cos(x), from tan(x/2)."""
    half = (a * tangent / x + b) / (tangent * tangent + 1.0)
    return half + half - b


def _inside_the_core(percus_yevick: Pade, d: Floats) -> list[tuple[Floats, ...]]:
    """24 w times the integral of y(s) sin(qds)/qd from s = 1 to 1/d, where y = s g_PY(s).

    That is the integral from 1 on, less the one from 1/d on. y obeys P(d/ds) y = 0, so either is
    a quadratic M(t) over P(t) at t = -iqd. Multiplying both by P(-t) makes the denominator real.

    The rows that are returned are the coefficients in q^2 of U and V for the inner end, U and V for
    the outer end, and W = |P|^2, which they share.
    """
    (_, l1, _), (p0, p1, p2, p3, _) = percus_yevick.L, percus_yevick.P
    y = -l1 / p3
    dy = -(1 + p2 * y) / p3
    ddy = -(p2 * dy + p1 * y) / p3
    # A Taylor series carries y and its two derivatives across the thin layer.
    width = 1 / d - 1
    term = 1.0
    a, b, c = y, dy, ddy  # Three successive derivatives, which move one order up at each term.
    for k in range(1, 9):
        a, b, c = b, c, -(p2 * c + p1 * b + p0 * a) / p3
        term = term * width / k
        y, dy, ddy = y + term * a, dy + term * b, ddy + term * c
    rows: list[tuple[Floats, ...]] = []
    u, of_v = d * d, 2 * p0
    for m0, m1, m2, of_u in (
        (0.0, -1.0, -l1, of_v),
        (p3 * ddy + p2 * dy + p1 * y, p3 * dy + p2 * y, p3 * y, of_v / d),
    ):
        rows += [
            (
                of_u * m0 * p0,
                of_u * u * (m1 * p1 - m0 * p2 - m2 * p0),
                of_u * u * u * (m2 * p2 - m1 * p3),
                0.0,
            ),
            (
                of_v * (m0 * p1 - m1 * p0),
                of_v * u * (m1 * p2 - m0 * p3 - m2 * p1),
                of_v * u * u * m2 * p3,
                0.0,
            ),
        ]
    return [
        *rows,
        (p0 * p0, u * (p1 * p1 - 2 * p0 * p2), u * u * (p2 * p2 - 2 * p1 * p3), u**3 * p3 * p3),
    ]

"""The scattering of unequal spheres: G_ij(t), summed over their sizes and amplitudes."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..._numerics.bessel import Waves, waves
from ..._numerics.size_rules import (
    Rule,
    fine_rule,
    in_parts,
    lagrange,
    levels,
    locally_averaged,
)
from ...sizes import Distribution, Mixture, Sizes, moment
from ...state import ETA_PER_RHO, Array, Floats, NoSolution, RangeWarning, describe, warn
from .._solution import Amplitude, Solution, uniform
from .closure import MOST_NODES, Closure, few_sizes
from .laplace import Laplace, Transform

_NO_STRUCTURE = 4000.0  # Beyond this q, a distribution's S is within 1e-5 of 1.
_AVERAGED = 2e4  # Beyond this q, its amplitudes are averaged locally.


def points(q: Array, diameters: Array) -> Array:
    """The amplitude that gives S(q) of the centres."""
    return np.ones((len(q), len(diameters)))


class Scattering(Solution):
    def __init__(self, eta: float, sizes: Sizes, closure: Closure) -> None:
        self.eta, self.sizes, self.closure = eta, sizes, closure
        self._rules: dict[int, Rule] = {}
        self._laplaces: dict[int, Laplace] = {}
        self._interpolate = lagrange

    @property
    def density(self) -> float:
        return float(self.eta / ETA_PER_RHO / moment(self.sizes, 3))

    def structure_factor(self, q: Array) -> Floats:
        return self.measurable(q, points)

    def measurable(self, q: Array, amplitude: Amplitude) -> Floats:
        s = self._scatter(q, amplitude, self._structured(q, amplitude))[1]
        if np.isnan(s).any():
            raise ValueError("the measurable S(q) is 0/0 where the amplitude of every size is 0")
        return s

    def intensity(self, q: Array, amplitude: Amplitude) -> Floats:
        structured = self._structured(q, amplitude)
        power, s = self._scatter(q, amplitude, structured)
        if not structured.all():
            power[~structured] = self._mean_square(q[~structured], amplitude)
        return np.where(power > 0, power * s, 0.0)

    def refuse_negative(self, lowest: float = 0.0) -> None:
        """For odd sizes, which may have no physical solution. `lowest` is q times the longest."""
        q = np.geomspace(max(lowest, 0.01), 20 * max(1, self._longest), 150) / self._longest
        if any(Scattering._weighted(self, q, 0, f)[1].min() <= 0 for f in (uniform, points)):
            raise NoSolution(
                f"no physical solution at {describe(self.eta)} for these sizes: S(q) turns negative"
            )

    def _gamma(self, q: Array, transform: Transform) -> Floats:
        """exp(s_ij t) G_ij between the nodes."""
        return transform.gamma

    def _weighted(self, q: Array, level: int, amplitude: Amplitude) -> tuple[Array, Floats]:
        """The mean of F^2, and the sum of sqrt(x_i x_j) F_i F_j S_ij over that."""
        laplace, fractions = self._laplace(level), self._rule(level).fractions
        powers = []

        def excess(q: Array) -> Floats:
            phases, f = self._amplitudes(q, level, amplitude)
            shares = fractions[:, None] * laplace.basis
            v = (f * phases.cos) @ shares - 1j * ((f * phases.sin) @ shares)
            g = np.einsum("qa,qab,qb->q", v, self._gamma(q, laplace.at(q, phases)), v)
            powers.append((f * f) @ fractions)
            return -4 * np.pi * laplace.density * g.imag / (q * powers[0])

        s, power = 1 + self._even(excess, q), powers[0][: len(q)]
        if (moved := q < self._least_q).any():
            power[moved] = self._amplitudes(q[moved], level, amplitude)[1] ** 2 @ fractions
        return power, s

    def _amplitudes(self, q: Array, level: int, amplitude: Amplitude) -> tuple[Waves, Array]:
        x = self._rule(level).diameters
        phases = waves(q[:, None] * (x / 2))
        if amplitude is uniform:
            return phases, phases.j1_over_x * (np.pi / 2 * x**3)
        return phases, amplitude(q, x)

    def _structured(self, q: Array, amplitude: Amplitude) -> Floats:
        """Where S differs from 1. That of the centres is washed out by the spread of contacts."""
        spread = self.sizes.spread
        if isinstance(self.sizes, Mixture):
            return np.ones(len(q), bool)
        return q < min(_NO_STRUCTURE, 40 / spread + 800 * spread if amplitude is points else np.inf)

    def _scatter(self, q: Array, amplitude: Amplitude, wanted: Floats) -> tuple[Array, Array]:
        (power, s), index, rough = np.ones((2, len(q))), np.flatnonzero(wanted), False
        for level, group in levels(self.sizes, q[index] * _haste(amplitude)) if len(index) else ():
            for part in in_parts(index[group], len(self._rule(level).diameters)):
                with np.errstate(invalid="ignore"):
                    power[part], s[part] = self._weighted(q[part], level, amplitude)
            if _haste(amplitude) > 1 and isinstance(self.sizes, Distribution):
                probes = index[group][:: max(1, len(group) // 3)]
                x, fractions = self._rule(level + 1)
                rough |= not np.allclose(
                    amplitude(q[probes], x) ** 2 @ fractions, power[probes], 1e-3, 0
                )
        if rough:
            warn(
                "the amplitude jumps with the diameter, or swings faster than that of a sphere of "
                "twice the size, so the sum over sizes has not converged. Give them as a Mixture",
                RangeWarning,
            )
        return power, s

    def _mean_square(self, q: Array, amplitude: Amplitude) -> Array:
        power, far = np.empty(len(q)), (q > _AVERAGED) & (q * self.sizes.spread > 2000)
        for k in np.flatnonzero(far).tolist():
            x, fractions = locally_averaged(self._rule(0), q.item(k))
            power[k] = amplitude(q[k : k + 1], x)[0] ** 2 @ fractions
        near = np.flatnonzero(~far)
        for level, group in levels(self.sizes, q[near] * _haste(amplitude)) if len(near) else ():
            x, fractions = self._rule(level)
            for part in in_parts(near[group], len(x)):
                power[part] = amplitude(q[part], x) ** 2 @ fractions
        return power

    def _even(self, f: Callable[[Array], Floats], q: Array) -> Floats:
        """f, which is even in q. Near 0 its formula cancels, and it is continued as a parabola."""
        least = self._least_q
        if not (small := q < least).any():
            return f(q)
        values = f(np.append(np.maximum(q, least), 2 * least))
        first = values[small.argmax()].copy()
        values[:-1][small] += np.multiply.outer(
            ((q[small] / least) ** 2 - 1) / 3, values[-1] - first
        )
        return values[:-1]

    @cached_property
    def _longest(self) -> float:
        """The diameter of the spheres that rule the smallest q."""
        return moment(self.sizes, 7) / moment(self.sizes, 6)

    @property
    def _least_q(self) -> float:
        return 0.01 / self._longest

    def _rule(self, level: int) -> Rule:
        if level not in self._rules:
            self._rules[level] = fine_rule(self.sizes, level)
        return self._rules[level]

    def _laplace(self, level: int) -> Laplace:
        if level not in self._laplaces:
            rule = self._rule(level)
            basis = self._basis(rule.diameters)
            self._laplaces[level] = Laplace(self.eta, self.closure, self._nodes, rule, basis)
        return self._laplaces[level]

    @cached_property
    def _gauss(self) -> Rule:
        return self.closure.gauss or few_sizes(self.sizes)

    @cached_property
    def _nodes(self) -> Floats:
        """The sizes between which L_ij is interpolated."""
        if not self.closure.alpha:
            return np.array([0.5, 1.5])
        x = np.unique(self._rule(0).diameters) if isinstance(self.sizes, Mixture) else ()
        return x if 0 < len(x) <= MOST_NODES else self._gauss.diameters

    def _basis(self, x: Array) -> Floats:
        return self._interpolate(self._nodes, x)


def _haste(amplitude: Amplitude) -> float:
    """How much faster than a sphere's own an amplitude may oscillate, as that of a wide corona."""
    return 1.0 if amplitude in (uniform, points) else 2.0

"""Solutions from a user's own c(r) or S(q), or from a subclass that overrides a method."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import state
from .._numerics.blocks import Profile
from .._numerics.inversion import invert, jump_at_one
from .._numerics.sampling import evaluate, sample
from .._numerics.size_rules import lagrange
from ..quadrature import LARGEST_Q, transform_of
from ..state import ETA_PER_RHO, Array, Floats, NoSolution, RangeWarning, describe
from .poles import refuse_poles
from .solution import FromDirectCorrelation, Solution

StateFunction: TypeAlias = Callable[[Any, float], Any]  # Of r or q, and of eta.
_ASKING: ContextVar[tuple[object, ...]] = ContextVar("asking", default=())
# Below this eta, the large-q part of S - 1 is lost in rounding, and g(r) is interpolated instead.
_DILUTE = 2e-3
# The q at which a user's S is tried for rounding noise, on the way down to 0.
_TOWARDS_ZERO = np.geomspace(0.2, 1e-6, 40)
# The q at which it is checked to be positive. They cover the first six peaks.
_ACROSS_PEAKS = np.arange(4, 641) / 16


class Recipe(NamedTuple):
    """A user's c(r, eta) with its `r_max`, or without that a user's S(q, eta)."""

    function: StateFunction
    r_max: float | None
    name: str
    valid_range: tuple[float, float]

    @classmethod
    def of(
        cls,
        function: StateFunction,
        r_max: float | None,
        name: str,
        valid_range: tuple[float, float],
    ) -> "Recipe":
        if not callable(function):
            raise ValueError(
                f"give a Python function of r or q, and of eta, such as lambda r, eta: -1, and not "
                f"{function!r:.60}"
            )
        name = name or getattr(function, "__name__", "<lambda>").replace("<lambda>", "custom")
        return cls(function, r_max, str(name), state.checked_range(valid_range))

    def solve(self, eta: float) -> Solution:
        if self.r_max is None:
            return FromOwnStructureFactor(self.function, eta)
        return FromOwnDirectCorrelation(self.function, eta, self.r_max)


class FromOwnDirectCorrelation(FromDirectCorrelation):
    def __init__(self, c: StateFunction, eta: float, r_max: float) -> None:
        self.eta = eta
        self._c = c
        self._r_max = r_max
        if eta == 0:  # The ideal gas, whether or not c has a value there.
            self.rho_c = np.zeros_like
            return
        contact = [1 / r_max] if r_max > 1 else []
        unit = transform_of(lambda x: self._inside(x * r_max), jumps=contact)
        self.rho_c = lambda q: eta / ETA_PER_RHO * r_max**3 * unit(np.minimum(q * r_max, LARGEST_Q))
        refuse_poles(self.rho_c, eta, r_max)

    def direct_correlation(self, r: Array) -> Array:
        values, inside = np.zeros(len(r)), r < self._r_max
        # c may say either thing at contact itself, and may be 0/0 at r = 0.
        values[inside] = self._inside(np.where(r == 1, 1 + 1e-15, r.clip(1e-12))[inside])
        return values

    def make_radial_distribution(self) -> Profile:
        indirect = self.make_indirect_correlation() if self.eta > 1e-12 else np.zeros_like
        return lambda r: 1 + self.direct_correlation(r) + indirect(r)

    def _inside(self, r: float | Array) -> Array:
        values = evaluate(lambda r: self._c(r, self.eta), r)
        if not np.isfinite(values).all():
            at = state.first_where(~np.isfinite(values), r)
            raise NoSolution(f"c is not a finite real number at r = {at:g}, {describe(self.eta)}")
        return values


class FromOwnStructureFactor(Solution):
    def __init__(self, s: StateFunction, eta: float) -> None:
        self.eta = eta
        self._s = s
        if eta:
            self.structure_factor(_ACROSS_PEAKS)

    def structure_factor(self, q: Array) -> Array:
        s = self._raw(q)
        if self.eta == 0:  # A formula may be 0/0 for the ideal gas.
            s[np.isnan(s)] = 1.0
        elif q.min() < _ACROSS_PEAKS[0] and (small := q < self._least_q).any():
            known = self._least_q * np.array([1.0, 2, 3])
            lost = small & (~np.isfinite(s) | (self._least_q > _TOWARDS_ZERO[-1]))
            s[lost] = lagrange(known**2, q[lost] ** 2) @ self._raw(known)
        if np.any(bad := ~((s > 0) & (s < np.inf))):
            value = state.first_where(bad, s)
            at = state.first_where(bad, q)
            raise NoSolution(
                f"no physical solution at {describe(self.eta)}: S = {value:g} at q = {at:g} "
                "(for diameter 1), and must be positive and finite"
            )
        return s

    def _raw(self, q: Array) -> Array:
        return evaluate(lambda q: self._s(q, self.eta), q)

    @cached_property
    def _least_q(self) -> float:
        """A closed form often cancels at small q. Below this q, S is continued as an even function.

        That shows as scatter about a smooth curve, among q that are close together. A fifth
        difference leaves nothing of a smooth curve there, and so measures the scatter.
        """
        s = sample(
            lambda q: self._s(q, self.eta), np.outer(_TOWARDS_ZERO, 1 + 2e-3 * np.arange(10))
        )
        steady = np.abs(np.diff(s, 5)).max(axis=1) <= 1e-7 * np.abs(s[:, 0])
        return float(_TOWARDS_ZERO[max(int(np.append(steady, False).argmin()) - 1, 0)])

    def make_radial_distribution(self) -> Profile:
        if self.eta == 0:
            return np.ones_like
        if (
            self.eta < _DILUTE
            and np.abs(self.structure_factor(_ACROSS_PEAKS) - 1).max() < 99 * self.eta + 1e-9
        ):
            # S is as near to 1 as a dilute gas's should be (1 - S(0) is 8 eta, and 99 leaves a wide
            # margin). So g is a parabola in eta, through the ideal gas and two denser states.
            a, b = (
                FromOwnStructureFactor(self._s, k * _DILUTE).make_radial_distribution()
                for k in (1, 2)
            )
            x = self.eta / _DILUTE
            return lambda r: 1 + x * (2 - x) * (a(r) - 1) + x * (x - 1) / 2 * (b(r) - 1)

        def h(q: Array) -> Array:
            return np.asarray((self.structure_factor(q) - 1) * (ETA_PER_RHO / self.eta))

        if abs(far := self.structure_factor(np.array([6000.0]))[0] - 1) > 1e-2:
            raise ValueError(f"g(r) needs S to tend to 1, but at q = 6000 it is {far + 1:g}")
        step, step_transform, missed = jump_at_one(h)
        if abs(step(np.ones(1))[0]) < 1e-2:
            state.warn(
                "this S(q) lacks the tail, cos(q)/q^2, that hard spheres have up to any q. Its "
                "g(r) and c(r) therefore have no jump at contact, and may show truncation ripples",
                RangeWarning,
            )
        elif missed > 0.02:
            state.warn(
                f"at large q this S(q) shows a second jump in g(r), or noise, of {missed:.1g}. "
                "That jump is blurred, and the contact value may be off by as much",
                RangeWarning,
            )
        rest = invert(lambda q: h(q) - step_transform(q))
        return lambda r: 1 + step(r) + rest(r)


class Overridden(Solution):
    """A solution in which a subclass's own public methods take the place of their namesakes."""

    def __init__(self, solution: Solution, methods: Mapping[str, Callable[..., Floats]]) -> None:
        self.eta = solution.eta
        self._solution = solution
        self._methods = methods

    def structure_factor(self, q: Array) -> Array:
        return self._ask("structure_factor", q)

    def direct_correlation_fourier(self, q: Array) -> Array:
        return self._ask("direct_correlation_fourier", q)

    def direct_correlation(self, r: Array) -> Array:
        return self._ask("direct_correlation", r)

    def make_radial_distribution(self) -> Profile:
        return lambda r: self._ask("radial_distribution", r)

    def _ask(self, name: str, x: Array) -> Array:
        if name not in self._methods:
            return np.asarray(getattr(self._solution, name)(x))
        if (method := self._methods[name]) in _ASKING.get():
            raise TypeError(f"an override of {name} must call super().{name}, and not solve")
        token = _ASKING.set((*_ASKING.get(), method))
        try:
            with state.quiet():
                return np.array(method(x, eta=self.eta), float)
        finally:
            _ASKING.reset(token)

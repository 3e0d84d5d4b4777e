"""Solutions from a user's function."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import state
from .._numerics.blocks import Profile
from .._numerics.inversion import invert, jump_at_one
from .._numerics.sampling import evaluate
from ..quadrature import LARGEST_Q, transform_of
from ..state import ETA_PER_RHO, Array, Floats, NoSolution, RangeWarning, describe
from ._poles import refuse_poles
from ._solution import FromDirectCorrelation, Solution

StateFunction: TypeAlias = Callable[[Any, float], Any]  # Of r or q, and of eta.
_DILUTE = 1e-7  # Below this, S - 1 is mostly rounding.
_SCAN = np.arange(1, 641) / 16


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
            raise ValueError(f"give a function of r or q, and of eta, not {function!r:.60}")
        name = name or getattr(function, "__name__", "<lambda>").replace("<lambda>", "custom")
        return cls(function, r_max, str(name), state.checked_range(valid_range))

    def solve(self, eta: float) -> Solution:
        if self.r_max is None:
            return FromOwnStructureFactor(self.function, eta)
        return FromOwnDirectCorrelation(self.function, eta, self.r_max)


class FromOwnDirectCorrelation(FromDirectCorrelation):
    def __init__(self, c: StateFunction, eta: float, r_max: float) -> None:
        self.eta, self._c, self._r_max = eta, c, r_max
        if eta == 0:  # The ideal gas, whether or not c has a value there.
            self.rho_c = np.zeros_like
            return
        unit = transform_of(lambda x: self._inside(x * r_max), [1 / r_max] * (r_max > 1))
        self.rho_c = lambda q: eta / ETA_PER_RHO * r_max**3 * unit(np.minimum(q * r_max, LARGEST_Q))
        refuse_poles(self.rho_c, eta, r_max)

    def direct_correlation(self, r: Array) -> Array:
        values, inside = np.zeros(len(r)), r < self._r_max
        # c may say either thing at contact itself, and may be 0/0 at r = 0.
        values[inside] = self._inside(np.where(r == 1, 1 + 1e-15, r.clip(1e-12))[inside])
        return values

    def outside_core(self) -> Profile:
        indirect = self.indirect_correlation() if self.eta > 1e-12 else np.zeros_like
        return lambda r: 1 + self.direct_correlation(r) + indirect(r)

    def _inside(self, r: Floats) -> Array:
        values = evaluate(lambda r: self._c(r, self.eta), r)
        if not np.isfinite(values).all():
            at = state.first_where(~np.isfinite(values), r)
            raise NoSolution(f"c is not a finite real number at r = {at:g}, {describe(self.eta)}")
        return values


class FromOwnStructureFactor(Solution):
    def __init__(self, s: StateFunction, eta: float) -> None:
        self.eta, self._s = eta, s
        if eta:
            self.structure_factor(_SCAN[3:])

    def structure_factor(self, q: Array) -> Array:
        s = evaluate(lambda q: self._s(q, self.eta), q)
        if self.eta == 0:  # A formula may be 0/0 for the ideal gas.
            s[np.isnan(s)] = 1.0
        if np.any(forward := (q == 0) & ~np.isfinite(s)):  # Or at q = 0, where it is even in q.
            s[forward] = self.structure_factor(np.array([0.15, 0.3, 0.45])) @ [1.5, -0.6, 0.1]
        if np.any(bad := ~((s > 0) & (s < np.inf))):
            value, at = state.first_where(bad, s), state.first_where(bad, q)
            raise NoSolution(
                f"no physical solution at {describe(self.eta)}: S = {value:g} at q = {at:g} "
                "(for diameter 1), and must be positive and finite"
            )
        return s

    def outside_core(self) -> Profile:
        if self.eta < _DILUTE:
            return np.ones_like

        def h(q: Array) -> Floats:
            return (self.structure_factor(q) - 1) * (ETA_PER_RHO / self.eta)

        if abs(far := self.structure_factor(np.array([6000.0]))[0] - 1) > 1e-2:
            raise ValueError(f"g(r) needs S to tend to 1, but at q = 6000 it is {far + 1:g}")
        step, step_transform = jump_at_one(h)
        if abs(step(np.ones(1))[0]) < 1e-2:
            state.warn(
                "this S(q) lacks the tail, cos(q)/q^2, that hard spheres have up to any q. Its "
                "g(r) and c(r) so have no jump at contact, and may ripple",
                RangeWarning,
            )
        rest = invert(lambda q: h(q) - step_transform(q))
        return lambda r: 1 + step(r) + rest(r)


class Overridden(Solution):
    """A solution in which a subclass's own public methods take the place of their namesakes."""

    def __init__(self, solution: Solution, methods: Mapping[str, Callable[..., Floats]]) -> None:
        self.eta, self._solution, self._methods = solution.eta, solution, methods

    def structure_factor(self, q: Array) -> Array:
        return self._ask("structure_factor", q)

    def direct_correlation_fourier(self, q: Array) -> Array:
        return self._ask("direct_correlation_fourier", q)

    def direct_correlation(self, r: Array) -> Array:
        return self._ask("direct_correlation", r)

    def outside_core(self) -> Profile:
        return lambda r: self._ask("radial_distribution", r)

    def _ask(self, name: str, x: Array) -> Array:
        if name not in self._methods:
            return np.asarray(getattr(self._solution, name)(x))
        with state.quiet():
            return np.array(self._methods[name](x, eta=self.eta), float)

"""What every theory shares: arguments, units, broadcasting, limits and warnings."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from .._numerics.blocks import BLOCK, Kernel, broadcast, common_shape
from ..quadrature import LARGEST_Q
from ..state import CLOSE_PACKING, Array, Floats, describe
from . import _inversion

Profile: TypeAlias = Callable[[Array], Array]


class Theory(ABC):
    """A theory of the hard-sphere liquid's structure.

    Each method takes exactly one of `eta` (packing fraction) and `rho` (reduced density
    6 eta/pi), and at most one of `diameter` and `radius`; the default is diameter 1. r is in the
    unit of that size, and q in its inverse. All arguments broadcast, and scalars give a float.
    A state with no solution raises ValueError. One outside `valid_range` gives a RangeWarning.
    """

    name: ClassVar[str]
    citation: ClassVar[str]
    _TILE: ClassVar[int] = BLOCK

    @property
    def valid_range(self) -> tuple[float, float]:
        """The lowest and highest eta at which the theory was tested."""
        return 0.0, 0.55

    @property
    def label(self) -> str:
        """A short name for legends and reports."""
        return self.name

    def structure_factor(
        self,
        q: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
    ) -> Floats:
        """S(q)."""
        x = _reduced("q", q, state.sphere_diameter(diameter, radius))
        return self._evaluate(self._structure, x, state.packing_fraction(eta, rho), self._TILE)

    def direct_correlation_fourier(
        self,
        q: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
    ) -> Floats:
        """rho c(q), so that S(q) = 1/(1 - this)."""
        x = _reduced("q", q, state.sphere_diameter(diameter, radius))
        return self._evaluate(self._fourier, x, state.packing_fraction(eta, rho), self._TILE)

    def direct_correlation(
        self,
        r: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
    ) -> Floats:
        """c(r). At r = diameter it is the value just outside contact."""
        x = _reduced("r", r, state.sphere_diameter(diameter, radius))
        return self._evaluate(partial(_each, self._direct), x, state.packing_fraction(eta, rho), 1)

    def radial_distribution(
        self,
        r: ArrayLike,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        diameter: ArrayLike | None = None,
        radius: ArrayLike | None = None,
    ) -> Floats:
        """g(r): 0 inside the core, and the contact value at r = diameter."""
        x = _reduced("r", r, state.sphere_diameter(diameter, radius))
        return self._evaluate(partial(_each, self._pair), x, state.packing_fraction(eta, rho), 1)

    # A theory supplies these two, for diameter 1. They raise ValueError if there is no solution.

    @abstractmethod
    def _structure(self, eta: Floats) -> Kernel:
        """S(q)."""

    @abstractmethod
    def _outside(self, eta: float) -> Profile:
        """g(r) for r >= 1."""

    def _fourier(self, eta: Floats) -> Kernel:
        structure = self._structure(eta)

        def kernel(q: Array, out: Array) -> None:
            structure(q, out)
            out[...] = 1 - 1 / out

        return kernel

    def _pair(self, eta: float) -> Profile:
        outside = self._outside(eta)
        return lambda r: np.where(r < 1, 0.0, outside(np.maximum(r, 1.0)))

    def _direct(self, eta: float) -> Profile:
        g = self._pair(eta)
        if eta < 1e-12:
            return lambda r: g(r) - 1
        indirect = _inversion.indirect(self._structure(eta), eta, jump=g(np.ones(1)).item())
        return lambda r: g(r) - 1 - indirect(r)

    def _evaluate(
        self, prepare: Callable[[Floats], Kernel], x: Floats, eta: Floats, tile: int
    ) -> Floats:
        try:
            result = broadcast(prepare, x, eta, tile)
        except ValueError as error:
            limit = self._limit_passed(eta)
            if limit is None:
                raise
            raise ValueError(f"{error}. The limit for {self!r} is {describe(limit)}") from None
        state.warn_outside(eta, self.valid_range, self)
        return result

    def _quiet_structure_factor(self, q: Floats, eta: Floats) -> Floats:
        """S(q) for diameter 1, with no checks of the arguments and no warning."""
        return broadcast(self._structure, np.minimum(q, LARGEST_Q), eta, self._TILE)

    def _solves(self, eta: float) -> bool:
        try:
            self._structure(eta)
        except ValueError:
            return False
        return True

    def _limit_passed(self, eta: Floats) -> float | None:
        """The edge between an extreme eta that has no solution and the ordinary liquid."""
        for bad in state.extremes(eta)[::-1]:
            if not self._solves(bad):
                trials = np.r_[np.linspace(0.3, bad, 30), np.linspace(0, CLOSE_PACKING, 30)[1:-1]]
                good = next((trial for trial in trials.tolist() if self._solves(trial)), None)
                return None if good is None else self._edge(good, bad)
        return None

    def _edge(self, good: float, bad: float) -> float:
        """The last eta with a solution, on the way from `good` to `bad`."""
        for eta in np.linspace(good, bad, 100)[1:].tolist():
            if not self._solves(eta):
                bad = eta
                break
            good = eta
        while abs(good - bad) > 1e-9:
            middle = (good + bad) / 2
            good, bad = (middle, bad) if self._solves(middle) else (good, middle)
        return good


def _reduced(name: str, values: ArrayLike, diameter: Floats) -> Floats:
    """q or r for a diameter of 1, capped far beyond any structure so that nothing overflows."""
    x = state.as_floats(values, name)
    largest = state.largest_non_negative(x, name)
    if not isinstance(diameter, float):
        common_shape(x, diameter)
    elif largest < LARGEST_Q * (1 / diameter if name == "q" else diameter):
        return x if diameter == 1 else x * diameter if name == "q" else x / diameter
    with np.errstate(over="ignore"):
        return np.minimum(x * diameter if name == "q" else x / diameter, LARGEST_Q)


def _each(profile: Callable[[float], Profile], eta: Floats) -> Kernel:
    """A kernel from a profile that is worked out for one density at a time."""
    if np.size(eta) == 1:
        curve = profile(np.asarray(eta).item())
        return lambda r, out: np.copyto(out, curve(r))

    def kernel(r: Array, out: Array) -> None:
        for value in np.unique(eta).tolist():
            out[eta == value] = profile(value)(r[eta == value])

    return kernel


def within(first: tuple[float, float], second: tuple[float, float]) -> tuple[float, float]:
    """The overlap of two ranges."""
    return max(first[0], second[0]), min(first[1], second[1])

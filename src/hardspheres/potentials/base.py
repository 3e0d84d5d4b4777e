"""What all pair potentials share, their sums, and the user's own function or table."""

from __future__ import annotations

import copy
import inspect
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from .._numerics.jumps import find_jumps
from .._numerics.sampling import evaluate
from ..state import Array, Floats
from . import mistakes, survey
from .second_virial import second_virial
from .tables import PotentialTable

SAME_BREAK = 1e-10  # Jumps that are this close, relatively, are one that rounding has split.
_NEARLY_ZERO = 1e-8  # This r stands for 0, where a formula such as r**-12 has no value.


class Default(float):
    """A default value that can be told from the same number when the user states it."""


NO_DIAMETER = Default(1.0)


@dataclass(frozen=True, init=False, repr=False)
class Potential:
    """Your own pair potential u(r), from a function or a table.

    r is the distance between centres. The result is in mean diameters and kT, as all potentials
    are. Potentials add with `+`, and a sum has a hard core if any term has. Call one to see it as
    the solver does, as ``u(r)`` or ``u(r, a, b)``: it is infinite inside a hard core, and behind a
    barrier of 20 kT or more, which counts as a wall.

    Parameters
    ----------
    f : callable or array_like
        A function f(r) or f(r, a, b), or a table (r, u). f(r) and a table are for two particles of
        the mean size, and are stretched to the contact distance (a + b)/2 of any other pair.
        f(r, a, b) is given the two diameters, and so cannot tell two species of one size apart. A
        function may take arrays or only scalars, and may jump.

        A cubic spline joins a table's rows, except at a step or a corner. Straight lines join a
        table of up to 10 rows, or one with a jump, whose r is given twice. u is 0 beyond the last
        row, and a first row of 10 kT or more is a wall.
    hard_core : bool, optional
        Whether the particles are kept from overlapping, whatever `f` says there. If left out, it
        counts as True.
    diameter : float, default 1
        The mean diameter, in the length unit of `f`.
    kT : float, default 1
        The thermal energy, in the energy unit of `f`.

    Raises
    ------
    ValueError
        If `f` is no such function or table, or if a table leaves out an r that particles can reach.

    Warns
    -----
    RangeWarning
        If the core does not end near the diameter, as when r is in another unit or is the gap
        between the surfaces; if a hard core that was not asked for hides a soft one; if u seems to
        be in joules; if f(r, a, b) is not symmetric; or if a table is too coarse or too short.

    Examples
    --------
    Argon at 180 K, in Å and kJ/mol:

    >>> def lennard_jones(r):
    ...     return 4 * 0.996 * ((3.405 / r) ** 12 - (3.405 / r) ** 6)
    >>> argon = hs.Potential(lennard_jones, hard_core=False, diameter=3.405, kT=1.4966)
    >>> round(argon(2 ** (1 / 6)), 4)
    -0.6655

    A repulsive ramp outside a hard core:

    >>> hs.Potential(([1, 2], [3, 0]), hard_core=True)([0.5, 1.5, 2.5])
    array([inf, 1.5, 0. ])
    """

    _core_is_assumed: ClassVar[bool] = False  # It has a hard core only by default.

    def __new__(cls, *args: Any, **kwargs: Any) -> Potential:
        return super().__new__(OwnPotential if cls is Potential else cls)

    def __init__(
        self,
        f: Callable[..., Any] | ArrayLike,
        hard_core: bool | None = None,
        *,
        diameter: float = NO_DIAMETER,
        kT: float = 1.0,
    ) -> None:
        raise NotImplementedError

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # help() shows these arguments.

    @property
    def hard_core(self) -> bool:
        """Whether two particles of diameters a and b can come no closer than (a + b)/2."""
        return True

    def __call__(self, r: ArrayLike, a: float = 1.0, b: float = 1.0) -> Floats:
        """The pair potential u(r), exactly as the solver takes it.

        Parameters
        ----------
        r : array_like
            Distance between centres, in mean diameters.
        a, b : float, default 1
            The two particles' diameters, in mean diameters.

        Returns
        -------
        float or ndarray
            u in kT, with the shape of `r`. It is infinite inside a hard core or a wall.
        """
        distance = np.asarray(state.non_negative(r, "r"))
        a, b = (state.one_positive(size, "a diameter") for size in (a, b))
        return state.as_result(self.between(distance.ravel(), a, b).reshape(distance.shape))

    def __str__(self) -> str:
        """The repr without the arguments' names, for a legend."""
        return re.sub(r", \w+=None|\w+=|(?<=\d)\.0\b", "", repr(self))

    def __add__(self, other: Potential) -> Potential:
        if not isinstance(other, Potential):
            return NotImplemented
        total = Sum((*self.terms, *other.terms))
        mistakes.warn_about_sum(total)
        return total

    def __radd__(self, other: int) -> Potential:
        return self if isinstance(other, int) and other == 0 else NotImplemented  # For sum().

    @property
    def terms(self) -> tuple[Potential, ...]:
        """The potentials that were added to make this one, or only itself."""
        return (self,)

    def second_virial(self) -> float:
        """Second virial coefficient B₂ of monodisperse particles.

        B₂ = -2π ∫ [exp(-u) - 1] r² dr (Hansen and McDonald, Theory of Simple Liquids, chapter 3).
        In the dilute gas, Z = 1 + B₂ρσ³.

        Returns
        -------
        float
            B₂ in cubed diameters. It is 2π/3 for hard spheres.

        Raises
        ------
        ValueError
            If u falls no faster than 1/r³, or has no repulsion at short range.

        Examples
        --------
        >>> round(hs.LennardJones(1.0).second_virial(), 3)
        -5.316
        """
        return second_virial(lambda r: self.between(r, 1.0, 1.0), self.breaks(1.0, 1.0))

    def doubts_at(self, eta: float) -> list[str]:
        """The warnings that solving at one density calls for.

        Parameters
        ----------
        eta : float
            Packing fraction.

        Returns
        -------
        list of str
            Any reasons why this potential does not hold there.
        """
        return []

    def between(self, r: Array, a: float, b: float) -> Array:
        """The same as calling the potential, with no checks of the arguments.

        Parameters
        ----------
        r : ndarray
            A 1-d array of distances between centres, in mean diameters.
        a, b : float
            The two particles' diameters, in mean diameters.

        Returns
        -------
        ndarray
            u in kT.
        """
        u = np.full(len(r), np.inf)
        outside = r >= self._closest(a, b)
        with np.errstate(all="ignore"):
            u[outside] = self._formula(r[outside], a, b)
        return u

    def breaks(self, a: float, b: float) -> Array:
        """The distances at which u or its slope is known to jump.

        Parameters
        ----------
        a, b : float
            The two particles' diameters, in mean diameters.

        Returns
        -------
        ndarray
            The distances in mean diameters, in rising order.
        """
        found = np.unique(np.array(self._breaks(a, b), float))
        found = np.compress(np.diff(found, prepend=-1) > SAME_BREAK * found, found)
        closest = self._closest(a, b)
        found = found[found > closest * (1 + SAME_BREAK)]
        return np.append(closest, found) if closest else found

    def _closest(self, a: float, b: float) -> float:
        """u is infinite inside this r, which is that of any wall or else of any hard core."""
        return (a + b) / 2 * self.hard_core

    def _formula(self, r: Array, a: float, b: float) -> Array:
        raise NotImplementedError

    def _breaks(self, a: float, b: float) -> list[float]:
        return []


class _MayHaveBarrier(Potential):
    """A sum or the user's own potential. No built-in one has a barrier by itself."""

    def _closest(self, a: float, b: float) -> float:
        wall = self._wall_for_mean_size
        if wall and (a, b) != (1, 1):
            wall = self._wall(a, b)
        return wall or super()._closest(a, b)

    @cached_property
    def _wall_for_mean_size(self) -> float:
        return self._wall(1.0, 1.0)

    def _wall(self, a: float, b: float) -> float:
        with suppress(Exception), np.errstate(all="ignore"):  # A fault in f shows when it is used.
            return survey.wall(lambda r: self._formula(r, a, b), (a + b) / 2, self.hard_core)
        return 0.0


@dataclass(frozen=True, repr=False)
class Sum(_MayHaveBarrier):
    """What `+` gives."""

    parts: tuple[Potential, ...]

    def __repr__(self) -> str:
        return " + ".join(map(repr, self.parts))

    def __str__(self) -> str:
        return " + ".join(map(str, self.parts))

    @property
    def terms(self) -> tuple[Potential, ...]:
        return self.parts

    @property
    def hard_core(self) -> bool:
        return any(part.hard_core for part in self.parts)

    def doubts_at(self, eta: float) -> list[str]:
        return [warning for part in self.parts for warning in part.doubts_at(eta)]

    def _formula(self, r: Array, a: float, b: float) -> Array:
        return sum((part._formula(r, a, b) for part in self.parts), np.zeros(len(r)))

    def _breaks(self, a: float, b: float) -> list[float]:
        return [r for part in self.parts for r in part._breaks(a, b)]


@dataclass(frozen=True, init=False, repr=False)
class OwnPotential(_MayHaveBarrier):
    """What `Potential(f)` gives. A table is converted to diameters and kT once, when it is made."""

    function: Callable[..., Any]
    has_core: bool
    takes_sizes: bool = field(compare=False)
    diameter: float = 1.0
    kT: float = 1.0
    name: str = field(default="", compare=False)
    cutoff: float | None = None
    _stated_diameter: ClassVar[float | None] = None

    def __init__(
        self,
        f: Callable[..., Any] | ArrayLike,
        hard_core: bool | None = None,
        *,
        diameter: float = NO_DIAMETER,
        kT: float = 1.0,
    ) -> None:
        if hard_core is not None and not isinstance(hard_core, bool | np.bool_):
            raise ValueError(f"hard_core must be True or False, not {hard_core!r:.60}")
        has_core = hard_core is None or bool(hard_core)
        length = state.one_positive(diameter, "diameter")
        energy = state.one_positive(kT, "kT")
        if callable(f):
            takes_sizes = isinstance(f, Potential) or _takes_sizes(f)
            vars(self).update(function=f, takes_sizes=takes_sizes, diameter=length, kT=energy)
        else:
            table = PotentialTable.of(f, has_core, length, energy)
            vars(self).update(function=table, takes_sizes=False)
        vars(self).update(has_core=has_core, _core_is_assumed=hard_core is None)
        vars(self).update(_stated_diameter=None if diameter is NO_DIAMETER else length)
        if not state.is_quiet():
            mistakes.warn_about(self)

    def __repr__(self) -> str:
        more = "" if self.cutoff is None else f", cutoff={self.cutoff!r}"
        if (self.diameter, self.kT) != (1, 1):
            more += f", diameter={self.diameter!r}, kT={self.kT!r}"
        return f"Potential({self}, hard_core={self.has_core}{more})"

    def __str__(self) -> str:
        function = getattr(self.function, "func", self.function)  # That of a `functools.partial`.
        return self.name or getattr(function, "__name__", None) or repr(function)

    def named_and_cut(self, name: str, cutoff: float | None) -> OwnPotential:
        """The command's potential: named for legends and headers, and cut and shifted if asked."""
        if cutoff is not None:
            cutoff = state.one_positive(cutoff, "cutoff")
            if not np.isfinite(self(cutoff * (1 - SAME_BREAK))):
                raise ValueError(f"the cutoff at r = {cutoff:g} diameters is inside the core")
        changed = copy.copy(self)
        vars(changed).update(name=name, cutoff=cutoff)
        vars(changed).pop("_wall_for_mean_size", None)
        return changed

    @property
    def hard_core(self) -> bool:
        return self.has_core

    def _formula(self, r: Array, a: float, b: float) -> Array:
        if self.cutoff is None:
            return self._uncut(r, a, b)
        end = self.cutoff * (a + b) / 2
        shift = self._uncut(np.array([end * (1 - SAME_BREAK)]), a, b)  # A table may end right here.
        return np.where(r < end, self._uncut(np.minimum(r, end), a, b) - shift, 0.0)

    def _uncut(self, r: Array, a: float, b: float) -> Array:
        if isinstance(self.function, PotentialTable):
            return self.function(r / ((a + b) / 2))
        u = self._called(np.maximum(r, _NEARLY_ZERO), a, b)
        # Deep in the core a formula may overflow. The nearest r that is checked then stands in.
        overflowed = np.isnan(u) & (r < survey.NEAREST * (a + b) / 2)
        if overflowed.any():
            u[overflowed] = self._called(np.array([survey.NEAREST * (a + b) / 2]), a, b)
        return u

    def _called(self, r: Array, a: float, b: float) -> Array:
        """The function in the user's units, with arguments and a result in ours."""
        f, unit = self.function, self.diameter
        if self.takes_sizes:
            return evaluate(lambda r: f(r, a * unit, b * unit), r * unit) / self.kT
        return evaluate(f, r / ((a + b) / 2) * unit) / self.kT

    def _breaks(self, a: float, b: float) -> list[float]:
        contact = (a + b) / 2
        jumps = self._jumps(a, b) if self.takes_sizes else self._jumps_for_one_size * contact
        if self.cutoff is None:
            return list(jumps)
        return [*jumps[jumps < self.cutoff * contact], self.cutoff * contact]

    @cached_property
    def _jumps_for_one_size(self) -> Array:
        if isinstance(self.function, PotentialTable):
            return self.function.breaks
        return self._jumps(1, 1)

    def _jumps(self, a: float, b: float) -> Array:
        start = (a + b) / 2 * (1 if self.has_core else 0.01)
        with np.errstate(all="ignore"):
            return find_jumps(lambda r: self._formula(r, a, b), start)


def _takes_sizes(f: Callable[..., Any]) -> bool:
    try:
        parameters = inspect.signature(f).parameters.values()
    except (TypeError, ValueError):
        return False
    needed = sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters)
    if needed == 2 or needed > 3:
        raise ValueError(f"the function must be f(r) or f(r, a, b), but needs {needed} arguments")
    return needed == 3 or [p.name for p in parameters][1:3] == ["a", "b"]

"""A pair potential that the user gives as a table of r and u."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import state
from ..curve import Curve
from ..state import Array
from .survey import UNCROSSABLE

MAX_TABLE_ROWS = 1_000_000
WALL = 10  # In kT. A first row this high is a wall, since particles seldom get that far.
# A table that does not start with a wall must start by this r, with a hard core and without one.
NEAR_CONTACT, NEAR_ZERO = 1.05, 0.1
FEW_ROWS = 10  # A table of no more rows is meant as a polygon, such as a ramp or a triangular well.
_FINE_ROWS = 4000  # With so many rows, straight lines give Z of Lennard-Jones to 1e-5.
_ROUNDING = 1e-12
OTHER_UNITS = "If it is in other units, give diameter and kT (--potential-units)"


@dataclass(frozen=True, repr=False)
class PotentialTable:
    """u between the rows, with 0 beyond the last, and the first row's u before it."""

    r: tuple[float, ...]
    u: tuple[float, ...]

    @classmethod
    def of(cls, table: Any, hard_core: bool, diameter: float, kT: float) -> "PotentialTable":
        """`diameter` and `kT` are in the table's own units. The result is in diameters and kT."""
        r, u = _columns(table)
        r = r / diameter
        u = u / kT
        r[np.abs(r - 1) < _ROUNDING] = 1  # A row at contact stays there, whatever its unit was.
        first = _first_value(r, u)
        if not np.isfinite(u[first:]).all():
            at = state.first_where(~np.isfinite(u[first:]), r[first:])
            raise ValueError(f"the table's u is not a finite number at r = {at:g}")
        if hard_core and r[-1] <= 1:
            raise ValueError(
                f"the table ends at r = {r[-1]:g} diameters, inside the hard core. For soft "
                "particles, give hard_core=False (--no-hard-core). If r is the gap between the "
                f"surfaces, add the diameter to it. {OTHER_UNITS}"
            )
        if not first and u[0] < WALL and r[0] > (NEAR_CONTACT if hard_core else NEAR_ZERO):
            raise ValueError(
                f"the table starts at r = {r[0]:g} diameters with u = {u[0]:g} kT, so u is unknown "
                f"where the particles can still be. {OTHER_UNITS}. If not, extend it down to "
                f"r = {int(hard_core)}, or until u reaches {WALL} kT"
            )
        if first or (u[0] >= WALL and r[0] > NEAR_ZERO):  # What lies before a wall is a core.
            r, u = np.r_[r[first], r[first:]], np.r_[np.inf, u[first:]]
        return cls(tuple(r.tolist()), tuple(u.tolist()))

    def __repr__(self) -> str:
        return f"<table of {len(self.r)} rows to r = {self.r[-1]:g}>"

    def __call__(self, x: Array) -> Array:
        r, u = self._joined
        return np.where(x < r[-1], np.interp(x, r, u, left=self.u[0]), 0.0)

    @cached_property
    def rows(self) -> tuple[Array, Array]:
        """r and u, without the row that stands for the core."""
        inside = int(self.u[0] == np.inf)
        return np.array(self.r[inside:]), np.array(self.u[inside:])

    @cached_property
    def is_smooth(self) -> bool:
        """Whether a spline joins the rows. A few rows, or any with a jump, get straight lines."""
        r = self.rows[0]
        return len(r) > FEW_ROWS and bool(np.diff(r).all())

    @property
    def breaks(self) -> Array:
        """The jumps, and the corners of a table of a few rows."""
        r = np.array(self.r)
        return r if len(self.rows[0]) <= FEW_ROWS else np.append(r[1:][np.diff(r) == 0], r[-1])

    def uncertainty(self, closest: float) -> float:
        """How far the Mayer function exp(-u) - 1 depends on the way of joining the rows.

        It is the relative change of its volume integral beyond `closest`, if a spline of higher
        degree joins them.
        """
        r, u = _spline(*self.rows, degree=5)
        x = r[r >= closest]
        mayer, other = (np.expm1(-np.interp(x, *curve)) for curve in ((r, u), self._joined))
        volumes = x * x * np.diff(x, prepend=x[0])
        change = np.ptp(np.cumsum((mayer - other) * volumes))  # Noise in the rows cancels.
        return float(change / (np.abs(mayer) @ volumes + x[0] ** 3 / 3))

    @cached_property
    def _joined(self) -> tuple[Array, Array]:
        return _spline(*self.rows, degree=3) if self.is_smooth else self.rows


def _spline(r: Array, u: Array, degree: int) -> tuple[Array, Array]:
    """The rows, with more between them wherever they lie on a smooth curve.

    The spline is of the logarithm of u, measured from well below its least value, in which even a
    steep wall is nearly straight. It would ring beside a step or a corner. So it is used only where
    it bends as the rows at both ends of the interval do.
    """
    distinct, rows = np.unique(r, return_index=True)
    if len(distinct) <= FEW_ROWS or len(r) >= _FINE_ROWS:
        return r, u
    from scipy.interpolate import make_interp_spline

    # The bottom of the well sets the scale, and not what lies behind a wall or inside a hard core.
    outside = u[np.flatnonzero(u >= UNCROSSABLE).max(initial=0) :]
    bottom = np.clip(outside.min(), -UNCROSSABLE, 0)
    floor = 3 * bottom - 1
    spline = make_interp_spline(distinct, np.log(np.maximum(u[rows], bottom) - floor), degree)
    t = np.linspace(0, 1, 2 * (_FINE_ROWS // (2 * len(r)) + 1), endpoint=False)
    steps = np.diff(r)
    x = r[:-1, None] + steps[:, None] * t
    line = u[:-1, None] + np.diff(u)[:, None] * t
    with np.errstate(all="ignore"):  # The curvature is not finite beside a jump.
        curve = np.exp(spline(x)) + floor
        at_rows = np.pad(2 * np.diff(np.diff(u) / steps) / (r[2:] - r[:-2]), 1, mode="edge")
        between = 8 * (line - curve)[:, len(t) // 2] / steps**2
        ratios = between / [at_rows[:-1], at_rows[1:]]
    agrees = ((ratios > 0) & (ratios < 5)).all(axis=0) & (np.minimum(u[:-1], u[1:]) >= bottom)
    return np.append(x, r[-1]), np.append(np.where(agrees[:, None], curve, line), u[-1])


def _first_value(r: Array, u: Array) -> int:
    """The rows before this one are the core: infinities, or zeros that pad it out to a wall."""
    first = int(np.argmin(np.isposinf(u) | (u == 0)))
    if u[first] >= WALL and r[first] <= 1:
        return first
    return int(np.isposinf(u).argmin())


def _columns(table: Any) -> tuple[Array, Array]:
    """The r and u of a table, given as the pair (r, u) or as three or more rows of two numbers."""
    if isinstance(table, str | bytes):
        raise ValueError(
            "give a function of r, or a table (r, u), and not text. A formula is written as in "
            "lambda r: r**-12, and read_curve(path, quantity='u') reads a file"
        )
    if not hasattr(table, "__len__"):
        raise ValueError(f"give a function of r, or a table (r, u), not {table!r:.60}")
    if isinstance(table, Curve):
        raise ValueError("give the curve's two columns, as in Potential((curve.q, curve.value))")
    if len(table) > MAX_TABLE_ROWS or any(np.size(column) > MAX_TABLE_ROWS for column in table[:2]):
        raise ValueError(f"a table of a potential may have up to {MAX_TABLE_ROWS} rows")
    numbers = np.asarray(state.as_floats(table, "the table (r, u), two columns of one length,"))
    if numbers.ndim != 2 or 2 not in numbers.shape or numbers.size < 4:
        raise ValueError(f"a table is two columns (r, u) of two rows or more, not {numbers.shape}")
    r, u = numbers if len(numbers) == 2 else numbers.T
    state.non_negative(r, "the table's r")
    if (falls := np.diff(r) < 0).any():
        raise ValueError(f"the table's r must rise, but falls after {r[falls.argmax()]:g}")
    return r, u

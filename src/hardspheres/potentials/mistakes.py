"""Warnings for a potential that is possible, but is probably not the one that the user meant.

They look at the finished potential, in diameters and kT. So they serve functions, formulas and
files alike, in Python and in the command, whatever the units were.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from .. import state
from ..state import Array, RangeWarning
from .survey import SURVEY, UNCROSSABLE
from .tables import FEW_ROWS, NEAR_ZERO, OTHER_UNITS, WALL, PotentialTable

if TYPE_CHECKING:
    from .base import OwnPotential, Potential

_JOULES = 1e-10  # In kT. No fluid would show so weak a force, and kT is near 4e-21 J.
# Even Lennard-Jones in joules would pass that much nearer to r = 0 than the first of these.
_OUTWARDS = np.r_[np.linspace(0.25, 3, 56), 1, 4, 6, 10]
_TWO_SIZES = (0.9, 1.15)  # Any two diameters would do.
_NOTICEABLE, _WEAK = 0.1, 0.5  # In kT: the least core or well, and a force that does little.
_HIGHEST_CONTACT = 1e4  # In kT. Even highly charged colloids repel less, just outside contact.
# A core may end within these factors of r = 1: a sharp one; one like that of Lennard-Jones; one
# whose diameter is stated, so that a radius in its place still shows; and the softest Gaussian.
_SHARP_WITHIN, _ATOM_WITHIN, _STATED_WITHIN, _SOFT_WITHIN = 1.1, 1.2, 1.55, 1.85
_STEP = 1e-6
_STRONG_PULL = 20  # In kT per diameter. That of Lennard-Jones is at most 2.4 epsilon per diameter.
# A table has ended if r^3 u is below this in its last row. That admits Lennard-Jones cut at 2.5
# diameters, and no constant offset that would show in S(0).
_ENDED = 1.0
_TOO_COARSE = 0.002  # At this `uncertainty` of a table, Z of dense Lennard-Jones is 1% off.
_SEE = ". To see what was understood, call the potential (--quantity u)"


def warn_about(potential: OwnPotential) -> None:
    warnings: list[str] = []
    with suppress(Exception), np.errstate(all="ignore"):  # A fault in f shows when it is used.
        warnings.extend(_about(potential))
    for warning in warnings:
        state.warn(f"{potential.name}: {warning}" if potential.name else warning, RangeWarning)


def warn_about_sum(total: Potential) -> None:
    """One term's hard core, which nobody asked for, may hide the soft core of another."""
    hard = [term for term in total.terms if term.hard_core]
    if 0 < len(hard) < len(total.terms) and all(term._core_is_assumed for term in hard):
        with suppress(Exception), np.errstate(all="ignore"):
            if not _has_soft_core(total):
                return
        state.warn(_HIDDEN_CORE, RangeWarning)


def warn_of_joules(largest_energy: float, potential: object) -> None:
    if 0 < largest_energy < _JOULES:
        state.warn(_IN_JOULES.format(potential, largest_energy), RangeWarning)


_IN_JOULES = (
    "{} reaches only {:.2g} kT, so it is probably in joules. Divide it by kT or, for your own "
    "function or table, give kT (--potential-units)"
)
_HIDDEN_CORE = (
    "this potential has a soft core of its own, but is solved with a hard core, which hides all of "
    "it inside r = 1 diameter. Give hard_core=False (--no-hard-core) for soft particles, or "
    "hard_core=True (--hard-core) to keep the hard core"
)


def _about(potential: OwnPotential) -> Iterator[str]:
    if abs(potential.between(SURVEY[-1:], 1.0, 1.0)[0]) > _NOTICEABLE:
        return  # It does not decay, and is refused for that when it is used.
    u = _bare(potential, _OUTWARDS)
    if 0 < (largest := np.abs(u[np.isfinite(u)]).max(initial=0)) < _JOULES:
        yield _IN_JOULES.format("this potential", largest)
    elif warning := _about_core(potential):
        yield warning
    elif isinstance(potential.function, PotentialTable):
        yield from _about_table(potential.function, potential.cutoff, potential._closest(1, 1))
    if potential.takes_sizes and _depends_on_order(potential):
        yield (
            "this function is taken as f(r, a, b), and is given the two diameters as a and b. But "
            "it is not symmetric in them, as a pair potential must be. If they are parameters, fix "
            "them first, as in lambda r: f(r, 50, 4)"
        )


def _bare(potential: Potential, r: Array) -> Array:
    """u of two particles of the mean size, with no hard core put over it."""
    return potential._formula(r, 1.0, 1.0)


def _depends_on_order(potential: Potential) -> bool:
    a, b = _TWO_SIZES
    r = _OUTWARDS[(a + b) / 2 < _OUTWARDS]
    one, other = potential._formula(r, a, b), potential._formula(r, b, a)
    return not np.allclose(one, other, rtol=1e-6, atol=_JOULES, equal_nan=True)


def _about_core(potential: OwnPotential) -> str | None:
    """Does the core end at the diameter? Only the first warning is given."""
    if potential.hard_core and _may_be_of_the_gap(potential):
        return (
            "this potential starts at r = 0, and the hard core hides all of it inside r = 1 "
            "diameter. r must be the distance between centres: if it is the gap between the "
            "surfaces, add the diameter to it. Give hard_core=False (--no-hard-core) for soft "
            f"particles, or start it at contact to keep the hard core{_SEE}"
        )
    if end := _misplaced_core(potential):
        advice = (
            "If r is in another unit, such as radii, nm or micrometres, give the diameter in that "
            "unit with diameter= (--potential-units, with --diameter). If r is in diameters, say "
            "so with diameter=1 (--potential-units sigma ENERGY)"
        )
        if potential._stated_diameter:
            advice = "Check the units of r and u, and that a radius was not given for the diameter"
        return f"the core ends near r = {end:.2g} diameters, and not near 1. {advice}{_SEE}"
    return _HIDDEN_CORE if potential._core_is_assumed and _has_soft_core(potential) else None


def _near_zero(potential: Potential) -> tuple[float, float]:
    """u as near to r = 0 as it is given, and the n of its growth there as 1/r^n."""
    r = np.array([_STEP, 2 * _STEP])
    table = getattr(potential, "function", None)
    if isinstance(table, PotentialTable) and table.r[0] < NEAR_ZERO < table.r[-1]:
        second = next(x for x in table.r if x > table.r[0]) * (1 - _STEP)
        r = np.array([max(table.r[0], second / 2), second])
    u = _bare(potential, r)
    return float(u[0]), float(np.log(u[0] / u[1]) / np.log(r[1] / r[0]))


def _is_screened_charge(potential: Potential) -> bool:
    """It grows only as 1/r, and so has no core of any definite size."""
    return 0.99 < _near_zero(potential)[1] < 2


def _may_be_of_the_gap(potential: OwnPotential) -> bool:
    """Whether u starts at r = 0 with no core, and plays out inside contact.

    It does if next to nothing is left outside. A repulsion may reach further, so less is asked of
    it, and least of a table, whose rows inside are there because they were meant.
    """
    table = potential.function if isinstance(potential.function, PotentialTable) else None
    at_zero, growth = _near_zero(potential)
    is_cap = growth == 0 and at_zero >= WALL
    has_core = at_zero > 0 and (growth > 0.9 or at_zero > _HIGHEST_CONTACT or is_cap)
    [inside] = _bare(potential, np.array([0.9]))
    plays_out = abs(at_zero) > max(_NOTICEABLE, 2 * abs(inside))
    if has_core or not plays_out or (table and table.r[0] >= NEAR_ZERO):
        return False
    outside = np.abs(_bare(potential, _OUTWARDS[_OUTWARDS > 1])).max()
    if at_zero < 0:
        return bool(outside < _NOTICEABLE / 2)
    return bool(table or outside < min(_WEAK, at_zero / 10))


def _misplaced_core(potential: OwnPotential) -> float | None:
    """Where the core ends, if that is far from r = 1. A soft edge may be further off."""
    if potential._stated_diameter == 1:
        return None
    least = _STATED_WITHIN if potential._stated_diameter else _SHARP_WITHIN

    u = potential.between(SURVEY, 1.0, 1.0)
    inner, outer = _edge(u)
    has_well = np.nanmin(u) < -_NOTICEABLE
    if potential.hard_core and not has_well:  # A repulsion outside a hard core may have any range.
        inner = outer = SURVEY[np.argmax(u < _HIGHEST_CONTACT)]
    is_atom = has_well and not potential.hard_core  # Its well fixes its size, however soft it is.
    if inner > max(least, _ATOM_WITHIN if is_atom else _within(inner, outer)):
        return outer
    if potential.hard_core:
        inner, outer = _edge(_bare(potential, SURVEY))
    if 1 / outer > max(least, _within(inner, outer)) and not _is_screened_charge(potential):
        return outer
    return None


def _within(inner: float, outer: float) -> float:
    return min(_SHARP_WITHIN * (outer / inner) ** 2, _SOFT_WITHIN)


def _edge(u: Array) -> tuple[float, float]:
    """The two r of `SURVEY` between which the core's repulsion falls tenfold, or 1 if it has none.

    It falls from 20 kT above the least u, or from half of its height if it is lower.
    """
    height = u - np.nanmin(u)
    if height[0] < 1:
        return 1.0, 1.0
    top = np.fmin(height[0] / 2, UNCROSSABLE)
    return SURVEY[np.argmax(height < top)], SURVEY[np.argmax(height < top / 10)]


def _has_soft_core(potential: Potential) -> bool:
    """Whether u rises inside contact, and is not of a kind that plainly goes with a hard core."""
    just_inside, at_contact = _bare(potential, np.array([1 - _STEP, 1]))
    if not just_inside < WALL:  # It keeps the particles apart by itself.
        return False
    if at_contact - just_inside > _STRONG_PULL * _STEP:  # It pulls them right up to contact.
        return False
    inside = _bare(potential, np.array([0.1, 0.25, 0.5, 0.75]))
    return inside.max() > max(at_contact, 0) + _NOTICEABLE and not _is_screened_charge(potential)


def _about_table(table: PotentialTable, cutoff: float | None, closest: float) -> Iterator[str]:
    r, u = table.r[-1], table.u[-1]
    is_cut = cutoff is not None and cutoff < r * (1 + _STEP)
    if cutoff is not None and not is_cut:
        yield f"the table ends at r = {r:.4g} diameters, so a cutoff at {cutoff:g} does nothing"
    is_meant = is_cut or len(table.rows[0]) <= FEW_ROWS
    if not is_meant and (abs(u) > _NOTICEABLE or abs(u) * r**3 > _ENDED):
        yield (
            f"the table ends at r = {r:.3g} diameters with u = {u:.3g} kT, and u is taken as 0 "
            "from there on. If that jump is meant, add a row with the same r and u = 0. If not, "
            f"extend the table, or shift it (--cutoff). {OTHER_UNITS}"
        )
    if table.uncertainty(closest) > _TOO_COARSE:
        lines = "" if table.is_smooth else ", which straight lines join as the table has a jump"
        yield (
            f"u changes too abruptly between the table's rows{lines}. The results may be off by "
            f"more than 1%, so tabulate it more finely{_SEE}"
        )

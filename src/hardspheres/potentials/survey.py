"""How a potential behaves at all r: its tail, any wall, and whether a fluid can have it."""

import math
from typing import NamedTuple

import numpy as np

from .._numerics.blocks import Profile
from ..state import Array

NEAREST, FARTHEST = 0.02, 1e5
# The distances at which a potential is first looked at. They include contact.
SURVEY = np.union1d(np.geomspace(NEAREST, FARTHEST, 1200), 1.0)
_CHECKED_AT = np.union1d(SURVEY, np.linspace(1, 3, 1000))
# A formula whose terms cancel, as in Hamaker's van der Waals energy, ends in rounding errors of up
# to 1e-14 kT. So values are believed down to this many kT, and a power law stands for the rest.
_LEAST_BELIEVED = 1e-11
# A tail that falls no faster than r to this power is refused, unless r^3 u stays below this.
_SLOWEST_DECAY, _HARMLESS = 3.01, 1e-3
UNCROSSABLE = 20  # In kT. The Boltzmann factor of so high a barrier is 2e-9.
# The barrier of a colloid may lie very near contact, so a barrier is looked for at these r.
_BARRIER_AT = np.union1d(SURVEY[SURVEY < 100], 1 + np.geomspace(1e-6, 0.1, 100))


class Tail(NamedTuple):
    """The power law u (r/start)^-exponent, which a potential follows beyond `start`."""

    start: float
    u: float
    exponent: float

    @classmethod
    def of(cls, u: Array) -> "Tail":
        """From the values at `SURVEY`. The exponent is that of their envelope over an octave."""
        envelope = np.maximum.accumulate(np.abs(u[::-1]))[::-1]
        last = min(int(np.count_nonzero(envelope > _LEAST_BELIEVED)), len(u) - 1)
        earlier = np.searchsorted(SURVEY, SURVEY[last] / 2)
        if envelope[last] == 0 or earlier == last:
            return cls(float(SURVEY[last]), 0.0, math.inf)
        fall = math.log(envelope[earlier]) - math.log(envelope[last])
        exponent = fall / math.log(SURVEY[last] / SURVEY[earlier])
        return cls(float(SURVEY[last]), float(u[last]), exponent)

    def at(self, r: Array) -> Array:
        return np.asarray(self.u * (r / self.start) ** -self.exponent)


def without_rounding(u: Array) -> Array:
    """The values at `SURVEY`, with the power law in the place of those too small to believe."""
    tail = Tail.of(u)
    believed = np.searchsorted(SURVEY, tail.start, side="right")
    return np.concatenate([u[:believed], tail.at(SURVEY[believed:])])


def wall(potential: Profile, contact: float, hard_core: bool) -> float:
    """The top of the outermost barrier that no particle can cross, or 0 if there is none.

    A barrier has a far lower u behind it, as the exp-6 potential and DLVO's primary minimum have.
    """
    r = contact * (_BARRIER_AT[np.searchsorted(_BARRIER_AT, 1) :] if hard_core else _BARRIER_AT)
    u = potential(r)
    outer = np.flatnonzero(u >= UNCROSSABLE).max(initial=0)
    behind = np.flatnonzero(~(u[:outer] > UNCROSSABLE / 2))
    if not len(behind):
        return 0.0
    return float(r[outer - np.argmax(u[outer : behind[-1] : -1])])


def refuse_impossible(potential: Profile) -> None:
    """`potential` gives u of two particles of the mean size."""
    u = potential(_CHECKED_AT)
    top = np.argmax(np.nan_to_num(u))
    if not u[0] > 0 and u[top] > 1:
        raise ValueError(
            f"the potential falls to {u[0]:.3g} kT at r = {NEAREST:g}, behind a barrier of "
            f"{u[top]:.3g} kT at r = {_CHECKED_AT[top]:.3g}. Only one of {UNCROSSABLE} kT counts "
            "as a wall, so the particles would collapse. If they cannot pass it, make u infinite "
            "inside that r, or start the table there with a row of inf"
        )
    if (bad := ~(u > -np.inf)).any():
        raise ValueError(
            f"the potential is {u[bad][0]} at r = {_CHECKED_AT[bad][0]:.4g}; it must be a number"
        )
    tail = Tail.of(u[np.searchsorted(_CHECKED_AT, SURVEY)])
    if tail.exponent < _SLOWEST_DECAY and abs(tail.at(SURVEY[-1:])[0]) * FARTHEST**3 > _HARMLESS:
        seen = f"goes as 1/r^{tail.exponent:.2g}" if tail.exponent else f"is {tail.u:.2g} kT"
        raise ValueError(
            f"the potential does not decay fast enough: near r = {tail.start:.3g} it {seen}, and "
            "must fall to 0 faster than 1/r^3. Screen it, or cut it off and shift it (--cutoff)"
        )
    if not u[0] > 0:
        raise ValueError(
            f"the potential has no repulsion at short range (u = {u[0]:.3g} kT at r = "
            f"{NEAREST:g}), so the particles would collapse. Add one, or a hard core"
        )

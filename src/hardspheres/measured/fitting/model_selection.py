"""Choosing among fits with different extra terms and ranges of q, by the F test.

A candidate *beats* another if it lowers chi^2 significantly, for the degrees of freedom that it
gives up: one for each parameter, and one for each point that it cuts. The one to choose gives up
the fewest, among those that none beats.

`closest` applies just that rule, and shows where to look next. `most_plausible` also holds a
candidate's faults against it. `best_cut` applies the rule to the cuts at one end of the range.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...state import Array
from .. import noise
from ..derived import core_diameter
from ..parameters import Additions, Values
from . import goodness_of_fit, selection
from .goodness_of_fit import PEAK
from .least_squares import Problem

# An addition must change the curve by more than this share (rms), which is the best theory's own
# error. Otherwise precise data would get additions that only make up for the theory.
_THEORY_ERROR = 0.002
# Where a fit stays poor, almost any term takes up some of what is missed: a shell halves chi^2 for
# bare silica. So each further addition must then divide the reduced chi^2 by this.
MUCH_BETTER = 3
# A cut is the best of about this many lengths, each of which gives noise another chance.
CUTS_TRIED = 10
# Hard spheres stand in well for a repulsion of short range. A charge is tried only for a core below
# this, where the gap between two particles is over two thirds of their size.
SMALL_CORE = 0.6
# A charge matters if it moves the particles' size by this share. It then need only fit as well.
_CHARGE_MATTERS = 0.05

ENDS = ("q_min", "q_max")
# No cut comes within a factor of two of the peak. Nor does one take the first form-factor
# oscillation, which ends at this q * diameter, and without which nearly any model would fit.
_FIRST_OSCILLATION = 16.0
# A cut that has been made may be this factor further in, since the size then moves a little.
_SLACK = 1.15
# A curve has a correlation peak if it starts below this share of its highest point.
_DIP = 0.8
_MOST_CUT = 0.75  # Of the points.
_RANK_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Candidate:
    """A fit with a set of additions."""

    additions: Additions
    values: Values
    residuals: Array  # At every point, with 0 for those that are cut.
    kept: slice
    degrees_of_freedom: int
    lacks_fit: bool = False
    misfit: float = 0.0
    shows_the_size: bool = True
    objection: str = ""  # Why it cannot be suggested, if so.

    @property
    def chi_squared(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def reduced_chi_squared(self) -> float:
        return self.chi_squared / self.degrees_of_freedom


def closest(candidates: list[Candidate], problem: Problem) -> Candidate:
    """The simplest of those that follow the curve best, whatever their values may mean."""
    return _simplest(candidates, partial(_beats, problem))


def most_plausible(candidates: list[Candidate], problem: Problem) -> Candidate:
    """The same among the physical ones, with more asked of a fit that is poor or has a pattern."""
    physical = [one for one in candidates if not one.objection]
    kept = [one for one in physical if not _yields_to_a_charge(one, physical)]
    return _simplest(kept, partial(_beats_clearly, problem))


def _simplest(
    candidates: list[Candidate], beats: Callable[[Candidate, Candidate], bool]
) -> Candidate:
    """The one with the most degrees of freedom, of those that none beats."""
    ranked = sorted(candidates, key=lambda one: (-one.degrees_of_freedom, one.chi_squared))
    # Nothing beats the least chi^2, so there always is one.
    return next(one for one in ranked if not any(beats(other, one) for other in candidates))


def _yields_to_a_charge(one: Candidate, candidates: list[Candidate]) -> bool:
    """Whether this is a small core that fits no better than a charge, and gives another size."""
    if one.values.get("core", 1) > SMALL_CORE or "charged" in one.additions:
        return False
    return any(
        other.reduced_chi_squared <= one.reduced_chi_squared
        and abs(core_diameter(one.values) / other.values["diameter"] - 1) > _CHARGE_MATTERS
        for other in candidates
        if "charged" in other.additions
    )


def _beats_clearly(problem: Problem, one: Candidate, other: Candidate) -> bool:
    """Whether `one` beats `other` even when neighbours that move together count as one point.

    If it is poor, it must also be much better for each addition that it has more. With no more
    additions than the other, it need not.
    """
    more_additions = len(one.additions) - len(other.additions)
    needed = one.reduced_chi_squared * MUCH_BETTER**more_additions
    if one.lacks_fit and other.reduced_chi_squared < needed:
        return False
    together = goodness_of_fit.points_per_independent(
        one.residuals[one.kept], one.degrees_of_freedom
    )
    return _beats(problem, one, other, together)


def _beats(problem: Problem, one: Candidate, other: Candidate, together: float = 1.0) -> bool:
    """Whether `one` gains more than the theory's own error could explain, and more than noise."""
    gain = other.chi_squared - one.chi_squared
    if gain <= np.sum((_THEORY_ERROR * problem.data.value / problem.errors) ** 2):
        return False
    return gain > together * _gain_by_chance(problem, one, other)


def _gain_by_chance(problem: Problem, one: Candidate, other: Candidate) -> float:
    """How far noise might lower chi^2, with the errors scaled to the residuals of `one`."""
    spent = max(other.degrees_of_freedom - one.degrees_of_freedom, 1)
    variance = one.reduced_chi_squared
    if not problem.is_weighted:
        variance = max(variance, _noise_between(one, other))
    if one.kept == other.kept:
        return variance * noise.threshold(spent, degrees_of_freedom=one.degrees_of_freedom)
    degrees_of_freedom = one.degrees_of_freedom
    if problem.is_weighted:  # Points within their error bars are no reason for a cut.
        variance = max(variance, 1)
    else:  # The noise at an end is known only from the few points there.
        degrees_of_freedom = min(degrees_of_freedom, noise.LOCAL_DEGREES_OF_FREEDOM)
    return variance * noise.threshold(
        spent, degrees_of_freedom=degrees_of_freedom, tries=CUTS_TRIED
    )


def _noise_between(one: Candidate, other: Candidate) -> float:
    """The variance of the noise where two fits differ.

    With no error bars, part of a curve may be noisier than the rest, and that is no misfit.
    """
    change = (one.residuals - other.residuals) ** 2
    return float(np.average(noise.noise_along(other.residuals) ** 2, weights=change))


def kept_by(additions: Additions, problem: Problem) -> slice:
    ends = [additions.get("q_min", 0), additions.get("q_max", math.inf)]
    return slice(*np.searchsorted(problem.data.q, ends).tolist())


def leave_enough(additions: Additions, problem: Problem, values: Values) -> bool:
    """Whether the cuts spare what they must, to judge by the values that were fitted with them."""
    low, high = _room(problem, values)
    return (
        additions.get("q_min", 0) <= low * _SLACK and additions.get("q_max", high) >= high / _SLACK
    )


def best_cut(problem: Problem, additions: Additions, values: Values, end: str) -> Additions:
    """The simplest cut at this end that no longer one beats, which may be no cut at all.

    The model is taken to be linear about `values`, so that a cut costs no new fit.
    """
    cuts = _cuts(problem, values, end)
    if not cuts:
        return {}
    local = problem.matched_at(values)
    residuals = local.residuals(values)
    jacobian = local.jacobian(values)
    jacobian /= np.maximum(np.abs(jacobian).max(axis=0), np.finfo(float).tiny)
    guesses = []
    for cut in [{}, *cuts]:
        kept = kept_by(additions | cut, problem)
        degrees_of_freedom = len(residuals[kept]) - len(problem.free)
        if not cut or degrees_of_freedom >= len(problem.free):
            step = np.linalg.lstsq(jacobian[kept], residuals[kept], rcond=_RANK_TOLERANCE)[0]
            left = np.zeros(len(residuals))
            left[kept] = residuals[kept] - jacobian[kept] @ step
            guesses.append(Candidate(cut, values, left, kept, max(degrees_of_freedom, 1)))
    return closest(guesses, problem).additions


def _cuts(problem: Problem, values: Values, end: str) -> list[Additions]:
    """Cuts of 1, 2, 3, 5 points and so on, up to as many as there is room for."""
    q = problem.data.q
    low, high = _room(problem, values)
    if end == "q_min":
        inwards = q
        room = int(np.sum(q < low))
    else:
        inwards = q[::-1]
        room = int(np.sum(q > high))
    most = min(room, int(_MOST_CUT * len(q)))
    if not most:
        return []
    counts = np.unique(np.geomspace(1, most, CUTS_TRIED).round().astype(int))
    gaps = [(inwards.item(count - 1), inwards.item(count)) for count in counts]
    return [{end: _round_number_between(a, b)} for a, b in gaps if a != b]


def _room(problem: Problem, values: Values) -> tuple[float, float]:
    """The highest q_min and the lowest q_max that leave enough of the curve."""
    scattering = values["diameter"] * min(values.get("core", 1), 1)
    peak = min(PEAK / values["diameter"], _own_peak(problem, scattering))
    return peak / 2, _FIRST_OSCILLATION / scattering


def starts_below_a_peak(problem: Problem) -> bool:
    """Whether the curve rises to its highest point, as that of particles which repel does."""
    level = selection.level_of(problem.data.value)
    top = level.argmax()
    return bool(problem.data.q[top] > 2 * problem.data.q[0] and level[0] < _DIP * level[top])


def _own_peak(problem: Problem, size: float) -> float:
    """The q of a peak that the curve itself shows before that of touching spheres, or infinity.

    Particles that keep their distance have one, whether or not the model can follow it. A beam
    stop's shadow also makes the curve rise, but only within twice its first q.
    """
    near = problem.keeping(problem.data.q * size < PEAK)
    if not len(near.data):
        return math.inf
    q = near.data.q
    level = selection.level_of(near.data.value)
    rise = level - np.minimum.accumulate(level)
    top = int(rise.argmax())
    scatter = noise.noise_along(near.data.value).item(top)
    if rise[top] > noise.margin(scatter, tries=len(q)) and q[top] > max(2 * q[0], 1 / size):
        return q.item(top)
    return math.inf


def _round_number_between(a: float, b: float) -> float:
    """The number with the fewest digits that lies strictly between the two."""
    middle = (a + b) / 2
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 17))
    return next((x for x in rounded if min(a, b) < x < max(a, b)), middle)

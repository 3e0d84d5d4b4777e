"""Finding every minimum of chi^2 that matters, with no starting values."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...curve import Curve
from ...state import Array, NoSolution
from ...theories.ranges import Range
from .. import noise
from ..parameters import Values, is_used
from . import goodness_of_fit, grid_search, starting_values
from .goodness_of_fit import Outcome
from .least_squares import FAIR, GLANCE, Optimum, Problem
from .trust_region import Effort

# Starts are followed up on at most twice this many means of neighbouring points.
_BINS = 120
# There, each error of an intensity is at least the first share of the curve's mean, which is taken
# over the second factor in q on either side.
_FORGIVEN, _REACH = 0.05, 1.15
# At most this many minima go on to the next stage. The rough chi^2 ranks them only loosely, so one
# is dropped only if that is over this factor too high.
_MOST_MINIMA, _FAR_BEHIND = 4, 3
# Two minima are one if eta differs by less than the first, and the size by the second share.
_SAME_ETA, _SAME_SIZE = 0.002, 0.003
# A glass is searched in these steps of eta, if the best fit is within one of them.
_GLASS_STEP = 0.018
# chi^2 is profiled out to this many errors of eta, or twice what is significant.
_ERRORS_AWAY = 6
# The high q alone may suit two particles with a shell about equally, so both are given a charge.
_PARTICLES = 2


def minima(problem: Problem) -> list[Optimum]:
    """The minima that come near the best one, which is first.

    Every start is followed roughly, with the surrogate and on binned points. Those that end well
    are refined with the model, on all the points.
    """
    if problem.is_charged:
        found = minima_from(problem, _charged_starts(problem))
    else:
        found = minima_from(
            problem,
            _rough_minima(problem) + starting_values.from_oscillations(problem.with_surrogate()),
        )
        found = _distinct(found + minima_from(problem, _through_the_glass(problem, found)))
    if not found and problem.surrogate:  # The surrogate has led only to states with no solution.
        return minima(replace(problem, surrogate=None))
    if not found:
        raise NoSolution(f"{problem.model.theory!r} solves none of the states that a fit tries")
    return found


def minima_from(problem: Problem, starts: list[Values], effort: Effort = FAIR) -> list[Optimum]:
    """The distinct minima that the starts lead to, from the best to the worst."""
    found = []
    for start in starts:
        with suppress(NoSolution):
            found.append(problem.minimise_by_surrogate(start, effort))
    return _distinct(found)


def with_eta_profile(problem: Problem, found: list[Optimum]) -> list[Optimum]:
    """These minima with the best finished, and the best fits on either side of a loose eta.

    If one of those is not much worse, the profile of chi^2 is flatter than the errors say. It may
    then hold another minimum, and is followed.
    """
    best = problem.minimise_fully(found[0].values)
    if "eta" in problem.fixed or problem.is_charged:  # A charge is loose in its own parameters.
        return [best, *found[1:]]
    away = _ERRORS_AWAY * Outcome(problem, best).errors["eta"]
    # For a linear model, chi^2 rises by the square of the number of errors.
    flat = best.chi_squared + (_ERRORS_AWAY - 1) ** 2 * goodness_of_fit.variance(problem, best)
    held: list[Optimum] = []
    for eta in (best.values["eta"] - away, best.values["eta"] + away):
        if away > _SAME_ETA and problem.allows("eta", eta):
            held += minima_from(problem.fixing({"eta": eta}), [best.values])
    released = minima_from(problem, [fit.values for fit in held if fit.chi_squared < flat])
    first, *others = _distinct([best, *found[1:], *released])
    if first is not best:
        first = problem.minimise_fully(first.values)
    return [first, *others, *held]


def _rough_minima(problem: Problem) -> list[Values]:
    rough = _forgiving(_binned(problem.with_surrogate()))
    starts = grid_search.starts(rough)
    if problem.shapes:  # The starts are then many.
        starts = [fit.values for fit in minima_from(rough, starts, GLANCE)[:_MOST_MINIMA]]
    found = _one_for_each_basin(rough, minima_from(rough, starts))[:_MOST_MINIMA]
    if not found:
        return []
    variance = 1.0 if problem.is_weighted else found[0].chi_squared / rough.degrees_of_freedom
    near = _FAR_BEHIND * (found[0].chi_squared + noise.threshold() * variance)
    return [fit.values for fit in found if fit.chi_squared <= near]


def _charged_starts(problem: Problem) -> list[Values]:
    """The best start that follows from the fit of a core. Each costs much, so there is only one."""
    groups = [
        starting_values.from_hard_spheres(problem, x)
        for x in _rough_minima(starting_values.as_hard_spheres(problem))[:1]
    ]
    if is_used("shell", problem.fixed):
        particles = _rough_minima(starting_values.at_high_q(problem))[:_PARTICLES]
        groups += [starting_values.with_a_shell(problem, particle) for particle in particles]
    rough = _forgiving(problem.with_surrogate())
    starts = [fit.values for group in groups for fit in rough.best_of(group)[:1]]
    if len(starts) > 1:
        return [fit.values for fit in minima_from(rough, starts)[:1]]
    return starts


def _through_the_glass(problem: Problem, found: list[Optimum]) -> list[Values]:
    """More starts, if the best fit is in or near the glass.

    A glass's peak hardly rises with eta, so states of one number density look much alike.
    """
    glass = Range.of(problem.model.theory).glass_from
    if "eta" in problem.fixed or not found or found[0].values["eta"] < glass - _GLASS_STEP:
        return []
    best = found[0].values
    low, high = problem.eta_range
    etas = np.arange(high, max(glass, low), -_GLASS_STEP)
    return [
        best | {"eta": eta, "diameter": best["diameter"] * float(np.cbrt(eta / best["eta"]))}
        for eta in etas.tolist()
    ]


def _one_for_each_basin(problem: Problem, fits: list[Optimum]) -> list[Optimum]:
    """The fits, less any that has no ridge between itself and a better one."""
    kept: list[Optimum] = []
    for fit in fits:
        halfway = [
            {name: (value + better.values[name]) / 2 for name, value in fit.values.items()}
            for better in kept
        ]
        if all(middle.chi_squared > fit.chi_squared for middle in problem.best_of(halfway)):
            kept.append(fit)
    return kept


def _distinct(fits: list[Optimum]) -> list[Optimum]:
    """The fits from best to worst, less any that has ended where a better one did."""
    kept: list[Optimum] = []
    for fit in sorted(fits, key=lambda fit: fit.chi_squared):
        if not any(
            abs(fit.values["eta"] - other.values["eta"]) < _SAME_ETA
            and abs(fit.values["diameter"] / other.values["diameter"] - 1) < _SAME_SIZE
            for other in kept
        ):
            kept.append(fit)
    return kept


def _binned(problem: Problem) -> Problem:
    """A few hundred weighted means of neighbouring points. The first bins are the narrowest."""
    data = problem.data
    if len(data) <= 2 * _BINS:
        return problem
    edges = np.r_[np.linspace(0, len(data), _BINS), np.geomspace(1, len(data), _BINS)]
    first = np.unique(edges.round().astype(int))[:-1]
    weights = (problem.errors.min() / problem.errors) ** 2
    total = np.add.reduceat(weights, first)

    def mean(values: Array) -> Array:
        return np.add.reduceat(weights * values, first) / total

    width = None if data.resolution is None else mean(data.resolution)
    means = Curve(mean(data.q), mean(data.value), resolution=width)
    return replace(problem, data=means, errors=problem.errors.min() / np.sqrt(total))


def _forgiving(problem: Problem) -> Problem:
    """The problem with errors by which a start that is far off still leads to the minimum.

    In an intensity, the small errors in the form factor's deep minima would outweigh all the rest.
    """
    if problem.model.quantity == "sq":
        return problem
    q = problem.data.q
    # Summed from the high end, so that the tail is not lost in the rounding of the peak.
    beyond = np.r_[0, np.cumsum(np.abs(problem.data.value[::-1]))][::-1]
    first = np.minimum(np.searchsorted(q, q / _REACH), np.maximum(np.arange(len(q)) - 1, 0))
    last = np.searchsorted(q, q * _REACH, side="right")
    level = (beyond[first] - beyond[last]) / (last - first)
    return replace(problem, errors=np.hypot(problem.errors, _FORGIVEN * level))

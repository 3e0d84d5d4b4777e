"""How well a fit suits its curve, and whether its values can be physical.

The functions judge any minimum of chi^2. An `Outcome` is a finished search, with those judgements.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ... import state
from ...state import Array
from .. import derived, noise
from ..models import resolution_at
from ..parameters import PARAMETERS, Values
from . import uncertainty
from .least_squares import Optimum, Problem

# A miss of this share of an intensity is tolerable, since the theories may err by nearly as much.
TOLERABLE = 0.02
# Of a structure factor, this share of its variance may be left unexplained.
_TOLERABLE_VARIANCE = 0.05
# A reduced chi^2 up to this is near 1. Error bars are seldom known to better than a quarter.
_NEAR_ONE = 1.5
# However its residuals move together, a curve is taken to be worth this many independent points.
_LEAST_INDEPENDENT = 5
# The main peak of S(q) is near this q * diameter, and within this range at every density.
PEAK, PEAK_RANGE = 6.0, (4.5, 8.0)
# From this q * diameter on, a sphere's curve falls as steeply as its tail, as 1/q^4.
_TAIL = 5.5
# Beyond this q * diameter * blur, the form-factor oscillations are damped to under a seventh.
_FADED = 2

# A value within this share of a bound is at it.
_AT = 1e-4
# The solutions of a theory end at an eta if there is none this far beside it.
_BESIDE = 2e-4


def autocorrelation(residuals: Array) -> float:
    """The correlation of neighbouring residuals, or 0 if independent noise could have made it."""
    correlation = float(residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1.0))
    return correlation if correlation > noise.margin(1, len(residuals)) else 0.0


def points_per_independent(residuals: Array, degrees_of_freedom: int) -> float:
    """How many neighbouring points count as one, because their residuals move together.

    It is (1 + r)/(1 - r) if the correlation falls by the factor r from each point to the next.
    """
    r = autocorrelation(residuals)
    return min((1 + r) / (1 - r), max(degrees_of_freedom / _LEAST_INDEPENDENT, 1))


def exceeds_errors(problem: Problem, fit: Optimum) -> bool:
    """Whether there are error bars, and chi^2 is significantly too high for them."""
    return problem.is_weighted and fit.chi_squared > noise.threshold(problem.degrees_of_freedom)


def is_far_from_one(problem: Problem, fit: Optimum) -> bool:
    """Whether the reduced chi^2 is not only significantly above 1, but also well above it."""
    return exceeds_errors(problem, fit) and fit.chi_squared > _NEAR_ONE * problem.degrees_of_freedom


def variance(problem: Problem, fit: Optimum) -> float:
    """The rise in chi^2 that is worth one standard error. It is 1 for a fit within its errors."""
    scatter = (
        fit.chi_squared
        / problem.degrees_of_freedom
        * points_per_independent(fit.residuals, problem.degrees_of_freedom)
    )
    if not problem.is_weighted or exceeds_errors(problem, fit):
        return scatter
    return max(1.0, scatter) if autocorrelation(fit.residuals) else 1.0


def is_poor(problem: Problem, fit: Optimum) -> bool:
    """Whether the residuals are more than noise, and large for the errors or for the curve."""
    if problem.model.quantity == "sq":
        return is_misshapen(problem, fit) or is_far_from_one(problem, fit)
    correlation = autocorrelation(fit.residuals)
    if problem.is_weighted:
        return bool(correlation) and is_far_from_one(problem, fit)
    curve = problem.data.value / problem.errors
    return bool(correlation * fit.chi_squared > TOLERABLE**2 * (curve @ curve))


def is_misshapen(problem: Problem, fit: Optimum) -> bool:
    """Whether much of the variance of an S(q) is neither fitted nor point-to-point noise."""
    unexplained = autocorrelation(fit.residuals) * fit.chi_squared
    return bool(unexplained > _TOLERABLE_VARIANCE * np.sum(about_a_constant(problem) ** 2))


def shows_the_size(problem: Problem, values: Values, fit_is_poor: bool) -> bool:
    """Whether the curve begins before its tail, or else the fit follows oscillations in the tail.

    Those fade as exp(-(q * diameter * blur)^2/2), where the blur is the spread and dq/q together.
    """
    if problem.model.quantity == "sq" or "diameter" in problem.fixed:
        return True
    q = problem.data.q
    size = derived.guinier_diameter(values)
    if q[0] * size < _TAIL:
        return True
    dq = resolution_at(q, problem.data.resolution, values)
    blur = np.hypot(q[0] * values["spread"], 0 if dq is None else dq[0])
    return not fit_is_poor and bool(size * blur < _FADED)


def about_a_constant(problem: Problem) -> Array:
    """The residuals of the background if that is fixed, and otherwise of the best constant."""
    value = problem.data.value
    mean = np.average(value, weights=(problem.errors.min() / problem.errors) ** 2)
    return np.asarray((value - problem.fixed.get("background", mean)) / problem.errors)


def is_no_better_than_a_constant(problem: Problem, fit: Optimum) -> bool:
    """Whether the fit gains no more than it might on noise, and leaves most of the curve.

    On noise, the search has a chance at about as many sizes as there are points.
    """
    total = float(np.sum(about_a_constant(problem) ** 2))
    of_noise = noise.threshold(max(len(problem.free), 1), tries=len(problem.data))
    return total - fit.chi_squared <= min(of_noise * fit.chi_squared / len(problem.data), total / 2)


def bounds_reached(problem: Problem, values: Values) -> dict[str, str]:
    """For each parameter that has ended at a bound, a clause that says so."""
    found = {
        p.name: f"{p.name} is at its bound, {values[p.name]:.4g}"
        for p in problem.nonlinear
        if _is_at_a_bound(p.name, problem, values)
    }
    if "eta" in problem.free and _is_where_the_theory_ends(problem, values):
        found["eta"] = f"eta is at its bound for this theory, {values['eta']:.4g}"
    return found


def unphysical_terms(problem: Problem, values: Values) -> dict[str, str]:
    """For each fitted term that cannot be what it is meant for, a clause that says why.

    Such a term lowers chi^2 by making up for something else. A charge is never one of them: with no
    salt the data often allow any long Debye length, and the size stands all the same.
    """
    found = {}
    for p in problem.nonlinear:
        if not p.optional_in:
            continue
        value = values[p.name]
        if not p.physical_range[0] <= p.strength(value) <= p.physical_range[1]:
            found[p.name] = f"{p.name} is {value:.3g}, so {p.otherwise}"
        elif _is_at_a_bound(p.name, problem, values):
            found[p.name] = f"{p.name} is at its bound, {value:.4g}"
    return found


def _is_at_a_bound(name: str, problem: Problem, values: Values) -> bool:
    """A bound of 0 is none, since the term is then simply absent."""
    parameter = PARAMETERS[name]
    if parameter.periodic:
        return False
    value = values[name] / parameter.unit(values)
    return any(abs(value - bound) < _AT * bound for bound in problem.bounds(name))


def _is_where_the_theory_ends(problem: Problem, values: Values) -> bool:
    """Solutions may end sooner for a mixture than the tested range does, or have a gap."""
    eta = values["eta"]
    low, high = problem.eta_range
    if eta > (1 - _AT) * high:
        return True
    try:
        with state.quiet():
            for beside in (eta + _BESIDE, max(eta - _BESIDE, low)):
                problem.model.structure(values | {"eta": beside})
    except state.NoSolution:
        return True
    return False


@dataclass(frozen=True)
class Outcome:
    """The best minimum and the other local minima. `warnings` are those about the points."""

    problem: Problem
    best: Optimum
    others: tuple[Optimum, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def values(self) -> Values:
        return self.best.values

    @property
    def errors(self) -> Values:
        """Of the free parameters, and of what follows from them."""
        return self.uncertainties.errors

    @property
    def reduced_chi_squared(self) -> float:
        return self.best.chi_squared / self.problem.degrees_of_freedom

    @cached_property
    def is_poor(self) -> bool:
        return is_poor(self.problem, self.best)

    @property
    def shows_the_size(self) -> bool:
        return shows_the_size(self.problem, self.values, self.is_poor)

    @cached_property
    def uncertainties(self) -> uncertainty.Uncertainties:
        return uncertainty.uncertainties(self.problem, self.best, variance(self.problem, self.best))

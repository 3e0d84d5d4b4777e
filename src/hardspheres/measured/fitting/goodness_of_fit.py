"""How well a fit suits its curve, and whether its values can be physical.

The functions judge any minimum of chi^2. An `Outcome` is a finished search, with those judgements.
"""

import math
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
# A fit whose chi^2 is too high may still be approximate up to this misfit. It is a convention.
LARGE_MISFIT = 0.1
# The Guinier region ends at this q * diameter, where the form factor falls as steeply as its tail:
# as 1/q^4 for a solid sphere, and as 1/q^2 for a thin shell.
_GUINIER_END, _GUINIER_END_WITH_SHELL = 5.5, math.pi
# The first maximum of a sphere's form factor after q = 0 is at this q * diameter.
_FIRST_MAXIMUM = 11.5
# Beyond this q * diameter * blur, the form-factor oscillations are damped to under a seventh.
_DAMPED = 2

# A value within this share of a bound is at it.
_AT = 1e-4
# The solutions of a theory end at an eta if there is none this far beside it.
_BESIDE = 2e-4
# The true minimum has about this many others to fall behind by chance.
_MINIMA = 15
# Two fits of a curve with no noise are the same if they differ by less than this share.
_SAME = 1e-3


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


def misfit(problem: Problem, fit: Optimum) -> float:
    """The rms relative residual, weighted as the fit is, with the noise taken out.

    With error bars, the noise adds 1 to chi^2 for each point. Without them, what is not noise is
    the part of chi^2 that neighbouring residuals share.
    """
    if problem.is_weighted:
        excess = max(fit.chi_squared - len(problem.data), 0)
    else:
        excess = autocorrelation(fit.residuals) * fit.chi_squared
    return math.sqrt(excess) / float(np.linalg.norm(problem.data.value / problem.errors))


def lacks_fit(problem: Problem, fit: Optimum) -> bool:
    """Whether the residuals are more than noise, and large for the errors or for the curve."""
    if problem.model.quantity == "sq":
        return is_misshapen(problem, fit) or is_far_from_one(problem, fit)
    if problem.is_weighted:
        return bool(autocorrelation(fit.residuals)) and is_far_from_one(problem, fit)
    return misfit(problem, fit) > TOLERABLE


def is_misshapen(problem: Problem, fit: Optimum) -> bool:
    """Whether much of the variance of an S(q) is neither fitted nor point-to-point noise."""
    unexplained = autocorrelation(fit.residuals) * fit.chi_squared
    return bool(unexplained > _TOLERABLE_VARIANCE * np.sum(about_a_constant(problem) ** 2))


def shows_the_size(problem: Problem, fit: Optimum) -> bool:
    """Whether the curve has a Guinier region, or else the fit follows its oscillations closely."""
    if problem.model.quantity == "sq" or "diameter" in problem.fixed:
        return True
    if has_a_guinier_region(problem, fit.values):
        return True
    follows = not lacks_fit(problem, fit) and not is_far_from_one(problem, fit)
    return follows and shows_oscillations(problem, fit)


def has_a_guinier_region(problem: Problem, values: Values) -> bool:
    end = _GUINIER_END_WITH_SHELL if derived.has_a_shell(values) else _GUINIER_END
    return bool(problem.data.q[0] * derived.guinier_diameter(values) < end)


def shows_oscillations(problem: Problem, fit: Optimum) -> bool:
    """Whether a form-factor oscillation is in the range, above the noise and not damped away.

    They are damped as exp(-(q * diameter * blur)^2/2), where the blur is the polydispersity and
    dq/q together.
    """
    q = problem.data.q
    values = fit.values
    size = derived.guinier_diameter(values)
    first = int(np.searchsorted(q, _FIRST_MAXIMUM / size))
    if first == len(q):
        return False
    dq = resolution_at(q, problem.data.resolution, values)
    blur = np.hypot(q[first] * values["spread"], 0 if dq is None else dq[first])
    signal = values["scale"] * problem.terms(values)["scale"][first:]
    return bool(size * blur < _DAMPED and signal.max() > np.std(fit.residuals))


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
    share_cut: float = 0.0  # Of the curve's points, by q_min and q_max.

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
    def lacks_fit(self) -> bool:
        return lacks_fit(self.problem, self.best)

    @property
    def misfit(self) -> float:
        return misfit(self.problem, self.best)

    @cached_property
    def shows_the_size(self) -> bool:
        return shows_the_size(self.problem, self.best)

    @property
    def shows_eta(self) -> bool:
        """Beyond the main peak, an intensity shows only the product of eta and the scale."""
        problem = self.problem
        if problem.model.quantity == "sq" or not {"eta", "scale"} <= set(problem.free):
            return True
        return bool(problem.data.q[0] * self.values["diameter"] <= PEAK_RANGE[1])

    @cached_property
    def other_minimum(self) -> Optimum | None:
        """Another local minimum that is significantly elsewhere, and not significantly worse."""
        if self.lacks_fit:  # What is significant is then too uncertain.
            return None
        margin = noise.threshold(tries=_MINIMA) * variance(self.problem, self.best)
        for other in self.others:
            apart = any(
                p.distance(other.values[p.name], self.values[p.name])
                > max(noise.margin(self.errors[p.name]), _SAME * abs(self.values[p.name]))
                for p in self.problem.nonlinear
            )
            if apart and max(other.chi_squared - self.best.chi_squared, 0) < margin:
                return other
        return None

    @cached_property
    def uncertainties(self) -> uncertainty.Uncertainties:
        return uncertainty.uncertainties(self.problem, self.best, variance(self.problem, self.best))

"""The verdict on a fit: good, approximate or poor, and why.

A fit is poor if it misses the curve by much, or does not establish the size of the particles. It
is approximate if it passes those tests, but its chi^2 is too high or its values rest on an
assumption that the data hardly test. The thresholds are conventions, which docs/fitting.md lists.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .. import derived
from ..parameters import Values
from ..report import DILUTE, Grade, percentage
from . import goodness_of_fit
from .goodness_of_fit import LARGE_MISFIT, Outcome
from .selection import NOISY

NO_SIZE = (
    "the curve does not show the size, as it has no Guinier region and the fit follows no "
    "form-factor oscillations"
)
# With no error bars to judge by, no fit is good beyond this misfit. Hard spheres miss the S(q) of
# liquid argon by 3%.
_SMALL_MISFIT = 0.04
# The size holds if other fits move it by less than the first share, and is biased from the second.
_SIZE_HOLDS, _SIZE_BIASED = 0.1, 0.04
# A size whose relative error is above this is not established.
_LARGEST_SIZE_ERROR = 0.25
# The widest spread whose recovery `python tools/fit_study.py recovery` tests. A fit within a tenth
# of a tested spread gets no warning.
WIDEST_SPREAD, SPARED = 0.3, 1.1
# With more extra terms than this, the model can imitate particles of many other shapes. Leaving out
# this share of the points counts as one term.
_MOST_TERMS, _SHARE_PER_TERM = 3, 0.25

_Finding: TypeAlias = tuple[Grade, str]  # The best grade that it allows, and why.


class Verdict(NamedTuple):
    grade: Grade
    reasons: list[str]  # Clauses, with no full stop or semicolon inside.


def judge(outcome: Outcome, alternatives: Sequence[Values] = ()) -> Verdict:
    """`alternatives` are the values of better fits with other terms, if any were found."""
    findings = [*_about_the_misfit(outcome), *_about_the_bounds(outcome)]
    if not outcome.shows_the_size:
        findings.append(("poor", NO_SIZE))
    for check in (_about_the_size(outcome, alternatives), _about_the_assumptions(outcome)):
        if "poor" not in dict(findings):  # Or else there is no need to argue further.
            findings += check
    grades: tuple[Grade, ...] = ("poor", "approximate")
    worst: Grade = next((grade for grade in grades if grade in dict(findings)), "good")
    return Verdict(worst, [reason for _, reason in findings])


def _about_the_misfit(outcome: Outcome) -> Iterator[_Finding]:
    problem = outcome.problem
    is_systematic = outcome.lacks_fit or (
        not problem.is_weighted and outcome.misfit > _SMALL_MISFIT
    )
    if not is_systematic and not goodness_of_fit.is_far_from_one(problem, outcome.best):
        return
    is_large = outcome.misfit > LARGE_MISFIT
    if not is_systematic:
        text = "the residuals show no pattern, so the error bars look too small"
    elif problem.model.quantity == "sq":  # It is mostly near 1, so any model misses it by little.
        is_large |= goodness_of_fit.is_misshapen(problem, outcome.best)
        rms = np.sqrt(np.mean((outcome.best.residuals * problem.errors) ** 2))
        text = f"the curve is missed by {rms:.2g} (rms)"
    else:
        text = _worst_stretch(outcome)
    if problem.is_weighted:
        text = f"reduced chi^2 is {outcome.reduced_chi_squared:.3g}, and {text}"
    yield "poor" if is_large else "approximate", text


def _about_the_bounds(outcome: Outcome) -> Iterator[_Finding]:
    """A value at the model's limit, or an unphysical one, makes up for what the model lacks."""
    values = outcome.values
    grade: Grade = "poor" if outcome.lacks_fit else "approximate"
    reached = goodness_of_fit.bounds_reached(outcome.problem, values)
    if "eta" in reached and values["eta"] > DILUTE:
        yield grade, reached["eta"]
    if "spread" in outcome.problem.free and values["spread"] > SPARED * WIDEST_SPREAD:
        beyond = f"spread is {values['spread']:.2f}, beyond the {WIDEST_SPREAD} that was tested"
        yield grade, reached.get("spread", beyond)
    for clause in goodness_of_fit.unphysical_terms(outcome.problem, values).values():
        yield "approximate", f"{clause} (the term may only make up for something else)"


def _about_the_size(outcome: Outcome, alternatives: Sequence[Values]) -> Iterator[_Finding]:
    """Whether the size holds in the other fits, and in any other local minimum."""
    name = derived.name_of_the_size(outcome.values)
    size = _surfaces(outcome.values)[name]
    error = outcome.errors.get(name, 0.0)
    if outcome.other_minimum:
        alternatives = [*alternatives, outcome.other_minimum.values]
    other = _farthest(size, alternatives)
    moves = (
        f"the size moves from {size:.4g} to {other:.4g} in a fit that is about as good, or better"
    )
    if error > _LARGEST_SIZE_ERROR * size:
        yield "poor", "the data hardly determine the size"
    elif abs(other - size) > _SIZE_HOLDS * size:
        yield "poor", moves
    elif abs(other - size) > max(_SIZE_BIASED * size, 2 * error):
        yield "approximate", moves


def _surfaces(values: Values) -> Values:
    return {"diameter": values["diameter"], "core_diameter": derived.core_diameter(values)}


def _farthest(size: float, alternatives: Sequence[Values]) -> float:
    """The size that differs most among other fits.

    A shell adds a surface, and the size holds if either that or the core's surface is near it.
    """

    def distance(other: float) -> float:
        return abs(other - size)

    sizes = [
        min(_surfaces(values).values(), key=distance)
        if values.get("shell")
        else derived.core_diameter(values)
        for values in alternatives
    ]
    return max(sizes, key=distance, default=size)


def _about_the_assumptions(outcome: Outcome) -> Iterator[_Finding]:
    """What may bias the size, however closely the fit follows the curve."""
    problem = outcome.problem
    terms = [p.name for p in problem.nonlinear if p.optional_in] + ["charged"] * problem.is_charged
    if terms and len(terms) + outcome.share_cut / _SHARE_PER_TERM > _MOST_TERMS:
        cut = f" and leaves out {outcome.share_cut:.0%} of the points" if outcome.share_cut else ""
        needs = (
            f"it takes {len(terms)} extra term{'s' * (len(terms) > 1)} ({', '.join(terms)}){cut}"
        )
        yield "approximate", f"{needs}, and so could imitate particles of another shape"
        is_sized = problem.model.quantity == "sq" or "diameter" in problem.fixed
        if not is_sized and not goodness_of_fit.has_a_guinier_region(problem, outcome.values):
            yield "poor", "no Guinier region confirms the size"
    # A thin shell scatters as D^6 in the model, and as D^4 if its thickness is constant. For
    # Schulz's sizes, the same curve then has a mean diameter that is 1 + 2 spread^2 times as large.
    bias = 2 * outcome.values.get("spread", 0) ** 2
    if derived.has_a_shell(outcome.values) and bias > _SIZE_BIASED:
        assumed = "the shell's thickness is taken to grow with the particle"
        yield (
            "approximate",
            f"{assumed}: if it does not, the mean diameter may be {bias:.0%} larger",
        )


def _worst_stretch(outcome: Outcome) -> str:
    """The run of residuals of one sign that noise explains least."""
    problem = outcome.problem
    residuals = outcome.best.residuals
    q = problem.data.q
    signs = np.convolve(residuals, [1, 2, 1], "same") > 0
    runs = np.split(np.arange(len(q)), np.flatnonzero(np.diff(signs)) + 1)
    run = max(runs, key=lambda run: abs(residuals[run].sum()) / math.sqrt(len(run)))
    misses = (residuals * problem.errors)[run]
    fitted = np.abs(problem.data.value[run] - misses)
    scatter = problem.errors[run] if problem.is_weighted else NOISY * problem.errors[run]
    weights = residuals[run] ** 2
    if np.average(fitted < scatter, weights=weights) > 1 / 2:  # A share of such a fit says nothing.
        miss = np.average(misses / scatter, weights=weights)
        size = f"{abs(miss):.1f} times their noise"
    else:
        miss = np.average(misses / np.maximum(fitted, scatter), weights=weights)
        size = percentage(abs(miss))
    side = "above" if miss > 0 else "below"
    return f"the data lie {size} {side} the fit for q from {q[run[0]]:.3g} to {q[run[-1]]:.3g}"

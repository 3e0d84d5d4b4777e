"""The warnings and notes about a finished fit: what was seen, and what to do about it.

The thresholds here are conventions, chosen so that a sound fit seldom gets a warning. The table in
docs/fitting.md lists them.
"""

import math
from collections.abc import Iterator

import numpy as np

from ... import sizes, units
from ...theories import Calibrated
from ...theories.ranges import Range
from .. import derived, noise, report
from ..parameters import OF_CHARGE, PARAMETERS, as_flags
from . import goodness_of_fit
from .goodness_of_fit import Outcome
from .least_squares import Problem
from .selection import NOISY
from .suggestions import Suggestion, Trials
from .verdict import NO_SIZE, SPARED, WIDEST_SPREAD, Verdict, judge

# Our simulated glasses of two other histories are missed by 1.5% or more, and our own by under
# 0.5%. Their fits land as far as 0.015 below the densest fluid, and up to 0.08 below the truth.
# `python tools/fit_study.py history` measures these.
_OTHER_GLASS, _BELOW_THE_GLASS, _GLASS_BIAS = 0.01, 0.025, 0.08
# An effective charge screens only roughly as that many free ions would, so a Debye length is
# questioned only if it is this many times as long as theirs.
_TOO_LONG = 1.5

_PURPOSES = {name: p.purpose for name, p in PARAMETERS.items() if p.purpose}
_PURPOSES["charged"] = "a repulsion that reaches far, as of a charge"
# A change matters if it is over this share of a stride: 0.005 in eta, or 0.3% of the diameter.
_MATTERS = 0.1
_IF_NO_SIZE = "The particles may be much larger: measure at lower q, or fix the diameter"
# A polydispersity above this is large enough to be a shape in disguise: an ellipsoid with an axial
# ratio of 1.5 passes for 0.11.
_LARGE_SPREAD = 0.15


def warnings(
    outcome: Outcome, verdict: Verdict, trials: Trials | None, held: list[str], hint: str
) -> Iterator[str]:
    """Every warning, in order. A poor fit's values get few, since they mean little.

    `held` is what the user has fixed, and `hint` is a likely cause of a misfit.
    """
    problem = outcome.problem
    yield from outcome.warnings
    yield from _about_the_source(problem)
    for warning in _about_the_verdict(outcome, verdict, trials, held):
        yield warning + hint if outcome.lacks_fit else warning
    if problem.is_charged:
        yield from _about_the_charge(outcome)
    if verdict.grade != "poor" or (outcome.shows_the_size and not outcome.lacks_fit):
        if problem.model.quantity == "iq":
            yield from _about_the_range(outcome)
        yield from _about_the_state(outcome)
        yield from _about_the_parameters(outcome)
    if verdict.grade != "poor" or problem.model.quantity == "sq":
        yield from _about_the_history(outcome)


def notes(outcome: Outcome, verdict: Verdict, trials: Trials | None) -> Iterator[str]:
    """How to read the result."""
    problem = outcome.problem
    if verdict.grade != "poor":
        yield from _note_on_the_glass(outcome)
        yield from _note_on_the_shape(outcome)
    if trials:
        yield from _note_on_a_tenfold_gain(trials)
    if problem.model.quantity == "iq" and not problem.is_weighted:
        yield (
            "with no error bars, each point is weighted by the inverse of the curve's level there, "
            f"or of {1 / NOISY:g} times its scatter if that is larger"
        )


def _about_the_source(problem: Problem) -> Iterator[str]:
    """Warnings about one of our own tables, which says how it was made."""
    model = problem.model
    origin = problem.data.origin
    if origin.sizes and model.distribution is None:
        yield f"the table is of polydisperse spheres, {origin.sizes:.60}, unlike the model"
    elif origin.sizes:
        kind = sizes.distribution_named(model.distribution)
        if not origin.sizes.startswith(kind.__name__):
            made_of = f"{origin.sizes:.60}"
            yield f"the table is of other sizes, {made_of}, than the {kind.name} ones fitted"
    made_by = origin.theory
    if made_by is None or made_by == repr(model.theory):
        return
    if not (problem.is_charged and "Yukawa" in made_by):
        yield (
            f"the table was made by another theory, {made_by:.120}, than the one fitted, "
            f"{model.theory!r:.120}, so the fit need not return its state. Choose one with theory= "
            "(--theory)"
        )


def _about_the_range(outcome: Outcome) -> Iterator[str]:
    """The warning of an intensity that misses the main peak of S(q)."""
    problem = outcome.problem
    first, last = problem.data.q[[0, -1]] * outcome.values["diameter"]
    lowest, highest = goodness_of_fit.PEAK_RANGE
    misses = f"misses the peak near {goodness_of_fit.PEAK:g}"
    if not outcome.shows_eta:
        yield (
            f"eta is undetermined: q * diameter starts at {first:.3g}, and so {misses}. Fix eta "
            "or the scale, if you know either"
        )
    elif "eta" in problem.free and (first > highest or last < lowest):
        yield (
            f"q * diameter runs from {first:.3g} to {last:.3g} and so {misses}, "
            "which is what fixes eta and the size. Widen the range, or fix what you know"
        )


def _about_the_charge(outcome: Outcome) -> Iterator[str]:
    """The repulsion changes a curve only a little, so with any misfit it is not determined."""
    problem = outcome.problem
    free = [name for name in OF_CHARGE if name in problem.free]
    advice = "If you know the salt, fix debye_length (--debye-length)"
    undetermined = {
        *goodness_of_fit.bounds_reached(problem, outcome.values),
        *_undetermined(outcome),
    }
    if free and (outcome.lacks_fit or undetermined & set(free)):
        text = f"the data hardly determine {', '.join(free)} and charge"
        if not outcome.lacks_fit:
            text += ". The size depends little on them"
        yield f"{text}. {advice}" if "debye_length" in free else text
        return
    unit = units.length_of(problem.data.q_unit)
    if unit is None or "debye_length" not in free:
        return
    length = outcome.values["debye_length"]
    longest = derived.salt_free_debye_length(outcome.values, unit)
    # The curve depends on the inverse of the length, so that is what has a normal error.
    error = outcome.errors["debye_length"] / length**2
    if 1 / longest - 1 / length > noise.margin(error) and length > _TOO_LONG * longest:
        yield (
            f"debye_length is {length:.3g}, but in water the counterions of this charge alone make "
            f"it {longest:.3g} or less. So the charge may be well off. {advice}"
        )


def _about_the_parameters(outcome: Outcome) -> Iterator[str]:
    """Warnings about the values of a fit that suits its curve."""
    problem = outcome.problem
    told = {*goodness_of_fit.unphysical_terms(problem, outcome.values), *OF_CHARGE}
    reached = goodness_of_fit.bounds_reached(problem, outcome.values)
    loose = [name for name in _undetermined(outcome) if name not in told]
    if "eta" in loose and report.is_too_dilute(outcome.values["eta"], outcome.errors["eta"]):
        bound = f" ({reached.pop('eta')})" if "eta" in reached else ""
        yield f"the sample is too dilute to tell eta{bound}. Fix eta or the scale, if you know one"
        loose = [name for name in loose if name not in ("eta", "scale")]
    if loose:
        yield f"the data hardly determine {', '.join(loose)}; a wider range of q would help"
    elif not outcome.best.converged and not _undetermined(outcome):
        yield "the search reached its limit of steps before it settled, so is not a best fit"
    if outcome.values["eta"] > report.DILUTE:  # The verdict has named it.
        told.add("eta")
    for name, clause in reached.items():
        if name not in {*told, "spread"}:
            yield f"{clause}, so is not a best fit"
    if other := outcome.other_minimum:
        place = ", ".join(f"{p.name} = {other.values[p.name]:.4g}" for p in problem.nonlinear)
        yield (
            f"another local minimum fits almost as well: {place}. The errors leave it out. Fix a "
            "parameter, or widen the range of q"
        )


def _undetermined(outcome: Outcome) -> list[str]:
    return [
        name
        for name in outcome.problem.free
        if outcome.errors[name] == math.inf
        or outcome.errors[name] / PARAMETERS[name].largest_error > abs(outcome.values[name])
    ]


def _about_the_state(outcome: Outcome) -> Iterator[str]:
    """The warning of a state at which the theory was not tested, unless the verdict gives it."""
    model = outcome.problem.model
    free = set(outcome.problem.free)
    spread = outcome.values.get("spread", 0.0)
    if "spread" in free and spread > SPARED * WIDEST_SPREAD:
        return
    if free & {"eta", "spread"} or outcome.problem.is_charged:  # Or else the theory has warned.
        theory = model.theory_at(outcome.values)
        eta = outcome.values["eta"]
        solved = model.structure(outcome.values)
        warning = Range.of(theory, model.sizes(spread)).warning(eta, solved)
        if warning and Range.of(theory, model.sizes(spread / SPARED)).warning(eta, solved):
            yield warning


def _about_the_history(outcome: Outcome) -> Iterator[str]:
    """A glass made in another way than ours is fitted with too low an eta, and a small error.

    It shows only as a slight pattern in the residuals. The warning is given unless the data are
    good enough to rule out such a pattern, by two sigma.
    """
    problem = outcome.problem
    theory = problem.model.theory
    if not isinstance(theory, Calibrated) or problem.fixed.keys() & {"eta", "diameter"}:
        return  # The peak gives the number density, and so with the diameter also eta.
    lowest = Range.of(theory).glass_from - _BELOW_THE_GLASS
    if outcome.values["eta"] < lowest or outcome.errors["eta"] > _GLASS_BIAS / 2:
        return
    curve = problem.data.value / problem.errors
    shared = outcome.best.residuals[1:] * outcome.best.residuals[:-1]
    if shared.sum() + 2 * np.linalg.norm(shared) > _OTHER_GLASS**2 * (curve @ curve):
        yield (
            "this may be a glass with a different preparation history from the simulated one: the "
            f"fit is in or near the glass, and does not match the curve to {_OTHER_GLASS:.0%}. If "
            f"so, eta can be up to {_GLASS_BIAS} off, mostly too low. Fix the diameter of the hard "
            "spheres (not of their core), if you know it"
        )


def _note_on_the_shape(outcome: Outcome) -> Iterator[str]:
    """A non-spherical shape also damps the form-factor oscillations, as polydispersity does."""
    problem = outcome.problem
    if "spread" not in problem.free or outcome.values["spread"] < _LARGE_SPREAD:
        return
    if not goodness_of_fit.shows_oscillations(problem, outcome.best):
        unit = units.length_of(problem.data.q_unit)
        size = (
            f"{derived.guinier_diameter(outcome.values):.3g} {units.symbol(unit) if unit else ''}"
        )
        yield (
            "the spread rests on no form-factor oscillation, so it may come from a non-spherical "
            "shape. Monodisperse spheres with the same radius of gyration would have a diameter "
            f"of {size.rstrip()}"
        )


def _note_on_a_tenfold_gain(trials: Trials) -> Iterator[str]:
    """Terms that lower chi^2 tenfold are always named, even if they cannot be suggested."""
    if one := trials.tenfold_better:
        yield (
            f"{as_flags(one.additions)} would lower the reduced chi^2 to "
            f"{one.reduced_chi_squared:.3g}, but is not suggested: "
            f"{one.objection or 'the gain is too small for so many terms'}"
        )


def _note_on_the_glass(outcome: Outcome) -> Iterator[str]:
    theory = outcome.problem.model.theory_at(outcome.values)
    glass = Range.of(theory).glass_from
    eta = outcome.values["eta"]
    if eta < glass or math.isclose(eta, glass):
        return
    lands = f"this is in the glass (eta above {glass:.4f}), whose structure depends on history"
    if isinstance(theory, Calibrated):
        yield (
            f"{lands}. Ours was in equilibrium at rho = 1.04, then compressed at "
            "d ln(sigma)/dt = 0.01. The errors leave out how yours differs"
        )
    else:
        yield f"{lands}. Of the built-in theories, only calibrated describes one"


def _about_the_verdict(
    outcome: Outcome, verdict: Verdict, trials: Trials | None, held: list[str]
) -> Iterator[str]:
    """The reasons for the verdict, and what to do."""
    better = trials.suggestion if trials else None
    sentences = []
    if verdict.grade != "good":
        sentences.append(report.verdict_warning(*verdict))
    elif better and _changes_the_answer(outcome, better.outcome):
        sentences.append("a better fit has other values")
    else:
        return
    if verdict.grade == "poor":
        sentences.append("Do not use its values")
    if better:
        sentences += _what_to_add(outcome, better)
    elif not outcome.shows_the_size:
        sentences.append(_IF_NO_SIZE)
    elif outcome.lacks_fit:
        sentences.append("No extra term helps enough" if trials else "No extra term was tried")
        if held:
            sentences.append(f"But first check what is fixed: {', '.join(held)}")
        sentences += _causes(outcome)
        if outcome.problem.model.quantity == "iq" and not held:
            sentences.append("SasView can fit those, with `hardspheres sasview-plugin`")
    yield ". ".join(sentences)


def _what_to_add(asked: Outcome, better: Suggestion) -> list[str]:
    """The additions, both as flags and as arguments, and what may lie behind the need for them."""
    additions = better.additions
    core_is_free = "core" in asked.problem.free
    arguments = ", ".join(f"{name}={value!r}" for name, value in additions.items())
    if core_is_free and "charged" in additions:
        arguments += " in place of core=True"
    text = f"{report.how_to_add(additions, core_is_free)} (in Python, {arguments})"
    advice = f"To do better, {text}"
    if not better.outcome.shows_the_size:
        return [advice, f"Even then {NO_SIZE}", _IF_NO_SIZE]
    if judge(better.outcome).grade == "poor":
        return [advice, "That is still poor", *_causes(asked)]
    if "q_max" in additions:
        return [advice, "A cut only hides a misfit", *_causes(asked)]
    needed = {PARAMETERS[name].needs for name in additions if name in PARAMETERS}
    purposes = [_PURPOSES[name] for name in additions if name in _PURPOSES.keys() - needed]
    return [f"That may come from {purposes[0]}: {text}" if len(purposes) == 1 else advice]


def _causes(outcome: Outcome) -> list[str]:
    if outcome.problem.model.quantity == "sq":
        return []
    causes = ["a second population", "aggregates", "a non-spherical shape"]
    if not outcome.problem.is_charged:
        causes.append("a charge")
    return [f"Possible causes are {', '.join(causes)} or an attraction"]


def _changes_the_answer(asked: Outcome, better: Outcome) -> bool:
    """Whether a parameter moves by over two of its errors, and by enough to matter."""
    for p in asked.problem.nonlinear:
        before = asked.values[p.name]
        after = better.values[p.name]
        moved = p.coordinate(after / p.unit(better.values)) - p.coordinate(
            before / p.unit(asked.values)
        )
        if (
            p.distance(after, before) > 2 * asked.errors[p.name]
            and abs(moved) > _MATTERS * p.stride
        ):
            return True
    return False

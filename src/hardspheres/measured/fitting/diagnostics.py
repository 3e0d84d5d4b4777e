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
from .. import derived, noise
from ..parameters import OF_CHARGE, PARAMETERS, is_used
from ..report import how_to_add, is_too_dilute, with_error
from . import goodness_of_fit
from .goodness_of_fit import Outcome
from .least_squares import Problem
from .selection import NOISY
from .suggestions import Suggestion

# The true minimum has about this many others to fall behind by chance.
_MINIMA = 15
# Two fits of a curve with no noise are the same if they differ by less than this share.
_SAME = 1e-3
# Our simulated glasses of two other histories are missed by 1.5% or more, and our own by under
# 0.5%. Their fits land as far as 0.015 below the densest fluid, and up to 0.08 below the truth.
# `python tools/fit_study.py history` measures these.
_OTHER_GLASS, _BELOW_THE_GLASS, _GLASS_BIAS = 0.01, 0.025, 0.08
# The widest spread whose recovery `python tools/fit_study.py recovery` tests. A fit within a tenth
# of a tested spread gets no warning.
_WIDEST, _SPARED = 0.3, 1.1
# An effective charge screens only roughly as that many free ions would, so a Debye length is
# questioned only if it is this many times as long as theirs.
_TOO_LONG = 1.5

_PURPOSES = {name: p.purpose for name, p in PARAMETERS.items() if p.purpose}
_PURPOSES["charged"] = "a repulsion that reaches far, as of a charge"
# A change matters if it is over this share of a stride: 0.005 in eta, or 0.3% of the diameter.
_MATTERS = 0.1


def about_the_source(problem: Problem) -> Iterator[str]:
    """Warnings about one of our own tables, which says how it was made."""
    model = problem.model
    origin = problem.data.origin
    if origin.sizes and model.distribution is None:
        yield f"the table is of unequal spheres, {origin.sizes:.60}, and the fit of equal ones"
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


def about_the_size(outcome: Outcome, better: Outcome | None) -> Iterator[str]:
    """The warning about a curve that is all tail, unless a `better` fit finds the size in it."""
    if outcome.shows_the_size or (better and "diameter" not in _undetermined(better)):
        return
    yield (
        "the curve does not show the size: it begins beyond the knee, and the fit follows no "
        "ripples in its tail. The particles may be much larger than the fit says. Measure at "
        "lower q, or fix the diameter"
    )


def about_the_terms(outcome: Outcome) -> Iterator[str]:
    """Warnings about the terms that the user asked for, which hold for a poor fit too."""
    for clause in goodness_of_fit.unphysical_terms(outcome.problem, outcome.values).values():
        yield f"{clause}. The term may only make up for something else: fit without it too"
    if outcome.problem.is_charged:
        yield from _about_the_charge(outcome)


def _about_the_charge(outcome: Outcome) -> Iterator[str]:
    """The repulsion's shape changes a curve only a little, so a poor fit does not determine it."""
    problem = outcome.problem
    free = [name for name in OF_CHARGE if name in problem.free]
    advice = "If you know the salt, fix debye_length (--debye-length)"
    undetermined = {
        *goodness_of_fit.bounds_reached(problem, outcome.values),
        *_undetermined(outcome),
    }
    if free and (outcome.is_poor or undetermined & set(free)):
        text = f"the data hardly determine {', '.join(free)} and charge"
        if not outcome.is_poor:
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


def about_the_parameters(outcome: Outcome) -> Iterator[str]:
    """Warnings about the values of a fit that suits its curve."""
    problem = outcome.problem
    told = {*goodness_of_fit.unphysical_terms(problem, outcome.values), *OF_CHARGE}
    reached = goodness_of_fit.bounds_reached(problem, outcome.values)
    loose = [name for name in _undetermined(outcome) if name not in told]
    if "eta" in loose and is_too_dilute(outcome.values["eta"], outcome.errors["eta"]):
        bound = f" ({reached.pop('eta')})" if "eta" in reached else ""
        yield f"the sample is too dilute to tell eta{bound}. Fix eta or the scale, if you know one"
        loose = [name for name in loose if name not in ("eta", "scale")]
    if loose:
        yield f"the data hardly determine {', '.join(loose)}; a wider range of q would help"
    elif not outcome.best.converged and not _undetermined(outcome):
        yield "the search reached its limit of steps before it settled, so is not a best fit"
    for name, clause in reached.items():
        if name not in told:
            yield f"{clause}, so is not a best fit"
    yield from _other_minimum(outcome)


def _undetermined(outcome: Outcome) -> list[str]:
    return [
        name
        for name in outcome.problem.free
        if outcome.errors[name] == math.inf
        or outcome.errors[name] / PARAMETERS[name].largest_error > abs(outcome.values[name])
    ]


def _other_minimum(outcome: Outcome) -> Iterator[str]:
    """Another minimum that is significantly elsewhere, and not significantly worse."""
    moving = outcome.problem.nonlinear
    variance = goodness_of_fit.variance(outcome.problem, outcome.best)
    for other in outcome.others:
        apart = any(
            p.distance(other.values[p.name], outcome.values[p.name])
            > max(noise.margin(outcome.errors[p.name]), _SAME * abs(outcome.values[p.name]))
            for p in moving
        )
        behind = max(other.chi_squared - outcome.best.chi_squared, 0)
        if apart and behind < noise.threshold(tries=_MINIMA) * variance:
            place = ", ".join(f"{p.name} = {other.values[p.name]:.4g}" for p in moving)
            yield (
                f"a rival minimum fits almost as well: {place}. The errors leave it out. Fix a "
                "parameter, or widen the range of q"
            )
            return


def about_the_state(outcome: Outcome) -> Iterator[str]:
    """Warnings about a state at which the fit or the theory was not tested."""
    model = outcome.problem.model
    free = set(outcome.problem.free)
    spread = outcome.values.get("spread", 0.0)
    if "spread" in free and spread > _SPARED * _WIDEST:
        yield (
            f"the spread, {spread:.2f}, is beyond the {_WIDEST} that was tested. It may stand in "
            "for what is missed, such as a second population, a non-spherical shape or a charge"
        )
    elif free & {"eta", "spread"} or outcome.problem.is_charged:  # Or else the theory has warned.
        theory = model.theory_at(outcome.values)
        eta = outcome.values["eta"]
        solved = model.structure(outcome.values)
        doubt = Range.of(theory, model.sizes(spread)).doubt(eta, solved)
        if doubt and Range.of(theory, model.sizes(spread / _SPARED)).doubt(eta, solved):
            yield doubt


def about_the_history(outcome: Outcome) -> Iterator[str]:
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
            "this may be a glass of another history than ours: the fit is in or near the glass, "
            f"and does not match the curve to {_OTHER_GLASS:.0%}. If so, eta can be up to "
            f"{_GLASS_BIAS} off, mostly too low. Fixing the diameter mends that"
        )


def note_on_the_glass(outcome: Outcome) -> Iterator[str]:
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


def what_is_missed(outcome: Outcome) -> str:
    """How poor a fit is, and where."""
    problem = outcome.problem
    if problem.model.quantity == "sq":
        rms = np.sqrt(np.mean((outcome.best.residuals * problem.errors) ** 2))
        text = f"the curve is missed by {rms:.2g} (rms)"
        for clause in goodness_of_fit.bounds_reached(problem, outcome.values).values():
            text += f"; {clause}"
    else:
        text = _worst_stretch(outcome)
    if problem.is_weighted:
        return f"reduced chi^2 is {outcome.reduced_chi_squared:.3g}, and {text}"
    return text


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
        size = f"{abs(miss):.0%}" if abs(miss) > 0.02 else f"{abs(miss):.1%}"
    side = "above" if miss > 0 else "below"
    return f"the data lie {size} {side} the fit for q from {q[run[0]]:.3g} to {q[run[-1]]:.3g}"


def what_to_add(asked: Outcome, better: Suggestion) -> str:
    """The additions, both as flags and as arguments, and what may lie behind the need for them."""
    additions = better.additions
    core_is_free = "core" in asked.problem.free
    flags = how_to_add(additions, core_is_free)
    arguments = ", ".join(f"{name}={value!r}" for name, value in additions.items())
    if core_is_free and "charged" in additions:
        arguments += " in place of core=True"
    text = f"{flags} (in Python, {arguments})"
    if better.outcome.is_poor:
        return f"To do better, {text}. That is still poor{_causes(asked)}"
    if "q_max" in additions:
        return f"To do better, {text}. A cut only hides a misfit{_causes(asked)}"
    needed = {PARAMETERS[name].needs for name in additions if name in PARAMETERS}
    purposes = [_PURPOSES[name] for name in additions if name in _PURPOSES.keys() - needed]
    if len(purposes) == 1:
        return f"That may come from {purposes[0]}: {text}"
    return f"To do better, {text}"


def no_way_forward(outcome: Outcome, tried: bool, held: list[str]) -> str:
    """What to say of a poor fit with no suggestion. `held` is what the user has fixed."""
    text = "No remedy helps enough" if tried else "No remedy was tried"
    if held:
        return f"{text}. But first check what is fixed: {', '.join(held)}{_causes(outcome)}"
    if outcome.problem.model.quantity == "sq" or not outcome.shows_the_size:
        return text
    return f"{text}{_causes(outcome)}. SasView can fit those, with `hardspheres sasview-plugin`"


def _causes(outcome: Outcome) -> str:
    if outcome.problem.model.quantity == "sq":
        return ""
    causes = ["a second population", "aggregates", "a non-spherical shape"]
    if not outcome.problem.is_charged:
        causes.append("a charge")
    return f". Possible causes are {', '.join(causes)} or an attraction"


def summary(outcome: Outcome) -> str:
    """The reduced chi^2 and the main parameters of a fit."""
    problem = outcome.problem
    shown = {p.name: outcome.values[p.name] for p in problem.nonlinear}
    if problem.model.quantity == "iq" and is_used("core", problem.fixed):
        shown["core_diameter"] = derived.core_diameter(outcome.values)
        shown["core_fraction"] = derived.core_fraction(outcome.values)
    if problem.is_charged and (unit := units.length_of(problem.data.q_unit)):
        shown["charge"] = derived.charge(outcome.values, unit)
    listed = (f"{name} = {with_error(x, outcome.errors.get(name, 0))}" for name, x in shown.items())
    return ", ".join([f"reduced chi^2 = {outcome.reduced_chi_squared:.3g}", *listed])


def changes_the_answer(asked: Outcome, better: Outcome) -> bool:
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

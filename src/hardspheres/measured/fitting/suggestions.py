"""What to add to a fit to make it better: extra terms, a charge, and cuts at the range's ends.

An addition is an argument of the fit, such as core=True or q_min=0.003, and a candidate is the fit
with a set of them. model_selection.py has the rules that choose among the candidates.

The search is stepwise. From the best candidate so far, each addition is made or dropped in turn,
until none gives a better one. Each of those fits starts from one already made, and so is quick.
If the best is still poor, they may all have been in the wrong local minimum, so the fit is searched
for afresh with more terms. A charge also takes a search of its own.

For micelles with little salt, the way may be this. A core alone ends in a wrong local minimum. A
core with a resolution is the closest, though that resolution is unphysically broad, and its core is
small. So a charge is tried, which beats both, and is then also the most plausible.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ...state import NoSolution
from ...theories.reference_hnc import ReferenceHNC
from ..derived import guinier_diameter
from ..parameters import PARAMETERS, Additions, Values, parameters_of
from . import goodness_of_fit, model_selection, search
from .arguments import FitArguments
from .goodness_of_fit import LARGE_MISFIT, Outcome
from .least_squares import FAIR, GLANCE, MUCH_WORSE, PROGRESS, Optimum, Problem
from .model_selection import MUCH_BETTER, SMALL_CORE, Candidate, closest, most_plausible
from .outliers import judged_by

_Key: TypeAlias = frozenset[tuple[str, float]]
_Choice: TypeAlias = Callable[[list[Candidate], Problem], Candidate]
# What a charge takes the place of.
_REPLACED_BY_CHARGE = ("core", "shell")
# The order in which additions are tried. Those that are quick, and that change the most, are first.
_ORDER = ("scale", "upturn", "core", "charged", "resolution", "shell", *model_selection.ENDS)
# Dropping a term is not followed up if chi^2 is still this many times as high after a few steps.
_HOPELESS = 10
# Terms that lower chi^2 by this factor are named, whatever is to be said against them.
_ALWAYS_NAMED = 10


class Suggestion(NamedTuple):
    additions: Additions
    outcome: Outcome  # Of the very fit that the user will get with them.


class Trials(NamedTuple):
    """What came of trying other terms."""

    suggestion: Suggestion | None
    alternatives: list[Values]  # Of the physical fits that are better than the user's.
    tenfold_better: Candidate | None  # One that is that much better still, but is not suggested.


def suggest(
    asked: Outcome, arguments: FitArguments, refit: Callable[[FitArguments], Outcome]
) -> Trials:
    """`refit` makes the whole fit again, as the user would, with other arguments."""
    names = _available(asked, arguments)
    candidates = Candidates(asked, arguments, names, refit)
    best = candidates.explore()
    for terms in _widening(names):
        if "shell" in terms and best.misfit > LARGE_MISFIT and asked.shows_the_size:
            # An upturn can imitate the 1/q^2 of a thin shell, and would lead the search away.
            candidates.refit({name: True for name in terms if PARAMETERS[name].scanned})
            best = candidates.explore()
        if best.lacks_fit:
            candidates.search_afresh(terms)
            best = candidates.explore()
    suggestion = candidates.as_a_suggestion(best.additions)
    reached = suggestion.outcome if suggestion else asked
    if reached.misfit > LARGE_MISFIT and (both := _charge_and_shell(asked, arguments, names)):
        other = candidates.as_a_suggestion(both)
        if other and MUCH_BETTER * other.outcome.reduced_chi_squared < reached.reduced_chi_squared:
            return Trials(other, [other.outcome.values], None)
    alternatives = candidates.alternatives() + ([reached.values] if suggestion else [])
    return Trials(suggestion, alternatives, candidates.tenfold_better_than(reached))


def _charge_and_shell(asked: Outcome, arguments: FitArguments, names: list[str]) -> Additions:
    """What the fit lacks of the two. Neither leads to the other, and their search is slow."""
    if arguments.mentions("core") and "core" in asked.problem.fixed:
        return {}
    lacking: Additions = {
        name: True for name in ("charged", "shell") if not arguments.mentions(name)
    }
    charged = arguments.charged or "charged" in names
    shell = "shell" in lacking or asked.values.get("shell")
    return (
        lacking if charged and shell and model_selection.starts_below_a_peak(asked.problem) else {}
    )


def _available(asked: Outcome, arguments: FitArguments) -> list[str]:
    """The terms and cuts that the fit could take. Nothing that the user has set is among them."""
    problem = asked.problem
    names = []
    for parameter in parameters_of(arguments.quantity):
        name = parameter.name
        if arguments.quantity not in parameter.optional_in or name not in problem.fixed:
            continue
        if arguments.mentions(name) or (arguments.charged and name in _REPLACED_BY_CHARGE):
            continue
        if name == "resolution" and problem.data.resolution is not None:
            continue
        with suppress(ValueError):  # It may need a parameter that the user has fixed.
            arguments.adding({name: True}).fixed()
            names.append(name)
    of_hard_spheres = not isinstance(problem.model.theory, ReferenceHNC)
    if arguments.quantity == "iq" and of_hard_spheres and not arguments.mentions("charged"):
        names.append("charged")
    if goodness_of_fit.is_no_better_than_a_constant(problem, asked.best):
        return names  # The size says how far a cut may go, and this fit has found none.
    return names + [end for end in model_selection.ENDS if not arguments.mentions(end)]


def _widening(names: list[str]) -> Iterator[Additions]:
    """Sets of ever more terms, for the searches from scratch.

    All have the terms with a coefficient of their own, which cost a scan nothing. Each has one more
    of the scanned terms, which take time. For a default fit of I(q), they are an upturn with a
    core, and then those with a shell.
    """
    terms = [PARAMETERS[name] for name in names if name in PARAMETERS]
    with_a_coefficient = {p.belongs_to or p.name for p in PARAMETERS.values() if p.linear}
    chosen: Additions = {p.name: True for p in terms if p.name in with_a_coefficient}
    scanned = [p.name for p in terms if p.scanned]
    if chosen and not scanned:
        yield chosen
    for name in scanned:
        chosen = chosen | {name: True}
        yield chosen


def _objection(problem: Problem, fit: Optimum, asked: Outcome) -> str:
    """Why a fit cannot be suggested, or nothing if it can.

    No term that was added may be unphysical. The fit must also show the size, unless its terms
    lower chi^2 tenfold: the user should then learn that the size is not shown.
    """
    for name, clause in goodness_of_fit.unphysical_terms(problem, fit.values).items():
        if name not in asked.problem.free:
            return clause
    if problem.model.quantity == "iq" and problem.data.q[-1] * guinier_diameter(fit.values) < 1:
        return "its particles are too small for the curve to resolve"
    is_cut = (
        problem.data.q[-1] < asked.problem.data.q[-1] or problem.data.q[0] > asked.problem.data.q[0]
    )
    reduced_chi_squared = fit.chi_squared / problem.degrees_of_freedom
    if not is_cut and _ALWAYS_NAMED * reduced_chi_squared < asked.reduced_chi_squared:
        return ""
    return "" if goodness_of_fit.shows_the_size(problem, fit) else "it does not show the size"


class Candidates:
    """The candidates made so far. All share the points and the errors of one problem.

    `asked` is the fit with the user's `arguments`, and `names` are the additions open to it.
    `refit` makes the whole fit again, as the user would, with other arguments.
    """

    def __init__(
        self,
        asked: Outcome,
        arguments: FitArguments,
        names: list[str],
        refit: Callable[[FitArguments], Outcome],
    ) -> None:
        self._refit = refit
        self._refitted: dict[_Key, Outcome | None] = {}
        self._charged: Additions = {}  # The one set with a charge that is searched for.
        self._arguments = arguments
        self._asked = asked
        self._names = names
        self._begin(asked.problem.keeping(asked.problem.data.q > 0))  # An upturn is infinite at 0.

    def _begin(self, problem: Problem) -> None:
        self._problem = problem
        self._made: dict[_Key, Candidate] = {}
        self._tried: set[_Key] = set()
        self._visited: list[Candidate] = []
        self._add({}, [self._asked.values])

    def explore(self) -> Candidate:
        """The best candidate. If the closest shows up more outliers, start again without them."""
        best = self._search_sets()
        judge = self._best(closest)
        if not judge.additions or self._is_settled():
            return best
        bad = judged_by(self._with(judge.additions), judge.values)
        if not bad.any():
            return best
        self._begin(self._problem.keeping(~bad))
        self._add(judge.additions, [judge.values])
        return self._search_sets()

    def search_afresh(self, additions: Additions) -> None:
        """Make this candidate by a whole search, unless some of its additions have been enough."""
        if self._is_settled() or any(
            not c.lacks_fit and c.additions.items() <= additions.items()
            for c in self._made.values()
        ):
            return
        problem = self._with(additions)
        if problem.degrees_of_freedom >= len(problem.free):
            with suppress(NoSolution):
                self._keep(additions, search.minima(problem)[0])

    def refit(self, additions: Additions) -> None:
        """Make this candidate by the user's own whole fit."""
        if outcome := self._as_the_user_gets_it(additions):
            self._add(additions, [outcome.values])

    def as_a_suggestion(self, additions: Additions) -> Suggestion | None:
        """None if there is nothing to add, or if the fit that the user would get is not sound."""
        outcome = self._as_the_user_gets_it(additions) if additions else None
        if outcome is None or _objection(outcome.problem, outcome.best, self._asked):
            return None
        return Suggestion(additions, outcome)

    def alternatives(self) -> list[Values]:
        """The values of the closest physical candidate, unless that is the user's own fit."""
        best = closest([one for one in self._made.values() if not one.objection], self._problem)
        return [best.values] if best.additions else []

    def tenfold_better_than(self, outcome: Outcome) -> Candidate | None:
        """The simplest such candidate with no cut, whether it is physical or not."""
        found = [
            one
            for one in self._made.values()
            if one.additions
            and one.additions.keys().isdisjoint(model_selection.ENDS)
            and _ALWAYS_NAMED * one.reduced_chi_squared < outcome.reduced_chi_squared
        ]
        return closest(found, self._problem) if found and outcome.lacks_fit else None

    def _as_the_user_gets_it(self, additions: Additions) -> Outcome | None:
        """None if that fit is refused, as when its theory cannot be the reference for a charge."""
        key = frozenset(additions.items())
        if key not in self._refitted:
            try:
                self._refitted[key] = self._refit(self._arguments.adding(additions))
            except ValueError:
                self._refitted[key] = None
        return self._refitted[key]

    def _add(self, additions: Additions, starts: list[Values]) -> None:
        """Make the candidate from each of the starts, and keep the lowest minimum."""
        self._tried.add(frozenset(additions.items()))
        problem = self._cut(additions)
        if additions and problem.degrees_of_freedom < len(problem.free):
            return
        PROGRESS.info("trying %s", ", ".join(additions) or "no extra term")
        for fit in search.minima_from(problem, starts):
            if model_selection.leave_enough(additions, self._problem, fit.values):
                self._keep(additions, fit)

    def _keep(self, additions: Additions, fit: Optimum) -> None:
        key = frozenset(additions.items())
        known = self._made.get(key)
        if (
            known
            and fit.chi_squared >= known.chi_squared - FAIR.tolerance * known.reduced_chi_squared
        ):
            return
        kept = model_selection.kept_by(additions, self._problem)
        problem = self._cut(additions)
        residuals = np.zeros(len(self._problem.data))
        residuals[kept] = fit.residuals
        in_order = {name: additions[name] for name in self._names if name in additions}
        self._made[key] = Candidate(
            in_order,
            fit.values,
            residuals,
            kept,
            problem.degrees_of_freedom,
            lacks_fit=goodness_of_fit.lacks_fit(problem, fit),
            misfit=goodness_of_fit.misfit(problem, fit),
            shows_the_size=goodness_of_fit.shows_the_size(problem, fit),
            objection=_objection(problem, fit, self._asked) if additions else "",
        )

    def _search_sets(self) -> Candidate:
        """The most plausible candidate, once all its neighbours have been made.

        While several additions are missing, each one alone leaves a poor fit, and may have any
        value. So a first round follows the closest.
        """
        for choose in (closest, most_plausible):
            while not self._is_settled() and not self._was_visited(best := self._best(choose)):
                self._improve_on(best, choose)
        return self._best(most_plausible)

    def _is_settled(self) -> bool:
        """Whether terms have explained the curve, and found that it does not show the size."""
        best = self._best(most_plausible)
        return bool(best.additions) and not best.shows_the_size and best.misfit < LARGE_MISFIT

    def _was_visited(self, candidate: Candidate) -> bool:
        return any(candidate is other for other in self._visited)

    def _best(self, choose: _Choice) -> Candidate:
        return choose(list(self._made.values()), self._problem)

    def _improve_on(self, best: Candidate, choose: _Choice) -> None:
        """Make the sets with one addition more or less, until one of them is the best."""
        for name in sorted(self._names, key=_ORDER.index):
            if name == "charged":
                self._try_a_charge(best)
            elif name in best.additions:
                self._try_without(name, best)
            elif name not in model_selection.ENDS:
                self._try_with(name, best)
            if name in model_selection.ENDS:
                self._try_a_cut(name, best)
            if self._best(choose) is not best:
                return
        self._visited.append(best)

    def _try_with(self, name: str, best: Candidate) -> None:
        more = best.additions | {name: True}
        if PARAMETERS[name].needs in self._names:
            more[PARAMETERS[name].needs] = True
        if self._is_worth_trying(more, best) and not (
            "charged" in more and name in _REPLACED_BY_CHARGE
        ):
            self._add(more, self._starts(more, best.values))

    def _try_without(self, name: str, best: Candidate) -> None:
        """This is tried even if it is known, since the best may be in a better local minimum."""
        needing = {p.name for p in PARAMETERS.values() if p.needs == name}
        fewer = {other: x for other, x in best.additions.items() if other not in {name, *needing}}
        problem = self._cut(fewer)
        with suppress(NoSolution):
            start = best.values | problem.fixed
            glance = problem.matched_at(start).minimise(start, GLANCE)
            if glance.chi_squared < _HOPELESS * best.chi_squared:
                self._add(fewer, [glance.values])

    def _try_a_cut(self, end: str, best: Candidate) -> None:
        uncut = {name: value for name, value in best.additions.items() if name != end}
        cut = uncut | model_selection.best_cut(self._with(uncut), uncut, best.values, end)
        if self._is_worth_trying(cut, best):
            self._add(cut, [best.values])

    def _try_a_charge(self, best: Candidate) -> None:
        """In place of a small core. It takes a search, so it is tried with one set of additions."""
        free = self._with(best.additions).free
        if "core" not in free or best.values["core"] > SMALL_CORE:
            return
        if "shell" in free or self._asked.values["shell"]:
            return
        if not self._charged:
            self._charged = {"charged": True}
            if "upturn" in best.additions:  # Any other may only blur a peak that is too sharp.
                self._charged["upturn"] = True
        if frozenset(self._charged.items()) not in self._tried:
            self.refit(self._charged)

    def _is_worth_trying(self, additions: Additions, best: Candidate) -> bool:
        """Whether the set is new, or was made in a worse local minimum than that of `best`."""
        key = frozenset(additions.items())
        if known := self._made.get(key):
            return known.chi_squared > MUCH_WORSE * best.chi_squared
        return key not in self._tried  # A fit that has failed is not tried again.

    def _cut(self, additions: Additions) -> Problem:
        return self._with(additions).keeping(model_selection.kept_by(additions, self._problem))

    def _with(self, additions: Additions) -> Problem:
        return replace(self._problem, fixed=self._arguments.adding(additions).fixed())

    def _starts(self, additions: Additions, near: Values) -> list[Values]:
        """The fit `near` the new one, and the same with the new terms switched on.

        The second is for terms that change nothing at their neutral values, as a shell does while
        the core fills the sphere. Either is dropped if it is much the worse.
        """
        problem = self._with(additions)
        new = {
            p.name: p.first_try
            for p in problem.nonlinear
            if p.first_try is not None and near[p.name] == p.neutral
        }
        needed = {name: x for name, x in new.items() if not problem.allows(name, near[name])}
        if new == needed:
            return [near | new]
        found = problem.with_surrogate().best_of([near | needed, near | new])
        return [fit.values for fit in found if fit.chi_squared <= MUCH_WORSE * found[0].chi_squared]

"""The steps that both fits share, from the user's arguments to the result."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ... import state
from ...curve import Curve, DataWarning, describe_columns
from ...theories.ranges import Range
from .. import recognition
from ..models import CurveModel
from ..parameters import PARAMETERS, is_used, parameters_of
from ..reading import read_curve
from ..report import POOR_FIT
from ..result import FitResult
from . import diagnostics, outliers, search, selection, suggestions
from .arguments import FitArguments
from .goodness_of_fit import Outcome
from .least_squares import Problem
from .surrogate import surrogate_of

# With a free scale, a dilute curve shows only the product of eta and the scale, so eta is kept
# where the scale stays finite. With a fixed scale the curve measures eta, however small it is.
_LEAST_ETA, _LEAST_ETA_WITH_FIXED_SCALE = 1e-5, 1e-30
# The report names a correlation of two parameters that is stronger than this.
_CORRELATED = 0.95
_LEAST_POINTS = 5
# The spread for which a theory is asked whether it can serve, before one has been fitted.
USUAL_SPREAD = 0.1


@dataclass(frozen=True)
class FitJob:
    """One call of a fit's function: the curve or its file, the model, and the other arguments."""

    source: Curve | str | os.PathLike[str]
    model: CurveModel
    arguments: FitArguments

    @cached_property
    def _curve(self) -> Curve:
        if isinstance(self.source, Curve):
            return self.source
        if isinstance(self.source, str | os.PathLike):
            return read_curve(self.source, quantity=self.model.quantity)
        raise ValueError("give a file or a Curve; for arrays, that is hs.Curve(q, value, error)")

    @cached_property
    def _surrogate(self) -> CurveModel | None:
        return surrogate_of(self.model)

    def solve(self) -> Outcome:
        """The best fit. A fixed eta is first put to the theory, which may refuse it or warn."""
        fixed = self.arguments.fixed()
        if "eta" in fixed:
            sizes = self.model.sizes(fixed.get("spread", USUAL_SPREAD))
            self.model.theory.solve(eta=fixed["eta"], sizes=sizes)
        return self._solve_with(self.arguments)

    def _solve_with(self, arguments: FitArguments) -> Outcome:
        quantity = self.model.quantity
        fixed = arguments.fixed()
        limits = arguments.q_range()
        least = max(_LEAST_POINTS, len(parameters_of(quantity)) - len(fixed) + 2)
        warnings = recognition.require(self._curve, quantity, limits)
        diverges = quantity == "iq" and is_used("upturn", fixed)
        data, left_out = selection.usable(self._curve, limits, least, without_zero=diverges)
        if data.resolution is not None and is_used("resolution", fixed):
            raise ValueError(
                "the curve has a resolution of its own, and the fit is smeared with that. Leave "
                "out resolution= (--resolution), or read the file without that column (--columns)"
            )
        errors = selection.errors_of(data, quantity)
        eta_range = self._eta_range(_LEAST_ETA_WITH_FIXED_SCALE if "scale" in fixed else _LEAST_ETA)
        problem = Problem(self.model, data, errors, fixed, eta_range, self._surrogate)
        with np.errstate(all="ignore"):  # A wild trial may overflow, and is then simply no better.
            return _best_fit(problem, [*warnings, *left_out])

    def _eta_range(self, least: float) -> tuple[float, float]:
        """The tested range for monodisperse spheres, less any end that has no solution."""
        known = Range.of(self.model.theory)
        low = max(known.tested[0], least)
        high = known.tested[1]
        try:
            with state.quiet():
                for eta in (low, high):
                    self.model.structure({"eta": eta}).structure_factor(1.0)
        except state.NoSolution:  # Finding where the solutions end takes time, so only then.
            first, last = known.solvable
            return max(low, first + _LEAST_ETA), min(high, last - _LEAST_ETA)
        return low, high

    def suggest(self, outcome: Outcome) -> suggestions.Suggestion | None:
        """The additions that would give a better fit, unless the user wants none tried."""
        if not self.arguments.suggest:
            return None
        with np.errstate(all="ignore"), state.quiet():
            return suggestions.suggest(outcome, self.arguments, self._solve_with)

    def conclude(
        self,
        outcome: Outcome,
        better: suggestions.Suggestion | None,
        warnings: Iterable[str] = (),
        notes: Iterable[str] = (),
        hint: str = "",
    ) -> FitResult:
        """The result. Each of its warnings is also given as a warning.

        `warnings` and `notes` are those of this kind of curve, and `hint` is a likely cause of a
        poor fit.
        """
        with np.errstate(all="ignore"), state.quiet():
            said = list(self._diagnose(outcome, better, warnings, hint))
            if not outcome.is_poor:
                notes = [*diagnostics.note_on_the_glass(outcome), *notes]
            result = _result(outcome, better, said, list(notes))
        for warning in said:
            state.warn(warning, DataWarning)
        return result

    def _diagnose(
        self,
        outcome: Outcome,
        better: suggestions.Suggestion | None,
        warnings: Iterable[str],
        hint: str,
    ) -> Iterator[str]:
        """Every warning, in order. A poor fit's values get few, since they mean little."""
        yield from outcome.warnings
        yield from diagnostics.about_the_source(outcome.problem)
        if outcome.is_poor:
            yield self._about_a_poor_fit(outcome, better) + hint
        elif better and diagnostics.changes_the_answer(outcome, better.outcome):
            yield f"a better fit has other values. {diagnostics.what_to_add(outcome, better)}"
        yield from diagnostics.about_the_size(outcome, better.outcome if better else None)
        yield from warnings
        yield from diagnostics.about_the_terms(outcome)
        if not outcome.is_poor:
            yield from diagnostics.about_the_state(outcome)
            yield from diagnostics.about_the_parameters(outcome)
        if not outcome.is_poor or self.model.quantity == "sq":
            yield from diagnostics.about_the_history(outcome)

    def _about_a_poor_fit(self, outcome: Outcome, better: suggestions.Suggestion | None) -> str:
        if better:
            way = diagnostics.what_to_add(outcome, better)
        else:
            held = [name for name in outcome.problem.fixed if self.arguments.mentions(name)]
            way = diagnostics.no_way_forward(outcome, self.arguments.suggest, held)
        return f"{POOR_FIT}: {diagnostics.what_is_missed(outcome)}. {way}"


def _best_fit(whole: Problem, warnings: list[str]) -> Outcome:
    """The best fit of the good points.

    One bad point can lead a search astray, so the curve's spikes are set aside until there is a fit
    to judge them by.
    """
    suspects = outliers.suspects(whole)
    found = search.minima(whole.keeping(~suspects))
    bad = outliers.judged_by(whole, found[0].values)
    problem = whole.keeping(~bad)
    if np.any(bad != suspects):
        found = search.minima_from(problem, [fit.values for fit in found])
    best, *others = search.with_eta_profile(problem, found)
    if bad.any():
        warnings = [*warnings, outliers.in_words(whole.data, bad)]
    return Outcome(problem, best, tuple(others), tuple(warnings))


def _result(
    outcome: Outcome, better: suggestions.Suggestion | None, warnings: list[str], notes: list[str]
) -> FitResult:
    problem = outcome.problem
    model = problem.model
    data = problem.data
    fixed = problem.fixed
    numbers: dict[str, Any] = {}
    for parameter in parameters_of(model.quantity):
        numbers[parameter.name] = outcome.values[parameter.name]
        numbers[f"{parameter.name}_error"] = 0.0
    numbers |= {f"{name}_error": error for name, error in outcome.errors.items()}
    correlations = outcome.uncertainties.correlations
    return FitResult(
        theory=model.theory.label,
        quantity=model.quantity,
        distribution=model.distribution,
        **numbers,
        reduced_chi_squared=outcome.reduced_chi_squared,
        weighted=problem.is_weighted,
        smeared=data.resolution is not None or is_used("resolution", fixed),
        points=len(data),
        q_min=float(data.q[0]),
        q_max=float(data.q[-1]),
        q_unit=data.q_unit,
        columns=describe_columns(data),
        fixed=tuple(
            name for name in fixed if not PARAMETERS[name].hidden_if_unused or is_used(name, fixed)
        ),
        correlations=tuple(pair for pair in correlations if abs(pair[2]) > _CORRELATED),
        warnings=tuple(warnings),
        notes=tuple(notes),
        suggestion=better.additions if better else {},
        suggestion_gives=diagnostics.summary(better.outcome) if better else "",
        model=model.theory,
        data=data,
    )

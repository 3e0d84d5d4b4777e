"""The steps that both fits share, from the user's arguments to the result."""

import math
import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ... import state, units
from ...curve import Curve, DataWarning, describe_columns
from ...theories.ranges import Range
from .. import derived, recognition, report
from ..models import CurveModel
from ..parameters import PARAMETERS, Values, is_used, parameters_of
from ..reading import read_curve
from ..result import FitResult
from . import diagnostics, outliers, search, selection, suggestions
from .arguments import FitArguments
from .goodness_of_fit import Outcome
from .least_squares import Problem
from .surrogate import surrogate_of
from .verdict import Verdict, judge

# With a free scale, a dilute curve shows only the product of eta and the scale, so eta is kept
# where the scale stays finite. With a fixed scale the curve measures eta, however small it is.
_LEAST_ETA, _LEAST_ETA_WITH_FIXED_SCALE = 1e-5, 1e-30
# The report names a correlation of two parameters that is stronger than this.
_CORRELATED = 0.95
_LEAST_POINTS = 5
_DEPEND_ON_THE_SIZE = (
    *("eta", "diameter", "spread", "core", "scale", "core_diameter", "core_fraction"),
    *("contact", "debye_length", "charge"),
)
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
            outcome = _best_fit(problem, [*warnings, *left_out])
        is_cut = (self._curve.q < limits[0]) | (self._curve.q > limits[1])
        return replace(outcome, share_cut=float(is_cut.mean()))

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

    def suggest(self, outcome: Outcome) -> suggestions.Trials | None:
        """What other terms would give, unless the user wants none tried."""
        if not self.arguments.suggest:
            return None
        with np.errstate(all="ignore"), state.quiet():
            return suggestions.suggest(outcome, self.arguments, self._solve_with)

    def conclude(
        self, outcome: Outcome, trials: suggestions.Trials | None, hint: str = ""
    ) -> FitResult:
        """The result, whose warnings are also issued. `hint` is a likely cause of a misfit."""
        with np.errstate(all="ignore"), state.quiet():
            verdict = judge(outcome, trials.alternatives if trials else [])
            held = [name for name in outcome.problem.fixed if self.arguments.mentions(name)]
            warnings = list(diagnostics.warnings(outcome, verdict, trials, held, hint))
            notes = list(diagnostics.notes(outcome, verdict, trials))
            result = _result(
                outcome, verdict, trials.suggestion if trials else None, warnings, notes
            )
        for warning in warnings:
            state.warn(warning, DataWarning)
        return result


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


def _errors(outcome: Outcome) -> Values:
    """Of every parameter. Where the range of q does not show one, its local error would mislead."""
    errors = {p.name: 0.0 for p in parameters_of(outcome.problem.model.quantity)} | outcome.errors
    unknown: list[str] = []
    if not outcome.shows_eta:
        unknown += ["eta", "scale", "core_fraction"]
    if not outcome.shows_the_size:
        unknown += _DEPEND_ON_THE_SIZE
    return errors | {name: math.inf for name in unknown if errors[name]}


def _summary(outcome: Outcome) -> str:
    """A suggested fit in one line: its reduced chi^2, its main values and its misfit."""
    problem = outcome.problem
    shown = {p.name: outcome.values[p.name] for p in problem.nonlinear}
    errors = _errors(outcome)
    if problem.model.quantity == "iq" and is_used("core", problem.fixed):
        shown["core_diameter"] = derived.core_diameter(outcome.values)
        shown["core_fraction"] = derived.core_fraction(outcome.values)
    if "shell" in shown:
        shown["thickness"], errors["thickness"] = derived.shell_thickness(outcome.values, errors)
    if problem.is_charged and (unit := units.length_of(problem.data.q_unit)):
        shown["charge"] = derived.charge(outcome.values, unit)
    return report.summary(outcome.reduced_chi_squared, outcome.misfit, shown, errors)


def _result(
    outcome: Outcome,
    verdict: Verdict,
    better: suggestions.Suggestion | None,
    warnings: list[str],
    notes: list[str],
) -> FitResult:
    problem = outcome.problem
    model = problem.model
    data = problem.data
    fixed = problem.fixed
    numbers: dict[str, Any] = {
        p.name: outcome.values[p.name] for p in parameters_of(model.quantity)
    }
    numbers |= {f"{name}_error": error for name, error in _errors(outcome).items()}
    correlations = outcome.uncertainties.correlations
    return FitResult(
        theory=model.theory.label,
        quantity=model.quantity,
        distribution=model.distribution,
        **numbers,
        verdict=verdict.grade,
        misfit=outcome.misfit,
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
        suggestion_gives=_summary(better.outcome) if better else "",
        model=model.theory,
        data=data,
    )

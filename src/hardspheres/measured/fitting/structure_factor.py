"""Fitting a structure factor."""

import os

import numpy as np

from ...curve import Curve
from ...theories import Theory, as_theory
from .. import recognition
from ..models import StructureFactor
from ..result import FitResult
from . import goodness_of_fit, search
from .arguments import FitArguments
from .goodness_of_fit import Outcome
from .procedure import FitJob

_IF_OTHER_FORCES = "The particles may attract or repel: a theory with a potential allows for that"


def fit_structure_factor(
    curve: Curve | str | os.PathLike[str],
    theory: Theory | str = "calibrated",
    *,
    eta: float | None = None,
    rho: float | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    scale: bool | float = False,
    resolution: bool | float | None = None,
    q_min: float | None = None,
    q_max: float | None = None,
    suggest: bool = True,
) -> FitResult:
    """Fit eta and the diameter to a `Curve` or a file, by least squares weighted by any errors.

    No starting values are needed. Giving `eta` or `rho` fixes the density, and giving `diameter`
    or `radius` fixes the size. `scale=True` also fits a factor on S(q), and a number fixes it. The
    model is smeared with the curve's resolution. For a curve that has none, `resolution` is dq/q,
    the standard deviation of a Gaussian over q: True fits it, and a number fixes it.

    After the fit, the terms that were not mentioned are tried, and so are cuts at the range's ends.
    What helps is in the result's `suggestion`. `suggest=False` saves the time that this takes.

    Standard errors follow from the error bars. They are scaled to the scatter instead if there
    are none, or if chi^2 is too high for them. Points left out, a parameter at its bound, a rival
    minimum and a poor fit each give a `DataWarning`. A curve that is no structure factor raises
    ValueError.
    """
    arguments = FitArguments(
        quantity="sq",
        eta=eta,
        rho=rho,
        diameter=diameter,
        radius=radius,
        scale=None if scale is False else scale,  # False is the default, and so no user's choice.
        resolution=resolution,
        q_min=q_min,
        q_max=q_max,
        suggest=suggest,
    )
    job = FitJob(curve, StructureFactor(as_theory(theory)), arguments)
    outcome = job.solve()
    with np.errstate(all="ignore"):
        hint = _what_else_it_may_be(outcome, may_free_scale=scale is False)
    better = job.suggest(outcome)
    return job.conclude(outcome, better, hint=hint)


def _what_else_it_may_be(outcome: Outcome, may_free_scale: bool) -> str:
    """Refuse a curve that is no structure factor. If it is only suspect, return a hint.

    A curve that is stated to be S(q) is taken as one, however little the theory suits it.
    """
    problem = outcome.problem
    constant = goodness_of_fit.is_no_better_than_a_constant(problem, outcome.best)
    if not (constant or outcome.is_poor):
        return ""
    stated = recognition.is_called_s(problem.data)
    freed = problem.freeing("scale")
    scaled = search.minima(freed)[0] if "scale" in problem.fixed else outcome.best
    misshapen_at_any_scale = goodness_of_fit.is_misshapen(freed, scaled)
    hint = ""
    if scaled.chi_squared < outcome.best.chi_squared / 2 and not misshapen_at_any_scale:
        hint = f". It fits better as {scaled.values['scale']:.3g} times S(q)"
        if constant and may_free_scale:
            hint += ": fit a scale with scale=True (--scale)"
    elif constant or goodness_of_fit.is_misshapen(problem, outcome.best):
        hint = f". {_IF_OTHER_FORCES if stated else recognition.IF_INTENSITY}"
    if problem.fixed.keys() & {"eta", "diameter"}:  # A fixed value may be to blame.
        return hint
    if misshapen_at_any_scale:
        recognition.refuse_intensity(problem.data, fit_is_poor=True)
    if not constant:
        return hint
    if not goodness_of_fit.autocorrelation(goodness_of_fit.about_a_constant(problem)):
        raise ValueError("the curve is flat within its noise, so it fixes neither eta nor a size")
    if stated and outcome.is_poor:
        return f". The fit is no better than a constant, so its values mean nothing{hint}"
    raise ValueError(
        f"the curve is not a hard-sphere S(q): the best fit is no better than a constant{hint}"
    )

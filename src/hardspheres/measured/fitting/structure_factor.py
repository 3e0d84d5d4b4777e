"""Fitting a structure factor."""

from __future__ import annotations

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
    """Fit the packing fraction and the diameter of monodisperse spheres to a structure factor.

    The model is ``scale * S(q)``, smeared with the resolution. The fit is by least squares,
    weighted by any error bars, and needs no starting values. For an I(q), use `fit_intensity`.

    Parameters
    ----------
    curve : Curve or path
        The measured or simulated S(q), or a file for `read_curve`.
    theory : Theory or str, default "calibrated"
        The theory of the structure.
    eta, rho : float, optional
        Fix the density, as the packing fraction or as the reduced density 6 eta/pi. By default,
        or with True, it is fitted.
    diameter, radius : float, optional
        Fix the size, in the inverse unit of q. By default, or with True, it is fitted.
    scale : bool or float, default False
        A factor on S(q). True fits it, a number fixes it, and False leaves it at 1.
    resolution : bool or float, optional
        dq/q, where dq is the standard deviation of a Gaussian resolution. True fits it, and a
        number fixes it. A curve that has its own resolution is always smeared with that instead.
    q_min, q_max : float, optional
        The range to fit, in the unit of q. By default it is the whole curve.
    suggest : bool, default True
        After the fit, try the terms that were not mentioned and a cut at each end of the range.
        What helps is the result's `suggestion`. False saves most of the time, but the verdict
        then cannot test whether the size holds under other terms.

    Returns
    -------
    FitResult
        The verdict, and the values with their errors. Print it for a report.

    Raises
    ------
    ValueError
        If an argument is invalid, or the curve has too few points or is no structure factor.

    Warns
    -----
    DataWarning
        If the fit is approximate or poor, points are left out, or a value is hardly determined.
        The result keeps these in its `warnings`.

    Examples
    --------
    >>> q = np.linspace(0.2, 6, 80)
    >>> s = hs.Calibrated().structure_factor(q, eta=0.45, diameter=3.4)
    >>> noisy = np.random.default_rng(0).normal(s, 0.01)
    >>> fit = hs.fit_structure_factor(hs.Curve(q, noisy, 0.01, "1/A"))
    >>> fit.verdict, round(fit.eta, 2), round(fit.diameter, 2)
    ('good', 0.45, 3.4)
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
    return job.conclude(outcome, job.suggest(outcome), hint)


def _what_else_it_may_be(outcome: Outcome, may_free_scale: bool) -> str:
    """Refuse a curve that is no structure factor. If it is only suspect, return a hint.

    A curve that is stated to be S(q) is taken as one, however little the theory suits it.
    """
    problem = outcome.problem
    constant = goodness_of_fit.is_no_better_than_a_constant(problem, outcome.best)
    if not (constant or outcome.lacks_fit):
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
    if stated and outcome.lacks_fit:
        return f". The fit is no better than a constant, so its values mean nothing{hint}"
    raise ValueError(
        f"the curve is not a hard-sphere S(q): the best fit is no better than a constant{hint}"
    )

"""Fitting an intensity."""

from __future__ import annotations

import os
from contextlib import suppress

from ... import sizes, state
from ...curve import Curve
from ...theories import Theory, as_theory
from ...theories.ranges import Range
from ...theories.reference_hnc import ReferenceHNC
from ..models import Intensity
from ..result import FitResult
from . import goodness_of_fit
from .arguments import FitArguments
from .goodness_of_fit import Outcome
from .procedure import USUAL_SPREAD, FitJob


def fit_intensity(
    curve: Curve | str | os.PathLike[str],
    theory: Theory | str = "calibrated",
    *,
    distribution: str = "schulz",
    eta: float | None = None,
    rho: float | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    spread: bool | float | None = None,
    core: bool | float | None = None,
    scale: bool | float | None = None,
    background: bool | float | None = None,
    shell: bool | float | None = None,
    upturn: bool | float | None = None,
    resolution: bool | float | None = None,
    charged: bool | None = None,
    contact: bool | float | None = None,
    debye_length: bool | float | None = None,
    q_min: float | None = None,
    q_max: float | None = None,
    suggest: bool = True,
) -> FitResult:
    """Fit a model of polydisperse hard or charged spheres to a scattered intensity I(q).

    The model is ``scale * Structure.intensity(q) + background``, smeared with the resolution. The
    theory is solved for the whole size distribution, with no decoupling approximation. The fit is
    by weighted least squares, and needs no starting values.

    For each parameter from `spread` to `resolution`, True fits it, a number fixes it, and False
    leaves it out. Without error bars, each point is weighted by the inverse of the curve's level.

    Parameters
    ----------
    curve : Curve or path
        The measured I(q), or a file for `read_curve`.
    theory : Theory or str, default "calibrated"
        The theory of the structure. With `charged`, it is the hard-sphere reference system.
    distribution : {"schulz", "lognormal", "normal"}, default "schulz"
        The form of the size distribution.
    eta, rho : float, optional
        Fix the density, as the packing fraction or as the reduced density 6 eta/pi. By default,
        or with True, it is fitted.
    diameter, radius : float, optional
        Fix the mean size by number, in the inverse unit of q. By default, or with True, it is
        fitted.
    spread : bool or float, optional
        The polydispersity: the standard deviation of the diameter over its mean. It is fitted by
        default. With 0, a theory of monodisperse spheres will do.
    core : bool or float, optional
        The diameter that scatters over the hard-sphere diameter, for a short repulsion or a coat
        with no contrast. It is left out by default, which makes it 1.
    scale : bool or float, optional
        The factor on the intensity, which is fitted by default. For an absolute I(q) it is the
        square of the contrast: with q in 1/A and I in 1/cm, 1e8 times that in 1/A^4. Fixing it
        lets the height of the curve measure eta, however dilute the sample.
    background : bool or float, optional
        A constant in the unit of I, which may be negative. It is fitted by default.
    shell : bool or float, optional
        The contrast of a shell from the core out to the hard-sphere diameter, where the core has
        1 - abs(shell). So 0.5 is a uniform sphere, and 1 or -1 a hollow one. It is left out by
        default. It frees `core`, which must be below 1.
    upturn : bool or float, optional
        The exponent n of an added power law A/q^n, as of aggregates. It is left out by default.
        A is always fitted, as the result's `upturn_scale`.
    resolution : bool or float, optional
        dq/q, where dq is the standard deviation of a Gaussian resolution. It is left out by
        default. A curve that has its own resolution is always smeared with that instead.
    charged : bool, optional
        If True, the particles also repel by a screened Coulomb (Yukawa) potential, and the result
        has their effective `charge`.
    contact : float, optional
        Fix that potential at contact, in kT. It is fitted by default, and requires `charged`.
    debye_length : float, optional
        Fix its Debye length, in the inverse unit of q. It is fitted by default, and requires
        `charged`.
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
        If an argument is invalid, or the curve has too few points, has slit resolution, or is
        fitted no better than by a constant.

    Warns
    -----
    DataWarning
        If the fit is approximate or poor, points are left out, or a value is hardly determined.
        The result keeps these in its `warnings`.

    Notes
    -----
    A slightly non-spherical shape looks like polydispersity, and may give a good fit.

    Examples
    --------
    >>> q = np.geomspace(0.005, 0.3, 80)
    >>> exact = hs.Calibrated().solve(eta=0.3, sizes=hs.Schulz(0.1, diameter=100)).intensity(q)
    >>> noisy = np.random.default_rng(0).normal(exact, exact / 100)
    >>> fit = hs.fit_intensity(hs.Curve(q, noisy, exact / 100, "1/A"))
    >>> fit.verdict, round(fit.diameter), round(fit.spread, 2), round(fit.eta, 2)
    ('good', 100, 0.1, 0.3)
    """
    arguments = FitArguments(
        quantity="iq",
        eta=eta,
        rho=rho,
        diameter=diameter,
        radius=radius,
        spread=spread,
        core=core,
        scale=scale,
        background=background,
        shell=shell,
        upturn=upturn,
        resolution=resolution,
        charged=charged,
        contact=contact,
        debye_length=debye_length,
        q_min=q_min,
        q_max=q_max,
        suggest=suggest,
    )
    kind = sizes.distribution_named(distribution)
    fixed = arguments.fixed()
    model = Intensity(as_theory(theory), kind.name)
    if charged and isinstance(model.theory, ReferenceHNC):
        raise ValueError(
            "charged=True (--charged) fits a potential of its own, and so takes no other. Give a "
            "theory of hard spheres, or leave charged out"
        )
    _require_a_theory_for(kind(fixed.get("spread", USUAL_SPREAD)), model.theory)
    if fixed.get("eta") == 0:
        raise ValueError("at eta = 0 nothing scatters; for a dilute sample, fix it at 1e-5 or so")
    job = FitJob(curve, model, arguments)
    outcome = job.solve()
    trials = job.suggest(outcome)
    # Near the contrast match, a core and shell scatter quite unlike any uniform sphere.
    _refuse_a_constant(trials.suggestion.outcome if trials and trials.suggestion else outcome)
    return job.conclude(outcome, trials)


def _require_a_theory_for(spheres: sizes.Sizes, theory: Theory) -> None:
    """Refuse a theory of monodisperse spheres, if these are polydisperse."""
    if not sizes.is_polydisperse(spheres):
        return
    try:
        with state.quiet(), suppress(state.NoSolution):
            theory.solve(eta=sum(Range.of(theory).tested) / 2, sizes=spheres)
    except ValueError as error:
        raise ValueError(
            f"{error}. Or fit monodisperse spheres, with spread=0 (--spread 0)"
        ) from error


def _refuse_a_constant(outcome: Outcome) -> None:
    if outcome.problem.fixed.keys() & {"eta", "diameter", "scale"}:  # That may be to blame.
        return
    if goodness_of_fit.is_no_better_than_a_constant(outcome.problem, outcome.best):
        raise ValueError(
            "the best fit is no better than a constant, so it gives neither eta nor a size. The "
            "curve may be background and noise, no I(q), or that of particles with a shell"
        )

"""Fitting an intensity."""

import os
from collections.abc import Iterator
from contextlib import suppress

from ... import sizes, state
from ...curve import Curve
from ...theories import Theory, as_theory
from ...theories.ranges import Range
from ...theories.reference_hnc import ReferenceHNC
from ..models import Intensity
from ..result import FitResult
from . import goodness_of_fit, selection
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
    """Fit I(q) = scale * intensity + background of hard spheres to a `Curve` or a file.

    It finds eta, the mean diameter by number, the `spread` of a "schulz", "lognormal" or "normal"
    `distribution`, the scale and the background, with no starting values. A number fixes any
    parameter. The intensity is that of `Structure.intensity`, so the scale of an absolute I(q) is
    the square of the contrast. Four more terms are left out, unless True fits them or a number
    fixes them:

    - `core` is the diameter that scatters over that of the hard sphere, for charged or coated
      spheres.
    - `shell` is the contrast between the core and the hard sphere's diameter, where the core has
      1 - |shell|. So 0 is no shell, 0.5 a uniform sphere, and 1 or -1 a hollow one. It frees
      `core`.
    - `upturn` is the exponent n of an added term A/q^n. A is fitted, as `upturn_scale`.
    - `resolution` is dq/q, for a curve that has no resolution of its own.

    With `charged=True`, the particles are the hard spheres, and repel by a Yukawa potential whose
    reference is `theory`. Its `contact` energy in kT and its `debye_length`, in the inverse unit of
    q, are fitted unless a number fixes them. The result also has the effective `charge`.

    Without error bars, each point is weighted by the inverse of the curve's level there, or of 50
    times its scatter if that is larger. The smearing, the errors, the warnings and `suggest` are as
    in `fit_structure_factor`.

    Weak spot: a slightly aspherical particle looks like a spread, and fits with no warning.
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
    _refuse_a_constant(outcome)
    better = job.suggest(outcome)
    return job.conclude(outcome, better, _warnings(outcome), _notes(outcome))


def _require_a_theory_for(spheres: sizes.Sizes, theory: Theory) -> None:
    """Refuse a theory of monodisperse spheres, if these are polydisperse."""
    if not sizes.are_unequal(spheres):
        return
    try:
        with state.quiet(), suppress(state.NoSolution):
            theory.solve(eta=sum(Range.of(theory).tested) / 2, sizes=spheres)
    except ValueError as error:
        raise ValueError(f"{error}. Or fit equal spheres, with spread=0 (--spread 0)") from error


def _refuse_a_constant(outcome: Outcome) -> None:
    if outcome.problem.fixed.keys() & {"eta", "diameter", "scale"}:  # That may be to blame.
        return
    if goodness_of_fit.is_no_better_than_a_constant(outcome.problem, outcome.best):
        raise ValueError(
            "the curve is no intensity of spheres: the best fit is no better than a constant"
        )


def _warnings(outcome: Outcome) -> Iterator[str]:
    problem = outcome.problem
    if outcome.is_poor or not outcome.shows_the_size:
        return
    if goodness_of_fit.is_far_from_one(problem, outcome.best):
        yield (
            f"reduced chi^2 is {outcome.reduced_chi_squared:.3g}, with no pattern in the "
            "residuals, so the error bars look too small. The errors are scaled to the scatter"
        )
    first, last = problem.data.q[[0, -1]] * outcome.values["diameter"]
    lowest, highest = goodness_of_fit.PEAK_RANGE
    misses = f"misses the peak near {goodness_of_fit.PEAK:g}"
    if {"eta", "scale"} <= set(problem.free) and first > highest:
        yield (
            f"eta is undetermined, whatever its error says: q * diameter starts at {first:.3g}, "
            f"and so {misses}. Fix eta or the scale, if you know either"
        )
    elif "eta" in problem.free and (first > highest or last < lowest):
        yield (
            f"q * diameter runs from {first:.3g} to {last:.3g} and so {misses}, "
            "which is what fixes eta and the size. Widen the range, or fix what you know"
        )


def _notes(outcome: Outcome) -> Iterator[str]:
    problem = outcome.problem
    if outcome.is_poor:  # Its warning has no room for these, and a sound fit's has them.
        yield from goodness_of_fit.bounds_reached(problem, outcome.values).values()
    if "spread" in problem.free:
        yield "a shape other than a sphere also passes for a spread"
    if not problem.is_weighted:
        yield (
            "with no error bars, each point is weighted by the inverse of the curve's level there, "
            f"or of {1 / selection.NOISY:g} times its scatter if that is larger"
        )

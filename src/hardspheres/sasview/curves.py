"""The hard-sphere models. Any value of a parameter gives a curve: see `limits`."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from ..sizes import Schulz
from ..state import Array
from ..theories import Calibrated, as_theory
from ..theories.ranges import Range
from .limits import HUGE, clamp, number, reduced_q, solve_nearest, warn, warn_if_untested

# Saved fits store a choice by its position, so a new theory goes at the end.
CHOICES = ("calibrated", "percus-yevick", "baus-colot", "verlet-weis", "rational-function")
MAX_SPREAD = 1.0


def structure_factor(
    q: ArrayLike, radius_effective: float, volfraction: float, theory: float = 0
) -> Array:
    """Structure factor of monodisperse hard spheres, as in the SasView model `hardspheres_sq`.

    SasView's default optimiser never terminates once it meets NaN. So where the theory has no
    solution, this returns the curve of the nearest state that has one, and does not raise.

    Parameters
    ----------
    q : array_like
        Wave number, in 1/A.
    radius_effective : float
        Hard-sphere radius, in A. A radius of 0 gives S = 1.
    volfraction : float
        Volume fraction (packing fraction) of the spheres.
    theory : int, default 0
        Index of the theory in `CHOICES`: 0 for "calibrated", 1 for "percus-yevick", 2 for
        "baus-colot", 3 for "verlet-weis" and 4 for "rational-function".

    Returns
    -------
    ndarray
        S(q). It is NaN only where an argument is NaN, or if `theory` is out of range.

    Warns
    -----
    RangeWarning
        If a parameter was replaced by the nearest value in range, or the theory is untested there.

    Examples
    --------
    >>> from hardspheres import sasview
    >>> sasview.structure_factor([0], radius_effective=50, volfraction=0.4, theory=1)
    array([0.04])
    """
    radius = clamp(radius_effective, "radius_effective", (0, np.inf))
    x, choice = reduced_q(q, radius), number(theory, "theory")
    if not 0 <= choice <= len(CHOICES) - 1:
        warn(f"theory must be from 0 to {len(CHOICES) - 1}, so S(q) is NaN")
        return np.full(x.shape, np.nan)
    if choice != round(choice):
        warn(f"theory should be an integer, and is taken as {round(choice)}")
    known, limits = _ranges(round(choice))
    eta = clamp(volfraction, "volfraction", limits, known.theory.name)
    solved = np.nan_to_num(eta)
    warn_if_untested(known, solved)
    with state.quiet():
        s = known.theory.structure_factor(np.nan_to_num(x), eta=solved)
    return np.where(np.isnan(x + eta), np.nan, np.where(radius == 0, 1.0, s))


def intensity(
    q: ArrayLike, sld: float, sld_solvent: float, radius: float, spread: float, volfraction: float
) -> Array:
    """I(q) in 1/cm of uniform spheres with a Schulz distribution of radii, from `Calibrated`.

    q is in 1/A, the mean radius in A, and the scattering length densities in 1e-6/A^2. Limits and
    NaN are treated as in `structure_factor`.
    """
    contrast = number(sld, "sld") - number(sld_solvent, "sld_solvent")
    radius = clamp(number(radius, "radius"), "radius", (0, np.inf))
    spread = clamp(number(spread, "spread"), "spread", (0, MAX_SPREAD))
    x = reduced_q(q, radius)
    eta = number(volfraction, "volfraction")
    if np.isnan([radius, spread, eta]).any():
        return np.full(x.shape, np.nan)
    fluid = solve_nearest(Calibrated(), eta, Schulz(spread))
    # 1e-4 converts (1e-6/A^2)^2 A^3 to 1/cm.
    scale = 1e-4 * contrast * contrast * (2 * min(radius, HUGE)) ** 3
    return np.where(np.isnan(x), np.nan, scale * fluid.intensity(np.nan_to_num(x)))


@cache
def _ranges(choice: int) -> tuple[Range, tuple[float, float]]:
    """The theory's range for monodisperse spheres, and its limits, which are slow to find."""
    known = Range.of(as_theory(CHOICES[choice]))
    return known, known.solvable

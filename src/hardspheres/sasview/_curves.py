"""The curves behind the plugin models.

SasView's default fitter never ends once a step of it meets NaN, and a form factor may pass on a
volume fraction far above the user's. So a state with no solution gives way to the nearest that has.
"""

import sys
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from ..quadrature import LARGEST_Q
from ..sizes import Schulz
from ..state import Array, Floats
from ..theories import Calibrated, Theory, as_theory
from ..theories.limits import solvable_range, tested_range

# Saved fits store a choice by its position, so a new theory goes at the end.
CHOICES = ("calibrated", "percus-yevick", "baus-colot", "verlet-weis", "rational-function")
WIDEST_SPREAD = 1
_PER_CM = 1e-4  # (1e-6/A^2)^2 A^3, in 1/cm.
_HUGE = 1e80  # In place of infinity, which times 0 is NaN.


def structure_factor(
    q: ArrayLike, radius_effective: float, volfraction: float, theory: float = 0
) -> Array:
    """S(q) for the theory at that position in `CHOICES`.

    Where the theory has no solution, it is the curve of the nearest state that has one, with a
    RangeWarning. Radius 0 gives 1. NaN comes only of NaN, or of a number that names no theory.
    """
    radius = _nearest(radius_effective, "radius_effective", (0, np.inf))
    x, choice = _reduced(q, radius), _number(theory, "theory")
    if not 0 <= choice <= len(CHOICES) - 1:
        _warn(f"theory must be from 0 to {len(CHOICES) - 1}, so S(q) is NaN")
        return np.full(x.shape, np.nan)
    if choice != round(choice):
        _warn(f"theory is not a whole number, and is taken as {round(choice)}")
    model, limits = _theory(round(choice))
    eta = _nearest(volfraction, "volfraction", limits, model)
    _warn_if_untested(eta, model)
    with state.quiet():
        s = model.structure_factor(np.nan_to_num(x), eta=np.nan_to_num(eta))
    return np.where(np.isnan(x + eta), np.nan, np.where(radius == 0, 1.0, s))


def intensity(
    q: ArrayLike, sld: float, sld_solvent: float, radius: float, spread: float, volfraction: float
) -> Array:
    """I(q) in 1/cm of uniform spheres with a Schulz distribution of radii, from `Calibrated`.

    q is in 1/A, the mean radius in A, and the scattering length densities in 1e-6/A^2. Limits and
    NaN are treated as in `structure_factor`.
    """
    contrast = _number(sld, "sld") - _number(sld_solvent, "sld_solvent")
    radius = _nearest(_number(radius, "radius"), "radius", (0, np.inf))
    spread = _nearest(_number(spread, "spread"), "spread", (0, WIDEST_SPREAD))
    x, eta = _reduced(q, radius), _number(volfraction, "volfraction")
    if np.isnan([radius, spread, eta]).any():
        return np.full(x.shape, np.nan)
    model, sizes = Calibrated(), Schulz(spread)
    eta = _nearest(eta, "volfraction", solvable_range(model, sizes), model)
    _warn_if_untested(eta, model, sizes)
    with state.quiet():
        fluid = model.solve(eta=eta, sizes=sizes)
    scale = _PER_CM * contrast * contrast * (2 * min(radius, _HUGE)) ** 3
    return np.where(np.isnan(x), np.nan, scale * fluid.intensity(np.nan_to_num(x)))


@cache
def _theory(index: int) -> tuple[Theory, tuple[float, float]]:
    theory = as_theory(CHOICES[index])
    return theory, solvable_range(theory)


def _reduced(q: ArrayLike, radius: Floats) -> Array:
    """|q| times the diameter: resolution smearing can reach past q = 0."""
    size = np.minimum(np.abs(state.as_floats(q, "q")), _HUGE)
    return np.asarray(np.minimum(2 * size * np.minimum(radius, _HUGE), LARGEST_Q))


def _number(value: float, name: str) -> float:
    return state.one_number(state.as_floats(value, name), name)


def _nearest(
    given: float, name: str, limits: tuple[float, float], theory: Theory | None = None
) -> Floats:
    value, (low, high) = state.as_floats(given, name), limits
    for extreme in state.extremes(value):
        if extreme < low or extreme > high:
            side, limit = ("below", low) if extreme < low else ("above", high)
            _warn(
                f"{theory.name if theory else 'the model'} has no solution for {name} {side} "
                f"{limit:.4g}. The curve is the one at that limit, and a fit that ends at or "
                f"{side} it has not measured {name}"
            )
    return value if isinstance(value, float) and low <= value <= high else np.clip(value, low, high)


def _warn_if_untested(eta: Floats, theory: Theory, sizes: Schulz | None = None) -> None:
    tested = tested_range(theory, sizes)[1]
    if any(extreme > tested for extreme in state.extremes(eta)):
        where = f" for volfraction above {tested:.4g}" if tested else ""
        _warn(f"{theory.name} is untested{where}{' at this spread' if sizes else ''}")


def _warn(message: str) -> None:
    """A message leaves out the trial value, so that Python shows it once and not at every step."""
    # The plugin's copy of the package has another name, but should obey a filter on the usual one.
    category = getattr(sys.modules.get("hardspheres"), "RangeWarning", state.RangeWarning)
    state.warn(message, category)

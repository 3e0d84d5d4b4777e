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
from ..state import Array, Floats
from ..theories import Theory, as_theory
from ..theories.limits import solvable_range

# Saved fits store a choice by its position, so a new theory goes at the end.
CHOICES = ("calibrated", "percus-yevick", "baus-colot", "verlet-weis", "rational-function")


def structure_factor(
    q: ArrayLike, radius_effective: float, volfraction: float, theory: float = 0
) -> Array:
    """S(q) for the theory at that position in `CHOICES`.

    Where the theory has no solution, it is the curve of the nearest state that has one, with a
    RangeWarning. Radius 0 gives 1. NaN comes only of NaN, or of a number that names no theory.
    """
    radius = _nearest(radius_effective, "radius_effective", (0, np.inf))
    x, choice = _reduced(q, radius), state.one_number(state.as_floats(theory, "theory"), "theory")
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


@cache
def _theory(index: int) -> tuple[Theory, tuple[float, float]]:
    theory = as_theory(CHOICES[index])
    return theory, solvable_range(theory)


def _reduced(q: ArrayLike, radius: Floats) -> Array:
    """|q| times the diameter: resolution smearing can reach past q = 0."""
    with np.errstate(over="ignore"):
        x = np.minimum(np.abs(state.as_floats(q, "q")), sys.float_info.max)
        return np.asarray(np.minimum(x * np.minimum(2 * radius, sys.float_info.max), LARGEST_Q))


def _nearest(
    given: float, name: str, limits: tuple[float, float], theory: Theory | None = None
) -> Floats:
    value, (low, high) = state.as_floats(given, name), limits
    for extreme in state.extremes(value):
        if extreme < low or extreme > high:
            side, limit = ("below", low) if extreme < low else ("above", high)
            _warn(
                f"{theory.name if theory else 'the model'} has no solution for {name} {side} "
                f"{limit:.3g}. The curve is the one at that limit, and a fit that ends {side} it "
                f"has not measured {name}"
            )
    return value if isinstance(value, float) and low <= value <= high else np.clip(value, low, high)


def _warn_if_untested(eta: Floats, theory: Theory) -> None:
    tested = theory.valid_range[1]
    if any(extreme > tested for extreme in state.extremes(eta)):
        _warn(f"{theory.name} is untested for volfraction above {tested:.4g}")


def _warn(message: str) -> None:
    """A message leaves out the trial value, so that Python shows it once and not at every step."""
    # The plugin's copy of the package has another name, but should obey a filter on the usual one.
    category = getattr(sys.modules.get("hardspheres"), "RangeWarning", state.RangeWarning)
    state.warn(message, category)

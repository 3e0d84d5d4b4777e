"""A theory's arguments, as eta and as q and r for a mean diameter of 1.

q and r are capped far beyond any structure, so that nothing overflows.
"""

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from .._numerics.blocks import common_shape
from .._numerics.pair_sums import ROUNDING
from ..curve import DataWarning
from ..quadrature import LARGEST_Q
from ..sizes import Sizes, mean_diameter, moment
from ..state import CLOSE_PACKING, ETA_PER_RHO, Array, Floats

# A rho below the first is a thin gas. It is questioned if, as a number density, it would give a
# reduced density above the second, or above the third and a thousand times its own value.
_THIN_GAS, _LIQUID, _SUSPENSION = 0.13, 0.3, 0.02


def density_and_size(
    eta: ArrayLike | None,
    rho: ArrayLike | None,
    number_density: ArrayLike | None,
    diameter: ArrayLike | None,
    radius: ArrayLike | None,
    sizes: Sizes | None,
    highest: float,
) -> tuple[Floats, Floats]:
    """The packing fraction, which must be below `highest`, and the mean diameter."""
    size = mean_diameter(diameter, radius, sizes)
    has_size = diameter is not None or radius is not None or sizes is not None
    if number_density is not None:
        if eta is not None or rho is not None:
            raise ValueError("give exactly one of eta, rho and number_density; got more than one")
        if not has_size:
            raise ValueError(
                "number_density is per cubed unit of the size, so give a diameter, a radius or "
                "sizes too. For a diameter of 1, it is the same as rho"
            )
        return _from_number_density(number_density, size, sizes, highest), size
    if rho is None or not has_size:
        return state.packing_fraction(eta, rho, highest), size
    advice = ". If it is a number per cubed unit of the size, give it as number_density"
    density = state.packing_fraction(eta, rho, highest, advice)
    if max(state.extremes(density), default=1) < _THIN_GAS * ETA_PER_RHO:
        _question_thin_gas(density / ETA_PER_RHO, size, sizes)
    return density, size


def _times_volume(density: Floats, size: Floats, sizes: Sizes | None) -> Floats:
    """A number density times the mean cubed diameter, which is the reduced density."""
    common_shape(density, size)
    with np.errstate(over="ignore"):
        return density * size * size * size * (moment(sizes, 3) if sizes else 1)


def _from_number_density(
    number_density: ArrayLike, size: Floats, sizes: Sizes | None, highest: float
) -> Floats:
    given = state.non_negative(number_density, "number_density")
    eta = ETA_PER_RHO * _times_volume(given, size, sizes)
    if np.any(impossible := eta >= highest):
        raise ValueError(
            f"number_density = {state.first_where(impossible, given):.6g} with a diameter of "
            f"{state.first_where(impossible, size):.6g} gives eta = "
            f"{state.first_where(impossible, eta):.4g}, which must be below {highest:.4g}. Is the "
            "density per cubed unit of that size?"
        )
    return eta


def _question_thin_gas(rho: Floats, size: Floats, sizes: Sizes | None) -> None:
    other = _times_volume(rho, size, sizes)
    if max(state.extremes(other), default=0) * ETA_PER_RHO > CLOSE_PACKING:
        return
    likely = other > np.clip(1000 * rho, _SUSPENSION, _LIQUID)
    if np.any(likely):
        given, implied = (state.first_where(likely, value) for value in (rho, other))
        state.warn(
            f"rho = {given:.6g} is taken as the reduced density, which makes a thin gas with eta = "
            f"{given * ETA_PER_RHO:.3g}. If it is a number per cubed unit of the size, which makes "
            f"eta = {implied * ETA_PER_RHO:.3g}, give it as number_density. For the gas, give eta",
            DataWarning,
        )


def reduced_q(q: ArrayLike, diameter: float | Array) -> Floats:
    x = state.as_floats(q, "q")
    largest = state.largest_non_negative(x, "q")
    if type(diameter) is not float:
        common_shape(x, diameter)
    elif largest * diameter < LARGEST_Q:
        return x if diameter == 1 else x * diameter
    with np.errstate(over="ignore"):
        return np.minimum(x * diameter, LARGEST_Q)


def reduced_r(r: ArrayLike, diameter: float | Array) -> Floats:
    x = state.non_negative(r, "r")
    if type(x) is type(diameter) is float:
        return 1.0 if abs(x / diameter - 1) < ROUNDING else min(x / diameter, LARGEST_Q)
    common_shape(x, diameter)
    with np.errstate(over="ignore"):
        x = np.minimum(x / diameter, LARGEST_Q)
    return np.where(np.abs(x - 1) < ROUNDING, 1.0, x)

"""Checking that a user's Z behaves as that of hard spheres, whatever it was made from.

We compare Z - 1 with that of the fluid, at the lowest densities of the equation's range. In the
dilute gas, that tests both Z(0) = 1 and B_2 = 4.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import product

import numpy as np

from .._numerics.sampling import Function, sample
from ..state import ETA_PER_RHO, Array
from .carnahan_starling import FLUID_ENDS, carnahan_starling
from .tables import points_of

# The densities that are compared start here, where Z - 1 is clear of rounding, and span so much.
_LOWEST_ETA, _SPAN = 0.01, 0.045
# Deviations, as the logarithm of a ratio of Z - 1. A rough equation stays within the first. One
# that passes the second is questioned too, if another reading brings it within the third.
_FAR, _NOTICEABLE, _CLOSE = 0.35, 0.08, 0.02
_WOULD_FIT = 0.1  # Another reading is named only if it comes this near.
# The fluid has Z = 10 at this eta, and no denser state has much less, not even the crystal.
_LEAST_DENSE_Z_AT = 0.46
_FREEZING = 0.49

# Each way to misread the variable, with the factor that would turn it into eta.
_VARIABLES = {
    "": 1.0,
    "its variable were the reduced density rho, and not eta": ETA_PER_RHO,
    "what it takes for the reduced density rho were the packing fraction eta": 1 / ETA_PER_RHO,
}
# Each way to misread the values, with the function of them and of eta that would give Z.
_VALUES: dict[str, Callable[[Array, Array], Array]] = {
    "": lambda y, eta: y,
    "its values were Z - 1": lambda y, eta: y + 1,
    "its values were the pressure, rho Z": lambda y, eta: y * ETA_PER_RHO / eta,
    "its values were the pressure as eta Z": lambda y, eta: y / eta,
}


def implausibility(function: Function, valid_range: tuple[float, float]) -> str:
    """The sentences that say how Z is unlike that of hard spheres, or nothing if it is not."""
    if _is_plainly_right(function, max(valid_range[0], _LOWEST_ETA)):
        return ""
    eta, z = _lowest_points(function, valid_range)
    if not len(eta):
        return ""
    # Above freezing, Z may be that of the crystal, the metastable fluid or the glass.
    least = carnahan_starling(np.where(eta > _FREEZING, _LEAST_DENSE_Z_AT, eta))
    most = np.where(eta > FLUID_ENDS, np.inf, carnahan_starling(eta))
    deviation = _deviation(z, np.clip(z, least, most))
    if deviation[0] < _NOTICEABLE:
        return ""
    residual, reading = _best_reading(eta, z)
    if deviation.min() < _FAR and residual > _CLOSE:
        return ""
    expected = f"{least[0]:.4g}" if eta[0] <= _FREEZING else "at least about 10"
    if eta[0] > _FREEZING and z[0] > most[0]:
        expected = f"at most about {most[0]:.3g}"
    seen = f"gives Z = {z[0]:.4g} at eta = {eta[0]:.4g}, where hard spheres have {expected}"
    if residual < min(_WOULD_FIT, deviation.min()):
        is_table = points_of(function) is not None
        advice = (
            "Give from_table(rho=..., z=...) or (eta=..., z=...), with z = P/(rho kT); in a file, "
            "head the columns eta or rho, and Z or P"
            if is_table
            else "Give Z = P/(rho kT) as a function of eta = pi rho/6"
        )
        return f"{seen}. It would fit if {reading}. {advice}"
    return (
        f"{seen}. Z is P/(rho kT), against the packing fraction. An equation for the glass or the "
        "crystal alone should state its valid_range"
    )


def _is_plainly_right(function: Function, eta: float) -> bool:
    """One call settles nearly every case, and keeps the check quick."""
    with suppress(Exception), np.errstate(all="ignore"):
        return bool(abs((function(eta) - 1) / (carnahan_starling(eta) - 1) - 1) < _NOTICEABLE)
    return False


def _lowest_points(function: Function, valid_range: tuple[float, float]) -> tuple[Array, Array]:
    """A few of the lowest eta at which Z has a value, and those values. A table gives its rows."""
    low, high = max(valid_range[0], _LOWEST_ETA), valid_range[1]
    eta = z = np.empty(0)
    with suppress(Exception):  # A fault in the function is reported where the user asks for Z.
        if points := points_of(function):
            eta, z = points[0], points[1]
        else:
            grid = np.arange(low, high, 0.01)
            eta, z = grid, sample(function, grid)
    usable = np.isfinite(z) & (eta >= low) & (eta <= high)
    eta, z = eta[usable], z[usable]
    count = max(np.sum(eta <= eta.min(initial=1) + _SPAN), 2)
    return eta[:count], z[:count]


def _deviation(z: Array, expected: Array) -> Array:
    ratio = (z - 1) / (expected - 1)
    return np.abs(np.log(np.maximum(ratio, 1e-300)))


def _best_reading(x: Array, y: Array) -> tuple[float, str]:
    """The other reading of the points that is nearest to the fluid, and its largest deviation."""
    readings = [(np.inf, "")]
    for variable, values in product(_VARIABLES, _VALUES):
        eta = x * _VARIABLES[variable]
        if (variable or values) and eta.max() < FLUID_ENDS:
            deviation = _deviation(_VALUES[values](y, eta), carnahan_starling(eta)).max()
            readings.append((deviation, ", and ".join(filter(None, [variable, values]))))
    return min(readings)

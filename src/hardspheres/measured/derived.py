"""What follows from the fitted parameters."""

import math
from collections.abc import Callable
from functools import partial

from ..potentials import Yukawa
from .parameters import PARAMETERS, Values


def core_diameter(values: Values) -> float:
    """The size of what scatters, where the hard sphere stands for a repulsion."""
    return values.get("core", 1) * values["diameter"]


def has_a_shell(values: Values) -> bool:
    """Whether there is a shell with enough contrast against the solvent to count as particle."""
    return abs(values.get("shell", 0)) >= PARAMETERS["shell"].physical_range[0]


def name_of_the_size(values: Values) -> str:
    """Which is the particle's own diameter: that of the outermost surface that scatters."""
    return "diameter" if values.get("core", 1) == 1 or has_a_shell(values) else "core_diameter"


def guinier_diameter(values: Values) -> float:
    """The diameter that Guinier's law gives: the outer one that scatters, weighted as sqrt(M8/M6).

    The moments are those of Schulz's distribution, which serves for the others too.
    """
    variance = values["spread"] ** 2
    outer = values["diameter"] if values["shell"] else core_diameter(values)
    return outer * math.sqrt((1 + 6 * variance) * (1 + 7 * variance))


def core_fraction(values: Values) -> float:
    """The share of the volume that it fills."""
    return values["core"] ** 3 * values["eta"]


def shell_thickness(values: Values, errors: Values) -> tuple[float, float]:
    """The mean thickness, diameter (1 - core)/2, and its error.

    That needs the covariance of the diameter and the core, which follows from the error of their
    product, `core_diameter`.
    """
    diameter = values["diameter"]
    core = values["core"]
    of_diameter, of_core, of_product = (errors[n] for n in ("diameter", "core", "core_diameter"))
    if math.inf in (of_diameter, of_core, of_product):
        return diameter * (1 - core) / 2, math.inf
    variance = (1 - core) * (of_diameter**2 - of_product**2 / core) + (
        diameter * of_core
    ) ** 2 / core
    return diameter * (1 - core) / 2, math.sqrt(abs(variance)) / 2


def charge(values: Values, unit: str | None) -> float:
    """The effective charge in e of a sphere of the mean size, in water at 25 degrees Celsius.

    This undoes contact = z^2 (l/diameter)/(1 + screening/2)^2 of `Yukawa.from_charge`. The Bjerrum
    length l is in metres, so the charge is NaN if the size has no `unit`.
    """
    if not values["contact"]:
        return 0.0
    if unit is None:
        return math.nan
    diameter = values["diameter"]
    one = Yukawa.from_charge(charge=1, salt=1, unit=unit, eta=0, diameter=diameter)
    bjerrum_length = one.contact * (1 + one.screening / 2) ** 2  # In diameters.
    screening = diameter / values["debye_length"]
    return (1 + screening / 2) * math.sqrt(values["contact"] / bjerrum_length)


def salt_free_debye_length(values: Values, unit: str) -> float:
    """The Debye length that the counterions of `charge` give by themselves. Salt shortens it."""
    diameter = values["diameter"]
    z = charge(values, unit)
    no_salt = Yukawa.from_charge(charge=z, salt=0, unit=unit, eta=values["eta"], diameter=diameter)
    return diameter / no_salt.screening


def functions(unit: str | None) -> dict[str, Callable[[Values], float]]:
    """Those that are reported with an error of their own, under their names in the result."""
    return {
        "core_diameter": core_diameter,
        "core_fraction": core_fraction,
        "charge": partial(charge, unit=unit),
    }

"""A fit's numbers in words: the particles first, and then the rest of the model."""

import math
from dataclasses import dataclass

from .. import units
from .parameters import OF_CHARGE, PARAMETERS, Additions, Values, as_flags, parameters_of

POOR_FIT = "poor fit"  # The warning of one starts with this.
_LENGTHS = ("diameter", "radius", "core_diameter", "debye_length")
_FRACTIONS = ("eta", "rho", "core_fraction")
# Below this eta, the peak of S(q) is under 1.1, and only a good curve shows it.
_DILUTE = 0.1
_MOST_DIGITS = 10
# A value below this share of its error is only rounding, and is shown as 0.
_ROUNDING = 1e-6
_NAME_WIDTH = 14


@dataclass(frozen=True)
class Numbers:
    """The values of a `FitResult` and their errors, by name, with what is needed to read them."""

    values: Values
    errors: Values
    quantity: str
    distribution: str | None
    length_unit: str | None

    def uses(self, name: str) -> bool:
        """Whether a parameter is in the model, and not an optional one that does nothing."""
        parameter = PARAMETERS[name]
        if self.quantity not in parameter.quantities:
            return False
        if self.quantity not in parameter.optional_in and not parameter.belongs_to:
            return True
        return self.values[name] != parameter.neutral or self.errors[name] != 0

    def lines(self) -> list[str]:
        """A heading for each part of the model, and a row for each number."""
        lines = []
        for heading, names in self._parts().items():
            lines.append(heading)
            lines += [row(name, self._in_words(name)) for name in names]
        return lines

    def _parts(self) -> dict[str, list[str]]:
        size = ["diameter", "radius"]
        density = ["eta", "rho"]
        if self.quantity == "sq":
            parts = {"The hard spheres": [*size, *density]}
        elif self.uses("shell"):
            parts = {
                "The particles, with their shell": [*size, "spread", *density],
                "Inside the shell": ["core_diameter", "core_fraction", "core", "shell"],
            }
        elif self.uses("core"):
            parts = {
                "The particles": ["core_diameter", "spread", "core_fraction"],
                "The hard spheres that stand for their repulsion": [*size, *density, "core"],
            }
        else:
            parts = {"The particles": [*size, "spread", *density]}
        if self.uses("contact"):
            parts["Their charge"] = ["charge", *OF_CHARGE]
        shown = {name for names in parts.values() for name in names}
        rest = [p.name for p in parameters_of(self.quantity) if p.name not in shown]
        parts["The fit"] = [name for name in rest if self.uses(name) or name == "scale"]
        return parts

    def _in_words(self, name: str) -> str:
        value = self.values[name]
        if math.isnan(value):
            return "unknown, since q has no unit"
        text = with_error(value, self.errors[name])
        if name in _FRACTIONS and is_too_dilute(self.values["eta"], self.errors["eta"]):
            return f"too dilute to tell ({text})"
        if name in _LENGTHS and self.length_unit:
            return f"{text} {units.symbol(self.length_unit)}"
        if name in _LENGTHS:
            return f"{text} in the inverse unit of q"
        remarks = {
            "spread": f" ({self.distribution})",
            "contact": " kT",
            "charge": " e (effective, for water at 25 C)",
        }
        return text + remarks.get(name, "")


def is_too_dilute(eta: float, error: float) -> bool:
    """Whether eta is known to be small, and no more than that."""
    return error > PARAMETERS["eta"].largest_error * eta and eta + error < _DILUTE


def row(name: str, text: str) -> str:
    return f"{name:<{_NAME_WIDTH}} {text}".rstrip()


def how_to_add(additions: Additions, core_is_free: bool) -> str:
    """Such as "add --core --upturn". A charge takes the place of a core that was asked for."""
    if "charged" in additions and core_is_free:
        return f"drop --core and add {as_flags(additions)}"
    return f"add {as_flags(additions)}"


def with_error(value: float, error: float) -> str:
    """The value to two digits of its error, such as "0.3012 +/- 0.0015"."""
    if error == 0:
        return f"{value:.6g} (fixed)"
    if error < abs(value):
        digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2
        text = f"{value:#.{min(digits, _MOST_DIGITS)}g}".removesuffix(".")
    elif abs(value) < _ROUNDING * error < math.inf:
        text = "0"
    else:
        text = f"{value:.3g}"
    return f"{text} +/- {error:.2g}"

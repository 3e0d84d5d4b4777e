"""A fit in words: its verdict first, then the particles, and then the rest of the model."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from .. import units
from . import derived
from .parameters import OF_CHARGE, PARAMETERS, Additions, Values, as_flags, parameters_of

Grade: TypeAlias = Literal["good", "approximate", "poor"]
# Below this eta, the peak of S(q) is under 1.1, and only a good curve shows it.
DILUTE = 0.1
_LENGTHS = ("diameter", "radius", "core_diameter", "thickness", "debye_length")
_FRACTIONS = ("eta", "rho", "core_fraction")
# Zero is a meaningful value of these, so each is determined while its error is below this.
_MAY_BE_ZERO = {"background": math.inf, "spread": 0.25, "shell": 0.5, "resolution": 0.15}
_NOT_DETERMINED = "not determined"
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

    def is_determined(self, name: str) -> bool:
        """Whether the data say anything of a value, as they do not if its error is larger."""
        error = self.errors[name]
        return not error or error < _MAY_BE_ZERO.get(name, abs(self.values[name]))

    def lines(self) -> list[str]:
        """A heading for each part of the model, and a row for each number."""
        lines = []
        for heading, names in self._parts().items():
            lines += [heading, *(row(name, self.in_words(name)) for name in names)]
        return lines

    def _parts(self) -> dict[str, list[str]]:
        size = ["diameter", "radius"]
        density = ["eta", "rho"]
        if self.quantity == "sq":
            parts = {"The hard spheres": [*size, *density]}
        elif derived.has_a_shell(self.values):
            parts = {
                "The particles, with their shell": [*size, "spread", *density],
                "The shell and the core": [
                    *("thickness", "shell", "core_diameter", "core_fraction", "core")
                ],
            }
        elif self.uses("core"):
            shell = ["thickness", "shell"] if self.uses("shell") else []
            parts = {
                "The particles": ["core_diameter", "spread", "core_fraction"],
                "The effective hard spheres": [*size, *density, "core", *shell],
            }
        else:
            parts = {"The particles": [*size, "spread", *density]}
        if self.uses("contact"):
            parts["Their charge"] = ["charge", *OF_CHARGE]
        shown = {name for names in parts.values() for name in names}
        rest = [p.name for p in parameters_of(self.quantity) if p.name not in shown]
        parts["The fit"] = [name for name in rest if self.uses(name) or name == "scale"]
        return parts

    def in_words(self, name: str) -> str:
        """A value with its error and its unit, or else why there is none."""
        unit = f" {units.symbol(self.length_unit)}" if self.length_unit else ""
        value = self.values[name]
        error = self.errors[name]
        if name == "thickness" and error == math.inf:
            # A thin wall shows its thickness even if the particle's size is not determined.
            return f"about {value:.3g}{unit}"
        if name == "charge" and math.isnan(value):
            return "unknown, since q has no unit"
        is_dilute = is_too_dilute(self.values["eta"], self.errors["eta"])
        if name in _FRACTIONS and is_dilute and error < math.inf:
            return f"too dilute to tell (below {value + 2 * error:.2g})"
        if not self.is_determined(name):
            return _NOT_DETERMINED
        remarks = dict.fromkeys(_LENGTHS, unit) | {
            "spread": f" (polydispersity, {self.distribution})",
            "contact": " kT",
            "charge": " e (effective, for water at 25 C)",
        }
        return with_error(value, error) + remarks.get(name, "")

    def of_the_suggestion(self, gives: str) -> list[str]:
        """The rows for a suggested fit, from the one line in which `summary` has stored it."""
        parts = dict(re.findall(r"([^,=]+) = ([^,]+)(?:, |$)", gives))
        pairs = {name: text.split(" +/- ") for name, text in parts.items() if " +/- " in text}
        values = self.values | {name: float(pair[0]) for name, pair in pairs.items()}
        errors = self.errors | {name: float(pair[1]) for name, pair in pairs.items()}
        if "core" not in pairs and self.errors["core"]:  # A charge has taken the core's place.
            values["core"] = 1.0
        better = replace(self, values=values, errors=errors)
        size = derived.name_of_the_size(values)
        fraction = "eta" if size == "diameter" else "core_fraction"
        shown = [size, "spread", fraction, "charge", "thickness"]
        rows = [(name, parts[name]) for name in ("misfit", "reduced chi^2") if name in parts]
        rows += [(name, better.in_words(name)) for name in shown if name in pairs]
        return [f"  {row(name, text)}" for name, text in rows]


def summary(reduced_chi_squared: float, misfit: float, values: Values, errors: Values) -> str:
    """A suggested fit in one line, which is what `FitResult.suggestion_gives` stores."""
    listed = (f"{name} = {with_error(x, errors.get(name, 0))}" for name, x in values.items())
    first = f"reduced chi^2 = {reduced_chi_squared:.3g}"
    return ", ".join([first, *listed, f"misfit = {percentage(misfit)}"])


def verdict_warning(grade: Grade, reasons: list[str]) -> str:
    """The first sentence of the warning about a fit that is not good."""
    return f"{grade} fit: {'; '.join(reasons)}"


def reasons_in(warnings: Iterable[str]) -> tuple[str, list[str]]:
    """The grade and the reasons that `verdict_warning` has put among a result's warnings."""
    for warning in warnings:
        if found := re.match(r"(poor|approximate) fit: (.*?)(?:\. |$)", warning):
            return found[1], found[2].split("; ")
    return "", []


def is_too_dilute(eta: float, error: float) -> bool:
    """Whether eta is known to be small, and no more than that."""
    return error > PARAMETERS["eta"].largest_error * eta and eta + error < DILUTE


def row(name: str, text: str) -> str:
    return f"{name:<{_NAME_WIDTH}} {text}".rstrip()


def percentage(share: float) -> str:
    """Such as "0.4%", "2.2%" or "31%"."""
    return f"{share:.1%}" if share < 0.1 else f"{share:.0%}"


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
    return f"{text} +/- {error:#.2g}".removesuffix(".")

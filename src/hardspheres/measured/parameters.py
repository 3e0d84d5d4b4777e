"""The one table of parameters that feeds the optimiser, the report, the JSON and the CSV."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    """How to fit one number. The optimiser moves value^power, or its logarithm for power 0.

    `stride` is a natural first step in that coordinate, and None for the two parameters that
    enter linearly and are solved for. The data hardly determine a value whose error is above
    `loose` times it. The bounds of eta come from the theory.
    """

    name: str
    power: int = 1
    stride: float | None = None
    bounds: tuple[float, float] = (-math.inf, math.inf)
    loose: float = math.inf
    intensity_only: bool = False

    def coordinate(self, value: float) -> float:
        return value**self.power if self.power else math.log(value)

    def value(self, coordinate: float) -> float:
        return float(coordinate ** (1 / self.power)) if self.power else math.exp(coordinate)

    def error(self, value: float, width: float) -> float:
        """The error of the value, from that of its coordinate."""
        if self.power != 2:
            return width if self.power else width * value
        above = math.sqrt(value**2 + width)
        if width > value**2:
            return max(above - value, above / 2)
        return width / (above + math.sqrt(value**2 - width))


PARAMETERS = {
    parameter.name: parameter
    for parameter in (
        Parameter("eta", stride=0.05, loose=0.25),
        Parameter("diameter", power=0, stride=0.03, bounds=(1e-90, 1e90), loose=0.1),
        # A curve depends on the variance, and so has no slope in the spread at 0.
        Parameter("spread", power=2, stride=0.005, bounds=(0.0, 0.5), intensity_only=True),
        Parameter("core", power=0, stride=0.05, bounds=(0.2, 2.0), loose=0.1, intensity_only=True),
        Parameter("scale", loose=0.5),
        Parameter("background", intensity_only=True),
    )
}


def names_for(quantity: str) -> list[str]:
    """The parameters of a fit of "sq" or "iq"."""
    return [name for name, p in PARAMETERS.items() if quantity == "iq" or not p.intensity_only]

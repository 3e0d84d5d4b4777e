"""The three functions that are plotted and tabulated, one record each."""

from typing import NamedTuple


class Quantity(NamedTuple):
    method: str
    symbol: str
    variable: str
    extent: float  # The default end of the grid, for diameter 1.

    def default_end(self, diameter: float) -> float:
        return self.extent / diameter if self.variable == "q" else self.extent * diameter


QUANTITIES = {
    "sq": Quantity("structure_factor", "S", "q", 20.0),
    "cr": Quantity("direct_correlation", "c", "r", 2.0),
    "gr": Quantity("radial_distribution", "g", "r", 5.0),
}

"""The functions that are plotted and tabulated, one record each."""

from typing import NamedTuple

import numpy as np

from .sizes import Sizes, is_polydisperse
from .state import Array
from .theories import Theory


class Quantity(NamedTuple):
    method: str
    symbol: str
    variable: str
    extent: float  # The default end of the grid, for diameter 1.

    def default_end(self, diameter: float) -> float:
        return self.extent / diameter if self.variable == "q" else self.extent * diameter

    def values(
        self, theory: Theory, x: Array, etas: Array, diameter: float, sizes: Sizes | None
    ) -> Array:
        """A row for each eta."""
        size = None if sizes else diameter
        if at_once := getattr(theory, self.method, None):
            return np.asarray(at_once(x, eta=etas[:, None], diameter=size, sizes=sizes))
        fluids = (theory.solve(eta=eta, diameter=size, sizes=sizes) for eta in etas.tolist())
        return np.array([getattr(fluid, self.method)(x) for fluid in fluids])


QUANTITIES = {
    "sq": Quantity("structure_factor", "S", "q", 20.0),
    "sm": Quantity("measurable_structure_factor", "S_M", "q", 20.0),
    "iq": Quantity("intensity", "I", "q", 20.0),
    "cq": Quantity("direct_correlation_fourier", "rho_c", "q", 20.0),
    "cr": Quantity("direct_correlation", "c", "r", 2.0),
    "gr": Quantity("radial_distribution", "g", "r", 5.0),
}


def default_theory(sizes: Sizes | None) -> str:
    """The paper's, unless it cannot take these sizes."""
    return "calibrated" if is_polydisperse(sizes) else "baus-colot"

"""The pressure of our glass: equilibrium at rho = 1.04, then d ln(diameter)/dt = 0.01."""

from typing import NamedTuple

from ...sizes import Sizes, moment
from ...state import ETA_PER_RHO

FITTED_TO_RHO = 1.04
DENSEST_FLUID = FITTED_TO_RHO * ETA_PER_RHO
DENSEST_GLASS = 0.64  # That was simulated.


class Pressure(NamedTuple):
    """The inverse of the contact value falls to zero at jamming, nearly in a straight line."""

    jamming: float  # Of equal spheres.
    exponent: float
    first: float
    second: float
    third: float

    def jammed_at(self, sizes: Sizes) -> float:
        """Santos's mapping has the exponent 1."""
        odds = self.jamming / (1 - self.jamming)
        odds *= (moment(sizes, 3) / moment(sizes, 2) ** 2) ** self.exponent
        return float(odds / (1 + odds))

    def progress(self, eta: float, sizes: Sizes) -> float:
        return (eta - DENSEST_FLUID) / (self.jammed_at(sizes) - DENSEST_FLUID)

    def rise(self, progress: float) -> float:
        """The contact value over that of the densest fluid."""
        bend = progress * (self.first + progress * (self.second + progress * self.third))
        return 1 / ((1 - progress) * (1 + bend))

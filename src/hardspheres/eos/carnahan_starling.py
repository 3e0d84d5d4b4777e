"""Carnahan and Starling's equation, which is also what a user's Z is checked against."""

from ..state import Floats

FLUID_ENDS = 0.55  # Up to this eta, the equation is right to 1%. Denser states are not fluid.


def carnahan_starling(eta: Floats) -> Floats:
    return (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3

"""Where a theory's solutions end."""

from ..sizes import Sizes
from ..state import CLOSE_PACKING
from .base import Theory


def solvable_range(theory: Theory, sizes: Sizes | None = None) -> tuple[float, float]:
    """The least and the greatest eta with a solution."""
    low, high = theory._limit_passed(0.0), theory._limit_passed(CLOSE_PACKING - 1e-9)
    return low or 0.0, high or CLOSE_PACKING - 1e-9

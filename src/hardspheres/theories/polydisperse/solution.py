"""The `Solution` for polydisperse spheres and mixtures. Each method delegates to a sum."""

from functools import partial

import numpy as np

from ..._numerics.blocks import Profile
from ...sizes import is_polydisperse
from ...state import Array, NoSolution, describe
from ..solution import Amplitude, Pairs, Solution, uniform
from . import pairs, scattering
from .partials import Partials, scattering_diameter
from .scattering import GridSum, points


class PolydisperseSolution(Solution):
    """`grid_sum` replaces the plain `scattering.double_sum`, if a theory has its own way."""

    def __init__(self, eta: float, partials: Partials, grid_sum: GridSum | None = None) -> None:
        self.eta = eta
        self.partials = partials
        self.quadrature = partials.quadrature
        self.grid_sum = grid_sum or partial(scattering.double_sum, partials)

    @property
    def density(self) -> float:
        return self.partials.density

    def intensity(self, q: Array, amplitude: Amplitude) -> Array:
        return scattering.intensity(self.grid_sum, self.quadrature, q, amplitude)

    def measurable(self, q: Array, amplitude: Amplitude) -> Array:
        return scattering.measurable_structure_factor(self.grid_sum, self.quadrature, q, amplitude)

    def structure_factor(self, q: Array) -> Array:
        return self.measurable(q, points)

    def partial_structure_factors(self, q: Array, fractions: Array) -> Array:
        if not is_polydisperse(self.quadrature.sizes):  # All species have the same size.
            return super().partial_structure_factors(q, fractions)
        return scattering.partial_structure_factors(self.partials, q)

    def make_radial_distribution(self) -> Profile:
        return pairs.number_average(self.partials)

    def radial_distribution(self, r: Array) -> Array:
        return self._radial_distribution(r)

    def partial_radial_distributions(self, r: Array, fractions: Array) -> Array:
        return pairs.partial_radial_distributions(self.partials, r)

    @property
    def jumps(self) -> Array:
        return pairs.jumps(self.partials)

    def pairs(self) -> Pairs:
        return pairs.of_few_sizes(self.partials)


def refuse_negative(eta: float, partials: Partials, lowest: float = 0.01) -> None:
    """Sizes that are far apart may have no physical solution, which shows as a negative S(q).

    The scan runs from `lowest`, in units of the inverse of `scattering_diameter`, past the peaks.
    """
    length = scattering_diameter(partials.quadrature.sizes)
    q = np.geomspace(lowest, 20 * max(1, length), 150) / length
    grid = partials.quadrature.grid()
    for amplitude in (uniform, points):
        if scattering.double_sum(partials, q, grid, amplitude).structure.min() <= 0:
            raise NoSolution(
                f"no physical solution at {describe(eta)} for these sizes: S(q) turns negative. "
                "PercusYevick takes any sizes"
            )

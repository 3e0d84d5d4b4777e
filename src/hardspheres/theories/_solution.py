"""What a theory finds at one state, for a mean diameter of 1."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from .._numerics.bessel import uniform_sphere
from .._numerics.blocks import Profile
from .._numerics.inversion import invert
from ..state import ETA_PER_RHO, Array, Floats

# The scattering amplitudes of spheres, as a table of each q by each diameter.
Amplitude: TypeAlias = Callable[[Array, Array], Array]


def uniform(q: Array, diameters: Array) -> Floats:
    return uniform_sphere(q[:, None], diameters)


class Solution(ABC):
    """S(q) and g(r), from which the rest follows. Each method takes a 1-d array.

    If the theory `_broadcasts`, eta may be an array for the two methods in q.
    """

    eta: Floats

    @abstractmethod
    def structure_factor(self, q: Array) -> Array: ...

    @abstractmethod
    def outside_core(self) -> Profile:
        """g(r) for r >= 1. It may be costly to make, and is asked for once."""

    def direct_correlation_fourier(self, q: Array) -> Array:
        return 1 - 1 / self.structure_factor(q)

    def radial_distribution(self, r: Array) -> Array:
        return np.where(r < 1, 0.0, self._outside(np.maximum(r, 1.0)))

    def direct_correlation(self, r: Array) -> Array:
        return self.radial_distribution(r) - 1 - self._indirect(r)

    def measurable(self, q: Array, amplitude: Amplitude) -> Array:
        """I(q) over that of the same spheres, dilute."""
        return self.structure_factor(q)

    def intensity(self, q: Array, amplitude: Amplitude) -> Floats:
        """Per sphere."""
        return amplitude(q, np.ones(1))[:, 0] ** 2 * self.structure_factor(q)

    def partial_structure_factors(self, q: Array, fractions: Array) -> Floats:
        """Of twins, which differ only by name."""
        excess = self.structure_factor(q)[:, None, None] - 1
        return np.eye(len(fractions)) + np.sqrt(np.outer(fractions, fractions)) * excess

    def partial_radial_distributions(self, r: Array, fractions: Array) -> Floats:
        return self.radial_distribution(r)[:, None, None] * np.ones((len(fractions),) * 2)

    @property
    def contacts(self) -> Array:
        """Where g(r) jumps."""
        return np.ones(1)

    @property
    def density(self) -> float:
        """Spheres per cubed mean diameter."""
        return float(self.eta / ETA_PER_RHO)

    def pairs(self) -> tuple[Array, Array]:
        """Contact distances and weights, for a mean over all pairs of sizes."""
        return np.ones(1), np.ones(1)

    def beyond_contact(self, gaps: Array) -> Array:
        """g at these distances beyond contact, with a column for each of the `pairs`."""
        return self._outside(1 + gaps)[:, None]

    @cached_property
    def _outside(self) -> Profile:
        return self.outside_core()

    @cached_property
    def _indirect(self) -> Profile:
        return np.zeros_like if self.eta < 1e-12 else self.indirect_correlation()

    def indirect_correlation(self) -> Profile:
        """h(r) - c(r), by Ornstein and Zernike's equation. It is continuous at contact.

        Its cusp at r = 0 is a q^-4 tail, which is taken out as an exponential and put back exactly.
        """

        def transform(q: Array) -> Floats:
            s = self.structure_factor(q)
            return (s - 1) ** 2 / (self.density * s)

        far, window, decay = np.linspace(1900, 2200, 601), np.hanning(601), 4.0
        tail = np.average(transform(far) * far**4, weights=window)
        rest = invert(lambda q: transform(q) - tail / (q * q + decay**2) ** 2)
        return lambda r: rest(r) + tail / (8 * np.pi * decay) * np.exp(-decay * r)


class FromDirectCorrelation(Solution):
    """The paper's pipeline: c(r), its transform `rho_c` by quadrature, and Eq. 6."""

    rho_c: Profile

    def direct_correlation_fourier(self, q: Array) -> Array:
        return self.rho_c(q)

    def structure_factor(self, q: Array) -> Array:
        return equation_6(self.rho_c(q))


def equation_6(rho_c: Array) -> Array:
    """S(q)."""
    return 1.0 / (1.0 - rho_c)

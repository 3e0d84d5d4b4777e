"""What a theory finds at one state, for a mean diameter of 1."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from .._numerics.bessel import uniform_sphere
from .._numerics.blocks import Profile
from .._numerics.inversion import invert
from ..state import ETA_PER_RHO, Array, Floats

# The scattering amplitudes F of spheres, as a table with a row for each q and a column for each
# diameter.
Amplitude: TypeAlias = Callable[[Array, Array], Array]


def uniform(q: Array, diameters: Array) -> Array:
    """Rayleigh's amplitude of a uniform sphere of contrast 1: F = 3 V j1(qR)/(qR)."""
    return uniform_sphere(q[:, None], diameters)


class Pairs(NamedTuple):
    """A few pairs of sizes that represent all, in a mean of anything that depends on g_ij."""

    # The distance within which each pair is never found, and the pair's share of all pairs.
    cores: Array
    shares: Array
    # g at given gaps beyond that distance, with a row for each gap and a column for each pair.
    g: Profile
    # The gaps at which any of those g jumps or has a kink.
    breaks: Array = np.array([0.0, 1.0])
    # Further gaps at which to end a panel, if g needs more than hard spheres do.
    edges: Array = np.empty(0)


class Solution(ABC):
    """A theory supplies S(q) and g(r), and the rest follows. Each method takes a 1-d array.

    The methods here are those of monodisperse hard spheres. If the theory `_broadcasts`, eta may
    be an array for `structure_factor` and `direct_correlation_fourier`.
    """

    eta: Floats
    # Why this state cannot be trusted, if only solving it could tell.
    warnings: tuple[str, ...] = ()

    @abstractmethod
    def structure_factor(self, q: Array) -> Array: ...

    @abstractmethod
    def make_radial_distribution(self) -> Profile:
        """g(r) outside the core, as a function. It may be costly to make, and is asked for once."""

    @property
    def density(self) -> float:
        """The number of spheres per cubed mean diameter."""
        return float(self.eta / ETA_PER_RHO)

    def direct_correlation_fourier(self, q: Array) -> Array:
        return 1 - 1 / self.structure_factor(q)

    def radial_distribution(self, r: Array) -> Array:
        return np.where(r < 1, 0.0, self._radial_distribution(np.maximum(r, 1.0)))

    def direct_correlation(self, r: Array) -> Array:
        return self.radial_distribution(r) - 1 - self._indirect_correlation(r)

    def measurable(self, q: Array, amplitude: Amplitude) -> Array:
        """I(q) over that of the same spheres when dilute."""
        return self.structure_factor(q)

    def intensity(self, q: Array, amplitude: Amplitude) -> Array:
        """I(q) per sphere."""
        return amplitude(q, np.ones(1))[:, 0] ** 2 * self.structure_factor(q)

    def partial_structure_factors(self, q: Array, fractions: Array) -> Array:
        """Species of one size differ only by name, so S_ij = delta_ij + sqrt(x_i x_j) (S - 1)."""
        excess = self.structure_factor(q)[:, None, None] - 1
        return np.eye(len(fractions)) + np.sqrt(np.outer(fractions, fractions)) * excess

    def partial_radial_distributions(self, r: Array, fractions: Array) -> Array:
        return self.radial_distribution(r)[:, None, None] * np.ones((len(fractions),) * 2)

    @property
    def jumps(self) -> Array:
        """The distances at which the averaged g(r) jumps."""
        return np.ones(1)

    def pairs(self) -> Pairs:
        one = np.ones(1)
        return Pairs(one, one, lambda gaps: self._radial_distribution(1 + gaps)[:, None])

    def compressibility_factor(self) -> float:
        """The virial theorem for hard spheres: Z = 1 + (2 pi/3) rho <s_ij^3 g_ij(s_ij)>."""
        contacts, shares, g, *_ = self.pairs()
        virial = shares @ (contacts**3 * g(np.zeros(1))[0])
        return float(1 + 2 * np.pi / 3 * self.density * virial)

    def energy(self) -> float:
        return 0.0

    def make_indirect_correlation(self) -> Profile:
        """h(r) - c(r), whose transform is (S - 1)^2/(rho S) by Ornstein and Zernike's equation.

        It is continuous at contact, so it can be transformed numerically. Its cusp at r = 0 makes
        the transform fall as q^-4. That part is measured at large q, taken out as the transform
        of an exponential in r, and put back exactly. The exponential's rate does not matter.
        """

        def transform(q: Array) -> Array:
            s = self.structure_factor(q)
            return (s - 1) ** 2 / (self.density * s)

        large_q = np.linspace(1900, 2200, 601)
        window = np.hanning(601)
        rate = 4.0
        cusp = np.average(transform(large_q) * large_q**4, weights=window)
        rest = invert(lambda q: transform(q) - cusp / (q * q + rate**2) ** 2)
        return lambda r: rest(r) + cusp / (8 * np.pi * rate) * np.exp(-rate * r)

    @cached_property
    def _radial_distribution(self) -> Profile:
        return self.make_radial_distribution()

    @cached_property
    def _indirect_correlation(self) -> Profile:
        return np.zeros_like if self.eta < 1e-12 else self.make_indirect_correlation()


class FromDirectCorrelation(Solution):
    """The pipeline of Liu's paper: c(r), its transform `rho_c` by quadrature, and S(q)."""

    rho_c: Profile

    def direct_correlation_fourier(self, q: Array) -> Array:
        return self.rho_c(q)

    def structure_factor(self, q: Array) -> Array:
        return ornstein_zernike(self.rho_c(q))


def ornstein_zernike(rho_c: Array) -> Array:
    """S(q) from rho c(q), by Ornstein and Zernike's equation, which is Liu's Eq. 6."""
    return 1.0 / (1.0 - rho_c)

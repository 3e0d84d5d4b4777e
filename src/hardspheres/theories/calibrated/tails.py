"""The fitted tail: a short-ranged function of the gap x beyond contact, for each pair of sizes.

    tail_ij(x) = sum of coefficient[feature, shape, bump] feature(state) shape(s_i, s_j) bump(x)

Lengths are over M3/M2. A bump is a gamma density, so it is zero inside the core; the spread of the
other spheres' sizes widens it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._numerics.transforms import of_gamma_densities
from ...sizes import Sizes, moment
from ...state import Array, Floats

_BLUR = 0.2
_WAVE = 12  # A bump of higher order is far from contact.


class Width(NamedTuple):
    """The mean diameter, weighted by area, and the next three central moments over its powers."""

    length: float
    variance: float
    skew: float
    fourth: float

    @classmethod
    def of(cls, sizes: Sizes) -> "Width":
        length = moment(sizes, 3) / moment(sizes, 2)
        m2, m3, m4 = (moment(sizes, 2 + k) / moment(sizes, 2) / length**k for k in (2, 3, 4))
        return cls(length, max(m2 - 1, 0.0), m3 - 3 * m2 + 2, m4 - 4 * m3 + 6 * m2 - 3)

    def features(self) -> Array:
        """Each is bounded, so that sizes beyond the simulated ones get no wild correction."""
        _, v, skew, fourth = self
        rising = [v / (v + scale**2) for scale in (0.05, 0.12, 0.3)]
        # This is 0 for a normal distribution, and nears 1 for a wide binary, as lopsided as `tilt`.
        split = math.tanh((3 * v * v + skew * skew / (v + 1e-12) - fourth) / (2 * v * v + 0.02))
        tilt = math.tanh(skew / (v**1.5 + 1e-9))
        return np.array([1, *rising, math.tanh(skew / 0.04), split, split * tilt, split * tilt**2])


def shapes(s: Array) -> Floats:
    """Four symmetric functions of two diameters, each as a flattened matrix."""
    u = (s - 1) / (s + 1)
    a, b = u[:, None], u
    return (np.outer(s, s) * np.array([1 + 0 * a * b, a + b, a * b, a * a + b * b])).reshape(4, -1)


@dataclass(frozen=True)
class Bumps:
    """Bumps of unit area. The first `tied` have means that shrink with the contact value."""

    means: Array
    orders: Array
    tied: int = 0

    @classmethod
    def at(cls, centres: Array, contact: list[tuple[float, int]], tied: int = 0) -> "Bumps":
        """`contact` gives the mean and the order of those next to contact."""
        means, orders = np.transpose(contact)
        spaced = (centres / (0.8 * np.gradient(centres))) ** 2
        return cls(np.r_[means, centres], np.r_[orders, spaced], tied)

    def transforms(self, q: Array, width: Width, contact: float, far: bool) -> Floats:
        orders = 1 + (self.orders - 1) / (1 + _BLUR * width.variance * self.orders)
        means = self.means * width.length
        means[: self.tied] /= contact
        values = of_gamma_densities(q, orders, means / orders)
        return values * (orders < _WAVE) if far else values


FLUID = Bumps.at(
    np.r_[0.2:1.25:0.08, 1.34:2.3:0.12, 2.45:4.1:0.2, 4.3:6:0.28],
    [(0.015, 1), (0.05, 1), (0.1, 3), (0.15, 5)],
)
GLASS = Bumps.at(
    np.r_[0.2:0.63:0.06, 0.66:1.09:0.02, 1.11:1.2:0.04, 1.25:2.3:0.07, 2.4:4.1:0.14, 4.25:8:0.22],
    [(0.2, 1), (0.4, 1), (0.9, 1), (0.012, 1), (0.03, 1), (0.06, 2), (0.1, 3), (0.15, 5)],
    tied=3,
)
POWERS = np.array([2.0, 4, 8, 16, 32])


def fluid_features(eta_ratio: float, width: Width) -> Floats:
    """`eta_ratio` is the packing fraction over that of the densest fluid."""
    return np.outer(eta_ratio**POWERS, width.features()).ravel()


def glass_features(progress: float, width: Width) -> Floats:
    """`progress` runs from 0 at the densest fluid, where they vanish, to 1 at jamming."""
    legendre = np.polynomial.legendre.legvander(2 * progress - 1, 3)
    # Its simulated spreads are narrower than the fluid's, and none is a binary.
    widths = np.append(width.features()[:4], math.tanh(width.skew / 0.005))
    return np.outer(progress * legendre, widths).ravel()

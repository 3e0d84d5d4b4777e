"""The basis functions of the correction for polydisperse spheres, mixtures and the glass.

The correction starts from a short-ranged function of the gap x = r - s_ij, for each pair of sizes:

    w_ij(x) = sum of coefficient[f, p, k] state_f(eta, sizes) pair_p(s_i, s_j) gamma_k(x)

All lengths in it are in units of M3/M2, the area-weighted (Sauter) mean diameter. The three
families are our own choice, and have no physical meaning beyond being smooth. Their constants were
chosen before the coefficients were fitted. Other values would serve about as well, but any change
needs a new fit, by `python tools/calibrate.py`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._numerics.transforms import of_gamma_densities
from ...sizes import Sizes, moment
from ...state import Array, Complex

# A sphere that lies between the pair can have any size, which blurs the features of g_ij. So the
# relative variance of each gamma density grows by about this fraction of the variance of the sizes.
_BROADENING = 0.2
# A gamma density of this order or more is a peak away from contact, and has no part in the limit of
# large q. The value only moves work between the two steps of the inverse transform.
_ORDER_OF_A_PEAK = 12
_POWERS_OF_ETA = np.array([2.0, 4, 8, 16, 32])


class SizeMoments(NamedTuple):
    """The distribution of diameters, weighted by area.

    `length` is its mean, M3/M2. The rest are its central moments, over the powers of that mean.
    """

    length: float
    variance: float
    third: float
    fourth: float

    @classmethod
    def of(cls, sizes: Sizes) -> "SizeMoments":
        length = moment(sizes, 3) / moment(sizes, 2)
        m2, m3, m4 = (moment(sizes, 2 + k) / moment(sizes, 2) / length**k for k in (2, 3, 4))
        return cls(length, max(m2 - 1, 0.0), m3 - 3 * m2 + 2, m4 - 4 * m3 + 6 * m2 - 3)

    def functions(self) -> Array:
        """Eight bounded measures of width and shape. For one size they are 1 and seven zeros."""
        _, v, third, fourth = self
        widths = [v / (v + spread**2) for spread in (0.05, 0.12, 0.3)]
        # Kurtosis less squared skewness is 3 for a normal distribution, and 1 for two sharp peaks
        # (Pearson's bound). So this is 0 for the first, and grows as two peaks move apart.
        bimodal = math.tanh((3 * v * v + third**2 / (v + 1e-12) - fourth) / (2 * v * v + 0.02))
        skewness = math.tanh(third / (v**1.5 + 1e-9))
        shapes = [math.tanh(third / 0.04), bimodal, bimodal * skewness, bimodal * skewness**2]
        return np.array([1, *widths, *shapes])


def fluid_state_functions(eta_ratio: float, moments: SizeMoments) -> Array:
    """state_f in the fluid: each power of eta/(that of the densest fluid), times each measure."""
    return np.outer(eta_ratio**_POWERS_OF_ETA, moments.functions()).ravel()


def glass_state_functions(compression: float, moments: SizeMoments) -> Array:
    """state_f in the glass: polynomials in the compression that vanish at 0, times five measures.

    The simulated glasses have lower polydispersities than the fluids, and none is a binary mixture.
    So the measures of bimodality are left out, and that of the third moment has a finer scale.
    """
    legendre = np.polynomial.legendre.legvander(2 * compression - 1, 3)
    measures = np.append(moments.functions()[:4], math.tanh(moments.third / 0.005))
    return np.outer(compression * legendre, measures).ravel()


def pair_functions(s: Array) -> Array:
    """pair_p: s_i s_j times each of 1, u_i + u_j, u_i u_j and u_i^2 + u_j^2, as flat matrices.

    u = (s - 1)/(s + 1) is a bounded measure of size. The factor s_i s_j is how r h_ij grows with
    the sizes, since two spheres touch over an area in proportion to s_i s_j/s_ij.
    """
    u = (s - 1) / (s + 1)
    a, b = u[:, None], u
    return np.asarray(
        (np.outer(s, s) * np.array([1 + 0 * a * b, a + b, a * b, a * a + b * b])).reshape(4, -1)
    )


@dataclass(frozen=True)
class GammaBasis:
    """gamma_k: gamma densities in the gap, each of unit area and zero inside the core.

    They were chosen because their Laplace transform is simply (1 + t mean/order)^-order. The first
    `at_contact` of them narrow as the contact value grows, as the glass's peak at contact does.
    """

    means: Array
    orders: Array
    at_contact: int = 0

    @classmethod
    def of(cls, near: list[tuple[float, int]], peaks: Array, at_contact: int = 0) -> "GammaBasis":
        """`near` gives the mean and order of those next to contact, and `peaks` the other means.

        The standard deviation of a peak is 0.8 of the distance to its neighbours.
        """
        means, orders = np.transpose(near)
        peak_orders = (peaks / (0.8 * np.gradient(peaks))) ** 2
        return cls(np.r_[means, peaks], np.r_[orders, peak_orders], at_contact)

    def transforms(
        self, q: Array, moments: SizeMoments, contact: float, asymptotic: bool
    ) -> Complex:
        """Their Laplace transforms at t = iq, with a row for each q."""
        orders = 1 + (self.orders - 1) / (1 + _BROADENING * moments.variance * self.orders)
        means = self.means * moments.length
        means[: self.at_contact] /= contact
        values = of_gamma_densities(q, orders, means / orders)
        return values * (orders < _ORDER_OF_A_PEAK) if asymptotic else values


# The peaks are closest where g(r) has detail: in the glass, around its split second peak.
FLUID_BASIS = GammaBasis.of(
    [(0.015, 1), (0.05, 1), (0.1, 3), (0.15, 5)],
    np.r_[0.2:1.25:0.08, 1.34:2.3:0.12, 2.45:4.1:0.2, 4.3:6:0.28],
)
GLASS_BASIS = GammaBasis.of(
    [(0.2, 1), (0.4, 1), (0.9, 1), (0.012, 1), (0.03, 1), (0.06, 2), (0.1, 3), (0.15, 5)],
    np.r_[0.2:0.63:0.06, 0.66:1.09:0.02, 1.11:1.2:0.04, 1.25:2.3:0.07, 2.4:4.1:0.14, 4.25:8:0.22],
    at_contact=3,
)

"""The rational function with a fitted tail, for unequal spheres and for the glass.

    exp(s_ij t) G_ij = that of the rational function + [R^T tail(t) R]_ij/(1 + alpha t)

R is the rational function's own response, so this is the first-order effect of a short-ranged
term in c(r). It leaves the cores empty and the contact values as they are, and it is small wherever
S(q) is small. In the glass, the rational function takes the glass's contact value, and alpha
times that, which counts the neighbours that nearly touch, grows by 65% on the way to jamming.
"""

import io
from functools import cache, cached_property
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from ..._numerics.bessel import waves
from ..._numerics.transforms import OfSpline
from ...eos import equation_of_state
from ...sizes import Mixture, Sizes
from ...state import Array, Floats
from .._solution import Amplitude
from ..rational_function import closure
from ..unequal.laplace import Transform
from ..unequal.solution import Unequal
from . import equal, tails
from .glass import DENSEST_FLUID, Pressure
from .tails import Bumps, Width

ONE_SIZE = Mixture([1], [1])
_NEARLY_EQUAL = 0.04
_STICKING = 0.65
_FLOOR = 0.15  # As a share of the rational function's S.
_TINY = 0.02  # Any larger S is above that floor.


class Calibration(NamedTuple):
    """The tails' coefficients are indexed by feature, shape and bump."""

    fluid: Array
    glass: Array
    pressure: Pressure


@cache
def shipped() -> Calibration:
    """What tools/calibrate.py fitted."""
    with np.load(io.BytesIO((files(__package__) / "tails.npz").read_bytes())) as stored:
        return Calibration(stored["fluid"], stored["glass"], Pressure(*stored["pressure"].tolist()))


class Corrected(Unequal):
    """`joined` adds what takes the fluid's tail the rest of the way to `equal`'s correction."""

    def __init__(
        self, eta: float, sizes: Sizes, calibration: Calibration, joined: bool = True
    ) -> None:
        self.calibration, self.width = calibration, Width.of(sizes)
        fluid_eta, self.progress = min(eta, DENSEST_FLUID), 0.0
        base = closure(equation_of_state("kolafa"), fluid_eta, sizes)
        self.features = tails.fluid_features(fluid_eta / DENSEST_FLUID, self.width)
        self._tails = [(tails.FLUID, np.tensordot(self.features, calibration.fluid, 1))]
        if eta > DENSEST_FLUID:
            self.progress = calibration.pressure.progress(eta, sizes)
            rise = calibration.pressure.rise(self.progress)
            alpha = base.alpha * (1 + _STICKING * self.progress) / rise
            base = base._replace(alpha=alpha, contact=base.contact * rise)
            self.features = tails.glass_features(self.progress, self.width)
            self._tails.append((tails.GLASS, np.tensordot(self.features, calibration.glass, 1)))
        self._share = joined * max(1 - (sizes.spread / _NEARLY_EQUAL) ** 2, 0) ** 2
        self._share *= (1 - self.progress) ** 3
        super().__init__(eta, sizes, base)

    def _gamma(self, q: Array, transform: Transform) -> Floats:
        gamma, response, far = transform
        tail = sum(self._bumps(bumps, q, far) @ weights.T for bumps, weights in self._tails)
        matrix = (tail @ self._shapes).reshape(response.shape)
        gamma = gamma + response.swapaxes(1, 2) @ matrix @ response
        if self._share:
            gamma += self._share * self._remainder(q, far)[:, None, None]
        return gamma

    def _weighted(self, q: Array, level: int, amplitude: Amplitude) -> tuple[Array, Floats]:
        """Near jamming S all but vanishes at small q. A soft floor keeps it from crossing zero."""
        power, s = super()._weighted(q, level, amplitude)
        if self.progress and (low := s < _TINY).any():
            floor = _FLOOR * self._uncorrected._weighted(q[low], level, amplitude)[1]
            below = np.clip(s[low] / floor, -50, 1)
            s[low] = np.maximum(s[low], floor * np.exp(below - 1))
        return power, s

    @cached_property
    def _uncorrected(self) -> Unequal:
        return Unequal(self.eta, self.sizes, self.closure)

    def _bumps(self, bumps: Bumps, q: Array, far: bool) -> Floats:
        factor = self.width.length**2 / (1 + 1j * self.closure.alpha * q[:, None])
        return factor * bumps.transforms(q, self.width, self.closure.contact, far)

    @property
    def _shapes(self) -> Floats:
        return tails.shapes(self._nodes / self.width.length)

    def _remainder(self, q: Array, far: bool) -> Floats:
        """The correction for equal spheres, less this one's. It is of the size of their noise."""
        spline, plain = self._equal
        laplace = plain._laplace(0)
        transform = laplace.far(q) if far else laplace.at(q, waves(q[:, None] / 2))
        own = (plain._gamma(q, transform) - transform.gamma)[:, 0, 0]
        return (spline.far(q) if far else spline(q)) - own

    @cached_property
    def _equal(self) -> tuple[OfSpline, "Corrected"]:
        eta = min(self.eta, DENSEST_FLUID)
        plain = Corrected(eta, ONE_SIZE, self.calibration, joined=False)
        return OfSpline(equal.shipped().spline(eta)), plain

"""Santos's mapping, which extends any equation of state to mixtures (see `CITATION`).

With the moments M_n of the diameter, lambda = M1 M3/M2^2 and m = M2/M1^2, a mixture at eta is
equivalent to a monodisperse fluid (subscript s) at e = eta/[eta + lambda (1 - eta)]:

    f(eta) + ln(1 - eta) = [f_s(e) + ln(1 - e)]/m

where f is the excess free energy per sphere. The rest follows by differentiation.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._numerics.sampling import Function
from ..sizes import Sizes, is_polydisperse, moment
from ..state import CLOSE_PACKING, ETA_PER_RHO, Array, Floats, NoSolution, describe

if TYPE_CHECKING:
    from .base import EquationOfState

CITATION = "the mapping of A. Santos, arXiv:1208.3089 (2012)"


def equivalent_packing(eta: float | Array, sizes: Sizes | None) -> Floats:
    """The packing fraction e of the equivalent monodisperse fluid."""
    return eta if sizes is None else mapped_packing(eta, _lambda_and_m(sizes)[0])


def actual_packing(e: float | Array, sizes: Sizes | None) -> Floats:
    """The inverse of `equivalent_packing`."""
    return e if sizes is None else mapped_packing(e, 1 / _lambda_and_m(sizes)[0])


def _lambda_and_m(sizes: Sizes) -> tuple[float, float]:
    if not is_polydisperse(sizes):
        return 1.0, 1.0
    m = moment(sizes, 2)
    return moment(sizes, 3) / m**2, m


def mapped_packing(eta: float | Array, lam: float) -> Floats:
    """e, from eta. With 1/lambda, it gives eta from e."""
    return eta / (1 + (lam - 1) * (1 - eta))


def mapped_free_energy(f_s: Floats, e: Floats, eta: Floats, m: float) -> Floats:
    """f at eta, from that of the monodisperse fluid at e."""
    return (f_s + np.log1p(-e)) / m - np.log1p(-eta)


class Mapped:
    """The unchecked methods of an `EquationOfState`, for polydisperse spheres and mixtures."""

    def __init__(self, monodisperse: "EquationOfState", sizes: Sizes) -> None:
        self.monodisperse = monodisperse
        self.lam, self.m = _lambda_and_m(sizes)

    def __repr__(self) -> str:
        return f"{self.monodisperse!r} with these sizes"

    @property
    def valid_range(self) -> tuple[float, float]:
        return self._actual(self.monodisperse.valid_range)

    def _z(self, eta: float | Array) -> Floats:
        e, z_s = self._equivalent(self.monodisperse._z, eta)
        return self._z_from(z_s, e, eta)

    def _z_from(self, z_s: float | Array, e: float | Array, eta: float | Array) -> Floats:
        return 1 / (1 - eta) + (1 - e) / (self.m * (1 - eta)) * (z_s - 1 / (1 - e))

    def _z_and_slope(self, eta: float | Array) -> tuple[Floats, Floats]:
        e, (z_s, slope_s) = self._equivalent(self.monodisperse._z_and_slope, eta)
        slope = (1 + ((1 - e) ** 2 * slope_s - 1) / self.m) / (1 - eta) ** 2
        return self._z_from(z_s, e, eta), slope

    def _excess(self, eta: float | Array) -> Floats:
        e, excess_s = self._equivalent(self.monodisperse._excess, eta)
        weight = ((1 - e) / (1 - eta)) ** 2 / (self.lam * self.m)
        return 1 / (1 - eta) + weight * (excess_s - 1 / (1 - e))

    def _free_energy(self, eta: float | Array) -> Floats:
        e, f_s = self._equivalent(self.monodisperse._free_energy, eta)
        return mapped_free_energy(f_s, e, eta, self.m)

    def _virial_coefficients(self, count: int) -> Array:
        """From eta Z = (1 - 1/m) eta/(1 - eta) + (lambda/m) e Z_s(e), in powers of eta."""
        e = np.append(0, (1 - 1 / self.lam) ** np.arange(count) / self.lam)
        series = np.zeros(count + 1)
        for coefficient in self.monodisperse._virial_coefficients(count)[::-1]:
            series[0] += coefficient
            series = np.convolve(series, e)[: count + 1]
        return 1 - 1 / self.m + self.lam / self.m * series[1:]

    def _raw_pressure(self, eta: Array) -> Array:
        pressure_s = self.monodisperse._raw_pressure(mapped_packing(eta, self.lam))
        return np.asarray(
            (1 - 1 / self.m) * eta / (1 - eta) / ETA_PER_RHO + self.lam / self.m * pressure_s
        )

    @property
    def _rising_branch(self) -> tuple[Array, Array]:
        """The pressure rises wherever that of monodisperse spheres does."""
        eta = np.minimum(
            mapped_packing(self.monodisperse._rising_branch[0], 1 / self.lam), CLOSE_PACKING - 1e-12
        )
        eta = np.unique(eta)
        return eta, self._raw_pressure(eta)

    def _actual(self, ends: tuple[float, float]) -> tuple[float, float]:
        low, high = (min(mapped_packing(e, 1 / self.lam), CLOSE_PACKING) for e in ends)
        return low, high

    def _equivalent(self, method: Function, eta: float | Array) -> tuple[Floats, Any]:
        """e, and what a method for monodisperse spheres gives there."""
        e = mapped_packing(eta, self.lam)
        try:
            return e, method(e)
        except NoSolution as error:
            poles = [
                end for end in self._actual(self.monodisperse._domain) if 0 < end < CLOSE_PACKING
            ]
            moved = "".join(f"; with these sizes it diverges at {describe(end)}" for end in poles)
            raise NoSolution(
                f"{error}. That is for the equivalent monodisperse fluid{moved}"
            ) from None

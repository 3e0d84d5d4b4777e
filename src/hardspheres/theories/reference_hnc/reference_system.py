"""The reference hard spheres of one liquid: their bridge functions, and the choice of their size.

Every diameter is lengthened by one amount, d_i = s_i + delta, at the same number density. (If delta
is negative, they shrink in proportion, so that none can vanish.) Lado's criterion (Phys. Lett. A
89, 196 (1982)) fixes delta. It comes from making the free energy stationary:

    sum of x_i x_j integral of [g_ij(r) - g_ij of the hard spheres] dB_ij/d(delta) r^2 dr = 0

For dB_ij/d(delta) we take that of monodisperse spheres, scaled as B is below.

For polydisperse spheres, the functions B(x) and g(x) of monodisperse ones are moved to each contact
d_ij = (d_i + d_j)/2. That rule is our own. With D = <d^3>/<d^2>, z = d_i d_j/(d_ij D), and v the
relative variance of d by area,

    x = 1 + (r - d_ij)/D
    B_ij(r) = z^0.85 B(x)
    ln g_ij(r) = z^0.5 ln g(x)/[1 + 9 v (x - 1)]

Lado's criterion matches the hard spheres to the liquid near contact only. A well also draws
neighbours out of the first trough of g(r), which the hard spheres cannot follow, and S(q) is then
up to 6% off. So once delta is found, a bridge correction of our own is added for a second solution:

    B(x) + A exp[-((x - 1)/width)^2],    A = share eta^4 (trough n_trough + rise n_rise)

n is the integral of (g - g of the hard spheres) x^2 dx over a narrow window: in the first trough,
or on the rise to the second peak. With no force both are 0 for monodisperse spheres, and the
reference is left as it is. `share` is the part of the liquid's pressure that the hard spheres
account for, and is at most 1. It is small for a long-ranged repulsion, which smooths g(r) but needs
almost no correction. The term keeps its full height A, `correction` in the code, inside x = 1.
A and v are both bounded smoothly, far beyond their values in any simulated state.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._numerics.size_rules import Rule
from ...eos.carnahan_starling import carnahan_starling
from ...state import ETA_PER_RHO, Array, Indices
from .bridge import OUTSIDE, OUTSIDE_WEIGHTS, BridgeTable
from .discretisation import pair_shares, upper_triangle


class Constants(NamedTuple):
    """The two numbers in the formula for the correction, and whether that includes `share`."""

    trough: float
    rise: float
    with_share: bool = True


# `python tools/calibrate.py --potentials` fits these to two thirds of our simulations of liquids.
FITTED = Constants(trough=-275, rise=72)
# These three were read off the partials of `Calibrated` to 30% polydispersity. With no force,
# they give back its measurable S(q) to about 0.5%. Polydispersity damps the outer peaks of g.
_BRIDGE_EXPONENT, _G_EXPONENT, _DAMPING = 0.85, 0.5, 9.0
# In x: the width of the correction, and the centres and width of the two windows. They, and the
# power of eta, were picked from a coarse scan over the same simulations.
_CORRECTION_WIDTH, _WINDOWS, _WINDOW_WIDTH = 0.25, (1.5, 1.9), 0.15
# The correction and the variance v level off at these values, beyond any that was fitted.
_MOST_CORRECTION, _MOST_VARIANCE = 1.5, 0.25
_SMALLEST_DELTA = -0.9  # Spheres this small have next to no bridge function.


@dataclass(frozen=True)
class ReferenceSystem:
    """The hard spheres that may serve as the reference for these sizes, at this number density.

    With no `table` there is no bridge function, which is the plain hypernetted chain.
    """

    table: BridgeTable | None
    sizes: Rule
    density: float
    constants: Constants
    # Once Lado's criterion has been met, delta is kept at its value, and the correction is added.
    chosen_delta: float | None = None
    correction: float = 0.0

    @cached_property
    def pairs(self) -> tuple[Indices, Indices]:
        """The index of the first and of the second size, for each distinct pair."""
        return upper_triangle(len(self.sizes.diameters))

    @cached_property
    def shares(self) -> Array:
        return pair_shares(self.sizes.fractions)

    @cached_property
    def largest(self) -> float:
        """Any larger delta would make the hard spheres a glass, which is not in equilibrium."""
        return self.delta_for(self.table.densest) if self.table else np.inf

    def corrected(
        self, bridges: "Bridges", r: Array, pair: Indices, g_r2_dr: Array, z: float
    ) -> "ReferenceSystem":
        """The hard spheres for the second solution, given g and Z of the first."""
        n_trough, n_rise = (bridges.excess(centre, r, pair, g_r2_dr) for centre in _WINDOWS)
        correction = bridges.eta**4 * (
            self.constants.trough * n_trough + self.constants.rise * n_rise
        )
        if self.constants.with_share:
            hard_z = carnahan_starling(bridges.eta)
            correction *= hard_z / max(z, hard_z)
        correction = _MOST_CORRECTION * float(np.tanh(correction / _MOST_CORRECTION))
        return replace(self, chosen_delta=bridges.delta, correction=correction)

    def diameters(self, delta: float) -> Array:
        s = self.sizes.diameters
        return s + delta if delta > 0 else s * (1 + delta)

    def delta_for(self, eta: float) -> float:
        """The delta at which the reference has this packing fraction."""
        s, x = self.sizes
        m2 = x @ s**2
        m3 = x @ s**3
        wanted = eta / ETA_PER_RHO / self.density
        if wanted <= m3:
            return float(np.cbrt(wanted / m3) - 1)
        # <(s + delta)^3> = u^3 + 3 p u + skew, with u = 1 + delta. This is Cardano's root.
        p = max(float(m2) - 1, 0.0)
        half = (wanted - (m3 - 3 * m2 + 2)) / 2
        root = np.cbrt(half + np.sqrt(half * half + p**3))
        return float(root - p / root - 1)

    def allowed(self, delta: float) -> float:
        """The nearest delta for which the reference is a fluid."""
        if self.chosen_delta is not None:
            return self.chosen_delta
        return min(max(delta, _SMALLEST_DELTA), self.largest)


class Bridges:
    """The reference at one delta. Arrays have a value for each distinct pair of sizes."""

    def __init__(self, reference: ReferenceSystem, delta: float) -> None:
        d, x = reference.diameters(delta), reference.sizes.fractions
        m2, m3, m4 = (d**_POWERS @ x).tolist()
        self.delta = delta
        self.correction = reference.correction
        self.eta = ETA_PER_RHO * reference.density * m3
        self.hard_spheres = reference.table.at(self.eta) if reference.table else None
        i, j = reference.pairs
        v = m4 * m2 / m3**2 - 1
        v /= 1 + v / _MOST_VARIANCE
        self.contact = (d[i] + d[j]) / 2
        self.length = m3 / m2  # This is D.
        z = d[i] * d[j] / self.contact * (m2 / m3)
        self.bridge_factor = z**_BRIDGE_EXPONENT
        self._log_g_factor = z**_G_EXPONENT
        self._damping = _DAMPING * v
        self._weights = reference.shares * self.bridge_factor

    def bridge(self, r: Array, pair: int | Indices) -> Array:
        """B_ij at each r, for the pair of sizes whose index goes with it."""
        if not self.hard_spheres:
            return np.zeros(np.shape(r))
        x = self._x(r, pair)
        bridge = self.eta**2 * self.hard_spheres.bridge(x)
        if self.correction:
            bridge += self.correction * _gaussian(np.maximum(x, 1), 1, _CORRECTION_WIDTH)
        return np.asarray(self.bridge_factor[pair] * bridge)

    def lado(self, r: Array, pair: Indices) -> tuple[Array, float]:
        """Lado's criterion is that the integral of r^2 g times the first result is the second.

        The first is x_i x_j dB_ij/d(delta), and the second that integral for the hard spheres. Both
        are divided by the hard spheres' integrand at contact. A larger delta cuts that much off
        their integral, so the difference of the two sides is roughly a change of delta.
        """
        assert self.hard_spheres
        integrand = self._r2_g_outside() * self.hard_spheres.derivative_outside
        weight = (self._weights / integrand[0])[pair] * self.hard_spheres.derivative(
            self._x(r, pair)
        )
        return weight, float(integrand @ OUTSIDE_WEIGHTS * self.length / integrand[0])

    def excess(self, centre: float, r: Array, pair: Indices, g_r2_dr: Array) -> float:
        """n for the window at this x, as a mean over the pairs of sizes."""
        own = (self._weights[pair] * _gaussian(self._x(r, pair), centre, _WINDOW_WIDTH)) @ g_r2_dr
        hard = (self._r2_g_outside() * _gaussian(OUTSIDE, centre, _WINDOW_WIDTH)) @ OUTSIDE_WEIGHTS
        return float((own / self.length - hard) / (self._weights @ self.contact**2))

    def _r2_g_outside(self) -> Array:
        """r^2 g_ij of the hard spheres at the points `OUTSIDE`, summed over the pairs."""
        assert self.hard_spheres
        r = self.contact[:, None] + self.length * (OUTSIDE - 1)
        log_g = self.hard_spheres.log_g_outside / (1 + self._damping * (OUTSIDE - 1))
        return np.asarray(self._weights @ (r * r * np.exp(self._log_g_factor[:, None] * log_g)))

    def _x(self, r: Array, pair: int | Indices) -> Array:
        return np.asarray((r - (self.contact - self.length)[pair]) / self.length)


def _gaussian(x: Array, centre: float, width: float) -> Array:
    return np.exp(-np.minimum(((x - centre) / width) ** 2, 100))


_POWERS = np.array([[2], [3], [4]])

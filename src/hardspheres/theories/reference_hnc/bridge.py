"""The bridge function of monodisperse hard spheres, tabulated from any theory of them.

The bridge function is what the hypernetted chain leaves out: B = ln y - gamma, where gamma = h - c
and y is the cavity function. Outside the core y is g, which the theory gives. Inside it, ln y is
the cubic of E. W. Grundke and D. Henderson (Mol. Phys. 24, 269 (1972)). Here x = r/d.
"""

from bisect import bisect
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ... import state
from ..._numerics.polynomials import gauss_panels
from ..._numerics.radial_grid import RadialGrid
from ...state import ETA_PER_RHO, Array, NoSolution
from ..base import Theory
from ..ranges import DENSEST_FLUID, Range
from ..rational_function import RationalFunction

# The table's x are closest at contact, and its densities at the top, where B changes fastest. With
# these numbers of each, and this reach in x, no force gives back the reference's S(q) to 0.1%,
# and the solver's grid adds as much again.
_REACH, _DENSITIES = 12, 32
_X = 1 + 0.15 * np.sinh(np.arange(-520, 998) / 200)
_CONTACT = 520  # The index of x = 1.
_MOST_DILUTE = 0.04  # Below this eta, B is taken to fall as eta^2, which is its exact limit.
# Past freezing, B changes so abruptly with eta that Lado's criterion would lose its root. So its
# weight, the derivative of B, keeps the shape that it has at this eta.
_FREEZING = 0.49
_LEAST_RANGE = 0.3  # A reference must solve at least up to this eta.
_EMPTY = 0.03  # The core counts as empty if |g| is below this, which is well above rounding.
# Quadrature points outside the core, which are closest at contact.
OUTSIDE, OUTSIDE_WEIGHTS = gauss_panels(
    np.r_[1, 1.003, 1.01, 1.03, 1.06, 1.1:2.39:0.05, 2.4:4.39:0.1, 4.4:8.1:0.3], 3
)


class HardSpheres(NamedTuple):
    """The reference at one density. The two functions are divided by eta^2."""

    # B, and d times its derivative in d at a fixed r and number density, on the table's x.
    tabulated_bridge: Array
    tabulated_derivative: Array
    # ln g and that derivative at the quadrature points `OUTSIDE`.
    log_g_outside: Array
    derivative_outside: Array

    def bridge(self, x: Array) -> Array:
        return np.asarray(np.interp(x, _X, self.tabulated_bridge, right=0.0))

    def derivative(self, x: Array) -> Array:
        return np.asarray(np.interp(x, _X, self.tabulated_derivative))


class BridgeTable:
    """Splines in eta, up to `densest`. The theory is refused if it cannot serve as a reference."""

    def __init__(self, theory: Theory) -> None:
        from scipy.interpolate import CubicSpline

        with state.quiet():
            span = Range.of(theory)
            top = min(span.tested[1], DENSEST_FLUID)
            self.densest = top if (end := span.limit_before(top)) is None else 0.99 * end
            if self.densest < _LEAST_RANGE:
                raise _cannot_serve(theory, f"it holds only up to eta = {self.densest:.3g}")
            spacing = np.sin(np.linspace(0, 1.35, _DENSITIES)) / np.sin(1.35)
            etas = _MOST_DILUTE + (self.densest - _MOST_DILUTE) * spacing
            log_y, gamma = np.array([_cavity_and_gamma(theory, e) for e in etas]).swapaxes(0, 1)
        # By the virial route, (Z - 1)/eta = 4 g(contact).
        contact = np.exp(log_y[:, _CONTACT])
        self._free_energy = CubicSpline(np.r_[0, etas], 4 * np.r_[1, contact]).antiderivative()
        log_y[:, :_CONTACT] = _grundke_henderson(etas, log_y[:, _CONTACT:], self._free_energy(etas))
        bridge = (log_y - gamma) * _fading(_REACH) / etas[:, None] ** 2
        # eta grows as d^3, and x falls as 1/d.
        by_eta = 2 * bridge + etas[:, None] * CubicSpline(etas, bridge)(etas, 1)
        derivative = (3 * by_eta - _X * np.gradient(bridge, _X, axis=1)) * _fading(8)
        derivative = CubicSpline(etas, derivative)(np.minimum(etas, _FREEZING))
        outside = [CubicSpline(_X, f, axis=1)(OUTSIDE) for f in (log_y / etas[:, None], derivative)]
        self._etas = etas.tolist()
        self._cubics = CubicSpline(etas, np.hstack([bridge, derivative, *outside])).c.swapaxes(0, 1)
        self._cubics = np.ascontiguousarray(self._cubics)

    def free_energy(self, eta: float) -> float:
        """The excess free energy of the hard spheres, per particle and in kT."""
        return float(self._free_energy(eta))

    def at(self, eta: float) -> HardSpheres:
        piece = min(max(bisect(self._etas, eta) - 1, 0), _DENSITIES - 2)
        t = max(eta - self._etas[piece], 0.0)
        row = np.array([t * t * t, t * t, t, 1.0]) @ self._cubics[piece]
        n = len(_X)
        m = len(OUTSIDE)
        return HardSpheres(row[:n], row[n : 2 * n], eta * row[2 * n : -m], row[-m:])


def table_of(theory: Theory) -> BridgeTable:
    """A table takes a third of a second to make, so those of the last few theories are kept."""
    try:
        hash(theory)
    except TypeError:
        return BridgeTable(theory)
    return _kept(theory)


_kept = lru_cache(maxsize=8)(BridgeTable)


def _cavity_and_gamma(theory: Theory, eta: float) -> tuple[Array, Array]:
    """ln y on the table's x, of which the part inside the core is still to come, and gamma."""
    grid, rho = RadialGrid(1 / 512, 2**15), eta / ETA_PER_RHO
    try:
        fluid = theory.solve(eta=float(eta))
        g = fluid.radial_distribution(np.maximum(_X, 1))
        s = fluid.structure_factor(grid.q)
    except NoSolution as error:
        raise _cannot_serve(
            theory, f"it is needed at every density of the fluid ({error})"
        ) from None
    if g.min() <= 0:
        raise _cannot_serve(theory, f"its g(r) falls to {g.min():.2g} at eta = {eta:.3g}")
    smoothed = 1 + grid.to_r(grid.q * (s - 1) / rho * np.exp(-((grid.q / 100) ** 2))) / grid.r
    if (core := np.abs(smoothed[(grid.r > 0.1) & (grid.r < 0.9)]).max()) > _EMPTY:
        raise _cannot_serve(
            theory, f"its S(q) at eta = {eta:.3g} implies |g(r)| up to {core:.2g} inside the core"
        )
    # By Ornstein and Zernike's equation, the transform of gamma is (S - 1)^2/(rho S).
    r_gamma = grid.to_r(grid.q * (s - 1) ** 2 / (rho * s))
    return np.log(g), grid.interpolate(r_gamma, np.abs(_X))


def _fading(end: float) -> Array:
    """A factor that falls smoothly from 1 to 0 over the last two diameters before `end`."""
    return np.sin(np.pi / 2 * np.clip((end - _X) / 2, 0, 1)) ** 2


def _grundke_henderson(etas: Array, log_g: Array, free_energy: Array) -> Array:
    """ln y inside the core: the cubic in x with the exact value and slope at 0, that meets ln g.

    At x = 0 it is the excess chemical potential f + Z - 1, and its slope is -6 eta g(contact).
    """
    from scipy.interpolate import CubicSpline

    value, contact = log_g[:, 0], np.exp(log_g[:, 0])
    slope = CubicSpline(_X[_CONTACT:], log_g, axis=1)(1, 1)
    a0 = free_energy + 4 * etas * contact
    a1 = -6 * etas * contact
    a2 = 3 * (value - a0) - 2 * a1 - slope
    a3 = 2 * (a0 - value) + a1 + slope
    return np.asarray(np.transpose([a0, a1, a2, a3]) @ _X[:_CONTACT] ** np.arange(4)[:, None])


def _cannot_serve(theory: Theory, reason: str) -> ValueError:
    advice = (
        "Use Calibrated or, for your own equation of state, RationalFunction (--theory "
        "rational-function)"
    )
    if isinstance(theory, RationalFunction):
        advice = (
            f"The fault is in its equation of state. From the ideal gas to eta = {_LEAST_RANGE} at "
            "least, that must be valid, and give more than Percus and Yevick's virial Z and more "
            "than their S(0)"
        )
    return ValueError(f"{theory!r} cannot be the reference, since {reason}. {advice}")

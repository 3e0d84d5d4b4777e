"""The models of charged and of sticky spheres, which `ReferenceHNC` solves.

It takes the theory many times as long to find that a state has no solution as to solve one. So
these models do not search for the limit of its solutions. They move a state into a region that is
known to have them, whose boundary is a continuous function of the parameters. The curve is then
continuous too.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from ..potentials import Potential, SquareWell, Yukawa
from ..potentials.builtin import COLDEST_KELVIN
from ..state import ETA_PER_RHO, Array, NoSolution
from ..theories import Calibrated, Structure
from ..theories.ranges import FLUID, Range
from ..theories.reference_hnc import ReferenceHNC
from .limits import clamp, number, reduced_q, warn

# These stand for 0 and for infinity, and keep every formula finite.
_TINY, _LARGE = 1e-12, 1e12
# The theory's grid, and so its time, grows as 1/screening. At this one, a state takes about 0.1 s.
_MIN_SCREENING = 0.01
# A Yukawa fluid freezes when u(a) (1 + k + k^2/2) reaches this many kT, where a = rho^(-1/3) is the
# spacing and k = kappa a (O. S. Vaulina and S. A. Khrapak, JETP 90, 287 (2000)).
FREEZING_COUPLING = 106
# The model goes a little further, to this coupling or, for a steep repulsion, this u(a) in kT.
# Beyond, solutions often fail.
_MAX_COUPLING, _MAX_AT_SPACING = FREEZING_COUPLING + 24, 2.5
# The lowest stickiness at each volfraction. It is about 4% above that at which the theory's
# solutions were found to end, for a `perturb` of 0.01 and of 0.1, which differ little.
_MIN_STICKINESS = {
    0.0: 0.001,
    0.001: 0.025,
    0.01: 0.065,
    0.03: 0.094,
    0.06: 0.114,
    0.1: 0.126,
    0.15: 0.132,
    0.2: 0.133,
    0.25: 0.130,
    0.3: 0.122,
    0.4: 0.105,
    0.55: 0.095,
}
_MAX_SHOULDER = 12  # In kT. Spheres almost never cross it, so a higher one gives the same S.


def charged(
    q: ArrayLike,
    radius_effective: float,
    volfraction: float,
    charge: float,
    temperature: float,
    concentration_salt: float,
    dielectconst: float,
) -> Array:
    """S(q) of charged spheres, with the parameters and the potential of sasmodels' `hayter_msa`."""
    radius = _within(radius_effective, "radius_effective", 0, math.inf)
    eta = _eta(volfraction)
    charge = _within(charge, "charge", -_LARGE, _LARGE)
    kelvin = _within(temperature, "temperature", 1, _LARGE)
    salt = _within(concentration_salt, "concentration_salt", 0, _LARGE)
    epsilon = _within(dielectconst, "dielectconst", 1, _LARGE)  # The vacuum has the lowest, 1.
    x = reduced_q(q, radius)
    if np.isnan([radius, eta, charge, kelvin, salt, epsilon]).any():
        return np.full(x.shape, np.nan)
    if kelvin < COLDEST_KELVIN:
        warn(f"temperature is below {COLDEST_KELVIN}, and is taken in kelvin, not in Celsius")
    with state.quiet():
        u = Yukawa.from_charge(
            charge=charge,
            salt=salt,
            eta=eta,
            radius=min(max(radius, _TINY), _LARGE),
            unit="A",
            temperature=kelvin,
            dielectric=epsilon,
        )
    contact = u.contact
    screening = min(max(u.screening, _MIN_SCREENING), _LARGE)
    if u.screening < _MIN_SCREENING:
        warn(
            f"there is almost no screening. The curve is the one for a Debye length of "
            f"{1 / _MIN_SCREENING:g} diameters, and is too high at the very smallest q"
        )
    if contact > (highest := _max_contact(screening, eta)):
        contact = highest
        warn(
            "these spheres are past freezing. The curve is the one for the strongest repulsion "
            "that the model solves, and a fit that ends here has not determined charge"
        )
    return _curve(x, radius, *_solve(Yukawa, contact, screening, eta))


def sticky(
    q: ArrayLike, radius_effective: float, volfraction: float, perturb: float, stickiness: float
) -> Array:
    """S(q) of a square well, with the parameters of sasmodels' `stickyhardsphere`.

    They are those of S. V. G. Menon, C. Manohar and K. S. Rao, J. Chem. Phys. 95, 9186 (1991):
    perturb = width/(1 + width), and stickiness = exp(-depth)/(12 perturb).
    """
    radius = _within(radius_effective, "radius_effective", 0, math.inf)
    eta = _eta(volfraction)
    perturb = _within(perturb, "perturb", 0.01, 0.1)
    stickiness = number(stickiness, "stickiness")
    x = reduced_q(q, radius)
    if np.isnan([radius, eta, perturb, stickiness]).any():
        return np.full(x.shape, np.nan)
    if stickiness < (lowest := _min_stickiness(eta)):
        stickiness = lowest
        warn(
            "at so low a stickiness the theory has no solution, near or inside the two-phase "
            "region. The curve is the one at its limit, and a fit that ends here has not "
            "determined stickiness"
        )
    depth = -min(math.log(12 * perturb * stickiness), _MAX_SHOULDER)
    return _curve(x, radius, *_solve(SquareWell, depth, perturb / (1 - perturb), eta))


def _within(value: float, name: str, low: float, high: float) -> float:
    return float(clamp(number(value, name), name, (low, high)))


def _eta(volfraction: float) -> float:
    """The theory's reference system is the hard-sphere fluid, so eta must lie within its range."""
    return max(_within(volfraction, "volfraction", *FLUID), _TINY)


def _max_contact(screening: float, eta: float) -> float:
    spacing = max((ETA_PER_RHO / eta) ** (1 / 3), 1.0)
    k = screening * spacing
    at_spacing = max(_MAX_COUPLING / (1 + k + k * k / 2), _MAX_AT_SPACING)
    return float(at_spacing * spacing * math.exp(min(k - screening, 100)))


def _min_stickiness(eta: float) -> float:
    """In the dilute gas it grows as the root of eta, as the limit of Baxter's solution does."""
    etas, values = zip(*_MIN_STICKINESS.items(), strict=True)
    return float(np.interp(math.sqrt(eta), np.sqrt(etas), values))


def _curve(x: Array, radius: float, fluid: Structure, warning: str | None) -> Array:
    """S at x = q sigma. A radius of 0 gives 1."""
    if warning:
        warn(warning)
    s = fluid.structure_factor(np.nan_to_num(x))
    return np.where(np.isnan(x), np.nan, s if radius else 1.0)


@lru_cache(maxsize=8)
def _solve(
    kind: Callable[[float, float], Potential], energy: float, shape: float, eta: float
) -> tuple[Structure, str | None]:
    """The fluid with the potential `kind(energy, shape)`, and any warning about it.

    If the theory still has no solution, the potential is scaled down, in the end to zero. The last
    few results are kept, since many steps of a fit change only the scale or the form factor.
    """
    weakened = "no solution was found, so the curve is the one for a weaker pair potential"
    with state.quiet():
        for factor in (1, 0.9, 0.5):
            theory = ReferenceHNC(kind(factor * energy, shape))
            with suppress(NoSolution, ValueError):  # The second is for too large a grid.
                fluid = theory.solve(eta=eta)
                return fluid, Range.of(theory).warning(eta, fluid) if factor == 1 else weakened
        return Calibrated().solve(eta=eta), weakened

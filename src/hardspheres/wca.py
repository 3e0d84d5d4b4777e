"""The repulsive Lennard-Jones (WCA) fluid, mapped onto hard spheres of an effective diameter.

The potential is u(r) = 4 (r^-12 - r^-6) + 1 for r < 2^(1/6), and zero beyond (J. D. Weeks,
D. Chandler and H. C. Andersen, J. Chem. Phys. 54, 5237 (1971)). All quantities are in Lennard-Jones
units: lengths in sigma, and energies in epsilon. `CRITERIA` lists the three criteria for the
diameter, which `effective_diameter` describes.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import state
from ._numerics.blocks import MAX_ROWS, common_shape
from ._numerics.polynomials import gauss_legendre
from .eos import EosLike, equation_of_state
from .state import ETA_PER_RHO, Array, Floats, Indices, NoSolution

__all__ = ["CRITERIA", "effective_diameter", "pressure"]

CRITERIA = ("verlet-weis", "wca", "lado")
_CUTOFF = 2 ** (1 / 6)
_MAX_TEMPERATURE = 1000
_MAX_ETA = 0.6  # The approximation to the cavity function does not hold beyond this.


def effective_diameter(
    *, rho: ArrayLike, temperature: ArrayLike, criterion: str = "lado"
) -> Floats:
    """Effective hard-sphere diameter d of the repulsive Lennard-Jones (WCA) fluid.

    With u(r) the potential, y(r) the hard-sphere cavity function and H the unit step, d solves

        "verlet-weis"   d = integral of [1 - exp(-u/T)] dr
        "wca"           integral of r^2 [exp(-u/T) - H(r - d)] y(r) dr = 0
        "lado"          the same, with dy/dd at fixed density in place of y

    The first is the Barker–Henderson diameter (J. Chem. Phys. 47, 4714 (1967)), which depends on
    the temperature alone; it has the name that Liu's paper gives it. The second is that of Weeks,
    Chandler and Andersen (J. Chem. Phys. 54, 5237 (1971)). The third is Lado's (Mol. Phys. 52, 871
    (1984)), and gives the most accurate pressure. y is the approximation of de Souza and Ben-Amotz
    (Mol. Phys. 78, 137 (1993)), which is built on the Carnahan–Starling equation of state.

    Parameters
    ----------
    rho : array_like
        Reduced density: the number density times the cube of the Lennard-Jones length sigma.
    temperature : array_like
        Reduced temperature kT/epsilon, up to 1000. It broadcasts against `rho`.
    criterion : {"lado", "wca", "verlet-weis"}, default "lado"
        The condition that determines d.

    Returns
    -------
    float or ndarray
        d in units of sigma. The effective packing fraction is pi rho d^3/6.

    Raises
    ------
    NoSolution
        If the effective packing fraction is above 0.6.
    ValueError
        If the density is negative, the temperature is out of range, or the criterion is unknown.

    Examples
    --------
    >>> round(hs.wca.effective_diameter(rho=0.8, temperature=1.0), 4)
    1.0086
    """
    name = state.look_up(criterion, {name: name for name in CRITERIA}, "criterion")
    density = state.non_negative(rho, "rho")
    t = state.positive(temperature, "temperature")
    if max(state.extremes(t), default=0) > _MAX_TEMPERATURE:
        raise ValueError(
            f"temperature = {np.max(t):g} is above {_MAX_TEMPERATURE}, where the repulsion is too "
            "soft for these criteria. Give the reduced temperature kT/epsilon, not one in kelvin"
        )
    d = np.empty(common_shape(density, t))
    densities, temperatures = (np.broadcast_to(a, d.shape).flat for a in (density, t))
    for start in range(0, d.size, MAX_ROWS):
        part = slice(start, start + MAX_ROWS)
        d.flat[part] = _solve(densities[part], temperatures[part], name)
    return state.as_result(d)


def pressure(
    *, rho: ArrayLike, temperature: ArrayLike, criterion: str = "lado", eos: EosLike = "liu"
) -> Floats:
    """Pressure of the repulsive Lennard-Jones (WCA) fluid, from a hard-sphere equation of state.

    It is P = rho T Z(eta), at the packing fraction eta = pi rho d^3/6, where d is the
    `effective_diameter`. This is the calculation of Table 3 in H. Liu, arXiv:cond-mat/0605392.

    Parameters
    ----------
    rho : array_like
        Reduced density: the number density times the cube of the Lennard-Jones length sigma.
    temperature : array_like
        Reduced temperature kT/epsilon, up to 1000. It broadcasts against `rho`.
    criterion : {"lado", "wca", "verlet-weis"}, default "lado"
        The condition that determines d.
    eos : str, callable or EquationOfState, default "liu"
        The hard-sphere equation of state: a built-in one's name, or a function Z(eta). It does not
        affect d.

    Returns
    -------
    float or ndarray
        P in units of epsilon/sigma^3.

    Raises
    ------
    NoSolution
        If eta is above 0.6, or the equation of state has no physical value there.
    ValueError
        If the density is negative, the temperature is out of range, or a name is unknown.

    Warns
    -----
    RangeWarning
        If eta is outside the range in which the equation of state was tested.

    Examples
    --------
    >>> round(hs.wca.pressure(rho=0.8, temperature=1.0), 2)
    6.64
    """
    equation = equation_of_state(eos)
    d = effective_diameter(rho=rho, temperature=temperature, criterion=criterion)
    density = state.as_floats(rho, "rho")
    t = state.as_floats(temperature, "temperature")
    try:
        return density * t * equation.compressibility_factor(rho=density * d**3)
    except NoSolution as error:
        raise NoSolution(f"the effective packing fraction is out of range: {error}") from None


def _solve(rho: Array, t: Array, criterion: str) -> Array:
    from scipy.optimize.elementwise import find_root

    r, weights = _boltzmann_quadrature(t)
    d = np.sum(weights * r, axis=0)
    if criterion != "verlet-weis":
        densest = np.cbrt(1.05 * _MAX_ETA / ETA_PER_RHO / np.maximum(rho, 1e-300))
        high = np.minimum(1.02 * d, densest)

        def blip(d: Array, index: Indices) -> Array:
            return _blip(d, rho[index], r[:, index], weights, criterion == "lado")

        # NaN where the bracket holds no root, which is where it has been cut short.
        with np.errstate(over="ignore", invalid="ignore"):
            d = find_root(blip, (0.85 * high, high), args=(np.arange(len(d)),)).x
    if np.any(bad := ~(ETA_PER_RHO * rho * d**3 <= _MAX_ETA)):
        raise NoSolution(
            f"at rho = {rho[bad][0]:g} and temperature = {t[bad][0]:g} the effective packing "
            f"fraction is out of range: it is above {_MAX_ETA}, and the fluid freezes at 0.49. "
            "Give a lower rho or a higher temperature, both in Lennard-Jones units"
        )
    return np.asarray(d)


def _boltzmann_quadrature(t: Array) -> tuple[Array, Array]:
    """Nodes in r and weights for averages with the weight function (d/dr) exp(-u/T).

    With u/T = v^2 that weight is 2 v exp(-v^2) dv, and r(v) is explicit.
    """
    nodes, weights = gauss_legendre(96)
    # The nodes cluster at v = 0, where r bends sharply if T is high.
    root = np.sqrt(6.5) * nodes[:, None]
    v = root**2
    r = _CUTOFF / (1 + v * np.sqrt(t)) ** (1 / 6)
    weights = weights[:, None] * root**3 * np.exp(-v * v)
    return r, weights / weights.sum()


def _blip(d: Array, rho: Array, r: Array, weights: Array, lado: bool) -> Array:
    """Minus the criterion's integral of the blip function, after an integration by parts."""
    nodes, inner = gauss_legendre(12)
    s = r + (d - r) * nodes[:, None, None]
    # The complex step gives dy/dd at fixed rho.
    y = _cavity(s, d + 1e-30j, rho).imag * 1e30 if lado else _cavity(s, d, rho)
    return np.asarray(np.sum(weights * (d - r) * np.tensordot(inner, s * s * y, 1), axis=0))


def _cavity(r: Floats, d: Floats, rho: Floats) -> Floats:
    """The cavity function y(r). dy/dd vanishes at rho = 0, so rho is bounded from below."""
    eta, x = ETA_PER_RHO * np.maximum(rho, 1e-8) * d**3, r / d
    t = (1 - eta) ** 3
    c = np.log((2 - eta) / (2 * t)) - eta * (2 - 6 * eta + 3 * eta**2) / t
    return np.exp((3 - eta) / t - 3 - 3 * eta * (2 - eta) / t * x + c * x**3)

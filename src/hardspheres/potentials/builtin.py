"""The built-in potentials, of charged, sticky and Lennard-Jones spheres."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from .. import state, units
from ..sizes import Sizes, mean_diameter, moment
from ..state import ETA_PER_RHO, Array, RangeWarning
from .base import Default, Potential
from .mistakes import warn_of_joules

# No liquid of interest is this hot in units of epsilon/k, and none is this cold in kelvin with ions
# dissolved in it. Either suggests that the temperature is in the wrong unit.
_HOTTEST_REDUCED, COLDEST_KELVIN = 50, 150
# A relative change of the screening that moves S(q) by about the theory's own error, or less.
_SAME_SCREENING = 0.002
# Water's dielectric constant at 25 Celsius. Within 5 K of that, it changes by 2% or less.
_WATER, _ROOM_TEMPERATURE, _NEAR_ROOM = Default(78.4), 298.15, 5.5


class _Counterions(NamedTuple):
    """The density that `Yukawa.from_charge` was given, and how screening^2 grows with that."""

    eta: float
    screening_squared_per_eta: float


@dataclass(frozen=True)
class Yukawa(Potential):
    """Screened Coulomb (hard-core Yukawa) potential of charged spheres.

    u = contact a b exp[-screening (r - σ)]/r outside a hard core of σ = (a + b)/2, where a and b
    are the two diameters. The factor a b gives all sizes the same surface potential. This is the
    repulsion of DLVO theory (Verwey and Overbeek, Theory of the Stability of Lyophobic Colloids).

    Parameters
    ----------
    contact : float
        Energy in kT of two spheres of the mean size that touch. It attracts if it is negative.
    screening : float
        The inverse Debye length κ, times the mean diameter.

    Warns
    -----
    RangeWarning
        If `contact` is so small that it is probably in joules.

    Examples
    --------
    >>> hs.Yukawa(25, 4)([0.5, 1, 1.5]).round(3)
    array([   inf, 25.   ,  2.256])
    """

    contact: float
    screening: float
    # `from_charge` sets this on its result. It is no field, so it is neither shown nor compared.
    _counterions: ClassVar[_Counterions | None] = None

    def __post_init__(self) -> None:
        contact = _finite(self.contact, "contact")
        check = state.positive if contact else state.non_negative
        screening = state.one_number(check(self.screening, "screening"), "screening")
        vars(self).update(contact=contact, screening=screening)
        warn_of_joules(abs(contact), self)

    @classmethod
    def from_charge(
        cls,
        *,
        charge: float,
        salt: float,
        unit: str,
        eta: float | None = None,
        rho: float | None = None,
        diameter: float | None = None,
        radius: float | None = None,
        sizes: Sizes | None = None,
        temperature: float = _ROOM_TEMPERATURE,
        dielectric: float = _WATER,
    ) -> Yukawa:
        """The Yukawa potential of spheres with a given charge, in a given salt.

        With the Bjerrum length l = e²/(4πε₀εkT), and the number densities n of spheres and c of
        salt,

            screening² = 4π l σ² (|z| n + 2c)
            contact = z² (l/σ)/(1 + screening/2)²

        as in J. B. Hayter and J. Penfold, Mol. Phys. 42, 109 (1981), and sasmodels' `hayter_msa`.
        The counterions screen too, so the result holds for one density, and warns at any other.

        Parameters
        ----------
        charge : float
            Effective charge z of a sphere of the mean size, in elementary charges.
        salt : float
            Concentration of a 1:1 salt, in mol/l.
        unit : str
            Length unit of the size, such as "A", "nm" or "um".
        eta, rho : float
            Packing fraction η, or reduced density ρσ³. Give one of them.
        diameter, radius : float
            Size of monodisperse spheres, in `unit`. Give one of them, or `sizes`.
        sizes : Sizes, optional
            Size distribution of polydisperse spheres, in `unit`.
        temperature : float, default 298.15
            In kelvin.
        dielectric : float, default 78.4
            Relative permittivity ε of the solvent. The default is that of water at 298.15 K.

        Returns
        -------
        Yukawa
            The potential, in kT and mean diameters.

        Raises
        ------
        ValueError
            If the size is missing, or if neither salt nor counterions screen the charge.

        Warns
        -----
        RangeWarning
            If `temperature` seems to be in Celsius, or is far from 298.15 K with no `dielectric`.

        Examples
        --------
        >>> u = hs.Yukawa.from_charge(charge=97, salt=5e-4, eta=0.2, radius=15, unit="nm")
        >>> round(u.contact, 1), round(u.screening, 2)
        (24.9, 4.0)
        """
        from scipy.constants import Avogadro, Boltzmann, elementary_charge, epsilon_0

        if diameter is None and radius is None and sizes is None:
            raise ValueError("a charge needs the spheres' size: give diameter, radius or sizes")
        if (length := units.parse_length(str(unit))) is None:
            raise ValueError(
                f"unknown unit {unit!r:.60}; choose from {', '.join(units.LENGTH_UNITS)}"
            )
        z = _finite(charge, "charge")
        size = state.one_number(mean_diameter(diameter, radius, sizes), "the size")
        sigma = size * units.length_factor(length, "m")
        molarity = state.one_number(state.non_negative(salt, "salt"), "salt")
        kelvin = state.one_positive(temperature, "temperature")
        epsilon = state.one_positive(dielectric, "dielectric")
        if kelvin < COLDEST_KELVIN:
            state.warn(f"temperature = {kelvin:g} is taken in kelvin, not in Celsius", RangeWarning)
        elif dielectric is _WATER and abs(kelvin - _ROOM_TEMPERATURE) > _NEAR_ROOM:
            state.warn(
                f"the temperature is {kelvin:g} K, but the dielectric constant is still 78.4, that "
                "of water at 25 Celsius. Give the solvent's own with dielectric= (--dielectric)",
                RangeWarning,
            )
        packing = state.one_number(state.packing_fraction(eta, rho), "the density")

        bjerrum = elementary_charge**2 / (4 * math.pi * epsilon_0 * epsilon * Boltzmann * kelvin)
        mean_cube = sigma**3 * (moment(sizes, 3) if sizes else 1)
        n = packing / ETA_PER_RHO / mean_cube
        salt_ions = molarity * 2e3 * Avogadro  # This is 2 c, per cubic metre.
        screening = sigma * math.sqrt(4 * math.pi * bjerrum * (abs(z) * n + salt_ions))
        if z and not screening:
            raise ValueError("with no salt and eta = 0, nothing screens the charge")
        with state.quiet():  # However small this energy is, it is not in joules.
            yukawa = cls(z * z * bjerrum / sigma / (1 + screening / 2) ** 2, screening)
        slope = 4 * math.pi * bjerrum * sigma**2 * abs(z) / (ETA_PER_RHO * mean_cube)
        vars(yukawa).update(_counterions=_Counterions(packing, slope))
        return yukawa

    def doubts_at(self, eta: float) -> list[str]:
        if self._counterions is None:
            return []
        made_for, slope = self._counterions
        screening = math.sqrt(max(self.screening**2 + slope * (eta - made_for), 0))
        if math.isclose(screening, self.screening, rel_tol=_SAME_SCREENING):
            return []
        return [
            f"this potential was made by from_charge for eta = {made_for:g}, and is solved at "
            "another density, where the counterions would screen differently. Call from_charge "
            "for each density"
        ]

    def _formula(self, r: Array, a: float, b: float) -> Array:
        gap = r - (a + b) / 2
        return self.contact * a * b * np.exp(-self.screening * gap) / r


@dataclass(frozen=True)
class SquareWell(Potential):
    """Square-well potential of sticky hard spheres.

    u = -depth from contact, r = (a + b)/2, out to `width` beyond it, and 0 further out.

    Parameters
    ----------
    depth : float
        Depth of the well, in kT. A negative depth makes a repulsive square shoulder.
    width : float
        Width of the well, in mean diameters. It is λ - 1 in the usual notation.

    Warns
    -----
    RangeWarning
        If `depth` is so small that it is probably in joules.

    Examples
    --------
    >>> hs.SquareWell(1.4, 0.1)([0.5, 1.05, 1.2])
    array([ inf, -1.4,  0. ])
    """

    depth: float
    width: float

    def __post_init__(self) -> None:
        depth = _finite(self.depth, "depth")
        vars(self).update(depth=depth, width=state.one_positive(self.width, "width"))
        warn_of_joules(abs(self.depth), self)

    def _formula(self, r: Array, a: float, b: float) -> Array:
        return np.where(r < (a + b) / 2 + self.width, -self.depth, 0.0)

    def _breaks(self, a: float, b: float) -> list[float]:
        return [(a + b) / 2 + self.width]


@dataclass(frozen=True)
class LennardJones(Potential):
    """Lennard-Jones 12-6 potential, which has no hard core.

    u = (4/T)[(σ/r)¹² - (σ/r)⁶], where σ = (a + b)/2 is the mean of the two diameters (Hansen and
    McDonald, Theory of Simple Liquids, chapter 1).

    Parameters
    ----------
    temperature : float
        Reduced temperature T = kT/ε.
    cutoff : float, optional
        Distance in units of σ at which the potential is cut, and shifted to end at 0. By default
        it is not cut.

    Warns
    -----
    RangeWarning
        If `temperature` is above 50, and so is probably in kelvin.

    Examples
    --------
    >>> round(hs.LennardJones(2.0)(2 ** (1 / 6)), 6)
    -0.5
    """

    temperature: float
    cutoff: float | None = None

    def __post_init__(self) -> None:
        temperature = state.one_positive(self.temperature, "temperature")
        cutoff = None if self.cutoff is None else state.one_positive(self.cutoff, "cutoff")
        vars(self).update(temperature=temperature, cutoff=cutoff)
        if temperature > _HOTTEST_REDUCED:
            state.warn(
                f"temperature = {temperature:g} is taken as the reduced kT/epsilon, and not in "
                "kelvin. For argon at 85 K, with epsilon/k = 119.8 K, it is 85/119.8",
                RangeWarning,
            )

    @property
    def hard_core(self) -> bool:
        """False: these particles are soft."""
        return False

    def _formula(self, r: Array, a: float, b: float) -> Array:
        cutoff = self.cutoff or math.inf
        x = r / ((a + b) / 2)
        inverse_sixth = np.minimum(x, cutoff) ** -6
        at_cutoff = cutoff**-6
        u: Array = inverse_sixth * (inverse_sixth - 1) - at_cutoff * (at_cutoff - 1)
        return 4 / self.temperature * u

    def _breaks(self, a: float, b: float) -> list[float]:
        return [self.cutoff * (a + b) / 2] if self.cutoff else []


def _finite(value: float, name: str) -> float:
    return state.one_number(state.finite(value, name), name)

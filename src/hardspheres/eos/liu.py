"""H. Liu's equation of state for the stable and metastable fluid and the glass."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from numpy.typing import ArrayLike

from .. import state
from .._numerics.polynomials import horner
from ..sizes import Sizes
from ..state import Floats
from .base import BuiltIn

# Table 1: a_1 to a_13, c_0 to c_3, and alpha.
A = (
    *(1.0, 3.68584, 9.50571, 17.58708, 27.00093, 37.89002, 50.3155),
    *(63.7720, 78.3149, 93.97817, 109.3655, 123.4699, 172.272),
)
C0, C1, C2, C3 = 0.31416, 4.1637e10, -2.3452e11, 3.6684e11
ALPHA = 1.573357


class LiuParts(NamedTuple):
    """The three terms of Liu's Eq. 3, which add up to Z.

    Attributes
    ----------
    virial : float or ndarray
        The truncated virial series.
    inherent_structure : float or ndarray
        The term c₀η/(1 − αη), which diverges at jamming.
    vibrational : float or ndarray
        The terms in η⁴⁰, η⁴² and η⁴⁴.
    """

    virial: Floats
    inherent_structure: Floats
    vibrational: Floats


def equation_3(eta: Floats) -> Floats:
    return horner(A, eta) + _inherent_structure(eta) + _vibrational(eta)


def equation_4(eta: Floats) -> Floats:
    z_v = 1 + 3.68584 * eta / horner((1, -2.5848, 1.9499, -0.172284, -0.16012), eta)
    return z_v + _inherent_structure(eta) + _vibrational(eta)


def _inherent_structure(eta: Floats) -> Floats:
    return C0 * eta / (1 - ALPHA * eta)


def _vibrational(eta: Floats) -> Floats:
    return eta**40 * (C1 + C2 * eta**2 + C3 * eta**4)


@dataclass(frozen=True, repr=False)
class LiuEquation(BuiltIn):
    """Eq. 3 of H. Liu, arXiv:cond-mat/0605392, as `equation_of_state("liu")` returns it.

    It is an `EquationOfState` that also has `parts`.

    Attributes
    ----------
    function, name, citation, valid_range
        As in `EquationOfState`.
    poles : (float, float)
        The packing fractions between which Z is finite.
    known_free_energy : None
        It needs none, since it reaches the ideal gas.
    """

    @state.density_by_keyword
    def parts(
        self,
        *,
        eta: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        sizes: Sizes | None = None,
    ) -> LiuParts:
        """The three terms of Eq. 3.

        Parameters
        ----------
        eta, rho : array_like
            The packing fraction η, or the reduced density ρσ³ = 6η/π. Give exactly one.
        sizes : Schulz, LogNormal, Normal or Mixture, optional
            They must be monodisperse.

        Returns
        -------
        LiuParts
            The virial series, the pole at jamming and the high powers, which add up to Z.
        """
        if self._with(sizes) is not self:
            raise ValueError("Eq. 3 has these three parts only for monodisperse spheres")
        x = self._between_poles(state.packing_fraction(eta, rho))
        state.warn_outside(x, self.valid_range, self)
        return LiuParts(horner(A, x), _inherent_structure(x), _vibrational(x))

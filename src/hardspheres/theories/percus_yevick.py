"""The exact solution of the Percus–Yevick equation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._numerics.blocks import Profile, Sweep
from .._numerics.cubic import CubicTransform
from ..eos.builtin import PERCUS_YEVICK as CITATION
from ..sizes import Sizes
from ..state import ETA_PER_RHO, Array, Floats
from .base import Theory
from .pade import Pade
from .solution import FromDirectCorrelation, Solution


def _core(x: float | Array, eta: float | Array) -> Floats:
    """c(x) inside the core (M. S. Wertheim, Phys. Rev. Lett. 10, 321 (1963))."""
    a, b = (1 + 2 * eta) ** 2, 6 * eta * (1 + eta / 2) ** 2
    return -(a * (1 + eta * x**3 / 2) - b * x) / (1 - eta) ** 4


class _PercusYevickSolution(FromDirectCorrelation):
    rho_c: CubicTransform

    def __init__(self, eta: float | Array) -> None:
        self.eta = eta
        self.rho_c = CubicTransform(lambda x: eta / ETA_PER_RHO * _core(x, eta))

    def direct_correlation(self, r: Array) -> Array:
        return np.where(r < 1, _core(r, self.eta), 0.0)

    def make_radial_distribution(self) -> Profile:
        return Pade(self.eta).make_radial_distribution()


@dataclass(frozen=True)
class PercusYevick(Theory):
    """Percus–Yevick theory, the usual hard-sphere structure factor of scattering programs.

    For monodisperse spheres it is the exact solution of M. S. Wertheim (Phys. Rev. Lett. 10, 321
    (1963)). The direct correlation function is zero outside the core. Inside, at x = r/diameter,

        c(x) = -[(1 + 2 eta)^2 (1 + eta x^3/2) - 6 eta (1 + eta/2)^2 x]/(1 - eta)^4,

    and S(q) = 1/[1 - rho c(q)], with rho the number density. For polydisperse spheres and mixtures
    it is the exact solution of J. L. Lebowitz (Phys. Rev. 133, A895 (1964)) and R. J. Baxter
    (J. Chem. Phys. 52, 4559 (1970)), and takes any size ratio.

    Notes
    -----
    It is accurate below eta = 0.2. Near freezing its main peak is too high, and S(0) and the
    contact value are too low. Its g(r) has negative values beyond eta = 0.61.

    Examples
    --------
    S(0) is (1 - eta)^4/(1 + 2 eta)^2, and the contact value is (1 + eta/2)/(1 - eta)^2:

    >>> fluid = hs.PercusYevick().solve(eta=0.4)
    >>> round(fluid.structure_factor(0), 4), round(fluid.radial_distribution(1), 4)
    (0.04, 3.3333)
    """

    name = "percus-yevick"
    citation = CITATION
    citation_for_sizes = (
        "J. L. Lebowitz, Phys. Rev. 133, A895 (1964); R. J. Baxter, J. Chem. Phys. 52, 4559 "
        "(1970); A. Vrij, J. Chem. Phys. 71, 3267 (1979)"
    )
    _broadcasts = True

    def _solve(self, eta: float | Array) -> _PercusYevickSolution:
        return _PercusYevickSolution(eta)

    def _solve_polydisperse(self, eta: float, sizes: Sizes) -> Solution:
        from .polydisperse import baxter  # Imported here, to keep `import hardspheres` quick.

        return baxter.solve(eta, sizes)

    def _sweep(self) -> Sweep:
        return lambda eta, q, table: self._solve(eta).rho_c.fill_resolvent(q, table)

"""Percus–Yevick's S(q) for any sizes, from Baxter's factor (J. Chem. Phys. 52, 4559).

S^-1 = Q* Q, where 1 - Q has rank two. So the sums over sizes are single ones (Vrij, J. Chem. Phys.
71, 3267), and nothing cancels at small q. With R the radii, x = qR and void = 1 - eta,

    Q_ij = delta_ij + sqrt(rho_i rho_j) exp(i q R_i) (u_j + R_i v_j)
    u = 4 pi R^3 j1(x)/(x void),   v = [4 pi R^2 (j0(x) - i j1(x)) + pi rho M2 u]/void
"""

import numpy as np

from ..._numerics.bessel import waves
from ...sizes import Sizes
from ...state import ETA_PER_RHO, Array, Floats
from .._solution import Amplitude, uniform
from .closure import PERCUS_YEVICK
from .solution import Unequal


class Baxter(Unequal):
    def __init__(self, eta: float, sizes: Sizes) -> None:
        super().__init__(eta, sizes, PERCUS_YEVICK)

    def _weighted(self, q: Array, level: int, amplitude: Amplitude) -> tuple[Array, Floats]:
        (s, fractions), void = self._rule(level), 1 - self.eta
        sin, cos, j0, j1 = waves(s[:, None] / 2 * q)
        ball = j1 * (np.pi / 2 * s[:, None] ** 3)
        f = ball if amplitude is uniform else amplitude(q, s).T
        # These two, and 1/rho, have a factor void. w = v - mix u is real.
        u, w = ball, j0 * (np.pi * s[:, None] ** 2)
        rho = self.eta / ETA_PER_RHO / (fractions @ s**3) / void * fractions
        mix, moments = np.pi * (rho @ s**2) - 1j * q, np.array([rho, rho * s / 2])

        def summed(values: Array) -> Floats:
            return moments @ (values * cos) + 1j * (moments @ (values * sin))

        (u0, u1), (w0, w1) = summed(u), summed(w)
        f0, f1 = (u0, u1) if f is u else summed(f)
        a00, a01, a10, a11 = 1 + u0, u1, w0 + mix * u0, 1 + w1 + mix * u1
        determinant = a00 * a11 - a01 * a10
        by_w = (f1 * a00 - f0 * a01) / determinant
        by_u = (f0 * a11 - f1 * a10) / determinant + mix * by_w
        # F Q^-1 = F - by_u u - by_w w, and S is its mean square over F's.
        real = f - by_u.real.copy() * u - by_w.real.copy() * w
        imaginary = by_u.imag.copy() * u + by_w.imag.copy() * w
        power = fractions @ (f * f)
        return power, fractions @ (real * real + imaginary * imaginary) / power

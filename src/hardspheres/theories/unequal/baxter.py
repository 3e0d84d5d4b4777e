"""Percus–Yevick's S(q) for any sizes, from Baxter's factor (J. Chem. Phys. 52, 4559).

S^-1 = Q* Q, where 1 - Q has rank two. So the sums over sizes are single ones (Vrij, J. Chem. Phys.
71, 3267), and nothing cancels at small q. With R the radii, x = qR and void = 1 - eta,

    Q_ij = delta_ij + sqrt(rho_i rho_j) exp(i q R_i) (u_j + R_i v_j)
    u = 4 pi R^3 j1(x)/(x void),   v = [4 pi R^2 (j0(x) - i j1(x)) + pi rho M2 u]/void
"""

import numpy as np

from ...sizes import Sizes
from ...state import ETA_PER_RHO, Array, Floats
from .._solution import Amplitude
from .closure import PERCUS_YEVICK
from .solution import Unequal


class Baxter(Unequal):
    def __init__(self, eta: float, sizes: Sizes) -> None:
        super().__init__(eta, sizes, PERCUS_YEVICK)

    def _weighted(self, q: Array, level: int, amplitude: Amplitude) -> tuple[Array, Floats]:
        (sin, cos, j0, j1), f = self._amplitudes(q, level, amplitude)
        (s, fractions), void = self._rule(level), 1 - self.eta
        rho = self.eta / ETA_PER_RHO / (fractions @ s**3) * fractions
        # The columns are F, u and w = v - b u + i q u, which are real.
        b = np.pi * (rho @ s**2) / void
        columns = np.array([f, j1 * (np.pi / 2 / void * s**3), j0 * (np.pi / void * s**2)])
        moments = np.array([rho, rho * s / 2]).T
        (f0, f1), (u0, u1), (w0, w1) = (
            (columns * cos) @ moments + 1j * ((columns * sin) @ moments)
        ).swapaxes(1, 2)
        mix = b - 1j * q
        a00, a01, a10, a11 = 1 + u0, u1, w0 + mix * u0, 1 + w1 + mix * u1
        determinant = a00 * a11 - a01 * a10
        by_v = (f1 * a00 - f0 * a01) / determinant
        by_u = (f0 * a11 - f1 * a10) / determinant + mix * by_v
        # F Q^-1 = F - by_u u - by_v w, and S is its mean square over F's.
        real = f - by_u.real[:, None] * columns[1] - by_v.real[:, None] * columns[2]
        imaginary = by_u.imag[:, None] * columns[1] + by_v.imag[:, None] * columns[2]
        power = (f * f) @ fractions
        return power, (real * real + imaginary * imaginary) @ fractions / power

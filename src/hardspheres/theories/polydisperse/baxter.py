"""The Percus–Yevick intensity for any size distribution, from Baxter's factorisation.

R. J. Baxter (J. Chem. Phys. 52, 4559 (1970)) wrote S^-1 = Q* Q. Since I - Q has rank two, the sums
over sizes are single sums (A. Vrij, J. Chem. Phys. 71, 3267 (1979)), and nothing cancels at small
q. With R the radii, x = qR and void = 1 - eta,

    Q_ij = delta_ij + sqrt(rho_i rho_j) exp(i q R_i) (u_j + R_i v_j)
    u = 4 pi R^3 j1(x)/(x void),   v = [4 pi R^2 (j0(x) - i j1(x)) + pi rho M2 u]/void

It gives the same as `scattering.double_sum` with alpha = 0, about four times as fast.
"""

from functools import partial

import numpy as np

from ..._numerics.bessel import waves
from ...sizes import Sizes
from ...state import ETA_PER_RHO, Array, Complex
from ..solution import Amplitude, uniform
from .hard_partials import HardSpherePartials
from .partials import SizeGrid
from .scattering import Scattering
from .solution import PolydisperseSolution


def solve(eta: float, sizes: Sizes) -> PolydisperseSolution:
    """Scattering comes from `single_sum`, and the rest from the rational form with alpha = 0."""
    partials = HardSpherePartials.percus_yevick(eta, sizes)
    return PolydisperseSolution(eta, partials, partial(single_sum, eta))


def single_sum(eta: float, q: Array, grid: SizeGrid, amplitude: Amplitude) -> Scattering:
    """S_M is the mean square of F Q^-1 over that of F. Arrays have a row for each size."""
    s, x = grid.diameters, grid.fractions
    sin, cos, j0, j1_over_x = waves(s[:, None] / 2 * q)
    # u, v and 1/rho are all multiplied by 1 - eta. v = w + mix u, where w is real.
    u = j1_over_x * (np.pi / 2 * s[:, None] ** 3)
    w = j0 * (np.pi * s[:, None] ** 2)
    rho = eta / ETA_PER_RHO / (x @ s**3) / (1 - eta) * x
    mix = np.pi * (rho @ s**2) - 1j * q
    moments = np.array([rho, rho * s / 2])
    f = u if amplitude is uniform else amplitude(q, s).T

    def summed(values: Array) -> Complex:
        """The sums of rho_i exp(i q R_i) times the values, without and with a factor R_i."""
        return moments @ (values * cos) + 1j * (moments @ (values * sin))

    # By the Woodbury identity, F Q^-1 = F - by_u u - by_w w, from a system of two equations.
    (u0, u1), (w0, w1) = summed(u), summed(w)
    f0, f1 = (u0, u1) if f is u else summed(f)
    a00 = 1 + u0
    a01 = u1
    a10 = w0 + mix * u0
    a11 = 1 + w1 + mix * u1
    determinant = a00 * a11 - a01 * a10
    by_w = (f1 * a00 - f0 * a01) / determinant
    by_u = (f0 * a11 - f1 * a10) / determinant + mix * by_w
    real = f - by_u.real.copy() * u - by_w.real.copy() * w  # Copies are contiguous, and so faster.
    imaginary = by_u.imag.copy() * u + by_w.imag.copy() * w
    mean_square = x @ (f * f)
    return Scattering(mean_square, x @ (real * real + imaginary * imaginary) / mean_square)

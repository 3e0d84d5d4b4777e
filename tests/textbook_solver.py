"""The monodisperse hypernetted chain, solved as a textbook would, to check `ReferenceHNC`.

It has one fine, even grid, and imports nothing from the package. The theory of the reference hard
spheres, if there is one, is passed in.
"""

from typing import NamedTuple

import numpy as np
from scipy.fft import dst
from scipy.integrate import quad
from scipy.optimize import newton

STEP, CELLS = 0.005, 4096  # A jump of u must be at a multiple of the step.
R = (np.arange(CELLS) + 0.5) * STEP
Q = (np.arange(CELLS) + 0.5) * np.pi / (STEP * CELLS)
SHARES = np.linspace(0, 1, 20)  # The steps on the way from the ideal gas.


class Liquid(NamedTuple):
    s: np.ndarray  # At `Q`.
    g: np.ndarray  # At `R`, as is the next.
    gamma: np.ndarray  # This is h - c.


def improved(gamma, u, rho):
    """The closure g = exp(gamma - u), and then Ornstein and Zernike's equation for a new gamma."""
    g = np.exp(gamma - u)
    c_of_q = 2 * np.pi * STEP * dst(R * (g - 1 - gamma), 4) / Q
    s = 1 / (1 - rho * c_of_q)
    return Liquid(s, g, dst(Q * c_of_q * (s - 1), 4) / (4 * np.pi * STEP * CELLS * R))


def converged(gamma, u, rho, tolerance=1e-8):
    """Anderson's mixing: the next gamma is the blend of the last few whose changes best cancel."""
    tried, changes = [], []
    for _ in range(300):
        liquid = improved(gamma, u, rho)
        change = liquid.gamma - gamma
        if np.abs(change).max() < tolerance:
            return liquid
        tried, changes = [*tried[-9:], gamma], [*changes[-9:], change]
        d_tried, d_changes = np.diff(tried, axis=0).T, np.diff(changes, axis=0).T
        blend = np.linalg.lstsq(d_changes, change)[0]
        gamma = gamma - d_tried @ blend + 0.1 * (change - d_changes @ blend)
    raise RuntimeError(f"the textbook solver has not converged at rho = {rho}")


def solve(u, rho):
    """The plain chain. To go round the two-phase region, the density rises before u attracts."""
    repulsion, attraction = np.maximum(u, 0), np.minimum(u, 0)
    gamma = np.zeros(CELLS)
    for share in SHARES:
        gamma = converged(gamma, repulsion, share**2 * rho, tolerance=1e-2).gamma
    for share in SHARES:
        gamma = converged(gamma, repulsion + share * attraction, rho, tolerance=1e-2).gamma
    return converged(gamma, u, rho)


def hard_spheres(theory, rho, d):
    """g, and the bridge function ln y - gamma. Inside the core, y is Grundke and Henderson's."""
    eta, x = np.pi / 6 * rho * d**3, R / d
    fluid = theory.solve(eta=eta)
    gamma = fluid.radial_distribution(x) - 1 - fluid.direct_correlation(x)

    value, beyond = np.log(fluid.radial_distribution([1, 1 + 1e-5]))
    slope, contact = (beyond - value) / 1e-5, np.exp(value)
    free_energy = quad(lambda e: (theory.eos.compressibility_factor(eta=e) - 1) / e, 0, eta)[0]
    a0, a1 = free_energy + 4 * eta * contact, -6 * eta * contact
    a2, a3 = 3 * (value - a0) - 2 * a1 - slope, 2 * (a0 - value) + a1 + slope
    inside = np.exp(np.polyval([a3, a2, a1, a0], np.minimum(x, 1)))
    y = np.where(x < 1, inside, fluid.radial_distribution(x))

    outside = np.clip((R + STEP / 2 - d) / STEP, 0, 1)  # The share of each cell.
    return y * outside, np.log(y) - gamma


def solve_with_lado(u, rho, theory):
    """The d at which the integral of (g - g of hard spheres) dB/dd is 0, and the liquid."""
    liquid = solve(u, rho)

    def criterion(d):
        nonlocal liquid
        g, bridge = hard_spheres(theory, rho, d)
        change = hard_spheres(theory, rho, d + 1e-3)[1] - hard_spheres(theory, rho, d - 1e-3)[1]
        liquid = converged(liquid.gamma, u - bridge, rho)
        return np.sum((liquid.g - g) * change * R**2)

    guess = (0.45 / (np.pi / 6 * rho)) ** (1 / 3)
    diameter = newton(criterion, guess, x1=1.003 * guess, tol=1e-5, maxiter=12)
    return diameter, liquid

"""The correction for the monodisperse fluid.

The fit is linear least squares to S(q) and g(r) together, with a Gaussian prior that keeps the
correction smooth and short-ranged. Nothing in it is random.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag
from simulation import BIN_WIDTH, SHELL_WIDTH

from hardspheres import reference
from hardspheres._numerics.polynomials import gauss_legendre
from hardspheres.state import ETA_PER_RHO, quiet
from hardspheres.theories import calibrated
from hardspheres.theories.calibrated import monodisperse
from hardspheres.theories.ranges import DENSEST_FLUID

from .statistics import correlation, smoothed

FITTED_TO_RHO = round(DENSEST_FLUID / ETA_PER_RHO, 12)
# Knots are close where g(r) has detail: at contact, and around the second peak.
KNOTS = np.r_[
    1:1.2:0.05, 1.2:1.91:0.08, 1.92:2.07:0.04, 2.08:3.19:0.08, 3.2:3.99:0.16, 4:14.01:0.2
].round(2)
# Each power of rho, with the prior's size of r dg(r) at contact and the length of its decay.
PRIOR = {3: (0.02, 0.8), 6: (0.1, 1.0), 12: (0.2, 1.5), 24: (0.2, 2.0), 48: (0.2, 2.5)}
SMOOTH_OVER = 0.25
ROUGHNESS = 2e-3  # The scale of the fourth differences in `_roughness_penalty`.
BASIS = monodisperse.spline_basis(KNOTS)


class _Block(NamedTuple):
    """Some rows of the problem, in the prior's own variables. Many fits share each block."""

    design: np.ndarray
    target: np.ndarray
    normal: np.ndarray

    @classmethod
    def of(cls, matrix: np.ndarray, target: np.ndarray) -> "_Block":
        design = matrix @ _prior_factor()
        return cls(design, target, design.T @ design)


def fit(densities) -> dict:
    """The arguments of a `Correction` that fits the simulations at these densities."""
    blocks = [*(_equations(float(rho)) for rho in densities), _roughness_penalties()]
    prior = _prior_factor()
    weights = np.zeros(prior.shape[1])
    normal = sum(block.normal for block in blocks) + np.eye(len(weights))
    for _ in range(2):  # The second pass takes out the rounding of the first.
        right = sum(design.T @ (target - design @ weights) for design, target, _ in blocks)
        weights += np.linalg.solve(normal, right - weights)
    return {
        "rho_max": FITTED_TO_RHO,
        "powers": list(PRIOR),
        "knots": KNOTS.tolist(),
        "coefficients": (prior @ weights).reshape(len(PRIOR), -1).round(15).tolist(),
    }


def leave_one_out_error(rho: float) -> float:
    """The rms error in % for 1 < q < 16 at a simulated density, from a fit to all the others."""
    correction = monodisperse.Correction(**fit(d for d in reference.densities() if d != rho))
    curve = reference.structure_factor(rho=rho)
    q, s = (values[(curve.q > 1) & (curve.q < 16)] for values in (curve.q, curve.value))
    model = _base(rho).structure_factor(q) + correction.structure(q, float(rho * ETA_PER_RHO))
    return float(100 * np.sqrt(np.mean((model / s - 1) ** 2)))


@cache
def _equations(rho: float) -> _Block:
    """One density's rows of the least-squares problem, each divided by its error.

    The data are means over shells and bins, so the model is averaged in the same way. Otherwise
    the fit would learn a main peak that is up to 1% too low.
    """
    nodes, weights = gauss_legendre(3)
    s, g = reference.structure_factor(rho=rho), reference.radial_distribution(rho=rho)
    q, r = (
        x + width * (nodes[:, None] - 0.5) for x, width in ((s.q, SHELL_WIDTH), (g.r, BIN_WIDTH))
    )
    s_base = weights @ _base(rho).structure_factor(q)
    s_basis = rho * weights @ monodisperse.transform(BASIS, q.ravel()).reshape(-1, *q.shape)
    volumes = weights[:, None] * r**2 / (weights @ r**2)
    g_base = np.sum(volumes * _base(rho).radial_distribution(r), axis=0)
    g_basis = np.einsum("nr,nrk->rk", volumes / r, BASIS(r))
    # An error from a dozen runs is itself noisy. The floors allow for the finite box.
    s_error = np.hypot(smoothed(s.error / s.value), 3e-4) * s_base
    g_error = np.hypot(1.5 * smoothed(g.error), 5e-4)
    error = np.r_[s_error, g_error]
    matrix = _with_powers(rho, np.vstack([s_basis.T, g_basis]))
    return _Block.of(matrix / error[:, None], np.r_[s.value - s_base, g.value - g_base] / error)


@cache
def _roughness_penalties() -> _Block:
    rows = np.vstack(
        [_roughness_penalty(rho) for rho in np.linspace(0.3, FITTED_TO_RHO, 30).tolist()]
    )
    return _Block.of(rows, np.zeros(len(rows)))


def _roughness_penalty(rho: float) -> np.ndarray:
    """Rows that keep the fourth differences of the relative change in S(q) near zero at small q.

    S is tiny there and its data are noisy, so a faint far tail of g(r) could follow that noise.
    """
    q = np.abs(np.arange(-0.5, 5.01, 0.25))
    base = _base(rho).structure_factor(q)
    rows = np.diff(rho * monodisperse.transform(BASIS, q) / base, 4).T / ROUGHNESS
    return _with_powers(rho, rows)


def _with_powers(rho: float, rows: np.ndarray) -> np.ndarray:
    return np.kron((rho / FITTED_TO_RHO) ** np.array(list(PRIOR)), rows)


@quiet()
def _base(rho: float):
    return calibrated.BASE.solve(rho=rho)


@cache
def _prior_factor() -> np.ndarray:
    """A matrix that turns unit normal numbers into coefficients drawn from the prior."""
    count = BASIS.c.shape[1]
    centres = np.array([BASIS.t[k + 2 : k + 7].mean() for k in range(count)])
    shape = np.linalg.cholesky(correlation(centres / SMOOTH_OVER))
    spheres = monodisperse.transform(BASIS, np.zeros(1))[:, 0]
    factors = []
    for size, length in PRIOR.values():
        factor = size * np.exp(-(centres[:, None] - 1) / length) * shape
        normal = spheres @ factor  # Project out any change to S(0).
        factors.append(factor - np.outer(factor @ normal, normal) / (normal @ normal))
    return block_diag(*factors)

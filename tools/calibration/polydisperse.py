"""The corrections for polydisperse spheres, mixtures and the glass, and the glass's pressure.

S(q) and g(r) are linear in a correction's coefficients, so each fit is least squares with a
Gaussian prior that keeps it smooth and short-ranged. The fluid's comes first, and the glass's adds
to it.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import block_diag, cho_factor, cho_solve
from scipy.optimize import least_squares
from simulation import SHELL_WIDTH, amplitudes

import hardspheres as hs
from hardspheres._numerics.polynomials import gauss_legendre
from hardspheres.reference.summaries import GAPS, Summary, summaries
from hardspheres.theories.calibrated.basis import FLUID_BASIS, GLASS_BASIS
from hardspheres.theories.calibrated.corrections import ONE_SIZE, Coefficients
from hardspheres.theories.calibrated.glass import GlassContacts
from hardspheres.theories.polydisperse.rational_form import contact_values
from hardspheres.theories.ranges import DENSEST_FLUID

from .derivatives import Derivatives
from .statistics import correlation, smoothed

NODES, WEIGHTS = gauss_legendre(2)
AMPLITUDES = [lambda q, d, f=f: f(q[:, None], d) for f in amplitudes.AMPLITUDES.values()]
# The four curves of a state share their noise, as do the densities of one compression.
SHARED_NOISE, SHARED_IN_GLASS = (1.4, 1.0, 2.0, 2.0), 1.6
# The prior's size of each factor of a coefficient, and its shape against the gap. These were chosen
# for the marginal likelihood of the fitted states.
BY_PAIR_FUNCTION = (1, 1, 2, 2)
FLUID_PRIOR = {
    "eta": (0.05, 0.1, 0.2, 0.25, 0.25),
    "width": (1, 1, 1.4, 2, 1, 1, 1, 1),
    "decay": 1.2,
    "smooth": 0.08,
    "rough": 0.4,
    "contact": 0.1,
}
GLASS_PRIOR = {
    "eta": (1.2, 0.45, 0.12, 0.05),
    "width": (1, 0.25, 0.35, 0.5, 0.25),
    "decay": 1.5,
    "smooth": 0.1,
    "rough": 1.5,
    "contact": 0.08,
}
PAIR_FUNCTIONS = len(BY_PAIR_FUNCTION)


@dataclass(frozen=True)
class Equations:
    """One state's normal equations, in the coefficients of each pair function and gamma density."""

    state_functions: np.ndarray
    normal: np.ndarray
    right: np.ndarray

    @classmethod
    def of(cls, model: Derivatives, blocks: list) -> "Equations":
        """Each block is the terms, what is left to fit, and its errors."""
        design = np.vstack([terms.reshape(len(e), -1) / e[:, None] for terms, _, e in blocks])
        target = np.concatenate([left / error for _, left, error in blocks])
        return cls(model.state_functions, design.T @ design, design.T @ target)


def fluids() -> list[Summary]:
    return [s for s in summaries() if s.state.fitted and s.state.history is None]


def glasses() -> list[Summary]:
    return [s for s in summaries() if s.state.fitted and s.state.history]


def blank() -> Coefficients:
    fluid, glass = (
        np.zeros((len(_prior_sizes(glass)), PAIR_FUNCTIONS, len(gammas.means)))
        for glass, gammas in ((False, FLUID_BASIS), (True, GLASS_BASIS))
    )
    return Coefficients(fluid, glass, GlassContacts(0.645, 1, 0, 0, 0))


def fit() -> Coefficients:
    fluid, fitted_pressure = solve(fluid_equations()), pressure(glasses())
    return Coefficients(
        fluid, solve(glass_equations(fluid, fitted_pressure), True), fitted_pressure
    )


def in_shells(f, q: np.ndarray):
    """The mean of f over each shell. At its centre, a sharp peak would be up to 1% higher."""
    return sum(
        w * f(q + SHELL_WIDTH * (node - 0.5)) for node, w in zip(NODES, WEIGHTS, strict=True)
    )


def fluid_equations() -> list[Equations]:
    """Those of each of `fluids`, and then those that impose the monodisperse limit."""
    empty, found = blank(), []
    for summary in fluids():
        model = Derivatives(summary.state.eta, summary.sample, empty, crossover=False)
        found.append(
            Equations.of(
                model,
                _scattering(model, summary, 1.0)
                + _smooth_at_small_q(model, True)
                + _fine_detail(summary, empty, False, 1.0),
            )
        )
    q = np.r_[0.02, 0.1:30:0.1]
    for eta in np.r_[0.1:0.45:0.05, np.linspace(0.45, DENSEST_FLUID, 12)].tolist():
        model, wanted = (
            Derivatives(eta, ONE_SIZE, empty, crossover=False),
            hs.Calibrated().solve(eta=eta),
        )
        s, terms = wanted.structure_factor(q), model.of_scattering(q, AMPLITUDES[0])
        found.append(
            Equations.of(model, [(terms, s - model.solution.structure_factor(q), 1.5e-3 * s)])
        )
    return found


def glass_equations(fluid: np.ndarray, pressure: GlassContacts) -> list[Equations]:
    so_far, found = blank()._replace(fluid=fluid, pressure=pressure), []
    for summary in glasses():
        model = Derivatives(summary.state.eta, summary.sample, so_far)
        blocks = _scattering(model, summary, SHARED_IN_GLASS) + _smooth_at_small_q(model, False)
        blocks += _pairs(model, summary)
        if summary.state.sizes:
            blocks += _fine_detail(summary, so_far, True, SHARED_IN_GLASS)
        found.append(Equations.of(model, blocks))
    return found


def _scattering(model: Derivatives, summary: Summary, shared: float) -> list:
    q, blocks = summary.curves["q"], []
    for k, amplitude in enumerate(AMPLITUDES if summary.state.sizes else AMPLITUDES[:1]):
        s, error = summary.curves["s"][k], summary.curves["s_error"][k]
        base = in_shells(lambda q, f=amplitude: model.solution.measurable(q, f), q)
        terms = in_shells(lambda q, f=amplitude: model.of_scattering(q, f), q)
        factor = shared * (SHARED_NOISE[k] if summary.state.sizes else 1)
        level = np.exp(smoothed(np.log(s) + 20) - 20)  # So that a low point does not weigh more.
        blocks.append((terms, s - base, factor * np.hypot(smoothed(error / s), 1e-3) * level))
    return blocks


def _fine_detail(summary: Summary, so_far: Coefficients, crossover: bool, shared: float) -> list:
    """The number–number S beyond the simulated q, from what is left to fit in g(r)."""
    model = Derivatives(summary.state.eta, summary.state.sizes, so_far, crossover)
    r, q = summary.r, np.arange(16, 80, 0.8)
    width, window = r[1] - r[0], np.cos(np.pi / 2 * (r / 2 - 1.5).clip(0)) ** 2
    left = summary.curves["g"] - model.binned(np.arange(len(r) + 1) * width)
    kernel = (
        4
        * np.pi
        * model.solution.density
        * width
        * r
        * window
        * np.sin(np.outer(q, r))
        / q[:, None]
    )
    terms = model.of_scattering(q, AMPLITUDES[0]) * np.sinc(q * width / 2 / np.pi)[:, None, None]
    error = np.sqrt(kernel**2 @ summary.curves["g_error"] ** 2)
    return [(terms, kernel @ left, 1.5 * shared * np.hypot(error, 1e-4))]


def _smooth_at_small_q(model: Derivatives, keep_zero: bool) -> list:
    """Rows that keep the relative change smooth at small q, where the data are few and noisy.

    In equilibrium S(0) follows from the equation of state, and so hardly changes at all.
    """
    q, blocks = np.abs(np.arange(-0.375, 3, 0.25)), []
    for amplitude in AMPLITUDES[: 2 if model.sizes.spread else 1]:
        terms = (
            model.of_scattering(q, amplitude)
            / model.solution.measurable(q, amplitude)[:, None, None]
        )
        differences = np.diff(terms, 3, axis=0)
        blocks.append(
            (
                differences,
                np.zeros(len(differences)),
                np.full(len(differences), 1e-3 if keep_zero else 1e-2),
            )
        )
        if keep_zero:
            blocks.append((terms[1:2], np.zeros(1), np.full(1, 3e-3)))
    return blocks


def _pairs(model: Derivatives, summary: Summary) -> list:
    """g(r) next to contact and, for monodisperse spheres, beyond it.

    With polydispersity the gaps are those of all pairs, which one of the mean size only
    approximates.
    """
    sample, curves = summary.sample, summary.curves
    up_to = GAPS[-1] if summary.state.sizes else summary.r[-1]
    table, mean_pair = model.of_mean_pair(up_to), model.mean_pair(up_to)
    density = (
        summary.state.eta * 6 / np.pi / np.dot(sample.fractions, np.power(sample.diameters, 3))
    )
    ideal = 4 * np.pi / 3 * density * np.diff((1 + GAPS) ** 3)
    if summary.state.sizes:  # By the virial theorem, so that the two agree at contact.
        ideal *= (summary.state.z - 1) / (4 * np.pi / 6 * density) / (1 + mean_pair(np.zeros(1)))
    g, floor = curves["gaps"] / ideal, 0.01 + 0.3 * sample.spread
    bins = [(GAPS[:-1], np.diff(GAPS), g, np.hypot(curves["gaps_error"] / ideal, floor * g))]
    if not summary.state.sizes:
        far, width = summary.r > 1 + GAPS[-1], summary.r[1] - summary.r[0]
        error = np.hypot(SHARED_IN_GLASS * smoothed(curves["g_error"]), 2e-3)
        bins.append((summary.r[far] - 1 - width / 2, width, curves["g"][far], error[far]))
    blocks = []
    for start, width, g, error in bins:
        gaps = start + width * NODES[:, None]
        terms = np.mean([table(x) / (1 + x)[:, None, None] for x in gaps], axis=0)
        base = 1 + np.mean([mean_pair(x) / (1 + x) for x in gaps], axis=0)
        blocks.append((terms, g - base, error))
    return blocks


def solve(equations: list[Equations], glass: bool = False) -> np.ndarray:
    sizes, factor = _prior(glass)
    state_functions = np.array([e.state_functions for e in equations]) * sizes
    normals = np.array([factor.T @ e.normal @ factor for e in equations])
    count, width = len(sizes), factor.shape[1]
    pairs = (state_functions[:, :, None] * state_functions[:, None]).reshape(len(equations), -1)
    normal = (pairs.T @ normals.reshape(len(equations), -1)).reshape(count, count, width, width)
    normal = normal.swapaxes(1, 2).reshape(count * width, -1)
    normal.flat[:: len(normal) + 1] += 1
    right = state_functions.T @ np.array([e.right for e in equations]) @ factor
    weights = cho_solve(cho_factor(normal.T, overwrite_a=True, check_finite=False), right.ravel())
    return (sizes[:, None] * weights.reshape(count, width) @ factor.T).reshape(
        count, PAIR_FUNCTIONS, -1
    )


def _prior_sizes(glass: bool) -> np.ndarray:
    if glass:
        return np.outer(GLASS_PRIOR["eta"], GLASS_PRIOR["width"]).ravel()
    return np.outer(FLUID_PRIOR["eta"], FLUID_PRIOR["width"]).ravel()


@cache
def _prior(glass: bool) -> tuple[np.ndarray, np.ndarray]:
    """The size of each state function, and a matrix that draws coefficients from the prior."""
    prior, gammas = (GLASS_PRIOR, GLASS_BASIS) if glass else (FLUID_PRIOR, FLUID_BASIS)
    x, width = gammas.means, gammas.means / np.sqrt(gammas.orders)
    area = width * np.exp(-x / prior["decay"])
    near = gammas.orders < 4  # These are as tall as the contact value, and independent.
    area[near] = prior["contact"]
    smooth = correlation(x / prior["smooth"]) * np.outer(~near, ~near)
    rough = np.where(near, 1, prior["rough"] * (x < 1.2) + 0.02)
    values, vectors = np.linalg.eigh(np.outer(area, area) * (smooth + np.diag(rough)))
    factor = (vectors * np.sqrt(values))[:, ::-1]
    # Only the first pair function matters for monodisperse spheres, which alone show the finest
    # detail.
    parts = [size * factor[:, : 28 if k else None] for k, size in enumerate(BY_PAIR_FUNCTION)]
    return _prior_sizes(glass), block_diag(*parts)


def pressure(states: list[Summary]) -> GlassContacts:
    """Fitted to Z, which the virial theorem gives from the contact values."""

    def residuals(values: np.ndarray) -> list:
        return [virial(GlassContacts(*values), summary) / summary.state.z - 1 for summary in states]

    found = least_squares(
        residuals, blank().pressure, x_scale=[1e-3, 0.1, 0.1, 0.1, 0.1], xtol=1e-14, ftol=1e-14
    )
    return GlassContacts(*found.x.tolist())


def virial(pressure: GlassContacts, summary: Summary) -> float:
    eta, s, x = (
        summary.state.eta,
        *map(np.array, (summary.sample.diameters, summary.sample.fractions)),
    )
    contact = _contact()
    contact *= pressure.contact_ratio(pressure.compression(eta, summary.sample))
    s_ij, m2, m3 = np.add.outer(s, s) / 2, x @ s**2, x @ s**3
    g = contact_values(eta, contact, np.outer(s, s) / s_ij * m2 / m3)
    return 1 + 4 * eta / m3 * x @ (s_ij**3 * g) @ x


@cache
def _contact() -> float:
    return hs.Calibrated().radial_distribution(1, eta=DENSEST_FLUID)

"""A theory's error against the simulations of polydisperse spheres, mixtures and the glass."""

from functools import cache

import numpy as np

import hardspheres as hs

from . import numbers

HALF_SHELL = 0.05
BELOW_NOISE = "below noise"


def simulated(state, amplitude: str = "uniform") -> hs.Curve:
    return hs.reference.measurable_structure_factor(
        eta=state.eta, sizes=state.sizes, history=state.history or "standard", amplitude=amplitude
    )


@numbers.beyond_tested_ranges()
def predicted(theory: hs.Theory, state, q: np.ndarray, amplitude: str = "uniform") -> np.ndarray:
    """Averaged over each shell as the simulation is, by two-point Gaussian quadrature."""
    fluid = theory.solve(eta=state.eta, sizes=state.sizes)
    s = fluid.structure_factor if amplitude == "centres" else fluid.measurable_structure_factor
    return s(q + np.array([[-1], [1]]) * HALF_SHELL / np.sqrt(3)).mean(axis=0)


@cache
def squares(theory: hs.Theory, state, amplitude: str = "uniform") -> tuple[float, float]:
    """For 2 < q sigma < 14, the mean square relative error less the noise's, and the noise's."""
    curve = simulated(state, amplitude)
    q, s, error = (a[(curve.q > 2) & (curve.q < 14)] for a in (curve.q, curve.value, curve.error))
    noise = np.mean((error / s) ** 2)
    try:
        return np.mean((predicted(theory, state, q, amplitude) / s - 1) ** 2) - noise, noise
    except hs.NoSolution:
        return np.nan, noise


def error(theory: hs.Theory, states, amplitude: str = "uniform") -> float:
    """The rms in % over these states, with the noise taken out. It is 0 if that leaves nothing."""
    return 100 * np.sqrt(np.mean([squares(theory, s, amplitude)[0] for s in states]).clip(0))


def noise(states, amplitude: str = "uniform") -> float:
    return 100 * np.sqrt(np.mean([squares(hs.PercusYevick(), s, amplitude)[1] for s in states]))


def cell(theory: hs.Theory, states, digits: int, amplitude: str = "uniform") -> str:
    """`error` as a table shows it.

    The mean square noise of one state's 120 points is itself uncertain, by sqrt(2/120) of its
    value. Twice that hides any error of less than half the noise.
    """
    value = error(theory, states, amplitude)
    if np.isnan(value):
        return "–"
    return BELOW_NOISE if value < noise(states, amplitude) / 2 else f"{value:.{digits}f}"


def worst_cell(theory: hs.Theory, states, digits: int) -> str:
    """The largest error of any one state that stands out from its noise."""
    cells = {cell(theory, [state], digits) for state in states} - {BELOW_NOISE}
    return max(cells, key=float, default=BELOW_NOISE)


def name(sizes) -> str:
    if isinstance(sizes, hs.Mixture):
        small, large = sizes.diameters
        return f"binary {small / large:.2g}, {sizes.fractions[0]:.0%} small"
    kinds = {"schulz": "Schulz", "lognormal": "log-normal", "normal": "normal"}
    return f"{kinds[sizes.name]} {100 * sizes.spread:g}%" if sizes else "monodisperse"

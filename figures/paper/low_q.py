"""The accuracy page's table for q sigma < 2, where the simulations have few wave vectors."""

import numpy as np

import hardspheres as hs

from . import glass, misfit, sizes, smooth_error
from .tables import markdown

RANGES = {"qσ < 1": (0, 1), "1 < qσ < 2": (1, 2)}
THEORIES = {"Percus–Yevick": hs.PercusYevick(), "Calibrated": hs.Calibrated()}


def groups() -> dict[str, list]:
    monodisperse = [
        hs.reference.State(None, np.pi / 6 * rho, None, np.nan, np.nan, 0, 0, 0, True)
        for rho in hs.reference.densities().tolist()
    ]
    fitted = [state for state in sizes.FLUIDS if state.fitted]
    return {
        "monodisperse, fitted": monodisperse,
        "polydisperse, fitted": [s for s in fitted if not isinstance(s.sizes, hs.Mixture)],
        "binary, fitted": [s for s in fitted if isinstance(s.sizes, hs.Mixture)],
        "polydisperse or binary, held out": [s for s in sizes.FLUIDS if not s.fitted],
        "glasses, fitted or not": glass.GLASSES,
    }


def deviations(theory: hs.Theory, state, low: float, high: float) -> np.ndarray:
    curve = misfit.simulated(state)
    inside = (curve.q > low) & (curve.q < high)
    return misfit.predicted(theory, state, curve.q[inside]) / curve.value[inside] - 1


def table() -> str:
    columns, rows = [(name, span) for span in RANGES for name in THEORIES], []
    for title, states in groups().items():
        # The densities of one glass come from the same compressions, and so share their noise.
        runs = {(state.sizes, state.history or state.eta) for state in states}
        cells = [
            smooth_error.cell(
                [deviations(THEORIES[name], state, *RANGES[span]) for state in states],
                independent=len(runs) / len(states),
            )
            for name, span in columns
        ]
        rows.append([title, len(states), *cells])
    return markdown(["at small q", "states", *(", ".join(column) for column in columns)], rows)

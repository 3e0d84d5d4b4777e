"""The accuracy page's tables and figure for unequal spheres."""

import numpy as np
from matplotlib.figure import Figure

import hardspheres as hs

from . import misfit, style
from .tables import markdown

THEORIES = (hs.PercusYevick(), hs.RationalFunction("kolafa"), hs.Calibrated())
COLUMNS = ["Percus–Yevick", "rational function", "Calibrated", "Calibrated, centres", "noise"]
FLUIDS = [state for state in hs.reference.states() if state.history is None]


def group(state) -> str:
    if isinstance(state.sizes, hs.Mixture):
        return "binaries, ratio from 0.5"
    narrow = state.sizes.spread <= 0.15 and state.eta <= 0.5
    return "spread to 15%, η to 0.5" if narrow else "spread to 30%, η to 0.5445"


def cells(states) -> list[str]:
    values = [misfit.error(theory, states) for theory in THEORIES]
    values += [misfit.error(THEORIES[-1], states, "centres"), misfit.noise(states)]
    return ["–" if np.isnan(value) else f"{value:.2f}" for value in values]


def fitted_table() -> str:
    rows = []
    for title in sorted(
        {group(state) for state in FLUIDS}, key=lambda text: (text[0] == "b", text)
    ):
        states = [state for state in FLUIDS if state.fitted and group(state) == title]
        worst = max(misfit.error(THEORIES[-1], [state]) for state in states)
        rows.append([title, len(states), *cells(states), f"{worst:.2f}"])
    return markdown(["fitted sizes", "states", *COLUMNS, "Calibrated, worst state"], rows)


def left_out_table() -> str:
    states = sorted(
        (s for s in FLUIDS if not s.fitted), key=lambda s: (group(s)[0] == "b", group(s))
    )
    rows = [[misfit.name(state.sizes), f"{state.eta:.4g}", *cells([state])] for state in states]
    return markdown(["sizes left out", "η", *COLUMNS], rows)


def figure() -> Figure:
    """Three states that no fit has seen."""
    shown = [("Schulz 12%", 0.49), ("normal 30%", 0.5445), ("binary 0.55, 35% small", 0.52)]
    fig = Figure(figsize=(9.6, 5.2), layout="constrained")
    axes = fig.subplots(2, 3, sharex=True, sharey="row", height_ratios=(3, 2))
    for (top, bottom), (title, eta) in zip(axes.T, shown, strict=True):
        state = next(s for s in FLUIDS if (misfit.name(s.sizes), round(s.eta, 4)) == (title, eta))
        curve = misfit.simulated(state)
        top.plot(curve.q, curve.value, label="our simulation", **style.DOTS)
        band = 100 * curve.error / curve.value
        bottom.fill_between(
            curve.q, -band, band, color="0.85", lw=0, label="noise of the simulation"
        )
        for theory in THEORIES:
            s, look = misfit.predicted(theory, state, curve.q), style.THEORY_LINES[theory.name]
            top.plot(curve.q, s, **look)
            bottom.plot(curve.q, 100 * (s / curve.value - 1), color=look["color"], lw=0.9)
        top.set(title=f"{title}, $\\eta$ = {eta}", xlim=(1.5, 16.5))
        bottom.set(xlabel=r"$q\sigma$ (mean diameter $\sigma$)", ylim=(-11, 11))
    axes[0, 0].set(ylabel="measurable $S(q)$", ylim=(0, None))
    axes[1, 0].set_ylabel("theory − simulation (%)")
    handles = [h for ax in axes[:, 0] for h in ax.get_legend_handles_labels()[0]]
    fig.legend(handles=handles, loc="outside upper center", ncols=5)
    return fig

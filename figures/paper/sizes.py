"""The manual's tables and figures for polydisperse spheres and mixtures."""

import numpy as np
from matplotlib.figure import Figure

import hardspheres as hs

from . import misfit, style
from .tables import markdown

THEORIES = (hs.PercusYevick(), hs.RationalFunction("kolafa"), hs.Calibrated())
COLUMNS = ["Percus–Yevick", "rational function", "Calibrated", "Calibrated, S_NN", "noise"]
FLUIDS = [state for state in hs.reference.states() if state.history is None]


def group(state) -> str:
    if isinstance(state.sizes, hs.Mixture):
        return "binary, size ratio from 0.5"
    narrow = state.sizes.spread <= 0.15 and state.eta <= 0.5
    return "polydispersity to 15%, η to 0.5" if narrow else "polydispersity to 30%, η to 0.5445"


def cells(states) -> list[str]:
    measurable = [misfit.cell(theory, states, 2) for theory in THEORIES]
    centres = misfit.cell(THEORIES[-1], states, 2, "centres")
    return [*measurable, centres, f"{misfit.noise(states):.2f}"]


def fitted_table() -> str:
    rows = []
    for title in sorted(
        {group(state) for state in FLUIDS}, key=lambda text: (text[0] == "b", text)
    ):
        states = [state for state in FLUIDS if state.fitted and group(state) == title]
        worst = misfit.worst_cell(THEORIES[-1], states, 2)
        rows.append([title, len(states), *cells(states), worst])
    return markdown(["fitted sizes", "states", *COLUMNS, "Calibrated, worst state"], rows)


def left_out_table() -> str:
    states = sorted(
        (s for s in FLUIDS if not s.fitted), key=lambda s: (group(s)[0] == "b", group(s))
    )
    rows = [[misfit.name(state.sizes), f"{state.eta:.4g}", *cells([state])] for state in states]
    return markdown(["held-out sizes", "η", *COLUMNS], rows)


def figure() -> Figure:
    """Three states that were held out of the fit."""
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


def which_figure() -> Figure:
    """The three kinds of structure factor that polydisperse spheres and mixtures have."""
    theory, q = THEORIES[-1], np.linspace(0, 18, 721)
    fig = Figure(figsize=(9.6, 3.7), layout="constrained")
    left, right = fig.subplots(1, 2)
    schulz = theory.solve(eta=0.45, sizes=hs.Schulz(0.2))
    left.plot(q, theory.structure_factor(q, eta=0.45), ":", color="0.4", label="monodisperse")
    left.plot(
        q, schulz.measurable_structure_factor(q), color=style.GREEN, label="measurable, $S_M$"
    )
    left.plot(q, schulz.structure_factor(q), "--", color="black", label="number–number, $S_{NN}$")
    left.set(title=r"Schulz 20%, $\eta$ = 0.45", ylabel="$S(q)$", ylim=(0, 2.6))
    left.set_xlabel(r"$q\sigma$ (mean diameter $\sigma$)")
    binary = theory.solve(eta=0.45, sizes=hs.Mixture([0.5, 1], [0.8, 0.2]))
    s = binary.partial_structure_factors(q)
    right.plot(q, s[:, 1, 1], color=style.GREEN, label="large–large")
    right.plot(q, s[:, 0, 0], "--", color="black", label="small–small")
    right.plot(q, s[:, 0, 1], ":", color="0.4", label="small–large")
    right.set(title=r"binary 0.5, 80% small, $\eta$ = 0.45", ylabel="$S_{ij}(q)$", ylim=(-0.7, 2.6))
    right.set_xlabel(r"$q\sigma$ (large diameter $\sigma$)")
    for ax in (left, right):
        ax.set_xlim(0, 18)
        ax.legend(loc="upper right")
    return fig

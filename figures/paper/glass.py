"""The tables and figures for the glass."""

import numpy as np
from matplotlib.figure import Figure

import hardspheres as hs

from . import misfit, numbers, style
from .tables import markdown

GLASSES = [state for state in hs.reference.states() if state.history == "standard"]
MONODISPERSE = [state for state in GLASSES if state.fitted and not state.sizes]
PERCUS_YEVICK, CALIBRATED = hs.PercusYevick(), hs.Calibrated()


def accuracy_table() -> str:
    rows = []
    kinds = {
        (not s.fitted, s.sizes.spread if s.sizes else 0, misfit.name(s.sizes)) for s in GLASSES
    }
    for held_out, _, title in sorted(kinds):
        states = [s for s in GLASSES if (not s.fitted, misfit.name(s.sizes)) == (held_out, title)]
        cells = [
            misfit.cell(PERCUS_YEVICK, states, 1),
            misfit.cell(CALIBRATED, states, 1),
            misfit.worst_cell(CALIBRATED, states, 1),
            misfit.cell(CALIBRATED, states, 1, "centres"),
            f"{misfit.noise(states):.1f}",
        ]
        rows.append([title, "held out" if held_out else "fitted", *cells])
    columns = ["Percus–Yevick", "Calibrated", "at its worst η", "Calibrated, S_NN", "noise"]
    return markdown(["glass of", "use", *columns], rows)


def history_table() -> str:
    """How far the other histories are from the standard one, for which Calibrated stands."""
    rows = []
    for eta in (0.565, 0.59, 0.61, 0.635):
        same = {s.history: s for s in hs.reference.states() if s.eta == eta and not s.sizes}
        states = [same[history] for history in ("standard", "direct", "fast")]
        peaks = ", ".join(f"{misfit.simulated(state).value.max():.2f}" for state in states)
        apart = ", ".join(f"{misfit.error(CALIBRATED, [state]):.1f}" for state in states[1:])
        rows.append([eta, ", ".join(f"{state.z:.1f}" for state in states), peaks, apart])
    header = [
        "η",
        "Z: standard, direct, fast",
        "peak of S: standard, direct, fast",
        "rms change of S (%): direct, fast",
    ]
    return markdown(header, rows)


@numbers.beyond_tested_ranges()
def small_q_table() -> str:
    """The slope of our glass's eta Z comes from Calibrated's contact value, which follows it."""
    rows = []
    for state in (s for s in MONODISPERSE if s.eta in (0.565, 0.59, 0.61, 0.635)):
        curve, etas = misfit.simulated(state), state.eta + np.array([-1e-4, 1e-4])
        pressure = etas * (1 + 4 * etas * CALIBRATED.radial_distribution(1, eta=etas))
        values = [
            *(
                curve.value[(curve.q > low) & (curve.q < high)].mean()
                for low, high in ((0, 1), (1.5, 2.5))
            ),
            1 / hs.equation_of_state("liu").inverse_compressibility(eta=state.eta),
            2e-4 / np.diff(pressure).item(),
        ]
        rows.append([state.eta, *(np.format_float_positional(v, 2, False, False) for v in values)])
    header = [
        "glass at η",
        "S, qσ below 1",
        "S, qσ near 2",
        "1/[∂(ηZ)/∂η], Eq. 3",
        "the same, our Z",
    ]
    return markdown(header, rows)


@numbers.beyond_tested_ranges()
def figure() -> Figure:
    """From gas to jamming."""
    states = {
        "gas": {"rho": 0.2},
        "liquid": {"rho": 0.8},
        "supercooled": {"rho": 1.04},
        "glass": {"eta": 0.59},
        "near jamming": {"eta": 0.635},
    }
    fig, q = Figure(figsize=(9.6, 4.6), layout="constrained"), np.linspace(0, 22, 900)
    r = np.r_[0, 1 - 1e-9, np.linspace(1, 3.2, 900)]
    solid = {CALIBRATED: {"ls": "-"}}  # Dashes would hide the split peak.
    axes = fig.subplots(2, len(states), sharey="row", height_ratios=(3, 2))
    for (top, bottom), (title, state) in zip(axes.T, states.items(), strict=True):
        curve, pairs = (
            hs.reference.structure_factor(**state),
            hs.reference.radial_distribution(**state),
        )
        every = slice(1, None, round(0.04 / (pairs.r[1] - pairs.r[0])))
        top.plot(curve.q[1::3], curve.value[1::3], label="our simulation", **style.DOTS)
        bottom.plot(pairs.r[every], pairs.value[every], **style.DOTS)
        for theory in (PERCUS_YEVICK, CALIBRATED):
            fluid = theory.solve(**state)
            look = style.THEORY_LINES[theory.name] | {"lw": 1.2} | solid.get(theory, {})
            top.plot(q, fluid.structure_factor(q), **look)
            bottom.plot(r, fluid.radial_distribution(r), **look)
        top.set(xlabel=r"$q\sigma$", xlim=(0, 22), ylim=(0, 9.4))
        top.set_title(f"{title}, $\\eta$ = {fluid.eta:.3g}", fontsize=11)
        bottom.set(xlabel=r"$r/\sigma$", xlim=(0.8, 3.2), ylim=(-0.2, 3))
    axes[0, 0].set_ylabel("$S(q)$")
    axes[1, 0].set_ylabel("$g(r)$")
    fig.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return fig

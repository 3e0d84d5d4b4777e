"""Each theory's error in the monodisperse S(q) against density, for docs/accuracy.md."""

import json
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

import hardspheres as hs
from hardspheres.plotting.style import THEORY_LOOKS

from . import glass, numbers, style
from .tables import markdown

LEFT_OUT, NOISE = "Calibrated, leave-one-out", "noise of the simulation"
DENSITIES = [*hs.reference.densities().tolist(), *(6 / np.pi * s.eta for s in glass.MONODISPERSE)]
# The figure has every density, and the table these. They include Calibrated's worst.
IN_TABLE = (0.1, 0.3, 0.471, 0.6, 0.7, 0.8, 0.884, 0.94, 0.98, 1, 1.02, 1.04, 1.098, 1.165, 1.222)


@cache
@numbers.beyond_tested_ranges()
def errors(rho: float) -> dict:
    """The rms relative error in %, by column. It is NaN where there is no solution."""
    shells, found = numbers.compared_shells(rho), {}
    for name, kind in hs.THEORIES.items():
        try:
            found[style.THEORY_LINES[name]["label"]] = numbers.structure_error(kind(), rho)
        except hs.NoSolution:
            found[style.THEORY_LINES[name]["label"]] = np.nan
    left_out = json.loads(Path(__file__).with_name("left_out.json").read_text())
    return found | {
        LEFT_OUT: left_out.get(f"{rho:g}", np.nan),
        NOISE: numbers.rms_percent(shells.error / shells.value),
    }


def table() -> str:
    rows = [
        [f"{rho:.4g}", f"{np.pi / 6 * rho:.3f}"]
        + ["–" if np.isnan(value) else f"{value:.2f}" for value in errors(rho).values()]
        for rho in DENSITIES
        if round(rho, 3) in IN_TABLE
    ]
    return markdown(["ρσ³", "η", *errors(DENSITIES[0])], rows)


def figure() -> Figure:
    ylabel = r"rms error of $S(q)$ for $1 < q\sigma < 16$ (%)"
    ax = style.new_axes(
        style.RHO, ylabel, size=(6.4, 5), yscale="log", xlim=(0.05, 1.25), ylim=(0.06, 150)
    )

    def column(name: str) -> list:
        return [errors(rho)[name] for rho in DENSITIES]

    for name in hs.THEORIES:
        look, label = THEORY_LOOKS[name], style.THEORY_LINES[name]["label"]
        ax.plot(DENSITIES, column(label), color=look.color, marker=look.marker, ms=3.5, label=label)
    ax.plot(DENSITIES, column(LEFT_OUT), color=style.GREEN, ls="--", label=LEFT_OUT)
    ax.fill_between(DENSITIES, 0.01, column(NOISE), color="0.88", label=NOISE)
    ax.axvline(1.04, color="0.5", lw=0.7, ls=":")
    ax.text(1.145, 0.08, "glass", ha="center")
    ax.set_yticks([0.1, 0.3, 1, 3, 10, 30, 100])
    ax.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    ax.figure.legend(loc="outside upper center", ncols=3, columnspacing=1.2)
    return ax.figure

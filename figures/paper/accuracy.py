"""Each theory's error in S(q) against density, for docs/accuracy.md."""

import json
from functools import cache
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

import hardspheres as hs

from . import numbers, style
from .tables import markdown

THEORIES = {
    "Baus–Colot": (hs.BausColot(), style.BLUE, "o"),
    "Percus–Yevick": (hs.PercusYevick(), style.RED, "s"),
    "Verlet–Weis": (hs.VerletWeis(), style.ORANGE, "^"),
    "rational function": (hs.RationalFunction(), style.PURPLE, "v"),
    "Calibrated": (hs.Calibrated(), style.GREEN, "D"),
}
LEFT_OUT, NOISE = "Calibrated, density left out", "noise of the simulation"


@cache
def errors(rho: float) -> dict:
    """The rms relative error in %, by column."""
    shells = numbers.compared_shells(rho)
    return {
        **{name: numbers.structure_error(theory, rho) for name, (theory, *_) in THEORIES.items()},
        LEFT_OUT: json.loads(Path(__file__).with_name("left_out.json").read_text())[f"{rho:g}"],
        NOISE: numbers.rms_percent(shells.error / shells.value),
    }


def table() -> str:
    densities = hs.reference.densities()
    rows = [[f"{rho:g}", *(f"{value:.2f}" for value in errors(rho).values())] for rho in densities]
    return markdown(["ρ", *THEORIES, LEFT_OUT, NOISE], rows)


def figure() -> Figure:
    ylabel = r"rms error of $S(q)$ for $1 < q\sigma < 16$ (%)"
    ax = style.new_axes(
        style.RHO, ylabel, size=(6.4, 5), yscale="log", xlim=(0.05, 1.08), ylim=(0.06, 15)
    )
    densities = hs.reference.densities()

    def column(name: str) -> list:
        return [errors(rho)[name] for rho in densities]

    for name, (_, colour, marker) in THEORIES.items():
        ax.plot(densities, column(name), color=colour, marker=marker, ms=3.5, label=name)
    ax.plot(densities, column(LEFT_OUT), color=style.GREEN, ls="--", label=LEFT_OUT)
    ax.fill_between(densities, 0.01, column(NOISE), color="0.88", label=NOISE)
    ax.set_yticks([0.1, 0.3, 1, 3, 10])
    ax.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    ax.figure.legend(loc="outside upper center", ncols=3, columnspacing=1.2)
    return ax.figure

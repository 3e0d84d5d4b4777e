"""Figures 1 to 4, after the paper's captions. The points are our own simulations."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import hardspheres as hs

from . import numbers, style
from .style import LINES, MARKED, REGIONS, RHO, new_axes

Z = r"$Z = P/\rho kT$"
DEVIATION = r"$100\,(Z - Z_\mathrm{sim})\,/\,Z_\mathrm{sim}$"
STABLE_EQUATIONS = ("liu", "carnahan-starling", "kolafa", "le-fevre")
METASTABLE = ("supercooled", "glass", "fast glass")


def _draw_z(ax, spans: dict, regions: tuple) -> None:
    for name, (low, high) in spans.items():
        rho = np.linspace(low, high, 600)
        ax.plot(rho, numbers.z(name, rho), **LINES[name])
    for region in regions:
        rows = numbers.states(region)
        ax.plot(rows["rho"], rows["z"], **REGIONS[region])


def figure1a() -> Figure:
    """The curves nearly coincide, so their markers are staggered."""
    ax = new_axes(RHO, Z, xlim=(0, 1), ylim=(0, 15))
    inset = ax.inset_axes((0.1, 0.36, 0.36, 0.33), xlim=(0.937, 0.943), ylim=(11.95, 12.5))
    fluid = numbers.states("stable")
    for axes, rho, period in (
        (ax, np.linspace(0, numbers.STABLE_UP_TO, 571), 120),
        (inset, np.linspace(*inset.get_xlim(), 81), 40),
    ):
        for turn, name in enumerate(STABLE_EQUATIONS):
            marked = ((2 * turn + 1) * period // 8, period)
            axes.plot(rho, numbers.z(name, rho), markevery=marked, **MARKED[name])
        axes.plot(fluid["rho"], fluid["z"], **REGIONS["stable"])
    inset.set_xticks([0.938, 0.94, 0.942])
    inset.tick_params(labelsize=10)
    ax.legend(loc="upper left", ncols=2, columnspacing=1)
    return ax.figure


def figure1b() -> Figure:
    ax = new_axes(RHO, Z, size=(6.4, 5.6), xlim=(0, 1.25), ylim=(0, 200))
    spans = {
        "liu": (0, 1.2125),
        "carnahan-starling": (0, 1.25),
        "kolafa": (0, 1.12),
        "le-fevre": (0, 1.2125),
        "speedy-glass": (0.95, 1.225),
    }
    inset = ax.inset_axes((0.12, 0.2, 0.6, 0.45), xlim=(0.9, 1.14), ylim=(9, 40))
    for axes in (ax, inset):
        _draw_z(axes, spans, ("stable", *METASTABLE))
    inset.tick_params(labelsize=10)
    ax.legend(loc="upper left", ncols=2, columnspacing=1)
    return ax.figure


def _draw_deviations(names: tuple, regions: tuple, corner: str, **limits) -> Axes:
    """No line joins one region to the next."""
    ax = new_axes(RHO, DEVIATION, **limits)
    ax.axhline(0, color="0.5", lw=0.7)
    for region in regions:
        rows = numbers.states(region)
        error = 100 * rows["z_error"] / rows["z"]
        for name in names:
            size = 6.5 if name == "kolafa" else 4.5  # Its markers fall on those of Eq. 3.
            look = MARKED[name] | {"mfc": "none", "lw": 0.9, "ms": size}
            ax.errorbar(rows["rho"], numbers.z_deviation(name, region), error, **look)
    keys = ax.containers[: len(names)]
    ax.legend(handles=keys, loc=corner, title="against our simulation", alignment="left")
    return ax


def figure2a() -> Figure:
    return _draw_deviations(STABLE_EQUATIONS, ("stable",), "lower left", xlim=(0, 1)).figure


def figure2b() -> Figure:
    names, regions = ("liu", "le-fevre", "speedy-glass"), ("supercooled", "glass")
    ax = _draw_deviations(names, regions, "upper left", xlim=(0.95, 1.22), ylim=(-22, 22))
    border = (numbers.states("supercooled")["rho"].max() + numbers.states("glass")["rho"].min()) / 2
    ax.axvspan(border, 1.22, color="0.94", zorder=0)
    ax.text(border - 0.005, -19.5, "metastable fluid", ha="right")
    ax.text(border + 0.005, -19.5, f"glass, quench rate {numbers.SLOW_QUENCH}")
    worst = numbers.z_deviation("le-fevre", "glass").max()
    ax.text(1.188, 18, f"rises to {worst:.0f}", color=MARKED["le-fevre"]["color"], ha="right")
    return ax.figure


@numbers.beyond_tested_ranges()
def figure3() -> Figure:
    ax = new_axes(r"packing fraction $\eta$", r"$1/g(\sigma)$", xlim=(0.44, 0.76), ylim=(0, 0.3))
    spans = {
        "liu": (0.44, 0.635583),
        "carnahan-starling": (0.44, 0.68),
        "speedy-glass": (0.5, 0.646259),
        "speedy-crystal": (0.53, 0.74048),
    }
    for name, span in spans.items():
        eta = np.linspace(*span, 600)
        ax.plot(eta, 1 / hs.equation_of_state(name).contact_value(eta=eta), **LINES[name])
    for region in ("stable", "supercooled", "glass", "crystal"):
        rows = numbers.states(region)
        eta = np.pi / 6 * rows["rho"]
        ax.plot(eta, 4 * eta / (rows["z"] - 1), **REGIONS[region])
    ax.legend(loc="upper right", fontsize=9.5, labelspacing=0.3)
    return ax.figure


def figure4() -> Figure:
    ax = new_axes(r"$q\sigma$", "$S(q)$", size=(7.2, 5.2), xlim=(0, 16), ylim=(0, 5))
    q, keys = np.linspace(0, 16, 1601), []
    colours = (style.PURPLE, style.GREEN, style.RED, style.BLUE)
    for rho, colour in zip(numbers.FIGURE_4_DENSITIES, colours, strict=True):
        for name, dashes in (("liu", "-"), ("carnahan-starling", "--")):
            ax.plot(
                q, hs.BausColot(name).structure_factor(q, rho=rho), color=colour, ls=dashes, lw=1.2
            )
        points = hs.reference.structure_factor(rho=rho)
        ax.plot(points.q, points.value, "o", color=colour, ms=3, mfc="none", mew=0.6)
        keys.append(Line2D([], [], color=colour, lw=4, label=rf"$\rho\sigma^3$ = {rho:g}"))
    ax.add_artist(ax.legend(handles=keys[::-1], loc="upper left"))
    kinds = [
        Line2D([], [], color="black", label="Eq. 5 with Eq. 3 (Liu)"),
        Line2D([], [], color="black", ls="--", label="Eq. 5 with Carnahan–Starling"),
        Line2D([], [], marker="o", ms=3, label="our own molecular dynamics", **style.OPEN),
    ]
    ax.legend(handles=kinds, loc="upper right")
    return ax.figure

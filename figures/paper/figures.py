"""Figures 1 to 4, after the paper's captions. The points are our own simulations."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import hardspheres as hs

from . import numbers, style
from .style import EQUATIONS, REGIONS, RHO, new_axes

Z = r"$Z = P/\rho kT$"
DEVIATION = r"$100\,(Z - Z_\mathrm{sim})\,/\,Z_\mathrm{sim}$"
METASTABLE = ("supercooled", "glass", "fast glass")


def _draw_z(ax, spans: dict, regions: tuple) -> None:
    for name, (low, high) in spans.items():
        rho = np.linspace(low, high, 600)
        ax.plot(rho, numbers.z(name, rho), **EQUATIONS[name])
    for region in regions:
        rows = numbers.states(region)
        ax.plot(rows["rho"], rows["z"], **REGIONS[region])


def figure1a() -> Figure:
    ax = new_axes(RHO, Z, xlim=(0, 1), ylim=(0, 15))
    names = ("liu", "carnahan-starling", "kolafa", "le-fevre")
    _draw_z(ax, dict.fromkeys(names, (0, numbers.STABLE_UP_TO)), ("stable",))
    ax.legend(loc="upper left")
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


def _draw_deviations(names: tuple, region: str, corner: str, **limits) -> Figure:
    ax, rows = new_axes(RHO, DEVIATION, **limits), numbers.states(region)
    ax.axhline(0, color="0.5", lw=0.7)
    for name, marker in zip(names, "os^D", strict=False):
        look = EQUATIONS[name] | {"marker": marker, "mfc": "none", "lw": 0.9}
        error = 100 * rows["z_error"] / rows["z"]
        ax.errorbar(rows["rho"], numbers.z_deviation(name, region), error, **look)
    ax.legend(loc=corner, title="against our simulation", alignment="left")
    return ax.figure


def figure2a() -> Figure:
    names = ("liu", "carnahan-starling", "kolafa", "le-fevre")
    return _draw_deviations(names, "stable", "lower left", xlim=(0, 1))


def figure2b() -> Figure:
    names = ("liu", "le-fevre", "speedy-glass")
    figure = _draw_deviations(names, "metastable", "upper left", xlim=(0.95, 1.22), ylim=(-22, 22))
    worst = numbers.z_deviation("le-fevre", "metastable").max()
    figure.axes[0].text(1.188, 18, f"rises to {worst:.0f}", color=style.PURPLE, ha="right")
    return figure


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
        ax.plot(eta, 1 / hs.equation_of_state(name).contact_value(eta=eta), **EQUATIONS[name])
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

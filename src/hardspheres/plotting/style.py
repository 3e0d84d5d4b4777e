"""Colours, labels and legends, which every plot shares."""

import re
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .. import units
from ..curve import Curve

# Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED, GREEN, PURPLE, ORANGE, SKY, BLACK = COLOURS
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 3)))


class Look(NamedTuple):
    color: str
    marker: str
    ls: Any


# A model looks the same in every plot, figure and notebook.
THEORY_LOOKS = {
    "baus-colot": Look(BLUE, "o", DASHES[0]),
    "percus-yevick": Look(RED, "s", DASHES[1]),
    "verlet-weis": Look(ORANGE, "^", DASHES[3]),
    "rational-function": Look(PURPLE, "v", DASHES[4]),
    "calibrated": Look(GREEN, "D", DASHES[2]),
}
EQUATION_LOOKS = {
    "liu": Look(BLUE, "o", DASHES[0]),
    "liu-compact": Look(BLACK, "x", DASHES[3]),
    "carnahan-starling": Look(RED, "s", DASHES[1]),
    "kolafa": Look(GREEN, "D", DASHES[2]),
    "le-fevre": Look(PURPLE, "v", DASHES[4]),
    "speedy-glass": Look(ORANGE, "^", DASHES[3]),
    "speedy-crystal": Look(SKY, "P", DASHES[0]),
    "percus-yevick": Look("#882255", "<", DASHES[5]),
    "percus-yevick-virial": Look("#999933", ">", DASHES[5]),
}
FIGURE: dict[str, Any] = {"figsize": (7.0, 4.6), "layout": "constrained"}
POINTS: dict[str, Any] = {"ls": "none", "marker": "o", "ms": 3, "mfc": "none", "mew": 0.7}


def draw_data(ax: Axes, data: Curve) -> Any:
    error = None if data.error is None else np.where(data.error > 0, data.error, 0)
    label = literal(data.name)
    style = {"color": "0.25", "elinewidth": 0.6, "zorder": 1.9, **POINTS}
    return ax.errorbar(data.q, data.value, error, label=label, **style)


def new_figure() -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(**FIGURE)


def free_colours(count: int, ax: Axes) -> list[Any]:
    """Colours that no line on the axes has yet, or shades of one scale if those run out."""
    used = {str(line.get_color()) for line in ax.lines}
    free = [colour for colour in COLOURS if colour not in used]
    return (
        free[:count]
        if count <= len(free)
        else list(colormaps["viridis"](np.linspace(0, 0.9, count)))
    )


def legend_key(label: str, **style: Any) -> Line2D:
    return Line2D([], [], label=label, **{"color": "0.2", "lw": 1.4, **style})


def literal(text: str) -> str:
    """Text that matplotlib will neither typeset as mathematics nor hide from the legend."""
    printable = "".join(char if char.isprintable() else "?" for char in text)
    return re.sub("^_", " _", printable.replace("$", r"\$"))


def axis_label(variable: str, unit: str | None, otherwise: str | None) -> str:
    name = literal(units.symbol(unit)) if unit else otherwise
    if name is None:
        return r"$q\sigma$" if variable == "q" else r"$r/\sigma$"
    return f"$q$ (1/{name})" if variable == "q" else f"$r$ ({name})"


def add_legend(ax: Axes, handles: list[Any], below: bool = False) -> None:
    """A legend in a right-hand corner, with the axis stretched until it covers no data."""
    style: dict[str, Any] = {"handles": handles, "frameon": False, "fontsize": "small"}
    legend = ax.legend(loc="lower right" if below else "upper right", **style)
    box = legend.get_window_extent().transformed(ax.transAxes.inverted())
    if box.height > 0.5 or box.width > 0.95:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(handles) // 25, **style)
        return
    ax.autoscale(axis="y")
    ax.get_ylim()  # This settles the limits that the transform below needs.
    to_axes = ax.transData - ax.transAxes
    x, y = np.concatenate([to_axes.transform(line.get_xydata()) for line in ax.lines]).T
    height = (1 - y if below else y)[(x > box.x0 - 0.05) & (x <= 1) & np.isfinite(y)]
    stretch = height.max(initial=0) / (0.93 - box.height)
    if stretch > 1:
        limits = [(0, 1 - stretch), (0, 1)] if below else [(0, 0), (0, stretch)]
        ax.set_ylim(*to_axes.inverted().transform(limits)[:, 1])

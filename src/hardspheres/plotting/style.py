"""Colours and labels, which every plot shares. Ours apply only where the user has chosen none."""

import re
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.artist import getp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .. import units
from ..curve import Curve
from ..sizes import Mixture, Sizes, is_polydisperse
from ..state import Array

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
    "reference-hnc": Look("#882255", "P", DASHES[0]),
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
PROPER_NAMES = {
    "baus-colot": "Baus–Colot",
    "percus-yevick": "Percus–Yevick",
    "verlet-weis": "Verlet–Weis",
    "rational-function": "Rational function",
    "calibrated": "Calibrated",
    "liu": "Liu",
    "liu-compact": "Liu, Eq. 4",
    "carnahan-starling": "Carnahan–Starling",
    "kolafa": "Kolafa et al.",
    "le-fevre": "Le Fevre",
    "speedy-glass": "Speedy, glass",
    "speedy-crystal": "Speedy, crystal",
    "percus-yevick-virial": "Percus–Yevick, virial",
}
FIGURE: dict[str, Any] = {"layout": "constrained"}


def unless_set(setting: Any, ours: Any) -> Any:
    """Our value for one of `rcParams`, unless the user has changed it."""
    value = mpl.rcParams[setting]
    return ours if value == mpl.rcParamsDefault[setting] else value


def markers(**changes: Any) -> dict[str, Any]:
    """Small open circles, drawn under the curves."""
    size, edge = unless_set("lines.markersize", 3.2), unless_set("lines.markeredgewidth", 0.6)
    look = {"ls": "none", "marker": "o", "ms": size, "mfc": "none", "mew": edge, "zorder": 1.9}
    return look | changes


def draw_data(ax: Axes, data: Curve) -> Any:
    error = None if data.error is None else np.where(data.error > 0, data.error, 0)
    look = markers(color="0.25", elinewidth=0.6)
    return ax.errorbar(data.q, data.value, error, label=literal(data.name), **look)


def new_figure() -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(**({} if mpl.rcParams["figure.autolayout"] else FIGURE))


def users_cycle(ax: Axes, count: int) -> list[dict[str, Any]]:
    """The next looks of the user's property cycle, from `rcParams` or the Axes, if there is one."""
    plain, default = Line2D([], []), mpl.rcParamsDefault["axes.prop_cycle"]
    looks = []
    for _ in range(count):  # Drawing a line is the only public way to read the cycle.
        (line,) = ax.plot([], [])
        line.remove()
        names = ("linestyle", "linewidth", "marker")
        look = {name: getp(line, name) for name in names if getp(line, name) != getp(plain, name)}
        looks.append(look | {"color": line.get_color()})
    is_default = all(str(look) in map(str, default) for look in looks)
    return [] if is_default and mpl.rcParams["axes.prop_cycle"] == default else looks


def dashes(number: int) -> dict[str, Any]:
    """The first pattern is whatever `rcParams` has."""
    pattern = DASHES[number % len(DASHES)]
    return {} if pattern == DASHES[0] else {"linestyle": pattern}


def colours_of(wishes: Sequence[Sequence[Look | None]], ax: Axes) -> list[dict[str, Any]]:
    return users_cycle(ax, len(wishes)) or [{"color": c} for c in _distinct_colours(wishes, ax)]


def _distinct_colours(wishes: Sequence[Sequence[Look | None]], ax: Axes) -> list[Any]:
    """A colour for each curve: the first of its looks whose colour no other line has taken."""
    used = {str(line.get_color()) for line in ax.lines}
    colours: list[Any] = [None] * len(wishes)
    for rank in range(max(map(len, wishes))):
        for k, looks in enumerate(wishes):
            if colours[k] is None and (look := looks[rank]) and look.color not in used:
                colours[k] = look.color
                used.add(look.color)
    spare = [c for c in (BLACK, SKY, *COLOURS[4::-1]) if c not in used]  # No theory has these two.
    rest = chain(spare, shades(len(wishes)))
    return [colour or next(rest) for colour in colours]


def shades(count: int) -> list[Any]:
    """Colours in order, for a series of densities or sizes. None of them stands for a model."""
    return list(mpl.colormaps["viridis"](np.linspace(0, 0.72, count)))


def series_looks(ax: Axes, count: int) -> list[dict[str, Any]]:
    """The keywords for each curve of a series: from the user's cycle, or else our `shades`."""
    return users_cycle(ax, count) or [{"color": colour} for colour in shades(count)]


def draw_curve(ax: Axes, x: Array, y: Array, **style: Any) -> Line2D:
    """A line that reaches the sides of the plot, unless the user has set other limits."""
    (line,) = ax.plot(x, y, **style)
    line.sticky_edges.x[:] = [x.min(), x.max()]
    return line


def literal(text: str) -> str:
    """Text that matplotlib will neither typeset as mathematics nor hide from the legend."""
    printable = "".join(char if char.isprintable() else "?" for char in text)
    return re.sub("^_", " _", printable.replace("$", r"\$"))


def proper_name(label: str) -> str:
    """A model's label as a paper would print it: "baus-colot (liu)" becomes "Baus–Colot (Liu)"."""
    label = label.replace("<lambda>", "custom potential")
    word = r"(?:^|(?<=\()|(?<=, on ))[a-z-]+(?=$|[,)]| \()"
    return shortened(re.sub(word, lambda found: PROPER_NAMES.get(found[0], found[0]), label))


def shortened(name: str) -> str:
    """A model's name as literal text. A formula may be far too long for a legend."""
    return literal(name if len(name) <= 64 else f"{name[:40]}…{name[-20:]}")


def sizes_label(sizes: Sizes | None) -> str:
    if sizes is None or not is_polydisperse(sizes):
        return ""
    if not isinstance(sizes, Mixture):
        return f"{type(sizes).__name__} {100 * sizes.spread:.3g}%"
    if len(sizes.diameters) > 3:
        return f"{len(sizes.diameters)} sizes, polydispersity {100 * sizes.spread:.3g}%"
    shares = zip(sizes.fractions, sizes.diameters, strict=True)
    return " + ".join(f"{100 * x:.3g}% of size {d:.4g}" for x, d in shares)


def axis_label(variable: str, unit: str | None, otherwise: str | None) -> str:
    name = literal(units.symbol(unit)) if unit else otherwise
    if name is None:
        return r"$q\sigma$" if variable == "q" else r"$r/\sigma$"
    return f"$q$ (1/{name})" if variable == "q" else f"$r$ ({name})"

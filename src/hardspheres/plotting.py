"""Plots. Each draws on `ax`, or on a new figure, and leaves matplotlib's settings alone."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from . import reference, state, units
from ._quantities import QUANTITIES, Quantity
from .curve import Curve
from .measured import FitResult
from .state import ETA_PER_RHO, Array
from .theories import Theory, as_theory

__all__ = [
    "plot_direct_correlation",
    "plot_fit",
    "plot_radial_distribution",
    "plot_structure_factor",
]

Theories: TypeAlias = Theory | str | Sequence[Theory | str]
# Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 3)))
_FIGURE: dict[str, Any] = {"figsize": (7.0, 4.6), "layout": "constrained"}
_POINTS: dict[str, Any] = {"ls": "none", "marker": "o", "ms": 3, "mfc": "none", "mew": 0.7}


def plot_structure_factor(
    theory: Theories = "baus-colot",
    *,
    eta: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    q: ArrayLike | None = None,
    unit: str | None = None,
    simulation: bool = False,
    data: Curve | None = None,
    ax: Axes | None = None,
) -> Axes:
    """S(q) for each theory and density. Returns the Axes.

    `unit` names the unit of the size, such as "nm". `simulation=True` adds the project's own
    simulation at each density, and `data` adds a measured curve.
    """
    return _plot("sq", theory, eta, rho, diameter, radius, q, unit, simulation, data, ax)


def plot_radial_distribution(
    theory: Theories = "baus-colot",
    *,
    eta: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    r: ArrayLike | None = None,
    unit: str | None = None,
    simulation: bool = False,
    data: Curve | None = None,
    ax: Axes | None = None,
) -> Axes:
    """g(r), with the arguments of `plot_structure_factor`."""
    return _plot("gr", theory, eta, rho, diameter, radius, r, unit, simulation, data, ax)


def plot_direct_correlation(
    theory: Theories = "baus-colot",
    *,
    eta: ArrayLike | None = None,
    rho: ArrayLike | None = None,
    diameter: float | None = None,
    radius: float | None = None,
    r: ArrayLike | None = None,
    unit: str | None = None,
    simulation: bool = False,
    data: Curve | None = None,
    ax: Axes | None = None,
) -> Axes:
    """c(r), with the arguments of `plot_structure_factor`. There is no simulation of it."""
    if simulation:
        raise ValueError("the simulations measure S(q) and g(r), but not c(r)")
    return _plot("cr", theory, eta, rho, diameter, radius, r, unit, simulation, data, ax)


def plot_fit(fit: FitResult, *, figure: Figure | None = None) -> Figure:
    """The data and the fitted curve, above the residuals. Returns the Figure."""
    data = fit.data
    if data is None:
        raise ValueError("a result read from JSON has the numbers of a fit, but not its data")
    figure = _new_figure() if figure is None else figure
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))
    _draw_data(top, data)
    q, unit = np.linspace(data.q[0], data.q[-1], 1000), fit.length_unit
    size = f"{fit.diameter:.4g} {units.symbol(unit) if unit else ''}".strip()
    label = f"{_literal(fit.theory)}: $\\eta$ = {fit.eta:.4f}, $\\sigma$ = {size}"
    top.plot(q, fit.evaluate(q), color=_COLOURS[1], label=label, zorder=3)
    top.set_ylabel("$S(q)$")
    residuals = (data.value - fit.evaluate(data.q)) / (1 if data.error is None else data.error)
    bottom.axhline(0, color=_COLOURS[1], lw=1)
    bottom.plot(data.q, residuals, color="0.25", **_POINTS)
    bottom.set_xlabel(_axis_label("q", unit, "unit of the data"))
    bottom.set_ylabel("data − fit" if data.error is None else "(data − fit) / error")
    _legend(top, top.get_legend_handles_labels()[0])
    return figure


def _plot(
    kind: str,
    theory: Theories,
    eta: ArrayLike | None,
    rho: ArrayLike | None,
    diameter: float | None,
    radius: float | None,
    grid: ArrayLike | None,
    unit: str | None,
    simulation: bool,
    data: Curve | None,
    ax: Axes | None,
) -> Axes:
    quantity = QUANTITIES[kind]
    listed = isinstance(theory, Sequence) and not isinstance(theory, str)
    models = [as_theory(one) for one in (theory if listed else [theory])]  # type: ignore[union-attr, arg-type]
    etas = np.ravel(state.packing_fraction(eta, rho))
    if not (models and len(etas)):
        raise ValueError("there is nothing to plot: give at least one theory and one density")
    size = state.one_number(state.sphere_diameter(diameter, radius), "the size")
    reduced = diameter is None and radius is None
    heading = data.columns[0] if data is not None and data.columns else None
    if heading in ("q", "r") and heading != quantity.variable:
        raise ValueError(
            f"the data are against {heading}, but this plot is against {quantity.variable}"
        )
    unit = _common_unit(unit, data, reduced)
    x = _grid(quantity, size, data) if grid is None else np.ravel(state.as_floats(grid, "the grid"))
    # Work everything out first, so that an error leaves no half-drawn plot.
    curves = [getattr(m, quantity.method)(x, eta=etas[:, None], diameter=size) for m in models]
    points = [_simulated(kind, value, size, x) for value in etas.tolist()] if simulation else []
    ax = _new_figure().subplots() if ax is None else ax

    symbol, numbers = (r"\eta", etas) if rho is None else (r"\rho\sigma^3", etas / ETA_PER_RHO)
    densities = [f"${symbol}$ = {number:g}" for number in numbers]
    table = len(models) > 1 and len(etas) > 1  # Then colour is density, and dashes are theory.
    colours = _colours(len(etas) if table else len(models) * len(etas), ax)
    earlier = ax.get_legend_handles_labels()[0]
    for (i, model), (j, density) in product(enumerate(models), enumerate(densities)):
        label = f"{_literal(model.label)}, {density}"
        colour, dashes = colours[j if table else i + j], _DASHES[i % len(_DASHES)]
        ax.plot(x, curves[i][j], color=colour, ls=dashes, lw=1.4, label=label)
    handles = ax.get_legend_handles_labels()[0]
    if table:
        handles = earlier + [
            _key(text, color=c) for text, c in zip(densities, colours, strict=True)
        ]
        handles += [
            _key(_literal(model.label), ls=_DASHES[i % len(_DASHES)])
            for i, model in enumerate(models)
        ]
    for j, (position, value) in enumerate(points):
        ax.plot(
            position, value, color=colours[j] if len(etas) > 1 else "0.2", zorder=1.9, **_POINTS
        )
    if points:
        handles.append(_key("our simulation", **_POINTS))
    if data is not None:
        handles.append(_draw_data(ax, data))
    ax.set_xlabel(_axis_label(quantity.variable, unit, None if reduced else "unit of the size"))
    ax.set_ylabel(f"${quantity.symbol}({quantity.variable})$")
    if len(x) > 1 and not earlier:
        ax.set_xlim(x.min(), x.max())
    _legend(ax, handles, below=kind == "cr")
    return ax


def _common_unit(unit: str | None, data: Curve | None, reduced: bool) -> str | None:
    of_data = None if data is None else units.length_of(data.q_unit)
    if reduced and (unit or of_data):
        raise ValueError(f"give a diameter or a radius, in {unit or of_data}")
    if unit and of_data and units.parse_q_unit(f"1/{unit}") != f"1/{of_data}":
        raise ValueError(f"the size is in {unit}, but the data have q in 1/{of_data}")
    return unit or of_data


def _grid(quantity: Quantity, size: float, data: Curve | None) -> Array:
    measured = np.empty(0) if data is None else data.q[np.isfinite(data.q)]
    x = np.linspace(0, measured.max(initial=0) or quantity.default_end(size), 1201)
    if quantity.variable == "r":  # Both sides of the jump.
        return np.union1d(x, size * np.array([1 - 1e-12, 1]))
    return x


def _simulated(kind: str, eta: float, size: float, x: Array) -> tuple[Array, Array]:
    if kind == "sq":
        curve = reference.structure_factor(eta=eta)
        position, value = curve.q / size, curve.value
    else:
        r, value, _ = reference.radial_distribution(eta=eta)
        position = r * size
    shown = (position >= x.min()) & (position <= x.max())
    return position[shown], value[shown]


def _draw_data(ax: Axes, data: Curve) -> Any:
    error = None if data.error is None else np.where(data.error > 0, data.error, 0)
    label = _literal(data.name)
    style = {"color": "0.25", "elinewidth": 0.6, "zorder": 1.9, **_POINTS}
    return ax.errorbar(data.q, data.value, error, label=label, **style)


def _new_figure() -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(**_FIGURE)


def _colours(count: int, ax: Axes) -> list[Any]:
    """Colours that no line on the axes has yet, or shades of one scale if those run out."""
    used = {str(line.get_color()) for line in ax.lines}
    free = [colour for colour in _COLOURS if colour not in used]
    return (
        free[:count]
        if count <= len(free)
        else list(colormaps["viridis"](np.linspace(0, 0.9, count)))
    )


def _key(label: str, **style: Any) -> Line2D:
    return Line2D([], [], label=label, **{"color": "0.2", "lw": 1.4, **style})


def _literal(text: str) -> str:
    """Text that matplotlib will neither typeset as mathematics nor hide from the legend."""
    printable = "".join(char if char.isprintable() else "?" for char in text)
    return re.sub("^_", " _", printable.replace("$", r"\$"))


def _axis_label(variable: str, unit: str | None, otherwise: str | None) -> str:
    name = _literal(units.symbol(unit)) if unit else otherwise
    if name is None:
        return r"$q\sigma$" if variable == "q" else r"$r/\sigma$"
    return f"$q$ (1/{name})" if variable == "q" else f"$r$ ({name})"


def _legend(ax: Axes, handles: list[Any], below: bool = False) -> None:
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

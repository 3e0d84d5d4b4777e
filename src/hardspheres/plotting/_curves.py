"""Plots of S(q), g(r) and c(r)."""

from collections.abc import Sequence
from itertools import product
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .. import reference, state, units
from .._quantities import QUANTITIES, Quantity
from ..curve import Curve
from ..state import ETA_PER_RHO, Array
from ..theories import Theory, as_theory
from .style import (
    DASHES,
    POINTS,
    add_legend,
    axis_label,
    draw_data,
    free_colours,
    legend_key,
    literal,
    new_figure,
)

Theories: TypeAlias = Theory | str | Sequence[Theory | str]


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
    ax = new_figure().subplots() if ax is None else ax

    symbol, numbers = (r"\eta", etas) if rho is None else (r"\rho\sigma^3", etas / ETA_PER_RHO)
    densities = [f"${symbol}$ = {number:g}" for number in numbers]
    table = len(models) > 1 and len(etas) > 1  # Then colour is density, and dashes are theory.
    colours = free_colours(len(etas) if table else len(models) * len(etas), ax)
    earlier = ax.get_legend_handles_labels()[0]
    for (i, model), (j, density) in product(enumerate(models), enumerate(densities)):
        label = f"{literal(model.label)}, {density}"
        colour, dashes = colours[j if table else i + j], DASHES[i % len(DASHES)]
        ax.plot(x, curves[i][j], color=colour, ls=dashes, lw=1.4, label=label)
    handles = ax.get_legend_handles_labels()[0]
    if table:
        handles = earlier + [
            legend_key(text, color=c) for text, c in zip(densities, colours, strict=True)
        ]
        handles += [
            legend_key(literal(model.label), ls=DASHES[i % len(DASHES)])
            for i, model in enumerate(models)
        ]
    for j, (position, value) in enumerate(points):
        ax.plot(position, value, color=colours[j] if len(etas) > 1 else "0.2", zorder=1.9, **POINTS)
    if points:
        handles.append(legend_key("our simulation", **POINTS))
    if data is not None:
        handles.append(draw_data(ax, data))
    ax.set_xlabel(axis_label(quantity.variable, unit, None if reduced else "unit of the size"))
    ax.set_ylabel(f"${quantity.symbol}({quantity.variable})$")
    if len(x) > 1 and not earlier:
        ax.set_xlim(x.min(), x.max())
    add_legend(ax, handles, below=kind == "cr")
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

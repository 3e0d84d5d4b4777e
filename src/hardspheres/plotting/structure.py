"""Drawing any of the quantities, for theories and densities, with simulation and data."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator
from numpy.typing import ArrayLike

from .. import reference, state, units
from ..curve import Curve, DataWarning, select
from ..measured import recognition
from ..potentials import Potential
from ..quantities import QUANTITIES, Quantity, default_theory
from ..sizes import Mixture, Sizes, is_polydisperse, mean_diameter
from ..state import ETA_PER_RHO, Array
from ..theories import PercusYevick, Theory, as_theory
from ..theories.arguments import density_and_size
from ..theories.reference_hnc import ReferenceHNC
from . import legend, style
from .lines import Appearance, draw_family

Theories: TypeAlias = Theory | str | Sequence[Theory | str]
_SIMULATION = "Simulation"
_MARKER_SPACING = 1.8  # In markers' diameters, along the curve.


def plot_quantity(
    kind: str,
    theory: Theories | None,
    *,
    eta: ArrayLike | None,
    rho: ArrayLike | None,
    number_density: ArrayLike | None,
    diameter: float | None,
    radius: float | None,
    sizes: Sizes | None,
    grid: ArrayLike | None,
    unit: str | None,
    simulation: bool,
    data: Curve | reference.RadialCurve | None,
    ax: Axes | None,
    appearance: Appearance,
) -> Axes:
    quantity = QUANTITIES[kind]
    theory = default_theory(sizes) if theory is None else theory
    if isinstance(theory, str) or not isinstance(theory, Sequence):
        theory = [theory]
    models = [as_theory(one) for one in theory]
    highest = min((model.highest_eta for model in models), default=state.CLOSE_PACKING)
    size = state.one_number(mean_diameter(diameter, radius, sizes), "the size")
    etas = np.ravel(density_and_size(eta, rho, number_density, diameter, radius, sizes, highest)[0])
    liquids = _with_potentials(models)
    if not (models and len(etas)):
        raise ValueError("there is nothing to plot: give at least one theory and one density")
    if simulation and kind == "cr":
        raise ValueError("the simulations measure S(q) and g(r), but not c(r)")
    appearance.of_each(len(models) * len(etas))
    offset = state.one_number(state.finite(appearance.offset, "offset"), "offset")
    reduced = size == 1 and not unit if sizes else diameter is None and radius is None
    if isinstance(data, reference.RadialCurve) and sizes is None:  # Its diameter is 1.
        data = data._replace(r=data.r * size)
    measured, unit = _on_this_axis(data, kind, unit, reduced)
    if grid is None:
        x = _grid(quantity, size, sizes, measured, liquids)
    else:
        x = np.ravel(state.non_negative(grid, quantity.variable))
        if not len(x):
            raise ValueError("there is nothing to plot: the grid is empty")
    # Work everything out first, so that an error leaves no half-drawn plot.
    curves = [quantity.values(model, x, etas, size, sizes) for model in models]
    points = [
        np.hstack([_simulated(kind, value, size, sizes, x, u) for u in _potentials(liquids, value)])
        for value in etas.tolist()
        if simulation
    ]
    if measured is not None:
        if kind in ("sq", "sm", "gr") and not (liquids or (sizes and sizes.spread > 0.2)):
            _question_the_unit(measured, quantity.variable, size)
        measured = _within(measured, x)
        measured = _scaled(measured, x, curves[0][0]) if kind == "iq" else measured

    ax = style.new_figure().subplots() if ax is None else ax
    if not ax.has_data() and ax.get_autoscaley_on() and ax.get_yscale() == "linear":
        _choose_scale(ax, kind, np.max(curves))
    states = _state_labels(etas, rho, number_density, sizes, unit)
    for j in range(1, len(etas)) if offset else ():
        values = [curve[j] for curve in curves] + [xy[1] for xy in points[j : j + 1]]
        states[j] += _shift(values, j * offset, ax.get_yscale() == "log")
    lines, handles, title = draw_family(ax, x, curves, models, states, appearance)
    if points:
        _draw_simulation(ax, points, [line.get_color() for line in lines[: len(points)]])
        handles = [handle for handle in handles if handle.get_label() != _SIMULATION]
        handles.append(legend.key(_SIMULATION, **style.markers()))
    if measured is not None:
        handles.append(style.draw_data(ax, measured))
    ax.set_xlabel(
        style.axis_label(quantity.variable, unit, None if reduced else "unit of the size")
    )
    ax.set_ylabel(_value_label(kind, unit, reduced))
    if appearance.legend:
        legend.add_legend(ax, handles, title)
    return ax


def _with_potentials(models: list[Theory]) -> list[ReferenceHNC]:
    return [model for model in models if isinstance(model, ReferenceHNC)]


def _potentials(liquids: list[ReferenceHNC], eta: float) -> list[Potential | None]:
    """Those whose simulations are shown. Hard spheres beside a liquid are only for comparison."""
    return [*dict.fromkeys(liquid.potential_at(eta) for liquid in liquids)] or [None]


def _choose_scale(ax: Axes, kind: str, highest: float) -> None:
    if kind == "iq" and highest > 0:
        ax.set_yscale("log")
    elif kind == "gr" and highest > 15:  # Near jamming, the contact value would flatten the shells.
        ax.set_yscale("symlog", linthresh=2, linscale=1.5)
        ax.yaxis.set_major_locator(FixedLocator([0, 1, 2, 5, 10, 20, 50, 100, 1000]))
        ax.yaxis.set_major_formatter("{x:g}")


def _state_labels(
    etas: Array,
    rho: ArrayLike | None,
    number_density: ArrayLike | None,
    sizes: Sizes | None,
    unit: str | None,
) -> list[str]:
    """Each density, in the form in which it was given."""
    symbol, numbers = (r"\eta", etas) if rho is None else (r"\rho\sigma^3", etas / ETA_PER_RHO)
    end = ""
    if number_density is not None:
        symbol, numbers = r"\rho", np.ravel(number_density)
        end = f" {style.literal(units.symbol(unit))}$^{{-3}}$" if unit else ""
    if is_polydisperse(sizes):
        end += f", {style.sizes_label(sizes)}"
    return [f"${symbol}$ = {number:g}{end}" for number in numbers]


def _shift(arrays: list[Array], offset: float, is_logarithmic: bool) -> str:
    """Lift the arrays in place, and return the note that says so in the legend."""
    for values in arrays:
        values[:] = values * 10**offset if is_logarithmic else values + offset
    text = f"× $10^{{{offset:g}}}$" if is_logarithmic else f"{offset:+g}".replace("-", "−")
    return f" ({text})"


def _draw_simulation(ax: Axes, points: list[Array], colours: list[Any]) -> None:
    """The markers are thinned out until they no longer touch, so that the curves show through."""
    is_listed = _SIMULATION in ax.get_legend_handles_labels()[1]
    diagonal = np.hypot(*ax.bbox.size) * 72 / ax.figure.dpi  # In points, as the markers' size is.
    look = style.markers()
    look["markevery"] = float(_MARKER_SPACING * look["ms"] / diagonal)
    for k, (position, value) in enumerate(points):
        label = "_nolegend_" if k or is_listed else _SIMULATION
        ax.plot(
            position, value, color=colours[k] if len(points) > 1 else "0.2", label=label, **look
        )


def _on_this_axis(
    data: Curve | reference.RadialCurve | None, kind: str, unit: str | None, reduced: bool
) -> tuple[Curve | None, str | None]:
    """The data, checked to be of this quantity and converted, and the unit of the axis."""
    variable, curve, own = QUANTITIES[kind].variable, None, None
    if data is not None:
        curve = recognition.as_curve(data)
        notes = recognition.require(curve, kind)
        if kind == "gr":
            curve, more = recognition.without_self_pairs(curve)
            notes += more
        for note in notes:
            state.warn(note, DataWarning)
        if curve.origin.sizes and {kind, curve.origin.quantity} == {"sq", "sm"}:
            raise ValueError(
                "for polydisperse spheres, the number-number S(q) (sq) is not the measurable one "
                f"(sm). The file holds {curve.origin.quantity}; plot it as that quantity"
            )
        own = recognition.length_unit(curve)
    unit = unit or own
    if unit and reduced:
        raise ValueError(f"give a diameter or a radius, in {unit}")
    if curve is not None and unit and own:
        if units.parse_length(unit) is None:
            raise ValueError(f"the data are in {own}, which cannot be converted to {unit!r}")
        curve = recognition.in_unit(curve, unit, variable)
    return curve, unit


def _question_the_unit(data: Curve, variable: str, size: float) -> None:
    """Many files state no unit. But the main peak is near r = diameter, or q = 6.8/diameter."""
    known = select(data, np.isfinite(data.value) & (data.q > 0))
    if len(known) < 10 or not 0 < (peak := known.value.argmax()) < len(known) - 1:
        return
    implied = known.q[peak] if variable == "r" else 6.8 / known.q[peak]
    if known.value[peak] > 1.2 and not 0.6 < implied / size < 1.7:
        state.warn(
            f"the peak of {data.name} suggests a diameter near {implied:.2g}, but the curves are "
            f"for {size:g}. Are the data and the size in one unit?",
            DataWarning,
        )


def _grid(
    quantity: Quantity,
    size: float,
    sizes: Sizes | None,
    data: Curve | None,
    liquids: list[ReferenceHNC],
) -> Array:
    measured = np.empty(0) if data is None else data.q[np.isfinite(data.q)]
    x = np.linspace(0, measured.max(initial=0) or quantity.default_end(size), 1201)
    if quantity.variable == "q":
        return x
    few = sizes.diameters if isinstance(sizes, Mixture) and len(sizes.diameters) < 9 else [size]
    jumps = [np.add.outer(few, few).ravel() / 2]
    for liquid, a, b in product(liquids, few, few):
        jumps.append(size * liquid.potential.breaks(a / size, b / size) * (1 + 1e-13))
    sides = np.outer(np.concatenate(jumps), [1 - 1e-12, 1])
    return np.union1d(x, sides[sides < x[-1]])


def _within(data: Curve, x: Array) -> Curve:
    shown = select(data, (data.q >= x.min()) & (data.q <= x.max()))
    if not len(shown):
        state.warn(f"no point of {data.name} lies between {x.min():g} and {x.max():g}", DataWarning)
    return shown


def _scaled(data: Curve, x: Array, intensity: Array) -> Curve:
    """A measured intensity has its own contrast and unit. Its brighter half sets the scale."""
    order = np.argsort(x)
    model = np.interp(data.q, x[order], intensity[order])
    used = (data.value > 0) & (model > 0)
    if not used.any():
        return data
    used &= data.value >= np.median(data.value[used])
    factor = float(f"{np.median(model[used] / data.value[used]):.3g}")
    error = None if data.error is None else data.error * factor
    name = data.name if factor == 1 else f"{data.name} × {factor:g}"
    return replace(data, value=data.value * factor, error=error, name=name)


def _simulated(
    kind: str, eta: float, size: float, sizes: Sizes | None, x: Array, potential: Potential | None
) -> tuple[Array, Array]:
    scale = 1.0 if sizes else size  # With `sizes`, the results are in their unit.
    if kind == "gr":
        r, value, _ = reference.radial_distribution(eta=eta, sizes=sizes, potential=potential)
        position = r * scale
    else:
        is_measurable = kind in ("sm", "iq")
        load = (
            reference.measurable_structure_factor if is_measurable else reference.structure_factor
        )
        curve = load(eta=eta, sizes=sizes, potential=potential)
        position, value = curve.q / scale, curve.value
    shown = (position >= x.min()) & (position <= x.max())
    position, value = position[shown], value[shown]
    if kind == "iq":  # I over the measurable S is proportional to eta, and the same in any theory.
        fluid = PercusYevick().solve(eta=0.1, diameter=None if sizes else size, sizes=sizes)
        value *= eta / 0.1 * fluid.intensity(position) / fluid.measurable_structure_factor(position)
    return position, 1 - 1 / value if kind == "cq" else value


def _value_label(kind: str, unit: str | None, reduced: bool) -> str:
    quantity = QUANTITIES[kind]
    label = f"${quantity.symbol}({quantity.variable})$"
    if kind == "cq":
        return r"$\rho c(q)$"
    if kind != "iq":
        return f"measurable {label}" if kind == "sm" else label
    if reduced:
        return r"$I(q)/\sigma^3$, for contrast 1"
    length = style.literal(units.symbol(unit)) if unit else "unit of the size"
    return f"{label} for contrast 1 ({length}$^3$)"

"""The plot of a fit."""

from __future__ import annotations

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterSciNotation

from .. import state, units
from ..curve import Curve, select
from ..measured import derived, report
from ..measured.parameters import PARAMETERS, parameters_of
from ..measured.result import FitResult, numbers_of, terms_of
from ..state import Array
from . import style
from .legend import add_legend


def plot_fit(fit: FitResult, *, figure: Figure | None = None) -> Figure:
    """Plot the data and the fitted curve, above the residuals.

    The title gives the verdict, the misfit and the particles' diameter. An intensity is drawn on
    logarithmic axes, with the fit's measurable S(q) in a third panel, and any upturn is also drawn
    apart from the rest of the curve. Lines, markers and type follow matplotlib's `rcParams`.

    Parameters
    ----------
    fit : FitResult
        The result of `fit_intensity` or `fit_structure_factor`.
    figure : matplotlib.figure.Figure, optional
        An empty figure or subfigure to draw in. By default, pyplot makes a new one.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, whose `axes` are the panels from top to bottom.

    Raises
    ------
    ValueError
        If the result was read from JSON, which does not store the data.

    Examples
    --------
    >>> q = np.linspace(0.2, 6, 80)
    >>> s = hs.Calibrated().structure_factor(q, eta=0.4, diameter=3.4)
    >>> figure = hs.plot_fit(hs.fit_structure_factor(hs.Curve(q, s, 0.01, "1/A")))
    >>> figure.savefig("fit.png")
    """
    data = fit.data
    intensity = fit.quantity == "iq"
    if data is None:
        raise ValueError("a result read from JSON has the numbers of a fit, but not its data")
    if figure is None:
        figure = style.new_figure()
        if intensity:
            figure.set_figheight(style.unless_set("figure.figsize", (6.4, 6.4))[1])
    data = select(data, data.q > 0) if intensity else data
    q = (np.geomspace if intensity else np.linspace)(data.q[0], data.q[-1], 1000)
    width = None if data.resolution is None else np.interp(q, data.q, data.resolution)
    with state.quiet():  # The fit has already warned of its state.
        curve = fit.evaluate(q, resolution=width)
        fitted = fit.evaluate(data.q, resolution=data.resolution)
        terms = terms_of(fit, q, width)
        structure = fit.measurable_structure_factor(q)
    heights = (3, 1, 1.2) if intensity else (3, 1)
    top, middle, *rest = figure.subplots(len(heights), 1, sharex=True, height_ratios=heights)
    look = style.THEORY_LOOKS.get(getattr(fit.model, "name", ""))
    (line_style,) = style.colours_of([[look]], top)
    colour = line_style["color"]
    guide = {"color": "0.6", "linewidth": mpl.rcParams["axes.linewidth"]}
    style.draw_data(top, data)
    top.plot(q, curve, label=_label(fit), **line_style)
    top.set_ylabel("$I(q)$" if intensity else "$S(q)$")
    middle.axhline(0, **guide)
    _draw_residuals(middle, data, fitted, intensity)
    for ax in rest:
        ax.axhline(1, **guide)
        ax.plot(q, structure, **line_style)
        ax.set(ylabel="measurable $S(q)$", ylim=(0, 1.1 * max(structure.max(), 1.1)))
    if intensity:
        top.loglog()
        _draw_apart(top, fit, q, terms, colour)
        top.xaxis.set_minor_formatter(LogFormatterSciNotation(minor_thresholds=(0.9, 0)))
    figure.axes[-1].set_xlabel(style.axis_label("q", fit.length_unit, "unit of the data"))
    add_legend(top, top.get_legend_handles_labels()[0])
    _set_title(top, _title(fit))
    return figure


def _draw_apart(ax: Axes, fit: FitResult, q: Array, terms: dict[str, Array], colour: str) -> None:
    """Each optional term with a coefficient of its own, and what is left without it."""
    for name, term in terms.items():
        if owner := PARAMETERS[name].belongs_to:
            rest = sum(other for key, other in terms.items() if key != name)
            # It ends where it no longer matters, so as not to stretch the axis downwards.
            shown = (term > 0.01 * rest) & (term > 0.5 * ax.dataLim.minposy)
            label = f"{owner}, $n$ = {getattr(fit, owner):.2f}"
            ax.plot(q[shown], term[shown], color="0.45", ls="--", label=label)
            ax.plot(q, rest, color=colour, ls=":", label=f"without the {owner}")


def _set_title(ax: Axes, title: str) -> None:
    """Above the legend, if that has found no room inside the axes."""
    legend = ax.get_legend()
    pixels = legend.get_window_extent().y1 - ax.get_window_extent().y1 if legend else 0
    pad = mpl.rcParams["axes.titlepad"] + max(pixels, 0) * 72 / ax.figure.dpi
    ax.set_title(title, pad=pad, fontsize=style.unless_set("axes.titlesize", "medium"))


def _title(fit: FitResult) -> str:
    """The verdict, the misfit and the particles' own diameter. An old result has only the last."""
    numbers = numbers_of(fit)
    size = "particle diameter " + numbers.in_words(derived.name_of_the_size(numbers.values))
    size = style.literal(size.replace("+/-", "±"))
    if fit.verdict is None or fit.misfit is None:
        return size
    advice = ": do not use its values" if fit.verdict == "poor" else ""
    return f"{fit.verdict.capitalize()} fit{advice}\nmisfit {report.percentage(fit.misfit)}, {size}"


def _label(fit: FitResult) -> str:
    numbers = numbers_of(fit)
    unit = f" {units.symbol(fit.length_unit)}" if fit.length_unit else ""
    parts = []
    for parameter in parameters_of(fit.quantity):
        if (
            parameter.legend
            and numbers.uses(name := parameter.name)
            and numbers.is_determined(name)
        ):
            text = parameter.legend.format(numbers.values[name])
            parts.append(text + unit if parameter.is_length else text)
    lines = (", ".join(parts[k : k + 2]) for k in range(0, len(parts), 2))
    return "\n".join([style.proper_name(fit.theory), *lines])


def _draw_residuals(ax: Axes, data: Curve, fitted: Array, intensity: bool) -> None:
    residuals = data.value - fitted
    label = "data − fit"
    if data.error is not None:
        residuals /= data.error
        label = "(data − fit)\n/ error"
    elif intensity:
        residuals /= np.where(fitted > 0, fitted, np.nan)
        label = "(data − fit)\n/ fit"
    ax.plot(data.q, residuals, **style.markers(color="0.25"))
    ax.set_ylabel(label)

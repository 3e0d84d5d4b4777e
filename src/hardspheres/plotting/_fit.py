"""The plot of a fit."""

import numpy as np
from matplotlib.figure import Figure

from .. import units
from ..measured import FitResult
from .style import COLOURS, POINTS, add_legend, axis_label, draw_data, literal, new_figure


def plot_fit(fit: FitResult, *, figure: Figure | None = None) -> Figure:
    """The data and the fitted curve, above the residuals. Returns the Figure."""
    data = fit.data
    if data is None:
        raise ValueError("a result read from JSON has the numbers of a fit, but not its data")
    figure = new_figure() if figure is None else figure
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))
    draw_data(top, data)
    q, unit = np.linspace(data.q[0], data.q[-1], 1000), fit.length_unit
    size = f"{fit.diameter:.4g} {units.symbol(unit) if unit else ''}".strip()
    label = f"{literal(fit.theory)}: $\\eta$ = {fit.eta:.4f}, $\\sigma$ = {size}"
    top.plot(q, fit.evaluate(q), color=COLOURS[1], label=label, zorder=3)
    top.set_ylabel("$S(q)$")
    residuals = (data.value - fit.evaluate(data.q)) / (1 if data.error is None else data.error)
    bottom.axhline(0, color=COLOURS[1], lw=1)
    bottom.plot(data.q, residuals, color="0.25", **POINTS)
    bottom.set_xlabel(axis_label("q", unit, "unit of the data"))
    bottom.set_ylabel("data − fit" if data.error is None else "(data − fit) / error")
    add_legend(top, top.get_legend_handles_labels()[0])
    return figure

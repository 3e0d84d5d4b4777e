"""The plot of equations of state."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogFormatter

from .. import reference, state
from ..curve import Curve
from ..eos import EquationOfState
from ..eos.carnahan_starling import FLUID_ENDS
from ..eos.mixtures import actual_packing
from ..reference.summaries import find
from ..sizes import Sizes, is_polydisperse
from ..state import CLOSE_PACKING, ETA_PER_RHO, Array, NoSolution, RangeWarning
from . import legend, style

_PHASES = {"fluid": "o", "metastable": "s", "glass": "^", "crystal": "D"}


def usual_span(
    equations: Sequence[EquationOfState], sizes: Sizes | None, data: Curve | None
) -> tuple[float, float]:
    """The eta that hold the data and every tested range. A formula states none."""
    ends = [] if data is None else [data.q.min(), data.q.max()]
    for equation in equations:
        stated = equation.valid_range != (0, CLOSE_PACKING)
        ends += [
            *actual_packing(np.array(equation.valid_range if stated else (0, FLUID_ENDS)), sizes)
        ]
    return min(ends), min(max(ends), 0.73)  # A crystal's Z is infinite at its end.


def plot_z(
    equations: Sequence[EquationOfState],
    eta: Array,
    *,
    against_rho: bool,
    tested_only: bool,
    sizes: Sizes | None,
    simulation: bool,
    data: Curve | None,
    ax: Axes,
) -> None:
    """Z on a logarithmic axis. The data are against eta."""
    points = _simulated(sizes) if simulation else []
    unit = ETA_PER_RHO if against_rho else 1.0
    curves = [_z(equation, eta, sizes, tested_only) for equation in equations]
    looks = [style.EQUATION_LOOKS.get(equation.name) for equation in equations]
    colours = style.colours_of([[look] for look in looks], ax)
    ax.set_yscale("log")
    for k, (equation, look) in enumerate(zip(equations, looks, strict=True)):
        keywords = {"linestyle": look.ls} if look else style.dashes(k)
        keywords |= colours[k] | {"label": style.proper_name(equation.name)}
        style.draw_curve(ax, eta / unit, curves[k], **keywords)
    for phase, marker in _PHASES.items():
        rows = [(x / unit, z) for kind, x, z in points if kind == phase and eta[0] <= x <= eta[-1]]
        if rows:
            marks = style.markers(marker=marker, color="0.2", label=f"Simulation, {phase}")
            ax.plot(*np.transpose(rows), **marks)
    if data is not None:
        shown = (data.q >= eta[0]) & (data.q <= eta[-1])
        error = None if data.error is None else data.error[shown]
        style.draw_data(ax, Curve(data.q[shown] / unit, data.value[shown], error, name=data.name))
    ax.set_xlabel(r"reduced density $\rho\sigma^3$" if against_rho else r"packing fraction $\eta$")
    ax.set_ylabel(r"$Z = P/\rho kT$")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.5)))
    handles = ax.get_legend_handles_labels()[0]
    if is_polydisperse(sizes):
        handles.append(legend.key(style.sizes_label(sizes), ls="none"))
    legend.add_legend(ax, handles)


def _z(equation: EquationOfState, eta: Array, sizes: Sizes | None, tested_only: bool) -> Array:
    """NaN where the equation has no value. With `tested_only`, also outside its range."""
    low, high = actual_packing(np.array(equation.valid_range), sizes)
    wanted = (eta >= low) & (eta <= high) | (not tested_only)
    z = np.full(len(eta), np.nan)
    try:
        z[wanted] = equation.compressibility_factor(eta=eta[wanted], sizes=sizes)
    except NoSolution as error:
        for k in np.flatnonzero(wanted):
            with state.quiet(), suppress(NoSolution):
                z[k] = equation.compressibility_factor(eta=eta[k], sizes=sizes)
        if np.isnan(z).all():
            raise
        state.warn(f"part of a curve is left out: {error}", RangeWarning)
    return z


def _simulated(sizes: Sizes | None) -> list[tuple[str, float, float]]:
    """The phase, eta and Z of each simulation of these sizes."""
    if not is_polydisperse(sizes):
        rows = reference.thermodynamics()
        return list(zip(rows["phase"], rows["rho"] * ETA_PER_RHO, rows["z"], strict=True))
    found, reason = [], None
    for eta in sorted({simulated.eta for simulated in reference.states()}):
        try:
            summary = find(eta, sizes, "standard")
        except ValueError as error:
            reason = error
        else:
            assert summary is not None
            found.append(("glass" if summary.state.history else "fluid", eta, summary.state.z))
    if reason and not found:
        raise reason
    return found

"""The plot of a pair potential."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..state import Array
from . import legend, style

_LEAST_TOP = 5.0  # In kT. A soft core is shown at least to this height.


def plot_potentials(
    r: Array, curves: Sequence[Array], labels: Sequence[str], diameter: float, axis: str, ax: Axes
) -> None:
    """u in kT against r. Where u is infinite, the line runs off the top of the plot."""
    outside = np.array(curves)[:, r >= diameter]
    shown = np.array(curves)[np.isfinite(curves)]
    low = min(shown.min(initial=0), 0)
    high = max(
        outside[np.isfinite(outside)].max(initial=0),
        -2 * low,
        min(shown.max(initial=1), _LEAST_TOP),
    )
    margin = 0.08 * ((high - low) or 1)
    ax.set_ylim(low - margin, high + margin)
    looks = style.series_looks(ax, len(curves))
    for u, label, look in zip(curves, labels, looks, strict=True):
        style.draw_curve(ax, r, np.minimum(u, high + 2 * margin), label=label, **look)
    ax.axhline(0, color="0.7", lw=0.6, zorder=1)
    ax.set(xlabel=axis, ylabel="$u(r)/kT$")
    legend.add_legend(ax, ax.get_legend_handles_labels()[0])

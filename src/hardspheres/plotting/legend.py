"""Placing a legend so that it covers no data, on a figure of any size."""

import re
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D

from ..state import Array
from .style import unless_set

# These are all fractions of the axes. The legend keeps clear of the data by the first. To make room
# for it, the vertical axis may grow by the second factor, and so ends within 30% of the data.
_CLEARANCE, _MOST_STRETCH = 0.025, 1.14
_SMALLEST_TYPE = 6.5  # In points. Smaller type is hard to read in print.
_CORNERS = ("upper right", "upper left", "lower right", "lower left")


def key(label: str, **style: Any) -> Line2D:
    """An entry that stands for several curves."""
    return Line2D([], [], label=label, **{"color": "0.2", **style})


def add_legend(ax: Axes, handles: list[Any], title: str | None = None) -> None:
    """Put it in a free corner, if need be with shorter lines and smaller type, or else outside.

    Limits that the user has set stay as they are, and so do the legend's settings in `rcParams`.
    """
    if not handles:
        return
    labels = [handle.get_label() for handle in handles]
    options: dict[str, Any] = {"handles": handles, "title": title, "alignment": "left"}
    for name, value in (("frameon", False), ("handletextpad", 0.5), ("labelspacing", 0.3)):
        options[name] = unless_set(f"legend.{name}", value)

    def draw(size: float, **more: Any) -> Any:
        fontsize = unless_set("legend.fontsize", size)
        title_size = unless_set("legend.title_fontsize", fontsize)
        legend = ax.legend(fontsize=fontsize, title_fontsize=title_size, **options, **more)
        return legend.get_window_extent().transformed(ax.transAxes.inverted())

    small = FontProperties(size="small").get_size_in_points()
    smaller = min(max(small / 1.2, _SMALLEST_TYPE), small)
    if mpl.rcParams["legend.loc"] != "best":
        draw(small)
        return
    wrapped = [re.sub(r"^([^$]{8,}?) (\(.{12,}\))", r"\1\n\2", label) for label in labels]
    points = _points(ax)
    for texts, size in ((labels, small), (wrapped, small), (wrapped, smaller)):
        box = draw(size, labels=texts, loc=_CORNERS[0])
        stretch, corner = _best_corner(points, 1 - box.x0, 1 - box.y0)
        if stretch <= (_MOST_STRETCH if ax.get_autoscaley_on() else 1):
            if corner != _CORNERS[0]:
                draw(size, labels=texts, loc=corner)
            _stretch(ax, stretch)
            return
    if box.width < 0.3 or len(handles) > 8:
        draw(small, loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(handles) // 25)
        return
    # Beside the plot, so wide a legend would leave it no room.
    above = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0, "columnspacing": 1}
    for texts, columns in ((labels, 2), (wrapped, 2), (labels, 1)):
        if draw(smaller, labels=texts, ncols=columns, **above).width <= 1.05:
            return


def _points(ax: Axes) -> Array:
    """Those of every line and scatter plot, in fractions of the axes."""
    ax.get_ylim()  # This settles the limits that the transform needs.
    scatters = [dots for dots in ax.collections if isinstance(dots, PathCollection)]
    drawn: list[tuple[Any, Any]] = [(line.get_transform(), line.get_xydata()) for line in ax.lines]
    drawn += [(dots.get_offset_transform(), dots.get_offsets()) for dots in scatters]
    found = np.concatenate([(to_screen - ax.transAxes).transform(xy) for to_screen, xy in drawn])
    is_shown = np.isfinite(found).all(axis=1) & (found[:, 0] >= 0) & (found[:, 0] <= 1)
    return np.asarray(found[is_shown])


def _best_corner(points: Array, width: float, height: float) -> tuple[float, str]:
    """The factor by which the axis must grow to clear a box of that size, and the corner for it."""
    needs = []
    for corner in _CORNERS:
        x = points[:, 0] if "left" in corner else 1 - points[:, 0]
        y = points[:, 1] if "upper" in corner else 1 - points[:, 1]
        reach = y[x < width + _CLEARANCE].max(initial=0) + _CLEARANCE
        need = max(reach / (1 - height), 1.0) if max(width, height) < 1 else np.inf
        needs.append(need if need == 1 or "upper" in corner else np.inf)  # It grows only upwards.
    return min(needs), _CORNERS[int(np.argmin(needs))]


def _stretch(ax: Axes, factor: float) -> None:
    if factor > 1:
        room = (ax.transAxes - ax.transData).transform([(0.5, factor)])
        ax.update_datalim(room, updatex=False)
        ax.autoscale_view(scalex=False)

"""What g(r), c(r) and S(q) look like, for the opening of docs/theory.md."""

import numpy as np
from matplotlib.figure import Figure

import hardspheres as hs

from . import style

ETA = 0.35
LINE = {"color": style.THEORY_LINES["calibrated"]["color"]}
IDEAL_GAS = {"color": "0.4", "ls": ":", "lw": 1}
ARROW = {"arrowstyle": "-", "color": "0.3", "lw": 0.7, "shrinkB": 3}


def point_out(ax, text: str, point: tuple, place: tuple) -> None:
    ax.annotate(text, point, place, arrowprops=ARROW, fontsize=10.5, va="center")


def figure() -> Figure:
    fluid = hs.Calibrated().solve(eta=ETA)
    g, c, s = fluid.radial_distribution, fluid.direct_correlation, fluid.structure_factor
    r = np.union1d(np.linspace(0, 4, 801), [1 - 1e-9])  # Both sides of the jump at contact.
    q = np.linspace(0, 25, 501)
    fig = Figure(figsize=(9.6, 3.2), layout="constrained")
    left, middle, right = fig.subplots(1, 3)

    for ax, curve, ideal in ((left, g, 1), (middle, c, 0)):
        ax.axvspan(0, 1, color="0.92", lw=0)
        ax.axhline(ideal, **IDEAL_GAS)
        ax.plot(r, curve(r), **LINE)
        ax.set(xlabel=r"$r/\sigma$", xlim=(0, 4))
    left.set(title="radial distribution function", ylabel="$g(r)$", ylim=(-0.1, 3.4))
    point_out(left, "contact value", (1, g(1)), (1.6, 3))
    point_out(left, "second\ncoordination shell", (2.1, g(2.1)), (2.1, 1.9))
    middle.set(title="direct correlation function", ylabel="$c(r)$")
    point_out(middle, "nearly zero\noutside the core", (1.6, c(1.6)), (1.7, -5))

    right.axhline(1, **IDEAL_GAS)
    right.plot(q, s(q), **LINE)
    right.set(title="static structure factor", xlabel=r"$q\sigma$", ylabel="$S(q)$")
    right.set(xlim=(0, 25), ylim=(0, 2))
    peak = q[np.argmax(s(q))]
    point_out(right, r"main peak, near $2\pi/\sigma$", (peak, s(peak)), (9, 1.75))
    point_out(right, "$S(0)$", (0, s(0)), (1, 0.55))
    return fig

"""The gas-liquid coexistence curve of the Lennard-Jones fluid."""

import numpy as np
from matplotlib.figure import Figure

import hardspheres as hs

from . import style
from .potentials_figure import OURS

# T and the densities of the gas and the liquid, from the equation of state of M. Thol and others,
# J. Phys. Chem. Ref. Data 45, 023101 (2016), as teqp 0.23 evaluates it. The last is critical.
THOL = np.array(
    [
        (0.7, 0.0020, 0.8427),
        (0.8, 0.0061, 0.7990),
        (0.9, 0.0145, 0.7528),
        (1.0, 0.0295, 0.7018),
        (1.1, 0.0548, 0.6422),
        (1.2, 0.0979, 0.5656),
        (1.32, 0.309, 0.309),
    ]
)
TEMPERATURES = np.linspace(0.7, 1.2, 11)
BETA = 0.326  # The Ising exponent: the densities differ as (Tc - T)^BETA.


def figure() -> Figure:
    pairs = [hs.ReferenceHNC(hs.LennardJones(t)).coexistence() for t in TEMPERATURES]
    gas, liquid = np.array([[phase.rho for phase in pair] for pair in pairs]).T
    # The scaling law and the law of rectilinear diameters continue the curve to its top.
    near = TEMPERATURES >= 0.999
    width = np.polyfit(TEMPERATURES[near], (liquid - gas)[near] ** (1 / BETA), 1)
    middle = np.polyfit(TEMPERATURES[near], (liquid + gas)[near] / 2, 1)
    critical = -width[1] / width[0]
    x = np.linspace(-1, 1, 201)
    t = critical - (critical - TEMPERATURES[-1]) * np.abs(x) ** (1 / BETA)
    half = x * np.polyval(width, TEMPERATURES[-1]) ** BETA / 2

    ax = style.new_axes(
        style.RHO, r"temperature $kT/\epsilon$", xlim=(-0.02, 0.9), ylim=(0.65, 1.4)
    )
    ax.plot(np.r_[gas, np.nan, liquid], np.r_[TEMPERATURES, np.nan, TEMPERATURES], **OURS)
    label = f"extrapolated, to $kT_c/\\epsilon$ = {critical:.2f}"
    ax.plot(np.polyval(middle, t) + half, t, **OURS | {"label": label, "ls": ":"})
    label = "Thol et al. (2016), with their critical point"
    ax.plot(THOL[:, 1:].ravel(), THOL[:, 0].repeat(2), marker="o", label=label, **style.OPEN)
    for text, place in (("gas", (0.01, 1.22)), ("liquid", (0.72, 1.15))):
        ax.text(*place, text)
    ax.legend(loc="lower center", bbox_to_anchor=(0.46, 0.02))
    return ax.figure

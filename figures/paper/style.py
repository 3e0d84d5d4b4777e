"""One look for every figure."""

from matplotlib.figure import Figure

BLUE, RED, GREEN, PURPLE, ORANGE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
RHO = r"reduced density $\rho\sigma^3$"
SETTINGS = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 12,
    "legend.fontsize": 10.5,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "lines.markeredgewidth": 0.8,
    "errorbar.capsize": 0,
    "savefig.dpi": 220,
    "svg.hashsalt": "hardspheres",
    "pdf.fonttype": 42,
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.minor.visible": True for axis in "xy"},
    "xtick.top": True,
    "ytick.right": True,
}
EQUATIONS = {
    "liu": {"label": "Eq. 3 (Liu)", "color": BLUE, "ls": "-", "zorder": 2.2},
    "carnahan-starling": {"label": "Carnahan–Starling", "color": RED, "ls": "--"},
    "kolafa": {"label": "Kolafa et al.", "color": GREEN, "ls": "-."},
    "le-fevre": {"label": "Le Fevre", "color": PURPLE, "ls": (0, (6, 1.5, 1, 1.5, 1, 1.5))},
    "speedy-glass": {"label": "Eq. 2 (Speedy)", "color": ORANGE, "ls": ":"},
    "speedy-crystal": {"label": "crystal (Speedy)", "color": SKY, "ls": "-"},
}
OPEN = {"ls": "none", "mfc": "none", "color": "black", "zorder": 3}
REGIONS = {
    "stable": {"label": "our simulation: fluid", "marker": "o", **OPEN},
    "supercooled": {"label": "our simulation: metastable fluid", "marker": "s", **OPEN},
    "glass": {"label": "our simulation: glass, quench rate 0.01", "marker": "^", **OPEN},
    "fast glass": {"label": "our simulation: glass, quench rate 0.03", "marker": "+", **OPEN},
    "crystal": {"label": "our simulation: crystal", "marker": "D", **OPEN},
}


def new_axes(xlabel: str, ylabel: str, size: tuple = (6.4, 4.6), **limits):
    ax = Figure(figsize=size, layout="constrained").subplots()
    ax.set(xlabel=xlabel, ylabel=ylabel, **limits)
    return ax

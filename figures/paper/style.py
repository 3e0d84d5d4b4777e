"""One style for every figure."""

from matplotlib.figure import Figure

from hardspheres.plotting.style import COLOURS, EQUATION_LOOKS, THEORY_LOOKS

BLUE, RED, GREEN, PURPLE, ORANGE, *_ = COLOURS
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
LABELS = {
    "liu": "Eq. 3 (Liu)",
    "carnahan-starling": "Carnahan–Starling",
    "kolafa": "Kolafa et al.",
    "le-fevre": "Le Fevre",
    "speedy-glass": "Eq. 2 (Speedy)",
    "speedy-crystal": "crystal (Speedy)",
}
MARKED = {name: {"label": text, **EQUATION_LOOKS[name]._asdict()} for name, text in LABELS.items()}
LINES = {name: look | {"marker": ""} for name, look in MARKED.items()}
LINES["liu"]["zorder"] = 2.2
THEORY_LINES = {
    name: {"label": text, "color": THEORY_LOOKS[name].color, "ls": THEORY_LOOKS[name].ls}
    for name, text in {
        "baus-colot": "Baus–Colot",
        "percus-yevick": "Percus–Yevick",
        "verlet-weis": "Verlet–Weis",
        "rational-function": "rational function",
        "calibrated": "Calibrated",
    }.items()
}
DOTS = {"ls": "none", "marker": "o", "ms": 2.6, "mfc": "none", "mew": 0.5, "color": "0.25"}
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

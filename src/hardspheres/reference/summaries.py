"""The simulations of polydisperse spheres, mixtures and the glass, one file for each protocol."""

from __future__ import annotations

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

import numpy as np

from ..sizes import DISTRIBUTIONS, Mixture, Sizes, components, is_polydisperse
from ..state import ETA_PER_RHO, Array

# The rows of each S(q): point scatterers, uniform spheres, cores of 0.8 diameters, thin shells.
AMPLITUDES = ("centres", "uniform", "core", "shell")
CORE = 0.8
# Edges of the histogram of gaps between neighbours, over their contact distance.
GAPS = np.r_[0, np.geomspace(1e-4, 0.1, 25)]
REACH = 5.0
_HISTORIES = {(0.5445, 0.01): "standard", (0.47, 0.01): "direct", (0.47, 0.03): "fast"}


@dataclass(frozen=True)
class State:
    """One simulated state of polydisperse spheres, of a binary mixture or of the glass.

    Attributes
    ----------
    sizes : Schulz, LogNormal, Normal, Mixture or None
        The size distribution, with a mean diameter of 1. It is None for monodisperse spheres.
    eta : float
        Packing fraction.
    history : {None, "standard", "direct", "fast"}
        None in equilibrium. A "standard" glass was compressed from equilibrium at eta = 0.5445,
        at the rate d ln(diameter)/dt = 0.01. A "direct" one was compressed at that rate from
        eta = 0.47, and a "fast" one from there at the rate 0.03.
    z, z_error : float
        Compressibility factor Z, and its standard error.
    spheres : int
        Number of spheres in the box.
    blocks : int
        Number of blocks of a run, or of compressions, that were averaged.
    dropped : int
        Number of those that were discarded because they began to crystallise.
    fitted : bool
        Whether `Calibrated` was fitted to this state. If not, it is an independent test.
    """

    sizes: Sizes | None
    eta: float
    history: str | None
    z: float
    z_error: float
    spheres: int
    blocks: int
    dropped: int
    fitted: bool


@dataclass(frozen=True)
class Summary:
    """`sample` has the moments of the diameters that were simulated. `curves` holds the means."""

    state: State
    sample: Mixture
    curves: Mapping[str, Array] = field(repr=False)

    @property
    def r(self) -> Array:
        bins = len(self.curves["g"])
        return (np.arange(bins) + 0.5) * (REACH / bins)


@cache
def summaries() -> tuple[Summary, ...]:
    found = []
    folder = files(__package__) / "data" / "states"
    for path in sorted(folder.iterdir(), key=lambda path: path.name):
        with np.load(io.BytesIO(path.read_bytes())) as file:
            stored = dict(file)
        sample = Mixture(stored["diameters"], stored["fractions"])
        shape = str(stored["shape"])
        sizes: Sizes | None = None if shape == "equal" else sample
        if shape in DISTRIBUTIONS:
            sizes = DISTRIBUTIONS[shape](float(stored["width"]))
        history = _HISTORIES.get((round(float(stored["start"]), 4), float(stored["rate"])))
        spheres, blocks, dropped = (int(stored[name]) for name in ("spheres", "blocks", "dropped"))
        fitted = history in (None, "standard") and "_check" not in path.name
        names = stored.keys() & {"q", "s", "s_error", "g", "g_error", "gaps", "gaps_error"}
        for k, eta in enumerate(stored["eta"].tolist()):
            z, error = (float(f"{stored[name][k]:.6g}") for name in ("z", "z_error"))
            curves = {name: stored[name][k].astype(float) for name in names}
            state = State(sizes, eta, history, z, error, spheres, blocks, dropped, fitted)
            found.append(Summary(state, sample, curves))
    return tuple(found)


def find(eta: float, sizes: Sizes | None, history: str) -> Summary | None:
    """The simulation of this state, or None for the monodisperse fluid, which is stored apart."""
    if history not in _HISTORIES.values():
        raise ValueError(
            f"history must be one of {', '.join(_HISTORIES.values())}, not {history!r:.60}"
        )
    same = [
        summary
        for summary in summaries()
        if alike(summary.state.sizes, sizes) and (summary.state.history or "standard") == history
    ]
    for summary in same:
        if abs(summary.state.eta - eta) < 6e-5:
            return summary
    if not is_polydisperse(sizes) and history == "standard":
        return None
    if same:
        etas = ", ".join(f"{eta:.4g}" for eta in sorted(summary.state.eta for summary in same))
        raise ValueError(
            f"there is no such simulation at eta = {eta:.6g} (rho = {eta / ETA_PER_RHO:.6g}); "
            f"give one of eta = {etas}"
        )
    known = {
        _named(s.state.sizes) for s in summaries() if (s.state.history or "standard") == history
    }
    raise ValueError(
        f"there is no simulation of these sizes; give one of {', '.join(sorted(known))}"
    )


def alike(simulated: Sizes | None, wanted: Sizes | None) -> bool:
    if simulated is None or wanted is None or not is_polydisperse(wanted):
        return simulated is None and not is_polydisperse(wanted)
    if isinstance(simulated, Mixture) and isinstance(wanted, Mixture):
        first, second = (
            np.array(sorted(zip(*components(m), strict=True))) for m in (simulated, wanted)
        )
        return first.shape == second.shape and np.allclose(first, second, rtol=0, atol=1e-3)
    return type(simulated) is type(wanted) and abs(simulated.spread - wanted.spread) < 1e-4


def _named(sizes: Sizes | None) -> str:
    if isinstance(sizes, Mixture):
        (small, large), (first, second) = sizes.diameters, sizes.fractions
        return f"Mixture([{small / large:.3g}, 1], [{first:.3g}, {second:.3g}])"
    return f"{type(sizes).__name__}({sizes.spread:g})" if sizes else "None (monodisperse)"

"""Means and standard errors over independent runs, written as the package's data files."""

import json
from pathlib import Path

import numpy as np

from . import BIN_WIDTH
from .liquids import Liquid
from .protocols import FREEZING, Crystal, Fluid, Glass, Soft
from .samples import gauss_rule

MAX_MU_ERROR = 0.05
HEADERS = {
    "thermodynamics": "phase,rho,quench_rate,spheres,runs,dropped,z,z_error,mu,mu_error",
    "structure_factor": "rho,q,s,s_error",
    "radial_distribution": "rho,r,g,g_error",
    "wca": "rho,temperature,pressure,pressure_error",
}


def write_tables(results: dict, folder: Path) -> None:
    rows = {name: [] for name in HEADERS}
    for state, runs in results.items():
        kept = [run for run in runs if run]
        if len(kept) < 2:
            raise RuntimeError(f"{state}: fewer than two runs stayed free of crystal")
        if isinstance(state, Soft):
            p, error = _mean(kept, "p")
            rows["wca"].append(f"{state.rho},{state.temperature},{p:.6g},{error:.2g}")
            continue
        rows["thermodynamics"].append(_thermodynamics(state, kept, len(runs) - len(kept)))
        if isinstance(state, Fluid):
            r = 1 + BIN_WIDTH * (np.arange(len(kept[0]["g"])) + 0.5)
            rows["structure_factor"] += _curve(state.rho, kept[0]["q"], *_mean(kept, "s"))
            rows["radial_distribution"] += _curve(state.rho, r, *_mean(kept, "g"))
    folder.mkdir(parents=True, exist_ok=True)
    for name, header in HEADERS.items():
        lines = ["# The hardspheres project's own simulations. Made by: python tools/simulate.py"]
        (folder / f"{name}.csv").write_text("\n".join([*lines, header, *rows[name], ""]))


def state_file(state, folder: Path) -> Path:
    return folder / ("potentials" if isinstance(state, Liquid) else "states") / f"{state}.npz"


def write_state(state, runs: list, folder: Path) -> None:
    """One file for a `PolydisperseFluid`, `Compression` or `Liquid`, with a row per density."""
    kept = [run for run in runs if "z" in run]
    if (count := sum(len(run["z"]) for run in kept)) < 2:
        raise RuntimeError(f"{state}: fewer than two blocks stayed free of crystal")
    diameters, fractions = gauss_rule(state.sample.diameters(state.n), 32)
    stored = {
        "shape": state.sample.shape,
        "width": state.sample.width,
        "diameters": diameters,
        "fractions": fractions,
        "spheres": state.n,
        "eta": state.etas,
        "start": getattr(state, "start", np.nan),
        "rate": getattr(state, "rate", np.nan),
        "blocks": count,
        "dropped": sum(run["dropped"] for run in runs),
        "q": kept[0]["q"][0].astype(np.float32),
    }
    if isinstance(state, Liquid):
        stored["terms"] = json.dumps(state.forces.terms)
    for key in sorted(kept[0].keys() - {"q", "dropped"}):
        mean, error = _over_blocks([run[key] for run in kept])
        stored[key], stored[f"{key}_error"] = mean.astype(np.float32), error.astype(np.float16)
    path = state_file(state, folder)
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez_compressed(path, **stored)


def _over_blocks(runs: list) -> tuple:
    """The blocks of a run share slow changes of composition, so whole runs give the truer error.

    That needs several. With fewer the blocks must do, and at small q the error is then too low.
    """
    blocks = np.concatenate(runs)
    mean, units = blocks.mean(axis=0), runs if len(runs) >= 4 else blocks[:, None]
    sums = np.array([np.sum(unit - mean, axis=0) for unit in units])
    return mean, np.sqrt(np.sum(sums**2, axis=0) * len(sums) / (len(sums) - 1)) / len(blocks)


def _mean(runs: list, key: str) -> tuple:
    values = np.array([run[key] for run in runs])
    return values.mean(axis=0), values.std(axis=0, ddof=1) / np.sqrt(len(values))


def _curve(rho: float, x, y, error) -> list:
    return [f"{rho},{a:.6g},{b:.6g},{c:.2g}" for a, b, c in zip(x, y, error, strict=True)]


def _thermodynamics(state, kept: list, dropped: int) -> str:
    z, z_error = _mean(kept, "z")
    rate, mu = "nan", "nan,nan"
    if isinstance(state, Glass):
        phase, rate = "glass", state.rate
    elif isinstance(state, Crystal):
        phase = "crystal"
    else:
        phase = "fluid" if state.rho < FREEZING else "metastable"
        chance, error = _mean(kept, "insertion")
        if error < MAX_MU_ERROR * chance:
            mu = f"{-np.log(chance):.6g},{error / chance:.2g}"
    return f"{phase},{state.rho},{rate},{state.n},{len(kept)},{dropped},{z:.7g},{z_error:.2g},{mu}"

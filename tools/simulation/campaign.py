"""The list of states, and a runner that keeps each finished run so that it can resume."""

import multiprocessing
import zlib
from collections.abc import Iterator
from dataclasses import astuple
from pathlib import Path

import numpy as np
from tqdm import tqdm

from hardspheres.theories.ranges import DENSEST_FLUID

from .liquids import Liquid
from .polydisperse import Compression, PolydisperseFluid
from .protocols import Crystal, Fluid, Glass, Soft
from .samples import Sample

SEED = 2006

# Each state with its number of independent runs. A dilute box is large and has many wave vectors
# per shell, so it needs less time. Above freezing, runs are short enough for most to stay fluid.
FULL = {
    **{Fluid(rho, 20): 10 for rho in (0.1, 0.141)},
    **{Fluid(rho, 60): 10 for rho in (0.2, 0.3)},
    **{Fluid(rho, 100): 12 for rho in (0.4, 0.471, 0.55, 0.6)},
    **{Fluid(rho, 160): 14 for rho in (0.65, 0.7, 0.75, 0.8, 0.85, 0.884, 0.91, 0.94)},
    **{Fluid(rho, 160): 16 for rho in (0.96, 0.98, 1.0)},
    **{Fluid(rho, 80): 32 for rho in (1.01, 1.02)},
    Fluid(1.03, 40): 80,
    Fluid(1.04, 40): 160,
    **{Glass(rho / 100, rate): 8 for rho in range(105, 122) for rate in (0.01, 0.03)},
    **{Crystal(rho / 100): 4 for rho in range(105, 136, 5)},
    **{Soft(rho / 10, t): 4 for rho in range(3, 9) for t in (0.75, 1.0, 1.5, 2.0, 2.5)},
    **{Soft(rho, t): 4 for rho, t in ((0.25, 0.7), (0.844, 0.7), (0.844, 2.6))},
}
TINY = {
    Fluid(0.5, 20, n=256, equilibration=2): 4,
    Glass(1.15, 0.03, n=256): 2,
    Crystal(1.2, n=256): 2,
    Soft(0.5, 1.0, duration=10, n=256): 2,
}

GLASS_ETAS = (0.55, 0.555, 0.565, 0.575, 0.59, 0.6, 0.61, 0.62, 0.63, 0.635, 0.64)
FEWER_ETAS = (0.555, 0.565, 0.575, 0.59, 0.61, 0.625, 0.635, 0.64)
BETWEEN_ETAS = (0.56, 0.582, 0.605, 0.627, 0.638)
TOP = DENSEST_FLUID


def _fluids(sample: Sample, *etas: float) -> dict:
    """Nearly monodisperse spheres may crystallise, so above freezing they get more short runs."""
    crystallises = 0 < sample.width <= 0.05
    return dict(
        (PolydisperseFluid(sample, eta, 2, equilibration=20), 6)
        if crystallises and eta > 0.53
        else (PolydisperseFluid(sample, eta, 5, equilibration=15), 1)
        if eta < 0.42
        else (PolydisperseFluid(sample, eta, 4), 2)
        for eta in etas
    )


def _schulz(spread: float) -> dict:
    return _fluids(Sample("schulz", spread), 0.3, 0.4, 0.46, 0.5, 0.52, 0.535, TOP)


def _glass(shape: str, spread: float, runs: int = 6) -> dict:
    return {Compression(Sample(shape, spread), FEWER_ETAS, 8): runs}


# Each state here has a summary of its own, which is written as soon as its runs are done.
POLYDISPERSE_AND_GLASS = {
    **_schulz(0.05),
    **_schulz(0.1),
    **_schulz(0.15),
    **_schulz(0.2),
    **_schulz(0.3),
    **_fluids(Sample("schulz", 0.025), 0.5, 0.535),
    **_fluids(Sample("schulz", 0.075), 0.52, TOP),
    **_fluids(Sample("lognormal", 0.15), 0.5, TOP),
    **_fluids(Sample("lognormal", 0.3), 0.2, 0.4, 0.5, TOP),
    **_fluids(Sample("binary", 0.5, 0.2), 0.48, TOP),
    **_fluids(Sample("binary", 0.5, 0.5), 0.35, 0.48, TOP),
    **_fluids(Sample("binary", 0.5, 0.8), 0.35, 0.48, 0.52, TOP),
    **_fluids(Sample("binary", 0.5, 0.94), 0.48, TOP),
    **_fluids(Sample("binary", 0.6, 0.65), 0.5, TOP),
    **_fluids(Sample("binary", 0.7, 0.2), 0.5, TOP),
    **_fluids(Sample("binary", 0.7, 0.5), 0.48, TOP),
    **_fluids(Sample("binary", 0.7, 0.85), 0.5, TOP),
    **_fluids(Sample("binary", 0.83, 0.5), 0.5, TOP),
    **{
        PolydisperseFluid(Sample("binary", 0.5, small), 0.535, 3): 3
        for small in (0.07, 0.35, 0.66, 0.98)
    },
    PolydisperseFluid(Sample("binary", 0.5, 0.5), 0.52, 3): 3,
    PolydisperseFluid(Sample("binary", 0.5, 0.88), 0.535, 3): 7,
    PolydisperseFluid(Sample("binary", 0.6, 0.3), TOP, 3): 3,
    PolydisperseFluid(Sample("binary", 0.6, 0.91), TOP, 3): 10,
    # More runs for some of those: where composition relaxes slowest, or the target is tightest.
    **{
        PolydisperseFluid(Sample("binary", *p), TOP, 4): 7
        for p in ((0.5, 0.8), (0.5, 0.94), (0.7, 0.85))
    },
    **{
        PolydisperseFluid(Sample(*shape), TOP, 4): 4
        for shape in (("schulz", 0.1), ("lognormal", 0.3))
    },
    **{
        PolydisperseFluid(Sample("schulz", s), eta, 4): 4
        for s in (0.05, 0.1, 0.15)
        for eta in (0.46, 0.5)
    },
    Compression(Sample(), GLASS_ETAS, 6): 90,
    **_glass("schulz", 0.025, 8),
    **_glass("schulz", 0.05, 8),
    **_glass("schulz", 0.1),
    **_glass("schulz", 0.15, 11),
    **_glass("schulz", 0.2, 11),
    **_glass("lognormal", 0.2, 11),
    **_glass("normal", 0.13),
    **_glass("normal", 0.2, 11),
    # These are held out of the fits: another size distribution of the fluid, and states between the
    # others.
    PolydisperseFluid(Sample("normal", 0.15), 0.5, 5, check=True): 4,
    PolydisperseFluid(Sample("normal", 0.3), 0.48, 4, check=True): 2,
    PolydisperseFluid(Sample("normal", 0.3), TOP, 4, check=True): 2,
    PolydisperseFluid(Sample("normal", 0.08), 0.53, 4, check=True): 2,
    PolydisperseFluid(Sample("schulz", 0.12), 0.49, 5, check=True): 4,
    PolydisperseFluid(Sample("schulz", 0.07), 0.43, 8, check=True): 2,
    PolydisperseFluid(Sample("schulz", 0.25), 0.53, 4, check=True): 2,
    PolydisperseFluid(Sample("binary", 0.55, 0.35), 0.52, 4, check=True): 2,
    PolydisperseFluid(Sample("binary", 0.77, 0.7), 0.535, 4, check=True): 2,
    PolydisperseFluid(Sample("binary", 0.52, 0.73), 0.54, 3, check=True): 4,
    Compression(Sample("normal", 0.17), BETWEEN_ETAS, 8, check=True): 5,
    Compression(Sample("schulz", 0.075), BETWEEN_ETAS, 8, check=True): 5,
    Compression(Sample(), BETWEEN_ETAS, 6, check=True): 32,
    # Other histories: straight from the stable fluid, and the same three times as fast.
    Compression(Sample(), FEWER_ETAS[:-1], 10, start=0.47): 5,
    Compression(Sample(), FEWER_ETAS[:-1], 10, start=0.47, rate=0.03): 4,
}
TINY_POLYDISPERSE_AND_GLASS = {
    PolydisperseFluid(Sample("schulz", 0.1), 0.3, 2, n=256, equilibration=2): 1,
    Compression(Sample("schulz", 0.15), (0.56, 0.6), 2, n=256, equilibration=2): 1,
}


def finished(campaign: dict, folder: Path, workers: int) -> Iterator[tuple]:
    """Do the runs that `folder` lacks, and give each state with its results once it has all."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = {state: run_files(state, runs, folder) for state, runs in campaign.items()}
    missing = [(state, path) for state, row in paths.items() for path in row if not path.exists()]
    total = sum(campaign.values())
    with multiprocessing.get_context("spawn").Pool(workers) as pool:
        done = pool.imap(_run, missing)
        progress = tqdm(total=total, initial=total - len(missing), unit="run")
        for state, row in paths.items():
            for _ in (job for job in missing if job[0] == state):
                next(done)
                progress.update()
            yield state, [load(path) for path in row]


def run_files(state, runs: int, folder: Path) -> list[Path]:
    own_name = isinstance(state, PolydisperseFluid | Compression | Liquid)
    words = (state,) if own_name else (type(state).__name__.lower(), *astuple(state))
    return [folder / ("_".join(map(str, (*words, k))) + ".npz") for k in range(runs)]


def _run(job) -> None:
    state, path = job
    result = state.run(np.random.default_rng([SEED, zlib.crc32(path.name.encode())]))
    partial = path.with_suffix(".part")
    with partial.open("wb") as file:
        np.savez(file, **result)
    partial.replace(path)


def load(path: Path) -> dict:
    with np.load(path) as stored:
        return dict(stored)

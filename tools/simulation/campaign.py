"""The list of states, and a runner that keeps each finished run so that it can resume."""

import multiprocessing
import zlib
from dataclasses import astuple
from pathlib import Path

import numpy as np
from tqdm import tqdm

from .protocols import Crystal, Fluid, Glass, Soft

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
    Fluid(0.5, 20, n=256, settle=2): 4,
    Glass(1.15, 0.03, n=256): 2,
    Crystal(1.2, n=256): 2,
    Soft(0.5, 1.0, duration=10, n=256): 2,
}


def complete(campaign: dict, folder: Path, workers: int) -> dict:
    """Do the runs that `folder` lacks, and return each state's list of results."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = {
        state: [folder / _file_name(state, k) for k in range(runs)]
        for state, runs in campaign.items()
    }
    # All states advance together, so a campaign cut short still covers every one.
    jobs = sorted(
        ((k / len(row), state, path) for state, row in paths.items() for k, path in enumerate(row)),
        key=lambda job: job[0],
    )
    missing = [(state, path) for _, state, path in jobs if not path.exists()]
    if missing:
        with multiprocessing.get_context("spawn").Pool(workers) as pool:
            finished = pool.imap_unordered(_run, missing)
            for _ in tqdm(finished, total=len(jobs), initial=len(jobs) - len(missing), unit="run"):
                pass
    return {state: [_load(path) for path in row] for state, row in paths.items()}


def _file_name(state, index: int) -> str:
    return "_".join(map(str, (type(state).__name__.lower(), *astuple(state), index))) + ".npz"


def _run(job) -> None:
    state, path = job
    result = state.run(np.random.default_rng([SEED, zlib.crc32(path.name.encode())]))
    partial = path.with_suffix(".part")
    with partial.open("wb") as file:
        np.savez(file, **result)
    partial.replace(path)


def _load(path: Path) -> dict:
    with np.load(path) as stored:
        return dict(stored)

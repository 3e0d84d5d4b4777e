"""Runs with any size distribution: the fluid in equilibrium, and its compression into a glass.

A run returns arrays with a row for each independent block, and how many blocks it dropped.
"""

import copy
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hardspheres.reference.summaries import GAPS, REACH
from hardspheres.state import ETA_PER_RHO
from hardspheres.theories.ranges import DENSEST_FLUID

from . import BIN_WIDTH
from .dynamics import Spheres
from .observables import close_pairs, crystal_fraction, pair_distribution
from .protocols import MAX_CRYSTAL_FRACTION, TICK
from .samples import Sample
from .spectra import Spectra
from .swaps import swap

FREEZING = 0.49
BLOCK = 40.0
# (lowest q, highest q, ticks between samples)
BANDS = ((0.0, 4.0, 1), (4.0, 8.5, 4), (8.5, 16.5, 16))
_BOX_ETA = 0.65  # A glass's box would have this packing fraction at mean diameter 1.


@dataclass(frozen=True)
class PolydisperseFluid:
    """Z, S(q) and g(r) of the fluid, in `blocks` blocks of 40 time units."""

    sample: Sample
    eta: float
    blocks: int
    n: int = 2500
    equilibration: float = 30.0
    check: bool = False  # Held out of every fit.

    def __str__(self) -> str:
        return f"fluid_{self.sample}_{self.eta:.4f}" + "_check" * self.check

    @property
    def etas(self) -> tuple:
        return (self.eta,)

    def run(self, rng) -> dict:
        spheres = _prepared(self.sample, self.n, self.eta, self.eta, self.equilibration, rng)
        sizes = _diameters(self.sample, self.n)
        bands = [(Spectra(spheres.box, low, high, sizes), every) for low, high, every in BANDS]
        blocks = []
        for _ in range(self.blocks):
            z, g, s = [], [], [[] for _ in bands]
            for tick in range(round(BLOCK / TICK) - 1, -1, -1):
                z.append(_evolve(spheres, self.sample, 1, rng, swaps=tick % 2 == 0))
                positions = spheres.positions
                if self.eta > FREEZING and tick % 40 == 0 and _crystallised(spheres):
                    return _stacked(blocks, dropped=1)
                for (spectra, every), samples in zip(bands, s, strict=True):
                    if tick % every == 0:
                        samples.append(spectra.measure(positions, spheres.sizes))
                if tick % 8 == 0:
                    g.append(_radial_distribution(positions, spheres.box, spheres.box, BIN_WIDTH))
            s = np.hstack([np.mean(samples, axis=0) for samples in s])
            q = np.concatenate([spectra.mean_q for spectra, _ in bands])
            blocks.append({"z": [np.mean(z)], "q": [q], "s": [s], "g": [np.mean(g, axis=0)]})
        return _stacked(blocks, dropped=0)


@dataclass(frozen=True)
class Compression:
    """The fluid at `start`, compressed at d ln(diameter)/dt = `rate` and sampled at `etas`.

    Time is in units of the present diameter, so that is also d(diameter)/dt. There are no swaps
    on the way. One fluid serves `blocks` compressions, which start 10 time units apart.
    """

    sample: Sample
    etas: tuple
    blocks: int
    start: float = DENSEST_FLUID
    rate: float = 0.01
    n: int = 3000
    equilibration: float = 15.0
    check: bool = False

    def __str__(self) -> str:
        history = f"from_{self.start:.4f}_at_{self.rate:g}"
        return f"glass_{self.sample}_{history}" + "_check" * self.check

    def run(self, rng) -> dict:
        fluid = _prepared(self.sample, self.n, self.start, _BOX_ETA, self.equilibration, rng)
        blocks, dropped = [], 0
        for _ in range(self.blocks):
            _evolve(fluid, self.sample, round(10 / TICK), rng)
            if _crystallised(fluid):
                return _stacked(blocks, dropped + 1)
            spheres = copy.deepcopy(fluid)
            frames, z = self._compress(spheres)
            if _crystallised(spheres):
                dropped += 1
            else:
                blocks.append({"z": z, **self._measure(frames, spheres)})
        return _stacked(blocks, dropped)

    def _compress(self, spheres: Spheres) -> tuple[list, list]:
        frames, path, z = [], [], 20.0
        for eta in self.etas:
            end = np.cbrt(eta / _BOX_ETA)
            while (left := end - spheres.diameter) > 1e-12:
                step = left / np.ceil(left / min(5e-4, 0.02 / z))  # Each heats by 4% at most.
                middle = _BOX_ETA * (spheres.diameter + step / 2) ** 3
                z = max(spheres.growth_step(spheres.diameter + step, self.rate), 1.0)
                path.append((middle, 1 / z))
                if z > 1e5:
                    raise RuntimeError(f"{self} jammed at eta = {middle:.4f}")
            frames.append(spheres.positions / end)
        x, y = np.transpose(path)  # 1/Z is nearly straight in eta.
        near = [np.abs(x - eta) < 0.004 for eta in self.etas]
        lines = [np.polyfit(x[k] - eta, y[k], 1) for k, eta in zip(near, self.etas, strict=True)]
        return frames, [1 / line[1] for line in lines]

    def _measure(self, frames: list, spheres: Spheres) -> dict:
        found, sizes = {"q": [], "s": [], "g": [], "gaps": []}, spheres.sizes
        equal = self.sample.shape == "equal"
        for eta, positions in zip(self.etas, frames, strict=True):
            box = spheres.box / np.cbrt(eta / _BOX_ETA)
            spectra = _spectra(self.sample, self.n, box, 30.0 if equal else 16.5)
            found["q"].append(spectra.mean_q)
            found["s"].append(spectra.measure(positions, sizes))
            found["g"].append(
                _radial_distribution(positions, box, spheres.box, BIN_WIDTH / (1 + equal))
            )
            ratios = close_pairs(positions, box, sizes, 1 + GAPS[-1])[3]
            found["gaps"].append(2 * np.histogram(np.abs(ratios - 1), GAPS)[0] / self.n)
        # Each box has its own shells, and may lack one or two of the first.
        count = min(map(len, found["q"]))
        return found | {key: [row[..., -count:] for row in found[key]] for key in "qs"}


@lru_cache(maxsize=4)
def _diameters(sample: Sample, n: int) -> np.ndarray:
    return sample.diameters(n)


@lru_cache(maxsize=16)
def _spectra(sample: Sample, n: int, box: float, high: float) -> Spectra:
    return Spectra(box, 0.0, high, _diameters(sample, n))


def _prepared(
    sample: Sample, n: int, eta: float, box_eta: float, equilibration: float, rng
) -> Spheres:
    spheres = Spheres.points(n, box_eta / ETA_PER_RHO, rng, _diameters(sample, n))
    spheres.grow(np.cbrt(min(eta, 0.47) / box_eta), 0.1, step=5e-3)
    spheres.grow(np.cbrt(eta / box_eta), 0.02)
    _evolve(spheres, sample, round(equilibration / TICK), rng)
    return spheres


def _evolve(spheres: Spheres, sample: Sample, ticks: int, rng, swaps: bool = True) -> float:
    """Dynamics, with swaps on every other tick; returns the last tick's Z."""
    for tick in range(ticks):
        if swaps and tick % 2 == 0 and sample.shape != "equal":
            swap(spheres, 6, rng)
        z = spheres.run(TICK * spheres.diameter)
    return z


def _crystallised(spheres: Spheres) -> bool:
    sizes = spheres.sizes * spheres.diameter
    return crystal_fraction(spheres.positions, spheres.box, sizes) > MAX_CRYSTAL_FRACTION


def _radial_distribution(
    positions: np.ndarray, box: float, least_box: float, width: float
) -> np.ndarray:
    bins = int(min(REACH, least_box / 2) / width + 1e-9)
    return pair_distribution(positions, box, bins, 0.0, width)


def _stacked(blocks: list, dropped: int) -> dict:
    keys = blocks[0] if blocks else ()
    return {"dropped": dropped, **{key: np.array([b[key] for b in blocks]) for key in keys}}

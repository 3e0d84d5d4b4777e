"""Runs of spheres with a pair potential: S(q), g(r), Z and the energy, by Monte Carlo."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import simpson

from hardspheres.reference.summaries import REACH
from hardspheres.state import ETA_PER_RHO

from . import BIN_WIDTH
from .dynamics import Spheres
from .forces import Forces
from .metropolis import SWEEPS_PER_CYCLE, Box, energy_and_virial
from .observables import Shells, pair_distribution
from .samples import Sample, gauss_rule
from .spectra import Spectra

# (lowest q, highest q, cycles between samples in a box 15 diameters wide). A larger box has
# more wave vectors in each shell, and is sampled less often.
BANDS = ((0.0, 4.0, 1), (4.0, 8.5, 2), (8.5, 14.1, 6))
_DENSEST_START = 0.45


@dataclass(frozen=True)
class Liquid:
    """`blocks` blocks of `sweeps` sweeps each, after one more to equilibrate."""

    forces: Forces
    eta: float
    sample: Sample = Sample()  # noqa: RUF009 (it is frozen)
    sweeps: int = 4000
    blocks: int = 4
    n: int = 2000
    check: bool = False  # Held out of every fit.

    def __str__(self) -> str:
        return f"{self.forces}_{self.sample}_{self.eta:.4f}" + "_check" * self.check

    @property
    def etas(self) -> tuple:
        return (self.eta,)

    def run(self, rng) -> dict:
        sizes = self.sample.diameters(self.n)
        start = Spheres.points(self.n, min(self.eta, _DENSEST_START) / ETA_PER_RHO, rng, sizes)
        start.grow(1.0, 0.1, step=5e-3)
        start.run(0.5)
        side = np.cbrt(np.sum(sizes**3) * ETA_PER_RHO / self.eta)
        box = Box(start.positions * (side / start.box), start.sizes, side, self.forces.tables())
        cycles = self.sweeps // SWEEPS_PER_CYCLE
        for cycle in range(cycles):
            box.cycle(rng, adapt=cycle < cycles // 2)
        rarity = max(1.0, (side / 15) ** 3) * (2 if np.ptp(sizes) else 1)
        bands = [
            (_spectra(side, low, high, sizes), round(every * rarity)) for low, high, every in BANDS
        ]
        blocks = [self._block(box, bands, cycles, rng) for _ in range(self.blocks)]
        return {"dropped": 0, **{key: np.array([[b[key]] for b in blocks]) for key in blocks[0]}}

    def _block(self, box: Box, bands: list, cycles: int, rng) -> dict:
        sums, g, s = [], [], [[] for _ in bands]
        bins = int(min(REACH, box.side / 2) / BIN_WIDTH + 1e-9)
        for left in range(cycles - 1, -1, -1):
            box.cycle(rng)
            positions = box.positions.T.astype(float)
            for ((_, measure), every), samples in zip(bands, s, strict=True):
                if left % every == 0:
                    samples.append(measure(positions, box.sizes))
            if left % 2 == 0:
                sums.append(
                    energy_and_virial(box.positions, box.sizes, np.float32(box.side), box.u)
                )
            if left % 6 == 0:
                g.append(pair_distribution(positions, box.side, bins, 0.0, BIN_WIDTH))
        energy, virial = np.mean(sums, axis=0) / self.n + self._tail_correction(box)
        return {
            "z": 1 + virial / 3,
            "energy": energy,
            "q": np.concatenate([q for (q, _), _ in bands]),
            "s": np.hstack([np.mean(samples, axis=0) for samples in s]),
            "g": np.mean(g, axis=0),
        }

    def _tail_correction(self, box: Box) -> np.ndarray:
        """What the Yukawa terms add per sphere to the energy and the virial, with g = 1."""
        nodes, weights = gauss_rule(np.sort(box.sizes).astype(float), 3)
        gap = box.u.gap_reach + np.linspace(0, 40, 40001)
        r = (nodes[:, None, None] + nodes[:, None]) / 2 + gap
        u = np.outer(nodes, nodes)[..., None] * self.forces.screened(gap) / r
        both = simpson(r * r * np.array([u, -r * np.gradient(u, gap, axis=-1)]), x=gap)
        return 2 * np.pi * self.n / box.side**3 * (both @ weights @ weights)


def _spectra(side: float, low: float, high: float, sizes: np.ndarray) -> tuple:
    """The shells' mean q, and a function that measures S(q) with a row for each amplitude."""
    if np.ptp(sizes):
        spectra = Spectra(side, low, high, sizes)
        return spectra.mean_q, spectra.measure
    shells = Shells(side, low, high)
    return shells.mean_q, lambda positions, _: shells.measure(positions)[None]

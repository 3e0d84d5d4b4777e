"""One independent run of each kind: how it is prepared, and what it measures."""

from dataclasses import dataclass

import numpy as np

from . import BIN_WIDTH, soft
from .dynamics import Spheres
from .observables import Shells, crystal_fraction, insertion_probability, pair_distribution

FREEZING = 0.939
MAX_CRYSTAL_FRACTION = 0.02
TICK = 0.25
# (lowest q, highest q, ticks between samples): outer shells hold more vectors and cost more.
BANDS = ((0.0, 4.0, 1), (4.0, 8.5, 3), (8.5, 16.5, 8), (16.5, 30.0, 80))


@dataclass(frozen=True)
class Fluid:
    """Z, S(q), g(r) and Widom insertion in the stable or metastable fluid."""

    rho: float
    duration: float
    n: int = 4000
    equilibration: float = 20.0

    def run(self, rng) -> dict:
        spheres = Spheres.points(self.n, self.rho, rng)
        spheres.grow(min(1.0, (0.9 / self.rho) ** (1 / 3)), 0.1)
        spheres.grow(1.0, 0.02)
        spheres.run(self.equilibration)
        box = spheres.box
        bands = [(Shells(box, low, high), every, []) for low, high, every in BANDS]
        bins = int((min(6.0, box / 2) - 1) / BIN_WIDTH + 1e-9)
        z, g, fits = [], [], []
        for tick in range(round(self.duration / TICK) - 1, -1, -1):
            z.append(spheres.run(TICK))
            positions = spheres.positions
            watch = self.rho > FREEZING and tick % 20 == 0
            if watch and crystal_fraction(positions, box) > MAX_CRYSTAL_FRACTION:
                return {}
            for shells, every, samples in bands:
                if tick % every == 0:
                    samples.append(shells.measure(positions))
            if tick % 8 == 0:
                g.append(pair_distribution(positions, box, bins))
                if self.rho < FREEZING:
                    fits.append(insertion_probability(positions, box, 100, rng.random(3)))
        return {
            "z": np.mean(z),
            "insertion": np.mean(fits) if fits else 0.0,
            "q": np.concatenate([shells.mean_q for shells, _, _ in bands]),
            "s": np.concatenate([np.mean(samples, axis=0) for _, _, samples in bands]),
            "g": np.mean(g, axis=0),
        }


@dataclass(frozen=True)
class Glass:
    """Z soon after a quench from rho sigma^3 = 0.9, during which the diameter grows at `rate`."""

    rho: float
    rate: float
    n: int = 2000

    def run(self, rng) -> dict:
        spheres = Spheres.points(self.n, self.rho, rng)
        spheres.grow((0.9 / self.rho) ** (1 / 3), 0.1)
        spheres.run(2.0)
        spheres.grow(1.0, self.rate)
        spheres.run(2.0)
        z = spheres.run(3.0)
        if crystal_fraction(spheres.positions, spheres.box) > MAX_CRYSTAL_FRACTION:
            return {}
        return {"z": z}


@dataclass(frozen=True)
class Crystal:
    """Z of the face-centred cubic crystal."""

    rho: float
    n: int = 864

    def run(self, rng) -> dict:
        spheres = Spheres.crystal(self.n, self.rho, rng)
        spheres.run(5.0)
        return {"z": spheres.run(10.0)}


@dataclass(frozen=True)
class Soft:
    """The pressure of the repulsive Lennard-Jones fluid."""

    rho: float
    temperature: float
    duration: float = 50.0
    n: int = 864

    def run(self, rng) -> dict:
        return {"p": soft.mean_pressure(self.n, self.rho, self.temperature, 8, self.duration, rng)}

"""A box of hard spheres that can run and grow, with kT = m = 1. `events` does the work."""

import numpy as np

from .events import MAX_NEIGHBOURS, Events, Neighbours, advance, anchor_all


class Spheres:
    """Spheres in a cube that has reduced density `rho` once their mean `diameter` is 1.

    `sizes` are their diameters over that mean, which are all 1 by default.
    """

    def __init__(self, positions: np.ndarray, rho: float, diameter: float, rng, sizes=None) -> None:
        n = len(positions)
        sizes = np.ones(n) if sizes is None else sizes
        self.box = (np.sum(sizes**3) / rho) ** (1 / 3)
        self.diameter = diameter
        # Columns: position, the time at which it holds, velocity, collisions so far.
        self._state = np.zeros((n, 8))
        self._state[:, :3] = positions * self.box
        velocities = rng.normal(size=(n, 3))
        self._state[:, 4:7] = velocities - velocities.mean(axis=0)
        self._thermostat()
        skin = 1.42 / min(rho, 1.0) ** (1 / 3) - 1
        cells = int(self.box / (sizes.max() + skin))
        if cells < 3:
            raise ValueError(f"{n} spheres are too few: the box must be three cells wide")
        self._near = Neighbours(
            skin / 2,
            sizes / 2,
            np.full((n, 3), -1.0),
            np.zeros((cells**3, MAX_NEIGHBOURS), np.int32),
            np.zeros(cells**3, np.int32),
            np.zeros((n, MAX_NEIGHBOURS), np.int32),
            np.zeros(n, np.int32),
        )
        self._cells = cells
        anchor_all(self._state, self._near, self.box, cells)

    @classmethod
    def points(cls, n: int, rho: float, rng, sizes=None) -> "Spheres":
        """Random points, to be grown into spheres."""
        return cls(rng.random((n, 3)), rho, 0.0, rng, sizes)

    @classmethod
    def crystal(cls, n: int, rho: float, rng) -> "Spheres":
        """A face-centred cubic crystal; n is 4 times a cube."""
        return cls(fcc_sites(n), rho, 1.0, rng)

    @property
    def positions(self) -> np.ndarray:
        return self._state[:, :3] % self.box

    @property
    def sizes(self) -> np.ndarray:
        """Each sphere's diameter over the mean."""
        return 2 * self._near.radius

    @sizes.setter
    def sizes(self, sizes: np.ndarray) -> None:
        self._near.radius[:] = sizes / 2
        anchor_all(self._state, self._near, self.box, self._cells)

    @property
    def temperature(self) -> float:
        """kT, from the 3(N - 1) velocities that a fixed total momentum leaves free."""
        return float(np.sum(self._state[:, 4:7] ** 2) / (3 * (len(self._state) - 1)))

    def run(self, duration: float) -> float:
        """Advance at constant energy, and return the mean Z from the collision virial."""
        virial = self._advance(duration, 0.0, self.diameter)
        return 1 + virial / (3 * len(self._state) * duration)

    def grow(self, diameter: float, rate: float, step: float = 5e-4) -> None:
        """Grow at d(diameter)/dt = rate (the Lubachevsky–Stillinger method), holding kT at 1."""
        if diameter <= self.diameter:
            return
        steps = max(1, int((diameter - self.diameter) / step))
        for target in np.linspace(self.diameter, diameter, steps + 1)[1:]:
            self.growth_step(float(target), rate)

    def growth_step(self, diameter: float, rate: float) -> float:
        """One step of growth. Its heat gives the mean Z: d ln kT = 2 (Z - 1) d ln(diameter)."""
        before, self.diameter = self.diameter, diameter
        self._advance((diameter - before) / rate, rate, before)
        heating = np.log(self.temperature)
        self._thermostat()
        return 1 + heating / (2 * np.log(diameter / before)) if before else 1.0

    def _advance(self, duration: float, rate: float, diameter: float) -> float:
        n = len(self._state)
        nodes = 2 << (n - 1).bit_length()
        events = Events(
            np.full(nodes, np.inf),
            np.zeros(nodes, np.int64),
            np.zeros(n, np.int64),
            np.zeros(n),
            np.zeros(8 * MAX_NEIGHBOURS),
        )
        # Numba would compile `advance` anew for a number of another type.
        motion = float(diameter), float(rate), float(duration)
        return advance(self._state, self._near, events, self.box, self._cells, *motion)

    def _thermostat(self) -> None:
        self._state[:, 4:7] /= np.sqrt(self.temperature)


def fcc_sites(n: int) -> np.ndarray:
    """n face-centred cubic sites in the unit cube."""
    side = round((n / 4) ** (1 / 3))
    if 4 * side**3 != n:
        raise ValueError(f"a face-centred cubic box holds 4 k^3 sites, not {n}")
    corners = np.indices((side,) * 3).reshape(3, -1).T
    basis = np.array([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]) / 2
    return (corners[:, None] + basis + 0.25).reshape(-1, 3) / side

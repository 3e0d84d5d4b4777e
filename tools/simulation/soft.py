"""Langevin dynamics of the repulsive Lennard-Jones (WCA) fluid, in Lennard-Jones units."""

import numpy as np
from numba import njit
from scipy.spatial import cKDTree

from .dynamics import fcc_sites
from .events import nearest_image

CUTOFF = 2 ** (1 / 6)
SKIN = 0.7
STEP = 0.002
FRICTION = 1.0


def mean_pressure(n, rho, temperature, equilibration, duration, rng) -> float:
    """The virial pressure, averaged over `duration` after melting a lattice and `equilibration`."""
    box = (n / rho) ** (1 / 3)
    x = fcc_sites(n) * box
    v = rng.normal(size=(n, 3)) * np.sqrt(3.0)
    _run(x, v, box, 3.0, 3.0, rng)
    _run(x, v, box, temperature, equilibration, rng)
    return rho * temperature + _run(x, v, box, temperature, duration, rng) / (3 * box**3)


def _run(x, v, box, temperature, duration, rng) -> float:
    total = steps = round(duration / STEP)
    virial = 0.0
    while steps:
        pairs = cKDTree(x % box, boxsize=box).query_pairs(CUTOFF + SKIN, output_type="ndarray")
        taken, part = _integrate(x, v, pairs, box, temperature, steps, rng)
        steps -= taken
        virial += part
    return virial / total


@njit(cache=True, fastmath=True)
def _forces(x, pairs, box, force):
    force[:] = 0.0
    virial = 0.0
    for k in range(len(pairs)):
        i, j = pairs[k, 0], pairs[k, 1]
        dx = nearest_image(x[i, 0] - x[j, 0], box)
        dy = nearest_image(x[i, 1] - x[j, 1], box)
        dz = nearest_image(x[i, 2] - x[j, 2], box)
        r2 = dx * dx + dy * dy + dz * dz
        if r2 < CUTOFF**2:
            r_dot_f = 48 / r2**6 - 24 / r2**3
            virial += r_dot_f
            for axis, d in enumerate((dx, dy, dz)):
                force[i, axis] += r_dot_f / r2 * d
                force[j, axis] -= r_dot_f / r2 * d
    return virial


@njit(cache=True, fastmath=True)
def _integrate(x, v, pairs, box, temperature, steps, rng):
    """BAOAB steps until the pair list is about to expire; return their number and summed virial."""
    start, force = x.copy(), np.empty_like(x)
    damping = np.exp(-FRICTION * STEP)
    kick = np.sqrt(temperature * (1 - damping**2))
    _forces(x, pairs, box, force)
    virial = 0.0
    for step in range(steps):
        furthest = 0.0
        for i in range(len(x)):
            moved = 0.0
            for axis in range(3):
                v[i, axis] += STEP / 2 * force[i, axis]
                x[i, axis] += STEP / 2 * v[i, axis]
                v[i, axis] = damping * v[i, axis] + kick * rng.standard_normal()
                x[i, axis] += STEP / 2 * v[i, axis]
                moved += (x[i, axis] - start[i, axis]) ** 2
            furthest = max(furthest, moved)
        virial += _forces(x, pairs, box, force)
        v += STEP / 2 * force
        if furthest > (0.45 * SKIN) ** 2:
            return step + 1, virial
    return steps, virial

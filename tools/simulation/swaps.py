"""Swap Monte Carlo: spheres of nearby size exchange places, which relaxes the composition."""

import numpy as np
from numba import njit

from .dynamics import Spheres
from .events import nearest_image

MAX_CLOSE = 256


def swap(spheres: Spheres, sweeps: int, rng) -> None:
    """Try `sweeps` swaps per sphere. One is accepted if it leaves no overlap."""
    sizes = spheres.sizes
    x, y, z = np.ascontiguousarray(spheres.positions.T / spheres.diameter)
    close, distance, count = _within(x, y, z, spheres.box / spheres.diameter, sizes.max())
    # The proposal is in ranks of size, which no swap changes, and so it is symmetric.
    first = rng.integers(len(sizes), size=sweeps * len(sizes))
    second = first + (len(sizes) * 10 ** rng.uniform(-1.6, -0.2, len(first))).astype(int)
    _try_swaps(sizes, np.argsort(sizes), first, second, close, distance, count)
    spheres.sizes = sizes


@njit(cache=True, fastmath=True)
def _within(x, y, z, box, reach):
    n = len(x)
    close, distance = np.empty((n, MAX_CLOSE), np.int32), np.empty((n, MAX_CLOSE))
    count, r2 = np.zeros(n, np.int32), np.empty(n)
    for i in range(n):
        for j in range(i):
            dx = nearest_image(x[i] - x[j], box)
            dy = nearest_image(y[i] - y[j], box)
            dz = nearest_image(z[i] - z[j], box)
            r2[j] = dx * dx + dy * dy + dz * dz
        for j in range(i):
            if r2[j] < reach * reach:
                if max(count[i], count[j]) == MAX_CLOSE:
                    raise RuntimeError("a neighbour list is full")
                close[i, count[i]], close[j, count[j]] = j, i
                distance[i, count[i]] = distance[j, count[j]] = np.sqrt(r2[j])
                count[i] += 1
                count[j] += 1
    return close, distance, count


@njit(cache=True)
def _try_swaps(sizes, by_rank, first, second, close, distance, count):
    for k in range(len(first)):
        a, b = first[k], second[k]
        if b >= len(sizes):
            continue
        grows, shrinks = by_rank[a], by_rank[b]
        fits = True
        for m in range(count[grows]):
            j = close[grows, m]
            if j != shrinks and 2 * distance[grows, m] < sizes[shrinks] + sizes[j]:
                fits = False
                break
        if fits:
            sizes[grows], sizes[shrinks] = sizes[shrinks], sizes[grows]
            by_rank[a], by_rank[b] = shrinks, grows

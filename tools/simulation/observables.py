"""What is measured on one configuration of spheres of mean diameter 1."""

import finufft
import numpy as np
from numba import njit
from scipy.spatial import cKDTree
from scipy.special import sph_harm_y

from . import BIN_WIDTH, SHELL_WIDTH
from .events import nearest_image


class Shells:
    """S(q) = |sum of exp(i q.r)|^2 / N over the box's wave vectors, in shells from low to high."""

    def __init__(self, box: float, low: float, high: float) -> None:
        self._step = 2 * np.pi / box
        top = int(high / self._step)
        # S(-q) = S(q), so the plan is shifted along x to cover half of the vectors.
        self._shift = (top + 1) // 2
        kx, k = np.arange(top + 1), np.arange(-top, top + 1)
        q = self._step * np.sqrt(kx[:, None, None] ** 2 + k[:, None] ** 2 + k**2)
        shell = (q / SHELL_WIDTH).astype(np.int32)
        wanted = (shell >= round(low / SHELL_WIDTH)) & (shell < round(high / SHELL_WIDTH))
        wanted[0] &= (k[:, None] > 0) | ((k[:, None] == 0) & (k > 0))
        self._vectors = np.flatnonzero(wanted)
        _, self._shell, self._size = np.unique(
            shell[wanted], return_inverse=True, return_counts=True
        )
        self.q = q[wanted]
        self.mean_q = np.bincount(self._shell, q[wanted]) / self._size
        self._plan = finufft.Plan(
            1, q.shape, eps=1e-4, isign=1, nthreads=1, upsampfac=1.25, dtype="complex64"
        )

    def measure(self, positions: np.ndarray) -> np.ndarray:
        amplitude = self.transform(positions, np.ones((1, len(positions)), np.float32))[0]
        return self.mean(amplitude.real**2 + amplitude.imag**2) / len(positions)

    def transform(self, positions: np.ndarray, strengths: np.ndarray) -> np.ndarray:
        """The sum of strength exp(i q.r) at each wave vector, for each row of strengths."""
        x, y, z = np.ascontiguousarray(positions.T * self._step, np.float32)
        self._plan.setpts(x, y, z)
        phase = np.exp(1j * self._shift * x)
        return np.array([self._plan.execute(row * phase).take(self._vectors) for row in strengths])

    def mean(self, values: np.ndarray) -> np.ndarray:
        """The mean in each shell of one value per wave vector."""
        return np.bincount(self._shell, values) / self._size


def pair_distribution(
    positions: np.ndarray, box: float, bins: int, start: float = 1.0, width: float = BIN_WIDTH
) -> np.ndarray:
    """The mean of g(r) in each of `bins` bins, the first of which begins at `start`."""
    n = len(positions)
    volumes = 4 * np.pi / 3 * np.diff((start + width * np.arange(bins + 1)) ** 3)
    counts = _count_pairs(*np.ascontiguousarray(positions.T), box, bins, start, width)
    return 2 * counts.sum(axis=0)[:bins] * box**3 / (n * n * volumes)


@njit(cache=True, fastmath=True)
def _count_pairs(x, y, z, box, bins, start, width):
    counts = np.zeros((8, bins + 1), np.int64)  # Eight rows, so that increments do not queue.
    index = np.empty(len(x), np.int64)
    for i in range(len(x)):
        for j in range(i):
            dx = nearest_image(x[i] - x[j], box)
            dy = nearest_image(y[i] - y[j], box)
            dz = nearest_image(z[i] - z[j], box)
            index[j] = min(int((np.sqrt(dx * dx + dy * dy + dz * dz) - start) / width), bins)
        for j in range(i):
            counts[j & 7, index[j]] += 1
    return counts  # Numba would take seconds to compile their sum along an axis.


@njit(cache=True, fastmath=True)
def insertion_probability(positions, box, side, offset):
    """Widom's insertion probability: that one more sphere fits, tried on a grid of side^3 points.

    `offset` is a random shift of the grid, in [0, 1) along each axis.
    """
    step = box / side
    blocked = np.zeros((side, side, 3 * side), np.uint8)  # Three images along z: no wrapping.
    for position in positions:
        x, y, z = position / step - offset
        reach = 1 / step
        for a in range(int(np.ceil(x - reach)), int(np.floor(x + reach)) + 1):
            half = np.sqrt(max(reach**2 - (a - x) ** 2, 0.0))
            plane = blocked[a % side]
            for b in range(int(np.ceil(y - half)), int(np.floor(y + half)) + 1):
                chord = np.sqrt(max(half**2 - (b - y) ** 2, 0.0))
                start, stop = int(np.ceil(z - chord)), int(np.floor(z + chord)) + 1
                plane[b % side, side + start : side + stop] = 1
    free = 0
    for a in range(side):
        for b in range(side):
            row = blocked[a, b]
            for c in range(side):
                free += 1 - (row[c] | row[c + side] | row[c + 2 * side])
    return free / side**3


def close_pairs(positions: np.ndarray, box: float, sizes: np.ndarray, reach: float) -> tuple:
    """The pairs within `reach` times their contact distance: i, j, their vector, and that ratio."""
    tree = cKDTree(positions % box, boxsize=box)
    i, j = tree.query_pairs(reach * sizes.max(), output_type="ndarray").T
    d = positions[i] - positions[j]
    d -= box * np.rint(d / box)
    ratio = np.linalg.norm(d, axis=1) / ((sizes[i] + sizes[j]) / 2)
    close = ratio < reach
    return i[close], j[close], d[close], ratio[close]


def crystal_fraction(positions: np.ndarray, box: float, sizes=None) -> float:
    """The fraction of crystal-like spheres, by local q6 order (ten Wolde and Frenkel).

    Neighbours lie within 1.4 times their contact distance. Two are bonded if their normalised q6
    vectors have a product above 0.7, and a sphere with 7 or more bonds is crystal-like.
    """
    n = len(positions)
    i, j, d, _ = close_pairs(positions, box, np.ones(n) if sizes is None else sizes, 1.4)
    polar = np.arccos(d[:, 2] / np.linalg.norm(d, axis=1))
    order = np.arange(7)
    harmonics = sph_harm_y(6, order, polar[:, None], np.arctan2(d[:, 1], d[:, 0])[:, None])
    harmonics *= np.where(order > 0, np.sqrt(2), 1)  # Each m > 0 also stands for -m.
    q6 = np.zeros((n, 7), complex)
    np.add.at(q6, i, harmonics)
    np.add.at(q6, j, harmonics)
    q6 /= np.maximum(np.linalg.norm(q6, axis=1, keepdims=True), 1e-300)
    bonded = np.sum(q6[i] * q6[j].conj(), axis=1).real > 0.7
    bonds = np.bincount(np.concatenate([i[bonded], j[bonded]]), minlength=n)
    return float(np.mean(bonds >= 7))

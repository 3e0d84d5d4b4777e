"""Metropolis Monte Carlo of spheres with a pair potential, with particle swaps.

The run goes in short cycles. For each, every sphere is given an anchor at a random place within
`half_skin` of it, and may not move further than that from its anchor. One Verlet list then serves
the whole cycle, and detailed balance holds exactly.
"""

import numpy as np
from numba import njit

from .events import nearest_image
from .forces import Tables

SWEEPS_PER_CYCLE = 12
_HALF_SKIN_IN_STEPS = 3.0
_LONGEST_STEP = 0.5
_ACCEPTANCE = 0.3
_OVERLAP = 1e9  # The energy that stands for overlapping hard cores.
_F = np.float32


class Box:
    """`positions` has a row for each axis, and `sizes` has mean 1."""

    def __init__(self, positions: np.ndarray, sizes: np.ndarray, side: float, u: Tables) -> None:
        self.positions = np.ascontiguousarray(positions.T, _F)
        self.sizes, self.side, self.u = sizes.astype(_F), side, u
        self.step = 0.1

    def cycle(self, rng, adapt: bool = False) -> None:
        """Do one cycle of sweeps. With `adapt`, tune the step, during equilibration only."""
        n, half_skin = len(self.sizes), _HALF_SKIN_IN_STEPS * self.step
        offsets = rng.normal(size=(3, n))
        offsets *= half_skin * rng.random(n) ** (1 / 3) / np.linalg.norm(offsets, axis=0)
        anchors = (self.positions + offsets).astype(_F)
        starts, others = neighbours(anchors, self.sizes, _F(self.side), self.u, _F(2 * half_skin))
        moves = (2 * rng.random((SWEEPS_PER_CYCLE, n, 3), _F) - 1) * _F(self.step)
        allowed = rng.standard_exponential((SWEEPS_PER_CYCLE, n), _F)
        spheres = np.ascontiguousarray(np.vstack([self.positions, self.sizes]).T)
        accepted = _sweeps(
            spheres, anchors, _F(half_skin), starts, others, moves, allowed, _F(self.side), self.u
        )
        self.positions = np.ascontiguousarray(spheres[:, :3].T) % _F(self.side)
        if adapt:
            self.step = min(self.step * (accepted / _ACCEPTANCE) ** 0.3, _LONGEST_STEP)
        if np.ptp(self.sizes):
            # The proposal is in ranks of size, which no swap changes, and so it is symmetric.
            first = rng.integers(n, size=n // 2)
            second = first + (n * 10 ** rng.uniform(-1.6, -0.2, len(first))).astype(int)
            allowed = rng.standard_exponential(len(first))
            ranks = np.argsort(self.sizes)
            _swaps(self.positions, self.sizes, ranks, first, second, allowed, _F(self.side), self.u)


@njit(inline="always")
def _look_up(table, place):
    place = min(max(place, _F(0)), _F(len(table) - 2))
    k = np.uint32(place)
    return table[k] + (place - _F(k)) * (table[k + np.uint32(1)] - table[k])


@njit(cache=True, fastmath=True, error_model="numpy")
def energy(a, diameters, squares, count, u):
    """The energy of a sphere of diameter `a` with `count` others, at these squared distances."""
    total = _F(0)
    if u.hard_core:
        table, per_step, width, depth = u.screened, _F(1 / u.screened_step), u.width, u.depth
        for k in range(count):
            r = np.sqrt(squares[k])
            gap = r - (a + diameters[k]) * _F(0.5)
            total += a * diameters[k] / r * _look_up(table, gap * per_step)
            total += _F(_OVERLAP) * _F(gap < 0) - _F(depth) * _F(gap < _F(width))
    if u.soft[0]:
        table, per_step = u.soft, _F(2 / u.soft_step)
        for k in range(count):
            total += _look_up(table, np.sqrt(squares[k]) * per_step / (a + diameters[k]))
    return total


@njit(inline="always")
def _image(d, side):
    return d - side * np.rint(d * (_F(1) / side))


@njit(cache=True, fastmath=True, error_model="numpy")
def _near(positions, sizes, i, a, end, side, u, margin, found, squares):
    """List the spheres before `end` that one of diameter `a` at the place of i interacts with."""
    x, y, z = positions[0], positions[1], positions[2]
    gap_reach, ratio_reach = _F(u.gap_reach), _F(u.ratio_reach)
    xi, yi, zi = x[i], y[i], z[i]
    flags = np.zeros(end // 8 + 1, np.uint64)  # Eight flags to a word, to skip them quickly.
    close = flags.view(np.uint8)
    for j in range(end):
        dx, dy, dz = _image(x[j] - xi, side), _image(y[j] - yi, side), _image(z[j] - zi, side)
        contact = (a + sizes[j]) * _F(0.5)
        reach = max(contact + gap_reach, contact * ratio_reach) + margin
        squares[j] = dx * dx + dy * dy + dz * dz
        close[j] = squares[j] < reach * reach
    close[i] = 0
    count = 0
    for word in range(len(flags)):
        if flags[word]:
            for j in range(8 * word, 8 * word + 8):
                found[count] = j
                count += close[j]
    return count


@njit(cache=True)
def neighbours(positions, sizes, side, u, margin):
    """Those of sphere i are others[starts[i]:starts[i + 1]], out to `margin` beyond its reach."""
    n = len(sizes)
    found, squares = np.empty(n + 16, np.uint32), np.empty(n, _F)
    starts, others = np.zeros(n + 1, np.int64), np.empty(64 * n, np.uint32)
    for i in range(n):
        count = _near(positions, sizes, i, sizes[i], n, side, u, margin, found, squares)
        starts[i + 1] = starts[i] + count
        if starts[i + 1] > len(others):
            others = np.concatenate((others, others))
        for k in range(count):  # Numba takes seconds to compile an assignment between slices.
            others[starts[i] + k] = found[k]
    return starts, others[: starts[n]]


@njit(cache=True, fastmath=True, error_model="numpy")
def _sweeps(spheres, anchors, half_skin, starts, others, moves, allowed, side, u):
    n, accepted = len(spheres), 0
    x, y, z, b = np.empty(n, _F), np.empty(n, _F), np.empty(n, _F), np.empty(n, _F)
    before, after = np.empty(n, _F), np.empty(n, _F)
    for sweep in range(len(moves)):
        for i in range(n):
            xi, yi, zi, a = spheres[i, 0], spheres[i, 1], spheres[i, 2], spheres[i, 3]
            mx, my, mz = moves[sweep, i, 0], moves[sweep, i, 1], moves[sweep, i, 2]
            ax, ay, az = xi + mx - anchors[0, i], yi + my - anchors[1, i], zi + mz - anchors[2, i]
            if ax * ax + ay * ay + az * az > half_skin * half_skin:
                continue
            row = others[starts[i] : starts[i + 1]]
            count = len(row)
            for k in range(count):
                j = row[k]
                x[k], y[k], z[k], b[k] = spheres[j, 0], spheres[j, 1], spheres[j, 2], spheres[j, 3]
            for k in range(count):
                dx, dy, dz = x[k] - xi, y[k] - yi, z[k] - zi
                before[k] = _image(dx, side) ** 2 + _image(dy, side) ** 2 + _image(dz, side) ** 2
                dx, dy, dz = dx - mx, dy - my, dz - mz
                after[k] = _image(dx, side) ** 2 + _image(dy, side) ** 2 + _image(dz, side) ** 2
            new = energy(a, b, after, count, u)
            if new < _OVERLAP / 2 and new - energy(a, b, before, count, u) < allowed[sweep, i]:
                spheres[i, 0], spheres[i, 1], spheres[i, 2] = xi + mx, yi + my, zi + mz
                accepted += 1
    return accepted / allowed.size


@njit(cache=True, fastmath=True)
def _swaps(positions, sizes, by_rank, first, second, allowed, side, u):
    n = len(sizes)
    found, squares = np.empty(n + 16, np.uint32), np.empty(n, _F)
    b, near = np.empty(n, _F), np.empty(n, _F)
    for trial in range(len(first)):
        if second[trial] >= n:
            continue
        i, j = by_rank[first[trial]], by_rank[second[trial]]
        change, larger = 0.0, sizes[j]
        for one, other in ((i, j), (j, i)):
            listed = _near(positions, sizes, one, larger, n, side, u, _F(0), found, squares)
            count = 0
            for k in found[:listed]:  # The pair's own energy does not change.
                b[count], near[count] = sizes[k], squares[k]
                count += k != other
            change += energy(sizes[other], b, near, count, u)
            if change > _OVERLAP / 2:
                break
            change -= energy(sizes[one], b, near, count, u)
        if change < allowed[trial]:
            sizes[i], sizes[j] = sizes[j], sizes[i]
            by_rank[first[trial]], by_rank[second[trial]] = j, i


@njit(cache=True, fastmath=True, error_model="numpy")
def energy_and_virial(positions, sizes, side, u):
    """The sums over pairs of u and of -r du/dr, with the impulses at the core and the well's edge.

    An impulse needs the density of pairs at one distance. It is extrapolated from one side, by a
    kernel that is exact for a parabola.
    """
    window = min(0.012, u.width) if u.width else 0.012
    starts, others = neighbours(positions, sizes, side, u, _F(window))
    total = virial = 0.0
    for i in range(len(sizes)):
        for j in others[starts[i] : starts[i + 1]]:
            if j > i:
                break
            square = 0.0
            for axis in range(3):
                square += nearest_image(float(positions[axis, j] - positions[axis, i]), side) ** 2
            r, contact = np.sqrt(square), (sizes[i] + sizes[j]) / 2
            gap, product = max(r - contact, 0.0), sizes[i] * sizes[j]
            if u.hard_core:
                value, slope = _value_and_slope(u.screened, u.screened_step, gap)
                total += product / r * value - u.depth * (gap < u.width)
                virial += product * (value / r - slope) + r * _kernel(gap, window)
                virial += r * np.expm1(-u.depth) * _kernel(u.width - gap, window)
            value, slope = _value_and_slope(u.soft, u.soft_step, r / contact)
            total += value
            virial -= r / contact * slope
    return total, virial


@njit(inline="always")
def _value_and_slope(table, step, x):
    k = int(x / step)
    if k >= len(table) - 3:
        return 0.0, 0.0
    slope = (float(table[k + 1]) - table[k]) / step
    return table[k] + slope * (x - k * step), slope


@njit(inline="always")
def _kernel(distance, window):
    t = distance / window
    return (9 - 36 * t + 30 * t * t) / window if 0 <= t < 1 else 0.0

"""Event-driven molecular dynamics of hard spheres in a periodic cube, with kT = m = 1.

Each sphere keeps one event, its earliest, and a tournament tree finds the earliest of all.
A sphere may stray `leash` from its anchor, so it can only hit spheres whose anchors lie within
1 + 2 leash of its own. Reaching the end of the leash is an event that moves the anchor.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

LEASH_END = -1
NEVER = 1e300
MAX_NEIGHBOURS = 64
# The hot loops allocate nothing, so numba's reference counting (_nrt) can be left out.
HOT = {"cache": True, "error_model": "numpy", "fastmath": {"contract", "arcp"}, "_nrt": False}


class Neighbours(NamedTuple):
    """Anchors, the cells that hold them, and each sphere's possible partners."""

    leash: float
    anchor: np.ndarray
    members: np.ndarray
    filled: np.ndarray
    partners: np.ndarray
    count: np.ndarray


class Events(NamedTuple):
    """The tournament tree, and each sphere's partner with its collision count when chosen."""

    when: np.ndarray
    who: np.ndarray
    partner: np.ndarray
    partner_collisions: np.ndarray


class Spheres:
    """Spheres in a cube that has reduced density `rho` once their diameter is 1."""

    def __init__(self, positions: np.ndarray, rho: float, diameter: float, rng) -> None:
        n = len(positions)
        self.box = (n / rho) ** (1 / 3)
        self.diameter = diameter
        # Columns: position, the time at which it holds, velocity, collisions so far.
        self._state = np.zeros((n, 8))
        self._state[:, :3] = positions * self.box
        velocities = rng.normal(size=(n, 3))
        self._state[:, 4:7] = velocities - velocities.mean(axis=0)
        self._thermostat()
        reach = 1.42 / min(rho, 1.0) ** (1 / 3)
        cells = int(self.box / reach)
        if cells < 3:
            raise ValueError(f"{n} spheres are too few: the box must be three cells wide")
        self._near = Neighbours(
            (reach - 1) / 2,
            np.full((n, 3), -1.0),
            np.zeros((cells**3, MAX_NEIGHBOURS), np.int32),
            np.zeros(cells**3, np.int32),
            np.zeros((n, MAX_NEIGHBOURS), np.int32),
            np.zeros(n, np.int32),
        )
        for i in range(n):
            _move_anchor(i, self._state, self._near, self.box, cells)
        self._cells = cells

    @classmethod
    def points(cls, n: int, rho: float, rng) -> "Spheres":
        """Random points, to be grown into spheres."""
        return cls(rng.random((n, 3)), rho, 0.0, rng)

    @classmethod
    def crystal(cls, n: int, rho: float, rng) -> "Spheres":
        """A face-centred cubic crystal; n is 4 times a cube."""
        return cls(fcc_sites(n), rho, 1.0, rng)

    @property
    def positions(self) -> np.ndarray:
        return self._state[:, :3] % self.box

    @property
    def temperature(self) -> float:
        """kT, from the 3(N - 1) velocities that a fixed total momentum leaves free."""
        return float(np.sum(self._state[:, 4:7] ** 2) / (3 * (len(self._state) - 1)))

    def run(self, duration: float) -> float:
        """Advance at constant energy, and return the mean Z from the collision virial."""
        virial = self._advance(duration, 0.0)
        return 1 + virial / (3 * len(self._state) * duration)

    def grow(self, diameter: float, rate: float) -> None:
        """Swell at d(diameter)/dt = rate (Lubachevsky and Stillinger), holding kT at 1."""
        if diameter <= self.diameter:
            return
        steps = max(1, int((diameter - self.diameter) / 5e-4))
        for target in np.linspace(self.diameter, diameter, steps + 1)[1:]:
            self._advance((target - self.diameter) / rate, rate)
            self.diameter = float(target)
            self._thermostat()

    def _advance(self, duration: float, rate: float) -> float:
        n = len(self._state)
        nodes = 2 << (n - 1).bit_length()
        events = Events(
            np.full(nodes, np.inf), np.zeros(nodes, np.int64), np.zeros(n, np.int64), np.zeros(n)
        )
        return _advance(
            self._state, self._near, events, self.box, self._cells, self.diameter, rate, duration
        )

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


@njit(inline="always")
def nearest_image(d, box):
    return d - box * np.rint(d * (1 / box))


@njit(inline="always")
def _remove(rows, lengths, row, item):
    k = 0
    while rows[row, k] != item:
        k += 1
    lengths[row] -= 1
    rows[row, k] = rows[row, lengths[row]]


@njit(inline="always")
def _append(rows, lengths, row, item):
    if lengths[row] == MAX_NEIGHBOURS:
        raise RuntimeError("a neighbour list is full")
    rows[row, lengths[row]] = item
    lengths[row] += 1


@njit(inline="always")
def _cell_of(anchor, i, scale, cells):
    return (
        int(anchor[i, 0] * scale) % cells,
        int(anchor[i, 1] * scale) % cells,
        int(anchor[i, 2] * scale) % cells,
    )


@njit(**HOT)
def _move_anchor(i, state, near, box, cells):
    leash, anchor, members, filled, partners, count = near
    if anchor[i, 0] >= 0:
        x, y, z = _cell_of(anchor, i, cells / box, cells)
        _remove(members, filled, (x * cells + y) * cells + z, i)
    for k in range(count[i]):
        _remove(partners, count, partners[i, k], i)
    count[i] = 0
    for axis in range(3):
        state[i, axis] %= box
        anchor[i, axis] = state[i, axis]
    x, y, z = _cell_of(anchor, i, cells / box, cells)
    for a in ((x - 1) % cells, x, (x + 1) % cells):
        for b in ((y - 1) % cells, y, (y + 1) % cells):
            for c in ((z - 1) % cells, z, (z + 1) % cells):
                cell = (a * cells + b) * cells + c
                for k in range(filled[cell]):
                    j = members[cell, k]
                    r2 = 0.0
                    for axis in range(3):
                        r2 += nearest_image(anchor[i, axis] - anchor[j, axis], box) ** 2
                    if r2 < (1 + 2 * leash) ** 2:
                        _append(partners, count, i, j)
                        _append(partners, count, j, i)
    _append(members, filled, (x * cells + y) * cells + z, i)


@njit(inline="always")
def _drift(state, i, now):
    for axis in range(3):
        state[i, axis] += (now - state[i, 3]) * state[i, 4 + axis]
    state[i, 3] = now


@njit(inline="always")
def _next_event(i, state, leash, anchor, partners, count, box, diameter, rate):
    """The wait until sphere i's next event, and its partner in it."""
    x, y, z, now = state[i, 0], state[i, 1], state[i, 2], state[i, 3]
    u, v, w = state[i, 4], state[i, 5], state[i, 6]
    dx, dy, dz = x - anchor[i, 0], y - anchor[i, 1], z - anchor[i, 2]
    a, b = u * u + v * v + w * w, dx * u + dy * v + dz * w
    c = dx * dx + dy * dy + dz * dz - leash * leash
    wait, partner = (np.sqrt(max(b * b - a * c, 0.0)) - b) / a, LEASH_END
    for k in range(count[i]):
        j = np.uint32(partners[i, k])
        lag = now - state[j, 3]
        dx = nearest_image(x - state[j, 0] - lag * state[j, 4], box)
        dy = nearest_image(y - state[j, 1] - lag * state[j, 5], box)
        dz = nearest_image(z - state[j, 2] - lag * state[j, 6], box)
        du, dv, dw = u - state[j, 4], v - state[j, 5], w - state[j, 6]
        # Contact is the first root of a t^2 + 2 b t + c.
        a = du * du + dv * dv + dw * dw - rate * rate
        b = dx * du + dy * dv + dz * dw - diameter * rate
        c = dx * dx + dy * dy + dz * dz - diameter * diameter
        discriminant = b * b - a * c
        t = (-b - np.sqrt(abs(discriminant))) / a
        # Arithmetic in place of branches, which the processor could not predict.
        t += NEVER * (1 - np.int64(((b < 0) | (a < 0)) & (discriminant > 0)))
        partner ^= (partner ^ np.int64(j)) & -np.int64(t < wait)
        wait = min(wait, t)
    return max(wait, 0.0), partner


@njit(inline="always")
def _collide(state, i, j, box, rate):
    """Reflect the pair in the frame of their growing surfaces; return the virial r . dp."""
    dx = nearest_image(state[i, 0] - state[j, 0], box)
    dy = nearest_image(state[i, 1] - state[j, 1], box)
    dz = nearest_image(state[i, 2] - state[j, 2], box)
    r2 = dx * dx + dy * dy + dz * dz
    virial = rate * np.sqrt(r2)
    for axis, d in enumerate((dx, dy, dz)):
        virial -= d * (state[i, 4 + axis] - state[j, 4 + axis])
    for axis, d in enumerate((dx, dy, dz)):
        state[i, 4 + axis] += virial / r2 * d
        state[j, 4 + axis] -= virial / r2 * d
    state[i, 7] += 1
    state[j, 7] += 1
    return virial


@njit(**HOT)
def _advance(state, near, events, box, cells, diameter, rate, duration):
    leash, anchor, _, _, partners, count = near
    when, who, partner, partner_collisions = events
    n, leaves = len(state), len(when) // 2

    def schedule(i, now):
        wait, j = _next_event(
            i, state, leash, anchor, partners, count, box, diameter + rate * now, rate
        )
        partner[i], partner_collisions[i] = j, state[j, 7]
        node, time, winner = leaves + i, now + wait, i
        while node > 0:
            when[np.uint64(node)], who[np.uint64(node)] = time, winner
            rival_time, rival = when[np.uint64(node ^ 1)], who[np.uint64(node ^ 1)]
            winner += (rival - winner) * (rival_time < time)  # A branch here is unpredictable.
            time = min(time, rival_time)
            node >>= 1

    for i in range(n):
        schedule(i, 0.0)
    virial = 0.0
    while when[1] < duration:
        now, i = when[1], who[1]
        j = partner[i]
        _drift(state, i, now)
        if j == LEASH_END:
            _move_anchor(i, state, near, box, cells)
        elif state[j, 7] == partner_collisions[i]:
            _drift(state, j, now)
            virial += _collide(state, i, j, box, rate)
            schedule(j, now)
        schedule(i, now)
    for i in range(n):
        _drift(state, i, duration)
        state[i, 3] = 0.0
    return virial

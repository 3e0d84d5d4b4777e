"""Event-driven molecular dynamics of hard spheres in a periodic cube, with kT = m = 1.

Each sphere keeps one event, its earliest, and a tournament tree finds the earliest of all.
The neighbour lists are Verlet lists. A sphere may move by `half_skin` from its anchor, the position
at which its list was built, so it can only hit spheres whose anchors lie within contact + 2
half_skin of its own. Reaching that distance is an event that moves the anchor and rebuilds the
list.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

LIST_EXPIRES = -1
NEVER = 1e300
MAX_NEIGHBOURS = 128
# Where each row of the scratch array starts. Constants let the compiler see that none overlap.
_Y, _Z, _U, _V, _W, _RADIUS, _WAIT = (np.uint64(k * MAX_NEIGHBOURS) for k in range(1, 8))
# The hot loops allocate nothing, so numba's reference counting (_nrt) can be left out.
HOT = {"cache": True, "error_model": "numpy", "fastmath": {"contract", "arcp"}, "_nrt": False}


class Neighbours(NamedTuple):
    """Anchors, the cells that hold them, and each sphere's possible partners."""

    half_skin: float
    radius: np.ndarray  # Of each sphere, once the mean diameter is 1.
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
    scratch: np.ndarray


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
    half_skin, radius, anchor, members, filled, partners, count = near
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
                    if r2 < (radius[i] + radius[j] + 2 * half_skin) ** 2:
                        _append(partners, count, i, j)
                        _append(partners, count, j, i)
    _append(members, filled, (x * cells + y) * cells + z, i)


@njit(**HOT)
def anchor_all(state, near, box, cells):
    for i in range(len(state)):
        near.anchor[i, 0], near.count[i] = -1.0, 0
    for cell in range(len(near.filled)):
        near.filled[cell] = 0
    for i in range(len(state)):
        _move_anchor(i, state, near, box, cells)


@njit(inline="always")
def _drift(state, i, now):
    for axis in range(3):
        state[i, axis] += (now - state[i, 3]) * state[i, 4 + axis]
    state[i, 3] = now


@njit(inline="always")
def _next_event(i, state, scratch, half_skin, radius, anchor, partners, count, box, diameter, rate):
    """The wait until sphere i's next event, and its partner in it."""
    x, y, z, now = state[i, 0], state[i, 1], state[i, 2], state[i, 3]
    u, v, w = state[i, 4], state[i, 5], state[i, 6]
    dx, dy, dz = x - anchor[i, 0], y - anchor[i, 1], z - anchor[i, 2]
    a, b = u * u + v * v + w * w, dx * u + dy * v + dz * w
    c = dx * dx + dy * dy + dz * dz - half_skin * half_skin
    wait, partner = (np.sqrt(max(b * b - a * c, 0.0)) - b) / a, LIST_EXPIRES
    n = count[i]
    for k in range(n):  # Gathered into rows, so that the next loop is done in vector registers.
        j, column = np.uint32(partners[i, k]), np.uint32(k)
        lag = now - state[j, 3]
        for axis in range(3):
            scratch[axis * MAX_NEIGHBOURS + column] = state[j, axis] + lag * state[j, 4 + axis]
            scratch[(3 + axis) * MAX_NEIGHBOURS + column] = state[j, 4 + axis]
        scratch[6 * MAX_NEIGHBOURS + column] = radius[j]
    own = radius[i]
    for k in range(np.uint64((n + 15) & ~15)):  # Whole registers; the surplus is not read.
        dx = nearest_image(x - scratch[k], box)
        dy = nearest_image(y - scratch[k + _Y], box)
        dz = nearest_image(z - scratch[k + _Z], box)
        du, dv, dw = u - scratch[k + _U], v - scratch[k + _V], w - scratch[k + _W]
        # Contact is the first root of a t^2 + 2 b t + c.
        pair = (own + scratch[k + _RADIUS]) ** 2
        a = du * du + dv * dv + dw * dw - pair * (rate * rate)
        b = dx * du + dy * dv + dz * dw - pair * (diameter * rate)
        c = dx * dx + dy * dy + dz * dz - pair * (diameter * diameter)
        discriminant = b * b - a * c
        t = (-b - np.sqrt(abs(discriminant))) / a
        scratch[k + _WAIT] = t if ((b < 0) | (a < 0)) & (discriminant > 0) else NEVER
    for k in range(n):
        t = scratch[np.uint32(7 * MAX_NEIGHBOURS + k)]
        # Arithmetic in place of a branch, which the processor could not predict.
        partner ^= (partner ^ np.int64(partners[i, k])) & -np.int64(t < wait)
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
def advance(state, near, events, box, cells, diameter, rate, duration):
    half_skin, radius, anchor, _, _, partners, count = near
    when, who, partner, partner_collisions, scratch = events
    n, leaves = len(state), len(when) // 2

    def schedule(i, now):
        wait, j = _next_event(
            i,
            state,
            scratch,
            half_skin,
            radius,
            anchor,
            partners,
            count,
            box,
            diameter + rate * now,
            rate,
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
        if j == LIST_EXPIRES:
            _move_anchor(i, state, near, box, cells)
        elif state[j, 7] == partner_collisions[i]:
            _drift(state, j, now)
            virial += _collide(state, i, j, box, rate * (radius[i] + radius[j]))
            schedule(j, now)
        schedule(i, now)
    for i in range(n):
        _drift(state, i, duration)
        state[i, 3] = 0.0
    return virial

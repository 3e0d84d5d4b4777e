"""Evaluating a function of x (which is q or r) and of eta, a block of points at a time.

NumPy makes a temporary array for each operation. In small blocks those arrays stay in the
processor's cache, so a large call is faster and needs little more memory than its result.
"""

from collections.abc import Callable
from functools import lru_cache
from threading import get_ident
from typing import TypeAlias

import numpy as np

from ..state import Array, Floats

# All four sizes are chosen by timing.
BLOCK = 10240  # The maximum number of values of x that are evaluated at once.
MAX_ROWS = 2048  # The maximum number of values of eta that are solved at once.
# A table of eta against x is filled in tiles of this many entries, and of at least this width.
_TILE, _TILE_WIDTH = 2**14, 128

# A profile is a function such as S(q) or g(r) of a solved state: it takes a 1-d array of x, and
# returns a new array. The state may hold an array of eta. A column of eta then gives a table, and
# a 1-d array is paired with x, element by element.
Profile: TypeAlias = Callable[[Array], Array]
# sweep(eta, x, table) fills the table for a column of eta and a 1-d x, faster than a profile would.
Sweep: TypeAlias = Callable[[Array, Array, Array], None]


def in_blocks(profile: Profile, x: Floats) -> Floats:
    """Evaluate the profile at each x. The result has the shape of x, and a scalar gives a float."""
    if type(x) is float:
        return profile(np.array([x])).item()
    if x.ndim == 1 and 0 < len(x) <= BLOCK:
        return profile(x)
    out, flat = np.empty(x.size), x.ravel()
    for start in range(0, x.size, BLOCK):
        out[start : start + BLOCK] = profile(flat[start : start + BLOCK])
    return out.reshape(x.shape) if x.ndim else out.item()


def broadcast(
    prepare: Callable[[Floats], Profile],
    x: float | Array,
    eta: float | Array,
    sweep: Sweep | None = None,
) -> Floats:
    """Evaluate `prepare(eta)(x)`, with x and eta broadcast against each other by NumPy's rules.

    `prepare` solves for eta, which may be an array, and returns the profile.
    """
    if isinstance(eta, float):
        return in_blocks(prepare(eta), x)
    x, shape = np.asarray(x), common_shape(x, eta)
    if 0 < x.size * eta.size == np.prod(shape):  # Every eta goes with every x.
        return _as_shaped(_table(prepare, x.ravel(), eta.reshape(-1, 1), sweep), x, eta, shape)
    out = np.empty(shape)
    xs = np.broadcast_to(x, shape).flat
    etas = np.broadcast_to(eta, shape).flat
    flat = out.ravel()
    for start in range(0, out.size, MAX_ROWS):
        part = slice(start, start + MAX_ROWS)
        flat[part] = prepare(etas[part])(xs[part])
    return out


def for_each(prepare: Callable[[float], Profile], x: float | Array, eta: float | Array) -> Floats:
    """Do as `broadcast` does, for a `prepare` that takes only one eta at a time.

    It is called once for each distinct value of eta.
    """
    if isinstance(eta, float):
        return in_blocks(prepare(eta), x)
    shape = common_shape(x, eta)
    values, which = np.unique(eta, return_inverse=True)
    # Group the positions in the result by the value of eta that each belongs to.
    owner = np.broadcast_to(which.reshape(eta.shape), shape).ravel()
    order = np.argsort(owner, kind="stable")
    xs = np.broadcast_to(x, shape)
    out = np.empty(shape)
    parts = np.split(order, np.cumsum(np.bincount(owner, minlength=len(values))))
    for value, part in zip(values.tolist(), parts, strict=False):
        out.flat[part] = in_blocks(prepare(value), xs.flat[part])
    return out


def common_shape(first: float | Array, second: float | Array) -> tuple[int, ...]:
    """Return the shape that the two broadcast to, or say how to give them so that they do."""
    try:
        return np.broadcast_shapes(np.shape(first), np.shape(second))
    except ValueError:
        raise ValueError(
            f"shapes {np.shape(first)} and {np.shape(second)} do not broadcast. For one curve per "
            "value of a parameter, give that parameter as a column, such as eta[:, None]"
        ) from None


def _table(
    prepare: Callable[[Floats], Profile], x: Array, eta: Array, sweep: Sweep | None
) -> Array:
    """Return the table with a row for each eta and a column for each x, filled tile by tile."""
    table = np.empty((len(eta), len(x)))
    height = MAX_ROWS if sweep else min(MAX_ROWS, len(eta), _TILE // min(len(x), _TILE_WIDTH))
    width = BLOCK if sweep else min(BLOCK, _TILE // height)
    for top in range(0, len(eta), height):
        column = eta[top : top + height]
        rows = table[top : top + height]
        profile = None if sweep else prepare(column)
        for left in range(0, len(x), width):
            part = slice(left, left + width)
            if profile:
                rows[:, part] = profile(x[part])
            elif sweep:
                sweep(column, x[part], rows[:, part])
    return table


def _as_shaped(table: Array, x: Array, eta: Array, shape: tuple[int, ...]) -> Array:
    """Rearrange the table of every eta with every x into the broadcast `shape`.

    Along each axis of that shape only one of the two varies, so their axes can be interleaved.
    """
    n = len(shape)
    padded = [(1,) * (n - a.ndim) + a.shape for a in (eta, x)]
    interleaved = [axis for k in range(n) for axis in (k, n + k)]
    return table.reshape(padded[0] + padded[1]).transpose(interleaved).reshape(shape)


def scratch(rows: int, size: int) -> tuple[Array, ...]:
    """Return a work array of shape (rows, size), followed by each of its rows but the first.

    The first row holds ones and must be left so, as it serves as x^0 in a table of powers. Each
    thread has its own array, which is reused, since allocating one costs more than the arithmetic
    in it. So a function must be done with it before calling another that asks for the same shape.
    """
    return _scratch(rows, size, get_ident())


@lru_cache(maxsize=32)
def _scratch(rows: int, size: int, thread: int) -> tuple[Array, ...]:
    # Once glibc has freed a large block, it keeps smaller ones for reuse and no longer hands them
    # back to the system (M_MMAP_THRESHOLD in mallopt(3)). So free one that is larger than all the
    # temporary arrays of a block together. Any ample factor would do in place of 64.
    np.empty(64 * size)
    whole = np.ones((rows, size))
    return whole, *whole[1:]

"""Broadcasting in cache-sized blocks, which keeps large calls fast and their memory small."""

from collections.abc import Callable
from functools import lru_cache
from threading import get_ident
from typing import TypeAlias

import numpy as np

from ..state import Array, Floats

BLOCK = 10240
MAX_ROWS = 2048
_TILE, _TILE_WIDTH = 2**14, 128

# A function of a 1-d x that returns a new array. If it was prepared for an array of eta, which is
# a column or pairs with x, then the two broadcast.
Profile: TypeAlias = Callable[[Array], Array]
# Fills a table for a column of eta and a 1-d x, faster than a profile would.
Sweep: TypeAlias = Callable[[Array, Array, Array], None]


def in_blocks(profile: Profile, x: Floats) -> Floats:
    """The profile at each x, whatever its shape. A scalar gives a float."""
    if type(x) is float:
        return profile(np.array([x])).item()
    if x.ndim == 1 and 0 < len(x) <= BLOCK:
        return profile(x)
    out, flat = np.empty(x.size), x.ravel()
    for start in range(0, x.size, BLOCK):
        out[start : start + BLOCK] = profile(flat[start : start + BLOCK])
    return out.reshape(x.shape) if x.ndim else out.item()


def broadcast(
    prepare: Callable[[Floats], Profile], x: Floats, eta: Floats, sweep: Sweep | None = None
) -> Floats:
    """Apply `prepare(eta)` to x by NumPy's rules, a block at a time."""
    if isinstance(eta, float):
        return in_blocks(prepare(eta), x)
    x, shape = np.asarray(x), common_shape(x, eta)
    if 0 < x.size * eta.size == np.prod(shape):
        return _as_shaped(_table(prepare, x.ravel(), eta.reshape(-1, 1), sweep), x, eta, shape)
    out = np.empty(shape)
    xs, etas, flat = np.broadcast_to(x, shape).flat, np.broadcast_to(eta, shape).flat, out.ravel()
    for start in range(0, out.size, MAX_ROWS):
        part = slice(start, start + MAX_ROWS)
        flat[part] = prepare(etas[part])(xs[part])
    return out


def for_each(prepare: Callable[[float], Profile], x: Floats, eta: Floats) -> Floats:
    """The same, if `prepare` takes one eta at a time. It is called once for each that differs."""
    if isinstance(eta, float):
        return in_blocks(prepare(eta), x)
    shape = common_shape(x, eta)
    values, which = np.unique(eta, return_inverse=True)
    owner = np.broadcast_to(which.reshape(eta.shape), shape).ravel()
    order, xs, out = np.argsort(owner, kind="stable"), np.broadcast_to(x, shape), np.empty(shape)
    parts = np.split(order, np.cumsum(np.bincount(owner, minlength=len(values))))
    for value, part in zip(values.tolist(), parts, strict=False):
        out.flat[part] = in_blocks(prepare(value), xs.flat[part])
    return out


def common_shape(first: Floats, second: Floats) -> tuple[int, ...]:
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
    table = np.empty((len(eta), len(x)))
    height = MAX_ROWS if sweep else min(MAX_ROWS, len(eta), _TILE // min(len(x), _TILE_WIDTH))
    width = BLOCK if sweep else min(BLOCK, _TILE // height)
    for top in range(0, len(eta), height):
        column, rows = eta[top : top + height], table[top : top + height]
        profile = None if sweep else prepare(column)
        for left in range(0, len(x), width):
            part = slice(left, left + width)
            if profile:
                rows[:, part] = profile(x[part])
            elif sweep:
                sweep(column, x[part], rows[:, part])
    return table


def _as_shaped(table: Array, x: Array, eta: Array, shape: tuple[int, ...]) -> Array:
    """A table of every eta with every x, when the two vary along different axes of `shape`."""
    n = len(shape)
    padded = [(1,) * (n - a.ndim) + a.shape for a in (eta, x)]
    interleaved = [axis for k in range(n) for axis in (k, n + k)]
    return table.reshape(padded[0] + padded[1]).transpose(interleaved).reshape(shape)


def scratch(rows: int, size: int) -> tuple[Array, ...]:
    """This thread's own array, whose first row is ones, and then each of its other rows.

    Fresh arrays would cost more in page faults than the sums in them do. A function must be
    done with its scratch before it calls another that asks for as many rows.
    """
    return _scratch(rows, size, get_ident())


@lru_cache(maxsize=32)
def _scratch(rows: int, size: int, thread: int) -> tuple[Array, ...]:
    # Once the C library has freed a large block, it stops handing small ones back to the system.
    np.empty(64 * size)
    whole = np.ones((rows, size))
    return whole, *whole[1:]

"""Broadcasting in cache-sized blocks, which keeps large calls fast and their memory small."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..state import Array, Floats

BLOCK = 10240
MAX_ROWS = 2048

# A kernel fills `out` from a 1-d x, for the densities that it was prepared with. Those are a
# float, a column (`out` is then a table with a row for each), or a 1-d array paired with x.
Kernel: TypeAlias = Callable[[Array, Array], object]


def broadcast(prepare: Callable[[Floats], Kernel], x: Floats, eta: Floats, tile: int) -> Floats:
    """Apply `prepare(eta)` to x by NumPy's rules, to at most `tile` values at a time."""
    x = np.asarray(x)
    if isinstance(eta, float):
        out = np.empty(x.size)
        _along(prepare(eta), x.ravel(), out)
        return out.reshape(x.shape) if x.ndim else out.item()
    shape = common_shape(x, eta)
    if 0 < x.size * eta.size == np.prod(shape):
        return _table(prepare, x, eta, shape, tile)
    out = np.empty(shape)
    xs, etas, flat = np.broadcast_to(x, shape).flat, np.broadcast_to(eta, shape).flat, out.ravel()
    for start in range(0, out.size, MAX_ROWS):
        part = slice(start, start + MAX_ROWS)
        prepare(etas[part])(xs[part], flat[part])
    return out


def common_shape(first: Floats, second: Floats) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(np.shape(first), np.shape(second))
    except ValueError:
        raise ValueError(
            f"shapes {np.shape(first)} and {np.shape(second)} do not broadcast. For one curve per "
            "value of a parameter, give that parameter as a column, such as eta[:, None]"
        ) from None


def _along(kernel: Kernel, x: Array, out: Array) -> None:
    if 0 < len(x) <= BLOCK:
        kernel(x, out)
        return
    for start in range(0, len(x), BLOCK):
        kernel(x[start : start + BLOCK], out[..., start : start + BLOCK])


def _table(
    prepare: Callable[[Floats], Kernel], x: Array, eta: Array, shape: tuple[int, ...], tile: int
) -> Array:
    """Every eta with every x, when the two vary along different axes."""
    table, column, row = np.empty((eta.size, x.size)), eta.reshape(-1, 1), x.ravel()
    rows = min(MAX_ROWS, max(1, tile // min(x.size, BLOCK)))
    for start in range(0, eta.size, rows):
        _along(prepare(column[start : start + rows]), row, table[start : start + rows])
    n = len(shape)
    padded = [(1,) * (n - a.ndim) + a.shape for a in (eta, x)]
    interleaved = [axis for k in range(n) for axis in (k, n + k)]
    return table.reshape(padded[0] + padded[1]).transpose(interleaved).reshape(shape)


def at(parameter: Floats, index: Any) -> Floats:
    """A kernel's parameter, to go with x[index]."""
    paired = isinstance(parameter, np.ndarray) and parameter.ndim == 1
    return parameter[index] if paired else parameter

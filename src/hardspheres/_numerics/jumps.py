"""Finding where a user's function jumps, so that no quadrature panel straddles a jump."""

from collections.abc import Callable

import numpy as np

from ..state import Array

# The scan takes steps of 1e-4 at first, which grow to a thousandth of the distance. So two jumps
# that undo each other are missed only if they are closer than that.
_OFFSETS = np.geomspace(0.1, 200, 7600) - 0.1
_MIN_JUMP = 1e-6
_MAX_JUMPS = 200  # Beyond that many, the largest are kept.
_HIGHEST = 1e4  # Infinity counts as this, so that the edge of a core is a jump too.


def find_jumps(f: Callable[[Array], Array], start: float) -> Array:
    """Return the first x after each jump of f beyond `start`, to the last digit.

    A step of the scan is a candidate if f changes much more across it than across a neighbouring
    step. Each is then bisected, keeping the half with the greater change. Only a jump survives
    that.
    """

    def bounded(x: Array) -> Array:
        return np.clip(np.nan_to_num(f(x)), -_HIGHEST, _HIGHEST)

    x = start + _OFFSETS
    values = bounded(x)
    change = np.pad(np.diff(values), 1, mode="edge")
    before = change[1:-1] - change[:-2]
    after = change[1:-1] - change[2:]
    anomaly = np.where(before * after > 0, np.minimum(abs(before), abs(after)), 0)
    anomaly[0] = abs(after[0])
    candidates = np.argsort(-anomaly)[: min(np.sum(anomaly > _MIN_JUMP), _MAX_JUMPS)]
    if not len(candidates):
        return np.empty(0)
    low = x[candidates]
    high = x[candidates + 1]
    f_low = values[candidates]
    f_high = values[candidates + 1]
    # The smooth part of the change is that of the neighbours, and is left out of the comparison.
    trend = (change[candidates] + change[candidates + 2]) / 2 * (candidates > 0)
    for _ in range(46):
        middle, trend = (low + high) / 2, trend / 2
        f_middle = bounded(middle)
        left = abs(f_middle - f_low - trend) > abs(f_high - f_middle - trend)
        low = np.where(left, low, middle)
        f_low = np.where(left, f_low, f_middle)
        high = np.where(left, middle, high)
        f_high = np.where(left, f_middle, f_high)
        if not (abs(f_high - f_low) > _MIN_JUMP).any():
            break
    return np.sort(high[abs(f_high - f_low) > _MIN_JUMP])

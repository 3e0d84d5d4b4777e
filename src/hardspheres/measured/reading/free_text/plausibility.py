"""What a column can be, to judge by its numbers alone.

Each threshold lies well between the kinds of column that it parts in real files.
"""

import numpy as np

from ....state import Array, Mask
from ...noise import margin, noise_of

_LEAST_ROWS = 5  # Fewer rows prove nothing.
_SAMPLE = 2000  # So many rows are enough to judge by, and keep a long table quick.
_LARGEST = 1e100  # The square of a number up to this does not overflow.
_TURNS = 1 / 8  # Overlapping detectors turn q back at fewer of its rows, and noise does at half.
_ROUNDED_STEP = 0.2  # Rounding makes the steps of an even grid differ by up to this share.
_SAME_AXIS = 1 - 1e-5  # Rounding to three digits costs a correlation about 1e-6.
_LARGEST_ERROR = 0.25  # This is a share of the value. A second curve is mostly larger.
_WIDEST = 0.3  # Neutron instruments reach this dq/q, at their lowest q.
_USUAL_WIDTH = 0.2  # Over most of a curve, dq/q is below this on any instrument.
_EARLY = 0.1  # A new curve starts within this share of the last one's rows, and an overlap later.
_CLOSE = 0.1  # Two ways to one quantity, such as two rules of integration, agree to this share.


def _sample(*columns: Array) -> list[Array]:
    """Up to a few thousand complete rows, from the whole length of the table."""
    thinned = np.array([column[:: max(1, len(column) // _SAMPLE)] for column in columns])
    return list(thinned[:, np.isfinite(thinned).all(axis=0)].clip(-_LARGEST, _LARGEST))


def _mostly(holds: Mask) -> bool:
    return bool(2 * np.count_nonzero(holds) >= len(holds))


def turns(x: Array) -> list[int]:
    """The rows at which a column steps against its usual direction."""
    rises = x[1:] > x[:-1]
    falls = x[1:] < x[:-1]
    against: list[int] = (np.flatnonzero(min(falls, rises, key=np.count_nonzero)) + 1).tolist()
    return against


def has_few_turns(x: Array) -> bool:
    return len(turns(x)) <= _TURNS * len(x)


def runs_one_way(x: Array) -> bool:
    """A few turns are allowed, as where the ranges of two detectors overlap."""
    return len(x) < _LEAST_ROWS or (has_few_turns(x) and bool(np.any(x != x[0])))


def restarts(x: Array) -> list[int]:
    """The rows at which a column that ran one way jumps back to near its start."""
    back = turns(x)
    if len(back) >= 2 * _TURNS * len(x):
        return []
    found = []
    start = 0
    for k in back:
        early = x[start + max(1, int(_EARLY * (k - start)))]
        is_early = x[k] <= early if x[k] < x[k - 1] else x[k] >= early
        if is_early and k - start > 2:
            found.append(k)
            start = k
    return found


def counts_rows(x: Array) -> bool:
    first = x[:_SAMPLE]
    return x[0] in (0, 1) and bool(np.all(first == x[0] + np.arange(len(first))))


def has_even_steps(x: Array) -> bool:
    (x,) = _sample(x)
    steps = np.diff(x)
    return len(steps) > 0 and bool(np.ptp(steps) < _ROUNDED_STEP * abs(steps.mean()))


def is_grid(x: Array) -> bool:
    """Whether a column rises in even steps, or by an even factor."""
    return bool(x[-1] > x[0]) and (has_even_steps(x) or has_even_steps(np.log(x[x > 0])))


def is_second_axis(q: Array, other: Array, further: Array) -> bool:
    """Whether `other` is q over again, while a further column varies in a way of its own."""
    q, other, further = _sample(q, other, further)
    varies = len(set(further)) >= _LEAST_ROWS
    return varies and _likeness(q, other) > _SAME_AXIS > _likeness(q, further)


def _likeness(a: Array, b: Array) -> float:
    """The best correlation of two columns as q in two units, as q and d, or as q and 2 theta."""
    with np.errstate(all="ignore"):
        sine_a, sine_b = np.sin(np.radians([a, b]) / 2)
        pairs = ((a, b), (1 / a, b), (sine_a, b), (a, sine_b))
        return float(np.nan_to_num([abs(np.corrcoef(*pair)[0, 1]) for pair in pairs]).max())


def can_be_error(value: Array, error: Array) -> bool:
    """Errors are seldom negative, and are well below the larger values unless those scatter so."""
    value, error = _sample(value, error)
    if len(value) < _LEAST_ROWS:
        return True
    if np.quantile(error, 0.25, method="lower") < 0:  # Quartiles are robust against outliers.
        return False
    size = np.abs(value)
    strong = size >= np.quantile(size, 0.75)
    if _mostly(error[strong] <= _LARGEST_ERROR * size[strong]):
        return True
    return bool(np.median(error) < margin(noise_of(value)))


def can_be_resolution(q: Array, width: Array) -> bool:
    """A resolution is well below q, and is widest at high q. It zigzags where detectors overlap.

    NIST marks a slit by giving minus its length in this column.
    """
    q, width = _sample(np.abs(q), width)
    if len(q) < _LEAST_ROWS or not np.any(width):
        return False
    if np.any(width < 0):
        return bool(np.ptp(width) == 0)
    widens = width[q >= np.median(q)].max() >= (1 - _CLOSE) * width.max()
    return bool(widens) and _mostly(width < _WIDEST * q)


def might_be_width(q: Array, column: Array) -> bool:
    """Whether a column is as small as a resolution is, or is a constant as small as a slit's."""
    q, column = _sample(np.abs(q), column)
    if len(q) < _LEAST_ROWS or not np.any(column):
        return False
    if np.ptp(column) == 0:
        return bool(abs(column[0]) < 1)
    return bool(np.all(column >= 0)) and _mostly(column < _USUAL_WIDTH * q)


def ends_as_nist_does(q: Array, mean_q: Array, shadow: Array) -> bool:
    """Whether two columns are the mean q of each point, and a factor that is mostly 1."""
    return _mostly(np.isclose(mean_q, q, rtol=_CLOSE)) and bool(np.median(shadow) == 1)


def is_running_integral(r: Array, g: Array, column: Array) -> bool:
    """Whether a column counts the neighbours within r, as VMD's and LAMMPS's do."""
    r, g, column = _sample(r, g, column)
    if len(r) < _LEAST_ROWS or column[-1] <= 0 or np.any(np.diff(column) < 0):
        return False
    integral = np.cumsum(r**2 * g * np.diff(r, prepend=2 * r[0] - r[1]))
    if g[0] or column[0] or integral[-1] <= 0:  # Both start at 0, in the core.
        return False
    return bool(np.abs(column / column[-1] - integral / integral[-1]).max() < _CLOSE)

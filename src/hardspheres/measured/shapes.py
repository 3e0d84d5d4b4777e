"""What a curve looks like, from its numbers alone: S(q), I(q), g(r) or c(r).

No test depends on the scale of either axis. The thresholds part the curves of hard spheres, from
a gas to a glass, and tests/measured/test_recognition.py holds them to that, with noise.
"""

import numpy as np

from ..curve import Curve, select
from ..state import Array
from .noise import MEDIAN_TO_MEAN_ERROR, margin, noise_of

LEAST_POINTS = 5  # Fewer points have no shape.
_FINE = 30  # So many stretches follow the first peak and trough of a curve.
_COARSE = 10  # So many follow only its trend.
_TAIL = 0.25  # S(q) and g(r) have levelled off to a plateau in this last share of the range.
_FAINT = 0.1  # A plateau, or a dip below 0, is a feature only above this share of the peak.
_CLEARLY_BELOW = 0.7  # A level under this share of another is beyond any oscillation of a plateau.
_OSCILLATION = 0.05  # A fall of under this fraction of the plateau is too slight to judge by.
_OFTEN = 0.2  # A curve that oscillates about 0 is negative at more than this share of its points.

# These describe the core of g(r), with r in units of the first peak's position.
_CORE = (0.2, 0.8)  # Ripples grow without bound before this range, and the peak rises after it.
_INNER_CORE = (0.4, 0.65)
_OUTER_CORE = (0.65, 0.8)
# In that outer range, the lowest and flattest S(q), of jammed spheres, is 0.09, and has risen by
# 0.06 from the inner one. A g(r) is below both, and a simulated one is 0 but for stray counts.
_CORE_HEIGHT = 0.07
_CORE_RISE = 0.04
_EMPTY = 0.01

# In diameters, these end three steps from contact, the slope, the first trough and the second peak.
_SHELLS = np.array([1.06, 1.12, 1.18, 1.7, 1.9, 2.05, 2.25])
_DENSE_CONTACT = 1.3  # Above this contact value, g(r) has a trough and a second peak.
_HIGHEST_S = 3  # The S(q) of a fluid peaks below this, so a higher start needs no trough.
_GAS_TAIL = 0.15  # Beyond the first shell, a gas keeps under this share of its excess at contact.


def in_order(curve: Curve) -> Curve:
    """The complete points in order of q, without q = 0, which may hold padding or a count."""
    kept = np.flatnonzero(np.isfinite(curve.q) & np.isfinite(curve.value) & (curve.q > 0))
    return select(curve, kept[np.argsort(curve.q[kept], kind="stable")])


def starts_with_spike(curve: Curve) -> bool:
    """Whether the bin at r = 0 towers over the rest, as when each particle pairs with itself."""
    if len(curve) < LEAST_POINTS:
        return False
    r, g = curve.q, curve.value
    is_first_bin = 0 <= r[0] < r[1] and 2 * r[0] < r[2]
    return bool(is_first_bin and g[0] > 2 * abs(g[1]) and not np.any(g[1:] >= g[0]))


def _levels(curve: Curve, count: int, least_noise: float = 0) -> tuple[Array, Array]:
    """The medians of successive stretches of the curve, and the least significant shift in each."""
    levels = []
    margins = []
    for points in np.array_split(np.arange(len(curve)), min(count, len(curve))):
        noise = max(least_noise, noise_of(curve.value[points]))
        if curve.error is not None:
            noise = max(noise, float(np.median(np.nan_to_num(curve.error[points], posinf=0))))
        levels.append(np.median(curve.value[points]))
        margins.append(margin(MEDIAN_TO_MEAN_ERROR * noise, len(points)))
    return np.array(levels), np.array(margins)


def shape_of(curve: Curve) -> str | None:
    """The quantity that the curve looks like, or None if it could be an I(q) or anything."""
    x, y = curve.q, curve.value
    tail_start = min(x[-3], x[-1] - _TAIL * (x[-1] - x[0]))
    plateau = float(np.median(y[x >= tail_start]))
    # A short stretch does not show its own noise. That of q (S - 1) grows with q, and is not
    # what hides the first trough, so the start of the curve is asked too.
    noise = min(noise_of(y), noise_of(y[: max(_FINE, round(_TAIL * len(y)))]))
    levels, margins = _levels(curve, min(_FINE, len(y) // 3 + 2), noise)
    if _oscillates_about_zero(y, levels, margins, plateau):
        return which_negative_curve(x, y)
    if plateau <= 0 or plateau < _FAINT * levels.max():
        return None
    g = y / plateau
    edge = x[np.argmax(g > 1 / 2)]
    if _has_empty_core(x, g, edge) or _has_measured_core(x, g) or _starts_at_contact(x, g):
        return "gr"
    peak = x[np.argmax(np.where(x >= edge, y, 0))]
    starts_low = levels[0] + margins[0] < _CLEARLY_BELOW * plateau
    return "sq" if starts_low and x[-1] > 2 * peak else None


def _oscillates_about_zero(y: Array, levels: Array, margins: Array, plateau: float) -> bool:
    """An I(q) does not, though it can dip below 0 at the beam stop, or end below 0."""
    before_the_tail = round((1 - _TAIL) * len(levels))
    depth = -np.min((levels + margins)[:before_the_tail])
    is_deep = depth > max(0, _FAINT * levels.max())
    comes_back = plateau > -_CLEARLY_BELOW * depth
    return bool(is_deep and comes_back and np.mean(y < 0) > _OFTEN)


def oscillates_coarsely(curve: Curve) -> bool:
    """Whether the curve oscillates about 0, on so few points that `shape_of` sees only noise."""
    y = curve.value
    depth = -y.min()
    noise = 0.0 if curve.error is None else float(np.median(np.nan_to_num(curve.error, posinf=0)))
    centred = abs(np.median(y[len(y) // 2 :])) < (1 - _CLEARLY_BELOW) * depth
    is_deep = depth > margin(noise, tries=len(y))
    return bool(y[0] < 0 and np.mean(y < 0) > _OFTEN and centred and is_deep)


def _has_empty_core(x: Array, g: Array, edge: float) -> bool:
    """A simulated g(r) is 0 almost up to `edge`, the point at which it passes 1/2."""
    if edge > x[1] and not np.any(g[x < edge]):
        return True
    core = x < (1 - _TAIL) * edge
    return bool(core.sum() > 2 and x[core][-1] > edge / 2 and np.abs(g[core]).max() < _EMPTY)


def _has_measured_core(x: Array, g: Array) -> bool:
    """Whether this is a g(r) that was transformed from a measured S(q), and so is never just 0.

    Below its first peak it ripples about 0, or else stays level until the peak is near. An S(q)
    rises all the way, so that even if it starts below 0 it crosses only once.
    """
    # Ripples grow as 1/r, and may pass the first peak in height. The weight keeps them below it.
    x = x / x[np.argmax(np.sqrt(x) * (g - 1))]
    core, inner, outer = (g[(a < x) & (x < b)] for a, b in (_CORE, _INNER_CORE, _OUTER_CORE))
    if len(core) < 2 * LEAST_POINTS or min(len(inner), len(outer)) < 2:
        return False
    if x[-1] < 1.5:  # The curve ends on its peak, so it has no plateau to be measured against.
        return False
    if abs(outer.mean()) > 1 - _CLEARLY_BELOW:
        return False
    noise = noise_of(core)
    significant = core[np.abs(core) > margin(2 * noise)]
    if np.count_nonzero(np.diff(np.sign(significant))) > 1:
        return True
    rise = outer.mean() - inner.mean() + margin(noise, len(outer) / 2)
    return bool(rise < _CORE_RISE and outer.mean() < _CORE_HEIGHT)


def _starts_at_contact(x: Array, g: Array) -> bool:
    """Whether this is a g(r) that was listed only from contact, r = sigma, outwards.

    In a dense fluid it falls at once, and peaks again near 2 sigma; an S(q) does not do both. In
    a gas it slopes down to 1 at 2 sigma, where an S(q) would have swung below 1.
    """
    parts = np.split(g, np.searchsorted(x, x[0] * _SHELLS))
    if not all(map(len, parts)):
        return False
    first, second, third, slope, trough, _, peak, _ = (float(part.mean()) for part in parts)
    noise = margin(np.sqrt(6) * noise_of(g), len(parts[0]))  # It is that of a second difference.
    if first - second > max(second - third, _OSCILLATION) + noise:
        if first > _HIGHEST_S and peak > 1 - _OSCILLATION:
            return True
        if first > _DENSE_CONTACT and peak > 1 and trough < min(third, peak):
            return True
    excess = first - 1
    beyond = g[x > 2 * x[0]]
    slopes_down = first > second > third > slope > 1 + _GAS_TAIL * excess
    levels_off = np.abs(beyond - 1).max() < _GAS_TAIL * excess + noise
    return bool(slopes_down and levels_off and noise < excess < 1 / 2)


def which_negative_curve(x: Array, y: Array) -> str:
    """Tell c(r), which ends in a step, from S - 1, which is lowest at q = 0, and q (S - 1)."""
    lowest = int(np.argmin(y))
    steps = np.abs(np.diff(y))
    crossing = lowest + int(np.argmax(y[lowest:] >= 0)) - 1
    if 0 < crossing < len(steps) - 1:
        before, after = steps[crossing - 1], steps[crossing + 1 :].max()
        # On a coarse grid the step before is large too, but only c(r) is flat afterwards.
        if steps[crossing] > min(3 * max(before, after), 20 * after):
            return "cr"
    start = y[x <= max(x[lowest] / 3, x[0])]
    return "q(s-1)" if np.median(start) > 0.6 * y[lowest] else "s-1"


def falls_away(curve: Curve, fit_is_poor: bool) -> bool:
    """Whether the curve decays with q as an intensity does.

    An S(q) ends above a tenth of its peak, unless it rose from far lower, as in a glass. It also
    ends above half of its start, unless it starts at the peak, and then it dips on the way.
    """
    if len(curve) < LEAST_POINTS:
        return False
    levels, margins = _levels(curve, _COARSE)
    start = levels[0] - margins[0]
    top = np.max(levels - margins)
    end = levels[-1] + margins[-1]
    if top <= 0 or levels[0] <= 0:
        return False
    if fit_is_poor and end < _CLEARLY_BELOW * start:
        return True
    rose = levels[-1] > max(1.5 * levels[0], 0.03 * top)
    if end < _FAINT * top and not rose:
        return True
    dips = np.min(levels[:-3]) < (1 - _OSCILLATION) * np.median(levels[-3:])
    return bool(end < start / 2 and curve.q[-1] > 3 * curve.q[0] and not dips)

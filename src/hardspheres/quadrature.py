"""The radial Fourier transform, (4 pi/q) times the integral of r f(r) sin(qr).

The range is cut into panels on which r f(r) is a polynomial, and each is integrated exactly.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import state
from ._numerics.blocks import Profile, in_blocks
from ._numerics.cubic import CubicTransform
from ._numerics.panels import PanelRule
from ._numerics.polynomials import horner
from ._numerics.sampling import Function, evaluate
from .curve import DataWarning
from .state import Array, Floats

MAX_PANELS = 20_000
MAX_TABLE = 1_000_000
# Beyond this, rounding has erased the phase of sin(q), and transforms are below 1e-30 of q = 0.
LARGEST_Q = 1e18
# The end of a table may change the transform by this fraction of the integral of |f| over space.
_NEGLIGIBLE = 5e-4
_UNSET = np.float64(1.0)  # Told from a given 1.0 by identity, since a table has its own end.


def radial_transform(
    f: Function | tuple[ArrayLike, ArrayLike], q: ArrayLike, r_max: float = _UNSET
) -> Floats:
    """The three-dimensional Fourier transform of a radial function or table.

    It is f(q) = (4π/q) ∫ r f(r) sin(qr) dr, from 0 to `r_max`. Polynomials are fitted to f and
    integrated against the sine exactly, so a large q costs no more than a small one. For a smooth
    f the error is below 1e-11 of the value at q = 0. Kinks and jumps are found, but a spike
    narrower than r_max/5000 can go unseen.

    Parameters
    ----------
    f : callable or (array_like, array_like)
        A function of r, which may take arrays or only scalars, and is never called at 0 or at
        `r_max`. Or a table (r, values) of up to a million points, which is joined by straight
        lines. Start it within one step of r = 0. Unless it is a histogram, give the r of a jump
        twice, once with each value.
    q : array_like
        The wave number, in the inverse unit of r.
    r_max : float, optional
        The distance from which f is zero. The default is 1, or the end of a table.

    Returns
    -------
    float or ndarray
        f(q), with the shape of `q`.

    Warns
    -----
    DataWarning
        If a table starts late, jumps between two rows, or has not decayed to zero at its end. For
        S(q) = 1 + ρh(q), pass h = g − 1 and not g.

    Examples
    --------
    >>> round(hs.radial_transform(lambda r: 1, 0), 4)  # The volume of a sphere of radius 1.
    4.1888
    """
    end = state.one_positive(r_max, "r_max")
    if callable(f):
        transform = transform_of(lambda x: _finite(f, np.multiply(x, end)))
    else:
        r, values = _checked_table(f)
        end = r[-1] if r_max is _UNSET else min(end, r[-1])
        # The user's r_max says that f ends there, unless the empty core shows it to be g or g - 1.
        if r_max is _UNSET or (values[0] in (0, -1) and values[0] == values[1] != values[-1]):
            _warn_unless_decayed(r, values, end)
        transform = _of_table(r / end, values)
    x = np.minimum(state.non_negative(q, "q") * end, LARGEST_Q)
    return state.as_result(in_blocks(transform, x) * end**3)


def transform_of(f: Function, jumps: Sequence[float] = ()) -> Profile:
    """The transform on [0, 1] of an f that takes arrays, as a function of q."""
    probes = np.concatenate([np.geomspace(1e-9, 5e-4, 40), (np.arange(1, 1000) + 0.5) / 1000])
    probed, cubic = f(probes), CubicTransform(f)
    misfit = np.abs(horner(cubic.powers, probes) - probed).max()
    if misfit <= 3e-14 * np.abs(probed * probes**2).max():
        return cubic
    return _of_panels(f, np.array([0, *jumps, 1.0]), probes, probed)


def _finite(f: Function, r: float | Array) -> Array:
    values = evaluate(f, r)
    if not np.isfinite(values).all():
        at = state.first_where(~np.isfinite(values), r)
        raise ValueError(f"f(r) is not a finite real number at r = {at:g}")
    return values


@cache
def _adaptive_rule() -> PanelRule:
    return PanelRule(terms=12, nodes=20, switch=8.0)


def _of_panels(f: Function, edges: Array, probes: Array, probed: Array) -> Profile:
    """Halve the panels until each one's polynomial fits its nodes and the probes in it."""
    rule = _adaptive_rule()
    middle = (edges[1:] + edges[:-1]) / 2
    half = np.diff(edges) / 2
    done: list[tuple[Array, Array, Array]] = []
    total = np.zeros(2)  # The integrals of r^2 f and of its size, over the finished panels.
    while len(middle):
        if half.min() < 1e-16 or len(middle) + sum(len(m) for _, m, _ in done) > MAX_PANELS:
            raise ValueError(
                f"f(r) cannot be resolved near r = {middle[0]:g} r_max: it is singular, noisy "
                "or too rapidly varying there. If it interpolates points, give the table "
                "(r, values) to radial_transform in place of a function"
            )
        r = middle + half * rule.nodes[:, None]
        samples = r * f(r)
        legendre = rule.to_legendre @ samples
        error = np.abs(legendre[rule.terms :]).max(axis=0)
        owner = np.searchsorted(middle + half, probes).clip(max=len(middle) - 1)
        local = (probes - middle[owner]) / half[owner]
        inside = np.abs(local) < 1 - 1e-12
        fitted = np.polynomial.legendre.legval(local[inside], legendre[:, owner[inside]], False)
        np.maximum.at(error, owner[inside], np.abs(fitted - (probes * probed)[inside]))
        parts = half * (rule.weights @ np.array([r * samples, np.abs(r * samples)]))
        signed, size = total + parts.sum(axis=1)
        good = error * half * (middle + half) <= 3e-14 * max(abs(signed), 0.01 * size)
        total += parts[:, good].sum(axis=1)
        done.append((samples[:, good], middle[good], half[good]))
        middle, half = middle[~good], half[~good] / 2
        middle = np.column_stack([middle - half, middle + half]).ravel()
        half = half.repeat(2)
    return partial(rule.total, *map(np.hstack, zip(*done, strict=True)))


def _checked_table(table: Any) -> tuple[Array, Array]:
    """In rising order of r, and from r = 0 if that is within a step."""
    try:
        first, second = table.T if isinstance(table, np.ndarray) and len(table) > 2 else table
    except (TypeError, ValueError):
        raise ValueError(
            f"f must be a function or a table (r, values), not {table!r:.60}"
        ) from None
    r = state.non_negative(first, "r")
    f = state.as_floats(second, "the table's values")
    if np.ndim(r) != 1 or np.shape(f) != r.shape or not 2 <= len(r) <= MAX_TABLE:
        raise ValueError(
            "a table is two lists of one length, from 2 to 1e6; "
            f"got shapes {np.shape(r)} and {np.shape(f)}"
        )
    if not np.isfinite(f).all():
        at = state.first_where(~np.isfinite(f), r)
        raise ValueError(f"the table has no finite value at r = {at:g}")
    r, f = (r[::-1], f[::-1]) if r[0] > r[-1] else (r, f)
    steps = np.diff(r)
    if steps.min() < 0 or not steps.any():
        raise ValueError("r must run one way through the table")
    if r[0] > 1.5 * steps[0]:
        state.warn(
            f"the table starts at r = {r[0]:g}, and is taken as zero below that. If it is g - 1, "
            f"add the core: the points (0, -1) and ({r[0]:g}, -1), or wherever contact is",
            DataWarning,
        )
        return r, f
    if abs(2 * r[0] - steps[0]) > 1e-3 * steps[0]:  # A histogram's bins have no gap between them.
        _warn_of_jump(r, f)
    return np.r_[0, r], np.r_[f[0], f]


def _warn_unless_decayed(r: Array, f: Array, end: float) -> None:
    """Estimate what a table's tail does to the transform at q = 0.

    An offset, as in g for g - 1 or in a g that tends to 1 - 1/N, adds 4 pi R^3/3 times itself.
    Twice that also covers what is cut off a tail that decays as r^-5 or faster. An oscillation of
    amplitude A and wavelength L adds up to 2 L R^2 A, and in g - 1 that L is about the core.
    """
    is_h = f[0] == -1 != f[-1]
    if f[-1] == 0 and end == r[-1] and (r[-2] == end or not is_h):  # The table says where f ends.
        return
    wavelength = r[np.argmax(f != -1)] if is_h else end / 10
    x = np.linspace(max(end - 2 * wavelength, end / 2), end, 400)
    tail = np.interp(x, r, f)
    amplitude = np.abs(tail[x >= end - wavelength / 2]).max()
    offset = min(abs(np.average(tail, weights=np.hanning(len(x)))), amplitude)
    error = 8 * np.pi / 3 * end**3 * offset + 2 * wavelength * end**2 * amplitude
    x = np.linspace(0, end, 2000)
    scale = 4 * np.pi * end * np.mean(x**2 * np.abs(np.interp(x, r, f, left=0)))
    if error > _NEGLIGIBLE * scale:
        state.warn(
            f"the table has not decayed to zero: it is {tail[-1]:.3g} at r = {end:g}, so the "
            f"transform may be wrong by up to {error:.2g} at small q. For S(q), pass g(r) minus "
            "its limit at large r. If f does end there, repeat the last r with the value 0",
            DataWarning,
        )


def _warn_of_jump(r: Array, f: Array) -> None:
    rise = np.abs(np.diff(f))
    k = int(rise.argmax())
    beside = np.r_[rise[max(k - 2, 0) : k], rise[k + 1 : k + 3]]
    error = 2 * np.pi * r[k + 1] ** 2 * rise[k] * (r[k + 1] - r[k])
    if len(r) > 20 and rise[k] > 5 * beside.max() and error > 1e-4 * r[k] ** 3 * np.abs(f).max():
        state.warn(
            f"the table jumps somewhere between r = {r[k]:g} and {r[k + 1]:g}, which leaves the "
            f"transform uncertain by {error:.2g} at small q. To place the jump, give its r twice",
            DataWarning,
        )


def _of_table(r: Array, f: Array) -> Profile:
    """The transform on [0, 1] of straight lines through the points."""
    rule = PanelRule(terms=3, nodes=6, switch=0.5)
    used = (np.diff(r) > 0) & (r[:-1] < 1)
    left, right = r[:-1][used], r[1:][used]
    half = (np.minimum(right, 1) - left) / 2
    nodes = left + half * (1 + rule.nodes[:, None])
    values = f[:-1][used] + np.diff(f)[used] * (nodes - left) / (right - left)
    return partial(rule.total, nodes * values, left + half, half)

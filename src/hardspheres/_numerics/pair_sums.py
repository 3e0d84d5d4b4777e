"""The number-averaged g(r), as a sum over pairs of sizes that keeps each discontinuity sharp.

For a pair of sizes, g is 0 below contact, and beyond it r (g - 1) is y(r - contact). The table `y`
gives that for each pair of interpolation nodes, and `basis` gives the nodes' weights at any size.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from ..sizes import Distribution, log_density, truncation_limits
from ..state import Array, Indices
from .blocks import Profile
from .polynomials import gauss_legendre
from .size_rules import Rule, in_parts

Basis: TypeAlias = Callable[[Array], Array]
MAX_PAIRED_SIZES = 3000  # Their pairs take about a gigabyte.
ROUNDING = 6e-16  # An r this close to contact, relatively, is contact, up to rounding.
# The pairs of this many sizes are summed one by one, and the rest on a grid with this many points
# to a diameter. Both were chosen for speed, and keep g within 3e-4.
_EXACT_SIZES, _GRID = 24, 2048


@dataclass(frozen=True)
class BeyondContact:
    """y, which gives a matrix between the nodes at each gap. It is 0 from `reach` on."""

    function: Callable[[Array], Array]
    reach: float
    # Gaps at which y jumps or changes quickly, apart from contact itself.
    breaks: Array = field(default_factory=lambda: np.empty(0))
    # Soft spheres are found inside contact too. For them, y describes g(r - overlap).
    overlap: float = 0.0

    def __call__(self, gaps: Array) -> Array:
        return self.function(gaps)


def of_pairs(y: BeyondContact, first: Array, second: Array, contacts: Array, r: Array) -> Array:
    """g for each r and each pair. `first` and `second` have the basis of each of its two sizes."""
    g = np.empty((len(r), len(contacts)))
    for rows in in_parts(np.arange(len(r)), first.size * first.shape[1] // 8 + 1):
        x = r[rows, None]
        beyond = x >= contacts * (1 - ROUNDING)
        r_h = np.einsum("rpab,pa,pb->rp", y(np.maximum(x - contacts, 0)), first, second)
        g[rows] = beyond * (1 + r_h / np.maximum(x, contacts))
    return g


def commonest(rule: Rule) -> Indices:
    """The index of the sizes whose pairs are summed one by one."""
    order = np.argsort(-rule.fractions, kind="stable")[:_EXACT_SIZES]
    few = len(rule.fractions) <= _EXACT_SIZES
    return order[: max(1, np.sum(rule.fractions[order] > (0 if few else 0.02)))]


def over_mixture(y: BeyondContact, basis: Basis, rule: Rule) -> Profile:
    """The sum of x_i x_j g_ij(r) over the sizes of a rule."""
    x, fractions = rule
    if len(x) > MAX_PAIRED_SIZES:
        raise ValueError(
            f"g(r) takes up to {MAX_PAIRED_SIZES} sizes, not {len(x)}; bin them more coarsely"
        )
    common, on_nodes = commonest(rule), basis(x)
    i, j = (common[k] for k in np.triu_indices(len(common)))
    contacts = (x[i] + x[j]) / 2
    pair_weights = fractions[i] * fractions[j] * np.where(i == j, 1, 2)
    rest = np.zeros_like if len(common) == len(x) else _rest(y, on_nodes, rule)
    return lambda r: of_pairs(y, on_nodes[i], on_nodes[j], contacts, r) @ pair_weights + rest(r)


def _rest(y: BeyondContact, on_nodes: Array, rule: Rule) -> Profile:
    """The pairs that are not both among the `commonest`.

    Their jumps at contact are added up exactly. What is left of y is continuous, and its sum over
    both radii is a convolution, which is done by Fourier transforms on a grid.
    """
    from scipy.fft import irfft, next_fast_len, rfft

    x, fractions = rule
    common = commonest(rule)
    at_contact = y(np.zeros(1))[0]
    pair_weights = np.outer(fractions, fractions)
    pair_weights[np.ix_(common, common)] = 0
    contacts = np.add.outer(x, x).ravel() / 2
    order = np.argsort(contacts)
    contacts = contacts[order] * (1 - ROUNDING)
    count, steps = (
        np.r_[0, np.cumsum(values.ravel()[order])]
        for values in (pair_weights, pair_weights * (on_nodes @ at_contact @ on_nodes.T))
    )
    grid = np.arange(0, y.reach, max(1, y.reach / 64) / _GRID)
    length = next_fast_len(len(grid) + int(x.max() / grid[1]) + 3, True)
    place = x / 2 / grid[1]

    def binned(index: Indices) -> Array:
        cell = place[index].astype(int)
        rows = np.zeros((length, on_nodes.shape[1]))
        for offset in (0, 1):
            weight = fractions[index] * (1 - np.abs(place[index] - cell - offset))
            np.add.at(rows, cell + offset, weight[:, None] * on_nodes[index])
        return np.asarray(rfft(rows.T))

    every = binned(np.arange(len(x)))
    few = binned(common)
    continuous = y(grid) - at_contact
    spectrum = sum(
        (1 + (a != b)) * (every[a] * every[b] - few[a] * few[b]) * rfft(continuous[:, a, b], length)
        for a, b in zip(*np.triu_indices(len(every)), strict=True)
    )
    smooth = irfft(spectrum, length)[: len(grid)]

    def g(r: Array) -> Array:
        passed = np.searchsorted(contacts, r, side="right")
        r_h = np.where(r < grid[-1], steps[passed] + np.interp(r, grid, smooth), 0)
        return np.asarray((count[passed] > 0) * (count[passed] + r_h / np.maximum(r, contacts[0])))

    return g


def over_distribution(y: BeyondContact, basis: Basis, sizes: Distribution) -> Profile:
    """The mean of g_ij(r) over a distribution, as an integral over the contact distance u.

    The pairs that share a u are summed first. The integral then runs up to u = r, on panels that
    are finest there, since that is where g is steep.
    """
    from scipy.interpolate import CubicSpline

    least, most = truncation_limits(sizes, 5.5, order=0)
    low, high = truncation_limits(sizes, 4.5, order=0)
    u = np.linspace(np.sqrt(low), np.sqrt(high), 241) ** 2
    nodes, weights = gauss_legendre(32)
    half = np.minimum(u - least, most - u)[:, None]
    both = np.maximum([u[:, None] - half * nodes, u[:, None] + half * nodes], 1e-300)
    density = half * weights * np.exp(log_density(sizes, both).sum(axis=0))
    pairs = np.einsum("uv,uva,uvb->uab", density, basis(both[0]), basis(both[1]))
    below = CubicSpline(u, density.sum(axis=1)).antiderivative()
    total = float(below(u[-1]))
    weight = CubicSpline(u, pairs / total)
    even = np.linspace(0, 1, int(np.clip(4 * (high - low), 12, 100)))
    edges = np.r_[0, even[1] * np.geomspace(1e-4, 1, 7), even[2:]]
    nodes, weights = gauss_legendre(5)
    count = len(nodes) * (len(edges) + len(y.breaks))

    def g(r: Array) -> Array:
        values = np.empty(len(r))
        for rows in in_parts(np.arange(len(r)), count * pairs[0].size // 8):
            x = np.maximum(r[rows], u[0])
            top = np.minimum(x, u[-1])
            at_breaks = np.clip(x[:, None] - y.breaks, u[0], top[:, None])
            ends = np.sort(np.hstack([top[:, None] - np.outer(top - u[0], edges), at_breaks]))
            widths = np.diff(ends)[..., None]
            contact = ends[:, :-1, None] + widths * nodes
            terms = np.einsum("rpnab,rpnab->rpn", weight(contact), y(x[:, None, None] - contact))
            r_h = np.sum(terms * widths * weights, axis=(1, 2))
            values[rows] = below(top) / total + r_h / np.maximum(x, 1e-300)
        return np.where(np.abs(values) < 1e-8, 0.0, values)

    return g

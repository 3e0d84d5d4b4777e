"""Quadrature rules and interpolation over sphere sizes, in units of the mean diameter."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..sizes import Distribution, Mixture, Normal, Sizes, components, log_density, truncation_limits
from ..state import Array, Indices

# The Fourier transform of a normal density falls to 2e-9 at this many inverse standard deviations.
_BANDWIDTH = 6.3
# The coarsest rule serves up to this value of q times the polydispersity. It only affects the
# speed.
_FIRST_LEVEL = 4.0
_TERMS_AT_ONCE = 2**16  # A table of this many numbers fits in the processor's cache.


class Rule(NamedTuple):
    """Diameters, and the number fractions that are their weights in a sum."""

    diameters: Array
    fractions: Array


def levels(sizes: Sizes, q: Array) -> Iterator[tuple[int, Indices]]:
    """The level of `fine_rule` that resolves exp(i q diameter), with an index of the q for each."""
    if isinstance(sizes, Mixture) or q.max() * sizes.spread <= _FIRST_LEVEL:
        yield 0, np.arange(len(q))
        return
    level = np.ceil(np.log2((q * (sizes.spread / _FIRST_LEVEL) + 1) / 2)).clip(0).astype(int)
    for value in np.unique(level).tolist():
        yield value, np.flatnonzero(level == value)


def in_parts(index: Indices, width: int) -> list[Indices]:
    """Split an index of q, so that a table of q by `width` stays in the cache."""
    rows = max(1, _TERMS_AT_ONCE // width)
    return [index[start : start + rows] for start in range(0, len(index), rows)]


def fine_rule(sizes: Sizes, level: int = 0) -> Rule:
    """A mixture's own sizes, or a distribution's by the trapezoid rule.

    The diameters x are evenly spaced in u = x/step + ln(x)/log_step. The first term keeps them
    close enough for the wave exp(iqx), and the second for the density near x = 0. The rule then
    converges exponentially (L. N. Trefethen and J. A. C. Weideman, SIAM Review 56, 385 (2014)).
    Wright's omega function gives x from u. The numbers below were chosen to keep sums within 1e-4.
    """
    if isinstance(sizes, Mixture):
        x, fractions = components(sizes)
        kept = fractions * np.maximum(x, 1) ** 6 > 1e-15  # A histogram often has empty bins.
        return Rule(x[kept], fractions[kept])
    from scipy.special import wrightomega

    assert isinstance(sizes, Distribution)
    spread = sizes.spread
    q = _FIRST_LEVEL * (2 ** (level + 1) - 1) / sizes.spread
    low, high = truncation_limits(sizes, 6.2 - 1.4 * spread, order=3 if level > 1 else 6)
    if isinstance(sizes, Normal):
        q, log_step = q + _BANDWIDTH / spread, 0.6
    else:
        log_step = 2 * math.pi / (_BANDWIDTH / spread + 8 * min(1, 3 * spread))
    scale = q * log_step / (2 * math.pi)
    first, last = (scale * (x - 1) + math.log(x) for x in (max(low, 1e-9), high))
    steps = np.arange(math.floor(first / log_step), last / log_step + 1)
    x = wrightomega(steps * log_step + (scale + math.log(scale))) / scale
    weights = np.exp(log_density(sizes, x)) * x / (1 + scale * x)
    return Rule(x, weights / weights.sum())


def gauss_rule(rule: Rule, count: int) -> Rule:
    """Gaussian quadrature: at most `count` sizes with the first 2 count moments of this rule.

    They are the eigenvalues of the diameter in a basis of orthogonal polynomials (G. H. Golub and
    J. H. Welsch, Math. Comp. 23, 221 (1969)).
    """
    x, which = np.unique(rule.diameters, return_inverse=True)
    weights = np.bincount(which, rule.fractions).astype(float)
    if len(x) <= count:
        return Rule(x, weights)
    middle = weights @ x
    width = np.sqrt(weights @ (x - middle) ** 2)
    z = (x - middle) / width
    basis = np.linalg.qr(np.sqrt(weights)[:, None] * z[:, None] ** np.arange(count))[0]
    nodes, vectors = np.linalg.eigh(basis.T * z @ basis)
    return Rule(middle + width * nodes, vectors[0] ** 2)


def lagrange(nodes: Array, x: Array) -> Array:
    """Each node's interpolating polynomial at x, along a new last axis."""
    same = np.eye(len(nodes), dtype=bool)
    factors = (x[..., None, None] - nodes) / (nodes[:, None] - nodes + same)
    return np.asarray(np.where(same, 1.0, factors).prod(axis=-1))


def piecewise_lagrange(nodes: Array, x: Array) -> Array:
    """Interpolation from only the six nearest of many rising nodes, which suits a wide range."""
    first = (np.searchsorted(nodes, x) - 3).clip(0, max(len(nodes) - 6, 0))
    basis = np.zeros((len(x), len(nodes)))
    for k in np.unique(first).tolist():
        basis[first == k, k : k + 6] = lagrange(nodes[k : k + 6], x[first == k])
    return basis


def locally_averaged(rule: Rule, q: float) -> Rule:
    """Replace each size by a small cluster, over which a wave as fast as exp(iqx) averages out.

    It replaces `fine_rule` at a q so large that the density is flat over many waves.
    """
    steps = np.arange(-64, 65)
    window = np.exp(-((steps / 12) ** 2) / 2)
    diameters = np.abs(rule.diameters[:, None] + steps * (2.5 / q))
    return Rule(diameters.ravel(), np.outer(rule.fractions, window / window.sum()).ravel())

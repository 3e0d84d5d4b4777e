"""Integrals over g(r): the coordination number and the pair entropy."""

import numpy as np

from .._numerics.blocks import in_blocks
from .._numerics.inversion import REACHES
from .._numerics.polynomials import gauss_legendre
from ..state import Array, Floats, NoSolution, describe
from ._solution import Solution

_NODES = 5


def _edges(contacts: Array, reach: float) -> Array:
    """Panels that end at each contact, and are finest after it, where g(r) falls steeply."""
    after = np.r_[0, np.geomspace(2e-4, 0.03, 8 if len(contacts) < 30 else 3)]
    near = np.ceil(2 * contacts.max(initial=1.5) + 1)
    far = np.arange(near, near * reach / 3, near / 30)
    even = np.arange(25 * min(near, 40)) / 25 * max(1, near / 40)
    return np.unique(np.r_[even, far, (contacts[:, None] + after).ravel()])


class Neighbours:
    """The running integral of g(r), tabulated as far out as it has been asked for."""

    def __init__(self, solution: Solution) -> None:
        self._solution, self._table = solution, (np.zeros(1), np.zeros(1))

    def within(self, r: Array) -> Floats:
        edges, totals = self._table
        if r.max() > edges[-1]:
            edges = _edges(self._solution.contacts, min(2 * r.max() + 3, 600))
            totals = np.r_[0, np.cumsum(self._between(edges[:-1], edges[1:]))]
            self._table = edges, totals
        panel = np.searchsorted(edges, r, side="right") - 1
        return totals[panel] + self._between(edges[panel], r)

    def first_minimum(self) -> float:
        g, contacts = self._solution.radial_distribution, self._solution.contacts
        r = np.union1d(np.arange(0, 3, 0.01), contacts)
        r = r[g(r).argmax()] + np.linspace(0, 1, 101)
        for _ in range(3):
            lowest = len(r) - 1 - int(g(r)[::-1].argmin())
            r = np.linspace(r[max(lowest - 1, 0)], r[min(lowest + 1, len(r) - 1)], 41)
        return float(r[20])

    def _between(self, low: Array, high: Array) -> Floats:
        nodes, weights = gauss_legendre(_NODES)
        r = low + (high - low) * nodes[:, None]
        g = in_blocks(self._solution.radial_distribution, r)
        return 4 * np.pi * self._solution.density * (high - low) * (weights @ (r * r * g))


def pair_entropy(solution: Solution) -> float:
    nodes, weights = gauss_legendre(_NODES)
    contacts, shares = solution.pairs()
    for reach in REACHES:
        edges = _edges(np.array([0.0, 1.0]), reach)
        gaps = (edges[:-1] + np.diff(edges) * nodes[:, None]).T.ravel()
        g = solution.beyond_contact(gaps)
        if np.max(-g.clip(max=0) @ shares) > 1e-3:  # Less is a rare pair, or rounding.
            raise NoSolution(
                f"at {describe(solution.eta)} this theory's g(r) falls to {g.min():.2g}, so it "
                "has no pair entropy"
            )
        g = g.clip(1e-300)
        terms = (gaps[:, None] + contacts) ** 2 * (g * np.log(g) - g + 1) @ shares
        terms *= np.outer(np.diff(edges), weights).ravel()
        if terms[gaps > gaps[-1] / 2].sum() <= 1e-7 * terms.sum() + 1e-9:
            break
    return float(-2 * np.pi * solution.density * (terms.sum() + shares @ contacts**3 / 3))

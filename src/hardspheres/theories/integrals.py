"""Integrals over g(r): the coordination number and the pair entropy."""

import numpy as np

from .._numerics.blocks import in_blocks
from .._numerics.inversion import REACHES
from .._numerics.polynomials import gauss_legendre, gauss_panels
from ..state import Array, NoSolution, describe
from .solution import Solution

_NODES = 5  # Gauss points on each panel, which keep the integrals within 1e-5.
_PANELS_TO_A_MINIMUM = 1000  # These locate a minimum of g to about 1e-4 diameters.
# See `_before_the_minimum`. A smaller value is closer to a sharp cutoff, but makes the count change
# more abruptly.
_CLEAR_MINIMUM = 0.3


def _edges(jumps: Array, reach: float) -> Array:
    """Panels that end at each jump, and are finest just after it, where g(r) falls steeply.

    They are 0.04 wide over the first few coordination shells, and 0.1 wide beyond. All these widths
    were chosen to keep the integrals within 1e-5 of those on much finer panels.
    """
    after = np.r_[0, np.geomspace(2e-4, 0.03, 8 if len(jumps) < 30 else 3)]
    near = np.ceil(2 * jumps.max(initial=1.5) + 1)
    far = np.arange(near, near * reach / 3, near / 30)
    even = np.arange(25 * min(near, 40)) / 25 * max(1, near / 40)
    return np.unique(np.r_[even, far, (jumps[:, None] + after).ravel()])


class Neighbours:
    """The running coordination number, the integral of 4 pi rho r^2 g(r), tabulated on demand."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._table = (np.zeros(1), np.zeros(1))

    def within(self, r: Array) -> Array:
        edges, totals = self._table
        if r.max() > edges[-1]:
            edges = _edges(self._solution.jumps, min(2 * r.max() + 3, 600))
            totals = np.r_[0, np.cumsum(self._between(edges[:-1], edges[1:]))]
            self._table = edges, totals
        panel = np.searchsorted(edges, r, side="right") - 1
        return totals[panel] + self._between(edges[panel], r)

    def _between(self, low: Array, high: Array) -> Array:
        nodes, weights = gauss_legendre(_NODES)
        r = low + (high - low) * nodes[:, None]
        g = in_blocks(self._solution.radial_distribution, r)
        return np.asarray(
            4 * np.pi * self._solution.density * (high - low) * (weights @ (r * r * g))
        )


def first_neighbours(solution: Solution) -> float:
    """The coordination number, with each g_ij integrated up to its own first minimum.

    That minimum is looked for after the highest peak of the pair's g. It lies within one more
    neighbour's distance, or within one diameter of the largest spheres that matter (M7/M6).
    """
    cores, fractions, g_of, breaks, own_edges = solution.pairs()
    coarse = np.union1d(_edges(breaks, REACHES[0]), own_edges.clip(0))
    peaks = coarse[g_of(coarse).argmax(axis=0)]
    ends = peaks + np.maximum(cores + peaks, (fractions @ cores**7) / (fractions @ cores**6 or 1))
    fine = np.linspace(0, ends.max(), _PANELS_TO_A_MINIMUM)
    gaps, weights = gauss_panels(np.union1d(coarse[coarse < fine[-1]], fine), _NODES)
    total = 0.0
    for core, fraction, peak, end, g in zip(
        cores, fractions, peaks, ends, g_of(gaps).T, strict=True
    ):
        counted = (gaps <= peak).astype(float)
        falling = (gaps > peak) & (gaps <= end)
        top = int(g[falling].argmax())
        counted[falling] = np.r_[np.ones(top), _before_the_minimum(g[falling][top:])]
        total += fraction * (weights @ ((core + gaps) ** 2 * g * counted))
    return float(4 * np.pi * solution.density * total)


def _before_the_minimum(g: Array) -> Array:
    """How much each point counts, for a g that starts at its peak: 1 up to its minimum, then 0.

    In a mixture, the composition can turn a shoulder into a first minimum, and a count with a sharp
    cutoff would then jump. So a minimum ends the count fully only if g then rises by a set fraction
    of its height above the global minimum. Beyond a shallower one, the points count in proportion.
    """
    height = g - g.min() + 1e-300
    rise = 1 - np.minimum.accumulate(height) / height
    return np.minimum.accumulate((1 - rise / _CLEAR_MINIMUM).clip(0))


def pair_entropy(solution: Solution) -> float:
    """s2 = -2 pi rho <integral of r^2 (g ln g - g + 1)>, as far out as it takes to converge.

    The formula is that of A. Baranyai and D. J. Evans, Phys. Rev. A 40, 3817 (1989).
    """
    cores, fractions, g_of, breaks, own_edges = solution.pairs()
    for reach in REACHES:
        gaps, weights = gauss_panels(np.union1d(_edges(breaks, reach), own_edges.clip(0)), _NODES)
        g = g_of(gaps)
        if np.max(-g.clip(max=0) @ fractions) > 1e-3:  # Less is a rare pair, or rounding.
            raise NoSolution(
                f"at {describe(solution.eta)} this theory's g(r) falls to {g.min():.2g}, so it "
                "has no pair entropy, which needs ln g(r). Use a lower density, or Calibrated"
            )
        g = g.clip(1e-300)
        terms = weights * ((gaps[:, None] + cores) ** 2 * (g * np.log(g) - g + 1) @ fractions)
        if terms[gaps > gaps[-1] / 2].sum() <= 1e-7 * terms.sum() + 1e-9:
            break
    inside_cores = fractions @ cores**3 / 3
    return float(-2 * np.pi * solution.density * (terms.sum() + inside_cores))

"""The grid and the quadrature points for one liquid, chosen from its potential and density."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ..._numerics.polynomials import gauss_panels
from ..._numerics.radial_grid import Coupling, RadialGrid
from ..._numerics.size_rules import Rule
from ...potentials import Potential
from ...potentials.survey import SURVEY, without_rounding
from ...state import Array

# The grid has at least this many cells to the distance of closest approach, and at first reaches
# this many effective diameters. A grid twice as fine changes S(q) by 2e-4, and 1.3e-3 at worst.
_CELLS, _REACH = 28, 10
MOST_CELLS = 2**18  # Over all pairs of sizes. That takes a few seconds.
# The potential is cut where the rest of it would change 1/S(0) by less than the first share. In
# the dilute gas that is no test, so it must also keep the second virial coefficient to the second.
_NEGLIGIBLE, _OF_THE_VIRIAL = 1e-4, 1e-3
# Beyond this many diameters, up to ten times as much may be lost, so that 1/r^4 fits on a grid.
_FAR = 100
_MOST_BEND = 0.01  # A panel is split if u bends by more than this many kT across it.
# Panels also end at these gaps, since dense hard spheres have a narrow peak at contact.
_AFTER_CONTACT = np.array([0.002, 0.006, 0.014, 0.03, 0.06])
# Panels end at all these gaps beyond a jump, if u changes by `_STEEP` kT across them.
_AFTER_A_JUMP, _STEEP = np.geomspace(1e-10, 2e-5, 50), 0.05
_UNREACHED = 20  # In kT. No change above this energy counts.
# In lengths of the grid: the ends of further panels, which carry on to where any u has ended.
BEYOND_THE_GRID = np.geomspace(1.05, 1e3, 140)
MONODISPERSE = Rule(np.ones(1), np.ones(1))
upper_triangle = cache(np.triu_indices)


class Scales(NamedTuple):
    """Lengths that say how fine and how long the grid must be."""

    closest: float  # Spheres seldom come closer than this.
    diameter: float  # A rough effective diameter.
    reach: float  # The potential does not matter beyond this.
    background: float  # Its value in kT at the mean spacing, which all neighbours feel alike.

    @classmethod
    def of(cls, potential: Potential, density: float, sizes: Rule) -> "Scales":
        r = SURVEY
        u = potential.between(r, 1.0, 1.0)
        spacing = max(density ** (-1 / 3), 1.0 * potential.hard_core)
        background = min(max(float(u[min(np.searchsorted(r, spacing), len(r) - 1)]), 0.0), 1e6)
        height = min(3.0, (u.max() - background) / 2)  # A weak potential has no wall to climb.
        closest, diameter = (r[np.argmax(u <= background + h)] for h in (height, height / 3))
        # The change in 1/S(0) is 4 pi rho times the integral of u r^2, in the mean field.
        volumes = 4 * np.pi * density * r * r * np.gradient(r) * (r >= diameter)
        u = without_rounding(np.abs(u).clip(max=1e6))
        own = volumes @ u
        s = sizes.diameters
        if len(s) > 1:  # Other pairs of sizes may reach further, and each counts by its share.
            each = np.abs([potential.between(r, a, b) for a, b in pairs_of(s)]).clip(max=1e6)
            u = without_rounding(pair_shares(sizes.fractions) @ each)
        felt = volumes * u
        rest = np.cumsum(felt[::-1])[::-1]
        allowed = min(_NEGLIGIBLE * (1 + own), _OF_THE_VIRIAL * (own + 4 * density * diameter**3))
        matters = (rest > allowed * np.clip(r / _FAR, 1, 10)) | (u > 3 * _NEGLIGIBLE)
        reach = r[min(np.flatnonzero(matters).max(initial=0) + 1, len(r) - 1)]
        breaks = potential.breaks(1.0, 1.0)  # The survey can step over a narrow outer well.
        before = np.abs(potential.between(breaks * (1 - 1e-9), 1.0, 1.0))
        reach = breaks[before > 3 * _NEGLIGIBLE].max(initial=reach)
        return cls(float(closest), float(diameter), float(reach), background)

    def typical_diameter(self, sizes: Rule) -> float:
        """The effective diameter of the spheres that fill most of the space."""
        s, x = sizes
        return float(self.diameter + x @ s**3 / (x @ s**2) - 1)


def first_grid(scales: Scales, sizes: Rule) -> RadialGrid:
    """The step and the count take few distinct values, so that S is smooth in eta between them."""
    s = sizes.diameters
    smallest, largest = float(s.min()), float(s.max())
    thickness = max(scales.closest - 1, 0.0)  # Of the repulsive layer around each sphere.
    finest = min(scales.closest, 2 * (smallest * (scales.closest - thickness) + thickness))
    step = 2.0 ** (math.floor(3 * math.log2(finest / _CELLS)) / 3)
    end = max(_REACH * scales.typical_diameter(sizes), 3 * largest * scales.diameter)
    cells = max(end, scales.reach + largest) / step
    octave = 2 ** math.floor(math.log2(cells) - 2)
    return RadialGrid(step, math.ceil(cells / octave) * octave)


class Points:
    """The quadrature points of every pair of sizes, end to end, with the potential at each."""

    def __init__(self, potential: Potential, sizes: Rule, grid: RadialGrid, scales: Scales) -> None:
        pairs = pairs_of(sizes.diameters)
        if grid.count * len(pairs) > MOST_CELLS:
            cause = "the sizes are too far apart, or the correlations reach too far"
            if scales.reach > grid.end / 2:
                cause = (
                    "the potential decays too slowly, and still matters at r = "
                    f"{scales.reach:.3g}. Screen it, or cut it off and shift it"
                )
            raise ValueError(
                f"this state needs a grid out to {grid.end:.3g} diameters in steps of "
                f"{grid.step:.2g}, which is too large: {cause}"
            )
        self.potential = potential
        self.grid = grid
        self.scales = scales
        self.diameter = scales.typical_diameter(sizes)
        self.breaks = [potential.breaks(a, b) for a, b in pairs]
        self.edges = [
            _panels(potential, a, b, breaks, grid, scales.background)
            for (a, b), breaks in zip(pairs, self.breaks, strict=True)
        ]
        r, weights = zip(*(gauss_panels(edges, 2) for edges in self.edges), strict=True)
        u = [potential.between(row, a, b) for row, (a, b) in zip(r, pairs, strict=True)]
        self.r, self.u, self.weights = (np.concatenate(rows) for rows in (r, u, weights))
        self.pair = np.repeat(np.arange(len(r)), [len(row) for row in r])
        self.contact = (np.sum(pairs, axis=1) / 2)[self.pair]
        if (bad := ~(self.u > -np.inf)).any():
            raise ValueError(f"the potential is {self.u[bad][0]} at r = {self.r[bad][0]:g}")
        self.coupling = Coupling(grid, r, self.weights)


def pairs_of(s: Array) -> list[tuple[float, float]]:
    """The two diameters of each distinct pair, in the order of `numpy.triu_indices`."""
    return [(a, b) for k, a in enumerate(s.tolist()) for b in s[k:].tolist()]


def pair_shares(x: Array) -> Array:
    """x_i x_j for each distinct pair, doubled if the sizes differ."""
    i, j = upper_triangle(len(x))
    return x[i] * x[j] * np.where(i == j, 1, 2)


def _panels(
    potential: Potential, a: float, b: float, breaks: Array, grid: RadialGrid, background: float
) -> Array:
    """Panels end at the grid's points and at the potential's breaks, and are split where u bends.

    A bend counts for less where u is so high that few spheres are found.
    """
    contact = (a + b) / 2 + _AFTER_CONTACT
    breaks = breaks[breaks < grid.end]
    steep = _after_steep_jumps(potential, a, b, breaks)
    edges = np.unique(np.concatenate([[0, grid.end], grid.r, breaks, steep, contact]))
    for _ in range(4):
        widths = np.diff(edges)
        u = potential.between((edges[:-1] + np.outer([0.01, 0.5, 0.99], widths)).ravel(), a, b)
        left, middle, right = np.clip(np.nan_to_num(u), -1e6, 1e6).reshape(3, -1)
        rarity = np.maximum(np.minimum(left, right) - background - 2, 0)
        bend = np.abs(left + right - 2 * middle) * np.exp(-rarity)
        if bend.max() <= _MOST_BEND:
            break
        parts = np.ceil(np.sqrt(bend / (_MOST_BEND / 2)) * (bend > _MOST_BEND)).clip(1, 6)
        ends = np.concatenate([[0], np.cumsum(parts)])
        edges = np.interp(np.arange(ends[-1] + 1), ends, edges)
    return edges


def _after_steep_jumps(potential: Potential, a: float, b: float, breaks: Array) -> Array:
    """Edges for a wall or a well, such as `Yukawa(25, 1e6)`, that is far thinner than any panel."""
    ends = np.add.outer(breaks, _AFTER_A_JUMP[[0, -1]])
    u = np.minimum(potential.between(ends.ravel(), a, b), _UNREACHED).reshape(ends.shape)
    steep = np.abs(u[:, 1] - u[:, 0]) > _STEEP
    return np.ravel(np.add.outer(breaks[steep], _AFTER_A_JUMP))

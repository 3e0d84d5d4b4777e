"""The pair potentials that are simulated, written out apart from the package's own.

Energies are in kT and lengths in the mean diameter. For two spheres of diameters a and b that
touch at r = (a + b)/2, every potential here has the form

    u = (a b/r) screened(gap) - depth [gap < width] + soft(r/contact),    gap = r - contact,

with a hard core unless it has only the soft part.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

# A Yukawa term is cut where it falls to this many kT. The energy and Z get the rest with g = 1.
NEGLIGIBLE = 5e-4
_TABLE_POINTS = 8192
_HIGHEST = 1e4  # Soft cores are capped at this many kT, which no move reaches.


class Tables(NamedTuple):
    """What the compiled loops know of a potential. Each table starts at 0 and ends in zeros."""

    hard_core: bool
    screened: np.ndarray
    screened_step: float
    depth: float
    width: float
    soft: np.ndarray
    soft_step: float
    gap_reach: float
    ratio_reach: float


@dataclass(frozen=True)
class Forces:
    """A sum of terms, each a name and its numbers.

    They are ("yukawa", contact, screening), ("well", depth, width), ("lennard-jones", temperature,
    cutoff), ("power", exponent, cutoff) for r^-exponent, ("gaussian", height, cutoff) for
    height exp(-r^2), and ("hertz", height) for height (1 - r)^2.5. A cutoff shifts the term to
    zero there.
    """

    terms: tuple[tuple, ...]

    def __str__(self) -> str:
        return "_".join(f"{word:g}" if k else word for t in self.terms for k, word in enumerate(t))

    def numbers(self, name: str) -> list[tuple]:
        return [term[1:] for term in self.terms if term[0] == name]

    def screened(self, gap: np.ndarray) -> np.ndarray:
        return sum((k * np.exp(-kappa * gap) for k, kappa in self.numbers("yukawa")), 0 * gap)

    def soft(self, ratio: np.ndarray) -> np.ndarray:
        u = 0 * ratio
        for temperature, cutoff in self.numbers("lennard-jones"):
            x = np.minimum(ratio, cutoff)
            u = u + 4 / temperature * (x**-12 - x**-6 - cutoff**-12 + cutoff**-6)
        for exponent, cutoff in self.numbers("power"):
            u = u + np.minimum(ratio, cutoff) ** -exponent - cutoff**-exponent
        for height, cutoff in self.numbers("gaussian"):
            u = u + height * (np.exp(-(np.minimum(ratio, cutoff) ** 2)) - np.exp(-(cutoff**2)))
        for (height,) in self.numbers("hertz"):
            u = u + height * np.maximum(1 - ratio, 0) ** 2.5
        return u

    def tables(self) -> Tables:
        gaps = np.linspace(0, 30, 3001)
        significant = gaps[np.abs(self.screened(gaps)) / (1 + gaps) > NEGLIGIBLE]
        ((depth, width),) = self.numbers("well") or [(0.0, 0.0)]
        gap_reach = max(significant.max(initial=0.0), width)
        cutoffs = [t[2] for t in self.terms if t[0] in ("lennard-jones", "power", "gaussian")]
        ratio_reach = max([1.0, *cutoffs])
        gaps, gap_step = np.linspace(0, max(gap_reach, 0.01), _TABLE_POINTS, retstep=True)
        ratios, ratio_step = np.linspace(0, ratio_reach, _TABLE_POINTS, retstep=True)
        soft = np.minimum(self.soft(np.maximum(ratios, 1e-3)), _HIGHEST)
        return Tables(
            bool(self.numbers("yukawa") or self.numbers("well")),
            np.r_[self.screened(gaps), 0, 0].astype(np.float32),
            gap_step,
            float(depth),
            float(width),
            np.r_[soft, 0, 0].astype(np.float32),
            ratio_step,
            float(gap_reach),
            float(ratio_reach),
        )

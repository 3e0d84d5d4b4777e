"""The measurable S(q) of polydisperse spheres, for several scattering amplitudes at once.

An amplitude depends on both q and the diameter, so it cannot be a weight in one transform.
Polynomials in the diameter are transformed instead, and combined anew at each q.
"""

import numpy as np
from numba import njit

from .amplitudes import AMPLITUDES
from .observables import Shells
from .samples import polynomials

MAX_POLYNOMIALS = 28
MAX_MISSED = 3e-4  # The fraction of an amplitude's power that the polynomials may miss.


class Spectra:
    """Shell means from `low` to `high`, with a row for each amplitude. `sizes` are in order."""

    def __init__(self, box: float, low: float, high: float, sizes: np.ndarray) -> None:
        self._shells = Shells(box, low, high)
        self.mean_q = self._shells.mean_q
        q, self._which = np.unique(self._shells.q, return_inverse=True)
        distinct, back = np.unique(sizes, return_inverse=True)
        rows = polynomials(sizes, MAX_POLYNOMIALS)
        coefficients = []
        for amplitude in AMPLITUDES.values():
            f = amplitude(q[:, None], distinct)[:, back]
            coefficients.append(
                f @ rows.T / np.sqrt(len(sizes) * np.sum(f * f, axis=1, keepdims=True))
            )
        missed = 1 - np.cumsum(np.square(coefficients), axis=-1)
        needed = min(len(rows), 1 + np.sum(missed.max(axis=(0, 1)) > MAX_MISSED))
        self._rows = rows[:needed].astype(np.float32)
        self._coefficients = np.ascontiguousarray(
            np.transpose(coefficients, (1, 0, 2))[..., :needed]
        )
        # What the polynomials miss is taken to scatter as from an ideal gas.
        self._missed = np.array([self._shells.mean(m[self._which, needed - 1]) for m in missed])

    def measure(self, positions: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        sums = self._shells.transform(positions[np.argsort(sizes)], self._rows)
        power = _power(np.ascontiguousarray(sums.T), self._coefficients, self._which)
        return np.array([self._shells.mean(row) for row in power]) / len(sizes) + self._missed


@njit(cache=True, fastmath=True)
def _power(sums, coefficients, which):
    power = np.empty((coefficients.shape[1], len(sums)))
    for vector in range(len(sums)):
        for amplitude in range(coefficients.shape[1]):
            total = 0j
            for k in range(coefficients.shape[2]):
                total += coefficients[which[vector], amplitude, k] * sums[vector, k]
            power[amplitude, vector] = total.real**2 + total.imag**2
    return power

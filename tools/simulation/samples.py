"""The diameters of a simulated sample, which have mean 1."""

from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.linalg import eigh_tridiagonal
from scipy.optimize import brentq


@dataclass(frozen=True)
class Sample:
    """`shape` is equal, schulz, lognormal, normal or binary.

    `width` is the polydispersity or, for a binary, the small diameter over the large one. `small`
    is the number fraction of a binary's small spheres.
    """

    shape: str = "equal"
    width: float = 0.0
    small: float = 0.0

    def __str__(self) -> str:
        return "_".join([self.shape, *(f"{x:g}" for x in (self.width, self.small) if x)])

    def diameters(self, n: int) -> np.ndarray:
        """In rising order. Each has the mean volume of one n-th of the distribution."""
        if self.shape == "equal":
            return np.ones(n)
        if self.shape == "binary":
            sizes = np.where(np.arange(n) < round(self.small * n), self.width, 1.0)
        else:
            quantiles = self._distribution().ppf((np.arange(32 * n) + 0.5) / (32 * n))
            sizes = np.cbrt(np.mean(quantiles.reshape(n, -1) ** 3, axis=1))
        return sizes / sizes.mean()

    def _distribution(self):
        if self.shape == "schulz":
            return stats.gamma(self.width**-2)
        if self.shape == "lognormal":
            return stats.lognorm(np.sqrt(np.log1p(self.width**2)))

        def cut(scale):
            return stats.truncnorm(-1 / scale, np.inf, 1, scale)

        return cut(brentq(lambda s: cut(s).std() / cut(s).mean() - self.width, self.width / 2, 2))


def polynomials(sizes: np.ndarray, count: int) -> np.ndarray:
    """Polynomials in the diameter that are orthonormal over the sample, as rows of values."""
    rows = [np.ones(len(sizes))]
    while len(rows) < min(count, len(np.unique(sizes))):
        row = sizes * rows[-1]
        for _ in range(2):
            row = row - np.dot(rows, row) @ np.array(rows) / len(sizes)
        rows.append(row / np.sqrt(np.mean(row**2)))
    return np.array(rows)


def gauss_rule(sizes: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """A few diameters and fractions with the sample's first 2 count moments."""
    rows = polynomials(sizes, count)
    jacobi = (rows * sizes) @ rows.T / len(sizes)
    nodes, vectors = eigh_tridiagonal(np.diag(jacobi), np.diag(jacobi, 1))
    return nodes, vectors[0] ** 2

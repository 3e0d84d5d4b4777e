"""Polynomials, and Gauss's rule for integrating them."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ..state import Array, Floats
from .blocks import scratch


@cache
def gauss_legendre(count: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def horner(coefficients: Any, x: Floats) -> Floats:
    """The polynomial with these coefficients, lowest first, which may be arrays themselves."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


class Cubics:
    """Several cubics at once, as one matrix product. Each row holds one's four coefficients.

    Those are floats, or arrays over eta that broadcast with the argument.
    """

    def __init__(self, rows: Sequence[Sequence[Floats]], shape: tuple[int, ...]) -> None:
        self._rows, self._shape = rows, shape
        if not shape:
            self._matrix: Array = np.array(rows)
        elif len(shape) == 2:
            self._matrix = np.empty((len(rows), shape[0], 4))
            for matrix, row in zip(self._matrix, rows, strict=True):
                for k, coefficient in enumerate(row):
                    matrix[:, k : k + 1] = coefficient

    def __call__(self, x: Array) -> Any:
        if x.ndim > 1 or len(self._shape) == 1:
            return [horner(row, x) for row in self._rows]
        powers, x1, x2, x3 = scratch(4, len(x))
        x1[:] = x
        np.multiply(x, np.square(x, x2), x3)
        return self._matrix @ powers if self._shape else self._matrix.dot(powers)

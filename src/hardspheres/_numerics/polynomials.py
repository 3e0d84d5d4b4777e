"""Polynomials, and Gauss's rule for integrating them."""

from functools import cache
from typing import Any

import numpy as np

from ..state import Array, Floats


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

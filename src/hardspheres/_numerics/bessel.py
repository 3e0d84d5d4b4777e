"""Spherical Bessel functions of x = q R, which all of a sphere's transforms are made of."""

from typing import NamedTuple

import numpy as np

from ..state import Array, Floats
from .trigonometry import sine_and_cosine


class Waves(NamedTuple):
    sin: Array
    cos: Array
    j0: Array
    j1_over_x: Array


def waves(x: Array) -> Waves:
    """For an array of x, none of which is negative."""
    x = np.maximum(x, 1e-100)
    sin, cos = sine_and_cosine(x)
    j0, x2 = sin / x, x * x
    j1_over_x = (j0 - cos) / x2
    if (small := x2 < 0.01).any():
        u = x2[small]
        j1_over_x[small] = 1 / 3 - u * (1 / 30 - u * (1 / 840 - u / 45360))
    return Waves(sin, cos, j0, j1_over_x)


def uniform_sphere(q: Floats, diameter: Floats) -> Floats:
    """A uniform sphere's scattering amplitude for contrast 1, which at q = 0 is its volume."""
    x = np.asarray(q * diameter / 2)
    return waves(np.atleast_1d(x)).j1_over_x.reshape(x.shape) * (np.pi / 2 * diameter**3)

"""The second virial coefficient (Hansen and McDonald, Theory of Simple Liquids, chapter 3):

B2 = -2 pi times the integral of [exp(-u) - 1] r^2 dr
"""

import math

import numpy as np

from .._numerics.blocks import Profile
from .._numerics.polynomials import gauss_panels
from ..state import Array
from . import survey

# Panels are 0.1% of r wide. After a jump they start this much narrower, for a steep wall or well.
_PANELS_PER_DECADE = 2300
_AFTER_A_BREAK = np.geomspace(1e-12, 0.1, 100)
_LEAST_RANGE = 50  # The survey of the tail is coarse, and may step over a narrow outer well.


def second_virial(u: Profile, breaks: Array) -> float:
    """`u` is for particles of the mean size, and `breaks` are the r at which it jumps or bends."""
    survey.refuse_impossible(u)
    tail = survey.Tail.of(u(survey.SURVEY))
    end = max(tail.start, _LEAST_RANGE, *breaks)
    count = math.ceil(_PANELS_PER_DECADE * math.log10(end / survey.NEAREST))
    graded = np.add.outer(breaks, _AFTER_A_BREAK).ravel()
    edges = np.unique(np.r_[0, np.geomspace(survey.NEAREST, end, count), breaks, graded])
    r, dr = gauss_panels(edges[edges <= end], 3)
    with np.errstate(over="ignore"):
        mayer = np.expm1(-u(r))
    integral = float((mayer * r * r) @ dr)
    if tail.u:  # Out there, exp(-u) - 1 is -u.
        if tail.exponent <= 3:
            raise ValueError("B2 is infinite, since the potential falls no faster than 1/r^3")
        integral -= float(tail.at(np.array(end))) * end**3 / (tail.exponent - 3)
    if not math.isfinite(integral):
        raise ValueError("B2 is not a finite number: the potential is too deep, or is not in kT")
    return -2 * math.pi * integral

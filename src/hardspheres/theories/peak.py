"""Locating the main peak of S(q)."""

import numpy as np

from .._numerics.blocks import Profile
from ..state import NoSolution

# The scan is in steps of 0.5%, from the spacing of a very dilute charged fluid to the tenth peak.
_LOWEST_Q, _HIGHEST_Q, _STEP = 0.01, 60.0, 0.005
# A maximum must rise above a dip at lower q by this fraction of the largest |S - 1|. Less than that
# may be numerical noise on the plateau at q = 0.
_LEAST_PROMINENCE = 1e-4


def main_peak(s: Profile, smallest_diameter: float) -> tuple[float, float]:
    """The position and height of the highest maximum of S at q > 0, for a mean diameter of 1."""
    from scipy.optimize import minimize_scalar

    q = np.exp(np.arange(np.log(_LOWEST_Q), np.log(_HIGHEST_Q / smallest_diameter), _STEP))
    scan = s(q)
    rise = scan - np.minimum.accumulate(scan)
    is_prominent = rise > _LEAST_PROMINENCE * np.abs(scan - 1).max() + 1e-13
    is_maximum = (scan[1:-1] > scan[:-2]) & (scan[1:-1] >= scan[2:]) & is_prominent[1:-1]
    maxima = 1 + np.flatnonzero(is_maximum)
    if not len(maxima):
        raise NoSolution("S(q) has no maximum away from q = 0 at this state")
    # The scan may rank two peaks of nearly one height wrongly, so both are refined.
    refined = [
        minimize_scalar(
            lambda x: -s(np.array([x]))[0], bounds=(q[k - 1], q[k + 1]), options={"xatol": 1e-12}
        )
        for k in maxima[np.argsort(scan[maxima])[-2:]]
    ]
    highest = min(refined, key=lambda found: found.fun)
    return float(highest.x), float(-highest.fun)

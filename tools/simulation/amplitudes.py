"""The scattering amplitudes that are simulated and fitted, in the order that they are stored."""

import numpy as np
from scipy.special import spherical_jn

from hardspheres.reference.summaries import CORE


def _ball(q, diameter):
    return diameter**2 * spherical_jn(1, q * diameter / 2)


# Each is right up to a factor that is the same for all spheres.
AMPLITUDES = {
    "centres": lambda q, diameter: np.ones(np.broadcast(q, diameter).shape),
    "uniform": _ball,
    "core": lambda q, diameter: _ball(q, CORE * diameter),
    "shell": lambda q, diameter: diameter * np.sin(q * diameter / 2),
}

"""Statistical helpers for both fits."""

import numpy as np
from scipy.ndimage import uniform_filter1d


def smoothed(errors: np.ndarray) -> np.ndarray:
    """An error from a dozen runs is itself noisy, so pool it with its neighbours."""
    return np.sqrt(np.abs(uniform_filter1d(errors**2, 5)))


def correlation(x: np.ndarray) -> np.ndarray:
    """The Matérn correlation of order 3/2: that of a random function with one derivative."""
    apart = np.abs(x[:, None] - x) * np.sqrt(3)
    return (1 + apart) * np.exp(-apart)

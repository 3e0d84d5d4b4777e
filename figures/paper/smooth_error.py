"""A theory's error, separated from the simulation's noise without the use of error bars.

The noise is independent from one bin of q to the next, and a theory's error changes little. So the
mean product of the deviations in neighbouring bins is the mean square of the error alone.
"""

import numpy as np

from .misfit import BELOW_NOISE


def estimate(deviations: list[np.ndarray], independent: float = 1.0) -> tuple[float, float]:
    """The mean square error of these curves of deviations, and its own standard error.

    NaN marks a bin to leave out. `independent` is the fraction of the curves whose noise is
    independent.
    """
    products = np.concatenate([curve[1:] * curve[:-1] for curve in deviations])
    products = products[np.isfinite(products)]
    return products.mean(), products.std() / np.sqrt(independent * len(products))


def cell(deviations: list[np.ndarray], independent: float = 1.0) -> str:
    """The rms error in % or, if it is within two standard errors of zero, its upper limit."""
    square, uncertainty = estimate(deviations, independent)
    if square > 2 * uncertainty:
        return f"{100 * np.sqrt(square):.1f}"
    limit = 100 * np.sqrt(max(square, 0) + 2 * uncertainty)
    return f"{BELOW_NOISE} (< {np.ceil(10 * limit) / 10:.1f})"

"""From S(q) back to real space, by a fast sine transform.

The spectrum is tapered smoothly, which confines the effect of a jump or a cusp to about 0.02
diameters around it, where a sharp cut would ripple everywhere. So the callers ask only for what
is smooth: h - c, which has no jump at contact, or h itself from r = 2 on.
"""

from collections.abc import Callable

import numpy as np

from .._numerics.blocks import BLOCK, Kernel, broadcast
from ..state import ETA_PER_RHO, Array, describe

POINTS_PER_DIAMETER = 1024
REACHES = (32, 128, 512, 4096)


def indirect(structure: Kernel, eta: float, jump: float = 0.0) -> Callable[[Array], Array]:
    """h(r) - c(r). Given the `jump` of g at contact, it is also right at its cusp at r = 0."""
    rho, decay = eta / ETA_PER_RHO, 4.0
    # The cusp is a q^-4 tail, which is taken out as an exponential and put back exactly.
    tail = rho * (4 * np.pi * jump) ** 2 / 2
    rest = _invert(
        structure, eta, lambda q, s: (s - 1) ** 2 / (rho * s) - tail / (q * q + decay**2) ** 2
    )
    return lambda r: rest(r) + tail / (8 * np.pi * decay) * np.exp(-decay * r)


def beyond_first_shell(structure: Kernel, eta: float) -> Callable[[Array], Array]:
    """h(r) for r >= 2."""
    if eta < 1e-4:  # It is of order eta^2, and below the rounding of S - 1.
        return np.zeros_like
    return _invert(structure, eta, lambda q, s: (s - 1) * (ETA_PER_RHO / eta))


def _invert(
    structure: Kernel, eta: float, spectrum: Callable[[Array, Array], Array]
) -> Callable[[Array], Array]:
    from scipy.fft import dst
    from scipy.interpolate import CubicSpline

    for reach in REACHES:
        index = np.arange(1.0, reach * POINTS_PER_DIAMETER)
        q = index * (np.pi / reach)
        taper = np.exp(-36 * (q / q[-1]) ** 8)
        s = broadcast(lambda _: structure, q, eta, BLOCK)
        r_f = dst(q * spectrum(q, s) * taper, type=1) / (4 * np.pi * reach)
        # What has not died out by `reach` is reflected there, and comes back.
        if np.abs(r_f[-len(q) // 4 :]).max() < 1e-7 * reach + 1e-10 * np.abs(r_f).max():
            break
    else:
        raise ValueError(
            f"at {describe(eta)} correlations reach beyond {reach} diameters: the state is too "
            "near the theory's limit for g(r) or c(r)"
        )
    r = index / POINTS_PER_DIAMETER
    near = 4 * POINTS_PER_DIAMETER
    kept = np.r_[:near, near : len(r) : 8]
    spline = CubicSpline(r[kept], r_f[kept] / r[kept])
    return lambda x: np.where(x < reach, spline(np.minimum(x, reach)), 0.0)

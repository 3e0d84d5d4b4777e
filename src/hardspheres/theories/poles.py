"""Rejecting a state whose S(q) has a pole, whichever q the user asked for."""

from functools import cache

import numpy as np

from .._numerics.blocks import Profile, in_blocks
from .._numerics.cubic import CubicTransform
from ..state import Array, NoSolution, describe, first_where


def refuse_poles_of_cubic(rho_c: CubicTransform, eta: float | Array) -> None:
    """For a cubic c(r), rho c(q) oscillates and decays as q^-2, so only q < 20 matter.

    It rises by less than 0.02 between the points of the coarse grid, so a finer grid is needed only
    where it is above 0.9.
    """
    coarse = rho_c.on_basis(_grid(6))
    if coarse.item(coarse.argmax()) >= 0.9:
        _refuse_peak(rho_c.on_basis(_grid(64)), eta)


def refuse_poles(rho_c: Profile, eta: float, r_max: float) -> None:
    """For any c(r) that ends at `r_max`: the scan goes on until rho c(q) has decayed.

    Each pass covers 40 or more in q. The scan ends once the second half of a pass stays below 0.7,
    a margin that no later lobe of a decaying transform makes up.
    """
    step, start = min(1 / 16, 0.5 / r_max), 0.0
    for _ in range(64):
        q = start + step * np.arange(max(640, int(20 / step)))
        values = in_blocks(rho_c, q)
        if values.max() > 0.9:
            _refuse_peak(rho_c(np.abs(q[values.argmax()] + step * np.linspace(-1, 1, 33))), eta)
        if np.abs(values[len(q) // 2 :]).max() < 0.7:
            return
        start = q[-1]


def _refuse_peak(fine: Array, eta: float | Array) -> None:
    """Raise if the maximum of rho c(q), by a parabola through its highest points, reaches 1."""
    top = fine.argmax(axis=-1, keepdims=True).clip(1, fine.shape[-1] - 2)
    left, middle, right = (np.take_along_axis(fine, top + k, -1)[..., 0] for k in (-1, 0, 1))
    curvature = np.maximum(2 * middle - left - right, np.abs(left - right) / 2 + 1e-300)
    peak = np.maximum(middle + (left - right) ** 2 / (8 * curvature), fine.max(axis=-1))
    if np.any(pole := peak > 1 - 1e-6):
        at = describe(first_where(pole.reshape(np.shape(eta)), eta))
        raise NoSolution(f"no physical solution at {at}: 1 - rho c(q) reaches zero")


@cache
def _grid(per_unit: int) -> Array:
    return CubicTransform.basis(np.arange(20 * per_unit) / per_unit)

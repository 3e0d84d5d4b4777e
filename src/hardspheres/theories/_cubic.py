"""Theories whose c(r) is a cubic inside the core and zero outside it."""

from abc import abstractmethod
from functools import cache

import numpy as np

from .._numerics.blocks import Kernel
from ..quadrature import CubicTransform
from ..state import Array, Floats, describe, first_where
from .base import Theory

_ONE = np.array(1.0)


class CubicTheory(Theory):
    _TILE = 2**21  # A sweep transforms its basis once per tile, and needs no temporaries.

    @abstractmethod
    def _fourier(self, eta: Floats) -> Kernel:
        """rho c(q), by quadrature."""

    def _structure(self, eta: Floats) -> Kernel:
        transform = self._fourier(eta)

        def equation_6(q: Array, out: Array) -> None:
            """S(q) = 1/(1 - rho c(q)), in place."""
            transform(q, out)
            np.divide(_ONE, np.subtract(_ONE, out, out), out)

        return equation_6


def refuse_poles(rho_c: CubicTransform, eta: Floats) -> None:
    """Raise if rho c(q) reaches 1 at any q, whichever q the user asked for.

    It swings about zero and dies out as q^-2, so its highest lobe is among the first three.
    Between the points of the coarse grid it rises by less than 0.02.
    """
    coarse = rho_c.on_basis(_grid(6))
    if coarse.item(coarse.argmax()) < 0.9:
        return
    fine = rho_c.on_basis(_grid(64))
    top = fine.argmax(axis=-1, keepdims=True).clip(1, fine.shape[-1] - 2)
    left, middle, right = (np.take_along_axis(fine, top + k, -1)[..., 0] for k in (-1, 0, 1))
    bend = np.maximum(2 * middle - left - right, np.abs(left - right) / 2 + 1e-300)
    peak = np.maximum(middle + (left - right) ** 2 / (8 * bend), fine[..., 0])
    if np.any(pole := peak > 1 - 1e-6):
        at = describe(first_where(pole.reshape(np.shape(eta)), eta))
        raise ValueError(f"no physical solution at {at}: 1 - rho c(q) reaches zero")


@cache
def _grid(per_unit: int) -> Array:
    return CubicTransform.basis(np.arange(20 * per_unit) / per_unit)

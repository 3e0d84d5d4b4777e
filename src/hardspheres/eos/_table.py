"""An equation of state through tabulated points."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline, make_splrep

from .. import state
from ..state import Floats
from .base import EquationOfState

MIN_POINTS = 4
JOINS_IDEAL_GAS = 0.2


@dataclass(frozen=True)
class LogSpline:
    """Z from a spline of ln Z, which is far straighter. Past the ends ln Z goes on as a line."""

    spline: Any
    low: float
    high: float

    def __call__(self, eta: Floats) -> Floats:
        inside = np.clip(eta, self.low, self.high)
        return np.exp(self.spline(inside) + (eta - inside) * self.logarithmic_slope(eta))

    def logarithmic_slope(self, eta: Floats) -> Floats:
        return self.spline(np.clip(eta, self.low, self.high), 1)


@dataclass(frozen=True, repr=False)
class Tabulated(EquationOfState):
    function: LogSpline

    def _z_and_slope(self, eta: Floats) -> tuple[Floats, Floats]:
        z = self._z(eta)
        return z, state.as_result(z * (1 + eta * self.function.logarithmic_slope(eta)))


def tabulated(eta: ArrayLike, z: ArrayLike, error: ArrayLike | None, name: str) -> Tabulated:
    x, y = state.packing_fraction(eta, None), state.positive(z, "z")
    spread = state.positive(1.0 if error is None else error, "error")
    if np.ndim(x) != 1 or np.shape(x) != np.shape(y) or np.shape(spread) not in ((), x.shape):
        raise ValueError(
            "eta, z and any error must be lists of one length; "
            f"got shapes {np.shape(x)}, {np.shape(y)} and {np.shape(spread)}"
        )
    if len(x) < MIN_POINTS:
        raise ValueError(f"a table needs at least {MIN_POINTS} points, not {len(x)}")
    order = np.argsort(x)
    x, log_z, weight = x[order], np.log(y[order]), (y / spread)[order]
    if np.any(repeated := np.diff(x) == 0):
        raise ValueError(f"eta = {x[1:][repeated][0]:g} is in the table twice; average its values")
    low = x[0]
    if 0 < low <= JOINS_IDEAL_GAS:
        x, log_z, weight = np.r_[0, x], np.r_[0, log_z], np.r_[max(1e7, weight.max()), weight]
    degree = 5 if len(x) > 5 else 3
    if error is None:
        spline = make_interp_spline(x, log_z, k=degree)
    else:
        spline = make_splrep(x, log_z, w=weight, k=degree, s=len(x) + np.sqrt(2 * len(x)))
    return Tabulated(
        LogSpline(spline, x[0], x[-1]),
        name=name,
        citation=f"a table of {len(y)} points, supplied by the user",
        valid_range=(low, x[-1]),
    )

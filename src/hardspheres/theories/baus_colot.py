"""The theory of Liu's paper (arXiv:cond-mat/0605392), from an equation of state to S(q).

The functions at the top are the paper's own steps, in its order. As there, x is r over the
diameter, and q is in inverse diameters. They run as they stand:

    from hardspheres.theories.baus_colot import paper_structure_factor

    paper_structure_factor(q=7.0, eta=0.4, eos="liu")

`BausColot`, below them, gives the same numbers for whole arrays, and refuses a state at which they
mean nothing. For a curve of a thousand points it is thousands of times faster.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import state
from .._numerics.blocks import Profile, Sweep
from .._numerics.cubic import CubicTransform
from ..eos import EosLike, EquationOfState, equation_of_state
from ..eos.base import reaches_ideal_gas, stable_state
from ..state import ETA_PER_RHO, Array, Floats, NoSolution
from .base import Theory
from .poles import refuse_poles_of_cubic
from .ranges import fluid_range_of
from .solution import FromDirectCorrelation

CORRECTION = 1.1  # The paper's empirical factor on the slope.


def slope(eos: EquationOfState, eta: Floats) -> Floats:
    """d(eta Z)/d eta, which is all that the theory takes from the equation of state.

    Each equation of state differentiates its own Z. A slope that is not positive is refused.
    """
    _, derivative = stable_state(eos, eta)
    return derivative


def equation_5(x: Floats, eta: Floats, D: Floats) -> Floats:
    """The direct correlation function c(x), for x up to 1 only.

    The paper multiplies this by the step function Theta(1 - x). Here the transform does that, by
    stopping at x = 1.
    """
    return -D * (1 + eta * x**3 / 2 - x / (6 * eta) * (2 * eta**2 + 8 * eta - 1 + 1 / D))


def fourier_transform(c: Callable[[float], float], q: float) -> float:
    """c(q) = (4 pi/q) times the integral of x c(x) sin(qx) over the core, by quadrature."""
    from scipy.integrate import quad

    # np.sinc(qx/pi) is sin(qx)/(qx), and is 1 at q = 0.
    integral, _ = quad(lambda x: x**2 * c(x) * np.sinc(q * x / np.pi), 0, 1, limit=1000)
    return float(4 * np.pi * integral)


def equation_6(c_of_q: float, eta: float) -> float:
    """S(q) = 1/(1 - rho c(q)). The paper leaves out the density, rho = 6 eta/pi, by a slip."""
    rho = 6 * eta / np.pi
    return 1 / (1 - rho * c_of_q)


def paper_structure_factor(
    q: float, eta: float, eos: EosLike = "liu", correction: float = CORRECTION
) -> float:
    """The paper's recipe, for one q and one packing fraction eta above 0.

    Like the paper, it does not check its result. With the defaults, rho c(q) reaches 1 at
    eta = 0.5703, and beyond that S(q) is negative at the peak.
    """
    state.positive(eta, "eta")
    D = correction * slope(equation_of_state(eos), eta)
    c_of_q = fourier_transform(lambda x: equation_5(x, eta, D), q)
    return equation_6(c_of_q, eta)


@dataclass(frozen=True, init=False, repr=False)
class BausColot(Theory):
    """Baus–Colot theory from any equation of state, with Liu's correction.

    With x = r/σ and D = correction × ∂(ηZ)/∂η, Eqs. 5 and 6 of H. Liu, arXiv:cond-mat/0605392,
    are::

        c(x) = −D [1 + ηx³/2 − (x/6η)(2η² + 8η − 1 + 1/D)]  for x < 1, and 0 beyond
        S(q) = 1/[1 − ρc(q)]

    The theory is that of M. Baus and J. L. Colot, Phys. Rev. A 36, 3912 (1987), and is for
    monodisperse spheres.

    Parameters
    ----------
    eos : str, callable or EquationOfState, default "liu"
        The equation of state: a name in `EQUATIONS_OF_STATE`, or a function Z(η).
    correction : float, default 1.1
        Liu's empirical factor, which raises the main peak near freezing. With 1, S(0) is that of
        the equation of state.

    Warns
    -----
    DataWarning
        If a function's Z is unlike that of hard spheres.

    Notes
    -----
    S(0) is divided by `correction` at every density, so the ideal gas is not recovered, and c(r)
    and g(r) grow as 1/η in the dilute limit. With the defaults there is no solution from
    η = 0.5703 on. The theory's own g(r) is not zero inside the core, but `radial_distribution`
    returns 0 there.

    Examples
    --------
    >>> round(hs.BausColot().structure_factor(7.0, rho=1.04), 4)
    3.6566
    >>> own = hs.BausColot(lambda eta: (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3)
    >>> round(own.structure_factor(7.0, rho=1.04), 4)
    3.1543
    """

    name = "baus-colot"
    citation = (
        "M. Baus and J. L. Colot, Phys. Rev. A 36, 3912 (1987); "
        "H. Liu, arXiv:cond-mat/0605392 (2006), Eqs. 5 and 6"
    )
    _broadcasts = True
    eos: EquationOfState
    correction: float

    def __init__(self, eos: EosLike = "liu", correction: float = CORRECTION) -> None:
        factor = state.one_positive(correction, "correction")
        object.__setattr__(self, "eos", equation_of_state(eos))
        object.__setattr__(self, "correction", factor)
        fluid_range_of(self.name, self.eos)  # This refuses an equation that is not of the fluid.

    def __repr__(self) -> str:
        return f"BausColot(eos={self.eos.name!r}, correction={self.correction!r})"

    @property
    def label(self) -> str:
        factor = "" if self.correction == CORRECTION else f", correction {self.correction:g}"
        return f"{self.name} ({self.eos.name}{factor})"

    @property
    def valid_range(self) -> tuple[float, float]:
        return fluid_range_of(self.name, self.eos)

    def _solve(self, eta: Floats) -> _TunedSolution:
        return _TunedSolution(self, eta)

    def _sweep(self) -> Sweep:
        return lambda eta, q, table: self._solve(eta).rho_c.fill_resolvent(q, table)


# Eq. 5 divides by eta, so this stands for 0. Its square is still a normal floating-point number.
_IDEAL_GAS = 1e-150
# With correction = 1, the last term of Eq. 5 is nearly 0/0 below this eta, and rounding would show.
_DILUTE = 1e-5


class _TunedSolution(FromDirectCorrelation):
    """The same steps, for arrays of q and of eta. The tests hold it to `paper_structure_factor`.

    Eq. 5 is a cubic in x, so four samples give its transform exactly, with no quadrature for each
    q. The base class applies Eq. 6.
    """

    rho_c: CubicTransform

    def __init__(self, theory: BausColot, eta: Floats) -> None:
        self.theory = theory
        self.eta = eta
        self.D = theory.correction * slope(theory.eos, eta)
        above_zero = eta + _IDEAL_GAS
        rho = above_zero / ETA_PER_RHO
        self.rho_c = CubicTransform(lambda x: rho * equation_5(x, above_zero, self.D))
        refuse_poles_of_cubic(self.rho_c, eta)

    def direct_correlation(self, r: Array) -> Array:
        if self.eta < _DILUTE and self._has_dilute_limit:
            # Continue c in a straight line from two densities at which it is accurate.
            first = _TunedSolution(self.theory, _DILUTE).direct_correlation(r)
            second = _TunedSolution(self.theory, 2 * _DILUTE).direct_correlation(r)
            return np.asarray(first + (self.eta / _DILUTE - 1) * (second - first))
        self._refuse_divergence()
        return np.where(r < 1, equation_5(np.minimum(r, 1), self.eta, self.D), 0.0)

    def make_radial_distribution(self) -> Profile:
        """The paper stops at S(q). Outside the core c is 0, so there g is 1 + (h - c)."""
        if self.eta < 1e-12 and self._has_dilute_limit:
            return np.ones_like
        self._refuse_divergence()
        indirect = self.make_indirect_correlation()
        return lambda r: 1 + indirect(r)

    @property
    def _has_dilute_limit(self) -> bool:
        return self.theory.correction == 1 and reaches_ideal_gas(self.theory.eos)

    def _refuse_divergence(self) -> None:
        if self.eta < 1e-200:
            raise NoSolution(
                f"c(r) and g(r) of {self.theory!r} diverge as 1/eta at eta = 0, though S(q) is "
                "finite; only correction=1 with Z(0) = 1 reaches the ideal gas"
            )

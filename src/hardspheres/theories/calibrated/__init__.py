"""The rational function approximation, corrected to match the project's simulations.

    monodisperse.py  the monodisperse fluid, which has a faster correction of its own
    corrections.py   polydisperse spheres, mixtures and the glass: their corrections
    basis.py         the basis functions in which those corrections are expanded
    glass.py         the pressure, contact value and jamming point of the glass
    coverage.py      which size distributions the simulations cover

`python tools/calibrate.py` fits all the coefficients, and writes monodisperse.json and
coefficients.npz. The modules that need SciPy are imported on first use, which keeps
`import hardspheres` quick.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from ... import state
from ..._numerics.blocks import Profile, for_each
from ...eos import EquationOfState
from ...sizes import Sizes
from ...state import CLOSE_PACKING, Array, NoSolution, describe
from ..base import Theory
from ..ranges import DENSEST_FLUID, Range
from ..rational_function import RationalFunction, too_far_apart
from ..solution import Solution
from . import coverage
from .glass import DENSEST_GLASS

BASE = RationalFunction("kolafa")
_JAMMING_MARGIN = 1e-4  # Solutions end this far below jamming in eta, where Z is 20000.


@dataclass(frozen=True)
class Calibrated(Theory):
    """The most accurate theory here, fitted to our own molecular dynamics from the gas to jamming.

    In the fluid, up to a reduced density of 1.04 (eta = 0.5445), it is `RationalFunction` with the
    equation of state of Kolafa, Labík and Malijevský, plus a smooth fitted correction outside the
    core. For monodisperse spheres of diameter 1,

        g(r) = g_RFA(r) + (1/r) sum over n and k of a_nk (eta/0.5445)^n B_k(r),

    where the B_k are splines, and n is 3, 6, 12, 24 and 48. For polydisperse spheres and mixtures,
    the correction has the form of the first-order response to a weak short-ranged potential
    (Y. Tang and B. C.-Y. Lu, J. Chem. Phys. 99, 9828 (1993)). It was fitted to polydispersities up
    to 30%, and to binary mixtures with size ratios from 0.5. The correction leaves the contact
    values, the core condition and the ideal-gas limit unchanged, and for monodisperse spheres also
    S(0). g(r) and S(q) remain a Fourier pair.

    Denser states are one particular glass, with polydispersities up to 20%. It is equilibrated at
    eta = 0.5445, and then compressed at d ln(diameter)/dt = 0.01, with time in units of
    diameter sqrt(m/kT). Monodisperse spheres jam at eta = 0.645.

    Attributes
    ----------
    eos : EquationOfState
        The equation of state of the fluid, "kolafa".

    Notes
    -----
    A glass with another history differs by several per cent. The simulations do not reach below
    q = 0.5/diameter, so there the S(q) of the glass is an extrapolation. Within about 0.01 of
    jamming, the correction could make S(q) negative below q = 2/diameter, so it is held above a
    small lower bound. Where that bound acts, S(q) is not exactly the sum of the partial structure
    factors, nor the Fourier transform of g(r).

    For polydisperse spheres and mixtures, the compressibility that follows from the partial
    structure factors at q = 0 is not constrained to that of `eos`. For a tested distribution they
    differ by 1.2% at most. For the worst binary mixture, whose size ratio is 0.5, the difference
    grows from 0.3% at eta = 0.3 to 3.6% at 0.5, and to 7% in the densest fluid.

    Sizes that were not simulated give a `RangeWarning`. They raise `NoSolution` if S(q) at small q
    would be more than twice that of Percus–Yevick theory, or less than a tenth of it. A `Mixture`
    counts as simulated if it is close to a simulated distribution, as a histogram with bins 0.1
    diameters wide is. In the fluid it also counts if nearly all its sizes lie within a factor of 2.

    Examples
    --------
    The main peak near freezing, for monodisperse spheres and for a polydispersity of 10%:

    >>> theory, q = hs.Calibrated(), np.linspace(6, 8, 201)
    >>> print(theory.structure_factor(q, eta=0.49).max().round(1))
    2.9
    >>> fluid = theory.solve(eta=0.49, sizes=hs.Schulz(0.1))
    >>> print(fluid.measurable_structure_factor(q).max().round(1))
    2.4
    """

    name = "calibrated"
    citation = (
        "the rational function approximation, fitted to the hardspheres project's simulations"
    )
    citation_for_sizes = RationalFunction.citation_for_sizes
    eos: ClassVar[EquationOfState] = BASE.eos
    _broadcasts = True

    @property
    def valid_range(self) -> tuple[float, float]:
        """The range of eta that was simulated for monodisperse spheres, from 0 to 0.64."""
        return 0.0, DENSEST_GLASS

    def _range(self, sizes: Sizes | None) -> Range:
        tested, why = self.valid_range, ""
        if sizes is None:
            return Range(self, sizes, tested, end=_jamming_limit, advice="")
        if (highest := coverage.tested_up_to(sizes)) < DENSEST_GLASS:
            tested = (0.0, highest)
            why = coverage.why_untested(sizes, self)
        return Range(
            self,
            sizes,
            tested,
            why,
            too_far_apart(sizes),
            partial(_jamming_limit, sizes),
            advice="",
        )

    def _solve(self, eta: float | Array) -> Solution:
        if state.extremes(eta)[1] <= DENSEST_FLUID + 1e-12:
            return _MonodisperseFluid(eta)
        if isinstance(eta, float):  # The monodisperse glass is a mixture of one size.
            return self._solve_polydisperse(eta, None)
        return _DensitySweep(self, eta)

    def _solve_polydisperse(self, eta: float, sizes: Sizes | None) -> Solution:
        from . import corrections

        if eta > _jamming_limit(sizes):
            raise NoSolution(f"{describe(eta)} is past jamming, for the glass that was simulated")
        solution = corrections.solve(eta, sizes or corrections.ONE_SIZE)
        if sizes and coverage.tested_up_to(sizes) < min(eta - 1e-12, DENSEST_GLASS):
            corrections.refuse_large_correction(solution)
        return solution


def _jamming_limit(sizes: Sizes | None = None) -> float:
    from .corrections import ONE_SIZE, shipped

    return min(shipped().pressure.jamming_of(sizes or ONE_SIZE), CLOSE_PACKING) - _JAMMING_MARGIN


class _MonodisperseFluid(Solution):
    """The rational function approximation plus the correction of `monodisperse`."""

    def __init__(self, eta: float | Array) -> None:
        from . import monodisperse

        self.eta = eta
        self.correction = monodisperse.shipped()
        self.base = BASE._solve(eta)

    def structure_factor(self, q: Array) -> Array:
        return np.asarray(self.base.structure_factor(q) + self.correction.structure(q, self.eta))

    def make_radial_distribution(self) -> Profile:
        base = self.base.make_radial_distribution()
        return lambda r: base(r) + self.correction.pair(r, self.eta)


class _DensitySweep(Solution):
    """S(q) for an array of eta. Fluid states are solved together, and glasses one at a time."""

    def __init__(self, theory: Calibrated, eta: Array) -> None:
        self.eta = eta
        self._fluid = _MonodisperseFluid(np.minimum(eta, DENSEST_FLUID))
        self._glassy = eta.ravel() > DENSEST_FLUID + 1e-12
        self._glasses = {
            value: theory._solve(value) for value in eta.ravel()[self._glassy].tolist()
        }

    def structure_factor(self, q: Array) -> Array:
        s, glassy = self._fluid.structure_factor(q), self._glassy
        x = q[glassy] if self.eta.ndim == 1 else q
        s[glassy] = for_each(lambda eta: self._glasses[eta].structure_factor, x, self.eta[glassy])
        return s

    def make_radial_distribution(self) -> Profile:
        raise TypeError("g(r) is solved for one eta at a time")

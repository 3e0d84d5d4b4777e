"""The rational function approximation, which is thermodynamically consistent by construction."""

from __future__ import annotations

from dataclasses import dataclass

from ..eos import EosLike, EquationOfState, equation_of_state
from ..eos.mixtures import CITATION as SANTOS_MAPPING
from ..sizes import Sizes
from ..state import Array
from .base import Theory
from .pade import Pade, alpha_and_contact
from .polydisperse.rational_form import MAX_ASYMMETRY, WARN_ASYMMETRY, size_asymmetry
from .ranges import NOT_TESTED, Range, fluid_range_of
from .solution import Solution

_TOO_FAR_APART = "these sizes are too far apart for the rational function approximation"
_ADVICE = "Use PercusYevick (--theory percus-yevick), which takes any size ratio"


@dataclass(frozen=True, init=False, repr=False)
class RationalFunction(Theory):
    """Rational function approximation (RFA), for any hard-sphere equation of state.

    S. B. Yuste and A. Santos (Phys. Rev. A 43, 5418 (1991)) write the Laplace transform of r g(r),
    for a diameter of 1, as

        G(t) = t/(12 eta [1 - exp(t) Phi(t)]),
        Phi(t) = (1 + S1 t + S2 t^2 + S3 t^3 + S4 t^4)/(1 + L1 t + L2 t^2).

    Percus–Yevick theory has L2 = S4 = 0. Here those two coefficients are chosen so that the virial
    and compressibility routes both give the equation of state: the contact value is
    (Z - 1)/(4 eta), and 1/S(0) is d(eta Z)/d eta. Nothing is fitted to the structure. For
    polydisperse spheres and mixtures it is the extension by Yuste, Santos and M. López de Haro
    (J. Chem. Phys. 108, 3683 (1998)).

    Parameters
    ----------
    eos : str, callable or EquationOfState, default "liu"
        The equation of state: a built-in one's name, or a function Z(eta).

    Raises
    ------
    ValueError
        If `eos` is unknown, or is not an equation of state of the fluid.

    Notes
    -----
    A solution exists only where Z is above the Percus–Yevick virial value, and S(0) is above the
    Percus–Yevick one. With Liu's equation that holds up to eta = 0.5597. Near freezing, the theory
    misses the shoulder on the second peak of g(r).

    It fails if a few large spheres outweigh many small ones. For equal volumes of two sizes, it
    warns below a size ratio of about 0.3, and raises ValueError below about 0.04.

    Examples
    --------
    The contact value is that of the equation of state, here (1 - eta/2)/(1 - eta)^3:

    >>> theory = hs.RationalFunction("carnahan-starling")
    >>> round(theory.radial_distribution(1, eta=0.4), 4)
    3.7037
    """

    name = "rational-function"
    citation = "S. B. Yuste and A. Santos, Phys. Rev. A 43, 5418 (1991)"
    citation_for_sizes = (
        "S. B. Yuste, A. Santos and M. López de Haro, J. Chem. Phys. 108, 3683 (1998); contact "
        f"values from J. Chem. Phys. 123, 234512 (2005), by the same authors; {SANTOS_MAPPING}"
    )
    _broadcasts = True
    eos: EquationOfState

    def __init__(self, eos: EosLike = "liu") -> None:
        object.__setattr__(self, "eos", equation_of_state(eos))
        fluid_range_of(self.name, self.eos)  # This refuses an equation that is not of the fluid.

    def __repr__(self) -> str:
        return f"RationalFunction(eos={self.eos.name!r})"

    @property
    def label(self) -> str:
        """The names of the theory and of its equation of state, for legends and reports."""
        return f"{self.name} ({self.eos.name})"

    @property
    def valid_range(self) -> tuple[float, float]:
        """The tested range of eta: that of the equation of state, up to 0.55 at most."""
        return fluid_range_of(self.name, self.eos)

    def _range(self, sizes: Sizes | None) -> Range:
        if sizes is None or size_asymmetry(sizes) <= WARN_ASYMMETRY:
            return Range(self, sizes, self.valid_range)
        warning = f"{_TOO_FAR_APART}, which may be inaccurate at small q. {_ADVICE}"
        return Range(self, sizes, NOT_TESTED, warning, too_far_apart(sizes))

    def _solve(self, eta: float | Array) -> Pade:
        return Pade(eta, *alpha_and_contact(self.eos, eta))

    def _solve_polydisperse(self, eta: float, sizes: Sizes) -> Solution:
        # Imported here, to keep `import hardspheres` quick.
        from .polydisperse.hard_partials import HardSpherePartials
        from .polydisperse.solution import PolydisperseSolution, refuse_negative

        partials = HardSpherePartials.matching(self.eos, eta, sizes)
        if size_asymmetry(sizes) > WARN_ASYMMETRY:
            refuse_negative(eta, partials)
        return PolydisperseSolution(eta, partials)


def too_far_apart(sizes: Sizes | None) -> str:
    """The error message if the theory cannot take these sizes at any density; empty otherwise."""
    if sizes is None or size_asymmetry(sizes) <= MAX_ASYMMETRY:
        return ""
    return f"{_TOO_FAR_APART}, on which Calibrated is also built. {_ADVICE}"

"""The two models that are fitted, as functions of the values in the table of parameters.

    S(q) = scale * S(q) of monodisperse spheres
    I(q) = scale * intensity of polydisperse spheres + background + upturn_scale/q^upturn

Each is a sum of terms, and each term has a linear parameter as its coefficient. The curve is
then smeared with the resolution. The spheres of an intensity may be charged, and the theory is then
the reference for their repulsion.
"""

from abc import ABC, abstractmethod
from functools import lru_cache, partial
from typing import ClassVar

import numpy as np

from ..potentials import Yukawa
from ..scattering import core_shell_amplitude, power_law
from ..sizes import Sizes, distribution_named, moment
from ..state import Array, NoSolution
from ..theories import Structure, Theory
from ..theories.reference_hnc import ReferenceHNC
from ..theories.structure import UserAmplitude
from .parameters import Values

# Enough to keep every state of a scan while the minima that it finds are refined.
_STATES_KEPT = 256
# A liquid with a potential takes megabytes. This many serve one step of the optimiser and the next.
_LIQUIDS_KEPT = 24
# The screening is a ratio of two lengths, and rounding must not make two states of one.
_DECIMALS = 11


class CurveModel(ABC):
    """What the two models share. It keeps the states that it has solved, as a theory may be slow.

    States are solved for a mean diameter of 1, so that one solution serves every size.
    """

    quantity: ClassVar[str]

    def __init__(self, theory: Theory, distribution: str | None = None) -> None:
        self.theory = theory
        self.distribution = distribution
        solve = partial(_solve, distribution)
        self._states = lru_cache(_STATES_KEPT)(partial(solve, theory))
        self._charged_states = lru_cache(_LIQUIDS_KEPT)(solve)

    def sizes(self, spread: float) -> Sizes | None:
        return _sizes(self.distribution, spread)

    def theory_at(self, values: Values) -> Theory:
        """The theory as it was given, or that of charged spheres with it as the reference."""
        if not values.get("contact"):
            return self.theory
        screening = round(values["diameter"] / values["debye_length"], _DECIMALS)
        return ReferenceHNC(Yukawa(values["contact"], screening), self.theory)

    def structure(self, values: Values) -> Structure:
        eta = values["eta"]
        spread = values.get("spread", 0.0)
        if values.get("contact"):
            solved = self._charged_states(self.theory_at(values), eta, spread)
        else:
            solved = self._states(eta, spread)
        if isinstance(solved, str):
            raise NoSolution(solved)
        return solved

    @abstractmethod
    def spheres(self, q: Array, values: Values) -> Array:
        """The term that `scale` multiplies, before it is smeared."""

    @abstractmethod
    def measurable_structure_factor(self, q: Array, values: Values) -> Array: ...

    def other_terms(self, q: Array, dq: Array | None, values: Values) -> dict[str, Array]:
        """The other terms, as seen with the resolution dq, each under its coefficient's name."""
        return {}


class StructureFactor(CurveModel):
    quantity = "sq"

    def spheres(self, q: Array, values: Values) -> Array:
        return np.asarray(self.structure(values).structure_factor(q * values["diameter"]))

    def measurable_structure_factor(self, q: Array, values: Values) -> Array:
        return self.spheres(q, values)


class Intensity(CurveModel):
    quantity = "iq"
    # From this q L on, for the shortest length L, `porod_law` gives the mean curve to 0.1%.
    porod_from = 200.0

    def spheres(self, q: Array, values: Values) -> Array:
        diameter = values["diameter"]
        reduced = self.structure(values).intensity(q * diameter, _amplitude(values))
        return np.asarray(diameter**3 * reduced)  # An intensity per volume is a volume.

    def measurable_structure_factor(self, q: Array, values: Values) -> Array:
        x = q * values["diameter"]
        return np.asarray(self.structure(values).measurable_structure_factor(x, _amplitude(values)))

    def porod_law(self, q: Array, values: Values) -> Array:
        """What `spheres` tends to at high q, less its oscillations.

        Each interface adds 2 pi/q^4 times its area per volume, times the square of the step in
        contrast across it: Porod, Kolloid-Z. 124, 83 (1951).
        """
        sizes = distribution_named(self.distribution)(values["spread"])
        shell = values["shell"]
        area = 6 * values["eta"] * moment(sizes, 2) / (moment(sizes, 3) * values["diameter"])
        steps = shell**2 + (values["core"] * (1 - abs(shell) - shell)) ** 2
        return np.asarray(2 * np.pi * area * steps / q**4)

    def other_terms(self, q: Array, dq: Array | None, values: Values) -> dict[str, Array]:
        terms = {"background": np.ones(len(q))}
        if values["upturn"]:
            terms["upturn_scale"] = power_law(q, dq, values["upturn"])
        return terms


MODELS: dict[str, type[StructureFactor | Intensity]] = {"sq": StructureFactor, "iq": Intensity}


def resolution_at(q: Array, own: Array | None, values: Values) -> Array | None:
    """dq at each q: the curve's `own` if it has one, and otherwise any that the fit supplies."""
    return values["resolution"] * q if own is None and values["resolution"] else own


def _amplitude(values: Values) -> UserAmplitude | None:
    """None stands for a uniform sphere, for which the theories have a faster way."""
    if values["core"] == 1:
        return None
    return partial(core_shell_amplitude, core=values["core"], shell=values["shell"])


def _sizes(distribution: str | None, spread: float) -> Sizes | None:
    return None if distribution is None else distribution_named(distribution)(spread)


def _solve(distribution: str | None, theory: Theory, eta: float, spread: float) -> Structure | str:
    """The structure, or else the reason why there is none, which is as well worth keeping."""
    try:
        return theory.solve(eta=eta, sizes=_sizes(distribution, spread))
    except NoSolution as error:
        return str(error)

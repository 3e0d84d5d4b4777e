"""The built-in equations of state: one formula and one record each."""

from __future__ import annotations

import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, TypeAlias, overload

from .._numerics.polynomials import horner
from .._numerics.sampling import Function
from ..state import CLOSE_PACKING, ETA_PER_RHO, Floats, look_up
from . import liu
from .base import AS_A_FUNCTION, BuiltIn, EquationOfState
from .carnahan_starling import carnahan_starling as carnahan_starling

EosLike: TypeAlias = str | Function | EquationOfState
PAPER = "H. Liu, arXiv:cond-mat/0605392 (2006)"
PERCUS_YEVICK = "M. S. Wertheim, Phys. Rev. Lett. 10, 321; E. Thiele, J. Chem. Phys. 39, 474 (1963)"


def kolafa(eta: Floats) -> Floats:
    x = eta / (1 - eta)
    a = (1, 4, 6, 2.36476838, -0.869855149, 1.1062803, -1.09504933, 0.637614043)
    return horner(a, x) - 0.227939731 * x**10 + 0.109894767 * x**14 - 0.00906797261 * x**22


def _le_fevre_as_printed(eta: Floats) -> Floats:
    return (
        1.11967 / (0.636566 - eta)
        + 0.0258742 / (eta + 0.977327)
        + (0.342478 * eta - 0.278592) / (eta**2 - 0.646459 * eta + 0.468619)
        + (0.751322 * eta - 0.0748109) / (eta**2 - 1.15801 * eta + 0.391873)
    )


def le_fevre(eta: Floats) -> Floats:
    """Scaled to Z(0) = 1, which the rounded coefficients miss in the sixth digit."""
    return _le_fevre_as_printed(eta) / _le_fevre_as_printed(0.0)


def speedy_glass(eta: Floats) -> Floats:
    return 2.8 / (1 - eta / 0.64626)


def speedy_crystal(eta: Floats) -> Floats:
    z = eta / CLOSE_PACKING
    return 3 / (1 - z) - 0.5921 * (z - 0.7072) / (z - 0.601)


def percus_yevick(eta: Floats) -> Floats:
    return (1 + eta + eta**2) / (1 - eta) ** 3


def percus_yevick_virial(eta: Floats) -> Floats:
    return (1 + 2 * eta + 3 * eta**2) / (1 - eta) ** 2


def _in_rho(low: float, high: float) -> tuple[float, float]:
    return low * ETA_PER_RHO, high * ETA_PER_RHO


_RECORDS = (
    liu.LiuEquation(
        liu.equation_3,
        name="liu",
        citation=f"{PAPER}, Eq. 3",
        valid_range=_in_rho(0, 1.21),
        poles=(0, 1 / liu.ALPHA),
    ),
    BuiltIn(
        liu.equation_4,
        name="liu-compact",
        citation=f"{PAPER}, Eq. 4",
        valid_range=_in_rho(0, 1.21),
        poles=(0, 1 / liu.ALPHA),
    ),
    BuiltIn(
        carnahan_starling,
        name="carnahan-starling",
        citation="N. F. Carnahan and K. E. Starling, J. Chem. Phys. 51, 635 (1969)",
        valid_range=(0, 0.55),
    ),
    BuiltIn(
        kolafa,
        name="kolafa",
        citation="J. Kolafa, S. Labik and A. Malijevsky, Phys. Chem. Chem. Phys. 6, 2335 (2004)",
        valid_range=_in_rho(0, 1.03),
    ),
    BuiltIn(
        le_fevre,
        name="le-fevre",
        citation="E. J. Le Fevre, Nature Phys. Sci. 235, 20 (1972)",
        valid_range=_in_rho(0, 1.21),
        poles=(0, 0.636566),
    ),
    BuiltIn(
        speedy_glass,
        name="speedy-glass",
        citation=f"R. J. Speedy's form, with the constants of {PAPER}, Eq. 2",
        valid_range=_in_rho(0.95, 1.21),
        poles=(0, 0.64626),
    ),
    BuiltIn(
        speedy_crystal,
        name="speedy-crystal",
        citation="R. J. Speedy, J. Phys.: Condens. Matter 10, 4387 (1998), fcc crystal",
        # J. M. Polson, E. Trizac, S. Pronk and D. Frenkel, J. Chem. Phys. 112, 5339 (2000).
        known_free_energy=(1.04086 * ETA_PER_RHO, 5.91889),
        valid_range=(ETA_PER_RHO, CLOSE_PACKING),
        poles=(0.601 * CLOSE_PACKING + 1e-12, CLOSE_PACKING),
    ),
    BuiltIn(
        percus_yevick,
        name="percus-yevick",
        citation=f"{PERCUS_YEVICK}, compressibility route",
        valid_range=(0, 0.55),
    ),
    BuiltIn(
        percus_yevick_virial,
        name="percus-yevick-virial",
        citation=f"{PERCUS_YEVICK}, virial route",
        valid_range=(0, 0.55),
    ),
)
EQUATIONS_OF_STATE: Mapping[str, EquationOfState] = MappingProxyType({e.name: e for e in _RECORDS})


@overload
def equation_of_state(eos: Literal["liu"] = "liu") -> liu.LiuEquation: ...
@overload
def equation_of_state(eos: EosLike) -> EquationOfState: ...
def equation_of_state(eos: EosLike = "liu") -> EquationOfState:
    """A built-in equation of state by name, or one made from a function Z(η).

    Parameters
    ----------
    eos : str, callable or EquationOfState, default "liu"
        A function Z(η), or one of the names in `EQUATIONS_OF_STATE`: "liu", "liu-compact",
        "carnahan-starling", "kolafa", "le-fevre", "speedy-glass", "speedy-crystal",
        "percus-yevick" and "percus-yevick-virial". An `EquationOfState` is returned as it is.

    Returns
    -------
    EquationOfState
        Its `citation` gives the source, and its `valid_range` the tested packing fractions.

    Warns
    -----
    DataWarning
        If a function's Z is unlike that of hard spheres.

    Examples
    --------
    >>> round(hs.equation_of_state("liu").compressibility_factor(rho=1.04), 4)
    17.9089
    """
    if isinstance(eos, EquationOfState):
        return eos
    if callable(eos):
        return EquationOfState(eos)
    if isinstance(eos, str) and re.search(r"[+*/^(]", eos):
        raise ValueError(
            f"{eos!r:.60} is not the name of an equation of state. {AS_A_FUNCTION}, and a table "
            "with EquationOfState.from_table"
        )
    return look_up(eos, EQUATIONS_OF_STATE, "equation of state")

"""Equations of state: each supplies Z(eta), and `EquationOfState` derives the rest."""

from . import _table
from .base import EquationOfState
from .builtin import EQUATIONS_OF_STATE, EosLike, equation_of_state
from .liu import LiuEquation, LiuParts

__all__ = [
    "EQUATIONS_OF_STATE",
    "EosLike",
    "EquationOfState",
    "LiuEquation",
    "LiuParts",
    "equation_of_state",
]

# The name under which release 0.1.0 pickled an equation from a table.
vars(_table)["Tabulated"] = EquationOfState

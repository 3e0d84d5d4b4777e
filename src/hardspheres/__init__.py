"""The structure of the hard-sphere liquid from any equation of state."""

from .eos import EQUATIONS_OF_STATE, EquationOfState, equation_of_state
from .quadrature import radial_transform
from .state import RangeWarning
from .theories import THEORIES, BausColot, PercusYevick, RationalFunction, Theory, VerletWeis

__version__ = "0.1.0"
__all__ = [
    "EQUATIONS_OF_STATE",
    "THEORIES",
    "BausColot",
    "EquationOfState",
    "PercusYevick",
    "RangeWarning",
    "RationalFunction",
    "Theory",
    "VerletWeis",
    "equation_of_state",
    "radial_transform",
]

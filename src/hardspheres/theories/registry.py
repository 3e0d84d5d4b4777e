"""The theories that can be chosen by name. Each of them needs no arguments."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

from ..state import look_up
from .base import Theory
from .baus_colot import BausColot
from .calibrated import Calibrated
from .percus_yevick import PercusYevick
from .rational_function import RationalFunction
from .verlet_weis import VerletWeis

THEORIES: Mapping[str, type[Theory]] = MappingProxyType(
    {
        kind.name: kind
        for kind in (BausColot, PercusYevick, VerletWeis, RationalFunction, Calibrated)
    }
)


def as_theory(theory: Theory | str) -> Theory:
    """The theory of a given name, with its default arguments.

    Parameters
    ----------
    theory : str or Theory
        A name in `THEORIES`, such as "percus-yevick". A `Theory` is returned as it is.

    Returns
    -------
    Theory

    Raises
    ------
    ValueError
        If the name is unknown.
    """
    if isinstance(theory, Theory):
        return theory
    if isinstance(theory, type) and issubclass(theory, Theory):
        raise ValueError(f"give a theory, not its class: {theory.__name__}()")
    return look_up(theory, THEORIES, "theory")()

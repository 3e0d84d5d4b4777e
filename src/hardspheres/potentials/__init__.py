"""Pair potentials u(r). Energies are in units of kT, and lengths in mean diameters.

Two spheres of diameters a and b touch at r = (a + b)/2, which is called their contact.

base.py           `Potential`, sums, and the user's own function
builtin.py        `Yukawa`, `SquareWell` and `LennardJones`
tables.py         the user's own table
mistakes.py       warnings for a potential that is probably not what was meant
survey.py         a potential's tail and any wall, and the potentials that no fluid can have
second_virial.py  the second virial coefficient
"""

from .base import OwnPotential, Potential
from .base import Sum as Sum  # Release 0.2.0 pickled a sum from here.
from .builtin import LennardJones, SquareWell, Yukawa

__all__ = ["LennardJones", "Potential", "SquareWell", "Yukawa"]

_Own = OwnPotential  # The name under which release 0.2.0 pickled it.

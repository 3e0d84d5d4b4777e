"""The project's own simulation results, for spheres of diameter 1, with standard errors.

`python tools/simulate.py` makes them, and docs/simulation.md gives the method.
"""

from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import state
from ..curve import Curve
from ..state import ETA_PER_RHO, Array

__all__ = [
    "RadialCurve",
    "densities",
    "radial_distribution",
    "structure_factor",
    "thermodynamics",
    "wca_pressures",
]


class RadialCurve(NamedTuple):
    r: Array
    value: Array
    error: Array


def densities() -> Array:
    """The reduced densities at which S(q) and g(r) were simulated."""
    return np.array(np.unique(_load("structure_factor")["rho"]))


def structure_factor(*, eta: float | None = None, rho: float | None = None) -> Curve:
    """The mean of S(q) in shells 0.1 wide, against the mean q of each shell's wave vectors."""
    rows = _at_density("structure_factor", eta, rho)
    return Curve(rows["q"], rows["s"], rows["s_error"], name="our simulation")


def radial_distribution(*, eta: float | None = None, rho: float | None = None) -> RadialCurve:
    """The mean of g(r) in bins 0.02 wide, against their centres."""
    rows = _at_density("radial_distribution", eta, rho)
    return RadialCurve(*(rows[column].copy() for column in ("r", "g", "g_error")))


def thermodynamics() -> NDArray[Any]:
    """A structured array with a row for each state.

    Its fields are `phase` (fluid, metastable, glass or crystal), `rho`, `quench_rate`, `spheres`,
    `runs` (kept), `dropped` (runs that began to crystallise), `z`, `z_error`, `mu` (the excess
    chemical potential, in kT) and `mu_error`. What does not apply or did not converge is NaN.
    """
    return _load("thermodynamics").copy()


def wca_pressures() -> NDArray[Any]:
    """The repulsive Lennard-Jones fluid: `rho`, `temperature`, `pressure`, `pressure_error`."""
    return _load("wca").copy()


@cache
def _load(name: str) -> NDArray[Any]:
    lines = (files(__package__) / "data" / f"{name}.csv").read_text("utf-8").splitlines()
    return np.genfromtxt(lines, delimiter=",", names=True, dtype=None, skip_header=1)


def _at_density(name: str, eta: float | None, rho: float | None) -> NDArray[Any]:
    wanted = state.one_number(state.packing_fraction(eta, rho), "the density")
    table = _load(name)
    rows: NDArray[Any] = table[np.abs(table["rho"] * ETA_PER_RHO - wanted) < 6e-5]
    if not len(rows):
        raise ValueError(
            f"there is no simulation at {state.describe(wanted)}; "
            f"there are at rho = {', '.join(f'{value:g}' for value in densities())}"
        )
    return rows

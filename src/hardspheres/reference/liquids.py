"""The Monte Carlo simulations of spheres with a pair potential, one file for each state."""

import io
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from importlib.resources import files

import numpy as np

from ..potentials import LennardJones, Potential, SquareWell, Yukawa
from ..sizes import DISTRIBUTIONS, Sizes
from ..state import Array
from .summaries import alike

BIN_WIDTH = 0.02
_COMPARED_AT = np.geomspace(0.8013, 12, 200)


@dataclass(frozen=True)
class SimulatedLiquid:
    """One simulated state. `fitted` says whether `ReferenceHNC` was calibrated on it."""

    potential: Potential
    sizes: Sizes | None
    eta: float
    z: float
    z_error: float
    energy: float
    energy_error: float
    fitted: bool
    curves: Mapping[str, Array] = field(repr=False, compare=False)

    @property
    def r(self) -> Array:
        return (np.arange(len(self.curves["g"])) + 0.5) * BIN_WIDTH


def inverse_power(exponent: float, cutoff: float, r: Array) -> Array:
    return np.asarray(np.minimum(r, cutoff) ** -exponent - cutoff**-exponent)


def gaussian(height: float, cutoff: float, r: Array) -> Array:
    bell = np.exp(-(np.minimum(r, cutoff) ** 2))
    return np.asarray(height * (bell - math.exp(-(cutoff**2))))


def hertz(height: float, r: Array) -> Array:
    """The energy of two elastic spheres that are pressed together."""
    return height * np.maximum(1 - r, 0) ** 2.5


def _term(name: str, *numbers: float) -> Potential:
    soft: dict[str, Callable[..., Array]] = {
        "power": inverse_power,
        "gaussian": gaussian,
        "hertz": hertz,
    }
    if name in soft:
        return Potential(partial(soft[name], *numbers), hard_core=False)
    kinds = {"yukawa": Yukawa, "well": SquareWell, "lennard-jones": LennardJones}
    term: Potential = kinds[name](*numbers)
    return term


@cache
def liquids() -> tuple[SimulatedLiquid, ...]:
    found = []
    for path in sorted((files(__package__) / "data" / "potentials").iterdir(), key=str):
        with np.load(io.BytesIO(path.read_bytes())) as file:
            stored = dict(file)
        first, *others = (_term(*term) for term in json.loads(str(stored["terms"])))
        shape = DISTRIBUTIONS.get(str(stored["shape"]))
        sizes = shape(float(stored["width"])) if shape else None
        names = ("eta", "z", "z_error", "energy", "energy_error")
        eta, z, z_error, energy, error = (float(stored[name][0]) for name in names)
        curves = {k: stored[k][0].astype(float) for k in ("q", "s", "s_error", "g", "g_error")}
        potential = sum(others, first)
        fitted = "_check" not in path.name
        found.append(
            SimulatedLiquid(potential, sizes, eta, z, z_error, energy, error, fitted, curves)
        )
    return tuple(found)


def find(potential: Potential, eta: float, sizes: Sizes | None) -> SimulatedLiquid:
    """Potentials are compared by their values, so it does not matter how one is written."""
    if not isinstance(potential, Potential):
        raise ValueError(
            f"potential must be a pair potential, such as Yukawa(25, 4), not {potential!r:.60}"
        )
    wanted = potential(_COMPARED_AT)
    same = [s for s in liquids() if np.allclose(s.potential(_COMPARED_AT), wanted, 1e-3, 1e-4)]
    for liquid in same:
        if abs(liquid.eta - eta) < 6e-5 and alike(liquid.sizes, sizes):
            return liquid
    if not same:
        raise ValueError(
            f"there is no simulation of {potential!r}; figures/liquids.md lists those there are"
        )
    known = (f"eta = {s.eta:.6g} with {s.sizes or 'monodisperse spheres'}" for s in same)
    raise ValueError(f"{potential!r} was simulated only at {', and at '.join(known)}")

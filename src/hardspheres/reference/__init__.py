"""Our own simulation results, with standard errors.

They come from event-driven molecular dynamics of hard spheres, and from Monte Carlo simulations of
spheres with a pair potential. `python tools/simulate.py` makes them, and docs/simulation.md gives
the method.
"""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import state
from ..curve import Curve
from ..potentials import Potential
from ..sizes import Sizes, is_polydisperse, mean_diameter
from ..state import ETA_PER_RHO, Array
from . import liquids
from .summaries import AMPLITUDES, State, Summary, find, summaries

__all__ = [
    "RadialCurve",
    "State",
    "densities",
    "measurable_structure_factor",
    "radial_distribution",
    "states",
    "structure_factor",
    "thermodynamics",
    "wca_pressures",
]


class RadialCurve(NamedTuple):
    """A tabulated function of the distance, such as a simulated g(r).

    Attributes
    ----------
    r : ndarray
        Distance at the centre of each bin.
    value : ndarray
        Mean of the function over each bin.
    error : ndarray
        Standard error of `value`.
    """

    r: Array
    value: Array
    error: Array


def densities() -> Array:
    """Reduced densities at which S(q) and g(r) of the monodisperse fluid were simulated.

    Returns
    -------
    ndarray
        The values that `rho` may take, in increasing order, from 0.1 to 1.04.

    Examples
    --------
    >>> hs.reference.densities()[-3:]
    array([1.02, 1.03, 1.04])
    """
    return np.array(np.unique(_load("structure_factor")["rho"]))


def states() -> tuple[State, ...]:
    """Simulated states of polydisperse spheres, of binary mixtures and of the glass.

    Returns
    -------
    tuple of State
        The sizes, packing fraction, history and compressibility factor of each.

    Examples
    --------
    >>> [state.eta for state in hs.reference.states() if state.history == "fast"]
    [0.555, 0.565, 0.575, 0.59, 0.61, 0.625, 0.635]
    """
    return tuple(summary.state for summary in summaries())


def structure_factor(
    *,
    eta: float | None = None,
    rho: float | None = None,
    sizes: Sizes | None = None,
    history: str = "standard",
    potential: Potential | None = None,
) -> Curve:
    """Simulated static structure factor, S(q) = <|sum over j of exp(i q.r_j)|^2>/N.

    For polydisperse spheres and mixtures this is the number–number structure factor. It is averaged
    over the wave vectors of the periodic box in bins 0.1/diameter wide, which lowers the main peak
    by up to 1%. Each bin is recorded at the mean q of its wave vectors.

    Parameters
    ----------
    eta, rho : float
        Packing fraction, or reduced density 6 eta/pi. Give exactly one, which must be that of a
        simulated state: see `densities` and `states`.
    sizes : Schulz, LogNormal, Normal or Mixture, optional
        A simulated size distribution, with any mean size. The default is monodisperse spheres of
        diameter 1.
    history : {"standard", "direct", "fast"}, default "standard"
        How a glass was prepared: see `State`.
    potential : Potential, optional
        One of the simulated pair potentials, which figures/liquids.md lists. The default is hard
        spheres.

    Returns
    -------
    Curve
        q, in the inverse unit of `sizes`, with S(q) and its standard error. It can be fitted or
        plotted.

    Raises
    ------
    ValueError
        If that state was not simulated. The message lists those that were.

    Examples
    --------
    >>> curve = hs.reference.structure_factor(rho=0.884)
    >>> print(curve.value.max().round(2))
    2.54
    """
    return measurable_structure_factor(
        eta=eta, rho=rho, sizes=sizes, history=history, amplitude="centres", potential=potential
    )


def measurable_structure_factor(
    *,
    eta: float | None = None,
    rho: float | None = None,
    sizes: Sizes | None = None,
    history: str = "standard",
    amplitude: str = "uniform",
    potential: Potential | None = None,
) -> Curve:
    """Simulated measurable (effective) structure factor, for a choice of scattering amplitude.

    With F_j(q) the amplitude of sphere j, it is

        S_M(q) = <|sum over j of F_j exp(i q.r_j)|^2>/(sum over j of F_j^2),

    averaged in bins of q as for `structure_factor`. For monodisperse spheres the two are equal.

    Parameters
    ----------
    eta, rho : float
        Packing fraction, or reduced density 6 eta/pi. Give exactly one, which must be that of a
        simulated state: see `densities` and `states`.
    sizes : Schulz, LogNormal, Normal or Mixture, optional
        A simulated size distribution, with any mean size. The default is monodisperse spheres of
        diameter 1.
    history : {"standard", "direct", "fast"}, default "standard"
        How a glass was prepared: see `State`.
    amplitude : {"uniform", "core", "shell", "centres"}, default "uniform"
        What scatters: the whole sphere, a uniform core of 0.8 times its diameter, a thin shell at
        its surface, or a point at its centre.
    potential : Potential, optional
        One of the simulated pair potentials, which figures/liquids.md lists. The default is hard
        spheres.

    Returns
    -------
    Curve
        q, in the inverse unit of `sizes`, with S_M(q) and its standard error.

    Raises
    ------
    ValueError
        If that state was not simulated. The message lists those that were.

    Examples
    --------
    >>> curve = hs.reference.measurable_structure_factor(eta=0.5, sizes=hs.Schulz(0.1, radius=50))
    >>> print(curve.value.max().round(1))
    2.4
    """
    row = state.look_up(amplitude, {name: k for k, name in enumerate(AMPLITUDES)}, "amplitude")
    wanted = _density(eta, rho)
    size = mean_diameter(None, None, sizes)
    if summary := _find(wanted, sizes, history, potential):
        row = min(row, len(summary.curves["s"]) - 1)  # One row serves monodisperse spheres.
        q, s, error = summary.curves["q"], summary.curves["s"][row], summary.curves["s_error"][row]
    else:
        rows = _at_density("structure_factor", wanted)
        q, s, error = rows["q"], rows["s"], rows["s_error"]
    return Curve(q / size, s, error, name="our simulation")


def radial_distribution(
    *,
    eta: float | None = None,
    rho: float | None = None,
    sizes: Sizes | None = None,
    history: str = "standard",
    potential: Potential | None = None,
) -> RadialCurve:
    """Simulated radial distribution function g(r), averaged over all pairs of spheres.

    It is a histogram with bins 0.02 diameters wide, or 0.01 in the monodisperse glass. For
    monodisperse hard spheres the first bin starts at contact.

    Parameters
    ----------
    eta, rho : float
        Packing fraction, or reduced density 6 eta/pi. Give exactly one, which must be that of a
        simulated state: see `densities` and `states`.
    sizes : Schulz, LogNormal, Normal or Mixture, optional
        A simulated size distribution, with any mean size. The default is monodisperse spheres of
        diameter 1.
    history : {"standard", "direct", "fast"}, default "standard"
        How a glass was prepared: see `State`.
    potential : Potential, optional
        One of the simulated pair potentials, which figures/liquids.md lists. The default is hard
        spheres.

    Returns
    -------
    RadialCurve
        The centres r of the bins, in the unit of `sizes`, with g(r) and its standard error.

    Raises
    ------
    ValueError
        If that state was not simulated. The message lists those that were.

    Examples
    --------
    >>> r, g, error = hs.reference.radial_distribution(rho=0.884)
    >>> r[:3]
    array([1.01, 1.03, 1.05])
    """
    wanted = _density(eta, rho)
    size = mean_diameter(None, None, sizes)
    if summary := _find(wanted, sizes, history, potential):
        shown = summary.r > (0 if potential or is_polydisperse(sizes) else 1)
        r, g, error = (
            a[shown] for a in (summary.r, summary.curves["g"], summary.curves["g_error"])
        )
    else:
        rows = _at_density("radial_distribution", wanted)
        r, g, error = (rows[column].copy() for column in ("r", "g", "g_error"))
    return RadialCurve(r * size, g, error)


def thermodynamics() -> NDArray[Any]:
    """Simulated compressibility factor and chemical potential of monodisperse hard spheres.

    Z comes from the momentum exchanged in collisions, by the virial theorem. The excess chemical
    potential comes from Widom's test-particle insertion.

    Returns
    -------
    ndarray
        A structured array with a row for each state. Its fields are `phase` ("fluid",
        "metastable", "glass" or "crystal"), `rho` (the reduced density), `quench_rate`
        (d diameter/dt), `spheres` (their number), `runs` (those that were averaged), `dropped`
        (runs that began to crystallise), `z`, `z_error`, `mu` (the excess chemical potential, in
        kT) and `mu_error`. A value that does not apply or did not converge is NaN.

    Examples
    --------
    >>> table = hs.reference.thermodynamics()
    >>> table[table["rho"] == 0.8]["z"].round(1)
    array([7.8])
    """
    return _load("thermodynamics").copy()


def wca_pressures() -> NDArray[Any]:
    """Simulated pressure of the repulsive Lennard-Jones (WCA) fluid, from Langevin dynamics.

    Returns
    -------
    ndarray
        A structured array with a row for each state. Its fields are `rho`, `temperature`,
        `pressure` and `pressure_error`, all in Lennard-Jones units, as in `wca.pressure`.
    """
    return _load("wca").copy()


@cache
def _load(name: str) -> NDArray[Any]:
    lines = (files(__package__) / "data" / f"{name}.csv").read_text("utf-8").splitlines()
    return np.genfromtxt(lines, delimiter=",", names=True, dtype=None, skip_header=1)


def _find(
    eta: float, sizes: Sizes | None, history: str, potential: Potential | None
) -> Summary | liquids.SimulatedLiquid | None:
    return find(eta, sizes, history) if potential is None else liquids.find(potential, eta, sizes)


def _density(eta: float | None, rho: float | None) -> float:
    return state.one_number(state.packing_fraction(eta, rho), "the density")


def _at_density(name: str, wanted: float) -> NDArray[Any]:
    table = _load(name)
    rows: NDArray[Any] = table[np.abs(table["rho"] * ETA_PER_RHO - wanted) < 6e-5]
    if not len(rows):
        glasses = [f"{s.eta:g}" for s in states() if not s.sizes and s.history == "standard"]
        raise ValueError(
            f"there is no simulation at {state.describe(wanted)}; "
            f"give one of rho = {', '.join(f'{value:g}' for value in densities())}, "
            f"or, for the glass, one of eta = {', '.join(glasses)}"
        )
    return rows

"""The numbers behind the figures and tables."""

import warnings
from contextlib import contextmanager

import numpy as np

import hardspheres as hs

FIGURE_4_DENSITIES = (0.141, 0.471, 0.884, 1.04)
STABLE_UP_TO = 0.95  # Where the paper divides its data.
SLOW_QUENCH, FAST_QUENCH = 0.01, 0.03


@contextmanager
def beyond_tested_ranges():
    """The paper follows several equations past the range that they were made for."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hs.RangeWarning)
        yield


def states(region: str) -> np.ndarray:
    """Rows of `reference.thermodynamics()`. The paper's metastable region includes the glass."""
    table = hs.reference.thermodynamics()
    fluid = np.isin(table["phase"], ("fluid", "metastable"))
    stable = fluid & (table["rho"] <= STABLE_UP_TO)
    glass = table["quench_rate"] == SLOW_QUENCH
    masks = {
        "stable": stable,
        "supercooled": fluid & ~stable,
        "glass": glass,
        "fast glass": table["quench_rate"] == FAST_QUENCH,
        "metastable": fluid & ~stable | glass,
        "crystal": table["phase"] == "crystal",
        "insertion": np.isfinite(table["mu"]),
    }
    return table[masks[region]]


@beyond_tested_ranges()
def z(name: str, rho):
    return hs.equation_of_state(name).compressibility_factor(rho=rho)


def z_deviation(name: str, region: str) -> np.ndarray:
    """100 (equation - simulation)/simulation, at each state of the region."""
    rows = states(region)
    return 100 * (z(name, rows["rho"]) / rows["z"] - 1)


def mu_deviation(name: str) -> np.ndarray:
    rows = states("insertion")
    mu = hs.equation_of_state(name).excess_chemical_potential(rho=rows["rho"])
    return 100 * (mu / rows["mu"] - 1)


def wca_deviation(criterion: str, name: str) -> np.ndarray:
    rows = hs.reference.wca_pressures()
    state = {"rho": rows["rho"], "temperature": rows["temperature"]}
    return 100 * (hs.wca.pressure(**state, criterion=criterion, eos=name) / rows["pressure"] - 1)


def mean_absolute(deviations: np.ndarray) -> float:
    return float(np.abs(deviations).mean())


def compared_shells(rho: float) -> hs.Curve:
    """The simulated S(q) for 1 < q sigma < 16."""
    curve = hs.reference.structure_factor(rho=rho)
    keep = (curve.q > 1) & (curve.q < 16)
    return hs.Curve(curve.q[keep], curve.value[keep], curve.error[keep])


def rms_percent(ratios: np.ndarray) -> float:
    return float(100 * np.sqrt(np.mean(ratios**2)))


def structure_error(theory: hs.Theory, rho: float) -> float:
    shells = compared_shells(rho)
    return rms_percent(theory.structure_factor(shells.q, rho=rho) / shells.value - 1)

"""The shipped results, against other people's and against exact relations."""

import numpy as np
import pytest

import hardspheres as hs

TABLE = hs.reference.thermodynamics()
FLUID = TABLE[np.isin(TABLE["phase"], ["fluid", "metastable"])]


def row(rho):
    return FLUID[FLUID["rho"] == rho][0]


def test_coverage():
    assert {0.1, 0.141, 0.471, 0.884, 1.04} < set(hs.reference.densities()) == set(FLUID["rho"])
    glass = TABLE[TABLE["phase"] == "glass"]
    assert glass["rho"].max() == 1.21
    assert np.all(glass["quench_rate"] > 0)
    assert len(hs.reference.wca_pressures()) == 33


@pytest.mark.parametrize("state", FLUID[FLUID["rho"] <= 1.03], ids=lambda state: str(state["rho"]))
def test_z_against_kolafa(state):
    expected = hs.equation_of_state("kolafa").compressibility_factor(rho=state["rho"])
    finite_box = expected / state["spheres"]
    assert state["z"] == pytest.approx(expected, abs=4 * state["z_error"] + finite_box)


@pytest.mark.parametrize(
    ("rho", "beta_mu"), [(0.1, -1.8388), (0.4, 1.7364), (0.7, 7.0214), (0.8, 9.9515)]
)
def test_chemical_potential_against_nist(rho, beta_mu):
    """From the NIST Standard Reference Simulation Website, good to 0.008."""
    found = row(rho)["mu"] + np.log(rho)
    assert found == pytest.approx(beta_mu, abs=3 * row(rho)["mu_error"] + 0.008)


@pytest.mark.parametrize(("rho", "peak"), [(0.471, 1.345), (0.884, 2.547)])
def test_peak_against_an_independent_simulation(rho, peak):
    assert hs.reference.structure_factor(rho=rho).value.max() == pytest.approx(peak, rel=0.006)


@pytest.mark.parametrize("rho", [0.6, 0.884, 1.04])
def test_contact_value_gives_the_collision_pressure(rho):
    r, g, _ = hs.reference.radial_distribution(rho=rho)
    contact = np.exp(np.polyval(np.polyfit(r[:6] - 1, np.log(g[:6]), 2), 0))
    assert 1 + 2 * np.pi / 3 * rho * contact == pytest.approx(row(rho)["z"], rel=0.005)


def test_callers_cannot_spoil_the_cache():
    hs.reference.structure_factor(rho=0.8).value[:] = 0
    hs.reference.radial_distribution(rho=0.8).value[:] = 0
    assert hs.reference.structure_factor(eta=0.4189).value.all()
    assert hs.reference.radial_distribution(rho=0.8).value.all()

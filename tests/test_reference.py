"""The shipped results, against other people's and against exact relations.

An "independent simulation" is a second program, written for this project. That program is not
included, so the values that are quoted from it cannot be made again here.
"""

from pathlib import Path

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


def test_callers_cannot_modify_the_cache():
    hs.reference.structure_factor(rho=0.8).value[:] = 0
    hs.reference.radial_distribution(rho=0.8).value[:] = 0
    assert hs.reference.structure_factor(eta=0.4189).value.all()
    assert hs.reference.radial_distribution(rho=0.8).value.all()


def state_of(eta, spread=0.0, history=None):
    return next(
        state
        for state in hs.reference.states()
        if (state.eta, state.history) == (eta, history)
        and not isinstance(state.sizes, hs.Normal | hs.LogNormal)
        and round(state.sizes.spread if state.sizes else 0, 3) == spread
    )


@pytest.mark.parametrize(
    ("eta", "sizes", "z", "measurable", "centres"),
    [
        (0.40, hs.Schulz(0.1), 6.827, 1.803, 1.820),
        (0.50, hs.Schulz(0.1), 12.771, 2.439, 2.523),
        (0.48, hs.Mixture([0.7, 1], [1, 1]), 10.765, 1.815, 1.893),
    ],
)
def test_polydisperse_spheres_against_an_independent_simulation(eta, sizes, z, measurable, centres):
    assert state_of(eta, round(sizes.spread, 3)).z == pytest.approx(z, rel=1.5e-3)
    for curve, peak in (
        (hs.reference.measurable_structure_factor(eta=eta, sizes=sizes), measurable),
        (hs.reference.structure_factor(eta=eta, sizes=sizes), centres),
    ):
        assert curve.value.max() == pytest.approx(peak, rel=0.01)


def test_every_mixtures_pressure_is_near_santoss_mapping():
    """A second program, which is not included, has confirmed that mapping up to eta = 0.52."""
    kolafa = hs.equation_of_state("kolafa")
    for state in hs.reference.states():
        if state.history is None and state.eta <= 0.52:
            z = kolafa.compressibility_factor(eta=state.eta, sizes=state.sizes)
            assert state.z == pytest.approx(z, rel=0.002)


@pytest.mark.parametrize(("eta", "peak"), [(0.565, 4.09), (0.59, 4.29), (0.61, 4.38), (0.635, 4.4)])
def test_the_glass_against_an_independent_simulation(eta, peak):
    assert hs.reference.structure_factor(eta=eta).value.max() == pytest.approx(peak, rel=0.02)
    slow, direct, fast = (state_of(eta, history=h).z for h in ("standard", "direct", "fast"))
    assert slow < direct < fast


def test_curves_are_in_the_unit_of_the_sizes():
    reduced, sizes = hs.Mixture([0.7, 1], [1, 1]), hs.Mixture(radii=[50, 35], fractions=[3, 3])
    for get, factor in (
        (hs.reference.structure_factor, 0.01),
        (hs.reference.radial_distribution, 100),
    ):
        small, large = (get(eta=0.48, sizes=s) for s in (reduced, sizes))
        x = "q" if factor < 1 else "r"
        assert getattr(large, x) == pytest.approx(factor * getattr(small, x))
    r, g, _ = hs.reference.radial_distribution(eta=0.48, sizes=sizes)
    assert r[g > 0][0] == pytest.approx(70, abs=1.7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"eta": 0.58}, "for the glass, one of eta = .*0.565"),
        ({"eta": 0.41, "sizes": hs.Schulz(0.1)}, "give one of eta = 0.3, 0.4, "),
        (
            {"eta": 0.4, "sizes": hs.Schulz(0.11)},
            r"give one of .*Mixture\(\[0.7, 1\].*Schulz\(0.1\)",
        ),
        ({"eta": 0.4, "history": "fast"}, "give one of eta = 0.555"),
        ({"eta": 0.59, "history": "slow"}, "history must be one of"),
    ],
)
def test_a_missing_state_lists_the_ones_there_are(arguments, message):
    with pytest.raises(ValueError, match=message):
        hs.reference.structure_factor(**arguments)


def test_the_shipped_results_are_compact():
    folder = Path(hs.reference.__file__).with_name("data")
    assert sum(path.stat().st_size for path in folder.rglob("*.*")) < 3e6

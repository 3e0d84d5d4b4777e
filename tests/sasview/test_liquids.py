"""The charged and the sticky model, against sasmodels' own and at the ends of their limits."""

import re
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sasmodels.core import load_model, load_model_info
from sasmodels.direct_model import call_kernel

import hardspheres as hs
from hardspheres import sasview
from hardspheres.sasview import liquids

Q = np.linspace(0.001, 0.3, 150)
REPLACES = {"charged": "hayter_msa", "sticky": "stickyhardsphere"}
tolerant = pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return sasview.write_plugin(tmp_path_factory.mktemp("plugins")).parent


def theirs(name, q=Q, **parameters):
    return call_kernel(load_model(name, dtype="double").make_kernel([q]), parameters)


def ours(kind, q=Q, **parameters):
    model = sasview.MODELS[f"hardspheres_{kind}"]
    return model.curve(q, **{p.name: p.default for p in model.parameters} | parameters)


@pytest.mark.parametrize("kind", REPLACES)
def test_it_declares_the_parameters_of_the_model_that_it_replaces(folder, kind):
    def declared(name):
        info = load_model_info(name)
        rows = info.parameters.kernel_parameters
        return info.structure_factor, [(p.name, p.units, p.default, p.limits, p.type) for p in rows]

    assert declared(str(folder / f"hardspheres_{kind}.py")) == declared(REPLACES[kind])


# The mean spherical approximation holds for a repulsion well below kT. Each of these has a contact
# energy of 0.1 to 0.2 kT, and yet lowers S(0) by a tenth or more.
@pytest.mark.parametrize(
    "change",
    [
        {},
        {"concentration_salt": 2e-5},
        {"concentration_salt": 2e-5, "temperature": 440},
        {"concentration_salt": 2e-5, "dielectconst": 45},
        {"radius_effective": 60, "charge": 2},
    ],
)
def test_weakly_charged_spheres_are_those_of_hayter_msa(change):
    state = {"radius_effective": 100, "volfraction": 0.02, "charge": 2.2} | change
    q = np.linspace(0.001, 0.05, 50)
    expected = theirs("hayter_msa", q, **state)
    assert ours("charged", q, **state) == pytest.approx(expected, rel=0.005)
    assert ours("charged", q, **state | {"charge": 0.9 * state["charge"]})[0] > 1.01 * expected[0]


def test_a_strong_charge_gives_our_simulation():
    """These values make a contact energy of 25 kT, and a screening of 4."""
    simulated = hs.reference.structure_factor(eta=0.2, potential=hs.Yukawa(25, 4))
    x, s = (a[(simulated.q > 1) & (simulated.q < 14)] for a in (simulated.q, simulated.value))
    found = liquids.charged(x / 300, 150, 0.2, 97.1713, 298.15, 5.01715e-4, 78.4)
    assert np.sqrt(np.mean((found / s - 1) ** 2)) < 0.02


def test_a_small_charge_with_no_salt_has_the_osmotic_pressure_of_its_counterions():
    """Each sphere brings z ions, all of them an ideal gas, and so S(0) = 1/(1 + z)."""
    found = ours("charged", 0.0, radius_effective=100, volfraction=1e-3, charge=1.5)
    assert found == pytest.approx(1 / 2.5, rel=0.01)


# To first order in the density, S - 1 follows from the potential alone, and is 8 eta in size. Their
# mapping onto Baxter's spheres overstates the well, which adds 2 eta perturb/stickiness at q = 0.
@pytest.mark.parametrize("stickiness", [0.12, 0.5, 20])
@pytest.mark.parametrize("perturb", [0.01, 0.03])
def test_dilute_sticky_spheres_are_those_of_stickyhardsphere(perturb, stickiness):
    state = {"volfraction": 1e-3, "perturb": perturb, "stickiness": stickiness}
    expected = theirs("stickyhardsphere", Q[Q < 0.05], **state) - 1
    found = ours("sticky", Q[Q < 0.05], **state) - 1
    assert found == pytest.approx(expected, abs=1e-3 * (0.01 * 8 + 2 * perturb / stickiness))


def test_a_dense_sticky_fluid_gives_our_simulation():
    simulated = hs.reference.structure_factor(eta=0.4, potential=hs.SquareWell(1.4, 0.1))
    x, s = (a[(simulated.q > 1) & (simulated.q < 14)] for a in (simulated.q, simulated.value))
    found = liquids.sticky(x / 100, 50, 0.4, 1 / 11, 0.22605)
    assert np.sqrt(np.mean((found / s - 1) ** 2)) < 0.025


def test_with_no_force_both_are_hard_spheres():
    expected = hs.Calibrated().structure_factor(Q, eta=0.4, radius=50)
    state = {"radius_effective": 50, "volfraction": 0.4}
    screened = ours("charged", **state, charge=1e-6, concentration_salt=0.1)
    assert screened == pytest.approx(expected, rel=0.003)
    assert ours("sticky", **state, stickiness=1 / 0.6) == pytest.approx(expected, rel=0.003)


@pytest.mark.slow
def test_in_a_product(folder):
    state = {"radius_effective": 60, "volfraction": 0.1, "charge": 30}
    plugin, rest = folder / "hardspheres_charged.py", {"radius": 50, "background": 0}
    found = theirs(f"sphere@{plugin}", **state, **rest, radius_effective_mode=0)
    assert found == pytest.approx(theirs("sphere", scale=0.1, **rest) * ours("charged", **state))


FROZEN = {"radius_effective": 1000, "volfraction": 0.2, "dielectconst": 10}


@pytest.mark.parametrize(
    ("kind", "state", "says"),
    [
        *(("sticky", {"stickiness": s}, "two-phase region") for s in (0.1, 0, -1, -np.inf)),
        ("sticky", {"volfraction": 0.74}, "volfraction above 0.55"),
        ("charged", {"volfraction": 0.74}, "volfraction above 0.55"),
        ("charged", {"volfraction": 1e-9}, "almost no screening"),
        ("charged", {"temperature": 0}, "temperature below 1"),
        ("charged", {"temperature": 25}, "not in Celsius"),
        ("charged", {"dielectconst": -3}, "dielectconst below 1"),
        ("charged", FROZEN | {"charge": 200}, "has not determined charge"),
        ("charged", {"volfraction": 0.52, "concentration_salt": 1}, "freezing|frozen"),
    ],
)
def test_an_unreliable_state_warns_at_every_call(kind, state, says):
    for _ in range(2):
        with pytest.warns(hs.RangeWarning) as caught:
            assert (ours(kind, **state) > 0).all()
        assert any(re.search(says, str(warning.message)) for warning in caught)


@pytest.mark.slow
@tolerant
@pytest.mark.parametrize("perturb", [0.01, 0.1])
def test_the_lowest_stickiness_is_just_inside_the_theorys_solutions(perturb):
    def theory(stickiness):
        depth = -np.log(12 * perturb * stickiness)
        return hs.ReferenceHNC(hs.SquareWell(depth, perturb / (1 - perturb)))

    etas = np.array(list(liquids._MIN_STICKINESS))
    for eta in [1e-12, *etas[1:], *(etas[1:] + etas[:-1]) / 2]:
        expected = theory(liquids._min_stickiness(eta)).structure_factor(Q, eta=eta, radius=50)
        found = ours("sticky", volfraction=eta, perturb=perturb, stickiness=0)
        assert found == pytest.approx(expected)
    with pytest.raises(hs.NoSolution):
        theory(0.9 * liquids._min_stickiness(0.2)).solve(eta=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("eta", [0.01, 0.3])
@pytest.mark.parametrize("kappa_spacing", [3, 6, 9, 10, 12, 40])
def test_the_strongest_repulsion_cuts_off_no_fluid(eta, kappa_spacing):
    screening = kappa_spacing * (6 * eta / np.pi) ** (1 / 3)
    u = hs.Yukawa(liquids._max_contact(screening, eta), screening)
    with pytest.warns(hs.RangeWarning, match=r"freezing|frozen"):
        hs.ReferenceHNC(u).solve(eta=eta)


@pytest.mark.slow
@tolerant
@pytest.mark.parametrize(
    ("kind", "state", "name", "values"),
    [
        ("sticky", {"volfraction": 0.4}, "stickiness", (0.2, 0)),
        ("sticky", {}, "volfraction", (0.5, 0.6)),
        ("charged", FROZEN, "charge", (100, 200)),
    ],
)
def test_the_curve_does_not_jump_where_a_limit_sets_in(kind, state, name, values):
    def solved(value):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            s = ours(kind, Q * 50 / state.get("radius_effective", 50), **state | {name: value})
        return s, any("has not determined" in str(warning.message) for warning in caught)

    inside, outside = values
    assert (solved(inside)[1], solved(outside)[1]) == (False, True)
    for _ in range(11):
        middle = (inside + outside) / 2
        inside, outside = (inside, middle) if solved(middle)[1] else (middle, outside)
    assert solved(outside)[0] == pytest.approx(solved(inside)[0], rel=0.01)


@pytest.mark.slow
def test_if_the_theory_still_has_no_solution_the_potential_is_weakened(monkeypatch):
    monkeypatch.setattr(liquids, "_min_stickiness", lambda eta: 0.0)
    with pytest.warns(hs.RangeWarning, match="weaker pair potential"):
        found = ours("sticky", stickiness=0.115)
    depth = -0.9 * np.log(0.6 * 0.115)
    theory = hs.ReferenceHNC(hs.SquareWell(depth, 1 / 19))
    assert found == pytest.approx(theory.structure_factor(Q, eta=0.2, radius=50))
    with pytest.warns(hs.RangeWarning, match="weaker pair potential"):
        found = ours("sticky", stickiness=1e-4)
    assert found == pytest.approx(hs.Calibrated().structure_factor(Q, eta=0.2, radius=50))


@pytest.mark.slow
@tolerant
@pytest.mark.parametrize("kind", REPLACES)
@settings(max_examples=15)
@given(data=st.data())
def test_any_value_within_the_limits_gives_a_curve(kind, data):
    state = {}
    for p in sasview.MODELS[f"hardspheres_{kind}"].parameters:
        state[p.name] = data.draw(st.sampled_from([p.default, *p.limits]) | st.floats(*p.limits))
    s = ours(kind, np.r_[-0.1, 0, Q, np.inf], **state)
    assert np.isfinite(s).all()
    assert (s > 0).all()


@pytest.mark.parametrize("kind", REPLACES)
def test_only_nan_gives_nan_and_radius_zero_gives_one(kind):
    for p in sasview.MODELS[f"hardspheres_{kind}"].parameters:
        assert np.isnan(ours(kind, **{p.name: np.nan})).all()
    assert np.isnan(ours(kind, np.array([0.1, np.nan]))).tolist() == [False, True]
    assert (ours(kind, radius_effective=0) == 1).all()

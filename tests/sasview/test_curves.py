import json
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sasmodels.core import load_model
from sasmodels.direct_model import call_kernel

import hardspheres as hs
from hardspheres import sasview
from hardspheres.theories.ranges import Range

Q = np.linspace(0.001, 0.4, 300)
STATE = {"radius_effective": 45.0, "volfraction": 0.42}
PERCUS_YEVICK, BAUS_COLOT = map(sasview.CHOICES.index, ("percus-yevick", "baus-colot"))
RELEASED = Path(__file__).parents[1] / "released" / "8ae5bb0" / "hardspheres_sq.py.txt"
tolerant = pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")


@pytest.fixture(scope="module")
def plugin(tmp_path_factory):
    return str(sasview.write_plugin(tmp_path_factory.mktemp("plugins") / "new"))


def run(name, q=Q, **parameters):
    return call_kernel(load_model(name, dtype="double").make_kernel([q]), parameters)


def test_declaration(plugin):
    info = load_model(plugin).info
    assert info.structure_factor is True
    names = [parameter.name for parameter in info.parameters.kernel_parameters]
    assert names == ["radius_effective", "volfraction", "theory"]
    assert set(sasview.CHOICES) == set(hs.THEORIES)


def test_percus_yevick_matches_the_built_in_model(plugin):
    expected = run("hardsphere", **STATE)
    assert run(plugin, theory=PERCUS_YEVICK, **STATE) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "extra",
    [
        {"radius_effective_mode": 0},
        {"radius_effective_mode": 1},
        {"radius_pd": 0.1, "radius_pd_n": 15, "structure_factor_mode": 1},
    ],
)
def test_in_a_product(plugin, extra):
    parameters = {"radius": 40.0, **STATE, **extra}
    found = run(f"sphere@{plugin}", theory=PERCUS_YEVICK, **parameters)
    assert found == pytest.approx(run("sphere@hardsphere", **parameters), rel=1e-6)


def test_the_default_is_calibrated(plugin):
    expected = hs.Calibrated().structure_factor(Q, eta=0.42, radius=45)
    assert run(plugin, background=0, **STATE) == pytest.approx(expected, rel=1e-12)


@tolerant
@pytest.mark.parametrize("name", sorted(set(sasview.CHOICES) - {"percus-yevick"}))
def test_past_its_limit_a_theory_gives_the_curve_at_the_limit(plugin, name):
    theory = hs.THEORIES[name]()
    limit = Range.of(theory).solvable[1]
    with pytest.raises(ValueError, match="limit"):
        theory.structure_factor(1, eta=limit + 1e-4)
    with pytest.warns(hs.RangeWarning) as caught:
        found = run(
            plugin, radius_effective=45, volfraction=0.74, theory=sasview.CHOICES.index(name)
        )
    assert f"{name} has no solution for volfraction above {limit:.4g}" in str(caught[0].message)
    assert found == pytest.approx(theory.structure_factor(Q, eta=limit, radius=45), rel=1e-6)


@pytest.mark.slow
@tolerant
@given(st.floats(0), st.floats(0, 0.74) | st.floats(allow_nan=False), st.floats(0, 4))
def test_every_value_gives_a_curve(radius, volfraction, theory):
    q = np.r_[0, 1e-300, Q, 1e300, np.inf]
    s = sasview.structure_factor(q, radius, volfraction, theory)
    assert np.all(np.isfinite(s) & (s > 0))


@tolerant
@pytest.mark.parametrize("volfraction", [0.2, 0.5])
def test_a_hollow_particle_passes_on_more_than_its_volfraction(plugin, volfraction):
    """A shell from radius 200 to 230 encloses 2.9 times its own volume."""
    found = run(f"vesicle@{plugin}", radius=200, volfraction=volfraction)
    assert np.all(np.isfinite(found) & (found > 0))


def test_radius_zero_gives_one(plugin):
    assert np.all(run(plugin, np.r_[0, Q], radius_effective=0, volfraction=0.4) == 1)


def test_a_nan_in_q_spoils_only_its_own_point(plugin):
    found = run(plugin, np.r_[Q[:7], np.nan, -Q[7:]], **STATE)
    assert np.isnan(found[7])
    assert np.delete(found, 7) == pytest.approx(run(plugin, **STATE), rel=1e-12)


@pytest.mark.parametrize("name", STATE)
def test_a_parameter_that_is_nan_gives_no_number(name):
    assert np.isnan(sasview.structure_factor(Q, **STATE | {name: np.nan})).all()


@pytest.mark.parametrize("theory", [-1, 5, np.nan])
def test_an_unknown_theory_gives_no_number(theory):
    with pytest.warns(hs.RangeWarning, match="theory must be from 0 to 4"):
        assert np.isnan(sasview.structure_factor(Q, **STATE, theory=theory)).all()


def test_a_theory_between_two_is_the_nearer(plugin):
    with pytest.warns(hs.RangeWarning, match="taken as 1"):
        assert run(plugin, **STATE, theory=0.7) == pytest.approx(run("hardsphere", **STATE))


def test_parameters_broadcast():
    found = sasview.structure_factor(0, [[10], [0]], [0.0, 0.4], PERCUS_YEVICK)
    assert found == pytest.approx(np.array([[1, 0.6**4 / 1.8**2], [1, 1]]))


def test_a_fit_does_not_flood_the_terminal():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for volfraction in np.linspace(0.5, 0.74, 50):
            sasview.structure_factor(Q, 45, volfraction, BAUS_COLOT)
    untested, unsolved = (str(warning.message) for warning in caught)
    assert "untested for volfraction above 0.55" in untested
    assert "no solution for volfraction above 0.57" in unsolved


@pytest.mark.slow
def test_sasviews_default_optimiser_terminates(plugin, tmp_path):
    """It is in its own process, since NaN makes it loop for ever."""
    released = tmp_path / "hardspheres_sq.py"
    released.write_bytes(RELEASED.read_bytes())
    cases = [(plugin, 0), (plugin, 4), (str(released), 4)]
    script = Path(__file__).with_name("fit_too_dense.py")
    done = subprocess.run(
        [sys.executable, script, json.dumps(cases)], capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    assert "rational-function has no solution for volfraction above 0.5597" in done.stderr
    fits = np.loadtxt(done.stdout.splitlines())
    assert fits == pytest.approx(np.tile([50, 0.58], (3, 1)), rel=0.15)

import warnings

import numpy as np
import pytest
from bumps.fitters import fit
from bumps.names import FitProblem
from hypothesis import given, settings
from hypothesis import strategies as st
from sasmodels.bumps_model import Experiment, Model
from sasmodels.core import load_model
from sasmodels.data import Data1D
from sasmodels.direct_model import call_kernel

import hardspheres as hs
from hardspheres import sasview
from hardspheres.theories.ranges import Range

Q = np.geomspace(0.001, 0.4, 120)
SPHERES = {"sld": 2.0, "sld_solvent": -0.5, "radius": 45.0}
STATE = SPHERES | {"spread": 0.1, "volfraction": 0.42}


@pytest.fixture(scope="module")
def plugin(tmp_path_factory):
    return sasview.write_plugin(tmp_path_factory.mktemp("plugins")).with_name("hardspheres_iq.py")


def run(name, q=Q, **parameters):
    kernel = load_model(str(name), dtype="double").make_kernel([q])
    return call_kernel(kernel, parameters | {"background": 0}, cutoff=0)


def test_declaration(plugin):
    table = load_model(str(plugin)).info.parameters
    assert [parameter.name for parameter in table.kernel_parameters] == list(STATE)
    assert not any(parameter.polydisperse for parameter in table.kernel_parameters)


@pytest.mark.parametrize("spread", [0, 0.05, 0.3])
def test_when_dilute_it_is_sasmodels_sphere_on_an_absolute_scale(plugin, spread):
    sizes = {"pd": spread, "pd_type": "schulz", "pd_n": 800, "pd_nsigma": 12}
    expected = run("sphere", scale=1e-8, **SPHERES, **{f"radius_{k}": v for k, v in sizes.items()})
    found = run(plugin, **SPHERES, spread=spread, volfraction=1e-8)
    assert found == pytest.approx(expected, rel=1e-4, abs=0)


def test_monodisperse_spheres_give_the_product(plugin):
    product = run(f"sphere@{plugin.with_name('hardspheres_sq.py')}", **SPHERES, volfraction=0.42)
    assert run(plugin, **STATE | {"spread": 0}) == pytest.approx(product, rel=1e-6)


def test_polydispersity_changes_the_structure_factor(plugin):
    ratio = run(plugin, **STATE) / run(plugin, **STATE | {"volfraction": 0.42e-9}) * 1e-9
    fluid = hs.Calibrated().solve(eta=0.42, sizes=hs.Schulz(0.1, radius=45))
    assert ratio == pytest.approx(fluid.measurable_structure_factor(Q), rel=1e-6)


@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
def test_past_the_limit_it_is_the_curve_at_the_limit(plugin):
    sizes = hs.Schulz(0.1, radius=45)
    limit = Range.of(hs.Calibrated(), sizes).solvable[1]
    with pytest.warns(hs.RangeWarning) as caught:
        found = run(plugin, **STATE | {"volfraction": 0.74})
    assert f"no solution for volfraction above {limit:.4g}" in str(caught[0].message)
    there = hs.Calibrated().solve(eta=limit, sizes=sizes)
    assert found == pytest.approx(1e-4 * 2.5**2 * there.intensity(Q))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
@settings(max_examples=25)
@given(st.floats(0), st.floats(-0.1, 1.1), st.floats(-0.1, 0.8))
def test_every_value_gives_a_curve(radius, spread, volfraction):
    found = sasview.intensity(np.r_[0, Q[::5], np.inf], 1, 6, radius, spread, volfraction)
    assert np.all(np.isfinite(found) & (found >= 0))


@pytest.mark.slow
def test_a_high_polydispersity_refused_below_jamming_gives_a_curve():
    """This is the hard case, since the theory solves again at a higher volfraction."""
    spread, volfraction = 0.8, 0.715
    with pytest.raises(hs.NoSolution, match="correction is too large"):
        hs.Calibrated().solve(eta=volfraction, sizes=hs.Schulz(spread))
    with pytest.warns(hs.RangeWarning) as caught:
        found = sasview.intensity(Q, 1, 6, 50, spread, volfraction)
    assert "no solution for volfraction above" in str(caught[0].message)
    assert np.all(np.isfinite(found) & (found > 0))


@pytest.mark.parametrize("name", ["radius", "volfraction"])
def test_no_particles_give_no_intensity(plugin, name):
    assert not run(plugin, **STATE | {name: 0}).any()


def test_nan_spoils_only_what_depends_on_it(plugin):
    assert np.isnan(run(plugin, np.array([0.1, np.nan, -0.1]), **STATE)).tolist() == [0, 1, 0]
    for name in STATE:
        assert np.isnan(sasview.intensity(Q, **STATE | {name: np.nan})).all()


@pytest.mark.parametrize("spread", [0, 0.19, 0.21, 0.29, 0.31])
@pytest.mark.parametrize("eta", [0.3, 0.54, 0.55])
def test_it_warns_wherever_the_theory_does(eta, spread):
    with warnings.catch_warnings(record=True) as theirs:
        warnings.simplefilter("always")
        hs.Calibrated().solve(eta=eta, sizes=hs.Schulz(spread))
    with warnings.catch_warnings(record=True) as ours:
        warnings.simplefilter("always")
        sasview.intensity(0.1, 1, 6, 50, spread, eta)
    assert bool(ours) == bool(theirs) == (spread > (0.3 if eta < 0.5445 else 0.2))


@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
def test_a_fit_recovers_the_sample(plugin):
    y = run(plugin, **STATE)
    start = STATE | {"radius": 48, "spread": 0.15, "volfraction": 0.3}
    model = Model(load_model(str(plugin)), background=0, **start)
    model.radius.range(0, np.inf)
    model.spread.range(0, 1)
    model.volfraction.range(0, 0.74)
    found = fit(FitProblem(Experiment(Data1D(Q, y, dy=0.01 * y), model)), method="lm")
    assert found.x == pytest.approx([45, 0.1, 0.42], rel=1e-5)

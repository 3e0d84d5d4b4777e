import numpy as np
import pytest
from sasmodels.core import load_model
from sasmodels.direct_model import call_kernel

import hardspheres as hs
from hardspheres import sasview

Q = np.linspace(0.001, 0.4, 300)
STATE = {"radius_effective": 45.0, "volfraction": 0.42}
PERCUS_YEVICK = sasview.CHOICES.index("percus-yevick")


@pytest.fixture(scope="module")
def plugin(tmp_path_factory):
    return str(sasview.write_plugin(tmp_path_factory.mktemp("plugins") / "new"))


def run(name, **parameters):
    return call_kernel(load_model(name, dtype="double").make_kernel([Q]), parameters)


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


@pytest.mark.parametrize("bad", [{"volfraction": 0.7}, {"radius_effective": 0}, {"theory": 0.5}])
def test_bad_parameters_give_nan(plugin, bad):
    assert np.isnan(run(plugin, **STATE | bad)).all()


def test_an_edited_plugin_is_kept(tmp_path):
    path = sasview.write_plugin(tmp_path)
    assert sasview.write_plugin(tmp_path) == path
    path.write_text("mine")
    with pytest.raises(ValueError, match="--overwrite"):
        sasview.write_plugin(tmp_path)
    assert path.read_text() == "mine"
    assert "Iq" in sasview.write_plugin(tmp_path, overwrite=True).read_text()

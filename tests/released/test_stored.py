"""What the releases from 3b83ef8 on stored still opens.

The files in each folder were written by that release, from `samples`. Never regenerate them.
"""

import csv
import json
import pickle
import runpy
import shutil
from dataclasses import asdict
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from released import samples

import hardspheres as hs
from hardspheres import sasview
from hardspheres.cli import main

LATEST = Path(__file__).with_name("2f3b71b")
WITH_POTENTIALS = pytest.mark.parametrize("release", ["bec17de", "2f3b71b"], indirect=True)
Q = np.array([0, 2, 6.5, 13])


@pytest.fixture(params=["3b83ef8", "bec17de", "2f3b71b"])
def release(request):
    return Path(__file__).with_name(request.param)


@cache
def pickled(release, kind):
    return pickle.loads((release / f"{kind}.pickle").read_bytes())


def pairs(release, kind):
    """Each stored object, beside the one that today's code makes of the same arguments."""
    today = getattr(samples, kind)()
    return [(old, today[name]) for name, old in pickled(release, kind).items()]


def split(path):
    """The comments of a CSV file, less the version of the package, and its rows."""
    lines = path.read_text("utf-8").splitlines()
    comments = [line for line in lines if line.startswith("#")]
    comments[0] = comments[0].partition(",")[2]
    return comments, list(csv.reader(lines[len(comments) :]))


@pytest.mark.parametrize("name", samples.TABLES)
def test_commands_write_the_same_tables(release, name, tmp_path):
    check_table(release, name, samples.TABLES[name], tmp_path)


@WITH_POTENTIALS
@pytest.mark.parametrize("name", samples.LIQUID_TABLES)
def test_commands_write_the_same_tables_of_liquids(release, name, tmp_path):
    """After bec17de, the bridge correction of long-ranged repulsions changed by a few per cent."""
    command = samples.LIQUID_TABLES[name]
    corrected = release.name == "bec17de" and "--theory none" not in command
    check_table(release, name, command, tmp_path, 0.03 if corrected else 1e-6)


@pytest.mark.parametrize("name", samples.LIQUID_EOS)
def test_eos_writes_the_same_columns_for_a_liquid(name, tmp_path):
    check_table(LATEST, name, samples.LIQUID_EOS[name], tmp_path)


@pytest.mark.slow
def test_a_fitted_curve_opens_and_keeps_its_columns(tmp_path, monkeypatch):
    monkeypatch.chdir(LATEST)
    assert main([*samples.FITTED_CURVE.split(), str(tmp_path / "new.csv")]) == 0
    old, new = (split(path)[1] for path in (LATEST / "fitted-curve.csv", tmp_path / "new.csv"))
    assert new[0][: len(old[0])] == old[0]
    stored = np.array(old[1:], float)
    assert np.array(new[1:], float)[:, :5] == pytest.approx(stored, rel=1e-5, nan_ok=True)
    curve = hs.read_curve("fitted-curve.csv", quantity="iq")
    assert np.c_[curve.q, curve.value].tolist() == stored[:, :2].tolist()


def check_table(release, name, command, tmp_path, tolerance=1e-6):
    assert main([*command.split(), "-o", str(tmp_path / name)]) == 0
    (comments, new), (old_comments, old) = split(tmp_path / name), split(release / name)
    assert comments[0] == old_comments[0]
    assert {line for line in old_comments if " = " in line} <= set(comments)
    assert new[0] == old[0]
    assert np.array(new[1:], float) == pytest.approx(np.array(old[1:], float), rel=tolerance)


@pytest.mark.parametrize(
    ("name", "unit"), [("sq.csv", "1/A"), ("sm.csv", "1/nm"), ("iq.csv", "1/A")]
)
def test_a_stored_table_opens(release, name, unit):
    curve, rows = hs.read_curve(release / name), split(release / name)[1]
    assert (curve.q_unit, curve.error) == (unit, None)
    assert np.c_[curve.q, curve.value].tolist() == np.array(rows[1:], float).tolist()


@pytest.mark.slow
@pytest.mark.parametrize("name", samples.SERIES)
def test_a_series_keeps_its_columns_in_their_places(release, name, tmp_path, monkeypatch):
    monkeypatch.chdir(release)
    assert main([*samples.SERIES[name].split(), "-o", str(tmp_path / name)]) == 2
    (comments, new), (old_comments, old) = split(tmp_path / name), split(release / name)
    assert comments[0] == old_comments[0]
    assert new[0][: len(old[0])] == old[0]
    assert [row[0] for row in new] == [row[0] for row in old]
    for column in map(old[0].index, ("eta", "diameter", "scale", "points")):
        found, stored = ([float(row[column]) for row in rows[1:]] for rows in (new, old))
        assert found == pytest.approx(stored, rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("path", sorted(LATEST.parent.glob("*/fit-*.json")), ids=lambda p: p.stem)
def test_a_stored_fit_opens_whole(path):
    release, name, text = path.parent, path.stem.removeprefix("fit-"), path.read_text("utf-8")
    fit, stored = hs.FitResult.from_json(text), json.loads(text)
    again = json.loads(fit.to_json())
    assert list(again.items())[: len(stored)] == list(stored.items())
    assert fit == pickled(release, "fits")[name]
    assert hash(fit) == hash(pickled(release, "fits")[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sq", "iq", "core"])
def test_a_pickled_fit_still_gives_its_curve(release, name):
    fit = pickled(release, "fits")[name]
    curve = fit.evaluate(fit.data.q, resolution=fit.data.resolution)
    # The curve with a core was made without the resolution that it states.
    assert curve == pytest.approx(fit.data.value, rel=1e-3 if name == "core" else 1e-6)
    assert "eta" in str(fit)
    assert hs.FitResult.from_json(fit.to_json()) == fit
    assert hs.plot_fit(fit).axes


@pytest.mark.slow
def test_a_pickled_charged_fit_still_gives_its_curve():
    fit = pickled(LATEST, "fits")["charged"]
    assert fit.evaluate(fit.data.q) == pytest.approx(fit.data.value, rel=1e-3)
    assert "debye" in str(fit).lower()


def test_pickled_equations_open(release):
    for old, new in pairs(release, "equations"):
        assert (old.name, old.valid_range) == (new.name, new.valid_range)
        eta = sum(new.valid_range) / 2
        for method in ("compressibility_factor", "inverse_compressibility"):
            assert getattr(old, method)(eta=eta) == pytest.approx(getattr(new, method)(eta=eta))


def test_pickled_theories_open(release):
    for old, new in pairs(release, "theories"):
        assert (type(old), old.label, old.valid_range) == (type(new), new.label, new.valid_range)
        assert old.structure_factor(Q, eta=0.4) == pytest.approx(new.structure_factor(Q, eta=0.4))
    assert all(pickled(release, "theories")[name] == kind() for name, kind in hs.THEORIES.items())


def test_pickled_sizes_open(release):
    for old, new in pairs(release, "sizes"):
        assert (old, hash(old), repr(old), old.spread) == (new, hash(new), repr(new), new.spread)


def test_pickled_structures_open(release):
    for old, new in pairs(release, "structures"):
        assert (old.eta, old.diameter, old.sizes) == (new.eta, new.diameter, new.sizes)
        assert old.intensity(Q / old.diameter) == pytest.approx(new.intensity(Q / new.diameter))


@WITH_POTENTIALS
def test_pickled_potentials_open(release):
    r = np.linspace(0.9, 3, 50)
    for old, new in pairs(release, "potentials"):
        assert (old, hash(old), old.hard_core) == (new, hash(new), new.hard_core)
        assert (repr(old), str(old)) == (repr(new), str(new))
        assert old(r, 0.9, 1.2) == pytest.approx(new(r, 0.9, 1.2))


@WITH_POTENTIALS
def test_pickled_liquids_open(release):
    for old, new in pairs(release, "liquids"):
        assert (old.theory, old.eta, old.sizes) == (new.theory, new.eta, new.sizes)
        assert old.structure_factor(Q / old.diameter) == pytest.approx(
            new.structure_factor(Q / new.diameter)
        )


@pytest.mark.parametrize(
    "path",
    [
        "measured.fitting._intensity:fit_intensity",
        "measured.fitting._structure_factor:fit_structure_factor",
        "measured.reading._request:FORMS",
        "plotting._fit:plot_fit",
        "sasview._curves:structure_factor",
        "sasview._folder:write_plugin",
    ],
)
def test_a_name_is_still_found_in_the_file_that_defined_it(path):
    file, _, name = f"hardspheres.{path}".partition(":")
    assert getattr(import_module(file), name) is getattr(
        import_module(file.rpartition(".")[0]), name
    )


def test_pickled_curves_open(release):
    today = {"table": hs.read_curve(release / "sm.csv"), "coated": samples.coated_curve()}
    for name, old in pickled(release, "curves").items():
        new = today[name]
        assert (old.q_unit, old.columns) == (new.q_unit, new.columns)
        assert asdict(old.origin) == asdict(new.origin)
        for field in ("q", "value", "error", "resolution"):
            assert getattr(old, field) == pytest.approx(getattr(new, field))


def test_pickled_simulated_states_open(release):
    assert pickled(release, "states")
    assert set(pickled(release, "states")) <= set(hs.reference.states())


@pytest.fixture
def plugins(release, tmp_path):
    """A folder as the release wrote it, except that its zip holds no code."""
    folder = tmp_path / "released"
    folder.mkdir()
    for path in (release / "plugins").iterdir():
        shutil.copy(path, folder / path.name.removesuffix(".txt"))
    return folder


@pytest.mark.slow
def test_the_command_upgrades_a_plugin_folder(plugins, tmp_path):
    assert main(["sasview-plugin", str(plugins)]) == 0
    new = sasview.write_plugin(tmp_path / "new").parent
    upgraded, fresh = ({p.name: p.read_bytes() for p in f.iterdir()} for f in (plugins, new))
    assert upgraded == fresh


@pytest.mark.slow
def test_the_model_files_run_on_todays_zip(release, plugins, tmp_path):
    new = sasview.write_plugin(tmp_path / "new")
    shutil.copy(new.with_name("hardspheres_package.zip"), plugins)
    sq, iq = (runpy.run_path(str(plugins / f"hardspheres_{name}.py")) for name in ("sq", "iq"))
    assert sq["parameters"][2][3] == [list(sasview.CHOICES[:5])]
    assert sq["Iq"](np.zeros(1), 50.0, 0.4, 1) == pytest.approx([0.6**4 / 1.8**2])
    table = hs.read_curve(release / "iq.csv")
    assert iq["Iq"](table.q, 1, 6, 50, 0.1, 0.3) == pytest.approx(25e-4 * table.value, rel=1e-6)


@pytest.mark.slow
@WITH_POTENTIALS
def test_the_model_files_of_liquids_run_on_todays_zip(plugins, tmp_path):
    new = sasview.write_plugin(tmp_path / "new")
    shutil.copy(new.with_name("hardspheres_package.zip"), plugins)
    for name in ("hardspheres_charged.py", "hardspheres_sticky.py"):
        old, today = (runpy.run_path(str(folder / name)) for folder in (plugins, new.parent))
        defaults = [row[2] for row in old["parameters"]]
        assert old["Iq"](Q / 100, *defaults) == pytest.approx(today["Iq"](Q / 100, *defaults))

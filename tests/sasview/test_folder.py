import json
import runpy
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import hardspheres as hs
from hardspheres import sasview
from hardspheres.cli import main

RELEASED = Path(__file__).parents[1] / "released" / "8ae5bb0" / "hardspheres_sq.py.txt"
FILES = ("hardspheres_package.zip", *(f"{name}.py" for name in sasview.MODELS))
# Like SasView's installer: the standard library, the packages that it bundles, and nothing else.
FROZEN = f"""
import importlib.machinery, importlib.util, json, sys

class Bundle:
    def find_spec(name, path, target=None):
        if name in ("numpy", "scipy", "sasmodels", "siphash24"):
            return importlib.machinery.PathFinder.find_spec(name, {sys.path!r})

sys.meta_path.append(Bundle)
assert not any(map(importlib.util.find_spec, ("hardspheres", "matplotlib")))

import numpy as np
from sasmodels.sasview_model import load_custom_model

def curve(path, **parameters):
    model = load_custom_model(path)()
    for name, value in parameters.items():
        model.setParam(name, value)
    return model.evalDistribution(np.array([0.01, 0.07])).tolist()
"""


ARCHIVE = sasview.folder._archive
SHARED_ARCHIVE = cache(ARCHIVE)


@pytest.fixture(autouse=True)
def _zip_the_package_once(monkeypatch):
    monkeypatch.setattr(sasview.folder, "_archive", SHARED_ARCHIVE)


@pytest.fixture
def folder(tmp_path):
    return sasview.write_plugin(tmp_path / "Zoë's plugin models").parent


@pytest.fixture
def other_version(tmp_path):
    (tmp_path / "hardspheres.py").write_text("__version__ = 'other'")
    return "other"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def frozen(code, folder):
    command = [sys.executable, "-I", "-S", "-B", "-c", FROZEN + code]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def expected(name):
    return hs.THEORIES[name]().structure_factor([0.01, 0.07], eta=0.2, radius=50)


@pytest.mark.slow
def test_the_folder_works_where_the_package_is_not_installed(folder, other_version):
    """It also leaves the name free for a version that is imported afterwards."""
    code = """
curves = [curve("hardspheres_sq.py", theory=n) for n in range(5)]
[name] = [name for name in sys.modules if name.startswith("hardspheres") and "." not in name]
reference = sys.modules[name].reference
simulated = reference.structure_factor(rho=0.884).value.tolist()
intensities = [curve("hardspheres_iq.py", volfraction=eta, background=0) for eta in (0.2, 0.54)]
sys.path.append("..")
import hardspheres
print(json.dumps([curves, simulated, intensities, hardspheres.__version__]))
"""
    curves, simulated, intensities, version = frozen(code, folder.rename(folder.with_name("moved")))
    assert version == other_version
    assert curves == pytest.approx(np.array([expected(name) for name in sasview.CHOICES]))
    assert simulated == hs.reference.structure_factor(rho=0.884).value.tolist()
    here = [sasview.intensity([0.01, 0.07], 1, 6, 50, 0.1, eta) for eta in (0.2, 0.54)]
    assert intensities == pytest.approx(np.array(here))


@pytest.mark.slow
def test_an_imported_version_is_neither_used_nor_disturbed(folder, other_version):
    code = """
sys.path.append("..")
import hardspheres
print(json.dumps([curve("hardspheres_sq.py"), hardspheres.__version__]))
"""
    assert frozen(code, folder) == [pytest.approx(expected("calibrated")), other_version]


@pytest.mark.slow
def test_the_zip_holds_every_file_of_the_package(folder):
    package = Path(hs.__file__).parent
    kinds = (".py", ".csv", ".json", ".npz")
    needed = {p.relative_to(package).as_posix() for p in package.rglob("*") if p.suffix in kinds}
    with zipfile.ZipFile(folder / FILES[0]) as archive:
        assert archive.testzip() is None
        held = {name.partition("/")[2] for name in archive.namelist()}
    assert held == needed | {"py.typed"}


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_bytes(b"PK")])
def test_a_model_without_its_zip_says_what_it_lacks(folder, damage):
    damage(folder / FILES[0])
    with pytest.raises(ImportError, match=r"hardspheres_package\.zip is missing or damaged"):
        runpy.run_path(str(folder / "hardspheres_sq.py"))


@pytest.mark.parametrize(
    ("what", "old"),
    [
        ("numpy.__version__", "1.25.2"),
        ("scipy.__version__", "1.9.0rc1"),
        ("sys.version_info", (3, 8, 10)),
    ],
)
def test_an_old_sasview_is_told_what_it_lacks(folder, monkeypatch, what, old):
    with monkeypatch.context() as patch, pytest.raises(ImportError, match=r"as in SasView 6\.0"):
        patch.setattr(what, old)
        runpy.run_path(str(folder / "hardspheres_iq.py"))


def test_a_zip_that_is_replaced_while_sasview_runs_is_read_anew(folder):
    def load():
        return runpy.run_path(str(folder / "hardspheres_sq.py"))["_curve"]

    installed = (folder / FILES[0]).read_bytes()
    for version in ("earlier", "later"):
        with zipfile.ZipFile(folder / FILES[0], "w") as archive:
            archive.writestr(f"hardspheres_{version}/__init__.py", "")
            code = f"class Model: curve = {version!r}\nMODELS = dict(hardspheres_sq=Model)"
            archive.writestr(f"hardspheres_{version}/sasview.py", code)
        assert load() == version
    (folder / FILES[0]).write_bytes(installed)
    assert load()([0.01, 0.07], 50, 0.2) == pytest.approx(expected("calibrated"))


def test_the_files_are_the_same_each_time(folder, monkeypatch):
    before = contents(folder)
    monkeypatch.setattr(sasview.folder, "_archive", ARCHIVE)
    assert sasview.write_plugin(folder) == folder / "hardspheres_sq.py"
    assert contents(folder) == before
    assert sorted(before) == sorted(FILES)


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_an_unedited_released_file_is_replaced(folder, line_end):
    new = contents(folder)
    (folder / "hardspheres_sq.py").write_bytes(RELEASED.read_bytes().replace(b"\n", line_end))
    sasview.write_plugin(folder)
    assert contents(folder) == new


def test_the_files_of_another_version_are_replaced(folder, monkeypatch):
    before = contents(folder)
    monkeypatch.setattr(sasview.folder, "_archive", ARCHIVE)
    monkeypatch.setattr(sasview.folder, "source_of", lambda model: "later = True\n")
    monkeypatch.setattr(sasview.folder, "_walk", lambda package: [("__init__.py", b"")])
    sasview.write_plugin(folder)
    assert contents(folder)[FILES[0]] != before[FILES[0]]
    monkeypatch.undo()
    sasview.write_plugin(folder)
    assert contents(folder) == before


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    "edit",
    [
        lambda old: b"mine",
        lambda old: old + b"# mine\n",
        lambda old: old.replace(b"hardspheres", b"softspheres", 1),
        lambda old: RELEASED.read_bytes().replace(b"50.0", b"60.0"),
    ],
)
def test_an_edited_file_is_kept_and_nothing_is_written(folder, tmp_path, name, edit):
    new, other = contents(folder), tmp_path / "other"
    other.mkdir()
    (other / name).write_bytes(edit(new[name]))
    with pytest.raises(ValueError, match=f"{name} exists .* --overwrite"):
        sasview.write_plugin(other)
    assert contents(other) == {name: edit(new[name])}
    sasview.write_plugin(other, overwrite=True)
    assert contents(other) == new


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("XDG_DATA_HOME", "LOCALAPPDATA"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.mark.parametrize(
    ("system", "variable", "place"),
    [
        ("linux", "LOCALAPPDATA", ".local/share/SasView"),
        ("linux", "XDG_DATA_HOME", "set/SasView"),
        ("darwin", "LOCALAPPDATA", "Library/Application Support/SasView"),
        ("win32", "LOCALAPPDATA", "set/sasview/SasView"),
        ("win32", "XDG_DATA_HOME", "AppData/Local/sasview/SasView"),
    ],
)
def test_the_default_folder_is_sasviews_own(home, monkeypatch, system, variable, place):
    monkeypatch.setenv(variable, str(home / "set"))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        path = sasview.write_plugin()
    assert path == home / place / "plugin_models" / "hardspheres_sq.py"
    assert path.exists()


def test_the_command_needs_no_folder(home, capsys):
    assert main(["sasview-plugin"]) == 0
    [folder] = home.rglob("plugin_models")
    assert capsys.readouterr().out == f"{folder / 'hardspheres_sq.py'}\n"
    assert sorted(contents(folder)) == sorted(FILES)


def test_the_folder_of_sasview_6_0_is_reached_where_no_shell_expands_the_tilde(home):
    assert main(["sasview-plugin", "~/.sasview/plugin_models"]) == 0
    assert sorted(contents(home / ".sasview" / "plugin_models")) == sorted(FILES)

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hardspheres as hs

ROOT = Path(__file__).parents[1]
FOLDERS = ("src", "tests", "docs", "figures", "notebooks", "tools")
LITTER = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info")


def output(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def test_import_and_the_papers_theory_load_nothing_heavy():
    code = (
        "import sys, hardspheres as hs; hs.BausColot().structure_factor(1, eta=0.3);"
        "print([name for name in ('matplotlib', 'scipy') if name in sys.modules])"
    )
    assert output(sys.executable, "-c", code).strip() == "[]"


def test_every_public_name_exists():
    assert set(hs.__all__) <= set(dir(hs))
    assert not hasattr(hs, "absent")


def files_under(folder):
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in found if not any(LITTER(path, path.parts))}


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    """The source distribution, unpacked."""
    work = tmp_path_factory.mktemp("sdist")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, work / name, ignore=LITTER)
    for name in ("pyproject.toml", "MANIFEST.in", "Makefile", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, work)
    build = "from setuptools.build_meta import build_sdist; build_sdist('dist')"
    output(sys.executable, "-c", build, cwd=work)
    shutil.unpack_archive(*work.glob("dist/*.tar.gz"), work / "unpacked")
    return work / "unpacked" / f"hardspheres-{hs.__version__}"


@pytest.mark.slow
@pytest.mark.parametrize("name", FOLDERS)
def test_the_sdist_has_all_that_the_tests_need(sdist, name):
    assert files_under(sdist / name) == files_under(ROOT / name)


@pytest.mark.slow
def test_a_wheel_built_from_it_works_from_any_folder(sdist, tmp_path):
    target = tmp_path / "installed"
    pip, offline = (sys.executable, "-m", "pip"), ("--no-deps", "--no-index")
    output(*pip, "wheel", *offline, "--no-build-isolation", "--wheel-dir", tmp_path, sdist)
    output(*pip, "install", *offline, "--no-compile", "--target", target, *tmp_path.glob("*.whl"))
    assert files_under(target / "hardspheres") == files_under(ROOT / "src" / "hardspheres")
    there = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    assert str(target) in output(sys.executable, "-c", "import hardspheres as h; print(h)", **there)
    arguments = ("plot", "--rho", "0.884", "--theory", "calibrated", "--simulation")
    output(target / "bin" / "hardspheres", *arguments, **there)
    assert (tmp_path / "sq.png").stat().st_size > 10_000

import os
import shutil
import subprocess
import sys
from pathlib import Path

import hardspheres as hs

ROOT = Path(__file__).parents[1]


def output(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def test_import_and_the_papers_theory_load_nothing_heavy():
    code = (
        "import sys, hardspheres as hs; hs.BausColot().structure_factor(1, eta=0.3);"
        "print([name for name in ('matplotlib', 'scipy') if name in sys.modules])"
    )
    assert output(sys.executable, "-c", code).strip() == "[]"


def test_every_public_name_exists_and_is_documented():
    for name in hs.__all__:
        assert name in dir(hs)
        assert name.isupper() or getattr(hs, name).__doc__
    assert not hasattr(hs, "absent")


def test_a_built_wheel_works_from_any_folder(tmp_path):
    source, target = tmp_path / "source", tmp_path / "installed"
    shutil.copytree(ROOT / "src", source / "src", ignore=shutil.ignore_patterns("*.egg-info"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    pip, offline = (sys.executable, "-m", "pip"), ("--no-deps", "--no-index")
    output(*pip, "wheel", *offline, "--no-build-isolation", "--wheel-dir", tmp_path, source)
    output(*pip, "install", *offline, "--target", target, *tmp_path.glob("*.whl"))
    assert (target / "hardspheres" / "py.typed").exists()
    there = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    assert str(target) in output(sys.executable, "-c", "import hardspheres as h; print(h)", **there)
    arguments = ("plot", "--rho", "0.884", "--theory", "calibrated", "--simulation")
    output(target / "bin" / "hardspheres", *arguments, **there)
    assert (tmp_path / "sq.png").stat().st_size > 10_000

"""What every plugin model must do, run from its zip with today's libraries and with SasView 6.0's.

`make test` builds the environment of SasView 6.0, and names its Python in SASVIEW_6_0_PYTHON.
"""

import inspect
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from hardspheres import sasview


class Row(NamedTuple):
    """`states` should reach each branch of the model. `beyond` is past a limit, named in `says`."""

    states: list[dict]
    beyond: dict
    says: str


ROWS = {
    "hardspheres_sq": Row(
        [{"theory": n, "volfraction": eta} for n in range(5) for eta in (0.01, 0.45)]
        + [{"volfraction": 0.6}],
        {"volfraction": 0.74},
        "calibrated has no solution for volfraction above 0.64",
    ),
    "hardspheres_iq": Row(
        [{"spread": s, "volfraction": eta} for s in (0, 0.1, 0.3) for eta in (0.01, 0.5, 0.6)],
        {"spread": 1.5},
        "no solution for spread above 1",
    ),
    "hardspheres_charged": Row(
        [{}, {"volfraction": 0.3, "concentration_salt": 0.1}, {"volfraction": 1e-7}],
        {"radius_effective": 1000, "volfraction": 0.2, "charge": 200, "dielectconst": 10},
        "has not determined charge",
    ),
    "hardspheres_sticky": Row(
        [{}, {"volfraction": 0.45, "perturb": 0.01}, {"stickiness": 100}],
        {"stickiness": -1},
        "two-phase region",
    ),
}
# There are enough points to reach the code that is tuned for long arrays.
Q = np.linspace(0, 0.5, 1501).round(6)
every_model = pytest.mark.parametrize("name", ROWS)


@pytest.fixture(scope="module", params=["today", "SasView 6.0"])
def outcome(request, tmp_path_factory):
    old = request.param != "today"
    python = os.environ.get("SASVIEW_6_0_PYTHON") if old else sys.executable
    if not python:
        pytest.skip("SASVIEW_6_0_PYTHON is not set; `make test` sets it")
    folder = sasview.write_plugin(tmp_path_factory.mktemp("plugins")).parent
    states = {name: [*row.states, row.beyond] for name, row in ROWS.items()}
    script = Path(__file__).with_name("run_as_sasview.py")
    command = [python, "-I", script, folder, json.dumps(Q.tolist()), json.dumps(states)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert not old or [v.rpartition(".")[0] for v in found["versions"]] == ["1.26", "1.13"]
    return found


def test_every_model_has_a_row():
    assert ROWS.keys() == sasview.MODELS.keys()


@every_model
def test_its_function_takes_its_parameters_in_their_order(name):
    model = sasview.MODELS[name]
    names = [parameter.name for parameter in model.parameters]
    assert list(inspect.signature(model.curve).parameters) == ["q", *names]


@pytest.mark.slow
@every_model
@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
def test_it_gives_the_packages_curves(outcome, name):
    model, row = sasview.MODELS[name], ROWS[name]
    defaults = {parameter.name: parameter.default for parameter in model.parameters}
    background = 0 if model.is_structure_factor else 0.001  # These are sasmodels' defaults.
    for state, found in zip([*row.states, row.beyond], outcome[name]["curves"], strict=True):
        expected = model.curve(Q, **defaults | state) + background
        np.testing.assert_allclose(found, expected, rtol=1e-6, equal_nan=False, err_msg=str(state))


@pytest.mark.slow
@every_model
def test_its_warning_reaches_sasviews_log(outcome, name):
    [line] = [line for line in outcome[name]["log"] if ROWS[name].says in line]
    assert line.startswith("WARNING hardspheres.sasview: ")


@pytest.mark.slow
@every_model
def test_it_runs_in_the_workers_of_a_parallel_fit(outcome, name):
    assert outcome[name]["in a worker"] == pytest.approx(outcome[name]["curves"][-1], rel=1e-6)

import csv
import json
import sys
from pathlib import Path

import numpy as np
import pytest

import hardspheres as hs
from hardspheres.cli import fit_command, main, progress

PY, X = hs.PercusYevick(), np.geomspace(0.5, 30, 60)
QUICK = ["--intensity", "--theory", "percus-yevick"]


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, eta=0.3, dq=0):
    value = PY.solve(eta=eta, sizes=hs.Schulz(0.1)).intensity(X)
    table = np.c_[X / 100, value, value / 100, np.full(60, dq)]
    np.savetxt(name, table, header="q(1/A) I dI dq")
    return name


def rows(text):
    return list(csv.DictReader(line for line in text.splitlines() if line[0] != "#"))


def test_one_intensity(capsys):
    assert main(["fit", save("a.dat"), *QUICK, "--spread", "0.1", "--json", "--plot", "a.png"]) == 0
    fit = hs.FitResult.from_json(capsys.readouterr().out)
    assert (fit.eta, fit.radius, fit.length_unit) == (pytest.approx(0.3), pytest.approx(50), "A")
    assert set(fit.fixed) == {"spread", "core"}
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_a_series_survives_a_bad_file(capsys):
    Path("bad.dat").write_text("no numbers")
    names = [save("=1+1", 0.2), "bad.dat", "missing.dat", save("0.40", 0.4), save("#a, b.dat")]
    assert main(["fit", *names, *QUICK, "--spread", "0.1"]) == 2
    out, err = capsys.readouterr()
    table = rows(out)
    assert [row["file"] for row in table] == ["./=1+1", *names[1:3], "./0.40", "#a, b.dat"]
    etas = [float(row["eta"]) for row in table]
    assert etas == pytest.approx([0.2, np.nan, np.nan, 0.4, 0.3], nan_ok=True)
    assert [bool(row["error"]) for row in table] == [False, True, True, False, False]
    assert [row["verdict"] for row in table] == ["good", "", "", "good", "good"]
    assert "missing.dat: failed" in err


@pytest.mark.slow
def test_a_series_of_structure_factors_as_json_and_plots(capsys):
    for name in "ab":
        assert main(["table", "--eta", "0.4", "--points", "60", "-o", f"{name}.csv"]) == 0
    assert main(["fit", "a.csv", "b.csv", "--json", "--plot", "fit.svg"]) == 0
    out, err = capsys.readouterr()
    assert [entry["file"] for entry in json.loads(out)] == ["a.csv", "b.csv"]
    assert hs.FitResult.from_json(json.dumps(json.loads(out)[1])).points == 60
    assert "b.csv: the table was made by another theory" in err
    assert Path("fit-2.svg").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("quantity", "options", "message"),
    [("iq", QUICK, "other sizes, LogNormal"), ("sm", [], "polydisperse spheres, LogNormal")],
)
def test_a_table_of_other_sizes_is_noted(quantity, options, message, capsys):
    table = "table --eta 0.3 --spread 0.1 --distribution lognormal --points 60 -o t.csv --quantity"
    assert main([*table.split(), quantity]) == 0
    assert main(["fit", "t.csv", *options]) == 0
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("dq", "options", "message"),
    [
        (0, [], "fit --intensity"),
        (0, ["--spread", "0.1"], "--spread applies only"),
        (0, ["--upturn"], "--upturn applies only"),
        (0, [*QUICK, "--core", "b.dat"], "name it before this flag"),
        (0, ["--charged"], "--charged applies only"),
        (0, [*QUICK, "--debye-length", "20"], "add charged=True (--charged)"),
        (0, ["--intensity", "--charged", "--yukawa", "10", "2"], "takes no other"),
        (-0.117, QUICK, "sasview-plugin"),
    ],
)
def test_refusals(dq, options, message, capsys):
    assert main(["fit", save("a.dat", dq=dq), *options]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(terminal, capsys, monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    assert main(["fit", save("a.dat"), *QUICK, "--spread", "0.1"]) == 0
    err = capsys.readouterr().err
    assert ("a.dat: refining eta = 0.3" in err) == terminal
    assert not "".join(err.split("\r")[-2:]).strip()


@pytest.mark.slow
def test_a_suggestion_can_be_pasted(capsys):
    value = PY.solve(eta=0.3, sizes=hs.Schulz(0.1)).intensity(X) + 0.01 / X**3
    np.savetxt("a.dat", np.c_[X / 100, value, value / 100])
    assert main(["fit", "a.dat", *QUICK, "-o", "-"]) == 0
    (row,) = rows(capsys.readouterr().out)
    assert list(row).index("error") < list(row).index("upturn") < list(row).index("core_diameter")
    assert row["suggestion"] == "add --upturn"
    assert main(["fit", "a.dat", *QUICK, *row["suggestion"].split()[1:], "--json"]) == 0
    fit = hs.FitResult.from_json(capsys.readouterr().out)
    assert (fit.eta, fit.upturn, fit.suggestion) == (pytest.approx(0.3), pytest.approx(3), {})
    assert main(["fit", "a.dat", *QUICK, "--no-suggest", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["suggestion"] == {}


def test_patterns_are_expanded_where_the_shell_leaves_them(capsys):
    Path("run[1]").mkdir()
    Path("run[1]/folder.dat").mkdir()
    names = [save(str(Path("run[1]", name))) for name in ("b.dat", "a.dat")]
    options = [*QUICK, "--spread", "0.1", "--no-suggest"]
    assert main(["fit", "run[1]/*.dat", "none?.dat", *options]) == 2
    table = rows(capsys.readouterr().out)
    assert [Path(row["file"]) for row in table] == [*map(Path, sorted(names)), Path("none?.dat")]
    assert [bool(row["error"]) for row in table] == [False, False, True]
    assert main(["fit", "run[1]/*.dat", *options, "-o", names[0]]) == 2
    assert "would be lost" in capsys.readouterr().err


def test_the_fitted_curve_is_written_as_a_table(capsys):
    options = [*QUICK, "--spread", "0.1", "--no-suggest", "--curve", "fit.csv"]
    assert main(["fit", save("a.dat"), save("b.dat", 0.2), *options]) == 0
    for name, eta in (("fit-1.csv", 0.3), ("fit-2.csv", 0.2)):
        table = rows(Path(name).read_text("utf-8"))
        assert list(table[0]) == ["q", "I", "error", "fit", "S_fit"]
        q, data, error, fit, s = np.array([list(row.values()) for row in table], float).T
        fluid = PY.solve(eta=eta, sizes=hs.Schulz(0.1))
        assert q == pytest.approx(X / 100)
        assert np.array([data, 100 * error, fit]) == pytest.approx(
            np.tile(fluid.intensity(X), (3, 1)), rel=1e-5
        )
        assert s == pytest.approx(fluid.measurable_structure_factor(X), rel=1e-5)
    curve = hs.read_curve("fit-2.csv")
    assert (curve.q_unit, curve.value[0], curve.error[0]) == ("1/A", data[0], error[0])


@pytest.mark.parametrize("columns", ["1 2", "1 2 3 4"])
def test_the_fitted_curve_can_be_fitted_again(run, columns):
    q = np.linspace(0.5, 15, 40)
    s = PY.structure_factor(q, eta=0.3) + np.random.default_rng(0).normal(0, 0.01, 40)
    np.savetxt("a.dat", np.c_[q, s, np.full(40, 0.01), q / 100])
    fit = "fit --theory percus-yevick --diameter 1 --no-suggest --json"
    first = run(f"{fit} a.dat --curve fit.csv --columns {columns}")
    again = run(f"{fit} fit.csv")
    assert again.err == first.err == ""
    assert json.loads(again.out)["eta"] == pytest.approx(json.loads(first.out)["eta"], rel=1e-8)


def test_ctrl_c_keeps_the_finished_rows(capsys, monkeypatch):
    def fit(curve, **options):
        if curve.name == "b.dat":
            raise KeyboardInterrupt
        return hs.fit_intensity(curve, **options)

    monkeypatch.setattr(fit_command, "fit_intensity", fit)
    names = [save(name) for name in ("a.dat", "b.dat", "c.dat")]
    assert main(["fit", *names, *QUICK, "--spread", "0.1", "--no-suggest", "-o", "fits.csv"]) == 130
    (row,) = rows(Path("fits.csv").read_text("utf-8"))
    assert (row["file"], float(row["eta"])) == ("a.dat", pytest.approx(0.3))
    assert "interrupted after 1 of 3 files" in capsys.readouterr().err


@pytest.mark.slow
def test_a_charge_from_the_shell_comes_after_the_older_columns(capsys):
    """The truth is a charge of 100, with a Debye length of 171 A."""
    path = Path(__file__).parents[1] / "measured/fitting/cases/low-salt.dat"
    options = ["--intensity", "--charged", "--debye-length", "171", "--no-suggest", "-o", "-"]
    assert main(["fit", str(path), *options, "--eta", "0.03"]) == 0
    (row,) = rows(capsys.readouterr().out)
    assert list(row)[-9:-2:2] == [
        "suggestion",
        "contact_error",
        "debye_length_error",
        "charge_error",
    ]
    assert (list(row)[-2:], row["verdict"]) == (["verdict", "misfit"], "good")
    assert float(row["misfit"]) < 0.02  # That is the noise of the curve.
    assert float(row["charge"]) == pytest.approx(100, rel=0.05)

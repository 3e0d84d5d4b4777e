import json
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import hardspheres as hs
from hardspheres.cli import main

# Written by hardspheres 0.1.0. It must open in every later release.
FORMAT_1 = """# hardspheres 0.1.0, table format 1
# S(q) from PercusYevick()
# eta = 0.45
# rho = 0.859436692696
# diameter = 2.0 nm
# q in 1/nm
q,S
0,0.0253479916897507
0.01,0.0253487411888111
"""


def test_table(run, parse):
    out, err = run("table --rho 1.04 --max 12 --points 13")
    assert parse(out)["S"][[0, 3, 7]] == pytest.approx(
        [0.009699026784333, 0.0188831310222, 3.656617010291], rel=1e-11
    )
    assert "BausColot(eos='liu', correction=1.1)" in out
    assert err == ""


@pytest.mark.parametrize(
    ("quantity", "column", "r", "value"), [("gr", "g", 100, 10 / 3), ("cr", "c", 0, -25)]
)
def test_real_space_tables(run, parse, quantity, column, r, value):
    table = parse(
        run(f"table --eta 0.4 --quantity {quantity} --radius 50 --theory percus-yevick").out
    )
    assert table[column][table["r"] == r] == pytest.approx([value])


def test_a_number_density(run, parse):
    out, err = run("table --number-density 0.0243 --diameter 3.3 --min 2.05 --max 2.05 --points 1")
    assert (parse(out)["S"], err) == (pytest.approx([2.56], abs=0.005), "")
    assert "number_density" in run("table --rho 0.0243 --diameter 3.3").err


def test_the_potential_as_it_was_understood(run, parse):
    table = parse(run("table --quantity u --yukawa 2 3 --diameter 10 --max 20 --points 5").out)
    expected = [np.inf, np.inf, 2, 2 * np.exp(-1.5) / 1.5, np.exp(-3)]
    assert (table["r"].tolist(), table["u"]) == ([0, 5, 10, 15, 20], pytest.approx(expected))
    charged = "table --quantity u --charge 97 --salt 5e-4 --radius 15 --unit nm --min 30"
    assert parse(run(f"{charged} --eta 0.2").out)["u"][0] == pytest.approx(24.9, abs=0.05)
    assert "potential at eta = 0:" in run(charged).out


@pytest.mark.parametrize("potential", ["--well 1 0.25", "--lennard-jones 1.5"])
def test_a_table_of_the_potential_is_read_back(run, parse, potential):
    run(f"table --quantity u {potential} -o u.csv")
    core = "--hard-core" if "well" in potential else "--no-hard-core"
    first, second = (run(f"eos --eta 0.4 {u}") for u in (potential, f"--potential u.csv {core}"))
    assert (parse(second.out)["Z"], second.err) == (pytest.approx(parse(first.out)["Z"], 5e-3), "")


def test_eos(run, parse):
    table = parse(run("eos --rho 0.884 1.04").out)
    assert table["Z"] == pytest.approx([10.19973291994, 17.90886983252], rel=1e-11)
    assert table["inverse_compressibility"] == pytest.approx([40.29657427158, 93.73011636171])
    assert "excess_free_energy" not in parse(run("eos --rho 1.1 --eos speedy-glass").out)


def test_list(run):
    out = run("list").out
    for model in (*hs.THEORIES.values(), *hs.EQUATIONS_OF_STATE.values()):
        assert model.name in out
        assert model.citation in out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "start"),
    [
        ("-o a.PNG --eos liu kolafa --correction 1 1.1 --log", b"\x89PNG"),
        (
            "-o a.pdf --quantity gr --simulation --theory calibrated baus-colot --eos kolafa",
            b"%PDF",
        ),
        ("-o a.svg --quantity cr --radius 5 --unit nm", b"<?xml"),
        ("--quantity u --lennard-jones 1.5", b"\x89PNG"),
    ],
)
def test_plot(run, options, start):
    run(f"plot --rho 0.471 0.884 {options}")
    (written,) = Path().iterdir()
    assert written.read_bytes().startswith(start)


@pytest.mark.slow
def test_a_table_is_read_back_fitted_and_overlaid(run):
    sizes = []
    for unit, radius in (("nm", 0.17), ("A", 1.7)):
        run(f"table --eta 0.45 --radius {radius} --unit {unit} --theory calibrated -o s.csv")
        fit = json.loads(run("fit s.csv --json --plot fit.png").out)
        assert (fit["eta"], fit["q_unit"], fit["format_version"]) == (
            pytest.approx(0.45),
            f"1/{unit}",
            1,
        )
        sizes.append(fit["diameter"])
    assert sizes == pytest.approx([0.34, 3.4])
    assert "3.4 (fixed) Å" in run("fit --scale s.csv --diameter 3.4 --columns q,2").out
    run("plot --eta 0.45 --diameter 3.4 --data s.csv -o both.svg")
    assert "s.csv" in Path("both.svg").read_text()
    assert Path("fit.png").stat().st_size > 10_000


def test_stored_tables_open(run):
    Path("old.csv").write_text(FORMAT_1)
    old = hs.read_curve("old.csv")
    assert (old.value[1], old.error, old.q_unit) == (0.0253487411888111, None, "1/nm")
    run("table --eta 0.2 0.45 --theory percus-yevick -o wide.csv")
    assert hs.read_curve("wide.csv", columns=["q", "S(eta=0.45)"]).value[0] == pytest.approx(
        old.value[0]
    )


def test_a_warning_is_one_line(run):
    assert run("eos --eta 0.6 --eos carnahan-starling").err.count("\n") == 1


def test_sasview_plugin(run):
    assert Path(run("sasview-plugin models").out.strip()) == Path("models/hardspheres_sq.py")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("plot --eta 0.94 -o keep.png", "reduced density"),
        ("plot --eta 0.3 0.6 -o keep.png", "0.5703"),
        ("plot --eta 0.3 -o keep.jpg", ".png, .svg or .pdf"),
        ("plot --eta 0.3 -o no/such.png", "no/such.png: No such file"),
        ("plot --eta 0.3", "sq.png exists"),
        ("plot --eta 0.3 --quantity cr --simulation", "not c(r)"),
        ("table -o keep.csv", "exactly one of eta"),
        ("table --eta 0.3 --rho 0.3", "exactly one of eta"),
        ("table --eta x", "invalid float"),
        ("table --eta 0.3 --points 1e12", "limit of 1e7"),
        ("table --eta 0.3 0.4 --points 6000000", "limit of 1e7"),
        ("table --eta 0.3 --points 0", "at least 1"),
        ("table --eta 0.3 --min -1", "not negative"),
        ("table --eta 0.3 --min 30", "must rise"),
        ("table --eta 0.3 --min 0 --log", "cannot start at 0"),
        ("table --eta 0.3 --unit nm", "give a diameter"),
        ("table --eta 0.3 --theory hnc", "choose from baus-colot"),
        ("table --eta 0.3 --theory calibrated --eos liu", "--eos does not apply"),
        ("table --quantity u --well 1 0.1 --eos liu kolafa", "give one theory"),
        ("table --number-density 0.02", "give a diameter"),
        ("table --rho 24.3 --diameter 0.33", "number_density"),
        ("table --quantity u", "needs a potential"),
        ("eos --eta 0.3 --eos pY", "choose from liu"),
        ("fit absent.dat --plot keep.png", "absent.dat: No such file"),
        ("fit .", "directory"),
        ("fit keep.png", "no table"),
        ("sasview-plugin keep.png", "keep.png"),
        ("table --eta 0.3 --quantity gr --q-max 0.3", "gr is against r"),
        ("plot --eta 0.3 --rmin 1 --max 5 -o keep.png", "sq is against q"),
        ("plot --quantity z --q-max=0.3", "z is against eta"),
        ("plot --quantity z --theory calibrated", "does not apply to Z"),
        ("table --eta 0.3 -o keep.png", "For an image, use `plot`"),
        ("eos --eta 0.3 -o z.XLSX", "a table is CSV"),
        ("table --eta 0.3 --spread 10", "percentage"),
        ("table --eta 0.3 --distribution normal", "needs --spread"),
        ("table --eta 0.3 --diameters 1 2", "needs both"),
        ("table --eta 0.3 --diameters 1 2 --fractions 1", "one length"),
        ("table --eta 0.3 --diameters 1 2 --fractions 1 -1", "not negative"),
        ("table --eta 0.3 --diameters 1 2 --fractions 1 1 --radius 3", "leave out"),
        ("table --eta 0.3 --spread 0.1 --unit nm", "give a diameter"),
        ("table --eta 0.3 --spread 0.1 --theory verlet-weis", "percus-yevick, rational-function"),
        ("draw", "invalid choice"),
    ],
)
def test_a_mistake_is_one_line_and_harms_no_file(run, command, message):
    for name in ("keep.png", "sq.png"):
        Path(name).write_text("mine")
    out, err = run(command, status=2)
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert [path.read_text() for path in Path().iterdir()] == ["mine", "mine"]


@pytest.mark.slow
def test_a_closed_pipe_ends_quietly():
    command = [sys.executable, "-m", "hardspheres", "table", "--eta", "0.4", "--points", "1e5"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.slow
@pytest.mark.parametrize("diameter", [1.1, 0.7, 3.4, 1 / 3, 123.456])
@pytest.mark.parametrize("grid", ["", "--points 6", "--points 5001"])
def test_the_row_at_the_diameter_holds_the_contact_value(run, parse, diameter, grid):
    command = f"table --eta 0.4 --quantity gr --diameter {diameter} --theory percus-yevick {grid}"
    table = parse(run(command).out)
    assert table["g"][np.abs(table["r"] - diameter).argmin()] == pytest.approx(10 / 3)


def test_running_out_of_memory_is_one_line(run, monkeypatch):
    monkeypatch.setattr(np, "linspace", lambda *_: np.empty(2**58))
    assert run("table --eta 0.3", status=2).err.startswith("hardspheres: error: out of memory")


def test_an_overflow_is_one_line(run):
    assert run("table --eta 0.3 --diameter 1e300 --quantity iq", status=2).err.count("\n") == 1


def test_other_libraries_warnings_are_not_printed_as_ours(run, monkeypatch, recwarn):
    class LikePyparsings(UserWarning, DeprecationWarning):
        pass

    def listing(_):
        warnings.warn("old name", LikePyparsings, stacklevel=1)
        warnings.warn("no such glyph", UserWarning, stacklevel=1)

    monkeypatch.setattr("hardspheres.cli.commands.list_models", listing)
    assert run("list").err == ""
    assert [str(warning.message) for warning in recwarn] == ["no such glyph"]


def test_threads_each_write_their_own_table(run, parse):
    etas = [0.1, 0.2, 0.3, 0.4]
    commands = [f"table --eta {eta} --theory percus-yevick -o {eta}.csv".split() for eta in etas]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(main, commands)) == [0] * 4
    for eta in etas:
        s = parse(Path(f"{eta}.csv").read_text())["S"]
        assert (len(s), s[0]) == (1001, pytest.approx((1 - eta) ** 4 / (1 + 2 * eta) ** 2))

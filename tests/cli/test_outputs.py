"""No output destroys a file of data, and a bad name is refused before any work."""

import errno
import gzip
import io
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import hardspheres as hs
from hardspheres.cli import fit_command, writing

RELEASED = Path(__file__).parents[1] / "released"
Q = np.linspace(0.5, 15, 30)
CURVE = "".join(
    f"{q} {s}\n" for q, s in zip(Q, hs.PercusYevick().structure_factor(Q, eta=0.3), strict=True)
)
FIT = "fit --theory percus-yevick --diameter 1 --no-suggest"
TABLES = ("table -o", "eos -o", "fit -o", "fit --curve")
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX's devices, links or shell")


@pytest.fixture(autouse=True)
def _data(run):
    for name in ("n1.dat", "n2.dat", "n3.dat"):
        Path(name).write_text(CURVE)


@pytest.fixture
def refused(run, monkeypatch):
    """Runs a command that must stop before it fits anything, and leave the folder as it was."""
    monkeypatch.setattr(fit_command, "fit_structure_factor", lambda *_, **__: pytest.fail("fitted"))

    def files():
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    def refused(command):
        before = files()
        out, err = run(command, status=2)
        assert (out, err.count("\n"), files()) == ("", 1, before)
        return err

    return refused


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o n1.dat n2.dat n3.dat", "n1.dat holds data, and is not an earlier output of `fit -o`"),
        ("--curve n1.dat n2.dat", "give it after --curve"),
        ("--curve n1.dat n2.dat n3.dat", "give it after --curve"),
        ("--plot n1.dat n2.dat n3.dat", "must end in .png"),
        ("n1.dat -o n1.dat", "is an input"),
        ("n1.dat -o nodir/../n1.dat", "is an input"),
        ("n1.dat -o nodir/../n2.dat", "holds data"),
        ("n1.dat -o a.csv --curve nodir/../a.csv", "two outputs"),
        ("n1.dat n2.dat -o a-2.csv --curve a.csv", "two outputs"),
        ("n1.dat --curve out.png", "a table is CSV"),
        ("n1.dat n2.dat -o out.xlsx", "a table is CSV"),
        ("n1.dat --curve -", "needs a file's name"),
        ("n1.dat --plot nodir/fit.png", "nodir/fit.png: No such file"),
        ("n1.dat -o n2.dat/fits.csv", "n2.dat/fits.csv: "),
        ("n1.dat --curve folder", "is a directory"),
        ("n1.dat --curve new/", "not of a folder"),
        ("n1.dat n2.dat --curve folder", "a folder or a device"),
        ("n1.dat n2.dat --curve .", "a folder or a device"),
        pytest.param("n1.dat n2.dat --curve /dev/null", "a folder or a device", marks=posix),
    ],
)
def test_a_bad_name_is_refused_before_any_fit(refused, options, message):
    Path("folder").mkdir()
    assert message in refused(f"fit {options}")


@posix
def test_a_link_is_the_file_that_it_points_to(refused):
    os.link("n1.dat", "hard.csv")
    os.symlink("n2.dat", "soft.png")
    os.symlink("n2.dat", "fit-2.csv")
    assert "is an input" in refused("fit n1.dat -o hard.csv")
    assert "holds data" in refused("fit n1.dat --plot soft.png")
    assert "fit-2.csv holds data" in refused("fit n1.dat n3.dat --curve fit.csv")


def test_a_read_only_file_is_kept(refused):
    Path("fits.csv").touch(0o444)
    if os.access("fits.csv", os.W_OK):
        pytest.skip("this user may write to any file")
    assert "fits.csv: Permission denied" in refused("fit n1.dat -o fits.csv")


def replaces(option, path):
    try:
        writing.check_outputs([(option, Path(path))], [])
    except ValueError:
        return False
    return True


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", True),
        (b"to do: run 2 again", True),
        (b"0,1;2\n0,2;3\n", False),
        (CURVE.encode("utf-16"), False),
        (gzip.compress(CURVE.encode()), False),
        (f"{CURVE}1.5 broken\n{CURVE}".encode(), False),
        (b"<SASroot>" + 2 * b"<Idata><Q>.1</Q><I>2</I></Idata>", False),
        (b"\x89HDF\r\n\x1a\n\x01", False),
    ],
    ids=["empty", "note", "commas", "UTF-16", "gzip", "damaged", "XML", "HDF5"],
)
def test_data_in_any_form_are_kept(content, expected):
    Path("old").write_bytes(content)
    assert [replaces(option, "old") for option in TABLES] == [expected] * 4


def test_an_output_of_any_release_is_replaced_by_its_own_option_alone():
    writers = {"eos": "eos -o", "series": "fit -o", "fitted": "fit --curve"}
    stored = list(RELEASED.glob("*/*.csv"))
    assert len(stored) > 30
    for path in stored:
        shutil.copyfile(path, "old.csv")
        own = writers.get(path.stem.split("-")[0], "table -o")
        assert [option for option in TABLES if replaces(option, "old.csv")] == [own], path


@pytest.mark.parametrize(
    "command",
    [
        f"{FIT} n1.dat n2.dat -o fits.csv --curve fits.csv",
        "table --eta 0.3 0.4 --quantity gr --points 5 -o out.dat",
        "eos --eta 0.3 0.4 -o out.dat",
    ],
)
def test_a_command_can_be_run_again(run, command):
    assert run(command) == run(command)


@pytest.mark.parametrize("suffix", writing.IMAGE_FORMATS)
def test_an_image_can_be_drawn_again(suffix):
    path = Path(f"a.{suffix}")
    writing.write_figure(writing.new_figure(path), path)
    assert replaces("plot -o", path)
    assert replaces("fit --plot", path)


def test_results_outlive_a_full_disk(run, monkeypatch):
    def write_whole(path, _):
        raise OSError(errno.ENOSPC, "No space left on device", str(path))

    monkeypatch.setattr(writing, "write_whole", write_whole)
    row = run(f"{FIT} n1.dat -o fits.csv", status=2).out.splitlines()[-1]
    assert float(row.split(",")[1]) == pytest.approx(0.3)
    out, err = run(f"{FIT} n1.dat --eta 0.1 --curve fit.csv", status=2)
    assert "diameter" in out
    assert err.index("warning: ") < err.index("error: fit.csv: No space")


class Broken(io.StringIO):
    def write(self, text):
        raise BrokenPipeError


@pytest.mark.parametrize(("stream", "status"), [(None, 2), (Broken(), 0)], ids=["closed", "broken"])
def test_a_lost_standard_output_costs_no_file(run, monkeypatch, stream, status):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        err = run(f"{FIT} n1.dat --curve fit.csv", status).err
        run("table --eta 0.3 --points 5 -o table.csv")
    assert ("standard output is closed" in err) == bool(status)
    assert [len(hs.read_curve(name)) for name in ("fit.csv", "table.csv")] == [30, 5]


def test_with_no_standard_error_warnings_stay_out_of_the_table(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", None)
        out = run(f"{FIT} n1.dat --eta 0.1 -o -").out
    assert out.splitlines()[-1].startswith("n1.dat,0.1,")


@posix
def test_a_log_that_standard_output_is_appended_to_is_kept(run, monkeypatch):
    with open("n1.dat", "a") as log, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", log)
        run(f"eos --eta 0.3 -o /dev/fd/{log.fileno()}")
    assert Path("n1.dat").read_text().startswith(CURVE + "# hardspheres")

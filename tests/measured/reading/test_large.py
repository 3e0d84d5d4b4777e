"""Tables too long to take apart cell by cell, and those that our own commands write."""

import gzip
import os
import threading
import tracemalloc

import numpy as np
import pytest

import hardspheres as hs
from hardspheres.cli import main
from hardspheres.measured.reading.source import START_BYTES

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")
Q = np.arange(1, 2501) / 256  # The text is past 64 KiB, and so is tried with NumPy first.
TABLE = np.array([Q, 1 + Q % 1, np.full(len(Q), 2**-7)])
LINES = ["{} {} {}".format(*row) for row in TABLE.T.tolist()]
BODY = "\n".join(LINES) + "\n"
assert len(BODY) > START_BYTES
LONG = {
    "plain": BODY,
    "long header": "# a setting\n" * 500 + "q S err\n" + BODY + "\n\n",
    "Windows": ("q,S,err\n" + BODY.replace(" ", ",")).replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(BODY.encode()),
    "decimal commas": BODY.replace(" ", ";").replace(".", ","),
    "late blank line": BODY.replace(LINES[2400], "\n" + LINES[2400]),
    "late comment in a code page": (BODY + "# 20 °C").encode("cp1252"),
    "footer": BODY + "END\n",
}


@pytest.mark.slow
@pytest.mark.parametrize("form", LONG)
def test_a_long_table_reads_like_a_short_one(read, form):
    curve = read(LONG[form])
    assert np.array_equal([curve.q, curve.value, curve.error], TABLE)


@pytest.mark.slow
@pytest.mark.parametrize("damage", ["1.5 oops 0.1", "1.5 1.5", "1.5 1.5 1.5 1.5"])
def test_a_late_broken_row_is_named(read, damage):
    with pytest.raises(ValueError, match="line 2401 "):
        read(BODY.replace(LINES[2400], damage))


def test_a_late_block_is_found(read):
    assert len(read(BODY + "\n" + "\n".join(LINES[:9]), entry=2)) == 9
    with pytest.warns(hs.DataWarning, match="starts again at line 2502"):
        read("q S err\n" + BODY * 2)


@pytest.mark.slow
def test_memory_is_within_three_times_that_of_loadtxt(tmp_path):
    (path := tmp_path / "long.dat").write_text("".join(f"{k}.5 1.5\n" for k in range(50_000)))
    peaks = []
    for load in (np.loadtxt, hs.read_curve):
        tracemalloc.start()
        load(path)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 3 * peaks[0]


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.dat").open("wb") as file:
        file.truncate(2**29 + 1)
    with pytest.raises(ValueError, match="512 MiB"):
        hs.read_curve(path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes")
def test_a_pipe(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    threading.Thread(target=path.write_text, args=[BODY], daemon=True).start()
    assert np.array_equal(hs.read_curve(path).q, Q)


@pytest.mark.parametrize(
    ("options", "quantity", "unit"),
    [
        ("--diameter 3.4 --unit A", "sq", "1/A"),
        ("--points 1", "sq", None),
        ("--points 21", "sq", None),
        ("--quantity gr --points 5 --max 0.5", "gr", None),
        ("--quantity gr --points 3 --diameter 9 --max 2 --unit um", "gr", "um"),
        ("--quantity cr --radius 2 --unit nm --log", "cr", "nm"),
        ("--quantity sm --spread 0.1 --points 30", "sm", None),
        ("--quantity iq --spread 0.1 --radius 50 --unit nm --points 30", "iq", "1/nm"),
    ],
)
def test_what_table_writes_is_read_back(tmp_path, options, quantity, unit):
    path = tmp_path / "table.csv"
    assert main([*f"table --theory percus-yevick --eta 0.3 {options} -o".split(), str(path)]) == 0
    rows = [line for line in path.read_text("utf-8").splitlines() if line[0].isdigit()]
    curve = hs.read_curve(path)
    assert np.array_equal(np.c_[curve.q, curve.value], np.loadtxt(rows, delimiter=",", ndmin=2))
    assert (curve.origin.quantity, curve.q_unit or curve.origin.r_unit) == (quantity, unit)
    assert curve.origin.theory == "PercusYevick()"
    assert ("Schulz(spread=0.1" in str(curve.origin.sizes)) == ("spread" in options)


@pytest.mark.slow
def test_a_very_wide_table_is_read_back(tmp_path):
    path, etas = tmp_path / "wide.csv", np.linspace(0.1, 0.4, 8000)
    command = ["table", "--theory", "percus-yevick", "--points", "3", "-o", str(path), "--eta"]
    assert main([*command, *map(str, etas)]) == 0
    assert hs.read_curve(path, entry=8000).value[0] == pytest.approx(0.6**4 / 1.8**2)
    with pytest.warns(hs.DataWarning, match=r"read column 'S\(eta=0.1\)' .* entry="):
        assert hs.read_curve(path).error is None


def test_a_table_of_several_theories_is_credited_to_none(read):
    comments = ["hardspheres 0.4.0, table format 1", "S(q) from A()", "S(q) from B()"]
    text = "".join(f"# {comment}\n" for comment in comments) + "q,S(a),S(b)\n1,0.2,0.3\n"
    assert read(text, entry=2).origin.theory is None


def test_what_eos_writes_is_read_back(tmp_path):
    path, densities = tmp_path / "z.csv", ["--eta", "0.1", "0.2", "0.3", "0.4", "0.5"]
    assert main(["eos", *densities, "--eos", "pow(1-eta,-4)", "-o", str(path)]) == 0
    alone = hs.read_curve(path, quantity="z")
    assert main(["eos", *densities, "--eos", "liu", "pow(1-eta,-4)", "-o", str(path)]) == 0
    for curve in (alone, hs.read_curve(path, quantity="z", entry=2)):
        assert (curve.origin.axis, curve.error) == ("eta", None)
        assert curve.value == pytest.approx((1 - curve.q) ** -4)

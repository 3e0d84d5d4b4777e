import gzip
from contextlib import nullcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")
ROWS = [[0.01, 9.5, 0.1], [0.02, 1234.5, 0.2], [0.03, -0.25, 0.3], [0.04, 7.0, 0.4]]
BODY = "0.01 9.5 0.1\n0.02 1234.5 0.2\n0.03 -0.25 0.3\n0.04 7 0.4\n"
CSV = BODY.replace(" ", ",")


def rows(curve):
    columns = [curve.q, curve.value] + ([] if curve.error is None else [curve.error])
    return np.transpose(columns).tolist()


def each(template, body=BODY):
    return "".join(template.format(*line.split()) + "\n" for line in body.splitlines())


SAME_CURVE = {
    "semicolons and decimal commas": each("{};{};{}").replace(".", ","),
    "tabs and decimal commas": each("{}\t{}\t{}").replace(".", ","),
    "spaces and decimal commas": BODY.replace(".", ","),
    "quoted decimal commas": each('"{}","{}","{}"').replace(".", ","),
    "quoted thousands": CSV.replace("1234.5", '"1,234.5"'),
    "point for thousands": each("{};{};{}").replace(".", ",").replace("1234", "1.234"),
    "space for thousands": each("{}\t{}\t{}").replace("1234", "1 234"),
    "thin space for thousands": BODY.replace("1234", "1\u202f234"),
    "no-break spaces between": BODY.replace(" ", "\u00a0"),
    "spellings": "1D-2 +9.5 .1\n2.E-02 1.2345×10^3 2e−1\n0.03 −0.25 3×10⁻¹\n0.04 7. 4.0-001\n",
    "comma and space": each("{}, {}, {}"),
    "bars": "| q | S | err |\n|---|---|---|\n" + each("| {} | {} | {} |"),
    "ragged tabs": BODY.replace(" 9.5", "\t\t9.5").replace(" ", "\t"),
    "headings aligned with tabs": "Q\tI\t\tdI\n" + each("{}\t{}\t{}"),
    "the same, saved as CSV": "Q,I,,dI\n" + CSV,
    "indented and aligned": "#\t\tdI\t\tQ\t\t\tI\t\n" + each("{2}\t{0}\t{1}"),
    "aligned over trailing tabs": "Q\t\tI\tdI\n" + each("{}\t{}\t{}\t"),
    "rows aligned with tabs": "dI\tQ\tI\n" + each("{2}\t\t{0}\t\t{1}"),
    "tabs over spaces": "Std dev\t\tQ value\tI obs\n" + each("{2} {0} {1}"),
    "aligned over labels": "run\t\tQ\t\tI\tdI\n" + each("a\t{}\t{}\t{}"),
    "an index and an empty column": "\tq\tS\terr\tnote\n"
    + "".join(f"{k} {r} \n" for k, r in enumerate(BODY.splitlines())).replace(" ", "\t"),
    "spreadsheet margins": ",,,,\n,Argon,,,\n,q,S,error,\n" + each(",{},{},{},") + ",,,,\n",
    "one trailing comma": CSV.replace("0.2\n", "0.2,\n"),
    "whole rows quoted": each('"{},{},{}"'),
    "counts then a title": "201 1 1 1 0 0\nMy sample\n" + BODY,
    "counts as wide as the data": " 4 0 0 0 1\n 0 0 0\n 3 (F12.5,2E16.6)\n" + BODY,
    "numbers above the headings": "lambda dist T\n1.54 4.8 300\nq I err\n" + BODY,
    "settings above the table": "# q S err\n# 2 banks\n4 0 0 0\n0.0 300.0 1.5 0.154\n" + BODY,
    "headings after a row": BODY.replace("0.1\n", "0.1\n# q S err\n"),
    "count as wide as the data": "4 1 1\n" + BODY,
    "count alone": "Title\n4\n" + BODY,
    "titles with numbers": "2019-08-28 15:35\nT = 85.0\n0.5 M NaCl\n" + BODY,
    "comments": "% a\n" + BODY.replace("0.2\n", "0.2 # odd\n\n# 1 2 3\n! b\n// c\n; d\n") + "END",
    "comment of three words": "# q in 1/sigma\n# argon at 85K\n" + BODY,
    "repeated headings": "q,S,dS\n" + CSV.replace("0.2\n", "0.2\nq,S,dS\n"),
    "columns out of order": "dI,Q,I\n" + each("{2},{0},{1}"),
    "resolution before error": "q I dq sigma(I)\n" + each("{} {} 0.5 {}"),
    "pandas index": ",q,S,S_err\n" + "".join(f"{k},{r}\n" for k, r in enumerate(CSV.split())),
    "R row names": '"q" "S" "se"\n'
    + "".join(f'"{k}" {r}\n' for k, r in enumerate(BODY.splitlines(), 1)),
    "a column of notes": CSV.replace("\n", ",\n").replace("0.2,", "0.2,peak"),
    "a column of labels": each("run {} {} {}"),
    "a row of dashes for units": "q,S,err\n-,-,-\n" + CSV,
    "full-width digits": BODY.replace("9.5", "９．５"),
    "mixed separators": each("{}, {} {}"),
    "next-line marks": BODY.replace("\n", "\x85"),
    "simulators' headings": "k,k_err,count,Sk,Sk_err\n" + each("{},0.5,12,{},{}"),
    "means and deviations": "q_mean,q_std,S_mean,S_std\n" + each("{},0.5,{},{}"),
    "reduced q": "qσ,S(qσ),σ\n" + CSV,
    "printed by pandas": "q S err\n"
    + "".join(f"{k} {r}\n" for k, r in enumerate(BODY.splitlines())),
    "x and y with an index": ",x,y,err\n"
    + "".join(f"{k},{r}\n" for k, r in enumerate(CSV.split())),
    "dated footer": BODY + "2024-01-05 exported\n",
    "footer that starts with a count": BODY + "15 scans merged\n4 points\n",
    "footer that starts with a decimal": CSV + "2.5 m from the sample\n",
    "DOS end of file": BODY + "\x1a",
    "UTF-16 with few zero bytes": ("氩样品\n" * 90 + BODY).encode("utf-16"),
    "gzip": gzip.compress(BODY.encode("utf-16")),
}


@pytest.mark.parametrize("form", SAME_CURVE)
def test_the_same_curve_however_it_was_saved(read, form):
    assert rows(read(SAME_CURVE[form])) == ROWS


NUMBERS = st.floats(-1e30, 1e30) | st.floats(0, 10).map(lambda x: round(x, 3))
TITLES = st.lists(st.sampled_from(["Argon, 85 K", "# Å é", "", "run 7; cell 2", "12 1 1 1 0 0\nx"]))


@pytest.mark.slow
@given(
    table=st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS), min_size=1, max_size=12),
    width=st.sampled_from([2, 3]),
    dialect=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    encoding=st.sampled_from(
        ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman"]
    ),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    titles=TITLES,
    filler=st.sampled_from(["", "\n", "\n# 1 2", "\n  "]),
    style=st.sampled_from(["{:.16e}", "{:+.17E}"]),
)
def test_any_dialect_round_trips(read, table, width, dialect, encoding, end, titles, filler, style):
    expected = [list(row[:width]) for row in sorted(table)]
    lines = [
        dialect[0].join(style.format(x).replace(".", dialect[1]) for x in row) for row in expected
    ]
    text = "\n".join([*titles, *(line + filler for line in lines)])
    assert (
        rows(read(text.replace("\n", end).encode(encoding), columns=range(1, width + 1)))
        == expected
    )


@given(
    st.integers(0, 7),
    st.integers(0, 2),
    st.sampled_from(["0.1x", "1.2.3", "oops", "1e", "5%"]),
    st.sampled_from(" ,;\t"),
)
def test_a_damaged_cell_is_always_named(read, row, column, damage, separator):
    cells = [[f"0.{k + 1}", "1.5", "0.25"] for k in range(8)]
    cells[row][column] = damage
    # A word that opens the file may be a title: there the warning is the error.
    with pytest.raises((ValueError, hs.DataWarning), match=f"line {row + 1} "):
        read("\n".join(map(separator.join, cells)))


@given(st.binary(max_size=60) | st.text('01.,;e- \t\n"#qn', max_size=60))
@pytest.mark.filterwarnings("ignore::hardspheres.DataWarning")
def test_noise_gives_a_curve_or_one_line(read, content):
    try:
        assert len(read(content)) > 0
    except ValueError as error:
        assert "\n" not in str(error)
        assert "curve.dat" in str(error)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("# q (1/nm)", "1/nm"),
        ("# q (1/A)", "1/A"),
        ("Q [Å⁻¹]  I [1/cm]  dI", "1/A"),
        ("q/nm^-1 S err", "1/nm"),
        ("q_invA S err", "1/A"),
        ("q S err\n1/µm - -", "1/um"),
        ("# k is in units of inverse angstroms", "1/A"),
        ("The 6 columns are | Q (1/A) | I(Q) (1/cm) | std. dev. I(Q) (1/cm) |", "1/A"),
        ("q S err\nnm\\+(-1) - -", "1/nm"),
        ("q S err\n\\g(m)m\\+(-1) - -", "1/um"),
        ("\\i(q)(\\(197)\\+(-1)) S err", "1/A"),
        ("q(nm\\S-1\\M) S err", "1/nm"),
        ("q(nm<sup>-1</sup>) S err", "1/nm"),
        ("# $q$ ($\\mathrm{nm}^{-1}$)", "1/nm"),
        ("q I(1/cm) err", None),
        ("q(/nm) S err", "1/nm"),
        ("q (rad/nm) S err", "1/nm"),
        ("# Argon at 85 K, 1/cm", None),
        ("# I(q) in 1/cm", None),
        ("# q in 1/sigma", None),
    ],
)
def test_unit_of_q(read, header, unit):
    curve = read(f"{header}\n{BODY}")
    assert (curve.q_unit, rows(curve)) == (unit, ROWS)
    with nullcontext() if unit in (None, "1/nm") else pytest.warns(match=f"gives q in {unit}, but"):
        assert read(f"{header}\n{BODY}", q_unit="nm^-1").q_unit == "1/nm"


def test_a_row_of_units_may_stop_short(read):
    assert read("q\tS\terr\n1/nm\n" + BODY.replace(" ", "\t")).q_unit == "1/nm"


def test_a_row_of_units_may_be_aligned_with_tabs(read):
    curve = read("I\t\tq\n1/cm\t\t\t1/nm\n" + each("{1}\t{0}"))
    assert (curve.q_unit, rows(curve)) == ("1/nm", [row[:2] for row in ROWS])


def test_missing_entries_are_kept_as_nan(read):
    curve = read("0.1;NaN;0.1\n0.2;;0.1\n0.3;1.5;\n#REF!;#DIV/0!;0.1\nnan;nan;nan\n0.6;2.5;0\n")
    assert np.isnan(rows(curve)).sum(axis=1).tolist() == [1, 1, 1, 2, 3, 0]


def test_columns_by_name_or_number(read):
    text = "# eta, x (1/nm), G, other\n" + each("0.4,{},{},{}")
    for columns in (["x", "g", "other"], (2, 3, 4), ["x (1/nm)", np.int64(3), 4]):
        assert rows(read(text, columns=columns)) == ROWS
    assert read(text, columns=(2, 3)).error is None
    assert read(text, columns=(2, 3)).q_unit == "1/nm"


@pytest.mark.parametrize(
    ("text", "message", "width"),
    [
        ("q,S(eta=0.1),S(eta=0.2)\n" + CSV, r"not 'S\(eta=0.2\)'", 2),
        ("q,S,temperature\n" + CSV, "not 'temperature'", 2),
        ("about0 1.5\n" + each("{} {}"), "line 1 was taken for a title", 2),
        ("Sample 3 25.0\n" + BODY, "line 1 was taken for a title", 3),
        ("0.001 0.3 x\nmasked above\n" + BODY, "line 1 was taken for a title", 3),
        ("25.0 C\n" + BODY, "line 1 was taken for a title", 3),
        ("q,S,err\nabc,1,2\n" + CSV, "line 2 was taken for a title", 3),
        ("q,S,err\nabout 0.1,0,0\n" + CSV, "line 2 was taken for a title", 3),
        ("0.001 M NaCl\n0.002 mm cell\n" + CSV, "lines 1 to 2 were taken for a title", 3),
        (BODY + "0.05", "line 5 was taken for a footer", 3),
        (BODY + "\nabout 1 1", "line 6 was taken for a footer", 3),
        (BODY + "mean 312.7 0.25", "line 5 was taken for a footer", 3),
        (BODY + "0.05 s exposure", "line 5 was taken for a footer", 3),
        ("0,1,2\n" + CSV, "line 1 was taken for a title", 3),
        ("q,Sexp,Ssim\n" + CSV, "not 'Ssim'", 2),
        ("q,S,err,dq\n" + CSV, "has 4 headings, but the table has 3 columns", 3),
        ("# q N S err\n" + BODY, "has 4 headings, but the table has 3 columns", 3),
        ("# q S\n" + BODY, "has 2 headings, but the table has 3 columns", 3),
        ("q,S\n" + CSV, "has 2 headings, but the table has 3 columns", 3),
        ("q\t\tS\terr\n" + each("{}\t{}"), "has 3 headings, but the table has 2 columns", 2),
        ("k,Sk,n\n" + CSV, "not 'n'", 2),
        ("q,S,error (%)\n" + CSV, "not 'error", 2),
        ("# q (10^10 m^-1) S err\n" + BODY, "power of ten", 3),
        ("# q in 1/nm\n# q in 1/A\n# x y e\n" + BODY, "both 1/A and 1/nm", 3),
    ],
)
def test_a_judgement_call_is_announced(read, text, message, width):
    with pytest.warns(hs.DataWarning, match=message):
        assert rows(read(text)) == [row[:width] for row in ROWS]


def test_a_first_column_that_numbers_the_rows_is_passed_over(read):
    with pytest.warns(hs.DataWarning, match="column 1 numbers the rows"):
        assert rows(read("".join(f"{k} {r}\n" for k, r in enumerate(BODY.splitlines())))) == ROWS


def test_a_first_column_that_may_number_the_rows_is_announced(read):
    table = [[k, s, 0.01] for k, s in enumerate([0.03, 0.04, 0.05, 0.08, 0.2, 0.6])]
    with pytest.warns(hs.DataWarning, match="may number the rows"):
        assert rows(read("".join("{} {} {}\n".format(*row) for row in table))) == table


def test_stacked_curves_are_announced(read):
    with pytest.warns(hs.DataWarning, match="q starts again at line 5"):
        assert rows(read(BODY * 2)) == ROWS * 2


def test_options_settle_what_is_ambiguous(read):
    text = "1,250\t2,500\n2,500\t1,125\n"
    with pytest.raises(ValueError, match=r"line 1: .* decimals or thousands"):
        read(text)
    assert rows(read(text, decimal=",")) == [[1.25, 2.5], [2.5, 1.125]]
    assert rows(read("1.5 2.5\n" + BODY, skip_lines=1)) == ROWS


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("# only\n# comments", {}, "no data rows"),
        ("some\nprose here", {}, "no table"),
        (bytes(range(256)), {}, "binary"),
        (b"PK\x03\x04....", {}, "workbook"),
        (gzip.compress(BODY.encode(), mtime=0)[:-9], {}, "gzip"),
        ("S\n0.1\n0.2\n0.3", {}, "one column"),
        ("0,1\n0,2\n0,3", {}, "one column"),
        ("0,01,9,5\n0,02,9,6", {}, "also separate columns"),
        (BODY.replace("1234.5 ", ""), {}, "line 2 .* 2 columns where the other rows have 3"),
        (CSV.replace("1234.5", "1,234.5"), {}, "line 2 .* 4 columns"),
        (BODY.replace("0.2\n", "0.2\nnext detector\n"), {}, "line 3 "),
        (BODY.replace(" 0.1\n", "\n"), {}, "line 1 "),
        (BODY + "0.05 1.", {}, "line 5 "),
        ("<0.01 0.3 0.1\n" + BODY, {}, "line 1 "),
        (BODY + "far detector\n0.05 1.5\n0.06 1.4", {}, "line 6 "),
        (BODY, {"name": "latex.ses"}, "SESANS"),
        ("SpinEchoLength Depolarisation error\n" + BODY, {}, "SESANS"),
        ("spin echo length [A],P,error\n" + CSV, {}, "SESANS"),
        ("0.1;1.5\n0.2;1,6\n0.3;1.7", {}, "line 2: '1,6'"),
        ("0.001 0.5\n0.002 0.6\nhigh-q detector\n" + BODY, {}, "line 1 "),
        ("0.001,0.5,0.1\n0.002,0.6,0.1\nq S err\n" + BODY, {}, "line 1 "),
        ("q,S,err\n0.001,0.3,n.d.\n0.003,n.d.,n.d.\n" + CSV, {}, "line 2 "),
        ("0.005 ***** *****\n" + BODY, {}, "line 1 "),
        ("0.005 0.4 0.02 close to the beam stop\n" + BODY, {}, "line 1 "),
        (each("{} {}(2 {}"), {}, r"line 1 .*'9.5\(2' is not a number"),
        ("0.1 " * 9 + "\n" + "1.5 " * 9, {}, "along rows"),
        (f"# q (1/nm)\n{BODY}# q (1/A)\n0.05 1.5 0.1", {}, "changes from 1/nm to 1/A"),
        ("rho,T,P\n" + CSV, {}, "first column is 'rho'"),
        ("0.1 " * 30_000, {}, "line 1 is longer"),
        ("\n" * 2_000_001, {}, "2,000,000 lines"),
        (gzip.compress(b"1 x\n" * 2**20, mtime=0) * 17, {}, "64 MiB"),
        (BODY, {"columns": (0, 1)}, "counted from 1"),
        (BODY, {"columns": ("q", "S")}, "named 'q'"),
        (BODY, {"columns": "q"}, "two or three"),
        (BODY, {"entry": 0}, "counted from 1"),
        (BODY, {"entry": 2}, "no entry 2"),
        (BODY, {"entry": "LJ"}, "section of a LAMMPS pair table"),
        (f"{BODY}\n{BODY}", {"entry": "LJ"}, "one of its 2 blocks by number"),
        (BODY, {"skip_lines": 1.5}, "skip_lines"),
        (BODY, {"wavelength": -1}, "wavelength must be positive"),
        (BODY, {"form": "g"}, r"unknown form .* q\(s-1\)"),
        (BODY, {"quantity": "pq"}, "unknown quantity"),
        (BODY, {"q_unit": "furlong"}, "unknown unit"),
        ("<?xml version='1.0'?><html/>", {}, "canSAS XML"),
        (b"\x89HDF\r\n\x1a\n" + bytes(99), {}, "HDF5"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)

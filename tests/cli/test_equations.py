"""--eos as a formula or a file."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "z"),
    [
        ("(1+eta+eta^2)/(1-eta)^3", 1.56 / 0.216),
        ("Z = (1 + η + η² − η³)·(1 − η)⁻³", 1.496 / 0.216),
        ("exp(4*eta) + ln(2) * sqrt(eta) - -eta**2", np.exp(1.6) + np.log(2) * 0.4**0.5 + 0.16),
        ("2^3^2 - eta^2 - 1/2/4 + pow(2, -1) + max(eta, 1e-1)", 512 - 0.16 - 0.125 + 0.5 + 0.4),
        ("1 + 2/3*pi*rho", 2.6),
        ("1" + "+eta" * 490, 197),
    ],
)
def test_a_formula(run, parse, formula, z):
    assert parse(run(f"eos --eta 0.4 --eos '{formula}'").out)["Z"] == pytest.approx([z], rel=1e-13)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("1+4eta", "write * in every product"),
        ("(1+eta)(1-eta)", "write * in every product"),
        ("1/(1-e)^3", "'e' is not eta"),
        ("1/[1-eta]", "round brackets"),
        ("exp(eta,2)", "takes 1 argument"),
        ("print(eta)", "the only functions are"),
        ('open("made","w")', "not arithmetic"),
        ("eta.real", "only numbers"),
        ("1+2j*eta", "only numbers"),
        ("1,5+eta", "only numbers"),
        ("", "no formula"),
        ("(" * 900 + "eta" + ")" * 900, "no formula"),
        ("1" + "+eta" * 500, "the limit is 2000"),
        ("9^9^9^9", "Z = inf"),
        ("sqrt(-eta)", "Z = NaN"),
    ],
)
def test_a_bad_formula_is_named_and_never_run(run, formula, message):
    assert message in run(f"eos --eta 0.4 --eos '{formula}'", status=2).err
    assert not list(Path().iterdir())


def write_z(heading, row, start=0.05):
    """Percus–Yevick's Z, whose S(0) is 0.04 at eta = 0.4."""
    rows = (
        row.format(eta=e, rho=6 * e / np.pi, z=(1 + e + e * e) / (1 - e) ** 3, error=1e-6 * e)
        for e in np.linspace(start, 0.5, 19)
    )
    Path("z.txt").write_text("\n".join([heading, *rows]), "utf-8")


@pytest.mark.parametrize(
    ("heading", "row", "options", "remark"),
    [
        ("eta,Z", "{eta},{z}", "", ""),
        ("# rho Z error", "{rho} {z} {error}", "", ""),
        ("Z\tη", "{z}\t{eta}", "", ""),
        ("", "{eta} {z}", "", "the density is eta"),
        ("", "{rho};{z};{error}", "", "the density is rho"),
        ("", "7 {z} {eta}", "--columns 3 2", "the density is eta"),
        ("eta,Z\n0.01,nan", "{eta},{z}", "", "left out 1 row"),
        ("eta,Z,error\n0,1,0", "{eta},{z},{error}", "", ""),
    ],
)
def test_a_file_of_z(run, parse, heading, row, options, remark):
    write_z(heading, row)
    out, err = run(f"table --eta 0.4 --eos z.txt --correction 1 --points 1 {options}")
    assert parse(out)["S"] == pytest.approx([0.04], rel=1e-4)
    assert remark in err if remark else not err


@pytest.mark.parametrize(
    ("heading", "row", "options", "message"),
    [
        ("q,S", "{eta},{z}", "", "not a table of Z"),
        ("", "{z} {eta}", "", "neither a packing fraction"),
        ("eta,Z", "{eta},{z}", "-o z.txt", "would be lost"),
    ],
)
def test_a_bad_file_of_z(run, heading, row, options, message):
    write_z(heading, row)
    assert message in run(f"eos --eta 0.4 --eos z.txt {options}", status=2).err


CASES = Path(__file__).with_name("cases")


@pytest.mark.parametrize(
    ("name", "remark"),
    [("two-branches", "second branch"), ("pressure", ""), ("brackets", ""), ("repeats", "")],
)
def test_tables_as_simulators_save_them(run, parse, name, remark):
    """Each holds Kolafa's equation."""
    out, err = run(f"table --rho 0.85 --max 7 --points 2 --eos '{CASES}/z-{name}.dat'")
    assert parse(out)["S"] == pytest.approx([0.02646, 2.323], rel=5e-4)
    assert (err.count("\n"), remark in err) == (bool(remark), True)


@pytest.mark.parametrize(
    ("eos", "reading"),
    [
        (CASES / "z-no-headings.dat", "were the pressure"),
        ("(1+rho+rho^2)/(1-rho)^3", "were the packing fraction"),
        ("(4*eta-2*eta^2)/(1-eta)^3", "were Z - 1"),
    ],
)
def test_a_misread_equation_is_questioned_once(run, eos, reading):
    assert run(f"eos --eta 0.4 --eos '{eos}'").err.count(reading) == 1


def test_a_table_of_several_equations(run, parse):
    """Eq. 5 gives S(0) = 1/(1.1 d(eta Z)/d eta)."""
    out = run("table --eta 0.4 --eos percus-yevick carnahan-starling --points 1").out
    assert parse(out)["S(percus-yevick)"] == pytest.approx([0.04 / 1.1])
    assert parse(out)["S(carnahan-starling)"] == pytest.approx([0.1296 / 3.0096 / 1.1])
    assert out.count("1.1 lowers S(0)") == 1
    out = run("table --eta 0.2 0.4 --eos liu percus-yevick --correction 1 --quantity cq").out
    assert parse(out)["rho_c(percus-yevick, eta=0.4)"][0] == pytest.approx(-24)
    assert "S(0)" not in out


@pytest.mark.slow
def test_every_command_takes_your_own_equation(run):
    write_z("eta,Z", "{eta},{z}")
    run("table --eta 0.4 --theory percus-yevick --points 60 -o s.csv")
    for eos in ("z.txt", "(1+eta+eta^2)/(1-eta)^3"):
        options = f"--eos {eos} --theory baus-colot --correction 1"
        fit = json.loads(run(f"fit s.csv --json --columns q S {options}").out)
        assert fit["eta"] == pytest.approx(0.4, rel=1e-4)
        run(f"plot --eta 0.4 --data s.csv -o s.svg {options}")
        run(f"plot --quantity z --eos liu {eos} --simulation --data z.txt -o z.svg")
        assert eos in Path("s.svg").read_text() and eos in Path("z.svg").read_text()


def test_several_equations_side_by_side(run, parse):
    table = parse(run("eos --eta 0.5 --eos carnahan-starling pow(1-eta,-4) --eos speedy-glass").out)
    names = ("carnahan-starling", "pow(1-eta,-4)", "speedy-glass")
    assert [table[f"Z({name})"][0] for name in names] == pytest.approx(
        [13, 16, 2.8 / 0.226317], 1e-5
    )
    assert "excess_free_energy(speedy-glass)" not in table


def test_a_file_name_stays_text_in_the_table(run):
    write_z("eta,Z", "{eta},{z}")
    Path("z.txt").rename("a,=1+1.txt")
    rows = csv.reader(run("eos --eta 0.4 --eos liu a,=1+1.txt").out.splitlines())
    assert not any(cell.startswith("=") for row in rows for cell in row)


@pytest.mark.slow
def test_z_is_drawn_up_to_its_pole(run):
    assert "where it diverges" in run("plot --quantity z --rho 1 1.3").err
    assert "where it diverges" in run("plot --quantity z --eta 0.65 0.7 -o x.png", status=2).err

"""Pair potentials on the command line."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import hardspheres as hs
from hardspheres.cli import main, shared_options
from hardspheres.cli.parser import build_parser

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")
Q = np.linspace(0, 20, 9)
PARSER = build_parser()


def theory_of(flags):
    return shared_options.one_theory(PARSER.parse_args(["eos", *shlex.split(flags)]))


def understood(flags):
    """The potential that the command makes of these flags, with no time spent on solving."""
    return theory_of(flags).potential_at(0.1)


@pytest.fixture
def table(capsys):
    def run(flags):
        assert main(["table", "--points", "9", *shlex.split(flags)]) == 0
        lines = capsys.readouterr().out.splitlines()
        numbers = np.loadtxt([line for line in lines if line[0].isdigit()], delimiter=",")
        return numbers.T, "\n".join(line for line in lines if line[0] == "#")

    return run


@pytest.mark.parametrize(
    ("flags", "u", "reference"),
    [
        ("--yukawa -1e0 5 --yukawa 2 2", hs.Yukawa(-1, 5) + hs.Yukawa(2, 2), "calibrated"),
        ("--well -.5 0.2 --theory none", hs.SquareWell(-0.5, 0.2), None),
        ("--lennard-jones 2 --cutoff 2.5 --eos liu", hs.LennardJones(2, 2.5), "rational-function"),
        ("--potential -exp(5*(1-r))/r", hs.Yukawa(-1, 5), "calibrated"),
        (
            "--potential 'u(r) = 2*(r^-12 - r^-6)' --no-hard-core --cutoff 2",
            hs.LennardJones(2, 2),
            "calibrated",
        ),
        ("--potential a*b*exp(a+b-2*r)/r", hs.Yukawa(1, 2), "calibrated"),
    ],
)
def test_the_flags_give_the_potential(flags, u, reference):
    theory, r = theory_of(flags), np.linspace(0.15, 3, 20)
    assert theory.potential(r) == pytest.approx(u(r), rel=1e-6, abs=1e-9)
    assert getattr(theory.reference, "name", None) == reference


@pytest.mark.parametrize("flags", ["--potential 2*(r^-12-r^-6)", "--lennard-jones 2 --potential 0"])
def test_a_soft_core_is_not_hidden_in_silence(flags):
    with pytest.warns(hs.RangeWarning, match="soft core.*--no-hard-core.*--hard-core"):
        understood(flags)
    assert understood(f"{flags} --hard-core").hard_core
    assert not understood(f"{flags} --no-hard-core").hard_core


def test_a_steep_formula_has_a_structure_factor_at_large_q(table):
    (_, s), _ = table("--eta 0.3 --potential r^-12 --no-hard-core --min 22 --max 100")
    assert s == pytest.approx(1, abs=0.02)


def test_a_charge_gives_each_density_its_own_potential(table):
    (q, *curves), header = table("--eta 0.05 0.2 --charge -97 --salt 5e-4 --radius 15 --unit nm")
    for eta, s in zip((0.05, 0.2), curves, strict=True):
        u = hs.Yukawa.from_charge(charge=97, salt=5e-4, eta=eta, radius=15, unit="nm")
        assert s == pytest.approx(hs.ReferenceHNC(u).structure_factor(q, eta=eta, radius=15))
        assert f"potential at eta = {eta}: {u!r}" in header


def test_a_table_of_the_potential(table, tmp_path):
    path = tmp_path / "well.csv"
    path.write_text("r,u\n1,-1\n1.1,-1\n1.2,-1\n1.2,0\n2,0\n")
    (_, s), header = table(
        f"--eta 0.3 --potential '{path}' --potential-units lj lj --temperature 1"
    )
    assert s == pytest.approx(hs.ReferenceHNC(hs.SquareWell(1, 0.2)).structure_factor(Q, eta=0.3))
    assert "# potential = Potential(well.csv" in header
    assert "temperature = 1.0 in lj units" in header


def test_a_table_is_fitted_with_its_potential(tmp_path, capsys):
    path, force = str(tmp_path / "s.csv"), ["--yukawa", "5", "5"]
    assert (
        main(["table", "--eta", "0.25", "--radius", "7", "--points", "40", "-o", path, *force]) == 0
    )
    assert main(["fit", path, "--json", *force]) == 0
    out, err = capsys.readouterr()
    fit = hs.FitResult.from_json(out)
    assert (fit.eta, fit.diameter) == pytest.approx((0.25, 14), rel=1e-4)
    assert not err


def test_a_plot_has_sharp_steps_and_its_own_simulation():
    u = hs.SquareWell(1.4, 0.1)
    ax = hs.plot_radial_distribution(hs.ReferenceHNC(u), eta=0.4, diameter=2, simulation=True)
    (r, g), (_, simulated) = (line.get_data() for line in ax.lines)
    inside, outside = g[np.abs(r - 2.2) < 1e-9][[0, -1]]
    assert inside / outside == pytest.approx(np.exp(1.4))
    assert simulated.max() == hs.reference.radial_distribution(eta=0.4, potential=u).value.max()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--cutoff 2.5", "--cutoff needs --lennard-jones or --potential"),
        ("--potential -r^-6 --cutoff 0.5", "inside the core"),
        ("--well 1 0.1 --no-hard-core", "--no-hard-core needs --potential"),
        ("--well 1 0.1 --hard-core", "--hard-core needs --potential"),
        ("--lennard-jones 2 --temperature 300", "--temperature needs"),
        ("--potential -r^-6 --temperature 300", "--temperature needs"),
        ("--potential -r^-6 --potential-columns 1 2", "is for a file"),
        ("--potential -r^-6 --potential-units sigma eV", "give --temperature, in kelvin"),
        ("--potential -r^-6 --potential-units lj lj", "give --temperature, as the reduced"),
        ("--potential -r^-6 --potential-units lj lj --charge 5 --salt 1", "another needs"),
        ("--potential -r^-6 --potential-units nm kT", "the size and its unit"),
        ("--potential -r^-6 --potential-units inch kT", "inch"),
        ("--yukawa 1 2 --theory calibrated none", "give one theory"),
        ("--charge 5", "--charge needs --salt"),
        ("--charge 5 --salt 0.1 --radius 5", "size and its unit"),
        ("--potential exp(-x)", "no file and no formula"),
        ("--potential 1/r", "does not decay"),
        ("--yukawa 1 2 --theory baus-colot", "cannot be the reference"),
        ("--yukawa 1 2 --theory none --eos liu", "takes no --eos"),
        ("--theory none", "unknown theory"),
    ],
)
def test_flags_that_make_no_potential(flags, message):
    with pytest.raises(ValueError, match=message):
        understood(flags)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("table --eta 0.2 --potential r^-9 --hard-core --no-hard-core", "not allowed with"),
        ("eos --eta 0.2 --theory calibrated", "only with a potential"),
        ("eos --eta 0.2 --radius 5", "only with a potential"),
        ("plot --quantity z --yukawa 1 2", "takes no potential"),
        ("plot --eta 0.2 --yukawa 1 2 --simulation", "no simulation of Yukawa"),
        ("fit data.txt --charge 5 --salt 0.1", "fixed potential"),
    ],
)
def test_mistakes(command, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.txt").write_text("".join(f"{q} 1\n" for q in range(1, 20)))
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err


CASES = Path(__file__).parents[1] / "measured" / "cases"
ARGON = "--temperature 180 --diameter 3.405 --unit A"


@pytest.fixture
def copy(run):
    """Copies a case into the folder in which `run` runs."""
    return lambda name, to=None: shutil.copy(next(CASES.parent.rglob(name)), to or name)


LENNARD_JONES = hs.LennardJones(1.5, cutoff=3)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("u-energy-unit.csv", "--temperature 180"),
        ("u-units.csv", ARGON),
        ("u-lammps.table", f"{ARGON} --entry PAIR"),
        ("u-force-first.dat", ""),
        ("u-padded.dat", ""),
        ("u-rough.dat", ""),
        ("u-tabs.dat", ""),
        ("u-lj-units.table", "--diameter 1.2 --temperature 1.5"),
        ("u-gromacs.xvg", "--potential-columns 1 6 --diameter 0.62 --unit nm --temperature 300"),
    ],
)
def test_tables_as_users_hold_them(copy, name, flags):
    """Each is `LennardJones(1.5, cutoff=3)`, which with units is argon at 180 K."""
    u = understood(f"--no-hard-core --potential {copy(name)} {flags}")
    r = np.linspace(0, 4, 333)
    assert np.exp(-u(r)) == pytest.approx(np.exp(-LENNARD_JONES(r)), abs=1e-3)
    assert repr(u) == f"Potential({name}, hard_core=False)"


@pytest.mark.parametrize(
    ("name", "flags", "z"),
    [
        ("u-coarse.table", "--rho 0.7 --no-hard-core", 1.803),  # As the built-in potential gives.
        ("u-exp6.dat", "--rho 0.7 --no-hard-core", 1.653),  # Monte Carlo gives 1.64(2).
        ("u-barrier.dat", "--eta 0.05 --diameter 30 --unit nm", 1.653),  # As in diameters.
        ("u-radii.dat", "--eta 0.02 --potential-units lj kT --diameter 2", 1.666),  # Yukawa(25, 4)
    ],
)
def test_tables_that_were_misunderstood(run, parse, copy, name, flags, z):
    out, err = run(f"eos --potential {copy(name)} {flags}")
    assert parse(out)["Z"] == pytest.approx([z], abs=1e-3)
    assert not err


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("u-micrometres.dat", "--diameter 1.5 --unit um", "near r = 1.5 .*--potential-units"),
        ("u-radii.dat", "", "near r = 2 .*radii.*--potential-units"),
        ("u-gap.dat", "--diameter 30 --unit nm --hard-core", "gap between the surfaces"),
        ("u-units.csv", f"--no-hard-core {ARGON} --temperature 25", "kelvin, not in Celsius"),
        ("u-tabs.dat", "--no-hard-core --cutoff 10.2", "ends at r = 3 .*does nothing"),
    ],
)
def test_tables_that_are_questioned(copy, name, flags, message):
    with pytest.warns(UserWarning, match=message) as caught:
        understood(f"--potential {copy(name)} {flags}")
    assert len(caught) == 1


def test_gromacs_needs_a_temperature_and_liquid_argon_is_not_in_celsius(copy):
    flags = "--no-hard-core --potential-columns 1 6 --diameter 0.62 --unit nm"
    with pytest.raises(ValueError, match=r"kJ/mol.*give --temperature"):
        understood(f"--potential {copy('u-gromacs.xvg')} {flags}")
    u = understood(f"--potential {copy('u-units.csv')} --no-hard-core {ARGON} --temperature 85")
    assert u(1.2) == pytest.approx(LENNARD_JONES(1.2) * 180 / 85, rel=1e-4)


def test_a_table_that_ends_too_soon_may_be_cut_and_shifted(run):
    r = np.linspace(0.8, 1.5, 100)
    np.savetxt("u.dat", np.c_[r, hs.LennardJones(1.5)(r)])
    with pytest.warns(hs.RangeWarning, match=r"ends at r = 1\.5 diameters with u = -0\.21"):
        understood("--potential u.dat --no-hard-core")
    for cutoff in (1.3, 1.5):
        u = understood(f"--potential u.dat --no-hard-core --cutoff {cutoff}")
        expected = hs.LennardJones(1.5, cutoff)(1.2 * r, 1, 1.2)
        assert u(1.2 * r, 1, 1.2) == pytest.approx(expected, rel=1e-4, abs=1e-5)


# The diameter of 50 nm and kT at 300 K in each unit, from the CODATA values of the constants.
UNITS = [
    ("sigma", 1, "kT", 1),
    ("nm", 50, "kJ/mol", 2.494339),
    ("A", 500, "kcal/mol", 0.596161),
    ("um", 0.05, "eV", 0.025852),
    ("m", 5e-8, "J", 4.141947e-21),
    ("lj", 500, "K", 300),
    ("lj", 500, "lj", 300),
]
# Each has a formula in x = r/diameter, the flag for its core, and the x at which its table starts.
SHAPES = {
    "exp-6": ("exp(14-12.5*x)/2-2.3*x^-6", "--no-hard-core", 0.01),
    "DLVO, with a wall": ("90*exp(20-20*x)/x-0.2/(x-0.999)/x^5", "", 1),
    "zeros before a barrier": ("max(0,min(9*(x-1.5),exp(6-4*x)))", "--hard-core", 1),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_same_potential_in_any_unit_and_any_form(run, shape):
    formula, core, start = SHAPES[shape]

    def f(x):
        names = {"x": x, "exp": np.exp, "min": np.minimum, "max": np.maximum}
        return eval(formula.replace("^", "**"), names) * (x <= 3)

    x, rows = np.linspace(0, 2.99, 500), np.linspace(start, 3, 201)
    expected = np.exp(-hs.Potential(f, core != "--no-hard-core")(x))
    for length, diameter, energy, kT in UNITS if shape == "exp-6" else UNITS[1:3]:
        flags = f"{core} --potential-units {length} {energy} --radius 250 --unit A"
        flags += " --temperature 300" * (energy != "kT")
        table = np.c_[diameter * rows, kT * f(rows)]
        np.savetxt("u.dat", table, "%.9g")
        in_r = re.sub(r"\bx\b", f"(r/{diameter})", formula)
        forms = [
            understood(f"{flags} --potential {kT}*({in_r})"),
            understood(f"{flags} --potential u.dat"),
            hs.Potential(table, core != "--no-hard-core", diameter=diameter, kT=kT),
        ]
        for u in forms:
            assert np.abs(np.exp(-u(x)) - expected).max() < 0.01
            assert u(1.7) == pytest.approx(f(1.7), rel=1e-4)


def test_a_fit_takes_the_tables_length_against_that_of_q(run):
    Path("u.csv").write_text("r (nm),u/kT\n3,2\n4.5,0\n")
    ramp = hs.ReferenceHNC(hs.Potential(([1, 1.5], [2, 0])))
    q = np.linspace(0.02, 0.5, 30)
    s = ramp.structure_factor(q, eta=0.15, diameter=30)
    np.savetxt("s.csv", np.c_[q, s], delimiter=",", header="q (1/A),S(q)")
    assert "fix the size" in run("fit s.csv --potential u.csv", status=2).err
    fit = hs.FitResult.from_json(run("fit s.csv --potential u.csv --diameter 30 --json").out)
    assert fit.eta == pytest.approx(0.15, rel=1e-4)
    assert "u.csv" in fit.theory


@pytest.mark.parametrize(
    "command",
    [
        "fit s.csv --potential u.svg -o u.svg",
        "fit s.csv --potential u.svg --plot ./u.svg",
        "fit s.csv --theory baus-colot --eos u.svg -o link.csv",
        "plot --eta 0.2 --potential u.svg -o u.svg",
        "plot --eta 0.2 --data u.svg -o u.svg",
        "plot --eta 0.2 --eos u.svg -o u.svg",
        "table --eta 0.2 --potential u.svg -o link.csv",
        "eos --eta 0.2 --potential link.csv -o link.csv",
    ],
)
def test_no_output_replaces_an_input(run, command):
    text = "".join(f"{x} {1 + 4 * x + 10 * x * x + 19 * x**3}\n" for x in np.arange(1, 9) / 50)
    for name in ("u.svg", "s.csv"):
        Path(name).write_text(text)
    Path("link.csv").hardlink_to("u.svg")
    assert "is an input" in run(command, status=2).err
    assert Path("u.svg").read_text() == text


def test_eos_of_a_liquid_goes_on_past_a_density_with_no_solution(run, parse):
    out, err = run("eos --rho 1e-5 0.3 0.8 --lennard-jones 1", status=2)
    table = parse(out)
    assert list(table) == ["eta", "rho", "Z", "energy", "S(0)", "B2"]
    assert np.isnan([table[key] for key in ("Z", "energy", "S(0)")]).tolist() == [[0, 1, 0]] * 3
    assert table["B2"] == pytest.approx([-5.3157] * 3, abs=1e-4)
    assert (table["Z"][0] - 1) / 1e-5 == pytest.approx(-5.3157, rel=1e-3)
    assert (table["S(0)"][0] - 1) / 1e-5 == pytest.approx(2 * 5.3157, rel=2e-3)
    assert err.count("warning") == err.count("no solution at eta = 0.157") == 1


def test_eos_of_a_charge_and_of_polydisperse_spheres(run, parse):
    flags = "--eta 0.05 0.2 --charge 97 --salt 5e-4 --radius 15 --unit nm"
    out, err = run(f"eos {flags}")
    assert parse(out)["B2"][1] == pytest.approx(hs.Yukawa(24.9, 4).second_virial(), rel=5e-3)
    assert parse(out)["B2"][0] > parse(out)["B2"][1]
    assert not err
    assert "B2" not in parse(run("eos --eta 0.1 --yukawa 2 5 --spread 0.05 --theory none").out)

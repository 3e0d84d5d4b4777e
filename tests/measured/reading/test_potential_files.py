"""A potential's table, as people and simulation programs write it."""

import gzip

import numpy as np
import pytest

import hardspheres as hs
from hardspheres import units
from hardspheres.measured.reading.potential import read_potential

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")


def lennard_jones(r):
    return 4 * (r**-12.0 - r**-6.0)


R = np.linspace(0.85, 2.8, 40)
U = lennard_jones(R)
COLUMNS = {
    "i": np.arange(1, 41),
    "r": R,
    "u": U,
    "f": 24 * (2 * R**-13 - R**-7),
    "f/r": 24 * (2 * R**-14 - R**-8),
    "repulsion": 4 * R**-12,
    "attraction": -4 * R**-6,
    "error": np.full(40, 0.01),
    "zero": np.zeros(40),
    "flag": np.full(40, "i"),
}


def table(columns, heading="", separator=" "):
    rows = zip(*(COLUMNS[name].tolist() for name in columns.split()), strict=True)
    return "\n".join([heading, *(separator.join(map(str, row)) for row in rows), ""])


def csv(columns, heading):
    return table(columns, heading, ",")


def section(keyword="LJ", count="N 40 R 0.85 2.8", columns="i r u f"):
    return table(columns, f"# Pair potential lj/cut: i,r,energy,force\n\n{keyword}\n{count}\n")


def xvg(y_label, *legends):
    lines = ['@ xaxis label "r (nm)"', f'@ yaxis label "{y_label}"', "@TYPE xy"]
    return "\n".join(lines + [f'@ s{k} legend "{text}"' for k, text in enumerate(legends)])


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("potentials") / "u.dat"

    def read(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_potential(path, **options)

    return read


def is_the_potential(found):
    return np.allclose(found.r, R) and np.allclose(found.u, U)


ORDINARY = {
    "no headings": table("r u"),
    "u before r": csv("u r", "U,r"),
    "u before r, with no headings": table("u r"),
    "falling r": "\n".join(reversed(table("r u").split("\n"))),
    "u before a falling r": "\n".join(reversed(table("u r").split("\n"))),
    "a title of two words": table("r u", "# Potential table"),
    "settings": table("r u", "# epsilon = 0.996 kJ/mol, sigma = 0.34 nm, T = 300 K\n# r u"),
    "settings with units": table("r u", "# epsilon (kJ/mol): 0.996\n# sigma (nm) = 0.34\n# r u"),
    "a temperature in words": csv("r u", "r,U at 300 K"),
    "a temperature as an argument": csv("r u", "r,U(T=300)"),
    "a temperature in brackets": csv("r u", "r,U (300 K)"),
    "a potential of mean force": csv("r u", "r,-ln g(r)"),
    "prose": table("r u", "# r is a distance, and T in K\n# made in /home/ev/nm at 7:47 PM"),
    "a pair for a name": csv("r u", "r,Ar-Ar"),
    "HOOMD": table("r u f", "#r  V    F"),
    "HOOMD, with no headings": table("r u f"),
    "ESPResSo": table("r f/r u", "# 40 0.85 2.8"),
    "VOTCA": table("r u flag", "# called from prepare_generic_single.sh, version 1.6"),
    "VOTCA, with rows out of range": table("r u flag", "0.7 0 o\n0.8 nan u") + "2.9 7 0.1 o\n",
    "a derivative": csv("r f u", "r,-dU/dr,U(r)"),
    "an error": csv("r error u", "r,U_err,U"),
    "a total": csv("r repulsion u attraction", "r,U_rep,U_total,U_att"),
    "a whole and its parts": csv("r repulsion attraction u", "r,V_rep,V_att,V"),
    "a list of columns": table("f r u", "# Column 1: force\n# Column 2: r\n# Column 3: energy"),
    "pandas": csv("i r u", ",r,u"),
    "numbered rows": table("i r u f"),
    "LAMMPS, with no units": section(),
    "LAMMPS, with a keyword that spells a unit": section("EV"),
    "LAMMPS, with no range": section(count="N 40"),
    "LAMMPS, with end slopes": section(count="N 40 R 0.85 2.8 FPRIME -1 0"),
    "decimal commas": table("r u", "r;u", ";").replace(".", ",").encode("utf-16"),
    "gzip": gzip.compress(table("r u").encode()),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_file_needs_no_option(read, name):
    found = read(ORDINARY[name])
    assert is_the_potential(found)
    assert (found.length_unit, found.energy_unit) == (None, None)


def test_a_repulsion_is_told_from_r_by_its_uneven_steps(read):
    swapped = table("repulsion r")
    falling = "\n".join(reversed(table("r repulsion").split("\n")))
    for text in (swapped, falling):
        assert np.allclose(read(text)[:2], [R, 4 * R**-12])


@pytest.mark.parametrize(
    ("text", "length", "energy"),
    [
        (csv("r u", "r [Å],E [eV]"), "A", "eV"),
        (csv("r u", "r_nm,energy_kJ_mol"), "nm", "kJ/mol"),
        (csv("r u", "r/sigma,u(r)/kT"), "sigma", "kT"),
        (csv("r u", "r_in_nm,U_in_kJ_per_mol"), "nm", "kJ/mol"),
        (csv("r f u", "Abstand (nm),Kraft,Énergie (kJ/mol)"), "nm", "kJ/mol"),
        (csv("r u", "centre-to-centre distance (um),U (kBT)"), "um", "kT"),
        (csv("r u", "r/A,U/kT"), "A", "kT"),
        (csv("r u", "r/2a,U/kT"), "sigma", "kT"),
        (csv("r u", "r*,βu(r)"), "sigma", "kT"),
        (csv("r u", "r/σ,beta*U"), "sigma", "kT"),
        (csv("r u", r"$r$ ($\mu$m),$U/k_{B}T$"), "um", "kT"),
        (csv("r u", "Distance (pm),U/kB (K)"), "pm", "K"),
        (csv("r u", "r / m,V(r) / (kJ mol⁻¹)"), "m", "kJ/mol"),
        (csv("r u", "r,U\nm,J"), "m", "J"),
        (csv("r f u", "sep (nm),F (kJ/mol/nm),LJ (kJ/mol)"), "nm", "kJ/mol"),
        (table("r u", "# r(A) V(kcal/mol)"), "A", "kcal/mol"),
        (table("r u", "# r in nm, U in kJ/mol"), "nm", "kJ/mol"),
        (table("r u", "# distances in A and energies in K\n# r u"), "A", "K"),
        (table("r u", "# units: Angstrom, kcal/mol\n# r u"), "A", "kcal/mol"),
        (table("r u", "# r is given in A and U is expressed in Kelvin"), "A", "K"),
        (table("r u", "# r in units of sigma"), "sigma", None),
        (table("r u", "# potential in units of kT"), None, "kT"),
        (table("r u", "# converted from kJ/mol\n# r u/kT"), None, "kT"),
        (table("r u", xvg(r"V (kJ mol\S-1\N)")), "nm", "kJ/mol"),
        (table("r repulsion u", xvg("(kJ/mol)", "Repulsion", "Total")), "nm", "kJ/mol"),
        (table("r u", '@ title "PMF in kJ/mol"\n' + xvg("")), "nm", "kJ/mol"),
        (csv("r u", "r,U/epsilon"), None, "lj"),
        (csv("r u", "r*,U*"), "sigma", "lj"),
        ("# UNITS: lj\n" + section(), "lj", "lj"),
        ("# Argon, in real units\n" + section(), "A", "kcal/mol"),
        ("# unit style: metal\n" + section(), "A", "eV"),
        ("# DATE: 2020-06-10 UNITS: metal CONTRIBUTOR: none\n" + section(), "A", "eV"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_stated_units(read, text, length, energy):
    found = read(text)
    assert is_the_potential(found)
    assert (found.length_unit, found.energy_unit) == (length, energy)


def test_each_unit_of_energy_is_known_by_its_own_name():
    assert units.ENERGY_UNITS == ("kT", "kJ/mol", "kcal/mol", "eV", "J", "K")
    assert tuple(map(units.parse_energy, units.ENERGY_UNITS)) == units.ENERGY_UNITS


GROMACS = "r zero zero zero zero u f"


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (table(GROMACS), "GROMACS.*--potential-columns", {"columns": (1, 6)}),
        (table(GROMACS, "# r f f' g g' h h'"), "--potential-columns", {"columns": ("r", "h")}),
        (csv("r repulsion u", "r,U_AA,U_AB"), "'U_AA', 'U_AB'.*total", {"columns": ("r", "U_AB")}),
        (csv("r repulsion u", "r,U_LJ,Coulomb"), "total", {"entry": 2}),
        (table("r f u", "r\tU", "\t"), "2 headings, but the table has 3", {"columns": (1, 3)}),
        (table("r attraction u"), "which of the 3 columns", {"columns": (1, 3)}),
        ("# UNITS: nano\n" + section(), "LAMMPS's nano units are not", {"units": ("nm", "J")}),
        (csv("r u", "r,U (10^-21 J)"), "'10.-21 j'.*--potential-units", {"units": ("nm", "J")}),
        (csv("r u", "r (furlong),U"), "r is in 'furlong'", {"units": ("m", "kT")}),
        (table("r u", "# u in eV\n# u in kJ/mol"), "both eV and kJ/mol", {"units": ("A", "eV")}),
        (section(columns="i r f f") + section("1-2"), "2 sections.*--entry", {"entry": -1}),
        (section() + section("1-2", columns="i r f f"), "2 sections.*--entry", {"entry": 1}),
        (section(columns="i r f f") + section("1-2"), "'LJ', '1-2'", {"entry": "1-2"}),
        (section("11", columns="i r f f") + section("12"), "2 sections", {"entry": 12}),
        (table("r f") + table("r u"), "2 blocks.*--entry", {"entry": 2}),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_the_file_leaves_open_is_asked_for(read, text, message, options):
    with pytest.raises(ValueError, match=f"u.dat: .*{message}"):
        read(text)
    assert is_the_potential(read(text, **options))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (csv("r u", "r,E (hartree)"), {}, "u is in 'hartree'"),
        (csv("r u", "r_bohr,E"), {}, "r is in 'bohr'"),
        (table("r u", "# energies in meV"), {}, "u is in 'mev'"),
        (table("r u", "# Argon, J/mol"), {}, "u is in 'j/mol'"),
        (section(count="N 40 BITMAP 0.85 2.8"), {}, "BITMAP tables are not read"),
        (section(), {"entry": "MORSE"}, "no section has the keyword 'MORSE', only 'LJ'"),
        ("Argon\n 1.0E-02 10.0 1004\nAr   Ar\n" + table("r u f u")[1:], {}, "DL_POLY's TABLE"),
        (csv("r f", "r,force"), {}, "'force' is not u"),
        (csv("r u", "r,g(r)"), {}, "is not u"),
        (csv("r u", "r,r*U"), {}, "is not u"),
        (csv("r u", "r,-U"), {}, "is not u"),
        (csv("r u", "r,U x 1000"), {}, "is not u"),
        (csv("r u", "r,Mayer f"), {}, "'Mayer f' is not u"),
        (csv("r u", "r,E_Eh"), {}, "u is in 'eh'"),
        (csv("r u", "r/a,U/kT"), {}, "r is in 'radii'"),
        (csv("r u", "q,S"), {}, "'S' is not u"),
        (section(count="N 41"), {}, "line 4 announces 41 rows, but 40 follow"),
        ("1 5\n1.1 2\n1.2 nan\n1.3 0\n", {}, "line 3 has no finite u"),
        ("1 5\n1.2 2\n1.1 3\n1.3 0\n", {}, "r turns back at line 3"),
        ("-1 5\n1.2 2\n1.3 0\n", {}, "negative at line 1"),
        ("1 nan\n2 nan\n", {}, "a number for u"),
        (table("r u"), {"entry": 2}, "no entry 2"),
        (table("r u"), {"columns": (1, 1)}, "both column 1"),
        (table("r u"), {"units": ("kT", "nm")}, "unknown unit of r 'kT'; choose from A, .*sigma"),
        (table("r u"), {"units": ("nm", "hartree")}, "unknown unit of u 'hartree'"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("heading", "message", "options"),
    [
        ("D (nm),W (kT)", "'D .nm.' was read as r", {"columns": (1, 2)}),
        ("h (nm),U/kT", "'h .nm.' was read as r.*gap between the surfaces", {"columns": (1, 2)}),
        ("r^2,U", "was read as r", {"columns": (1, 2)}),
        ("r (nm),U", "r in nm, but names no unit for u", {"units": ("nm", "kT")}),
        ("# GROMACS units\nr,U", "says '# GROMACS units'", {"units": ("nm", "kJ/mol")}),
        ("# reduced units\nr,U", "no unit for u, so kT", {"units": ("sigma", "kT")}),
    ],
)
def test_a_warning_is_given_until_an_option_settles_it(read, heading, message, options):
    with pytest.warns(hs.DataWarning, match=message):
        assert is_the_potential(read(csv("r u", heading)))
    assert is_the_potential(read(csv("r u", heading), **options))


def test_the_user_outranks_the_file_and_is_told(read):
    text = csv("r u", "r (nm),U (kJ/mol)")
    assert read(text, units=("nanometre", "kj/mol"))[2:] == ("nm", "kJ/mol")
    with pytest.warns(hs.DataWarning, match="u in kJ/mol, but eV was used"):
        assert read(text, units=("nm", "eV"))[2:] == ("nm", "eV")
    with pytest.warns(hs.DataWarning, match="'force' is not u.*used as told"):
        assert is_the_potential(read(csv("r u f", "r,force,energy"), columns=(1, 2)))


def test_an_energy_in_epsilon_may_be_given_in_kelvin(read):
    assert read(csv("r u", "r*,U*"), units=("sigma", "K"))[2:] == ("sigma", "K")


def test_each_section_of_lammps_has_its_own_units(read):
    text = f"# UNITS: real\n{section('A')}# UNITS: metal\n{section('B')}{section('C')}"
    assert [read(text, entry=name).energy_unit for name in "ABC"] == ["kcal/mol", "eV", "kcal/mol"]


def test_gromacs_has_its_own_units(read):
    assert read(table(GROMACS), columns=(1, 6))[2:] == ("nm", "kJ/mol")
    assert read(table("r u u u u u u"), columns=(1, 6))[2:] == (None, None)


def test_lammps_takes_r_from_the_range(read):
    with pytest.warns(hs.DataWarning, match="differ from the range in line 4"):
        assert is_the_potential(read(section(columns="i zero u f")))
    rows = "1 1.00 9 1\n2 1.73 4 1\n3 2.24 1 1\n4 2.65 0.5 1\n5 3.00 0 0\n"
    assert read("A\nN 5 RSQ 1 3\n\n" + rows).r ** 2 == pytest.approx([1, 3, 5, 7, 9])


@pytest.mark.parametrize("filler", ["nan", "", "inf", "#DIV/0!"])
@pytest.mark.parametrize("separator", ", \t")
def test_rows_that_stand_for_the_wall(read, filler, separator):
    wall = "\n".join(f"{0.05 * k:.2f}{separator}{filler}" for k in range(17))
    found = read(table("r u", f"r{separator}u\n{wall}", separator))
    assert found.u[:17].tolist() == [np.inf] * 17
    assert np.allclose([found.r[17:], found.u[17:]], [R, U])

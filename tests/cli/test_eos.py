"""The `eos` command: free energies, coexistence, and Ctrl-C."""

from pathlib import Path

import numpy as np
import pytest

import hardspheres as hs

PLAIN = ["eta", "rho", "Z", "energy", "S(0)", "B2"]
FREE_ENERGIES = ["excess_free_energy", "excess_chemical_potential"]


def test_the_free_energy_adds_two_columns(run, parse):
    """f is from the equation of Thol and others, J. Phys. Chem. Ref. Data 45, 023101 (2016)."""
    assert list(parse(run("eos --rho 0.75 --lennard-jones 1").out)) == PLAIN
    table = parse(run("eos --rho 0.75 0.3 --lennard-jones 1 --free-energy", status=2).out)
    assert list(table) == PLAIN + FREE_ENERGIES
    f, mu = (table[name] for name in FREE_ENERGIES)
    assert f == pytest.approx([-2.566, np.nan], abs=0.01, nan_ok=True)
    assert mu == pytest.approx(f + table["Z"] - 1, nan_ok=True)


def test_the_potential_of_a_charge_is_held_fixed(run, parse):
    out = run("eos --eta 0.2 --charge 97 --salt 5e-4 --radius 15 --unit nm --free-energy").out
    u = hs.Yukawa.from_charge(charge=97, salt=5e-4, eta=0.2, radius=15, unit="nm")
    fixed = hs.ReferenceHNC(hs.Yukawa(u.contact, u.screening)).solve(eta=0.2)
    assert parse(out)["excess_free_energy"] == pytest.approx([fixed.excess_free_energy()])
    assert "for a fixed Yukawa potential" in out


def test_the_crystal_has_its_free_energy(run, parse):
    """From J. M. Polson and others, J. Chem. Phys. 112, 5339 (2000)."""
    table = parse(run("eos --rho 1.04086 --eos speedy-crystal").out)
    assert table["excess_free_energy"] == pytest.approx([5.91889], abs=1e-4)


def test_the_coexistence_of_argon_from_a_table_in_physical_units(run, parse):
    """At T = epsilon/k, Thol's equation has the densities 0.0295 and 0.7018."""
    r = np.arange(2.5, 30, 0.02)
    u = 4 * 0.99607 * ((3.405 / r) ** 12 - (3.405 / r) ** 6)
    np.savetxt("argon.txt", np.c_[r, u], header="r(A) U(kJ/mol)")
    flags = "--no-hard-core --temperature 119.8 --diameter 3.405 --unit A"
    assert not run(f"eos --coexistence --potential argon.txt {flags} -o phases.csv").err
    text = Path("phases.csv").read_text()
    table = parse(text)
    assert list(table) == [*PLAIN, *FREE_ENERGIES, "pressure"]
    assert table["rho"] == pytest.approx([0.0295, 0.7018], rel=0.03)
    assert table["pressure"][0] == pytest.approx(table["pressure"][1], rel=1e-4)
    assert "sigma = 3.405 A" in text


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "needs an attractive potential"),
        ("--lennard-jones 1 --rho 0.5", "leave out --eta and --rho"),
        ("--lennard-jones 1 --spread 0.1", "monodisperse"),
        ("--well 1 0.5 --charge 9 --salt 0.1 --radius 5 --unit nm", "a fixed potential"),
        ("--yukawa 5 4", "no attraction"),
    ],
)
def test_coexistence_is_refused_with_the_reason(run, flags, message):
    out, err = run(f"eos --coexistence {flags}", status=2)
    assert message in err
    assert not out


@pytest.mark.parametrize("finished", [0, 2])
def test_ctrl_c_keeps_the_finished_rows(run, parse, monkeypatch, finished):
    solve, densities = hs.ReferenceHNC.solve, [0.1, 0.2, 0.3]

    def interrupted(theory, *, eta, sizes):
        if eta > 0.5 * densities[finished]:
            raise KeyboardInterrupt
        return solve(theory, eta=eta, sizes=sizes)

    monkeypatch.setattr(hs.ReferenceHNC, "solve", interrupted)
    err = run("eos --rho 0.1 0.2 0.3 --yukawa 5 4 -o z.csv", status=130).err
    if finished:
        assert parse(Path("z.csv").read_text())["rho"].tolist() == densities[:finished]
        assert "interrupted after 2 of 3 densities" in err
    else:
        assert not Path("z.csv").exists()

"""Polydisperse spheres in tables and plots. The values are independent ones for Percus–Yevick."""

from pathlib import Path

import numpy as np
import pytest

import hardspheres as hs

GRID = "--theory percus-yevick --max 12 --points 13"
BINARY = "--eta 0.45 --diameters 0.5 1 --fractions 4 1"


@pytest.mark.parametrize(
    ("options", "column", "values"),
    [
        ("--eta 0.4 --spread 0.1 --quantity sm", "S_M", [0.04825498, 0.09524693, 1.63760726]),
        ("--eta 0.4 --spread 0.1", "S", [0.08593843, 0.10476070, 1.63121884]),
        (f"{BINARY} --quantity sm", "S_M", [0.05084615, 0.08272143, 0.80836319]),
    ],
)
def test_tables(run, parse, options, column, values):
    assert parse(run(f"table {options} {GRID}").out)[column][[1, 3, 7]] == pytest.approx(
        values, 1e-5
    )


def test_the_intensity_of_equal_spheres_at_zero_angle(run, parse):
    out = run(f"table --eta 0.2 0.4 --radius 5 --unit nm --quantity iq {GRID}").out
    assert parse(out)["I(eta=0.4)"][0] == pytest.approx(0.4 * 4 / 3 * np.pi * 125 * 0.04)
    assert "in nm^3" in out


@pytest.mark.parametrize(
    ("options", "sizes", "theory"),
    [
        ("--spread 0.1 --radius 50 --unit nm", "Schulz(spread=0.1, diameter=100.0)", "Calibrated"),
        ("--spread 0.1 --distribution log-normal", "LogNormal(spread=0.1, diameter=1.0)", "Calib"),
        (
            "--diameters 3 4 --fractions 3 1",
            "Mixture(diameters=[3.0, 4.0], fractions=[0.75, 0.25])",
            "Calibrated",
        ),
        ("--spread 0", None, "BausColot"),
    ],
)
def test_the_header_records_the_sizes_and_the_default_theory(run, options, sizes, theory):
    run(f"table --eta 0.4 --points 20 {options} -o s.csv")
    origin = hs.read_curve("s.csv").origin
    assert (origin.sizes, origin.theory[: len(theory)]) == (sizes, theory)


@pytest.mark.slow
@pytest.mark.parametrize("quantity", ["sq", "sm", "iq", "gr", "cr", "cq"])
def test_a_table_overlays_on_its_own_plot(run, quantity):
    options = f"--eta 0.4 --spread 0.1 --radius 5 --unit nm --quantity {quantity}"
    run(f"table {options} --points 90 -o t.csv")
    assert run(f"plot {options} --data t.csv -o p.svg").err == ""
    drawn = Path("p.svg").read_text("utf-8")
    assert ("Schulz 10%" in drawn, "Calibrated" in drawn, "t.csv ×" in drawn) == (True, True, False)


def test_an_intensity_is_scaled_to_the_curve_and_says_so():
    q, state = np.linspace(0.1, 3, 80), {"eta": 0.3, "sizes": hs.Schulz(0.1, radius=5)}
    exact = hs.PercusYevick().solve(**state).intensity(q)
    data = hs.Curve(q, exact / 250)
    ax = hs.plot_structure_factor("percus-yevick", quantity="iq", data=data, **state)
    assert ax.lines[1].get_ydata() == pytest.approx(exact)
    assert (ax.containers[0].get_label(), ax.get_yscale()) == ("data × 250", "log")


def test_z_of_a_mixture(run, parse):
    table = parse(run("eos --eta 0.48 --diameters 0.7 1 --fractions 1 1 --eos kolafa").out)
    assert table["Z"] == pytest.approx([10.765], rel=1.3e-3)  # By molecular dynamics.
    assert "contact_value" not in table


def test_the_two_structure_factors_are_not_confused(run):
    run("table --eta 0.4 --spread 0.1 --quantity sm --points 50 -o t.csv")
    assert "holds sm" in run("plot --eta 0.4 --spread 0.1 --data t.csv", status=2).err


@pytest.mark.slow
def test_simulated_z_of_a_spread(run):
    run("plot --quantity z --spread 0.1 --simulation -o z.svg")
    assert "Simulation, glass" in Path("z.svg").read_text("utf-8")
    assert "Schulz(0.1)" in run("plot --quantity z --spread 0.123 --simulation", status=2).err

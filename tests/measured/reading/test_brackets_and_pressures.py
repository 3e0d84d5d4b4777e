"""Tables as simulators save them: errors in brackets, and the pressure in place of Z."""

import numpy as np
import pytest

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")
RHO = np.linspace(0, 0.9, 10)
ETA = np.pi * RHO / 6
Z = (1 + ETA + ETA**2 - ETA**3) / (1 - ETA) ** 3
COLUMNS = {
    "rho": RHO,
    "eta": ETA,
    "Z": Z,
    "P": RHO * Z,
    "dP": RHO * Z / 1000,
    "2P": 2 * RHO * Z,
    "1": np.ones(10),
    "2": np.full(10, 2),
}


def table(heading, columns):
    separator = "," if "," in heading else " "
    rows = np.transpose([COLUMNS[name] for name in columns.split()]).tolist()
    return "\n".join([heading, *(separator.join(map(str, row)) for row in rows)])


@pytest.mark.parametrize("separator", [" ", ";"])
@pytest.mark.parametrize(
    ("cell", "value", "error"),
    [
        ("1.2397(3)", 1.2397, 0.0003),
        ("1.2300(25)", 1.23, 0.0025),
        ("1.2397(3)e-2", 0.012397, 3e-6),
        ("1.2397E+02(3)", 123.97, 0.03),
        ("−1.2397(3)×10^3", -1239.7, 0.3),
        ("1.2397 (3)", 1.2397, 0.0003),
        ("1,2397(3)", 1.2397, 0.0003),
        ("1595(37)", 1595, 37),
        ("12.3(1.2)", 12.3, 1.2),
        ("1.2397(0.0003)", 1.2397, 0.0003),
    ],
)
def test_an_error_in_brackets(read, separator, cell, value, error):
    curve = read("".join(f"{q}{separator}{cell}\n" for q in (2, 3, 5)))
    assert (curve.value.tolist(), curve.error.tolist()) == ([value] * 3, [error] * 3)


@pytest.mark.parametrize(
    ("heading", "options"),
    [("q S1 S2", {"entry": 2}), ("", {"entry": 2}), ("", {"columns": (1, 3)})],
)
def test_each_curve_has_its_own_brackets(read, heading, options):
    curve = read(f"{heading}\n0.1 5.0(1) 0.2\n0.2 6.0(1) 0.31(2)\n0.3 7.0(1) 0.47(5)", **options)
    assert curve.value.tolist() == [0.2, 0.31, 0.47]
    assert curve.error == pytest.approx([np.nan, 0.02, 0.05], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "options", "error", "message"),
    [
        ("0.100(1) 1.5(2)\n0.200(1) 1.6(2)", {}, 0.2, "brackets in column 1 were not used"),
        ("q S dS\n0.1 1.5(2) 0.3\n0.2 1.6(2) 0.3", {}, 0.2, "'dS' might be an error"),
        ("0.1 1.5(2) 0.3\n0.2 1.6(2) 0.3", {"columns": (1, 2, 3)}, 0.3, "column 2 were not used"),
    ],
)
def test_errors_that_are_not_used_are_mentioned(read, text, options, error, message):
    with pytest.warns(hs.DataWarning, match=message):
        assert read(text, **options).error.tolist() == [error] * 2


@pytest.mark.parametrize(
    "name",
    [
        "P",
        "p*",
        "betaP",
        "βPσ³",
        r"$\beta P \sigma^3$",
        "P*sigma^3/kT",
        "Press",
        "P_MD",
        "P (kT/σ^3)",
    ],
)
def test_a_pressure_becomes_z(read, name):
    curve = read(table(f"rho,{name},error", "rho P dP"), quantity="z")
    assert (curve.origin.axis, curve.origin.quantity) == ("rho", "z")
    assert curve.value == pytest.approx(Z)
    assert curve.error == pytest.approx(np.where(RHO > 0, Z / 1000, 0))


@pytest.mark.parametrize(
    ("heading", "columns", "options", "has_errors"),
    [
        ("# eta pressure", "eta P", {}, False),
        ("# P rho", "P rho", {}, False),
        ("# rho P dP", "rho P dP", {}, True),
        ("Temp Density Press", "1 rho P", {}, False),
        ("# rho T betaP", "rho 2 P", {}, False),
        ("# rho P/rho", "rho Z", {}, False),
        ("rho,P,P_err,Z", "rho 2P dP Z", {}, False),
        ("rho,Z,P,P_err", "rho 2 P dP", {"columns": (1, 3, 4)}, True),
        ("rho,s_ex,P_MC,P_MD,P_MD_err,D,D_err", "rho 2 2P P dP 2 1", {"entry": 2}, True),
    ],
)
def test_layouts_of_a_table_of_pressures(read, heading, columns, options, has_errors):
    curve = read(table(heading, columns), quantity="z", **options)
    assert curve.value == pytest.approx(Z)
    assert (curve.error is not None) == has_errors


def test_a_pressure_with_brackets(read):
    curve = read("rho P\n0.25 0.4366(2)\n0.5 1.6347(4)", quantity="z")
    assert [*curve.value, *curve.error] == pytest.approx([1.7464, 3.2694, 0.0008, 0.0008])


def test_a_pressure_does_not_take_the_errors_of_another(read):
    with pytest.warns(hs.DataWarning, match="'P_MC' and not 'P_MD'"):
        curve = read(table("rho,P_MC,P_MD,P_MD_err,D,D_err", "rho P 2P dP 2 1"), quantity="z")
    assert (curve.value.tolist(), curve.error) == (pytest.approx(Z), None)


def test_a_pressure_at_another_temperature_is_questioned(read):
    with pytest.warns(hs.DataWarning, match="'T' is not 1"):
        read(table("rho,T,P", "rho 2 2P"), quantity="z")


@pytest.mark.parametrize(
    ("heading", "message"),
    [("rho,P (MPa)", "neither Z"), ("rho,P_bar", "neither Z"), ("x,P", "headed rho or eta")],
)
def test_a_pressure_that_cannot_be_converted_is_refused(read, heading, message):
    with pytest.raises(ValueError, match=message):
        read(table(heading, "rho P"), quantity="z")

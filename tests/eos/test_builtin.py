import pickle

import exact
import mpmath as mp
import numpy as np
import pytest
from scipy.optimize import brentq

import hardspheres as hs

NAMES = list(hs.EQUATIONS_OF_STATE)
FLUIDS = [name for name in NAMES if not name.startswith("speedy")]
LIU = hs.equation_of_state("liu")


def states(eos):
    low, high = eos.valid_range
    return low + (min(high, 0.74) - low) * np.array([1e-12, 1e-5, 0.002, 0.2, 0.5, 0.8, 0.9, 1])


@pytest.mark.parametrize("name", NAMES)
def test_z_and_what_follows_against_many_digits(name):
    eos, z = hs.equation_of_state(name), exact.Z[name]
    eta = states(eos)
    for method, formula in {
        eos.compressibility_factor: z,
        eos.inverse_compressibility: lambda e: exact.slope(z, e),
        eos.pressure: lambda e: 6 * e / mp.pi * z(e),
        eos.contact_value: lambda e: (z(e) - 1) / (4 * e),
    }.items():
        expected = pytest.approx([float(formula(mp.mpf(e))) for e in eta], rel=1e-12, abs=0)
        assert method(eta=eta) == expected
        assert [method(eta=e) for e in eta] == expected


@pytest.mark.slow
@pytest.mark.parametrize("name", FLUIDS)
def test_free_energy_against_many_digits(name):
    eos, z = hs.equation_of_state(name), exact.Z[name]
    eta = states(eos)
    with mp.workdps(40):
        free = [
            mp.quad(lambda x: (z(x) - 1) / x, [0, 0.9 * e, e], method="gauss-legendre") for e in eta
        ]
        mu = [float(a + z(mp.mpf(e)) - 1) for a, e in zip(free, eta, strict=True)]
    assert eos.excess_free_energy(eta=eta) == pytest.approx(np.array(free, float), rel=1e-12, abs=0)
    assert [eos.excess_chemical_potential(eta=e) for e in eta] == pytest.approx(
        mu, rel=1e-12, abs=0
    )


@pytest.mark.parametrize("name", FLUIDS)
def test_ideal_gas(name):
    eos = hs.equation_of_state(name)
    assert eos.compressibility_factor(eta=0) == 1
    assert eos.inverse_compressibility(eta=0) == pytest.approx(1, rel=1e-15)
    assert eos.contact_value(eta=0) == pytest.approx(1, rel=3e-5)  # Le Fevre's B2 is rounded.
    assert eos.excess_chemical_potential(eta=0) == eos.packing_fraction(pressure=0) == 0


@pytest.mark.parametrize("name", NAMES)
def test_packing_fraction_inverts_pressure(name):
    eos = hs.equation_of_state(name)
    eta = states(eos).reshape(2, -1)
    found = eos.packing_fraction(pressure=eos.pressure(eta=eta))
    assert found == pytest.approx(eta, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("name", "rho", "z"),
    [
        ("liu", 1.04, "17.90886983252"),
        ("carnahan-starling", 0.884, "10.1819441401"),
        ("kolafa", 0.5, "3.269412"),
        ("kolafa", 1, "15.347256"),
        ("le-fevre", 0.9, "10.579"),
        ("speedy-crystal", 1.04, "11.21328"),
    ],
)
def test_published_values(name, rho, z):
    digits = len(z.partition(".")[2])
    assert f"{hs.equation_of_state(name).compressibility_factor(rho=rho):.{digits}f}" == z


def test_the_crystal_coexists_with_the_fluid_at_the_accepted_densities():
    phases = [hs.equation_of_state(name) for name in ("kolafa", "speedy-crystal")]

    def chemical_potential(eos, pressure):
        eta = eos.packing_fraction(pressure=pressure)
        return np.log(eta) + eos.excess_chemical_potential(eta=eta)

    pressure = brentq(lambda p: np.subtract(*(chemical_potential(x, p) for x in phases)), 11, 12)
    densities = [6 / np.pi * eos.packing_fraction(pressure=pressure) for eos in phases]
    assert pressure == pytest.approx(11.57, abs=0.005)
    assert densities == pytest.approx([0.9393, 1.0377], abs=1e-4)


def test_the_crystals_free_energy_against_many_digits():
    z, start, eta = exact.Z["speedy-crystal"], 1.04086 * mp.pi / 6, [0.73, 0.53, 0.6]
    expected = [5.91889 + float(mp.quad(lambda x: (z(x) - 1) / x, [start, e])) for e in eta]
    found = hs.equation_of_state("speedy-crystal").excess_free_energy(eta=eta)
    assert found == pytest.approx(expected, rel=1e-12)


def test_table_1():
    big = [1, 4, 10, 18.36477, 28.2245, 39.81515, 53.3442, 68.53755, 85.81284, 105.7751, 127.9263]
    assert LIU.virial_coefficients(12) == pytest.approx([*big, 152.6727], rel=5e-6)
    assert LIU.virial_coefficients(13)[-1] == pytest.approx(218.22, abs=0.005)  # Printed: 218.31.
    small = [1, 4, 10.0214, 18.2165, 28.3573, 40.2881, 53.8112, 68.6907, 84.6649, 101.502, 119.107]
    found = hs.equation_of_state("liu-compact").virial_coefficients(13)
    assert found == pytest.approx([*small, 137.708, 158.167], rel=2e-4)


def test_carnahan_starling_virial_coefficients_are_whole_numbers():
    found = hs.equation_of_state("carnahan-starling").virial_coefficients(60)
    assert found.tolist() == [1, *(n * n + n - 2 for n in range(2, 61))]


def test_parts_of_equation_3():
    parts = LIU.parts(eta=0.6)
    assert parts.inherent_structure == pytest.approx(0.31416 * 0.6 / (1 - 1.573357 * 0.6))
    vibrational = 4.1637e10 * 0.6**40 - 2.3452e11 * 0.6**42 + 3.6684e11 * 0.6**44
    assert parts.vibrational == pytest.approx(vibrational)
    assert sum(parts) == pytest.approx(float(exact.liu(mp.mpf(0.6))), rel=1e-13)


@pytest.mark.parametrize("name", NAMES)
def test_record(name):
    eos = hs.equation_of_state(name.upper().replace("-", "_"))
    assert pickle.loads(pickle.dumps(eos)) == eval(repr(eos), vars(hs)) == eos
    assert len(eos.citation) > 20
    with pytest.raises(AttributeError):
        eos.name = "other"


def test_one_warning_at_the_callers_line():
    with pytest.warns(hs.RangeWarning, match="outside the tested range") as caught:
        z = hs.equation_of_state("kolafa").compressibility_factor(rho=[1.1, 1.12])
    assert [warning.filename for warning in caught] == [__file__]
    assert z[1] == pytest.approx(14.2, abs=0.05)


@pytest.mark.parametrize(
    ("name", "method", "arguments", "message"),
    [
        ("liu", "pressure", {"eta": 0.64}, "0.64.*0.635584"),
        ("kolafa", "pressure", {"eta": 0.65}, "Z must be positive"),
        ("speedy-crystal", "pressure", {"eta": 0.3}, "only above"),
        ("speedy-glass", "excess_free_energy", {"eta": 0.6}, "does not reach the ideal gas"),
        ("speedy-glass", "contact_value", {"eta": 0}, "does not reach the ideal gas"),
        ("speedy-crystal", "virial_coefficients", {"count": 3}, "does not reach the ideal gas"),
        ("liu", "virial_coefficients", {"count": 2.5}, "whole number"),
        ("liu", "virial_coefficients", {"count": 0}, "whole number"),
        ("liu", "packing_fraction", {"pressure": -1}, "not negative"),
        ("kolafa", "packing_fraction", {"pressure": 100}, "no stable state"),
        ("speedy-crystal", "packing_fraction", {"pressure": 1}, "no stable state"),
        ("lui", "pressure", {"eta": 0.4}, "unknown equation of state 'lui'.*carnahan-starling"),
    ],
)
def test_refusals(name, method, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(hs.equation_of_state(name), method)(**arguments)

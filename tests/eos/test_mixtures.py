"""Santos's mapping, against exact limits, closed forms and simulation."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import hardspheres as hs
from hardspheres.eos.base import stable_state
from hardspheres.eos.mixtures import actual_packing, equivalent_packing

DIAMETERS, FRACTIONS = np.array([20.0, 50.0, 70.0]), np.array([0.5, 0.3, 0.2])
SIZES = hs.Mixture(DIAMETERS, FRACTIONS)
M1, M2, M3 = (FRACTIONS @ DIAMETERS**n for n in (1, 2, 3))
ETA = np.array([0, 1e-9, 0.01, 0.3, 0.5])
LIU = hs.equation_of_state("liu")


def lebowitz(eta):
    """Percus–Yevick's compressibility route for a mixture, which the mapping leaves exact."""
    x = eta / (1 - eta)
    return (1 + 3 * M1 * M2 / M3 * x + 3 * M2**3 / M3**2 * x**2) / (1 - eta)


@pytest.mark.parametrize("z", ["percus-yevick", lambda e: (1 + e + e * e) / math.pow(1 - e, 3)])
def test_percus_yevick_maps_onto_its_own_mixture(z):
    eos, pressure = hs.equation_of_state(z), 6 / np.pi * ETA * lebowitz(ETA)
    slope = ((ETA + 1e-30j) * lebowitz(ETA + 1e-30j)).imag * 1e30
    free = np.array([quad(lambda e: (lebowitz(e) - 1) / e, 0, end)[0] for end in ETA[2:]])
    for found, expected in [
        (eos.compressibility_factor(eta=ETA, sizes=SIZES), lebowitz(ETA)),
        (eos.inverse_compressibility(eta=ETA, sizes=SIZES), slope),
        (eos.pressure(eta=ETA, sizes=SIZES), pressure),
        (eos.packing_fraction(pressure=pressure, sizes=SIZES), ETA),
        (eos.excess_free_energy(eta=ETA[2:], sizes=SIZES), free),
        (eos.excess_chemical_potential(eta=ETA[2:], sizes=SIZES), free + lebowitz(ETA[2:]) - 1),
        (stable_state(eos, 0.3, SIZES), (lebowitz(0.3), slope[3])),
    ]:
        assert found == pytest.approx(expected, rel=1e-8)


def test_the_second_and_third_virial_coefficients_are_exact():
    b2, b3 = 1 + 3 * M1 * M2 / M3, 1 + 6 * M1 * M2 / M3 + 3 * M2**3 / M3**2
    eos = hs.equation_of_state("carnahan-starling")
    series = eos.virial_coefficients(60, sizes=SIZES)
    assert series[:3] == pytest.approx([1, b2, b3], rel=1e-13)
    z = eos.compressibility_factor(eta=0.4, sizes=SIZES)
    assert np.polyval(series[::-1], 0.4) == pytest.approx(z, rel=1e-13)
    assert eos.excess_chemical_potential(eta=1e-14, sizes=SIZES) * 1e14 == pytest.approx(2 * b2)


@pytest.mark.parametrize(
    ("sizes", "eta", "simulated"),
    [
        (hs.Schulz(0.1), 0.4, 6.827),
        (hs.Schulz(0.1, radius=50), 0.5, 12.771),
        (hs.Mixture([0.7, 1], [1, 1]), 0.48, 10.765),
    ],
)
def test_against_independent_molecular_dynamics(sizes, eta, simulated):
    """These values are from a second simulation program, which is not included."""
    found = hs.equation_of_state("kolafa").compressibility_factor(eta=eta, sizes=sizes)
    assert found == pytest.approx(simulated, rel=1.3e-3)


@pytest.mark.parametrize("sizes", [hs.Schulz(0), hs.Mixture([3, 3], [1, 2]), hs.Normal(1e-7)])
def test_no_spread_is_equal_spheres(sizes):
    expected = LIU.compressibility_factor(eta=ETA)
    assert LIU.compressibility_factor(eta=ETA, sizes=sizes) == pytest.approx(expected, rel=1e-12)


def test_the_range_and_the_pole_move_with_the_sizes():
    sizes = hs.Schulz(0.2)  # lambda = (1 + 2 s^2)/(1 + s^2)
    pole = 1 / (1 + 0.573357 * 1.04 / 1.08)
    assert actual_packing(1 / 1.573357, sizes) == pytest.approx(pole)
    assert equivalent_packing(pole, sizes) == pytest.approx(1 / 1.573357)
    assert LIU.compressibility_factor(eta=0.64, sizes=sizes) > 50
    with pytest.warns(hs.RangeWarning, match=r"eta = 0\.644 .* with these sizes"):
        LIU.pressure(eta=0.644, sizes=sizes)
    with pytest.raises(hs.NoSolution, match=f"diverges at eta = {pole:.6g}"):
        LIU.pressure(eta=[0.3, 0.645], sizes=sizes)


def test_what_has_no_meaning_is_refused():
    for method in (LIU.contact_value, LIU.parts):
        assert method(eta=0.3, sizes=hs.Schulz(0)) == method(eta=0.3)
        with pytest.raises(ValueError, match="disperse spheres"):
            method(eta=0.3, sizes=SIZES)
    with pytest.raises(ValueError, match="sizes must be a Schulz"):
        LIU.pressure(eta=0.3, sizes=0.1)

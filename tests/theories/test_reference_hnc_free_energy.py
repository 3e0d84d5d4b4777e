"""The free energy in closed form, and gas-liquid coexistence.

"Thol" is the equation of state of M. Thol and others, J. Phys. Chem. Ref. Data 45, 023101 (2016).
"""

import math

import numpy as np
import pytest

import hardspheres as hs

beyond_range = pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")


def gauss(integrand, start, end, points):
    x, weights = np.polynomial.legendre.leggauss(points)
    return (end - start) / 2 * weights @ [integrand(t) for t in start + (end - start) * (x + 1) / 2]


def mie(temperature, n):
    factor = n / (n - 6) * (n / 6) ** (6 / (n - 6)) / temperature
    return hs.Potential(lambda r: factor * (r**-n - r**-6.0), hard_core=False)


@pytest.mark.parametrize(
    ("temperature", "rho", "thol"),
    [(0.8, 0.85, -4.010), (1, 0.75, -2.566), (1.5, 0.3, -0.633), (2, 0.9, 0.401), (4, 1, 2.007)],
)
@beyond_range
def test_the_free_energy_of_lennard_jones(temperature, rho, thol):
    fluid = hs.ReferenceHNC(hs.LennardJones(temperature)).solve(rho=rho, diameter=3.405)
    assert fluid.excess_free_energy() == pytest.approx(thol, abs=0.01)


@beyond_range
@pytest.mark.parametrize(
    ("scaled", "eta", "sizes", "reference", "tolerance"),
    [
        (lambda x: hs.LennardJones(1 / x, 2.5), 0.42, None, "calibrated", 5e-3),
        (lambda x: hs.SquareWell(x, 0.5), 0.37, None, "calibrated", 5e-3),
        (lambda x: hs.SquareWell(x, 0.5), 0.37, None, None, 1e-3),
        (lambda x: hs.Yukawa(5 * x, 4), 0.25, hs.Mixture([0.8, 1.2], [2, 1]), None, 1e-3),
        (lambda x: hs.Yukawa(5 * x, 4), 0.25, hs.Mixture([0.9, 1.1], [2, 1]), "calibrated", 5e-3),
    ],
)
def test_the_closed_form_against_the_thermodynamic_path(scaled, eta, sizes, reference, tolerance):
    """Up an isotherm with the potential scaled by 0.3, and then along that factor to 1."""

    def solved(factor, eta):
        return hs.ReferenceHNC(scaled(factor), reference).solve(eta=eta, sizes=sizes)

    path = gauss(lambda e: (solved(0.3, e).compressibility_factor() - 1) / e, 0, eta, 4)
    path += gauss(lambda factor: solved(factor, eta).energy() / factor, 0.3, 1, 4)
    assert solved(1, eta).excess_free_energy() == pytest.approx(path, abs=tolerance)


@pytest.mark.parametrize(
    ("u", "eta", "sizes", "tolerance"),
    [
        (hs.LennardJones(0.7), 0.445, None, 0.02),  # The far tail of B matters here.
        (hs.SquareWell(1.4, 0.1), 0.4, None, 0.002),
        (hs.Yukawa(60, 0.7), 0.02, None, 0.005),
        (hs.LennardJones(1.5, 2.5), 0.35, hs.Schulz(0.05), 0.01),
    ],
    ids=str,
)
def test_the_derivative_is_the_virial_pressure(u, eta, sizes, tolerance):
    low, fluid, high = (
        hs.ReferenceHNC(u).solve(eta=eta * math.exp(step), sizes=sizes) for step in (-3e-3, 0, 3e-3)
    )
    slope = (high.excess_free_energy() - low.excess_free_energy()) / 6e-3
    assert 1 + slope == pytest.approx(fluid.compressibility_factor(), abs=tolerance)


@beyond_range
@pytest.mark.parametrize("eta", [0.01, 0.4])
def test_with_no_force_it_is_the_virial_route_of_the_reference(eta):
    fluid = hs.ReferenceHNC(hs.Yukawa(0, 1), hs.PercusYevick()).solve(eta=eta)
    exact = 6 * eta / (1 - eta) + 2 * math.log(1 - eta)
    assert fluid.excess_free_energy() == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize("rho", [0, 1e-6])
@pytest.mark.parametrize("reference", ["calibrated", None])
def test_the_dilute_gas_has_its_second_virial_coefficient(rho, reference):
    gas = hs.ReferenceHNC(hs.LennardJones(1), reference).solve(rho=rho)
    found = gas.excess_free_energy(), gas.excess_chemical_potential() / 2
    assert found == pytest.approx([-5.3157 * rho] * 2, rel=2e-4)


def coexistence(u, reference="calibrated"):
    """The two densities, once the pressures and the chemical potentials are seen to be equal."""
    phases = hs.ReferenceHNC(u, reference).coexistence()
    pressure = [phase.rho * phase.compressibility_factor() for phase in phases]
    mu = [math.log(phase.rho) + phase.excess_chemical_potential() for phase in phases]
    assert pressure[0] == pytest.approx(pressure[1], abs=1e-6)
    assert mu[0] == pytest.approx(mu[1], abs=1e-6)
    return [phase.rho for phase in phases]


@pytest.mark.parametrize(
    ("u", "gas", "liquid", "errors"),
    [
        # From Thol.
        (hs.LennardJones(0.7), 0.00199, 0.8427, (0.03, 0.01)),
        (hs.LennardJones(1.15), 0.0733, 0.6069, (0.03, 0.01)),
        (hs.LennardJones(1.2), 0.0979, 0.5656, (0.05, 0.01)),
        # From our own simulation, `python tools/square_well_coexistence.py 1`.
        (hs.SquareWell(1, 0.5), 0.0316, 0.646, (0.02, 0.015)),
    ],
    ids=str,
)
def test_the_coexisting_densities(u, gas, liquid, errors):
    found = coexistence(u)
    assert found[0] == pytest.approx(gas, rel=errors[0])
    assert found[1] == pytest.approx(liquid, rel=errors[1])


@pytest.mark.parametrize(
    ("u", "reference"),
    [
        # These are at 0.85 of the critical temperature.
        (mie(0.87, 20), "calibrated"),
        (hs.SquareWell(1 / 2.28, 1), "calibrated"),
        (hs.Yukawa(-1 / 1.01, 1.8), "calibrated"),
        (hs.LennardJones(0.7, 2.5), None),
    ],
)
def test_other_potentials_have_two_distinct_phases(u, reference):
    gas, liquid = coexistence(u, reference)
    assert gas < 0.1 and liquid > 0.5


def test_a_frozen_liquid_gets_one_warning():
    with pytest.warns(hs.RangeWarning, match="^the fluid is probably frozen[^.]*$") as caught:
        coexistence(hs.LennardJones(0.55))
    assert [warning.filename for warning in caught] == [__file__]


def test_competing_interactions_get_a_warning():
    with pytest.warns(hs.RangeWarning, match="Clusters or a modulated phase"):
        coexistence(hs.Yukawa(-1.7, 1.8) + hs.Yukawa(0.1, 0.5))


@pytest.mark.parametrize(
    ("u", "message"),
    [
        (hs.Yukawa(25, 4), "no attraction"),
        (hs.LennardJones(1, 2 ** (1 / 6)), "no attraction"),
        (hs.LennardJones(1.32, 2.5), "may be above the critical point"),
        (hs.SquareWell(1 / 1.15, 0.5), "so near it that the equations have no solution"),
        (hs.SquareWell(3, 0.1), "too dense"),
    ],
    ids=str,
)
def test_where_there_is_no_pair_it_says_why(u, message):
    with pytest.raises(hs.NoSolution, match=message):
        hs.ReferenceHNC(u).coexistence()


@pytest.mark.slow
@beyond_range
def test_of_two_liquids_the_stable_one_is_found():
    """With this shoulder, a liquid near rho = 0.95 also has a common tangent with a gas."""
    theory = hs.ReferenceHNC(hs.SquareWell(-2.6, 0.7) + hs.SquareWell(1.1, 1.3))
    gas, liquid = theory.coexistence()
    mu = math.log(gas.rho) + gas.excess_chemical_potential()
    pressure = gas.rho * gas.compressibility_factor()
    for rho in (0.3, 0.6, 0.95):
        a = rho * (math.log(rho) - 1 + theory.solve(rho=rho).excess_free_energy())
        assert a > mu * rho - pressure
    assert liquid.rho < 0.3

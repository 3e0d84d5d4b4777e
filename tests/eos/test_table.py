"""Equations of state from points."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline, make_interp_spline

import hardspheres as hs

CARNAHAN_STARLING = hs.equation_of_state("carnahan-starling")


def z(eta):
    return CARNAHAN_STARLING.compressibility_factor(eta=eta)


def slope(eta):
    return CARNAHAN_STARLING.inverse_compressibility(eta=eta)


def noisy_table(eta, exact, noise, seed=0):
    values = exact * np.random.default_rng(seed).normal(1, noise, len(eta))
    return hs.EquationOfState.from_table(eta, values, error=noise * values)


def test_table():
    knots = np.linspace(0.55, 0.01, 109)
    table = pickle.loads(pickle.dumps(hs.EquationOfState.from_table(knots, z(knots))))
    eta = np.linspace(0.01, 0.55, 77)
    assert table.valid_range == pytest.approx((0.01, 0.55))
    assert table.inverse_compressibility(eta=eta) == pytest.approx(slope(eta), rel=1e-7)
    assert table.excess_free_energy(eta=0.4) == pytest.approx(0.4 * 2.8 / 0.36, rel=1e-7)
    with pytest.warns(hs.RangeWarning):
        assert table.compressibility_factor(eta=0.56) == pytest.approx(z(0.56), rel=1e-3)


def test_a_noisy_table_is_smoothed_by_its_errors():
    knots = np.linspace(0.02, 0.54, 60)
    noisy = z(knots) * np.random.default_rng(0).normal(1, 1e-3, 60)
    table = hs.EquationOfState.from_table(knots, noisy, error=1e-3 * noisy)
    assert table.inverse_compressibility(eta=knots) == pytest.approx(slope(knots), rel=0.01)


@pytest.mark.parametrize(
    ("eta", "values", "message"),
    [
        ([0.1, 0.2], [1, 2], "at least 4 different densities"),
        ([0.1, 0.2, 0.3, 0.4], [1, 2], "one length"),
        ([0.1, 0.2, 0.2, 0.4], [1, 2, 2, 4], "different densities, not 3"),
        ([0.1, 0.2, 0.3, 0.9], [1, 2, 3, 4], "reduced density"),
        ([0.1, 0.2, 0.3, 0.4], [4, 3, 2, 1], "not 1. Z goes from 4 at eta = 0.1 to 3"),
        ([0.1, 0.2, 0.3, 0.4], [1, 2, np.nan, 4], "z = .* must be positive and finite"),
    ],
)
def test_bad_tables(eta, values, message):
    with pytest.raises(ValueError, match=message):
        hs.EquationOfState.from_table(eta, values)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "high", "count", "noise"),
    [
        ("kolafa", 0.53, 60, 1e-3),
        ("kolafa", 0.5, 10, 1e-3),
        ("kolafa", 0.15, 12, 1e-3),
        ("carnahan-starling", 0.5, 30, 1e-5),
        ("liu", 0.62, 60, 1e-3),
    ],
)
def test_the_rational_function_answers_over_a_noisy_table(name, high, count, noise):
    knots, eta = np.linspace(0.01, high, count), np.linspace(0.01, min(high, 0.5), 200)
    exact = hs.equation_of_state(name).compressibility_factor(eta=knots)
    expected = hs.RationalFunction(name).structure_factor(6.5, eta=eta)
    for seed in range(20):
        theory = hs.RationalFunction(noisy_table(knots, exact, noise, seed))
        assert theory.structure_factor(6.5, eta=eta) == pytest.approx(expected, rel=20 * noise)


@pytest.mark.parametrize("exact", [lambda e: 1 / (1 - e) ** 2, lambda e: z(e) + abs(e - 0.3) - 0.3])
@pytest.mark.filterwarnings("ignore:.*where hard spheres have")
def test_points_that_deny_the_virial_coefficients_are_followed(exact):
    knots = np.linspace(0.02, 0.5, 100)
    table = pickle.loads(pickle.dumps(noisy_table(knots, exact(knots), 1e-5)))
    assert table.compressibility_factor(eta=knots) == pytest.approx(exact(knots), rel=5e-5)


def test_noise_without_errors_is_pointed_out():
    knots = np.linspace(0.02, 0.5, 40)
    with pytest.warns(hs.DataWarning, match="Give the error of each Z"):
        hs.EquationOfState.from_table(knots, z(knots).round(2))


@pytest.mark.parametrize("make", [hs.EquationOfState.from_table, CubicSpline, make_interp_spline])
def test_a_spline_does_not_pass_off_its_own_series_as_the_virial_one(make):
    sparse, dense = np.array([0, 0.2, 0.3, 0.4, 0.5]), np.linspace(0, 0.5, 51)
    with pytest.raises(ValueError, match="only 1 of the 3 virial"):
        hs.equation_of_state(make(sparse, z(sparse))).virial_coefficients(3)
    found = hs.equation_of_state(make(dense, z(dense))).virial_coefficients(6)
    assert found == pytest.approx([1, 4, 10, 18, 28, 40], rel=1e-4)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hardspheres.DataWarning")
@given(st.floats(1e-3, 0.2), st.integers(4, 300), st.integers(3, 16), st.integers(2, 6))
def test_virial_coefficients_of_a_table_are_right_or_refused(low, points, digits, count):
    liu, knots = hs.equation_of_state("liu"), np.linspace(low, 0.5, points)
    table = hs.EquationOfState.from_table(knots, liu.function(knots).round(digits))
    try:
        found = table.virial_coefficients(count)
    except ValueError:
        assert low > 0.05 or points < 50 or digits < 12 or count > 4
    else:
        assert found == pytest.approx(liu.virial_coefficients(count), rel=1e-4)


def crystal(eta):
    return hs.equation_of_state("speedy-crystal").compressibility_factor(eta=eta)


@pytest.mark.parametrize(
    ("fluid_ends", "crystal_starts"),
    [(0.49, 0.545), (0.54, 0.525), (0.46, 0.56)],
    ids=["Z falls", "the branches overlap", "Z does not fall across the gap"],
)
@pytest.mark.parametrize("error", [None, 1e-3])
def test_the_crystals_rows_are_left_out(fluid_ends, crystal_starts, error):
    fluid, solid = np.linspace(0.05, fluid_ends, 50), np.linspace(crystal_starts, 0.73, 20)
    with pytest.warns(hs.DataWarning, match="second branch.*50 row.*of the fluid") as caught:
        table = hs.EquationOfState.from_table(
            np.r_[solid, fluid], np.r_[crystal(solid), z(fluid)], error=error
        )
    assert len(caught) == 1
    assert table.valid_range == pytest.approx((0.05, fluid_ends))
    assert table.inverse_compressibility(eta=fluid) == pytest.approx(slope(fluid), rel=3e-3)


@pytest.mark.filterwarnings("error")
def test_noise_is_no_second_branch():
    knots = np.linspace(0.01, 0.5, 400)
    for seed in range(3):
        assert noisy_table(knots, z(knots), 0.02, seed).valid_range == (0.01, 0.5)


@pytest.mark.filterwarnings("error")
def test_repeated_densities_are_averaged_with_their_weights():
    rho = np.linspace(0.1, 0.9, 9)
    exact = z(np.pi / 6 * rho)
    # The first run has a quarter of the second's weight, so these deviations cancel.
    runs = {"rho": np.r_[rho, rho + 1e-12], "z": np.r_[exact + 4e-5, exact - 1e-5]}
    table = hs.EquationOfState.from_table(**runs, error=np.repeat([2e-5, 1e-5], 9))
    assert table.function.z == pytest.approx(exact, abs=1e-9)
    assert hs.EquationOfState.from_table(**runs).function.z == pytest.approx(exact + 1.5e-5, 1e-9)

import json

import numpy as np
import pytest
from calibrate import LEFT_OUT, SHIPPED
from calibration import monodisperse
from paper import numbers
from scipy.integrate import simpson

import hardspheres as hs

THEORY = hs.Calibrated()
DENSITIES = hs.reference.densities().tolist()


@pytest.mark.parametrize("rho", DENSITIES)
def test_structure_factor_is_as_accurate_as_claimed(rho):
    assert numbers.structure_error(THEORY, rho) < 0.2


def test_the_leave_one_out_errors_are_as_claimed():
    """To the two decimals of the accuracy page. Leaving out the last is an extrapolation."""
    stored = json.loads(LEFT_OUT.read_text())
    for rho in DENSITIES:
        assert round(stored[f"{rho:g}"], 2) <= (0.2 if rho < 1.04 else 0.4)


@pytest.mark.slow
@pytest.mark.parametrize("rho", [0.1, 0.8, 1.02, 1.04])
def test_the_stored_leave_one_out_errors_are_current(rho):
    """One command writes them all. These are both ends, the middle, and the worst in between."""
    error = monodisperse.leave_one_out_error(rho)
    assert json.loads(LEFT_OUT.read_text())[f"{rho:g}"] == pytest.approx(error, abs=1e-3)


@pytest.mark.parametrize("rho", DENSITIES)
def test_radial_distribution_follows_the_simulation(rho):
    r, g, error = hs.reference.radial_distribution(rho=rho)
    binned = THEORY.radial_distribution(r + np.array([[-0.00577], [0.00577]]), rho=rho).mean(axis=0)
    assert np.all(np.abs(binned - g) < 0.004 * g + 6 * error)


def test_values_that_it_was_not_fitted_to():
    """From I. Pihlajamaa's Monte Carlo (2025), 30000 spheres."""
    assert THEORY.structure_factor([3.05, 6.75], rho=0.8) == pytest.approx(
        [0.076159, 2.1365], rel=5e-3
    )
    assert THEORY.structure_factor([3.05, 6.95], rho=0.94) == pytest.approx(
        [0.038314, 2.9272], rel=5e-3
    )


def test_exact_relations():
    eta, kolafa = np.linspace(0, 0.539, 12), hs.equation_of_state("kolafa")
    assert THEORY.eos == kolafa
    assert 1 / THEORY.structure_factor(0, eta=eta) == pytest.approx(
        kolafa.inverse_compressibility(eta=eta), rel=1e-9
    )
    assert THEORY.radial_distribution(1, eta=eta) == pytest.approx(
        kolafa.contact_value(eta=eta), rel=1e-10
    )


@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
def test_the_table_and_the_asymptotic_formula_are_the_transform_of_the_correction():
    q = np.r_[1e-3, 0.51, 7.013, 33.3, 160.01, 319.99, 320.01, 331, 400]
    r, base = np.linspace(1, 15, 56001), hs.RationalFunction("kolafa")
    dg = THEORY.radial_distribution(r, rho=1.04) - base.radial_distribution(r, rho=1.04)
    expected = 4 * np.pi * 1.04 * simpson(r * dg * np.sin(q[:, None] * r), x=r) / q
    ds = THEORY.structure_factor(q, rho=1.04) - base.structure_factor(q, rho=1.04)
    assert ds[:4] == pytest.approx(expected[:4], abs=2e-6)
    assert ds[4:] == pytest.approx(expected[4:], abs=1e-8)


def test_the_peak_rises_smoothly_between_the_simulated_densities():
    rho = np.linspace(0.05, 1.04, 199)[:, None]
    peak = THEORY.structure_factor(np.linspace(5, 7.5, 5000), rho=rho).max(axis=1)
    assert np.all(np.diff(peak) > 0)
    # Above 1.02 the runs that crystallise are dropped, and the rise need not keep steepening.
    assert np.all(np.diff(peak[rho[:, 0] <= 1.02], 2) > 0)


@pytest.mark.parametrize("rho", [0.5, 0.8, 0.94, 1.0, 1.04])
def test_small_q_is_not_overfitted(rho):
    """There S(q) is a series in q^2, so it rises without oscillating."""
    s = THEORY.structure_factor(np.linspace(0, 5, 101), rho=rho)
    assert np.all(np.diff(s) > 0)
    assert np.all(np.diff(s, 2) > 0)


@pytest.mark.slow
def test_the_shipped_coefficients_are_the_fit_to_the_shipped_data():
    shipped, refitted = (
        json.loads((SHIPPED / "monodisperse.json").read_text()),
        monodisperse.fit(DENSITIES),
    )
    assert shipped.keys() == refitted.keys()
    for name, value in shipped.items():
        assert np.array(value) == pytest.approx(np.array(refitted[name]), abs=1e-7)

"""Percus-Yevick, Verlet-Weis and the rational function, against many-digit arithmetic."""

import exact
import mpmath as mp
import numpy as np
import pytest

import hardspheres as hs

Q = np.r_[0, np.geomspace(1e-8, 1e6, 29), 0.0999, 0.1001, np.linspace(0.5, 14, 28), 150, 200, 400]
R = np.r_[1, 1.001, 1.01, 1.999, 2, 2.0005, 2.001, 2.01, np.arange(1.1, 10.1, 0.25), 3, 10]


@pytest.mark.slow
@pytest.mark.parametrize("eta", [1e-12, 1e-6, 1e-5, 1e-4, 1e-3, 0.03, 0.2, 0.45, 0.55])
@pytest.mark.parametrize(
    ("theory", "formula"),
    [
        (hs.PercusYevick(), exact.percus_yevick),
        (hs.VerletWeis(), exact.verlet_weis),
        (
            hs.RationalFunction("carnahan-starling"),
            lambda q, e: exact.rational_function(q, e, exact.Z["carnahan-starling"]),
        ),
        # Below eta = 2e-6, the rounding of Eq. 3's B3 leaves only the Percus-Yevick limit.
        (
            hs.RationalFunction(),
            lambda q, e: exact.rational_function(q, e, exact.liu if e > 2e-6 else None),
        ),
    ],
    ids=["py", "vw", "rfa-cs", "rfa-liu"],
)
def test_structure_factor(theory, formula, eta):
    assert theory.structure_factor(Q, eta=eta) == pytest.approx(formula(Q, eta), rel=1e-10, abs=0)


def test_percus_yevick_reference_values():
    found = hs.PercusYevick().structure_factor([0, 1e-6, 0.01, 0.025], eta=0.45, radius=1)
    expected = [0.0253479916897507, 0.0253479916897582, 0.0253487411888111, 0.0253526764858875]
    assert found == pytest.approx(expected, rel=1e-13, abs=0)
    assert hs.PercusYevick().radial_distribution(1, eta=0.4) == pytest.approx(10 / 3, rel=1e-13)


def exact_g(r, eta, z=None):
    """Thirty digits give the same doubles as 160, and in an eighth of the time."""
    with mp.workdps(30):
        g = exact.pair_distribution(eta, z)
        return np.array([float(g(x)) for x in r])


@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
@pytest.mark.parametrize("eta", [1e-3, 0.3, 0.55, 0.5596])
@pytest.mark.parametrize(
    ("theory", "z"), [(hs.PercusYevick(), None), (hs.RationalFunction(), exact.liu)]
)
def test_radial_distribution(theory, z, eta):
    assert theory.radial_distribution(R, eta=eta) == pytest.approx(exact_g(R, eta, z), abs=2e-5)


@pytest.mark.parametrize("name", ["liu-compact", "le-fevre"])
def test_inexact_virial_coefficients_leave_no_gap_in_the_dilute_gas(name):
    eta = np.linspace(0, 0.03, 301)
    expected = hs.equation_of_state(name).inverse_compressibility(eta=eta)
    assert 1 / hs.RationalFunction(name).structure_factor(0, eta=eta) == pytest.approx(
        expected, rel=1e-4
    )


def test_verlet_weis_radial_distribution():
    w, d, a, m = map(float, exact.verlet_weis_parameters(0.5))
    expected = exact_g(R / d, w) + a / R * np.exp(-m * (R - 1)) * np.cos(m * (R - 1))
    assert hs.VerletWeis().radial_distribution(R, eta=0.5) == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("name", ["liu", "carnahan-starling", "kolafa", "le-fevre"])
def test_rational_function_matches_both_routes(name):
    eos, theory, eta = hs.equation_of_state(name), hs.RationalFunction(name), [0.05, 0.3, 0.53]
    assert 1 / theory.structure_factor(0, eta=eta) == pytest.approx(
        eos.inverse_compressibility(eta=eta), rel=1e-11
    )
    assert theory.radial_distribution(1, eta=eta) == pytest.approx(
        eos.contact_value(eta=eta), rel=1e-11
    )


@pytest.mark.parametrize(
    ("theory", "eta", "message"),
    [
        (hs.RationalFunction(), 0.56, "limit .* is eta = 0.559652"),
        (hs.RationalFunction("percus-yevick-virial"), 0.3, "Z must exceed"),
        (hs.VerletWeis(), 0.63, "turns negative.*eta = 0.623"),
    ],
)
def test_states_without_a_solution(theory, eta, message):
    for method in (theory.structure_factor, theory.radial_distribution, theory.direct_correlation):
        with pytest.raises(ValueError, match=message):
            method(20, eta=eta)

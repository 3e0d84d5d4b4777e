import math
import re

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import hardspheres as hs

Q = np.r_[0, 1e-300, np.geomspace(1e-8, 1e6, 60), np.linspace(0.5, 70, 60)]


def damped_wave(q, rate, r_max):
    """The closed-form transform of the real part of exp(-rate r)."""

    def moment(s):
        return (1 - mp.exp(-s * r_max) * (1 + s * r_max)) / s**2

    with mp.workdps(80):
        q, rate = mp.mpf(max(q, 1e-25)), mp.mpc(rate)
        return float((4 * mp.pi / q * (moment(rate - 1j * q) - moment(rate + 1j * q)) / 2j).real)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rate", "r_max"),
    [(1, 1), (-3, 2), (30, 1), (1, 1e4), (2 + 50j, 1), (0.1 + 9j, 40), (1e9, 3e-9)],
)
def test_smooth_functions_at_every_q(rate, r_max):
    q = Q / min(r_max, 1)
    expected = np.array([damped_wave(k, rate, r_max) for k in q])
    found = hs.radial_transform(lambda r: np.exp(-rate * r).real, q, r_max)
    assert np.abs(found - expected).max() < 1e-11 * abs(expected[0])


@pytest.mark.parametrize("r_max", [8, 1e5])
def test_gaussian_is_found_however_far_r_max_is(r_max):
    found = hs.radial_transform(lambda r: math.exp(-r * r), Q, r_max)
    assert np.abs(found - np.pi**1.5 * np.exp(-(Q**2) / 4)).max() < 1e-11 * np.pi**1.5


@pytest.mark.parametrize(
    ("f", "breaks"),
    [
        (lambda r: 1 / (1 + 400 * (r - 0.4) ** 2), [0.4]),
        (lambda r: 1 + np.exp(-(((r - 0.3) / 0.002) ** 2)), [0.28, 0.3, 0.32]),
        (lambda r: np.exp(-r) / r, [0.5]),
        (lambda r: abs(r - 0.3), [0.3]),
        (lambda r: 1.0 if r < 0.61 else 2.0, [0.61]),
        (lambda r: r**4, [0.5]),
        (lambda r: 1, [0.5]),
    ],
)
def test_against_adaptive_quadrature(f, breaks):
    q = [0, 0.3, 1.4, 1.6, 7, 45]
    expected = [
        quad(
            lambda r, k=k: 4 * np.pi * r * r * f(r) * np.sinc(k * r / np.pi),
            0,
            1,
            points=breaks,
            epsabs=1e-12,
            epsrel=0,
            limit=200,
        )[0]
        for k in q
    ]
    assert hs.radial_transform(f, q) == pytest.approx(expected, abs=1e-11 * expected[0])


@given(st.lists(st.floats(0.01, 10), min_size=1, max_size=9), st.floats(0, 60))
def test_polynomials(coefficients, q):
    f = np.polynomial.Polynomial(coefficients)
    r, weights = np.polynomial.legendre.leggauss(60)
    r = (r + 1) / 2
    expected = 2 * np.pi * weights @ (r * r * f(r) * np.sinc(q * r / np.pi))
    assert hs.radial_transform(f, q) == pytest.approx(expected, abs=1e-12 * sum(coefficients))


def test_the_number_of_samples_does_not_grow_with_q():
    def samples(q):
        sizes = []
        hs.radial_transform(lambda r: sizes.append(np.size(r)) or np.cos(9 * r), q)
        return sum(sizes)

    assert samples(1.0) == samples(np.geomspace(1, 1e6, 100))


def test_shapes():
    assert isinstance(hs.radial_transform(np.exp, 2), float)
    assert hs.radial_transform(np.exp, np.ones((2, 3), np.float32)).shape == (2, 3)
    assert hs.radial_transform(np.exp, []).shape == (0,)
    assert hs.radial_transform(lambda r: 0 * r, 1) == 0


@pytest.mark.parametrize(
    ("f", "q", "r_max", "message"),
    [
        (np.exp, -1, 1, "q must be finite and not negative"),
        (np.exp, np.nan, 1, "q must be"),
        (np.exp, 1, 0, "r_max must be positive"),
        (np.exp, 1, [1, 2], "r_max must be one number"),
        (lambda r: np.sqrt(0.5 - r), 1, 1, "not a finite real number at r = 0.5"),
        (lambda r: r * 1j, 1, 1, "not a finite real number"),
        (lambda r: np.sin(1e9 * r), 1, 1, "cannot be resolved"),
        (lambda r: None, 1, 1, "must return one number"),
    ],
)
def test_bad_input(f, q, r_max, message):
    with pytest.raises(ValueError, match=message):
        hs.radial_transform(f, q, r_max)


@pytest.mark.filterwarnings("ignore:the table has not decayed")
def test_a_table_is_the_transform_of_its_straight_lines():
    r, f = [0, 0.3, 0.3, 0.5, 2.0], [1, 2, -1, 0.5, 0.25]
    pieces = [(0, 0.3, 1, 2), (0.3, 0.5, -1, 0.5), (0.5, 2, 0.5, 0.25)]
    for end, options in ((2, {}), (1, {"r_max": 1.0}), (2, {"r_max": 9})):
        for q in (0, 0.4, 3, 40):
            expected = sum(
                quad(
                    lambda x, p=p, q=q: (
                        4 * np.pi * x * x * np.interp(x, p[:2], p[2:]) * np.sinc(q * x / np.pi)
                    ),
                    p[0],
                    min(p[1], end),
                )[0]
                for p in pieces
            )
            assert hs.radial_transform((r, f), q, **options) == pytest.approx(expected, abs=1e-9)
    assert hs.radial_transform((r[::-1], f[::-1]), 3) == hs.radial_transform((r, f), 3)


@pytest.mark.filterwarnings("error")
def test_a_tabulated_g_gives_s():
    fluid, q = hs.PercusYevick().solve(eta=0.3), np.array([0, 3, 7, 40])
    r = np.linspace(1, 12, 2201)
    bins = np.arange(0.0025, 12, 0.005)
    for r_, g in (
        (np.r_[0, 1, r], np.r_[0, 0, fluid.radial_distribution(r)]),
        (bins, fluid.radial_distribution(bins)),
    ):
        s = 1 + fluid.rho * hs.radial_transform((r_, g - 1), q)
        assert s == pytest.approx(fluid.structure_factor(q), abs=3e-4)


def test_a_table_that_is_ambiguous_warns():
    fluid, r = hs.PercusYevick().solve(eta=0.3), np.linspace(0, 11, 2201)
    with pytest.warns(hs.DataWarning, match="jumps somewhere between r = 0.995 and 1"):
        hs.radial_transform((r, fluid.radial_distribution(r) - 1), 1)
    with pytest.warns(hs.DataWarning, match="starts at r = 1.*add the core"):
        hs.radial_transform((r + 1, fluid.radial_distribution(r + 1) - 1), 1)


@pytest.mark.parametrize(
    ("eta", "end", "spoil"),
    [
        (0.3, 3, lambda g: g - 1),
        (0.45, 6, lambda g: g - 1),
        (0.4, 8, lambda g: g),
        (0.4, 8, lambda g: g * (1 - 1 / 4000) - 1),
        (0.2, 12, lambda g: g * (1 - 1 / 32000) - 1),
    ],
)
def test_a_table_that_has_not_decayed_is_given_an_error_that_is_large_enough(eta, end, spoil):
    r, rho = np.arange(0.005, end, 0.01), 6 * eta / np.pi
    table = np.column_stack([r, spoil(hs.PercusYevick().radial_distribution(r, eta=eta))])
    with pytest.warns(hs.DataWarning, match="has not decayed") as caught:
        found = hs.radial_transform(table, 0)
    exact = ((1 - eta) ** 4 / (1 + 2 * eta) ** 2 - 1) / rho
    assert float(re.search(r"up to (\S+)", str(caught[0].message))[1]) > abs(found - exact)


@pytest.mark.filterwarnings("error")
def test_a_table_may_say_that_it_ends():
    r = np.linspace(0, 1, 50)
    for table, options in ((([0, 1, 1], [2, 2, 0]), {}), ((r, 2 + 0 * r), {"r_max": 1.0})):
        assert hs.radial_transform(table, 0, **options) == pytest.approx(8 * np.pi / 3)
    assert hs.radial_transform((r, 1 - r), 0) == pytest.approx(np.pi / 3)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (([0, 1], [1]), "one length"),
        (([0, 2, 1, 3], [1, 1, 1, 1]), "one way"),
        (([0, 1], [1, np.nan]), "no finite value at r = 1"),
        (([-1, 1], [1, 1]), "r must be finite and not negative"),
        ([1, 2, 3], "a function or a table"),
    ],
)
def test_bad_tables(table, message):
    with pytest.raises(ValueError, match=message):
        hs.radial_transform(table, 1)

"""The estimate of noise and the test of significance, against known noise and printed tables."""

import numpy as np
import pytest

from hardspheres.measured import noise

X = np.linspace(0, 20, 4000)


def test_the_noise_is_found_beside_a_slope_an_edge_and_a_spike():
    values = np.random.default_rng(0).normal(50 * np.sin(X) + 100 * (X > 5), 0.3)
    values[1234] = 1e6
    assert noise.noise_of(values) == pytest.approx(0.3, rel=0.06)


def test_noise_that_grows_along_a_curve_is_followed():
    level = 0.01 * np.exp(X / 4)
    found = noise.noise_along(np.random.default_rng(0).normal(np.sin(X), level))
    for part in np.array_split(found / level, 4):
        assert part.mean() == pytest.approx(1, abs=0.15)


def test_four_points_show_no_noise():
    values = np.array([1.0, 5, 2, 7])
    assert noise.noise_of(values) == 0
    assert noise.noise_along(values).tolist() == [0] * 4


def test_significant_means_three_sigma():
    chance = 0.0026998
    assert noise.threshold() == pytest.approx(9)
    assert noise.margin(2, points=16) == pytest.approx(1.5)
    # The tail of chi^2 with two degrees of freedom is exp(-x/2), and that of Student's t with one
    # is Cauchy's.
    assert noise.threshold(2, tries=10) == pytest.approx(-2 * np.log(chance / 10), rel=1e-5)
    assert noise.threshold(degrees_of_freedom=1) == pytest.approx(
        np.tan(np.pi * chance / 2) ** -2, rel=1e-4
    )

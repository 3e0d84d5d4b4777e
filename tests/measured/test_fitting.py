import json
import pickle
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")
X = np.linspace(0.5, 30, 100)
# Written by hardspheres 0.1.0. It must open in every later release.
FORMAT_1 = """{"format_version": 1, "theory": "calibrated", "eta": 0.4, "eta_error": 0.001,
"diameter": 3.5, "diameter_error": null, "scale": 1.0, "scale_error": 0.0,
"reduced_chi_squared": 1.1, "weighted": true, "points": 100, "q_min": 0.1, "q_max": 9.0,
"q_unit": "1/A", "fixed": ["scale"], "warnings": [], "rho": 0.764, "rho_error": 0.0019,
"radius": 1.75, "radius_error": null, "length_unit": "A"}"""


def synthetic(eta=0.4, diameter=3.5, noise=0.0, seed=0, x=X, theory=None, unit=None):
    s = (theory or hs.Calibrated()).structure_factor(x, eta=eta)
    error = noise * np.sqrt(s)
    scatter = error * np.random.default_rng(seed).normal(size=len(x))
    return hs.Curve(x / diameter, s + scatter, error if noise else None, unit)


@given(
    eta=st.floats(0.05, 0.54),
    exponent=st.floats(-10, 4),
    x=st.sampled_from(
        [X, X[:30], X[:14], X[30:], np.geomspace(0.01, 300, 150), np.linspace(0, 99, 900)]
    ),
    scale=st.sampled_from([1, 1e-6, 40]),
)
def test_it_finds_the_answer_with_no_start(eta, exponent, x, scale):
    curve = synthetic(eta, 10**exponent, x=x)
    fit = hs.fit_structure_factor(hs.Curve(curve.q, scale * curve.value), scale=scale != 1)
    assert (fit.eta, fit.diameter, fit.scale) == pytest.approx(
        (eta, 10**exponent, scale), rel=1e-5, abs=0
    )


@pytest.mark.parametrize("name", hs.THEORIES)
def test_every_theory_escapes_the_false_minimum(name):
    fit = hs.fit_structure_factor(synthetic(0.45, 100, theory=hs.THEORIES[name]()), theory=name)
    assert (fit.eta, fit.radius, fit.rho) == pytest.approx((0.45, 50, 2.7 / np.pi), rel=1e-7)


@pytest.mark.parametrize(("eta", "weighted"), [(0.05, True), (0.45, True), (0.3, False)])
def test_one_sigma_errors_cover_68_percent(eta, weighted):
    theory, rng, trials = hs.PercusYevick(), np.random.default_rng(1), 200
    s = theory.structure_factor(X, eta=eta)
    error = 0.01 * (np.sqrt(s) if weighted else 1)
    curves = [
        hs.Curve(X, rng.normal(s, error, 100), error if weighted else None) for _ in range(trials)
    ]
    fits = [hs.fit_structure_factor(curve, theory) for curve in curves]
    inside = [
        [abs(f.eta - eta) < f.eta_error, abs(f.diameter - 1) < f.diameter_error] for f in fits
    ]
    three_sigma = 3 * np.sqrt(0.683 * 0.317 / trials)
    assert np.mean(inside, axis=0) == pytest.approx(0.683, abs=three_sigma)


@pytest.mark.filterwarnings("ignore::hardspheres.DataWarning")
def test_calibrated_removes_the_bias_of_percus_yevick():
    curve = hs.reference.structure_factor(rho=0.884)
    curve = hs.Curve(curve.q, curve.value)
    assert hs.fit_structure_factor(curve).eta == pytest.approx(0.884 * np.pi / 6, abs=5e-4)
    assert hs.fit_structure_factor(curve, "percus-yevick").eta == pytest.approx(0.453, abs=0.003)


@pytest.mark.parametrize(
    "fixed", [{"eta": 0.4}, {"radius": 1.75}, {"rho": 2.4 / np.pi, "diameter": 3.5}]
)
def test_fixing_parameters(fixed):
    fit = hs.fit_structure_factor(synthetic(noise=0.01), **fixed)
    assert (fit.eta, fit.diameter) == pytest.approx((0.4, 3.5), rel=3e-3)
    assert [fit.eta_error, fit.diameter_error].count(0) == len(fixed)
    assert fit.reduced_chi_squared == pytest.approx(1, abs=0.4)


def test_q_range_and_order():
    curve = synthetic()
    spoiled = np.where((X < 3) | (X > 20), 0.9, curve.value)
    fit = hs.fit_structure_factor(hs.Curve(curve.q[::-1], spoiled[::-1]), q_min=1, q_max=5)
    assert fit.eta == pytest.approx(0.4)
    assert fit.points == np.sum((curve.q >= 1) & (curve.q <= 5))


def test_unusable_points_are_counted():
    curve = synthetic(noise=0.01)
    curve.value[[3, 40]], curve.error[7] = np.nan, 0
    with pytest.warns(
        hs.DataWarning, match="left out 3 of 100 points: 2 with a NaN.* 1 with an error"
    ):
        assert hs.fit_structure_factor(curve).points == 97
    with pytest.warns(hs.DataWarning, match="unweighted"):
        assert not hs.fit_structure_factor(hs.Curve(X, synthetic().value, 0)).weighted


@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
def test_doubtful_fits_warn():
    dense = synthetic(0.58, theory=hs.PercusYevick())
    with pytest.warns(hs.DataWarning, match="at its bound"):
        hs.fit_structure_factor(dense, "percus-yevick")
    for curve in (synthetic(), synthetic(noise=0.01)):
        with pytest.warns(hs.DataWarning, match="poor fit"):
            assert hs.fit_structure_factor(curve, eta=0.2).warnings


@pytest.mark.parametrize("eta", [0.01, 0.2, 0.5])
@pytest.mark.parametrize(
    "options", [{}, {"scale": True}, {"scale": True, "q_max": 5}, {"scale": True, "q_max": 7}]
)
def test_an_intensity_is_not_passed_off(eta, options):
    form = (3 * (np.sin(X / 2) - X / 2 * np.cos(X / 2)) / (X / 2) ** 3) ** 2
    with pytest.raises((ValueError, hs.DataWarning), match=r"intensity I\(q\).*--intensity"):
        hs.fit_structure_factor(hs.Curve(X, form * synthetic(eta).value + 0.002), **options)


@pytest.mark.parametrize(
    ("curve", "options", "message"),
    [
        (hs.Curve(X, np.ones(100)), {}, "flat"),
        (hs.Curve(X, np.random.default_rng(0).normal(1, 0.01, 100), 0.01), {}, "flat within"),
        (hs.Curve(X, 50 * synthetic().value), {}, "scale=True"),
        (hs.Curve(X, synthetic().value - 1), {}, r"S\(q\) - 1"),
        (hs.Curve([1, 2, 3], [1, 2, 1]), {}, "too few points: 3"),
        (synthetic(), {"q_min": 50}, "too few points: 0 usable with q from 50"),
        (synthetic(), {"q_min": 5, "q_max": 1}, "below q_max"),
        (synthetic(), {"eta": 45}, "percentage"),
        (synthetic(), {"eta": 0.6}, "The limit for Calibrated"),
        (synthetic(), {"theory": hs.Calibrated}, "not its class"),
        (hs.Curve(X - 1, synthetic().value), {}, "must not be negative"),
        (hs.Curve(X, synthetic().value, columns=("r", "g")), {}, "g against r"),
        ((X, X), {}, "hs.Curve"),
    ],
)
def test_refusals(curve, options, message):
    with pytest.raises(ValueError, match=message):
        hs.fit_structure_factor(curve, **options)


@pytest.mark.parametrize("seed", range(10))
def test_a_noisy_tail_is_no_intensity(seed):
    error = 0.01 + 20 * (X / 30) ** 4
    curve = hs.Curve(X, np.random.default_rng(seed).normal(synthetic().value, error), error)
    for q_max in (15, None):
        assert hs.fit_structure_factor(curve, q_max=q_max).eta == pytest.approx(0.4, abs=0.03)


@pytest.mark.parametrize(
    ("where", "value", "options"), [(X < 3, 80, {"q_min": 3}), (X > 26, 0, {"q_max": 25})]
)
def test_what_lies_outside_the_range_does_not_stop_a_fit(where, value, options):
    curve = hs.Curve(X, np.where(where, value, synthetic().value))
    with pytest.warns(hs.DataWarning, match="beyond the range of the fit"):
        assert hs.fit_structure_factor(curve, **options).eta == pytest.approx(0.4)


def test_the_forward_peak_of_a_simulation_is_left_out():
    with pytest.warns(hs.DataWarning, match="1 at q = 0"):
        fit = hs.fit_structure_factor(hs.Curve(np.r_[0, X], np.r_[4000, synthetic().value]))
    assert fit.eta == pytest.approx(0.4)


def test_an_equation_that_holds_over_part_of_the_range():
    z = hs.equation_of_state("carnahan-starling").function
    theory = hs.RationalFunction(lambda eta: z(eta) if 0.2 < eta < 0.5 else np.nan)
    curve = synthetic(theory=hs.RationalFunction("carnahan-starling"))
    assert hs.fit_structure_factor(curve, theory).eta == pytest.approx(0.4)


def test_units_in_the_report():
    text = str(hs.fit_structure_factor(synthetic(unit="1/nm")))
    assert re.search(r"diameter +3\.50000\d* \+/- \S+ nm\n", text)
    assert "in the inverse unit of q" in str(hs.fit_structure_factor(synthetic()))


def test_results_are_stored_and_read_back():
    fit = hs.fit_structure_factor(synthetic(noise=0.01, unit="1/A"))
    assert hs.FitResult.from_json(fit.to_json().encode("utf-16")) == fit
    assert pickle.loads(pickle.dumps(fit)).evaluate(2.0) == fit.evaluate(2.0)
    assert json.loads(fit.to_json()).keys() >= json.loads(FORMAT_1).keys()
    old = hs.FitResult.from_json(FORMAT_1)
    assert (old.eta, old.radius, old.diameter_error, old.fixed) == (0.4, 1.75, np.inf, ("scale",))
    for text, message in (
        ('{"format_version": 99}', "version is 99"),
        ("{}", "no 'format"),
        ("[", "fit"),
    ):
        with pytest.raises(ValueError, match=message):
            hs.FitResult.from_json(text)

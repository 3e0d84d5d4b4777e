import json
import pickle
import re
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hardspheres as hs
from hardspheres.cli import main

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


def quietly(curve, **options):
    with warnings.catch_warnings(action="ignore", category=hs.DataWarning):
        return hs.fit_structure_factor(curve, suggest=False, **options)


@pytest.mark.slow
@settings(max_examples=15)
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
    fit = hs.fit_structure_factor(
        hs.Curve(curve.q, scale * curve.value), scale=scale != 1, suggest=False
    )
    assert (fit.eta, fit.diameter, fit.scale) == pytest.approx(
        (eta, 10**exponent, scale), rel=1e-5, abs=0
    )


@pytest.mark.parametrize("name", hs.THEORIES)
def test_every_theory_escapes_the_false_minimum(name):
    fit = hs.fit_structure_factor(synthetic(0.45, 100, theory=hs.THEORIES[name]()), theory=name)
    assert (fit.eta, fit.radius, fit.rho) == pytest.approx((0.45, 50, 2.7 / np.pi), rel=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("weighted", [True, False])
def test_one_sigma_errors_cover_68_percent(weighted):
    theory, rng, trials = hs.PercusYevick(), np.random.default_rng(1), 100
    inside = []
    for eta in np.linspace(0.05, 0.45, trials):
        s = theory.structure_factor(X, eta=eta)
        error = 0.01 * (np.sqrt(s) if weighted else 1)
        curve = hs.Curve(X, rng.normal(s, error, 100), error if weighted else None)
        fit = hs.fit_structure_factor(curve, theory, suggest=False)
        inside.append(
            [abs(fit.eta - eta) < fit.eta_error, abs(fit.diameter - 1) < fit.diameter_error]
        )
    three_sigma = 3 * np.sqrt(0.683 * 0.317 / trials)
    assert np.mean(inside, axis=0) == pytest.approx(0.683, abs=three_sigma)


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
def test_a_fit_at_a_bound_or_with_a_wrong_eta_warns():
    dense = synthetic(0.58, theory=hs.PercusYevick())
    with pytest.warns(hs.DataWarning, match="at its bound"):
        hs.fit_structure_factor(dense, "percus-yevick")
    for curve in (synthetic(), synthetic(noise=0.01)):
        with pytest.warns(hs.DataWarning) as caught:
            fit = hs.fit_structure_factor(curve, eta=0.2)
        assert fit.warnings == tuple(str(warning.message) for warning in caught)
        assert fit.warnings[0].startswith("poor fit")


@pytest.mark.slow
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
        (synthetic(), {"eta": 0.66}, "The limit for Calibrated"),
        (synthetic(), {"theory": hs.Calibrated}, "not its class"),
        (hs.Curve(X - 1, synthetic().value), {}, "must not be negative"),
        (hs.Curve(X, synthetic().value, columns=("r", "g")), {}, "against r"),
        ((X, X), {}, "hs.Curve"),
    ],
)
def test_refusals(curve, options, message):
    with pytest.raises(ValueError, match=message):
        hs.fit_structure_factor(curve, **options)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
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
    assert "inverse unit" not in text
    text = str(hs.fit_structure_factor(synthetic()))
    assert text.count("in the inverse unit of q") == text.count("--q-unit") == 1


def test_results_are_stored_and_read_back():
    fit = hs.fit_structure_factor(synthetic(noise=0.01, unit="1/A"))
    assert hs.FitResult.from_json(fit.to_json().encode("utf-16")) == fit
    assert pickle.loads(pickle.dumps(fit)).evaluate(2.0) == fit.evaluate(2.0)
    assert json.loads(fit.to_json()).keys() >= json.loads(FORMAT_1).keys()
    old = hs.FitResult.from_json(FORMAT_1)
    assert (old.verdict, old.misfit) == (None, None)
    assert str(old).startswith("verdict        not stored with this result\nThe hard spheres")
    assert (old.eta, old.radius, old.diameter_error, old.fixed) == (0.4, 1.75, np.inf, ("scale",))
    for text, message in (
        ('{"format_version": 99}', "version is 99"),
        ("{}", "no 'format"),
        ("[", "fit"),
    ):
        with pytest.raises(ValueError, match=message):
            hs.FitResult.from_json(text)


@pytest.mark.parametrize("eta", [0.001, 0.01, 0.03])
@pytest.mark.parametrize("noise", [0, 0.05])
def test_a_dilute_gas(eta, noise):
    curve = synthetic(eta, 100, noise * eta, x=np.linspace(0.5, 20, 300))
    fit = hs.fit_structure_factor(curve)
    assert (fit.eta, fit.diameter) == pytest.approx((eta, 100), rel=noise / 10 + 1e-6)


@pytest.mark.parametrize(("low", "high"), [(30, 60), (80, 100), (0.2, 3)])
def test_a_curve_with_no_main_peak(low, high):
    fit = hs.fit_structure_factor(synthetic(x=np.linspace(low, high, 100)))
    assert (fit.eta, fit.diameter) == pytest.approx((0.4, 3.5), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1e-4, 0.5, 2, 300])
def test_a_diagnosis_does_not_depend_on_the_scale(scale):
    curve = synthetic(0.5, x=np.linspace(6.6, 22, 100))
    curve = hs.Curve(curve.q, scale * curve.value)
    fit = hs.fit_structure_factor(curve, scale=np.True_)
    assert (fit.eta, fit.diameter, fit.scale) == pytest.approx((0.5, 3.5, scale), rel=1e-6)
    with pytest.raises((ValueError, hs.DataWarning), match=f"better as {scale:g} times S"):
        hs.fit_structure_factor(curve, scale=np.False_)


@pytest.mark.slow
def test_a_lone_peak_names_the_other_minimum():
    x = np.linspace(5.5, 7.5, 20)
    s = hs.Calibrated().structure_factor(x, eta=0.3)
    curves = [hs.Curve(x, np.random.default_rng(k).normal(s, 0.02), 0.02) for k in range(25)]
    fits = [quietly(curve, scale=True) for curve in curves]
    wrong = [fit for fit in fits if abs(fit.diameter - 1) > 0.2]
    assert wrong
    for fit in wrong:
        assert fit.verdict == "poor"
        assert re.search(r"another local minimum.*eta = .*diameter = ", " ".join(fit.warnings))


def log_uniform(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


@pytest.mark.slow
@settings(max_examples=20)
@given(
    eta=st.floats(0.05, 0.63) | log_uniform(0.001, 0.1),
    start=log_uniform(0.05, 40),
    length=log_uniform(2, 60),
    points=st.integers(60, 400),
    noise=log_uniform(1e-4, 0.05),
    scale=st.booleans(),
    weighted=st.booleans(),
    seed=st.integers(0, 10**6),
)
def test_the_truth_is_within_the_errors_or_there_is_a_warning(
    eta, start, length, points, noise, scale, weighted, seed
):
    x = np.linspace(start, start + length, points)
    s = hs.Calibrated().structure_factor(x, eta=eta)
    curve = hs.Curve(x, np.random.default_rng(seed).normal(s, noise), noise if weighted else None)
    signal = np.std(s) * np.sqrt(points) / noise
    try:
        fit = quietly(curve, scale=scale)
    except ValueError:
        assert signal < 10
        return
    right = abs(fit.eta - eta) < 4.5 * fit.eta_error
    right &= abs(fit.diameter - 1) < 4.5 * fit.diameter_error
    assert right or fit.warnings
    # A warning is no excuse for a worse minimum than the truth's own.
    cost = np.sum((curve.value - fit.evaluate(fit.data.q)) ** 2)
    assert cost < np.sum((curve.value - s) ** 2) + noise**2


@pytest.mark.slow
def test_two_densities_that_suit_the_foot_of_a_peak():
    x = np.linspace(0.25, 2.9, 111)
    s = hs.Calibrated().structure_factor(x, eta=0.33)
    fit = quietly(hs.Curve(x, s, 0.0007), scale=True)
    assert fit.eta == pytest.approx(0.33, rel=1e-4)
    assert any("hardly determine" in warning for warning in fit.warnings)
    fit = quietly(hs.Curve(x, s, 0.0001), scale=True)
    assert any(re.search("another local minimum.*eta = 0.4", warning) for warning in fit.warnings)


@pytest.mark.slow
def test_half_a_period_far_out_in_the_tail():
    fit = hs.fit_structure_factor(synthetic(0.524, x=np.linspace(27.2, 30, 169)), scale=True)
    assert (fit.eta, fit.diameter) == pytest.approx((0.524, 3.5), rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("eta", [0.6, 0.609, 0.63])
def test_the_main_peak_of_a_glass_alone(eta):
    fit = quietly(synthetic(eta, x=np.linspace(1.4, 8.3, 170)))
    assert (fit.eta, fit.diameter) == pytest.approx((eta, 3.5), rel=1e-5)


def test_masked_points_are_left_out_and_counted():
    curve = synthetic()
    masked = np.ma.masked_array(np.where(X < 5, 9.0, curve.value), X < 5)
    with pytest.warns(hs.DataWarning, match=f"left out {np.sum(X < 5)} of 100 points"):
        assert hs.fit_structure_factor(hs.Curve(curve.q, masked)).eta == pytest.approx(0.4)


@pytest.mark.parametrize("noise", [0, 0.01])
@pytest.mark.parametrize(
    "bad", [{0: 5}, {0: 400, 1: 30, 2: 2}, {99: 0}, {50: 3}, {22: 0.2}, {3: -1, 70: 9}]
)
def test_bad_points_are_named_and_left_out(bad, noise):
    curve = synthetic(noise=noise)
    curve.value[list(bad)] = list(bad.values())
    first = min(bad)
    with pytest.warns(hs.DataWarning, match=f"{bad[first]} at q = {curve.q[first]:.6g}"):
        fit = hs.fit_structure_factor(curve)
    assert fit.points == 100 - len(bad)
    assert (fit.eta, fit.diameter) == pytest.approx((0.4, 3.5), rel=noise / 2 + 1e-6)


def test_a_sharp_peak_on_a_coarse_grid_is_no_bad_point():
    assert hs.fit_structure_factor(synthetic(0.54, x=np.arange(1.2, 40))).points == 39


@pytest.mark.parametrize("share", [0.02, 0.05])
def test_the_model_is_smeared(share):
    z = np.linspace(-6, 6, 601)
    s = hs.Calibrated().structure_factor(np.outer(X, 1 + share * z), eta=0.5)
    smeared = np.average(s, axis=1, weights=np.exp(-(z**2) / 2))
    fit = hs.fit_structure_factor(hs.Curve(X / 7, smeared, 0.01, resolution=share * X / 7))
    assert (fit.eta, fit.diameter) == pytest.approx((0.5, 7), rel=1e-5)
    assert fit.evaluate(X / 7, resolution=share * X / 7) == pytest.approx(smeared, rel=1e-4)
    assert "smeared" in str(fit)


def test_the_report_names_the_columns(tmp_path):
    curve = synthetic(noise=0.01)
    table = np.c_[curve.q, np.ones(100), curve.value, curve.error]
    np.savetxt(path := tmp_path / "s.dat", table)
    fit = hs.fit_structure_factor(hs.read_curve(path, columns=(1, 3, 4)))
    assert "q = 1, value = 3, error = 4" in str(fit)


@pytest.mark.slow
def test_a_table_of_another_theory_is_noted(tmp_path):
    path = tmp_path / "s.csv"
    assert main(["table", "--eta", "0.4", "-o", str(path)]) == 0
    with pytest.warns(hs.DataWarning, match="made by another theory, BausColot"):
        hs.fit_structure_factor(path)
    assert hs.fit_structure_factor(path, "baus-colot").eta == pytest.approx(0.4)


class Damped(hs.PercusYevick):
    def structure_factor(self, q, **state):
        return 1 + 0.8 * (super().structure_factor(q, **state) - 1)


def damped(q, eta):
    if eta > 0.43:
        raise hs.NoSolution("too dense")
    return Damped().structure_factor(q, eta=eta)


@pytest.mark.parametrize("theory", [Damped(), hs.Theory.from_structure_factor(damped)])
def test_a_users_own_theory_is_what_gets_fitted(theory):
    fit = hs.fit_structure_factor(synthetic(theory=Damped()), theory)
    assert (fit.eta, fit.diameter) == pytest.approx((0.4, 3.5), rel=1e-6)


def test_a_theory_whose_solutions_end_too_soon():
    with pytest.warns(hs.DataWarning, match="at its bound for this theory, 0.43"):
        hs.fit_structure_factor(
            synthetic(0.44, theory=Damped()), hs.Theory.from_structure_factor(damped)
        )
    with pytest.raises(hs.NoSolution):
        hs.fit_structure_factor(
            synthetic(), hs.Theory.from_structure_factor(lambda q, _: damped(q, 1))
        )


def test_a_bug_in_a_users_function_surfaces():
    def buggy(q, eta):
        return damped(q, eta) if not 0.39 < eta < 0.41 else float("oops")

    with pytest.raises(ValueError, match="oops"):
        hs.fit_structure_factor(synthetic(theory=Damped()), hs.Theory.from_structure_factor(buggy))

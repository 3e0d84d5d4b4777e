"""The optional terms, and the suggestion. Most curves come from Percus-Yevick, which is quick."""

import json
import pickle
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from fit_curves import KINDS, random_curve, sample, smeared, worst_miss
from scipy.optimize import curve_fit

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("ignore::hardspheres.DataWarning")
CASES = Path(__file__).parent / "cases"
PY, X = hs.PercusYevick(), np.geomspace(0.4, 35, 70)


def noisy(value, x=X, seed=1):
    return hs.Curve(x, np.random.default_rng(seed).normal(value, value / 100), value / 100)


def curve_of(eta=0.3, spread=0.1, x=X, **terms):
    return noisy(sample(eta, spread, **terms, q=x, theory=PY), x)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "truth", "flags"),
    [
        ("coated", {"eta": 0.06, "radius": 31, "spread": 0.13, "core": 0.76}, "--core"),
        (
            "upturn",
            {"eta": 0.4, "radius": 160, "spread": 0.1, "core": 0.87, "upturn": 3.6},
            "--core --upturn",
        ),
        (
            "core-shell",
            {"eta": 0.2, "radius": 70, "spread": 0.12, "core": 0.75, "shell": 0.9},
            "--core --shell",
        ),
        (
            "no-resolution",
            {"eta": 0.3, "radius": 200, "spread": 0.06, "resolution": 0.08},
            "--resolution",
        ),
    ],
)
def test_a_file_gets_the_suggestion_that_recovers_its_truth(name, truth, flags):
    with pytest.warns(hs.DataWarning, match=rf"add {flags} \(in Python") as caught:
        fit = hs.fit_intensity(CASES / f"{name}.dat")
    assert len(caught) == 1
    assert fit.suggestion == dict.fromkeys(flags.replace("--", "").split(), True)
    assert (fit.core, fit.shell, fit.upturn, fit.resolution) == (1, 0, 0, 0)
    assert f"\nSuggestion: add {flags}, which gives\n  misfit " in str(fit)
    assert fit.suggestion_gives.startswith("reduced chi^2 = 0.")
    promised = dict(part.split(" = ") for part in fit.suggestion_gives.split(", "))
    for key, true in truth.items():
        key, true = ("diameter", 2 * true) if key == "radius" else (key, true)
        value, error = map(float, promised[key].split(" +/- "))
        assert abs(value - true) < 3 * error


@pytest.mark.slow
def test_a_charged_sample_reports_the_particle_itself():
    fit = hs.fit_intensity(CASES / "charged.dat", core=True, suggest=False)
    assert worst_miss(fit, {"core_diameter": 210, "core_fraction": 0.35 * 0.7**3}) < 3
    assert fit.core_diameter_error < 0.2
    assert "core_diameter  210.0" in str(fit)
    assert "core_fraction  0.120" in str(fit)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["beam stop", "Bragg peak", "core, spikes", "large", "dilute"])
def test_one_rerun_puts_each_kind_of_curve_right(kind):
    """tools/fit_study.py does the same for many more."""
    curve, truth, given = random_curve(kind, np.random.default_rng(3), 60, PY)
    fit = hs.fit_intensity(curve, PY, **given)
    assert set(fit.suggestion) == KINDS[kind]
    if fit.suggestion:
        promised = fit.suggestion_gives
        fit = hs.fit_intensity(curve, PY, **fit.suggestion, suggest=False)
        assert promised.startswith(f"reduced chi^2 = {fit.reduced_chi_squared:.3g},")
    assert worst_miss(fit, truth) < 4


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["all four", "core, spikes", "spikes"])
def test_a_first_trial_that_goes_astray_does_not_decide(kind):
    """In these curves, a term ends in a wrong local minimum, or makes up for hidden spikes."""
    rng = np.random.default_rng([1, 0, list(KINDS).index(kind)])
    curve, _, _ = random_curve(kind, rng, theory=PY)
    assert set(hs.fit_intensity(curve, PY).suggestion) == KINDS[kind]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["noisy-end-1.dat", "noisy-end-2.dat"])
def test_a_noisy_end_with_no_error_bars_is_not_cut(name):
    """Their last points scatter most, by chance."""
    assert hs.fit_intensity(CASES / name, PY).suggestion == {}


@pytest.mark.parametrize(
    "terms",
    [
        {"core": 0.96, "shell": 1},
        {"core": 0.6, "shell": -0.4, "upturn": 2.5, "resolution": 0.06},
    ],
)
def test_fixed_terms_are_those_of_the_manual(terms):
    value = sample(0.3, 0.1, **terms, q=X, theory=PY)
    fit = hs.fit_intensity(hs.Curve(X / 20, 3 * 20**3 * value), PY, **terms, suggest=False)
    found = (fit.eta, fit.diameter, fit.spread, fit.scale)
    assert found == pytest.approx((0.3, 20, 0.1, 3), rel=1e-3)
    assert set(fit.fixed) == set(terms)
    assert fit.evaluate(X / 20) == pytest.approx(3 * 20**3 * value, rel=1e-3)
    assert fit.core_diameter_error == pytest.approx(terms["core"] * fit.diameter_error)


@pytest.mark.slow
def test_a_hollow_sphere_is_at_no_bound():
    fit = hs.fit_intensity(curve_of(core=0.9, shell=1), PY, shell=True, suggest=False)
    assert worst_miss(fit, {"core": 0.9, "shell": 1, "diameter": 1}) < 3
    assert not fit.warnings


def test_the_errors_of_the_core_follow_from_the_correlations():
    """When dilute, the curve fixes core * diameter much better than either of the two."""
    curve = curve_of(eta=0.02, core=0.7)
    fit = hs.fit_intensity(curve, PY, core=True, suggest=False)
    assert fit.core_diameter_error / fit.core_diameter < fit.core_error / fit.core / 5

    # The same model with those two as parameters has their errors on the diagonal.
    def model(q, core_diameter, core_fraction, core, spread, scale, background):
        diameter, eta = core_diameter / core, core_fraction / core**3
        return (
            scale * diameter**3 * sample(eta, spread, core, q=q * diameter, theory=PY) + background
        )

    start = [fit.core_diameter, fit.core_fraction, fit.core, fit.spread, fit.scale, fit.background]
    covariance = curve_fit(model, X, curve.value, start, curve.error, True, method="trf")[1]
    found = (fit.core_diameter_error, fit.core_fraction_error)
    assert found == pytest.approx(np.diag(covariance)[:2] ** 0.5, rel=0.01)


def test_a_structure_factor_is_offered_a_resolution_and_a_scale():
    s = 1.05 * smeared(PY.solve(eta=0.45).structure_factor, X, 0.06)
    first = hs.fit_structure_factor(noisy(s), PY)
    assert first.suggestion == {"scale": True, "resolution": True}
    fit = hs.fit_structure_factor(noisy(s), PY, **first.suggestion)
    assert worst_miss(fit, {"eta": 0.45, "diameter": 1, "scale": 1.05, "resolution": 0.06}) < 3
    assert fit.evaluate(X) == pytest.approx(s, rel=0.01)
    assert fit.evaluate(X, resolution=0) == pytest.approx(
        fit.scale * fit.measurable_structure_factor(X)
    )
    assert "scale" not in hs.fit_structure_factor(noisy(s), PY, scale=1).suggestion


@pytest.mark.slow
@pytest.mark.parametrize("fixed", [{"core": 1}, {"core": False}])
def test_what_the_user_has_fixed_is_never_freed(fixed):
    fit = hs.fit_intensity(curve_of(core=0.7), PY, **fixed, upturn=False, q_min=0.5)
    assert not fit.suggestion.keys() & {"core", "shell", "upturn", "q_min"}
    assert fit.fixed == ("core",)


@pytest.mark.slow
def test_with_no_term_that_helps_that_is_said_once():
    curve = noisy(sample(0.3, 0.1, q=X, theory=PY) * (1 + 0.4 * np.sin(5 * np.log(X))))
    with pytest.warns(hs.DataWarning) as caught:
        fit = hs.fit_intensity(curve, PY, shell=False)
    (said,) = (str(warning.message) for warning in caught)
    assert "No extra term helps enough. But first check what is fixed: shell" in said
    assert fit.suggestion == {}
    (said,) = hs.fit_intensity(curve, PY, suggest=False).warnings
    assert "No extra term was tried" in said
    assert "sasview-plugin" in said


def test_uneven_noise_without_error_bars_is_no_reason_to_cut():
    x = np.linspace(0.5, 40, 150)
    s, noise = PY.structure_factor(x, eta=0.4), 0.003 + 0.05 * (x / 40) ** 4
    for seed in range(5):
        curve = hs.Curve(x, np.random.default_rng(seed).normal(s, noise))
        assert hs.fit_structure_factor(curve, PY).suggestion == {}


def test_an_upturn_leaves_out_q_of_zero_and_is_drawn_apart():
    curve = curve_of(upturn=3)
    with_zero = hs.Curve(np.r_[0, X], np.r_[1, curve.value], np.r_[1, curve.error])
    fit = hs.fit_intensity(with_zero, PY, upturn=3, suggest=False)
    assert "1 at q = 0, where the upturn is infinite" in fit.warnings[0]
    height = PY.solve(eta=0.3, sizes=hs.Schulz(0.1)).intensity(0.7) * 0.7**3
    assert worst_miss(fit, {"upturn_scale": height}) < 3
    lines = {line.get_label(): line.get_data() for line in hs.plot_fit(fit).axes[0].lines}
    q, upturn = lines["upturn, $n$ = 3.00"]
    assert upturn == pytest.approx(fit.upturn_scale / q**3)
    q, rest = lines["without the upturn"]
    assert rest + fit.upturn_scale / q**3 == pytest.approx(fit.evaluate(q))


def test_an_upturn_that_is_not_there_spoils_no_other_error():
    value = sample(0.3, 0.1, q=X, theory=PY) * (1 - 0.02 / X)
    fit = hs.fit_intensity(noisy(value), PY, upturn=True, suggest=False)
    assert (fit.upturn_scale, fit.upturn_error) == (0, np.inf)
    assert fit.eta_error < 0.01
    assert hs.FitResult.from_json(fit.to_json()) == fit


def test_a_suggestion_is_stored_and_the_result_stays_hashable():
    fit = hs.fit_intensity(curve_of(upturn=3), PY)
    stored = json.loads(fit.to_json())
    assert stored["suggestion"] == {"upturn": True}
    assert list(stored).index("length_unit") == 32 < list(stored).index("shell")
    assert len({fit, hs.FitResult.from_json(fit.to_json()), pickle.loads(pickle.dumps(fit))}) == 1
    assert replace(fit, suggestion={}) != fit
    assert fit.fixed == ("core",)
    assert not any(name in str(fit).split("Suggestion")[0] for name in ("shell", "upturn", "core_"))


@pytest.mark.parametrize(("core_error", "expected"), [(0, 0.8), (0.01, np.inf)])
def test_an_older_stored_fit_claims_no_error_that_it_cannot_know(core_error, expected):
    fit = hs.fit_structure_factor(noisy(PY.structure_factor(X, eta=0.3)), PY, suggest=False)
    stored = dict(list(json.loads(fit.to_json()).items())[:33])
    stored |= {"core": 0.8, "core_error": core_error, "diameter": 100, "diameter_error": 1}
    old = hs.FitResult.from_json(json.dumps(stored))
    assert (old.core_diameter, old.core_diameter_error) == pytest.approx((80, expected))
    assert (old.shell, old.suggestion) == (0, {})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shell": True, "core": 1}, "a shell needs core below 1"),
        ({"shell": 0.3, "core": False}, "a shell needs core below 1"),
        ({"shell": 1.5}, "shell must be from -1 to 1"),
        ({"upturn": -4}, r"the n of A/q\^n"),
        ({"upturn": np.nan}, "upturn must be from"),
        ({"resolution": 8}, "0.08 for 8%"),
        ({"resolution": 0.05 * X / 35}, "resolution must be one number"),
        ({"resolution": True}, "a resolution of its own"),
        ({"resolution": 0.05}, "a resolution of its own"),
    ],
)
def test_refusals(options, message):
    curve = replace(curve_of(), resolution=0.03 * X)
    with warnings.catch_warnings(action="error"), pytest.raises(ValueError, match=message):
        hs.fit_intensity(curve, PY, **options)

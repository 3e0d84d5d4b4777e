"""The verdict and the report, above all for samples that the model does not suit."""

import re
from dataclasses import fields, replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from fit_curves import sample
from scipy.optimize import curve_fit

import hardspheres as hs
from hardspheres.measured.fitting import model_selection
from hardspheres.measured.parameters import PARAMETERS

pytestmark = pytest.mark.filterwarnings("ignore::hardspheres.DataWarning")
CASES = Path(__file__).parent / "cases"
PY, X = hs.PercusYevick(), np.geomspace(0.4, 35, 70)
# These spare a test the trials of cuts, where it is not about them.
UNCUT = {"q_min": 0, "q_max": 100}


@cache
def case(name, **options):
    return hs.fit_intensity(CASES / f"{name}.dat", **options)


def noisy(value, x=X):
    return hs.Curve(x, np.random.default_rng(1).normal(value, value / 100), value / 100)


def check_the_warnings(fit):
    assert fit.warnings
    assert max(map(len, fit.warnings)) < 400


@pytest.mark.slow
def test_spheres_stuck_in_pairs_get_no_shell():
    fit = case("pairs")
    assert "shell" not in fit.suggestion
    assert fit.diameter == pytest.approx(44, rel=0.05)
    assert "aggregates" in fit.warnings[0]
    assert fit.verdict == "approximate"
    assert re.match(
        "--core --shell would lower .* not suggested: shell .* too faint", fit.notes[-1]
    )
    check_the_warnings(fit)


@pytest.mark.slow
def test_a_second_population_gets_no_core():
    fit = case("two-sizes", upturn=False, resolution=False)
    assert "core" not in fit.suggestion
    assert fit.verdict != "good"
    assert "Possible causes are a second population" in fit.warnings[0]
    check_the_warnings(fit)


@pytest.mark.slow
def test_a_curve_that_is_all_tail_does_not_show_the_size():
    fit = case("porod", upturn=False, resolution=False)
    assert "shell" not in fit.suggestion
    assert any("does not show the size" in said for said in fit.warnings)
    assert (fit.verdict, fit.diameter_error) == ("poor", np.inf)
    check_the_warnings(fit)


@pytest.mark.slow
def test_noise_that_neighbours_share_is_no_poor_fit_but_widens_the_errors():
    fit = case("shared-noise")
    assert fit.suggestion == {}
    assert not any("poor" in said for said in fit.warnings)
    assert abs(fit.diameter - 56) < 3 * fit.diameter_error
    assert abs(fit.spread - 0.22) < 3 * fit.spread_error
    # The same curve with the same residuals, but in an order in which they share nothing.
    data = fit.data
    exact = fit.evaluate(data.q)
    shuffled = np.random.default_rng(0).permutation((data.value - exact) / data.error)
    plain = hs.fit_intensity(hs.Curve(data.q, exact + shuffled * data.error, data.error))
    assert fit.diameter_error > 1.2 * plain.diameter_error


@pytest.mark.parametrize(
    ("truth", "name", "told"),
    [
        ({"core": 1.2}, "core", "the particles would overlap"),
        pytest.param({"core": 0.6, "shell": 0.02}, "shell", "too faint", marks=pytest.mark.slow),
        pytest.param({"core": 0.6, "shell": 0.49}, "shell", "too faint", marks=pytest.mark.slow),
        pytest.param({"resolution": 0.2}, "resolution", "broader than", marks=pytest.mark.slow),
        pytest.param({"upturn": 0.6}, "upturn", "too gentle", marks=pytest.mark.slow),
    ],
)
def test_an_unphysical_term_is_not_suggested_but_can_be_asked_for(truth, name, told):
    curve = noisy(sample(0.25, 0.08, **truth, q=X, theory=PY))
    others = dict.fromkeys({"core", "shell", "resolution", "upturn"} - truth.keys(), False)
    first = hs.fit_intensity(curve, PY, **others, **UNCUT, charged=False)
    assert name not in first.suggestion
    fit = hs.fit_intensity(curve, PY, **{name: True}, suggest=False)
    assert getattr(fit, name) == pytest.approx(truth[name], rel=0.1)
    (said,) = fit.warnings
    assert told in said
    assert fit.verdict == "approximate"


@pytest.mark.slow
def test_a_corona_as_faint_as_a_polymer_is_found():
    curve = noisy(sample(0.22, 0.12, core=0.65, shell=0.055, q=X, theory=PY))
    fit = hs.fit_intensity(curve, PY, **UNCUT, resolution=False)
    assert fit.suggestion == {"core": True, "shell": True}


@pytest.mark.slow
def test_no_cut_takes_away_a_peak_that_the_model_cannot_follow():
    """Without its low q, this is a fine curve of dilute spheres."""
    value = sample(0.01, 0.1, contact=60, screening=1, q=X)
    peak = X[value.argmax()]
    fit = hs.fit_intensity(noisy(value), PY, core=False, charged=False)
    assert fit.suggestion.get("q_min", 0) < peak
    assert fit.warnings[0].startswith("poor fit")


@pytest.mark.parametrize(
    ("options", "headings"),
    [
        ({}, ["The particles", "diameter", "radius", "spread", "eta", "rho", "The fit"]),
        (
            {"core": 0.7},
            [
                *("The particles", "core_diameter", "spread", "core_fraction"),
                *("The effective hard spheres", "diameter"),
            ],
        ),
    ],
)
def test_the_report_opens_with_the_verdict_and_then_the_particles(options, headings):
    curve = noisy(sample(0.3, 0.1, **options, q=X, theory=PY))
    fit = hs.fit_intensity(curve, PY, **options, suggest=False)
    verdict, misfit, *lines = str(fit).splitlines()[: 2 + len(headings)]
    assert verdict == "verdict        good"
    assert re.match(r"misfit +0\.\d%", misfit)
    assert [line if line[0] == "T" else line.split()[0] for line in lines] == headings
    assert fit.notes == ()


@pytest.mark.slow
def test_a_dilute_sample_is_said_to_be_too_dilute():
    text = str(case("shared-noise"))
    assert "eta            too dilute to tell" in text
    assert "scale          not determined" in text


@pytest.mark.parametrize(
    ("spread", "options", "noted"),
    [(0.25, {}, True), (0.25, {"spread": 0.25}, False), (0.16, {"q_max": 7}, True)],
)
def test_a_large_spread_with_no_oscillation_may_be_a_shape(spread, options, noted):
    fit = hs.fit_intensity(noisy(sample(0.3, spread, q=X, theory=PY)), PY, **options, suggest=False)
    assert any("non-spherical shape" in note for note in fit.notes) == noted


@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize(
    ("height", "verdict"), [(0, "good"), (0.06, "approximate"), (0.25, "poor")]
)
def test_the_misfit_is_that_of_a_known_distortion(height, verdict, weighted):
    """The wave is too fast for the model to follow, and its rms is its height over sqrt(2)."""
    x = np.geomspace(0.4, 35, 200)
    curve = noisy(sample(0.3, 0.1, q=x, theory=PY) * (1 + height * np.sin(17 * np.log(x))), x)
    fit = hs.fit_intensity(curve if weighted else hs.Curve(x, curve.value), PY, suggest=False)
    assert fit.verdict == verdict
    assert fit.misfit == pytest.approx(height / np.sqrt(2), rel=0.1, abs=0.004)
    assert [said.partition(":")[0] for said in fit.warnings] == [f"{verdict} fit"] * bool(height)
    if weighted:
        chi = (curve.value - fit.evaluate(x)) / curve.error
        excess = max(np.sum(chi**2 - 1), 0)
        expected = np.sqrt(excess / np.sum((curve.value / curve.error) ** 2))
        assert fit.misfit == pytest.approx(expected, abs=1e-4)


@pytest.mark.slow
def test_a_small_misfit_is_poor_if_another_term_moves_the_size():
    """Up to its peak, the curve gives the distance between the particles and hardly their size."""
    x = np.linspace(4, 8, 40)
    curve = noisy(sample(0.35, 0.05, core=0.8, q=x, theory=PY), x)
    fit = hs.fit_intensity(curve, PY, **UNCUT, spread=0.05, shell=False, upturn=False)
    assert fit.misfit < 0.1
    assert (fit.verdict, fit.suggestion) == ("poor", {"core": True})
    moved = re.search(r"the size moves from \S+ to (\S+)", fit.warnings[0])
    assert float(moved[1]) == pytest.approx(0.8, abs=0.03)


@pytest.mark.slow
def test_a_tenfold_gain_is_named_even_if_it_is_too_small_to_suggest(monkeypatch):
    """Three terms must gain 27-fold. Here one term must gain more than that, to the same effect."""
    monkeypatch.setattr(model_selection, "MUCH_BETTER", 1000)
    curve = noisy(sample(0.25, 0.08, upturn=2, q=X, theory=PY) * (1 + np.sin(17 * np.log(X)) / 20))
    fit = hs.fit_intensity(curve, PY, **UNCUT, core=False, shell=False, resolution=False)
    assert not fit.suggestion
    assert fit.notes[-1].startswith("--upturn would lower the reduced chi^2")


@pytest.mark.slow
def test_a_contrast_matched_particle_is_offered_its_shell_and_not_refused():
    """No uniform sphere fits it better than a constant does."""
    value = sample(0.415, 0.068, core=0.557, shell=-0.167, q=X, theory=PY)
    curve = noisy(value + np.median(value[-10:]))
    with pytest.raises(ValueError, match="no better than a constant"):
        hs.fit_intensity(curve, PY, suggest=False)
    first = hs.fit_intensity(curve, PY, **UNCUT, upturn=False, resolution=False, charged=False)
    assert (first.verdict, first.suggestion) == ("poor", {"core": True, "shell": True})
    second = hs.fit_intensity(curve, PY, **first.suggestion, suggest=False)
    assert (second.diameter, second.core) == pytest.approx((1, 0.557), rel=0.01)


@pytest.mark.slow
def test_vesicles_get_their_wall_and_no_size():
    """They are 5000 A across with a wall of 35 A, and the curve starts at q = 0.0037/A."""
    whole = hs.read_curve(CASES / "vesicles.dat")
    curve = hs.Curve(whole.q[::5], whole.value[::5], whole.error[::5], "1/A")
    first = hs.fit_intensity(curve, PY, eta=0.01, resolution=False, charged=False)
    assert first.suggestion == {"core": True, "shell": True}
    assert "Even then the curve does not show the size" in first.warnings[0]
    block = str(first).partition("Suggestion")[2]
    assert "  diameter       not determined" in block
    thickness = re.search(r"thickness +about (\S+) Å", block)
    assert float(thickness[1]) == pytest.approx(35, rel=0.1)
    # The core is near 0.99, so its three printed digits would not give the thickness.
    second = hs.fit_intensity(curve, PY, eta=0.01, **first.suggestion, suggest=False)
    assert thickness[0] in str(second)


@pytest.mark.slow
def test_a_fit_that_needs_much_help_is_at_best_approximate():
    terms = dict.fromkeys(["shell", "upturn", "resolution"], True)
    fit = case("protein", theory=PY, **terms, q_min=0.089, suggest=False)
    assert fit.reduced_chi_squared < 1.5
    assert fit.verdict != "good"
    assert "takes 4 extra terms (core, shell, upturn, resolution) and leaves out 18%" in str(fit)


@pytest.mark.slow
def test_a_shell_has_a_thickness_whose_error_allows_for_the_correlation():
    curve = noisy(sample(0.02, 0.16, core=0.7, shell=0.9, q=X, theory=PY))
    fit = hs.fit_intensity(curve, PY, shell=True, eta=0.02, suggest=False)

    def model(q, thickness, diameter, spread, shell, scale, background):
        core = 1 - 2 * thickness / diameter
        spheres = sample(0.02, spread, core, shell, q=q * diameter, theory=PY)
        return scale * diameter**3 * spheres + background

    start = [0.15, fit.diameter, fit.spread, fit.shell, fit.scale, fit.background]
    found, covariance = curve_fit(model, X, curve.value, start, curve.error, True, method="trf")
    value, error = map(float, re.search(r"thickness +(\S+) \+/- (\S+)", str(fit)).groups())
    assert value == pytest.approx(found[0], abs=error / 10)
    assert error == pytest.approx(covariance[0, 0] ** 0.5, rel=0.05)
    # The model's shell grows with the particle, which a real one need not.
    assert fit.verdict == "approximate"
    assert "the mean diameter may be 5% larger" in fit.warnings[0]


@pytest.mark.slow
def test_a_poor_fit_says_nothing_of_the_glass():
    fit = case("low-salt", suggest=False, eta=0.6)
    assert fit.warnings[0].startswith("poor fit")
    assert "glass" not in " ".join(fit.notes + fit.warnings)


def test_the_report_of_a_poor_fit_says_so_and_names_a_bound():
    """Spheres at eta = 0.58 are beyond the range of Percus and Yevick's theory."""
    fit = hs.fit_intensity(noisy(sample(0.58, 0.1, q=X)), PY, spread=0.2, suggest=False)
    assert str(fit).startswith("verdict        poor: do not use these values\n")
    assert fit.eta == pytest.approx(PY.valid_range[1])
    assert "\n  eta is at its bound" in str(fit).partition("Why the fit is poor")[2]
    title = hs.plot_fit(fit).axes[0].get_title()
    assert re.match(rf"Poor fit: do not use its values\nmisfit {fit.misfit:.0%}, particle", title)
    old = replace(fit, verdict=None, misfit=None)
    assert str(old).startswith(
        "verdict        not stored with this result, but it warned of a poor"
    )


def test_where_the_fit_is_below_the_noise_a_miss_is_not_a_share_of_it():
    error = np.maximum(sample(0.2, 0.1, q=X, theory=PY) / 100, 1e-4)
    value = np.random.default_rng(0).normal(sample(0.2, 0.1, q=X, theory=PY), error)
    value[X > 25] += 8e-4
    fit = hs.fit_intensity(hs.Curve(X, value, error), PY, background=0, suggest=False)
    miss = re.search(r"the data lie (\S+) times their noise above the fit", fit.warnings[0])
    assert float(miss[1]) == pytest.approx(8, abs=1)


def test_a_stated_structure_factor_is_fitted_however_badly(tmp_path):
    q = np.geomspace(0.1, 7, 40)
    np.savetxt(tmp_path / "gas.dat", np.c_[q, 0.8 + 3 / (1 + q**2)], header="q S(q)")
    fit = hs.fit_structure_factor(tmp_path / "gas.dat", PY)
    (poor,) = (said for said in fit.warnings if said.startswith("poor fit"))
    assert "its values mean nothing" in poor
    assert "a theory with a potential" in poor
    assert not fit.suggestion.keys() & {"q_min", "q_max"}


def test_the_result_has_a_field_for_each_parameter_of_the_table():
    written = {field.name: field.default for field in fields(hs.FitResult)}
    for name, parameter in PARAMETERS.items():
        assert {name, f"{name}_error"} <= written.keys()
        if parameter.hidden_if_unused:  # A stored fit may lack it.
            assert written[name] == parameter.neutral
    assert not hasattr(hs.FitResult, "__getattr__")

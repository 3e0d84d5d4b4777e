import json
import pickle
import re
import warnings

import matplotlib as mpl
import numpy as np
import pytest

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")
X = np.geomspace(0.5, 30, 80)
PY = hs.PercusYevick()


def amplitude(q, diameter):
    u = q * diameter / 2
    return np.pi * diameter**3 / 2 * (np.sin(u) - u * np.cos(u)) / u**3


def intensity(x=X, eta=0.4, spread=0.1, core=1, theory=PY, kind=hs.Schulz):
    fluid = theory.solve(eta=eta, sizes=kind(spread))
    return fluid.intensity(x, lambda q, diameter: amplitude(q, core * diameter))


def noisy(value, x=X, seed=0, weighted=True):
    error = 0.01 * np.abs(value)
    return hs.Curve(
        x, np.random.default_rng(seed).normal(value, error), error if weighted else None
    )


def quietly(curve, theory=PY, **options):
    with warnings.catch_warnings(action="ignore", category=hs.DataWarning):
        return hs.fit_intensity(curve, theory, suggest=False, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("eta", "spread", "diameter", "background"),
    [(0.01, 0.05, 1e-7, 0), (0.3, 0, 3e3, -1e-6), (0.5, 0.3, 1, 1e-3), (0.63, 0.1, 100, 1e-5)],
)
def test_it_finds_the_answer_with_no_start(eta, spread, diameter, background):
    value = 7 * diameter**3 * (intensity(X, eta, spread, theory=hs.Calibrated()) + background)
    fit = hs.fit_intensity(hs.Curve(X / diameter, value), suggest=False)
    assert (fit.eta, fit.diameter, fit.scale) == pytest.approx((eta, diameter, 7), rel=1e-4, abs=0)
    assert fit.spread == pytest.approx(spread, abs=1e-5)
    assert fit.background / (7 * diameter**3) == pytest.approx(background, abs=1e-9)
    assert fit.evaluate(X / diameter) == pytest.approx(value, rel=1e-4, abs=0)
    assert ("ln(sigma)/dt = 0.01" in str(fit)) == (eta > 0.55)
    assert "weighted by the inverse of the curve's level" in str(fit)


@pytest.mark.slow
@pytest.mark.parametrize("eta", [0.54, 0.5446, 0.55, 0.6])
def test_a_fit_crosses_into_the_glass(eta):
    fit = hs.fit_structure_factor(
        hs.Curve(X, hs.Calibrated().structure_factor(X, eta=eta)), suggest=False
    )
    assert (fit.eta, fit.diameter) == pytest.approx((eta, 1), rel=1e-5)
    assert ("glass" in fit.to_json()) == (eta > 1.04 * np.pi / 6)


@pytest.mark.slow
def test_it_recovers_a_simulated_sample_that_percus_yevick_misreads():
    sizes = hs.Schulz(0.1)
    s = hs.reference.measurable_structure_factor(eta=0.5, sizes=sizes)
    d = np.linspace(0.5, 1.7, 121)
    form = np.average(amplitude(s.q[:, None], d) ** 2, 1, weights=d**99 * np.exp(100 - 100 * d))
    curve = hs.Curve(s.q, s.value * form, np.hypot(0.01 * s.value, s.error) * form)
    fit = hs.fit_intensity(curve)
    assert (fit.eta, fit.spread, fit.diameter) == pytest.approx((0.5, 0.1, 1), abs=0.003)
    assert fit.measurable_structure_factor(s.q[20:]) == pytest.approx(s.value[20:], rel=0.04)
    assert abs(quietly(curve).eta - 0.5) > 0.005


@pytest.mark.slow
def test_a_core_and_another_distribution():
    curve = hs.Curve(X, intensity(core=0.7, spread=0.15, kind=hs.LogNormal))
    fit = hs.fit_intensity(curve, PY, core=True, distribution="log-normal", suggest=False)
    assert (fit.eta, fit.diameter, fit.spread, fit.core) == pytest.approx((0.4, 1, 0.15, 0.7), 1e-5)
    assert fit.distribution == "lognormal"


@pytest.mark.slow
@pytest.mark.parametrize(
    "fixed",
    [{"eta": 0.4}, {"diameter": 2}, {"spread": 0.1}, {"scale": 5}, {"background": -1e-5}],
)
def test_any_parameter_can_be_fixed(fixed):
    fit = hs.fit_intensity(hs.Curve(X / 2, 5 * 8 * intensity() - 1e-5), PY, **fixed)
    found = (fit.eta, fit.diameter, fit.spread, fit.scale, fit.background)
    assert found == pytest.approx((0.4, 2, 0.1, 5, -1e-5), rel=1e-5)
    assert set(fit.fixed) == {"core", *fixed}
    assert [getattr(fit, f"{name}_error") for name in fit.fixed] == [0, 0]


@pytest.mark.parametrize(
    "given", [{"diameter": True, "eta": np.True_}, {"radius": True, "rho": True}]
)
def test_true_fits_a_parameter_and_is_never_the_number_1(given):
    fit = quietly(hs.Curve(X / 20, intensity()), spread=0.1, **given)
    assert (fit.eta, fit.diameter) == pytest.approx((0.4, 20), rel=1e-5)
    assert set(fit.fixed) == {"spread", "core"}
    with pytest.raises(ValueError, match="not True or False"):
        fit.evaluate(0.1, resolution=True)


def test_a_theory_of_monodisperse_spheres():
    value = 2.4 / np.pi * amplitude(X, 1) ** 2 * hs.BausColot().structure_factor(X, eta=0.4)
    fit = hs.fit_intensity(hs.Curve(X, value), "baus-colot", spread=0)
    assert (fit.eta, fit.diameter, fit.scale) == pytest.approx((0.4, 1, 1), rel=1e-6)
    with pytest.raises(ValueError, match="spread=0"):
        hs.fit_intensity(hs.Curve(X, value), "baus-colot")


def test_the_model_is_smeared():
    z = np.linspace(-6, 6, 121)
    value = np.average(intensity(np.outer(X, 1 + 0.05 * z), spread=0.04), 1, np.exp(-(z**2) / 2))
    fit = hs.fit_intensity(hs.Curve(X, value, 0.01 * value, resolution=0.05 * X), PY)
    assert (fit.eta, fit.diameter, fit.spread) == pytest.approx((0.4, 1, 0.04), rel=1e-4)


def test_ten_decades_and_a_tail_of_noise_need_no_error_bars():
    x = np.geomspace(0.5, 1000, 250)
    value = noisy(intensity(x), x).value + np.random.default_rng(1).normal(0, 1e-9, 250)
    fit = hs.fit_intensity(hs.Curve(x, value), PY, suggest=False)
    assert (fit.eta, fit.diameter, fit.spread) == pytest.approx((0.4, 1, 0.1), abs=0.002)


@pytest.mark.slow
def test_errors_match_the_scatter_of_repeated_fits():
    """Covering 68% takes hundreds of fits to show, which tools/fit_study.py makes."""
    value, truth = intensity() + 1e-5, {"eta": 0.4, "diameter": 1, "spread": 0.1, "scale": 1}
    fits = [
        hs.fit_intensity(noisy(value, seed=k, weighted=k % 2), PY, suggest=False) for k in range(12)
    ]
    z = [
        [(getattr(fit, name) - x) / getattr(fit, f"{name}_error") for name, x in truth.items()]
        for fit in fits
    ]
    assert np.sqrt(np.mean(np.square(z), axis=0)) == pytest.approx(1, abs=0.5)


def ellipsoids(ratio):
    mu = np.linspace(0.005, 0.995, 100)
    form = np.mean(amplitude(np.outer(X, np.sqrt(1 + (ratio**2 - 1) * mu**2)), 1) ** 2, axis=1)
    return form * PY.structure_factor(X, eta=0.1, diameter=ratio ** (1 / 3))


@pytest.mark.slow
@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize(
    ("value", "message"),
    [(intensity(core=0.7), "charged.*core=True"), (ellipsoids(2.5), "non-spherical")],
    ids=["charged", "ellipsoids"],
)
def test_what_is_no_hard_sphere_gets_a_warning(value, message, weighted):
    with pytest.raises(
        hs.DataWarning, match=f"(poor|approximate) fit.*the fit for q from .* to .*{message}"
    ):
        hs.fit_intensity(noisy(value, weighted=weighted), PY, suggest="charged" in message)


@pytest.mark.slow
def test_warnings():
    late = quietly(noisy(intensity()), q_min=9)
    assert any("misses the peak" in warning for warning in late.warnings)
    wide = quietly(noisy(intensity(spread=0.4)))
    assert any("beyond the 0.3" in warning for warning in wide.warnings)
    curve = noisy(intensity())
    small = quietly(hs.Curve(X, curve.value, curve.error / 3))
    assert (wide.verdict, small.verdict) == ("approximate", "approximate")
    assert "error bars look too small" in small.warnings[0]
    curve.value[0] /= 10
    assert "at q = 0.5" in quietly(curve).warnings[0]


def test_the_report_names_correlations_and_is_read_back():
    fit = hs.fit_intensity(noisy(intensity(eta=0.03)), PY)
    ((first, second, coefficient),) = fit.correlations
    assert (first, second) == ("eta", "scale")
    assert coefficient < -0.95
    assert "eta and scale" in str(fit)
    assert json.loads(fit.to_json())["spread_error"] == fit.spread_error
    assert hs.FitResult.from_json(fit.to_json()) == fit
    assert pickle.loads(pickle.dumps(fit)).evaluate(2.0) == fit.evaluate(2.0)


def test_the_plot_has_log_axes_residuals_and_the_structure_factor():
    value = intensity()
    curve = hs.Curve(X, value * (1 + 0.01 * (-1) ** np.arange(80)), 0.01 * value)
    top, middle, bottom = hs.plot_fit(hs.fit_intensity(curve, PY)).axes
    assert (top.get_xscale(), top.get_yscale()) == ("log", "log")
    assert middle.lines[-1].get_ydata() == pytest.approx((-1) ** np.arange(80), abs=0.3)
    q, s = bottom.lines[-1].get_data()
    assert np.interp(7, q, s) == pytest.approx(1.6376, rel=0.01)  # By Vrij's formulas.


def test_the_plot_opens_with_the_verdict_and_obeys_rcparams():
    fit = quietly(
        hs.Curve(X / 50, intensity(core=0.8), intensity(core=0.8) / 100, "1/nm"), core=0.8
    )
    settings = {"lines.linewidth": 3, "lines.markersize": 9, "axes.titlesize": 20}
    with mpl.rc_context(settings | {"axes.prop_cycle": mpl.cycler(color=["red"])}):
        top, middle, bottom = hs.plot_fit(fit).axes
    assert re.fullmatch(
        r"Good fit\nmisfit 0.0%, particle diameter 40.0\d* ± \S+ nm", top.get_title()
    )
    assert (top.title.get_size(), middle.lines[-1].get_markersize()) == (20, 9)
    for line in (top.lines[-1], bottom.lines[-1]):
        assert (line.get_linewidth(), line.get_color()) == (3, "red")


@pytest.mark.parametrize(
    ("curve", "options", "message"),
    [
        (noisy(np.ones(80)), {}, "no better than a constant"),
        (hs.Curve(X[:6], intensity()[:6]), {}, "too few points: 6 usable, and a fit needs 7"),
        (noisy(intensity()), {"spread": 10}, "percentage"),
        (noisy(intensity()), {"background": np.nan}, "background must be finite"),
        (noisy(intensity()), {"core": -1}, "core must be positive"),
        (noisy(intensity()), {"eta": 0}, "nothing scatters"),
        (noisy(intensity()), {"diameter": False}, "diameter cannot be False"),
        (noisy(intensity()), {"eta": np.False_}, "eta cannot be False"),
        (noisy(intensity()), {"q_min": True}, "q_min must be a value of q"),
        (noisy(intensity()), {"q_max": np.True_}, "q_max must be a value of q"),
        (noisy(intensity()), {"distribution": "flat"}, "unknown distribution"),
        (hs.Curve(X, intensity(), resolution=30), {}, "in the unit of q"),
    ],
)
def test_refusals(curve, options, message):
    with pytest.raises(ValueError, match=message):
        hs.fit_intensity(curve, PY, **options)

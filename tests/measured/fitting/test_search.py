"""The search reaches every state, and says so when it ends at a bound."""

import inspect
import pickle
from pathlib import Path

import numpy as np
import pytest
from fit_curves import worst_miss

import hardspheres as hs
from hardspheres.measured.fitting import surrogate
from hardspheres.measured.models import Intensity
from hardspheres.measured.parameters import parameters_of
from hardspheres.scattering import Smearing

pytestmark = pytest.mark.filterwarnings("ignore::hardspheres.DataWarning")
CASES = Path(__file__).parent / "cases"
PY, X = hs.PercusYevick(), np.geomspace(0.5, 30, 70)


@pytest.mark.parametrize(
    ("quantity", "function"), [("sq", hs.fit_structure_factor), ("iq", hs.fit_intensity)]
)
def test_each_row_of_the_table_is_an_argument(quantity, function):
    names = {p.name for p in parameters_of(quantity) if not p.belongs_to}
    assert names <= inspect.signature(function).parameters.keys()


def test_large_spheres_are_found_by_their_oscillations():
    fit = hs.fit_intensity(CASES / "large.dat", suggest=False)
    assert worst_miss(fit, {"radius": 5000, "spread": 0.01}) < 3
    assert fit.radius_error < 1
    assert fit.warnings[0].startswith("eta is undetermined")
    assert "\neta            not determined\n" in str(fit)


def test_a_structure_factor_far_beyond_the_scan():
    x = np.linspace(500, 560, 150)
    fit = hs.fit_structure_factor(hs.Curve(x / 7, PY.structure_factor(x, eta=0.4)), PY)
    assert (fit.eta, fit.diameter) == pytest.approx((0.4, 7), rel=1e-5)


@pytest.mark.slow
def test_a_fixed_scale_measures_any_eta():
    fit = hs.fit_intensity(CASES / "dilute.dat", scale=1)
    assert worst_miss(fit, {"eta": 3e-6, "radius": 80, "spread": 0.1}) < 3
    assert (fit.warnings, fit.suggestion) == ((), {})
    value = PY.solve(eta=1e-14, sizes=hs.Schulz(0.1)).intensity(X)
    assert hs.fit_intensity(hs.Curve(X, value), PY, scale=1).eta / 1e-14 == pytest.approx(1)


def test_with_a_free_scale_the_least_eta_is_reported():
    value = PY.solve(eta=1e-7, sizes=hs.Schulz(0.1)).intensity(X)
    fit = hs.fit_intensity(hs.Curve(X, value, value / 100), PY)
    assert "eta is at its bound, 1e-05" in fit.warnings[0]


def test_two_bad_points_side_by_side_are_named():
    fit = hs.fit_intensity(CASES / "spike.dat", suggest=False)
    (said,) = fit.warnings
    assert said.endswith("154.3 at q = 0.039944, 118 at q = 0.041279")
    assert worst_miss(fit, {"eta": 0.3, "radius": 80, "spread": 0.1}) < 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("history", "eta", "warns"),
    [
        ("fast", 0.555, True),
        ("fast", 0.635, True),
        ("direct", 0.59, True),
        ("standard", 0.59, False),
    ],
)
def test_a_glass_of_another_history_is_warned_of(history, eta, warns):
    s = hs.reference.structure_factor(eta=eta, history=history)
    fit = hs.fit_structure_factor(hs.Curve(s.q, s.value), q_max=16.5, suggest=False)
    assert any("different preparation history" in warning for warning in fit.warnings) == warns
    assert abs(fit.eta - eta) < (0.08 if warns else 0.002)


@pytest.mark.slow
def test_a_gap_in_the_solutions_is_passed_over():
    def gapped(q, eta):
        if 0.12 < eta < 0.3:
            raise hs.NoSolution("two phases")
        return PY.structure_factor(q, eta=eta)

    theory = hs.Theory.from_structure_factor(gapped)
    for eta in (0.115, 0.31):
        fit = hs.fit_structure_factor(hs.Curve(X, PY.structure_factor(X, eta=eta)), theory)
        assert (fit.eta, fit.diameter) == pytest.approx((eta, 1), rel=1e-5)
    inside = hs.fit_structure_factor(hs.Curve(X, PY.structure_factor(X, eta=0.295)), theory)
    assert "eta is at its bound for this theory, 0.3" in " ".join(inside.warnings)


@pytest.mark.parametrize(
    ("spread", "core", "shell", "resolution"),
    [(0.1, 1, 0, 0), (0.03, 0.5, 0, 0), (0.2, 0.9, -0.7, 0), (0, 0.7, 0.3, 0.05)],
)
def test_the_short_cuts_at_high_q_change_little(spread, core, shell, resolution):
    model, q = Intensity(PY, "schulz"), np.geomspace(10, 2500, 40 if resolution else 1500)
    values = {"eta": 0.3, "diameter": 1.0, "spread": spread, "core": core, "shell": shell}
    smearing = Smearing(q, resolution * q, 1.0)
    quick = smearing(surrogate.quick_spheres(model, smearing.nodes, values, resolution))
    assert quick == pytest.approx(smearing(model.spheres(smearing.nodes, values)), rel=1e-3, abs=0)


@pytest.mark.slow
def test_spheres_with_a_potential():
    theory = hs.ReferenceHNC(hs.Yukawa(contact=3, screening=8))
    fluid = theory.solve(eta=0.2, diameter=40)
    curves = (hs.Curve(X / 40, f(X / 40)) for f in (fluid.structure_factor, fluid.intensity))
    for fit in (
        hs.fit_structure_factor(next(curves), theory),
        hs.fit_intensity(next(curves), theory, spread=0),
    ):
        assert (fit.eta, fit.diameter) == pytest.approx((0.2, 40), rel=1e-4)
        assert (fit.warnings, fit.suggestion) == ((), {})
        assert hs.FitResult.from_json(fit.to_json()) == fit
        assert pickle.loads(pickle.dumps(fit)).evaluate(0.1) == pytest.approx(fit.evaluate(0.1))

"""The fit of charged spheres."""

import json
import pickle
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from fit_curves import sample, worst_miss

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("ignore::hardspheres.DataWarning")
CASES = Path(__file__).parent / "cases"
LOW_SALT = {"diameter": 280, "spread": 0.1, "eta": 0.03, "debye_length": 171, "charge": 100}
BJERRUM_LENGTH = 7.149  # In angstrom, for water at 25 degrees Celsius.
X = np.geomspace(0.3, 20, 60)
UNDETERMINED = "hardly determine contact, debye_length and charge"


@cache
def low_salt():
    return hs.fit_intensity(CASES / "low-salt.dat", charged=True, suggest=False)


def noisy(value, q=X, **about):
    return hs.Curve(q, np.random.default_rng(0).normal(value, value / 100), value / 100, **about)


def test_it_finds_the_truth_with_no_start():
    fit = low_salt()
    assert worst_miss(fit, LOW_SALT) < 3
    assert fit.charge_error < 10
    assert (fit.verdict, fit.warnings) == ("good", ())


def test_the_charge_is_that_of_hayter_and_penfold():
    fit = low_salt()
    screening = fit.diameter / fit.debye_length
    contact = fit.charge**2 * BJERRUM_LENGTH / fit.diameter / (1 + screening / 2) ** 2
    assert fit.contact == pytest.approx(contact, rel=1e-3)


def test_the_result_evaluates_the_whole_distribution():
    fit = low_salt()
    liquid = hs.ReferenceHNC(hs.Yukawa(fit.contact, fit.diameter / fit.debye_length)).solve(
        eta=fit.eta, sizes=hs.Schulz(fit.spread, diameter=fit.diameter)
    )
    q = fit.data.q
    assert fit.evaluate(q) == pytest.approx(fit.scale * liquid.intensity(q) + fit.background, 1e-5)
    found = pickle.loads(pickle.dumps(fit)).measurable_structure_factor(q)
    assert found == pytest.approx(liquid.measurable_structure_factor(q), rel=1e-5)


def test_the_new_keys_come_last_and_are_read_back():
    fit = low_salt()
    keys = list(json.loads(fit.to_json()))
    assert keys[-9::2] == [
        *("core_fraction", "contact_error", "debye_length_error", "charge_error", "misfit")
    ]
    assert hs.FitResult.from_json(fit.to_json()) == fit
    assert "\nTheir charge\ncharge " in str(fit)


def test_with_no_unit_of_q_the_charge_is_unknown():
    fit = replace(low_salt(), q_unit=None)
    assert np.isnan(fit.charge)
    assert json.loads(fit.to_json())["charge"] is None
    assert "unknown, since q has no unit" in str(fit)


@pytest.mark.slow
@pytest.mark.parametrize("given", [{"contact": 77}, {"debye_length": 171}, {"eta": 0.03}], ids=str)
def test_what_is_known_can_be_fixed(given):
    fit = hs.fit_intensity(CASES / "low-salt.dat", charged=True, suggest=False, **given)
    ((name, value),) = given.items()
    assert (getattr(fit, name), getattr(fit, f"{name}_error")) == (value, 0)
    assert name in fit.fixed
    assert (fit.diameter, fit.debye_length) == pytest.approx((280, 171), rel=0.06)
    assert fit.diameter == pytest.approx(280, abs=0.6)


def promised(fit):
    """The values that the suggested fit will give."""
    parts = (part.split(" = ") for part in fit.suggestion_gives.split(", "))
    return {name: float(text.split()[0].strip("%")) for name, text in parts}


@pytest.mark.slow
def test_it_is_suggested_in_place_of_a_small_core():
    first = hs.fit_intensity(CASES / "low-salt.dat", core=True, upturn=False)
    assert first.suggestion == {"charged": True}
    assert promised(first)["reduced chi^2"] == round(low_salt().reduced_chi_squared, 2)
    (said,) = first.warnings
    assert "drop --core and add --charged (in Python, charged=True in place of core=True)" in said
    block = str(first).partition("Suggestion: drop --core and add --charged, which gives\n")[2]
    assert re.search(r"  diameter +280\.\d+ \+/- \S+ Å\n", block)
    assert "core" not in block


@pytest.mark.slow
def test_charged_ellipsoids_get_their_size_and_no_shell():
    """They have the volume of a sphere of 40.8 A, and fill 0.016 of the sample."""
    fit = hs.fit_intensity(CASES / "micelles.dat", charged=True)
    assert fit.diameter == pytest.approx(40.8, rel=0.06)
    assert fit.eta == pytest.approx(0.016, rel=0.1)
    assert fit.suggestion == {}


@pytest.mark.slow
def test_it_is_suggested_even_if_the_debye_length_is_at_its_bound():
    """Ellipsoids with the volume of a sphere of 37.8 A and a charge of 22, with no salt."""
    first = hs.fit_intensity(CASES / "salt-free.dat", upturn=False, shell=False, q_min=0, q_max=1)
    assert (first.verdict, first.suggestion) == ("poor", {"charged": True})
    assert "add --charged (in Python, charged=True)" in first.warnings[0]
    assert promised(first)["eta"] == pytest.approx(0.008, rel=0.1)
    assert promised(first)["diameter"] == pytest.approx(37.8, rel=0.07)


@pytest.mark.slow
def test_a_debye_length_that_the_counterions_rule_out_is_questioned():
    """A contact of 25 kT at 40 A is a charge of 15, whose counterions screen within 28 A."""
    value = sample(0.03, 0.08, contact=25, screening=0.5, q=X)
    curve = noisy(value, X / 40, q_unit="1/A")
    (said,) = hs.fit_intensity(curve, charged=True, suggest=False).warnings
    assert "the counterions of this charge alone make it 2" in said


@pytest.mark.slow
@pytest.mark.parametrize(("core", "misfit"), [(1, 0), (0.87, 0.04)], ids=["uncharged", "poor"])
def test_dense_spheres_have_no_known_charge_and_their_size_stands(core, misfit):
    curve = noisy(sample(0.4, 0.1, core=core, q=X) * (1 + misfit * np.sin(4 * np.log(X))))
    fit = hs.fit_intensity(curve, charged=True, suggest=False)
    assert any(UNDETERMINED in said for said in fit.warnings)
    assert (fit.diameter, fit.spread) == pytest.approx((core, 0.1), abs=0.005)


@pytest.mark.slow
def test_a_repulsion_that_was_fixed_wrongly_is_not_called_undetermined():
    curve = noisy(sample(0.03, 0.08, contact=25, screening=1.5, q=X))
    fit = hs.fit_intensity(curve, charged=True, contact=3, debye_length=0.2, suggest=False)
    (said,) = fit.warnings
    assert "check what is fixed: contact, debye_length" in said
    assert "a charge" not in said


@pytest.mark.slow
def test_a_charge_and_a_shell_are_suggested_together():
    """The shell's oscillation outshines the peak, and neither term helps much by itself."""
    truth = {"eta": 0.02, "core": 0.7, "shell": -0.5, "contact": 20}
    curve = noisy(sample(**truth, spread=0.06, screening=1.2, q=X))
    only = {"upturn": False, "resolution": False, "q_min": 0, "q_max": 100, "spread": 0.06}
    first = hs.fit_intensity(curve, **only)
    assert first.suggestion == {"charged": True, "shell": True}
    stated = dict(part.split(" = ") for part in first.suggestion_gives.split(", "))
    for name, true in (truth | {"diameter": 1, "debye_length": 1 / 1.2}).items():
        value, error = map(float, stated[name].split(" +/- "))
        assert abs(value - true) < 3 * error


def test_a_fit_without_it_has_no_charge():
    fit = hs.fit_intensity(noisy(sample(0.2, 0.1, q=X)), "percus-yevick", suggest=False)
    names = ("contact", "debye_length", "charge")
    assert [getattr(fit, name + end) for name in names for end in ("", "_error")] == [0] * 6
    assert not any(name in str(fit) or name in fit.fixed for name in names)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"contact": 10}, "add charged=True"),
        ({"debye_length": 2, "charged": False}, "add charged=True"),
        ({"charged": 20}, "charged is True or False"),
        ({"charged": True, "contact": -5}, "contact must be positive"),
        ({"charged": True, "debye_length": 0}, "debye_length must be positive"),
        ({"charged": True, "theory": hs.ReferenceHNC(hs.SquareWell(1, 0.1))}, "takes no other"),
        ({"charged": True, "theory": "baus-colot", "spread": 0}, "cannot be the reference"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        hs.fit_intensity(low_salt().data, **options)

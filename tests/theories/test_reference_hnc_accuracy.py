"""The reference hypernetted chain against our Monte Carlo, and against liquid argon."""

import numpy as np
import pytest
from calibration import potentials
from paper.liquids import HARDER, ORDINARY, errors, group, in_groups

import hardspheres as hs
from hardspheres.reference.liquids import find
from hardspheres.theories.reference_hnc.reference_system import FITTED


def title(liquid):
    return f"{liquid.potential} at {liquid.eta:.3f}, {liquid.sizes}"


def error_of_z(liquid):
    """As a difference. `errors` gives it in % of Z, or of 1 if that is larger."""
    return abs(errors(liquid).z) / 100 * max(abs(liquid.z), 1)


USUAL, UNUSUAL = in_groups(*ORDINARY), in_groups(*HARDER.values())
# These two were left out of the calibration, and are 2.1% and 2.03% off.
MISSED = {(hs.SquareWell(1.6, 0.1), 0.25), (hs.SquareWell(1, 0.25), 0.3)}
missed = pytest.mark.xfail(reason="just over the target of 2%", strict=True)
TARGETED = [pytest.param(x, marks=[missed] * ((x.potential, x.eta) in MISSED)) for x in USUAL]
# Regression values: each is a little above the error that our own code had when it was pinned. They
# are no target and no independent check. For each harder kind, they are the errors in % of S(q), of
# S at small q and of the energy, and then that of Z as a difference.
REGRESSION_LIMITS = {
    "cold wells": (5.1, 28, 3, 0.13),
    "Gaussian core": (1.5, 5, 3, 0.1),
    "high shoulder": (2.5, 5, 3, 0.1),
    "two Yukawa terms": (4.5, 7, 16, 0.1),
}


def test_there_are_as_many_as_the_manual_says_and_the_harder_are_left_out():
    assert (len(USUAL), len(UNUSUAL)) == (54, 7)
    assert not any(liquid.fitted for liquid in UNUSUAL)


@pytest.mark.slow
@pytest.mark.parametrize("liquid", TARGETED, ids=title)
def test_each_liquid_meets_its_target(liquid):
    wells = [u for u in liquid.potential.terms if isinstance(u, hs.SquareWell)]
    narrow_and_dense = any(well.width <= 0.25 for well in wells) and liquid.eta > 0.3
    assert errors(liquid).s < (2.5 if narrow_and_dense else 2)


@pytest.mark.slow
@pytest.mark.parametrize("liquid", USUAL, ids=title)
def test_each_liquid_has_its_pressure(liquid):
    assert error_of_z(liquid) < max(0.1, 0.01 * liquid.z)


@pytest.mark.slow
@pytest.mark.parametrize("fitted", [True, False])
def test_the_medians(fitted):
    s, _, small_q, z, energy = np.abs([errors(x) for x in USUAL if x.fitted == fitted]).T
    assert np.median(s) <= 1
    assert s.max() < 2.35  # A regression value from our own code, which the README quotes.
    assert np.median(small_q) < 5
    assert np.median(z) < 1.5
    assert energy.max() < 3


@pytest.mark.parametrize("liquid", UNUSUAL, ids=title)
def test_each_harder_liquid_is_no_worse_than_it_was(liquid):
    s, small_q, energy, z = REGRESSION_LIMITS[group(liquid)]
    assert errors(liquid).s < s
    assert abs(errors(liquid).small_q) < small_q
    assert error_of_z(liquid) < z
    assert abs(errors(liquid).energy) < energy


def test_the_fitted_term_does_not_spoil_a_long_ranged_repulsion():
    """At its full height, the term would put this state 1.5% off."""
    assert errors(find(hs.Yukawa(60, 0.7), 0.02, None)).s < 0.5


@pytest.mark.slow
def test_the_shipped_constants_are_the_fit_to_the_shipped_data():
    assert list(potentials.fit(start=FITTED[:2])) == pytest.approx(list(FITTED), abs=3)


def test_argon_with_nothing_fitted():
    """S(0) and the peak at 85 K, from J. L. Yarnell et al., Phys. Rev. A 7, 2130 (1973)."""
    argon = hs.ReferenceHNC(hs.LennardJones(85 / 119.8))
    s = argon.structure_factor(np.arange(0, 3, 0.01), rho=0.02125 * 3.405**3, diameter=3.405)
    assert (s[0], s.max()) == pytest.approx((0.0522, 2.70), rel=0.1)

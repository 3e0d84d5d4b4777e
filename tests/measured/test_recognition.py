"""A curve is known by its shape, at any scale of either axis."""

import pickle

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import hardspheres as hs
from hardspheres.curve import Origin, select
from hardspheres.measured.recognition import (
    as_curve,
    in_unit,
    refuse_intensity,
    require,
    without_self_pairs,
)

THEORY = hs.PercusYevick()
SCALES = st.floats(-6, 6).map(lambda power: 10**power)


def curve_of(kind, eta=0.45, points=100, noise=0.0, x_scale=1.0, y_scale=1.0, **options):
    q, r = np.linspace(0.3, 25, points), np.linspace(0.02, 4, points)
    jitter = np.random.default_rng(points).normal(0, noise, points)
    s = THEORY.structure_factor(q, eta=eta) + jitter
    x, y = {
        "sq": (q, s),
        "s-1": (q, s - 1),
        "q(s-1)": (q, q * (s - 1)),
        "iq": (q, s * (24 * (np.sin(q / 2) - q / 2 * np.cos(q / 2)) / q**3) ** 2),
        "gr": (r, THEORY.radial_distribution(r, eta=eta) * (1 + jitter)),
        "cr": (r, THEORY.direct_correlation(r, eta=eta)),
    }[kind]
    return hs.Curve(x * x_scale, y * y_scale, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "advice"),
    [
        ("s-1", "--form s-1"),
        ("q(s-1)", r"--form 'q\(s-1\)'"),
        ("iq", "--intensity"),
        ("gr", "--quantity gr"),
        ("cr", "--quantity cr"),
    ],
)
@settings(max_examples=20)
@example(0.5, 60, 0, 1, 1)
@given(st.floats(0.1, 0.55), st.integers(60, 300), st.floats(0, 0.01), SCALES, SCALES)
def test_nothing_else_passes_for_a_structure_factor(kind, advice, eta, points, noise, x, y):
    curve = curve_of(kind, eta, points, noise, x, y)
    with pytest.raises(ValueError, match=advice):
        require(curve, "sq")
    if kind in ("iq", "gr", "cr"):
        assert require(curve, kind) == []


@pytest.mark.slow
@given(st.floats(0.001, 0.55), st.floats(0, 14), st.integers(15, 300), st.floats(0, 0.05), SCALES)
def test_any_stretch_of_a_structure_factor_passes(eta, start, points, noise, scale):
    curve = curve_of("sq", eta, points, noise, y_scale=scale)
    assert require(select(curve, curve.q > start), "sq") == []


@pytest.mark.parametrize(
    ("kind", "options", "wanted", "message"),
    [
        ("sq", {}, "gr", "looks like S.*head its columns r and g"),
        ("sq", {"q_unit": "1/A"}, "cr", "against q"),
        ("sq", {"columns": ("r", "g")}, "sq", "against r"),
        ("sq", {"origin": Origin("sq", "q")}, "iq", "without --intensity"),
        ("sq", {"origin": Origin("iq", "2theta")}, "iq", "--wavelength"),
        ("sq", {"origin": Origin("iq", "q", theory="Calibrated()")}, "sq", "is I"),
        ("s-1", {"origin": Origin("sq", "q")}, "sq", "oscillates about 0"),
        ("q(s-1)", {"origin": Origin("gr", "r")}, "gr", r"like G\(r\)"),
        ("gr", {"origin": Origin("u", "r")}, "gr", "--potential"),
        ("gr", {}, "iq", "--quantity gr"),
        ("gr", {}, "cr", "--quantity gr"),
        ("cr", {}, "gr", "--quantity cr"),
    ],
)
def test_the_wrong_quantity_is_refused(kind, options, wanted, message):
    with pytest.raises(ValueError, match=message):
        require(curve_of(kind, **options), wanted)


def test_an_intensity_with_too_much_subtracted_is_an_intensity():
    curve = curve_of("iq")
    assert require(hs.Curve(curve.q, curve.value - 0.3 * curve.value.max()), "iq") == []


@pytest.mark.parametrize("kind", ["s-1", "q(s-1)"])
@pytest.mark.parametrize("points", [12, 16, 20])
@pytest.mark.parametrize("eta", [0.05, 0.2, 0.35, 0.5])
def test_a_coarse_curve_about_zero_gets_the_advice(kind, points, eta):
    with pytest.raises(ValueError, match="--form"):
        require(curve_of(kind, eta, points), "sq")


@pytest.mark.parametrize("eta", [0.02, 0.1, 0.3, 0.5])
def test_a_structure_factor_that_starts_at_its_peak_is_no_g(eta):
    for start in np.arange(5, 8, 0.2):
        q = np.linspace(start, 40, 400)
        assert require(hs.Curve(q, THEORY.structure_factor(q, eta=eta)), "sq") == []


@pytest.mark.parametrize("eta", [0.1, 0.3, 0.5])
@pytest.mark.parametrize(("q_max", "lorch"), [(25, False), (40, False), (40, True)])
@pytest.mark.parametrize("normalisation", [0.95, 1, 1.05])
def test_a_g_from_a_measurement_is_recognised(eta, q_max, lorch, normalisation):
    q, r = np.linspace(0.05, q_max, 500), np.arange(0.02, 6, 0.02)
    h = normalisation * (THEORY.structure_factor(q, eta=eta) - 1) * np.sinc(lorch * q / q_max)
    g = 1 + np.sin(np.outer(r, q)) @ (q * h) * (q[1] - q[0]) / (12 * np.pi * eta * r)
    with pytest.raises(ValueError, match="--quantity gr"):
        require(hs.Curve(r, g), "sq")


@pytest.mark.parametrize("eta", [0.45, 0.64])
@pytest.mark.parametrize("offset", [0, -0.1])
@pytest.mark.parametrize("q_max", [8.3, 11, 25])
def test_a_low_or_noisy_start_of_a_structure_factor_is_no_core(eta, offset, q_max):
    q = np.linspace(0.1, q_max, 400)
    s = hs.Calibrated().structure_factor(q, eta=eta)
    for noise in (0, 0.02 + 0.05 / q):
        value = s + offset * (1 - s) + noise * np.random.default_rng(0).normal(size=400)
        assert require(hs.Curve(q, value), "sq") == []


def test_c_of_q_may_oscillate_about_zero():
    assert require(curve_of("s-1"), "cq") == []


def test_warnings():
    assert "beyond the range" in require(curve_of("iq"), "sq", q_range=(0, 4))[0]
    assert "like S(q)" in require(curve_of("sq"), "iq")[0]


def test_a_heading_outweighs_a_padded_beam_stop():
    q, value = np.arange(1, 20), np.r_[0, 0, 0, np.ones(16)]
    with pytest.raises(ValueError, match="--form s"):
        require(hs.Curve(q, value), "sq")
    assert require(hs.Curve(q, value, origin=Origin("sq")), "sq") == []


def test_what_is_stated_outranks_the_shape():
    q = np.geomspace(0.1, 7, 100)
    critical_gas = 0.8 + 3 / (1 + q**2)
    with pytest.raises(ValueError, match=r"like an intensity.*--form s"):
        require(hs.Curve(q, critical_gas), "sq")
    headed = hs.Curve(q, critical_gas, origin=Origin("sq", "q"))
    assert "decays at high q" in require(headed, "sq")[0]
    refuse_intensity(headed, fit_is_poor=True)
    ours = hs.Curve(q, critical_gas, origin=Origin("sq", "q", theory="ReferenceHNC()"))
    assert require(ours, "sq") == []
    assert (
        "oscillates about 0" in require(curve_of("s-1", origin=Origin("sq", stated=True)), "sq")[0]
    )


@pytest.mark.parametrize("first", [0, 0.02, 0.04])
def test_a_first_bin_of_self_pairs_does_not_hide_a_g(first):
    r = first + 0.04 * np.arange(100)
    g = np.r_[5000, THEORY.radial_distribution(r[1:], eta=0.3)]
    with pytest.raises(ValueError, match="--quantity gr"):
        require(hs.Curve(r, g), "sq")
    assert np.array_equal(without_self_pairs(hs.Curve(r, g))[0].value, g[1:])


def test_the_contact_value_of_jammed_spheres_is_no_self_pair():
    r = np.linspace(1.001, 3, 50)
    assert without_self_pairs(hs.Curve(r, 1 + 1 / (r - 1)))[1] == []


def test_units_are_converted():
    against_q = in_unit(hs.Curve([5], [1], q_unit="1/nm", resolution=0.2), "Å", "q")
    assert (*against_q.q, *against_q.resolution) == pytest.approx((0.5, 0.02))
    against_r = in_unit(hs.Curve([5], [1], origin=Origin(r_unit="um")), "nm", "r")
    assert (against_q.q_unit, against_r.origin.r_unit, *against_r.q) == ("1/A", "nm", 5000)


def test_our_own_g_is_a_curve():
    reference = hs.reference.radial_distribution(rho=0.1)
    assert np.array_equal(as_curve(reference).q, reference.r)
    with pytest.raises(ValueError, match="is g"):
        require(as_curve(reference), "sq")


def test_a_curve_keeps_its_resolution_and_takes_masks_for_nan():
    masked = np.ma.array([1, 2], mask=[False, True])
    curve = pickle.loads(pickle.dumps(hs.Curve([1, 2], masked, masked, resolution=0.1)))
    assert np.isnan([curve.value, curve.error]).tolist() == [[False, True]] * 2
    assert select(curve, [1]).resolution.tolist() == [0.1]
    for bad in (-0.1, np.inf, [0.1] * 3):
        with pytest.raises(ValueError, match="resolution"):
            hs.Curve([1, 2], [1, 2], resolution=bad)


@pytest.mark.parametrize("rho", hs.reference.densities())
def test_a_g_that_starts_at_contact_is_recognised(rho):
    with pytest.raises(ValueError, match="--quantity gr"):
        require(hs.Curve(*hs.reference.radial_distribution(rho=rho)), "sq")

import mpmath as mp
import numpy as np
import pytest
from scipy.interpolate import BSpline

import hardspheres as hs
from hardspheres._numerics import bessel, cubic, inversion, ratio, transforms, trigonometry


@pytest.fixture
def without_avx512(monkeypatch):
    monkeypatch.setattr(trigonometry, "_numpy_vectorises_tan", lambda: False)


def test_the_rational_tangent_is_as_good_as_its_argument(without_avx512):
    x = np.r_[0, np.geomspace(1e-9, 1e5, 900), np.pi * np.arange(1, 400), np.linspace(0, 7, 700)]
    sin, cos = trigonometry.sine_and_cosine(x)
    for found, f in ((sin, mp.sin), (cos, mp.cos)):
        assert np.all(np.abs(found - [float(f(v)) for v in x]) <= 6e-16 * (1 + x))
    assert sin[1:300] == pytest.approx(np.sin(x[1:300]), rel=1e-15, abs=0)


@pytest.mark.parametrize("kind", hs.THEORIES.values())
def test_it_gives_the_same_digits(kind, without_avx512):
    """Few points at a time take NumPy's own tangent."""
    q, fluid = np.r_[np.linspace(0, 30, 20000), np.geomspace(30, 1e20, 2000)], kind().solve(eta=0.5)
    expected = np.concatenate([fluid.structure_factor(part) for part in np.split(q, 22)])
    np.testing.assert_allclose(fluid.structure_factor(q), expected, rtol=1e-11, equal_nan=False)


def test_j1_on_both_sides_of_its_switch():
    x = np.array([1e-6, 0.0999, 0.1001, 3.0])
    expected = [float(mp.sqrt(mp.pi / (2 * v)) * mp.besselj(1.5, v) / v) for v in x]
    assert bessel.waves(x).j1_over_x == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("q", [1e-3, 1.499, 1.501, 20.0])
def test_the_transform_of_a_cubic_is_its_integral(q):
    def f(r):
        return 2 - 3 * r + r * r / 2 + r**3

    with mp.workdps(30):
        expected = 4 * np.pi / q * float(mp.quad(lambda r: r * f(r) * mp.sin(q * r), [0, 0.5, 1]))
    assert cubic.CubicTransform(f)(np.array([q])) == pytest.approx([expected], rel=1e-13)


@pytest.mark.parametrize("q", [1e-4, 0.0999, 0.1001, 7.0])
def test_the_ratio_is_the_formula_in_its_docstring(q):
    """The first three coefficients of P are those of M(s) exp(-s), so that D vanishes as q^3."""
    m, p = (3.0, 2.0, 0.5), (3.0, -1.0, 0.0, -0.75, -0.25)
    with mp.workdps(50):
        s = mp.mpc(0, q)
        d = sum(c * s**k for k, c in enumerate(m)) * mp.exp(-s)
        d -= sum(c * s**k for k, c in enumerate(p))
        expected = float((2 + 5 * q * q) * q**6 / abs(d) ** 2)
    assert ratio.Ratio(2.0, 5.0, m[1:], p)(np.array([q])) == pytest.approx([expected], rel=1e-11)


def test_the_laplace_transform_of_a_spline_is_its_integral():
    """A cardinal B-spline of degree 5 is six boxes convolved, and so has a box's transform^6."""
    spline, q = BSpline.basis_element(1 + np.arange(7) / 4), np.array([0.5, 3.1, 3.2, 40.0])
    spline = BSpline(spline.t.clip(1, 2.5), spline.c, 5)  # SciPy pads the knots.
    box = (1 - np.exp(-1j * q / 4)) / (1j * q / 4)
    assert transforms.OfSpline(spline)(q) == pytest.approx(box**6 / 4, abs=1e-10)


def test_a_laplace_transform_with_a_jump_is_inverted():
    """exp(-x) cos(6x) has the transform (t + 1)/[(t + 1)^2 + 36]."""

    def spectrum(q):
        return (1j * q + 1) / ((1j * q + 1) ** 2 + 36)

    x = np.r_[0, 1e-4, np.linspace(0.01, 12, 200)]
    y = inversion.invert_causal(spectrum, spectrum, 1, 3200)
    assert y(x) == pytest.approx(np.exp(-x) * np.cos(6 * x), abs=1e-6)


def test_a_jump_at_contact_is_found_to_within_its_own_estimate():
    """A uniform sphere of radius 1 falls by 1 at its surface."""
    step, _, missed = inversion.jump_at_one(lambda q: bessel.uniform_sphere(q, 2.0))
    assert abs(step(np.ones(1))[0] + 1) < missed < 1e-4

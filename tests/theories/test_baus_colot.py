import exact
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, simpson

import hardspheres as hs
from hardspheres.theories.baus_colot import paper_structure_factor
from hardspheres.theories.ranges import Range

THEORY = hs.BausColot()
Q = np.r_[0, np.geomspace(1e-9, 1e6, 46), np.linspace(1, 14, 53), 1.5 - 1e-15, np.pi, 3 * np.pi]
beyond_range = pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")


@pytest.mark.parametrize(
    ("rho", "eos", "expected"),
    [
        (0.141, "liu", [0.5083042744907, 0.7436988485854, 1.038869409577, 1.017024564901]),
        (0.471, "liu", [0.1342923900343, 0.2730211891055, 1.233919010508, 1.075086253858]),
        (0.884, "liu", [0.02256000480249, 0.04558200989274, 2.555299808144, 1.18116823309]),
        (1.04, "liu", [0.009699026784333, 0.0188831310222, 3.656617010291, 1.129663917679]),
        (
            1.04,
            "carnahan-starling",
            [0.01027762027231, 0.01999350314347, 3.154318764417, 1.119640730072],
        ),
    ],
)
def test_reference_values(rho, eos, expected):
    found = hs.BausColot(eos).structure_factor([0, 3, 7, 12], rho=rho)
    assert found == pytest.approx(expected, rel=2e-12, abs=0)


@pytest.mark.parametrize("eta", [1e-12, 1e-7, 1e-3, 0.1, 0.3, 0.45, 0.52, 0.55])
def test_against_many_digits(eta):
    expected = pytest.approx(exact.baus_colot(Q, eta), rel=1e-11, abs=0)
    assert THEORY.structure_factor(Q, eta=eta) == expected
    assert THEORY.structure_factor(Q, eta=[[eta], [0.2]])[0] == expected
    assert THEORY.structure_factor(np.tile(Q, 20), eta=eta)[: len(Q)] == expected


def test_the_papers_steps_give_the_forty_digit_values():
    found = [paper_structure_factor(q, 1.04 * np.pi / 6, "liu") for q in (0, 3, 7, 12)]
    expected = [0.009699026784333, 0.0188831310222, 3.656617010291, 1.129663917679]
    assert found == pytest.approx(expected, rel=1e-11)
    with pytest.raises(ValueError, match="eta must be positive"):
        paper_structure_factor(7, -0.1)


@pytest.mark.parametrize("eta", [1e-6, 0.1, 0.4, 0.55])
@pytest.mark.parametrize("theory", [THEORY, hs.BausColot("kolafa", correction=1)], ids=repr)
@beyond_range
def test_the_tuned_path_follows_the_papers_steps(theory, eta):
    q = np.r_[0, 1e-3, 1.49, 1.51, 2:15:0.7, 40, 300]
    plain = [paper_structure_factor(x, eta, theory.eos, theory.correction) for x in q]
    assert theory.structure_factor(q, eta=eta) == pytest.approx(plain, rel=1e-9)
    assert theory.structure_factor(q, eta=[[eta], [0.2]])[0] == pytest.approx(plain, rel=1e-9)


def test_zero_density_gives_the_limit():
    assert THEORY.structure_factor([0, 2], eta=0) == pytest.approx([0.909091, 0.941853], abs=5e-7)
    for method in (THEORY.direct_correlation, THEORY.radial_distribution):
        with pytest.raises(ValueError, match="diverge as 1/eta"):
            method(0.5, eta=0)


@pytest.mark.parametrize("q", [0.2, 7, 300])
def test_transform_against_quad_and_the_public_quadrature(q):
    def c(x):
        return THEORY.direct_correlation(x, rho=0.9)

    sine = quad(lambda x: x * c(x), 0, 1 - 1e-15, weight="sin", wvar=q, epsabs=1e-12)[0]
    found = THEORY.direct_correlation_fourier(q, rho=0.9)
    assert found == pytest.approx(0.9 * 4 * np.pi / q * sine, rel=1e-9)
    assert found == pytest.approx(0.9 * hs.radial_transform(c, q), rel=1e-12)


@pytest.mark.parametrize("eta", [0, 1e-12, 1e-6, 1e-4, 0.2, 0.5])
def test_it_contains_percus_yevick(eta):
    theory, r = hs.BausColot("percus-yevick", correction=1), np.linspace(0, 10, 201)
    for name, tolerance in (("direct_correlation", 1e-8), ("radial_distribution", 2e-5)):
        expected = getattr(hs.PercusYevick(), name)(r, eta=eta)
        assert getattr(theory, name)(r, eta=eta) == pytest.approx(expected, abs=tolerance)


@pytest.mark.slow
@beyond_range
@pytest.mark.parametrize("eta", [0.02, 0.5445, 0.57])
def test_g_solves_the_ornstein_zernike_equation(eta):
    """Against a plain inverse transform of h - c, which converges as q^-2."""
    q, r = np.r_[1e-9:20:5e-4, 20:3000:0.01], np.array([1, 1.01, 1.7, 2, 3.3, 9.9])
    s = THEORY.structure_factor(q, eta=eta)
    indirect = simpson(q * np.sin(q * r[:, None]) * (s - 1) ** 2 / s, x=q) / (12 * np.pi * eta * r)
    assert THEORY.radial_distribution(r, eta=eta) == pytest.approx(1 + indirect, abs=3e-5)


@beyond_range
@pytest.mark.parametrize(("correction", "limit"), [(1.1, 0.570308), (1, 0.575630)])
def test_the_pole_is_refused_even_when_the_grid_misses_it(correction, limit):
    theory = hs.BausColot(correction=correction)
    assert theory.structure_factor(0.1, eta=limit - 2e-6) > 0
    for eta in (limit + 2e-6, 0.6, 0.7, [0.3, 0.58]):
        with pytest.raises(ValueError, match=f"limit .* is eta = {limit:g}"):
            theory.structure_factor(0.1, eta=eta)


@pytest.mark.slow
@beyond_range
@given(st.floats(0.01, 0.74), st.floats(-2, 2))
@pytest.mark.filterwarnings("ignore:the equation of state .* gives Z")
def test_refusal_agrees_with_a_dense_scan_for_any_equation(eta, exponent):
    d = 10**exponent * (1 + 2 * eta) ** 2 / (1 - eta) ** 4
    linear = (2 * eta**2 + 8 * eta - 1 + 1 / d) / (6 * eta)
    c = np.polynomial.Polynomial([-d, d * linear, 0, -d * eta / 2])
    peak = 6 * eta / np.pi * hs.radial_transform(c, np.arange(0, 200, 0.005)).max()
    own = hs.Theory.from_direct_correlation(lambda r, _: c(r))
    for theory in (hs.BausColot(lambda _: 1.0, correction=d), own):
        assert Range.of(theory)._solves(eta) == (peak < 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"eos": lambda eta: np.nan}, "Z = NaN at eta = 0.4"),
        ({"eos": lambda eta: 1 - 2 * eta}, r"unstable at eta = 0.4.*d\(eta Z\)/d eta = -0.6"),
        ({"eos": "nobody"}, "choose from liu"),
        ({"correction": 0}, "correction must be positive"),
        ({"correction": [1, 2]}, "correction must be one number"),
    ],
)
@pytest.mark.filterwarnings("ignore:the equation of state .* gives Z")
def test_bad_models(arguments, message):
    with pytest.raises(ValueError, match=message):
        hs.BausColot(**arguments).structure_factor(1, eta=0.4)

"""Theories from a user's function, and what counts as no solution."""

import math
from dataclasses import dataclass

import exact
import numpy as np
import pytest
from scipy.special import spherical_jn

import hardspheres as hs

Q, R = np.array([0, 0.5, 3, 7, 12, 200]), np.array([0.3, 1, 1.004, 1.3, 2, 2.5, 6])


def equation_5(x, eta):
    d = 1.1 * hs.equation_of_state("liu").inverse_compressibility(eta=eta)
    return -d * (1 + eta * x**3 / 2 - x / (6 * eta) * (2 * eta**2 + 8 * eta - 1 + 1 / d))


def test_the_papers_pipeline_gives_the_papers_numbers():
    theory = hs.Theory.from_direct_correlation(equation_5)
    expected = [0.009699026784333, 0.0188831310222, 3.656617010291, 1.129663917679]
    assert theory.structure_factor([0, 3, 7, 12], rho=1.04) == pytest.approx(expected, rel=1e-11)
    assert theory.label == "equation_5"
    with pytest.raises(hs.NoSolution, match=r"limit .* is eta = 0\.570308.*use Calibrated"):
        theory.solve(eta=0.58)


@pytest.mark.slow
@pytest.mark.parametrize("eta", [0.01, 0.3, 0.53])
def test_g_from_s_has_the_exact_contact_and_no_ripples(eta):
    """The rational function falls steeply just beyond contact, which is the hard case."""
    s = hs.RationalFunction().structure_factor
    g = exact.pair_distribution(eta, exact.liu)
    found = hs.Theory.from_structure_factor(lambda q, eta: s(q, eta=eta)).solve(eta=eta)
    assert found.radial_distribution(R) == pytest.approx([float(g(r)) for r in R], abs=1e-4)


def test_c_beyond_the_core_from_a_function_of_scalars():
    def c(r, eta):
        return -1.0 if r < 1 else 0.3 * math.exp(-2 * (r - 1)) / r

    fluid, q = hs.Theory.from_direct_correlation(c, r_max=18).solve(eta=0.1), Q[1:]
    tail = 0.3 * (q * np.cos(q) + 2 * np.sin(q)) / (4 + q * q)
    rho_c = 2.4 * (tail - (np.sin(q) - q * np.cos(q)) / q**2) / q
    assert fluid.structure_factor(q) == pytest.approx(1 / (1 - rho_c), rel=1e-10)
    assert fluid.direct_correlation([0, 1, 19]) == pytest.approx([-1, 0.3, 0])
    r = np.linspace(1, 1.02, 3)
    assert np.diff(fluid.radial_distribution(r), 2) == pytest.approx(0, abs=1e-3)


def test_a_formula_that_is_0_over_0_at_q_0():
    theory = hs.Theory.from_structure_factor(
        lambda q, eta: 1 / (1 + 24 * eta * (np.sin(q) - q * np.cos(q)) / q**3)
    )
    assert theory.structure_factor(0, eta=0.1) == pytest.approx(1 / 1.8, rel=1e-6)


def test_a_closed_form_that_cancels_at_small_q():
    def s(q, eta):
        a, b = (1 + 2 * eta) ** 2 / (1 - eta) ** 4, -6 * eta * (1 + eta / 2) ** 2 / (1 - eta) ** 4
        sin, cos = np.sin(q), np.cos(q)
        last = -(q**4) * cos + 4 * ((3 * q * q - 6) * cos + (q**3 - 6 * q) * sin + 6)
        g = a * (sin - q * cos) / q**2 + b * (2 * q * sin + (2 - q * q) * cos - 2) / q**3
        return 1 / (1 + 24 * eta * (g + eta * a / 2 * last / q**5) / q)

    q = np.r_[0, np.geomspace(1e-9, 1, 28)]
    found = hs.Theory.from_structure_factor(s).structure_factor(q, eta=0.3)
    assert found == pytest.approx(exact.percus_yevick(q, 0.3), rel=1e-6)
    sharp = hs.Theory.from_structure_factor(lambda q, eta: 1 + 1 / (1e-6 + q * q))
    assert sharp.structure_factor(q, eta=0.3) == pytest.approx(1 + 1 / (1e-6 + q * q), rel=1e-12)


def test_a_second_jump_in_g_is_noticed():
    def s(q, eta):
        well = 24 * eta * 0.3 * (1.5**2 * spherical_jn(1, 1.5 * q) - spherical_jn(1, q)) / q
        return exact.percus_yevick_s(q, eta) + well

    with pytest.warns(hs.RangeWarning, match="second jump"):
        hs.Theory.from_structure_factor(s).radial_distribution(1, eta=0.1)


def test_an_override_that_calls_solve_is_told_why_it_cannot():
    class Circular(hs.PercusYevick):
        def structure_factor(self, q, **state):
            return self.solve(**state).structure_factor(q)

    with pytest.raises(TypeError, match="must call super"):
        Circular().structure_factor(1, eta=0.3)


def test_g_from_an_s_that_stops_short_says_so():
    q = np.linspace(0, 30, 300)
    table = exact.percus_yevick_s(q, 0.3)
    theory = hs.Theory.from_structure_factor(lambda k, _: np.interp(k, q, table, right=1))
    with pytest.warns(hs.RangeWarning, match="lacks the tail"):
        theory.radial_distribution(1.5, eta=0.3)


@dataclass(frozen=True)
class Damped(hs.PercusYevick):
    def structure_factor(self, q, **state):
        return 1 + 0.9 * (super().structure_factor(q, **state) - 1)


class Bare(hs.Theory):
    def structure_factor(self, q, *, eta, diameter=1):
        return exact.percus_yevick_s(np.multiply(q, diameter), eta)


def test_a_subclass_is_not_ignored():
    expected = 1 + 0.9 * (np.array(exact.percus_yevick(Q, 0.4)) - 1)
    fluid = Damped().solve(eta=0.4, diameter=2)
    assert fluid.structure_factor(Q / 2) == pytest.approx(expected)
    assert fluid.measurable_structure_factor(Q / 2) == pytest.approx(expected)
    assert Bare().radial_distribution(1, eta=0.4) == pytest.approx(10 / 3, abs=1e-4)
    with pytest.raises(ValueError, match="Damped overrides structure_factor"):
        Damped().solve(eta=0.4, sizes=hs.Schulz(0.1))


@pytest.mark.parametrize("fault", [ValueError, KeyError, ZeroDivisionError, NameError])
@pytest.mark.parametrize(
    "make",
    [
        lambda f: hs.Theory.from_direct_correlation(lambda r, eta: -f(eta) + 0 * r),
        lambda f: hs.Theory.from_structure_factor(lambda q, eta: f(eta) + 0 * q),
        hs.BausColot,
        hs.RationalFunction,
    ],
)
@pytest.mark.filterwarnings("ignore:the equation of state .* gives Z")
def test_a_bug_is_not_a_limit(make, fault):
    def f(eta):
        if np.any(np.real(eta) > 0.35):
            raise fault("my bug")
        return 1 + eta

    with pytest.raises(fault, match="my bug") as caught:
        make(f).structure_factor(1, eta=0.4)
    assert "limit" not in str(caught.value)
    assert not isinstance(caught.value, hs.NoSolution)


def test_a_function_may_declare_its_own_limit():
    def s(q, eta):
        if eta > 0.42:
            raise hs.NoSolution("too dense")
        return exact.percus_yevick_s(q, eta)

    with pytest.raises(hs.NoSolution, match=r"too dense. The limit .* eta = 0\.42 "):
        hs.Theory.from_structure_factor(s).solve(eta=0.5)
    with pytest.raises(hs.NoSolution, match=r"S = -0\.\d+ at q = .* limit .* eta = 0\.25 "):
        hs.Theory.from_structure_factor(lambda q, eta: 1 - 4 * eta + 0 * q).solve(eta=0.3)


@pytest.mark.parametrize("kind", [hs.BausColot, hs.RationalFunction])
def test_an_equation_for_the_glass_alone_is_refused(kind):
    glass = hs.EquationOfState(lambda eta: 2.8 / (1 - eta / 0.646), valid_range=(0.56, 0.63))
    with pytest.raises(ValueError, match=r"0\.56 to 0\.63, does not overlap.*Calibrated"):
        kind(glass)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hs.Theory.from_direct_correlation(3), "give a Python function"),
        (lambda: hs.Theory.from_direct_correlation(equation_5, r_max=0), "r_max must be positive"),
        (lambda: hs.Theory.from_structure_factor(max, valid_range=(1, 0)), "valid_range must"),
        (lambda: hs.PercusYevick().solve(eta=[0.1, 0.2]), "one density and one size"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ValueError, match=message):
        make()

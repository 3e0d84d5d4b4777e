"""A user's own Z, checked against Carnahan-Starling's closed forms."""

import math

import astropy.units
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import (
    CubicSpline,
    InterpolatedUnivariateSpline,
    PchipInterpolator,
    interp1d,
    make_interp_spline,
)

import hardspheres as hs

ETA = np.r_[0, 1e-12, 1e-9, 1e-6, 1e-3, np.linspace(0.01, 0.55, 28)]
not_hard_spheres = pytest.mark.filterwarnings("ignore:the equation of state .* gives Z")


def z(e):
    return (1 + e + e**2 - e**3) / (1 - e) ** 3


def slope(e):
    return (1 + 4 * e + 4 * e**2 - 4 * e**3 + e**4) / (1 - e) ** 4


def in_place(e):
    e *= 2
    return z(e / 2)


FORMS = {
    "numpy": lambda e: np.exp(np.log(z(e))),
    "math": lambda e: math.exp(math.log(z(e))),
    "abs": lambda e: z(abs(e)),
    "where": lambda e: np.where(e <= 0.55, z(e), np.nan),
    "branch": lambda e: z(e) if e < 0.6 else 1e9,
    "real": lambda e: z(np.real(e)),
    "arrays only": lambda e: z(e[:]),
    "sum": lambda e: 1 + np.sum([(n * n + 3 * n) * e**n for n in range(1, 90)]),
    "in place": in_place,
    "vectorized from an int": np.vectorize(lambda e: 1 if e == 0 else z(e)),
    "branch on all": lambda e: z(e) if np.all(e < 0.6) else 1e9 + 0 * e,
}


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_every_way_to_write_z(form):
    eos = hs.equation_of_state(FORMS[form])
    assert eos.inverse_compressibility(eta=ETA) == pytest.approx(slope(ETA), rel=1e-8)
    assert eos.inverse_compressibility(eta=0.4) == pytest.approx(slope(0.4), rel=1e-8)
    assert eos.contact_value(eta=ETA) == pytest.approx((1 - ETA / 2) / (1 - ETA) ** 3, rel=1e-9)
    assert eos.excess_free_energy(eta=0.4) == pytest.approx(0.4 * 2.8 / 0.36, rel=1e-10)
    assert eos.packing_fraction(pressure=2.4 / np.pi * z(0.4)) == pytest.approx(0.4, rel=1e-12)
    assert eos.virial_coefficients(5) == pytest.approx([1, 4, 10, 18, 28], rel=1e-5)
    for theory in (hs.BausColot, hs.RationalFunction):
        q, eta = [0, 3, 7], ETA[:, None]
        expected = theory("carnahan-starling").structure_factor(q, eta=eta)
        assert theory(FORMS[form]).structure_factor(q, eta=eta) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("kind", [CubicSpline, PchipInterpolator])
@pytest.mark.parametrize("extrapolate", [True, False])
def test_splines_at_their_joints_and_ends(kind, extrapolate):
    knots = np.linspace(0.05, 0.55, 11)
    spline = kind(knots, z(knots), extrapolate=extrapolate)
    near = [knots[1:-1] + shift for shift in (1e-9, -1e-7, 1e-6, -1e-5, 1e-4, 0.02)]
    eta = np.concatenate([knots, *near])
    found = hs.equation_of_state(spline).inverse_compressibility(eta=eta)
    assert found == pytest.approx(spline(eta) + eta * spline(eta, 1), rel=1e-7)


@pytest.mark.parametrize("kind", [CubicSpline, make_interp_spline, InterpolatedUnivariateSpline])
def test_a_spline_warns_past_its_data(kind):
    knots = np.linspace(0.1, 0.3, 9)
    with pytest.warns(hs.RangeWarning, match=r"eta from 0\.1 to 0\.3"):
        hs.BausColot(kind(knots, z(knots))).structure_factor(0, eta=0.4)
    assert hs.EquationOfState(kind(knots, z(knots)), name="mine").valid_range == (0.1, 0.3)
    assert hs.EquationOfState(kind(knots, z(knots)), valid_range=(0, 0.4)).valid_range == (0, 0.4)


def test_a_function_that_raises_past_its_ends():
    knots = np.linspace(0, 0.5, 200)
    eos = hs.equation_of_state(interp1d(knots, z(knots), kind=5))
    assert eos.inverse_compressibility(eta=0.5) == pytest.approx(slope(0.5), rel=1e-7)


@pytest.mark.slow
@given(st.floats(1e-4, 0.3), st.floats(1, 3000))
@not_hard_spheres
def test_near_a_pole_and_with_ripples(gap, frequency):
    eos = hs.equation_of_state(lambda e: 1 / (1 - e / 0.64) + math.sin(frequency * e) / frequency)
    e = 0.64 - gap
    expected = (0.64 / gap) ** 2 + math.sin(frequency * e) / frequency + e * math.cos(frequency * e)
    assert eos.inverse_compressibility(eta=e) == pytest.approx(expected, rel=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rough", "answers"),
    [
        (lambda e: np.float32(z(e)), [0]),
        (lambda e: np.round(z(e), 2), [0]),
        (lambda e: np.round(z(e), 6), [0]),
        (lambda e: np.round(z(e), 9), range(150)),
        (lambda e: np.round(z(e), 11), range(120, 151)),
        (lambda e: np.round(z(e), 13), [150]),
    ],
)
def test_a_rounded_z_is_right_where_it_can_be_and_else_refused(rough, answers):
    eos, answered = hs.equation_of_state(rough), 0
    for eta in np.linspace(0.02, 0.55, 150):
        try:
            assert eos.inverse_compressibility(eta=eta) == pytest.approx(slope(eta), rel=1e-7)
            answered += 1
        except ValueError as error:
            assert "cannot be found to 1e-7" in str(error)
            assert not isinstance(error, hs.NoSolution)
    assert answered in answers


@not_hard_spheres
def test_a_kink_is_named_and_its_sides_are_right():
    eos = hs.equation_of_state(lambda e: 2 + abs(e - 0.3))
    with pytest.raises(ValueError, match=r"kink at eta = 0\.3"):
        eos.inverse_compressibility(eta=0.3)
    sides = np.array([0.29999, 0.30001])
    assert eos.inverse_compressibility(eta=sides) == pytest.approx([1.70002, 2.30002], rel=1e-8)


def test_virial_coefficients_are_exact_or_refused():
    assert hs.equation_of_state(z).virial_coefficients(20)[-1] == 418
    with pytest.raises(ValueError, match="of the 12 virial coefficients"):
        hs.equation_of_state(FORMS["math"]).virial_coefficients(12)


USES = [
    lambda f: hs.equation_of_state(f).pressure(eta=[0.1, 0.2]),
    lambda f: hs.equation_of_state(f).pressure(eta=0.2, sizes=hs.Schulz(0.1)),
    lambda f: hs.equation_of_state(f).packing_fraction(pressure=1),
    lambda f: hs.equation_of_state(f).virial_coefficients(3),
    lambda f: hs.wca.pressure(rho=0.5, temperature=1, eos=f),
]


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize(
    ("faulty", "kind", "message"),
    [
        (lambda e: {}["missing"], KeyError, "missing"),
        (lambda e: z(e) + float("one"), ValueError, "^could not convert"),
        (lambda e: z(e) * astropy.units.percent, ValueError, "has a unit"),
    ],
)
def test_a_fault_in_the_function_is_not_taken_for_a_limit(use, faulty, kind, message):
    with pytest.raises(kind, match=message) as caught:
        use(faulty)
    assert caught.type is kind


@pytest.mark.parametrize(
    "call",
    [
        lambda: hs.equation_of_state(lambda e: 1 + math.sqrt(0.3 - e)).pressure(eta=0.4),
        lambda: hs.equation_of_state("liu").pressure(eta=0.64),
        lambda: hs.equation_of_state("kolafa").packing_fraction(pressure=1e3),
        lambda: hs.wca.pressure(rho=1.5, temperature=1),
    ],
)
@not_hard_spheres
def test_a_real_limit_is_no_solution(call):
    with pytest.raises(hs.NoSolution):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda u: hs.EquationOfState.from_table(ETA * u, z(ETA)),
        lambda u: hs.EquationOfState.from_table(ETA, z(ETA) * u),
        lambda u: hs.EquationOfState.from_table(ETA, z(ETA), error=0.1 * u),
        lambda u: hs.EquationOfState(z, valid_range=(0 * u, 0.5 * u)),
        lambda u: hs.equation_of_state().packing_fraction(pressure=2 * u),
        lambda u: hs.wca.pressure(rho=0.5 * u, temperature=1),
        lambda u: hs.wca.effective_diameter(rho=0.5, temperature=1 * u),
        lambda u: hs.plot_structure_factor(eta=0.3, q=ETA * u),
        lambda u: hs.plot_radial_distribution(eta=0.3, radius=5 * u),
    ],
)
def test_quantities_with_units_are_refused(call):
    with pytest.raises(ValueError, match="has a unit"):
        call(astropy.units.percent)

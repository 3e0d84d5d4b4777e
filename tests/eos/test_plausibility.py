"""A user's Z is questioned if it is unlike that of hard spheres, and not if it is merely rough."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("error")


def z(eta):
    return (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3


MISREAD = {
    "variable were the reduced density": lambda x: z(np.pi * x / 6),
    "values were Z - 1": lambda x: z(x) - 1,
    "values were the pressure, rho Z": lambda x: 6 * x / np.pi * z(x),
    "values were the pressure as eta Z": lambda x: x * z(x),
    "reduced density rho, and not eta, and its values were the pressure": (
        lambda x: x * z(np.pi * x / 6)
    ),
}


def as_table(start):
    eta = np.linspace(start, 0.48, 8)
    return lambda f: hs.EquationOfState.from_table(eta, f(eta))


def as_spline(f):
    eta = np.linspace(0.1, 0.5, 9)
    return hs.equation_of_state(CubicSpline(eta, f(eta)))


@pytest.mark.parametrize("reading", MISREAD)
@pytest.mark.parametrize(
    "make", [hs.BausColot, hs.RationalFunction, as_table(0.05), as_table(0.42), as_spline]
)
def test_the_reading_that_would_fit_is_named_once(make, reading):
    with pytest.warns(hs.DataWarning, match=f"would fit if.*{reading}") as caught:
        make(MISREAD[reading])
    assert [warning.filename for warning in caught] == [__file__]


def test_reduced_densities_that_would_pass_for_a_glass():
    rho = np.linspace(0.55, 0.72, 6)
    with pytest.warns(hs.DataWarning, match="at least about 10.*were the reduced density"):
        hs.EquationOfState.from_table(rho, z(np.pi * rho / 6))


def test_no_reading_is_named_if_none_fits():
    with pytest.warns(hs.DataWarning, match=r"Z = 1\.025 at eta = 0\.01, .* have 1\.041\. Z is P"):
        hs.equation_of_state(lambda eta: (1 - eta / 2) / (1 - eta) ** 3)


@pytest.mark.parametrize("lowest", [0, 0.1])
@pytest.mark.parametrize(
    "rough",
    [
        lambda e: 1 / (1 - 4 * e),
        lambda e: 1 + 4 * e,
        lambda e: 1 + 4 * e + 10 * e**2,
        lambda e: (1 + 1.5 * e) / (1 - 2.5 * e),
        lambda e: z(e) if e > 0.3 else np.nan,
        lambda e: {0.4: 6.9}[e],
    ],
    ids=["van der Waals", "two terms", "three terms", "Pade", "no dilute gas", "raises"],
)
def test_a_rough_equation_passes(rough, lowest):
    assert hs.EquationOfState(rough, valid_range=(lowest, 0.5)).function is rough


@pytest.mark.parametrize("eos", hs.EQUATIONS_OF_STATE.values(), ids=lambda eos: eos.name)
def test_every_built_in_equation_passes_as_a_function_and_as_a_table(eos):
    own = hs.EquationOfState(eos.function, valid_range=eos.valid_range)
    eta = np.linspace(*eos.valid_range, 12)[:-1]
    table = hs.EquationOfState.from_table(eta, own.compressibility_factor(eta=eta))
    assert table.valid_range == (eta[0], eta[-1])


@pytest.mark.parametrize("make", [hs.BausColot, hs.equation_of_state, hs.EquationOfState])
def test_a_formula_in_a_string_is_told_to_be_a_function(make):
    with pytest.raises(ValueError, match="give a formula as a function, such as lambda eta"):
        make("(1+eta+eta^2)/(1-eta)^3")

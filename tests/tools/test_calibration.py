"""The shipped coefficients are the fit to the shipped simulations."""

import pytest
from calibration import polydisperse

from hardspheres.theories.calibrated.corrections import shipped


@pytest.mark.slow
def test_the_polydisperse_fluid():
    assert polydisperse.solve(polydisperse.fluid_equations()) == pytest.approx(
        shipped().fluid, abs=1e-5
    )


@pytest.mark.slow
def test_the_pressure_of_the_glass():
    assert polydisperse.pressure(polydisperse.glasses()) == pytest.approx(
        shipped().pressure, abs=1e-4
    )


@pytest.mark.slow
def test_the_glass():
    equations = polydisperse.glass_equations(shipped().fluid, shipped().pressure)
    assert polydisperse.solve(equations, glass=True) == pytest.approx(shipped().glass, abs=1e-5)

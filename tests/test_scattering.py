import numpy as np
import pytest
from scipy.integrate import quad

import hardspheres as hs
from hardspheres.scattering import Smearing, core_shell_amplitude, power_law


@pytest.mark.parametrize("dq", [0, 1e-9, 1e-3, 0.1, 1, 5])
@pytest.mark.parametrize("r", [0.5, 2])
def test_smearing_damps_a_cosine_by_its_exact_factor(dq, r):
    q = np.linspace(0, 300, 41)
    smearing = Smearing(q, np.full(41, float(dq)), diameter=1)
    exact = np.cos(q * r) * np.exp(-((dq * r) ** 2) / 2)
    assert smearing(np.cos(smearing.nodes * r)) == pytest.approx(exact, abs=1e-5)


@pytest.mark.parametrize("diameter", [1e-8, 3e3])
@pytest.mark.parametrize("resolution", [0.01, 0.05, 0.2])
def test_smearing_resolves_the_sharpest_peak(diameter, resolution):
    fluid = hs.PercusYevick().solve(eta=0.55, diameter=diameter)
    q, z = np.geomspace(1, 60, 50) / diameter, np.linspace(-7, 7, 4001)
    values = fluid.structure_factor(np.abs(np.outer(q, 1 + resolution * z)))
    fine = np.average(values, axis=1, weights=np.exp(-(z**2) / 2))
    smearing = Smearing(q, resolution * q, diameter)
    assert smearing(fluid.structure_factor(smearing.nodes)) == pytest.approx(fine, rel=2e-4)


@pytest.mark.parametrize("shell", [-1, -0.3, 0, 0.5, 0.8])
def test_a_core_and_shell_is_the_transform_of_its_contrast(shell):
    def part(contrast, low, high):
        return contrast * quad(lambda r: 4 * np.pi * r * np.sin(3 * r) / 3, low, high)[0]

    expected = part(1 - abs(shell), 0, 1.4) + part(shell, 1.4, 2)
    assert core_shell_amplitude(3.0, 4.0, core=0.7, shell=shell) == pytest.approx(expected)


def test_a_power_law_is_smeared_much_as_by_a_gaussian():
    q, z = np.array([0.1, 2.0]), np.linspace(-5, 5, 201)
    gaussian = np.average(np.outer(q, 1 + 0.05 * z) ** -4, axis=1, weights=np.exp(-(z**2) / 2))
    assert power_law(q, 0.05 * q, 4) == pytest.approx(gaussian, rel=5e-4)

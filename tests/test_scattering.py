import numpy as np
import pytest

import hardspheres as hs
from hardspheres.scattering import Smearing


@pytest.mark.parametrize("dq", [0, 1e-9, 1e-3, 0.1, 1, 5])
@pytest.mark.parametrize("r", [0.5, 2])
def test_smearing_damps_a_cosine_by_its_exact_factor(dq, r):
    q = np.linspace(0, 300, 41)
    smearing = Smearing(q, np.full(41, float(dq)), diameter=1)
    exact = np.cos(q * r) * np.exp(-((dq * r) ** 2) / 2)
    assert smearing(np.cos(smearing.nodes * r)) == pytest.approx(exact, abs=1e-5)


@pytest.mark.parametrize("diameter", [1e-8, 3e3])
@pytest.mark.parametrize("share", [0.01, 0.05, 0.2])
def test_smearing_resolves_the_sharpest_peak(diameter, share):
    fluid = hs.PercusYevick().solve(eta=0.55, diameter=diameter)
    q, z = np.geomspace(1, 60, 50) / diameter, np.linspace(-7, 7, 4001)
    values = fluid.structure_factor(np.abs(np.outer(q, 1 + share * z)))
    fine = np.average(values, axis=1, weights=np.exp(-(z**2) / 2))
    smearing = Smearing(q, share * q, diameter)
    assert smearing(fluid.structure_factor(smearing.nodes)) == pytest.approx(fine, rel=2e-4)

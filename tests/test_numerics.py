import mpmath as mp
import numpy as np
import pytest

import hardspheres as hs
from hardspheres._numerics import trigonometry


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
    assert fluid.structure_factor(q) == pytest.approx(expected, rel=1e-11, abs=0)

import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import hardspheres as hs
from hardspheres._numerics.size_rules import fine_rule, gauss_rule
from hardspheres.sizes import log_density, moment

KINDS = [hs.Schulz, hs.LogNormal, hs.Normal]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("spread", [0.05, 0.3, 0.7])
def test_the_density_has_the_stated_mean_polydispersity_and_moments(kind, spread):
    sizes = kind(spread, radius=50)
    edges = [0, max(1 - 8 * spread, 0.1), 1, 1 + 8 * spread, 60, 1e4]

    def integral(order):
        parts = pairwise(edges)
        return sum(quad(lambda x: x**order * np.exp(log_density(sizes, x)), *p)[0] for p in parts)

    moments = np.array([integral(order) for order in range(7)]) / integral(0)
    assert moments[1:3] == pytest.approx([1, 1 + spread**2], rel=1e-8)
    assert [moment(sizes, order) for order in range(7)] == pytest.approx(moments, rel=1e-7)
    assert (sizes.diameter, sizes.radius, sizes.spread) == (100, 50, spread)


@given(st.sampled_from(KINDS), st.floats(1e-8, 0.75), st.integers(0, 3))
def test_the_rules_keep_the_moments(kind, spread, level):
    sizes = kind(spread)
    fine = fine_rule(sizes, level)
    for x, fractions in (fine, gauss_rule(fine, 4)):
        for order in range(4):
            assert fractions @ x**order == pytest.approx(moment(sizes, order), rel=1e-6)


def test_a_mixture_in_any_of_its_forms():
    mixture = hs.Mixture(diameters=[50, 100], fractions=[8, 2])
    assert (mixture.diameters, mixture.fractions) == ((50, 100), (0.8, 0.2))
    assert (mixture.diameter, mixture.spread) == pytest.approx((60, 1 / 3))
    by_volume = hs.Mixture(radii=[25, 50], volume_fractions=[1, 2])
    assert by_volume.diameters == mixture.diameters
    assert by_volume.fractions == pytest.approx(mixture.fractions)


@pytest.mark.parametrize("sizes", [hs.Normal(0.1, radius=3), hs.Mixture([1, 2, 7], [1, 1, 1])])
def test_record(sizes):
    assert pickle.loads(pickle.dumps(sizes)) == eval(repr(sizes), vars(hs)) == sizes
    assert hash(sizes) == hash(eval(repr(sizes), vars(hs)))
    assert sizes != hs.Schulz(0.1, radius=3)
    with pytest.raises(AttributeError):
        sizes.spread = 0


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hs.Schulz(spread=10), "percentage.*0.1"),
        (lambda: hs.Normal(0.8), "above 0.75"),
        (lambda: hs.LogNormal(-0.1), "spread must be finite and not negative"),
        (lambda: hs.Schulz([0.1, 0.2]), "one number"),
        (lambda: hs.Schulz(0.1, diameter=1, radius=1), "at most one"),
        (lambda: hs.Mixture([1, 2], [1, -1]), "fractions must be finite and not negative"),
        (lambda: hs.Mixture([1, 2], [1]), "one length"),
        (lambda: hs.Mixture([0, 2], [1, 1]), "diameters must be positive"),
        (lambda: hs.Mixture([1, 2], [0, 0]), "all zero"),
        (lambda: hs.Mixture([], []), "from 1 to"),
        (lambda: hs.Mixture([1, 2]), "exactly one of fractions and volume_fractions"),
        (lambda: hs.Mixture([1], [1], radii=[1]), "exactly one of diameters and radii"),
        (lambda: hs.Mixture([1e-9, 1], [1, 1]), "over 1e6 times"),
    ],
)
def test_bad_sizes(make, message):
    with pytest.raises(ValueError, match=message):
        make()

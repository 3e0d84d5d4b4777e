"""What every theory promises."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import mutually_broadcastable_shapes
from scipy.integrate import simpson

import hardspheres as hs

METHODS = [
    "structure_factor",
    "direct_correlation_fourier",
    "direct_correlation",
    "radial_distribution",
]
EXACT_CORE = [kind() for name, kind in hs.THEORIES.items() if name != "baus-colot"]


@pytest.fixture(params=hs.THEORIES, scope="module")
def theory(request):
    return hs.THEORIES[request.param]()


@pytest.fixture(params=METHODS)
def method(request, theory):
    return getattr(theory, request.param)


def transform(f, q, edges):
    """The radial transform by Simpson's rule between the jumps."""
    total = 0
    for low, high in pairwise(edges):
        r = np.linspace(low, high - 1e-12, 2 * int(400 * (high - low)) + 1)
        total += simpson(4 * np.pi * r * r * f(r) * np.sinc(q[:, None] * r / np.pi), x=r)
    return total


def test_record(theory):
    assert pickle.loads(pickle.dumps(theory)) == eval(repr(theory), vars(hs)) == theory
    assert hash(theory) == hash(type(theory)())
    assert len(theory.citation) > 20
    assert theory.valid_range[0] == 0
    assert theory.valid_range[1] >= 1.04 * np.pi / 6
    with pytest.raises(AttributeError):
        theory.name = "other"


def test_types_and_shapes(method):
    assert type(method(2, eta=np.float32(0.25))) is float
    for x in ([1, 2], np.array([1, 2], np.uint8), np.array([1, 2], np.float32)):
        found = method(x, eta=0.25)
        assert found.dtype == np.float64
        assert found[1] == pytest.approx(method(2.0, eta=0.25), rel=1e-12)
    assert method([], eta=0.3).shape == method(1, eta=[]).shape == (0,)
    assert method(np.ones((3, 0)), eta=np.full((3, 1), 0.3)).shape == (3, 0)


def test_density_and_size_are_interchangeable(method):
    x = np.array([0.03, 0.5, 1.25, 7])
    scaled = x / 64 if method.__name__ in METHODS[:2] else x * 64
    expected = pytest.approx(method(x, eta=0.4), rel=1e-9, abs=1e-9)
    assert method(x, rho=2.4 / np.pi) == expected
    assert method(scaled, eta=0.4, radius=32) == expected
    assert method(scaled, eta=0.4, diameter=[64] * 4) == expected


@given(shapes=mutually_broadcastable_shapes(num_shapes=3, max_dims=3, max_side=3))
def test_broadcasting(theory, shapes):
    rng = np.random.default_rng(0)
    q, eta, size = (rng.uniform(size=shape) for shape in shapes.input_shapes)
    q, eta = 400 * q**6, 0.54 * eta
    one = np.vectorize(lambda q, eta, size: theory.structure_factor(q, eta=eta, diameter=size))
    found = theory.structure_factor(q, eta=eta, diameter=size)
    assert np.shape(found) == shapes.result_shape
    assert found == pytest.approx(one(q, eta, size), rel=1e-10)


def test_every_method_broadcasts(method):
    x, eta = np.array([0.05, 0.5, 1.5]), np.array([0.1, 0.45, 0.3])
    rows = np.array([method(x, eta=e) for e in eta])
    assert method(x, eta=eta[:, None]) == pytest.approx(rows, rel=1e-10)
    assert method(x[:, None], eta=eta) == pytest.approx(rows.T, rel=1e-10)
    assert method(x, eta=eta) == pytest.approx(rows.diagonal(), rel=1e-10)


def test_blocks_leave_no_seams(theory):
    q, eta = np.linspace(0, 300, 12001), np.linspace(0, 0.54, 12001)
    s, few = theory.structure_factor, slice(None, None, 1500)
    expected = np.array([s(q[few], eta=e) for e in eta[few]])
    assert s(q, eta=eta[few, None])[:, few] == pytest.approx(expected, rel=1e-10)
    assert s(q[few], eta=eta[:, None])[few] == pytest.approx(expected, rel=1e-10)
    assert s(q, eta=eta)[few] == pytest.approx(expected.diagonal(), rel=1e-10)


def test_threads_do_not_share_scratch_space(theory):
    def curve(eta):
        return theory.structure_factor(np.linspace(0, 30, 5000), eta=eta)

    etas = np.linspace(0.1, 0.5, 60)
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(curve, etas)), [curve(eta) for eta in etas])


@pytest.mark.parametrize("layout", ["q", "eta", "both", "table"])
def test_memory_stays_under_four_results(theory, layout):
    q, eta = np.linspace(0, 30, 10**6), np.linspace(0, 0.54, 10**6)
    q, eta = {
        "q": (q, 0.4),
        "eta": (7, eta),
        "both": (q, eta),
        "table": (q[::1000], eta[::1000, None]),
    }[layout]
    theory.structure_factor(1, eta=0.3)
    tracemalloc.start()
    size = theory.structure_factor(q, eta=eta, radius=0.4).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * size


@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
@given(eta=st.floats(0, 0.74) | st.floats(0.54, 0.63))
def test_s_is_positive_or_refused(theory, eta):
    q = np.r_[np.linspace(0, 40, 4000), 5e-324, 1e6, 1e300]
    try:
        s = theory.structure_factor(q, eta=eta)
    except ValueError as error:
        assert eta > 0.55
        assert "The limit for" in str(error)
    else:
        assert np.all(np.isfinite(s) & (s > 0))
        assert s[-2:] == pytest.approx(1, abs=1e-8)


def test_one_warning_outside_the_tested_range(method):
    with pytest.warns(hs.RangeWarning) as caught:
        assert np.isfinite(method([1, 7], eta=[[0.551], [0.552]])).all()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"eta": -0.1}, "eta = -0.1 is impossible"),
        ({"eta": 0.8}, "eta = 0.8 .* 0.7405"),
        ({"eta": 45}, "percentage"),
        ({"eta": [0.3, np.nan]}, "eta = nan"),
        ({"eta": 0.94}, "reduced density.*rho=0.94"),
        ({"rho": 1.5}, "rho = 1.5 .* 1.4142"),
        ({"eta": "0.4"}, "real numbers"),
        ({"eta": 0.4j}, "real numbers"),
        ({}, "exactly one of eta.*neither"),
        ({"eta": 0.3, "rho": 0.3}, "exactly one of eta.*both"),
        ({"eta": 0.3, "radius": 1, "diameter": 2}, "at most one of diameter and radius"),
        ({"eta": 0.3, "radius": 0}, "radius must be positive"),
        ({"eta": 0.3, "diameter": [1, -1]}, "diameter must be positive"),
        ({"eta": [0.1, 0.2, 0.3]}, r"do not broadcast.*eta\[:, None\]"),
    ],
)
def test_bad_states(method, arguments, message):
    with pytest.raises(ValueError, match=message):
        method([1, 2], **arguments)


@pytest.mark.parametrize("x", [-1, [1, np.nan], np.inf, None, [[1], [1, 2]]])
def test_bad_coordinates(method, x):
    with pytest.raises(ValueError, match=r"^[qr] must be"):
        method(x, eta=0.3)


@pytest.mark.parametrize("eta", [0.05, 0.3, 0.54])
def test_c_of_r_transforms_to_s(theory, eta):
    q = np.array([0.5, 3, 7, 12, 30])
    rho_c = theory.direct_correlation_fourier(q, eta=eta)
    assert 1 / (1 - rho_c) == pytest.approx(theory.structure_factor(q, eta=eta), rel=1e-12)
    c = transform(lambda r: theory.direct_correlation(r, eta=eta), q, [0, 1, 2, 30])
    assert 6 * eta / np.pi * c == pytest.approx(rho_c, abs=1e-4)


def test_the_jump_at_contact_is_sharp(theory):
    r = [0, 0.5, 1 - 1e-12, 1, 1 + 1e-9, 1e300]
    g, c = theory.radial_distribution(r, eta=0.45), theory.direct_correlation(r, eta=0.45)
    assert g[:3].tolist() == [0, 0, 0]
    assert g[3] == pytest.approx(g[4], abs=1e-6)
    assert 4 < g[3] < 5
    assert (g[5], c[5]) == (1, 0)


@pytest.mark.parametrize("theory", EXACT_CORE, ids=repr)
class TestWithEmptyCore:
    @pytest.mark.parametrize("eta", [0.05, 0.3, 0.54])
    def test_g_transforms_to_s(self, theory, eta):
        q = np.array([0.5, 3, 7, 12, 30, 150])
        h = transform(lambda r: theory.radial_distribution(r, eta=eta) - 1, q, [0, 1, 2, 100])
        assert 1 + 6 * eta / np.pi * h == pytest.approx(
            theory.structure_factor(q, eta=eta), rel=1e-4
        )

    @pytest.mark.parametrize("eta", [0, 1e-300, 1e-12, 1e-9, 1e-6, 3e-5, 2e-4])
    def test_first_order_in_density_is_exact(self, theory, eta):
        q, r = np.array([0.09, 0.11, 2, 9]), np.array([0, 0.5, 1, 1.5, 2, 3])
        s = 1 - 24 * eta * (np.sin(q) - q * np.cos(q)) / q**3
        assert theory.structure_factor(q, eta=eta) == pytest.approx(s, abs=1e-11 + 70 * eta**2)
        cavity = 1 + eta * (r < 2) * (4 + r) * (2 - r) ** 2 / 2
        close = {"abs": 1e-9 + 1e-3 * eta + 70 * eta**2}
        assert theory.radial_distribution(r, eta=eta) == pytest.approx((r >= 1) * cavity, **close)
        assert theory.direct_correlation(r, eta=eta) == pytest.approx((r < 1) * -cavity, **close)

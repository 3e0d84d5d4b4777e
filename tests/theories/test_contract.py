"""What every theory promises."""

import math
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import exact
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import mutually_broadcastable_shapes
from scipy.integrate import cumulative_simpson, simpson

import hardspheres as hs
from hardspheres.theories.solution import Solution

METHODS = [
    "structure_factor",
    "direct_correlation_fourier",
    "direct_correlation",
    "radial_distribution",
]
EVERY = {name: kind() for name, kind in hs.THEORIES.items()} | {
    "own-c": hs.Theory.from_direct_correlation(exact.percus_yevick_c),
    "own-s": hs.Theory.from_structure_factor(exact.percus_yevick_s),
}
EXACT_CORE = [theory for name, theory in EVERY.items() if name != "baus-colot"]
# With a potential, it keeps the promises that do not assume hard spheres. It is solved on a grid,
# and more slowly, so test_reference_hnc.py checks its transforms, integrals and threads.
LIQUID = {"liquid": hs.ReferenceHNC(hs.SquareWell(0.5, 0.1) + hs.Yukawa(0.5, 5))}
hard_spheres = pytest.mark.parametrize("theory", EVERY, indirect=True)
# These make a state of each of many densities, which a user's function does one at a time.
many_densities = pytest.mark.parametrize("theory", hs.THEORIES, indirect=True)


@pytest.fixture(params=EVERY | LIQUID, scope="module")
def theory(request):
    return (EVERY | LIQUID)[request.param]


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
    copy = pickle.loads(pickle.dumps(theory))
    assert (copy, hash(copy)) == (theory, hash(theory))
    if theory.name in hs.THEORIES:
        assert eval(repr(theory), vars(hs)) == theory
        assert len(theory.citation) > 20
    assert theory.valid_range[0] == 0
    assert theory.valid_range[1] >= 1.04 * np.pi / 6
    with pytest.raises(AttributeError):
        theory.name = "other"


@pytest.mark.slow
def test_types_and_shapes(method):
    assert type(method(2, eta=np.float32(0.25))) is float
    for x in ([1, 2], np.array([1, 2], np.uint8), np.array([1, 2], np.float32)):
        found = method(x, eta=0.25)
        assert found.dtype == np.float64
        assert found[1] == pytest.approx(method(2.0, eta=0.25), rel=1e-12)
    assert method([], eta=0.3).shape == method(1, eta=[]).shape == (0,)
    assert method(np.ones((3, 0)), eta=np.full((3, 1), 0.3)).shape == (3, 0)


@pytest.mark.slow
def test_density_and_size_are_interchangeable(method):
    x = np.array([0.03, 0.5, 1.25, 7])
    scaled = x / 64 if method.__name__ in METHODS[:2] else x * 64
    expected = pytest.approx(method(x, eta=0.4), rel=1e-9, abs=1e-9)
    assert method(x, rho=2.4 / np.pi) == expected
    assert method(scaled, eta=0.4, radius=32) == expected
    assert method(scaled, eta=0.4, diameter=[64] * 4) == expected


@pytest.mark.slow
@hard_spheres
@given(shapes=mutually_broadcastable_shapes(num_shapes=3, max_dims=3, max_side=3))
def test_broadcasting(theory, shapes):
    rng = np.random.default_rng(0)
    q, eta, size = (rng.uniform(size=shape) for shape in shapes.input_shapes)
    q, eta = 400 * q**6, 0.54 * eta
    one = np.vectorize(lambda q, eta, size: theory.structure_factor(q, eta=eta, diameter=size))
    found = theory.structure_factor(q, eta=eta, diameter=size)
    assert np.shape(found) == shapes.result_shape
    assert found == pytest.approx(one(q, eta, size), rel=1e-10)


@pytest.mark.slow
def test_every_method_broadcasts(method):
    x, eta = np.array([0.05, 0.5, 1.5]), np.array([0.1, 0.45, 0.3])
    rows = np.array([method(x, eta=e) for e in eta])
    assert method(x, eta=eta[:, None]) == pytest.approx(rows, rel=1e-10)
    assert method(x[:, None], eta=eta) == pytest.approx(rows.T, rel=1e-10)
    assert method(x, eta=eta) == pytest.approx(rows.diagonal(), rel=1e-10)


@many_densities
def test_blocks_leave_no_seams(theory):
    q, eta = np.linspace(0, 300, 12001), np.linspace(0, 0.54, 12001)
    s, few = theory.structure_factor, slice(None, None, 1500)
    expected = np.array([s(q[few], eta=e) for e in eta[few]])
    assert s(q, eta=eta[few, None])[:, few] == pytest.approx(expected, rel=1e-10)
    assert s(q[few], eta=eta[:, None])[few] == pytest.approx(expected, rel=1e-10)
    assert s(q, eta=eta)[few] == pytest.approx(expected.diagonal(), rel=1e-10)


@pytest.mark.slow
@hard_spheres
def test_threads_do_not_share_scratch_space(theory):
    def curve(eta):
        return theory.structure_factor(np.linspace(0, 30, 5000), eta=eta)

    etas = np.linspace(0.1, 0.5, 60)
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(curve, etas)), [curve(eta) for eta in etas])


@pytest.mark.slow
@many_densities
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


@pytest.mark.slow
@hard_spheres
@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
@given(eta=st.floats(0, 0.74) | st.floats(0.54, 0.63))
def test_s_is_positive_or_refused(theory, eta):
    q = np.r_[np.linspace(0, 40, 4000), 5e-324, 1e6, 1e300]
    try:
        s = theory.structure_factor(q, eta=eta)
    except hs.NoSolution as error:
        assert eta > 0.55
        assert "The limit for" in str(error)
    else:
        assert np.all(np.isfinite(s) & (s > 0))
        assert s[-2:] == pytest.approx(1, abs=1e-8)


STEEP = {
    "power": lambda r: r**-12,
    "steeper": lambda r: r**-48,
    "difference": lambda r: 2 * (r**-12 - r**-6),
    "for scalars": lambda r: 20 * math.exp(-3 * r) / r + math.pow(r, -9),
}
SOFT = {name: hs.ReferenceHNC(hs.Potential(f, hard_core=False)) for name, f in STEEP.items()}


def every_result(fluid):
    x = np.r_[0, 5e-324, 1e-9, 0.01, 0.5, 1, 7, 22, 40, 1e3, 1e9]
    curves = [*METHODS, "intensity", "measurable_structure_factor", "coordination_number"]
    curves += ["partial_structure_factors", "partial_radial_distributions"]
    numbers = ["coordination_number", "compressibility_factor", "energy", "pair_entropy"]
    numbers += ["main_peak"]
    yield from (partial(getattr(fluid, name), x) for name in curves)
    yield from (getattr(fluid, name) for name in numbers)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
@pytest.mark.parametrize("name", EVERY | LIQUID | SOFT)
@pytest.mark.parametrize("sizes", [None, hs.Mixture([0.9, 1.1], [1, 1])], ids=["equal", "binary"])
def test_no_result_is_nan(name, sizes):
    theory = (EVERY | LIQUID | SOFT)[name]
    if sizes and type(theory)._solve_polydisperse is hs.Theory._solve_polydisperse:
        sizes = hs.Mixture([1, 1], [1, 2])
    for result in every_result(theory.solve(eta=0.3, sizes=sizes)):
        assert np.isfinite(result()).all()


@pytest.mark.slow
def test_a_theory_that_gives_nan_is_refused():
    class Broken(Solution):
        eta = 0.3

        def structure_factor(self, q):
            return np.nan * q

        def make_radial_distribution(self):
            return self.structure_factor

        def energy(self):
            return np.nan

    class Faulty(hs.Theory):
        def _solve(self, eta):
            return Broken()

    curves = [partial(getattr(Faulty(), name), 2, eta=0.3) for name in METHODS]
    for result in (*curves, *every_result(Faulty().solve(eta=0.3))):
        with pytest.raises(ValueError), np.errstate(all="ignore"):
            result()


@pytest.mark.slow
def test_one_warning_outside_the_tested_range(method, theory):
    beyond = theory.valid_range[1] + np.array([[0.001], [0.002]])
    with pytest.warns(hs.RangeWarning) as caught:
        assert np.isfinite(method([1, 7], eta=beyond)).all()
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
        ({"eta": 0.3, "radius": 1, "sizes": hs.Schulz(0.1)}, "at most one of .* and sizes"),
        ({"eta": 0.3, "sizes": 0.1}, "sizes must be a Schulz"),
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


@pytest.mark.slow
@hard_spheres
@pytest.mark.parametrize("eta", [0.05, 0.3, 0.54])
def test_c_of_r_transforms_to_s(theory, eta):
    q = np.array([0.5, 3, 7, 12, 30])
    fluid = theory.solve(eta=eta)
    rho_c = 6 * eta / np.pi * transform(fluid.direct_correlation, q, [0, 1, 2, 30])
    assert theory.direct_correlation_fourier(q, eta=eta) == pytest.approx(rho_c, abs=1e-4)
    assert 1 / theory.structure_factor(q, eta=eta) == pytest.approx(1 - rho_c, abs=1e-4)


@pytest.mark.slow
def test_a_structure_has_the_theorys_curves(method, theory):
    x, state = np.array([[0, 0.5], [3, 4.4]]), {"rho": 0.8, "radius": 1.5}
    fluid = theory.solve(**state)
    copy = pickle.loads(pickle.dumps(fluid))
    assert (copy, fluid.diameter, fluid.rho) == (fluid, 3, pytest.approx(0.8))
    for structure in (fluid, copy):
        ask = getattr(structure, method.__name__)
        assert ask(x) == pytest.approx(method(x, **state), rel=1e-12)
        assert (type(ask(1)), ask([]).shape) == (float, (0,))
    with pytest.raises(AttributeError):
        fluid.eta = 0.1


@pytest.mark.slow
@pytest.mark.parametrize("diameter", [1.1, 0.3, 3.405, 1e-7])
def test_rounding_does_not_put_contact_inside_the_core(theory, diameter):
    fluid = theory.solve(eta=0.4, diameter=diameter)
    r = [np.linspace(0, k * diameter, 200 * k + 1)[200] for k in range(2, 12)]
    r.append(np.nextafter(diameter, 0))
    assert fluid.radial_distribution(r) == pytest.approx(theory.radial_distribution(1, eta=0.4))
    assert fluid.direct_correlation(r[-1]) == pytest.approx(theory.direct_correlation(1, eta=0.4))


@hard_spheres
def test_integrals_of_g_against_simpsons_rule(theory):
    fluid, rho = theory.solve(eta=0.45, diameter=2), 2.7 / np.pi
    r = np.r_[1:1.2:1e-4, 1.2:40:2e-3]
    g = fluid.radial_distribution(2 * r)
    s2 = -2 * np.pi * rho * (1 / 3 + simpson(r * r * (g * np.log(g) - g + 1), x=r))
    assert fluid.pair_entropy() == pytest.approx(s2, rel=1e-5)
    counts = 4 * np.pi * rho * cumulative_simpson(r * r * g, x=r, initial=0)
    assert fluid.coordination_number(2 * r[::997]) == pytest.approx(counts[::997], rel=1e-5)
    trough = np.flatnonzero(np.diff(g) > 0)[0]
    assert fluid.coordination_number() == pytest.approx(counts[trough], abs=0.02)
    assert fluid.coordination_number(1.9) == 0


def test_the_jump_at_contact_is_sharp(theory):
    r = [0, 0.5, 1 - 1e-12, 1, 1 + 1e-9, 1e300]
    g, c = theory.radial_distribution(r, eta=0.45), theory.direct_correlation(r, eta=0.45)
    assert g[:3].tolist() == [0, 0, 0]
    assert g[3] == pytest.approx(g[4], abs=1e-6)
    assert 4 < g[3] < 5
    assert (g[5], c[5]) == (1, 0)


@pytest.mark.parametrize("theory", EXACT_CORE, ids=repr)
class TestWithEmptyCore:
    @pytest.mark.slow
    @pytest.mark.parametrize("eta", [0.05, 0.3, 0.54])
    def test_g_transforms_to_s(self, theory, eta):
        q = np.array([0.5, 3, 7, 12, 30, 150])
        h = transform(lambda r: theory.radial_distribution(r, eta=eta) - 1, q, [0, 1, 2, 100])
        assert 1 + 6 * eta / np.pi * h == pytest.approx(
            theory.structure_factor(q, eta=eta), rel=1e-4
        )

    def test_dilute_integrals(self, theory):
        """To first order, the core alone gives s2, and all centres within 2 are neighbours."""
        assert theory.solve(eta=1e-5).pair_entropy() == pytest.approx(-4e-5, rel=1e-4)
        assert theory.solve(eta=1e-5).coordination_number(2) == pytest.approx(56e-5, rel=1e-4)
        assert theory.solve(eta=0).pair_entropy() == theory.solve(eta=0).coordination_number() == 0

    @pytest.mark.slow
    @pytest.mark.parametrize("eta", [0, 1e-300, 1e-12, 1e-9, 1e-6, 3e-5, 2e-4])
    def test_first_order_in_density_is_exact(self, theory, eta):
        q, r = np.array([0.09, 0.11, 2, 9]), np.array([0, 0.5, 1, 1.5, 2, 3])
        s = 1 - 24 * eta * (np.sin(q) - q * np.cos(q)) / q**3
        assert theory.structure_factor(q, eta=eta) == pytest.approx(s, abs=1e-11 + 70 * eta**2)
        cavity = 1 + eta * (r < 2) * (4 + r) * (2 - r) ** 2 / 2
        close = {"abs": 1e-9 + 1e-3 * eta + 70 * eta**2}
        assert theory.radial_distribution(r, eta=eta) == pytest.approx((r >= 1) * cavity, **close)
        assert theory.direct_correlation(r, eta=eta) == pytest.approx((r < 1) * -cavity, **close)

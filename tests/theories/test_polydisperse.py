"""Polydisperse spheres and mixtures: reference values, and the contract of all three theories."""

import math
import pickle
from itertools import pairwise

import exact
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import simpson
from scipy.special import roots_genlaguerre, spherical_jn

import hardspheres as hs

BINARY = hs.Mixture([0.5, 1], [0.8, 0.2])
Q = np.array([0, 1e-3, 0.02, 1, 3, 7, 12, 90])
_BINS = np.linspace(0.6, 1.5, 200)
HISTOGRAM = hs.Mixture(_BINS, stats.gamma(100, scale=0.01).pdf(_BINS))
beyond_range = pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")


@pytest.fixture(params=["percus-yevick", "rational-function", "calibrated"])
def theory(request):
    return hs.THEORIES[request.param]()


def ball(q, d):
    x = np.maximum(q * d / 2, 1e-30)
    return np.pi / 2 * d**3 * spherical_jn(1, x) / x


def shell(q, d):
    return ball(q, d) - 0.7 * ball(q, 1.3 * d)


def test_percus_yevick_reference_values():
    q, fluid = [1, 3, 7, 12], hs.PercusYevick().solve(eta=0.4, sizes=hs.Schulz(0.1))
    nodes, weights = roots_genlaguerre(40, 99)
    summed = hs.PercusYevick().solve(eta=0.4, sizes=hs.Mixture(nodes / 100, weights))
    assert fluid.intensity(q) == pytest.approx(summed.intensity(q), rel=1e-9)
    close = {"abs": 1e-7}  # These values are that far from the Gauss-Laguerre sum themselves.
    measurable = [0.04825498, 0.09524693, 1.63760726, 1.13372055]
    assert fluid.measurable_structure_factor(q) == pytest.approx(measurable, **close)
    centres = [0.08593843, 0.10476070, 1.63121884, 1.11523563]
    assert fluid.structure_factor(q) == pytest.approx(centres, **close)
    fluid, close = hs.PercusYevick().solve(eta=0.45, sizes=BINARY), {"abs": 1e-8}
    measurable = [0.05084615, 0.08272143, 0.80836319, 1.31222338]
    assert fluid.measurable_structure_factor(q) == pytest.approx(measurable, **close)
    partials = [0.31569703, -0.14196658, -0.14196658, 1.44614521]
    assert fluid.partial_structure_factors(7).ravel() == pytest.approx(partials, **close)


@pytest.mark.slow
@pytest.mark.parametrize("eta", [0.05, 0.45])
@pytest.mark.parametrize("sizes", [BINARY, hs.Mixture([3, 1.2, 2], [1, 5, 2])], ids=repr)
@pytest.mark.parametrize("name", [None, "carnahan-starling"])
def test_against_whole_matrices_in_many_digits(name, sizes, eta):
    partials, contacts = exact.mixture(eta, sizes.diameters, sizes.fractions, exact.Z.get(name))
    fluid = (hs.RationalFunction(name) if name else hs.PercusYevick()).solve(eta=eta, sizes=sizes)
    expected, d, root = (
        np.array([partials(q) for q in Q]),
        np.array(sizes.diameters),
        np.sqrt(sizes.fractions),
    )
    assert fluid.partial_structure_factors(Q) == pytest.approx(expected, abs=2e-8)
    assert fluid.structure_factor(Q) == pytest.approx(expected @ root @ root, rel=1e-7)
    density = 6 * eta / np.pi / np.dot(sizes.fractions, d**3)
    for amplitude in (None, shell):
        f = root * (amplitude or ball)(Q[:, None], d)
        total = np.einsum("qi,qij,qj->q", f, expected, f)
        assert fluid.intensity(Q, amplitude) == pytest.approx(density * total, rel=1e-6)
        measurable = fluid.measurable_structure_factor(Q, amplitude)
        assert measurable == pytest.approx(total / np.sum(f * f, axis=1), rel=1e-6)
    sij = np.add.outer(d, d) / 2
    if not name:  # Lebowitz's.
        z = np.outer(d, d) / sij * np.dot(sizes.fractions, d**2) / np.dot(sizes.fractions, d**3)
        contacts = 1 / (1 - eta) + 1.5 * eta * z / (1 - eta) ** 2
    assert np.einsum("ijij->ij", fluid.partial_radial_distributions(sij)) == pytest.approx(
        contacts, rel=1e-5
    )
    assert not np.einsum("ijij->ij", fluid.partial_radial_distributions(sij * (1 - 1e-12))).any()


@pytest.mark.slow
@beyond_range
@pytest.mark.parametrize(
    ("ratio", "small", "eta"), [(0.05, 0.99, 0.4), (0.05, 0.999, 0.5), (0.1, 0.999, 0.4)]
)
def test_a_few_large_spheres_take_the_smallest_alpha(ratio, small, eta):
    """There the equation has further roots, and the monodisperse alpha is nearer to those."""
    sizes = hs.Mixture([ratio, 1], [small, 1 - small])
    partials, _ = exact.mixture(eta, sizes.diameters, sizes.fractions, exact.Z["carnahan-starling"])
    fluid = hs.RationalFunction("carnahan-starling").solve(eta=eta, sizes=sizes)
    assert fluid.partial_structure_factors(7) == pytest.approx(partials(7), abs=1e-7)


def _histogram(kind, spread, count):
    """Gauss–Legendre bins of the density, from SciPy's own distributions."""
    if kind is hs.Schulz:
        law = stats.gamma(spread**-2, scale=spread**2)
    elif kind is hs.LogNormal:
        law = stats.lognorm(np.sqrt(np.log1p(spread**2)), scale=(1 + spread**2) ** -0.5)
    else:
        law = stats.truncnorm(-1 / spread, np.inf, 1, spread)
    nodes, weights = np.polynomial.legendre.leggauss(10)
    edges = np.linspace(law.ppf(1e-12), law.isf(1e-13), count // 10 + 1)
    d = (edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2).ravel()
    bins = hs.Mixture(np.maximum(d, 1e-4), np.tile(weights, count // 10) * law.pdf(d))
    return kind(bins.spread, diameter=bins.diameter), bins


@pytest.mark.slow
@beyond_range
@pytest.mark.parametrize(
    ("theory", "kind", "spread"),
    [  # A Latin square, in which each pair of the three choices occurs once.
        (name, kind, (0.01, 0.1, 0.3)[(i + j) % 3])
        for i, name in enumerate(["percus-yevick", "rational-function", "calibrated"])
        for j, kind in enumerate([hs.Schulz, hs.LogNormal, hs.Normal])
    ],
    indirect=["theory"],
)
def test_sums_over_a_distribution_converge_at_every_q(theory, kind, spread):
    sizes, bins = _histogram(kind, spread, 4000)
    smooth, binned = (theory.solve(eta=0.48, sizes=s) for s in (sizes, bins))
    q = np.r_[0, 0.004, np.geomspace(0.1, 400, 23)]
    assert smooth.structure_factor(q) == pytest.approx(binned.structure_factor(q), rel=1e-4)
    for amplitude in (None, shell):
        assert smooth.intensity(q, amplitude) == pytest.approx(
            binned.intensity(q, amplitude), rel=1e-4
        )


@pytest.mark.parametrize(
    "sizes", [hs.Schulz(0.05, radius=20), hs.Normal(0.3), hs.LogNormal(0.2)], ids=repr
)
def test_porods_law_has_no_oscillations(theory, sizes):
    """I tends to 2 pi times the area per volume over q^4."""
    q, s2 = np.r_[np.geomspace(1500, 1e6, 17), 1e9] / sizes.diameter, sizes.spread**2
    x = np.linspace(1e-9, 6, 20001)
    density = np.exp(hs.sizes.log_density(sizes, x))
    area = 6 * 0.4 * (1 + s2) / (simpson(density * x**3) / simpson(density)) / sizes.diameter
    found = theory.solve(eta=0.4, sizes=sizes).intensity(q)
    assert found * q**4 == pytest.approx(2 * np.pi * area, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("eta", [0, 1e-6, 2e-3, 0.3, 0.544])
def test_the_monodisperse_limit_is_continuous(theory, eta):
    equal, r = theory.solve(eta=eta, diameter=2), 2 * np.array([0.9, 1.001, 1.4, 2.1, 3.5])
    same_size = hs.Mixture([2, 2], [1, 3])
    for sizes in (
        hs.Normal(0, radius=1),
        same_size,
        hs.Schulz(1e-7, radius=1),
        hs.Mixture([2, 2 + 1e-7], [1, 3]),
    ):
        fluid = theory.solve(eta=eta, sizes=sizes)
        for name in ("structure_factor", "measurable_structure_factor", "intensity"):
            assert getattr(fluid, name)(Q) == pytest.approx(getattr(equal, name)(Q), rel=1e-5)
        assert fluid.radial_distribution(r) == pytest.approx(equal.radial_distribution(r), abs=5e-5)
    expected = theory.solve(eta=eta, sizes=same_size).partial_structure_factors(Q)
    assert fluid.partial_structure_factors(Q) == pytest.approx(expected, abs=1e-5)
    assert fluid.pair_entropy() == pytest.approx(equal.pair_entropy(), rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("theory", "sizes"),
    [
        *(("rational-function", sizes) for sizes in (hs.Schulz(0.003), hs.Normal(0.1), BINARY)),
        *(("calibrated", sizes) for sizes in (hs.Schulz(0.003), hs.LogNormal(0.25), HISTOGRAM)),
        *(("percus-yevick", sizes) for sizes in (hs.LogNormal(0.25), HISTOGRAM)),
    ],
    indirect=["theory"],
    ids=lambda s: repr(s)[:30],
)
def test_g_and_c_transform_to_s(theory, sizes):
    fluid, q = theory.solve(eta=0.45, sizes=sizes), np.array([0.7, 3, 7, 12, 30])
    d = np.array(getattr(sizes, "diameters", [0.98, 1.02]))
    # A histogram's steps are many and small, so an even grid integrates over them.
    jumps = np.unique(np.add.outer(d, d) / 2) if len(d) == 2 else []
    density = 6 * 0.45 / np.pi / (hs.sizes.moment(sizes, 3) * sizes.diameter**3)
    h = c = 0
    for low, high in pairwise([0, *jumps, 2.5, 20]):
        r = np.linspace(low, high - 1e-12, 20001 if sizes is HISTOGRAM and not low else 1201)
        kernel = 4 * np.pi * density * r * r * np.sinc(q[:, None] * r / np.pi)
        h += simpson(kernel * (fluid.radial_distribution(r) - 1), x=r)
        if theory.name == "rational-function" and sizes is not HISTOGRAM:
            c += simpson(kernel * fluid.direct_correlation(r), x=r)
    assert 1 + h == pytest.approx(fluid.structure_factor(q), abs=5e-4)
    if np.ndim(c):
        assert 1 - c == pytest.approx(1 / fluid.structure_factor(q), abs=1e-3)
    assert fluid.radial_distribution(np.linspace(0, 3, 301)).min() == 0


@pytest.mark.slow
def test_partial_g_transforms_to_partial_s(theory):
    fluid, q, d = (
        theory.solve(eta=0.45, sizes=BINARY),
        np.array([2.0, 9, 20]),
        [0, 0.5, 0.75, 1, 12],
    )
    density, root, total, entropy = 2.7 / np.pi / 0.3, np.sqrt(BINARY.fractions), 0, 0
    for low, high in pairwise(d):
        r = np.linspace(low, high - 1e-12, 4001)
        g = fluid.partial_radial_distributions(r).transpose(1, 2, 0)
        total += simpson(r * r * np.sinc(q[:, None] * r / np.pi)[:, None, None] * (g - 1), x=r)
        entropy += simpson(r * r * (g * np.log(g.clip(1e-99)) - g + 1), x=r)
    expected = np.eye(2) + 4 * np.pi * density * np.outer(root, root) * total
    assert fluid.partial_structure_factors(q) == pytest.approx(expected, abs=1e-4)
    assert fluid.pair_entropy() == pytest.approx(
        -2 * np.pi * density * root**2 @ entropy @ root**2, rel=1e-4
    )


@pytest.mark.slow
def test_a_histogram_is_the_sum_of_its_partials(theory):
    sizes = hs.Mixture(np.linspace(0.7, 1.3, 41), np.hanning(41))
    fluid, x, r = (
        theory.solve(eta=0.5, sizes=sizes),
        np.array(sizes.fractions),
        np.r_[0.7:2.5:0.0713, 1],
    )
    g = fluid.partial_radial_distributions(r)
    assert fluid.radial_distribution(r) == pytest.approx(g @ x @ x, abs=3e-4)
    s = fluid.partial_structure_factors(Q.reshape(2, 4))
    assert fluid.structure_factor(Q) == pytest.approx((s @ x**0.5 @ x**0.5).ravel(), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("theory", "empty"),
    [
        ("percus-yevick", 0),
        ("percus-yevick", 1e-40),
        ("rational-function", 1e-40),
        ("calibrated", 0),
    ],
    indirect=["theory"],
)
def test_a_histograms_empty_bins_change_nothing(theory, empty):
    """As light scattering gives it: 70 bins over four decades, and most of them empty."""
    d = np.geomspace(0.004, 100, 70)
    w = np.exp(-(np.log(d) ** 2) / 0.045)
    used, r = w > 1e-4, np.array([0.9, 1.1, 2])
    few = theory.solve(eta=0.45, sizes=hs.Mixture(d[used], w[used]))
    whole = theory.solve(eta=0.45, sizes=hs.Mixture(d, np.where(used, w, empty)))
    assert whole.intensity(Q) == pytest.approx(few.intensity(Q), rel=1e-6)
    partials = whole.partial_structure_factors(Q)[:, used][:, :, used]
    assert partials == pytest.approx(few.partial_structure_factors(Q), abs=1e-4)
    if theory.name != "calibrated":  # Its g(r) is slow here, and has the rational function's sums.
        assert whole.radial_distribution(r) == pytest.approx(few.radial_distribution(r), abs=1e-5)


def test_long_thin_tails_of_a_histogram_do_no_harm(theory):
    d, variance = np.geomspace(0.01, 100, 300), np.log1p(0.2**2)
    bins = hs.Mixture(d, np.exp(-((np.log(d) + variance / 2) ** 2) / (2 * variance)))
    found, expected = (
        theory.solve(eta=0.5, sizes=s).intensity(Q[:-1]) for s in (bins, hs.LogNormal(0.2))
    )
    assert found == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("kind", [hs.RationalFunction, hs.Calibrated])
def test_sizes_that_are_far_apart_warn_and_then_are_refused(kind):
    with pytest.warns(hs.RangeWarning, match="these sizes"):
        kind().solve(eta=0.3, sizes=hs.Mixture([0.2, 1], volume_fractions=[1, 1]))
    for ratio in (0.03, 1e-6):
        with pytest.raises(ValueError, match=r"too far apart.*PercusYevick"):
            kind().solve(eta=0.3, sizes=hs.Mixture([ratio, 1], volume_fractions=[1, 1]))


def test_amplitudes_as_people_write_them():
    def textbook(q, d):
        x = q * d / 2
        return math.pi / 2 * d**3 * (math.sin(x) - x * math.cos(x)) / x**3

    fluid, q = hs.PercusYevick().solve(eta=0.4, sizes=hs.Schulz(0.1)), [0, 1e-9, 1e-3, 7]
    assert fluid.intensity(q, textbook) == pytest.approx(fluid.intensity(q), rel=1e-6)
    with pytest.warns(hs.RangeWarning, match="jumps with the diameter"):
        fluid.intensity(q, lambda q, d: ball(q, d) * (d > 1))


def test_a_size_that_is_absent_has_its_own_contact():
    fluid = hs.PercusYevick().solve(eta=0.4, sizes=hs.Mixture([1, 3], [1, 0]))
    assert fluid.structure_factor(0) == pytest.approx(0.04)
    assert fluid.partial_radial_distributions(2)[0, 1] == pytest.approx(1 / 0.6 + 0.9 / 0.36)


@pytest.mark.slow
@beyond_range
@settings(max_examples=40)
@given(
    name=st.sampled_from(["percus-yevick", "rational-function", "calibrated"]),
    eta=st.floats(0, 0.74),
    sizes=st.builds(lambda k, s: k(s), st.sampled_from([hs.Schulz, hs.Normal]), st.floats(0, 0.75))
    | st.lists(st.tuples(st.floats(0.1, 1), st.floats(1e-3, 1)), min_size=2, max_size=15).map(
        lambda pairs: hs.Mixture(*zip(*pairs, strict=True))
    ),
)
def test_s_is_positive_or_refused(name, eta, sizes):
    q = np.r_[np.linspace(0, 40, 81), 5e-324, 1e300]
    try:
        fluid = hs.THEORIES[name]().solve(eta=eta, sizes=sizes)
    except hs.NoSolution as error:
        assert eta > 0.54 or isinstance(sizes, hs.Mixture)
        assert "The limit for" in str(error)
    else:
        for s in (fluid.structure_factor(q), fluid.measurable_structure_factor(q)):
            assert np.all(np.isfinite(s) & (s > 0))


@pytest.mark.slow
def test_the_released_methods_take_sizes_and_broadcast(theory):
    sizes, eta = hs.Schulz(0.1, radius=4), np.array([0.2, 0.4])
    fluids = [pickle.loads(pickle.dumps(theory.solve(eta=e, sizes=sizes))) for e in eta]
    for name in ("structure_factor", "radial_distribution"):
        expected = np.array([getattr(fluid, name)([0.9, 9]) for fluid in fluids])
        assert getattr(theory, name)([0.9, 9], eta=eta[:, None], sizes=sizes) == pytest.approx(
            expected
        )
    assert type(fluids[0].intensity(1)) is float
    assert fluids[0].intensity([]).shape == (0,)


def test_monodisperse_spheres_scatter_as_form_factor_times_s():
    fluid = hs.BausColot().solve(eta=0.3, radius=5)
    volume = 4 * np.pi / 3 * 125
    expected = 0.3 / volume * ball(Q, 10) ** 2 * fluid.structure_factor(Q)
    assert fluid.intensity(Q) == pytest.approx(expected, rel=1e-12)
    assert fluid.intensity(Q[1:], ball) == pytest.approx(expected[1:], rel=1e-12)
    assert fluid.intensity(0, ball) == pytest.approx(expected[0], rel=1e-8)  # Taken just above 0.


@pytest.mark.parametrize("kind", [hs.BausColot, hs.VerletWeis])
def test_two_theories_are_for_monodisperse_spheres(kind):
    with pytest.raises(ValueError, match="PercusYevick, RationalFunction or Calibrated") as caught:
        kind().structure_factor(1, eta=0.3, sizes=hs.Schulz(0.1))
    assert not isinstance(caught.value, hs.NoSolution)
    assert kind().solve(eta=0.3, sizes=hs.Schulz(0, radius=1)).diameter == 2


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda fluid: fluid.partial_structure_factors(1), "partials belong to a Mixture"),
        (lambda fluid: fluid.intensity(1, 3), "must be a function"),
        (lambda fluid: fluid.intensity(1, lambda q, d: 1j * d), "must be real"),
        (lambda fluid: fluid.intensity([1, 2], lambda q, d: np.ones(3)), "must broadcast"),
        (lambda fluid: fluid.intensity(2, lambda q, d: d / (q - 2)), "not finite at q = 2"),
        (lambda fluid: fluid.measurable_structure_factor(1, lambda q, d: 0), "0/0"),
    ],
)
def test_bad_arguments(ask, message):
    with pytest.raises(ValueError, match=message):
        ask(hs.PercusYevick().solve(eta=0.3, sizes=hs.Schulz(0.1)))


@pytest.mark.slow
def test_a_negative_partial_g_warns():
    fluid = hs.PercusYevick().solve(eta=0.55, sizes=hs.Mixture([0.2, 1], volume_fractions=[1, 1]))
    with pytest.warns(hs.RangeWarning, match="falls to -"):
        fluid.partial_radial_distributions(np.linspace(1, 1.4, 50))


@pytest.mark.slow
def test_each_pair_is_counted_to_its_own_first_minimum(theory):
    for small in (0.46, 0.47):  # Between these, another peak of the mean g becomes the highest.
        sizes = hs.Mixture([0.5, 1], [small, 1 - small])
        fluid, d, x = theory.solve(eta=0.5, sizes=sizes), sizes.diameters, sizes.fractions
        count = 0
        for i, j in np.ndindex(2, 2):
            r = (d[i] + d[j]) / 2 + np.linspace(0, 1, 4001)
            g = fluid.partial_radial_distributions(r)[:, i, j]
            shell = slice(np.flatnonzero(np.diff(g) > 0)[0] + 1)
            count += x[i] * x[j] * simpson((r * r * g)[shell], x=r[shell])
        expected = 24 * 0.5 / np.dot(x, np.power(d, 3)) * count
        assert fluid.coordination_number() == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
def test_the_coordination_number_does_not_jump_when_a_shoulder_becomes_a_minimum():
    """At this density it falls from 17 to 9 on the way. A jump would survive every bisection."""

    def count(small):
        sizes = hs.Mixture([0.5, 1], [small, 1 - small])
        return hs.PercusYevick().solve(eta=0.25, sizes=sizes).coordination_number()

    x = np.linspace(0.76, 0.86, 5)
    for _ in range(4):
        steps = np.abs(np.diff([count(small) for small in x]))
        x = np.linspace(*x[steps.argmax() :][:2], 5)
    assert steps.max() < 0.15


@pytest.mark.parametrize("spread", [0.1, 0.3])
def test_a_histogram_has_the_coordination_number_of_its_distribution(spread):
    d = np.linspace(0.02, 1 + 7 * spread, 80)
    bins = hs.Mixture(d, stats.gamma(spread**-2, scale=spread**2).pdf(d))
    counts = [
        hs.Calibrated().solve(eta=0.5, sizes=s).coordination_number()
        for s in (bins, hs.Schulz(spread))
    ]
    assert counts[0] == pytest.approx(counts[1], rel=0.002)


@pytest.mark.parametrize("sizes", [None, BINARY, hs.Schulz(0.2)], ids=repr)
def test_percus_yevick_has_lebowitzs_virial_pressure(sizes):
    m2, m3 = (hs.sizes.moment(sizes, k) if sizes else 1 for k in (2, 3))
    z = 1 / 0.6 + 3 * 0.4 * m2 / m3 / 0.36 + 3 * 0.16 * m2**3 / m3**2 / 0.36
    fluid = hs.PercusYevick().solve(eta=0.4, sizes=sizes)
    assert (fluid.compressibility_factor(), fluid.energy()) == pytest.approx((z, 0), rel=1e-5)

"""Calibrated against the simulations of polydisperse spheres, mixtures and the glass."""

import numpy as np
import pytest
from paper import glass, misfit, sizes

import hardspheres as hs
from hardspheres._numerics.size_rules import fine_rule, gauss_rule
from hardspheres.state import quiet
from hardspheres.theories.ranges import Range

THEORY = hs.Calibrated()
START = 1.04 * np.pi / 6
TARGETS = {
    "polydispersity to 15%, η to 0.5": 0.3,
    "polydispersity to 30%, η to 0.5445": 0.5,
    "binary, size ratio from 0.5": 0.8,
}
beyond_range = pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")


def title(state):
    return f"{misfit.name(state.sizes)} at {state.eta:.4f}{'' if state.fitted else ', held out'}"


def within(state, target, amplitude="uniform"):
    """One state's error is itself uncertain, by about a quarter of the noise in the mean square."""
    square, noise = misfit.squares(THEORY, state, amplitude)
    return square < (target / 100) ** 2 + 3 * noise / 4


@pytest.mark.slow
@pytest.mark.parametrize("fitted", [True, False])
@pytest.mark.parametrize(("group", "target"), TARGETS.items())
def test_each_group_meets_its_target(group, target, fitted):
    states = [s for s in sizes.FLUIDS if (sizes.group(s), s.fitted) == (group, fitted)]
    assert len(states) >= 2
    assert misfit.error(THEORY, states) < target
    assert misfit.error(THEORY, states, "centres") < target + 0.2


@pytest.mark.slow
@pytest.mark.parametrize("state", sizes.FLUIDS, ids=title)
def test_each_fluid_meets_its_target(state):
    assert within(state, TARGETS[sizes.group(state)])


@pytest.mark.slow
@pytest.mark.parametrize("state", glass.GLASSES, ids=title)
def test_each_glass_meets_its_target_and_has_its_pressure(state):
    """The README claims 1.2% at worst. For one size the accuracy page has 0.6%."""
    assert misfit.error(THEORY, [state]) < (1.25 if state.sizes else 0.65)
    if not state.sizes:
        z = 1 + 4 * state.eta * THEORY.radial_distribution(1, eta=state.eta)
        assert z == pytest.approx(state.z, abs=0.01 * state.z + 3 * state.z_error)


@pytest.mark.parametrize(
    ("eta", "spread", "measurable", "centres", "tolerance"),
    [
        (0.40, 0.1, 1.803, 1.820, 0.006),
        (0.50, 0.1, 2.439, 2.523, 0.006),
        (0.565, 0, 4.09, 4.09, 0.015),
        (0.59, 0, 4.29, 4.29, 0.015),
        (0.635, 0, 4.40, 4.40, 0.015),
        (0.59, 0.1, 2.92, None, 0.015),
        (0.635, 0.1, 2.82, None, 0.015),
    ],
)
def test_peaks_of_an_independent_simulation(eta, spread, measurable, centres, tolerance):
    """The highest shell, 0.1 wide, in molecular dynamics that shares no code with tools/.

    That program is not included. It was run for this project, with 2500 spheres in the fluid and
    3000 in the glass. Its glass has our history, and a noise of 0.9% a shell. No fit has seen these
    values.
    """
    fluid, shells = THEORY.solve(eta=eta, sizes=hs.Schulz(spread)), np.arange(6.01, 8, 0.02)
    for s, peak in (
        (fluid.measurable_structure_factor, measurable),
        (fluid.structure_factor, centres),
    ):
        highest = np.convolve(s(shells), np.ones(5) / 5).max()
        assert peak is None or highest == pytest.approx(peak, rel=tolerance)


def test_contacts_stay_those_of_the_base():
    state, r = {"eta": 0.52, "sizes": hs.Mixture([0.6, 1], [2, 1])}, [0.6, 0.8, 1]
    own, base = (
        t.solve(**state).partial_radial_distributions(r)
        for t in (THEORY, hs.RationalFunction("kolafa"))
    )
    at_contact = ([0, 1, 2], [0, 0, 1], [0, 1, 1])
    assert own[at_contact] == pytest.approx(base[at_contact], rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("spread", [0, 0.02, 0.15])
def test_the_glass_joins_the_fluid_continuously(spread):
    q, r = np.linspace(0, 25, 126), np.linspace(1, 4, 61)
    fluid, dense = (THEORY.solve(eta=START + step, sizes=hs.Schulz(spread)) for step in (0, 1e-9))
    assert dense.intensity(q) == pytest.approx(fluid.intensity(q), rel=1e-6)
    assert dense.radial_distribution(r) == pytest.approx(fluid.radial_distribution(r), abs=3e-5)
    s = THEORY.structure_factor(
        q, eta=np.linspace(0.53, 0.64, 56)[:, None], sizes=hs.Schulz(spread)
    )
    assert np.abs(np.diff(np.log(s), 2, axis=0)).max() < 0.03


@pytest.mark.slow
@beyond_range
@pytest.mark.parametrize("spread", [0, 0.2])
@pytest.mark.parametrize("eta", [0.55, 0.6, 0.645])
def test_the_glass_is_a_positive_fourier_pair(eta, spread):
    fluid, q = THEORY.solve(eta=eta, sizes=hs.Schulz(spread)), np.r_[2:14:0.5, 30, 100]
    edges = (
        np.r_[0:30:0.05] if spread else 1 + np.r_[0, np.geomspace(1e-7, 0.05, 60), 0.052:40:0.004]
    )
    nodes, weights = np.polynomial.legendre.leggauss(8)
    r = (edges[:-1, None] + np.outer(np.diff(edges), nodes + 1) / 2).ravel()
    g = fluid.radial_distribution(r)
    h = (r * (g - 1) * np.sin(q[:, None] * r)) @ np.outer(np.diff(edges), weights / 2).ravel() / q
    if not spread:
        h -= (np.sin(q) - q * np.cos(q)) / q**3
        assert fluid.radial_distribution([0, 0.5, 1 - 1e-12]).tolist() == [0, 0, 0]
    density = 24 * eta / ((1 + spread**2) * (1 + 2 * spread**2))
    assert 1 + density * h == pytest.approx(fluid.structure_factor(q), rel=0.01)
    assert g.min() >= 0
    assert fluid.measurable_structure_factor(np.linspace(0, 40, 401)).min() > 0


@pytest.mark.slow
def test_the_contact_value_determines_large_q():
    """S - 1 tends to 24 eta g(contact) cos(q)/q^2."""
    fluid, q = THEORY.solve(eta=0.62), 2 * np.pi * 20_000
    expected = 24 * 0.62 * fluid.radial_distribution(1) / q**2
    assert fluid.structure_factor(q) - 1 == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("eta", [0.59, 0.61, 0.64])
def test_g_has_the_simulations_split_second_peak(eta):
    fluid, (r, g, error) = THEORY.solve(eta=eta), hs.reference.radial_distribution(eta=eta)
    binned = fluid.radial_distribution(r + np.array([[-0.00289], [0.00289]])).mean(axis=0)
    assert np.all((np.abs(binned - g) < 0.05 * g + 4 * error)[1:])  # Worst at the two cusps.
    first, dip, second = (
        binned[(r > a) & (r < b)] for a, b in ((1.7, 1.85), (1.85, 1.95), (1.95, 2.1))
    )
    assert dip.min() < 0.95 * min(first.max(), second.max())


def test_a_jammed_packing_that_it_was_not_fitted_to():
    """Means over 0.4 in q of V. Baranau's 10000 spheres at eta = 0.646479, scaled to eta = 0.64."""
    q = np.add.outer([3, 7.6, 10, 13.2], [-0.15, -0.05, 0.05, 0.15]) * (0.64 / 0.646479) ** (1 / 3)
    theirs, errors = [0.01037, 4.185, 0.4218, 1.495], np.array([0.00039, 0.061, 0.0047, 0.013])
    assert np.all(np.abs(THEORY.structure_factor(q, eta=0.64).mean(axis=1) - theirs) < 3 * errors)


def test_a_sweep_crosses_into_the_glass():
    q, eta = np.array([1.0, 7, 12]), np.array([0.6, 0.3, 0.63])
    rows = np.array([THEORY.structure_factor(q, eta=e) for e in eta])
    assert THEORY.structure_factor(q, eta=eta[:, None]) == pytest.approx(rows, rel=1e-12)
    assert THEORY.structure_factor(q, eta=eta) == pytest.approx(rows.diagonal(), rel=1e-12)


def test_past_jamming_it_refuses_with_the_limit():
    with pytest.raises(hs.NoSolution, match=r"past jamming.*limit .* eta = 0\.645\d* \([^)]*\)$"):
        THEORY.structure_factor(1, eta=[0.3, 0.65])
    with pytest.warns(hs.RangeWarning, match="to 0.64"):
        assert THEORY.structure_factor(7, eta=0.65, sizes=hs.Schulz(0.2)) > 1
    for other in (hs.BausColot(), hs.VerletWeis(), hs.RationalFunction()):
        with pytest.raises(hs.NoSolution, match="glass, up to jamming, use Calibrated"):
            other.solve(eta=0.63)


@pytest.mark.parametrize(
    ("eta", "sizes", "warns"),
    [
        (0.54, hs.LogNormal(0.3), False),
        (0.3, hs.Schulz(0.31), True),
        (0.54, hs.Mixture([50, 100], [0.95, 0.05]), False),
        (0.3, hs.Mixture([0.4, 1], [0.2, 0.8]), True),
        (0.5, hs.Mixture(np.linspace(0.4, 1.6, 13), np.hanning(13)), False),
        (0.3, hs.Mixture([*np.linspace(0.9, 1.1, 9), 4], [*np.ones(9), 0.02]), True),
        (0.64, hs.Normal(0.2), False),
        (0.56, hs.Schulz(0.25), True),
        (0.56, hs.Mixture([0.7, 1], [1, 1]), True),
        (0.56, hs.Mixture([1, 1.01, 1.02, 1.4, 1.41], [1] * 5), True),
    ],
)
def test_sizes_beyond_the_simulated_ones_warn(eta, sizes, warns):
    if warns:
        with pytest.warns(hs.RangeWarning, match="these sizes .* outside the tested range"):
            THEORY.solve(eta=eta, sizes=sizes)
    else:
        assert THEORY.solve(eta=eta, sizes=sizes).eta == eta


def in_bins(mixture, bins=81, width=0.012):
    """The same sizes, as narrow peaks of a histogram."""
    d = np.linspace(0.8 * min(mixture.diameters), 1.2 * max(mixture.diameters), bins)
    peaks = np.exp(-(((d[:, None] - mixture.diameters) / width) ** 2) / 2)
    return hs.Mixture(d, peaks / peaks.sum(axis=0) @ mixture.fractions)


def sampled(distribution, bins):
    d = np.linspace(1e-3, 1 + 9 * distribution.spread, bins)
    return hs.Mixture(d, np.exp(hs.sizes.log_density(distribution, d)))


@pytest.mark.parametrize(
    ("sizes", "highest"),
    [
        (hs.Mixture([0.75, 1, 1.25], [0.2, 0.6, 0.2]), START),
        (hs.Mixture([0.5, 1], [0.8, 0.2]), START),
        (hs.Mixture([0.7, 1], [1, 1]), START),
        (hs.Mixture([0.98, 1], [1, 1]), 0.64),
        (hs.Mixture([0.4, 1], [1, 1]), 0),
        (hs.Mixture([0.4, 0.8, 1.2, 1.6], [1, 4, 4, 1]), 0),
    ],
    ids=repr,
)
def test_a_mixture_is_tested_or_not_however_it_is_written(sizes, highest):
    d, x = np.array(sizes.diameters), np.array(sizes.fractions)
    split = hs.Mixture(np.outer(d, [0.999, 1, 1.001]).ravel(), np.repeat(x, 3))
    with_traces = hs.Mixture([0.01, *d, 5], [1e-9, *x, 1e-12])
    for written in (sizes, in_bins(sizes), split, with_traces, hs.Mixture(40 * d[::-1], x[::-1])):
        assert Range.of(THEORY, written).tested == pytest.approx((0, highest))


@pytest.mark.parametrize("kind", [hs.Schulz, hs.LogNormal, hs.Normal])
@pytest.mark.parametrize(
    ("spread", "highest"), [(0.05, 0.64), (0.2, 0.64), (0.3, START), (0.33, 0)]
)
def test_a_histogram_is_as_tested_as_its_distribution(kind, spread, highest):
    for written in (kind(spread), sampled(kind(spread), 50), sampled(kind(spread), 400)):
        assert Range.of(THEORY, written).tested == pytest.approx((0, highest))


@pytest.mark.parametrize(
    ("eta", "sizes"),
    [
        (0.63, hs.LogNormal(1)),
        (0.635, hs.LogNormal(0.7)),
        (0.54, hs.Mixture([0.1, 1], volume_fractions=[1, 1])),
        (0.57, hs.Mixture([0.1, 1], volume_fractions=[1, 1])),
    ],
    ids=repr,
)
@beyond_range
def test_a_correction_that_is_too_large_is_refused(eta, sizes):
    with quiet(), pytest.raises(hs.NoSolution, match=r"correction is too large.*PercusYevick"):
        THEORY.solve(eta=eta, sizes=sizes)
    assert hs.PercusYevick().structure_factor(0, eta=eta, sizes=sizes) > 0


@beyond_range
@pytest.mark.parametrize(
    ("eta", "sizes", "stated"),
    [
        (0.4, hs.Mixture([0.5, 1], [0.95, 0.05]), 0.015),
        (0.5, hs.Mixture([0.5, 1], [0.95, 0.05]), 0.04),
        (0.54, hs.Mixture([0.5, 1], [0.95, 0.05]), 0.07),
        (0.54, hs.Mixture([0.5, 1], [0.8, 0.2]), 0.07),
        (0.54, hs.Mixture(*gauss_rule(fine_rule(hs.Schulz(0.3)), 7)), 0.012),
    ],
)
def test_the_inconsistency_of_the_compressibility_is_as_stated(eta, sizes, stated):
    s, root = THEORY.solve(eta=eta, sizes=sizes).partial_structure_factors(0), sizes.fractions
    found = np.sqrt(root) @ np.linalg.solve(s, np.sqrt(root))
    assert THEORY.eos.inverse_compressibility(eta=eta, sizes=sizes) == pytest.approx(found, stated)


def test_species_of_one_size_have_partials_in_the_glass():
    fluid = THEORY.solve(eta=0.6, sizes=hs.Mixture([2, 2], [0.36, 0.64]))
    excess = fluid.structure_factor(3.5) - 1
    expected = np.eye(2) + np.outer([0.6, 0.8], [0.6, 0.8]) * excess
    assert fluid.partial_structure_factors(3.5) == pytest.approx(expected)

"""The reference hypernetted chain, against exact limits and other routes."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from liquid_study import random_states
from scipy.integrate import quad, simpson

import hardspheres as hs
from hardspheres.theories.reference_hnc import discretisation, solver

CHARGED, STICKY, SOFT = hs.Yukawa(25, 4), hs.SquareWell(1.4, 0.1), hs.LennardJones(1, 2.5)
STATES = [(CHARGED, 0.2), (STICKY, 0.4), (SOFT, 0.8 * np.pi / 6)]
NO_FORCE = hs.Yukawa(0, 1)
Q = np.array([1.0, 3, 5, 7, 12])
three_liquids = pytest.mark.parametrize(("u", "eta"), STATES, ids=str)
beyond_range = pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")


def integral(f, edges):
    """Simpson's rule between the jumps."""
    pieces = (np.linspace(a, b, 801) for a, b in pairwise(edges))
    return sum(simpson(f(r.clip(r[0] + 1e-11, r[-1] - 1e-11)), x=r) for r in pieces)


def kernel(q, r):
    return 4 * np.pi * r * r * np.sinc(q[:, None] * r / np.pi)


@pytest.mark.slow
@beyond_range
@pytest.mark.parametrize("eta", [0, 1e-4, 0.1, 0.3, 0.45, 0.494])
@pytest.mark.parametrize("hard", [hs.Calibrated(), hs.RationalFunction("liu")], ids=repr)
def test_with_no_force_it_is_the_reference(hard, eta):
    q, r = np.r_[0:60:0.05, 60:3000:7], np.r_[0:6:0.013, 1]
    fluid, expected = hs.ReferenceHNC(NO_FORCE, hard).solve(eta=eta), hard.solve(eta=eta)
    assert fluid.structure_factor(q) == pytest.approx(expected.structure_factor(q), rel=3e-3)
    assert fluid.radial_distribution(r) == pytest.approx(expected.radial_distribution(r), abs=5e-3)
    z = hard.eos.compressibility_factor(eta=eta)
    assert (fluid.compressibility_factor(), fluid.energy()) == pytest.approx((z, 0), rel=1e-3)


@beyond_range
def test_with_no_force_calibrated_is_given_back_past_freezing_too():
    q = np.arange(0, 60, 0.05)
    found, hard = (
        t.structure_factor(q, eta=0.54) for t in (hs.ReferenceHNC(NO_FORCE), hs.Calibrated())
    )
    assert found == pytest.approx(hard, rel=3e-3)


@pytest.mark.parametrize("eta", [0.1, 0.35, 0.49])
def test_with_no_force_and_polydispersity_it_is_nearly_the_reference(eta):
    state, q = {"eta": eta, "sizes": hs.Schulz(0.1)}, np.arange(0, 30, 0.1)
    fluid, hard = hs.ReferenceHNC(NO_FORCE).solve(**state), hs.Calibrated().solve(**state)
    for name in ("intensity", "structure_factor"):
        ratio = getattr(fluid, name)(q) / getattr(hard, name)(q)
        assert np.sqrt(np.mean((ratio - 1) ** 2)) < 0.01


@pytest.mark.parametrize(
    "u",
    [hs.SquareWell(3, 0.01), hs.Yukawa(1000, 100), hs.Yukawa(-3, 100), hs.LennardJones(1.5)],
    ids=str,
)
def test_the_dilute_gas_is_exact(u):
    eta, q = 1e-7, np.array([0, 2.5, 9, 26, 40, 333])
    fluid, rho = hs.ReferenceHNC(u).solve(eta=eta), 6 * eta / np.pi
    edges = [0.5, 1, 1.01, 1.03, 1.1, 1.5, 2, 3, 5, 8]
    core = -(0.5**3) * 4 * np.pi / 3 * exact_ball(q / 2)
    mayer = core + integral(lambda r: kernel(q, r) * np.expm1(-u(r)), edges)
    mayer[0] -= quad(lambda r: 4 * np.pi * r * r * u(r), 8, np.inf)[0]
    assert (fluid.structure_factor(q) - 1) / rho == pytest.approx(mayer, abs=0.02)
    assert (fluid.compressibility_factor() - 1) / rho == pytest.approx(-mayer[0] / 2, abs=1e-3)
    r = np.array([0.95, 1, 1.005, 1.011, 1.07, 2])
    assert fluid.radial_distribution(r) == pytest.approx(np.exp(-u(r)), rel=1e-4)


def exact_ball(x):
    x = np.maximum(x, 1e-3)
    return 3 * (np.sin(x) - x * np.cos(x)) / x**3


@three_liquids
def test_g_and_c_transform_to_s(u, eta):
    """The solver's grid limits this to about 1e-3, where the closed forms reach 1e-4."""
    fluid, rho, q = hs.ReferenceHNC(u).solve(eta=eta), 6 * eta / np.pi, np.r_[Q, 22, 30, 45, 150]
    edges = [0, 1, 1.1, 2, 2.5, 4, 6, 9, 12, 16, 20, 25, 30]
    h = integral(lambda r: kernel(q, r) * (fluid.radial_distribution(r) - 1), edges)
    c = integral(lambda r: kernel(q, r) * fluid.direct_correlation(r), edges)
    assert 1 + rho * h == pytest.approx(fluid.structure_factor(q), abs=1e-3)
    assert 1 - rho * c == pytest.approx(1 / fluid.structure_factor(q), rel=1e-3)


@three_liquids
def test_integrals_of_g_against_simpsons_rule(u, eta):
    fluid, rho = hs.ReferenceHNC(u).solve(eta=eta), 6 * eta / np.pi
    edges, g = [0.7, 1, 1.1, 2, 2.5, 6, 12, 25], fluid.radial_distribution
    energy = integral(lambda r: r * r * g(r) * np.where(g(r) > 0, u(r), 0), edges)
    assert fluid.energy() == pytest.approx(2 * np.pi * rho * energy, rel=1e-5)
    terms = integral(lambda r: r * r * (g(r) * np.log(g(r).clip(1e-99)) - g(r) + 1), [0, *edges])
    assert fluid.pair_entropy() == pytest.approx(-2 * np.pi * rho * terms, rel=1e-4)
    count = 4 * np.pi * rho * integral(lambda r: r * r * g(r), edges[:4])
    assert fluid.coordination_number(2) == pytest.approx(count, rel=1e-4)


def test_the_plain_chain_has_one_free_energy():
    """Its energy and virial routes agree exactly: dZ/d(1/T) = eta dU/d(eta), with U in epsilon."""

    def solved(coldness, eta):
        u = hs.SquareWell(coldness, 0.3) + hs.Yukawa(-0.5 * coldness, 2)
        return hs.ReferenceHNC(u, reference=None).solve(eta=eta)

    z = [solved(0.5 + step, 0.3).compressibility_factor() for step in (-1e-3, 1e-3)]
    energy = [solved(0.5, 0.3 + step).energy() / 0.5 for step in (-1e-3, 1e-3)]
    assert np.diff(z) == pytest.approx(0.3 * np.diff(energy), rel=1e-3)


def test_two_jumps_at_one_place_count_once_in_the_pressure():
    split = hs.SquareWell(0.3, 0.5) + hs.Potential(lambda r: np.where(r <= 1.5, -0.2, 0))
    found, whole = (hs.ReferenceHNC(u).solve(eta=0.3) for u in (split, hs.SquareWell(0.5, 0.5)))
    assert found.compressibility_factor() == pytest.approx(whole.compressibility_factor(), rel=1e-6)


@beyond_range
def test_a_long_tail_between_other_sizes_is_not_cut_off():
    u = hs.Potential(lambda r, a, b: (a - b) ** 2 * np.exp(-r / 5) / r)
    fluid = hs.ReferenceHNC(u).solve(eta=1e-8, sizes=hs.Mixture([0.9, 1.1], [1, 1]))
    mayer = quad(lambda r: 4 * np.pi * r * r * np.expm1(-u(r, 0.9, 1.1)), 1, 300)[0] - 4 * np.pi / 3
    rho = 6e-8 / np.pi / 1.03
    assert fluid.partial_structure_factors(0)[0, 1] == pytest.approx(rho / 2 * mayer, rel=5e-3)


def test_a_narrow_outer_well_is_not_missed():
    u = hs.Potential(([1, 15, 15, 15.01, 15.01], [0, 0, -3, -3, 0]), hard_core=True)
    b2 = 2 * np.pi / 3 * (1 - np.expm1(3) * (15.01**3 - 15**3))
    s = hs.ReferenceHNC(u).structure_factor(0, rho=1e-7)
    assert (1 - s) / 2e-7 == pytest.approx(b2, rel=1e-3)


@pytest.mark.slow
def test_a_tail_as_slow_as_the_inverse_fourth_power():
    """For r^-n the virial theorem gives Z - 1 = n U/3, which the plain chain obeys exactly."""
    u = hs.Potential(lambda r: r**-4, hard_core=False)
    fluid = hs.ReferenceHNC(u, reference=None).solve(eta=0.3)
    assert fluid.compressibility_factor() - 1 == pytest.approx(4 / 3 * fluid.energy(), rel=1e-4)


def test_the_edge_of_a_well_is_sharp():
    r = [1 - 1e-12, 1, 1.1 - 1e-12, 1.1 + 1e-12]
    g = hs.ReferenceHNC(STICKY).radial_distribution(r, eta=0.4)
    assert g[0] == 0 < g[2] < g[1]
    assert g[2] / g[3] == pytest.approx(np.exp(1.4))


@pytest.mark.slow
def test_own_potentials_are_the_built_in_ones():
    x = np.linspace(0.7, 2.5, 4000)
    for built_in, own, sizes in (
        (STICKY, hs.Potential(lambda r: -1.4 if r < 1.1 else 0.0), None),
        (STICKY, hs.Potential(([1, 1.1], [-1.4, -1.4])), None),
        (STICKY, hs.Potential(lambda r, a, b: -1.4 * (r < (a + b) / 2 + 0.1)), hs.Schulz(0.05)),
        (SOFT, hs.Potential((x, SOFT(x)), hard_core=False), hs.Schulz(0.05)),
    ):
        found, expected = (hs.ReferenceHNC(u).solve(eta=0.4, sizes=sizes) for u in (own, built_in))
        assert found.intensity(Q) == pytest.approx(expected.intensity(Q), rel=2e-4)
        assert found.compressibility_factor() == pytest.approx(
            expected.compressibility_factor(), abs=2e-3
        )


@pytest.mark.slow
@three_liquids
def test_there_is_no_step_on_the_way_to_monodisperse_spheres(u, eta):
    theory, q, r = hs.ReferenceHNC(u), np.r_[0, Q, 40], np.array([0.95, 1.05, 1.3, 2.2])
    equal, fluid = theory.solve(eta=eta), theory.solve(eta=eta, sizes=hs.Schulz(1e-5))
    assert fluid.intensity(q) == pytest.approx(equal.intensity(q), rel=1e-3)
    assert fluid.radial_distribution(r) == pytest.approx(equal.radial_distribution(r), abs=1e-3)
    assert fluid.energy() == pytest.approx(equal.energy(), rel=1e-4)


@pytest.mark.slow
@three_liquids
def test_g_of_a_distribution_transforms_to_s(u, eta):
    sizes = hs.Schulz(0.08)
    fluid, r = hs.ReferenceHNC(u).solve(eta=eta, sizes=sizes), np.linspace(0, 14, 701)
    h = simpson(kernel(Q, r) * (fluid.radial_distribution(r) - 1), x=r)
    rho = 6 * eta / np.pi / hs.sizes.moment(sizes, 3)
    assert 1 + rho * h == pytest.approx(fluid.structure_factor(Q), abs=5e-3)


@pytest.mark.slow
@beyond_range
@pytest.mark.parametrize("u", [STICKY, hs.LennardJones(1.5, 2.5)], ids=str)
def test_the_partials_of_a_binary(u):
    sizes = hs.Mixture([0.8, 1.2, 1.4], [0.5, 0.5, 0])
    fluid, q = hs.ReferenceHNC(u).solve(eta=0.3, sizes=sizes), np.r_[Q, 50]
    s, rho = fluid.partial_structure_factors(q), 1.8 / np.pi / 1.12
    edges = [0, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 2, 4, 8, 12]
    h = integral(
        lambda r: kernel(q, r) * (fluid.partial_radial_distributions(r)[:, 0, 1] - 1), edges
    )
    assert s[:, 0, 1] == pytest.approx(rho / 2 * h, abs=1e-3)
    assert s[:, :2, :2].sum(axis=(1, 2)) / 2 == pytest.approx(fluid.structure_factor(q), rel=1e-6)
    g = fluid.partial_radial_distributions([1.05, 1.45])
    assert g[:, :2, :2].mean(axis=(1, 2)) == pytest.approx(fluid.radial_distribution([1.05, 1.45]))
    assert g[1, 2, 2] > 1  # A size that is absent has neighbours of its own.


def test_intensity_follows_porods_law_with_no_oscillations():
    sizes, q = hs.Schulz(0.1), np.geomspace(300, 1e5, 12)
    found = hs.ReferenceHNC(CHARGED).solve(eta=0.2, sizes=sizes).intensity(q)
    assert found * q**4 == pytest.approx(2 * np.pi * 6 * 0.2 / 1.02, rel=2e-4)


@pytest.mark.slow
@beyond_range
@pytest.mark.parametrize(("u", "eta", "sizes"), list(random_states(18, seed=7)), ids=str)
def test_random_fluids_solve_and_do_not_depend_on_the_grid_or_the_way(u, eta, sizes, monkeypatch):
    def curve():
        fluid = hs.ReferenceHNC(u).solve(eta=eta, sizes=sizes)
        return fluid.measurable_structure_factor(np.linspace(0, 40, 81))

    s = curve()
    assert np.all(s > 0)
    if sizes is None:
        calls, converge = iter([None]), solver.converge  # Its first call fails, so it takes steps.
        monkeypatch.setattr(solver, "converge", lambda *a: next(calls, True) and converge(*a))
        assert curve() == pytest.approx(s, rel=1e-6)
        monkeypatch.setattr(discretisation, "_CELLS", 2 * discretisation._CELLS)
        monkeypatch.setattr(discretisation, "_REACH", 2 * discretisation._REACH)
        assert curve() == pytest.approx(s, rel=3e-3)


def test_a_dilute_gas_whose_hard_spheres_are_far_from_the_first_guess():
    u = hs.SquareWell(1.06, 0.0174) + hs.Yukawa(2.01, 0.589)
    found, plain = (hs.ReferenceHNC(u, hard).solve(eta=1.3e-4) for hard in ("calibrated", None))
    assert found.structure_factor(Q) == pytest.approx(plain.structure_factor(Q), rel=1e-6)


@pytest.mark.slow
def test_a_result_does_not_depend_on_what_was_solved_before():
    def curve(eta):
        return hs.ReferenceHNC(STICKY).structure_factor(Q, eta=eta)

    etas = np.linspace(0.05, 0.45, 9)
    with ThreadPoolExecutor(3) as pool:
        assert np.array_equal(list(pool.map(curve, etas)), [curve(e) for e in etas[::-1]][::-1])


def test_it_is_a_record_that_is_not_listed():
    theory = hs.ReferenceHNC(STICKY + CHARGED, reference=hs.RationalFunction("kolafa"))
    fluid = theory.solve(eta=0.1, sizes=hs.Schulz(0.05, radius=15))
    assert eval(repr(theory), vars(hs)) == theory
    assert pickle.loads(pickle.dumps(fluid)).intensity(0.1) == fluid.intensity(0.1)
    assert hs.ReferenceHNC not in hs.THEORIES.values()


def test_soft_spheres_may_exceed_close_packing():
    with pytest.warns(hs.RangeWarning, match="outside the tested range"):
        assert hs.ReferenceHNC(hs.LennardJones(40)).structure_factor(7, eta=0.9) > 0
    with pytest.raises(ValueError, match="close packing"):
        hs.ReferenceHNC(STICKY).solve(eta=0.9)


def test_the_mean_field_of_penetrable_spheres():
    """At high density, c = -u is exact for a bounded potential."""
    u, q = hs.Potential(lambda r: 0.1 * np.exp(-r * r), hard_core=False), np.array([0.0, 1, 3])
    with pytest.warns(hs.RangeWarning):
        s = hs.ReferenceHNC(u, reference=None).structure_factor(q, rho=20)
    assert 1 / s == pytest.approx(1 + 2 * np.pi**1.5 * np.exp(-q * q / 4), rel=3e-3)


@pytest.mark.slow
def test_your_own_equation_of_state_reaches_a_real_liquid():
    own = hs.RationalFunction(lambda eta: (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3)
    mine, same, other = (
        hs.ReferenceHNC(SOFT, hard).structure_factor(Q, rho=0.8)
        for hard in (own, hs.RationalFunction("carnahan-starling"), hs.PercusYevick())
    )
    assert mine == pytest.approx(same, rel=1e-5)
    assert mine != pytest.approx(other, rel=0.01)

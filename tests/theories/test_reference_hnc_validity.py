"""What the reference hypernetted chain warns of, and what it refuses."""

import exact
import numpy as np
import pytest

import hardspheres as hs

STICKY = hs.SquareWell(1.4, 0.1)
BINARY = hs.Mixture([0.97, 1.03], [1, 1])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("u", "rho", "sizes"),
    [
        (hs.LennardJones(0.9), 0.3, None),
        (hs.LennardJones(1.1), 0.25, hs.Mixture([0.95, 1, 1.05], [1, 2, 1])),
        (hs.SquareWell(1.2, 0.5), 0.3, None),
        (hs.SquareWell(4, 0.05), 0.4, None),
        (hs.Yukawa(-0.2, 0.3), 0.4, None),
    ],
    ids=str,
)
@pytest.mark.parametrize("hard", ["calibrated", None])
def test_the_two_phase_region_is_refused(u, rho, sizes, hard):
    with pytest.raises(hs.NoSolution, match="near or inside the two-phase region"):
        hs.ReferenceHNC(u, hard).solve(rho=rho, sizes=sizes)


def test_a_supercritical_fluid_is_not_said_to_separate():
    """The critical point is at T = 1.312, by NIST's Standard Reference Simulation Website."""
    with pytest.raises(hs.NoSolution, match=r"theory has no solution.*near or inside"):
        hs.ReferenceHNC(hs.LennardJones(1.35)).solve(rho=0.2)
    s = hs.ReferenceHNC(hs.LennardJones(1.4)).structure_factor(0, rho=[0.01, 0.05, 0.1])
    assert np.all(s > 1)  # And there is no warning.


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
@pytest.mark.parametrize(
    ("potential", "rho", "temperature"),
    [(hs.LennardJones, 0.25, 1.39), (lambda t: hs.SquareWell(1 / t, 0.5), 0.21, 1.35)],
    ids=["Lennard-Jones", "well"],
)
def test_the_solutions_end_where_the_manual_says(potential, rho, temperature):
    with pytest.raises(hs.NoSolution):
        hs.ReferenceHNC(potential(temperature)).solve(rho=rho)
    s = hs.ReferenceHNC(potential(temperature + 0.01)).structure_factor(0, rho=[0.2, 0.23, 0.26])
    assert np.all(s > 1)


@pytest.mark.parametrize(
    ("u", "state", "message"),
    [
        (hs.Yukawa(25, 4), {"eta": 0.26}, "probably frozen"),
        (hs.Yukawa(100, 4), {"eta": 0.25}, "far past freezing"),
        (hs.SquareWell(0.5, 0.05), {"eta": 0.52}, "probably frozen"),
        (hs.LennardJones(1.45), {"rho": 0.3}, "near a critical point"),
        (hs.LennardJones(0.9), {"rho": 0.03}, "may be metastable"),
        (hs.Potential(lambda r: 2 * np.exp(-r * r), False), {"eta": 0.2}, "pass through"),
        (hs.LennardJones(1), {"rho": 0.66}, "pressure is negative"),
        (hs.LennardJones(1), {"rho": 0.69}, "pressure is negative"),
        (hs.LennardJones(0.8), {"rho": 0.7}, "pressure is negative"),
        (hs.LennardJones(0.8), {"rho": [[0.7], [0.72]], "sizes": BINARY}, "binary.*is negative"),
        (STICKY, {"eta": 0.2, "sizes": BINARY}, "binary mixture"),
        (STICKY, {"eta": 0.2, "sizes": hs.Mixture([0.9, 1, 1, 2], [1, 2, 2, 0])}, "binary mixture"),
        (hs.SquareWell(3.7, 0.02), {"eta": 0.02}, "may be metastable"),
        (
            hs.Potential(lambda r, a, b: 60 * (a - b) ** 2 * (r < (a + b) / 2 + 0.5)),
            {"eta": 0.18, "sizes": hs.Mixture([0.95, 1.05], [1, 1])},
            "demix",
        ),
        (STICKY, {"eta": 0.2, "sizes": hs.Schulz(0.35)}, "these sizes"),
    ],
    ids=str,
)
def test_unreliable_states_warn_once(u, state, message):
    with pytest.warns(hs.RangeWarning, match=message) as caught:
        hs.ReferenceHNC(u).structure_factor([1, 7], **state)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("u", "message"),
    [
        (lambda r: 1 / r, r"use Potential\(f\)"),
        (hs.Potential(lambda r: 2 * r**-3, hard_core=False), r"goes as 1/r\^3,"),
        (hs.Potential(lambda r: np.sqrt(2 - r), hard_core=True), "is nan at r = 2"),
        (hs.Potential(lambda r: 1 / r), "does not decay"),
        (hs.Potential(lambda r: 1 + r**-6, hard_core=True), "does not decay"),
        (hs.Potential(lambda r: -np.exp(-r), hard_core=False), "no repulsion"),
    ],
)
def test_potentials_that_no_fluid_has(u, message):
    with pytest.raises(ValueError, match=message):
        hs.ReferenceHNC(u)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_forgotten_cutoff_is_named_and_the_units_are_not_blamed(sign):
    """This is the form of Asakura and Oosawa's potential, which must end at r = 1.4."""
    u = hs.Potential(lambda r: sign * 13 * (1 - 1.5 * r / 1.4 + 0.5 * (r / 1.4) ** 3))
    with pytest.raises(ValueError, match=r"it is -?2.4e\+15 kT.*--cutoff"):
        hs.ReferenceHNC(u)


@pytest.mark.parametrize(
    "u", [hs.Yukawa(0.1, 5e-4), hs.Potential(lambda r: r**-3.5, False)], ids=str
)
def test_a_grid_that_would_be_too_large_is_refused(u):
    with pytest.raises(ValueError, match="too large: the potential decays too slowly"):
        hs.ReferenceHNC(u).solve(eta=0.3)


@pytest.mark.parametrize(
    ("hard", "message"),
    [
        (hs.BausColot(), "inside the core"),
        (hs.BausColot("carnahan-starling", correction=1), "inside the core"),
        (
            hs.Theory.from_direct_correlation(lambda r, eta: 2.2 * exact.percus_yevick_c(r, eta)),
            "cannot be the reference",
        ),
        (
            hs.Theory.from_structure_factor(exact.percus_yevick_s, valid_range=(0, 0.1)),
            "only up to",
        ),
        (
            hs.RationalFunction("percus-yevick"),
            r"only up to.*The fault is in its equation of state",
        ),
        (hs.RationalFunction(lambda eta: 1 + 4 * eta), r"Z must exceed[^R]*$"),
        (hs.ReferenceHNC(STICKY, reference=None), "theory of hard spheres"),
    ],
)
def test_references_that_cannot_serve(hard, message):
    with pytest.raises(ValueError, match=message):
        hs.ReferenceHNC(STICKY, reference=hard)

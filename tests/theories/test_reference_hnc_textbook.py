"""The reference hypernetted chain, against solvers that share no code with it."""

import numpy as np
import pytest
import textbook_solver

import hardspheres as hs
from hardspheres.theories.reference_hnc import reference_system

CHARGED, STICKY, SOFT = hs.Yukawa(25, 4), hs.SquareWell(1.4, 0.1), hs.LennardJones(1, 2.5)
STATES = [(CHARGED, 0.2), (STICKY, 0.4), (SOFT, 0.8 * np.pi / 6)]
Q = np.array([1.0, 3, 5, 7, 12])
three_liquids = pytest.mark.parametrize(("u", "eta"), STATES, ids=str)


@pytest.mark.parametrize(
    ("state", "sizes", "expected"),
    [
        (STATES[0], None, [0.0174, 0.0805, 2.2377, 0.7216, 0.9157]),
        (STATES[0], hs.Schulz(0.1), [0.0305, 0.1160, 2.112, 0.7769, 0.9388]),
        (STATES[1], None, [0.1550, 0.1808, 0.4251, 1.8657, 1.0016]),
        (STATES[2], None, [0.1007, 0.0957, 0.3469, 2.0242, 1.1284]),
    ],
)
def test_the_plain_chain_against_quoted_values(state, sizes, expected):
    """These values and the next test's are from a second program, which is not included."""
    fluid = hs.ReferenceHNC(state[0], reference=None).solve(eta=state[1], sizes=sizes)
    assert fluid.measurable_structure_factor(Q) == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize(
    ("state", "diameter", "expected"),
    [
        (STATES[0], 1.344, [0.0132, 0.0589, 2.733, 0.629, 0.884]),
        (STATES[2], 1.006, [0.0563, 0.0733, 0.318, 2.040, 1.179]),
    ],
)
def test_lados_criterion_against_quoted_values(state, diameter, expected):
    uncorrected = reference_system.Constants(0, 0)
    solution = hs.ReferenceHNC(state[0])._solve_polydisperse(state[1], None, uncorrected)
    assert 1 + solution.liquid.solved.iterate.delta == pytest.approx(diameter, abs=1e-3)
    assert solution.structure_factor(Q) == pytest.approx(expected, rel=3e-3, abs=5e-5)  # Rounded.


@three_liquids
def test_the_plain_chain_against_the_textbook_solver(u, eta):
    expected = textbook_solver.solve(u(textbook_solver.R), 6 * eta / np.pi)
    fluid = hs.ReferenceHNC(u, reference=None).solve(eta=eta)
    assert fluid.structure_factor(textbook_solver.Q) == pytest.approx(expected.s, abs=2e-3)
    miss = np.abs(fluid.radial_distribution(textbook_solver.R) - expected.g)
    # A well leaves kinks in g at r = 2 and 2.1, which the package's coarser grid rounds off.
    near_kinks = (u == STICKY) & (np.abs(textbook_solver.R - 2.05) < 0.1)
    assert np.all(miss < np.where(near_kinks, 4e-3, 2e-3))


@pytest.mark.slow
@pytest.mark.parametrize(("u", "eta"), [STATES[0], STATES[2]], ids=str)
def test_lados_criterion_against_the_textbook_solver(u, eta):
    r, rho = textbook_solver.R, 6 * eta / np.pi
    diameter, expected = textbook_solver.solve_with_lado(u(r), rho, hs.Calibrated())
    solution = hs.ReferenceHNC(u)._solve_polydisperse(eta, None, reference_system.Constants(0, 0))
    assert 1 + solution.liquid.solved.iterate.delta == pytest.approx(diameter, abs=1e-3)
    assert solution.structure_factor(textbook_solver.Q) == pytest.approx(expected.s, rel=3e-3)
    felt = expected.g > 1e-12
    force = (u(r[felt] - 1e-6) - u(r[felt] + 1e-6)) / 2e-6
    virial = 2 * np.pi / 3 * rho * np.trapezoid(force * (r**3 * expected.g)[felt], r[felt])
    z = hs.ReferenceHNC(u).solve(eta=eta).compressibility_factor()
    assert z == pytest.approx(1 + virial, abs=0.01)

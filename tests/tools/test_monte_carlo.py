"""The Monte Carlo of pair potentials, against exact limits and an independent simulation."""

from pathlib import Path

import numpy as np
import pytest
from simulation import liquid_states
from simulation.forces import Forces
from simulation.liquids import Liquid
from simulation.metropolis import energy_and_virial
from simulation.samples import Sample

import hardspheres as hs
from hardspheres.reference.liquids import liquids


def test_the_package_ships_each_state_and_a_third_are_held_out():
    shipped = Path(hs.reference.__file__).parent.glob("data/potentials/*")
    assert {path.stem for path in shipped} == set(map(str, liquid_states.FULL))
    assert 3 * sum(not liquid.fitted for liquid in liquids()) >= len(liquids()) >= 30


@pytest.mark.slow
def test_the_energy_is_the_sum_over_pairs_of_the_packages_potential():
    forces = Forces((("yukawa", 3, 4), ("well", 1.4, 0.3), ("lennard-jones", 1.2, 2.5)))
    u = hs.Yukawa(3, 4) + hs.SquareWell(1.4, 0.3) + hs.LennardJones(1.2, 2.5)
    rng = np.random.default_rng(0)
    positions = 1.5 * np.indices((6, 6, 6)).reshape(3, -1) + rng.uniform(0, 0.25, (3, 216))
    sizes, total = rng.choice([0.8, 1.2], 216), 0
    apart = positions[:, :, None] - positions[:, None]
    r = np.linalg.norm(apart - 9 * np.rint(apart / 9), axis=0) + 1e3 * np.eye(216)
    for a, b in np.ndindex(2, 2):
        a, b = (0.8, 1.2)[a], (0.8, 1.2)[b]
        total += u(r[np.ix_(sizes == a, sizes == b)], a, b).sum() / 2
    single = [values.astype(np.float32) for values in (positions, sizes)]
    found, _ = energy_and_virial(*single, np.float32(9), forces.tables())
    assert found == pytest.approx(total, abs=216 * 0.003)  # What the cut of the Yukawa term loses.


@pytest.mark.slow
def test_with_no_force_it_has_the_pressure_of_hard_spheres():
    state = Liquid(Forces((("well", 0.0, 0.1),)), 0.3, Sample("schulz", 0.1), 1200, blocks=3, n=256)
    z = hs.equation_of_state("kolafa").compressibility_factor(eta=0.3, sizes=hs.Schulz(0.1))
    assert state.run(np.random.default_rng(0))["z"].mean() == pytest.approx(z, rel=0.06)


@pytest.mark.parametrize(
    ("u", "eta", "means"),
    [
        (hs.Yukawa(25, 4), 0.2, [0.0356, 2.139, 0.6481, 1.2021]),
        (hs.SquareWell(1.4, 0.1), 0.4, [0.1635, 0.4361, 1.789, 0.7098]),
    ],
    ids=str,
)
def test_shipped_results_against_a_monte_carlo_that_shares_no_code(u, eta, means):
    """That program is not included. These are its means over ten bins, from q = 2, 4.5, 6.5 and 9.

    Its box, and so its q, differ from ours.
    """
    curve = hs.reference.structure_factor(eta=eta, potential=u)
    found = [curve.value[(curve.q > q) & (curve.q < q + 1)].mean() for q in (2, 4.5, 6.5, 9)]
    assert found == pytest.approx(means, rel=0.015)

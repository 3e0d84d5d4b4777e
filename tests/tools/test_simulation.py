import multiprocessing.dummy
import os
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
import simulate
from numba import njit
from scipy.spatial import cKDTree
from simulation import campaign, observables, protocols, spectra, swaps
from simulation.dynamics import Spheres, fcc_sites
from simulation.samples import Sample

import hardspheres as hs


@pytest.mark.slow
def test_a_tiny_campaign_is_right_and_resumes(tmp_path, monkeypatch):
    command = ["simulate.py", "--tiny", f"--runs={tmp_path / 'runs'}", f"--output={tmp_path}"]
    # Each worker would compile the loops for itself.
    monkeypatch.setattr(sys, "argv", [*command, "--workers=1"])

    @mock.patch.dict(os.environ)
    def run():
        simulate.main()
        return {path.stem: path.read_text() for path in tmp_path.glob("*.csv")}

    first = run()
    lost, *kept = sorted((tmp_path / "runs").glob("fluid_0*"))
    lost.unlink()
    (tmp_path / "wca.csv").unlink()
    times = [path.stat().st_mtime_ns for path in kept]
    # The first run has tested the worker process, and a thread starts far sooner.
    threads = mock.Mock(get_context=lambda method: multiprocessing.dummy)
    monkeypatch.setattr(campaign, "multiprocessing", threads)
    assert run() == first
    assert [path.stat().st_mtime_ns for path in kept] == times

    table = {
        name: np.genfromtxt(text.splitlines()[1:], delimiter=",", names=True, dtype=None)
        for name, text in first.items()
    }
    fluid, _, crystal = table["thermodynamics"]
    kolafa, theory = hs.equation_of_state("kolafa"), hs.RationalFunction()
    assert fluid["z"] == pytest.approx(3.269412, rel=0.015)
    assert fluid["mu"] == pytest.approx(kolafa.excess_chemical_potential(rho=0.5), abs=0.1)
    speedy = hs.equation_of_state("speedy-crystal").compressibility_factor(rho=1.2)
    assert crystal["z"] == pytest.approx(speedy, rel=0.01)
    s, g = table["structure_factor"], table["radial_distribution"]
    assert np.median(abs(s["s"] / theory.structure_factor(s["q"], rho=0.5) - 1)) < 0.03
    assert np.median(abs(g["g"] - theory.radial_distribution(g["r"], rho=0.5))) < 0.02
    assert table["wca"]["pressure"] == pytest.approx(1.712, rel=0.03)  # Roundy's group (2021).

    mixed, glass = (np.load(path) for path in sorted((tmp_path / "states").iterdir()))
    assert mixed["z"] == pytest.approx(
        kolafa.compressibility_factor(eta=0.3, sizes=hs.Schulz(0.1)), rel=0.015
    )
    expected = theory.solve(eta=0.3, sizes=hs.Schulz(0.1)).measurable_structure_factor(
        mixed["q"][0]
    )
    assert np.median(abs(mixed["s"][0, 1] / expected - 1)) < 0.03
    assert glass["z"] == pytest.approx(
        [20, 35], rel=0.1
    )  # Near 2.8/(1 - eta/0.652), as Speedy has.


@pytest.mark.parametrize("shape", ["schulz", "lognormal", "normal"])
def test_a_sample_has_its_distributions_moments(shape):
    d, sizes = Sample(shape, 0.3).diameters(2500), hs.sizes.DISTRIBUTIONS[shape](0.3)
    for order in (1, 2, 3, 6):
        assert np.mean(d**order) == pytest.approx(hs.sizes.moment(sizes, order), rel=1e-3 * order)


@pytest.mark.slow
def test_swaps_keep_the_sizes_and_never_overlap():
    rng, d = np.random.default_rng(0), Sample("schulz", 0.2).diameters(400)
    spheres = Spheres.points(400, 0.9, rng, d)
    spheres.grow(1.0, 0.05)
    for _ in range(5):
        swaps.swap(spheres, 6, rng)
        spheres.run(0.2)
    assert np.array_equal(np.sort(spheres.sizes), d)
    assert np.mean(spheres.sizes != d) > 0.9
    assert not len(
        observables.close_pairs(spheres.positions, spheres.box, spheres.sizes, 1 - 1e-10)[0]
    )
    assert spheres.temperature == pytest.approx(1, rel=1e-10)


@pytest.mark.slow
def test_each_amplitudes_spectrum_against_a_direct_sum():
    rng, box = np.random.default_rng(0), 5.0
    positions, d = 5 * rng.random((60, 3)), rng.permutation(Sample("schulz", 0.2).diameters(60))
    vectors = 2 * np.pi / box * (np.indices((19,) * 3).reshape(3, -1).T - 9)
    q = np.linalg.norm(vectors, axis=1)
    members = [q // 0.1 == shell for shell in np.unique(q[(q > 5) & (q < 11)] // 0.1)]
    found = spectra.Spectra(box, 5, 11, np.sort(d)).measure(positions, d)
    for row, amplitude in zip(found, spectra.AMPLITUDES.values(), strict=True):
        f = amplitude(q[:, None] + 1e-9, d)
        s = np.abs((f * np.exp(1j * vectors @ positions.T)).sum(axis=1)) ** 2 / (f * f).sum(axis=1)
        assert row == pytest.approx([s[m].mean() for m in members], rel=0.015)


def test_the_package_ships_each_state_of_the_campaign():
    shipped = Path(hs.reference.__file__).parent.glob("data/states/*")
    assert {path.stem for path in shipped} == set(map(str, campaign.POLYDISPERSE_AND_GLASS))


@pytest.mark.slow
def test_dynamics_keeps_energy_and_never_overlaps():
    spheres = Spheres.points(500, 1.1, np.random.default_rng(0))
    spheres.grow(1.0, 0.05)
    spheres.run(3.0)
    assert spheres.temperature == pytest.approx(1, rel=1e-10)
    assert not cKDTree(spheres.positions, boxsize=spheres.box).query_pairs(1 - 1e-10)
    assert observables.crystal_fraction(spheres.positions, spheres.box) < 0.02
    assert observables.crystal_fraction(fcc_sites(500) * spheres.box, spheres.box) == 1


@pytest.mark.slow
def test_a_run_that_holds_crystal_is_dropped(monkeypatch):
    monkeypatch.setattr(Spheres, "points", Spheres.crystal)
    assert protocols.Fluid(1.04, 5, n=256, equilibration=1).run(np.random.default_rng(0)) == {}


@pytest.mark.slow
def test_shells_against_a_direct_sum():
    box, positions = 5.0, 5 * np.random.default_rng(0).random((40, 3))
    vectors = 2 * np.pi / box * (np.indices((13,) * 3).reshape(3, -1).T - 6)
    q = np.linalg.norm(vectors, axis=1)
    s = np.abs(np.exp(1j * vectors @ positions.T).sum(axis=1)) ** 2 / 40
    members = [q // 0.1 == shell for shell in np.unique(q[(q > 1) & (q < 7)] // 0.1)]
    shells = observables.Shells(box, 1, 7)
    assert shells.mean_q == pytest.approx([q[m].mean() for m in members])
    assert shells.measure(positions) == pytest.approx([s[m].mean() for m in members], rel=2e-3)


@njit(fastmath=True, error_model="numpy")
def energy_and_virial(x, i, at, box):
    """`x` has a row for each axis. With no branch in the loop, several pairs are done at once."""
    energy = virial = 0.0
    for j in range(x.shape[1]):
        r2 = 0.0
        for k in range(3):
            d = at[k] - x[k, j]
            r2 += (d - box * np.rint(d / box)) ** 2
        felt = (j != i) & (r2 < 2 ** (1 / 3))
        inverse_r6 = felt / max(r2 * r2 * r2, 1e-100)
        energy += 4 * inverse_r6 * (inverse_r6 - 1) + felt
        virial += 24 * inverse_r6 * (2 * inverse_r6 - 1)
    return energy, virial


@njit
def metropolis_virial(x, box, temperature, sweeps, rng):
    total = 0.0
    for sweep in range(-200, sweeps):
        for i in range(x.shape[1]):
            here = (x[0, i], x[1, i], x[2, i])
            step = (rng.random() - 0.5, rng.random() - 0.5, rng.random() - 0.5)
            trial = (here[0] + step[0], here[1] + step[1], here[2] + step[2])
            energy, virial = energy_and_virial(x, i, here, box)
            total += virial / 2 * (sweep >= 0)
            rise = energy_and_virial(x, i, trial, box)[0] - energy
            if rng.random() < np.exp(-rise / temperature):
                x[0, i], x[1, i], x[2, i] = trial
    return total / sweeps


@pytest.mark.slow
def test_shipped_wca_pressure_against_monte_carlo():
    """At this state the published value that we compare with is 1.5% lower than ours."""
    box = (108 / 0.3) ** (1 / 3)
    start = np.ascontiguousarray(fcc_sites(108).T * box)
    virial = metropolis_virial(start, box, 0.75, 60_000, np.random.default_rng(0))
    table = hs.reference.wca_pressures()
    shipped = table[(table["rho"] == 0.3) & (table["temperature"] == 0.75)]["pressure"]
    assert shipped == pytest.approx([0.3 * 0.75 + virial / (3 * box**3)], rel=0.005)

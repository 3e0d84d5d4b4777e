"""Time the public calls beside sasmodels' compiled kernels, and beside mixscatter.

Every call has a new state, and includes all checks. The output is Markdown.
"""

import argparse
import os
import platform
import subprocess
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable
from importlib.metadata import version

import mixscatter
import numpy as np
from fit_curves import sample
from sasmodels.core import load_model
from sasmodels.direct_model import call_kernel

import hardspheres as hs
from hardspheres.reference.liquids import liquids
from hardspheres.state import quiet

RADIUS = 50.0
ROUNDS = 25
WITHOUT_AVX512 = {
    "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
    "OPENBLAS_CORETYPE": "Haswell",
}


def seconds_per_call(
    contenders: dict[str, Callable], arguments: list, rounds: int = ROUNDS
) -> dict[str, float]:
    """The best round of each. They take turns, so that a busy spell hits them all alike."""
    best = dict.fromkeys(contenders, np.inf)
    for _ in range(rounds):
        for name, call in contenders.items():
            start = time.perf_counter()
            for argument in arguments:
                call(argument)
            best[name] = min(best[name], (time.perf_counter() - start) / len(arguments))
    return best


def race(model, points: int, calls: int, sweep: bool = False) -> dict[str, float]:
    q = np.linspace(0.001, 0.3, points)
    kernel = model.make_kernel([q])
    etas = np.random.default_rng(0).uniform(0.05, 0.5, calls)

    def theirs(eta):
        return call_kernel(kernel, {"radius_effective": RADIUS, "volfraction": eta})

    contenders = {"sasmodels": (lambda e: [theirs(eta) for eta in e.flat]) if sweep else theirs}
    for name, kind in hs.THEORIES.items():
        ours = kind().structure_factor
        contenders[name] = lambda eta, ours=ours: ours(q, eta=eta, radius=RADIUS)
    return seconds_per_call(contenders, [etas[:, None]] if sweep else etas.tolist())


def race_with_polydispersity(calls: int = 20) -> dict[str, float]:
    """The measurable S(q) at 200 q, for a Schulz polydispersity near 10%."""
    q, rng = np.linspace(0.001, 0.3, 200), np.random.default_rng(0)

    def theirs(state):
        eta, spread = state
        sizes = mixscatter.FlorySchulzMixture(8, RADIUS, spread**-2 - 1)
        liquid = mixscatter.PercusYevick(q, sizes, eta)
        return mixscatter.measurable_structure_factor(liquid, mixscatter.SimpleSphere(q, sizes, 1))

    contenders = {"mixscatter": theirs}
    for kind in (hs.PercusYevick, hs.RationalFunction, hs.Calibrated):
        contenders[kind.name] = lambda state, solve=kind().solve: solve(  # noqa: B008
            eta=state[0], sizes=hs.Schulz(state[1], radius=RADIUS)
        ).measurable_structure_factor(q)
    return seconds_per_call(contenders, rng.uniform((0.05, 0.09), (0.5, 0.11), (calls, 2)).tolist())


def race_with_a_potential() -> dict[str, float]:
    """A new theory, `solve` and the measurable S(q) at 200 q, for each simulated liquid."""
    q, work = np.linspace(0.001, 0.3, 200), {}
    for name in ("two_yukawa", "hayter_msa"):
        kernel = load_model(name, dtype="double").make_kernel([q])
        work[name] = lambda _, kernel=kernel: call_kernel(kernel, {})
    for liquid in liquids():
        work[liquid] = lambda _, liquid=liquid: (
            hs.ReferenceHNC(liquid.potential)
            .solve(eta=liquid.eta, sizes=liquid.sizes)
            .measurable_structure_factor(2 * RADIUS * q)
        )
    with quiet():
        best = seconds_per_call(work, [None], rounds=5)
    times = {f"sasmodels' {name}, at its defaults": best.pop(name) for name in list(best)[:2]}
    for title, polydisperse in (("monodisperse", False), ("polydisperse", True)):
        own = [seconds for liquid, seconds in best.items() if bool(liquid.sizes) == polydisperse]
        times |= {f"{title}, median": np.median(own), f"{title}, slowest": max(own)}
    return times


def free_energies() -> dict[str, tuple[float, float]]:
    """The seconds that each takes, and those of one solve of the same liquid."""
    soft, well = hs.LennardJones(1.0), hs.SquareWell(1.0, 0.5)
    rows = {}
    for title, u, sizes in (
        ("Lennard-Jones", soft, None),
        ("Lennard-Jones, Schulz 10%", soft, hs.Schulz(0.1)),
        ("a well of width 0.5", well, None),
    ):
        theory, state = hs.ReferenceHNC(u), {"rho": 0.75, "sizes": sizes}
        unused = [theory.solve(**state) for _ in range(5)]  # A Structure keeps its f.
        work = {
            "solve": lambda _, theory=theory, state=state: theory.solve(**state),
            "excess_free_energy": lambda _, unused=unused: unused.pop().excess_free_energy(),
        }
        if sizes is None:
            work["coexistence"] = lambda _, theory=theory: theory.coexistence()
        best = seconds_per_call(work, [None], rounds=5)
        solve = best.pop("solve")
        rows |= {f"`{name}`: {title}": (seconds, solve) for name, seconds in best.items()}
    return dict(sorted(rows.items(), key=lambda row: "coexistence" in row[0]))


def other_work() -> dict[str, float]:
    theory, bins = hs.Calibrated(), np.linspace(0.6, 1.5, 500)
    histogram = hs.Mixture(bins, bins**99 * np.exp(100 * (1 - bins)))
    q, r = np.linspace(0, 30, 200), np.linspace(0, 5, 2000)

    def scalars(_):
        fluid = theory.solve(eta=0.45)
        return [fluid.radial_distribution(x) for x in r.tolist()]

    work = {
        "solve, and 2000 scalar calls of g(r)": scalars,
        "solve, and g(r) at 2000 r": lambda _: theory.radial_distribution(r, eta=0.45),
        "the same in the glass": lambda _: theory.radial_distribution(r, eta=0.62),
        "the same with 10% polydispersity": lambda _: theory.radial_distribution(
            r, eta=0.45, sizes=hs.Schulz(0.1)
        ),
        "the same with a histogram of 500 sizes": lambda _: theory.radial_distribution(
            r, eta=0.45, sizes=histogram
        ),
        "solve, and I(q) at 200 q, with that histogram": lambda _: theory.solve(
            eta=0.45, sizes=histogram
        ).intensity(q),
        "solve, and S(q) at 200 q in the glass": lambda _: theory.structure_factor(q, eta=0.62),
    }
    return seconds_per_call(work, [None])


def fits() -> dict[str, float]:
    """Default fits, suggestions included, of 150 points like those of real samples."""
    q, rng = np.geomspace(0.3, 25, 150), np.random.default_rng(0)

    def measured(value, q=q):
        return hs.Curve(q, rng.normal(value, value / 100), value / 100)

    micelles = measured(sample(0.018, 0.1, contact=22, screening=1, q=q))
    misfit = 1 + 0.03 * np.sin(5 * np.log(q))
    curves = {
        "droplets that need no extra term": measured(sample(0.07, 0.2, q=q)),
        "dense silica with an upturn, which stays poor": measured(
            misfit * sample(0.5, 0.1, core=0.87, upturn=2, q=q)
        ),
        "a hollow protein with aggregates": measured(
            sample(0.002, 0.02, core=0.68, shell=1, upturn=2.3, q=q)
        ),
        "only the smeared tail of large spheres": measured(
            sample(0.005, 0.02, resolution=0.1, q=60 * q), 60 * q
        ),
        "charged micelles": micelles,
    }
    work = {name: lambda _, c=curve: hs.fit_intensity(c) for name, curve in curves.items()}
    work["the same with charged=True"] = lambda _: hs.fit_intensity(micelles, charged=True)
    with warnings.catch_warnings(action="ignore", category=hs.DataWarning):
        return seconds_per_call(work, [None], rounds=3)


def peak_memory(theory: hs.Theory) -> float:
    """Peak allocation over the size of the result, for 1e7 points."""
    q = np.linspace(0.001, 0.3, 10**7)
    tracemalloc.start()
    size = theory.structure_factor(q, eta=0.4, radius=RADIUS).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / size


def print_table(rows: dict[str, dict[str, float]]) -> None:
    """The first contender of each row is the peer."""
    names = list(next(iter(rows.values())))
    print("\n| work |", " | ".join(names), "|\n" + "|---" * (len(names) + 1) + "|")
    for work, times in rows.items():
        theirs, *ours = times.values()
        cells = [f"{1e3 * t:.3g} ms ({theirs / t:.1f}×)" for t in ours]
        print(f"| {work} | {1e3 * theirs:.3g} ms |", " | ".join(cells), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-avx512", action="store_true", help="as on most laptops")
    if parser.parse_args().no_avx512:  # NumPy reads these when it is imported.
        sys.exit(subprocess.call([sys.executable, __file__], env=os.environ | WITHOUT_AVX512))
    model = load_model("hardsphere", dtype="double")
    versions = [f"{name} {version(name)}" for name in ("numpy", "sasmodels", "mixscatter")]
    print(", ".join([platform.machine(), f"Python {platform.python_version()}", *versions]))
    settings = {
        "200 q": (200, 200),
        "1e4 q": (10**4, 30),
        "1e6 q": (10**6, 1),
        "1000 η × 1000 q": (1000, 1000, True),
    }
    print_table({work: race(model, *setting) for work, setting in settings.items()})
    print_table({"200 q, Schulz 10%": race_with_polydispersity()})
    for title, times in (("a potential", race_with_a_potential()), ("Calibrated", other_work())):
        print(f"\n| work with {title} | time |\n|---|---|")
        for work, seconds in times.items():
            print(f"| {work} | {1e3 * seconds:.3g} ms |")
    print("\n| free energy and coexistence | time | in solves |\n|---|---|---|")
    for work, (seconds, solve) in free_energies().items():
        print(f"| {work} | {1e3 * seconds:.3g} ms | {seconds / solve:.1f} |")
    print("\n| fit of I(q) | time |\n|---|---|")
    for work, seconds in fits().items():
        print(f"| {work} | {seconds:.1f} s |")
    peak = max(peak_memory(kind()) for kind in hs.THEORIES.values())
    print(f"\npeak memory / result, 1e7 q: {peak:.1f}")
    imports = seconds_per_call(
        {
            name: lambda _, name=name: subprocess.run([sys.executable, "-c", f"import {name}"])
            for name in ("numpy", "hardspheres")
        },
        [None],
    )
    print(f"import hardspheres / import numpy: {imports['hardspheres'] / imports['numpy']:.2f}")


if __name__ == "__main__":
    main()

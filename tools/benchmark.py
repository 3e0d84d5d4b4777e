"""Time each theory's public S(q) call beside sasmodels' compiled `hardsphere` kernel.

Every call has a new eta, and includes all checks. The output is Markdown.
"""

import platform
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import sasmodels
from sasmodels.core import load_model
from sasmodels.direct_model import call_kernel

import hardspheres as hs

RADIUS = 50.0
ROUNDS = 9


def seconds_per_call(contenders: dict[str, Callable], arguments: list) -> dict[str, float]:
    """The best round of each. They take turns, so that a busy spell hits them all alike."""
    best = dict.fromkeys(contenders, np.inf)
    for _ in range(ROUNDS):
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


def peak_memory(theory: hs.Theory) -> float:
    """Peak allocation over the size of the result, for 1e7 points."""
    q = np.linspace(0.001, 0.3, 10**7)
    tracemalloc.start()
    size = theory.structure_factor(q, eta=0.4, radius=RADIUS).nbytes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / size


def main() -> None:
    model = load_model("hardsphere", dtype="double")
    print(
        f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}, "
        f"sasmodels {sasmodels.__version__}\n"
    )
    print("| work | sasmodels |", " | ".join(hs.THEORIES), "|")
    print("|---" * (len(hs.THEORIES) + 2) + "|")
    for work, setting in {
        "200 q": (200, 300),
        "1e4 q": (10**4, 50),
        "1e6 q": (10**6, 1),
        "1000 η × 1000 q": (1000, 1000, True),
    }.items():
        times = race(model, *setting)
        theirs = times.pop("sasmodels")
        cells = [f"{1e3 * t:.3g} ms ({theirs / t:.1f}×)" for t in times.values()]
        print(f"| {work} | {1e3 * theirs:.3g} ms |", " | ".join(cells), "|")
    peaks = [f"{peak_memory(kind()):.1f}" for kind in hs.THEORIES.values()]
    print("| peak memory / result, 1e7 q | |", " | ".join(peaks), "|")
    imports = seconds_per_call(
        {
            name: lambda _, name=name: subprocess.run([sys.executable, "-c", f"import {name}"])
            for name in ("numpy", "hardspheres")
        },
        [None],
    )
    print(f"\nimport hardspheres / import numpy: {imports['hardspheres'] / imports['numpy']:.2f}")


if __name__ == "__main__":
    main()

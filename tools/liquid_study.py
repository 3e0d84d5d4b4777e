"""Solve random fluid states with `ReferenceHNC`, and report any that fail and how long they take.

The states are drawn from rules of thumb for where a fluid is stable, and not from the theory.
"""

import argparse
import time
import warnings
from collections import Counter
from collections.abc import Iterator

import numpy as np

import hardspheres as hs
from hardspheres.sasview.liquids import FREEZING_COUPLING

SLOW = 1.0  # A state that takes more seconds than this is shown.
KINDS = ("charged", "charged", "well", "attractive", "lennard-jones", "sum")


def random_states(count: int, seed: int) -> Iterator[tuple]:
    """Each is a potential, eta and sizes. One in four is polydisperse, by up to 30%."""
    rng = np.random.default_rng(seed)
    for k in range(count):
        while (found := _draw(KINDS[k % len(KINDS)], rng)) is None:
            pass
        shape = (hs.Schulz, hs.LogNormal, hs.Normal)[rng.integers(3)]
        yield *found, shape(rng.uniform(0.01, 0.3)) if rng.random() < 0.25 else None


def _draw(kind: str, rng) -> tuple | None:
    """None means that the state that was drawn is probably not a fluid."""

    def log_uniform(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    eta = log_uniform(1e-4, 0.49) if rng.random() < 0.4 else rng.uniform(1e-4, 0.49)
    if kind == "lennard-jones":  # Above the critical point, or in the liquid.
        hot = rng.random() < 0.6
        temperature = log_uniform(1.4, 20) if hot else rng.uniform(0.72, 1.3)
        freezing = 0.92 * temperature**0.25 * np.pi / 6
        eta = eta / 0.49 * freezing if hot else rng.uniform(0.84 * np.pi / 6, freezing)
        return hs.LennardJones(temperature), eta
    # Baxter's stickiness, which is near 0.11 at the critical point, sets the strength of a well.
    width, stickiness = log_uniform(0.01, 0.5), log_uniform(0.13, 3)
    well = hs.SquareWell(np.log1p(1 / (4 * stickiness * ((1 + width) ** 3 - 1))), width)
    if kind == "well":
        return well, eta
    screening = log_uniform(0.3, 100)
    if kind == "attractive":
        attraction = hs.Yukawa(-log_uniform(0.01, 5), screening)
        r = 1 + np.geomspace(1e-5, 60, 2000)
        bound = np.sum(np.expm1(-attraction(r)) * r * r * np.gradient(r))
        return (attraction, eta) if 1 / (12 * bound) > 0.13 else None
    repulsion = hs.Yukawa(log_uniform(0.1, 1000 if kind == "charged" else 10), screening)
    if _is_frozen(repulsion, eta):
        return None
    return (repulsion if kind == "charged" else well + repulsion), eta


def _is_frozen(repulsion: hs.Yukawa, eta: float) -> bool:
    """By Vaulina and Khrapak's rule for point charges, and by the packing of the soft cores."""
    spacing = (np.pi / 6 / eta) ** (1 / 3)
    x = repulsion.screening * spacing
    to_freezing = repulsion(spacing) * (1 + x + x * x / 2) / FREEZING_COUPLING
    r = np.linspace(1, spacing, 2000)
    core = 1 - np.mean(np.expm1(repulsion(spacing) - repulsion(r))) * (spacing - 1) * (
        repulsion.screening > 8
    )
    return bool(to_freezing > 0.95 or eta * core**3 > 0.52 or to_freezing + eta / 0.49 > 1.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--states", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1983)
    args = parser.parse_args()
    q, outcomes, seconds = np.linspace(0, 30, 200), Counter(), {False: [], True: []}
    for potential, eta, sizes in random_states(args.states, args.seed):
        theory, start = hs.ReferenceHNC(potential), time.process_time()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                s = theory.solve(eta=eta, sizes=sizes).measurable_structure_factor(q)
                outcome = "solved" if np.all(s > 0) else "S(q) is not positive"
            except ValueError as error:
                outcome = f"refused: {str(error).partition(': ')[2][:60]}"
        seconds[sizes is not None].append(taken := time.process_time() - start)
        if outcome != "solved" or taken > SLOW:
            print(f"{potential!r}, eta={eta!r}, sizes={sizes!r}: {outcome} in {taken:.1f} s")
        outcomes[outcome + "".join(f", warned: {str(w.message)[:40]}" for w in caught)] += 1
    for outcome, count in outcomes.most_common():
        print(count, outcome)
    for polydisperse, times in seconds.items():
        median, worst = 1e3 * np.median(times), 1e3 * np.max(times)
        kind = "polydisperse" if polydisperse else "monodisperse"
        print(f"{kind}: median {median:.0f} ms, at most {worst:.0f} ms")


if __name__ == "__main__":
    main()

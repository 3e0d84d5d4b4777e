"""Simulate the coexisting gas and liquid of a square well, to check `ReferenceHNC.coexistence`.

This is grand-canonical transition-matrix Monte Carlo (J. R. Errington, J. Chem. Phys. 118, 9915
(2003)). It shares no code with the package. Each run takes half a minute.
"""

import argparse

import numpy as np
from numba import njit
from scipy.optimize import brentq
from scipy.special import logsumexp, softmax

WINDOW = 8  # The number of particles moves within a window this wide, which slides upwards.
TRIALS = 500_000  # For each position of the window, on average. The dense ones get more.
ACTIVITY = 0.02  # Near that of coexistence. It affects only the noise.


@njit(fastmath=True)
def energy_at(x, y, z, positions, n, side, depth, width):
    """The energy in kT of a particle at (x, y, z), among the first n. An overlap costs 1000."""
    overlaps = neighbours = 0
    for k in range(n):
        dx, dy, dz = abs(positions[0, k] - x), abs(positions[1, k] - y), abs(positions[2, k] - z)
        r2 = min(dx, side - dx) ** 2 + min(dy, side - dy) ** 2 + min(dz, side - dz) ** 2
        overlaps += r2 < 1
        neighbours += r2 < (1 + width) ** 2
    return 1000.0 * overlaps - depth * neighbours


@njit
def log_partition_functions(depth, width, side, most, trials, rng):
    """ln Q(N) from N = 0 to `most`, from the mean probabilities of insertion and deletion."""
    positions = np.zeros((3, most + 1))
    up, down, visits = np.zeros(most + 1), np.zeros(most + 1), np.zeros(most + 1)
    steps = np.zeros(most)  # ln Q(N + 1)/Q(N), which also biases the walk to a flat histogram.
    n = 0
    for low in range(-WINDOW + 1, most):
        for trial in range(int(trials * (0.2 + 2.4 * (low / most) ** 2))):
            if n and trial % 3 == 0:  # Put a random particle last, and try to displace it.
                k = int(n * rng.random())
                x, y, z = positions[0, k], positions[1, k], positions[2, k]
                for axis in range(3):
                    positions[axis, k] = positions[axis, n - 1]
                old = energy_at(x, y, z, positions, n - 1, side, depth, width)
                a = (x + rng.uniform(-0.15, 0.15)) % side
                b = (y + rng.uniform(-0.15, 0.15)) % side
                c = (z + rng.uniform(-0.15, 0.15)) % side
                new = energy_at(a, b, c, positions, n - 1, side, depth, width)
                if rng.random() < np.exp(old - new):
                    x, y, z = a, b, c
                positions[0, n - 1], positions[1, n - 1], positions[2, n - 1] = x, y, z
                continue
            visits[n] += 1
            if rng.random() < 0.5:
                if n == most:
                    continue
                x, y, z = side * rng.random(), side * rng.random(), side * rng.random()
                u = energy_at(x, y, z, positions, n, side, depth, width)
                ratio = ACTIVITY * side**3 / (n + 1) * np.exp(-u)
                up[n] += min(ratio, 1.0)
                if n < low + WINDOW and rng.random() < ratio * np.exp(-steps[n]):
                    positions[0, n], positions[1, n], positions[2, n] = x, y, z
                    n += 1
            elif n:
                k = int(n * rng.random())
                x, y, z = positions[0, k], positions[1, k], positions[2, k]
                # The particle has counted itself, as an overlap and as a neighbour.
                u = energy_at(x, y, z, positions, n, side, depth, width) - 1000 + depth
                ratio = n / (ACTIVITY * side**3) * np.exp(u)
                down[n] += min(ratio, 1.0)
                if n > low and rng.random() < ratio * np.exp(steps[n - 1]):
                    n -= 1
                    positions[:, k] = positions[:, n]
            if trial % 1000 == 1:
                for k in range(max(low, 0), min(low + WINDOW, most)):
                    if up[k] > 1 and down[k + 1] > 1:
                        steps[k] = np.log(up[k] / visits[k] * visits[k + 1] / down[k + 1])
                    elif k:
                        steps[k] = steps[k - 1]
    return np.append(0.0, np.cumsum(steps - np.log(ACTIVITY)))


def coexistence(log_q, volume):
    """The two densities and P/kT, at the activity that gives the two peaks of N equal weight."""
    n = np.arange(len(log_q))
    is_gas = n < 0.3 * volume  # This is near the critical density.

    def imbalance(log_activity):
        log_p = log_q + n * log_activity
        return logsumexp(log_p[is_gas]) - logsumexp(log_p[~is_gas])

    log_p = log_q + n * brentq(imbalance, -20, 0)
    gas, liquid = (softmax(log_p[phase]) @ n[phase] / volume for phase in (is_gas, ~is_gas))
    return gas, liquid, logsumexp(log_p[is_gas]) / volume


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("temperature", type=float, help="kT over the depth of the well")
    parser.add_argument("--width", type=float, default=0.5)
    parser.add_argument("--side", type=float, default=7.0, help="of the box, in diameters")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    volume, results = args.side**3, []
    for seed in range(args.runs):
        rng = np.random.default_rng(seed)
        log_q = log_partition_functions(
            1 / args.temperature, args.width, args.side, int(0.8 * volume), TRIALS, rng
        )
        results.append(coexistence(log_q, volume))
    errors = np.std(results, axis=0, ddof=1) / np.sqrt(args.runs)
    for name, *values in zip(
        ("gas", "liquid", "P/kT"), np.mean(results, axis=0), errors, strict=True
    ):
        print("{:6} {:.5f} +/- {:.5f}".format(name, *values))


if __name__ == "__main__":
    main()

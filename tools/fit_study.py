"""Measure how well the fits recover known states: the figures of docs/fitting.md.

python tools/fit_study.py recovery      # I(q) made from simulations that no calibration saw
python tools/fit_study.py coverage      # how often the one-sigma errors hold the truth
"""

import argparse
import time
import warnings

import numpy as np
from scipy import interpolate, stats

import hardspheres as hs

POINTS, NOISE, RESOLUTIONS = 200, 0.01, (0.0, 0.05)
NAMES = ("eta", "spread", "diameter")


def smeared(function, q, resolution):
    """By a plain fine sum, which shares nothing with the fit's own smearing."""
    z = np.linspace(-4, 4, 81 if resolution else 1)
    values = function(np.outer(q, 1 + resolution * z))
    return np.average(values, axis=1, weights=np.exp(-(z**2) / 2))


def mean_square_amplitude(q, sizes):
    diameters = np.ones(1)
    if sizes is not None:
        variance = sizes.spread**2
        law = {
            hs.Schulz: stats.gamma(1 / variance, scale=variance),
            hs.LogNormal: stats.lognorm(np.log1p(variance) ** 0.5, scale=(1 + variance) ** -0.5),
            hs.Normal: stats.norm(1, sizes.spread),
        }[type(sizes)]
        diameters = law.ppf((np.arange(2500) + 0.5) / 2500)  # As in the simulations.
    u = np.multiply.outer(q, diameters) / 2
    return np.mean((np.pi * diameters**3 / 2 * (np.sin(u) - u * np.cos(u)) / u**3) ** 2, axis=-1)


def simulated_intensity(state, resolution):
    """q, I(q), and the relative error of the simulation, which reaches 10% at the lowest q."""
    s = hs.reference.measurable_structure_factor(eta=state.eta, sizes=state.sizes)
    fine = np.linspace(s.q[0], s.q[-1], 2000)
    value = interpolate.CubicSpline(s.q, s.value)(fine) * mean_square_amplitude(fine, state.sizes)
    q = np.linspace(s.q[0] / 0.8, s.q[-1] / 1.2, POINTS)  # So that smearing stays within the data.
    own_error = np.interp(q, s.q, s.error / s.value)
    return q, smeared(interpolate.CubicSpline(fine, value), q, resolution), own_error


def measured(q, value, resolution, rng, weighted=True, own_error=0):
    noisy, error = rng.normal(value, NOISE * value), np.hypot(NOISE, own_error) * value
    return hs.Curve(q, noisy, error if weighted else None, resolution=resolution * q)


def misses(fit, eta, spread):
    return np.array([fit.eta - eta, fit.spread - spread, fit.diameter - 1])


def recovery(repeats, fitted):
    rng = np.random.default_rng(0)
    print("The worst miss of eta, the spread and the diameter; the longest fit; fits that warn")
    for state in hs.reference.states():
        usable = not isinstance(state.sizes, hs.Mixture) and state.history in (None, "standard")
        if state.fitted != fitted or not usable:
            continue
        name, spread = getattr(state.sizes, "name", "schulz"), getattr(state.sizes, "spread", 0)
        found, seconds, warned = [], [], 0
        for resolution in RESOLUTIONS:
            q, value, own_error = simulated_intensity(state, resolution)
            for _ in range(repeats):
                curve = measured(q, value, resolution, rng, own_error=own_error)
                start = time.process_time()
                fit = hs.fit_intensity(curve, distribution=name)
                seconds.append(time.process_time() - start)
                found.append(misses(fit, state.eta, spread))
                warned += bool(fit.warnings)
        worst = " ".join(f"{max(column, key=abs):+.4f}" for column in np.transpose(found))
        row = f"{name:<9} {spread:.2f} eta {state.eta:.4f}: {worst}  {max(seconds):.1f} s"
        print(f"{row}  {warned} of {len(found)}", flush=True)


def coverage(fits):
    rng, theory = np.random.default_rng(0), hs.Calibrated()
    inside = {"S(q)": [], "I(q)": []}
    q, seconds = np.geomspace(0.5, 40, POINTS), []
    for k in range(fits):
        eta, resolution, weighted = rng.uniform(0.05, 0.63), RESOLUTIONS[k % 2], k % 4 < 2
        spread = rng.uniform(0.02, 0.3 if eta < 0.54 else 0.2)
        value = smeared(theory.solve(eta=eta).structure_factor, q, resolution)
        fit = hs.fit_structure_factor(measured(q, value, resolution, rng, weighted))
        inside["S(q)"].append(is_inside(fit, eta, 0))
        value = smeared(theory.solve(eta=eta, sizes=hs.Schulz(spread)).intensity, q, resolution)
        start = time.process_time()
        fit = hs.fit_intensity(measured(q, value, resolution, rng, weighted))
        seconds.append(time.process_time() - start)
        inside["I(q)"].append(is_inside(fit, eta, spread))
    has_bars = np.arange(fits) % 4 < 2
    for kind, rows in inside.items():
        for label, chosen in (("with", has_bars), ("without", ~has_bars)):
            shares = dict(zip(NAMES, np.mean(np.array(rows)[chosen], axis=0), strict=True))
            listed = [f"{n} {x:.0%}" for n, x in shares.items() if (kind, n) != ("S(q)", "spread")]
            print(f"{kind} {label} error bars, {chosen.sum()} fits: {', '.join(listed)}")
    print(f"I(q) takes {np.median(seconds):.1f} s (median), and at most {max(seconds):.1f} s")


def is_inside(fit, eta, spread):
    return np.abs(misses(fit, eta, spread)) < [getattr(fit, f"{name}_error") for name in NAMES]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("study", choices=("recovery", "coverage"))
    parser.add_argument("--repeats", type=int, default=3, help="for each state and resolution")
    parser.add_argument("--fitted", action="store_true", help="the calibration's states instead")
    parser.add_argument("--fits", type=int, default=240, help="of each kind, for the coverage")
    args = parser.parse_args()
    warnings.simplefilter("ignore", hs.DataWarning)
    if args.study == "recovery":
        recovery(args.repeats, args.fitted)
    else:
        coverage(args.fits)

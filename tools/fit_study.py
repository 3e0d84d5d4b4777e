"""Measure how well the fits recover known states: the figures of docs/fitting.md.

python tools/fit_study.py recovery      # I(q) made from simulations that no calibration saw
python tools/fit_study.py coverage      # how often the one-sigma errors hold the truth
python tools/fit_study.py plain         # how often a curve that needs no extra term is offered one
python tools/fit_study.py suggestions   # whether one rerun puts each kind of curve right
python tools/fit_study.py history       # glasses that were made in another way than ours
"""

import argparse
import time
import warnings

import numpy as np
from fit_curves import KINDS, random_curve, smeared, worst_miss
from scipy import interpolate, stats

import hardspheres as hs

POINTS, NOISE, RESOLUTIONS = 200, 0.01, (0.0, 0.05)
NAMES = ("eta", "spread", "diameter")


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
        fit = hs.fit_structure_factor(measured(q, value, resolution, rng, weighted), suggest=False)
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


def timed(fit, curve, **arguments):
    start = time.process_time()
    return fit(curve, **arguments), time.process_time() - start


def suggestions(repeats, kinds, seed, theory):
    print("The right suggestion; the truth within four errors after it; the first fit's time")
    for kind in kinds or KINDS:
        right, recovered, seconds = 0, 0, []
        for k in range(repeats):
            rng = np.random.default_rng([seed, k, list(KINDS).index(kind)])
            curve, truth, given = random_curve(kind, rng, theory=theory)
            given["theory"] = theory
            first, taken = timed(hs.fit_intensity, curve, **given)
            fit = first
            if first.suggestion:
                fit = hs.fit_intensity(curve, **given, **first.suggestion, suggest=False)
            seconds.append(taken)
            good = set(first.suggestion) == KINDS[kind], worst_miss(fit, truth) < 4
            right, recovered = right + good[0], recovered + good[1]
            if not all(good):
                state = ", ".join(f"{name} {value:.3g}" for name, value in truth.items())
                outcome = (
                    f"chi^2 {fit.reduced_chi_squared:.3g}, {worst_miss(fit, truth):.1f} errors"
                )
                print(f"    {k}: {state}: {first.suggestion}, {outcome} off, {fit.warnings}")
        times = f"{np.median(seconds):.1f} s (median), at most {max(seconds):.1f} s"
        print(f"{kind:<16} {right} and {recovered} of {repeats}; {times}", flush=True)


def plain_curves(count, seed, theory):
    """Pairs of an S(q) and an I(q) that need no extra term, of many lengths and kinds of noise."""
    rng, densest = np.random.default_rng(seed), min(theory.valid_range[1], 0.6)
    for k in range(count):
        eta, resolution, weighted = rng.uniform(0.03, densest), RESOLUTIONS[k % 2], k % 4 < 2
        space = np.linspace if k % 8 < 4 else np.geomspace
        q = space(rng.uniform(0.3, 1.5), rng.uniform(20, 50), rng.integers(60, 300))
        fluid = theory.solve(eta=eta, sizes=hs.Schulz(rng.uniform(0.02, 0.2)))
        pair = []
        for function in (theory.solve(eta=eta).structure_factor, fluid.intensity):
            value = smeared(function, q, resolution)
            # From noise in proportion to the curve, to that of counting.
            error = value * (value.max() / value) ** rng.uniform(0, 0.4) * rng.uniform(0.002, 0.02)
            bars = error if weighted else None
            pair.append(hs.Curve(q, rng.normal(value, error), bars, resolution=resolution * q))
        yield pair


def plain(fits, seed, theory):
    functions = {"S(q)": hs.fit_structure_factor, "I(q)": hs.fit_intensity}
    found = {kind: [] for kind in functions}
    for pair in plain_curves(fits, seed, theory):
        for (kind, function), curve in zip(functions.items(), pair, strict=True):
            found[kind].append(timed(function, curve, theory=theory))
    for kind, rows in found.items():
        offered = [(k, fit.suggestion) for k, (fit, _) in enumerate(rows) if fit.suggestion]
        seconds = [taken for _, taken in rows]
        times = f"{np.median(seconds):.2f} s (median), at most {max(seconds):.2f} s"
        print(f"{kind}: {len(offered)} of {fits} get a suggestion; {times}\n    {offered}")


def history():
    print("Fits of S(q) with no error bars: the miss of eta; fits that warn of the history")
    for name in ("standard", "direct", "fast"):
        misses, warned, silent = [], 0, 0
        for state in hs.reference.states():
            if state.sizes is None and state.history == name:
                s = hs.reference.structure_factor(eta=state.eta, history=name)
                for q_max in (None, 16.5, 10):
                    fit = hs.fit_structure_factor(
                        hs.Curve(s.q, s.value), q_max=q_max, suggest=False
                    )
                    misses.append(fit.eta - state.eta)
                    warned += any("preparation history" in warning for warning in fit.warnings)
                    silent += abs(misses[-1]) > max(3 * fit.eta_error, 0.005) and not fit.warnings
        span = f"{min(misses):+.3f} to {max(misses):+.3f}"
        print(f"{name:<9} {span}; {warned} of {len(misses)}; wrong in silence: {silent}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "study", choices=("recovery", "coverage", "plain", "suggestions", "history")
    )
    parser.add_argument("--repeats", type=int, help="of each state (3) or kind of curve (10)")
    parser.add_argument("--fitted", action="store_true", help="the calibration's states instead")
    parser.add_argument("--fits", type=int, default=240, help="for coverage and plain")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, help="for suggestions (default: all)")
    parser.add_argument("--seed", type=int, default=0, help="for plain and suggestions")
    parser.add_argument("--theory", choices=hs.THEORIES, default="calibrated", help="likewise")
    args = parser.parse_args()
    theory = hs.THEORIES[args.theory]()
    warnings.simplefilter("ignore", hs.DataWarning)
    {
        "recovery": lambda: recovery(args.repeats or 3, args.fitted),
        "coverage": lambda: coverage(args.fits),
        "plain": lambda: plain(args.fits, args.seed, theory),
        "suggestions": lambda: suggestions(args.repeats or 10, args.kinds, args.seed, theory),
        "history": history,
    }[args.study]()

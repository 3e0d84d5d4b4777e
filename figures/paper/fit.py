"""The fitting page's figure: one curve, fitted with the defaults and then with the suggestion."""

import warnings

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

import hardspheres as hs


def curve() -> hs.Curve:
    """The same curve as on the page: charged spheres and some aggregates, with 1% of noise."""

    def particle(q, diameter):
        u = q * 0.8 * diameter / 2
        return 4 * np.pi * (np.sin(u) - u * np.cos(u)) / q**3

    q = np.geomspace(0.005, 1.5, 120)
    fluid = hs.Calibrated().solve(eta=0.35, sizes=hs.Schulz(0.1, diameter=30))
    exact = fluid.intensity(q, particle) + 2e-3 / q**3 + 0.1
    noisy = np.random.default_rng(0).normal(exact, exact / 100)
    return hs.Curve(q, noisy, exact / 100, "1/nm", name="data")


def figure() -> Figure:
    with warnings.catch_warnings(action="ignore", category=hs.DataWarning):
        first = hs.fit_intensity(curve())
    second = hs.fit_intensity(curve(), **first.suggestion, suggest=False)
    fig = Figure(figsize=(11.5, 7), layout="constrained")
    titles = ("With the defaults", "With the suggested terms")
    for part, fit, title in zip(fig.subfigures(1, 2), (first, second), titles, strict=True):
        with rc_context({"legend.loc": "lower left", "legend.fontsize": 9.5}):
            hs.plot_fit(fit, figure=part)
        part.suptitle(title, fontweight="bold")
    return fig

"""Starting values for the two kinds of curve that the grid search does not cover.

Very large spheres: the curve begins far beyond its peak, where all that shows of the size is the
form-factor oscillation cos(q * diameter). Its period is read off a periodogram.

Charged spheres: a fit of effective hard spheres, with a free `core`, gives the particles' own size
and volume fraction, and the distance at which they keep each other. Any repulsion that is about kT
at that distance does much the same. With a shell that would take a third radius, so then the high q
give the particle, and a few distances are tried.
"""

import math

import numpy as np
from numpy.polynomial import Chebyshev

from .. import noise
from ..derived import guinier_diameter
from ..parameters import OF_CHARGE, PARAMETERS, Values
from . import grid_search
from .least_squares import Problem

# The periodogram looks at about this many periods, since polydispersity damps the later ones.
_PERIODS = 10
# That fixes the period to within this share, and it is looked for in steps of a third of that.
_PRECISION = 0.015
_PERIOD_STEP = _PRECISION / 3
# An oscillation counts if it is significant, and holds this share of what a smooth curve leaves.
_LEAST_SHARE = 0.3
_SMOOTH_DEGREE = 4
# It is damped as exp(-(q * diameter * spread)^2/2). At the first point, these values of that
# product are the ones that can show.
_FADINGS = (0.4, 1.2)
# The sizes overlap with the scan's, from this share of its reach on.
_OVERLAP = 1 / 3
_MOST_POINTS = 1000
# The logarithm of the curve is what oscillates. Its error is taken as at least the first of these,
# so that no point outweighs the rest, and the curve as at least the second times its error.
_LEAST_ERROR, _LEAST_LEVEL = 0.05, 1e-3

# The energy in kT at the effective diameter, and the starts for the Debye length, as shares of
# the gap between the particles there. They span the salt-free and the well screened.
_ENERGY = 1.5
_DEBYE_LENGTHS = (1.0, 0.5, 0.25)
# The gap is taken as at least this many diameters, so that there is a repulsion to adjust.
_LEAST_GAP = 0.05
# Hard spheres make up for their hard edge with too wide a spread, so a start has at most this.
_WIDEST = 0.15
# Particles with a shell are tried at these distances, in diameters, and at the density at which
# hard spheres of that size have this eta.
_DISTANCES = (1.1, 1.4, 1.8, 2.3, 3.0, 4.0)
_USUAL_ETA = 0.25

_UNCHARGED = dict.fromkeys(OF_CHARGE, 0.0)


def from_oscillations(problem: Problem) -> list[Values]:
    """The best start near the strongest oscillation, or none if there is none."""
    if "diameter" in problem.fixed:
        return []
    every = 1 + len(problem.data) // _MOST_POINTS
    thinned = problem.keeping(np.flatnonzero(problem.data.q > 0)[::every])
    length = _strongest_oscillation(thinned)
    if length is None:
        return []
    first = thinned.data.q.item(0) * length
    usual = {p.name: p.first_try or p.starts[0] for p in problem.nonlinear if p.starts}
    usual |= {"eta": sum(problem.eta_range) / 2} | problem.fixed
    # A bare core oscillates with its own diameter, and a shell with the hard sphere's.
    diameter = length / (1 if usual.get("shell") else usual.get("core", 1))
    # The steps keep the phase within half a radian, as far out as the periodogram looked.
    step = 1 / (2 * (first + 2 * np.pi * _PERIODS))
    factors = np.arange(1 - _PRECISION, 1 + _PRECISION, step)
    tries = [usual | {"diameter": diameter * factor} for factor in factors.tolist()]
    if "spread" in problem.free:
        spreads = [min(fading / first, PARAMETERS["spread"].bounds[1]) for fading in _FADINGS]
        tries = [values | {"spread": spread} for spread in spreads for values in tries]
    return [fit.values for fit in thinned.best_of(tries)[:1]]


def _strongest_oscillation(problem: Problem) -> float | None:
    """The length L of the strongest cos(q L), among those that are large for the scan."""
    q = problem.data.q
    gaps = np.diff(np.unique(q))
    if len(gaps) < 2 * _PERIODS:
        return None
    shortest = _OVERLAP * grid_search.reach(problem) / q[0]
    longest = np.pi / gaps[:_PERIODS].mean()  # Two points to a period, which is Nyquist's limit.
    if longest <= shortest:
        return None
    lengths = np.exp(np.arange(np.log(shortest), np.log(longest), _PERIOD_STEP))
    level = np.hypot(problem.data.value, _LEAST_LEVEL * problem.errors)
    trust = 1 / np.hypot(problem.errors / level, _LEAST_ERROR)
    smooth, _ = Chebyshev.fit(np.log(q), np.log(level), _SMOOTH_DEGREE, w=trust, full=True)
    rest = np.log(level) - smooth(np.log(q))
    phase = np.outer(lengths, q - q[0])
    # The window falls in a straight line, and so reaches twice as far as it counts.
    weights = trust**2 * np.maximum(1 - phase / (2 * np.pi) / (2 * _PERIODS), 0)
    power = 2 * np.abs((weights * np.exp(1j * phase)) @ rest) ** 2 / weights.sum(axis=1)
    share = power / np.maximum(weights @ rest**2, np.finfo(float).tiny)
    points = weights.sum(axis=1) ** 2 / np.sum(weights**2, axis=1)
    # An oscillation has two parameters, its height and its phase.
    of_noise = noise.threshold(2, tries=len(lengths) / _PERIODS) / points
    best = np.argmax(share - of_noise)
    return lengths.item(best) if share[best] > max(_LEAST_SHARE, of_noise[best]) else None


def as_hard_spheres(problem: Problem) -> Problem:
    """The problem with a core in place of the charge and of any shell.

    Its eta and diameter are not the particles', and so are free even if those are fixed.
    """
    return problem.freeing("core", "eta", "diameter", "scale").fixing(_UNCHARGED | {"shell": 0.0})


def from_hard_spheres(problem: Problem, found: Values) -> list[Values]:
    """Starts for charged spheres, given the values `found` for effective hard spheres."""
    spread = problem.fixed.get("spread", min(found["spread"], _WIDEST))
    core = problem.fixed.get("core", 1.0)
    # The Guinier region stays where it is.
    factor = guinier_diameter(found) / guinier_diameter(found | {"spread": spread, "core": core})
    diameter = problem.fixed.get("diameter", factor * found["diameter"])
    particle = found | {"diameter": diameter, "spread": spread, "core": core}
    return _kept_apart(problem, particle, found["diameter"] / diameter, found["eta"])


def at_high_q(problem: Problem) -> Problem:
    """The problem with no charge, on the upper half of the range of ln q, where it shows least."""
    q = problem.data.q
    middle = math.sqrt(q[q > 0][0] * q[-1])
    enough = max(len(q) - 2 * len(problem.free), 0)
    first = min(int(np.searchsorted(q, middle)), enough)
    return problem.freeing("eta", "scale").fixing(_UNCHARGED).keeping(slice(first, None))


def with_a_shell(problem: Problem, particle: Values) -> list[Values]:
    """Starts for charged spheres, given the `particle` that was found at high q."""
    return [
        start
        for distance in _DISTANCES
        for start in _kept_apart(problem, particle, distance, _USUAL_ETA)
    ]


def _kept_apart(problem: Problem, particle: Values, distance: float, eta: float) -> list[Values]:
    """Repulsions that act like hard spheres of `distance` diameters, at their `eta`."""
    diameter = particle["diameter"]
    gap = max(distance - 1, _LEAST_GAP)
    debye_lengths = [share * gap * diameter for share in _DEBYE_LENGTHS]
    if "debye_length" in problem.fixed:
        debye_lengths = [problem.fixed["debye_length"]]
    state = particle | {"eta": eta / distance**3}  # Both have the same number density.
    repulsions = [_repulsion(gap, diameter, length) for length in debye_lengths]
    return [problem.within_bounds(state | repulsion) for repulsion in repulsions]


def _repulsion(gap: float, diameter: float, debye_length: float) -> Values:
    """Yukawa's u = contact exp(-gap/debye_length)/(1 + gap), solved for the contact energy."""
    exponent = min(gap * diameter / debye_length, math.log(PARAMETERS["contact"].bounds[1]))
    return {"contact": _ENERGY * (1 + gap) * math.exp(exponent), "debye_length": debye_length}

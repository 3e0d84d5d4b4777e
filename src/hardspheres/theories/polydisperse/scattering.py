"""The scattering of polydisperse spheres: sums of the partial structure factors over the sizes.

With F_i(q) the amplitude of one sphere, the partial structure factors of Ashcroft and Langreth
(Phys. Rev. 156, 685 (1967)) give the intensity per volume and the measurable structure factor:

    S_ij(q) = delta_ij - 4 pi sqrt(rho_i rho_j) Im G_ij(iq)/q
    I(q)    = sum over i and j of sqrt(rho_i rho_j) F_i F_j S_ij
    S_M(q)  = I(q)/(rho <F^2>),    where <F^2> is the sum of x_i F_i^2

The first line is the definition of S_ij, with the sine transform of r h_ij written as -Im G_ij(iq).
G is the transform of r g and not of r h, but the difference, 1/t^2, is real at t = iq.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..._numerics.bessel import Waves
from ..._numerics.size_rules import Rule, in_parts, locally_averaged
from ...sizes import Distribution, Mixture, Sizes, components
from ...state import Array, Complex, Mask, RangeWarning, warn
from ..solution import Amplitude, uniform
from .partials import Partials, SizeGrid, SizeQuadrature

# Beyond this q, the S of a distribution was found to be within 1e-5 of 1, and is taken as 1.
_NO_STRUCTURE = 4000.0
# Beyond this q, and this q times the polydispersity, a grid that resolved every form-factor
# oscillation would be too large, and the oscillations are averaged out instead. Either choice only
# affects the speed.
_AVERAGE_FROM_Q, _AVERAGE_FROM_Q_SPREAD = 2e4, 2000


class Scattering(NamedTuple):
    """<F^2> and S_M at each q. Their product is the intensity per sphere."""

    mean_square: Array
    structure: Array


# A way to sum over one grid of sizes: `double_sum` for given partials, or a shortcut to it.
GridSum: TypeAlias = Callable[[Array, SizeGrid, Amplitude], Scattering]


def points(q: Array, diameters: Array) -> Array:
    """The amplitude of point scatterers, for which S_M is the number–number structure factor."""
    return np.ones((len(q), len(diameters)))


def double_sum(partials: Partials, q: Array, grid: SizeGrid, amplitude: Amplitude) -> Scattering:
    """S_M = 1 - 4 pi rho Im[sum of x_i x_j F_i F_j G_ij(iq)]/(q <F^2>), over the sizes of a grid.

    G_ij is exp(-iq s_i/2) exp(-iq s_j/2) times `Partials.from_contact`, which is interpolated from
    the nodes. So the sums over i and over j separate, and each is `amplitudes_on_nodes`.
    """
    least = partials.least_q
    safe_q = _away_from_zero(q, least)
    phases = grid.waves(safe_q)
    f = _amplitudes(safe_q, grid, amplitude, phases)
    mean_square = (f * f) @ grid.fractions
    v = amplitudes_on_nodes(f, grid, phases)
    pairs = np.einsum("qa,qab,qb->q", v, partials.from_contact(safe_q, grid, phases), v)
    excess = -4 * np.pi * partials.density * pairs.imag / (safe_q * mean_square)
    if (small := q < least).any():
        mean_square = mean_square[:-1]
        mean_square[small] = amplitude(q[small], grid.diameters) ** 2 @ grid.fractions
    return Scattering(mean_square, 1 + continued_to_zero_q(excess, q, least))


def amplitudes_on_nodes(f: Array, grid: SizeGrid, phases: Waves) -> Complex:
    """For each q and node, the sum of x_i F_i exp(-iq s_i/2) times the node's weight at s_i."""
    weights = grid.fractions[:, None] * grid.from_nodes
    return (f * phases.cos) @ weights - 1j * ((f * phases.sin) @ weights)


def partial_structure_factors(partials: Partials, q: Array) -> Array:
    """S_ij between all the sizes of a mixture. The mean of G_ij and G_ji makes it symmetric."""
    partials = partials.for_every_size
    quadrature, sizes = partials.quadrature, partials.quadrature.sizes
    assert isinstance(sizes, Mixture)
    diameters, fractions = components(sizes)
    grid = quadrature.grid()
    least = partials.least_q
    safe_q = _away_from_zero(q, least)
    v = np.sqrt(fractions) * np.exp(-0.5j * np.outer(safe_q, diameters))
    v = v[..., None] * quadrature.interpolate(diameters)
    g = (v @ partials.from_contact(safe_q, grid, grid.waves(safe_q)) @ v.swapaxes(1, 2)).imag
    excess = -2 * np.pi * partials.density / safe_q[:, None, None] * (g + g.swapaxes(1, 2))
    return np.eye(len(fractions)) + continued_to_zero_q(excess, q, least)


def intensity(
    grid_sum: GridSum, quadrature: SizeQuadrature, q: Array, amplitude: Amplitude
) -> Array:
    """I(q) per sphere, <F^2> S_M."""
    structured = _has_structure(quadrature.sizes, q, amplitude)
    mean_square, s = _on_fine_grids(grid_sum, quadrature, q, amplitude, structured)
    if not structured.all():
        mean_square[~structured] = _mean_square(quadrature, q[~structured], amplitude)
    return np.where(mean_square > 0, mean_square * s, 0.0)


def measurable_structure_factor(
    grid_sum: GridSum, quadrature: SizeQuadrature, q: Array, amplitude: Amplitude
) -> Array:
    structured = _has_structure(quadrature.sizes, q, amplitude)
    s = _on_fine_grids(grid_sum, quadrature, q, amplitude, structured).structure
    if np.isnan(s).any():
        raise ValueError(
            "the measurable S(q) is 0/0 where the amplitude of every size is 0; leave out those "
            "q, or use intensity"
        )
    return s


def continued_to_zero_q(values: Array, q: Array, least: float) -> Array:
    """An even function at each q, from its `values` at `_away_from_zero(q, least)`.

    Below `least` it is the parabola in q that passes through the values at `least` and twice that.
    """
    if not (small := q < least).any():
        return values
    rise = values[-1] - values[small.argmax()]
    values[:-1][small] += np.multiply.outer(((q[small] / least) ** 2 - 1) / 3, rise)
    return values[:-1]


def _away_from_zero(q: Array, least: float) -> Array:
    return np.append(np.maximum(q, least), 2 * least) if q.min() < least else q


def _amplitudes(q: Array, grid: SizeGrid, amplitude: Amplitude, phases: Waves) -> Array:
    """F by q and size. A uniform sphere's, 3 V j1(qR)/(qR), reuses the Bessel function at hand."""
    if amplitude is uniform:
        return phases.j1_over_x * (np.pi / 2 * grid.diameters**3)
    return amplitude(q, grid.diameters)


def _has_structure(sizes: Sizes, q: Array, amplitude: Amplitude) -> Mask:
    """Where S_M can differ from 1. For point scatterers, polydispersity damps it sooner."""
    if isinstance(sizes, Mixture):
        return np.ones(len(q), bool)
    damped = 40 / sizes.spread + 800 * sizes.spread  # There S was found to be within 1e-5 of 1.
    return q < (min(_NO_STRUCTURE, damped) if amplitude is points else _NO_STRUCTURE)


def _relative_frequency(amplitude: Amplitude) -> float:
    """How much faster than a uniform sphere's this amplitude may oscillate with the diameter.

    A user's amplitude is allowed a factor 2, which covers a corona as thick as the radius.
    """
    return 1.0 if amplitude in (uniform, points) else 2.0


def _on_fine_grids(
    grid_sum: GridSum, quadrature: SizeQuadrature, q: Array, amplitude: Amplitude, wanted: Mask
) -> Scattering:
    """Sum at each `wanted` q, on a grid that is fine enough for it. The other q are left at 1."""
    mean_square, s = np.ones((2, len(q)))
    index = np.flatnonzero(wanted)
    converged = True
    frequency = _relative_frequency(amplitude)
    for level, group in quadrature.levels(q[index] * frequency):
        grid = quadrature.grid(level)
        for part in in_parts(index[group], len(grid.diameters)):
            with np.errstate(invalid="ignore"):
                mean_square[part], s[part] = grid_sum(q[part], grid, amplitude)
        if frequency > 1 and isinstance(quadrature.sizes, Distribution):
            # A user's amplitude is checked at a few q, against the next finer grid.
            few = index[group][:: max(1, len(group) // 3)]
            finer = quadrature.grid(level + 1)
            again = amplitude(q[few], finer.diameters) ** 2 @ finer.fractions
            converged &= np.allclose(again, mean_square[few], rtol=1e-3, atol=0)
    if not converged:
        warn(
            "the amplitude jumps with the diameter, or oscillates faster than that of a sphere of "
            "twice the size, so the sum over sizes has not converged. Give the sizes as a Mixture",
            RangeWarning,
        )
    return Scattering(mean_square, s)


def _mean_square(quadrature: SizeQuadrature, q: Array, amplitude: Amplitude) -> Array:
    """<F^2> alone, for q so large that there is no structure."""
    averaged = (q > _AVERAGE_FROM_Q) & (q * quadrature.sizes.spread > _AVERAGE_FROM_Q_SPREAD)
    mean_square, coarsest = np.empty(len(q)), quadrature.grid()
    for k in np.flatnonzero(averaged).tolist():
        x, fractions = locally_averaged(Rule(coarsest.diameters, coarsest.fractions), q.item(k))
        mean_square[k] = amplitude(q[k : k + 1], x)[0] ** 2 @ fractions
    index = np.flatnonzero(~averaged)
    for level, group in quadrature.levels(q[index] * _relative_frequency(amplitude)):
        grid = quadrature.grid(level)
        for part in in_parts(index[group], len(grid.diameters)):
            mean_square[part] = amplitude(q[part], grid.diameters) ** 2 @ grid.fractions
    return mean_square

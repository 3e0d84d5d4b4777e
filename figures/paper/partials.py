"""The accuracy page's table for the partial structure factors of the simulated binary mixtures.

The simulations store no partials. But each of their four curves is the sum of v_i v_j S_ij, where
v is sqrt(x_i) F_i scaled to unit length. That is four equations for S_11, S_12 and S_22 at each q.
"""

import numpy as np

import hardspheres as hs
from hardspheres.reference.summaries import AMPLITUDES, CORE

from . import misfit, numbers, sizes, smooth_error
from .tables import markdown

BINARIES = [state for state in sizes.FLUIDS if isinstance(state.sizes, hs.Mixture)]
THEORIES = dict(zip(sizes.COLUMNS, sizes.THEORIES, strict=False))
# Where all four amplitudes weigh the two sizes nearly alike, solving for the partials amplifies any
# error in the curves. A q is left out if it does so by more than this. From 3 to 30 will do.
MAX_AMPLIFICATION = 10


def amplitudes(q: np.ndarray, diameters: np.ndarray) -> np.ndarray:
    """F in the order of AMPLITUDES, each up to a factor that is the same for both sizes."""
    x = q[..., None] * diameters / 2
    balls = [np.sin(y) - y * np.cos(y) for y in (x, CORE * x)]
    return np.array([np.ones_like(x), *balls, x * np.sin(x)])


@numbers.beyond_tested_ranges()
def deviations(theory: hs.Theory, state, q: np.ndarray, curves: np.ndarray) -> np.ndarray:
    """The theory's S_11, S_12 and S_22 less those behind `curves`, each over sqrt(S_ii S_jj).

    `curves` and the result have a row for each q. The amplitudes change within a bin of q, so the
    theory is averaged over the bin first, and the equations are solved for the difference.
    """
    in_bin = q + np.array([[-1], [1]]) * misfit.HALF_SHELL / np.sqrt(3)
    s = theory.solve(eta=state.eta, sizes=state.sizes).partial_structure_factors(in_bin)
    v = amplitudes(in_bin, np.array(state.sizes.diameters)) * np.sqrt(state.sizes.fractions)
    v /= np.linalg.norm(v, axis=-1, keepdims=True)
    residuals = np.einsum("anqi,nqij,anqj->qa", v, s, v) / len(in_bin) / curves - 1
    first, second = np.moveaxis(v * np.sqrt(np.einsum("nqii->nqi", s)), -1, 0)
    weights = np.stack([first**2, 2 * first * second, second**2], axis=-1).mean(axis=1)
    inverse = np.linalg.pinv(weights.swapaxes(0, 1) / curves[..., None])
    found = np.einsum("qpa,qa->qp", inverse, residuals)
    found[np.linalg.norm(inverse, axis=-1).max(axis=-1) > MAX_AMPLIFICATION] = np.nan
    return found


def from_simulation(theory: hs.Theory, state) -> np.ndarray:
    """`deviations` for 2 < q sigma < 14."""
    curves = [misfit.simulated(state, amplitude) for amplitude in AMPLITUDES]
    inside = (curves[0].q > 2) & (curves[0].q < 14)
    values = np.transpose([curve.value[inside] for curve in curves])
    return deviations(theory, state, curves[0].q[inside], values)


def table() -> str:
    rows = []
    for fitted in (True, False):
        states = [state for state in BINARIES if state.fitted == fitted]
        found = [[from_simulation(theory, s) for s in states] for theory in THEORIES.values()]
        for k, pair in enumerate(("small–small", "small–large", "large–large")):
            cells = [smooth_error.cell([curve[:, k] for curve in curves]) for curves in found]
            rows.append([pair, f"{len(states)} {'fitted' if fitted else 'held out'}", *cells])
    return markdown(["partial", "binary mixtures", *THEORIES], rows)

"""The two constants of `ReferenceHNC`, by least squares in S(q) for 1 < q < 14.

They are fitted to the simulated monodisperse liquids, less those that are held out. The
bridge correction is taken without its `share` here, so that repulsions have their full weight:
wells alone hardly tell the two constants apart.
"""

import numpy as np
from scipy.optimize import least_squares
from simulation import SHELL_WIDTH

import hardspheres as hs
from hardspheres.reference.liquids import SimulatedLiquid, liquids
from hardspheres.theories.reference_hnc.reference_system import Constants

_GAUSS_POINTS = np.array([-1, 1]) * SHELL_WIDTH / np.sqrt(12)
_SCALE = 100  # The rough size of the constants.


def fit(start: tuple[float, float] = (-100, 100)) -> Constants:
    states = [liquid for liquid in liquids() if liquid.fitted and not liquid.sizes]

    def residuals(x: np.ndarray) -> np.ndarray:
        constants = Constants(*_SCALE * x, with_share=False)
        return np.concatenate([_residuals(constants, liquid) for liquid in states])

    found = least_squares(residuals, np.divide(start, _SCALE), diff_step=1e-3, xtol=1e-3, ftol=1e-5)
    return Constants(*(_SCALE * found.x).tolist())


def _residuals(constants: Constants, liquid: SimulatedLiquid) -> np.ndarray:
    """The relative error in each shell, scaled so that every state counts the same."""
    q, s = liquid.curves["q"], liquid.curves["s"][0]
    q, s = (values[(q > 1) & (q < 14)] for values in (q, s))
    solution = hs.ReferenceHNC(liquid.potential)._solve_polydisperse(liquid.eta, None, constants)
    in_shells = np.mean([solution.structure_factor(q + x) for x in _GAUSS_POINTS], axis=0)
    return (in_shells / s - 1) / np.sqrt(len(q))

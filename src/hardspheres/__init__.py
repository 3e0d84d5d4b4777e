"""The structure of the hard-sphere liquid, S(q), g(r) and c(r), from any equation of state.

>>> import hardspheres as hs
>>> fluid = hs.BausColot("carnahan-starling").solve(eta=0.4)
>>> q, height = fluid.main_peak()

Use `help` on any of these names to go on:

equation_of_state, EquationOfState
    Z(η) and its thermodynamics, by name or from your own function or table.
BausColot, RationalFunction, PercusYevick, VerletWeis, Calibrated
    Theories of hard spheres. The first is that of H. Liu's paper, and the last the most accurate.
Structure
    What a theory's `solve` returns: the curves and the thermodynamics of one state.
Schulz, LogNormal, Normal, Mixture
    Polydisperse spheres and mixtures, to pass as `sizes`.
ReferenceHNC, Yukawa, SquareWell, LennardJones, Potential
    Charged, sticky and soft particles, and their gas–liquid coexistence.
plot_structure_factor, plot_radial_distribution, plot_direct_correlation
    Plots.
read_curve, fit_structure_factor, fit_intensity, plot_fit
    Reading and fitting a measured curve.
"""

import importlib
from typing import TYPE_CHECKING

from . import moved
from .curve import Curve, DataWarning
from .eos import EQUATIONS_OF_STATE, EquationOfState, equation_of_state
from .quadrature import radial_transform
from .sizes import LogNormal, Mixture, Normal, Schulz
from .state import NoSolution, RangeWarning
from .theories import (
    THEORIES,
    BausColot,
    Calibrated,
    PercusYevick,
    RationalFunction,
    Structure,
    Theory,
    VerletWeis,
)

moved.keep_importable()

__version__ = "0.4.0"
__all__ = [
    "EQUATIONS_OF_STATE",
    "THEORIES",
    "BausColot",
    "Calibrated",
    "Curve",
    "DataWarning",
    "EquationOfState",
    "FitResult",
    "LennardJones",
    "LogNormal",
    "Mixture",
    "NoSolution",
    "Normal",
    "PercusYevick",
    "Potential",
    "RangeWarning",
    "RationalFunction",
    "ReferenceHNC",
    "Schulz",
    "SquareWell",
    "Structure",
    "Theory",
    "VerletWeis",
    "Yukawa",
    "equation_of_state",
    "fit_intensity",
    "fit_structure_factor",
    "plot_direct_correlation",
    "plot_fit",
    "plot_radial_distribution",
    "plot_structure_factor",
    "radial_transform",
    "read_curve",
    "reference",
    "wca",
]

if TYPE_CHECKING:
    from . import reference, wca
    from .measured import FitResult, fit_intensity, fit_structure_factor, read_curve
    from .plotting import (
        plot_direct_correlation,
        plot_fit,
        plot_radial_distribution,
        plot_structure_factor,
    )
    from .potentials import LennardJones, Potential, SquareWell, Yukawa
    from .theories.reference_hnc import ReferenceHNC
else:
    _HOMES = {
        ".measured": ("FitResult", "fit_", "read_curve"),
        ".plotting": ("plot_",),
        ".potentials": ("LennardJones", "Potential", "SquareWell", "Yukawa"),
        ".theories.reference_hnc": ("ReferenceHNC",),
    }

    def __getattr__(name: str) -> object:
        """Load the rest on first use, so that `import hardspheres` stays quick."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if name in ("reference", "wca"):
            return importlib.import_module(f".{name}", __name__)
        module = next(home for home, names in _HOMES.items() if name.startswith(names))
        globals()[name] = getattr(importlib.import_module(module, __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

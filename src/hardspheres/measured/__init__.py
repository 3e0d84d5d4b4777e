"""Users' own curves: reading them, and fitting a theory to them."""

from .fitting import fit_intensity, fit_structure_factor
from .reading import read_curve
from .result import FitResult

__all__ = ["FitResult", "fit_intensity", "fit_structure_factor", "read_curve"]

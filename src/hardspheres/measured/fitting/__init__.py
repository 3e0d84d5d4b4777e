"""Fitting a theory to a structure factor or to an intensity."""

from ._intensity import fit_intensity
from ._structure_factor import fit_structure_factor

__all__ = ["fit_intensity", "fit_structure_factor"]

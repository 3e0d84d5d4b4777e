"""Fitting a theory to a structure factor or to an intensity.

The parameters are in ../parameters.py, and the two models in ../models.py. `fit_intensity` and
`fit_structure_factor` each make a `FitJob` (procedure.py), and take it through three steps.

1. `FitJob.solve` finds the best fit.
   - arguments.py says what is held fixed. ../recognition.py checks the kind of curve, and
     selection.py picks its usable points. Together they make a `Problem` (least_squares.py).
   - `search.minima` starts where grid_search.py or starting_values.py says, and goes downhill with
     trust_region.py. surrogate.py makes that quicker, and outliers.py finds the few bad points.
   - The result is an `Outcome` (goodness_of_fit.py), with the errors of uncertainty.py.
2. `FitJob.suggest` asks suggestions.py which unused terms, or which cuts of the range, would do
   better. model_selection.py chooses among those fits.
3. `FitJob.conclude` judges the fit (verdict.py) and gives the warnings (diagnostics.py). It
   returns a `FitResult` (../result.py), which ../report.py prints.
"""

from .intensity import fit_intensity
from .structure_factor import fit_structure_factor

__all__ = ["fit_intensity", "fit_structure_factor"]

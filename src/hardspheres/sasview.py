"""The theories as a structure-factor plugin for sasmodels, the engine of SasView."""

import os
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ._files import write_whole
from .state import Array
from .theories import Theory, as_theory

__all__ = ["CHOICES", "structure_factor", "write_plugin"]

# Saved fits store a choice by its position, so a new theory goes at the end.
CHOICES = ("calibrated", "percus-yevick", "baus-colot", "verlet-weis", "rational-function")
PLUGIN_NAME = "hardspheres_sq.py"
_PLUGIN = f'''"""Hard-sphere S(q) from the hardspheres package, which must be installed.

In a product with a form factor, set radius_effective_mode=0 to use radius_effective.
"""

from math import inf

from hardspheres import sasview

name = "hardspheres_sq"
title = "Hard-sphere structure factor, with a choice of theory"
description = "S(q) of the hard-sphere liquid. The default theory is calibrated on simulation."
category = "structure-factor"
structure_factor = True
single = False

theories = {list(CHOICES)}
parameters = [
    ["radius_effective", "Ang", 50.0, [0, inf], "", "effective radius of the hard sphere"],
    ["volfraction", "", 0.2, [0, 0.74], "", "volume fraction of hard spheres"],
    ["theory", "", 0, [theories], "", "theory of the structure factor"],
]


def Iq(q, radius_effective, volfraction, theory):
    return sasview.structure_factor(q, radius_effective, volfraction, theory)


Iq.vectorized = True
'''


def structure_factor(
    q: ArrayLike, radius_effective: float, volfraction: float, theory: float = 0
) -> Array:
    """S(q) for the theory at that position in `CHOICES`, or NaN for bad parameters."""
    try:
        if float(theory) not in range(len(CHOICES)):
            raise ValueError(f"there is no theory number {theory}")
        model = _theory(int(theory))
        # Resolution smearing can reach past q = 0.
        return np.asarray(
            model.structure_factor(np.abs(q), eta=volfraction, radius=radius_effective)
        )
    except ValueError:
        return np.full(np.shape(q), np.nan)


def write_plugin(folder: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
    """Write hardspheres_sq.py into `folder`, which is made if need be, and return its path."""
    path, content = Path(folder).expanduser() / PLUGIN_NAME, _PLUGIN.encode()
    if not overwrite and path.exists() and path.read_bytes() != content:
        raise ValueError(f"{path} exists with other content; replace it with --overwrite")
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, [content])
    return path


@cache
def _theory(index: int) -> Theory:
    return as_theory(CHOICES[index])

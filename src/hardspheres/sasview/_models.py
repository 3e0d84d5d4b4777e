"""The text of the plugin files. SasView takes every .py file in its folder for a model."""

from ._curves import CHOICES, WIDEST_SPREAD

ARCHIVE_NAME = "hardspheres_package.zip"

_LOADER = f'''\
import importlib
import sys
import zipfile
from math import inf
from pathlib import Path

import numpy


def _load():
    """Each build of the package has its own name in the zip, and so clashes with no other."""
    archive = Path(__file__).absolute().with_name("{ARCHIVE_NAME}")
    if sys.version_info < (3, 11) or numpy.__version__.startswith("1."):
        raise ImportError("this model needs Python 3.11 and NumPy 2, and so a newer SasView")
    try:
        with zipfile.ZipFile(archive) as opened:
            package = opened.namelist()[0].partition("/")[0]
    except (OSError, zipfile.BadZipFile, IndexError) as error:
        raise ImportError(
            str(archive) + " is missing or damaged. Copy it along with this model, "
            "or run `hardspheres sasview-plugin` again"
        ) from error
    if str(archive) not in sys.path:
        sys.path.append(str(archive))
    if package not in sys.modules:  # The zip may have been replaced since it was last read.
        importlib.invalidate_caches()
    return importlib.import_module(package + ".sasview")


sasview = _load()
'''

STRUCTURE_FACTOR = f'''\
"""Hard-sphere S(q) from the hardspheres package, in {ARCHIVE_NAME} beside this file.

In a product with a form factor, set radius_effective_mode=0 to use radius_effective.
Above a theory's greatest volfraction, the curve is the one at that limit, with a warning.
"""

{_LOADER}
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

INTENSITY = f'''\
"""I(q) in 1/cm of uniform hard spheres with a Schulz distribution of radii.

It is a whole model: the size spread acts on the structure as well as on the form factor. Add no
structure factor to it, and keep scale = 1 for data on an absolute scale. Above the greatest
volfraction, the curve is the one at that limit, with a warning.

It runs the hardspheres package, in {ARCHIVE_NAME} beside this file.
"""

{_LOADER}
name = "hardspheres_iq"
title = "Hard spheres with a size spread, at any concentration"
description = "I(q) of hard spheres with a Schulz distribution of radii, calibrated on simulation."
category = "shape:sphere"
single = False

# The radius is not of type "volume", since sasmodels would then offer its own spread as well.
parameters = [
    ["sld", "1e-6/Ang^2", 1.0, [-inf, inf], "sld", "scattering length density of the spheres"],
    ["sld_solvent", "1e-6/Ang^2", 6.0, [-inf, inf], "sld", "that of the solvent"],
    ["radius", "Ang", 50.0, [0, inf], "", "mean radius, by number"],
    ["spread", "", 0.1, [0, {WIDEST_SPREAD}], "", "standard deviation of the radius over its mean"],
    ["volfraction", "", 0.2, [0, 0.74], "", "volume fraction of the spheres"],
]


def Iq(q, sld, sld_solvent, radius, spread, volfraction):
    return sasview.intensity(q, sld, sld_solvent, radius, spread, volfraction)


Iq.vectorized = True
'''

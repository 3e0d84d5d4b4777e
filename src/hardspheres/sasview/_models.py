"""The text of the plugin files. SasView takes every .py file in its folder for a model."""

from ._curves import CHOICES

ARCHIVE_NAME = "hardspheres_package.zip"

_LOADER = f'''\
import importlib
import sys
import zipfile
from math import inf
from pathlib import Path


def _load():
    """Each build of the package has its own name in the zip, and so clashes with no other."""
    archive = Path(__file__).absolute().with_name("{ARCHIVE_NAME}")
    if sys.version_info < (3, 11):
        raise ImportError("this model needs Python 3.11 or later, and so a newer SasView")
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

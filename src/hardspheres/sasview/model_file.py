"""The text of a model's file. SasView takes every .py file in its folder for a model."""

from inspect import cleandoc

from .models import PluginModel, PluginParameter

ARCHIVE_NAME = "hardspheres_package.zip"

# Each file carries this code, since SasView would take a module that they shared for a model.
# The minimum versions are those of SasView 6.0, and are below the package's own.
_LOADER = f'''\
import importlib
import sys
import zipfile
from math import inf
from pathlib import Path

import numpy
import scipy


def _load():
    """Each build of the package has its own name in the zip, and so clashes with no other."""
    has = [tuple(map(int, library.__version__.split(".")[:2])) for library in (numpy, scipy)]
    if sys.version_info < (3, 11) or has[0] < (1, 26) or has[1] < (1, 13):
        raise ImportError(
            "this model needs at least Python 3.11, NumPy 1.26 and SciPy 1.13, as in SasView 6.0"
        )
    archive = Path(__file__).absolute().with_name("{ARCHIVE_NAME}")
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
'''


def source_of(model: PluginModel) -> str:
    """The file that declares this model to sasmodels, and runs its function from the zip."""
    rows = "\n".join(f"    {_row(parameter)}," for parameter in model.parameters)
    arguments = ", ".join(["q", *(parameter.name for parameter in model.parameters)])
    return f'''\
"""{cleandoc(model.help)}

It runs the hardspheres package, in {ARCHIVE_NAME} beside this file.
"""

{_LOADER}

# Keep the function and not its module: a parallel fit pickles Iq with all that it refers to.
_curve = _load().MODELS[{model.name!r}].curve

name = {model.name!r}
title = {model.title!r}
description = {model.description!r}
category = {model.category!r}
structure_factor = {model.is_structure_factor}
single = False

parameters = [
{rows}
]


def Iq({arguments}):
    return _curve({arguments})


Iq.vectorized = True
'''


def _row(p: PluginParameter) -> list[object]:
    """The parameter's fields, in sasmodels' order."""
    return [p.name, p.unit, p.default, p.limits, p.kind, p.description]

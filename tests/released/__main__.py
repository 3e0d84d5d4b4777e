"""Store, in a new folder here, what the installed release offers and what it writes."""

import argparse
import contextlib
import copyreg
import importlib
import inspect
import json
import pickle
import pkgutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

from released import samples
from scipy.interpolate import BSpline

import hardspheres as hs
from hardspheres import sasview
from hardspheres.cli import main
from hardspheres.cli.parser import build_parser


def arguments(thing):
    """Each argument's name and kind, whether it is required, and its default if that is plain."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [p.name, p.kind.name, p.default is p.empty]
        + [p.default] * isinstance(p.default, str | int | float)
        for p in parameters
    ]


def names():
    """Every name in an `__all__`, there and where it is defined, and the members of classes."""
    found = {}
    walked = [module.name for module in pkgutil.walk_packages(hs.__path__, "hardspheres.")]
    for module in map(importlib.import_module, ["hardspheres", *walked[1:]]):  # Not __main__.
        for name in getattr(module, "__all__", ()):
            thing = getattr(module, name)
            ours = getattr(thing, "__module__", "").startswith("hardspheres")
            defined = ours and (inspect.isclass(thing) or inspect.isfunction(thing))
            found[f"{module.__name__}:{name}"] = arguments(thing) if defined else None
            if defined and "._" not in thing.__module__:
                found.setdefault(f"{thing.__module__}:{name}", None)
            if defined and not (module is not hs and name in hs.__all__):
                for member in dir(thing) if inspect.isclass(thing) else ():
                    if not member.startswith("_") and not hasattr(Exception, member):
                        value = getattr(thing, member)
                        signature = arguments(value) if inspect.isroutine(value) else None
                        found[f"{module.__name__}:{name}.{member}"] = signature
    return found


def flags():
    [commands] = [a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction)]
    return {name: sorted(p._option_string_actions) for name, p in commands.choices.items()}


def write_lines(name, entries):
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    Path(name).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def write_plugins():
    """The model files, and a zip that is sealed as the real one is but holds no code."""
    empty = mock.patch("hardspheres.sasview.folder._walk", return_value=[("__init__.py", b"")])
    Path("plugins").mkdir()
    with tempfile.TemporaryDirectory() as folder, empty:
        for path in sasview.write_plugin(folder).parent.iterdir():
            Path("plugins", path.name.replace(".py", ".py.txt")).write_bytes(path.read_bytes())


def write_all():
    write_lines("names.json", names())
    write_lines("flags.json", flags())
    commands = samples.TABLES | samples.LIQUID_TABLES | samples.LIQUID_EOS | samples.SERIES
    for name, command in commands.items():
        main([*command.split(), "-o", name])
    main([*samples.FITTED_CURVE.split(), "fitted-curve.csv"])
    curves = {"table": hs.read_curve("sm.csv"), "coated": samples.coated_curve()}
    fits = {
        "sq": hs.fit_structure_factor(hs.read_curve("sq.csv"), scale=True),
        "iq": hs.fit_intensity(hs.read_curve("iq.csv"), background=0),
        "core": hs.fit_intensity(curves["coated"], core=True),
        "suggesting": hs.fit_intensity(curves["coated"]),
        "terms": hs.fit_intensity(curves["coated"], core=True, shell=0.0, upturn=True),
        "charged": hs.fit_intensity(samples.charged_curve(), charged=True),
        "liquid": hs.fit_structure_factor(
            hs.read_curve("yukawa.csv"), theory=hs.ReferenceHNC(hs.Yukawa(25, 4)), diameter=1
        ),
    }
    for name, fit in fits.items():
        Path(f"fit-{name}.json").write_text(fit.to_json() + "\n", "utf-8")
    kinds = ("equations", "theories", "sizes", "structures", "potentials", "liquids")
    objects = {kind: getattr(samples, kind)() for kind in kinds}
    objects |= {"curves": curves, "fits": fits, "states": hs.reference.states()[::20]}
    # SciPy's own pickle of a spline opens only in some of its versions.
    copyreg.pickle(BSpline, lambda spline: (BSpline, spline.tck))
    for kind, stored in objects.items():
        Path(f"{kind}.pickle").write_bytes(pickle.dumps(stored))
    write_plugins()


place = Path(__file__).with_name(sys.argv[1])
place.mkdir()
with contextlib.chdir(place):
    write_all()

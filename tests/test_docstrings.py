"""`help()` is the reference: each public docstring matches its signature, and its examples run."""

import doctest
import importlib
import inspect
import pkgutil
import re

import numpy as np
import pytest

import hardspheres as hs


def exported():
    names = [found.name for found in pkgutil.walk_packages(hs.__path__, "hardspheres.")]
    for module in (hs, *(importlib.import_module(n) for n in names if "__main__" not in n)):
        for name in getattr(module, "__all__", ()):
            thing = getattr(module, name)
            if inspect.isfunction(thing) or inspect.isclass(thing):
                yield thing, f"{module.__name__}.{name}".removeprefix("hardspheres.")


def members(cls):
    """Its public methods and properties, with those that it inherits from our other classes."""
    for name in dir(cls):
        member = inspect.getattr_static(cls, name)
        for wrapper in ("fget", "func", "__func__"):
            member = getattr(member, wrapper, member)
        is_ours = inspect.isfunction(member) and member.__module__.startswith("hardspheres")
        if is_ours and not name.startswith("_"):
            yield name, getattr(cls, name)


def public():
    """Each thing once, by the first of its names."""
    found = {}
    for thing, name in exported():
        found.setdefault(thing, name)
        for attribute, member in members(thing) if inspect.isclass(thing) else ():
            found.setdefault(getattr(member, "__func__", member), f"{name}.{attribute}")
    return {name: thing for thing, name in found.items()}


PUBLIC = public()
CALLABLE = [name for name, thing in PUBLIC.items() if callable(thing)]
WITH_EXAMPLES = {
    text: name for name, thing in PUBLIC.items() if ">>>" in (text := inspect.getdoc(thing) or "")
}


def entries(text, section):
    """The names that a section of a NumPy docstring describes."""
    found = re.search(rf"(?ms)^{section}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", text)
    lines = re.findall(r"(?m)^(\S.*?)(?: :.*)?$", found[1]) if found else []
    return [name.lstrip("*") for line in lines for name in line.split(", ")]


def test_the_search_finds_methods_properties_and_other_modules():
    assert {"Structure.main_peak", "Structure.rho", "reference.structure_factor"} <= PUBLIC.keys()
    assert len(WITH_EXAMPLES) >= 20


@pytest.mark.parametrize("name", PUBLIC)
def test_it_opens_with_a_summary_of_one_line(name):
    summary, *rest = inspect.getdoc(PUBLIC[name]).splitlines()
    assert summary.endswith(".")
    assert rest[:1] in ([], [""])


@pytest.mark.parametrize("name", CALLABLE)
def test_it_describes_the_signature(name):
    thing, text = PUBLIC[name], inspect.getdoc(PUBLIC[name])
    if inspect.isclass(thing) and issubclass(thing, Exception):
        assert not entries(text, "Parameters")
        return
    signature = inspect.signature(thing)
    parameters = {p for p in signature.parameters if p not in ("self", "cls") and p[0] != "_"}
    if inspect.isclass(thing) and not entries(text, "Parameters"):  # Only the package makes these.
        assert parameters <= set(entries(text, "Attributes"))
    else:
        assert sorted(entries(text, "Parameters")) == sorted(parameters)
    if not inspect.isclass(thing):
        assert bool(entries(text, "Returns")) == (signature.return_annotation != "None")
    assert "numpy." not in str(signature)  # Its types would then fill a screen.


@pytest.mark.parametrize("text", WITH_EXAMPLES, ids=WITH_EXAMPLES.get)
def test_its_examples_run(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(text, {"hs": hs, "np": np}, "", None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0

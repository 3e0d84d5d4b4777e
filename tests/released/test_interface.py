"""Every name, argument and flag that a release offered is still there."""

import inspect
import json
import pkgutil
from pathlib import Path

import pytest

from hardspheres.cli.parser import build_parser


def stored(name):
    paths = sorted(Path(__file__).parent.glob(f"*/{name}"))
    return {path.parent.name: json.loads(path.read_text("utf-8")) for path in paths}


def is_offered(path):
    """The list of 8ae5bb0 holds internal names too, which are those that 3b83ef8 does not list."""
    module, _, name = path.partition(":")
    return f"{module}:{name.partition('.')[0]}" in NAMES["3b83ef8"]


NAMES, FLAGS = stored("names.json"), stored("flags.json")
OFFERED = [(r, path) for r in NAMES for path in NAMES[r] if r != "8ae5bb0" or is_offered(path)]


@pytest.mark.parametrize(("release", "path"), OFFERED)
def test_every_name_still_takes_its_arguments(release, path):
    found, then = pkgutil.resolve_name(path), NAMES[release][path]
    if then is None or [name for name, *_ in then] == ["args", "kwargs"]:
        return
    now = inspect.signature(found).parameters
    for position, (name, kind, required, *default) in enumerate(then):
        if kind == "POSITIONAL_OR_KEYWORD":
            assert (list(now)[position], now[name].kind.name) == (name, kind)
        assert required or now[name].default is not inspect.Parameter.empty
        # A plot's default theory depends on the sizes, and is checked by what it draws.
        if default and not (name == "theory" and "plot_" in path):
            assert now[name].default == default[0]
    added = now.keys() - {name for name, *_ in then}
    inspect.Signature([now[name] for name in now if name in added]).bind()  # None is required.


@pytest.mark.parametrize(("release", "command"), [(r, c) for r in FLAGS for c in FLAGS[r]])
def test_every_flag_is_still_offered(release, command):
    [commands] = build_parser()._subparsers._group_actions
    assert set(FLAGS[release][command]) <= commands.choices[command]._option_string_actions.keys()

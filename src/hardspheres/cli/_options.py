"""The options that several commands share, and what they select."""

import inspect
from argparse import ArgumentParser, Namespace
from itertools import product
from typing import Any

from .. import state
from ..theories import THEORIES, Theory


def add_density(parser: Any, **options: Any) -> None:
    parser.add_argument("--eta", type=float, help="packing fraction", **options)
    parser.add_argument("--rho", type=float, help="reduced density, 6 eta/pi", **options)


def add_size(parser: Any) -> None:
    parser.add_argument("--diameter", type=float, help="q is in the inverse of its unit")
    parser.add_argument("--radius", type=float, help="in place of the diameter")


def add_model(parser: ArgumentParser, several: int | str, default: str) -> None:
    options: dict[str, Any] = {"nargs": several, "action": "extend"}
    known = f"{', '.join(THEORIES)} (default: {default})"
    parser.add_argument("--theory", metavar="NAME", help=known, **options)
    parser.add_argument("--eos", metavar="NAME", help="see `list` (default: liu)", **options)
    parser.add_argument("--correction", type=float, help="for baus-colot (default: 1.1)", **options)
    parser.set_defaults(default_theory=default)


def given_state(args: Namespace) -> dict[str, float | None]:
    return {name: getattr(args, name) for name in ("eta", "rho", "diameter", "radius")}


def theories(args: Namespace) -> list[Theory]:
    """Each theory, with every combination of the options that it takes."""
    kinds = [
        state.look_up(name, THEORIES, "theory") for name in args.theory or [args.default_theory]
    ]
    given = {name: getattr(args, name) for name in ("eos", "correction") if getattr(args, name)}
    takes = {kind: inspect.signature(kind).parameters for kind in THEORIES.values()}
    for name in given:
        if not any(name in takes[kind] for kind in kinds):
            others = " and ".join(kind.name for kind in takes if name in takes[kind])
            raise ValueError(f"--{name} does not apply to {kinds[0].name}, only to {others}")
    chosen = []
    for kind in kinds:
        names = [name for name in given if name in takes[kind]]
        for values in product(*(given[name] for name in names)):
            chosen.append(kind(**dict(zip(names, values, strict=True))))
    return chosen


def one_theory(args: Namespace) -> Theory:
    first, *others = theories(args)
    if others:
        raise ValueError("only plot takes several theories, equations of state or corrections")
    return first

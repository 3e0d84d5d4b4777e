"""The options that several commands share, and what they select."""

import inspect
from argparse import ArgumentParser, Namespace
from itertools import product
from typing import Any

from .. import state, units
from ..sizes import DISTRIBUTIONS, Mixture, Sizes, distribution_named
from ..theories import THEORIES, Theory
from . import eos_options, potential_options
from .own_potentials import Size, is_file


def add_density(parser: Any, **options: Any) -> None:
    parser.add_argument("--eta", type=float, help="packing fraction", **options)
    parser.add_argument(
        "--rho", type=float, help="reduced density, rho sigma^3 = 6 eta/pi", **options
    )


def add_size(parser: Any) -> None:
    parser.add_argument("--diameter", type=float, help="r is in its unit, and q in the inverse")
    parser.add_argument("--radius", type=float, help="in place of the diameter")


def add_polydispersity(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("polydisperse spheres and mixtures")
    text = "the polydispersity: the standard deviation of the size over its mean"
    group.add_argument("--spread", type=float, help=text)
    known = f"{', '.join(DISTRIBUTIONS)} (default: schulz)"
    group.add_argument("--distribution", metavar="NAME", help=known)
    lists: dict[str, Any] = {"type": float, "nargs": "+", "action": "extend", "metavar": "X"}
    group.add_argument("--diameters", help="of a mixture", **lists)
    group.add_argument("--fractions", help="of each diameter, by number", **lists)


def add_model(
    parser: ArgumentParser, several: int | str, default: str, charge: bool = False
) -> None:
    options: dict[str, Any] = {"nargs": several, "action": "extend"}
    known = f"{', '.join(THEORIES)} (default: {default})"
    parser.add_argument("--theory", metavar="NAME", help=known, **options)
    text = "a name from `list`, a formula for Z in eta, or a file of eta or rho, Z and any error"
    parser.add_argument("--eos", help=f"{text} (default: liu)", **options)
    parser.add_argument("--correction", type=float, help="for baus-colot (default: 1.1)", **options)
    parser.set_defaults(default_theory=default)
    potential_options.add_options(parser, charge)


def input_files(args: Namespace) -> list[str]:
    """Every file that the command will read. --eos and --potential may also name formulas."""
    data = getattr(args, "data", None) or []
    names = [data] if isinstance(data, str) else list(data)
    names += args.eos or []
    names += getattr(args, "potential", None) or []
    return list(filter(is_file, names))


def given_sizes(args: Namespace) -> Sizes | None:
    size = {name: getattr(args, name, None) for name in ("diameter", "radius")}
    if args.diameters or args.fractions:
        if any(value is not None for value in (args.spread, args.distribution, *size.values())):
            raise ValueError(
                "--diameters and --fractions define the sizes; leave out --spread, "
                "--distribution, --diameter and --radius"
            )
        if not (args.diameters and args.fractions):
            raise ValueError("a mixture needs both --diameters and --fractions")
        return Mixture(args.diameters, args.fractions)
    if args.spread is not None:
        return distribution_named(args.distribution or "schulz")(args.spread, **size)
    if args.distribution is not None:
        raise ValueError("--distribution needs --spread")
    return None


def add_unit(parser: ArgumentParser) -> None:
    parser.add_argument("--unit", choices=units.LENGTH_UNITS, help="the unit of the size")


def has_size(args: Namespace) -> bool:
    return any(
        getattr(args, name, None) is not None for name in ("diameter", "radius", "diameters")
    )


def size_unit(args: Namespace) -> str | None:
    unit: str | None = args.unit
    if unit and not has_size(args):
        raise ValueError(f"give a diameter or a radius, in {unit}")
    return unit


def mean_diameter(args: Namespace, sizes: Sizes | None) -> float:
    return sizes.diameter if sizes else float(state.sphere_diameter(args.diameter, args.radius))


def theories(
    args: Namespace, default: str | None = None, q_unit: str | None = None
) -> list[Theory]:
    """With a potential, the theories of hard spheres are its references.

    `fit` has no --unit. Its size is in the inverse of `q_unit`, which is the data's.
    """
    if not potential_options.is_given(args):
        return _of_hard_spheres(args, args.theory or [default or args.default_theory])
    names = args.theory or ["rational-function" if args.eos else "calibrated"]
    named = [name for name in names if name.strip().lower() != "none"]
    if not named and (args.eos or args.correction):
        raise ValueError("--theory none has no hard spheres, and so takes no --eos or --correction")
    references: list[Theory | None] = [*_of_hard_spheres(args, named)]
    if named != names:
        references.append(None)
    if hasattr(args, "unit"):
        sizes, unit = given_sizes(args), args.unit
        how_to_give = "give the size and its unit, as in --diameter 3.405 --unit A"
    else:
        sizes, unit = None, units.length_of(q_unit)
        how_to_give = "fix the size with --diameter or --radius, and give any missing --q-unit"
    diameter = mean_diameter(args, sizes) if has_size(args) else None
    return potential_options.theories(args, references, sizes, Size(diameter, unit, how_to_give))


def _of_hard_spheres(args: Namespace, names: list[str]) -> list[Theory]:
    """Each theory, with every combination of the options that it takes."""
    kinds = [state.look_up(name, THEORIES, "theory") for name in names]
    given = {name: getattr(args, name) for name in ("eos", "correction") if getattr(args, name)}
    takes = {kind: inspect.signature(kind).parameters for kind in THEORIES.values()}
    for name in given:
        if not any(name in takes[kind] for kind in kinds):
            others = " and ".join(kind.name for kind in takes if name in takes[kind])
            raise ValueError(f"--{name} does not apply to {kinds[0].name}, only to {others}")
    if "eos" in given:
        given["eos"] = eos_options.chosen(args)
    chosen = []
    for kind in kinds:
        names = [name for name in given if name in takes[kind]]
        for values in product(*(given[name] for name in names)):
            chosen.append(kind(**dict(zip(names, values, strict=True))))
    return chosen


def one_theory(args: Namespace, default: str | None = None, q_unit: str | None = None) -> Theory:
    first, *others = theories(args, default, q_unit)
    if others:
        raise ValueError(
            "give one theory, equation of state and correction. plot and table take several, and "
            "eos takes several equations if there is no potential"
        )
    return first

"""The commands and their options."""

import argparse
import re
from typing import Any, NoReturn

from .. import __version__
from ..quantities import QUANTITIES
from . import (
    commands,
    eos_command,
    fit_command,
    plugin_command,
    reading_options,
    shared_options,
    writing,
)

_MEANINGS = {
    "sq": "the static structure factor (default)",
    "sm": "the measurable structure factor",
    "iq": "the intensity",
    "cq": "rho c(q)",
    "cr": "the direct correlation function",
    "gr": "the radial distribution function",
    "u": "the pair potential as it was understood, in kT",
    "z": "the compressibility factor",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break on the day that an option is added.
        super().__init__(allow_abbrev=False, **options)
        # argparse would take -1e-3, or a formula such as -exp(-r), for an unknown option.
        self._negative_number_matcher = re.compile(r"-([\d.]|inf$|(?!-).*[*/^(])")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


class _End(argparse.Action):
    """Keeps an end of the grid, and in `ends` any variable that its spelling names."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: str | None = None) -> None:
        setattr(namespace, self.dest, values)
        if option and option[2] in "qr":
            namespace.ends = {**namespace.ends, option: option[2]}


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="hardspheres", description="The structure of the hard-sphere liquid.")
    parser.add_argument("--version", action="version", version=f"hardspheres {__version__}")
    parser.set_defaults(run=lambda _: parser.print_help())
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, run: Any, summary: str) -> argparse.ArgumentParser:
        added = subparsers.add_parser(name, help=summary, description=summary)
        added.set_defaults(run=run)
        return added

    plot = command("plot", commands.plot, "draw S(q), I(q), c(q), c(r), g(r), u(r) or Z")
    _add_curve_options(plot, [*QUANTITIES, "u", "z"])
    text = "png, svg or pdf (default: QUANTITY.png)"
    plot.add_argument("-o", "--output", type=writing.output_path, help=text)
    plot.add_argument("--simulation", action="store_true", help="add our own simulation")
    plot.add_argument("--data", metavar="FILE", help="add a measured curve")
    reading_options.add_options(plot)

    table = command("table", commands.table, "write S(q), I(q), c(q), c(r), g(r) or u(r) as CSV")
    _add_curve_options(table, [*QUANTITIES, "u"])

    eos = command("eos", eos_command.run, "write Z and what follows from it as CSV")
    eos_command.add_options(eos)
    for writer in (table, eos):
        text = "the CSV file (default: standard output)"
        writer.add_argument("-o", "--output", type=writing.output_path, help=text)
        reading_options.add_options(writer)

    command("list", commands.list_models, "list the models, with their ranges and citations")

    fit = command("fit", fit_command.run, "fit eta and the size to a measured S(q) or I(q)")
    fit_command.add_options(fit)

    plugin = command("sasview-plugin", plugin_command.run, "write a plugin for sasmodels")
    plugin_command.add_options(plugin)
    return parser


def _add_curve_options(parser: argparse.ArgumentParser, quantities: list[str]) -> None:
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    shared_options.add_density(parser, **several)
    text = "spheres per cubed unit of the size, in place of --eta or --rho"
    parser.add_argument("--number-density", type=float, metavar="N", help=text, **several)
    shared_options.add_size(parser)
    shared_options.add_unit(parser)
    meanings = "; ".join(f"{name}, {_MEANINGS[name]}" for name in quantities)
    parser.add_argument("--quantity", choices=quantities, default="sq", help=meanings)
    shared_options.add_polydispersity(parser)
    default = "baus-colot, or calibrated for polydisperse spheres"
    shared_options.add_model(parser, "+", default=default, charge=True)
    grid = parser.add_argument_group("grid of q or r")
    for end, default in (("min", "0"), ("max", "20/diameter; 2 diameters for cr, 5 for gr")):
        names = (f"--{end}", *(f"--{x}{dash}{end}" for x in "qr" for dash in ("-", "")))
        grid.add_argument(*names, type=float, action=_End, metavar="X", help=f"default: {default}")
    parser.set_defaults(ends={})
    grid.add_argument("--points", type=_count, help="how many (default: 1001; at most 1e7 in all)")
    grid.add_argument("--log", action="store_true", help="space the points logarithmically")


def _count(text: str) -> int:
    try:
        if float(text).is_integer() and float(text) >= 1:
            return int(float(text))
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a whole number, at least 1, not {text!r}")

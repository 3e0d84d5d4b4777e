"""The commands and their options."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__, units
from .._quantities import QUANTITIES
from ..theories import THEORIES
from . import _commands


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break on the day that an option is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="hardspheres", description="The structure of the hard-sphere liquid.")
    parser.add_argument("--version", action="version", version=f"hardspheres {__version__}")
    parser.set_defaults(run=lambda _: parser.print_help())
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, run: Any, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.set_defaults(run=run)
        return added

    plot = command("plot", _commands.plot, "draw S(q), c(r) or g(r)")
    _add_curve_options(plot, several="+")
    plot.add_argument("-o", "--output", type=Path, help="png, svg or pdf (default: QUANTITY.png)")
    plot.add_argument("--simulation", action="store_true", help="add our own simulation")
    plot.add_argument("--data", metavar="FILE", help="add a measured curve")
    _add_reading(plot)

    table = command("table", _commands.table, "write S(q), c(r) or g(r) as CSV")
    _add_curve_options(table, several=1)

    eos = command("eos", _commands.eos, "write Z and what follows from it as CSV")
    _add_density(eos, nargs="+", action="extend")
    eos.add_argument("--eos", default="liu", metavar="NAME", help="default: liu")
    for writer in (table, eos):
        writer.add_argument("-o", "--output", type=Path, help="default: standard output")

    command("list", _commands.list_models, "list the models, with their ranges and citations")

    fit = command("fit", _commands.fit, "fit eta and the diameter to a measured S(q)")
    fit.add_argument("data", metavar="FILE")
    _add_model(fit, several=1, default="calibrated")
    fixing = fit.add_argument_group("give one of these to fix it")
    _add_density(fixing)
    _add_size(fixing)
    scaling = fit.add_mutually_exclusive_group()
    scaling.add_argument("--scale", action="store_true", help="also fit a factor on S(q)")
    scaling.add_argument("--fixed-scale", dest="scale", type=float, metavar="X", help="or fix it")
    fit.add_argument("--q-min", "--qmin", type=float, help="leave out lower q")
    fit.add_argument("--q-max", "--qmax", type=float, help="leave out higher q")
    fit.add_argument("--json", action="store_true", help="report as JSON")
    fit.add_argument("--plot", type=Path, metavar="IMAGE", help="draw data, fit and residuals")
    _add_reading(fit)

    plugin = command("sasview-plugin", _commands.sasview_plugin, "write a plugin for sasmodels")
    plugin.add_argument("folder", metavar="DIR")
    plugin.add_argument("--overwrite", action="store_true", help="replace a changed plugin file")
    return parser


def _add_curve_options(parser: argparse.ArgumentParser, several: int | str) -> None:
    _add_density(parser, nargs="+", action="extend")
    _add_size(parser)
    parser.add_argument("--unit", choices=units.LENGTH_UNITS, help="the unit of the size")
    parser.add_argument("--quantity", choices=QUANTITIES, default="sq", help="default: sq")
    _add_model(parser, several, default="baus-colot")
    grid = parser.add_argument_group("grid of q or r")
    for end, default in (("min", "0"), ("max", "20/diameter; 2 diameters for cr, 5 for gr")):
        names = (f"--{end}", *(f"--{x}{dash}{end}" for x in "qr" for dash in ("-", "")))
        grid.add_argument(*names, type=float, metavar="X", help=f"default: {default}")
    grid.add_argument("--points", type=_count, help="default: 1001; at most 1e7 values in all")
    grid.add_argument("--log", action="store_true", help="space the points evenly in log")


def _add_density(parser: Any, **options: Any) -> None:
    parser.add_argument("--eta", type=float, help="packing fraction", **options)
    parser.add_argument("--rho", type=float, help="reduced density, 6 eta/pi", **options)


def _add_size(parser: Any) -> None:
    parser.add_argument("--diameter", type=float, help="q is in the inverse of its unit")
    parser.add_argument("--radius", type=float, help="in place of the diameter")


def _add_model(parser: argparse.ArgumentParser, several: int | str, default: str) -> None:
    options: dict[str, Any] = {"nargs": several, "action": "extend"}
    known = f"{', '.join(THEORIES)} (default: {default})"
    parser.add_argument("--theory", metavar="NAME", help=known, **options)
    parser.add_argument("--eos", metavar="NAME", help="see `list` (default: liu)", **options)
    parser.add_argument("--correction", type=float, help="for baus-colot (default: 1.1)", **options)
    parser.set_defaults(default_theory=default)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    group.add_argument(
        "--columns",
        nargs="+",
        metavar="COLUMN",
        help="q, value and error: names, or numbers from 1",
    )
    group.add_argument("--q-unit", metavar="UNIT", help="the unit that q is in, such as 1/nm")
    group.add_argument("--decimal", choices=".,", metavar="MARK", help="the decimal mark, . or ,")
    group.add_argument(
        "--skip-lines", type=int, default=0, metavar="N", help="ignore N lines first"
    )


def _count(text: str) -> int:
    try:
        if float(text).is_integer() and float(text) >= 1:
            return int(float(text))
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a whole number, at least 1, not {text!r}")

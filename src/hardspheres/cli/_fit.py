"""The `fit` command."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..measured import fit_structure_factor
from . import _options, _output, _reading


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("data", metavar="FILE")
    _options.add_model(parser, several=1, default="calibrated")
    fixing = parser.add_argument_group("give one of these to fix it")
    _options.add_density(fixing)
    _options.add_size(fixing)
    scaling = parser.add_mutually_exclusive_group()
    scaling.add_argument("--scale", action="store_true", help="also fit a factor on S(q)")
    scaling.add_argument("--fixed-scale", dest="scale", type=float, metavar="X", help="or fix it")
    parser.add_argument("--q-min", "--qmin", type=float, help="leave out lower q")
    parser.add_argument("--q-max", "--qmax", type=float, help="leave out higher q")
    parser.add_argument("--json", action="store_true", help="report as JSON")
    parser.add_argument("--plot", type=Path, metavar="IMAGE", help="draw data, fit and residuals")
    _reading.add_options(parser)


def run(args: Namespace) -> None:
    theory = _options.one_theory(args)
    figure = None if args.plot is None else _output.new_figure(args.plot)
    result = fit_structure_factor(
        _reading.read(args),
        theory,
        **_options.given_state(args),
        scale=args.scale,
        q_min=args.q_min,
        q_max=args.q_max,
    )
    if figure is not None:
        from ..plotting import plot_fit

        _output.write_figure(plot_fit(result, figure=figure), args.plot)
    print(result.to_json() if args.json else result)

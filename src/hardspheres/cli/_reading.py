"""The options for reading a data file."""

from argparse import ArgumentParser, Namespace

from ..curve import Curve
from ..measured import read_curve


def add_options(parser: ArgumentParser) -> None:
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


def read(args: Namespace) -> Curve:
    words = args.columns or []
    words = words[0].split(",") if len(words) == 1 else words
    columns = [int(word) if word.strip().isdecimal() else word for word in words]
    return read_curve(
        args.data,
        columns=columns or None,
        q_unit=args.q_unit,
        decimal=args.decimal,
        skip_lines=args.skip_lines,
    )

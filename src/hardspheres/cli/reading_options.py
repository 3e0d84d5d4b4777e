"""The options for reading a data file."""

from argparse import ArgumentParser, Namespace

from ..curve import Curve
from ..measured.reading import FORMS, read_curve


def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    group.add_argument(
        "--columns",
        nargs="+",
        metavar="COLUMN",
        help="q, the value, and any error and resolution, by heading or by number from 1",
    )
    group.add_argument(
        "--entry",
        type=_entry,
        metavar="N",
        help="one of several blocks, frames or curves: 1 is the first, and -1 the last. For a "
        "LAMMPS pair table, also a section's keyword",
    )
    group.add_argument(
        "--wavelength",
        type=float,
        metavar="X",
        help="convert an angle to q, in 1/(its unit). For light, give the wavelength in the "
        "medium: that in vacuum over the refractive index",
    )
    group.add_argument("--form", help=f"what the file holds: {', '.join(FORMS)}; it becomes S(q)")
    group.add_argument("--q-unit", metavar="UNIT", help="the unit of the file's q, such as 1/nm")
    group.add_argument("--decimal", choices=".,", metavar="MARK", help="the decimal mark, . or ,")
    group.add_argument(
        "--skip-lines", type=int, default=0, metavar="N", help="ignore the first N lines"
    )


def _entry(text: str) -> int | str:
    try:
        return int(text)
    except ValueError:
        return text


def columns_from(words: list[str] | None) -> list[int | str] | None:
    """Headings or numbers, given as several words or as one with commas."""
    if not words:
        return None
    if len(words) == 1:
        words = words[0].split(",")
    return [int(word) if word.strip().isdecimal() else word for word in words]


def read(args: Namespace, path: str | None = None, quantity: str | None = None) -> Curve:
    return read_curve(
        args.data if path is None else path,
        columns=columns_from(args.columns),
        q_unit=args.q_unit,
        decimal=args.decimal,
        skip_lines=args.skip_lines,
        entry=args.entry,
        wavelength=args.wavelength,
        form=args.form,
        quantity=quantity,
    )

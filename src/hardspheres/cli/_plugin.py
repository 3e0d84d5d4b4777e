"""The `sasview-plugin` command."""

from argparse import ArgumentParser, Namespace

from .. import sasview


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        metavar="DIR",
        help="for hardspheres_sq.py, hardspheres_iq.py and the zip that they need "
        "(default: SasView's own plugin folder)",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace edited plugin files")


def run(args: Namespace) -> None:
    print(sasview.write_plugin(args.folder, overwrite=args.overwrite))

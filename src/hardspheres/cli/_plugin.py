"""The `sasview-plugin` command."""

from argparse import ArgumentParser, Namespace

from .. import sasview


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--overwrite", action="store_true", help="replace a changed plugin file")


def run(args: Namespace) -> None:
    print(sasview.write_plugin(args.folder, overwrite=args.overwrite))

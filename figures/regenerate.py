"""Redraw the paper's figures and tables, and the manual's, from the shipped results."""

import argparse
import re
from pathlib import Path

import matplotlib.style
from paper import (
    accuracy,
    correlations,
    figures,
    fit,
    glass,
    liquids,
    low_q,
    partials,
    phase_diagram,
    potentials_figure,
    sizes,
    style,
    tables,
)

HERE = Path(__file__).resolve().parent

FIGURES = {
    **{f"figure{n}": getattr(figures, f"figure{n}") for n in ("1a", "1b", "2a", "2b", "3", "4")},
    "correlations": correlations.figure,
    "accuracy": accuracy.figure,
    "sizes": sizes.figure,
    "fit": fit.figure,
    "potentials": potentials_figure.figure,
    "phase-diagram": phase_diagram.figure,
    "structure-factors": sizes.which_figure,
    "gas-to-jamming": glass.figure,
}
# These stand in a page of the manual, where each replaces the table with its first heading.
IN_PAGES = {
    "accuracy-table": ("accuracy.md", accuracy.table),
    "sizes-table": ("accuracy.md", sizes.fitted_table),
    "left-out-table": ("accuracy.md", sizes.left_out_table),
    "glass-table": ("accuracy.md", glass.accuracy_table),
    "partials-table": ("accuracy.md", partials.table),
    "low-q-table": ("accuracy.md", low_q.table),
    "liquids-table": ("potentials.md", liquids.summary_table),
    "history-table": ("glass.md", glass.history_table),
    "small-q-table": ("paper.md", glass.small_q_table),
}
TABLES = {
    "table1": tables.table1,
    "table2": tables.table2,
    "table3": tables.table3,
    "liquids": liquids.states_table,
    **{name: table for name, (_, table) in IN_PAGES.items()},
}
# Without its date, a file is the same each time.
METADATA = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def write(name: str, kind: str, folder: Path) -> Path:
    if name in FIGURES:
        path = folder / f"{name}.{kind}"
        with matplotlib.style.context(["default", style.SETTINGS]):
            FIGURES[name]().savefig(path, metadata=METADATA[kind])
        return path
    path, text = folder / f"{name}.md", TABLES[name]()
    if name in IN_PAGES and folder.resolve() == HERE:
        path = HERE.parent / "docs" / IN_PAGES[name][0]
        old = rf"(?m)^\|{re.escape(text.split('|')[1])}\|.*\n(\|.*\n)+"
        text = re.sub(old, text, path.read_text("utf-8"), count=1)
    path.write_text(text, "utf-8", newline="\n")
    return path


def main(argv: list[str] | None = None) -> None:
    known = [*FIGURES, *TABLES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(known)} (default: all)")
    parser.add_argument("--format", choices=METADATA, default="png", help="default: png")
    parser.add_argument("-o", "--output", type=Path, default=HERE, help="default: figures/")
    args = parser.parse_args(argv)
    if unknown := set(args.names) - set(known):
        parser.error(f"unknown name {min(unknown)!r}; choose from {', '.join(known)}")
    try:
        args.output.mkdir(parents=True, exist_ok=True)
        for name in args.names or known:
            print(write(name, args.format, args.output))
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()

"""Columns of numbers with the text above them, which is what every text format comes down to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile

import numpy as np

from ....state import Array
from ..source import Source, ordinary


@dataclass(frozen=True)
class TextTable:
    preamble: Sequence[str]  # The lines just above the rows.
    lines: Sequence[int]  # The line number of each row.
    numeric: Sequence[int]  # The columns that hold numbers, counted from 0.
    separator: str
    column: Callable[[int], Array] = lambda _: np.empty(0)  # The numbers in one of those columns.
    header: Sequence[str] = ()  # The lines at the top of the file, which hold for every block.
    comments: Sequence[str] = ()  # The lines between the rows.
    names: tuple[str, ...] = ()  # Headings that the format makes certain.
    filled: Sequence[int] = ()  # The columns of numbers or text, if the rows were taken apart.
    cells: int = 0  # The most cells in such a row, with any empty ones at its end.
    # The errors that a column gives in brackets, as in 1.2397(3), if it has any.
    brackets: Callable[[int], Array | None] = lambda _: None

    @property
    def width(self) -> int:
        """The number of columns, up to the last that holds numbers."""
        return self.numeric[-1] + 1

    def errors(self, value: int, error: int) -> Array:
        """The errors of a value, from another column or from the brackets in its own."""
        own = self.brackets(value) if error == value else None
        return self.column(error) if own is None else own


def with_names(table: TextTable, names: Sequence[str]) -> TextTable:
    """The table with these headings, and with blank ones for any further columns."""
    blanks = [""] * (table.width - len(names))
    return replace(table, names=(*names[: table.width], *blanks))


def with_plain_rows(table: TextTable, source: Source) -> TextTable | None:
    """The table from its first row to the end of the file, if NumPy can read that. It is fast."""
    with source.stream() as stream:
        first = ordinary(next(islice(stream, table.lines[0] - 1, None)))
        rows = takewhile(str.strip, chain([first], stream))
        delimiter = None if table.separator == " " else table.separator
        try:
            values = np.loadtxt(rows, delimiter=delimiter, comments=None, ndmin=2)
        except ValueError:
            return None
        if values.shape[1] != len(table.numeric) or any(map(str.strip, stream)):
            return None
    lines = range(table.lines[0], table.lines[0] + len(values))
    return replace(table, lines=lines, column=lambda k: values[:, k], brackets=lambda _: None)

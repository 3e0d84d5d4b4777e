"""Finding the table in a text file, and making sure that no row of it is lost.

The commonest shape of row defines the table. Everything between its first and last row must have
that shape, and so must any neighbouring line that looks like data.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .. import state
from ..curve import DataWarning
from ._headings import is_q_heading
from ._numbers import STARTS_LIKE_A_NUMBER, is_missing, is_number, is_whole

SEPARATORS = (";", "\t", "|", " ", ",")  # In order of preference, if several fit equally well.
_COMMENT = re.compile(r"""[\s"']*+(?:#(?!N/A|NV\b|DIV/0|VALUE!|NUM!)|%|!|//|;+ *[^\W\d](?!an\b))""")
_TRAILING_COMMENT = re.compile(r"(?:#(?![A-Z]{2,}|N/A)|(?<=\s)[%!]|//).*")
_EMPTY = re.compile(r"""[\s,;|"']*+""")
_SAMPLE = 400


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    preamble: list[str]
    separator: str
    rows: list[Row]
    numeric: list[int]  # The columns that hold numbers, counted from 0.

    def column(self, index: int) -> Iterator[tuple[int, str]]:
        return ((row.line, row.cells[index]) for row in self.rows)


def split(line: str, separator: str) -> tuple[str, ...]:
    if line.count('"') == 2 and line.strip()[0] == line.strip()[-1] == '"':
        line = line.strip()[1:-1]  # A spreadsheet has taken the whole row for one cell.
    if separator != " ":
        quoted = '"' in line
        cells = (
            next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            if quoted
            else line.split(separator)
        )
    elif '"' in line or not line.isascii():
        # Beside ordinary spaces, a no-break space groups thousands and separates nothing.
        cells = re.findall(r'"[^"]*"|[^ \t]+' if re.search(r"\S[ \t]+\S", line) else r"\S+", line)
    else:
        cells = line.split()
    return tuple(cell.strip().lstrip("=").strip("\"' ") for cell in cells)


def find_table(lines: list[str], skip: int) -> Table:
    texts = {
        number: _TRAILING_COMMENT.sub("", line)
        for number, line in enumerate(lines[skip:], skip + 1)
        if not (_EMPTY.fullmatch(line) or _COMMENT.match(line) or _is_rule(line))
    }
    if not texts:
        raise ValueError("the file is empty" if not any(map(str.strip, lines)) else "no data rows")
    sample = list(texts.values())[:: -max(1, len(texts) // _SAMPLE)]
    separator = max(SEPARATORS, key=lambda s: _score([split(text, s) for text in sample]))
    shape = _Shape.commonest([split(text, separator) for text in sample])
    if shape is None:
        if any(is_number(cell) for text in sample[:1] for cell in split(text, separator)):
            raise ValueError("found only one column of numbers; a curve needs q and a value")
        raise ValueError("found no table: no line has two or more numbers")
    rows = [Row(number, split(text, separator)) for number, text in texts.items()]
    data = _data_rows(rows, shape, lines)
    if separator == ",":
        _refuse_split_decimals(data, shape, lines)
    return Table(lines[skip : data[0].line - 1], separator, data, shape.numeric)


def _is_rule(line: str) -> bool:
    """A ruled line, or a row of units that holds only dashes."""
    return not line.strip('-–—=*|:+,;" \t')


def _score(rows: list[tuple[str, ...]]) -> float:
    """How well a separator splits the lines into rows of one shape that are all numbers."""
    shape = _Shape.commonest(rows)
    if shape is None:
        return 0.0
    count = len(shape.numeric)
    fitting = filter(shape.fits, rows)
    return sum(_vote(cells) * count / max(sum(map(bool, cells)), count) for cells in fitting)


def _vote(cells: tuple[str, ...]) -> float:
    """A row of whole numbers counts for little, since it may well be a header."""
    return 0.1 if _all_whole(cells) else 1.0


class _Shape(NamedTuple):
    width: int
    numeric: list[int]

    @staticmethod
    def commonest(rows: list[tuple[str, ...]]) -> "_Shape | None":
        """Of rows given last first, so that a tie goes to the data and not to a header."""
        values = [[is_number(c) or (bool(c) and is_missing(c)) for c in cells] for cells in rows]
        found = [
            (cells, flags) for cells, flags in zip(rows, values, strict=True) if sum(flags) > 1
        ]
        lone = sum(len(cells) == 1 and is_number(cells[0]) for cells in rows)
        if len(found) <= lone // 2:
            return None
        votes: dict[int, float] = defaultdict(float)
        for cells, _ in found:
            votes[len(cells)] += _vote(cells)
        width = max(votes, key=votes.__getitem__)
        alike = [(cells, flags) for cells, flags in found if len(cells) == width]
        filled = [sum(bool(cells[k]) for cells, _ in alike) for k in range(width)]
        numbers = [sum(flags[k] for _, flags in alike) for k in range(width)]
        numeric = [k for k in range(width) if 0 < filled[k] <= 2 * numbers[k]]
        used = max(k for k in range(width) if filled[k]) + 1
        return _Shape(used, numeric) if len(numeric) > 1 else None

    def fits(self, cells: tuple[str, ...]) -> bool:
        return (
            len(cells) > self.numeric[-1]
            and not any(cells[self.width :])
            and any(cells[k] for k in self.numeric)
            and all(is_number(cells[k]) or is_missing(cells[k]) for k in self.numeric)
        )

    def broken(self, row: Row, lines: list[str]) -> ValueError:
        words = [row.cells[k] for k in self.numeric if k < len(row.cells)]
        wrong = [word for word in words if not (is_number(word) or is_missing(word))]
        cause = (
            f"{wrong[0][:40]!r} is not a number"
            if wrong
            else f"it has {len(row.cells)} columns where the other rows have {self.width}"
        )
        return ValueError(
            f"line {row.line} ({lines[row.line - 1].strip()[:60]!r}) breaks the table: {cause}. "
            "Mend it, or start it with # if it is not data"
        )


def _data_rows(rows: list[Row], shape: _Shape, lines: list[str]) -> list[Row]:
    fits = [shape.fits(row.cells) for row in rows]
    if not any(fits):
        raise shape.broken(rows[-1], lines)
    end = len(fits) - fits[::-1].index(True)
    start = _past_numeric_header(rows[:end], fits)
    headings = {row.cells for row in rows[:start] if any(map(is_q_heading, row.cells))}
    for row, fit in zip(rows[start:end], fits[start:end], strict=True):
        if not fit and row.cells not in headings:  # A heading may be repeated on each page.
            raise shape.broken(row, lines)
    if start and _looks_like_data(rows[start - 1].cells, shape, bool(headings)):
        raise shape.broken(rows[start - 1], lines)
    if (
        start
        and _looks_like_data(rows[start - 1].cells, shape, True)
        and not _all_whole(rows[start - 1].cells[:1])
    ):
        state.warn(f"line {rows[start - 1].line} was taken for a title", DataWarning)
    for k, row in enumerate(rows[end:]):
        first = next((cell for cell in row.cells if cell), "")
        next_in_line = k == 0 and _looks_like_data(row.cells, shape, True)
        if next_in_line or STARTS_LIKE_A_NUMBER.match(first):
            raise shape.broken(row, lines)
    data = [row for row, fit in zip(rows[start:end], fits[start:end], strict=True) if fit]
    if _starts_with_counts(data, shape):
        message = f"line {data[0].line} holds whole numbers only, and was taken for a header"
        state.warn(message, DataWarning)
        return data[1:]
    return data


def _past_numeric_header(rows: list[Row], fits: list[bool]) -> int:
    """The first data row. A few lines that only happen to fit can come before the last title.

    They are a header if they hold whole numbers and the data do not, or if they come before the
    first line of column headings.
    """
    start = fits.index(True)
    decimals = not _all_whole(rows[-1].cells)
    ahead: list[Row] = []
    headed = any(is_q_heading(cell) for row in rows[:start] for cell in row.cells)
    for k in range(start, len(rows)):
        if fits[k]:
            ahead.append(rows[k])
            if len(ahead) > 3:
                break
        elif ahead:
            counts = decimals and all(_all_whole(row.cells) for row in ahead)
            heading = not headed and len(ahead) == 1 and any(map(is_q_heading, rows[k].cells))
            if counts or heading:
                start, ahead = fits.index(True, k), []
    return start


def _all_whole(cells: tuple[str, ...]) -> bool:
    return all(is_whole(cell) for cell in cells if cell)


def _starts_with_counts(data: list[Row], shape: _Shape) -> bool:
    """Whether the first row is whole numbers led by the number of points, above fractional q."""
    return (
        len(data) > 2
        and _all_whole(data[0].cells)
        and data[0].cells[shape.numeric[0]] == str(len(data) - 1)
        and not is_whole(data[1].cells[shape.numeric[0]])
    )


def _looks_like_data(cells: tuple[str, ...], shape: _Shape, below_headings: bool) -> bool:
    """Whether a line next to the table is a damaged row of it, and not a title."""
    filled = [cell for cell in cells if cell]
    numbers = [cell for cell in filled if is_number(cell)]
    if not numbers or 2 * len(numbers) < len(filled) - 1:
        return False
    if all(map(is_whole, numbers)):  # Counts and flags are a header, unless just a cell is amiss.
        return (
            len(filled) > 1
            and below_headings
            and is_number(filled[0])
            and len(filled) <= shape.width
        )
    if STARTS_LIKE_A_NUMBER.match(filled[0]):
        return 2 * sum(bool(STARTS_LIKE_A_NUMBER.match(cell)) for cell in filled) >= len(filled)
    labelled = filled[0].endswith((":", "="))
    one_amiss = len(numbers) == len(filled) - 1 == len(shape.numeric) - 1
    return one_amiss and not labelled and (below_headings or len(numbers) > 1)


def _refuse_split_decimals(data: list[Row], shape: _Shape, lines: list[str]) -> None:
    """Commas between whole numbers can be decimal commas: 0,01 is one number, not two."""
    if all(_all_whole(row.cells) for row in data):
        padded = any(re.fullmatch(r"0\d+", cell) for row in data for cell in row.cells)
        if padded or len({row.cells[0] for row in data}) < len(data):
            cause = "there is only one column" if shape.width == 2 else "they also separate columns"
            raise ValueError(
                f"line {data[0].line} ({lines[data[0].line - 1].strip()[:60]!r}): the commas "
                f"seem to mark decimals, but then {cause}"
            )

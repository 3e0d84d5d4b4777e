"""Finding the table in a text file, and making sure that no row of it is lost.

Everything between the first and last row of the commonest shape must have that shape. Outside
them, a line that looks like data is an error, and one that might be data gets a warning.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from .. import state
from ..curve import DataWarning
from ._headings import is_q_heading
from ._numbers import SPREADSHEET_ERROR, all_whole, is_number, is_whole, starts_like_a_number
from ._rows import Row, Shape, find_shape, split

_HASH = rf"(?!{SPREADSHEET_ERROR})#"
_COMMENT = re.compile(rf"""[\s"']*+(?:{_HASH}|%|!|//|;+ *[^\W\d](?!an\b))""")
_TRAILING_COMMENT = re.compile(rf"(?:(?<!1\.){_HASH}|(?<=\s)[%!]|//).*")
# A blank line, an empty row, a ruled line, or a row of units that holds only dashes.
_EMPTY = re.compile(r"""[-–—=*:+\s,;|"']*+""")


@dataclass(frozen=True)
class Table:
    preamble: list[str]
    comments: list[str]  # Those between the rows.
    separator: str
    rows: list[Row]
    numeric: list[int]  # The columns that hold numbers, counted from 0.

    def column(self, index: int) -> Iterator[tuple[int, str]]:
        return ((row.line, row.cells[index]) for row in self.rows)


def find_table(lines: list[str], skip: int) -> Table:
    texts = {
        number: _TRAILING_COMMENT.sub("", line)
        for number, line in enumerate(lines[skip:], skip + 1)
        if not (_EMPTY.fullmatch(line) or _COMMENT.match(line))
    }
    if not texts:
        raise ValueError("the file is empty" if not any(map(str.strip, lines)) else "no data rows")
    separator, shape = find_shape(list(texts.values()))
    rows = [Row(number, split(text, separator)) for number, text in texts.items()]
    data = _Layout(lines, shape).data_rows(rows)
    if separator == ",":
        _refuse_split_decimals(data, shape, lines)
    first, last = data[0].line, data[-1].line
    comments = [lines[number - 1] for number in range(first, last) if number not in texts]
    return Table(lines[skip : first - 1], comments, separator, data, shape.numeric)


@dataclass(frozen=True)
class _Layout:
    lines: list[str]
    shape: Shape

    def data_rows(self, rows: list[Row]) -> list[Row]:
        fits = [self.shape.fits(row.cells) for row in rows]
        if not any(fits):
            raise self._broken(next((row for row in rows if self._is_data(row)), rows[-1]))
        end = len(fits) - fits[::-1].index(True)
        start = self._first_row(rows[:end], fits)
        headings = {row.cells for row in rows[:start] if self._is_heading(row)}
        self._check_above(rows[:start], rows[start])
        for row, fit in zip(rows[start:end], fits[start:end], strict=True):
            if not fit and row.cells not in headings:  # A heading may be repeated on each page.
                raise self._broken(row)
        for row in rows[end:]:
            if _leads_with_number(row) or (row is rows[end] and self._one_amiss(row)):
                raise self._broken(row)
        data = [row for row, fit in zip(rows[start:end], fits[start:end], strict=True) if fit]
        if self._starts_with_counts(data):
            message = f"line {data[0].line} holds whole numbers only, and was taken for a header"
            state.warn(message, DataWarning)
            return data[1:]
        return data

    def _first_row(self, rows: list[Row], fits: list[bool]) -> int:
        """A few lines that only happen to fit can come before the last title.

        They are a header if they hold whole numbers and the data do not, or if one line comes
        before the first column headings.
        """
        start = fits.index(True)
        decimals = not all_whole(rows[-1].cells)
        headed = any(map(self._is_heading, rows[:start]))
        ahead: list[Row] = []
        for k in range(start, len(rows)):
            if fits[k]:
                ahead.append(rows[k])
                if len(ahead) > 3:
                    break
            elif ahead:
                counts = decimals and all(all_whole(row.cells) for row in ahead)
                if counts or (not headed and len(ahead) == 1 and self._is_heading(rows[k])):
                    start, ahead = fits.index(True, k), []
        return start

    def _check_above(self, rows: list[Row], first: Row) -> None:
        for row, following in pairwise(rows):
            if 0 < self._bare_numbers(row) == self._bare_numbers(following):  # Another table.
                raise self._broken(row)
        heading = max((k for k, row in enumerate(rows) if self._is_heading(row)), default=None)
        for row in [] if heading is None else rows[heading + 1 :]:
            if len(_filled(row)) > 1 and (self._is_data(row) or self._one_amiss(row)):
                raise self._broken(row)
        if rows and self._is_data(rows[-1]):
            raise self._broken(rows[-1])
        for row in rows:  # One that starts with a lower q than the table's may belong to it.
            lower = len(_filled(row)) > 1 and 0 < _leading_value(row) < _leading_value(first)
            if lower or (row is rows[-1] and self._might_be_data(row)):
                state.warn(f"line {row.line} was taken for a title", DataWarning)
                break

    def _is_heading(self, row: Row) -> bool:
        wide = len(_filled(row)) >= min(len(self.shape.numeric), 2)
        return wide and any(map(is_q_heading, row.cells)) and not any(map(is_number, row.cells))

    def _is_data(self, row: Row) -> bool:
        """Whether a line that does not fit is a damaged row, and not a title or counts."""
        filled = _filled(row)
        if not _leads_with_number(row) or all_whole(filter(is_number, filled)):
            return False
        words = sum(cell[0].isalpha() for cell in filled)
        complete = len(filled) == len(self.shape.numeric) > 2 and not is_whole(filled[0])
        return not words or (complete and words == 1) or self.shape.has_numbers(row.cells)

    def _might_be_data(self, row: Row) -> bool:
        filled = _filled(row)
        labelled = any(cell.endswith((":", "=")) for cell in filled)
        numbers = [cell for cell in filled if is_number(cell)]
        return not (labelled or all_whole(numbers)) and 2 * len(numbers) >= len(filled)

    def _one_amiss(self, row: Row) -> bool:
        filled = _filled(row)
        as_wide = len(filled) == len(self.shape.numeric) and not filled[0].endswith((":", "="))
        return as_wide and sum(map(is_number, filled)) == len(filled) - 1

    def _bare_numbers(self, row: Row) -> int:
        """How many numbers a line holds under any separator, if decimals and nothing else."""
        line = self.lines[row.line - 1]
        words = re.findall(r"[^\s,;|\"]+", line)
        numeric = len(words) > 1 and re.search(r"[.,]\d", line) and all(map(is_number, words))
        return len(words) if numeric else 0

    def _starts_with_counts(self, data: list[Row]) -> bool:
        """Whether the first row leads with the number of points, or numbers the columns."""
        first, q, value = data[0].cells, *self.shape.numeric[:2]
        if len(data) < 3 or not all_whole(first) or all_whole(data[1].cells):
            return False
        numbering = all(cell == str(k) for k, cell in enumerate(filter(None, first)))
        counting = first[q] == str(len(data) - 1) and not is_whole(data[1].cells[q])
        return counting or (numbering and not is_whole(data[1].cells[value]))

    def _broken(self, row: Row) -> ValueError:
        return ValueError(
            f"line {row.line} ({self.lines[row.line - 1].strip()[:60]!r}) breaks the table: "
            f"{self.shape.fault(row.cells)}. Mend it, or start it with # if it is not data"
        )


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _leads_with_number(row: Row) -> bool:
    return any(map(starts_like_a_number, _filled(row)[:1]))


def _leading_value(row: Row) -> float:
    """The first cell's value if that is a plain decimal, and else NaN."""
    try:
        return math.nan if is_whole(cell := _filled(row)[0]) else float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def _refuse_split_decimals(data: list[Row], shape: Shape, lines: list[str]) -> None:
    """Commas between whole numbers can be decimal commas: 0,01 is one number, not two."""
    if all(all_whole(row.cells) for row in data):
        padded = any(re.fullmatch(r"0\d+", cell) for row in data for cell in row.cells)
        if padded or len({row.cells[0] for row in data}) < len(data):
            cause = "there is only one column" if shape.width == 2 else "they also separate columns"
            raise ValueError(
                f"line {data[0].line} ({lines[data[0].line - 1].strip()[:60]!r}): the commas "
                f"seem to mark decimals, but then {cause}"
            )

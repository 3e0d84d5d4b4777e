"""Step 2: one block of rows, apart from its header and footer, with no row lost in silence."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from ....state import Array
from ..request import ReadingRequest, quoted
from . import numbers
from .headings import last_headings
from .numbers import all_whole, is_number, is_whole, leading_number, resembles_decimal
from .plausibility import restarts
from .rows import RowShape, TextLine, find_rows
from .table import TextTable
from .vocabulary import AXES, role

MOST_HEADER_ROWS = 30  # This is a generous guess at a header's table of settings.
_FEW_LINES = 3  # A header's counts take up to so many lines.
_MANY_LINES = 5  # So many lines of numbers beside a table are more than its settings.


def find_table(texts: Sequence[str], first_line: int, request: ReadingRequest) -> TextTable:
    shape, rows, footer = find_rows(texts, first_line)
    measured = request.quantity != "u"  # Whole numbers, and a repeated r, are usual in a potential.
    first = _rows_in_header(rows)
    if measured and _holds_counts(rows[first:], shape):
        first += 1
    # The rows that were passed over become lines of the header.
    header = [line for row in rows[:first] for line in (*row.above, row)]
    rows = rows[first:]
    rows[0].above = [*header, *rows[0].above]
    starts = _block_starts(rows, shape, request.decimal)
    index = request.pick(len(starts), "blocks")
    if index + 1 < len(starts):
        block = rows[starts[index] : starts[index + 1]]
        below = rows[starts[index + 1]].above
    else:
        block = rows[starts[index] :]
        below = footer
    if measured:
        _refuse_split_decimals(block, shape)
    request.notes += _check_margin(block[0].above[::-1], block, shape, "title")
    request.notes += _check_margin(below, block[::-1], shape, "footer")
    return TextTable(
        preamble=_texts(block[0].above),
        lines=[row.number for row in block],
        numeric=shape.numeric,
        column=cache(lambda k: _column(block, k, shape, request.decimal)),
        separator=shape.separator,
        header=_texts(rows[0].above),
        comments=[line.text for row in block[1:] for line in row.above],
        filled=shape.filled,
        cells=max(len(row.cells) for row in block),
        brackets=cache(lambda k: _brackets(block, k, shape, request.decimal)),
    )


def _texts(lines: Sequence[TextLine]) -> list[str]:
    return [line.text for line in lines]


def _column(rows: list[TextLine], index: int, shape: RowShape, decimal: str | None) -> Array:
    mark = decimal or _decimal_mark(rows, index, shape)
    return np.array([numbers.to_float(row.number, row.cells[index], mark) for row in rows])


def _brackets(
    rows: list[TextLine], index: int, shape: RowShape, decimal: str | None
) -> Array | None:
    if not any("(" in row.cells[index] for row in rows):
        return None
    mark = decimal or _decimal_mark(rows, index, shape)
    errors = np.array([numbers.error_in_brackets(row.cells[index], mark) for row in rows])
    return None if np.isnan(errors).all() else errors


def _decimal_mark(rows: list[TextLine], index: int, shape: RowShape) -> str:
    order = (*shape.numeric[:2], index, *shape.numeric)  # Those of q and the value decide first.
    return numbers.decimal_mark((row.number, row.cells[k]) for k in order for row in rows)


def _rows_in_header(rows: list[TextLine]) -> int:
    """How many lines of the header happen to fit: settings above the headings, or counts."""
    count = 0
    if last_headings(_texts(rows[0].above)):
        return count
    for k, row in enumerate(rows[1 : MOST_HEADER_ROWS + 1], 1):
        cut_off = any(line.cells for line in row.above)  # A comment does not cut a table.
        if last_headings(_texts(row.above)):
            apart = cut_off or not _continues(rows[k - 1], rows[k:])
            return k if apart and 2 * k < len(rows) else count
        counts = k - count <= _FEW_LINES and all(all_whole(above.cells) for above in rows[count:k])
        if cut_off and counts and not all_whole(rows[-1].cells):
            count = k
    return count


def _holds_counts(rows: list[TextLine], shape: RowShape) -> bool:
    """Whether the first row gives the number of points, or numbers the columns as pandas does."""
    first = rows[0].cells
    q, value = shape.numeric[:2]
    if len(rows) <= 2 or not all_whole(first):
        return False
    numbering = all(cell == str(k) for k, cell in enumerate(filter(None, first)))
    counting = first[q] == str(len(rows) - 1) and not is_whole(rows[1].cells[q])
    return counting or (numbering and not is_whole(rows[1].cells[value]))


def _block_starts(rows: list[TextLine], shape: RowShape, decimal: str | None) -> list[int]:
    """A block starts at a gap after which q starts again, or the headings change.

    Any other text between rows is an error, unless it is a comment or repeats the header.
    """
    starts = [0]
    header = _texts(rows[0].above)
    if not (gaps := [k for k in range(1, len(rows)) if rows[k].above]):
        return starts
    # In a long table of several states, the first column names the state, and q is the next.
    varying = [k for k in shape.numeric if rows[0].cells[k] != rows[1].cells[k]]
    again = set(restarts(_column(rows, varying[0], shape, decimal)) if varying else [])
    spacing = min(len(row.above) for row in rows[1:])  # Some files have a gap after every row.
    headings = last_headings(header)
    for k in gaps:
        gap = rows[k].above
        previous = headings
        headings = last_headings(_texts(gap)) or previous
        if (previous and headings != previous) or (k in again and len(gap) > spacing):
            starts.append(k)
        elif strays := [line for line in gap if line.cells and line.text not in header]:
            raise shape.broken_by(strays[0])
    return starts


def _check_margin(
    margin: Sequence[TextLine], rows: list[TextLine], shape: RowShape, name: str
) -> list[str]:
    """Refuse a damaged row beside the block, and return a note on any line that might be one.

    Both `margin` and `rows` start at that edge of the block, and run away from it.
    """
    lines = [line for line in margin if line.cells or last_headings([line.text])]
    continuing = [line for line in lines if _continues(line, rows)]
    for line in sorted(continuing, key=lambda line: line.number):
        worded = any(word[0].isalpha() for word in line.words[:2])  # As in "0.1 M NaCl".
        if not worded and (len(continuing) > 1 or (line is lines[0] and len(line.words) > 1)):
            raise shape.broken_by(line)
    numeric = [line for line in lines if _might_be_row(line.words, len(rows[0].words))]
    if any(str(len(rows)) in line.words and all_whole(line.words) for line in lines):
        numeric = []  # The file's own count of the rows agrees.
    if len(numeric) < _MANY_LINES:
        # A few lines of settings are usual, so only the nearest is ambiguous.
        numeric = [line for line in numeric if line is lines[0]]
    if not (ambiguous := sorted({line.number for line in continuing + numeric})):
        return []
    if len(ambiguous) == 1:
        return [f"line {ambiguous[0]} was taken for a {name}, and not for data"]
    return [f"lines {ambiguous[0]} to {ambiguous[-1]} were taken for a {name}, and not for data"]


def _continues(line: TextLine, rows: list[TextLine]) -> bool:
    """Whether the line begins with a decimal that could be the next q beyond the first row's."""
    if not any(map(resembles_decimal, line.words[:1])):
        return False
    q, near, far = (leading_number(row.words[0]) for row in (line, rows[0], rows[-1]))
    if far < near:  # The rows fall away from this edge, so the next q is higher.
        return near <= q < 2 * near
    return 0 < q <= near


def _might_be_row(words: list[str], width: int) -> bool:
    """Whether half of the words are numbers, and are neither counts nor a setting, as in T = 85."""
    found = [word for word in words if is_number(word) or resembles_decimal(word)]
    if all_whole(found) and not (len(words) == width and len(found) > 1):
        return False
    named = role(words[0]) in AXES or (len(words) < width and words[0][0].isalpha())
    return 2 * len(found) >= len(words) and not (named or any(w[-1] in ":=" for w in words))


def _refuse_split_decimals(rows: list[TextLine], shape: RowShape) -> None:
    """Commas between whole numbers can be decimal commas: 0,01 is one number, not two."""
    if shape.separator != "," or not all(all_whole(row.cells) for row in rows):
        return
    padded = any(re.fullmatch(r"0\d+", cell) for row in rows for cell in row.cells)
    if padded or len({row.cells[0] for row in rows}) < len(rows):
        cause = "there is only one column" if shape.width == 2 else "they also separate columns"
        raise ValueError(
            f"line {rows[0].number} ({quoted(rows[0].text)}): the commas seem to mark "
            f"decimals, but then {cause}"
        )

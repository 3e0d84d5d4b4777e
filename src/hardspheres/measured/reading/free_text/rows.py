"""Step 1: the separator, and the rows, which are the lines of the commonest shape."""

import csv
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from ..request import quoted
from .numbers import SPREADSHEET_ERROR, all_whole, is_missing, is_number, resembles_decimal

SEPARATORS = (";", "\t", "|", " ", ",")  # In order of preference, if several fit equally well.
_SAMPLE = 400  # About so many lines vote on the shape. More would only take longer.
# Whole numbers or words suggest a header, so their lines count less. The weights hardly matter.
_VOTE_OF_COUNTS = 0.1
_VOTE_OF_WORDS = 0.3
_HASH = rf"(?!{SPREADSHEET_ERROR})#"
_COMMENT = re.compile(rf"""[\s"']*+(?:{_HASH}|%|!|//|&\s*$|;+ *[^\W\d](?!an\b))""")
_TRAILING_COMMENT = re.compile(rf"(?:(?<!1\.){_HASH}|(?<=\s)[%!]|//).*")
# This is a blank line, an empty row, a ruled line, or a row of units that holds only dashes.
_EMPTY = re.compile(r"""[-–—=*:+\s,;|"']*+""")


@dataclass(slots=True)
class TextLine:
    number: int  # It is counted from 1, in the whole file.
    text: str
    cells: tuple[str, ...]  # A comment or an empty line has none.
    above: Sequence["TextLine"] = ()  # For a row, these are the lines since the row before it.

    @property
    def words(self) -> list[str]:
        return " ".join(self.cells).split()


class RowShape(NamedTuple):
    separator: str
    width: int
    numeric: list[int]  # The columns that hold numbers, counted from 0.
    filled: list[int]  # Those that hold anything: numbers or text.

    def fits(self, cells: tuple[str, ...]) -> bool:
        return (
            len(cells) > self.numeric[-1]
            and not any(cells[self.width :])
            and any(cells[k] for k in self.numeric)
            and all(is_number(cells[k]) or is_missing(cells[k]) for k in self.numeric)
        )

    def broken_by(self, line: TextLine) -> ValueError:
        cells = [line.cells[k] for k in self.numeric if k < len(line.cells)]
        if words := [cell for cell in cells if not (is_number(cell) or is_missing(cell))]:
            fault = f"{quoted(words[0])} is not a number"
        elif self.fits(line.cells):
            fault = "it is cut off from the rest"
        else:
            fault = f"it has {len(line.cells)} columns where the other rows have {self.width}"
        return ValueError(
            f"line {line.number} ({quoted(line.text)}) breaks the table: {fault}. "
            "Correct it, or start it with # if it is not data"
        )


def find_rows(
    texts: Sequence[str], first_line: int
) -> tuple[RowShape, list[TextLine], list[TextLine]]:
    """The shape of a row, the rows, and the lines below the last of them."""
    contents = [
        "" if _EMPTY.fullmatch(text) or _COMMENT.match(text) else _TRAILING_COMMENT.sub("", text)
        for text in texts
    ]
    if not any(contents):
        raise ValueError("no data rows" if any(map(str.strip, texts)) else "the file is empty")
    shape = _find_shape(list(filter(None, contents)))
    rows: list[TextLine] = []
    others: list[TextLine] = []
    for number, (text, content) in enumerate(zip(texts, contents, strict=True), first_line):
        cells = split(content, shape.separator) if content else ()
        if shape.fits(cells):
            rows.append(TextLine(number, text, cells, others))
            others = []
        else:
            others.append(TextLine(number, text, cells))
    if not rows:
        raise shape.broken_by(max(others, key=lambda line: sum(map(resembles_decimal, line.cells))))
    return shape, rows, others


def is_data(line: str) -> bool:
    """Whether a line is neither blank nor a comment, in a format whose comments start with #."""
    return bool(line.strip()) and not line.lstrip().startswith("#")


def split(line: str, separator: str) -> tuple[str, ...]:
    if line.count('"') == 2 and line.strip()[0] == line.strip()[-1] == '"':
        line = line.strip()[1:-1]  # A spreadsheet has taken the whole row for one cell.
    if separator == " ":
        if "(" in line:  # An error in brackets belongs to the number before it.
            line = re.sub(r"(?<=\d) +(?=\([\d.,]+\))", "", line)
        # Beside ordinary spaces, a no-break space groups thousands and separates nothing.
        word = r'"[^"]*"|[^ \t]+' if line.isascii() or re.search(r"\S[ \t]+\S", line) else r"\S+"
        cells = [cell.removesuffix(",") for cell in re.findall(word, line)]
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return tuple([cell.strip().lstrip("=").strip("\"' ") for cell in cells])


def _find_shape(texts: list[str]) -> RowShape:
    """Each line with several numbers votes for its separator and width. Later lines win a tie."""
    sample = texts[:: -max(1, len(texts) // _SAMPLE)]
    groups: dict[tuple[str, int], list[tuple[str, ...]]] = defaultdict(list)
    for separator, text in product(SEPARATORS, sample):
        cells = split(text, separator)
        if sum(map(_is_numeric, cells)) > 1:
            groups[separator, len(cells)].append(cells)
    found = []
    lone = sum(is_number(text.strip()) for text in sample)
    for (separator, _), rows in groups.items():
        columns = [list(filter(None, column)) for column in zip(*rows, strict=True)]
        numeric = [k for k, column in enumerate(columns) if _is_mostly_numeric(column)]
        if len(numeric) > 1 and len(rows) > lone // 2:
            filled = [k for k, column in enumerate(columns) if column]
            shape = RowShape(separator, filled[-1] + 1, numeric, filled)
            found.append((sum(_vote(cells, shape) for cells in rows), shape))
    if not found:
        raise ValueError(
            "found no table: there are no numbers, or they are mostly in one column. A table "
            "needs a line for each point, with q or r, and a value"
        )
    return max(found, key=lambda entry: entry[0])[1]


def _is_mostly_numeric(column: list[str]) -> bool:
    return len(column) > 0 and 2 * sum(map(_is_numeric, column)) >= len(column)


def _is_numeric(cell: str) -> bool:
    """A near miss such as 0.5x counts, so that its column is refused and not passed over."""
    return bool(cell) and (is_number(cell) or resembles_decimal(cell) or is_missing(cell))


def _vote(cells: tuple[str, ...], shape: RowShape) -> float:
    """How strongly a line speaks for this shape, from 0 to 1."""
    if not shape.fits(cells):
        return 0
    share = min(1, len(shape.numeric) / sum(map(bool, cells)))
    if all_whole(cells):
        return _VOTE_OF_COUNTS * share
    if any(cell[:1].isalpha() and not is_missing(cell) for cell in cells):
        return _VOTE_OF_WORDS * share
    return share

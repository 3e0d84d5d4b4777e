"""A table in free text, whose layout must be inferred. The steps, in order:

1. `rows` finds the separator, and the shape that most lines have. Those lines are the rows.
2. `blocks` parts the rows from the header and the footer, and picks one block of them.
3. `headings` finds the line above the block, if any, that names its columns.
4. `columns` gives each column a role, by heading or else in file order, and `by_role` picks q, the
   value, the error and the resolution.
5. `meaning` makes the curve, with the quantity and the units that the text gives.

The steps share `numbers` (how one is spelled), `vocabulary` (what a heading means) and
`plausibility` (what a column can be). A line that breaks the table is an error. Where a file is
merely ambiguous, a step takes the likelier reading, and notes what it assumed and which option
settles it. Prefer such a note to a new rule.
"""

from dataclasses import replace
from itertools import islice, takewhile

from ....curve import Curve
from ..request import ReadingRequest
from ..source import MAX_LINE_LENGTH, START_BYTES, Source, ordinary
from .blocks import MOST_HEADER_ROWS
from .blocks import find_table as find_table
from .meaning import curve_of as curve_of
from .table import TextTable, with_plain_rows

_OPENING_LINES = (60, 2000)  # The first reaches past most headers, and the second past any we know.


def read(source: Source, request: ReadingRequest) -> Curve:
    return curve_of(table_in(source, request), request, source.suffixes)


def table_in(source: Source, request: ReadingRequest) -> TextTable:
    """Steps 1 and 2, for a whole file."""
    if source.size > START_BYTES and request.decimal != ",":
        for count in _OPENING_LINES:
            if table := _clean_table(source, request, count):
                return table
    skip = request.skip_lines
    return find_table(source.lines()[skip:], skip + 1, request)


def _clean_table(source: Source, request: ReadingRequest, count: int) -> TextTable | None:
    """For speed, steps 1 and 2 see only `count` lines, and NumPy reads the rows if it can."""
    skip = request.skip_lines
    trial = replace(request, entry=None, notes=[])
    with source.stream() as stream:
        pieces = iter(lambda: stream.readline(MAX_LINE_LENGTH), "")
        whole_lines = takewhile(lambda piece: piece.endswith("\n"), pieces)
        head = list(islice(whole_lines, skip, skip + count))
    try:
        start = find_table([ordinary(line).rstrip("\n") for line in head], skip + 1, trial)
    except ValueError:
        return None
    if len(start.lines) < min(MOST_HEADER_ROWS, len(head) / 2):
        return None  # So few rows could be only the numbers in a long header.
    table = with_plain_rows(start, source)
    if table:
        request.notes += trial.notes
    return table

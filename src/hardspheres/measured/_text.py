"""A curve from a text table."""

import re
from collections.abc import Sequence

import numpy as np

from .. import state, units
from ..curve import Curve, DataWarning
from ..state import Array
from . import _headings, _numbers
from ._layout import Table, find_table
from ._rows import SEPARATORS, split

_HEADING_LINES = 50


def read_text(
    lines: list[str], columns: Sequence[int | str] | None, decimal: str | None, skip: int
) -> Curve:
    table = find_table(lines, skip)
    names = _column_names(table)
    if columns is None:
        if len(table.rows) <= 3 and len(table.numeric) > 7 and not names:
            raise ValueError("the curve seems to run along rows; save it in columns")
        chosen = _headings.choose_columns(names, table.numeric)
    else:
        chosen = [_find_column(column, names, table) for column in columns]
    mark = decimal or _numbers.decimal_mark(
        cell for index in (*chosen, *table.numeric) for cell in table.column(index)
    )
    q, value, *error = (np.fromiter(_numbers.convert(table.column(k), mark), float) for k in chosen)
    unit = _headings.find_q_unit(names[chosen[0]] if names else "", table.preamble, table.comments)
    _note_restart(q, table)
    if (
        columns is None
        and chosen[0] == 0
        and _has_row_numbers(table)
        and len(q) > 3
        and all(np.diff(value) > 0)
    ):
        message = (
            "column 1 was read as q, but may number the rows; if so, give columns= (--columns)"
        )
        state.warn(message, DataWarning)
    return Curve(
        q,
        value,
        error[0] if error else None,
        unit,
        columns=tuple(names[k] for k in chosen) if names else (),
    )


def _note_restart(q: Array, table: Table) -> None:
    """q that rises, falls back to its start and rises again is a sign of stacked curves."""
    falls = np.flatnonzero(np.diff(q) < 0) + 1
    if 0 < len(falls) < len(q) / 4 and falls[0] > 2 and q[falls[0]] <= q[1]:
        line = table.rows[falls[0]].line
        state.warn(f"q starts again at line {line}; all rows were read as one curve", DataWarning)


def _column_names(table: Table) -> tuple[str, ...]:
    """The nearest line above with a word for each column; better still, one that names q."""
    lines = [line for line in table.preamble if line.strip()][-_HEADING_LINES:]
    found = [names for line in reversed(lines) if (names := _as_names(line, table))]
    if not found:
        return ()
    named = [names for names in found if any(map(_headings.is_q_heading, names))]
    best = max(
        named, key=lambda names: sum(map(bool, map(_headings.role, names))), default=found[0]
    )
    below = found[found.index(best) - 1] if best is not found[0] else ()
    if any(map(units.parse_q_unit, below)):  # A row of units.
        return tuple(f"{a} {b}".strip() for a, b in zip(best, below, strict=True))
    return best


def _as_names(line: str, table: Table) -> tuple[str, ...]:
    width = table.numeric[-1] + 1
    text = re.sub(r"^ *(?:[#%!]+|//)(?:[ \t]*(?:L |columns?:))?", "", line, flags=re.IGNORECASE)
    # Units and bracketed words belong to the name before them.
    glued = re.findall(r'"[^"]*"|\S+(?: ?(?:\([^)]{0,40}\)|\[[^\]]{0,40}\]|/ ?\S+|in \S+))*', text)
    words = tuple(word.strip('",') for word in glued)
    spaced = tuple(re.split(r"\s{2,}", text.strip()))
    marked = [split(text, s) for s in (table.separator, *SEPARATORS) if s != " " and s in text]
    for names in (*marked, words, spaced):
        if len(names) == width - 1 and _has_row_numbers(table):
            names = ("", *names)
        fits = len(names) >= width and not any(names[len(table.rows[0].cells) :])
        if fits and not any(map(_numbers.is_number, names)):
            return names[:width]
    return ()


def _has_row_numbers(table: Table) -> bool:
    """R and pandas print row numbers under no heading."""
    first = [row.cells[0] for row in table.rows[:10]]
    numbered = any(first == [str(k + start) for k in range(len(first))] for start in (0, 1))
    return numbered and len(table.numeric) > 2


def _find_column(column: int | str, names: tuple[str, ...], table: Table) -> int:
    if isinstance(column, str):
        wanted = column.strip()
        bare = [re.split(r"\s*[(\[/]", name)[0] for name in names]
        for spelling in (str, str.casefold):
            for known in (names, bare):
                hits = [
                    k for k in table.numeric if known and spelling(known[k]) == spelling(wanted)
                ]
                if len(hits) == 1:
                    return hits[0]
        headings = ", ".join(map(repr, names)) or "none; give numbers, from 1"
        raise ValueError(f"no single column of numbers is named {column!r}. Headings: {headings}")
    if column - 1 not in table.numeric:
        numbers = ", ".join(str(k + 1) for k in table.numeric[:20])
        raise ValueError(f"no numbers in column {column}: counted from 1, they are in {numbers}")
    return int(column) - 1

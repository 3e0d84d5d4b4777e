"""LAMMPS's `fix ave/time` of a vector: a time step and a count, then so many numbered rows."""

import re
from dataclasses import replace
from itertools import islice, takewhile

from ._layout import find_tables
from ._request import Request
from ._source import MAX_LINES, Source
from ._table import Table

_BLOCK = re.compile(r"\s*\d+\s+\d+\s*")
_NUMBERED = 5  # So many rows must count up from 1 before the format is believed.


def read(source: Source, request: Request) -> Table | None:
    rows = list(islice(filter(_is_row, source.opening), _NUMBERED + 1))
    numbers = [cells[0] for cells in map(str.split, rows[1:]) if len(cells) > 2]
    counted = numbers == [str(k + 1) for k in range(_NUMBERED)]
    if request.skip_lines or not (counted and source.opening[0].startswith("#")):
        return None
    if not _BLOCK.fullmatch(rows[0]):
        return None
    with source.stream() as stream:
        starts = [number for number, line in enumerate(stream, 1) if _BLOCK.fullmatch(line)]
    index = request.pick(len(starts), "blocks")
    start, end = starts[index], [*starts, starts[-1] + MAX_LINES][index + 1]
    with source.stream() as stream:
        title, *lines = (line.rstrip() for line in islice(stream, start - 1, end - 1))
    table = find_tables(lines, start + 1, request.decimal)[0]
    if len(table.lines) != (count := int(title.split()[1])):
        raise ValueError(f"the block at line {start} has {len(table.lines)} of its {count} rows")
    if len(table.numeric) < 3:
        raise ValueError(f"the block at line {start} has only one column beside the row number")
    header = list(takewhile(lambda line: not _is_row(line), source.opening))
    return replace(table, preamble=header, numeric=table.numeric[1:])


def _is_row(line: str) -> bool:
    return bool(line.strip()) and not line.startswith("#")

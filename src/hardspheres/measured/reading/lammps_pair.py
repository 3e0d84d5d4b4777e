"""LAMMPS's table of a pair potential, as `pair_write` writes it and `pair_style table` reads it.

A section has a keyword, a line such as "N 500 R 1.0 10.0", and N rows of an index, r, the energy
and the force. The units are in a comment, which potential_words.py reads.
"""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...state import Array
from . import free_text
from .free_text.rows import is_data
from .free_text.table import TextTable, with_names
from .request import ReadingRequest, listed
from .source import Source

_COUNT = re.compile(r"\s*N\s+\d+(?:\s+(?:R|RSQ|BITMAP|FPRIME)\s.*|\s*(?:#.*)?)")
_RANGE = re.compile(r"\s(R|RSQ)\s+([\d.][-+.\deE]*)\s+([\d.][-+.\deE]*)")
_NAMES = ("index", "r", "energy", "force")
_ROUNDING = 0.005  # Three digits give r to within this share of its largest value.


def recognises(source: Source) -> bool:
    """Whether a keyword and a count are followed by a first row that has the index 1 (or 0)."""
    for count, row in pairwise(list(filter(is_data, source.opening))[1:]):
        if _COUNT.fullmatch(count):
            index, *numbers = row.split()
            return index in ("0", "1") and len(numbers) >= 2
    return False


def chosen_section(lines: list[str], request: ReadingRequest) -> TextTable:
    data = [k for k, line in enumerate(lines) if is_data(line)]
    # The positions in `data` of the lines with a count. Each follows its keyword.
    counts = [n for n, k in enumerate(data) if n and _COUNT.fullmatch(lines[k])]
    keywords = [lines[data[n - 1]].split()[0] for n in counts]
    if str(request.entry) in keywords:
        request.entry = keywords.index(str(request.entry)) + 1
    elif isinstance(request.entry, str):
        raise ValueError(f"no section has the keyword {request.entry!r}, only {listed(keywords)}")
    index = request.pick(len(counts), f"sections ({listed(keywords)})")
    n = counts[index]
    start, end = data[n], data[counts[index + 1] - 1] if n != counts[-1] else len(lines)
    if "BITMAP" in lines[start]:
        raise ValueError("LAMMPS's BITMAP tables are not read. Use pair_write with r or rsq")
    table = free_text.find_table(lines[start + 1 : end], start + 2, request)
    count = int(lines[start].split()[1])
    if len(table.lines) != count:
        raise ValueError(f"line {start + 1} announces {count} rows, but {len(table.lines)} follow")
    # A section's own comments name its units. If they do not, those at the top of the file do.
    header = lines[data[n - 2] + 1 : data[n - 1]] if index else []
    if not re.search(r"(?i)\bunits\b", " ".join(header)):
        header = lines[: data[counts[0] - 1]]
    header = [re.sub(r"(?i)\b(real|metal|lj|si) units\b", r"units \1", line) for line in header]
    table = with_names(replace(table, header=header), _NAMES)
    grid = _grid(lines[start], count)
    if grid is None:
        return table
    if not np.allclose(table.column(1), grid, rtol=0, atol=_ROUNDING * grid.max()):
        request.notes.append(
            f"the rows' own r differ from the range in line {start + 1}. That range was used, as "
            "LAMMPS uses it"
        )
    return replace(table, column=lambda k: grid if k == 1 else table.column(k))


def _grid(line: str, count: int) -> Array | None:
    """The r of each row, if the line gives their range. RSQ spaces them evenly in r^2."""
    found = _RANGE.search(line)
    if found is None:
        return None
    spacing, *ends = found.groups()
    first, last = map(float, ends)
    if spacing == "RSQ":
        return np.sqrt(np.linspace(first**2, last**2, count))
    return np.linspace(first, last, count)

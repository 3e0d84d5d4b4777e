"""The table of a pair potential, for `read_curve` and for the command.

Headings and stated units decide what it holds, and what they leave open is asked for. Whether the
numbers make physical sense is for `Potential` to check. potential_columns.py chooses the columns,
potential_words.py knows their names and units, and lammps_pair.py reads LAMMPS's sections.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ... import state
from ...curve import Curve, DataWarning, Origin
from ...state import Array
from . import free_text, grace, lammps_pair
from .free_text import plausibility
from .free_text.table import TextTable, with_names
from .potential_columns import choose_columns, find_names, is_gromacs
from .potential_words import ENERGY, LENGTH, kind_of, settle_units
from .request import ReadingRequest
from .source import Source

# DL_POLY's TABLE has a title, the step, cutoff and count of its grid, and then two atoms' names.
_DL_POLY = re.compile(r".*\n *(?:\d*\.\d\S* +){2}\d+ *\n *[^\W\d]\S* +[^\W\d].*\n *(?:\S+ +){3}\S")
# VOTCA ends each row with i (in range), o (out of range) or u (undefined).
_NOT_IN_RANGE = re.compile(r"\s*[\d.]\S*(?:\s+\S+){1,2}\s+[ou]\s*")
_LONE_R = re.compile(r" *\d*\.\d+(?:[eE][-+]?\d+)? *")  # Between spaces, a blank u leaves only r.


class PotentialFile(NamedTuple):
    """A table of u against r, in the file's own units. A unit that is stated nowhere is None."""

    r: Array  # It rises, and an r may stand twice, for a jump.
    u: Array  # It is +inf in the leading rows that have no number, and never NaN.
    length_unit: str | None  # One of `LENGTH.known`.
    energy_unit: str | None  # One of `ENERGY.known`.


def read(source: Source, request: ReadingRequest) -> Curve:
    """The numbers as they stand, whatever their units are."""
    table = _table(source, request)
    columns = choose_columns(table, request)
    if not request.columns:
        columns += [k for k in table.numeric if kind_of(table.names[k]) == "error"][:1]
    names = tuple(table.names[k] for k in columns)
    r_unit = next(iter(LENGTH.stated(names[0], [*table.header, *table.preamble])), None)
    origin = Origin("u", "r", r_unit, column_numbers=tuple(k + 1 for k in columns))
    errors = table.column(columns[2]) if columns[2:] else table.brackets(columns[1])
    r, u, order = _rows(table, *columns[:2])
    error = None if errors is None else errors[order]
    return Curve(r, u, error, columns=names * any(names), origin=origin)


def read_potential(
    path: str | os.PathLike[str], units: Sequence[str] | None = None, **options: Any
) -> PotentialFile:
    """r, u and their units. `units` outranks the file, and `options` are `read_curve`'s."""
    given = (LENGTH.checked(units[0]), ENERGY.checked(units[1])) if units else (None, None)
    request = ReadingRequest(**options, quantity="u", needs_entry=True)
    file = Path(path).expanduser()
    try:
        table = _table(Source(file), request)
        r, u = choose_columns(table, request)[:2]
        request.refuse_unused_entry()
        usual = ("nm", "kJ/mol") if is_gromacs(table, r, u) else (None, None)
        comments = [*table.header, *table.preamble]
        found = settle_units(
            given, (table.names[r], table.names[u]), comments, usual, request.notes
        )
        distance, energy, _ = _rows(table, r, u)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    for note in request.notes:
        state.warn(f"{file}: {note}", DataWarning)
    return PotentialFile(distance, energy, *found)


def _table(source: Source, request: ReadingRequest) -> TextTable:
    skip = request.skip_lines
    if _DL_POLY.match("\n".join(source.opening[:4])):
        raise ValueError("DL_POLY's TABLE format is not read. Save r and u as two columns")
    if lammps_pair.recognises(source):
        return lammps_pair.chosen_section(source.lines(), request)
    if grace.recognises(source):
        table = _labelled_set(source.lines(), request)
    else:
        lines = ["" if _NOT_IN_RANGE.fullmatch(line) else line for line in source.lines()[skip:]]
        if sum(1 for line in source.opening if _LONE_R.fullmatch(line)) > 1:
            lines = [f"{line}\tnan" if _LONE_R.fullmatch(line) else line for line in lines]
        table = free_text.find_table(lines, skip + 1, request)
    return replace(table, names=table.names or find_names(table, request))


def _labelled_set(lines: list[str], request: ReadingRequest) -> TextTable:
    """A set of an .xvg file, headed by its legends. Its other labels count as comments."""
    table, kind = grace.chosen_set(lines, request)
    labels = grace.labels_in(lines)
    names = [labels.legends.get(k, "") for k in range(table.width - 1)]
    if kind == "xydy" or table.width == 2:
        names = [labels.y, "error"]
    if labels.x or names[0]:
        table = with_names(table, [labels.x, *names])
    return replace(table, header=[*labels.titles, labels.y, *table.header])


def _rows(table: TextTable, r_column: int, u_column: int) -> tuple[Array, Array, slice]:
    """r and u, and the order that makes r rise. A u that the first rows lack is infinite."""
    r, lines = table.column(r_column), table.lines
    if not (valid := np.isfinite(r) & (r >= 0)).all():
        raise ValueError(f"r is missing or negative at line {lines[int(valid.argmin())]}")
    if turns := plausibility.turns(r):
        raise ValueError(
            f"r turns back at line {lines[turns[0]]}. The file must hold one potential, in order "
            "of r, or have a blank line between one potential and the next. If r is in another "
            "column, give --potential-columns R U"
        )
    order = slice(None, None, -1 if r[0] > r[-1] else 1)
    r, u = r[order], table.column(u_column)[order].copy()
    leading = np.logical_and.accumulate(~np.isfinite(u) | (u == 0))
    wall = np.flatnonzero(leading & (u != 0)).max(initial=-1) + 1
    if wall == len(u) or len(u) < 2:
        raise ValueError("a potential needs two rows or more, and a number for u in one of them")
    if not (finite := np.isfinite(u[wall:])).all():
        raise ValueError(
            f"line {lines[order][wall + int(finite.argmin())]} has no finite u. Only the rows of "
            "the core, at the smallest r, may lack one; mend that line, or start it with #"
        )
    u[:wall] = np.inf
    return r, u, order

"""Which columns of a potential's table hold r and u."""

import re
from collections.abc import Sequence

import numpy as np

from ...state import Array
from .free_text import headings, plausibility, vocabulary
from .free_text.columns import find_column
from .free_text.table import TextTable
from .potential_words import is_unit, kind_of, name_and_unit
from .request import ReadingRequest, listed, quoted

_CHOOSE = "Choose r and u with --potential-columns R U"
_SLOPE_ERROR = 0.1  # Differences between rows give the force to this share, even in a coarse table.
# These make a function of u. Minus a logarithm, as in -kT ln g, is an energy.
_FORMULA = re.compile(r"(?!-.*(?:ln|log))(?:.*(?:[*^×]| x ?\d|mayer|boltz)|exp\b|ln|log|[-r][uv]$)")


def find_names(table: TextTable, request: ReadingRequest) -> tuple[str, ...]:
    """The headings, joined with any row of units below them. They are blank if there are none."""
    if not request.columns_are_by_number and (fault := headings.miscount(table, _are_headings)):
        raise ValueError(f"{fault}. {_CHOOSE}, by number")
    lines = [line for line in (*table.header, *table.preamble) if re.search(r"\w", line)]
    found = [headings.listed_names(lines, table.width)]
    below: tuple[str, ...] = ()
    for line in reversed(lines[-headings.LINES_ABOVE :]):
        ways = list(headings.namings(line, table))
        for names, delimited in ways:
            if _are_headings(names, delimited):
                has_units = any(map(is_unit, below))
                found.append(tuple(map(_with_unit, names, below)) if has_units else names)
                if delimited:  # A space inside such a heading parts nothing.
                    break
        below = ways[0][0] if ways else ()
    best = max(filter(None, found), key=_known, default=None)  # A tie goes to the nearest line.
    return best or ("",) * table.width


def _known(names: Sequence[str]) -> int:
    return sum(bool(kind_of(name) or vocabulary.role(name)) for name in names)


def _are_headings(names: Sequence[str], delimited: bool) -> bool:
    """A line that is not parted as the rows are may be a title, so more is asked of it."""
    if delimited:
        return not headings.is_sentence(names[:1])
    named = "r" in map(kind_of, names) or _known(names) > 1
    return named and not headings.is_sentence(" ".join(names).split())


def _with_unit(name: str, unit: str) -> str:
    bare = unit.strip("()[]- ")
    return f"{name} ({bare})" if bare else name


def choose_columns(table: TextTable, request: ReadingRequest) -> list[int]:
    """The columns of r and u, and any other that was asked for, counted from 0."""
    names = table.names
    if request.columns is not None:
        chosen = [find_column(column, names * any(names), table) for column in request.columns]
        if chosen[0] == chosen[1]:
            raise ValueError(f"r and u are both column {chosen[0] + 1}")
        if _is_not_u(heading := names[chosen[1]]):
            request.notes.append(f"{quoted(heading)} is not u by its name, but was used as told")
        return chosen
    kinds = {k: kind_of(names[k]) for k in table.numeric}
    rest = [k for k in table.numeric if kinds[k] != "index"]
    if len(rest) > 2 and kinds[rest[0]] != "r" and _numbers_the_rows(table, rest):
        rest = rest[1:]
    named = [k for k in rest if kinds[k] == "r"]
    if len(rest) < 2 or len(named) > 1:
        raise ValueError(f"the headings {listed(names)} are not those of one r and u. {_CHOOSE}")
    r = named[0] if named else _distance_by_numbers(table, rest)
    u = _energy(table, r, {k: kinds[k] for k in rest if k != r}, request)
    if _is_not_u(names[u]):
        raise ValueError(
            f"{quoted(names[u])} is not u by its name. Convert it if need be. {_CHOOSE}"
        )
    if kinds[r] is None and re.search(r"[^\W\d]", name_and_unit(names[r])[0]):
        request.notes.append(
            f"the column headed {quoted(names[r])} was read as r, the distance between centres. "
            f"Convert it if it is anything else, such as the gap between the surfaces. {_CHOOSE}"
        )
    return [r, u]


def _is_not_u(heading: str) -> bool:
    kind = kind_of(heading)
    if kind in (None, "part") and _FORMULA.match(name_and_unit(heading)[0]):
        return True
    is_of_a_curve = kind is None and vocabulary.role(heading) in ("sq", "iq", "gr", "cr", "z")
    return is_of_a_curve or kind in ("force", "error", "r", "index")


def _numbers_the_rows(table: TextTable, columns: list[int]) -> bool:
    first, second = map(table.column, columns[:2])
    return plausibility.counts_rows(first) and _can_be_distance(second) and second[-1] > second[0]


def _can_be_distance(x: Array) -> bool:
    return bool(np.all(np.isfinite(x) & (x >= 0))) and not plausibility.turns(x)


def _distance_by_numbers(table: TextTable, columns: list[int]) -> int:
    """With no heading, r is the first column, unless only the second of two looks like an axis."""
    first, second = map(table.column, columns[:2])
    if len(columns) > 2 or not _can_be_distance(second):
        return columns[0]
    if _can_be_distance(first) and (first[-1] > first[0] or plausibility.has_even_steps(first)):
        return columns[0]
    is_axis = plausibility.is_grid(second) or plausibility.has_even_steps(second)
    return columns[is_axis]


def _energy(table: TextTable, r: int, kinds: dict[int, str | None], request: ReadingRequest) -> int:
    """The column that the headings call the energy, or else the only one that can be it."""
    if len(kinds) == 1:
        return next(iter(kinds))
    possible = [k for k, kind in kinds.items() if kind in ("total", "energy", "part", None)]
    if request.has_entry and len(possible) > 1 and any(table.names):
        return possible[request.pick(len(possible), "energies")]
    for wanted in ("total", "energy"):
        if named := [k for k in possible if kinds[k] == wanted]:
            possible = named
            break
    if len(possible) == 1:
        return possible[0]
    if any(kinds[k] for k in possible):
        names = listed([table.names[k] for k in possible])
        raise ValueError(f"any of {names} could be u, and no one is headed as the total. {_CHOOSE}")
    if len(possible) == 2:  # HOOMD writes the energy before the force, and ESPResSo after it.
        x, a, b = map(table.column, (r, *possible))
        if _is_force(x, a, b) != _is_force(x, b, a):
            return possible[0] if _is_force(x, a, b) else possible[1]
    if any(is_gromacs(table, r, u) for u in possible):
        raise ValueError(
            "the file has seven columns, as GROMACS's tables do, whose columns 2, 4 and 6 are yet "
            f"to be multiplied by the charges, C6 and C12. {_CHOOSE}, if one column holds all of u"
        )
    raise ValueError(f"no heading says which of the {len(table.numeric)} columns is u. {_CHOOSE}")


def is_gromacs(table: TextTable, r: int, u: int) -> bool:
    """GROMACS's table has r, and then three functions of r, each followed by its force."""
    has_layout = list(table.numeric) == list(range(7)) and r == 0 and u in (1, 3, 5)
    return has_layout and _is_force(*map(table.column, (r, u, u + 1)))


def _is_force(r: Array, u: Array, force: Array) -> bool:
    """Whether `force` is the slope of u, of either sign, or that slope over r."""
    with np.errstate(all="ignore"):
        slope = np.diff(u) / np.diff(r)
        for candidate in (force, force * r):
            ratio = np.abs((candidate[1:] + candidate[:-1]) / 2 / slope)
            ratio = ratio[np.isfinite(ratio)]
            if len(ratio) > 2 and np.median(np.abs(ratio - 1)) < _SLOPE_ERROR:
                return True
    return False

"""Step 3: which line above the table, if any, is its row of headings.

Most lines with a word for each column are only comments, so each is given a degree of trust.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from itertools import zip_longest
from typing import NamedTuple

from .... import units
from ..request import quoted
from .numbers import is_number
from .plausibility import counts_rows
from .rows import SEPARATORS, split
from .spelling import LONGEST_LINE
from .table import TextTable
from .vocabulary import AXES, DENSITIES, VALUES, is_pressure, q_unit_in_heading, role

LINES_ABOVE = 50  # Headings are looked for this far above the rows, which is generous.
# What may stand before headings is a comment mark, SPEC's "#L" or NIST's "The 6 columns are".
_OPENING = re.compile(
    r"(?i)^ *(?:[#%!]+|//)?(?:[ \t]*(?:(?<=#)L |(?:the )?(?:\d+ )?(?:columns|fields)(?: are:?|:)))?"
)
# Units and bracketed words belong to the name before them.
_NAME = re.compile(r'"[^"]*"|\S+(?: ?(?:\([^)]{0,40}\)|\[[^\]]{0,40}\]|/ ?\S+|in \S+|- 1(?!\S)))*')
_PROSE = re.compile(r"(?i)(?:vs\.?|versus|against|of|at|for|and|from|the|is|with|by)$|[^(\[]*[=:]")
_LISTED = re.compile(r"(?i)\W*col(?:umn|\.)? ?(\d+) ?[:=)-]? *(\S.*)")
_ENOUGH_NAMES = 3  # So many known names make a line headings, however many others it has.
_UNCERTAINTIES = ("error", "resolution", "slit", "not read")


class Trust(IntEnum):
    NONE = 0  # The words serve only a user who asks for a column by name.
    AXIS = 1  # The first word names the axis, and the rest say nothing.
    LIKELY = 2  # They name an axis and a value, and choose the columns if the numbers agree too.
    CERTAIN = 3  # They are parted by the table's own commas or tabs, and name an axis.


class Headings(NamedTuple):
    names: tuple[str, ...]
    trust: Trust


_NO_HEADINGS = Headings((), Trust.NONE)


def find_headings(table: TextTable) -> Headings:
    """The block's own headings, or else those at the top of the file."""
    if table.names:
        return Headings(table.names, Trust.CERTAIN)
    own = _best(table.preamble, table)
    if own.trust:
        return own
    at_the_top = _best(table.header, table)
    return at_the_top if at_the_top.trust else own


def last_headings(lines: Sequence[str]) -> tuple[str, ...]:
    """The words of the last line that looks like headings, for a table of any width."""
    texts = (
        re.sub(r"[,;|\t]", "  ", _OPENING.sub("", line[:LONGEST_LINE])) for line in reversed(lines)
    )
    worded = (text for text in texts if re.search(r"[^\W\d_eE]", text))
    return next(filter(_name_a_curve, map(_words, worded)), ())


def _best(preamble: Sequence[str], table: TextTable) -> Headings:
    """Of the trusted lines, the one with most known words. A tie goes to the nearest."""
    lines = [line for line in preamble if re.search(r"\w", line)]
    found = [_one_to_a_line(lines, table.width)]
    below: Sequence[str] = ()  # These are the cells of the next line, which may hold units.
    for distance, line in enumerate(reversed(lines[-LINES_ABOVE:])):
        names, trust = max(_readings(line, table), key=lambda row: row.trust, default=_NO_HEADINGS)
        if names and any(map(_is_unit, below)):
            pairs = zip_longest(names, below[: len(names)], fillvalue="")
            found.append(Headings(tuple(" ".join(pair).strip() for pair in pairs), trust))
        elif distance and trust == Trust.AXIS:  # One known word counts only just above the rows.
            found.append(Headings(names, Trust.NONE))
        else:
            found.append(Headings(names, trust))
        below = names
        if not names and table.separator != " ":
            below = split(line, table.separator)

    def merit(row: Headings) -> tuple[int, int, bool]:
        known = sum(role(name) is not None for name in row.names) if row.trust else 0
        return min(row.trust, Trust.LIKELY), known, bool(row.names)

    return max(found, key=merit)


def _is_unit(text: str) -> bool:
    bare = text.strip("()[] ")
    return bool(
        units.parse_q_unit(text)
        or units.parse_length(bare)
        or re.fullmatch(units.ANGLE, bare.lower())
    )


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.strip('",') for word in _NAME.findall(text))


def _readings(line: str, table: TextTable) -> Iterator[Headings]:
    for names, delimited in namings(line, table):
        yield Headings(names, _trust(names, delimited))


def namings(line: str, table: TextTable) -> Iterator[tuple[tuple[str, ...], bool]]:
    """Each way in which a line names every column, and whether the table's separator parts it."""
    width = table.width
    for names, delimited in _splittings(line, table):
        if len(names) >= width and (delimited or not any(names[width:])):
            yield names[:width], delimited


def _splittings(line: str, table: TextTable) -> Iterator[tuple[tuple[str, ...], bool]]:
    """Each way to part a line into names, however many they are."""
    text = _OPENING.sub("", line)
    width = table.width
    ways = [
        (mark, split(text if mark == table.separator else text.strip(" \t|"), mark))
        for mark in dict.fromkeys((table.separator, *SEPARATORS))
        if mark != " " and mark in text
    ]
    ways.append((" ", _words(text)))
    ways.append((" ", tuple(re.split(r"\s\s+", text.strip()))))
    for mark, names in ways:
        delimited = mark == table.separator and mark != " "
        if mark == "\t" or not delimited or len(names) > max(table.cells, width):
            names = _aligned(names, table)
        lacks_one = len(names) == width - 1 and len(names) > 1
        if lacks_one and _is_indexed(table):
            names = ("", *names)  # R and pandas print row numbers under no heading.
        is_index = len(names) <= table.cells and _is_indexed(table)
        if any(names[width:]) and not names[0] and table.numeric[0] == 0 and not is_index:
            names = names[1:]  # A separator stands between the comment mark and the first name.
        yield names, delimited


def _is_indexed(table: TextTable) -> bool:
    return counts_rows(table.column(table.numeric[0]))


def _aligned(names: tuple[str, ...], table: TextTable) -> tuple[str, ...]:
    """With a name for each column, extra separators in the headings or the rows only align them."""
    columns = table.filled or table.numeric
    words = list(filter(None, names))
    if len(words) != len(columns) or (not names[0] and _is_indexed(table)):
        return names
    placed = dict(zip(columns, words, strict=True))
    return tuple(placed.get(k, "") for k in range(columns[-1] + 1))


def miscount(
    table: TextTable, are_headings: Callable[[Sequence[str], bool], bool] | None = None
) -> str | None:
    """What is wrong, if the headings and the columns differ in number.

    `are_headings` judges a line's names, given whether the table's own separator parts them.
    """
    if table.names or listed_names([*table.header, *table.preamble], table.width):
        return None
    are_headings = are_headings or (lambda *way: _trust(*way) >= Trust.LIKELY)
    columns = table.filled or table.numeric
    lines = [line for line in (*table.header, *table.preamble) if re.search(r"\w", line)]
    cells = max(table.cells, table.width)
    fault = None
    for line in reversed(lines[-LINES_ABOVE:]):
        for names, delimited in _splittings(line, table):
            if not are_headings(names, delimited):
                continue
            named = [k for k, name in enumerate(names) if name]
            # Between commas, a blank heading or an empty column keeps its place.
            if delimited and table.separator != "\t":
                fits = table.width <= len(names) and named[-1] < cells
            else:
                unnamed = set(table.numeric[_is_indexed(table) :]) - set(named)
                fits = not unnamed and named[-1] < cells
            if fits or (len(columns) == 3 and not delimited and _ends_in_one_error(names)):
                return None
            count = len(names) if len(named) == len(columns) else len(named)  # With blank ones.
            counts = f"{count} headings, but the table has {len(columns)} columns"
            fault = fault or f"{quoted(line)} has {counts}"
    return fault


def _ends_in_one_error(names: Sequence[str]) -> bool:
    """Whether all the words after the first two make one heading, as in "q I standard error"."""
    rest = names[2:]
    others = _has(rest[:1], VALUES) or _has(rest, ("resolution", "slit"))
    return _has(names[1:2], VALUES) and role(" ".join(rest)) == "error" and not others


def listed_names(lines: Sequence[str], width: int) -> tuple[str, ...]:
    """The names in a list such as "Column 2: S(q)", if it has one for each column."""
    listed = {int(found[1]): found[2].strip() for found in map(_LISTED.match, lines) if found}
    if sorted(listed) in (list(range(width)), list(range(1, width + 1))):
        return tuple(listed[k] for k in sorted(listed))
    return ()


def _one_to_a_line(lines: Sequence[str], width: int) -> Headings:
    """A list such as "Column 2: S(q)", or the two labels that Fit2D puts above its count."""
    if names := listed_names(lines, width):
        return Headings(names, Trust.LIKELY if _has(names, AXES + DENSITIES) else Trust.NONE)
    texts = [line.strip("# \t") for line in lines]
    match texts:
        case [*_, x_label, y_label, count] if width == 2 and count.isdecimal():
            if _name_a_curve((x_label, y_label)):
                return Headings((x_label, y_label), Trust.LIKELY)
    return _NO_HEADINGS


def _has(names: Sequence[str], roles: Sequence[str]) -> bool:
    return any(role(name) in roles for name in names)


def is_sentence(names: Sequence[str]) -> bool:
    return any(_PROSE.match(name) or is_number(name) for name in names)


def _name_a_curve(names: Sequence[str]) -> bool:
    """Whether the words include an axis and a value, and half of them (or three) are known."""
    # A value of an unknown name shows itself by standing between the axis and an uncertainty.
    has_value = _has(names, VALUES) or (_has(names[:1], AXES) and _has(names[2:], _UNCERTAINTIES))
    of_state = _has(names, DENSITIES) and (_has(names, ["z"]) or any(map(is_pressure, names)))
    known = sum(not name or role(name) is not None or is_pressure(name) for name in names)
    enough = known >= _ENOUGH_NAMES or 2 * known >= len(names)
    return (of_state or (has_value and _has(names, AXES))) and enough and not is_sentence(names)


def _trust(names: Sequence[str], delimited: bool) -> Trust:
    first = next(filter(None, names), "")
    if delimited and _has(names, AXES + DENSITIES) and not is_sentence([first]):
        return Trust.CERTAIN
    if _name_a_curve(names):
        return Trust.LIKELY
    if is_sentence(names) or (role(first) in VALUES and not q_unit_in_heading(first)):
        return Trust.NONE
    # The value may be known, while the axis has a name of its own, as in "TOF(us) I".
    if first.endswith((")", "]")) and _has(names[1:2], ("sq", "iq")):
        return Trust.LIKELY
    if delimited and _has(names, ("sq", "iq", "gr", "z", "value")):
        return Trust.LIKELY
    if _has([first], AXES + DENSITIES) or q_unit_in_heading(first):
        return Trust.AXIS
    return Trust.NONE

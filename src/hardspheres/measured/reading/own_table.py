"""The CSV that our own commands write, which may be very long or very wide."""

import re
from dataclasses import replace
from typing import NamedTuple

from ...curve import Curve
from . import free_text
from .free_text.table import TextTable, with_plain_rows
from .request import ReadingRequest
from .source import Source, ordinary

FORMAT = 1
_SIGNATURE = re.compile(r"(?m)^[^\w\n]*hardspheres \S+?[,;\s\"]+table format (\d+)")
_NAME = re.compile(r'"[^"]*"|[^,]+')
_THEORY = re.compile(r"(?m)^[^\w\n]*\w+\([qr]\) from (.*\))")
_SIZES = re.compile(r"(?m)^[^\w\n]*sizes = (.*\))")


def recognises(source: Source) -> bool:
    return any(map(_SIGNATURE.match, source.opening))


def read(source: Source, request: ReadingRequest) -> Curve:
    """A table that was edited, or is of a newer format, is read as free text."""
    top = "\n".join(source.opening)
    version = int(_find(_SIGNATURE, top) or 0)
    table = None
    if version > FORMAT:
        request.notes.append(f"table format {version} is newer than this program")
    elif not request.skip_lines and request.decimal != ",":
        table = _as_written(source)
    curve = free_text.curve_of(table, request) if table else free_text.read(source, request)
    theories = _THEORY.findall(top)  # If there are several, no one of them made every column.
    theory = theories[0] if len(theories) == 1 else None
    origin = replace(curve.origin, theory=theory, sizes=_find(_SIZES, top))
    return replace(curve, origin=origin)


def _find(pattern: re.Pattern[str], text: str) -> str | None:
    found = pattern.search(text)
    return found[1] if found else None


class Header(NamedTuple):
    comments: list[str]
    names: tuple[str, ...]
    has_rows: bool


def header_of(source: Source) -> Header:
    with source.stream() as stream:
        comments = []
        while (line := ordinary(stream.readline())).startswith("#"):
            comments.append(line.rstrip())
        has_rows = bool(stream.readline().strip())
    names = tuple(name.strip('"') for name in _NAME.findall(line.rstrip()))
    return Header(comments, names, has_rows)


def _as_written(source: Source) -> TextTable | None:
    comments, names, has_rows = header_of(source)
    if len(names) < 2 or names[0] not in ("q", "r", "eta") or not has_rows:
        return None
    first_row = len(comments) + 2
    columns = range(len(names))
    return with_plain_rows(TextTable(comments, [first_row], columns, ",", names=names), source)

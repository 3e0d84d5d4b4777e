"""The CSV that our own commands write, which may be very long or very wide."""

import re
from collections.abc import Sequence

import numpy as np

from ._request import Request
from ._source import Source
from ._table import Table, with_plain_rows

FORMAT = 1
_SIGNATURE = re.compile(r"\W*hardspheres \S+?[,;\s\"]+table format (\d+)")
_NAME = re.compile(r'"[^"]*"|[^,]+')
_THEORY = re.compile(r"\W*\w+\([qr]\) from (.*\))")
_SIZES = re.compile(r"\W*sizes = (.*\))")


def read(source: Source, request: Request) -> Table | None:
    """None if it is not ours, or has been edited: it is then read as any other table."""
    signature = _SIGNATURE.match("".join(source.opening[:1]))
    if signature is None or request.skip_lines or request.decimal == ",":
        return None
    if int(signature[1]) > FORMAT:
        request.notes.append(f"table format {signature[1]} is newer than this program")
        return None
    with source.stream() as stream:
        comments = []
        while (line := stream.readline()).startswith("#"):
            comments.append(line.rstrip())
        names = tuple(name.strip('"') for name in _NAME.findall(line.rstrip()))
        first_row = stream.readline()
        if len(names) < 2 or names[0] not in ("q", "r", "eta") or not first_row.strip():
            return None
        start, width = [len(comments) + 2], range(len(names))
        head = Table(comments, start, width, lambda _: np.empty(0), ",", names=names)
        return with_plain_rows(head, [first_row], stream)


def provenance(preamble: Sequence[str]) -> tuple[str | None, str | None]:
    """The theory and the sizes that made the table, if it is ours."""
    if not any(map(_SIGNATURE.match, preamble)):
        return None, None
    theory, sizes = (
        next((match[1] for match in map(pattern.match, preamble) if match), None)
        for pattern in (_THEORY, _SIZES)
    )
    return theory, sizes

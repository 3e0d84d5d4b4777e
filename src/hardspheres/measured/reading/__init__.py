"""Reading a curve from a file.

Each format has a module with `recognises(source)` and `read(source, request)`, and is listed in
`_FORMATS`. A file that none of them recognises is left to the guesswork in `free_text`.

The table of a pair potential has a reader of its own, which starts in potential.py.
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ... import state
from ...curve import Curve, DataWarning
from . import cansas_xml, free_text, grace, lammps, nxcansas, own_table, sesans
from .conversions import converted
from .request import FORMS, ReadingRequest
from .source import Source

__all__ = ["FORMS", "read_curve"]
_FORMATS = (nxcansas, cansas_xml, sesans, own_table, lammps, grace)


def read_curve(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[int | str] | None = None,
    q_unit: str | None = None,
    decimal: str | None = None,
    skip_lines: int = 0,
    entry: int | str | None = None,
    wavelength: float | None = None,
    form: str | None = None,
    quantity: str | None = None,
) -> Curve:
    """q, a value and any error and resolution, from a text table or canSAS, gzipped or not.

    The encoding, separator, decimal mark, headings and unit of q are found from the file. No row
    is lost in silence: a missing entry becomes NaN, and a broken row is a ValueError that names
    its line. A doubt is a `DataWarning`. docs/data.md gives the formats and the limits.

    `columns` picks q, the value, and then any error and resolution, each by heading or by number
    counted from 1. `entry` picks one of several blocks, frames or curves, also from 1, and -1 is
    the last. `quantity` (sq, sm, iq, gr, cr, z, or u for a pair potential) picks a column by its
    heading, where there are both I and S, say. `q_unit` says what unit the file's q is in, such as
    "1/nm". `decimal` ("." or ",") and `skip_lines` settle what a file leaves open.

    `wavelength` turns an angle into q, in the inverse of its own unit; for light, give the one in
    the medium. `form` says that the file holds "s", "s-1" or "q(s-1)", which becomes S(q).
    """
    request = ReadingRequest(
        columns, q_unit, decimal, skip_lines, entry, wavelength, form, quantity
    )
    file = Path(path).expanduser()
    try:
        source = Source(file)
        reader = next((known for known in _FORMATS if known.recognises(source)), free_text)
        curve = converted(reader.read(source, request), request)
        request.refuse_unused_entry()
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    for note in request.notes:
        state.warn(note, DataWarning)
    return replace(curve, name=file.name)

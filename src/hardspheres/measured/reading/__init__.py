"""Reading a curve from a file. Each format has a module, and those with a `_` are shared."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ... import state
from ...curve import Curve, DataWarning
from . import cansas_xml, grace, lammps, nxcansas, own_table, text
from ._columns import curve_of
from ._conversions import converted
from ._request import FORMS, Request
from ._source import Source

__all__ = ["FORMS", "read_curve"]


def read_curve(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[int | str] | None = None,
    q_unit: str | None = None,
    decimal: str | None = None,
    skip_lines: int = 0,
    entry: int | None = None,
    wavelength: float | None = None,
    form: str | None = None,
    quantity: str | None = None,
) -> Curve:
    """q, a value and any error and resolution, from a text table or canSAS, gzipped or not.

    The encoding, separator, decimal mark, headings and unit of q are found from the file. No row
    is lost in silence: a missing entry becomes NaN, and a broken row is a ValueError that names
    its line. A doubt is a `DataWarning`. docs/data.md gives the formats and the limits.

    `columns` picks q, the value, and then any error and resolution, each by heading or by number
    counted from 1. `entry` picks one of several blocks, frames or curves, also from 1. `quantity`
    (sq, sm, iq, gr, cr or z) picks a column by its heading, where there are both I and S, say.
    `q_unit` says what unit the file's q is in, such as "1/nm". `decimal` ("." or ",") and
    `skip_lines` settle what a file leaves open.

    `wavelength` turns an angle into q, in the inverse of its own unit. `form` says that the file
    holds "s", "s-1" or "q(s-1)", and the curve returned is then S(q).
    """
    request = Request(columns, q_unit, decimal, skip_lines, entry, wavelength, form, quantity)
    file = Path(path).expanduser()
    try:
        curve = converted(_read(Source(file), request), request)
        request.finish()
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    for note in request.notes:
        state.warn(note, DataWarning)
    return replace(curve, name=file.name)


def _read(source: Source, request: Request) -> Curve:
    for cansas in (nxcansas, cansas_xml):
        if cansas.recognises(source):
            if request.columns or request.decimal or request.skip_lines:
                raise ValueError("columns, decimal and skip_lines are for text, and this is canSAS")
            curve: Curve = cansas.read(source, request)
            return curve
    table = (
        own_table.read(source, request)
        or lammps.read(source, request)
        or grace.read(source, request)
        or text.read(source, request)
    )
    return curve_of(table, request, source.suffixes)

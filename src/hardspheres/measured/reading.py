"""Reading a curve from a file."""

import os
from collections.abc import Sequence
from numbers import Integral
from pathlib import Path

from .. import units
from ..curve import Curve
from . import _cansas, _decoding
from ._text import read_text


def read_curve(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[int | str] | None = None,
    q_unit: str | None = None,
    decimal: str | None = None,
    skip_lines: int = 0,
    quantity: str | None = None,
) -> Curve:
    """q, a value and any error, from a text table, canSAS XML or HDF5, gzipped or not.

    The encoding, separator, decimal mark, headings and unit of q are found from the file. No row
    is lost in silence: a missing entry becomes NaN, and a broken row is a ValueError that names
    its line. The limits are 64 MiB after decompression, and two million lines.

    `columns` picks q, the value and, if there is a third, the error, each by heading or by number
    counted from 1. `q_unit` says what unit q is in, such as "1/nm"; it converts nothing.
    `decimal` ("." or ",") and `skip_lines` settle what a file leaves open.
    """
    if columns is not None and (
        isinstance(columns, str | int)
        or len(columns) not in (2, 3)
        or not all(isinstance(column, str | Integral) for column in columns)
    ):
        raise ValueError(f"columns must be two or three names or numbers, not {columns!r}")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    if skip_lines < 0:
        raise ValueError(f"skip_lines must not be negative; got {skip_lines}")
    unit = None if q_unit is None else units.checked_q_unit(q_unit)
    file = Path(path).expanduser()
    try:
        data = _decoding.load_bytes(file)
        text = None if data.startswith(_cansas.HDF5_SIGNATURE) else _decoding.decode(data)
        if text is not None and not _cansas.is_xml(text):
            found = read_text(_decoding.split_lines(text), columns, decimal, skip_lines)
        elif columns or decimal or skip_lines:
            raise ValueError("columns, decimal and skip_lines are for text, and this is canSAS")
        else:
            found = _cansas.read_cansas(data, text)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    unit = unit or found.q_unit
    return Curve(found.q, found.value, found.error, unit, name=file.name, columns=found.columns)

"""Reading a curve from a file.

Each format has a module with `recognises(source)` and `read(source, request)`, and is listed in
`_FORMATS`. A file that none of them recognises is left to the heuristics in `free_text`.

The table of a pair potential goes to potential.py, from `read_curve` and from the command alike.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ... import state
from ...curve import Curve, DataWarning
from . import cansas_xml, free_text, grace, lammps, nxcansas, own_table, potential, sesans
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
    """Read a curve from a text table or a canSAS file, gzipped or not.

    The encoding, separator, decimal mark, headings and unit of q are found from the file. An error
    may have a column of its own, or stand in brackets, as in 1.2397(3). A missing entry becomes
    NaN. docs/data.md gives the formats and the limits.

    Parameters
    ----------
    path : str or path-like
        The file: plain text or CSV, LAMMPS, GROMACS or NIST output, canSAS XML, or NXcanSAS.
    columns : sequence of int or str, optional
        The columns of q, the value, and then any error and resolution, each by heading or by
        number **counted from 1**. By default the headings decide, or else the file's order.
    q_unit : str, optional
        The unit that the file's q is in, such as "1/nm". It outranks the unit that a text
        file states, and converts nothing. canSAS comes out in 1/Å unless this names another.
    decimal : {".", ","}, optional
        The decimal mark, for a file that leaves it open, as 1,234 does.
    skip_lines : int, default 0
        The number of lines to ignore at the top of the file.
    entry : int or str, optional
        One of several blocks, frames or curves: 1 is the first and the default, and -1 the last.
        For a LAMMPS pair table, it may be the keyword of a section.
    wavelength : float, optional
        Converts an angle to q = (4π/λ) sin θ, in the inverse unit of λ. For light, give the
        wavelength in the medium.
    form : {"s", "s-1", "q(s-1)"}, optional
        What the file holds, which is converted to S(q). With the last two, leading zeros are
        taken for padding, and become NaN.
    quantity : {"sq", "sm", "iq", "cq", "gr", "cr", "z", "u"}, optional
        The quantity to look for among the headings. By default S is preferred to I. With "z", a
        column of reduced pressure Pσ³/kT is converted to Z if there is none of Z. With "u", the
        file is read as a pair potential, in its own units.

    Returns
    -------
    Curve
        The points, with any errors and resolution, named after the file.

    Raises
    ------
    ValueError
        If the file holds no curve, if a row is broken (the message names its line), or if an
        option does not fit the file.
    OSError
        If the file cannot be opened.
    ImportError
        If the file is NXcanSAS, and h5py is not installed.

    Warns
    -----
    DataWarning
        If the file is ambiguous, or an option contradicts it. The message says what was assumed,
        and which option settles it.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("sq.csv").write_text("q (1/nm),S\\n0.5,0.031(2)\\n1.0,0.048(3)\\n")
    >>> curve = hs.read_curve("sq.csv")
    >>> curve.q_unit, curve.value, curve.error
    ('1/nm', array([0.031, 0.048]), array([0.002, 0.003]))
    """
    request = ReadingRequest(
        columns, q_unit, decimal, skip_lines, entry, wavelength, form, quantity
    )
    file = Path(path).expanduser()
    try:
        source = Source(file)
        formats = (known for known in _FORMATS if known.recognises(source))
        reader = potential if request.quantity == "u" else next(formats, free_text)
        curve = converted(reader.read(source, request), request)
        request.refuse_unused_entry()
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    for note in request.notes:
        state.warn(note, DataWarning)
    return replace(curve, name=file.name)

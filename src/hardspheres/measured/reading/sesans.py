"""SESANS (.ses), which looks like any other table, and is refused because its axis is not q."""

import re
from typing import NoReturn

from .request import ReadingRequest
from .source import Source

_AXIS = re.compile(r"(?i)\W*spin[ _-]?echo[ _]?length")


def recognises(source: Source) -> bool:
    return bool({".ses", ".sesans"} & set(source.suffixes)) or any(map(_AXIS.match, source.opening))


def read(source: Source, request: ReadingRequest) -> NoReturn:
    raise ValueError(
        "this is a SESANS file, of polarisation against spin-echo length, and neither I(q) nor "
        "S(q). SasView can fit it"
    )

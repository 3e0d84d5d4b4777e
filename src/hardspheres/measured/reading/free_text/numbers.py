"""Numbers as instruments, spreadsheets and people spell them."""

import math
import re
from collections.abc import Iterable

from ..request import quoted

_GAP = "[ '’\u00a0\u2009\u202f]"  # These can group thousands.
_MINUS = str.maketrans("−–‐‑⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-----+0123456789")
_SIGN = "[-+−–‐‑]"
_EXPONENT = (
    rf"(?:[ed]{_SIGN}?\d++|(?<=\d)[-+]\d{{3}}"  # Fortran drops the E before three digits.
    rf"| ?[×x*·] ?10(?:(?:\^|\*\*){_SIGN}?\d++|[⁻⁺]?[⁰¹²³⁴-⁹]++))"
)


def _mantissa(decimal: str, thousands: str) -> str:
    whole = rf"(?:[1-9]\d{{0,2}}(?:(?:{thousands}|{_GAP})\d{{3}})+|\d++)"
    return rf"(?:{whole}(?:{decimal}\d*+)?|{decimal}\d++)"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """An error in brackets may stand before the exponent, or after it."""
    error = rf"\d++|\d*+{decimal}\d++"
    return re.compile(
        rf"(?P<mantissa>{_SIGN}?{_mantissa(decimal, thousands)})(?: ?\((?P<error>{error})\))?"
        rf"(?P<exponent>{_EXPONENT})?(?(error)|(?: ?\((?P<late_error>{error})\))?)",
        re.IGNORECASE,
    )


_WITH = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
SPREADSHEET_ERROR = r"#(?:N/A|NV\b|(?:DIV/0|VALUE|WERT|NUM|REF|NULL|NAME)[!?])"
_MISSING = re.compile(
    r"|[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1\.#[a-z]+0*)|n/?a|n\.a\.|null|none|[-–—?]{1,3}"
    rf"|{SPREADSHEET_ERROR}",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[-+]?\d++(?:\.\d*+)?(?:[eE][-+]?\d++)?")
_DATE = r"\d{1,4}([-./])\d\d?\1\d{2,4}\b|\d\d?:\d\d"
_START = re.compile(rf"(?!{_DATE})[(<>~]?(?P<number>{_SIGN}?(?:\d*[.,])?\d+(?:[eE][-+]?\d+)?)")


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _WITH["."].fullmatch(cell) or _WITH[","].fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def is_whole(cell: str) -> bool:
    return cell.lstrip("+-").isdecimal()


def all_whole(cells: Iterable[str]) -> bool:
    return all(is_whole(cell) for cell in cells if cell)


def leading_number(cell: str) -> float:
    """The number that a cell begins with, as in <0.01 or 0.5x. A word or a date gives NaN."""
    found = _START.match(cell)
    return float(found["number"].translate(_MINUS).replace(",", ".")) if found else math.nan


def resembles_decimal(cell: str) -> bool:
    return bool((found := _START.match(cell)) and not is_whole(found["number"]))


def decimal_mark(cells: Iterable[tuple[int, str]]) -> str:
    """The mark that these (line number, cell) pairs prove. 1,234 alone proves nothing."""
    ambiguous = None
    for line, cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, pattern in _WITH.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
            if marks and "," in cell and ambiguous is None:
                ambiguous = line, cell
    if ambiguous:
        raise ValueError(
            f"line {ambiguous[0]}: the comma in {ambiguous[1]!r} could mark decimals or thousands; "
            "say which is the decimal mark with decimal= (--decimal)"
        )
    return "."


def to_float(line: int, cell: str, mark: str) -> float:
    if mark == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    if match := _WITH[mark].fullmatch(cell):
        digits, power = _parts(match, mark)
        return float(f"{digits}e{power}")
    if not is_missing(cell):
        raise ValueError(
            f"line {line}: {quoted(cell)} is not a number with the decimal mark {mark}"
        )
    if not re.search("inf|∞", cell.lower()):
        return math.nan
    return -math.inf if cell.startswith("-") else math.inf


def error_in_brackets(cell: str, mark: str) -> float:
    """The 0.0003 of 1.2397(3), or NaN if the number has no such error.

    Digits alone count in the number's last place. With a decimal mark, as in 12.3(1.2), they are
    the error itself. The number's exponent applies to both.
    """
    match = _WITH[mark].fullmatch(cell)
    if match is None or not (error := match["error"] or match["late_error"]):
        return math.nan
    digits, power = _parts(match, mark)
    places = 0 if mark in error else len(digits.partition(".")[2])
    return float(f"{error.replace(',', '.')}e{int(power) - places}")


def _parts(match: re.Match[str], mark: str) -> tuple[str, str]:
    """The mantissa and the exponent, as Python spells them."""
    digits = re.sub(rf"[^-+\d{mark}]", "", match["mantissa"].translate(_MINUS))
    power = re.sub(r"^ ?[×x*·] ?10|[ed^*]", "", (match["exponent"] or "0").lower())
    return digits.replace(",", "."), power.translate(_MINUS)

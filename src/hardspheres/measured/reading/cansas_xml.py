"""canSAS 1D XML, versions 1.0 and 1.1: each SASdata of each SASentry is a curve."""

import math
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ...curve import Curve
from . import _cansas
from ._request import Request
from ._source import MAX_TEXT_BYTES, Source

_START = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?SASroot)")


def recognises(source: Source) -> bool:
    return bool(_START.match("\n".join(source.opening)))


def read(source: Source, request: Request) -> Curve:
    source.refuse_past(MAX_TEXT_BYTES, " for XML")
    found = [
        (_title(entry, data), points)
        for entry in _parse(source.text()).iterfind(".//{*}SASentry")
        for data in entry.iterfind("{*}SASdata")
        if (points := data.findall("{*}Idata"))
    ]
    if not found:
        raise ValueError("this is XML, but not canSAS XML with a one-dimensional curve")
    _, points = found[request.pick(len(found), "curves", lambda k: found[k][0])]
    rows = [{child.tag.rpartition("}")[2]: child for child in point} for point in points]
    fields = {name: field for name in _cansas.FIELDS if (field := _field(rows, name))}
    if missing := {"Q", "I"} - fields.keys():
        raise ValueError(f"no point of this canSAS XML has {max(missing)}")
    return _cansas.curve_of(fields, request)


def _parse(text: str) -> Element:
    # The text is decoded already, whatever encoding it declares.
    body = re.sub(r"^[\s\ufeff]*<\?xml\s[^>]*>", lambda found: "\n" * found[0].count("\n"), text)
    if re.match(r"(?s)(?:[\s\ufeff]|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE", body):
        raise ValueError("canSAS XML has no DTD, and none is read; remove the <!DOCTYPE ...>")
    try:
        return ElementTree.fromstring(body)
    except ElementTree.ParseError as error:
        raise ValueError(f"this canSAS XML is damaged or cut short: {error}") from None


def _title(entry: Element, data: Element) -> str:
    return " ".join(f"{entry.findtext('{*}Title', '')} {data.get('name', '')}".split())


def _field(rows: list[dict[str, Element]], name: str) -> _cansas.Field | None:
    """Every number has its own unit. They are brought to that of the first."""
    unit = next((row[name].get("unit", "") for row in rows if name in row), None)
    if unit is None:
        return None
    return _cansas.Field(np.fromiter(_numbers(rows, name, unit.strip()), float), unit.strip())


def _numbers(rows: list[dict[str, Element]], name: str, unit: str) -> Iterator[float]:
    for number, row in enumerate(rows, 1):
        if name not in row or not (text := (row[name].text or "").strip()):
            yield math.nan
            continue
        try:
            yield float(text) * _cansas.factor(row[name].get("unit", unit).strip(), unit)
        except ValueError:
            raise ValueError(f"{name} of point {number} is {text[:40]!r}, not a number") from None

"""What the two canSAS formats share: fields with units, of which Q comes out in 1/A."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ... import units
from ...curve import Curve, Origin, select
from ...state import Array
from ._conversions import checked_resolution
from ._request import Request

FIELDS = ("Q", "I", "Idev", "Qdev", "dQw", "dQl")


class Field(NamedTuple):
    values: Array
    unit: str


@lru_cache(maxsize=64)
def inverse_length(unit: str) -> str | None:
    """The length in "1/nm", or in "1/cm/sr"."""
    return units.length_of(unit.replace("_", "").removesuffix("/sr"))


def factor(unit: str, target: str) -> float:
    """From one inverse length to another, or 1 if either is something else."""
    source, wanted = inverse_length(unit), inverse_length(target)
    return units.length_factor(wanted, source) if source and wanted else 1.0


def curve_of(fields: Mapping[str, Field], request: Request) -> Curve:
    """In order of q. An intensity in an inverse length comes out in 1/cm."""

    def values(name: str, owner: str, target: str) -> Array:
        if name not in fields:
            return np.full(len(fields["Q"].values), np.nan)
        # An error or a width is in the unit of its owner, unless it names another length.
        unit = fields[name].unit if inverse_length(fields[name].unit) else fields[owner].unit
        return fields[name].values * factor(
            unit, target if inverse_length(fields[owner].unit) else ""
        )

    q_unit, target = _unit_of_q(fields["Q"].unit, request)
    q, width, across, along = (values(name, "Q", target) for name in ("Q", "Qdev", "dQw", "dQl"))
    value, error = (values(name, "I", "1/cm") for name in ("I", "Idev"))
    resolution, slit = checked_resolution(width, request.notes)
    slit = slit or bool(np.any(along > 0) or (resolution is None and np.any(across > 0)))
    curve = Curve(
        q,
        value,
        error if np.any(np.nan_to_num(error)) else None,
        q_unit,
        resolution=None if slit else resolution,
        origin=Origin("iq", "q", slit=slit),
    )
    return select(curve, np.argsort(q, kind="stable"))


def _unit_of_q(written: str, request: Request) -> tuple[str | None, str]:
    """The unit that the curve will name, and the one that its numbers are converted to."""
    length, asked = inverse_length(written), request.q_unit
    if length is None:
        if asked is None:
            request.notes.append(
                f"Q has no known unit ({written[:20]!r}); name it with q_unit= (--q-unit)"
            )
        return asked, written
    if asked in (None, "1/A"):
        return "1/A", "1/A"
    if asked != f"1/{length}":
        request.notes.append(
            f"the file gives Q in 1/{length}, but its numbers were taken to be in {asked} "
            "as asked, and not converted"
        )
    return asked, written

"""NXcanSAS, in HDF5. Each SASdata group holds a curve, or frames along its other axes."""

import importlib
import io
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...curve import Curve
from ...state import Array
from . import _cansas
from ._request import Request
from ._source import Source

MAX_POINTS = 10**7
_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def recognises(source: Source) -> bool:
    return any(source.start.startswith(_SIGNATURE, at) for at in (0, 512, 1024, 2048, 4096))


def read(source: Source, request: Request) -> Curve:
    try:
        h5py = importlib.import_module("h5py")
    except ImportError:
        raise ImportError(
            'reading NXcanSAS needs h5py: run pip install ".[sas]" in the hardspheres folder, '
            "or pip install h5py"
        ) from None
    try:
        with (
            source.open() as stream,
            h5py.File(io.BytesIO(stream.read()) if source.zipped else stream, "r") as file,
        ):
            return _cansas.curve_of(_chosen_fields(file, request), request)
    except (OSError, KeyError, RuntimeError, OverflowError) as error:
        reason = " ".join(str(error).split())[:120]
        raise ValueError(f"this HDF5 file is damaged or cut short: {reason}") from None


def _chosen_fields(file: Any, request: Request) -> dict[str, _cansas.Field]:
    groups: list[Any] = []
    file.visititems(lambda _, item: groups.append(item) if _is_data(item) else None)
    found = [data for group in groups if (data := _one_dimensional(group)) and data.frames]
    if not found:
        kind = "two-dimensional data only; average them over angle" if groups else "no SASdata"
        raise ValueError(f"this HDF5 file has no NXcanSAS curve: it holds {kind}")
    kind = "frames" if len(found) == 1 else "curves"
    index = request.pick(sum(data.frames for data in found), kind, lambda _: found[0].group.name)
    while index >= found[0].frames:
        index -= found.pop(0).frames
    return found[0].fields(index, request.notes)


def _words(item: Any, *attributes: str) -> list[str]:
    """The first of these attributes that is there: a string, a list, or a list in a string."""
    value: Any = next((item.attrs[name] for name in attributes if name in item.attrs), [])
    parts = (
        p.decode(errors="replace") if isinstance(p, bytes) else str(p) for p in np.ravel(value)
    )
    return [word.strip() for part in parts for word in re.split("[,:]", part) if word.strip()]


def _is_data(item: Any) -> bool:
    classes = _words(item, "canSAS_class", "SAS_class", "NX_class")
    return hasattr(item, "keys") and (
        classes == ["SASdata"] or (classes == ["NXdata"] and "Q" in item)
    )


def _dataset(group: Any, name: str) -> Any:
    where = f"{group.name}/{name}"
    if hasattr(group.get(name, getlink=True), "filename"):
        raise ValueError(f"{where} is in another file, which NXcanSAS does not allow")
    found = group.get(name)
    if getattr(found, "shape", None) is None or found.dtype.kind not in "fiub":
        raise ValueError(f"{where} is missing, or does not hold numbers")
    if found.external or found.is_virtual:
        raise ValueError(f"{where} is in another file, which NXcanSAS does not allow")
    return found


def _one_dimensional(group: Any) -> "_Data | None":
    axes = " ".join(_words(group, "I_axes", "axes")).split()
    if "Qx" in group or sum(axis.startswith("Q") for axis in axes) > 1:
        return None
    signal = _dataset(group, (_words(group, "signal") or ["I"])[0])
    if "Q" in axes and len(axes) == signal.ndim:
        return _Data(group, signal, axes.index("Q"))
    indices = _indices(group, "Q")
    if signal.ndim == 0 or (signal.ndim > 1 and _dataset(group, "Q").ndim > 1):
        return None
    return _Data(group, signal, indices[0] if len(indices) == 1 else signal.ndim - 1)


def _indices(group: Any, name: str) -> list[int]:
    return [int(k) for k in re.findall(r"\d+", " ".join(_words(group, f"{name}_indices")))]


@dataclass(frozen=True)
class _Data:
    group: Any
    signal: Any
    axis: int  # The one along which Q runs.

    @property
    def frames(self) -> int:
        return math.prod(self._frame_shape) if self.signal.size else 0

    @property
    def _frame_shape(self) -> list[int]:
        return [size for k, size in enumerate(self.signal.shape) if k != self.axis]

    def fields(self, frame: int, notes: list[str]) -> dict[str, _cansas.Field]:
        group, signal = self.group, self.signal
        if self.axis >= signal.ndim or signal.shape[self.axis] > MAX_POINTS:
            raise ValueError(f"{signal.name} has no Q axis of up to {MAX_POINTS:,} points")
        q = _dataset(group, "Q")
        errors = _words(signal, "uncertainties", "uncertainty")
        errors = errors or _words(group, "I_uncertainties", "I_uncertainty")
        widths = _words(q, "resolutions") or _words(group, "Q_uncertainties", "Q_uncertainty")
        names = {name: name for name in _cansas.FIELDS if name in group}
        names |= {"I": signal.name} | dict(zip(["Idev"], errors, strict=False))
        if not set(widths) <= set(_cansas.FIELDS):
            names |= zip(["Qdev"] if len(widths) == 1 else ["dQw", "dQl"], widths, strict=False)
        if absent := [name for name in (*errors, *widths) if name not in group]:
            notes.append(f"the file names {absent[0]!r}, but does not hold it")
        fields = {}
        for role, name in names.items():
            if name not in absent:
                unit = "".join(_words(_dataset(group, name), "units", "unit"))
                fields[role] = _cansas.Field(self._frame(name, frame), unit)
        for name in _words(signal, "scaling_factor")[:1]:
            scale = self._frame(name, frame) if name in group else _number(name)
            for role in {"I", "Idev"} & fields.keys():
                fields[role].values[:] *= scale
        for name in _words(group, "mask")[:1] or ["Mask"]:
            if name in group:
                fields["I"].values[self._frame(name, frame) != 0] = np.nan
        return fields

    def _frame(self, name: str, frame: int) -> Array:
        """A field's values along Q. It may span all the axes of I, or some, or none."""
        field, shape = _dataset(self.group, name), self.signal.shape
        points, every = shape[self.axis], list(range(len(shape)))
        at: list[Any] = list(np.unravel_index(frame, self._frame_shape))
        at.insert(self.axis, slice(None))
        if field.size == 1:
            return np.full(points, np.ravel(field[()])[0], float)
        declared = [k for k in _indices(self.group, name) if k in every]
        edges = name == "Q" and points + 1 in field.shape and points not in field.shape
        sizes = [size + (edges and k == self.axis) for k, size in enumerate(shape)]
        for axes in (declared, every, [self.axis], [k for k in every if k != self.axis]):
            if field.shape == tuple(sizes[k] for k in axes):
                values = np.array(field[tuple(at[k] for k in axes)], float)
                return (values[1:] + values[:-1]) / 2 if edges else np.full(points, values)
        raise ValueError(f"{field.name} has the shape {field.shape}, and I has {shape}")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"the scaling factor {text!r} is not in the file") from None

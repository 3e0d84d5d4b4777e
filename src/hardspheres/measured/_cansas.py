"""canSAS XML and NXcanSAS HDF5, through sasdata."""

import importlib
import logging
import re
import tempfile
from pathlib import Path

import numpy as np

from .. import state, units
from ..curve import Curve, DataWarning

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
MAX_XML_POINTS = 50_000  # sasdata's time grows as the square of their number.


def is_xml(text: str) -> bool:
    return bool(re.match(r"\s*<(?:\?xml|(?:\w+:)?SASroot)", text))


def read_cansas(data: bytes, xml: str | None) -> Curve:
    """The first curve in the file. `xml` is its text, or None for HDF5."""
    kind, module, suffix = (
        ("canSAS XML", "cansas_reader", ".xml")
        if xml
        else ("NXcanSAS HDF5", "cansas_reader_HDF5", ".h5")
    )
    try:
        # The one reader for the format: sasdata's general loader would fall back to text.
        reader = importlib.import_module(f"sasdata.dataloader.readers.{module}").Reader()
    except ImportError:
        raise ImportError(
            f'reading {kind} needs sasdata: run pip install ".[sas]" in the hardspheres folder, '
            "or pip install sasdata"
        ) from None
    if xml:
        if (stored := len(re.findall(r"<(?:\w+:)?Idata\b", xml))) > MAX_XML_POINTS:
            raise ValueError(f"{stored:,} points are past the limit for XML, {MAX_XML_POINTS:,}")
        text = re.sub(r"^\s*<\?xml\s[^>]*>", "", xml)  # It will be UTF-8, whatever it says.
        # sasdata reads NaN as 0. It leaves an infinity out, and that can be counted.
        data = re.sub(r"(?i)>\s*nan\s*(</(?:\w+:)?I>)", r">INF\1", text).encode()
    level = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "curve" + suffix)
            path.write_bytes(data)
            found = [entry for entry in reader.read(str(path)) if hasattr(entry, "x")]
            stored = stored if xml else _hdf5_points(path)
    except Exception as error:  # sasdata has no common class for a bad file.
        reason = " ".join(str(error).split())[:120]
        raise ValueError(f"sasdata cannot read this as {kind}: {reason}") from None
    finally:
        logging.disable(level)
    if not found:
        raise ValueError(f"this {kind} file holds no one-dimensional curve")
    if len(found) > 1:
        state.warn(f"the file holds {len(found)} curves, and the first was read", DataWarning)
    if (lost := stored - sum(len(entry.x) for entry in found)) > 0:
        state.warn(f"sasdata left out {lost} points, with q = 0 or a missing value", DataWarning)
    first = found[0]
    error_bars = first.dy if first.dy is not None and np.any(first.dy) else None
    return Curve(first.x, first.y, error_bars, units.parse_q_unit(first.x_unit))


def _hdf5_points(path: Path) -> int:
    h5py = importlib.import_module("h5py")
    sizes = []
    with h5py.File(path) as file:
        file.visititems(lambda name, item: sizes.append(item.size) if name.endswith("/Q") else None)
    return int(sum(sizes))

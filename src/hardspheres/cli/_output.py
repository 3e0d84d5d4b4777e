"""CSV and images."""

import io
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .. import __version__
from .._files import write_whole
from ..state import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TABLE_FORMAT = 1
IMAGE_FORMATS = ("png", "svg", "pdf")
_ROWS = 10_000


def write_csv(
    comments: Sequence[str], header: Sequence[str], columns: Sequence[Array], path: Path | None
) -> None:
    def chunks() -> Iterator[str]:
        yield f"# hardspheres {__version__}, table format {TABLE_FORMAT}\n"
        yield "".join(f"# {comment}\n" for comment in comments) + ",".join(header) + "\n"
        row = ",".join(["%.15g"] * len(columns)) + "\n"
        for start in range(0, len(columns[0]), _ROWS):
            block = (column[start : start + _ROWS].tolist() for column in columns)
            yield "".join(row % values for values in zip(*block, strict=True))

    if path is None or str(path) == "-":
        sys.stdout.writelines(chunks())
    else:
        write_whole(path, map(str.encode, chunks()))


def new_figure(path: Path) -> "Figure":
    """A figure for this file. It bypasses pyplot, and so needs no display."""
    from matplotlib.figure import Figure

    from ..plotting.style import FIGURE

    if path.suffix[1:].lower() not in IMAGE_FORMATS:
        raise ValueError(f"{path}: the name must end in .png, .svg or .pdf")
    return Figure(**FIGURE)


def write_figure(figure: "Figure", path: Path) -> None:
    image = io.BytesIO()
    figure.savefig(image, format=path.suffix[1:].lower(), dpi=200)
    write_whole(path, [image.getvalue()])

"""Writing CSV tables and images, and the check that no output destroys a user's file."""

import io
import os
import re
import sys
from argparse import ArgumentTypeError
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from .. import __version__
from ..files import check_writable, write_whole
from ..measured.reading import own_table
from ..measured.reading.source import Source
from ..state import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TABLE_FORMAT = 1
IMAGE_FORMATS = ("png", "svg", "pdf")
_NOT_CSV = re.compile(
    r"\.(png|svgz?|pdf|jpe?g|gif|tiff?|bmp|webp|e?ps|xlsx?|ods|docx?|html|json|xml"
    r"|np[yz]|mat|h5|hdf5|nxs|parquet|pkl|zip|gz|bz2|xz)",
    re.IGNORECASE,
)
_IMAGE = re.compile(rb"\x89PNG|%PDF|(?s:.*?)<svg\b")
_NUMBER = re.compile(r"(?<![\w.])\.?\d")
_FEWEST_NUMBERS = 4  # The shortest curve has two points.
_ROWS = 10_000

Option = Literal["plot -o", "table -o", "eos -o", "fit -o", "fit --plot", "fit --curve"]
_FOR_IMAGES = ("plot -o", "fit --plot")


def output_path(text: str) -> Path:
    """The argparse type of an output. `Path` alone would drop the slash that marks a folder."""
    if not os.path.basename(text):
        raise ArgumentTypeError(f"needs the name of a file, not of a folder: {text!r}")
    return Path(os.path.expanduser(text))


def check_outputs(outputs: Iterable[tuple[Option, Path | None]], inputs: Sequence[str]) -> None:
    """Refuse an output that cannot be written, or that would destroy data. Call it before any work.

    Each output comes with the option that names it. It may replace an earlier output of that
    option, or text that holds no data, but not an input or another of the outputs.
    """
    read = {_identity(Path(name).expanduser()) for name in inputs}
    written = set()
    for option, path in outputs:
        if path is None or (option not in _FOR_IMAGES and _is_standard_output(path)):
            continue
        identity = _identity(path)
        if identity in read:
            raise ValueError(f"{path} is an input, and would be lost; name another output")
        if identity in written:
            raise ValueError(f"{path} is named for two outputs; give each its own file")
        written.add(identity)
        check_writable(path)
        _check_suffix(path, is_image=option in _FOR_IMAGES)
        if os.path.isfile(file := os.path.realpath(path)) and _would_lose_data(Path(file), option):
            raise ValueError(
                f"{path} holds data, and is not an earlier output of `{option}`. If you forgot "
                f"the output's name, give it after {option.split()[1]}. To replace the file, "
                "delete it first"
            )


def _identity(path: Path) -> object:
    """The same for every name of one file, whether it exists yet or not."""
    name = os.path.realpath(path)
    if not os.path.exists(name):
        return name
    status = os.stat(name)
    return status.st_dev, status.st_ino


def _is_standard_output(path: Path) -> bool:
    """It may be named - or /dev/stdout, and may be a log file that the shell appends to."""
    with suppress(OSError, ValueError):
        if str(path).startswith("/dev/"):
            return os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    return str(path) == "-"


def _check_suffix(path: Path, is_image: bool) -> None:
    names_image = path.suffix[1:].lower() in IMAGE_FORMATS
    if is_image and not names_image:
        raise ValueError(f"{path}: the name must end in .png, .svg or .pdf")
    if not is_image and _NOT_CSV.fullmatch(path.suffix):
        hint = ". For an image, use `plot`, or `fit --plot`" if names_image else ""
        raise ValueError(f"{path}: a table is CSV, and cannot go in a {path.suffix} file{hint}")


def _would_lose_data(file: Path, option: Option) -> bool:
    """A file need not be readable as a curve to count: it may be damaged, or of another format."""
    try:
        source = Source(file)
        if option in _FOR_IMAGES and _IMAGE.match(source.start):
            return False
        if own_table.recognises(source):
            return _written_by(own_table.header_of(source).names) != option
        return len(_NUMBER.findall(source.text())) >= _FEWEST_NUMBERS
    except ValueError:  # It is binary, or very large.
        return True


def _written_by(headings: Sequence[str]) -> Option | None:
    """The option that wrote one of our tables. These headings are the same in every release."""
    match headings:
        case ["file", *_]:
            return "fit -o"
        case ["q", _, "error", "fit", *_]:
            return "fit --curve"
        case ["q" | "r", *_]:
            return "table -o"
    return "eos -o" if "eta" in headings else None


def write_csv(
    comments: Sequence[str],
    header: Sequence[str],
    columns: Sequence[Array | Sequence[str]],
    path: Path | None,
) -> None:
    """Each column is an array of numbers, or a list of text."""
    if path is not None:
        _check_suffix(path, is_image=False)
    numeric = [isinstance(column, np.ndarray) for column in columns]
    cells = [
        column if isinstance(column, np.ndarray) else np.array([_cell(x) for x in column], object)
        for column in columns
    ]

    def chunks() -> Iterator[str]:
        yield f"# hardspheres {__version__}, table format {TABLE_FORMAT}\n"
        yield "".join(f"# {_comment(comment)}\n" for comment in comments)
        yield ",".join(map(_cell, header)) + "\n"
        row = ",".join("%.15g" if number else "%s" for number in numeric) + "\n"
        for start in range(0, len(cells[0]), _ROWS):
            block = (column[start : start + _ROWS].tolist() for column in cells)
            yield "".join(row % values for values in zip(*block, strict=True))

    if path is None or _is_standard_output(path):
        sys.stdout.writelines(chunks())
    else:
        write_whole(path, map(str.encode, chunks()))


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else "?" for c in text)


def _comment(text: str) -> str:
    """One line, in which a spreadsheet finds no cell that starts a formula."""
    return re.sub('([,;])(?=[-+=@"])', r"\1 ", _printable(text))


def _cell(text: str) -> str:
    """Text that stays one cell, and that is taken for neither a formula nor a comment."""
    text = re.sub(r"^(?=\s*[-+=@])", "'", _printable(text))
    return '"' + text.replace('"', '""') + '"' if re.search('[,;"#]', text) else text


def new_figure(path: Path) -> "Figure":
    """A figure for this file. It bypasses pyplot, and so needs no display."""
    from matplotlib.figure import Figure

    from ..plotting.style import FIGURE

    _check_suffix(path, is_image=True)
    return Figure(**FIGURE)


def write_figure(figure: "Figure", path: Path) -> None:
    image = io.BytesIO()
    figure.savefig(image, format=path.suffix[1:].lower(), dpi=200)
    write_whole(path, [image.getvalue()])

"""A file as bytes or as text, whatever its compression and encoding."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any

MAX_BYTES = 512 * 2**20  # The `table` command writes up to 450 MB.
# The limits for text that is held whole, and taken apart cell by cell.
MAX_TEXT_BYTES = 64 * 2**20
MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 100_000
START_BYTES = 2**16

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook; save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"\xfd7zXZ": "an xz archive; unpack it, or use gzip",
    b"BZh91AY": "a bzip2 archive; unpack it, or use gzip",
    b"\x93NUMPY": "a NumPy array; give its columns to Curve, or save it with numpy.savetxt",
}
_BINARY = "this is a binary file, not a text table"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Full-width characters become ASCII, and invisible marks go.
_ORDINARY = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys(
    (0xFEFF, 0x200B, 0x200E, 0x200F)
)


class Source:
    """It can be read many times, and is held in memory only if it is a pipe."""

    def __init__(self, path: Path) -> None:
        self._path, self.suffixes = path, [suffix.lower() for suffix in path.suffixes]
        with path.open("rb") as file:
            self._piped = None if path.is_file() else file.read(MAX_TEXT_BYTES + 1)
            self.zipped = (self._piped or file.read(2)).startswith(b"\x1f\x8b")
        self.size = path.stat().st_size if self._piped is None else len(self._piped)
        if self._piped is not None:
            self.refuse_past(MAX_TEXT_BYTES, " for a pipe")
        self.refuse_past(MAX_BYTES)
        try:
            with self.open() as stream:
                self.start: bytes = stream.read(START_BYTES)
                if self.zipped:
                    self.size = stream.seek(MAX_BYTES + 1)
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise ValueError(f"the gzip data are damaged or cut short ({error})") from None
        self.refuse_past(MAX_BYTES)

    def refuse_past(self, limit: int, kind: str = "") -> None:
        if self.size > limit:
            raise ValueError(f"the file holds more than the limit of {limit // 2**20} MiB{kind}")

    @contextmanager
    def open(self) -> Iterator[Any]:
        with self._path.open("rb") if self._piped is None else io.BytesIO(self._piped) as file:
            yield gzip.GzipFile(fileobj=file) if self.zipped else file

    @cached_property
    def encoding(self) -> str:
        """Numbers are ASCII in any code page, so a wrong guess can only garble a title or unit."""
        for start, kind in _NOT_TEXT.items():
            if self.start.startswith(start):
                raise ValueError(f"this is not text but {kind}")
        wide = _wide_encoding(self.start[:400])
        for candidate in (wide,) if wide else ("utf-8-sig", "cp1252", "mac_roman"):
            try:
                decoder = codecs.getincrementaldecoder(candidate)()
                _refuse_binary(decoder.decode(self.start, final=self.size <= START_BYTES))
            except ValueError:
                continue
            return candidate
        raise ValueError(_BINARY)

    @cached_property
    def opening(self) -> list[str]:
        """The first lines, by which a format is recognised."""
        return ordinary(self.start.decode(self.encoding, "replace")).splitlines()

    @contextmanager
    def stream(self) -> Iterator[IO[str]]:
        with self.open() as file, io.TextIOWrapper(file, self.encoding, "replace") as text:
            yield text

    def text(self) -> str:
        self.refuse_past(MAX_TEXT_BYTES, ", which only a table of plain numbers may pass")
        with self.open() as file:
            return _refuse_binary(file.read().decode(self.encoding, "replace"))

    def lines(self) -> list[str]:
        text = re.sub(r"\r\r?\n|[\r\x85\u2028\u2029]", "\n", ordinary(self.text()))
        if text.count("\n") > MAX_LINES:
            raise ValueError(f"the file has more than the limit of {MAX_LINES:,} lines")
        lines = text.split("\n")
        if len(longest := max(lines, key=len)) > MAX_LINE_LENGTH:
            raise ValueError(
                f"line {lines.index(longest) + 1} is longer than the limit of "
                f"{MAX_LINE_LENGTH:,} characters; the curve must be in columns, one point to a line"
            )
        return lines


def ordinary(text: str) -> str:
    return text if text.isascii() else text.translate(_ORDINARY)


def _refuse_binary(text: str) -> str:
    text = text.rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise ValueError(_BINARY)
    return text


def _wide_encoding(start: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by its zeros."""
    marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    if marked or (zeros := start.count(0)) <= 0.4 * len(start):
        return marked
    little = start[1::2].count(0) > start[::2].count(0)
    return f"utf-{32 if zeros > 0.7 * len(start) else 16}-{'le' if little else 'be'}"

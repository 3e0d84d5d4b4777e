"""From a file to its bytes, and from those to lines of text."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

MAX_BYTES = 64 * 2**20
MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 100_000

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
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Full-width characters become ASCII, and invisible marks go.
_ORDINARY = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys(
    (0xFEFF, 0x200B, 0x200E, 0x200F)
)


def load_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if data.startswith(b"\x1f\x8b") and len(data) <= MAX_BYTES:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"the gzip data are damaged or cut short ({error})") from None
    if len(data) > MAX_BYTES:
        raise ValueError(f"the file holds more than the limit of {MAX_BYTES // 2**20} MiB")
    return data


def decode(data: bytes) -> str:
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise ValueError(f"this is not text but {kind}")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and (zeros := data[:400].count(0)) > 0.4 * len(data[:400]):
        wide = 32 if zeros > 0.7 * len(data[:400]) else 16
        little = data[1:400:2].count(0) > data[:400:2].count(0)
        encoding = f"utf-{wide}-{'le' if little else 'be'}"
    # Numbers are ASCII in every code page, so a wrong guess can only garble a title or a unit.
    for candidate in (encoding,) if encoding else ("utf-8", "cp1252", "mac_roman"):
        try:
            text = data.decode(candidate).rstrip("\x00\x1a")
        except UnicodeDecodeError:
            continue
        if not _CONTROL.search(text):
            return text if text.isascii() else text.translate(_ORDINARY)
    raise ValueError("this is a binary file, not a text table")


def split_lines(text: str) -> list[str]:
    text = re.sub(r"\r\r?\n|[\r\x85\u2028\u2029]", "\n", text)
    if text.count("\n") > MAX_LINES:
        raise ValueError(f"the file has more than the limit of {MAX_LINES:,} lines")
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > MAX_LINE_LENGTH:
        raise ValueError(
            f"line {lines.index(longest) + 1} is longer than the limit of {MAX_LINE_LENGTH:,} "
            "characters; the curve must be in columns, one point to a line"
        )
    return lines

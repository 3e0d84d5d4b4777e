"""Writing a file whole or not at all."""

import errno
import os
import shutil
import stat
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path


def is_stream(path: Path) -> bool:
    """Whether this is a pipe or a device, which can be written to but not replaced."""
    with suppress(FileNotFoundError):
        mode = path.stat().st_mode
        return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))
    return False


def check_writable(path: Path) -> None:
    """Raise OSError if the path is a folder or is read-only, or if its folder takes no new file."""
    try:
        target = path if is_stream(path) else path.resolve()
        if target.is_dir():
            raise OSError(errno.EISDIR, "is a directory; name a file in it")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        if not is_stream(target):
            tempfile.TemporaryFile(dir=target.parent).close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def write_whole(path: Path, chunks: Iterable[bytes]) -> None:
    """Write a temporary file, and rename it when it is complete."""
    if is_stream(path):
        with path.open("wb") as file:
            file.writelines(chunks)
        return
    target = path.resolve()
    if target.exists() and not target.is_file():
        raise OSError(errno.EINVAL, "is not a regular file", str(path))
    partial = target.with_name(f".hardspheres-{os.urandom(8).hex()}.part")
    try:
        with partial.open("xb") as file:
            file.writelines(chunks)
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if partial.exists():
            partial.unlink()

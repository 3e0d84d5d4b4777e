"""Writing a plugin folder that carries its own copy of the package."""

from __future__ import annotations

import hashlib
import io
import os
import sys
import zipfile
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from ..files import write_whole
from .model_file import ARCHIVE_NAME, source_of
from .models import MODELS, STRUCTURE_FACTOR

PLUGIN_NAME = STRUCTURE_FACTOR.file_name
# Each file ends in a checksum of the rest, by which any later version can tell that it is unedited.
# The one file of release 8ae5bb0 does not, and this is its checksum.
_CHECKSUM_OF_8AE5BB0 = "d00a1bc1ecb5b582"


def write_plugin(folder: str | os.PathLike[str] | None = None, *, overwrite: bool = False) -> Path:
    """Install the plugin models for SasView.

    This writes the four model files, and a zip of this package from which they run, so nothing need
    be installed in SasView itself. Files that any version of the package wrote are replaced.
    Restart SasView afterwards. The command `hardspheres sasview-plugin` does the same.

    Parameters
    ----------
    folder : str or path, optional
        Where to write; it is created if need be. For SasView 6.0, give "~/.sasview/plugin_models".
        The default is the plugin folder of SasView 6.1 and later:

        - Linux: ~/.local/share/SasView/plugin_models, or under $XDG_DATA_HOME if that is set
        - macOS: ~/Library/Application Support/SasView/plugin_models
        - Windows: %LOCALAPPDATA%/sasview/SasView/plugin_models
    overwrite : bool, default False
        Whether to replace files that were edited after they were written.

    Returns
    -------
    pathlib.Path
        The path of hardspheres_sq.py.

    Raises
    ------
    ValueError
        If a file was edited and `overwrite` is False, or a folder has the name of one of the
        files. Nothing is written then.

    Examples
    --------
    >>> from hardspheres import sasview
    >>> sasview.write_plugin("plugins").name
    'hardspheres_sq.py'
    """
    place = _sasview_folder() if folder is None else Path(folder).expanduser()
    contents = {place / ARCHIVE_NAME: _archive()}
    contents |= {place / model.file_name: source_of(model).encode() for model in MODELS.values()}
    for path in contents:
        if path.is_dir():
            raise ValueError(f"{path} is a folder, but a plugin file needs that name; move it away")
        if not overwrite and path.exists() and not _is_unedited(path):
            raise ValueError(
                f"{path} exists with other content, so nothing was written; to replace it, "
                "pass overwrite=True or --overwrite"
            )
    place.mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        write_whole(path, [content, _checksum_line(content)])
    return place / PLUGIN_NAME


def _sasview_folder() -> Path:
    """Where SasView looks for plugin models, from its version 6.1 on."""
    system: str = sys.platform
    if system == "win32":
        data = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local") / "sasview"
    elif system == "darwin":
        data = Path.home() / "Library/Application Support"
    else:
        data = Path(os.environ.get("XDG_DATA_HOME", "").strip() or Path.home() / ".local/share")
    return data / "SasView" / "plugin_models"


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _checksum_line(content: bytes) -> bytes:
    return f"# Checksum of the above: {_checksum(content)}\n".encode()


def _is_unedited(path: Path) -> bool:
    content = path.read_bytes()
    if path.suffix == ".py":  # Git and editors change line endings silently.
        content = content.replace(b"\r\n", b"\n")
    return (
        content.endswith(_checksum_line(content[: -len(_checksum_line(b""))]))
        or _checksum(content) == _CHECKSUM_OF_8AE5BB0
    )


def _archive() -> bytes:
    """The zip of the package, without its closing comment, which will hold the checksum."""
    members = dict(_walk(files(__name__.partition(".")[0])))
    build = _checksum(b"".join(name.encode() + content for name, content in members.items()))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = _checksum_line(b"")
        for name, content in members.items():
            undated = zipfile.ZipInfo(f"hardspheres_{build}/{name}")
            undated.external_attr = 0o644 << 16
            archive.writestr(undated, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue().removesuffix(archive.comment)


def _walk(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.startswith((".", "__pycache__")):
            continue
        if entry.is_dir():
            yield from _walk(entry, f"{prefix}{entry.name}/")
        else:
            yield prefix + entry.name, entry.read_bytes()

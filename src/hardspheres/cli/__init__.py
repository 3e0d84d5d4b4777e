"""The `hardspheres` command."""

from __future__ import annotations

import io
import os
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress

import numpy as np

from ..curve import DataWarning
from ..state import RangeWarning
from .parser import build_parser

__all__ = ["main"]

_OURS = (RangeWarning, DataWarning)
_INTERRUPTED = 130  # As a shell reports Ctrl-C.
_ONE_AT_A_TIME = threading.RLock()  # Neither `warnings` nor matplotlib is safe in threads.


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `hardspheres` command from Python.

    Results go to standard output or to the named files. Each warning or error is printed as one
    line on standard error, and is not raised.

    Parameters
    ----------
    argv : sequence of str, optional
        The words after `hardspheres` on a command line. The default is ``sys.argv[1:]``.

    Returns
    -------
    int
        The exit status: 0 on success, 2 after an error, and 130 after Ctrl-C.

    Raises
    ------
    SystemExit
        After ``--help`` or ``--version``.

    Examples
    --------
    >>> from hardspheres.cli import main
    >>> main(["table", "--eta", "0.4", "-o", "sq.csv"])
    0
    """
    with _ONE_AT_A_TIME, _standard_streams():
        with warnings.catch_warnings(record=True) as caught:
            for kind in _OURS:
                warnings.simplefilter("always", kind)
            warnings.simplefilter("ignore", DeprecationWarning)  # Ours to fix, not the user's.
            status, error = _run(argv)
        # Results may have been written before an error, so their warnings are still shown.
        for message, warning in {str(warning.message): warning for warning in caught}.items():
            if issubclass(warning.category, _OURS):
                _say("warning", message)
            else:  # Another library's, shown as Python would show it.
                warnings.showwarning(message, warning.category, warning.filename, warning.lineno)
        if error:
            _say("error", error)
    return status


def _run(argv: Sequence[str] | None) -> tuple[int, str]:
    """The exit status, and what went wrong if anything did."""
    status = 0
    try:
        args = build_parser().parse_args(argv)
        with np.errstate(all="ignore"):  # NumPy's remarks on our arithmetic mean nothing to a user.
            status = args.run(args) or 0
        sys.stdout.flush()
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        pass
    except KeyboardInterrupt:
        return _INTERRUPTED, ""
    except MemoryError:
        return 2, "out of memory; use a smaller file, or fewer points"
    except OverflowError:
        return 2, "a number is too large to work with; choose a unit nearer to the size"
    except (ValueError, ImportError, OSError) as error:
        if isinstance(error, OSError) and error.filename:
            return 2, f"{error.filename}: {error.strerror}"
        return 2, str(error)
    return status, ""


class _Closed(io.StringIO):
    """Stands for a standard stream that is closed, as after `>&-` in a shell."""

    def write(self, text: str) -> int:
        raise OSError("standard output is closed, so nothing could be printed")


@contextmanager
def _standard_streams() -> Iterator[None]:
    """Keep a closed, broken or full standard stream from ending in a traceback."""
    out, err = (_Closed() if s is None or s.closed else s for s in (sys.stdout, sys.stderr))
    if isinstance(out, io.TextIOWrapper):
        out.reconfigure(errors="backslashreplace")
    try:
        with redirect_stdout(out), redirect_stderr(err):
            yield
    finally:
        for stream in (out, err):
            try:
                stream.flush()
            except OSError:  # Discard what is left, or Python would try again as it exits.
                with suppress(OSError), open(os.devnull, "wb") as null:
                    os.dup2(null.fileno(), stream.fileno())


def _say(kind: str, message: str) -> None:
    with suppress(OSError):
        print(f"hardspheres: {kind}: {' '.join(message.split())}", file=sys.stderr)

"""The `fit` command."""

import glob
import json
import os
import re
import warnings
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import sizes, state
from ..curve import DataWarning
from ..files import is_stream
from ..measured import FitResult, fit_intensity, fit_structure_factor
from ..measured.parameters import OF_CHARGE, PARAMETERS, FitParameter, parameters_of
from ..measured.result import advice_of
from ..state import Array
from ..theories import Theory
from . import reading_options, shared_options, writing
from .progress import progress

_FOR_INTENSITY = (
    "distribution",
    "charged",
    *(name for name, parameter in PARAMETERS.items() if "sq" not in parameter.quantities),
)


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "data", metavar="FILE", nargs="+", help="the data; several give one CSV row each"
    )
    parser.add_argument("--intensity", action="store_true", help="the curve is I(q), not S(q)")
    shared_options.add_model(parser, several=1, default="calibrated")
    fixing = parser.add_argument_group("parameters to hold fixed")
    shared_options.add_density(fixing)
    shared_options.add_size(fixing)
    scaling = parser.add_mutually_exclusive_group()
    scaling.add_argument(
        "--scale", action="store_const", const=True, help="also fit a scale factor for S(q)"
    )
    scaling.add_argument(
        "--fixed-scale", dest="scale", type=float, metavar="X", help="fix the scale factor"
    )
    group = parser.add_argument_group("with --intensity")
    known = ", ".join(sizes.DISTRIBUTIONS)
    group.add_argument(
        "--distribution", metavar="NAME", help=f"of the sizes: {known} (default: schulz)"
    )
    group.add_argument(
        "--charged",
        action="store_const",
        const=True,
        help="also fit a screened Coulomb (Yukawa) repulsion",
    )
    for parameter in PARAMETERS.values():
        if parameter.meaning:
            _add_parameter(group if parameter.name in _FOR_INTENSITY else parser, parameter)
    parser.add_argument("--q-min", "--qmin", type=float, help="exclude points below this q")
    parser.add_argument("--q-max", "--qmax", type=float, help="exclude points above this q")
    parser.add_argument(
        "--no-suggest",
        dest="suggest",
        action="store_false",
        help="try no extra terms after the fit",
    )
    report = parser.add_mutually_exclusive_group()
    report.add_argument("--json", action="store_true", help="report as JSON")
    path = writing.output_path
    report.add_argument("-o", "--output", type=path, help="report as CSV, in this file or -")
    parser.add_argument("--plot", type=path, metavar="IMAGE", help="plot data, fit and residuals")
    parser.add_argument("--curve", type=path, metavar="FILE", help="write the fitted curve as CSV")
    reading_options.add_options(parser)


def _add_parameter(group: Any, parameter: FitParameter) -> None:
    """A number after the flag fixes the parameter. Alone, it fits one that is otherwise unused."""
    flag = "--" + parameter.name.replace("_", "-")
    meaning = parameter.meaning.replace("%", "%%")
    if parameter.optional_in:
        text = f"alone, fit it; with X, fix it: {meaning}"
        group.add_argument(flag, type=_number, nargs="?", const=True, metavar="X", help=text)
    else:
        group.add_argument(flag, type=float, metavar="X", help=f"fix {meaning}")


def _number(text: str) -> float:
    """A flag whose number may be left out takes a file's name for it, if one comes next."""
    try:
        return float(text)
    except ValueError:
        raise ArgumentTypeError(
            f"takes a number or nothing, not {text!r}. If that is a file, name it before this flag"
        ) from None


def _expanded(name: str) -> list[str]:
    """The files that a pattern such as *.dat matches, since Windows' shells pass it on as it is.

    A name that exists is never a pattern. As on Windows, only * and ? are special.
    """
    if os.path.lexists(name) or not re.search(r"[*?]", name):
        return [name]
    return sorted(filter(os.path.isfile, glob.glob(name.replace("[", "[[]")))) or [name]


class _Files(NamedTuple):
    """One curve to fit, and where its plot and its fitted curve are to go."""

    data: str
    plot: Path | None
    curve: Path | None


def run(args: Namespace) -> int:
    args.data = [path for name in args.data for path in _expanded(name)]
    series = _checked_files(args)
    fit = _fitter(args)
    if len(series) > 1 or args.output is not None:
        return _run_series(fit, series, args)
    with progress(args.data[0]):
        result = fit(args.data[0])
    try:
        print(result.to_json() if args.json else result)
    finally:  # A closed or broken standard output must not cost the files.
        _write_files(result, series[0])
    return 0


def _checked_files(args: Namespace) -> list[_Files]:
    if str(args.curve) == "-":
        raise ValueError("--curve needs a file's name, since the report is on standard output")
    plots = _numbered(args.plot, len(args.data))
    curves = _numbered(args.curve, len(args.data))
    outputs: list[tuple[writing.Option, Path | None]] = [("fit -o", args.output)]
    if len(args.data) > 1:
        # A series does not write to these two names, but either may be its first data file.
        outputs.append(("fit --plot", args.plot))
        outputs.append(("fit --curve", None if args.curve == args.output else args.curve))
    outputs += [("fit --plot", path) for path in plots]
    outputs += [("fit --curve", path) for path in curves]
    writing.check_outputs(outputs, shared_options.input_files(args))
    return list(map(_Files, args.data, plots, curves))


def _numbered(path: Path | None, count: int) -> list[Path | None]:
    if path is None or count == 1:
        return [path] * count
    if path.is_dir() or is_stream(path) or path.parent == Path("/dev"):
        raise ValueError(
            f"{path} is a folder or a device, but a series needs a file's name to number: "
            "fit.csv gives fit-1.csv, fit-2.csv and so on"
        )
    return [path.with_stem(f"{path.stem}-{number + 1}") for number in range(count)]


def _run_series(fit: Callable[[str], FitResult], series: list[_Files], args: Namespace) -> int:
    rows: list[_Row] = []
    try:
        with progress("") as line:
            for number, files in enumerate(series, 1):
                line.title = f"{number} of {len(series)}, {files.data}"
                rows.append(_attempt(fit, files))
    except KeyboardInterrupt:
        if rows:
            state.warn(f"interrupted after {len(rows)} of {len(series)} files", DataWarning)
            _write_rows(rows, args)
        raise
    _write_rows(rows, args)
    return 2 if any(row.error for row in rows) else 0


def _fitter(args: Namespace) -> Callable[[str], FitResult]:
    names = (*PARAMETERS, "rho", "radius", "distribution", "charged", "q_min", "q_max", "suggest")
    given = {name: value for name in names if (value := getattr(args, name, None)) is not None}
    if not args.intensity and (misplaced := given.keys() & _FOR_INTENSITY):
        flag = min(misplaced).replace("_", "-")
        raise ValueError(f"--{flag} applies only to an I(q), with --intensity")

    @cache
    def theory_for(q_unit: str | None) -> Theory:
        """A --potential may have a unit of length, which is then compared with that of q."""
        return shared_options.one_theory(args, q_unit=q_unit)

    if not args.potential:
        theory_for(None)  # A mistake in the options is refused once, and not for each file.

    def fit(path: str) -> FitResult:
        curve = reading_options.read(args, path, "iq" if args.intensity else "sq")
        function = fit_intensity if args.intensity else fit_structure_factor
        return function(curve, theory=theory_for(curve.q_unit), **given)

    return fit


def _write_files(result: FitResult, files: _Files) -> None:
    if files.curve is not None:
        _write_curve(result, files.curve)
    if files.plot is not None:
        from ..plotting import plot_fit

        figure = writing.new_figure(files.plot)
        if result.quantity == "iq":
            figure.set_figheight(6.4)
        writing.write_figure(plot_fit(result, figure=figure), files.plot)


def _write_curve(result: FitResult, path: Path) -> None:
    data = result.data
    assert data is not None
    with state.quiet():  # The fit has already warned of its state.
        fitted = result.evaluate(data.q, resolution=data.resolution)
        structure = result.measurable_structure_factor(data.q)
    error = np.full(len(data), np.nan) if data.error is None else data.error
    symbol = "I" if result.quantity == "iq" else "S"
    comments = [
        f"the points of {data.name} that were fitted, with {result.theory}",
        "fit is the fitted curve, smeared as the data are; S_fit is its measurable S(q), unsmeared",
    ]
    if data.q_unit:
        comments.append(f"q in {data.q_unit}")
    columns = {"q": data.q, symbol: data.value, "error": error, "fit": fitted, "S_fit": structure}
    if data.resolution is not None:
        columns["dq"] = data.resolution
    writing.write_csv(comments, [*columns], [*columns.values()], path)


class _Row(NamedTuple):
    file: str
    result: FitResult | None
    warnings: list[str]
    error: str

    def as_json(self) -> dict[str, object]:
        stored = json.loads(self.result.to_json()) if self.result else {}
        return {"file": self.file, **stored, "warnings": self.warnings, "error": self.error or None}


def _attempt(fit: Callable[[str], FitResult], files: _Files) -> _Row:
    """One file of a series. Whatever goes wrong is told under its name, and stops no other."""
    path = files.data
    result = None
    error = ""
    with warnings.catch_warnings(record=True) as caught:
        try:
            result = fit(path)
            _write_files(result, files)
        except Exception as failure:
            expected = isinstance(failure, ValueError | OSError | ImportError)
            error = str(failure) if expected else repr(failure)
    said = {str(warning.message): warning.category for warning in caught}
    row = _Row(path, result, list(said), error)
    if error:
        said[f"failed: {error}"] = DataWarning
    for message, kind in said.items():
        warnings.warn(message if message.startswith(path) else f"{path}: {message}", kind, 2)
    return row


def _write_rows(rows: list[_Row], args: Namespace) -> None:
    if args.json:
        print(json.dumps([row.as_json() for row in rows], indent=2))
    else:
        _write_csv(rows, args)


def _write_csv(rows: list[_Row], args: Namespace) -> None:
    def numbers(*names: str) -> dict[str, Array]:
        return {n: np.array([getattr(row.result, n, np.nan) for row in rows], float) for n in names}

    def with_errors(names: list[str]) -> dict[str, Array]:
        return numbers(*(name + end for name in names for end in ("", "_error")))

    def text(of: Callable[[FitResult], str]) -> list[str]:
        return [of(row.result) if row.result else "" for row in rows]

    table = parameters_of("iq" if args.intensity else "sq")
    # Each release's columns come after those of the one before.
    first = [p.name for p in table if not p.hidden_if_unused]
    second = [p.name for p in table if p.hidden_if_unused and p.name not in OF_CHARGE]
    third: list[str] = []
    if args.intensity:
        second += ["core_diameter", "core_fraction"]
        third += [*OF_CHARGE, "charge"]
    columns: dict[str, Array | list[str]] = {
        "file": [_as_text(row.file) for row in rows],
        **with_errors(first),
        **numbers("reduced_chi_squared", "points"),
        "length_unit": text(lambda fit: fit.length_unit or ""),
        "columns": text(lambda fit: fit.columns),
        "notes": text(lambda fit: "; ".join(fit.notes)),
        "warnings": ["; ".join(row.warnings) for row in rows],
        "error": [row.error for row in rows],
        **with_errors(second),
        # A spreadsheet would take a cell that begins with a flag's dashes for a formula.
        "suggestion": text(advice_of),
        **with_errors(third),
        "verdict": text(lambda fit: fit.verdict or ""),
        **numbers("misfit"),
    }
    kind = f"I(q) of {args.distribution or 'schulz'} spheres" if args.intensity else "S(q)"
    theories = dict.fromkeys(repr(row.result.model) for row in rows if row.result)
    comments = [f"fits of {kind} with {theory}" for theory in theories]
    content = (comments, [*columns], [*columns.values()])
    try:
        writing.write_csv(*content, args.output)
    except OSError:
        if args.output is not None:  # The results took time, so show them instead.
            with suppress(OSError):
                writing.write_csv(*content, None)
        raise


def _as_text(path: str) -> str:
    """The same path, in a form that a spreadsheet does not take for a formula or a number."""
    return f"./{path}" if re.fullmatch(r"\s*[-+=@].*|[\d\s.,:%eE+-]+", path, re.DOTALL) else path

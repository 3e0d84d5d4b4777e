"""What `--eos` takes: a name, a file of points, or a formula."""

import os
from argparse import Namespace
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .. import state
from ..curve import Curve, DataWarning, select
from ..eos import EQUATIONS_OF_STATE, EquationOfState, equation_of_state
from ..eos.carnahan_starling import carnahan_starling
from ..measured.reading import read_curve
from ..state import CLOSE_PACKING, ETA_PER_RHO, Array
from . import reading_options
from .formula import Formula


def chosen(args: Namespace) -> list[EquationOfState]:
    """Those of `--eos`. The reading options apply to their files, unless there is a data file."""
    texts = list(dict.fromkeys(args.eos or ["liu"]))
    uses = Counter(map(_short_name, texts))
    return [
        _equation(text, text if uses[_short_name(text)] > 1 else _short_name(text), args)
        for text in texts
    ]


def _short_name(text: str) -> str:
    return os.path.basename(text) if os.path.exists(text) else " ".join(text.split())


def _equation(text: str, name: str, args: Namespace) -> EquationOfState:
    with suppress(ValueError):
        return equation_of_state(text)
    if os.path.exists(text):
        plain = getattr(args, "data", None)
        curve = read_curve(text, quantity="z") if plain else reading_options.read(args, text, "z")
        points = against_eta(curve)
        try:
            errors = _errors(points)
            return EquationOfState.from_table(points.q, points.value, error=errors, name=name)
        except ValueError as error:
            raise ValueError(f"{text}: {error}") from None
    try:
        formula = Formula(text, ("eta", "rho"), result=r"[Zz] ?(\(eta\))?")
    except ValueError as error:
        raise ValueError(
            f"the equation of state {text!r:.60} is no file, no formula ({error}) and no name "
            f"(choose from {', '.join(EQUATIONS_OF_STATE)})"
        ) from None
    return EquationOfState(lambda eta: formula(eta=eta, rho=eta / ETA_PER_RHO), name=name)


def against_eta(curve: Curve) -> Curve:
    """The complete rows of a file of Z, against eta."""
    origin = curve.origin
    if origin.quantity not in (None, "z") or origin.axis not in (None, "eta", "rho"):
        raise ValueError(
            f"{curve.name} is not a table of Z against eta or rho, by its headings. If it holds "
            "one, choose the columns with --columns"
        )
    if origin.sizes is not None:
        raise ValueError(
            f"{curve.name} holds Z of polydisperse spheres; give that of monodisperse ones"
        )
    complete = np.isfinite(curve.q) & np.isfinite(curve.value)
    if not complete.any():
        raise ValueError(f"{curve.name} has no row with both a density and Z")
    if not complete.all():
        _warn(curve, f"left out {np.sum(~complete)} row(s) without a density or Z")
    curve = select(curve, complete)
    if curve.q.min() < 0 or curve.q.max() * ETA_PER_RHO >= CLOSE_PACKING:
        raise ValueError(
            f"{curve.name}: the density runs from {curve.q.min():g} to {curve.q.max():g}, which "
            "is neither a packing fraction eta nor a reduced density rho"
        )
    axis = origin.axis
    if axis is None:
        axis = _likely_axis(curve)
        _warn(curve, f"no heading says eta or rho; by the values of Z, the density is {axis}")
    return replace(curve, q=curve.q * (1 if axis == "eta" else ETA_PER_RHO))


def _likely_axis(curve: Curve) -> str:
    """The reading that puts Z nearer to that of the fluid. The two differ by a factor of 1.9."""
    if curve.q.max() >= CLOSE_PACKING:
        return "rho"
    as_eta, as_rho = (
        np.median(np.abs(np.log(curve.value / carnahan_starling(curve.q * factor))))
        for factor in (1, ETA_PER_RHO)
    )
    return "eta" if as_eta <= as_rho else "rho"


def _errors(curve: Curve) -> Array | None:
    """An error of 0, as for the ideal gas, counts as the least of the others."""
    if curve.error is None or not np.any(curve.error > 0):
        return None
    relative = curve.error / curve.value
    known = relative[relative > 0]
    if missing := np.isnan(relative).sum():
        _warn(curve, f"{missing} row(s) without an error get the largest of the others")
    relative = np.where(relative == 0, known.min(), np.nan_to_num(relative, nan=known.max()))
    return relative * curve.value


def _warn(curve: Curve, message: str) -> None:
    state.warn(f"{curve.name}: {message}", DataWarning)

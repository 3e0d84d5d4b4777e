"""What a fit found, as an object, as text and as JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import MISSING, dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import state, units
from ..curve import Curve
from ..scattering import Smearing
from ..state import ETA_PER_RHO, Array, Floats
from ..theories import Theory
from . import derived, report
from .models import MODELS, CurveModel, resolution_at
from .parameters import Values, is_true_or_false, parameters_of

FORMAT_VERSION = 1
# The keys of the JSON, in the order in which they were released. A new one goes at the end.
_KEYS = (
    *("theory", "eta", "eta_error", "diameter", "diameter_error", "scale", "scale_error"),
    *("reduced_chi_squared", "weighted", "points", "q_min", "q_max", "q_unit", "fixed", "warnings"),
    *("quantity", "distribution", "spread", "spread_error", "core", "core_error", "background"),
    *("background_error", "smeared", "columns", "correlations", "notes", "rho", "rho_error"),
    *("radius", "radius_error", "length_unit", "suggestion", "suggestion_gives", "shell"),
    *("shell_error", "upturn", "upturn_error", "upturn_scale", "upturn_scale_error", "resolution"),
    *("resolution_error", "core_diameter_error", "core_fraction_error", "core_diameter"),
    *("core_fraction", "contact", "contact_error", "debye_length", "debye_length_error", "charge"),
    *("charge_error", "verdict", "misfit"),
)
# An error that was not stored. No error is negative, and `__post_init__` replaces this one.
_NOT_STORED = -1.0
_MEANINGS = {
    "good": "",
    "approximate": ": the values may be biased by more than their errors",
    "poor": ": do not use these values",
}


@dataclass(frozen=True, kw_only=True)
class FitResult:
    """The result of a fit: its verdict, and its values with their errors. Print it for a report.

    Errors are one standard deviation. They are 0 for a fixed value, and infinite for one that the
    data do not determine. A term that was not used has the value at which it does nothing. Lengths
    are in the inverse unit of q. `fit_intensity` explains the parameters.

    Attributes
    ----------
    verdict : {"good", "approximate", "poor"} or None
        The values of an approximate fit may be biased by more than their errors, and those of a
        poor one should not be used. `warnings` says why. It is None for a result that was stored
        without it, and so is `misfit`.
    misfit : float or None
        The rms relative residual with the noise taken out, as a fraction. With e each point's
        relative error, it is sqrt(sum(chi^2 - 1)/sum(1/e^2)), or 0. Without error bars, the noise
        is the part of the residuals that neighbouring points do not share.
    eta, eta_error : float
        The packing fraction of the hard spheres.
    diameter, diameter_error : float
        Their mean diameter by number. With a `core` and no `shell`, the particles themselves have
        `core_diameter` and `core_fraction`.
    spread, spread_error : float
        The polydispersity.
    core, core_error, shell, shell_error : float
        The core's diameter over `diameter`, and the contrast of the shell around it.
    core_diameter_error, core_fraction_error, charge_error : float
        The errors of those properties.
    scale, scale_error, background, background_error : float
        The factor on the model, and the constant that is added.
    upturn, upturn_error, upturn_scale, upturn_scale_error : float
        The n and the A of an added A/q^n.
    resolution, resolution_error : float
        A dq/q that was given or fitted.
    contact, contact_error, debye_length, debye_length_error : float
        The repulsion of charged spheres at contact, in kT, and its screening length.
    correlations : tuple of (str, str, float)
        The pairs of parameters whose correlation coefficient is above 0.95 in size.
    reduced_chi_squared : float
        If the fit is not `weighted`, this is the mean square residual: relative, for an intensity.
    suggestion : dict
        Arguments to add for a better fit, such as ``{"core": True}``. It may be empty.
    suggestion_gives : str
        What that fit finds, in one line.
    warnings, notes : tuple of str
        The warnings that the fit issued, and remarks on how to read it.
    quantity : {"sq", "iq"}
        Whether the curve is a structure factor or an intensity.
    theory, distribution : str
        The names of the theory and of the size distribution, which is None for S(q).
    fixed : tuple of str
        The parameters that were held fixed.
    weighted, smeared : bool
        Whether the curve had error bars, and whether the model was smeared with a resolution.
    points : int
        How many points were fitted.
    q_min, q_max : float
        Their range.
    q_unit : str or None
        Such as "1/A".
    columns : str
        Which columns of a text file were read.
    model : Theory or None
        The theory itself. JSON stores neither this nor `data`, but a pickle does.
    data : Curve or None
        The points that were fitted.
    """

    theory: str
    eta: float
    eta_error: float
    diameter: float
    diameter_error: float
    scale: float
    scale_error: float
    reduced_chi_squared: float
    weighted: bool
    points: int
    q_min: float
    q_max: float
    q_unit: str | None
    fixed: tuple[str, ...]
    warnings: tuple[str, ...]
    # A stored fit or a pickle may lack any of the rest.
    quantity: str = "sq"
    distribution: str | None = None
    smeared: bool = False
    columns: str = ""
    correlations: tuple[tuple[str, str, float], ...] = ()
    notes: tuple[str, ...] = ()
    suggestion: dict[str, Any] = field(default_factory=dict, hash=False)
    suggestion_gives: str = ""
    spread: float = 0.0
    spread_error: float = 0.0
    core: float = 1.0
    core_error: float = 0.0
    background: float = 0.0
    background_error: float = 0.0
    shell: float = 0.0
    shell_error: float = 0.0
    upturn: float = 0.0
    upturn_error: float = 0.0
    upturn_scale: float = 0.0
    upturn_scale_error: float = 0.0
    resolution: float = 0.0
    resolution_error: float = 0.0
    contact: float = 0.0
    contact_error: float = 0.0
    debye_length: float = 0.0
    debye_length_error: float = 0.0
    core_diameter_error: float = _NOT_STORED
    core_fraction_error: float = _NOT_STORED
    charge_error: float = 0.0
    verdict: report.Grade | None = None
    misfit: float | None = None
    model: Theory | None = field(default=None, repr=False, compare=False)
    data: Curve | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        """Supply the errors of the core's size and fraction to a fit that was stored without them.

        Each follows if only one of its two factors has an error. Otherwise it needs a correlation
        that was not stored, and so is undetermined.
        """
        of_core = self.core_error / self.core
        if self.core_diameter_error == _NOT_STORED:
            error = _either(self.core_diameter * of_core, self.core * self.diameter_error)
            object.__setattr__(self, "core_diameter_error", error)
        if self.core_fraction_error == _NOT_STORED:
            error = _either(3 * self.core_fraction * of_core, self.core**3 * self.eta_error)
            object.__setattr__(self, "core_fraction_error", error)

    def __setstate__(self, stored: dict[str, Any]) -> None:
        vars(self).update(_defaults() | stored)
        self.__post_init__()

    @property
    def rho(self) -> float:
        """The reduced density, 6 eta/pi."""
        return self.eta / ETA_PER_RHO

    @property
    def rho_error(self) -> float:
        """The standard error of `rho`."""
        return self.eta_error / ETA_PER_RHO

    @property
    def radius(self) -> float:
        """Half of `diameter`."""
        return self.diameter / 2

    @property
    def radius_error(self) -> float:
        """The standard error of `radius`."""
        return self.diameter_error / 2

    @property
    def core_diameter(self) -> float:
        """The mean diameter of the core, which is `core` times `diameter`."""
        return derived.core_diameter(vars(self))

    @property
    def core_fraction(self) -> float:
        """The volume fraction of the cores, which is `eta` times `core` cubed."""
        return derived.core_fraction(vars(self))

    @property
    def charge(self) -> float:
        """The effective charge in e, for water at 25 °C. It is NaN if q has no unit."""
        return derived.charge(vars(self), self.length_unit)

    @property
    def length_unit(self) -> str | None:
        """The unit of every length, such as "A" or "nm", or None if q has no unit."""
        return units.length_of(self.q_unit)

    def evaluate(self, q: ArrayLike, *, resolution: ArrayLike | None = None) -> Floats:
        """The fitted curve, with its scale, its background and any upturn.

        Parameters
        ----------
        q : array_like
            Wavenumber, in the unit of the data.
        resolution : array_like, optional
            The standard deviation dq to smear with, in the unit of q. The default is
            ``self.resolution * q``. Give ``self.data.resolution`` to reproduce a smeared fit.

        Returns
        -------
        float or ndarray
            I(q) or S(q), with the shape of `q`.

        Raises
        ------
        ValueError
            If the result was read from JSON, which does not store the theory.
        """
        x = state.non_negative(q, "q")
        dq = None
        if is_true_or_false(resolution):
            raise ValueError("resolution must be dq in the unit of q, not True or False")
        if resolution is not None:
            x, widths = np.broadcast_arrays(x, state.non_negative(resolution, "resolution"))
            dq = widths.ravel()
        return _in_shape_of(x, lambda flat: sum(terms_of(self, flat, dq).values(), 0 * flat))

    def measurable_structure_factor(self, q: ArrayLike) -> Floats:
        """The S(q) of the fitted state, as scattering sees it: not scaled and not smeared.

        For polydisperse spheres it is the intensity over that of the same spheres with no
        correlations.

        Parameters
        ----------
        q : array_like
            Wavenumber, in the unit of the data.

        Returns
        -------
        float or ndarray
            The measurable structure factor, with the shape of `q`.

        Raises
        ------
        ValueError
            If the result was read from JSON, which does not store the theory.
        """
        model = _model_of(self)
        values = _values_of(self)
        x = state.non_negative(q, "q")
        return _in_shape_of(x, lambda flat: model.measurable_structure_factor(flat, values))

    def to_json(self) -> str:
        """The result as JSON, without the theory object and the data.

        Returns
        -------
        str
            An object with a `format_version` and a key for each attribute. An infinite error or
            an unknown charge is null.
        """
        stored: dict[str, object] = {"format_version": FORMAT_VERSION}
        for name in _KEYS:
            value = getattr(self, name)
            undetermined = isinstance(value, float) and not math.isfinite(value)
            stored[name] = None if undetermined else value
        return json.dumps(stored, indent=2, allow_nan=False)

    @classmethod
    def from_json(cls, text: str | bytes) -> FitResult:
        """Read a result that `to_json` or ``hardspheres fit --json`` wrote, in any release.

        Parameters
        ----------
        text : str or bytes
            The JSON itself, and not the name of a file.

        Returns
        -------
        FitResult
            The result, with no `model` and no `data`.

        Raises
        ------
        ValueError
            If the text is no fit result, or is of a later format.
        """
        try:
            stored = json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text)
            if stored["format_version"] != FORMAT_VERSION:
                raise ValueError(
                    f"its format version is {stored['format_version']!r}, and this release of "
                    f"hardspheres reads version {FORMAT_VERSION}"
                )
            errors = (name for name in stored if name.endswith("_error") and stored[name] is None)
            stored = _defaults() | stored | dict.fromkeys(errors, math.inf)
            values = {entry.name: stored[entry.name] for entry in fields(cls) if entry.compare}
            values |= {name: tuple(values[name]) for name in ("fixed", "warnings", "notes")}
            values["correlations"] = tuple(map(tuple, values["correlations"]))
            values["suggestion"] = dict(values["suggestion"])
            return cls(**values)
        except (KeyError, TypeError, ValueError, ZeroDivisionError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"cannot read this as a fit result: {cause}") from None

    def __str__(self) -> str:
        numbers = numbers_of(self)
        grade, reasons = report.reasons_in(self.warnings)
        lines = [report.row(name, text) for name, text in _opening_rows(self, grade)]
        lines += numbers.lines()
        lines += [report.row(name, text) for name, text in _closing_rows(self, numbers)]
        if reasons:
            lines += [f"Why the fit is {grade}", *(f"  {reason}" for reason in reasons)]
        if self.suggestion:
            lines.append(f"Suggestion: {advice_of(self)}, which gives")
            lines += numbers.of_the_suggestion(self.suggestion_gives)
        return "\n".join(lines)


def _opening_rows(fit: FitResult, grade_in_warnings: str) -> Iterator[tuple[str, str]]:
    if fit.verdict is None:
        poor = ", but it warned of a poor fit" if grade_in_warnings else ""
        yield "verdict", f"not stored with this result{poor}"
    elif fit.verdict == "good" and (count := len(fit.warnings)):
        yield "verdict", f"good, with {count} warning{'s' * (count > 1)}"
    else:
        yield "verdict", fit.verdict + _MEANINGS[fit.verdict]
    if fit.misfit is not None:
        yield "misfit", f"{report.percentage(fit.misfit)} (rms, with the noise taken out)"


def _closing_rows(fit: FitResult, numbers: report.Numbers) -> Iterator[tuple[str, str]]:
    yield "theory", fit.theory
    residual = "relative residual" if fit.quantity == "iq" else "residual"
    remark = "" if fit.weighted else f" (no error bars: this is the mean square {residual})"
    yield "reduced chi^2", f"{fit.reduced_chi_squared:.3g}{remark}"
    yield "points", f"{fit.points}, q from {fit.q_min:g} to {fit.q_max:g} {fit.q_unit or ''}"
    if not fit.length_unit:
        yield "lengths", "in the inverse unit of q, which --q-unit (q_unit=) can name"
    if fit.columns:
        yield "columns", fit.columns
    if fit.smeared and not numbers.uses("resolution"):
        yield "resolution", "the model is smeared with the curve's"
    pairs = [
        f"{a} and {b} ({r:+.3f})"
        for a, b, r in fit.correlations
        if numbers.is_determined(a) and numbers.is_determined(b)
    ]
    if pairs:
        yield "correlated", ", ".join(pairs)
    for note in fit.notes:
        yield "note", note


def numbers_of(fit: FitResult) -> report.Numbers:
    """Every number that has an error."""
    names = [name for name in _KEYS if f"{name}_error" in _KEYS]
    values = {name: getattr(fit, name) for name in names}
    errors = {name: getattr(fit, f"{name}_error") for name in names}
    values["thickness"], errors["thickness"] = derived.shell_thickness(values, errors)
    return report.Numbers(values, errors, fit.quantity, fit.distribution, fit.length_unit)


def advice_of(fit: FitResult) -> str:
    """The suggestion as flags, such as "add --core", or nothing if there is none."""
    if not fit.suggestion:
        return ""
    return report.how_to_add(fit.suggestion, core_is_free=fit.core_error > 0)


def terms_of(fit: FitResult, q: Array, dq: Array | None) -> dict[str, Array]:
    """The parts that add up to the fitted curve, each under the name of its coefficient.

    A part whose coefficient is 0 is left out. With no dq, the resolution is the fit's own, if any.
    """
    model = _model_of(fit)
    values = _values_of(fit)
    dq = resolution_at(q, dq, values)
    smearing = Smearing(q, dq, fit.diameter)
    terms = {"scale": smearing(model.spheres(smearing.nodes, values))}
    terms |= model.other_terms(q, dq, values)
    return {name: values[name] * term for name, term in terms.items() if values[name]}


def _either(first: float, second: float) -> float:
    """The error from whichever of two factors has one, or infinity if both have."""
    return math.inf if first and second else first + second


def _defaults() -> dict[str, Any]:
    """What stands in for each field that an older stored fit lacks."""
    known = {f.name: f.default for f in fields(FitResult) if f.default is not MISSING}
    return known | {"suggestion": {}}


def _model_of(fit: FitResult) -> CurveModel:
    if fit.model is None:
        raise ValueError("a result read from JSON has the numbers of a fit, but not its model")
    return MODELS[fit.quantity](fit.model, fit.distribution)


def _values_of(fit: FitResult) -> Values:
    return {p.name: getattr(fit, p.name) for p in parameters_of(fit.quantity)}


def _in_shape_of(q: Floats, function: Callable[[Array], Array]) -> Floats:
    """Apply a function of a flat array to a number, or to an array of any shape."""
    return state.as_result(np.reshape(function(np.ravel(q)), np.shape(q)))

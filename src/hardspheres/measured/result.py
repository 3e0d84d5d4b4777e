"""What a fit found, as an object, as text and as JSON."""

import json
import math
from collections.abc import Callable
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
from .parameters import Values, parameters_of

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
    "charge_error",
)
# An error that was not stored. No error is negative, and `__post_init__` replaces this one.
_NOT_STORED = -1.0


@dataclass(frozen=True, kw_only=True)
class FitResult:
    """Fitted values with one-sigma errors, which are 0 for the parameters named in `fixed`.

    Each parameter of the fits is an attribute, and its error another: `spread` and `spread_error`,
    for example. One that was not used has the value at which it does nothing. `core_diameter` and
    `core_fraction`, also with errors, are the size and the volume fraction of what scatters.
    Charged spheres have a `contact` energy in kT, a `debye_length`, and an effective `charge` in e
    for water at 25 degrees Celsius, which is NaN if q has no unit.

    `suggestion` holds arguments to add for a better fit, such as {"core": True}, and is empty if
    there are none. `suggestion_gives` says in words what that fit finds.

    `quantity` is "sq" or "iq", and only an intensity has a `distribution`. Lengths are in the
    inverse unit of q. If the curve had no errors (`weighted` is False), `reduced_chi_squared` is
    the mean square residual: relative, for an intensity. `correlations` holds (name, name,
    coefficient) for those above 0.95 in size. `notes` say how to read a
    sound result. `model` and `data` are the theory and the points that were fitted; JSON does not
    store them.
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
        return self.eta / ETA_PER_RHO

    @property
    def rho_error(self) -> float:
        return self.eta_error / ETA_PER_RHO

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def radius_error(self) -> float:
        return self.diameter_error / 2

    @property
    def core_diameter(self) -> float:
        return derived.core_diameter(vars(self))

    @property
    def core_fraction(self) -> float:
        return derived.core_fraction(vars(self))

    @property
    def charge(self) -> float:
        return derived.charge(vars(self), self.length_unit)

    @property
    def length_unit(self) -> str | None:
        return units.length_of(self.q_unit)

    def evaluate(self, q: ArrayLike, *, resolution: ArrayLike | None = None) -> Floats:
        """The fitted curve, with its scale, its background and any upturn.

        It is smeared with `resolution`, the standard deviation dq in the unit of q. The default is
        `self.resolution` times q, which is 0 unless the fit was given or found such a resolution.
        """
        x = state.non_negative(q, "q")
        dq = None
        if resolution is not None:
            x, widths = np.broadcast_arrays(x, state.non_negative(resolution, "resolution"))
            dq = widths.ravel()
        return _in_shape_of(x, lambda flat: sum(terms_of(self, flat, dq).values(), 0 * flat))

    def measurable_structure_factor(self, q: ArrayLike) -> Floats:
        """The S(q) of the fitted state, as scattering sees it: not scaled and not smeared."""
        model = _model_of(self)
        values = _values_of(self)
        x = state.non_negative(q, "q")
        return _in_shape_of(x, lambda flat: model.measurable_structure_factor(flat, values))

    def to_json(self) -> str:
        """JSON with a `format_version`. A number that could not be determined is null."""
        stored: dict[str, object] = {"format_version": FORMAT_VERSION}
        for name in _KEYS:
            value = getattr(self, name)
            undetermined = isinstance(value, float) and not math.isfinite(value)
            stored[name] = None if undetermined else value
        return json.dumps(stored, indent=2, allow_nan=False)

    @classmethod
    def from_json(cls, text: str | bytes) -> "FitResult":
        """A result that `to_json` or `hardspheres fit --json` wrote."""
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
        rows = [("theory", self.theory), ("reduced chi^2", _chi_squared_in_words(self))]
        span = f"q from {self.q_min:g} to {self.q_max:g} {self.q_unit or ''}"
        rows.append(("points", f"{self.points}, {span}"))
        if self.columns:
            rows.append(("columns", self.columns))
        numbers = numbers_of(self)
        if self.smeared and not numbers.uses("resolution"):
            rows.append(("resolution", "the model is smeared with the curve's"))
        if self.correlations:
            pairs = (f"{a} and {b} ({r:+.3f})" for a, b, r in self.correlations)
            rows.append(("correlated", ", ".join(pairs)))
        rows += [("note", note) for note in self.notes]
        if self.suggestion:
            rows.append(("suggestion", f"{advice_of(self)}, which gives {self.suggestion_gives}"))
        return "\n".join(numbers.lines() + [report.row(name, text) for name, text in rows])


def _chi_squared_in_words(fit: FitResult) -> str:
    text = f"{fit.reduced_chi_squared:.3g}"
    if any(warning.startswith(report.POOR_FIT) for warning in fit.warnings):
        text += f", a {report.POOR_FIT}"
    if fit.weighted:
        return text
    residual = "relative residual" if fit.quantity == "iq" else "residual"
    return f"{text} (no error bars: this is the mean square {residual})"


def numbers_of(fit: FitResult) -> report.Numbers:
    """Every number that has an error."""
    names = [name for name in _KEYS if f"{name}_error" in _KEYS]
    values = {name: getattr(fit, name) for name in names}
    errors = {name: getattr(fit, f"{name}_error") for name in names}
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

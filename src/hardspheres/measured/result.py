"""What a fit found, as an object, as text and as JSON."""

import json
import math
from dataclasses import MISSING, dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from .. import state, units
from ..curve import Curve
from ..scattering import Smearing, Spheres
from ..state import ETA_PER_RHO, Floats
from ..theories import Theory
from .parameters import PARAMETERS, names_for

FORMAT_VERSION = 1
_DERIVED = ("rho", "rho_error", "radius", "radius_error", "length_unit")
_FORMS = {"eta": ("eta", "rho"), "diameter": ("diameter", "radius")}


@dataclass(frozen=True, kw_only=True)
class FitResult:
    """Fitted values with one-sigma errors, which are 0 for the parameters named in `fixed`.

    `quantity` is "sq" or "iq". Only an intensity has a `distribution`, and fits `spread`, `core`
    and `background`. Lengths are in the inverse unit of q. If the curve had no errors (`weighted`
    is False), `reduced_chi_squared` is the mean square residual: relative, for an intensity.
    `correlations` holds (name, name, coefficient) for those above 0.95 in size. `warnings` are
    doubts, and `notes` say how to read a sound result. `model` and `data` are the theory and the
    points that were fitted; JSON does not store them.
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
    spread: float = 0.0
    spread_error: float = 0.0
    core: float = 1.0
    core_error: float = 0.0
    background: float = 0.0
    background_error: float = 0.0
    smeared: bool = False
    columns: str = ""
    correlations: tuple[tuple[str, str, float], ...] = ()
    notes: tuple[str, ...] = ()
    model: Theory | None = field(default=None, repr=False, compare=False)
    data: Curve | None = field(default=None, repr=False, compare=False)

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
    def length_unit(self) -> str | None:
        return units.length_of(self.q_unit)

    def evaluate(self, q: ArrayLike, *, resolution: ArrayLike | None = None) -> Floats:
        """The fitted curve, with its scale and background, and smeared if given a `resolution`."""
        if resolution is None:
            return self._curve(q)
        x, dq = np.broadcast_arrays(
            state.non_negative(q, "q"), state.non_negative(resolution, "resolution")
        )
        smearing = Smearing(x.ravel(), dq.ravel(), self.diameter)
        return state.as_result(smearing(self._curve(smearing.nodes)).reshape(x.shape))

    def measurable_structure_factor(self, q: ArrayLike) -> Floats:
        """The S(q) of the fitted state, as scattering sees it: not scaled and not smeared."""
        if self.quantity == "sq":
            return self._theory().structure_factor(q, eta=self.eta, diameter=self.diameter)
        return self._spheres().measurable_structure_factor(q)

    def _curve(self, q: ArrayLike) -> Floats:
        if self.quantity == "sq":
            return self.scale * self.measurable_structure_factor(q)
        return self.scale * self._spheres().intensity(q) + self.background

    def _spheres(self) -> Spheres:
        values = self.eta, self.diameter, self.spread, self.core
        return Spheres(self._theory(), str(self.distribution), *values)

    def _theory(self) -> Theory:
        if self.model is None:
            raise ValueError("a result read from JSON has the numbers of a fit, but not its model")
        return self.model

    def to_json(self) -> str:
        """JSON with a `format_version`. An error that could not be determined is null."""
        names = [entry.name for entry in fields(self) if entry.compare] + list(_DERIVED)
        values = {name: getattr(self, name) for name in names}
        values = {name: None if value == math.inf else value for name, value in values.items()}
        return json.dumps({"format_version": FORMAT_VERSION, **values}, indent=2, allow_nan=False)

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
            stored = {f.name: f.default for f in fields(cls) if f.default is not MISSING} | stored
            values = {entry.name: stored[entry.name] for entry in fields(cls) if entry.compare}
            values |= {name: tuple(values[name]) for name in ("fixed", "warnings", "notes")}
            values["correlations"] = tuple(map(tuple, values["correlations"]))
        except (KeyError, TypeError, ValueError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"cannot read this as a fit result: {cause}") from None
        for name in (f"{parameter}_error" for parameter in PARAMETERS):
            values[name] = math.inf if values[name] is None else values[name]
        return cls(**values)

    def __str__(self) -> str:
        unit = self.length_unit
        length = units.symbol(unit) if unit else "in the inverse unit of q"
        remarks = {"diameter": length, "radius": length, "spread": f"({self.distribution})"}
        rows = [("theory", self.theory)]
        for parameter in names_for(self.quantity):
            for name in _FORMS.get(parameter, (parameter,)):
                value, error = getattr(self, name), getattr(self, f"{name}_error")
                rows.append((name, f"{_with_error(value, error)} {remarks.get(name, '')}"))
        residual = "relative residual" if self.quantity == "iq" else "residual"
        meaning = "" if self.weighted else f"(no error bars: this is the mean square {residual})"
        rows += [
            ("reduced chi^2", f"{self.reduced_chi_squared:.3g} {meaning}"),
            (
                "points",
                f"{self.points}, q from {self.q_min:g} to {self.q_max:g} {self.q_unit or ''}",
            ),
            ("columns", self.columns),
            ("resolution", "the model is smeared with the curve's" * self.smeared),
            ("correlated", ", ".join(f"{a} and {b} ({r:+.3f})" for a, b, r in self.correlations)),
            *(("note", note) for note in self.notes),
        ]
        return "\n".join(f"{name:<14} {text}".rstrip() for name, text in rows if text)


def _with_error(value: float, error: float) -> str:
    if error == 0:
        return f"{value:.6g} (fixed)"
    if error < abs(value):
        digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2
        text = f"{value:#.{min(digits, 10)}g}".removesuffix(".")
    else:
        text = f"{0 if abs(value) < 1e-6 * error < math.inf else value:.3g}"
    return f"{text} +/- {error:.2g}"

"""What a fit found, as an object, as text and as JSON."""

import json
import math
from dataclasses import dataclass, field, fields

from numpy.typing import ArrayLike

from .. import units
from ..curve import Curve
from ..state import ETA_PER_RHO, Floats
from ..theories import Theory

FORMAT_VERSION = 1
_DERIVED = ("rho", "rho_error", "radius", "radius_error", "length_unit")


@dataclass(frozen=True, kw_only=True)
class FitResult:
    """Fitted values with one-sigma errors, which are 0 for the parameters named in `fixed`.

    Lengths are in the inverse unit of q. If the curve had no errors (`weighted` is False),
    `reduced_chi_squared` is the mean square residual. `model` and `data` are the theory and the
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

    def evaluate(self, q: ArrayLike) -> Floats:
        """The fitted curve, scale included."""
        if self.model is None:
            raise ValueError("a result read from JSON has the numbers of a fit, but not its model")
        return self.scale * self.model.structure_factor(q, eta=self.eta, diameter=self.diameter)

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
            values = {entry.name: stored[entry.name] for entry in fields(cls) if entry.compare}
            values |= {name: tuple(values[name]) for name in ("fixed", "warnings")}
        except (KeyError, TypeError, ValueError) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"cannot read this as a fit result: {cause}") from None
        for name in ("eta_error", "diameter_error", "scale_error"):
            values[name] = math.inf if values[name] is None else values[name]
        return cls(**values)

    def __str__(self) -> str:
        unit = self.length_unit
        length = units.symbol(unit) if unit else "in the inverse unit of q"
        rows = {
            "theory": self.theory,
            "eta": _with_error(self.eta, self.eta_error),
            "rho": _with_error(self.rho, self.rho_error),
            "diameter": f"{_with_error(self.diameter, self.diameter_error)} {length}",
            "radius": f"{_with_error(self.radius, self.radius_error)} {length}",
            "scale": _with_error(self.scale, self.scale_error),
            "reduced chi^2": f"{self.reduced_chi_squared:.3g}"
            + ("" if self.weighted else " (no error bars: this is the mean square residual)"),
            "points": f"{self.points}, q from {self.q_min:g} to {self.q_max:g} {self.q_unit or ''}",
        }
        return "\n".join(f"{name:<14} {text}".rstrip() for name, text in rows.items())


def _with_error(value: float, error: float) -> str:
    if error == 0:
        return f"{value:.6g} (fixed)"
    known = 0 < error < abs(value)
    digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2 if known else 3
    return f"{value:#.{min(digits, 10)}g} +/- {error:.2g}"

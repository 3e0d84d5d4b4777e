"""Least squares over the table of parameters, for any model: from a start to the nearest minimum.

The linear parameters are solved for at every step, and the optimiser moves only the others. That
is the variable projection of Golub and Pereyra, SIAM J. Numer. Anal. 10, 413 (1973).
"""

import logging
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...curve import Curve, select
from ...state import Array, Indices, Mask, NoSolution
from ...theories.reference_hnc import ReferenceHNC
from ..models import CurveModel, resolution_at
from ..parameters import PARAMETERS, FitParameter, Values, is_used, parameters_of
from .surrogate import SmearedSpheres
from .trust_region import Coordinates, Effort, descend

PROGRESS = logging.getLogger(__package__)
# A glance shows whether a start leads anywhere. A fair descent gives chi^2 well enough to compare
# fits. Only the best fit of all is followed in full, which is to a hundredth of its errors.
GLANCE = Effort(steps=4, tolerance=1)
FAIR = Effort(steps=20, tolerance=0.3)
FULL = Effort(steps=60, tolerance=1e-4)
# A fit whose chi^2 is this many times that of another is taken to be in a worse local minimum.
MUCH_WORSE = 2
# The diameter's bounds, as q * diameter at the last point and at the first. Far short of either,
# a curve no longer depends on the size, so they only keep the optimiser from running away.
_SMALLEST, _LARGEST = 0.01, 1e5
# How near a parameter that another needs may come to its neutral value: the thinnest shell.
_JUST_BELOW = 0.999
# How often a surrogate is matched to the model anew, on the way to one minimum.
_MOST_MATCHES = 4
# A surrogate has misled if it predicts that chi^2 falls by this share, and the model gains nothing.
_MISLED = 0.05
_TINY = 1e-300


@dataclass(frozen=True)
class Optimum:
    values: Values
    residuals: Array  # (data - model)/error
    converged: bool = True

    @property
    def chi_squared(self) -> float:
        """The sum of the squared residuals."""
        return float(self.residuals @ self.residuals)


@dataclass(frozen=True)
class Problem:
    """A model, the points that it is to fit, and what is held fixed.

    `errors` are those of the data, or else assumed ones, of which only the ratios matter. A term
    that is not in use is among the `fixed`, at its neutral value. `surrogate` is a quick and rough
    version of the model, if it has one. Where that has taken the model's place, `surrogate_factor`
    makes it agree with the model.
    """

    model: CurveModel
    data: Curve
    errors: Array
    fixed: Values
    eta_range: tuple[float, float]
    surrogate: CurveModel | None = None
    surrogate_factor: Array | float = 1.0

    @cached_property
    def free(self) -> list[str]:
        return [p.name for p in parameters_of(self.model.quantity) if p.name not in self.fixed]

    @cached_property
    def nonlinear(self) -> list[FitParameter]:
        """The free parameters that the optimiser moves."""
        return [PARAMETERS[name] for name in self.free if not PARAMETERS[name].linear]

    @property
    def degrees_of_freedom(self) -> int:
        """The number of degrees of freedom."""
        return len(self.data) - len(self.free)

    @property
    def is_weighted(self) -> bool:
        return self.data.error is not None

    @property
    def is_charged(self) -> bool:
        return self.model.quantity == "iq" and is_used("contact", self.fixed)

    @property
    def shapes(self) -> list[FitParameter]:
        """The free optional parameters that a scan varies, since they change the form factor."""
        return [p for p in self.nonlinear if p.scanned and p.optional_in]

    def freeing(self, *names: str) -> "Problem":
        return replace(self, fixed={n: x for n, x in self.fixed.items() if n not in names})

    def fixing(self, values: Values) -> "Problem":
        return replace(self, fixed=self.fixed | values)

    def keeping(self, points: Mask | Indices | slice) -> "Problem":
        """The same problem for some of the points."""
        return replace(self, data=select(self.data, points), errors=self.errors[points])

    def with_surrogate(self) -> "Problem":
        """The same problem with the surrogate for its model."""
        return replace(self, model=self.surrogate or self.model, surrogate=None)

    def bounds(self, name: str) -> tuple[float, float]:
        if name == "eta":
            return self.eta_range
        if name == "diameter":
            q = self.data.q[self.data.q > 0]
            return _SMALLEST / q.item(-1), _LARGEST / q.item(0)
        parameter = PARAMETERS[name]
        for other in parameters_of(self.model.quantity):
            if other.needs == name and is_used(other.name, self.fixed):
                return parameter.bounds[0], _JUST_BELOW * parameter.neutral
        return parameter.bounds

    def allows(self, name: str, value: float) -> bool:
        low, high = self.bounds(name)
        return low <= value <= high

    def coordinates(self, start: Values) -> Coordinates:
        bounds = [self.bounds(parameter.name) for parameter in self.nonlinear]
        return Coordinates(self.nonlinear, bounds, start | self.fixed)

    def within_bounds(self, values: Values) -> Values:
        """The nearest values that the bounds allow, with the fixed ones in place."""
        return self.coordinates(values).values(np.zeros(len(self.nonlinear)))

    def terms(self, values: Values) -> dict[str, Array]:
        """The model's terms at the points, over the errors, under their coefficients' names."""
        dq = resolution_at(self.data.q, self.data.resolution, values)
        terms = {"scale": self.surrogate_factor * self._spheres.at(values)}
        terms |= self.model.other_terms(self.data.q, dq, values)
        return {name: term / self.errors for name, term in terms.items()}

    @cached_property
    def _spheres(self) -> SmearedSpheres:
        return SmearedSpheres(self.model, self.data)

    def residuals(self, values: Values) -> Array:
        curve = sum(values[name] * term for name, term in self.terms(values).items())
        return np.asarray(self.data.value / self.errors - curve)

    def best_at(self, values: Values) -> Optimum:
        """The best fit with these values of the nonlinear parameters.

        A coefficient that must not be negative, and would be, is held at 0.
        """
        values = values | self.fixed
        terms = self.terms(values)
        given = sum(values[name] * terms[name] for name in terms if name in self.fixed)
        target = self.data.value / self.errors - given
        names = [name for name in terms if name not in self.fixed]
        values |= dict.fromkeys(names, 0.0)
        while names:
            columns = np.array([terms[name] for name in names]).T
            lengths = np.maximum(np.abs(columns).max(axis=0), _TINY)
            shares = np.linalg.lstsq(columns / lengths, target)[0]
            negative = [k for k, n in enumerate(names) if shares[k] < PARAMETERS[n].bounds[0]]
            if not negative:
                values |= zip(names, (shares / lengths).tolist(), strict=True)
                return Optimum(values, target - (columns / lengths) @ shares)
            del names[min(negative, key=shares.item)]
        return Optimum(values, target)

    def best_of(self, starts: list[Values]) -> list[Optimum]:
        """`best_at` each of the starts that has a solution, from the best to the worst."""
        found = []
        for start in starts:
            with suppress(NoSolution):
                found.append(self.best_at(start))
        return sorted(found, key=lambda fit: fit.chi_squared)

    def minimise(self, start: Values, effort: Effort) -> Optimum:
        """The minimum nearest to `start`, with the model itself at every step."""
        coordinates = self.coordinates(start)
        optional = "".join(f", {p.name}" for p in self.nonlinear if p.optional_in or p.belongs_to)
        message = "refining eta = %.4f, diameter = %.5g%s"
        PROGRESS.info(message, start["eta"], start["diameter"], optional)
        x, converged = descend(
            lambda x: self.best_at(coordinates.values(x)).residuals, coordinates, effort
        )
        return replace(self.best_at(coordinates.values(x)), converged=converged)

    def minimise_by_surrogate(self, start: Values, effort: Effort = FAIR) -> Optimum:
        """Nearly the same minimum, for a few evaluations of the model.

        The surrogate is multiplied by whatever makes it equal the model at the start, and is then
        minimised. That is repeated from where it ends, until the model agrees with it there.
        """
        if self.surrogate is None:
            return self.minimise(start, effort)
        best = self.best_at(self.within_bounds(start))
        for _ in range(_MOST_MATCHES):
            try:
                guess = self.matched_at(best.values).minimise(best.values, effort)
                found = self.best_at(guess.values)
            except NoSolution:  # The two need not have solutions at the same states.
                return self.minimise(best.values, effort)
            if found.chi_squared >= best.chi_squared:
                if guess.chi_squared < (1 - _MISLED) * best.chi_squared:
                    return self.minimise(best.values, effort)
                break
            best = replace(found, converged=guess.converged)
            disagreement = abs(found.chi_squared - guess.chi_squared)
            if disagreement <= effort.tolerance * found.chi_squared / len(self.data):
                break
        return best

    def minimise_fully(self, start: Values) -> Optimum:
        """The minimum to full precision."""
        return (
            self.minimise_by_surrogate(start, FULL)
            if self._has_a_close_surrogate
            else self.minimise(start, FULL)
        )

    @property
    def _has_a_close_surrogate(self) -> bool:
        """That of a liquid is the same theory, and so has nearly the model's own slopes."""
        return self.is_charged or isinstance(self.model.theory, ReferenceHNC)

    def matched_at(self, values: Values) -> "Problem":
        """The problem with the surrogate, corrected so that it is exact at these values."""
        if self.surrogate is None:
            return self
        rough = SmearedSpheres(self.surrogate, self.data).at(values)
        return replace(
            self.with_surrogate(), surrogate_factor=self._spheres.at(values) / (rough + _TINY)
        )

    def jacobian(self, values: Values) -> Array:
        """How the curve, over its errors, changes with each free parameter.

        The columns of the `nonlinear` ones come first, and are for a stride of their coordinates.
        """
        if self.surrogate and self._has_a_close_surrogate:
            return self.matched_at(values).jacobian(values)
        coordinates = self.coordinates(values)
        origin = np.zeros(len(self.nonlinear))
        slopes = coordinates.slopes(lambda x: -self.residuals(coordinates.values(x)), origin)
        terms = self.terms(values)
        return np.column_stack([slopes, *(terms[name] for name in self.linear)])

    @property
    def linear(self) -> list[str]:
        """The free parameters that are solved for."""
        return [name for name in self.free if PARAMETERS[name].linear]

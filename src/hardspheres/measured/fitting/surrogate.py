"""Quick ways to evaluate a model. They change the time that a fit takes, and hold no new physics.

- A `Surrogate` is a rough version of an intensity, which leads the search. For hard spheres it is
  Percus and Yevick's closed form, and a liquid with a potential is solved for fewer sizes. Either
  is corrected by the model itself, so that the fitted curve and its chi^2 are always the model's.
  A liquid's last steps and its errors use the corrected slopes, which changes those errors by 1%.
- `quick_spheres` gives the spheres' term to about 0.1%. A sum over sizes takes ever more of them as
  q * diameter grows, and smearing takes ever more points. But by then the polydispersity or the
  resolution has damped the form-factor oscillations that needed them.
- `SmearedSpheres` caches that term, so that it is calculated only when it changes.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from ... import state
from ...curve import Curve
from ...scattering import Smearing, core_shell_amplitude
from ...sizes import distribution_named, moment
from ...state import ETA_PER_RHO, Array
from ...theories import Calibrated, PercusYevick, RationalFunction, Theory
from ...theories.polydisperse.baxter import single_sum
from ...theories.polydisperse.partials import SizeQuadrature
from ...theories.reference_hnc import ReferenceHNC, with_fewer_sizes
from ...theories.solution import Amplitude, uniform
from ..models import CurveModel, Intensity, resolution_at
from ..parameters import PARAMETERS, Values

# Two sizes have the right mean, variance and skewness. They give I(q) of charged spheres to 0.2%
# for a spread of 0.1, and to 3% for 0.2.
_SIZES = 2
# A grid of sizes needs some width. This much changes no curve.
_LEAST_SPREAD = 1e-6
_GRIDS_KEPT = 16

# The oscillations of a length L fade as exp(-(q L blur)^2/2). From this q L blur on they are gone.
_FADED = 6
# Beyond this q * diameter, no feature of I(q) is narrower in ln(q) than the spread.
_PAST_THE_PEAKS = 25
# A spline follows such features with at least this many knots to each.
_KNOTS = 8

# The smearing needs only a rough size, and one that is rounded to this factor lets it be reused.
_SIZE_STEP = 2**0.25
_SMEARINGS_KEPT = 4


def surrogate_of(model: CurveModel) -> CurveModel | None:
    """None for S(q), which is quick as it is, and for a theory that may be like no other."""
    known = type(model.theory) in (Calibrated, PercusYevick, RationalFunction)
    if isinstance(model, Intensity) and (known or isinstance(model.theory, ReferenceHNC)):
        return Surrogate(model.theory, model.distribution)
    return None


class Surrogate(Intensity):
    porod_from = 25.0  # Where the corrections to Porod's law are 1%.

    def __init__(self, theory: Theory, distribution: str | None) -> None:
        if isinstance(theory, ReferenceHNC):
            theory = with_fewer_sizes(theory, _SIZES)
        super().__init__(theory, distribution)
        self._quadrature = lru_cache(_GRIDS_KEPT)(partial(_quadrature, distribution))

    def theory_at(self, values: Values) -> Theory:
        theory = super().theory_at(values)
        return with_fewer_sizes(theory, _SIZES) if isinstance(theory, ReferenceHNC) else theory

    def spheres(self, q: Array, values: Values) -> Array:
        if values["contact"] or isinstance(self.theory, ReferenceHNC):
            return super().spheres(q, values)
        x = q * values["diameter"]
        quadrature = self._quadrature(max(values["spread"], _LEAST_SPREAD))
        amplitude: Amplitude = uniform
        if values["core"] != 1:
            amplitude = partial(_amplitude, values["core"], values["shell"])
        per_sphere = np.empty(len(x))
        for level, points in quadrature.levels(x * max(values["core"], 1)):
            found = single_sum(values["eta"], x[points], quadrature.grid(level), amplitude)
            per_sphere[points] = found.mean_square * found.structure
        density = values["eta"] / ETA_PER_RHO / moment(quadrature.sizes, 3)
        return np.asarray(values["diameter"] ** 3 * density * per_sphere)


def _amplitude(core: float, shell: float, q: Array, diameters: Array) -> Array:
    return np.asarray(core_shell_amplitude(q[:, None], diameters, core=core, shell=shell))


def _quadrature(distribution: str | None, spread: float) -> SizeQuadrature:
    return SizeQuadrature(distribution_named(distribution)(spread), nodes=np.ones(1))


def quick_spheres(model: CurveModel, q: Array, values: Values, resolution: float = 0.0) -> Array:
    """`model.spheres`, for a curve that will be smeared by at least this dq/q."""
    if not isinstance(model, Intensity):
        return model.spheres(q, values)
    blur = math.hypot(values["spread"], resolution)
    core = min(values["core"], 1)
    shortest = min(core, (1 - core) / 2) if values["shell"] else core
    if not blur * shortest:
        return model.spheres(q, values)
    edge = max(model.porod_from / core, _FADED / (blur * shortest)) / values["diameter"]
    if q.max() <= edge:
        return _interpolated(model, q, values)
    # Porod's law takes over gradually, since a sudden end to oscillations survives smearing.
    share = np.sin(np.pi / 2 * np.clip(2 * (q / edge - 1), 0, 1)) ** 2
    result: Array = share * model.porod_law(np.maximum(q, edge), values)
    if (near := share < 1).any():
        result[near] += (1 - share[near]) * _interpolated(model, q[near], values)
    return result


def _interpolated(model: Intensity, q: Array, values: Values) -> Array:
    """Where there are many more points than features, most come from a spline through a few.

    Its knots are an eighth to a sixteenth of the spread apart in ln(q). Their step is a power of
    two, so that they stay where they are while the optimiser changes the spread a little.
    """
    from scipy.interpolate import CubicSpline

    far = q * values["diameter"] > _PAST_THE_PEAKS
    if not far.any() or not values["spread"]:
        return model.spheres(q, values)
    step = 2 ** math.floor(math.log2(values["spread"] / _KNOTS))
    logarithms = np.log(q[far])
    # Two more knots at either end keep the spline's own ends away from the points.
    first = math.floor(logarithms.min() / step) - 2
    last = math.ceil(logarithms.max() / step) + 2
    if last - first >= far.sum() / 2:
        return model.spheres(q, values)
    knots = step * np.arange(first, last + 1)
    exact = model.spheres(np.r_[np.exp(knots), q[~far]], values)
    at_knots = np.maximum(exact[: len(knots)], np.finfo(float).tiny)
    result = np.empty(len(q))
    result[~far] = exact[len(knots) :]
    result[far] = np.exp(CubicSpline(knots, np.log(at_knots))(logarithms))
    return result


class SmearedSpheres:
    """The spheres' term at the points of a curve. It is the slow one, and so is remembered.

    A change in any other term, such as the upturn's exponent, then costs next to nothing.
    """

    # The parameters that it does not depend on.
    _OTHERS = ("scale", "background", "upturn", "upturn_scale")
    # Values that agree to this many digits differ only by the rounding of their coordinates.
    _DIGITS = 13

    def __init__(self, model: CurveModel, data: Curve) -> None:
        self._model = model
        self._data = data
        self._known: dict[str, Array] = {}
        self._smearing: Callable[[float, int], Smearing]
        self._smearing = lru_cache(_SMEARINGS_KEPT)(partial(_smearing_for, data))

    def at(self, values: Values) -> Array:
        felt = (values.get(name, 0) for name in PARAMETERS if name not in self._OTHERS)
        key = " ".join(f"{value:.{self._DIGITS}g}" for value in felt)
        if key not in self._known:
            if len(self._known) > 2 * len(PARAMETERS):  # That covers a Jacobian and a step.
                del self._known[next(iter(self._known))]
            self._known[key] = self._calculate(values)
        return self._known[key]

    def _calculate(self, values: Values) -> Array:
        q = self._data.q
        dq = resolution_at(q, self._data.resolution, values)
        size_steps = round(math.log(values["diameter"], _SIZE_STEP))
        smearing = self._smearing(values["resolution"], size_steps)
        narrowest = 0.0 if dq is None else float(np.min(dq[q > 0] / q[q > 0]))
        with state.quiet():
            return smearing(quick_spheres(self._model, smearing.nodes, values, narrowest))


def _smearing_for(data: Curve, resolution: float, size_steps: int) -> Smearing:
    dq = resolution_at(data.q, data.resolution, {"resolution": resolution})
    return Smearing(data.q, dq, _SIZE_STEP**size_steps)

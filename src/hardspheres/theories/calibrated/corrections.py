"""`Calibrated` for polydisperse spheres, mixtures and the glass: the corrected rational form.

The steps are our own. `solve` takes the first two, and sets up the others, which are evaluated
for each q:

1. Match the rational form to the equation of state of Kolafa, Labík and Malijevský, at eta or, for
   a glass, at the densest fluid. That is rho sigma^3 = 1.04, a little beyond the 1.03 to which they
   fitted it, and our simulation confirms its Z there.
2. In the glass, give the form the glass's contact value (`glass.GlassContacts.compressed`). Its L
   matrices are then worked out at the glass's own eta.
3. Add the `FittedCorrection` to G_ij.
4. For nearly monodisperse spheres, add the `MonodisperseCrossover` to G_ij.
5. Sum over the sizes (`polydisperse.scattering.double_sum`). In the glass, keep that sum positive
   at small q (`_with_lower_bound`).

So I(q) goes from `Structure.intensity` to `PolydisperseSolution.intensity`, `scattering.intensity`,
`_with_lower_bound`, `double_sum` and `HardSpherePartials.from_contact`, which adds up G_ij.
"""

import io
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from ..._numerics.transforms import OfSpline
from ...eos import equation_of_state
from ...sizes import Mixture, Sizes
from ...state import Array, Complex, NoSolution, describe
from ..polydisperse import baxter
from ..polydisperse.hard_partials import HardSpherePartials
from ..polydisperse.laplace import Transform
from ..polydisperse.partials import SizeGrid, scattering_diameter
from ..polydisperse.rational_form import RationalForm
from ..polydisperse.scattering import Scattering, double_sum
from ..polydisperse.solution import PolydisperseSolution, refuse_negative
from ..ranges import DENSEST_FLUID
from ..solution import Amplitude, uniform
from . import basis, coverage, monodisperse
from .basis import GammaBasis, SizeMoments
from .glass import GlassContacts

ONE_SIZE = Mixture([1], [1])
# The `MonodisperseCrossover` acts below this polydispersity. It is as small as the simulations'
# noise, so the value hardly matters.
_CROSSOVER_SPREAD = 0.04
# The lower bound on S, as a fraction of the uncorrected S. It was chosen below the simulations.
_LOWER_BOUND = 0.15
_ABOVE_ANY_BOUND = 0.02  # The bound need not be computed where S is larger than this.
# At small q the tested states have from 0.2 to 1.5 times the S of Percus–Yevick. Other sizes are
# refused outside these bounds, which leave a margin.
# The q are in units of 1/`scattering_diameter`.
_BOUNDS_ON_RATIO, _SMALL_Q = (0.1, 2.0), np.array([0.02, 0.3, 0.6, 1, 1.5, 2, 3, 4])


class Coefficients(NamedTuple):
    """`fluid` and `glass` are the coefficient[f, p, k] of `basis`."""

    fluid: Array
    glass: Array
    pressure: GlassContacts


@cache
def shipped() -> Coefficients:
    """What `python tools/calibrate.py` fitted to the simulations in `hardspheres.reference`."""
    with np.load(io.BytesIO((files(__package__) / "coefficients.npz").read_bytes())) as stored:
        pressure = GlassContacts(*stored["pressure"].tolist())
        return Coefficients(stored["fluid"], stored["glass"], pressure)


def solve(eta: float, sizes: Sizes) -> PolydisperseSolution:
    return as_solution(corrected_partials(eta, sizes, shipped()))


def as_solution(partials: HardSpherePartials) -> PolydisperseSolution:
    """The sums over sizes, which for the glass have the lower bound of step 5."""
    if partials.eta <= DENSEST_FLUID:
        return PolydisperseSolution(partials.eta, partials)
    uncorrected = replace(partials, corrections=())
    return PolydisperseSolution(
        partials.eta, partials, partial(_with_lower_bound, partials, uncorrected)
    )


def corrected_partials(
    eta: float, sizes: Sizes, coefficients: Coefficients, crossover: bool = True
) -> HardSpherePartials:
    """Steps 1 to 4."""
    fluid_eta = min(eta, DENSEST_FLUID)
    moments = SizeMoments.of(sizes)
    fluid = HardSpherePartials.matching(equation_of_state("kolafa"), fluid_eta, sizes)
    state_functions = basis.fluid_state_functions(fluid_eta / DENSEST_FLUID, moments)
    expansions = [Expansion(basis.FLUID_BASIS, state_functions, coefficients.fluid)]
    form, compression = fluid.form, 0.0
    if eta > DENSEST_FLUID:  # The glass keeps the densest fluid's expansion, and adds its own.
        compression = coefficients.pressure.compression(eta, sizes)
        form = coefficients.pressure.compressed(form, compression)
        state_functions = basis.glass_state_functions(compression, moments)
        expansions.append(Expansion(basis.GLASS_BASIS, state_functions, coefficients.glass))
    fitted = FittedCorrection(form, moments, expansions)
    partials = HardSpherePartials(eta, fluid.quadrature, form, [fitted])
    if crossover and sizes.spread < _CROSSOVER_SPREAD:
        # The weight goes smoothly to zero, both with the polydispersity and towards jamming.
        weight = (1 - (sizes.spread / _CROSSOVER_SPREAD) ** 2) ** 2 * (1 - compression) ** 3
        blend = MonodisperseCrossover(fluid_eta, weight, coefficients)
        return replace(partials, corrections=[fitted, blend])
    return partials


@dataclass(frozen=True)
class Expansion:
    """The sum in `basis` that gives w_ij, at one state."""

    gammas: GammaBasis
    state_functions: Array
    coefficients: Array

    @cached_property
    def weights(self) -> Array:
        """The factor of each pair_p (rows) and gamma_k (columns), once the sum over f is done."""
        return np.tensordot(self.state_functions, self.coefficients, 1)


@dataclass(frozen=True)
class FittedCorrection:
    """The change in exp(s_ij t) G_ij is [R^T w(t) R]_ij (M3/M2)^2/(1 + alpha t).

    w(t) is the Laplace transform of w_ij in `basis`, and R is the rational form's own response,
    which plays the part of the inverse of Baxter's factor Q(t). The form is an ansatz. It is that
    of the first-order effect of a weak potential outside the core on the Percus–Yevick solution (Y.
    Tang and B. C.-Y. Lu, J. Chem. Phys. 99, 9828 (1993)), and it was chosen for these properties:

    - Every factor is the transform of a function that is zero at negative gaps. So is their
      product, and the core condition holds.
    - |R|^2 is about S(q). So the change is small wherever S is small, and cannot easily make it
      negative.
    - 1/(1 + alpha t) makes the change start from zero at contact, which keeps the contact values.

    G is a length squared and w a pure number, hence the square of the length M3/M2.
    """

    form: RationalForm
    moments: SizeMoments
    expansions: list[Expansion]

    def __call__(self, q: Array, transform: Transform, nodes: Array) -> Complex:
        _, R, asymptotic = transform
        by_pair = sum(self.in_q(e.gammas, q, asymptotic) @ e.weights.T for e in self.expansions)
        w = (by_pair @ self.between(nodes)).reshape(R.shape)
        return R.swapaxes(1, 2) @ w @ R

    def in_q(self, gammas: GammaBasis, q: Array, asymptotic: bool) -> Complex:
        """The transform of each gamma_k, times the factors that are the same for all pairs."""
        factor = self.moments.length**2 / (1 + 1j * self.form.alpha * q[:, None])
        return np.asarray(
            factor * gammas.transforms(q, self.moments, self.form.contact, asymptotic)
        )

    def between(self, nodes: Array) -> Array:
        """Each pair_p between the nodes."""
        return basis.pair_functions(nodes / self.moments.length)


class MonodisperseCrossover:
    """The finer correction in `monodisperse` minus the `FittedCorrection`, times a weight.

    The two were fitted separately. Without this there would be a small discontinuity in S(q) at
    zero polydispersity, and between the monodisperse fluid and its glass.
    """

    def __init__(self, eta: float, weight: float, coefficients: Coefficients) -> None:
        self._weight = weight
        self._finer = OfSpline(monodisperse.shipped().spline(eta))
        self._one_size = corrected_partials(eta, ONE_SIZE, coefficients, crossover=False)

    def __call__(self, q: Array, transform: Transform, nodes: Array) -> Complex:
        grid = self._one_size.quadrature.grid()
        laplace = self._one_size.laplace(grid)
        if transform.asymptotic:
            finer, base = self._finer.far(q), laplace.asymptote(q)
        else:
            finer, base = self._finer(q), laplace.at(q, grid.waves(q))
        fitted = self._one_size.corrected(q, base) - base.from_contact
        return self._weight * (finer[:, None, None] - fitted[:, :1, :1])


def _with_lower_bound(
    corrected: HardSpherePartials,
    uncorrected: HardSpherePartials,
    q: Array,
    grid: SizeGrid,
    amplitude: Amplitude,
) -> Scattering:
    """Near jamming S nearly vanishes at small q, and the correction could take it below zero.

    So an S that is below the bound f is replaced by f exp(S/f - 1), which joins it smoothly. The
    bound acts on the sum and not on the partials, so where it acts, S is not exactly their sum, nor
    the Fourier pair of g(r). That happens only within about 0.01 of jamming, below q = 2.
    """
    mean_square, S = double_sum(corrected, q, grid, amplitude)
    if (low := S < _ABOVE_ANY_BOUND).any():
        bound = _LOWER_BOUND * double_sum(uncorrected, q[low], grid, amplitude).structure
        S[low] = np.maximum(S[low], bound * np.exp(np.clip(S[low] / bound, -50, 1) - 1))
    return Scattering(mean_square, S)


def refuse_large_correction(solution: PolydisperseSolution) -> None:
    """For sizes that were not simulated, refuse a state at which the fitted terms are too large.

    That shows at small q, where a few large spheres among many small ones seem to separate out.
    The comparison is with Percus–Yevick, which has nothing fitted and is stable for any sizes.
    """
    eta = solution.eta
    sizes = solution.quadrature.sizes
    grid = solution.quadrature.grid()
    in_glass = eta > DENSEST_FLUID
    if isinstance(sizes, Mixture):  # In the glass, the lower bound takes care of q < 2.
        refuse_negative(eta, solution.partials, 2.0 if in_glass else 0.01)
    q = _SMALL_Q / scattering_diameter(sizes)
    corrected = solution.grid_sum(q, grid, uniform)
    percus_yevick = baxter.single_sum(eta, q, grid, uniform)
    ratios = corrected.structure / percus_yevick.structure
    if ratios.min() < _BOUNDS_ON_RATIO[0] or ratios.max() > _BOUNDS_ON_RATIO[1]:
        raise NoSolution(
            "these sizes were not simulated, and the fitted correction is too large to be "
            f"trusted at {describe(eta)}: at small q it would make S(q) more than twice that of "
            "Percus-Yevick theory, or less than a tenth of it. Use PercusYevick (--theory "
            "percus-yevick), which takes any sizes"
        )
    if in_glass and not coverage.tested_up_to(sizes):  # A glass is no better than its fluid.
        refuse_large_correction(solve(DENSEST_FLUID, sizes))

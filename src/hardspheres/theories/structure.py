"""One solved state."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import state
from .._numerics.blocks import in_blocks
from .._numerics.size_rules import in_parts
from ..sizes import Distribution, Mixture, Sizes, are_unequal, components
from ..state import ETA_PER_RHO, Array, Floats, NoSolution
from .arguments import reduced_q, reduced_r
from .integrals import Neighbours, first_neighbours, pair_entropy
from .solution import Amplitude, Solution, uniform

if TYPE_CHECKING:
    from .base import Theory

UserAmplitude: TypeAlias = Callable[[Any, Any], Any]
_Values = TypeVar("_Values", float, Array)
MAX_PARTIALS = 3e8


@dataclass(frozen=True)
class Structure:
    """What `Theory.solve` returns: the structure at one density, for one size or one `sizes`.

    `diameter` is the mean by number. r is in its unit, and q in the inverse. Arrays keep their
    shape, and a scalar gives a float.
    """

    theory: "Theory"
    eta: float
    diameter: float
    sizes: Sizes | None
    _solution: Solution = field(repr=False, compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return _solve_again, (self.theory, self.eta, self.diameter, self.sizes)

    @property
    def rho(self) -> float:
        """The reduced density, 6 eta/pi."""
        return self.eta / ETA_PER_RHO

    def structure_factor(self, q: ArrayLike) -> Floats:
        """S(q) of the centres, whatever their size. It is the Fourier pair of g(r)."""
        s = in_blocks(self._solution.structure_factor, reduced_q(q, self.diameter))
        return without_nan(s, "S(q)")

    def direct_correlation_fourier(self, q: ArrayLike) -> Floats:
        """rho c(q), so that S(q) = 1/(1 - this)."""
        rho_c = in_blocks(self._solution.direct_correlation_fourier, reduced_q(q, self.diameter))
        return without_nan(rho_c, "c(q)")

    def direct_correlation(self, r: ArrayLike) -> Floats:
        """c(r). For unequal spheres it is that of one fluid with the centres' S(q)."""
        c = in_blocks(self._solution.direct_correlation, reduced_r(r, self.diameter))
        return without_nan(c, "c(r)")

    def radial_distribution(self, r: ArrayLike) -> Floats:
        """g(r) of the centres: 0 inside the core, and the contact value at contact."""
        g = in_blocks(self._solution.radial_distribution, reduced_r(r, self.diameter))
        return without_nan(g, "g(r)")

    def intensity(self, q: ArrayLike, amplitude: UserAmplitude | None = None) -> Floats:
        """I(q) per volume: the sum of sqrt(rho_i rho_j) F_i F_j S_ij.

        `amplitude(q, diameter)` is one sphere's F, which is real and smooth. The default is
        a uniform sphere of contrast 1, whose F(0) is its volume; I then has the unit of a volume.
        """
        if not 1e-50 < self.diameter < 1e50:
            raise ValueError(f"I(q) overflows for a diameter of {self.diameter:g}: change its unit")
        f = self._reduced_amplitude(amplitude)
        x = reduced_q(q, self.diameter)
        per_sphere = without_nan(in_blocks(lambda q: self._solution.intensity(q, f), x), "I(q)")
        # The density is per cubed diameter, and the default F^2 is in diameters to the sixth power.
        return per_sphere * (self._solution.density * self.diameter ** (-3 if amplitude else 3))

    def measurable_structure_factor(
        self, q: ArrayLike, amplitude: UserAmplitude | None = None
    ) -> Floats:
        """I(q) over that of the same spheres when dilute. For equal spheres it is S(q)."""
        f = self._reduced_amplitude(amplitude)
        x = reduced_q(q, self.diameter)
        return without_nan(in_blocks(lambda q: self._solution.measurable(q, f), x), "S(q)")

    def partial_structure_factors(self, q: ArrayLike) -> Array:
        """Ashcroft and Langreth's S_ij(q) of a `Mixture`, with the shape q.shape + (n, n)."""
        return self._partials(self._solution.partial_structure_factors, reduced_q(q, self.diameter))

    def partial_radial_distributions(self, r: ArrayLike) -> Array:
        """g_ij(r) of a `Mixture`, with the shape r.shape + (n, n)."""
        x = reduced_r(r, self.diameter)
        g = self._partials(self._with_absent_sizes.partial_radial_distributions, x)
        if g.min(initial=0) < -1e-3:
            state.warn(
                f"a partial g(r) falls to {g.min():.2g}: the theory fails for that pair of sizes",
                state.RangeWarning,
            )
        return g

    def coordination_number(self, r: ArrayLike | None = None) -> Floats:
        """The mean number of other centres within r: the integral of 4 pi rho r^2 g(r).

        Without r, each pair of sizes is counted out to the first minimum of its own g. In the
        dilute gas that is near two diameters. If that minimum is only a shoulder on the way to a
        deeper one, the spheres between the two count in part, so that the number is continuous.
        """
        if r is None:
            return without_nan(first_neighbours(self._solution), "the coordination number")
        counts = in_blocks(self._neighbours.within, reduced_r(r, self.diameter))
        return without_nan(counts, "the coordination number")

    def compressibility_factor(self) -> float:
        """Z = P/(rho kT) by the virial route, which for hard spheres is from the contact values.

        An approximate theory does not give the Z of its own equation of state by this route.
        """
        return without_nan(self._solution.compressibility_factor(), "Z")

    def energy(self) -> float:
        """The potential energy per sphere, in units of kT. It is 0 for hard spheres."""
        return without_nan(self._solution.energy(), "the energy")

    def excess_free_energy(self) -> float:
        """The excess Helmholtz free energy per particle, in units of kT."""
        return without_nan(self._free_energy, "the free energy")

    def excess_chemical_potential(self) -> float:
        """The excess chemical potential f + Z - 1, in units of kT."""
        return self.excess_free_energy() + self.compressibility_factor() - 1

    def pair_entropy(self) -> float:
        """s2 per sphere, in units of k: -2 pi rho times the integral of r^2 (g ln g - g + 1).

        For unequal spheres that is averaged over the pairs of sizes, each with its own g.
        """
        return without_nan(self._entropy, "the pair entropy")

    def _reduced_amplitude(self, amplitude: UserAmplitude | None) -> Amplitude:
        if amplitude is None:
            return uniform
        if not callable(amplitude):
            raise ValueError(f"amplitude must be a function of q and diameter: {amplitude!r:.60}")
        return partial(_tabulate, amplitude, self.diameter)

    def _partials(self, method: Callable[[Array, Array], Array], x: float | Array) -> Array:
        if isinstance(self.sizes, Distribution):
            raise ValueError(
                f"partials belong to a Mixture, and {self.sizes!r} has every size. Give the "
                "sizes that you want as Mixture(diameters, fractions)"
            )
        fractions = np.array(self.sizes.fractions if isinstance(self.sizes, Mixture) else [1.0])
        n, flat = len(fractions), np.ravel(x)
        if (total := flat.size * n * n) > MAX_PARTIALS:
            raise ValueError(f"that is {total:.3g} values, past the limit of 3e8; ask for fewer")
        values = np.empty((flat.size, n, n))
        for rows in in_parts(np.arange(flat.size), n * n):
            values[rows] = method(flat[rows], fractions)
        return without_nan(values.reshape(*np.shape(x), n, n), "a partial curve")

    @cached_property
    def _with_absent_sizes(self) -> Solution:
        """The solution to ask for partial g(r), which even a size whose fraction is 0 has."""
        sizes = self.sizes
        if (
            isinstance(sizes, Mixture)
            and not are_unequal(sizes)
            and np.ptp(components(sizes)[0]) > 1e-8
        ):
            return self.theory._solve_unequal(self.eta, sizes)
        return self._solution

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self._solution)

    @cached_property
    def _free_energy(self) -> float:
        return self.theory._excess_free_energy(self.eta, self.sizes, self._solution)

    @cached_property
    def _entropy(self) -> float:
        return pair_entropy(self._solution)


def without_nan(values: _Values, name: str) -> _Values:
    """The last guard on every result. A theory should refuse sooner, and say why."""
    has_nan = math.isnan(values) if isinstance(values, float) else np.isnan(values).any()
    if has_nan:
        raise NoSolution(f"the theory gives NaN for {name} at this state")
    return values


def _tabulate(amplitude: UserAmplitude, diameter: float, q: Array, x: Array) -> Array:
    """The user's amplitude, checked, at each q and each diameter x in units of the mean."""
    # A formula for F is often 0/0 at q = 0. This close to it, F has changed by 1e-9.
    column = q[:, None] if q.min() * x.min() > 2e-4 else np.maximum(q[:, None], 2e-4 / x)
    with np.errstate(all="ignore"):
        try:
            given = amplitude(column / diameter, x * diameter)
        except (TypeError, ValueError):  # It takes only scalars, or else fails again here.
            given = np.vectorize(amplitude, [object])(column / diameter, x * diameter).tolist()
        values = state.as_floats(given, "the amplitude")
    try:
        table = np.broadcast_to(values, (len(q), len(x)))
    except ValueError:
        raise ValueError(
            f"the amplitude must broadcast: for q of shape {(len(q), 1)} and diameters of shape "
            f"{x.shape} it gave the shape {values.shape}"
        ) from None
    if not np.isfinite(table).all():
        at = state.first_where(~np.isfinite(table), q[:, None] / diameter)
        raise ValueError(f"the amplitude is not finite at q = {at:g}")
    return table


def _solve_again(theory: "Theory", eta: float, diameter: float, sizes: Sizes | None) -> Structure:
    with state.quiet():
        return theory.solve(eta=eta, diameter=None if sizes else diameter, sizes=sizes)

"""One solved state."""

from __future__ import annotations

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
from ..sizes import Distribution, Mixture, Sizes, components, is_polydisperse, moment
from ..state import ETA_PER_RHO, Array, Floats, NoSolution
from .arguments import reduced_q, reduced_r
from .integrals import Neighbours, first_neighbours, pair_entropy
from .peak import main_peak
from .solution import Amplitude, Solution, uniform

if TYPE_CHECKING:
    from .base import Theory

UserAmplitude: TypeAlias = Callable[[Any, Any], Any]
_Values = TypeVar("_Values", float, Array)
MAX_PARTIALS = 3e8


@dataclass(frozen=True)
class Structure:
    """The structure and thermodynamics of one state, as `Theory.solve` returns it.

    Distances are in the unit of `diameter`, and wave numbers in its inverse. It is immutable, and
    pickles if its theory does.

    Attributes
    ----------
    theory : Theory
        The theory that solved it.
    eta : float
        The packing fraction. `rho` and `number_density` give the density in other ways.
    diameter : float
        The diameter or, for polydisperse spheres, its mean by number.
    sizes : Schulz, LogNormal, Normal, Mixture or None
        The sizes, if they were given.
    """

    theory: Theory
    eta: float
    diameter: float
    sizes: Sizes | None
    _solution: Solution = field(repr=False, compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return _solve_again, (self.theory, self.eta, self.diameter, self.sizes)

    @property
    def rho(self) -> float:
        """The reduced density, ρσ³ = 6η/π. For polydisperse spheres, σ³ stands for its mean."""
        return self.eta / ETA_PER_RHO

    @property
    def number_density(self) -> float:
        """The number of spheres per cubed unit of `diameter`."""
        per_cubed_mean = self.rho / (moment(self.sizes, 3) if self.sizes else 1)
        return per_cubed_mean / self.diameter / self.diameter / self.diameter

    def structure_factor(self, q: ArrayLike) -> Floats:
        """The static structure factor, S(q) = 1 + ρh(q), where h = g − 1.

        For polydisperse spheres it is the number–number structure factor. What scattering measures
        is then `measurable_structure_factor`.

        Parameters
        ----------
        q : array_like
            The wave number, in the inverse unit of `diameter`.

        Returns
        -------
        float or ndarray
            S(q), with the shape of `q`.

        Examples
        --------
        >>> fluid = hs.PercusYevick().solve(eta=0.4)
        >>> fluid.structure_factor([0, 7]).round(4).tolist()
        [0.04, 1.8344]
        """
        s = in_blocks(self._solution.structure_factor, reduced_q(q, self.diameter))
        return without_nan(s, "S(q)")

    def main_peak(self) -> tuple[float, float]:
        """The position and height of the highest maximum of S(q) away from q = 0.

        It is found by a scan and then Brent's method, so it does not depend on a grid. By the rule
        of Hansen and Verlet (Phys. Rev. 184, 151 (1969)), a simple liquid freezes when the height
        reaches 2.85.

        Returns
        -------
        q : float
            The wave number, in the inverse unit of `diameter`.
        height : float
            S at that wave number.

        Raises
        ------
        NoSolution
            If S(q) has no such maximum, as in the ideal gas.

        Examples
        --------
        >>> fluid = hs.BausColot().solve(rho=1.04)
        >>> q, height = fluid.main_peak()
        >>> round(q, 3), round(height, 3)
        (7.189, 4.53)
        """
        smallest = components(self.sizes)[0].min() if isinstance(self.sizes, Mixture) else 1.0
        q, height = main_peak(partial(in_blocks, self._solution.structure_factor), smallest)
        return q / self.diameter, height

    def direct_correlation_fourier(self, q: ArrayLike) -> Floats:
        """The direct correlation function in Fourier space, as ρc(q) = 1 − 1/S(q).

        Parameters
        ----------
        q : array_like
            The wave number, in the inverse unit of `diameter`.

        Returns
        -------
        float or ndarray
            ρc(q), with the shape of `q`.
        """
        rho_c = in_blocks(self._solution.direct_correlation_fourier, reduced_q(q, self.diameter))
        return without_nan(rho_c, "c(q)")

    def direct_correlation(self, r: ArrayLike) -> Floats:
        """The direct correlation function c(r), defined by h = c + ρ c ∗ h (Ornstein and Zernike).

        At r = diameter it has its value just outside contact. For polydisperse spheres it is that
        of a one-component fluid with the same number–number structure factor.

        Parameters
        ----------
        r : array_like
            The distance between centres, in the unit of `diameter`.

        Returns
        -------
        float or ndarray
            c(r), with the shape of `r`.
        """
        c = in_blocks(self._solution.direct_correlation, reduced_r(r, self.diameter))
        return without_nan(c, "c(r)")

    def radial_distribution(self, r: ArrayLike) -> Floats:
        """The radial distribution function g(r), averaged over any sizes.

        It is zero inside a hard core. At r = diameter, monodisperse spheres have their contact
        value, g(σ+).

        Parameters
        ----------
        r : array_like
            The distance between centres, in the unit of `diameter`.

        Returns
        -------
        float or ndarray
            g(r), with the shape of `r`.

        Examples
        --------
        >>> fluid = hs.PercusYevick().solve(eta=0.4)
        >>> round(fluid.radial_distribution(1.0), 4)
        3.3333
        """
        g = in_blocks(self._solution.radial_distribution, reduced_r(r, self.diameter))
        return without_nan(g, "g(r)")

    def intensity(self, q: ArrayLike, amplitude: UserAmplitude | None = None) -> Floats:
        """The scattered intensity per volume, I(q) = Σ √(ρᵢρⱼ) Fᵢ(q) Fⱼ(q) Sᵢⱼ(q).

        The sum is over all pairs of sizes, with no decoupling approximation. For an absolute
        intensity, multiply the default by the square of the contrast.

        Parameters
        ----------
        q : array_like
            The wave number, in the inverse unit of `diameter`.
        amplitude : callable, optional
            F(q, diameter), the scattering amplitude of one particle, which must be real and smooth.
            The default is a uniform sphere of contrast 1, whose F(0) is its volume.

        Returns
        -------
        float or ndarray
            I(q), with the shape of `q`. With the default amplitude its unit is a volume.

        Examples
        --------
        >>> fluid = hs.Calibrated().solve(eta=0.3, sizes=hs.Schulz(0.1, radius=50))
        >>> fluid.intensity(np.geomspace(1e-3, 0.3, 100)).shape
        (100,)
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
        """The measurable structure factor, S_M(q) = I(q)/[ρ⟨F(q)²⟩].

        It is the intensity over that of the same particles with no correlations, and is also called
        the effective structure factor. For monodisperse spheres it equals S(q).

        Parameters
        ----------
        q : array_like
            The wave number, in the inverse unit of `diameter`.
        amplitude : callable, optional
            F(q, diameter), the scattering amplitude of one particle, which must be real and smooth.
            The default is a uniform sphere of contrast 1, whose F(0) is its volume.

        Returns
        -------
        float or ndarray
            S_M(q), with the shape of `q`.

        Examples
        --------
        >>> fluid = hs.PercusYevick().solve(eta=0.4, sizes=hs.Schulz(0.1))
        >>> round(fluid.measurable_structure_factor(0), 3)
        0.045
        """
        f = self._reduced_amplitude(amplitude)
        x = reduced_q(q, self.diameter)
        return without_nan(in_blocks(lambda q: self._solution.measurable(q, f), x), "S(q)")

    def partial_structure_factors(self, q: ArrayLike) -> Array:
        """The partial structure factors of a `Mixture`, Sᵢⱼ(q) = δᵢⱼ + √(ρᵢρⱼ) hᵢⱼ(q).

        This is the convention of Ashcroft and Langreth, Phys. Rev. 156, 685 (1967).

        Parameters
        ----------
        q : array_like
            The wave number, in the inverse unit of `diameter`.

        Returns
        -------
        ndarray
            Of shape ``q.shape + (n, n)``, with the n sizes in the order that they were given.

        Raises
        ------
        ValueError
            If the sizes are a continuous distribution, or over 3e8 values are asked for.
        """
        return self._partials(self._solution.partial_structure_factors, reduced_q(q, self.diameter))

    def partial_radial_distributions(self, r: ArrayLike) -> Array:
        """The partial radial distribution functions gᵢⱼ(r) of a `Mixture`.

        Parameters
        ----------
        r : array_like
            The distance between centres, in the unit of `diameter`.

        Returns
        -------
        ndarray
            Of shape ``r.shape + (n, n)``, with the n sizes in the order that they were given.

        Raises
        ------
        ValueError
            If the sizes are a continuous distribution, or over 3e8 values are asked for.

        Warns
        -----
        RangeWarning
            If the theory makes one of them negative.
        """
        x = reduced_r(r, self.diameter)
        g = self._partials(self._with_absent_sizes.partial_radial_distributions, x)
        if g.min(initial=0) < -1e-3:
            state.warn(
                f"a partial g(r) falls to {g.min():.2g}: the theory fails for that pair of sizes",
                state.RangeWarning,
            )
        return g

    def coordination_number(self, r: ArrayLike | None = None) -> Floats:
        """The mean number of neighbours within a distance r, which is 4πρ ∫ r² g(r) dr.

        Parameters
        ----------
        r : array_like, optional
            The distance, in the unit of `diameter`. By default, each pair of sizes is counted out
            to the first minimum of its own g(r), which in the dilute gas is near two diameters. If
            that minimum is only a shoulder on the way to a deeper one, the spheres between the two
            count in part, so that the number is continuous.

        Returns
        -------
        float or ndarray
            The number of neighbours, with the shape of `r`.
        """
        if r is None:
            return without_nan(first_neighbours(self._solution), "the coordination number")
        counts = in_blocks(self._neighbours.within, reduced_r(r, self.diameter))
        return without_nan(counts, "the coordination number")

    def compressibility_factor(self) -> float:
        """Z = P/ρkT by the virial route, which for monodisperse hard spheres is 1 + 4η g(σ+).

        By this route, an approximate theory need not give the Z of its own equation of state.

        Returns
        -------
        float

        Examples
        --------
        >>> fluid = hs.PercusYevick().solve(eta=0.4)
        >>> round(fluid.compressibility_factor(), 4)
        6.3333
        """
        return without_nan(self._solution.compressibility_factor(), "Z")

    def energy(self) -> float:
        """The potential energy per particle, 2πρ ∫ r² u(r) g(r) dr.

        Returns
        -------
        float
            The energy in units of kT. It is 0 for hard spheres.
        """
        return without_nan(self._solution.energy(), "the energy")

    def excess_free_energy(self) -> float:
        """The Helmholtz free energy per particle, f, in excess of the ideal gas's.

        It obeys ρ ∂f/∂ρ = Z − 1, with the Z of `compressibility_factor`. For hard spheres it is the
        integral of that from ρ = 0. A pair potential is held fixed as the density changes, even if
        it came from `Yukawa.from_charge`.

        Returns
        -------
        float
            f in units of kT.

        Raises
        ------
        NoSolution
            If the theory's pressure does not tend to that of the ideal gas, as for `BausColot` with
            its factor of 1.1. Use the equation of state's own method then.

        Warns
        -----
        RangeWarning
            In the glass, which is not in equilibrium.

        Examples
        --------
        >>> fluid = hs.PercusYevick().solve(eta=0.4)
        >>> round(fluid.excess_free_energy(), 4)  # 6 eta/(1 - eta) + 2 ln(1 - eta)
        2.9783
        """
        return without_nan(self._free_energy, "the free energy")

    def excess_chemical_potential(self) -> float:
        """The excess chemical potential, f + Z − 1, where f is `excess_free_energy`.

        Add ln ρσ³ to compare two phases. For polydisperse spheres it is the mean over the sizes.

        Returns
        -------
        float
            The excess chemical potential in units of kT.

        Raises
        ------
        NoSolution
            If the theory's pressure does not tend to that of the ideal gas, as for `BausColot` with
            its factor of 1.1. Use the equation of state's own method then.

        Warns
        -----
        RangeWarning
            In the glass, which is not in equilibrium.
        """
        return self.excess_free_energy() + self.compressibility_factor() - 1

    def pair_entropy(self) -> float:
        """The two-body excess entropy, s₂ = −2πρ ∫ r² (g ln g − g + 1) dr.

        For polydisperse spheres it is averaged over the pairs of sizes, each with its own g(r).

        Returns
        -------
        float
            s₂ per particle, in units of Boltzmann's constant.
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
                f"partials belong to a Mixture, but {self.sizes!r} is continuous. Give the "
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
            and not is_polydisperse(sizes)
            and np.ptp(components(sizes)[0]) > 1e-8
        ):
            return self.theory._solve_polydisperse(self.eta, sizes)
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


def _solve_again(theory: Theory, eta: float, diameter: float, sizes: Sizes | None) -> Structure:
    with state.quiet():
        return theory.solve(eta=eta, diameter=None if sizes else diameter, sizes=sizes)

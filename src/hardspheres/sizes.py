"""Size distributions of polydisperse spheres, and mixtures of discrete sizes."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import MappingProxyType
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import state
from .state import Array, Floats

__all__ = ["LogNormal", "Mixture", "Normal", "Schulz"]

MAX_SIZES = 100_000
MAX_SIZE_RATIO = 1e6
# Below this polydispersity, results equal the monodisperse ones to within their own error.
NO_SPREAD = 1e-9


class Sizes(ABC):
    """What `sizes=` takes: a size distribution or a mixture.

    Attributes
    ----------
    diameter : float
        Number-averaged diameter.
    spread : float
        Polydispersity: the standard deviation of the diameter divided by its mean.
    """

    diameter: float
    spread: float

    @property
    def radius(self) -> float:
        """Number-averaged radius, which is half of `diameter`."""
        return self.diameter / 2

    @abstractmethod
    def _moment(self, order: int) -> float: ...


@dataclass(frozen=True, init=False)
class Distribution(Sizes):
    """A continuous distribution of diameters, given by its mean and its polydispersity."""

    name: ClassVar[str]
    _MAX_SPREAD: ClassVar[float] = 1.0
    spread: float
    diameter: float

    def __init__(
        self, spread: float, *, diameter: float | None = None, radius: float | None = None
    ) -> None:
        width = state.one_number(state.non_negative(spread, "spread"), "spread")
        if width > self._MAX_SPREAD:
            advice = f"Give a value from 0 to {self._MAX_SPREAD:g}"
            if 1 < width <= 100:
                advice = f"If that is a percentage, give {width / 100:g}"
            raise ValueError(
                f"spread = {width:g} is above {self._MAX_SPREAD:g}, the limit for {self.name}. It "
                "is the polydispersity: the standard deviation of the diameter divided by its "
                f"mean. {advice}"
            )
        size = state.one_number(state.sphere_diameter(diameter, radius), "the size")
        vars(self).update(spread=width, diameter=size)

    @abstractmethod
    def _log_density(self, x: Array) -> Array:
        """The logarithm of the probability density at x = diameter/mean, up to a constant."""

    @abstractmethod
    def _truncation_limits(self, sigmas: float, order: int) -> tuple[float, float]:
        """See `truncation_limits`."""


class Schulz(Distribution):
    """Schulz (gamma) size distribution, for polydisperse spheres.

    The number distribution of x = diameter/mean diameter is proportional to

        x^z exp[-(z + 1) x],    with z + 1 = 1/spread^2

    (M. Kotlarchyk and S.-H. Chen, J. Chem. Phys. 79, 2461 (1983)). It is SasView's "schulz"
    distribution, whose polydispersity `radius_pd` equals `spread`.

    Parameters
    ----------
    spread : float
        Polydispersity: the standard deviation of the diameter divided by its mean, from 0 to 1.
        With 0, every theory gives its result for monodisperse spheres.
    diameter, radius : float, optional
        Number-averaged size, in any unit of length; r is then in that unit, and q in its inverse.
        Give at most one of the two. The default is a diameter of 1.

    Raises
    ------
    ValueError
        If `spread` is out of range, the size is not positive, or both sizes are given.

    See Also
    --------
    LogNormal, Normal, Mixture

    Examples
    --------
    >>> sizes = hs.Schulz(spread=0.1, radius=50)
    >>> fluid = hs.PercusYevick().solve(eta=0.4, sizes=sizes)
    >>> round(fluid.measurable_structure_factor(0.07), 4)
    1.6376
    """

    name = "schulz"

    def _moment(self, order: int) -> float:
        return math.prod(1 + k * self.spread**2 for k in range(order))

    def _log_density(self, x: Array) -> Array:
        log = np.log(x)
        return (log - (x - 1)) / self.spread**2 - log

    def _truncation_limits(self, sigmas: float, order: int) -> tuple[float, float]:
        s2 = self.spread**2
        low, mean = sigmas * self.spread, 1 + order * s2
        high = low / math.sqrt(mean)
        # Both solve x - 1 - ln x = width^2/2, by a series whose error widens the interval.
        return math.exp(-low - low**2 / 6 - low**3 / 36), mean * (
            1 + high + high**2 / 3 + high**3 / 36
        )


class LogNormal(Distribution):
    """Log-normal size distribution, for polydisperse spheres.

    The number distribution of x = diameter/mean diameter is proportional to

        exp[-(ln x + w^2/2)^2/(2 w^2)]/x,    with w^2 = ln(1 + spread^2).

    The size that you give is the mean, whereas SasView and SASfit take the median and w. To
    convert from those, multiply the median by exp(w^2/2), and take spread = sqrt(exp(w^2) - 1).

    Parameters
    ----------
    spread : float
        Polydispersity: the standard deviation of the diameter divided by its mean, from 0 to 1.
    diameter, radius : float, optional
        Number-averaged size, in any unit of length; r is then in that unit, and q in its inverse.
        Give at most one of the two. The default is a diameter of 1.

    Raises
    ------
    ValueError
        If `spread` is out of range, the size is not positive, or both sizes are given.

    See Also
    --------
    Schulz, Normal, Mixture

    Examples
    --------
    SasView's log-normal distribution with a median radius of 50 and a width of 0.3:

    >>> w = 0.3
    >>> sizes = hs.LogNormal(np.sqrt(np.exp(w**2) - 1), radius=50 * np.exp(w**2 / 2))
    >>> round(sizes.radius, 1), round(sizes.spread, 3)
    (52.3, 0.307)
    """

    name = "lognormal"

    def _moment(self, order: int) -> float:
        return float((1 + self.spread**2) ** (order * (order - 1) / 2))

    def _log_density(self, x: Array) -> Array:
        variance, log = math.log1p(self.spread**2), np.log(x)
        return -((log + variance / 2) ** 2) / (2 * variance) - log

    def _truncation_limits(self, sigmas: float, order: int) -> tuple[float, float]:
        variance = math.log1p(self.spread**2)
        width = sigmas * math.sqrt(variance)
        return math.exp(-variance / 2 - width), math.exp((order - 0.5) * variance + width)


class Normal(Distribution):
    """Normal (Gaussian) size distribution, truncated at zero, for polydisperse spheres.

    The number distribution of x = diameter/mean diameter is proportional to

        exp[-(x - x0)^2/(2 w^2)],    for x > 0.

    x0 and w are such that the truncated distribution has the mean 1 and the standard deviation
    `spread`. Up to a polydispersity of about 25%, they are practically 1 and `spread`.

    Parameters
    ----------
    spread : float
        Polydispersity: the standard deviation of the diameter divided by its mean, from 0 to 0.75.
    diameter, radius : float, optional
        Number-averaged size, in any unit of length; r is then in that unit, and q in its inverse.
        Give at most one of the two. The default is a diameter of 1.

    Raises
    ------
    ValueError
        If `spread` is out of range, the size is not positive, or both sizes are given.

    See Also
    --------
    Schulz, LogNormal, Mixture

    Examples
    --------
    >>> sizes = hs.Normal(spread=0.05, radius=100)
    >>> hs.Calibrated().solve(eta=0.3, sizes=sizes).diameter
    200.0
    """

    name = "normal"
    _MAX_SPREAD = 0.75

    def _moment(self, order: int) -> float:
        centre, width = _untruncated(self.spread)
        before, moment = 1.0, 1.0
        for k in range(1, order):
            before, moment = moment, centre * moment + k * width**2 * before
        return moment

    def _log_density(self, x: Array) -> Array:
        centre, width = _untruncated(self.spread)
        return -(((x - centre) / width) ** 2) / 2

    def _truncation_limits(self, sigmas: float, order: int) -> tuple[float, float]:
        centre, width = _untruncated(self.spread)
        peak = centre / 2 + math.sqrt(centre**2 / 4 + order * width**2)
        return max(centre - sigmas * width, 0.0), peak + sigmas * width


@lru_cache(maxsize=64)
def _untruncated(spread: float) -> tuple[float, float]:
    """The centre and width of the Gaussian whose positive part has mean 1 and this `spread`."""
    if spread < 0.11:
        return 1.0, spread

    def mean(z: float) -> float:  # For width 1 and centre z. The mean square is 1 + z times it.
        return z + math.sqrt(2 / math.pi) * math.exp(-z * z / 2) / math.erfc(-z / math.sqrt(2))

    low, high = 0.0, 2 / spread
    for _ in range(56):
        z = (low + high) / 2
        low, high = (z, high) if (1 + z * mean(z)) / mean(z) ** 2 > 1 + spread**2 else (low, z)
    return z / mean(z), 1 / mean(z)


@dataclass(frozen=True, init=False, repr=False)
class Mixture(Sizes):
    """Mixture of spheres of discrete sizes, such as a binary mixture or a measured histogram.

    The mixture is additive: species i and j touch at the distance (d_i + d_j)/2. Only a `Mixture`
    has partial structure factors, and they keep the order in which the sizes are given.

    Parameters
    ----------
    diameters, radii : array_like
        Size of each species, in any unit of length; r is then in that unit, and q in its inverse.
        Give exactly one of the two. There may be up to 100,000 sizes (3000 for g(r)), and the
        largest may be up to a million times the smallest.
    fractions, volume_fractions : array_like
        Amount of each species, by number (mole fractions x_i) or by volume (x_i d_i^3). Give
        exactly one of the two. Either is normalised, so counts will do, and some may be zero.
        The total packing fraction is set by the theory's `eta`, and not here.

    Attributes
    ----------
    diameters, fractions : tuple of float
        The diameters and the normalised number fractions, however they were given.

    Raises
    ------
    ValueError
        If the two lists differ in length, a size is not positive, a fraction is negative, all
        fractions are zero, or one of the limits above is exceeded.

    See Also
    --------
    Schulz, LogNormal, Normal

    Examples
    --------
    >>> binary = hs.Mixture(diameters=[0.5, 1], fractions=[80, 20])
    >>> binary.fractions
    (0.8, 0.2)
    >>> hs.PercusYevick().solve(eta=0.45, sizes=binary).partial_structure_factors(7).round(3)
    array([[ 0.316, -0.142],
           [-0.142,  1.446]])
    """

    diameters: tuple[float, ...]
    fractions: tuple[float, ...]

    def __init__(
        self,
        diameters: ArrayLike | None = None,
        fractions: ArrayLike | None = None,
        *,
        radii: ArrayLike | None = None,
        volume_fractions: ArrayLike | None = None,
    ) -> None:
        size_name, given = _one_of(diameters=diameters, radii=radii)
        size = np.atleast_1d(state.positive(given, size_name)) * (1 if radii is None else 2)
        name, given = _one_of(fractions=fractions, volume_fractions=volume_fractions)
        weights = np.atleast_1d(state.non_negative(given, name))
        if size.ndim != 1 or size.shape != weights.shape:
            raise ValueError(
                f"{size_name} and {name} must be lists of one length, with an entry for each "
                f"species; got shapes {size.shape} and {weights.shape}"
            )
        if not 1 <= len(size) <= MAX_SIZES:
            raise ValueError(f"give a mixture from 1 to {MAX_SIZES} sizes, not {len(size)}")
        if not weights.any():
            raise ValueError(f"{name} are all zero; at least one must be positive")
        if size.max() > MAX_SIZE_RATIO * size.min():
            raise ValueError(
                f"the largest of the {size_name} is over 1e6 times the smallest; give them all in "
                "the same unit, or leave out the smallest and the largest"
            )
        if fractions is None or abs(weights.sum() - 1) > 1e-14:  # So that repr round-trips.
            weights = (
                weights / weights.max() / (size / size.max()) ** (3 if fractions is None else 0)
            )
            weights /= weights.sum()
        vars(self).update(diameters=tuple(size.tolist()), fractions=tuple(weights.tolist()))

    def __repr__(self) -> str:
        return f"Mixture(diameters={list(self.diameters)}, fractions={list(self.fractions)})"

    @cached_property
    def diameter(self) -> float:  # type: ignore[override]
        """Number-averaged diameter: the sum of x_i d_i, where x_i are the number fractions."""
        present = {d for d, x in zip(self.diameters, self.fractions, strict=True) if x}
        return present.pop() if len(present) == 1 else float(np.dot(self.diameters, self.fractions))

    @cached_property
    def spread(self) -> float:  # type: ignore[override]
        """Polydispersity: the standard deviation of the diameter, by number, over its mean."""
        x, fractions = components(self)
        return math.sqrt(fractions @ (x - 1) ** 2)

    def _moment(self, order: int) -> float:
        x, fractions = components(self)
        return float(fractions @ x**order)


def _one_of(**choices: ArrayLike | None) -> tuple[str, ArrayLike]:
    given = [(name, value) for name, value in choices.items() if value is not None]
    if len(given) != 1:
        got = "both" if given else "neither"
        raise ValueError(f"give exactly one of {' and '.join(choices)}; got {got}")
    return given[0]


DISTRIBUTIONS: Mapping[str, type[Distribution]] = MappingProxyType(
    {"schulz": Schulz, "lognormal": LogNormal, "normal": Normal}
)


def distribution_named(name: object) -> type[Distribution]:
    alias = str(name).strip().lower() in ("log-normal", "log_normal", "log normal")
    return LogNormal if alias else state.look_up(name, DISTRIBUTIONS, "distribution")


def mean_diameter(
    diameter: ArrayLike | None, radius: ArrayLike | None, sizes: Sizes | None
) -> Floats:
    """The mean diameter, from at most one of the three ways to give a size. The default is 1."""
    if sizes is None:
        return state.sphere_diameter(diameter, radius)
    if not isinstance(sizes, Sizes):
        raise ValueError(
            f"sizes must be a Schulz, LogNormal, Normal or Mixture, not {sizes!r:.60}. For a "
            "polydispersity of 10%, for example, pass sizes=Schulz(spread=0.1)"
        )
    if diameter is not None or radius is not None:
        raise ValueError(
            "give at most one of diameter, radius and sizes; the mean size goes in `sizes`, as in "
            "Schulz(spread=0.1, radius=50)"
        )
    return sizes.diameter


def is_polydisperse(sizes: Sizes | None) -> bool:
    return sizes is not None and sizes.spread > NO_SPREAD


def moment(sizes: Sizes, order: int) -> float:
    """The mean of (diameter/mean diameter)^order."""
    return sizes._moment(order)


def components(mixture: Mixture) -> tuple[Array, Array]:
    """The diameters over their mean, and their number fractions."""
    return np.array(mixture.diameters) / mixture.diameter, np.array(mixture.fractions)


def truncation_limits(distribution: Distribution, sigmas: float, order: int) -> tuple[float, float]:
    """The least and greatest diameter/mean, without tails as rare as a Gaussian's beyond `sigmas`.

    The upper tail is weighted by diameter^order.
    """
    return distribution._truncation_limits(sigmas, order)


def log_density(distribution: Distribution, x: Array) -> Array:
    """The logarithm of the probability density at x = diameter/mean, up to a constant."""
    return distribution._log_density(x)

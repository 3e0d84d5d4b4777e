"""How S(q) and g(r) of one state change with each coefficient of the correction that is fitted.

That correction is the last of the state's expansions: the fluid's, or else the glass's. Each
derivative is for one pair function and one gamma density, and is still to be multiplied by the
`state_functions`.
"""

from functools import cached_property

import numpy as np

from hardspheres._numerics.inversion import invert_causal
from hardspheres._numerics.polynomials import gauss_panels
from hardspheres.sizes import Mixture
from hardspheres.theories.calibrated.corrections import (
    Coefficients,
    as_solution,
    corrected_partials,
)
from hardspheres.theories.integrals import Neighbours
from hardspheres.theories.polydisperse.scattering import amplitudes_on_nodes

# The inverse transform's tolerance is made for a whole g(r), and a fit needs this much less.
_TOLERANCE_FACTOR = 1e3


class Derivatives:
    def __init__(
        self, eta: float, sizes, coefficients: Coefficients, crossover: bool = True
    ) -> None:
        self.sizes, self._partials = sizes, corrected_partials(eta, sizes, coefficients, crossover)
        self.solution, self._quadrature = as_solution(self._partials), self._partials.quadrature
        self._correction = self._partials.corrections[0]
        self.state_functions = self._correction.expansions[-1].state_functions

    def of_scattering(self, q: np.ndarray, amplitude) -> np.ndarray:
        """Of the measurable S(q), indexed by q, pair function and gamma density."""
        grid = self._quadrature.grid(max(level for level, _ in self._quadrature.levels(q)))
        phases, f = grid.waves(q), amplitude(q, grid.diameters)
        transform = self._partials.laplace(grid).at(q, phases)
        pairs = self._of_transform(q, transform, amplitudes_on_nodes(f, grid, phases))
        mean_square = f**2 @ grid.fractions
        return -4 * np.pi * self._partials.density * pairs.imag / (q * mean_square)[:, None, None]

    def of_mean_pair(self, up_to: float):
        """Of r g(r) between two spheres of the mean size, as a function of the gap."""

        def scaled(q, transform):
            return self._of_transform(q, transform, self._mean_size) / _TOLERANCE_FACTOR

        table = self._inverted(scaled, 200, up_to)
        return lambda gaps: _TOLERANCE_FACTOR * table(gaps)

    def mean_pair(self, up_to: float):
        """r (g - 1) itself, between two spheres of the mean size, as a function of the gap."""

        def of_r_h(q, transform):
            of_r_g = self._partials.corrected(q, transform) @ self._mean_size @ self._mean_size
            return of_r_g - 1 / (1j * q) + 1 / q**2

        return self._inverted(of_r_h, 3200, up_to)

    def binned(self, edges: np.ndarray) -> np.ndarray:
        """The mean of the number-averaged g(r) between these edges."""
        if isinstance(self.sizes, Mixture):  # Its g jumps within some of the bins.
            counts = np.diff(Neighbours(self.solution).within(edges))
            integrals = counts / (4 * np.pi * self._partials.density)
        else:
            r, weights = gauss_panels(edges, 4)
            terms = weights * r**2 * self.solution.radial_distribution(r)
            integrals = terms.reshape(-1, 4).sum(axis=1)
        return 3 * integrals / np.diff(edges**3)

    def _inverted(self, spectrum, highest_q: float, up_to: float):
        """The inverse Laplace transform of `spectrum(q, transform)`."""
        grid = self._quadrature.grid()
        laplace = self._partials.laplace(grid)
        return invert_causal(
            lambda q: spectrum(q, laplace.at(q, grid.waves(q))),
            lambda q: spectrum(q, laplace.asymptote(q)),
            1,
            highest_q,
            up_to,
        )

    @cached_property
    def _mean_size(self) -> np.ndarray:
        return self._quadrature.interpolate(np.ones(1))[0]

    def _of_transform(self, q, transform, on_nodes: np.ndarray) -> np.ndarray:
        """v^T R^T w R v, for each term of w in turn."""
        dressed = transform.response @ on_nodes[..., None]
        pairs = (dressed * dressed.swapaxes(1, 2)).reshape(len(q), -1)
        by_pair = pairs @ self._correction.between(self._quadrature.nodes).T
        gammas = self._correction.expansions[-1].gammas
        return by_pair[..., None] * self._correction.in_q(gammas, q, transform.asymptotic)[:, None]

"""What a fit of the tails needs: the change per coefficient of the last tail, before `features`."""

import numpy as np

from ..._numerics.bessel import waves
from ..._numerics.blocks import Profile
from ..._numerics.inversion import invert_causal
from ..._numerics.size_rules import levels
from ...state import Array, Floats
from .._integrals import Neighbours
from .._solution import Amplitude
from ..unequal.laplace import Transform
from .corrected import Corrected

_LENIENCE = 1e3  # The inversion's tolerance is made for a whole g(r), and a fit needs far less.


class Terms(Corrected):
    def scattering_terms(self, q: Array, amplitude: Amplitude) -> Floats:
        """In the measurable S(q), indexed by q, shape and bump."""
        level = max(level for level, _ in levels(self.sizes, q))
        laplace = self._laplace(level)
        phases, f = self._amplitudes(q, level, amplitude)
        fractions, transform = laplace.rule.fractions, laplace.at(q, phases)
        v = (fractions * f * (phases.cos - 1j * phases.sin)) @ laplace.basis
        terms = self._between(q, transform, v)
        return -4 * np.pi * laplace.density * terms.imag / (q * (f**2 @ fractions))[:, None, None]

    def pair_terms(self) -> Profile:
        """In r g(r) between two spheres of the mean size, indexed by gap, shape and bump."""
        laplace, basis = self._laplace(0), self._basis(np.ones(1))[0]

        def terms(q: Array, transform: Transform) -> Floats:
            return self._between(q, transform, basis) / _LENIENCE

        def near(q: Array) -> Floats:
            return terms(q, laplace.at(q, waves(np.outer(q, laplace.rule.diameters / 2))))

        table = invert_causal(near, lambda q: terms(q, laplace.far(q)), 1, 200)
        return lambda gaps: _LENIENCE * table(gaps)

    def binned(self, edges: Array) -> Floats:
        """The mean of the centres' g(r) between these edges, wherever the contacts fall."""
        return np.diff(Neighbours(self).within(edges)) / np.diff(
            4 * np.pi / 3 * self.density * edges**3
        )

    def mean_pair(self, gaps: Array) -> Floats:
        """r (g - 1) between two spheres of the mean size."""
        basis = self._basis(np.ones(1))[0]
        return self._beyond(gaps) @ basis @ basis

    def _between(self, q: Array, transform: Transform, weights: Floats) -> Floats:
        dressed = transform.response @ weights[..., None]
        pairs = (dressed * dressed.swapaxes(1, 2)).reshape(len(q), -1) @ self._shapes.T
        return pairs[..., None] * self._bumps(self._tails[-1][0], q, transform.far)[:, None]

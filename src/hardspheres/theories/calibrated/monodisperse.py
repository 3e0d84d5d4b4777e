"""A fitted correction to g(r) of the monodisperse fluid, and its effect on S(q).

    r dg(r) = sum over k of (eta/eta_max)^power_k spline_k(r)

Each spline is quintic, is zero at contact, goes smoothly to zero at its last knot, and adds nothing
to the volume integral of g(r). So the contact value, the core condition and S(0) are unchanged.
"""

import json
from functools import cache, cached_property
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline, CubicSpline

from ..._numerics.panels import quintic_rule
from ..._numerics.polynomials import horner
from ..._numerics.trigonometry import sine_and_cosine
from ...state import ETA_PER_RHO, Array, Floats

DEGREE = 5
# The transform is tabulated up to _TABLE_END. Past it, only the contact terms exceed 1e-8.
_PER_UNIT, _TABLE_END = 32, 320


def spline_basis(knots: Array) -> BSpline:
    """The B-splines on these knots that vanish at contact and at the last knot, as columns."""
    padded = np.pad(knots, DEGREE, mode="edge")
    return BSpline(padded, np.eye(len(knots) + DEGREE - 1)[:, 1:-DEGREE], DEGREE)


def transform(splines: BSpline, q: Array) -> Array:
    """The radial transform of spline(r)/r: a row for each spline, and a column for each q."""
    rule, knots = quintic_rule(), np.unique(splines.t)
    total = np.zeros((splines.c.shape[1], len(q)))
    for middle, half in zip((knots[1:] + knots[:-1]) / 2, np.diff(knots) / 2, strict=True):
        samples = splines(middle + half * rule.nodes)
        present = samples.any(axis=0)  # Most splines of a basis are zero between any two knots.
        total[present] += rule.transform(samples[:, present, None], middle, half, q)
    return total


class Correction:
    def __init__(
        self, *, rho_max: float, powers: ArrayLike, knots: ArrayLike, coefficients: ArrayLike
    ) -> None:
        self.eta_max = rho_max * ETA_PER_RHO
        self.powers = np.array(powers, float)
        basis = spline_basis(np.array(knots, float))
        self._splines = BSpline(basis.t, basis.c @ np.transpose(coefficients), DEGREE)

    def spline(self, eta: float) -> BSpline:
        """r dg(r)."""
        weights = (eta / self.eta_max) ** self.powers
        return BSpline(self._splines.t, self._splines.c @ weights, DEGREE)

    def pair(self, r: Array, eta: float) -> Array:
        """The change in g(r), for r >= 1."""
        values = self._splines(np.minimum(r, self._splines.t[-1]))
        return np.asarray(values @ (eta / self.eta_max) ** self.powers / r)

    def structure(self, q: Array, eta: float | Array) -> Floats:
        """The change in S(q), for an eta that is a float, a column, or pairs with q."""
        weights = np.power.outer(eta / self.eta_max, self.powers + 1)
        largest = q.item(q.argmax())
        position = (np.minimum(q, _TABLE_END) if largest > _TABLE_END else q) * _PER_UNIT
        index = position.astype(np.intp)
        position -= index
        if isinstance(eta, float):  # Sum the powers by piece or by point, whichever are fewer.
            pieces = int(min(largest, _TABLE_END) * _PER_UNIT) + 1
            rows = self._table[:pieces] if pieces < len(q) else self._table.take(index, axis=0)
            cubics = rows.reshape(-1, len(weights)).dot(weights).reshape(-1, 4)
            change = horner((cubics.take(index, axis=0) if pieces < len(q) else cubics).T, position)
        else:
            each = horner(self._table[index].transpose(1, 0, 2), position[:, None])
            change = weights[:, 0] @ each.T if eta.ndim == 2 else np.sum(weights * each, axis=-1)
        if largest > _TABLE_END:
            far = (q > _TABLE_END).nonzero()[0]
            slopes = [
                (weights @ row)[far] if weights.ndim == 2 else weights @ row
                for row in self._at_contact
            ]
            u = 1 / q[far]
            sin, cos = sine_and_cosine(q[far])
            even = horner(slopes[::2], -u * u)
            odd = horner(slopes[1::2], -u * u)
            change[..., far] = u * u * (even * cos - u * odd * sin)
        return change

    @cached_property
    def _table(self) -> Array:
        """Cubic pieces of the change in S(q) at eta_max, indexed by piece, term and power."""
        index = np.arange(_TABLE_END * _PER_UNIT + 2)
        # In pieces, most of which need only one of the rule's two methods.
        parts = [transform(self._splines, q) for q in np.array_split(index / _PER_UNIT, 6)]
        values = self.eta_max / ETA_PER_RHO * np.hstack(parts).T
        even = ((1, np.zeros(len(self.powers))), "not-a-knot")
        return np.ascontiguousarray(CubicSpline(index, values, bc_type=even).c[::-1].swapaxes(0, 1))

    @cached_property
    def _at_contact(self) -> Array:
        return np.asarray(
            24 * self.eta_max * np.array([self._splines(1.0, k) for k in range(DEGREE + 1)])
        )


@cache
def shipped() -> Correction:
    """The correction that tools/calibrate.py fitted."""
    return Correction(**json.loads((files(__package__) / "monodisperse.json").read_text("utf-8")))

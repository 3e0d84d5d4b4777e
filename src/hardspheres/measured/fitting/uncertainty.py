"""The errors of a finished fit, from the covariance (J^T J)^-1 of its Jacobian J."""

import math
from collections.abc import Callable
from itertools import combinations
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ... import units
from ...state import Array
from .. import derived
from ..parameters import PARAMETERS, FitParameter, Values
from .least_squares import Optimum, Problem

# A coordinate that moves this many times as far as the noise does is not determined at all: the
# Jacobian is singular but for rounding.
_SINGULAR = 1e12
_EPSILON = float(np.finfo(float).eps)
_TINY = float(np.finfo(float).tiny)
# The step in strides for the derivative of a plain formula, which may be this short.
_DIFFERENCE = 1e-7
# A point that the fit is sure to pass through tells nothing of the noise, so its share is limited.
_MOST_LEVERAGE = 0.999


class Uncertainties(NamedTuple):
    errors: Values  # Of the free parameters, and of what is `derived` from them.
    correlations: list[tuple[str, str, float]]  # Of each pair of free parameters.


def uncertainties(problem: Problem, best: Optimum, variance: float) -> Uncertainties:
    """`variance` is the rise in chi^2 that is worth one standard error."""
    if not problem.free:
        return Uncertainties({}, [])
    response = _Response(problem, best, variance)
    gradients = {name: _gradient_for(PARAMETERS[name], problem, best) for name in problem.free}
    errors = {}
    for name, gradient in gradients.items():
        value = best.values[name]
        error = response.error(gradient)
        if PARAMETERS[name].power == 2:
            error = _error_of_root(value, error)
        errors[name] = max(error, _EPSILON * abs(value), _TINY)  # An error of 0 means fixed.
    if problem.model.quantity == "iq":
        for name, function in derived.functions(units.length_of(problem.data.q_unit)).items():
            gradient = _gradient(function, problem, best)
            errors[name] = math.inf if np.isnan(gradient).any() else response.error(gradient)
    directions = {name: response.direction(gradient) for name, gradient in gradients.items()}
    pairs = combinations(problem.free, 2)
    return Uncertainties(errors, [(a, b, float(directions[a] @ directions[b])) for a, b in pairs])


def _gradient_for(parameter: FitParameter, problem: Problem, best: Optimum) -> Array:
    """The gradient of a parameter, or of its square if that is its coordinate."""
    columns = [p.name for p in problem.nonlinear] + problem.linear
    own_column = np.eye(len(columns))[columns.index(parameter.name)]
    if parameter.linear:
        return np.asarray(own_column)
    if parameter.power > 0:
        return np.asarray(parameter.stride * own_column)
    return _gradient(itemgetter(parameter.name), problem, best)


def _gradient(function: Callable[[Values], float], problem: Problem, best: Optimum) -> Array:
    """How a function of the nonlinear values changes along each column of the Jacobian."""
    coordinates = problem.coordinates(best.values)
    origin = np.zeros(len(problem.nonlinear))
    slopes = coordinates.slopes(
        lambda x: np.array([function(coordinates.values(x))]), origin, _DIFFERENCE
    )
    return np.append(slopes, np.zeros(len(problem.linear)))


def _error_of_root(root: float, error_of_square: float) -> float:
    """A square root is far from straight near 0, so this is half the length of the interval."""
    above = math.sqrt(root**2 + error_of_square)
    if error_of_square > root**2:  # The interval reaches 0.
        return max(above - root, above / 2)
    return error_of_square / (above + math.sqrt(root**2 - error_of_square))


class _Response:
    """How the fitted parameters move with each independent part of the noise."""

    def __init__(self, problem: Problem, best: Optimum, variance: float) -> None:
        jacobian = problem.jacobian(best.values)
        lengths = np.abs(jacobian).max(axis=0)
        felt = lengths > 0  # The exponent of an upturn of height 0, for one, has no effect at all.
        parts, singular, axes = np.linalg.svd(
            jacobian[:, felt] / lengths[felt], full_matrices=False
        )
        moves = np.zeros((len(felt), felt.sum()))
        moves[felt] = axes.T / np.maximum(singular, _EPSILON**2)
        self._determined = felt & (np.linalg.norm(moves, axis=1) < _SINGULAR)
        self._moves = moves / np.where(felt, lengths, 1)[:, None]
        self._noise = math.sqrt(variance)
        # With no error bars the noise may be uneven, which the estimate HC2 allows for:
        # MacKinnon and White, J. Econometrics 29, 305 (1985).
        self._uneven = np.zeros_like(parts)
        if not problem.is_weighted:
            leverage = np.minimum(np.sum(parts**2, axis=1), _MOST_LEVERAGE)
            self._uneven = parts * (best.residuals / np.sqrt(1 - leverage))[:, None]

    def error(self, gradient: Array) -> float:
        """The standard error of a quantity with this gradient."""
        if np.any(gradient[~self._determined]):
            return math.inf
        moves = gradient @ self._moves
        return max(math.hypot(*moves) * self._noise, math.hypot(*(self._uneven @ moves)))

    def direction(self, gradient: Array) -> Array:
        """A unit vector. The scalar product of two is the correlation of their quantities."""
        moves = gradient @ self._moves
        return np.asarray(moves / (math.hypot(*moves) or 1))

"""Taylor coefficients of Z at eta = 0."""

from typing import Any

import numpy as np

from .._numerics.sampling import Function, sample
from ..state import Array


class Series:
    """A truncated power series, which a formula takes in place of a number."""

    def __init__(self, terms: Any) -> None:
        self.terms: Array = terms

    def _like(self, other: Any) -> Array:
        if isinstance(other, Series):
            return other.terms
        return np.eye(1, len(self.terms))[0] * float(other)  # type: ignore[no-any-return]

    def __add__(self, other: Any) -> "Series":
        return Series(self.terms + self._like(other))

    def __sub__(self, other: Any) -> "Series":
        return Series(self.terms - self._like(other))

    def __rsub__(self, other: Any) -> "Series":
        return Series(self._like(other) - self.terms)

    def __neg__(self) -> "Series":
        return Series(-self.terms)

    def __mul__(self, other: Any) -> "Series":
        return Series(np.convolve(self.terms, self._like(other))[: len(self.terms)])

    def __truediv__(self, other: Any) -> "Series":
        divisor, quotient = self._like(other), np.zeros(len(self.terms))
        for k, term in enumerate(self.terms):
            quotient[k] = (term - quotient[:k] @ divisor[k:0:-1]) / divisor[0]
        return Series(quotient)

    def __rtruediv__(self, other: Any) -> "Series":
        return Series(self._like(other)) / self

    def __pow__(self, exponent: Any) -> "Series":
        if exponent != int(exponent):
            raise TypeError("a series takes only whole powers")
        power = Series(self._like(1))
        for _ in range(abs(int(exponent))):
            power = power * self
        return power if exponent >= 0 else 1 / power

    def __eq__(self, other: object) -> bool:
        raise TypeError("a formula that branches has no single series")

    def __bool__(self) -> bool:
        return self != 0

    __radd__ = __add__
    __rmul__ = __mul__


def taylor_coefficients(f: Function, count: int) -> Array:
    exact = _by_arithmetic(f, count)
    if exact is not None:
        return exact
    # Two fits that share neither their span nor their degree vouch for each other.
    first, second = _by_fitting(f, 0.2, 14), _by_fitting(f, 0.13, 12)[:13]
    agree = np.abs(first[:13] - second) <= 1e-4 * np.maximum(np.abs(second), 1)
    known = int(np.argmin(np.append(agree, False)))
    if count > known:
        raise ValueError(
            f"only {known} of the {count} virial coefficients can be found from the values of "
            "this Z; write it with +, -, *, / and whole powers to get any number"
        )
    return first[:count]


def local_polynomial(f: Function, span: float) -> Array:
    """Coefficients of a polynomial that equals f from 0 to a small `span`."""
    exact = _by_arithmetic(f, 8)
    return _by_fitting(f, span, 5) if exact is None else exact


def _by_arithmetic(f: Function, count: int) -> Array | None:
    try:
        with np.errstate(all="ignore"):
            terms: Array = f(Series(np.eye(1, count, 1)[0])).terms
    except Exception:  # The function does something that a series cannot.
        return None
    return terms if np.isfinite(terms).all() else None


def _by_fitting(f: Function, span: float, degree: int) -> Array:
    points = span * (1 - np.cos(np.pi * (np.arange(80) + 0.5) / 80)) / 2
    values = sample(f, points)
    if not np.isfinite(values).all():
        raise ValueError(f"Z is not finite everywhere from eta = 0 to {span:g}")
    fitted = np.polynomial.Chebyshev.fit(points, values, degree)
    terms = fitted.convert(kind=np.polynomial.Polynomial).coef
    return np.pad(np.asarray(terms, np.float64), (0, degree + 1 - len(terms)))

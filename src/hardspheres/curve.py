"""A measured or simulated curve."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from . import state
from .state import Array


class DataWarning(UserWarning):
    """A warning about the user's data, or about a fit to them.

    It says what was assumed in reading an ambiguous file, which points were left out, or why a
    result may be unreliable. To make every such warning an error, call
    ``warnings.simplefilter("error", hs.DataWarning)``.
    """


@dataclass(frozen=True)
class Origin:
    """What a file says of its curve, beside the numbers. None means that it does not say."""

    quantity: str | None = None  # sq, sm, iq, cq, gr, cr, u, z, s-1 or q(s-1)
    axis: str | None = None  # q, r, theta, 2theta, angle, eta or rho
    r_unit: str | None = None  # Such as "nm".
    slit: bool = False  # The curve is smeared by a slit, which `resolution` cannot describe.
    column_numbers: tuple[int, ...] = ()  # Of q, value, error and resolution; 0 for an absent one.
    theory: str | None = None  # That made one of our own tables, such as "Calibrated()".
    sizes: str | None = None  # Of such a table, if it is for polydisperse spheres.
    stated: bool = False  # The user gave the quantity, with `form`, which outranks the shape.


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Curve:
    """A measured or simulated curve, such as S(q), I(q) or g(r), with its uncertainties.

    `read_curve` makes one from a file. The fits and the plots take it as their data. Each
    parameter is also an attribute. The points keep their order, and a missing or masked entry is
    NaN.

    Parameters
    ----------
    q : array_like
        Wavenumber q = (4π/λ) sin θ, where 2θ is the scattering angle, in `q_unit`. For g(r), c(r)
        or u(r) it holds r, and for Z the density.
    value : array_like
        The value at each q.
    error : float or array_like, optional
        Standard error of the value, in the value's unit. Without it, a fit is unweighted.
    q_unit : str, optional
        Unit of q, such as "1/A" or "1/nm". A fitted size is in its inverse.
    resolution : float or array_like, optional
        The instrument's resolution, as the standard deviation of a Gaussian in q, in the unit
        of q. A fit smears its model with it.
    name : str, default "data"
        The curve's label in plots.
    columns : tuple of str, optional
        The file's headings of q, the value and any error.
    origin : Origin, optional
        What else the file stated, such as the quantity and the unit of r. `read_curve` sets it.

    Raises
    ------
    ValueError
        If the arrays differ in length, or a resolution is negative or infinite.

    Examples
    --------
    >>> q = np.array([0.01, 0.02, 0.03])
    >>> hs.Curve(q, [9.5, 7.1, 4.2], error=0.1, q_unit="1/A", resolution=0.05 * q)
    <Curve 'data': 3 points with errors, q_unit='1/A'>
    """

    q: Array
    value: Array
    error: Array | None
    q_unit: str | None
    name: str
    columns: tuple[str, ...]
    # A pickle that lacks these two finds them here.
    resolution: Array | None = None
    origin: Origin = Origin()

    def __init__(
        self,
        q: ArrayLike,
        value: ArrayLike,
        error: ArrayLike | None = None,
        q_unit: str | None = None,
        *,
        resolution: ArrayLike | None = None,
        name: str = "data",
        columns: tuple[str, ...] = (),
        origin: Origin | None = None,
    ) -> None:
        x = np.array(state.as_floats(q, "q"))
        y = np.array(state.as_floats(value, "value"))
        if x.ndim != 1 or y.shape != x.shape:
            raise ValueError("q, value and any error must be lists of one length")
        errors = _beside(x, error, "error")
        width = _beside(x, resolution, "resolution")
        if width is not None and np.any(bad := (width < 0) | np.isinf(width)):
            raise ValueError(f"resolution must be finite and not negative; got {width[bad][0]:g}")
        vars(self).update(q=x, value=y, error=errors, q_unit=q_unit, resolution=width)
        vars(self).update(name=name, columns=columns, origin=origin or Origin())

    def __len__(self) -> int:
        return len(self.q)

    def __repr__(self) -> str:
        errors = "without" if self.error is None else "with"
        return f"<Curve {self.name!r}: {len(self)} points {errors} errors, q_unit={self.q_unit!r}>"


def _beside(q: Array, given: ArrayLike | None, name: str) -> Array | None:
    if given is None:
        return None
    values = state.as_floats(given, name)
    if np.shape(values) not in ((), q.shape):
        raise ValueError(f"q, value and any {name} must be lists of one length")
    return np.full(q.shape, values)


def select(curve: Curve, points: slice | ArrayLike) -> Curve:
    """The points that a mask, a slice or a list of indices picks, with all else kept."""
    arrays = {name: getattr(curve, name) for name in ("q", "value", "error", "resolution")}
    return replace(curve, **{name: a[points] for name, a in arrays.items() if a is not None})


def describe_columns(curve: Curve) -> str:
    """Such as "q = 1 (Q), value = 3 (S)", or nothing if the curve is not from a text table."""
    roles = ("q", "value", "error", "resolution")
    parts = []
    for k, number in enumerate(curve.origin.column_numbers):
        heading = curve.columns[k] if k < len(curve.columns) else ""
        if number and heading:
            parts.append(f"{roles[k]} = {number} ({heading})")
        elif number:
            parts.append(f"{roles[k]} = {number}")
    return ", ".join(parts)

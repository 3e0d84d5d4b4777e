"""From what a file holds to what a curve means: q, S(q), and the resolution as a Gaussian."""

import math
import re
from dataclasses import replace

import numpy as np

from ... import units
from ...curve import Curve
from ...state import ETA_PER_RHO, Array
from .request import ReadingRequest

_FWHM = math.sqrt(8 * math.log(2))  # This is in standard deviations of a Gaussian.
_BIN = math.sqrt(12)  # This is the width of a uniform distribution, in its standard deviations.
_WIDTHS = {"fwhm|full.width.(at.)?half": _FWHM, "hwhm|half.width": _FWHM / 2, "^bin$": _BIN}
_UNSHADOWED = 0.99  # A point that the beam stop dims by under 1%, a usual error bar, is kept.


def converted(curve: Curve, request: ReadingRequest) -> Curve:
    if request.wavelength is not None:
        curve = _against_q(curve, request.wavelength, request)
    if request.form is not None:
        curve = _as_structure_factor(curve, request.form, request.notes)
    return curve


def without_shadow(q: Array, value: Array, factor: Array, notes: list[str]) -> Array:
    """The values, with NaN where NIST's shadow factor says that the beam stop dims them."""
    dimmed = factor < _UNSHADOWED
    if dimmed.all() or not dimmed.any():  # A program with no such factor may fill in zeros.
        return value
    notes.append(
        f"left out {dimmed.sum()} point(s) in the shadow of the beam stop, from q = "
        f"{q[dimmed].min():g} to {q[dimmed].max():g}, by the file's shadow factor"
    )
    return np.where(dimmed, np.nan, value)


def z_from_pressure(
    density: Array, pressure: Array, error: Array | None, axis: str | None
) -> tuple[Array, Array | None]:
    """Z = P/rho and its error, for P in kT/sigma^3. At zero density, P = 0 is the ideal gas."""
    if axis not in ("eta", "rho"):
        raise ValueError(
            "the file gives a pressure, but to turn that into Z, the column of the density must "
            "be headed rho or eta"
        )
    rho = density / (ETA_PER_RHO if axis == "eta" else 1)
    rho[(rho == 0) | np.isinf(rho)] = np.nan
    ideal = (density == 0) & (pressure == 0)
    z = np.where(ideal, 1.0, pressure / rho)
    return z, None if error is None else np.where(ideal, 0.0, error / rho)


def standard_deviation(width: Array, description: str) -> Array:
    """A resolution may be described as a full width or a half width."""
    for words, deviations in _WIDTHS.items():
        if re.search(words, description.lower()):
            return width / deviations
    return width


def checked_resolution(width: Array | None, notes: list[str]) -> tuple[Array | None, bool]:
    """The widths, if any is positive, and whether they mark a slit: NIST gives minus its length."""
    if width is None:
        return None, False
    width = np.where(np.isfinite(width), width, np.nan)
    negative = width[width < 0]
    if len(negative) > 1 and np.ptp(negative) == 0:
        return None, True
    if count := len(negative):
        notes.append(f"the resolution is negative at {count} points, and was taken as unknown")
    if not np.any(width > 0):
        return None, False
    return np.where(width < 0, np.nan, width), False


def _against_q(curve: Curve, wavelength: float, request: ReadingRequest) -> Curve:
    """q = (4 pi/wavelength) sin(theta), where 2 theta is the scattering angle."""
    axis = curve.origin.axis
    heading = curve.columns[0] if curve.columns else ""
    if axis not in ("2theta", "theta", "angle", None) or (curve.q_unit and not request.q_unit):
        raise ValueError(f"a wavelength converts an angle, but this is against {axis or 'q'}")
    unit = units.angle_in(heading) or units.DEGREE
    largest = np.max(np.abs(curve.q), initial=0, where=np.isfinite(curve.q)) * unit
    if largest > np.pi and not np.isclose(largest, np.pi):
        raise ValueError(f"a scattering angle cannot be {np.degrees(largest):g} degrees")
    is_half = axis == "theta" and largest <= np.pi / 2
    if axis == "theta":
        taken = "half the" if is_half else "the whole"
        request.notes.append(
            f"theta was taken for {taken} scattering angle. It is half in diffraction, and the "
            "whole in light scattering; to say that it is the whole, head the column 'angle'"
        )
    to_theta = unit if is_half else unit / 2
    largest_q = 4 * np.pi / wavelength
    theta = np.where(np.isfinite(curve.q), curve.q, np.nan) * to_theta
    width = curve.resolution
    if width is not None:
        width = largest_q * np.abs(np.cos(theta)) * to_theta * width
    origin = replace(curve.origin, axis="q")
    q = largest_q * np.sin(theta)
    return replace(curve, q=q, q_unit=request.q_unit, resolution=width, origin=origin)


def _as_structure_factor(curve: Curve, form: str, notes: list[str]) -> Curve:
    axis = curve.origin.axis
    said = curve.origin.quantity
    if form == "q(s-1)" and axis in ("2theta", "theta", "angle"):
        raise ValueError("the curve is against an angle, so needs wavelength= (--wavelength) too")
    if axis == "r" or said in ("gr", "cr"):
        raise ValueError("form is for a structure factor, but this curve is against r")
    if said in ("s-1", "q(s-1)") and said != form:
        notes.append(f"the curve is headed {curve.columns[1]!r}, but was read as {form}")
    origin = replace(curve.origin, quantity="sq", stated=True)
    if form == "s":
        return replace(curve, origin=origin)
    divisor = np.where(curve.q > 0, curve.q, np.nan) if form == "q(s-1)" else 1
    value = 1 + curve.value / divisor
    # Programs fill the range that was not measured with zeros, which would now read as S = 1.
    first = np.min(curve.q, where=(curve.value != 0) & np.isfinite(curve.q), initial=np.inf)
    padding = (curve.q < first) & np.isfinite(value)
    if padding.any() and first < np.inf:
        value[padding] = np.nan
        notes.append(f"zeros below q = {first:g} were taken for padding, not data")
    error = None if curve.error is None else curve.error / divisor
    return replace(curve, value=value, error=error, origin=origin)

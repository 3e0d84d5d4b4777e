"""What a curve is, so that a g(r) or an I(q) is not fitted or drawn as S(q).

The file's headings are asked first, and then the curve's shape, which shapes.py judges. A shape
that contradicts what the user has stated gives a warning, and never an error.
"""

import math
import re
from dataclasses import replace

from .. import units
from ..curve import Curve, Origin, select
from ..reference import RadialCurve
from .shapes import (
    LEAST_POINTS,
    falls_away,
    in_order,
    oscillates_coarsely,
    shape_of,
    starts_with_spike,
    which_negative_curve,
)

_NAMES = {
    "sq": "S(q)",
    "sm": "S(q)",
    "iq": "I(q)",
    "cq": "rho c(q)",
    "gr": "g(r)",
    "cr": "c(r)",
    "z": "Z",
    "u": "a pair potential",
    "s-1": "S(q) - 1",
    "q(s-1)": "q (S(q) - 1)",
}
_RADIAL = ("gr", "cr")
_ABOUT_ZERO = ("s-1", "q(s-1)")
_FIT_INTENSITY = "fit it with fit_intensity (fit --intensity)"
_INTENSITY = "like an intensity I(q): it decays at high q, where a structure factor levels off"
IF_INTENSITY = f"If the curve is an intensity I(q), {_FIT_INTENSITY}"
_IF_S = "If it is S(q), read it with form='s' (--form s)"
_ADVICE = {
    "sq": "Fit it with fit_structure_factor (fit, without --intensity), or plot it as sq",
    "iq": f"Instead, {_FIT_INTENSITY}, or plot it with --quantity iq",
    "gr": "Plot it with --quantity gr, or turn it into S(q) with radial_transform",
    "cq": "Plot it with --quantity cq",
    "cr": "Plot it with --quantity cr",
    "z": "Give it as the equation of state (--eos), or plot it with --quantity z",
    "u": "Give it to Potential (--potential)",
    "s-1": "Read it with form='s-1' (--form s-1), or 'q(s-1)' if it has a factor of q",
    "q(s-1)": "Read it with form='q(s-1)' (--form 'q(s-1)'), or 's-1' if it has no factor of q",
}
_SHAPES = {
    "sq": "like S(q): it rises to a peak and then levels off",
    "gr": "like g(r): it is about 0 up to a sharp edge, or falls from one",
    "cr": "like c(r): it is negative up to a step, and about 0 beyond",
    "s-1": "like S(q) - 1: it oscillates about 0",
    "q(s-1)": "like q (S(q) - 1): it oscillates about 0",
}


def as_curve(data: Curve | RadialCurve) -> Curve:
    """A `Curve` as it is, or one made of a g(r) from `hs.reference`."""
    if isinstance(data, Curve):
        return data
    if isinstance(data, RadialCurve):
        return Curve(*data, name="our simulation", origin=Origin("gr", "r"))
    raise ValueError("the data must be a Curve: hs.read_curve(path) or hs.Curve(q, value, error)")


def length_unit(curve: Curve) -> str | None:
    """The unit of the curve's r, or of its 1/q."""
    return curve.origin.r_unit or units.length_of(curve.q_unit)


def in_unit(curve: Curve, length: str, variable: str) -> Curve:
    """The curve with its `variable`, "q" or "r", in 1/length or length, if both units are known."""
    source = length_unit(curve)
    target = units.parse_length(length)
    if source is None or target is None:
        return curve
    factor = units.length_factor(source, target)
    if variable == "r":
        origin = replace(curve.origin, r_unit=target)
        return replace(curve, q=curve.q * factor, q_unit=None, origin=origin)
    width = None if curve.resolution is None else curve.resolution / factor
    return replace(curve, q=curve.q / factor, q_unit=f"1/{target}", resolution=width)


def require(curve: Curve, wanted: str, q_range: tuple[float, float] = (0, math.inf)) -> list[str]:
    """Raise ValueError, with advice, unless the curve can be the quantity that is `wanted`.

    Give the whole curve, and the range that will be used. Returns any warnings.
    """
    wanted = "sq" if wanted == "sm" else wanted
    _require_by_heading(curve, wanted)
    if curve.origin.theory is not None:  # One of our own tables holds what its header says.
        return []
    if wanted == "cq":  # Its shape is too like that of S - 1 to judge by.
        return []
    if starts_with_spike(curve):
        curve = select(curve, slice(1, None))
    whole = in_order(curve)
    if len(whole) < LEAST_POINTS:
        return []
    shape = shape_of(whole)
    if wanted in _RADIAL:
        _require_radial(whole, shape, wanted)
        return []
    if wanted == "sq" and shape not in _ABOUT_ZERO + _RADIAL and oscillates_coarsely(whole):
        shape = which_negative_curve(whole.q, whole.value)
    # S - 1 is often headed S, and S(q) is often stored as I. A heading does rule out r.
    origin = curve.origin
    against_q = origin.quantity is not None or origin.axis == "q" or curve.q_unit is not None
    if shape in _ABOUT_ZERO and origin.stated:
        return [f"the curve was taken for S(q), as requested, but looks {_SHAPES[shape]}"]
    if shape in _ABOUT_ZERO or (shape in _RADIAL and not against_q):
        raise _by_shape(shape, wanted)
    if wanted == "sq":
        return _check_decay(whole, q_range)
    if shape == "sq":
        return [f"the curve looks {_SHAPES['sq']}. {_ADVICE['sq']}"]
    return []


def _check_decay(whole: Curve, q_range: tuple[float, float]) -> list[str]:
    """Refuse or warn of an S(q) that decays like an I(q), as that of a gas with attraction may."""
    used = select(whole, (whole.q >= q_range[0]) & (whole.q <= q_range[1]))
    refuse_intensity(used)
    if is_called_s(whole) and falls_away(used, fit_is_poor=False):
        return [f"the curve was taken for S(q), as stated, but decays at high q. {IF_INTENSITY}"]
    if falls_away(whole, fit_is_poor=False):  # A short stretch of I(q) can look like S(q).
        return [f"beyond the range of the fit, the curve looks {_INTENSITY}. {IF_INTENSITY}"]
    return []


def is_called_s(curve: Curve) -> bool:
    """Whether the user, or the file's heading, says that the curve is a structure factor."""
    return curve.origin.quantity in ("sq", "sm")


def refuse_intensity(curve: Curve, fit_is_poor: bool = False) -> None:
    """Raise if the curve falls like an I(q), and nothing says that it is S(q).

    After a poor fit of S(q), a smaller fall is enough.
    """
    if not is_called_s(curve) and falls_away(in_order(curve), fit_is_poor):
        raise ValueError(f"the curve looks {_INTENSITY}. {_ADVICE['iq']}. {_IF_S}")


def without_self_pairs(curve: Curve) -> tuple[Curve, list[str]]:
    """A g(r) without a first bin that would dwarf it in a plot, and a note if it had one."""
    if not starts_with_spike(curve):
        return curve, []
    note = (
        f"the first bin of {curve.name}, with g = {curve.value[0]:g} at r = {curve.q[0]:g}, was "
        "left out. It may count each particle as its own neighbour"
    )
    return select(curve, slice(1, None)), [note]


def _require_by_heading(curve: Curve, wanted: str) -> None:
    """Raise if the file names another quantity or axis than the wanted one."""
    origin = curve.origin
    said = "sq" if origin.quantity == "sm" else origin.quantity
    axis = origin.axis
    # A curve that was made from arrays has no origin, but may have headings.
    if axis is None and curve.columns:
        headed = re.fullmatch(r"([qr])(?: ?[(\[/].*)?", curve.columns[0])
        axis = headed[1] if headed else None
    if axis is None and curve.q_unit and wanted in _RADIAL:
        axis = "q"
    if axis in ("theta", "2theta", "angle") and wanted not in _RADIAL:
        raise ValueError(
            "the curve is against an angle, not q. Give the wavelength with wavelength= "
            "(--wavelength), and the angle is converted"
        )
    # canSAS and many programs call any signal I; our own tables mean it.
    loosely_named = (said, wanted) == ("iq", "sq") and origin.theory is None
    if said not in (None, wanted) and not loosely_named:
        about = ", which oscillates about 0" if said in _ABOUT_ZERO else ""
        raise ValueError(
            f"the file says that the curve is {_NAMES[said]}{about}, and not {_NAMES[wanted]}. "
            + _ADVICE[said]
        )
    needed = "r" if wanted in _RADIAL else "q"
    if axis not in (None, needed):
        advice = _ADVICE["gr"] if axis == "r" else "Choose others with columns= (--columns)"
        raise ValueError(
            f"the data are against {axis}, but {_NAMES[wanted]} is against {needed}. {advice}"
        )


def _require_radial(curve: Curve, shape: str | None, wanted: str) -> None:
    """Raise if a curve that should be g(r) or c(r) has the shape of something else."""
    origin = curve.origin
    if wanted == "gr" and shape in _ABOUT_ZERO and origin.axis == "r":
        raise ValueError("the curve oscillates about 0, like G(r) or g(r) - 1, and g(r) tends to 1")
    if origin.quantity is not None:
        return
    clash = ("gr", "sq") if wanted == "cr" else ("cr", *_ABOUT_ZERO)
    # A measured g(r) has truncation ripples in its core, but these go below zero.
    no_core = shape == "sq" and origin.axis is None and curve.value.min() > 0
    if shape is not None and (shape in clash or no_core):
        raise _by_shape(shape, wanted)


def _by_shape(shape: str, wanted: str) -> ValueError:
    """The refusal of a curve by its shape, with the way to overrule that if there is one."""
    message = f"the curve is not {_NAMES[wanted]}, but looks {_SHAPES[shape]}. {_ADVICE[shape]}"
    if (shape, wanted) == ("gr", "sq"):
        message += f". {_IF_S}"
    elif (shape, wanted) == ("sq", "gr"):
        message += ". If it is g(r), head its columns r and g"
    return ValueError(message)

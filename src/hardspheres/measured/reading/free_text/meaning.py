"""Step 5: the curve, with the quantity and the units that its headings and comments give."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....curve import Curve, Origin
from ....state import Array
from ..conversions import checked_resolution, standard_deviation, without_shadow, z_from_pressure
from ..request import WITH_COLUMNS, WITH_ENTRY, ReadingRequest, quoted
from . import plausibility, vocabulary
from .by_role import Choice
from .columns import choose, is_nist
from .headings import Trust, find_headings, miscount
from .table import TextTable
from .vocabulary import ANGLES, AXES, DENSITIES, VALUES, q_unit_in_heading, role, unit_factor

_ANGLE_SUFFIXES = {".xy", ".xye"}  # Powder diffraction saves these, mostly against 2 theta.
# A lone letter, such as G or Z, does not name its quantity against these axes.
_WRONG_AXES = {"gr": ("q",), "cr": ("q", None), "z": ("q", "r", None)}
_NOT_Q = (
    "column {} was read as q = 4 pi sin(theta)/wavelength, but may be an angle or something else. "
    "An angle needs wavelength= (--wavelength), and anything else must be converted first"
)
_KIND_OF_WIDTH = re.compile(r"[fh]whm|width|sigma|σ|std|rms|gauss")  # These are no units.
_NEAR_ONE = 0.005  # A thermostat may leave the mean temperature this far from 1.


class _Names(NamedTuple):
    """The headings of the chosen columns."""

    q: str = ""
    value: str = ""
    error: str = ""
    resolution: str = ""


def curve_of(table: TextTable, request: ReadingRequest, suffixes: Sequence[str] = ()) -> Curve:
    headings = find_headings(table)
    choice, trusted = choose(table, headings, request)
    if not request.columns_are_by_number and (fault := miscount(table)):
        request.note_columns(f"{fault}. Columns {choice.q + 1} and {choice.value + 1} were read")
    used = (choice.q, choice.value, choice.error, choice.resolution)
    words = _Names()
    if headings.names:
        words = _Names(*("" if k is None else headings.names[k] for k in used))
    # Words that are not trusted for every column may still start with the name of the axis.
    label = words.q if trusted or (headings.trust == Trust.AXIS and choice.q == 0) else ""
    names = words if trusted else _axis_name_only(words, label, request)

    axis, quantity = _axis_and_quantity(table, choice, names, request.quantity)
    q_unit = r_unit = None
    if axis in ("q", None) and quantity not in ("gr", "cr"):
        q_unit = _q_unit(names.q, table, request)
    if axis in ("r", None) and q_unit is None:
        r_unit = vocabulary.r_unit_in(names.q, [*table.header, *table.preamble])
    _question_the_units(names, axis, quantity, request)
    if request.quantity not in ("gr", "cr", "z"):
        unsaid = not (axis or quantity == "gr" or q_unit or request.wavelength)
        strange = label and role(label) != "x" and not request.columns
        angle = _ANGLE_SUFFIXES & set(suffixes) or vocabulary.mentions_angle(table.preamble)
        is_not_q = vocabulary.is_not_quite_q(words.q) or vocabulary.is_formula(label)
        if is_not_q or (unsaid and (strange or angle)):
            request.notes.append(_NOT_Q.format(quoted(words.q) if words.q else choice.q + 1))
    if request.quantity != "z" and not request.form and (trusted or label):
        _question_a_formula(words.value, request)

    rows = _rows(table, choice.q, request)
    q = table.column(choice.q)[rows]
    value = table.column(choice.value)[rows]
    shadow = _shadow_column(table, headings.names)
    if shadow is not None and shadow not in choice:
        value = without_shadow(q, value, table.column(shadow)[rows], request.notes)
    error = width = None
    if choice.error is not None:
        error = _error(table.errors(choice.value, choice.error)[rows], names, request.notes)
    for k in (choice.q, choice.value):
        if k != choice.error and table.brackets(k) is not None:
            request.notes.append(f"the errors in brackets in column {k + 1} were not used")
    if quantity == "z" and vocabulary.is_pressure(names.value):
        _question_the_temperature(table, headings.names, names.value, request.notes)
        value, error = z_from_pressure(q, value, error, axis)
    if choice.resolution is not None and choice.slit is None:
        described = _with_described_width(names, table)
        width = table.column(choice.resolution)[rows]
        width = _resolution(width, q, described, q_unit, request.notes)
    read = zip(used, (q, value, error, width), strict=True)
    numbers = tuple(0 if k is None or column is None else k + 1 for k, column in read)
    width, marks_slit = checked_resolution(width, request.notes)
    if width is not None and not request.columns and used == (0, 1, 2, 3) and is_nist(table):
        # NIST's resolution is a Gaussian about the mean q, which is what SasView reads too.
        mean_q = table.column(4)[rows]
        q = np.where(mean_q > 0, mean_q, q)
        numbers = (5, *numbers[1:])
        names = names._replace(q=headings.names[4] if trusted else "")
    origin = Origin(quantity, axis, r_unit, marks_slit or choice.slit is not None, numbers)
    shown: tuple[str, ...] = ()
    if any(names):
        shown = (names.q, names.value) if error is None else (names.q, names.value, names.error)
    return Curve(q, value, error, q_unit, resolution=width, columns=shown, origin=origin)


def _axis_name_only(words: _Names, label: str, request: ReadingRequest) -> _Names:
    """What is kept of words that may not be headings. `label` is the one that may name the axis."""
    if label and request.quantity == "z":
        return words
    # A word such as Theta may be prose, which must not get the file refused as an angle.
    prose = label.isalpha() and len(label) > 1 and role(label) != "q" and not request.wavelength
    return _Names() if prose else _Names(q=label)


def _axis_and_quantity(
    table: TextTable, choice: Choice, names: _Names, wanted: str | None
) -> tuple[str | None, str | None]:
    axis = role(names.q)
    quantity = role(names.value)
    if axis not in AXES + DENSITIES or axis == "x":
        axis = "q" if q_unit_in_heading(names.q) else None
    if wanted == "z" and vocabulary.is_pressure(names.value):
        return axis, "z"
    if wanted == "z" and quantity == "other":
        raise ValueError(
            f"column {names.value!r} is neither Z = P/(rho kT) nor the reduced pressure "
            f"P sigma^3/kT. Convert it, or choose another {WITH_COLUMNS}"
        )
    if quantity in VALUES and quantity != "value" and axis not in _WRONG_AXES.get(quantity, ()):
        return axis, quantity
    if axis != "q" and choice.value + 1 in table.numeric:
        columns = map(table.column, (choice.q, choice.value, choice.value + 1))
        if plausibility.is_running_integral(*columns):
            return "r", "gr"
    return axis, None


def _q_unit(heading: str, table: TextTable, request: ReadingRequest) -> str | None:
    """The user's unit, or else the one in q's own heading, or else that of the text above."""
    if own := q_unit_in_heading(heading):
        found = set() if vocabulary.has_power_of_ten(heading) else {own}
    else:
        found = vocabulary.q_units_in(table.preamble) or vocabulary.q_units_in(table.header)
    notes = request.notes
    if asked := request.q_unit:
        if found and asked not in found:
            notes.append(
                f"the file gives q in {min(found)}, but its numbers were taken to be in {asked}. "
                "To keep the file's unit, leave out q_unit= (--q-unit), which converts nothing"
            )
        return asked
    if len(found) > 1:
        notes.append(
            f"the header gives q in both {' and '.join(sorted(found))}, so none was taken; "
            "name it with q_unit= (--q-unit)"
        )
        return None
    if found and (changed := vocabulary.q_units_in(table.comments) - found):
        raise ValueError(f"q changes from {min(found)} to {min(changed)}; split the file there")
    return min(found, default=None)


def _question_the_units(
    names: _Names, axis: str | None, quantity: str | None, request: ReadingRequest
) -> None:
    if axis in ("q", "r", *ANGLES) and vocabulary.has_unknown_unit(names.q, axis):
        fault = "has a power of ten" if vocabulary.has_power_of_ten(names.q) else "is not known"
        seen = f"the unit in {quoted(names.q)} {fault}"
        if axis in ANGLES and request.wavelength:
            raise ValueError(f"{seen}; give the angle in degrees or radians")
        if axis == "q" and not (request.q_unit or vocabulary.is_formula(names.q)):
            request.notes.append(f"{seen}, so none was taken; name it with q_unit= (--q-unit)")
        if axis == "r":
            request.notes.append(f"{seen}, so none was taken")
    unit = q_unit_in_heading(names.value)
    if quantity == "iq" and unit not in (None, "1/cm"):
        request.notes.append(f"the intensity is in {unit}, and was not converted to 1/cm")


def _question_the_temperature(
    table: TextTable, names: Sequence[str], pressure: str, notes: list[str]
) -> None:
    """A simulation's pressure is the reduced one only if it ran at kT = 1."""
    if re.search(r"(?i)β|beta|k_?b?\W?t", pressure):
        return
    for k in table.numeric:
        is_temperature = re.fullmatch(r"(?i)k?_?b?t\*?|temp(?:erature)?", names[k])
        if is_temperature and np.any(np.abs(table.column(k) - 1) > _NEAR_ONE):
            notes.append(
                f"{quoted(pressure)} was read as P sigma^3/kT, but {quoted(names[k])} is not 1. "
                "If the pressure is yet to be divided by kT, do that first"
            )


def _question_a_formula(heading: str, request: ReadingRequest) -> None:
    if vocabulary.is_formula(heading):
        request.notes.append(
            f"the heading {quoted(heading)} is a formula, and its column was read as it stands. "
            "If that is not the curve itself, convert it first"
        )


def _error(error: Array, names: _Names, notes: list[str]) -> Array | None:
    if np.isnan(error).all():
        return None
    factor = unit_factor(names.error, names.value)
    if factor is None and vocabulary.has_power_of_ten(names.error):
        notes.append(f"{quoted(names.error)} is not in the unit of the value, and was not used")
        return None
    return error if factor in (None, 1) else error * factor


def _with_described_width(names: _Names, table: TextTable) -> _Names:
    """What a comment says of the resolution counts as part of its heading, if that has no unit."""
    described = vocabulary.width_described_in([*table.header, *table.preamble])
    if not described or vocabulary.unit_in(names.resolution):
        return names
    return names._replace(resolution=f"{names.resolution} ({described})")


def _resolution(
    width: Array, q: Array, names: _Names, q_unit: str | None, notes: list[str]
) -> Array | None:
    """A standard deviation in the unit of q, from any width in any unit or as a share of q."""
    heading = names.resolution
    width = standard_deviation(width, heading)
    if "%" in heading:
        return width * np.abs(q) / 100
    if re.search(r"(?i)/ ?[qk]\b|(?<![a-z])rel", heading):
        return width * np.abs(q)
    if factor := unit_factor(heading, names.q, q_unit):
        return width * factor
    unit = vocabulary.unit_in(heading)
    if own := q_unit_in_heading(heading):
        if not vocabulary.has_power_of_ten(heading) and role(names.q) not in ANGLES:
            notes.append(f"the resolution is in {own}, and q was taken to be in that unit too")
            return width
    elif not unit or _KIND_OF_WIDTH.search(unit):
        return width
    notes.append(f"{quoted(heading)} is not in a unit of q that we know, and was not used")
    return None


def _rows(table: TextTable, axis: int, request: ReadingRequest) -> slice:
    """All the rows, unless curves are stacked with nothing between them and one is asked for."""
    q = table.column(axis)
    starts = plausibility.restarts(q)
    if starts and request.has_entry:
        index = request.pick(len(starts) + 1, "curves")
        bounds = [0, *starts, len(q)]
        return slice(bounds[index], bounds[index + 1])
    name = "the density" if request.quantity == "z" else "q"
    if starts:
        note = (
            f"{name} starts again at line {table.lines[starts[0]]}; all rows were read as one curve"
        )
        if not request.entry_is_spent:
            note += f". Choose a part {WITH_ENTRY}"
        request.notes.append(note)
    elif name == "q" and (turns := plausibility.turns(q)) and plausibility.has_few_turns(q):
        line = table.lines[turns[0]]
        request.notes.append(f"q goes back at line {line}; all rows were read as one curve")
    return slice(None)


def _shadow_column(table: TextTable, names: Sequence[str]) -> int | None:
    """The column headed ShadowFactor, or the last of NIST's six, whose fifth is the mean q."""
    if named := [k for k in table.numeric if names and "shadow" in names[k].lower()]:
        return named[0]
    return 5 if is_nist(table) else None

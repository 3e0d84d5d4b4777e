"""Step 4, continued: the curve among columns that have roles, and a note on what was left."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..request import WITH_COLUMNS, ReadingRequest, listed, quoted
from . import plausibility
from .table import TextTable
from .vocabulary import AXES, DENSITIES, VALUES, is_error_of, is_not_quite_q, subject, unit_factor

Roles = dict[int, str | None]
# For a quantity that is asked for, these roles will do, best first.
_STRUCTURE = ("sq", "sm", "s-1", "q(s-1)")
_VALUES_FOR = {"": _STRUCTURE, "sq": _STRUCTURE, "sm": ("sm", *_STRUCTURE)}
_AXES_FOR = {"gr": ("r",), "cr": ("r",), "z": DENSITIES}


class Choice(NamedTuple):
    """Columns, counted from 0. Errors in brackets are in the column of the value itself."""

    q: int
    value: int
    error: int | None = None
    resolution: int | None = None
    slit: int | None = None


def why_no_error(
    table: TextTable, value: int, error: int | None, names: Sequence[str] = ()
) -> str | None:
    if error is None or error == value:
        return None
    factor = unit_factor(names[error], names[value]) if names else None
    if plausibility.can_be_error(table.column(value), table.column(error) * (factor or 1)):
        return None
    return f"column {error + 1} is not plausible as an error"


class ColumnsByRole:
    """`values` holds the columns of any quantity, and `curves` those of the wanted one."""

    def __init__(self, table: TextTable, names: Sequence[str], roles: Roles, quantity: str) -> None:
        self.table = table
        self.names = names
        self.roles = roles
        self.axis = axis = self._axis(quantity)
        counters = [k for k in roles if k < axis and plausibility.counts_rows(table.column(k))]
        self.values = [k for k in self._with(*VALUES) if k not in (axis, *counters)]
        self.curves = self.values
        for wanted in _VALUES_FOR.get(quantity, [quantity]):
            if self._with(wanted):
                self.curves = [k for k in self.values if self.roles[k] in (wanted, "value")]
                break
        if not self.curves:
            self.curves = [k for k in self._with(None, "other") if k > axis]
        if not self.curves:
            raise ValueError(f"none of {listed(names)} is a value; choose {WITH_COLUMNS}")

    def _with(self, *roles: str | None) -> list[int]:
        return [k for k, found in self.roles.items() if found in roles]

    def _called(self, k: int) -> str:
        return quoted(self.names[k]) if self.names[k] else f"column {k + 1}"

    def _axis(self, quantity: str) -> int:
        names = self.names
        for wanted in (*_AXES_FOR.get(quantity, ()), *AXES):
            if found := self._with(wanted):  # Of h, k, l and q, or of q_x and |q|, q is meant.
                return min(found, key=lambda k: (is_not_quite_q(names[k]), names[k] == "k"))
        unlike = self._with("index", "not read", "error", "resolution", "slit")
        first = next((k for k in self.roles if names[k] and k not in unlike), None)
        if first is None or self.roles[first] in DENSITIES:
            raise ValueError(
                f"the first column is {names[first or 0]!r}, not q. "
                f"Choose from {listed(names)} {WITH_COLUMNS}"
            )
        return first

    def choice(self, value: int) -> Choice:
        """This value with its q, error and resolution, of which each curve may have its own."""
        axes = self._with(self.roles[self.axis] or "q")
        q = max([self.axis, *(k for k in axes if self.curves[0] < k < value)])
        errors = self._with("error")
        widths = self._with("resolution")
        # Like S(q), sigma(q) is a function of q. Only beside another error is it the resolution.
        of_q = [k for k in errors if "(q)" in self.names[k].lower() and not subject(self.names[k])]
        if len(errors) == 2 and len(self.values) == 1 and of_q:
            errors.remove(of_q[-1])
            widths = widths or [of_q[-1]]
        width = min(widths, key=lambda k: k < value, default=None)
        # Programs fill the columns of a slit with zeros if there is none.
        slits = [k for k in self._with("slit") if np.any(np.nan_to_num(self.table.column(k)))]
        return Choice(q, value, self._error(value, errors), width, min(slits, default=None))

    def _error(self, value: int, errors: list[int]) -> int | None:
        """The error that names this value, as dS does S, or else the one in the matching place."""
        if self.table.brackets(value) is not None:
            return value
        if not errors:
            return None
        values = self.values or self.curves
        subjects = {k: subject(self.names[k]) for k in self.roles}
        own = [k for k in errors if subjects[k] == subjects[value]]
        claimed = {subjects[k] for k in self.roles if k != value and k not in errors} - {""}
        if own and subjects[value] not in claimed:
            return own[0]
        if len(values) > 1 and len(errors) == len(values):
            matching = errors[values.index(value)]
            return matching if matching in own or subjects[matching] not in claimed else None
        end = next((k for k in values if k > value), len(self.names))
        near = [k for k in errors if len(values) == 1 or value < k < end]
        return next((k for k in near if k in own or subjects[k] not in claimed), None)

    def pick(self, request: ReadingRequest, guess_error: bool = False) -> Choice:
        """The curve that `entry` names, or else the first, with a note on what was passed over."""
        by_entry = request.has_entry and len(self.curves) > 1
        index = request.pick(len(self.curves), "curves") if by_entry else 0
        choice = self.choice(self.curves[index])
        if fault := why_no_error(self.table, choice.value, choice.error, self.names):
            request.notes.append(f"{fault}; check the file")
        elif choice.error is not None and choice.error != choice.value:
            heading = self.names[choice.error]
            if not is_error_of(heading, self.names[choice.value]):
                request.note_columns(
                    f"column {choice.error + 1} ({heading!r}) was read as the error"
                )
        other = None if by_entry else self._alternative(choice, request)
        if other is not None:
            choice = self._settle(choice, other, request, guess_error)
        if unused := [k for k in self._unused_uncertainties(choice) if k != other]:
            request.note_columns(
                f"{self._called(unused[0])} might be an error, a resolution or a slit, and was "
                "not used"
            )
        return choice

    def _alternative(self, choice: Choice, request: ReadingRequest) -> int | None:
        """The first other column that might have been meant for the value, or for its error."""
        others = list(self.curves)
        if not request.quantity:
            others += self.values
        if self.roles[choice.value] != "z":  # A table of Z often has other functions of the state.
            # Irena calls an intensity r, and its error s.
            others += [k for k in self._with(None, "r") if self.axis < k < choice.value]
            if choice.error is None:
                others += [k for k in self._with(None, "not read") if k > self.axis]
        return next((k for k in others if k != choice.value), None)

    def _settle(
        self, choice: Choice, other: int, request: ReadingRequest, guess_error: bool
    ) -> Choice:
        """Take the column after the value for its error, if that is allowed, or else warn of it."""
        value = choice.value
        fault = None
        if choice.error is None and other == value + 1:
            if plausibility.is_running_integral(*map(self.table.column, (choice.q, value, other))):
                return choice
            fault = why_no_error(self.table, value, other)
            if guess_error and not fault and self.roles[other] is None:
                request.note_columns(
                    f"column {other + 1} ({self.names[other]!r}) was read as the error"
                )
                return choice._replace(error=other)
        if self.roles[other] == "not read":
            fault = "that heading is not one of a standard deviation"
        read = repr(self.names[value]) if self.names[value] else value + 1
        why = f" ({fault})" if fault else ""
        or_entry = other in self.curves and not request.entry_is_spent
        request.note_columns(
            f"read column {read} and not {self._called(other)}{why}", or_entry=or_entry
        )
        return choice

    def _unused_uncertainties(self, choice: Choice) -> list[int]:
        """The unused columns that might be an error, a resolution or a slit of this curve."""
        if self.roles[choice.value] == "z":
            return []
        left = []
        curves = len(self.values or self.curves)
        for kind in ("error", "resolution"):
            if len(self._with(kind)) > curves or curves == 1:  # Else each curve has its own.
                left += self._with(kind)
        if choice.resolution is None and choice.slit is None:
            unknown = self._with(None, "not read", "q")  # The heading q_sigma may mean a width.
            left += [k for k in unknown if k > choice.q and self._might_be_uncertainty(k, choice)]
        left = [k for k in left if k not in choice]
        if not left:
            return []
        # An error that names another column, as T_err does T, belongs to that.
        own = (*left, *self._with("error", "resolution"), choice.q, choice.value)
        others = {subject(self.names[k]) for k in self.roles if k not in own} - {""}
        return sorted(k for k in left if subject(self.names[k]) not in others)

    def _might_be_uncertainty(self, k: int, choice: Choice) -> bool:
        """Whether the numbers of a column that no heading explains could be an error or a width."""
        if k in self.curves:
            return False
        q, value, column = map(self.table.column, (choice.q, choice.value, k))
        if not self.names[k] and np.any(column) and plausibility.can_be_error(value, column):
            return True
        return plausibility.might_be_width(q, column)

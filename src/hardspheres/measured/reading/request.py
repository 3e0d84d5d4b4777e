"""What the caller asked for, and the warnings that arose on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral

from ... import state, units

QUANTITIES = ("sq", "sm", "iq", "cq", "gr", "cr", "z", "u")
FORMS = ("s", "s-1", "q(s-1)")
WITH_COLUMNS = "with columns= (--columns)"
WITH_ENTRY = "with entry= (--entry)"
_LONGEST_QUOTE = 60  # A message shows so many characters of the file, which fit on one line.
_LONGEST_LIST = 20  # It lists so many of the file's columns.


def listed(columns: Sequence[int | str]) -> str:
    return ", ".join(map(repr, columns[:_LONGEST_LIST]))


def quoted(text: str) -> str:
    """A piece of the file, as a message shows it."""
    return repr(text.strip()[:_LONGEST_QUOTE])


@dataclass
class ReadingRequest:
    """The options of `read_curve`. `notes` collects the warnings, which it then issues."""

    columns: Sequence[int | str] | None = None
    q_unit: str | None = None
    decimal: str | None = None
    skip_lines: int = 0
    entry: int | str | None = None  # Text is the keyword of a section in a LAMMPS table.
    wavelength: float | None = None
    form: str | None = None
    quantity: str | None = None
    needs_entry: bool = False  # Whether a file of several tables is refused if none is chosen.
    notes: list[str] = field(default_factory=list)
    entry_is_spent: bool = False  # An entry picks from the first set of several that is met.

    def __post_init__(self) -> None:
        if self.columns is not None:
            _check_columns(self.columns)
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', not {self.decimal!r}")
        if not isinstance(self.skip_lines, Integral) or self.skip_lines < 0:
            raise ValueError(f"skip_lines must be whole and not negative; got {self.skip_lines!r}")
        if not isinstance(self.entry, Integral | str | None) or self.entry in (0, ""):
            raise ValueError(f"entry is counted from 1, or back from -1; got {self.entry!r}")
        if self.q_unit is not None:
            self.q_unit = units.checked_q_unit(self.q_unit)
        if self.wavelength is not None:
            length = state.positive(self.wavelength, "wavelength")
            self.wavelength = state.one_number(length, "wavelength")
        if self.form is not None:
            spelling = "".join(units.plain(str(self.form)).split()).replace("(q)", "")
            self.form = state.look_up(spelling, {form: form for form in FORMS}, "form")
        if self.quantity is not None:
            self.quantity = state.look_up(self.quantity, {q: q for q in QUANTITIES}, "quantity")

    def pick(self, count: int, kind: str, first: str = "") -> int:
        """The index of the wanted one among `count` blocks, frames or curves."""
        if count == 1:
            return 0
        entry = self.entry if self.has_entry else None
        self.entry_is_spent = True
        if isinstance(entry, str):
            raise ValueError(f"{_no_keyword(entry)}. Choose one of its {count} {kind} by number")
        if entry is None and self.needs_entry:
            raise ValueError(
                f"the file holds {count} {kind}. Choose one {WITH_ENTRY}, or save it on its own"
            )
        if entry is None:
            named = f" ({quoted(first)})" if first else ""
            self.notes.append(
                f"the file holds {count} {kind}, and the first{named} was read; "
                f"choose one {WITH_ENTRY}, where -1 is the last"
            )
            return 0
        if abs(entry) > count:
            raise ValueError(f"there is no entry {entry}: the file holds {count} {kind}")
        return int(entry - 1 if entry > 0 else count + entry)

    def refuse_unused_entry(self) -> None:
        if self.has_entry and isinstance(self.entry, str):
            raise ValueError(f"{_no_keyword(self.entry)}. Leave out entry= (--entry)")
        if self.has_entry and self.entry not in (1, -1):
            raise ValueError(f"there is no entry {self.entry}: only one curve was found")

    @property
    def columns_are_by_number(self) -> bool:
        """Whether the user has chosen the columns, and none by its heading."""
        return bool(self.columns) and not any(isinstance(k, str) for k in self.columns or ())

    @property
    def has_entry(self) -> bool:
        return self.entry is not None and not self.entry_is_spent

    def note_columns(self, assumption: str, or_entry: bool = False) -> None:
        """Note what was assumed about the columns, with the option that settles it."""
        other = f", or a curve {WITH_ENTRY}" if or_entry else ""
        self.notes.append(f"{assumption}; choose q, the value and any error {WITH_COLUMNS}{other}")


def _no_keyword(entry: str) -> str:
    return f"entry {entry!r} would name a section of a LAMMPS pair table, and this file has none"


def _check_columns(columns: Sequence[int | str]) -> None:
    is_list = not isinstance(columns, str | int) and len(columns) in (2, 3, 4)
    if not (is_list and all(isinstance(column, str | Integral) for column in columns)):
        raise ValueError(f"columns must be two or three names or numbers, or four: {columns!r}")

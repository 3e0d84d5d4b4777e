"""Step 4: which columns hold q, the value, the error and the resolution.

Unless the user has chosen, each column gets a role, from its heading or else from its place in
the file. by_role.py then picks by role, and notes any other column that might have been meant.
"""

import re
from collections.abc import Sequence
from itertools import product

from ..request import ReadingRequest, listed, quoted
from . import plausibility
from .by_role import Choice, ColumnsByRole, Roles, why_no_error
from .headings import Headings, Trust
from .table import TextTable
from .vocabulary import is_pressure, role

_MOST_CURVES_IN_ROWS = 3  # A curve that was saved in rows has one for q, the value and the error.


def choose(table: TextTable, headings: Headings, request: ReadingRequest) -> tuple[Choice, bool]:
    """The columns, and whether the headings apply to them."""
    names = headings.names
    quantity = request.quantity or ""
    roles: Roles = {}
    if headings.trust >= Trust.LIKELY:
        roles = {k: role(names[k]) for k in table.numeric}
        if quantity == "z" and "z" not in roles.values():  # meaning.py converts a pressure to Z.
            roles |= {k: "z" for k in roles if is_pressure(names[k])}
    if request.columns is not None:
        choice = Choice(*(find_column(column, names, table) for column in request.columns))
        if choice.error is None and table.brackets(choice.value) is not None:
            choice = choice._replace(error=choice.value)
        _question_the_users_choice(choice, names, roles, request)
        by_name = not request.columns_are_by_number
        return choice, bool(roles) or by_name
    if roles:
        columns = ColumnsByRole(table, names, roles, quantity)
        if headings.trust == Trust.CERTAIN:
            return columns.pick(request), True
        objection = _objection(table, names, columns.choice(columns.curves[0]))
        if objection is None:
            return columns.pick(request, guess_error=True), True
        line = quoted(" ".join(names))
        request.note_columns(
            f"{line} was not taken for headings ({objection}), so file order was used"
        )
    blanks = [""] * table.width
    roles = _roles_by_place(table, request)
    return ColumnsByRole(table, blanks, roles, quantity).pick(request), False


def _question_the_users_choice(
    choice: Choice, names: Sequence[str], roles: Roles, request: ReadingRequest
) -> None:
    for k, found in roles.items():
        if found in ("resolution", "slit") and k not in choice and choice.resolution is None:
            request.note_columns(f"the {found} in column {k + 1} was not read")
            break
    for column, purpose in ((choice.error, "error"), (choice.resolution, "resolution")):
        if column is not None and roles.get(column) in ("not read", "slit"):
            request.notes.append(
                f"column {quoted(names[column])} was read as the {purpose}, as requested, but its "
                "heading is not that of a standard deviation"
            )


def _objection(table: TextTable, names: Sequence[str], choice: Choice) -> str | None:
    """What speaks against headings that depart from file order, if the numbers suit that order."""
    q, value, *rest = table.numeric
    if (q, value) == (choice.q, choice.value):
        return None
    if q != choice.q and plausibility.counts_rows(table.column(q)):
        return None
    if _fault(table, Choice(q, value, rest[0] if rest else None)):
        return None
    if fault := _fault(table, choice, names):
        return fault
    unknown = [name for name in names[choice.q : choice.value] if name and not role(name)]
    return f"{unknown[0]!r} is not a known heading" if unknown else None


def _fault(table: TextTable, choice: Choice, names: Sequence[str] = ()) -> str | None:
    if not plausibility.runs_one_way(table.column(choice.q)):
        return f"column {choice.q + 1}, read as q, does not run one way"
    return why_no_error(table, choice.value, choice.error, names)


def _roles_by_place(table: TextTable, request: ReadingRequest) -> Roles:
    """The columns are q, value, error and resolution, as far as their numbers bear that out."""
    is_short = len(table.lines) <= _MOST_CURVES_IN_ROWS
    if is_short and len(table.numeric) > 2 * _MOST_CURVES_IN_ROWS + 1:
        raise ValueError("the curve seems to run along rows; save it in columns")
    column = table.column
    q, value, *rest = table.numeric
    counts = bool(rest) and not is_short and plausibility.counts_rows(column(q))
    if counts and not plausibility.turns(column(value)):
        if plausibility.is_grid(column(value)) or why_no_error(table, value, rest[0]):
            request.note_columns(f"column {q + 1} numbers the rows, and was passed over")
            q, value, *rest = table.numeric[1:]
        else:
            request.note_columns(f"column {q + 1} was read as q, but may number the rows")
    while any(plausibility.is_second_axis(column(q), column(value), column(k)) for k in rest):
        request.note_columns(
            f"column {value + 1} is column {q + 1} in another unit, and was passed over"
        )
        value, *rest = rest
    if fault := _fault(table, Choice(q, value)):
        request.note_columns(fault)

    roles: Roles = {q: "x", value: "value"}
    if not rest:
        return roles
    if table.brackets(value) is not None:  # A further column with brackets is another curve.
        return roles | {k: None if table.brackets(k) is None else "value" for k in rest}
    third, *further = rest
    if plausibility.is_running_integral(column(q), column(value), column(third)):
        return roles | dict.fromkeys(further[::2], "value")
    if why_no_error(table, value, third) or table.brackets(third) is not None:
        return roles | dict.fromkeys(rest, "value")
    roles[third] = "error"
    if further and plausibility.can_be_resolution(column(q), column(further[0])):
        seen = f"column {further[0] + 1} has no known heading, and was read as the resolution of q"
        if is_nist(table):
            seen += ", with column 5 as the mean q, as in NIST's format"
        request.note_columns(seen)
        roles[further[0]] = "resolution"
        return roles
    return roles | dict.fromkeys(further, None)


def is_nist(table: TextTable) -> bool:
    """Whether the columns are NIST's six: q, I, dI, dq, the mean q and the shadow factor."""
    if list(table.numeric) != [0, 1, 2, 3, 4, 5]:
        return False
    return plausibility.ends_as_nist_does(*map(table.column, (0, 4, 5)))


def find_column(column: int | str, names: Sequence[str], table: TextTable) -> int:
    """The column that the user named. A name may leave out its unit, or differ in case."""
    if not isinstance(column, str):
        if column - 1 in table.numeric:
            return int(column) - 1
        numbers = listed([k + 1 for k in table.numeric])
        raise ValueError(f"no numbers in column {column}: counted from 1, they are in {numbers}")
    if names:
        bare = [re.split(r"\s*[(\[/]", name)[0] for name in names]
        for flags, known in product((re.NOFLAG, re.IGNORECASE), (names, bare)):
            pattern = re.compile(re.escape(column.strip()), flags)
            hits = [k for k in table.numeric if pattern.fullmatch(known[k])]
            if len(hits) == 1:
                return hits[0]
    headings = listed(names) or "none; give numbers, from 1"
    raise ValueError(f"no single column of numbers is named {column!r}. Headings: {headings}")

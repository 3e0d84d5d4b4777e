"""What the text above a table says about its columns and the unit of q."""

import re
from collections.abc import Sequence

from .. import state, units
from ..curve import DataWarning

_END = r"(?![^\W_])"
_Q_NAME = r"(?:[qk](?:[ _*]?(?:sigma|σ|values?|vector))?|wave ?(?:vector|number)|momentum transfer)"
_SPREAD = r"(?:err|sigma|σ|std|dev|uncert|fehler|±|\+/?-)"
# The first pattern that matches a heading, less anything in brackets, gives its role.
_ROLES = {
    "resolution": re.compile(
        r"(?:d|δ|σ|delta|sigma|sig|err|error|mean)[ _]?\(?[qkx]\b"
        r"|[qkx][ _]?(?:dev|res|err|std|bar)|resolution|.*\bq resolution"
    ),
    "q": re.compile(rf"[|<]?{_Q_NAME}{_END}"),
    "relative error": re.compile(rf"(?=.*(?:%|\brel|percent)).*{_SPREAD}"),
    "error": re.compile(
        rf"[^(\[]*{_SPREAD}|(?:[dδe]|delta|sig)[ _]?\(?[isyg][qk]?(?![a-z])"
        r"|(?:e|s\.?[de]\.?m?|sig)(?![a-z])"
    ),
    "value": re.compile(
        r"(?:[isygc][qk]?(?:exp|obs|meas|sim|md|fit|calc)?|intensity|value|counts|signal|measured"
        rf"|data|structure[ _]?factor){_END}"
    ),
    "not q": re.compile(rf"(?:eta|rho|η|ρ|phase|(?:2|two)[ _]?(?:theta|θ)|angle){_END}"),
}
_Q_UNIT = re.compile(
    rf"(?<![^\W_])(?<!\w\()(?<!\d ){_Q_NAME}"
    rf"(?:[\s_/:=,(\[{{|>$-]|\b(?:is|are|in|of|units?)\b){{0,16}}?{units.INVERSE_LENGTH}"
)
_ADVICE = "with columns= (--columns)"


def role(heading: str) -> str | None:
    text = units.plain(heading[:80]).strip(" \"'$#")
    return next((name for name, pattern in _ROLES.items() if pattern.match(text)), None)


def is_q_heading(heading: str) -> bool:
    return role(heading) == "q"


def choose_columns(names: Sequence[str], numeric: list[int]) -> list[int]:
    """q, the value and any error: by their headings where those are known, else in that order."""
    roles = {k: role(names[k]) for k in numeric} if names else {}
    if not {"q", "value", "error", "not q"} & set(roles.values()):  # They may be a comment's words.
        return numeric[:3]
    named = [k for k in numeric if names[k]]  # An index has no heading.
    q = next((k for k in numeric if roles[k] == "q"), named[0])
    if roles[q] == "not q":
        raise ValueError(
            f"the first column is {names[q]!r}, not q. Choose from {', '.join(map(repr, names))} "
            + _ADVICE
        )
    later = [k for k in numeric if k > q]
    rest = [k for k in later + numeric[: numeric.index(q)] if roles[k] != "resolution"]
    errors = [k for k in rest if roles[k] == "error"]
    others = [k for k in rest if k not in errors and (k > q or roles[k] == "value")]
    values = [k for k in others if roles[k] == "value"] or others[:1]
    if not values:
        raise ValueError(f"none of {', '.join(map(repr, names))} is a value; choose " + _ADVICE)
    passed_over = values[1:] or [k for k in others if k != values[0] and not errors]
    if passed_over:
        state.warn(
            f"read column {names[values[0]]!r} and not {names[passed_over[0]]!r}; "
            f"choose q, the value and the error {_ADVICE}",
            DataWarning,
        )
    own = [k for k in errors if len(values) == 1 or values[0] < k < values[1]]
    return [q, values[0], *own[:1]]


def find_q_unit(heading: str, preamble: Sequence[str], comments: Sequence[str]) -> str | None:
    """The unit in q's own heading, or else the one that the text above gives for q."""
    heading = units.plain(heading)
    match = re.search(rf"(?:(?<![^\W_])|(?<=q)){units.INVERSE_LENGTH}", heading)
    found = {units.q_unit_of(match)} if match else _units_in(preamble)
    if changed := _units_in(comments) - found if len(found) == 1 else None:
        raise ValueError(
            f"q changes from {min(found)} to {min(changed)} in the table; split the file"
        )
    if len(found) > 1:
        doubt = f"the header gives q in both {' and '.join(sorted(found))}"
    elif re.search(r"10|\de[-+]?\d", heading) and match:
        doubt = "the unit of q has a power of ten"
    else:
        return min(found, default=None)
    state.warn(f"{doubt}, so none was taken; name it with q_unit= (--q-unit)", DataWarning)
    return None


def _units_in(lines: Sequence[str]) -> set[str]:
    return {units.q_unit_of(m) for line in lines for m in _Q_UNIT.finditer(units.plain(line))}

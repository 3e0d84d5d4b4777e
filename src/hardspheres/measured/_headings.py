"""What the text above a table says about its columns and the unit of q."""

import re
from collections.abc import Sequence

from .. import state, units
from ..curve import DataWarning

_END = r"(?![^\W_])"
_Q_NAME = r"(?:[qk](?:[ _*]?(?:sigma|σ|values?|vector))?|wave ?(?:vector|number)|momentum transfer)"
_Q = re.compile(rf"[|<]?{_Q_NAME}{_END}")
_RESOLUTION = re.compile(
    r"(?:d|δ|σ|delta|sigma|sig|err|error|mean)[ _]?\(?[qx]\b|[qx][ _]?(?:dev|res|err|sigma|bar)"
    r"|resolution|.*\bq resolution"
)
_ERROR = re.compile(
    r".*(?:err|sigma|σ|std|dev|uncert|fehler|±|\+/?-)|(?:[dδ]|delta|sig)[ _]?\(?[isyg](?![a-z])"
    r"|(?:e|s\.?[de]\.?m?|sig)(?![a-z])"
)
_VALUE = re.compile(rf"(?:[isygc]q?|intensity|value|counts|signal|structure[ _]factor){_END}")
_NOT_Q = re.compile(rf"(?:eta|rho|η|ρ|phase|(?:2|two)[ _]?(?:theta|θ)|angle){_END}")
_Q_UNIT = re.compile(
    rf"(?<![^\W_])(?<!\w\(){_Q_NAME}(?:[\s_/:=,(\[{{|>$-]|\b(?:is|are|in|of|units?)\b){{1,16}}?"
    rf"{units.INVERSE_LENGTH}"
)


def _is(pattern: re.Pattern[str], heading: str) -> bool:
    return bool(pattern.match(units.plain(heading[:80]).strip(" \"'$#")))


def is_q_heading(heading: str) -> bool:
    return _is(_Q, heading) and not _is(_RESOLUTION, heading.lower().replace("sigma", ""))


def choose_columns(names: Sequence[str], numeric: list[int]) -> list[int]:
    """q, the value and any error: by their headings where those are known, else in that order."""
    if not names:
        return numeric[:3]
    q = next((k for k in numeric if is_q_heading(names[k])), numeric[0])
    if _is(_NOT_Q, names[q]):
        raise ValueError(
            f"the first column is {names[q]!r}, not q. Choose from {', '.join(map(repr, names))} "
            "with columns= (--columns)"
        )
    ordered = [k for k in numeric if k > q] + [k for k in numeric if k < q]
    rest = [k for k in ordered if not _is(_RESOLUTION, names[k])]
    errors = [k for k in rest if _is(_ERROR, names[k])]
    values = [k for k in rest if k not in errors and _is(_VALUE, names[k])]
    if not values:  # These may be the words of a comment, so they count for little.
        return [q, *([k for k in rest if k > q] or ordered)[:2]]
    others = [k for k in rest if k > q and k != values[0] and k not in errors]
    if len(values) > 1 or (others and not errors):
        state.warn(
            f"read column {names[values[0]]!r} and not {names[(values[1:] or others)[0]]!r}; "
            "choose q, the value and the error with columns= (--columns)",
            DataWarning,
        )
    following = values[1] if len(values) > 1 else len(names)
    own = [k for k in errors if len(values) == 1 or values[0] < k < following]
    return [q, values[0], *own[:1]]


def find_q_unit(heading: str, preamble: Sequence[str]) -> str | None:
    """The unit in q's own heading, or else the one that the text above gives for q."""
    if match := re.search(rf"(?<![^\W_]){units.INVERSE_LENGTH}", units.plain(heading)):
        return units.q_unit_of(match)
    matches = (m for line in preamble for m in _Q_UNIT.finditer(units.plain(line)))
    found = sorted(set(map(units.q_unit_of, matches)))
    if len(found) > 1:
        state.warn(
            f"the header gives q in both {' and '.join(found)}, so neither was taken; "
            "choose with q_unit= (--q-unit)",
            DataWarning,
        )
    return found[0] if len(found) == 1 else None


def recognised(names: Sequence[str]) -> int:
    """How many of these words are usual column headings."""
    kinds = (_Q, _VALUE, _ERROR, _RESOLUTION)
    return sum(any(_is(kind, name) for kind in kinds) for name in names)

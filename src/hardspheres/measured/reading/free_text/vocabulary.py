"""What one heading means, which is its role, and the units that text gives for q or r.

A role is an axis, a value or one of these: "error", "resolution", "slit", "index" (it numbers the
rows), "other" (another quantity, or a fitted curve), and "not read" (a count, weight, variance or
relative error).

A heading is a known name, then any words that label it, and a unit. A name with arithmetic on it,
such as I*q^2 or sigma^2, is a formula, and does not have the role of that name.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from .... import units
from .spelling import END, START, plain

ANGLES = ("2theta", "theta", "angle")
AXES = ("q", *ANGLES, "x", "r")
DENSITIES = ("eta", "rho")
VALUES = ("sq", "sm", "s-1", "q(s-1)", "iq", "cq", "gr", "cr", "z", "value")
_LONGEST_HEADING = 80  # Only so much of a heading is searched, to keep the search quick.

_Q = (
    r"(?:[qk](?:[ _*]?(?:sigma|σ|values?|vector))?|wave ?(?:vector|number)|momentum transfer"
    r"|scattering vector)"
)
_R = r"(?:r(?:[ _]?(?:over|/)[ _]?(?:sigma|σ))?|(?:pair |radial )?(?:separation|distance))"
_TWO_THETA = r"(?:(?:2|two)[ _*-]?\\?(?:theta|th|θ)|tth)"
_ERROR = (
    r"(?:(?:st(?:andar)?d?)?(?:err(?:or)?|dev(?:iation)?)(?:bar)?s?|sig(?:ma)?|σ|std|"
    r"unc(?:ert(?:aint(?:y|ies))?)?|±|\+/?-|e?sd|sem?|(?:e\.)?s\.[de](?:\.m)?)"
)
_SYMBOL = r"(?:[isygzf][qkr]?|int(?:ensity)?)"  # These may be run together with a word for error.
_AN_ERROR = rf"{START}{_SYMBOL}?{_ERROR}{_SYMBOL}?{END}"
_MEASURED = r"(?:exp|obs|meas|sim|md|calc)?"
_OF_Q = r"(?: ?\([qk]\)|[qk])?"
# The first pattern that matches the start of a heading gives its role.
_ROLES = {
    "slit": rf"(?:d|δ|delta|sigma)[ _]?[qx][ _]?[lwvh]{END}|.*{START}slit(?![ _-]?(?:de)?smear)",
    "resolution": r"(?:d|δ|σ|delta|sigma|d?sig|std|err|error|fwhm)[ _]?[qkx]"
    rf"(?: ?/ ?[qk])?{END}|(?:d|δ|delta) ?\([qk]\)|[qkx][ _]?(?:dev|res|err|std|fwhm)"
    r"|resolution|.*\bq resolution",
    "z": rf"(?:z|compressibility[ _]factor){END}(?![^(\[]*{_AN_ERROR}|.*\)[ _]?{_ERROR})"
    r"|(?:β|beta)?[ *_]?p ?v? ?/ ?\(? ?(?:rho|ρ|n ?k|rt)",
    "other": rf"(?:mean ?q|q ?bar|shadow ?factor|form[ _]factor|[pf]{_OF_Q}|c ?\([qk]\)"
    rf"|(?:β|beta) ?\*?p|pressure|(?:[isgy][qkr]?(?:\([qkr]\))?[ _]?)?(?:fit|model|theory))"
    rf"{END}(?![^(\[]*{_AN_ERROR})|(?:background|bkg|residuals?|transmission) ?(?:$|[(\[])",
    "not read": rf"(?:n|count|num(?:ber)?(?![ _]density)|n?vec(?:tor)?s|multiplicity|weights?)"
    rf"{END}|.*{START}{_SYMBOL}?var(?:iance)?{_SYMBOL}?{END}"
    rf"|(?!{_Q})(?=.*(?:%|{START}(?:rel|frac)|percent)).*(?:{_ERROR}|{START}[dδ]{_SYMBOL}){END}",
    "q(s-1)": rf"[qk] ?[*·]? ?(?:[(\[] ?s{_OF_Q} ?- ?1 ?[)\]]|[ih]\([qk]\))",
    "s-1": rf"[(\[]?s{_OF_Q} ?(?:-|_?minus_?) ?1(?![\d.])",
    "q": rf"\|?(?:{_Q}|[qk](?:min|max|low?|hi(?:gh)?)){END}",
    "2theta": rf"(?:angle\W*|pos\W*)?{_TWO_THETA}{END}|2t$",
    "theta": rf"(?:angle\W*)?\\?(?:theta|θ){END}",
    "angle": rf"(?:scattering[ _])?(?:angle|deg(?:rees?)?){END}"
    r"|.*[(\[_/] ?(?:deg(?:rees?)?|°)[)\]]?$",
    "r": rf"{_R}(?![^\W_]|[ _]?{_AN_ERROR})",
    "cq": rf"(?:rho|ρ)[ _*]?c{END}",
    "rho": r"(?:rho|ρ|(?:number[ _]|reduced[ _])?dens(?:ity)?)(?:[ _*]?(?:sigma|σ|d)\W*3)?+"
    rf"{END}(?![ _]?{_AN_ERROR})",
    "error": rf"(?:[^(\[]*|.*\)[ _]?){_AN_ERROR}|(?:[dδeu]|delta)[ _]?\(?{_SYMBOL}{END}"
    rf"|(?:e|[dδ]p|perr){END}",
    "x": rf"x{END}",
    "eta": rf"(?:eta|η|phi|φ|(?:packing|volume)[ _]?fraction){END}",
    "sm": rf"(?:s_?m|s_?eff){END}",
    "sq": rf"(?:s[qk]?{_MEASURED}|sof[qk]|(?:static )?structure[ _]?factor){END}",
    "iq": rf"(?:i[qk]?{_MEASURED}|int(?:ensity)?|counts){END}",
    "gr": rf"(?:gr?{_MEASURED}|gofr|rdf|radial distribution|pair correlation){END}",
    "cr": rf"cr{END}|c ?(?:$|\((?![qk]\)))",
    "value": rf"(?:y{_MEASURED}|value|signal|measured|data|mean|average){END}",
    "index": r"(?:index|idx|row|bin|point|no\.?|nr\.?|id|unnamed: 0)$",
}
_CROSS_SECTION = re.compile(r"d ?\\?(?:[σς]|sigma)(?:\(q\))? ?/ ?d ?\\?(?:ω|omega)")  # This is I.
# An intensity that is divided by a constant, such as the concentration, is still an intensity.
_PER_CONSTANT = re.compile(rf"(?<=i)(?:\(q\))? ?/ ?(?:c|conc|phi|φ|i_?(?:0|\(0\)|max)){END}")
# These make a formula of a heading wherever they stand, and an operator does outside brackets.
_FUNCTION = re.compile(
    rf"{START}(?:(?:log|ln|lg|sqrt){_SYMBOL}?|squared?|times|over|kratky|porod|guinier){END}"
    r"|q ?(?:\^|\*\*) ?\d|(?:^|i|\))[ _.]?q[24](?![\d.])|^[24][ _]?i|^qi$"
    r"|(?<![\w.=^])[2-9] ?(?:sigma|σ)"
)
_OPERATOR = re.compile(r"[*×·] ?\S| x ?\d|(?<!\+)/ ?\S|[\^√]|^ *- ?1(?![\d.])")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)(?:[)\]]|$)")
# These may stand beside a word for error, and name no column.
_GENERAL = (
    r"estimated?|^[eu1]|standard|stat(?:istical)?|poisson|propagated|tot(?:al)?|abs(?:olute)?"
    r"|mean|bar"
)
_SMALL_WORDS = rf"{START}(?:of|the|on|in){END}|\w+=\S*"  # Mantid appends a setting, with an =.
_REDUCED = r"sigma|σ|diameters?|reduced|dimensionless|1/d\b|a\. ?u"
_ARBITRARY = r"au|arb\w*|counts?|c[pt]s|sr|barns?"
_A_UNIT = re.compile(
    rf"{units.INVERSE_LENGTH}|/ ?(?:{units.LENGTH}|{units.ANGLE}|{_REDUCED}|{_ARBITRARY})"
    rf"(?:\W*-1)?{END}|sr\W*-1|(?<=counts) ?/ ?s"
)
# P, P*, betaP, P_MD or P sigma^3/kT. A unit such as MPa has no place here, since kT is not known.
_PRESSURE = re.compile(
    r"(?:reduced[ _]|\\?(?:β|beta)[ _*·]?)?p(?:ress(?:ure)?)?(?:_(?!(?:[kmg]?pa|bar|atm)$)[^\W_]+)?"
    r"(?:[\s*·/^()\[\]\\13]|sigma|σ|d|k_?b?[ _*]?t|reduced|lj|\([^()=]*=[^()]*\))*"
)
# These pass for q, but may be something else. ATSAS's s is q, and other programs' is q/2 pi.
_NOT_QUITE_Q = re.compile(
    r"[sd](?: ?[(\[/*]|[ _-]?spacing|$)|(?i:(?:log|ln|lg)(?:10)?[ _(]*[qk]\b|sin\b"
    r"|[qk]_?(?:[xyz]|min|max|low?|hi(?:gh)?|left|right)\b)"
)
# This may stand between a name and its unit, as in "q is in units of 1/nm".
FILLER = r"(?:[\s_/:=,(\[{|>$-]|\b(?:is|are|given|expressed|measured|in|of|units?)\b)"
_WORD_START = r"(?<![^\W_])(?<!\w\()(?<!\d )"
_Q_UNIT = re.compile(rf"{_WORD_START}{_Q}(?: and dq)?{FILLER}{{0,16}}?{units.INVERSE_LENGTH}")
_R_UNIT = re.compile(rf"{_WORD_START}{_R}{FILLER}{{1,16}}([^\W\d_]+)(?![\w^-])")
_WIDTH = re.compile(
    rf"{_WORD_START}(?:dq|δq|sigma_?q|q[ -]resolution)(?:{FILLER}|the){{1,16}}?"
    rf"([fh]whm|{units.INVERSE_LENGTH})"
)
_ANGLE = re.compile(rf"(?<![^\W_]){_TWO_THETA}(?:{END}|(?<=theta))(?! ?[=:]? ?\d)")


def role(heading: str) -> str | None:
    found, formula = _meaning(_shortened(heading))
    if formula and found in VALUES:
        return "other"
    if formula and found in ("error", "resolution"):
        return "not read"
    return found


def is_pressure(heading: str) -> bool:
    """Whether a heading names the pressure, in reduced units or with none stated."""
    return bool(_PRESSURE.fullmatch(_plain(heading))) and role(heading) not in ("z", "error")


def is_formula(heading: str) -> bool:
    """Whether a heading does arithmetic on a name, as I*q^2, ln(I) and 1/sigma^2 do."""
    return _meaning(_shortened(heading))[1]


def _shortened(heading: str) -> str:
    """A wide table has thousands of headings that differ only in a setting, such as eta=0.1."""
    return re.sub(r"=[^)]*", "=", heading[:_LONGEST_HEADING])


def _plain(heading: str) -> str:
    text = re.sub(r"^(?:exp|obs|mod)_", "", plain(heading)).strip(" \"'#<>")
    text = _CROSS_SECTION.sub("i", text)
    return _PER_CONSTANT.sub("", text)


@lru_cache
def _meaning(heading: str) -> tuple[str | None, bool]:
    """The role of the name with which a heading starts, and whether the whole is a formula."""
    if re.match(r"s\b", heading) and q_unit_in_heading(heading):
        return "q", False
    text = _plain(heading)
    for name, pattern in _ROLES.items():
        if found := re.match(pattern, text):
            if name == "z":  # It is followed by the name of its equation, which may be a formula.
                return name, False
            rest = text if name in ("error", "iq") else text[found.end() :]
            return name, _has_arithmetic(rest)
    return None, _has_arithmetic(text)


def _has_arithmetic(text: str) -> bool:
    outside = re.sub(rf"/ ?{_BRACKETS.pattern}", r"/\1", text)  # A divisor may be no unit.
    while _BRACKETS.search(outside):
        outside = _BRACKETS.sub(" ", outside)
    return bool(_FUNCTION.search(text) or _OPERATOR.search(_A_UNIT.sub("", outside)))


def is_not_quite_q(heading: str) -> bool:
    return bool(_NOT_QUITE_Q.match(heading))


def subject(heading: str) -> str:
    """What is left of a heading without its brackets and any word for error: S, of dS(q)."""
    text = re.sub(r"(?<=\w) ?\((?:[qkr]|[^)]*[/^ ][^)]*)\)|\[.*", "", _plain(heading))
    text = re.sub(r"^(?:delta|[dδ])", "", re.sub(_ERROR, "", _A_UNIT.sub("", text)))
    return re.sub(r"[\W_]", "", text)


def is_error_of(heading: str, value_heading: str) -> bool:
    """Whether an error's heading names this value, or nothing at all. T_err does neither."""
    bare = re.sub(_SMALL_WORDS, "", _BRACKETS.sub("", _plain(heading)))
    name = re.sub(_GENERAL, "", subject(bare))
    if name in re.sub(r"[_ ]", "", _plain(value_heading)):
        return True
    if name == "sq":  # Beside any other value, that may mean squared, and so may a final 2.
        return role(value_heading) == "sq"
    return role(name) in VALUES and not name.endswith("2")


def unit_in(heading: str) -> str:
    """What stands in a heading's last brackets, unless that is an argument or a setting."""
    for text in reversed(_BRACKETS.findall(_plain(heading))):
        if not re.fullmatch(r"\W*(?:[qkr1]|.*=.*)?\W*", text):
            return str(text).strip()
    return ""


def unit_factor(heading: str, owner: str, owners_unit: str | None = None) -> float | None:
    """The factor from the unit of an error or a resolution to that of its owner's column."""
    if unit_in(heading) == unit_in(owner) != "":
        return 1.0
    if has_power_of_ten(heading):
        return None
    length = units.length_of(q_unit_in_heading(heading))
    owners_length = units.length_of(q_unit_in_heading(owner) or owners_unit)
    if length and owners_length:
        return units.length_factor(owners_length, length)
    if (angle := units.angle_in(heading)) and role(owner) in ANGLES:
        return angle / (units.angle_in(owner) or units.DEGREE)
    return None


def has_power_of_ten(heading: str) -> bool:
    return bool(re.search(r"10|\de[-+]?\d", unit_in(heading)))


def has_unknown_unit(heading: str, axis: str) -> bool:
    """Whether the heading of q, r or an angle has a unit in brackets that is not one of theirs."""
    unit = unit_in(heading)
    if has_power_of_ten(heading):
        return True
    if axis in ANGLES:
        return bool(unit) and not (units.angle_in(unit) or re.search(_TWO_THETA, unit))
    known = units.parse_length(unit) if axis == "r" else q_unit_in_heading(heading)
    return bool(unit) and not (known or re.search(_REDUCED, unit))


def mentions_angle(lines: Sequence[str]) -> bool:
    return any(_ANGLE.search(plain(line)) for line in lines)


def q_units_in(lines: Sequence[str]) -> set[str]:
    return {units.q_unit_of(match) for line in lines for match in _Q_UNIT.finditer(plain(line))}


def width_described_in(lines: Sequence[str]) -> str:
    """What the lines say of the resolution, as in "dq is the FWHM" or "dq in 1/nm"."""
    return " ".join(match[1] for line in lines for match in _WIDTH.finditer(plain(line)))


def q_unit_in_heading(heading: str) -> str | None:
    match = re.search(rf"(?:(?<![^\W_])|(?<=q)){units.INVERSE_LENGTH}", units.plain(heading))
    return units.q_unit_of(match) if match else None


def r_unit_in(heading: str, lines: Sequence[str]) -> str | None:
    """The unit in the heading of r (or x), or else in the lines, if they give just one."""
    for texts in ([re.sub(r"^\W*x", "r", heading)], lines):
        joined = "\0".join(plain(text).replace("\\", "") for text in texts)
        found = set(map(units.parse_length, _R_UNIT.findall(joined))) - {None}
        if found:
            return found.pop() if len(found) == 1 else None
    return None

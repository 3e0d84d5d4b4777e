"""What a potential's file says in words: the name of each column, and the units of r and u."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ... import units
from .free_text.spelling import plain
from .free_text.vocabulary import FILLER
from .request import quoted

Units = tuple[str | None, str | None]  # Of length and of energy.

_DISTANCE = (
    r"[rx](?:_?ij|_?12)?|rad(?:ius|ii)|(?:(?:pair|radial|interparticle|cent(?:re|er)\S*)[ _])?"
    r"(?:dist|distances?|sep|separations?)(?: r)?"
)
_ENERGY = (
    r"(?:(?:beta|β)[ _*·]?)?(?:(?:pair|potential|interaction)[ _])?"
    r"(?:[uvew]|phi|φ|pmf|pot|potential|energy|energies)"
)
_TOTAL = r"(?:tot|total|sum)"
# A name may be followed by words that tell it from others, as in U_LJ, V2 or "energy Ar-Ar".
_LABEL = r"(?:_?\d+|[ _][^\W\d]\w*(?:-\w+)?)"
# The first pattern that matches the whole of a name says what the column is.
_KINDS = {
    "force": rf"(?:f[rx]?|forces?){_LABEL}*|.*'|-? ?d ?(?:{_ENERGY}) ?/ ?d ?[rx]|deriv\w*",
    "error": rf"(?:d|δ|delta_?)[uve]|(?:(?:{_ENERGY})[ _]?)?(?:err|error|std|stdev|sem|sd)\w*",
    "index": r"i|n|idx|index|row|unnamed: 0",
    "r": _DISTANCE,
    "total": rf"(?:(?:{_ENERGY})[ _]?)?{_TOTAL}|{_TOTAL}[ _]?(?:{_ENERGY})",
    "energy": _ENERGY,
    "part": rf"(?:{_ENERGY}){_LABEL}+|\w+(?:-\w+)?[ _](?:potential|energy)",
}
# An argument, as in u(r), or a setting, as in u(T=300) or "u at 300 K", is no unit.
_ARGUMENT = re.compile(
    r" ?\((?:[rxg]\*?|r_?ij|r ?/ ?(?:sigma|σ)|tot|total|\w+ ?= ?[^(),]*|[\d.]+ ?k)\)"
    r"| at \d\S*(?: k)?$"
)
# The units of length and of energy that each of LAMMPS's styles stands for, if we read it.
_LAMMPS_STYLES = {
    "real": ("A", "kcal/mol"),
    "metal": ("A", "eV"),
    "si": ("m", "J"),
    "lj": ("lj", "lj"),
}
_STYLE = "|".join([*_LAMMPS_STYLES, "cgs", "electron", "micro", "nano"])
_LAMMPS_STYLE = re.compile(rf"\bunits?(?: style)?[ :=]+({_STYLE})\b")
_WITH_UNITS = "with --potential-units LENGTH ENERGY"


def _plain(text: str) -> str:
    text = re.sub(r"\br ?/ ?a\b(?!\.)", "r/radii", text)  # In lower case, this is no angstrom.
    text = plain(text).replace("\\", "")
    return _ARGUMENT.sub("", text).strip(' "#')


def _unbracketed(text: str) -> str:
    found = re.fullmatch(r"\((.*)\)|\[(.*)\]", text.strip())
    return (found[1] or found[2] or "").strip() if found else text.strip()


def _parse_length(text: str) -> str | None:
    if re.fullmatch(r"sigma|σ|diameters?|d|2[ar]|\*", units.plain(text).strip()):
        return "sigma"
    return units.parse_length(text)


def _parse_energy(text: str) -> str | None:
    return "lj" if re.fullmatch(r"epsilon|eps|ε|\*", text) else units.parse_energy(text)


@dataclass(frozen=True)
class Dimension:
    """A length or an energy, and how a file states its unit."""

    symbol: str
    known: tuple[str, ...]
    parse: Callable[[str], str | None]  # It gives our name for a unit that we can use.
    names: str  # The words by which a comment speaks of it.
    foreign: str  # The units that we recognise, but cannot use.
    unmistakable: str  # The units that a comment can mean of nothing else.

    def checked(self, text: str) -> str:
        unit = "lj" if text.lower() == "lj" else self.parse(text)
        if unit is None:
            known = ", ".join(self.known)
            raise ValueError(f"unknown unit of {self.symbol} {text!r}; choose from {known}")
        return unit

    def is_unit(self, text: str) -> bool:
        return bool(self.parse(text) or re.fullmatch(self.foreign, text))

    def stated(self, heading: str, comments: Sequence[str]) -> list[str]:
        """The heading's unit, or else those in the comments. One that we lack stays as spelled."""
        unit = name_and_unit(heading)[1]
        spellings = [unit] if unit else self._in_comments([heading, *comments])
        return sorted({self.parse(spelling) or spelling for spelling in spellings})

    def settle(self, given: str | None, stated: list[str], notes: list[str]) -> str | None:
        if given is not None:
            # An energy in epsilon is rightly given as kT or K, by the user who knows their ratio.
            others = [u for u in stated if self.is_unit(u) or (u == "lj" and self is LENGTH)]
            if others and given not in others:
                notes.append(f"it gives {self.symbol} in {others[0]}, but {given} was used as told")
            return given
        if len(stated) > 1:
            raise ValueError(
                f"the comments give {self.symbol} in both {stated[0]} and {stated[1]}. "
                f"Name its unit {_WITH_UNITS}"
            )
        if stated and stated[0] not in self.known:
            raise ValueError(
                f"{self.symbol} is in {quoted(stated[0])}, which is none of "
                f"{', '.join(self.known)}. Convert it if need be, and name its unit {_WITH_UNITS}"
            )
        return stated[0] if stated else None

    def _in_comments(self, lines: Sequence[str]) -> Iterator[str]:
        """Units as in "r in nm" or "units: nm, kJ/mol", but not a setting's, as in "T = 300 K"."""
        named = rf"(?<![^\W_])(?:{self.names}|units?){FILLER}{{1,16}}({_WORD})(?= *(?:{_CLOSE}))"
        alone = rf"(?<![^\s(\[,;:])(?<!\d )((?>{self.unmistakable}))(?![^\W_]|[)\]] ?[:=] ?-?\d)"
        for line in map(_plain, lines):
            for pattern in (named, alone):
                yield from filter(self.is_unit, re.findall(pattern, line))


_WORD = r"k_?b?[ *]t|[^\W\d_]\w*"
_CLOSE = r"$|[,;.)\]|]|and\b|(?<=\s)(?:[uve]|energy|r)\b"  # These may follow a unit.
_ODD_ENERGIES = r"mev|hartrees?|rydbergs?|ergs?|[zafpmk]j|kcal|(?:j|cal) ?/ ?mol"
LENGTH = Dimension(
    symbol="r",
    known=(*units.LENGTH_UNITS, "sigma", "lj"),
    parse=_parse_length,
    names=rf"{_DISTANCE}|lengths?",
    foreign=r"radii|bohrs?|a_?0|a\.?u\.?",
    unmistakable=r"nm|nanomet(?:er|re)s?|[aå]ngstr(?:o|ö|oe)ms?|å|μm|microns?|bohrs?",
)
ENERGY = Dimension(
    symbol="u",
    known=(*units.ENERGY_UNITS, "lj"),
    parse=_parse_energy,
    names=_ENERGY,
    foreign=rf"{_ODD_ENERGIES}|ha|eh|ry|a\.?u\.?|cm\^?-1",
    unmistakable=rf"k(?:j|cal){units.PER_MOLE}|ev|joules?|{_ODD_ENERGIES}",
)


def settle_units(
    given: Units, headings: Sequence[str], comments: Sequence[str], usual: Units, notes: list[str]
) -> Units:
    """The user's units of r and u, or else those that the file states, or else its program's."""
    text = "\n".join(comments)
    if found := _LAMMPS_STYLE.search(text.lower()):
        if (style := found[1]) not in _LAMMPS_STYLES and not any(given):
            raise ValueError(
                f"LAMMPS's {style} units are not read, only {', '.join(_LAMMPS_STYLES)}. Convert "
                f"the table, and name its units {_WITH_UNITS}"
            )
        usual = _LAMMPS_STYLES.get(style, usual)
    length, energy = (
        kind.settle(unit, kind.stated(heading, comments) or list(filter(None, [default])), notes)
        for kind, unit, heading, default in zip(
            (LENGTH, ENERGY), given, headings, usual, strict=True
        )
    )
    about_units = re.search(r"(?i).*\bunits\b.*", text)
    if energy is None and length != "sigma" and (length or about_units):
        seen = f"says {quoted(about_units[0])}" if about_units else f"gives r in {length}"
        notes.append(
            f"the file {seen}, but names no unit for u, so kT was taken. Name both {_WITH_UNITS}"
        )
    return length, energy


def is_unit(text: str) -> bool:
    """Whether a cell holds only a unit, as in a row of units below the headings."""
    bare = _unbracketed(_plain(text))
    return LENGTH.is_unit(bare) or ENERGY.is_unit(bare)


def name_and_unit(heading: str) -> tuple[str, str]:
    """Such as ("u", "kj/mol"), from "U(r) [kJ/mol]" or "u_kJ/mol". The unit may be unknown."""
    text = _plain(heading)
    if re.fullmatch(_KINDS["force"], text):
        return text, ""
    for gap in re.finditer(r"[ _]in[ _](?:units of )?| ?[/,] ?|[ _]| ?(?=[(\[*])", text):
        name, unit = text[: gap.start()], _unbracketed(text[gap.end() :])
        may_be_label = gap[0] in (" ", "_") and text[gap.end() : gap.end() + 1] not in ("(", "[")
        is_product = unit.startswith("*") and unit != "*"
        dimension = ENERGY if re.match(_ENERGY, name) else LENGTH  # The AA of U_AA is no unit.
        if dimension.is_unit(unit) or not (may_be_label or is_product):
            return name, unit
    return text, "kt" if re.match("beta|β", text) else ""


def kind_of(heading: str) -> str | None:
    """One of the keys of `_KINDS`. A "part" is an energy that may be only a part of the whole."""
    name, unit = name_and_unit(heading)
    for kind, pattern in _KINDS.items():
        if re.fullmatch(pattern, name):
            return kind
    return "part" if ENERGY.is_unit(unit) else None

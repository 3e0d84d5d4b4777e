"""What `--potential` takes: a formula or a file, in any units."""

import os
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from .. import state, units
from ..curve import DataWarning
from ..measured.reading.potential import read_potential
from ..measured.reading.potential_words import ENERGY, LENGTH
from ..potentials import mistakes
from ..potentials.base import NO_DIAMETER, OwnPotential
from ..potentials.survey import SURVEY
from ..state import Array
from . import reading_options
from .formula import Formula

# A temperature up to this may be in Celsius. But argon and other cryogenic liquids are as cold in
# kelvin, and are known by a well of this depth in kT.
_MAY_BE_CELSIUS, _CRYOGENIC_WELL = 100, (0.3, 2.0)


class Size(NamedTuple):
    """The mean diameter and its unit, as far as the command line gives them."""

    diameter: float | None
    unit: str | None
    how_to_give: str


class _Given(NamedTuple):
    """A potential as the user gave it, with the units that are stated for it."""

    name: str
    f: Callable[..., Any] | tuple[Array, Array]
    length_unit: str | None
    energy_unit: str | None


def chosen(args: Namespace, size: Size) -> list[OwnPotential]:
    given = [_given(text, args) for text in args.potential or ()]
    if args.potential_columns and all(callable(one.f) for one in given):
        raise ValueError("--potential-columns is for a file, and --potential names none")
    energies = {one.energy_unit for one in given} - {None, "kT"}
    if args.temperature is not None and args.charge is None and not energies:
        raise ValueError(
            "--temperature needs --charge, or a --potential whose energy is not in kT. If its "
            "unit is not stated in the file, give --potential-units"
        )
    if "lj" in energies:
        if len(energies) > 1 or args.charge is not None:
            raise ValueError("one term is in lj units, but another needs --temperature in kelvin")
        args.temperature_unit = "in lj units"
    return [_in_our_units(one, args, size) for one in given]


def is_file(text: str) -> bool:
    return os.path.isfile(os.path.expanduser(text))


def _given(text: str, args: Namespace) -> _Given:
    if is_file(text):
        return _from_file(text, args)
    name = repr(" ".join(text.split()))
    function = _from_formula(text)
    if args.potential_units is None:
        return _Given(name, function, None, None)
    length, energy = args.potential_units
    return _Given(name, function, LENGTH.checked(length), ENERGY.checked(energy))


def _from_formula(text: str) -> Callable[..., Any]:
    try:
        formula = Formula(text, ("r", "a", "b"), result=r"[uUV] ?(\([rab, ]*\))?")
    except ValueError as error:
        raise ValueError(
            f"the potential {text!r:.60} is no file and no formula ({error})"
        ) from None

    def of_r(r: Any) -> Any:
        return formula(r=r) + 0 * r

    def of_r_and_sizes(r: Any, a: float, b: float) -> Any:
        return formula(r=r, a=a, b=b) + 0 * r

    return of_r_and_sizes if formula.variables - {"r"} else of_r


def _from_file(path: str, args: Namespace) -> _Given:
    """The general reading options apply to this file too, unless there is a data file."""
    columns = reading_options.columns_from(args.potential_columns)
    options = {}
    if not getattr(args, "data", None):
        columns = columns or reading_options.columns_from(args.columns)
        options = {"decimal": args.decimal, "skip_lines": args.skip_lines, "entry": args.entry}
    table = read_potential(path, columns=columns, units=args.potential_units, **options)
    return _Given(Path(path).name, (table.r, table.u), table.length_unit, table.energy_unit)


def _in_our_units(given: _Given, args: Namespace, size: Size) -> OwnPotential:
    try:
        diameter = _diameter_in(given.length_unit, size)
        kT = _kT_in(given.energy_unit, args.temperature)
        with state.quiet():  # It is checked when it is finished.
            potential = OwnPotential(given.f, args.hard_core, diameter=diameter, kT=kT)
        potential = potential.named_and_cut(given.name, args.cutoff)
    except ValueError as error:
        raise ValueError(f"{given.name}: {error}") from None
    mistakes.warn_about(potential)
    # With no real length, K may stand for epsilon, and the temperature for kT/epsilon.
    is_reduced = given.energy_unit == "K" and given.length_unit not in units.LENGTH_UNITS
    in_kelvin = given.energy_unit not in (None, "kT", "lj") and not is_reduced
    if in_kelvin and args.temperature <= _MAY_BE_CELSIUS:
        shallowest, deepest = _CRYOGENIC_WELL
        if not shallowest < -potential(SURVEY).min() < deepest:
            message = f"--temperature {args.temperature:g} is taken in kelvin, not in Celsius"
            state.warn(message, DataWarning)
    return potential


def _diameter_in(unit: str | None, size: Size) -> float:
    if unit is None:
        return NO_DIAMETER
    if unit == "lj":
        return size.diameter or NO_DIAMETER
    if unit == "sigma":
        return 1.0
    if size.diameter is None or size.unit is None:
        raise ValueError(f"r is in {unit}, so {size.how_to_give}")
    return size.diameter * units.length_factor(size.unit, unit)


def _kT_in(unit: str | None, temperature: float | None) -> float:
    if unit is None or unit == "kT":
        return 1.0
    if temperature is None:
        if unit == "lj":
            raise ValueError("u is in lj units, so give --temperature, as the reduced kT/epsilon")
        raise ValueError(f"u is in {unit}, so give --temperature, in kelvin")
    temperature = state.one_positive(temperature, "temperature")
    return temperature if unit == "lj" else units.thermal_energy(temperature, unit)

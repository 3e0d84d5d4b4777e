"""The options that give the spheres a pair potential, and the theory that they select."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from .. import units
from ..potentials import LennardJones, Potential, SquareWell, Yukawa
from ..sizes import Sizes
from ..theories import Theory
from ..theories.reference_hnc import ReferenceHNC
from . import own_potentials

# An option on the left means nothing without the one on the right.
_NEEDS = {
    "potential_units": "potential",
    "potential_columns": "potential",
    "charge": "salt",
    "salt": "charge",
    "dielectric": "charge",
}


def add_options(parser: ArgumentParser, charge: bool) -> None:
    """`fit` cannot take a charge, but knows those options so that it can say why."""
    group = parser.add_argument_group(
        "a pair potential, in kT and mean diameters",
        "Terms may be repeated, and add up; --quantity u in plot and table shows the sum. --theory "
        "and --eos then choose the hard-sphere reference system: calibrated by default, and none "
        "for the plain hypernetted chain.",
    )
    term: dict[str, Any] = {"type": float, "action": "append", "default": []}
    text = "charged spheres: the energy at contact, and the screening"
    group.add_argument("--yukawa", nargs=2, metavar=("K", "KAPPA"), help=text, **term)
    text = "sticky spheres: a square well beyond contact"
    group.add_argument("--well", nargs=2, metavar=("DEPTH", "WIDTH"), help=text, **term)
    text = "soft spheres, at the reduced temperature kT/epsilon"
    group.add_argument("--lennard-jones", metavar="T", help=text, **term)
    text = "cut and shift --lennard-jones and --potential at R diameters"
    group.add_argument("--cutoff", type=float, metavar="R", help=text)
    text = "a formula in r (or in r and the diameters a and b), or a file of r and u"
    group.add_argument("--potential", action="append", metavar="FORMULA_OR_FILE", help=text)
    core = group.add_mutually_exclusive_group()
    flag: dict[str, Any] = {"dest": "hard_core", "action": "store_const"}
    text = "give --potential a hard core of one diameter (the default)"
    core.add_argument("--hard-core", const=True, help=text, **flag)
    core.add_argument("--no-hard-core", const=False, help="give it none", **flag)
    lengths = ", ".join(units.LENGTH_UNITS)
    energies = ", ".join(units.ENERGY_UNITS)
    text = (
        f"of every --potential: {lengths}, sigma or lj, and {energies} or lj (default: those of "
        "the file, or else sigma kT). lj is the unit of --diameter, or that of --temperature"
    )
    group.add_argument("--potential-units", nargs=2, metavar=("LENGTH", "ENERGY"), help=text)
    text = "in the files of --potential: names, or numbers from 1"
    group.add_argument("--potential-columns", nargs=2, metavar=("R", "U"), help=text)
    text = "in kelvin, for an energy that is not in kT; with lj units, kT in the unit of energy"
    if charge:
        text += ". Also for --charge (there by default 298.15)"
    group.add_argument("--temperature", type=float, metavar="T", help=text)
    for name, metavar, text in (
        ("--charge", "Z", "in e; needs --salt, a size and --unit"),
        ("--salt", "M", "of a 1:1 salt, in mol/l"),
        ("--dielectric", "EPSILON", "of the solvent, for --charge (default: 78.4, water at 298 K)"),
    ):
        group.add_argument(name, type=float, metavar=metavar, help=text if charge else SUPPRESS)
    parser.set_defaults(takes_charge=charge, temperature_unit="K")


def is_given(args: Namespace) -> bool:
    if not args.takes_charge and (args.charge is not None or args.salt is not None):
        raise ValueError(
            "fit takes a fixed potential, but that of --charge changes with eta and the size. Give "
            "--yukawa K KAPPA, or fit the charge of an intensity with --charged"
        )
    for name, needed in _NEEDS.items():
        if getattr(args, name) is not None and getattr(args, needed) in (None, []):
            raise ValueError(f"--{name} needs --{needed}".replace("_", "-"))
    if args.cutoff is not None and not (args.lennard_jones or args.potential):
        raise ValueError("--cutoff needs --lennard-jones or --potential")
    if args.hard_core is not None and not args.potential:
        flag = "--hard-core" if args.hard_core else "--no-hard-core"
        raise ValueError(f"{flag} needs --potential")
    if args.temperature is not None and args.charge is None and not args.potential:
        raise ValueError("--temperature needs --charge or --potential")
    terms = (args.yukawa, args.well, args.lennard_jones, args.potential)
    return any(terms) or args.charge is not None


def theories(
    args: Namespace, references: list[Theory | None], sizes: Sizes | None, size: own_potentials.Size
) -> list[Theory]:
    terms: list[Potential] = [Yukawa(*numbers) for numbers in args.yukawa]
    terms += [SquareWell(*numbers) for numbers in args.well]
    terms += [LennardJones(temperature, args.cutoff) for temperature in args.lennard_jones]
    terms += own_potentials.chosen(args, size)
    if args.charge is None:
        return [ReferenceHNC(sum(terms[1:], terms[0]), reference) for reference in references]
    if size.diameter is None or size.unit is None:
        raise ValueError("--charge needs the size and its unit, as in --radius 15 --unit nm")
    spheres = {"sizes": sizes} if sizes else {"diameter": size.diameter}
    given = {name: getattr(args, name) for name in ("charge", "salt", "temperature", "dielectric")}
    given = {name: value for name, value in given.items() if value is not None}
    yukawa = partial(Yukawa.from_charge, unit=size.unit, **spheres, **given)
    return [_Charged(given, yukawa, terms, reference) for reference in references]


def comments(args: Namespace, theory: Theory, etas: list[float]) -> list[str]:
    """Lines for a CSV header that say which potential each density had."""
    if not isinstance(theory, ReferenceHNC):
        return []
    files = filter(own_potentials.is_file, args.potential or ())
    lines = [f"with the table in {path}" for path in files]
    if args.potential and args.temperature is not None:
        lines.append(f"temperature = {args.temperature!r} {args.temperature_unit}")
    if not isinstance(theory, _Charged):
        return [f"potential = {theory.potential!r}", *lines]
    return [
        *(f"potential at eta = {eta:.12g}: {theory.potential_at(eta)!r}" for eta in etas),
        *lines,
    ]


class _Charged(ReferenceHNC):
    """The counterions screen too, so each density has a potential of its own."""

    given: dict[str, float]
    yukawa: Callable[..., Yukawa]
    others: list[Potential]

    def __init__(
        self,
        given: dict[str, float],
        yukawa: Callable[..., Yukawa],
        others: list[Potential],
        reference: Theory | None,
    ) -> None:
        vars(self).update(given=given, yukawa=yukawa, others=others)
        super().__init__(self.potential_at(0.1), reference)  # Any density shows a bad potential.

    def __repr__(self) -> str:
        return f"ReferenceHNC({self.force}, reference={self.reference!r})"

    @property
    def force(self) -> str:
        charge = ", ".join(f"{name} {value:g}" for name, value in self.given.items())
        return " + ".join([charge, *map(str, self.others)])

    def potential_at(self, eta: float) -> Potential:
        return sum(self.others, self.yukawa(eta=eta))

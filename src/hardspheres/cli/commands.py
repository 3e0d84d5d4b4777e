"""The commands `plot`, `table` and `list`."""

from argparse import Namespace
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from .. import state
from ..curve import Curve
from ..eos import EQUATIONS_OF_STATE
from ..eos.mixtures import CITATION as SANTOS_MAPPING
from ..measured import recognition
from ..potentials import Potential
from ..quantities import QUANTITIES, default_theory
from ..sizes import Sizes, is_polydisperse
from ..state import ETA_PER_RHO, Array
from ..theories import THEORIES, BausColot, Theory
from ..theories.arguments import density_and_size
from ..theories.ranges import Range
from ..theories.reference_hnc import ReferenceHNC
from . import eos_options, potential_options, reading_options, shared_options, writing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_VALUES = 10**7
# By default, u(r) goes on until it stays below these, in kT. A table may be read back and solved.
_WEAK_IN_A_PLOT, _WEAK_IN_A_TABLE = 0.01, 1e-5
_Table: TypeAlias = tuple[list[str], list[str], list[Array]]  # Comments, headings and columns.


def plot(args: Namespace) -> None:
    output = args.output or Path(f"{args.quantity}.png")
    if args.output is None and output.exists():
        raise ValueError(f"{output} exists; name the output file with -o")
    writing.check_outputs([("plot -o", output)], shared_options.input_files(args))
    figure = writing.new_figure(output)
    ax = figure.subplots()
    ax.set_xscale("log" if args.log else "linear")
    draw = {"z": _draw_z, "u": _draw_potential}.get(args.quantity, _draw_structure)
    draw(args, shared_options.given_sizes(args), ax)
    writing.write_figure(figure, output)


def _draw_structure(args: Namespace, sizes: Sizes | None, ax: "Axes") -> None:
    from ..plotting.lines import Appearance
    from ..plotting.structure import plot_quantity

    theories = shared_options.theories(args, default_theory(sizes))
    chosen = args.log or any(value is not None for value in (args.min, args.max, args.points))
    data = None if args.data is None else reading_options.read(args, args.data, args.quantity)
    plot_quantity(
        args.quantity,
        theories,
        eta=args.eta,
        rho=args.rho,
        number_density=args.number_density,
        diameter=None if sizes else args.diameter,
        radius=None if sizes else args.radius,
        sizes=sizes,
        grid=_structure_grid(args, sizes, len(theories), data) if chosen else None,
        unit=shared_options.size_unit(args)
        or (recognition.length_unit(data) if data and shared_options.has_size(args) else None),
        simulation=args.simulation,
        data=data,
        ax=ax,
        appearance=Appearance(),
    )


def _draw_potential(args: Namespace, sizes: Sizes | None, ax: "Axes") -> None:
    from ..plotting import style
    from ..plotting.potential import plot_potentials

    if args.simulation or args.data:
        raise ValueError("the plot of u(r) takes neither --simulation nor --data")
    theory, r, curves = _potential_curves(args, sizes, _WEAK_IN_A_PLOT)
    name = style.shortened(theory.force)
    labels = [name if eta is None else rf"{name}, $\eta$ = {eta:.4g}" for eta in curves]
    length = "unit of the size" if shared_options.has_size(args) else None
    axis = style.axis_label("r", shared_options.size_unit(args), length)
    size = shared_options.mean_diameter(args, sizes)
    plot_potentials(r, list(curves.values()), labels, size, axis, ax)


def _draw_z(args: Namespace, sizes: Sizes | None, ax: "Axes") -> None:
    from ..plotting.equations import plot_z, usual_span

    for name in ("theory", "correction"):
        if getattr(args, name):
            raise ValueError(f"--{name} does not apply to Z, which comes from --eos alone")
    if args.number_density:
        raise ValueError("the plot of Z is against --eta or --rho, and takes no --number-density")
    if potential_options.is_given(args):
        raise ValueError("the plot of Z is of hard spheres, and takes no potential")
    equations = eos_options.chosen(args)
    data = args.data and eos_options.against_eta(reading_options.read(args, args.data, "z"))
    variable, unit = ("rho", ETA_PER_RHO) if args.rho else ("eta", 1.0)
    low, high = usual_span(equations, sizes, data)
    if args.eta or args.rho:
        given = state.packing_fraction(args.eta, args.rho)
        low = given.min() if len(given) > 1 else 0.0
        high = given.max()
    x = _grid(args, variable, low / unit, high / unit, len(equations))
    plot_z(
        equations,
        state.packing_fraction(*((None, x) if args.rho else (x, None))),
        against_rho=bool(args.rho),
        tested_only=not (args.eta or args.rho) and args.min is None and args.max is None,
        sizes=sizes,
        simulation=args.simulation,
        data=data,
        ax=ax,
    )


def table(args: Namespace) -> None:
    writing.check_outputs([("table -o", args.output)], shared_options.input_files(args))
    sizes = shared_options.given_sizes(args)
    size = shared_options.mean_diameter(args, sizes)
    length = shared_options.size_unit(args) or (
        "(unit of the size)" if shared_options.has_size(args) else "diameter"
    )
    tabulate = _tabulate_potential if args.quantity == "u" else _tabulate_structure
    comments, header, columns = tabulate(args, sizes)
    comments.append(f"diameter = {size!r} {args.unit or ''}".strip())
    if is_polydisperse(sizes):
        comments.append(f"sizes = {sizes!r}")
    comments.append(f"q in 1/{length}" if header[0] == "q" else f"r in {length}")
    if args.quantity == "iq":
        comments.append(f"I is per volume, for uniform spheres of contrast 1, in {length}^3")
    writing.write_csv(comments, header, columns, args.output)


def _tabulate_structure(args: Namespace, sizes: Sizes | None) -> _Table:
    quantity = QUANTITIES[args.quantity]
    theories = shared_options.theories(args, default_theory(sizes))
    x = _structure_grid(args, sizes, len(theories))
    etas = _packing_fractions(args, sizes, min(theory.highest_eta for theory in theories))
    size = shared_options.mean_diameter(args, sizes)
    if quantity.variable == "r":
        _snap_to_contact(x, size)
    values = [row for theory in theories for row in quantity.values(theory, x, etas, size, sizes)]
    name, given = _densities(args)
    states = [f"{name}={value!r}" for value in given]
    # A heading names only what differs between the columns.
    varied = [texts for texts in (_column_names(theories), states) if len(texts) > 1]
    headings = [f"{quantity.symbol}({', '.join(texts)})" for texts in product(*varied)]
    comments = [
        *(f"{quantity.symbol}({quantity.variable}) from {theory!r}" for theory in theories),
        *potential_options.comments(args, theories[0], etas.tolist()),
        f"eta = {' '.join(f'{value:.12g}' for value in etas)}",
        f"rho = {' '.join(f'{value:.12g}' for value in etas / ETA_PER_RHO)}",
    ]
    if args.number_density:
        comments.append(f"number_density = {' '.join(map(repr, given))}")
    for factor in dict.fromkeys(t.correction for t in theories if isinstance(t, BausColot)):
        if factor != 1:
            comments.append(
                f"the correction of {factor:g} {'lowers' if factor > 1 else 'raises'} S(0): it is "
                f"the equation of state's value divided by {factor:g}"
            )
    return comments, [quantity.variable, *(headings if varied else [quantity.symbol])], [x, *values]


def _column_names(theories: list[Theory]) -> list[str]:
    """The names of their equations of state, if nothing else tells them apart."""
    names = [getattr(getattr(theory, "eos", None), "name", "") for theory in theories]
    labels = [theory.label for theory in theories]
    rest = {label.replace(f"({name}", "(") for label, name in zip(labels, names, strict=True)}
    return names if len(rest) == 1 and all(names) else labels


def _tabulate_potential(args: Namespace, sizes: Sizes | None) -> _Table:
    theory, r, curves = _potential_curves(args, sizes, _WEAK_IN_A_TABLE)
    comments = [
        "u(r) is the pair potential in kT, between two spheres of the mean diameter",
        *potential_options.comments(args, theory, [eta for eta in curves if eta is not None]),
    ]
    headings = [f"u(eta={eta:.6g})" for eta in curves] if len(curves) > 1 else ["u"]
    return comments, ["r", *headings], [r, *curves.values()]


def _potential_curves(
    args: Namespace, sizes: Sizes | None, weak: float
) -> tuple[ReferenceHNC, Array, dict[float | None, Array]]:
    """u at each r, under None. That of --charge depends on eta, and is under each value of it."""
    if not potential_options.is_given(args):
        raise ValueError("--quantity u needs a potential, such as --yukawa or --potential")
    theory = shared_options.one_theory(args)
    assert isinstance(theory, ReferenceHNC)
    potentials: dict[float | None, Potential] = {None: theory.potential}
    if args.charge is not None:  # With no density, only the salt screens.
        etas = [0.0]
        if _densities(args)[1]:
            etas = _packing_fractions(args, sizes, theory.highest_eta).tolist()
        potentials = {eta: theory.potential_at(eta) for eta in etas}
    size = shared_options.mean_diameter(args, sizes)
    probes = np.geomspace(2, 100, 2000)
    is_felt = np.any([np.abs(u(probes)) > weak for u in potentials.values()], axis=0)
    end = np.ceil(1.1 * probes[is_felt].max(initial=2))
    r = _grid(args, "r", 0.0, end * size, len(potentials))
    _snap_to_contact(r, size)
    x = r / size
    if args.points is None:  # The r of each jump is listed twice, once with each value.
        jumps = theory.potential.breaks(1.0, 1.0)
        jumps = jumps[(jumps > x[0]) & (jumps < x[-1])]
        apart = ~np.isclose(x[:, None], jumps, rtol=1e-11, atol=0).any(axis=1)
        r = np.sort(np.r_[r[apart], size * jumps, size * jumps])
        x = np.sort(np.r_[x[apart], jumps * (1 - 1e-12), jumps * (1 + 1e-12)])
    return theory, r, {eta: u(x) for eta, u in potentials.items()}


def _snap_to_contact(r: Array, diameter: float) -> None:
    """An r that prints as the diameter is at contact."""
    r[np.abs(r - diameter) < 5e-15 * diameter] = diameter


def _densities(args: Namespace) -> tuple[str, list[float]]:
    """The name of the option that gave the densities, and its values."""
    name = next((name for name in ("number_density", "rho") if getattr(args, name)), "eta")
    return name, getattr(args, name) or []


def _packing_fractions(args: Namespace, sizes: Sizes | None, highest: float) -> Array:
    diameter, radius = (None, None) if sizes else (args.diameter, args.radius)
    given = (args.eta, args.rho, args.number_density)
    return np.asarray(density_and_size(*given, diameter, radius, sizes, highest)[0])


def list_models(_: Namespace) -> None:
    theories = [kind() for kind in THEORIES.values()]
    for title, models in (
        ("Theories", theories),
        ("Equations of state", EQUATIONS_OF_STATE.values()),
    ):
        print(f"{title}, with their tested ranges:")
        for model in models:
            low, high = Range.of(model).tested if isinstance(model, Theory) else model.valid_range
            rho = f"rho {low / ETA_PER_RHO:.4g} to {high / ETA_PER_RHO:.4g}"
            print(f"  {model.name:<21} eta {low:.4g} to {high:.4g} ({rho})\n      {model.citation}")
            if for_sizes := getattr(model, "citation_for_sizes", ""):
                print(f"      For polydisperse spheres: {for_sizes}")
        print()
    print(f"Any pair potential ({ReferenceHNC.name}): {ReferenceHNC.citation}.")
    print(f"Each equation of state is extended to polydisperse spheres by {SANTOS_MAPPING}.")


def _structure_grid(
    args: Namespace, sizes: Sizes | None, theories: int, data: Curve | None = None
) -> Array:
    quantity = QUANTITIES[args.quantity]
    curves = theories * len(_densities(args)[1])
    start = 0.0
    end = quantity.default_end(shared_options.mean_diameter(args, sizes))
    if data is not None and args.max is None:
        x = (recognition.in_unit(data, args.unit, quantity.variable) if args.unit else data).q
        if len(x := x[np.isfinite(x) & (x > 0)]) > 1:
            start, end = x.min() if args.log else 0.0, x.max()
    return _grid(args, quantity.variable, start, end, curves)


def _grid(args: Namespace, variable: str, start: float, end: float, curves: int) -> Array:
    for option, named in args.ends.items():
        if named != variable:
            raise ValueError(
                f"{option} is an end in {named}, but {args.quantity} is against {variable}; "
                f"use --{option[-3:]}, with a value of {variable}"
            )
    points = args.points or 1001
    if (total := points * curves) > MAX_VALUES:
        raise ValueError(f"that is {total:.8g} values, past the limit of 1e7; use fewer --points")
    high = state.non_negative(end if args.max is None else args.max, variable)
    start = start or (high / 1000 if args.log else 0.0)
    low = state.non_negative(start if args.min is None else args.min, variable)
    if low > high or (low == high and points > 1):
        raise ValueError(f"the grid must rise, but --min is {low:g} and --max is {high:g}")
    if args.log and low == 0:
        raise ValueError("a --log grid cannot start at 0")
    return np.geomspace(low, high, points) if args.log else np.linspace(low, high, points)

"""What each command does."""

from argparse import Namespace
from pathlib import Path

import numpy as np

from .. import state
from .._quantities import QUANTITIES
from ..eos import EQUATIONS_OF_STATE, equation_of_state
from ..state import ETA_PER_RHO, Array
from ..theories import THEORIES
from . import _options, _output, _reading

MAX_VALUES = 10**7


def plot(args: Namespace) -> None:
    from .. import plotting

    quantity, theories = QUANTITIES[args.quantity], _options.theories(args)
    output = args.output or Path(f"{args.quantity}.png")
    if args.output is None and output.exists():
        raise ValueError(f"{output} exists; name the output file with -o")
    figure = _output.new_figure(output)
    chosen = args.log or any(value is not None for value in (args.min, args.max, args.points))
    grid = _grid(args, len(theories)) if chosen else None
    ax = figure.subplots()
    ax.set_xscale("log" if args.log else "linear")
    getattr(plotting, f"plot_{quantity.method}")(
        theories,
        **_options.given_state(args),
        **{quantity.variable: grid},
        unit=args.unit,
        simulation=args.simulation,
        data=None if args.data is None else _reading.read(args),
        ax=ax,
    )
    _output.write_figure(figure, output)


def table(args: Namespace) -> None:
    quantity, theory, x = QUANTITIES[args.quantity], _options.one_theory(args), _grid(args, 1)
    etas, size = (
        state.packing_fraction(args.eta, args.rho),
        state.sphere_diameter(args.diameter, args.radius),
    )
    reduced = args.diameter is None and args.radius is None
    if args.unit and reduced:
        raise ValueError(f"give a diameter or a radius, in {args.unit}")
    values = getattr(theory, quantity.method)(x, eta=etas[:, None], diameter=size)
    length = args.unit or ("diameter" if reduced else "(unit of the size)")
    unit = f"1/{length}" if quantity.variable == "q" else length
    name, given = ("eta", args.eta) if args.eta else ("rho", args.rho)
    headings = [f"{quantity.symbol}({name}={value!r})" for value in given]
    comments = [
        f"{quantity.symbol}({quantity.variable}) from {theory!r}",
        f"eta = {' '.join(f'{value:.12g}' for value in etas)}",
        f"rho = {' '.join(f'{value:.12g}' for value in etas / ETA_PER_RHO)}",
        f"diameter = {size!r} {args.unit or ''}".strip(),
        f"{quantity.variable} in {unit}",
    ]
    header = [quantity.variable, *(headings if len(given) > 1 else [quantity.symbol])]
    _output.write_csv(comments, header, [x, *values], args.output)


def eos(args: Namespace) -> None:
    equation, eta = equation_of_state(args.eos), state.packing_fraction(args.eta, args.rho)
    columns = {"eta": eta, "rho": np.array(args.rho or eta / ETA_PER_RHO)}
    columns["Z"] = equation.compressibility_factor(eta=eta)
    names = ["inverse_compressibility", "pressure", "contact_value"]
    comments = [f"{equation.name}: {equation.citation}", "pressure is P sigma^3/kT"]
    if equation._reaches_ideal_gas:
        names += ["excess_free_energy", "excess_chemical_potential"]
        comments.append("energies are per sphere, in kT")
    else:
        comments.append("this equation does not reach the ideal gas, so has no free energy")
    columns |= {name: getattr(equation, name)(eta=eta) for name in names}
    _output.write_csv(comments, list(columns), list(columns.values()), args.output)


def list_models(_: Namespace) -> None:
    theories = [kind() for kind in THEORIES.values()]
    for title, models in (
        ("Theories", theories),
        ("Equations of state", EQUATIONS_OF_STATE.values()),
    ):
        print(f"{title}, with their tested ranges:")
        for model in models:
            low, high = model.valid_range
            rho = f"rho {low / ETA_PER_RHO:.4g} to {high / ETA_PER_RHO:.4g}"
            print(f"  {model.name:<21} eta {low:.4g} to {high:.4g} ({rho})\n      {model.citation}")
        print()


def _grid(args: Namespace, theories: int) -> Array:
    quantity, points = QUANTITIES[args.quantity], args.points or 1001
    total = points * theories * np.size(state.packing_fraction(args.eta, args.rho))
    if total > MAX_VALUES:
        raise ValueError(f"that is {total:.8g} values, past the limit of 1e7; use fewer --points")
    default = quantity.default_end(state.sphere_diameter(args.diameter, args.radius))
    high = state.non_negative(default if args.max is None else args.max, quantity.variable)
    start = high / 1000 if args.log else 0.0
    low = state.non_negative(start if args.min is None else args.min, quantity.variable)
    if low > high or (low == high and points > 1):
        raise ValueError(f"the grid must rise, but --min is {low:g} and --max is {high:g}")
    if args.log and low == 0:
        raise ValueError("a --log grid cannot start at 0")
    return np.geomspace(low, high, points) if args.log else np.linspace(low, high, points)

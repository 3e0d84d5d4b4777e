"""The `eos` command: Z and what follows from it, for hard spheres or for a pair potential."""

from argparse import ArgumentParser, Namespace

import numpy as np

from .. import state
from ..eos import EquationOfState
from ..eos.base import reaches_ideal_gas
from ..sizes import Sizes, are_unequal
from ..state import ETA_PER_RHO, Array, NoSolution, RangeWarning
from ..theories.ranges import Range
from ..theories.reference_hnc import ReferenceHNC
from . import eos_options, potential_options, shared_options, writing


def add_options(parser: ArgumentParser) -> None:
    shared_options.add_density(parser, nargs="+", action="extend")
    shared_options.add_size(parser)
    shared_options.add_unit(parser)
    shared_options.add_unequal_sizes(parser)
    shared_options.add_model(parser, "+", default="calibrated; only with a potential", charge=True)


def run(args: Namespace) -> int:
    writing.refuse_to_replace([args.output], shared_options.input_files(args))
    if potential_options.is_given(args):
        return _of_a_liquid(args)
    for name in ("theory", "correction", "diameter", "radius", "unit"):
        if getattr(args, name) is not None:
            raise ValueError(f"--{name} applies to `eos` only with a potential")
    _of_hard_spheres(args)
    return 0


def _density_columns(args: Namespace, eta: Array) -> dict[str, Array]:
    return {"eta": eta, "rho": np.array(args.rho or eta / ETA_PER_RHO)}


def _of_hard_spheres(args: Namespace) -> None:
    equations = eos_options.chosen(args)
    sizes = shared_options.given_sizes(args)
    eta = state.packing_fraction(args.eta, args.rho)
    comments = [f"{equation.name}: {equation.citation}" for equation in equations]
    comments.append("pressure is P sigma^3/kT")
    if any(map(reaches_ideal_gas, equations)):
        comments.append("energies are per sphere, in kT")
    for equation in equations:
        if not reaches_ideal_gas(equation):
            comments.append(f"{equation.name} does not reach the ideal gas, so has no free energy")
    if are_unequal(sizes):
        comments += [f"sizes = {sizes!r}", "sigma^3 and the chemical potential are their means"]
    columns = _density_columns(args, eta)
    results = [_thermodynamics(equation, eta, sizes) for equation in equations]
    for name in max(results, key=len):
        for equation, result in zip(equations, results, strict=True):
            if name in result:
                columns[f"{name}({equation.name})" if len(equations) > 1 else name] = result[name]
    writing.write_csv(comments, list(columns), list(columns.values()), args.output)


def _thermodynamics(equation: EquationOfState, eta: Array, sizes: Sizes | None) -> dict[str, Array]:
    methods = [equation.inverse_compressibility, equation.pressure]
    if not are_unequal(sizes):
        methods.append(equation.contact_value)
    if reaches_ideal_gas(equation):
        methods += [equation.excess_free_energy, equation.excess_chemical_potential]
    z = equation.compressibility_factor(eta=eta, sizes=sizes)
    return {"Z": z} | {method.__name__: method(eta=eta, sizes=sizes) for method in methods}


def _of_a_liquid(args: Namespace) -> int:
    """A density with no solution gets NaN and a warning, and makes the exit status 2."""
    shared_options.size_unit(args)  # This refuses a unit with no size.
    theory = shared_options.one_theory(args)
    sizes = shared_options.given_sizes(args)
    assert isinstance(theory, ReferenceHNC)
    etas = state.packing_fraction(args.eta, args.rho, theory.highest_eta)
    z, energy, s_zero = np.transpose([_solved(theory, eta, sizes) for eta in etas.tolist()])
    columns = _density_columns(args, etas) | {"Z": z, "energy": energy, "S(0)": s_zero}
    comments = [
        f"from {theory!r}",
        *potential_options.comments(args, theory, etas.tolist()),
        "Z is by the virial route, and the energy is per sphere, in kT",
    ]
    if are_unequal(sizes):
        comments += [f"sizes = {sizes!r}", "S(0) is that of the centres"]
    else:
        columns["B2"] = np.array([theory.potential_at(eta).second_virial() for eta in etas])
        comments.append("B2 is the second virial coefficient, in cubed diameters")
    writing.write_csv(comments, list(columns), list(columns.values()), args.output)
    return 2 if np.isnan(z).any() else 0


def _solved(theory: ReferenceHNC, eta: float, sizes: Sizes | None) -> tuple[float, float, float]:
    """Z, the energy and S(0). A warning says which of the table's rows it is about."""
    try:
        with state.quiet():
            fluid = theory.solve(eta=eta, sizes=sizes)
        row = fluid.compressibility_factor(), fluid.energy(), fluid.structure_factor(0.0)
    except NoSolution as error:
        state.warn(str(error), RangeWarning)
        return np.nan, np.nan, np.nan
    if doubt := Range.of(theory, sizes).doubt(eta, fluid):
        state.warn(f"at {state.describe(eta)}: {doubt}", RangeWarning)
    return row

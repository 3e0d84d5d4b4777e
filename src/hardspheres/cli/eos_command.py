"""The `eos` command: Z and what follows from it, for hard spheres or for a pair potential."""

from argparse import ArgumentParser, Namespace

import numpy as np

from .. import state
from ..curve import DataWarning
from ..eos import EquationOfState
from ..eos.base import has_free_energy
from ..sizes import Sizes, is_polydisperse
from ..state import ETA_PER_RHO, Array, NoSolution, RangeWarning
from ..theories import Structure
from ..theories.ranges import Range
from ..theories.reference_hnc import ReferenceHNC
from . import eos_options, potential_options, shared_options, writing


def add_options(parser: ArgumentParser) -> None:
    shared_options.add_density(parser, nargs="+", action="extend")
    shared_options.add_size(parser)
    shared_options.add_unit(parser)
    shared_options.add_polydispersity(parser)
    shared_options.add_model(parser, "+", default="calibrated; only with a potential", charge=True)
    text = "with a potential, add the excess free energy and chemical potential"
    parser.add_argument("--free-energy", action="store_true", help=text)
    text = "in place of a density: find the gas and the liquid that coexist, for a potential"
    parser.add_argument("--coexistence", action="store_true", help=text)


def run(args: Namespace) -> int:
    writing.check_outputs([("eos -o", args.output)], shared_options.input_files(args))
    if potential_options.is_given(args):
        shared_options.size_unit(args)  # This refuses a unit with no size.
        theory = shared_options.one_theory(args)
        assert isinstance(theory, ReferenceHNC)
        return _of_coexistence(args, theory) if args.coexistence else _of_a_liquid(args, theory)
    if args.coexistence:
        raise ValueError("--coexistence needs an attractive potential, such as --lennard-jones 1")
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
    if any(map(has_free_energy, equations)):
        comments.append("energies are per particle, in kT")
    for equation in equations:
        if not has_free_energy(equation):
            comments.append(f"{equation.name} does not reach the ideal gas, so has no free energy")
    if is_polydisperse(sizes):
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
    if not is_polydisperse(sizes):
        methods.append(equation.contact_value)
    if has_free_energy(equation):
        methods += [equation.excess_free_energy, equation.excess_chemical_potential]
    z = equation.compressibility_factor(eta=eta, sizes=sizes)
    return {"Z": z} | {method.__name__: method(eta=eta, sizes=sizes) for method in methods}


def _of_a_liquid(args: Namespace, theory: ReferenceHNC) -> int:
    """A density with no solution gets NaN and a warning, and makes the exit status 2."""
    sizes = shared_options.given_sizes(args)
    etas = state.packing_fraction(args.eta, args.rho, theory.highest_eta)
    rows = []
    try:
        for eta in etas.tolist():
            rows.append(_row_at(theory, eta, sizes, args.free_energy))
    except KeyboardInterrupt:
        if rows:
            state.warn(f"interrupted after {len(rows)} of {len(etas)} densities", DataWarning)
            _write_rows(args, theory, etas, rows)
        raise
    _write_rows(args, theory, etas, rows)
    return 2 if np.isnan(rows).any() else 0


def _of_coexistence(args: Namespace, theory: ReferenceHNC) -> int:
    if args.eta or args.rho:
        raise ValueError("--coexistence finds the two densities itself; leave out --eta and --rho")
    if is_polydisperse(shared_options.given_sizes(args)):
        raise ValueError(
            "--coexistence is for monodisperse particles; leave out --spread and --diameters"
        )
    if args.charge is not None:
        raise ValueError(
            "--coexistence needs a fixed potential, but that of --charge changes with the "
            "density. Give --yukawa K KAPPA"
        )
    phases = theory.coexistence()
    rows = [_row_of(phase, free_energy=True) for phase in phases]
    _write_rows(args, theory, np.array([phase.eta for phase in phases]), rows)
    return 0


def _row_at(
    theory: ReferenceHNC, eta: float, sizes: Sizes | None, free_energy: bool
) -> list[float]:
    """A warning says which of the table's rows it is about."""
    try:
        with state.quiet():
            fluid = theory.solve(eta=eta, sizes=sizes)
        row = _row_of(fluid, free_energy)
    except NoSolution as error:
        state.warn(str(error), RangeWarning)
        return [np.nan] * (5 if free_energy else 3)
    if warning := Range.of(theory, sizes).warning(eta, fluid):
        state.warn(f"at {state.describe(eta)}: {warning}", RangeWarning)
    return row


def _row_of(fluid: Structure, free_energy: bool) -> list[float]:
    row = [fluid.compressibility_factor(), fluid.energy(), fluid.structure_factor(0.0)]
    if free_energy:
        row += [fluid.excess_free_energy(), fluid.excess_chemical_potential()]
    return row


def _write_rows(
    args: Namespace, theory: ReferenceHNC, etas: Array, rows: list[list[float]]
) -> None:
    """There may be fewer rows than densities, after Ctrl-C."""
    columns = {name: values[: len(rows)] for name, values in _density_columns(args, etas).items()}
    finished = columns["eta"].tolist()
    z, energy, s_zero, *free_energies = np.transpose(rows)
    columns |= {"Z": z, "energy": energy, "S(0)": s_zero}
    comments = [
        f"from {theory!r}",
        *potential_options.comments(args, theory, finished),
        "Z is by the virial route, and the energy is per particle, in kT",
    ]
    if is_polydisperse(sizes := shared_options.given_sizes(args)):
        comments += [f"sizes = {sizes!r}", "S(0) is the number-number structure factor"]
    else:
        columns["B2"] = np.array([theory.potential_at(eta).second_virial() for eta in finished])
        comments.append("B2 is the second virial coefficient, in cubed diameters")
    if free_energies:
        columns["excess_free_energy"], columns["excess_chemical_potential"] = free_energies
        comments.append("the free energy and the chemical potential are means per particle, in kT")
        if args.charge is not None:
            comments.append(
                "they are for a fixed Yukawa potential, and so leave out the small ions"
            )
    if args.coexistence:
        columns["pressure"] = columns["rho"] * z
        comments.append("the rows are the coexisting gas and liquid; pressure is P sigma^3/kT")
    if args.coexistence and shared_options.has_size(args):
        sigma = f"{shared_options.mean_diameter(args, sizes):g} {args.unit or ''}".strip()
        comments.append(f"sigma = {sigma}, and rho is the number density times sigma^3")
    writing.write_csv(comments, list(columns), list(columns.values()), args.output)

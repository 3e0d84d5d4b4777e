"""The table of fit parameters.

The search, the suggestions, the CSV of a series, the command line and the plot's legend all follow
this table. CONTRIBUTING.md lists the steps that add a parameter.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .. import state
from ..state import Floats

Values: TypeAlias = dict[str, float]
# Arguments to add to a fit, such as {"core": True, "q_min": 0.003}.
Additions: TypeAlias = dict[str, bool | float]
Check: TypeAlias = Callable[[float, str], Floats]


@dataclass(frozen=True, kw_only=True)
class FitParameter:
    """One number of a model, and how to fit it.

    The fits are named by their quantity: "sq" for a structure factor, and "iq" for an intensity.
    """

    name: str
    # What it is, for the command line's help. It is empty if there is no flag of the usual kind.
    meaning: str = ""
    # The fits that have it, and those among them that leave it out unless they are asked.
    quantities: tuple[str, ...] = ("iq",)
    optional_in: tuple[str, ...] = ()
    # The value at which it has no effect, which is what False fixes it at.
    neutral: float = 0.0
    # Refuses a value that a user may not fix it at.
    check: Check = state.positive
    # What it may stand for in a sample, which is said when it is suggested.
    purpose: str = ""
    # The range in which the `strength` of its value lets it be that. Outside, it only makes up for
    # something else, and so is not suggested. `otherwise` tells a user who has asked for it.
    strength: Callable[[float], float] = abs
    physical_range: tuple[float, float] = (0.0, math.inf)
    otherwise: str = ""
    # Another optional parameter, which this one frees, and which must be below its neutral value.
    needs: str = ""
    # It is in use just when the named parameter is, or the named argument is True.
    belongs_to: str = ""
    # A result lists it as fixed only if it is in use, and the CSV of a series has it after the
    # other columns. So it is with every parameter that the first stored formats lack.
    hidden_if_unused: bool = False

    # A linear parameter multiplies one term of the model, and is solved for at every step.
    linear: bool = False
    # Any other is moved by the optimiser, in the coordinate value^power, or ln(value) for power 0.
    # `stride` is a first step in that coordinate, which changes the curve visibly. It is chosen,
    # and a factor of three changes only the time that a fit takes.
    power: int = 1
    stride: float = 1.0
    # A fit that ends at a bound says so. The bounds of eta and the diameter depend on the problem.
    bounds: tuple[float, float] = (-math.inf, math.inf)
    # The coordinate and the bounds are those of the value over the diameter.
    in_diameters: bool = False
    # The two bounds give the same curve, so that the optimiser may pass through them.
    periodic: bool = False
    # The values that the search starts from, so that the user need give none. If it is `scanned`,
    # each is tried at every density and size. Otherwise the best is chosen after that scan.
    starts: tuple[float, ...] = ()
    scanned: bool = False
    # Fewer of them, for a scan that also varies a shape: the core, or beside the core the shell.
    coarse_starts: tuple[float, ...] = ()
    # Where to start when it is added to a finished fit, beside its neutral value.
    first_try: float | None = None

    # The data hardly determine a value whose relative error is above this. It is a convention.
    largest_error: float = math.inf
    # How a plot's legend shows the value. A length is followed by its unit.
    legend: str = ""
    is_length: bool = False

    def unit(self, values: Values) -> float:
        """What the value is divided by, for its coordinate and its bounds."""
        return values["diameter"] if self.in_diameters else 1.0

    def coordinate(self, value: float) -> float:
        return value**self.power if self.power else math.log(value)

    def value(self, coordinate: float) -> float:
        low, high = self.bounds
        if self.periodic and not low <= coordinate <= high:
            coordinate = low + (coordinate - low) % (high - low)
        return float(coordinate ** (1 / self.power)) if self.power else math.exp(coordinate)

    def distance(self, a: float, b: float) -> float:
        """How far apart two values are, by the shorter way round if the parameter is periodic."""
        around = self.bounds[1] - self.bounds[0] if self.periodic else math.inf
        return min(abs(a - b), around - abs(a - b))


def _from_to(low: float, high: float, hint: str = "") -> Check:
    def check(given: float, name: str) -> Floats:
        number = state.as_floats(given, name)
        if not np.all((low <= number) & (number <= high)):
            raise ValueError(f"{name} must be from {low:g} to {high:g}, not {given}{hint}")
        return number

    return check


def _smaller_step(shell: float) -> float:
    """How far a shell's contrast is from the solvent's or the core's, whichever is nearer."""
    core = 1 - abs(shell)
    return min(abs(shell), abs(core - shell))


_BOTH = ("sq", "iq")
_ROWS = (
    FitParameter(
        name="eta", quantities=_BOTH, stride=0.05, largest_error=0.25, legend=r"$\eta$ = {:#.4g}"
    ),
    FitParameter(
        name="diameter",
        quantities=_BOTH,
        power=0,
        stride=0.03,
        largest_error=0.1,
        legend=r"$\sigma$ = {:.4g}",
        is_length=True,
    ),
    FitParameter(
        name="spread",
        meaning="the polydispersity: the standard deviation of the size over its mean, as 0.1",
        check=state.non_negative,
        power=2,  # A curve depends on the variance, and so has no slope in the spread at 0.
        stride=0.005,
        bounds=(0.0, 0.5),
        starts=(0.03, 0.07, 0.13, 0.21, 0.3),
        coarse_starts=(0.07, 0.21),
        scanned=True,
        legend="polydispersity {:.1%}",
    ),
    FitParameter(
        name="core",
        meaning="the diameter that scatters over that of the hard sphere",
        optional_in=("iq",),
        neutral=1.0,
        purpose="charged or coated spheres",
        physical_range=(0.0, 1.0),
        otherwise="the particles would overlap",
        power=0,
        stride=0.05,
        bounds=(0.1, 2.0),
        starts=(0.25, 0.35, 0.45, 0.56, 0.67, 0.78, 0.89, 1.0),
        coarse_starts=(0.25, 0.45, 0.67, 0.89),
        scanned=True,
        first_try=0.75,
        largest_error=0.1,
        legend="core {:.3f}",
    ),
    FitParameter(
        name="scale",
        quantities=_BOTH,
        optional_in=("sq",),
        neutral=1.0,
        purpose="a curve that does not level off at 1",
        linear=True,
        bounds=(0.0, math.inf),
        largest_error=0.5,
    ),
    FitParameter(
        name="background", meaning="the constant added to I(q)", check=state.finite, linear=True
    ),
    FitParameter(
        name="shell",
        meaning="the contrast of a shell around the core: 0 is none, 0.5 is the core's own, and "
        "1 or -1 is a hollow sphere. A negative one has the opposite sign to the core's",
        optional_in=("iq",),
        check=_from_to(-1, 1),
        purpose="a shell of another contrast",
        strength=_smaller_step,
        # Bare particles fit with shells of up to 0.03, and a real corona of polymer has 0.055.
        physical_range=(0.04, 1.0),
        otherwise="it is too faint to tell from the solvent or the core",
        needs="core",
        hidden_if_unused=True,
        stride=0.05,
        bounds=(-1.0, 1.0),
        periodic=True,  # At either end there is only the shell, and the sign of F does not show.
        starts=(-0.75, -0.5, -0.25, 0.0, 0.2, 0.7, 1.0),
        scanned=True,
        first_try=0.5,  # With any core, this is the uniform sphere again.
        legend="shell {:.3f}",
    ),
    FitParameter(
        name="upturn",
        meaning="the exponent n of a term A/q^n that is added for a rise at low q",
        optional_in=("iq",),
        check=_from_to(0, 8, ". It is the n of A/q^n"),
        purpose="aggregates or another rise at low q",
        physical_range=(0.8, math.inf),  # The most open aggregate, a rod, has 1.
        otherwise="it is too gentle a rise for aggregates",
        hidden_if_unused=True,
        stride=0.3,
        bounds=(0.5, 8.0),  # A smaller exponent could not be told from the background.
        starts=(1.5, 2.5, 3.3, 4.0),
        first_try=3.0,
        largest_error=0.25,
    ),
    FitParameter(
        name="upturn_scale",
        belongs_to="upturn",
        hidden_if_unused=True,
        linear=True,
        bounds=(0.0, math.inf),
    ),
    FitParameter(
        name="resolution",
        meaning="dq/q, the standard deviation of a Gaussian resolution over q",
        quantities=_BOTH,
        optional_in=_BOTH,
        check=_from_to(0, 0.5, ". It is dq/q, as 0.08 for 8%"),
        purpose="a resolution that the file does not give",
        # A neutron beam whose wavelengths span 30% at half height has 0.13, and few are broader.
        physical_range=(0.0, 0.15),
        otherwise="it is broader than instruments usually are",
        hidden_if_unused=True,
        power=2,  # As for the spread.
        stride=0.003,
        bounds=(0.0, 0.3),
        starts=(0.05,),
        legend="$dq/q$ {:.1%}",
    ),
    FitParameter(
        name="contact",
        meaning="the energy in kT of two charged spheres that touch",
        belongs_to="charged",
        hidden_if_unused=True,
        power=0,
        stride=0.5,
        bounds=(0.01, 1e5),
        largest_error=0.5,
        legend="contact {:.3g} $kT$",
    ),
    FitParameter(
        name="debye_length",
        meaning="the Debye length of charged spheres, in the inverse unit of q",
        belongs_to="charged",
        hidden_if_unused=True,
        # A higher contact energy trades against a shorter reach, at a fixed energy between
        # neighbours. In ln(contact) and diameter/debye_length, that trade is linear.
        in_diameters=True,
        power=-1,
        stride=0.5,
        bounds=(0.02, 10.0),
        largest_error=0.5,
        legend=r"$\kappa^{{-1}}$ = {:.3g}",
        is_length=True,
    ),
)
PARAMETERS = {parameter.name: parameter for parameter in _ROWS}
# The rows that `charged=True` puts to use.
OF_CHARGE = tuple(parameter.name for parameter in _ROWS if parameter.belongs_to == "charged")


def parameters_of(quantity: str) -> list[FitParameter]:
    """The parameters of a fit of "sq" or "iq", in the order of the table."""
    return [parameter for parameter in _ROWS if quantity in parameter.quantities]


def is_used(name: str, fixed: Values) -> bool:
    """Whether a parameter is free, or else fixed where it has an effect.

    A term is left out by fixing it at its neutral value, and a free one is not among the `fixed`.
    """
    neutral = PARAMETERS[name].neutral
    return fixed.get(name) != neutral


def is_true_or_false(given: Any) -> bool:
    """Whether an argument is a bool, of Python's or of NumPy's."""
    return np.ndim(given) == 0 and np.asarray(given).dtype == bool


def as_flags(arguments: Mapping[str, bool | float]) -> str:
    """Such as "--core --q-min 0.003", for {"core": True, "q_min": 0.003}."""
    words = []
    for name, value in arguments.items():
        words.append("--" + name.replace("_", "-"))
        if value is not True:
            words.append(repr(value))
    return " ".join(words)

"""The plugin models, as one record each."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ..state import Array
from . import curves, liquids
from .limits import MAX_VOLFRACTION


class PluginParameter(NamedTuple):
    """A row of sasmodels' table of parameters.

    `limits` holds the least and the greatest value or, for a menu, one list of its choices. `kind`
    is what sasmodels calls the type, such as "sld", or "volume" for a size that can be
    polydisperse.
    """

    name: str
    unit: str
    default: float
    limits: list[float] | list[list[str]]
    description: str
    kind: str = ""


@dataclass(frozen=True)
class PluginModel:
    """What SasView shows of a model, and the function that it runs.

    `curve` takes q in 1/A and then the parameters, in their order. It must be defined at the top
    of a module, so that it pickles by name. `help` becomes the docstring of the model's file.
    """

    name: str
    title: str
    description: str
    help: str
    category: str
    parameters: tuple[PluginParameter, ...]
    curve: Callable[..., Array]

    @property
    def file_name(self) -> str:
        return f"{self.name}.py"

    @property
    def is_structure_factor(self) -> bool:
        return self.category == "structure-factor"


# A structure factor's first two parameters must have these names.
_RADIUS = PluginParameter(
    "radius_effective", "Ang", 50.0, [0, inf], "effective radius of the hard sphere"
)
_VOLFRACTION = PluginParameter(
    "volfraction", "", 0.2, [0, MAX_VOLFRACTION], "volume fraction of hard spheres"
)

STRUCTURE_FACTOR = PluginModel(
    name="hardspheres_sq",
    title="Hard-sphere structure factor, with a choice of theory",
    description="S(q) of the hard-sphere liquid. The default theory is calibrated on simulation.",
    help="""S(q) of monodisperse hard spheres.

    In a product with a form factor, set radius_effective_mode=0 to use radius_effective.
    Above a theory's highest volfraction, the curve is the one at that limit, with a warning.
    """,
    category="structure-factor",
    parameters=(
        _RADIUS,
        _VOLFRACTION,
        PluginParameter("theory", "", 0, [list(curves.CHOICES)], "theory of the structure factor"),
    ),
    curve=curves.structure_factor,
)

INTENSITY = PluginModel(
    name="hardspheres_iq",
    title="Polydisperse hard spheres, at any concentration",
    description=(
        "I(q) of hard spheres with a Schulz distribution of radii, calibrated on simulation."
    ),
    help="""I(q) in 1/cm of uniform hard spheres with a Schulz distribution of radii.

    It is a complete model: the polydispersity acts on the structure factor as well as on the form
    factor. Do not multiply it by a structure factor, and keep scale = 1 for data on an absolute
    scale. Above the highest volfraction, the curve is the one at that limit, with a warning.
    """,
    category="shape:sphere",
    parameters=(
        PluginParameter(
            "sld", "1e-6/Ang^2", 1.0, [-inf, inf], "sphere scattering length density", "sld"
        ),
        PluginParameter(
            "sld_solvent",
            "1e-6/Ang^2",
            6.0,
            [-inf, inf],
            "solvent scattering length density",
            "sld",
        ),
        # The radius is not of the kind "volume", or sasmodels would add its own polydispersity.
        PluginParameter("radius", "Ang", 50.0, [0, inf], "number-averaged radius"),
        PluginParameter(
            "spread",
            "",
            0.1,
            [0, curves.MAX_SPREAD],
            "polydispersity: standard deviation of the radius over its mean",
        ),
        _VOLFRACTION._replace(description="volume fraction of the spheres"),
    ),
    curve=curves.intensity,
)

# The next two have the names, units, defaults and limits of the models that they replace.
CHARGED = PluginModel(
    name="hardspheres_charged",
    title="Charged spheres, in the reference hypernetted-chain (RHNC) approximation",
    description="S(q) of hard spheres with a screened Coulomb repulsion. It replaces hayter_msa.",
    help="""S(q) of monodisperse charged spheres, with the parameters and potential of hayter_msa.

    It solves the RHNC equation. The counterions are monovalent, and contribute to the screening.
    Past freezing, or with almost no screening, the curve is that of a nearby state, with a warning.
    """,
    category="structure-factor",
    parameters=(
        _RADIUS._replace(default=20.75, description="effective radius of the charged sphere"),
        _VOLFRACTION._replace(unit="None", default=0.0192),
        PluginParameter("charge", "e", 19.0, [1e-6, 200], "effective charge of a sphere"),
        PluginParameter("temperature", "K", 318.16, [0, 450.0], "temperature in kelvin"),
        PluginParameter("concentration_salt", "M", 0.0, [0, inf], "added 1:1 salt, in mol/l"),
        PluginParameter(
            "dielectconst", "None", 71.08, [-inf, inf], "solvent's relative permittivity"
        ),
    ),
    curve=liquids.charged,
)

STICKY = PluginModel(
    name="hardspheres_sticky",
    title="Sticky spheres, in the reference hypernetted-chain (RHNC) approximation",
    description="S(q) of hard spheres with a narrow square well. It replaces stickyhardsphere.",
    help="""S(q) of monodisperse sticky spheres, with stickyhardsphere's parameters and potential.

    It solves the RHNC equation for a square well of depth -ln(12 perturb stickiness) in kT, so a
    lower stickiness is a stronger attraction. Its range is narrower than that of stickyhardsphere:
    below a stickiness of about 0.13, the curve is the one at the theory's limit, with a warning.
    """,
    category="structure-factor",
    parameters=(
        _RADIUS,
        _VOLFRACTION,
        PluginParameter(
            "perturb", "", 0.05, [0.01, 0.1], "well width divided by the well's outer diameter"
        ),
        PluginParameter(
            "stickiness",
            "",
            0.2,
            [-inf, inf],
            "Baxter's stickiness parameter tau; lower is stickier",
        ),
    ),
    curve=liquids.sticky,
)

MODELS = {model.name: model for model in (STRUCTURE_FACTOR, INTENSITY, CHARGED, STICKY)}

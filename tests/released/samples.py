"""What is stored of a release. Pickles name this module, so its functions must keep their names.

To pin a new release, run `python -m released COMMIT` once from tests/, with that release installed.
"""

from pathlib import Path

import numpy as np

import hardspheres as hs

TABLES = {
    "sq.csv": "table --eta 0.45 --diameter 3.4 --unit A --theory calibrated --points 60",
    "sm.csv": "table --eta 0.4 --radius 50 --unit nm --spread 0.1 --quantity sm --points 40",
    "iq.csv": "table --eta 0.3 --radius 50 --unit A --spread 0.1 --quantity iq --points 60",
    "gr.csv": "table --eta 0.3 0.45 --diameters 50 100 --fractions 0.8 0.2 --quantity gr "
    "--theory percus-yevick --points 12",
    "glass.csv": "table --eta 0.6 --spread 0.15 --distribution lognormal --points 12",
    "eos.csv": "eos --eta 0.3 0.5 --spread 0.2 --eos liu kolafa",
}
# From release bec17de on.
LIQUID_TABLES = {
    "yukawa.csv": "table --eta 0.2 --yukawa 25 4 --points 30",
    "charge.csv": "table --eta 0.1 0.2 --charge 97 --salt 5e-4 --radius 15 --unit nm --points 12 "
    "--theory none",
    "formula.csv": "table --rho 0.7 --potential r^-12 --no-hard-core --points 30 --theory none",
}
# From release 2f3b71b on.
LIQUID_EOS = {"eos-liquid.csv": "eos --rho 0.7 0.8 --lennard-jones 1.5"}
FITTED_CURVE = "fit iq.csv --intensity --background 0 --curve"
SERIES = {
    "series-sq.csv": "fit sq.csv absent.csv",
    "series-iq.csv": "fit --intensity iq.csv absent.csv",
}


def own_z(eta):
    return (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3


def own_c(r, eta):
    """Wertheim's solution of the Percus-Yevick equation, inside the core."""
    a, b = (1 + 2 * eta) ** 2, (1 + eta / 2) ** 2
    return -(a - 6 * eta * b * r + eta * a * r**3 / 2) / (1 - eta) ** 4


def own_s(q, eta):
    return hs.PercusYevick().structure_factor(q, eta=eta)


def equations():
    eta = np.linspace(0.02, 0.5, 17)
    z = own_z(eta)
    return dict(hs.EQUATIONS_OF_STATE) | {
        "own": hs.EquationOfState(own_z, name="mine", citation="me", valid_range=(0, 0.5)),
        "table": hs.EquationOfState.from_table(eta=eta, z=z),
        "table with errors": hs.EquationOfState.from_table(eta=eta, z=z, error=1e-3 * z),
    }


def theories():
    known = equations()
    return {name: kind() for name, kind in hs.THEORIES.items()} | {
        "with arguments": hs.BausColot("kolafa", correction=1.0),
        "on an own equation": hs.RationalFunction(known["own"]),
        "on a table": hs.BausColot(known["table"]),
        "own c": hs.Theory.from_direct_correlation(own_c, name="mine", valid_range=(0, 0.5)),
        "own S": hs.Theory.from_structure_factor(own_s),
    }


def sizes():
    return {
        "schulz": hs.Schulz(0.1, radius=50),
        "lognormal": hs.LogNormal(0.2),
        "normal": hs.Normal(0.15, diameter=3),
        "binary": hs.Mixture([0.5, 1], [0.8, 0.2]),
        "by volume": hs.Mixture(radii=[30, 40, 50], volume_fractions=[1, 2, 1]),
    }


def structures():
    of = sizes()
    return {
        "equal": hs.BausColot().solve(rho=0.9, radius=2),
        "own": theories()["own c"].solve(eta=0.3),
        "binary": hs.PercusYevick().solve(eta=0.4, sizes=of["binary"]),
        "three sizes": hs.RationalFunction().solve(eta=0.4, sizes=of["by volume"]),
        "spread": hs.Calibrated().solve(eta=0.45, sizes=of["schulz"]),
        "glass": hs.Calibrated().solve(eta=0.6),
        "glass with a spread": hs.Calibrated().solve(eta=0.6, sizes=of["schulz"]),
    }


def soft_core(r):
    return 200 * np.maximum(1 - r, 0) ** 2.5


def screened(r, a, b):
    return 5 * a * b * np.exp(-4 * (r - (a + b) / 2)) / r


def potentials():
    r, u = np.loadtxt(Path(__file__).with_name("lennard-jones.txt"), unpack=True)
    return {
        "yukawa": hs.Yukawa(25, 4),
        "from a charge": hs.Yukawa.from_charge(charge=97, salt=5e-4, eta=0.2, radius=15, unit="nm"),
        "well": hs.SquareWell(1.4, 0.1),
        "lennard-jones": hs.LennardJones(1.5, cutoff=2.5),
        "sum": hs.SquareWell(1, 0.1) + hs.Yukawa(2, 3),
        "function": hs.Potential(soft_core, hard_core=False),
        "function of sizes": hs.Potential(screened),
        "table": hs.Potential((r, u), hard_core=False),
    }


def liquids():
    """Each is solved once before it is stored, so that it holds all that a user's would."""
    found = {name: hs.ReferenceHNC(u).solve(eta=0.2) for name, u in potentials().items()}
    plain = hs.ReferenceHNC(hs.Yukawa(5, 5), reference=None)
    return found | {"plain, with a spread": plain.solve(eta=0.2, sizes=sizes()["schulz"])}


def coated_curve():
    """Spheres at eta = 0.3, of diameter 100 A and spread 0.1, of which only 0.8 scatters."""

    def core(q, diameter):
        x = 0.4 * q * diameter
        return diameter**3 * (np.sin(x) - x * np.cos(x)) / x**3

    q = np.linspace(0.005, 0.25, 60)
    fluid = hs.Calibrated().solve(eta=0.3, sizes=hs.Schulz(0.1, diameter=100))
    value = 1e-3 * fluid.intensity(q, core) + 0.01
    return hs.Curve(q, value, 0.01 * value, "1/A", resolution=1e-4, name="coated")


def charged_curve():
    """Spheres at eta = 0.1, of diameter 100 A and spread 0.1, with the potential Yukawa(15, 3)."""
    q = np.linspace(0.005, 0.2, 60)
    fluid = hs.ReferenceHNC(hs.Yukawa(15, 3)).solve(eta=0.1, sizes=hs.Schulz(0.1, diameter=100))
    value = 1e-3 * fluid.intensity(q) + 0.01
    return hs.Curve(q, value, 0.01 * value, "1/A", name="charged")

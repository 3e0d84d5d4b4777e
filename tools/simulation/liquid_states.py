"""The simulated states of charged, sticky and soft spheres, each with its number of runs.

Every third state of the first list, and all of the second, are held out of the calibration of
`ReferenceHNC`.
"""

from dataclasses import replace

from hardspheres.state import ETA_PER_RHO

from .forces import Forces
from .liquids import Liquid
from .samples import Sample


def _state(eta: float, *terms: tuple, spread: float = 0.0, shape="schulz", sweeps=4000) -> Liquid:
    return Liquid(Forces(terms), eta, Sample(shape, spread) if spread else Sample(), sweeps)


def _yukawa(contact: float, screening: float) -> tuple:
    return ("yukawa", contact, screening)


def _well(depth: float, width: float) -> tuple:
    return ("well", depth, width)


def _lennard_jones(temperature: float, cutoff: float = 2.5) -> tuple:
    return ("lennard-jones", temperature, cutoff)


# A short range makes a sweep cheap, and a narrow well makes its steps small: it gets more sweeps.
_STATES = [
    # Sticky spheres.
    _state(0.4, _well(1.4, 0.1), sweeps=16000),
    _state(0.45, _well(1.0, 0.1), sweeps=16000),
    _state(0.35, _well(1.8, 0.05), sweeps=16000),
    _state(0.2, _well(2.0, 0.05), sweeps=16000),
    _state(0.45, _well(1.5, 0.05), sweeps=16000),
    _state(0.25, _well(1.6, 0.1), sweeps=16000),
    _state(0.3, _well(2.5, 0.02), sweeps=16000),
    _state(0.15, _well(3.0, 0.01), sweeps=12000),
    _state(0.43, _well(2.0, 0.02), sweeps=16000),
    _state(0.35, _well(0.65, 0.5), sweeps=8000),
    _state(0.45, _well(1.0, 0.25), sweeps=12000),
    _state(0.3, _well(1.0, 0.25), sweeps=12000),
    _state(0.35, _well(-1.0, 0.2), sweeps=8000),
    _state(0.3, _yukawa(-1.8, 10), sweeps=8000),
    _state(0.1, _well(0.6, 0.5), sweeps=4000),
    _state(0.4, _well(1.4, 0.1), spread=0.1, sweeps=12000),
    _state(0.25, _well(1.8, 0.05), spread=0.2, sweeps=8000),
    _state(0.42, _well(0.8, 0.25), spread=0.15, sweeps=8000),
    _state(0.3, _well(1.2, 0.1), spread=0.3, sweeps=6000),
    _state(0.35, _yukawa(-0.7, 1.8), sweeps=3000),
    # Charged spheres.
    _state(0.05, _yukawa(200, 3)),
    _state(0.2, _yukawa(25, 4)),
    _state(0.01, _yukawa(300, 1.5), sweeps=2000),
    _state(0.1, _yukawa(10, 2), sweeps=2000),
    _state(0.3, _yukawa(5, 5)),
    _state(0.4, _yukawa(3, 10), sweeps=6000),
    _state(0.22, _yukawa(100, 20), sweeps=6000),
    _state(0.45, _yukawa(2, 3)),
    _state(0.02, _yukawa(60, 0.7), sweeps=1500),
    _state(0.07, _yukawa(1000, 8)),
    _state(0.2, _yukawa(25, 4), spread=0.1),
    _state(0.1, _yukawa(50, 3), spread=0.2, sweeps=3000),
    _state(0.3, _yukawa(8, 6), spread=0.15),
    _state(0.15, _yukawa(15, 4), spread=0.3, sweeps=3000),
    _state(0.4, _yukawa(3, 8), spread=0.1),
    _state(0.04, _yukawa(100, 2.5), spread=0.08, sweeps=2000),
    _state(0.2, _yukawa(40, 5), spread=0.2, shape="lognormal"),
    # Soft spheres.
    _state(0.8 * ETA_PER_RHO, _lennard_jones(1.0)),
    _state(0.84 * ETA_PER_RHO, _lennard_jones(0.72)),
    _state(0.4 * ETA_PER_RHO, _lennard_jones(1.5)),
    _state(1.05 * ETA_PER_RHO, _lennard_jones(2.74)),
    _state(0.1 * ETA_PER_RHO, _lennard_jones(2.0), sweeps=2000),
    _state(0.9 * ETA_PER_RHO, _lennard_jones(1.0, 1.122462), sweeps=6000),
    _state(1.0 * ETA_PER_RHO, ("power", 12, 2.0)),
    _state(0.42, _lennard_jones(1.0), spread=0.1),
    _state(0.35, _lennard_jones(1.5), spread=0.2, sweeps=3000),
    _state(0.65, ("hertz", 200), sweeps=6000),
    # Sums.
    _state(0.25, _well(2.0, 0.1), _yukawa(1.5, 3)),
    _state(0.15, _yukawa(-3, 10), _yukawa(1, 2)),
    _state(0.3, _well(1.5, 0.1), _yukawa(5, 4), spread=0.1),
    _state(0.3, _lennard_jones(1.2), _yukawa(2, 2), sweeps=3000),
    _state(0.35, _yukawa(-4, 20), _yukawa(3, 5), sweeps=6000),
    _state(0.4, _well(1.0, 0.05), _yukawa(2, 10), spread=0.15, sweeps=6000),
    _state(0.48, _yukawa(-1.5, 15), sweeps=10000),
]
_HARDER = [
    # Wells in the cold liquid, where the pressure is a small difference of large terms.
    _state(0.65 * ETA_PER_RHO, _well(1.193, 0.25), sweeps=16000),
    _state(0.7 * ETA_PER_RHO, _well(1.381, 0.25), sweeps=16000),
    _state(0.7 * ETA_PER_RHO, _well(1.0, 0.5), sweeps=12000),
    _state(0.76 * ETA_PER_RHO, _well(1.25, 0.5), sweeps=12000),
    # Liquids that are unlike hard spheres: with no core, with two lengths, and with clusters.
    _state(0.25 * ETA_PER_RHO, ("gaussian", 50, 3.5), sweeps=3000),
    _state(0.3, _well(-3.0, 0.5), sweeps=12000),
    _state(0.2, _yukawa(-4.5, 6), _yukawa(1.5, 1), sweeps=4000),
]


def _runs(state: Liquid) -> int:
    """Bonds in the narrowest wells last longest, so those states are the noisiest when dense."""
    narrowest = any(width <= 0.02 for _, width in state.forces.numbers("well"))
    return 6 if narrowest and state.eta >= 0.3 else 2


FULL = {replace(state, check=k % 3 == 2): _runs(state) for k, state in enumerate(_STATES)}
FULL |= {replace(state, check=True): _runs(state) for state in _HARDER}
TINY = {Liquid(Forces((_well(1.0, 0.2),)), 0.2, sweeps=72, blocks=2, n=256): 1}

"""NumPy strips a quantity's unit in silence, so every way in refuses one."""

import astropy.units
import numpy as np
import pint
import pytest
from astropy.table import Column

import hardspheres as hs

REGISTRY = pint.UnitRegistry()
THEORY = hs.PercusYevick()


@pytest.mark.parametrize("unit", [astropy.units.nm, astropy.units.percent, REGISTRY.nm], ids=str)
@pytest.mark.parametrize(
    "call",
    [
        lambda u: THEORY.structure_factor(0.0066 / (1 * u), eta=0.4, radius=50),
        lambda u: THEORY.structure_factor([1 * u, 2 * u], eta=0.4),
        lambda u: THEORY.structure_factor([[1.0], [2 * u]], eta=0.4),
        lambda u: THEORY.structure_factor(1, eta=0.4, radius=50 * u),
        lambda u: THEORY.radial_distribution(np.ones(3) * u, eta=0.4),
        lambda u: THEORY.solve(eta=0.4 * u),
        lambda u: THEORY.solve(eta=0.4).coordination_number(2 * u),
        lambda u: THEORY.solve(eta=0.4).intensity(1, amplitude=lambda q, d: d * u),
        lambda u: hs.Theory.from_structure_factor(lambda q, eta: (1 + q) * u).solve(eta=0.1),
        lambda u: hs.Schulz(0.1, radius=50 * u),
        lambda u: hs.Schulz(0.5 * u),
        lambda u: hs.Mixture([1, 2] * u, [1, 1]),
        lambda u: hs.BausColot(correction=1 * u),
        lambda u: hs.radial_transform(np.exp, 1, r_max=2 * u),
        lambda u: hs.radial_transform(([0, 1] * u, [1, 1]), 1),
        lambda u: hs.Curve([1, 2] * u, [1, 1]),
        lambda u: hs.reference.structure_factor(rho=0.8 * u),
    ],
)
def test_quantities_are_refused(call, unit):
    with pytest.raises(ValueError, match="has a unit"):
        call(unit)


def test_a_column_is_refused_only_if_it_has_a_unit():
    assert THEORY.structure_factor(Column([0.0]), eta=0.4) == pytest.approx([0.04])
    with pytest.raises(ValueError, match="has a unit"):
        THEORY.structure_factor(Column([0.0], unit="1/nm"), eta=0.4)


def test_a_masked_point_is_not_used():
    with pytest.raises(ValueError, match="q must be finite"):
        THEORY.structure_factor(np.ma.array([1, 2], mask=[0, 1]), eta=0.4)

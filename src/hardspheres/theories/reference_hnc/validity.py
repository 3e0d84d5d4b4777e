"""Whether a solution of the equations is a fluid that can be trusted."""

from typing import NamedTuple

import numpy as np

from ...state import ETA_PER_RHO
from .discretisation import pair_shares
from .solver import Solved

# A fluid freezes when the peak of S(q) is near 2.85 (J. P. Hansen and L. Verlet, Phys. Rev. 184,
# 151 (1969)), or 3.1 for a long-ranged repulsion. Hard spheres freeze at eta = 0.494.
_FROZEN_PEAK, _FROZEN_ETA = 3.1, 0.5
_PEAK_FROM = 4.0  # The main peak lies beyond this q times the effective diameter.
_NEAR_CRITICAL = 4.0  # An S(0) above any that was simulated.
# At the critical point, the second virial coefficient is near -1.5 times that of the core (G. A.
# Vliegenthart and H. N. W. Lekkerkerker, J. Chem. Phys. 112, 5364 (2000)). For deep, narrow wells
# it is -1.2 (M. A. Miller and D. Frenkel, Phys. Rev. Lett. 90, 135702 (2003)).
_CRITICAL_VIRIAL, _CRITICAL_VIRIAL_IF_DEEP = -1.5, -1.2
_DEEP_WELL = 2.0  # In kT. Below the critical point, only shallower wells were calibrated.
_FEW_BONDS = 0.1  # With fewer per sphere, the gas is nearly ideal whatever the attraction.
_LARGE_CORRECTION = 0.8  # Nearly twice the largest at any simulated state of monodisperse spheres.
_OVERLAPPING = 0.01  # A value of g at r = 0.


def warnings_about(solved: Solved, coexisting: bool = False) -> list[str]:
    """The sentences that say why this solution may be unreliable.

    A `coexisting` phase is known to be on the edge of the two-phase region, and not inside it.
    """
    warnings = []
    if solved.z < 0 and not coexisting:
        warnings.append(
            "the pressure is negative. A liquid under tension may be metastable, inside the "
            "two-phase region"
        )
    if warning := _warning_about_structure(solved, coexisting):
        warnings.append(warning)
    return warnings


def warnings_about_clusters(gas: Solved) -> list[str]:
    """A gas that merely condenses has its largest S(q), and so its largest c(q), at q = 0."""
    if np.argmax(gas.grid.to_q(gas.iterate.r_c)[0] / gas.grid.q) == 0:
        return []
    return [
        "S(q) of the gas is largest at q > 0, as for competing attraction and repulsion. Clusters "
        "or a modulated phase may be more stable than this gas and liquid"
    ]


def _warning_about_structure(solved: Solved, coexisting: bool) -> str | None:
    """Only the most serious warning is given, since the lesser ones then follow from it."""
    iterate = solved.iterate
    if solved.has_densest_reference:
        return (
            "the fluid is far past freezing: its reference hard spheres would be denser than any "
            "fluid of them, so the densest are used, and the result is only rough"
        )
    s_nn = iterate.response.sum(axis=2) @ solved.sizes.fractions
    peak = s_nn[solved.grid.q * solved.points.diameter > _PEAK_FROM].max(initial=0)
    if peak > _FROZEN_PEAK or _packing(solved) > _FROZEN_ETA:
        return "the fluid is probably frozen or a glass, and the theory was tested only to freezing"
    attraction = _Attraction.of(solved)
    if attraction.may_condense and attraction.is_deep:
        return (
            f"the well is over {_DEEP_WELL:g} kT deep, and none so deep was tested below the "
            "critical point. The fluid may be metastable, or may form clusters or a gel"
        )
    if attraction.may_condense and solved.structure_at_zero() > 1 and not coexisting:
        return (
            "by its second virial coefficient, the attraction is as strong as those that make a "
            "gas condense. This state may be metastable: compare its density with that of the "
            "saturated gas, from coexistence() (eos --coexistence)"
        )
    # The largest eigenvalue of S_ij also shows sizes that are about to separate from each other.
    largest = max(s_nn.max(), np.linalg.eigvals(iterate.response[0]).real.max())
    if largest > _NEAR_CRITICAL and not coexisting:
        return (
            f"S(q) is above {_NEAR_CRITICAL:g} at small q, so the fluid may be near a critical "
            "point or form clusters, or its sizes may demix. The theory is poor there, above all "
            "at small q"
        )
    if abs(iterate.bridges.correction) > _LARGE_CORRECTION:
        return "g(r) is less like that of hard spheres than in any liquid that was tested"
    if iterate.g[0] > _OVERLAPPING and not solved.potential.hard_core:
        return (
            "these spheres are so soft that they pass through each other. The theory may be less "
            "accurate for them, and none of our simulations tests it there"
        )
    return None


def _packing(solved: Solved) -> float:
    """The packing fraction of the reference, or that of the hard cores if it is higher."""
    bridges = solved.iterate.bridges
    eta = bridges.eta if bridges.hard_spheres else 0.0
    if not solved.potential.hard_core:
        return eta
    s, x = solved.sizes
    return max(eta, float(ETA_PER_RHO * solved.density * (x @ s**3)))


class _Attraction(NamedTuple):
    depth: float  # In kT.
    bonds: float  # Per sphere, in the dilute gas.
    virial: float  # The second virial coefficient, over that of the core.

    @classmethod
    def of(cls, solved: Solved) -> "_Attraction":
        """The core is the repulsion inside the well, measured from the bottom of the well.

        That is the measure of M. G. Noro and D. Frenkel, J. Chem. Phys. 113, 2941 (2000). A
        repulsion beyond the well is left out, since it does not keep spheres from binding.
        """
        points = solved.points
        depth = -float(points.u.min())
        if depth <= 0:
            return cls(0.0, 0.0, 1.0)
        shares = pair_shares(solved.sizes.fractions)
        volumes = points.r**2 * points.weights * shares[points.pair]
        gaps = points.r - points.contact
        inside = gaps < gaps[points.u.argmin()]
        mayer = np.expm1(-points.u)
        well = mayer.clip(min=0) @ volumes
        repulsion = -mayer.clip(max=0)[inside] @ volumes[inside]
        core = -np.expm1(-points.u - depth)[inside] @ volumes[inside]
        bonds = 4 * np.pi * solved.density * well
        return cls(depth, float(bonds), float((repulsion - well) / max(core, 1e-9)))

    @property
    def is_deep(self) -> bool:
        return self.depth > _DEEP_WELL

    @property
    def may_condense(self) -> bool:
        critical = _CRITICAL_VIRIAL_IF_DEEP if self.is_deep else _CRITICAL_VIRIAL
        return self.virial < critical and self.bonds > _FEW_BONDS

"""The excess free energy per particle, in closed form from one solution.

It is that of F. Lado, S. M. Foiles and N. W. Ashcroft, Phys. Rev. A 28, 2374 (1983). With the
closure put into their terms, and a subscript 0 for the reference hard spheres, it reads

    f = f_0 + F[c] - F[c_0]
    F[c] = -(rho/2) c(q = 0) + 1/(2 rho) integral of Tr[H^2/2 + C + ln(1 - C)] d^3q/(2 pi)^3

C is the matrix sqrt(rho_i rho_j) c_ij(q), H = C/(1 - C), and c(q = 0) is the mean over all pairs.
F alone is the free energy of the plain hypernetted chain (T. Morita and K. Hiroike, Prog. Theor.
Phys. 23, 1003 (1960)). Lado's criterion makes f stationary in the reference's diameter, so that its
derivatives are the virial pressure and the energy of his solution.
"""

from dataclasses import replace

import numpy as np

from ..._numerics.polynomials import gauss_panels
from ..._numerics.size_rules import Rule
from ...eos.mixtures import mapped_free_energy, mapped_packing
from ...potentials import Yukawa
from . import solver
from .discretisation import BEYOND_THE_GRID, pairs_of
from .equations import as_matrices
from .solver import Solved

_HARD_SPHERES = Yukawa(contact=0, screening=1)


def excess_free_energy(lado: Solved) -> float:
    """f in kT, from a solution that does not yet have the bridge correction."""
    reference = lado.equations.reference
    if reference.table is None:
        return _hnc_functional(lado)
    # c_0 is solved with the same B as c was, so that the errors of B cancel to first order.
    d, x = reference.diameters(lado.iterate.delta), lado.sizes.fractions
    mean = float(x @ d)
    d = d / mean
    spheres = replace(reference, sizes=Rule(d, x), density=lado.density * mean**3, chosen_delta=0.0)
    hard = solver.solve_lado(_HARD_SPHERES, spheres)

    # Santos's mapping gives f_0 of polydisperse spheres from that of monodisperse ones at e.
    eta, m2, m3 = lado.iterate.bridges.eta, float(x @ d**2), float(x @ d**3)
    e = mapped_packing(eta, m3 / m2**2)
    f_0 = float(mapped_free_energy(reference.table.free_energy(e), e, eta, m2))
    return f_0 + _hnc_functional(lado) - _hnc_functional(hard)


def _hnc_functional(solved: Solved) -> float:
    """F[c]."""
    grid, rho, root = solved.grid, solved.density, np.sqrt(solved.equations.densities)
    r_c, shares = solved.iterate.r_c, solved.equations.reference.shares
    C = np.linalg.eigvalsh(as_matrices(grid.to_q(r_c) / grid.q) * np.outer(root, root))
    H = C / (1 - C)
    trace = np.sum(H**2 / 2 + C + np.log1p(-C), axis=1)
    integral = trace @ grid.q**2 * (np.pi / grid.end) / (2 * np.pi**2)

    r, dr = gauss_panels(grid.end * np.append(1, BEYOND_THE_GRID), 3)
    c_beyond = [  # Where h has died out, c = B - u.
        solved.iterate.bridges.bridge(r, pair) - solved.potential.between(r, a, b)
        for pair, (a, b) in enumerate(pairs_of(solved.sizes.diameters))
    ]
    c_at_zero = 4 * np.pi * shares @ (r_c @ grid.r * grid.step + np.array(c_beyond) @ (r * r * dr))
    return float(-rho / 2 * c_at_zero + integral / (2 * rho))

"""Polydisperse spheres and mixtures. Lengths are in units of the number-averaged diameter.

The work has two halves. A theory gives the partial correlation functions, or partials, of each pair
of sizes. Then sums over the sizes give what is measured, in the same way for every theory.

    partials.py       what the sums need from a theory, and the sizes that they run over
    scattering.py     the sums in q: I(q), the measurable S(q) and the partial S(q)
    pairs.py          the sums in r: the number-averaged g(r) and the partial g(r)
    solution.py       `PolydisperseSolution`, which offers those sums to a `Structure`

For hard spheres the partials come from the rational function approximation:

    rational_form.py  its formulas, and its contact values
    matching.py       its one free parameter, alpha, from the compressibility
    laplace.py        its G_ij(t), for any number of sizes
    hard_partials.py  `HardSpherePartials`: the sizes, that G_ij(t) and a list of corrections
    baxter.py         a quicker route to the scattering, for the special case of Percus–Yevick

Throughout, s_i is a diameter, s_ij = (s_i + s_j)/2 the distance at contact, x_i a number fraction,
rho_i a number density, M_n the mean of s^n, and G_ij(t) the Laplace transform of r g_ij(r).
Santos, Yuste and López de Haro review the theory in arXiv:2008.01602.
"""

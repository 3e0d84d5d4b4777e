"""Many-digit versions of the formulas, written from the sources and sharing no code with src."""

import mpmath as mp
import numpy as np
from scipy.special import spherical_jn

mp.mp.dps = 160
F = mp.mpf


def numbers(text):
    return [F(word) for word in text.split()]


def _liu_tail(e):
    c0, c1, c2, c3, alpha = numbers("0.31416 4.1637e10 -2.3452e11 3.6684e11 1.573357")
    return c0 * e / (1 - alpha * e) + c1 * e**40 + c2 * e**42 + c3 * e**44


def liu(e):
    a = numbers(
        "1 3.68584 9.50571 17.58708 27.00093 37.89002 50.3155 63.7720 78.3149 93.97817 "
        "109.3655 123.4699 172.272"
    )
    return sum(a_i * e**i for i, a_i in enumerate(a)) + _liu_tail(e)


def liu_compact(e):
    below = sum(c * e**i for i, c in enumerate(numbers("1 -2.5848 1.9499 -0.172284 -0.16012")))
    return 1 + F("3.68584") * e / below + _liu_tail(e)


def kolafa(e):
    a = numbers(
        "1 4 6 2.36476838 -0.869855149 1.1062803 -1.09504933 0.637614043 -0.227939731 "
        "0.109894767 -0.00906797261"
    )
    return sum(c * (e / (1 - e)) ** k for c, k in zip(a, [*range(8), 10, 14, 22], strict=True))


def le_fevre(e):
    c = numbers(
        "1.11967 0.636566 0.0258742 0.977327 0.342478 0.278592 0.646459 0.468619 "
        "0.751322 0.0748109 1.15801 0.391873"
    )

    def printed(x):
        pairs = sum((a * x - b) / (x * x - p * x + s) for a, b, p, s in (c[4:8], c[8:]))
        return c[0] / (c[1] - x) + c[2] / (x + c[3]) + pairs

    return printed(e) / printed(0)


def speedy_crystal(e):
    z = 6 * e / mp.pi / mp.sqrt(2)
    return 3 / (1 - z) - F("0.5921") * (z - F("0.7072")) / (z - F("0.601"))


Z = {
    "liu": liu,
    "liu-compact": liu_compact,
    "carnahan-starling": lambda e: (1 + e + e**2 - e**3) / (1 - e) ** 3,
    "kolafa": kolafa,
    "le-fevre": le_fevre,
    "speedy-glass": lambda e: F("2.8") / (1 - e / F("0.64626")),
    "speedy-crystal": speedy_crystal,
    "percus-yevick": lambda e: (1 + e + e**2) / (1 - e) ** 3,
    "percus-yevick-virial": lambda e: (1 + 2 * e + 3 * e**2) / (1 - e) ** 2,
}


def slope(z, e):
    return mp.diff(lambda x: x * z(x), F(e))


def baus_colot(qs, eta, z=liu, correction="1.1"):
    """Eq. 6 with the closed-form transform of Eq. 5."""
    e = F(eta)
    d = F(correction) * slope(z, e)
    linear = -(2 * e**2 + 8 * e - 1 + 1 / d) / (6 * e)
    values = []
    for q in (max(F(float(q)), F("1e-15")) for q in qs):
        s, c = mp.sin(q), mp.cos(q)
        m0 = (s - q * c) / q**3
        m1 = (2 * q * s + (2 - q**2) * c - 2) / q**4
        m3 = ((4 * q**3 - 24 * q) * s - (q**4 - 12 * q**2 + 24) * c + 24) / q**6
        values.append(float(1 / (1 + 24 * e * d * (m0 + linear * m1 + e / 2 * m3))))
    return values


def percus_yevick(qs, eta):
    return baus_colot(qs, eta, Z["percus-yevick"], 1)


def pade(eta, z=None):
    """Coefficients of the two polynomials of Phi(t). Without z, those of Percus-Yevick."""
    e, s4, l2 = F(eta), 0, 0
    if z is not None:
        ratio = (1 + 2 * e) ** 2 / (1 - e) ** 4 / slope(z, e)
        third = z(e) - F(1) / 3
        root = mp.sqrt(1 + third / (z(e) - Z["percus-yevick-virial"](e)) * (ratio - 1))
        s4 = (1 - e) / (36 * e * third) * (1 - root)
        l2 = -3 * (z(e) - 1) * s4
    u = 1 + 2 * e
    l1 = (2 + e + 12 * e * l2 - 24 * e * s4) / (2 * u)
    s1 = 3 * e * (4 * l2 - 1 - 8 * s4) / (2 * u)
    s2 = -(1 - e + 8 * e * l2 - 2 * l2 - 24 * e * s4) / (2 * u)
    s3 = (2 * e - e**2 - 1 + 12 * e**2 * l2 - 12 * e * l2 - 72 * e**2 * s4) / (12 * e * u)
    return [1, s1, s2, s3, *([s4] if s4 else [])], [1, l1, l2]


def _value(coefficients, t):
    return sum(c * t**k for k, c in enumerate(coefficients))


def rational_function(qs, eta, z=liu):
    above, below = pade(eta, z)
    values = []
    for t in (mp.mpc(0, max(float(q), 1e-15)) for q in qs):
        g = t / (12 * F(eta) * (1 - mp.exp(t) * _value(above, t) / _value(below, t)))
        values.append(float(1 - 24 * F(eta) * ((t * t * g - 1) / t**3).real))
    return values


def pair_distribution(eta, z=None, shells=10):
    """g(r) shell by shell, from the residues of -t Phi^-n e^(t (r - n))/(12 eta)."""
    above, below = pade(eta, z)
    roots = mp.polyroots(above, asc=True, maxsteps=500, extraprec=400)
    series = {}
    for i, root in enumerate(roots):
        others = roots[:i] + roots[i + 1 :]
        for n in range(1, shells + 1):

            def regular(t, n=n, others=others):
                return t * (_value(below, t) / above[-1] / mp.fprod(t - o for o in others)) ** n

            series[root, n] = mp.taylor(regular, root, n - 1)

    def g(r):
        r, total = F(r), 0
        for (root, n), terms in series.items():
            if r >= n:
                x = r - n
                powers = (x**k / mp.factorial(k) * terms[n - 1 - k] for k in range(n))
                total += mp.exp(root * x) * sum(powers)
        return -mp.re(total) / (12 * F(eta) * r)

    return g


def verlet_weis_parameters(eta):
    w = F(eta) - F(eta) ** 2 / 16
    a = 3 * w**2 * (1 - F("0.7117") * w - F("0.114") * w**2) / (4 * (1 - w) ** 4)
    return w, mp.cbrt(w / F(eta)), a, 24 * a * (1 - w) ** 2 / (w * (1 + w / 2))


def verlet_weis(qs, eta):
    w, d, a, m = verlet_weis_parameters(eta)
    above, below = pade(w)
    roots = mp.polyroots(above, asc=True, maxsteps=500, extraprec=400)
    derivative = [k * c for k, c in enumerate(above)][1:]
    weights = [-t * _value(below, t) / _value(derivative, t) / (12 * w) for t in roots]
    values = []
    for q in (max(F(float(q)), F("1e-15")) for q in qs):
        k = q * d
        shell = sum(
            c * mp.expj(k) * mp.expm1((t + 1j * k) * (1 / d - 1)) / (t + 1j * k)
            for c, t in zip(weights, roots, strict=True)
        )
        tail = (q**2 * mp.cos(q) + m * (q**2 + 2 * m**2) * mp.sin(q) / q) / (q**4 + 4 * m**4)
        rest = 24 * F(eta) * a * tail - 24 * w * shell.imag / k
        values.append(percus_yevick([k], w)[0] + float(rest))
    return values


def percus_yevick_c(r, eta):
    """As a user would write it."""
    a, b = (1 + 2 * eta) ** 2, 6 * eta * (1 + eta / 2) ** 2
    return (b * r - a * (1 + eta * r**3 / 2)) / (1 - eta) ** 4


def percus_yevick_s(q, eta):
    """From Baxter's factor, which unlike the usual closed form keeps its digits at small q."""
    x = np.maximum(q, 1e-30) / 2
    j0, j1 = spherical_jn(0, x), spherical_jn(1, x)
    a, b = 3 * eta / (1 - eta), 3 * eta * (1 + 2 * eta) / (1 - eta) ** 2
    return 1 / ((np.cos(x) + a * j0 + b * j1 / x) ** 2 + (np.sin(x) + a * j1) ** 2)


def mixture(eta, diameters, fractions, z=None):
    """S_ij(q) of the rational function for mixtures, as printed, with whole matrices."""
    e, s, n = F(eta), [F(d) for d in diameters], len(diameters)
    x = [F(f) / mp.fsum(fractions) for f in fractions]
    m1, m2, m3 = (mp.fsum(f * d**k for f, d in zip(x, s, strict=True)) for k in (1, 2, 3))
    rho = [6 * e / (mp.pi * m3) * f for f in x]
    a = 2 * mp.pi / (1 - e)
    b = a * a * mp.fsum(rho) * m2 / 4

    def matrix(f):
        return mp.matrix([[f(i, j, (s[i] + s[j]) / 2) for j in range(n)] for i in range(n)])

    def contact(i, j, sij):
        y, g = s[i] * s[j] * m2 / (sij * m3), (z(e) - 1) / (4 * e) if z else 0
        second = (2 - e) * g - (2 + e * e / 4) / (1 - e) ** 2
        third = (1 - e) * ((1 - e / 2 + e * e / 4) / (1 - e) ** 3 - g)
        return 1 / (1 - e) + 3 * e * y / (2 * (1 - e) ** 2) + second * y**2 + third * y**3

    def partials(q, alpha):
        t = mp.mpc(0, max(float(q), 1e-9))
        l2 = matrix(lambda i, j, sij: 2 * mp.pi * alpha * sij * contact(i, j, sij))
        T = [mp.fsum(rho[k] * s[k] * l2[k, j] for k in range(n)) for j in range(n)]
        l0 = matrix(lambda i, j, _: a + b * s[j] + 2 * b * alpha - a * T[j])
        l1 = matrix(
            lambda i, j, sij: (
                a * sij + b * s[i] * s[j] / 2 + (a + b * s[i]) * alpha - a * s[i] * T[j] / 2
            )
        )

        def element(i, j, _):
            y = s[i] * t
            p0 = (1 - mp.exp(-y)) / y
            p1 = (p0 - 1) / y
            terms = (
                (p1 + F(1) / 2) / y * s[i] ** 2 * l0[i, j] + p1 * s[i] * l1[i, j] + p0 * l2[i, j]
            )
            return rho[i] * s[i] * terms

        y = (l0 + l1 * t + l2 * t * t) * mp.inverse((1 + alpha * t) * mp.eye(n) - matrix(element))
        h = matrix(
            lambda i, j, sij: (mp.exp(-sij * t) * y[i, j] / t**2).imag * mp.sqrt(rho[i] * rho[j])
        )
        return mp.eye(n) - (h + h.T) / t.imag

    def mapped(v):
        equal = v / (v + m1 * m3 / m2**2 * (1 - v))
        return (1 + (1 - equal) * m1**2 / m2 * (z(equal) - 1 / (1 - equal))) / (1 - v)

    def miss(alpha):
        root = mp.matrix([mp.sqrt(f) for f in x])
        return (root.T * mp.inverse(partials(0, alpha)) * root)[0] - slope(mapped, e)

    alpha = 0
    if z:
        above = next(t for t in (m1 * 1.2**k / 50 for k in range(40)) if miss(t) < 0)
        alpha = mp.findroot(miss, (above / 1.2, above), solver="illinois", tol=1e-24)
    return lambda q: np.array(partials(q, alpha).tolist(), float), np.array(
        matrix(contact).tolist(), float
    )

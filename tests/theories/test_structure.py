"""The number density, the main peak and the free energy of hard spheres."""

import exact
import mpmath as mp
import numpy as np
import pytest

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")
THEORY = hs.PercusYevick()


def test_liquid_sodium():
    sodium = hs.BausColot().solve(number_density=0.0243, diameter=3.3)
    assert sodium.eta == pytest.approx(np.pi / 6 * 0.0243 * 3.3**3)
    assert sodium.number_density == pytest.approx(0.0243)
    assert sodium.structure_factor(2.05) == pytest.approx(2.56, abs=0.005)


def test_the_number_density_of_a_mixture_counts_every_sphere():
    sizes = hs.Mixture([10, 20], [0.75, 0.25])
    fluid = THEORY.solve(number_density=2e-4, sizes=sizes)
    assert fluid.eta == pytest.approx(np.pi / 6 * 2e-4 * (750 + 2000))
    assert THEORY.solve(eta=fluid.eta, sizes=sizes).number_density == pytest.approx(2e-4)


@pytest.mark.parametrize(
    "method",
    ["structure_factor", "direct_correlation_fourier", "direct_correlation", "radial_distribution"],
)
def test_the_number_density_broadcasts_with_the_size(method):
    curve, n, radius = getattr(THEORY, method), np.array([[0.02], [0.03]]), np.array([1, 1.2])
    expected = curve(2.5, eta=4 * np.pi / 3 * n * radius**3, radius=radius)
    assert curve(2.5, number_density=n, radius=radius) == pytest.approx(expected)


@pytest.mark.parametrize(
    "state",
    [
        {"rho": 0.0243, "diameter": 3.3},
        {"rho": 0.075, "radius": 1.13},
        {"rho": 1.9e-7, "sizes": hs.Schulz(0.1, radius=50)},
    ],
    ids=["sodium", "iron", "colloids in nm"],
)
def test_a_number_density_that_is_given_as_rho_is_questioned(state):
    with pytest.warns(hs.DataWarning, match="give it as number_density") as caught:
        THEORY.structure_factor(1, **state)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("rho", "diameter"),
    [(0.0243, None), (0.0243, 1), (0.05, 100), (0.141, 2), (0, 3), ([0.02, 0.4, 0.8], 3.3)],
)
def test_a_true_reduced_density_is_not(rho, diameter):
    eta = np.pi / 6 * np.asarray(rho)
    found = THEORY.structure_factor(0, rho=rho, diameter=diameter)
    assert found == pytest.approx((1 - eta) ** 4 / (1 + 2 * eta) ** 2)


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ({"rho": 24.3, "diameter": 0.33}, "impossible.*give it as number_density"),
        ({"rho": 2.43e28, "diameter": 3.3e-10}, "impossible.*give it as number_density"),
        ({"number_density": 0.0243}, "give a diameter"),
        ({"number_density": 24.3, "diameter": 3.3}, "gives eta = 457"),
        ({"number_density": -1, "diameter": 1}, "not negative"),
        ({"number_density": 0.1, "eta": 0.1, "diameter": 1}, "exactly one"),
    ],
)
def test_bad_densities(state, message):
    with pytest.raises(ValueError, match=message):
        THEORY.solve(**state)


@pytest.mark.parametrize(
    "call",
    [
        lambda: THEORY.structure_factor(7, 0.4),
        lambda: THEORY.solve(0.4),
        lambda: hs.equation_of_state().pressure(0.4),
        lambda: hs.plot_structure_factor(THEORY, 0.4),
    ],
)
def test_a_density_by_position_is_told_its_keyword(call):
    with pytest.raises(TypeError, match=r"write eta=0\.4 .* or rho=0\.4"):
        call()


@pytest.mark.parametrize("eta", [1e-4, 0.3, 0.54])
def test_the_main_peak_against_many_digits(eta):
    """Percus and Yevick's c(r) is Wertheim's cubic, whose transform is taken by quadrature."""
    a, b = (1 + 2 * eta) ** 2, 6 * eta * (1 + eta / 2) ** 2

    def rho_c(q):
        def integrand(r):
            return r * mp.sin(q * r) * (b * r - a * (1 + eta * r**3 / 2))

        return 24 * eta / (1 - eta) ** 4 / q * mp.quad(integrand, [0, 1], method="gauss-legendre")

    with mp.workdps(20):
        q = mp.findroot(lambda q: mp.diff(rho_c, q) / eta, (5.5, 7.5), solver="anderson")
        expected = float(q) / 4, float(1 / (1 - rho_c(q)))
    found = THEORY.solve(eta=eta, radius=2).main_peak()
    assert found[0] == pytest.approx(expected[0], rel=1e-6)
    assert found[1] == pytest.approx(expected[1], rel=1e-11)


@pytest.mark.filterwarnings("ignore::hardspheres.RangeWarning")
@pytest.mark.parametrize(
    ("theory", "state", "window"),
    [
        (hs.BausColot(), {"eta": 0.5702}, (7.2, 7.4)),
        (hs.ReferenceHNC(hs.LennardJones(1.5)), {"rho": 0.3}, (4, 9)),
        (hs.ReferenceHNC(hs.Yukawa(300, 1.5)), {"eta": 0.01}, (1, 3)),
        (THEORY, {"eta": 0.4, "sizes": hs.Schulz(0.2)}, (5, 8)),
    ],
    ids=["very sharp", "below S(0)", "dilute and charged", "polydisperse"],
)
def test_the_main_peak_is_the_top_of_a_fine_grid(theory, state, window):
    fluid, q = theory.solve(**state), np.linspace(*window, 4001)
    s = fluid.structure_factor(q)
    assert fluid.main_peak() == pytest.approx((q[s.argmax()], s.max()), rel=2e-4)


def test_the_ideal_gas_has_no_peak():
    with pytest.raises(hs.NoSolution, match="no maximum"):
        THEORY.solve(eta=0).main_peak()


@pytest.mark.parametrize("eta", [0, 0.01, 0.5])
def test_percus_yevicks_virial_free_energy(eta):
    fluid, f = THEORY.solve(eta=eta), 6 * eta / (1 - eta) + 2 * np.log1p(-eta)
    z = (1 + 2 * eta + 3 * eta**2) / (1 - eta) ** 2
    assert fluid.excess_free_energy() == pytest.approx(f, rel=1e-8)
    assert fluid.excess_chemical_potential() == pytest.approx(f + z - 1, rel=1e-8)


def test_a_consistent_theory_has_the_free_energy_of_its_equation():
    z = exact.Z["kolafa"]
    expected = float(mp.quad(lambda x: (z(x) - 1) / x, [0, 0.45], method="gauss-legendre"))
    assert hs.Calibrated().solve(eta=0.45).excess_free_energy() == pytest.approx(expected, 1e-7)


@pytest.mark.slow
def test_the_free_energy_of_a_polydisperse_glass_is_the_work_of_compression():
    low, middle, high = (
        hs.Calibrated().solve(eta=eta, sizes=hs.Schulz(0.1)) for eta in (0.579, 0.58, 0.581)
    )
    with pytest.warns(hs.RangeWarning, match="not an equilibrium free energy"):
        slope = (high.excess_free_energy() - low.excess_free_energy()) / 0.002
    assert 1 + 0.58 * slope == pytest.approx(middle.compressibility_factor(), rel=1e-3)


def test_the_papers_recipe_has_no_free_energy():
    with pytest.raises(hs.NoSolution, match=r"ideal gas.*equation of state's own"):
        hs.BausColot().solve(eta=0.4).excess_free_energy()

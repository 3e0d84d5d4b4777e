"""Pair potentials as records: their values, their sums, and what they refuse."""

import math
import pickle

import numpy as np
import pytest

import hardspheres as hs


def lennard_jones(r):
    return 4 * (r**-12 - r**-6)


def exp_6(r):
    """Buckingham's potential falls to minus infinity behind a barrier of 18,000 kT at r = 0.23."""
    return (6 * np.exp(14 * (1 - r / 1.12)) - 14 * (1.12 / r) ** 6) / 12


def tabulated(f, *grid):
    r = np.linspace(*grid)
    return r, f(r)


def test_values():
    yukawa, well = hs.Yukawa(contact=25, screening=4), hs.SquareWell(depth=1.4, width=0.1)
    assert yukawa([0.999, 1, 2]).tolist() == pytest.approx([np.inf, 25, 12.5 * math.exp(-4)])
    assert yukawa(2, 0.8, 1.6) == pytest.approx(25 * 0.8 * 1.6 * math.exp(-4 * 0.8) / 2)
    assert well([0.5, 1, 1.0999, 1.1001]).tolist() == [np.inf, -1.4, -1.4, 0]
    assert well([1.49, 1.59, 1.61], 1, 2).tolist() == [np.inf, -1.4, 0]
    assert hs.LennardJones(2)([0, 1, 2 ** (1 / 6)]).tolist() == pytest.approx([np.inf, 0, -0.5])
    cut = hs.LennardJones(temperature=1, cutoff=2.5)
    assert cut([2, 5, 6], 1, 3).tolist() == pytest.approx([-lennard_jones(2.5), 0, 0])
    assert type(yukawa(2)) is float


def test_a_sum_has_a_hard_core_if_any_term_has():
    soft, well = hs.LennardJones(1), hs.SquareWell(-2, 0.5)
    assert (soft + soft)(0.9) == pytest.approx(2 * lennard_jones(0.9))
    assert (soft + well)([0.99, 1.2]).tolist() == pytest.approx([np.inf, 2 + lennard_jones(1.2)])
    assert sum([soft, well, soft]) == soft + (well + soft)
    with pytest.raises(TypeError):
        soft + 1


@pytest.mark.parametrize(
    "u",
    [
        hs.Yukawa(-2, 3) + hs.SquareWell(1, 0.2) + hs.LennardJones(1.5, 2.5),
        hs.Potential(lennard_jones, hard_core=False),
        hs.Potential(([1, 2], [3, 0])),
    ],
    ids=str,
)
def test_records_pickle_and_cannot_change(u):
    copy = pickle.loads(pickle.dumps(u))
    assert (copy, hash(copy), copy(1.1)) == (u, hash(u), u(1.1))
    assert isinstance(u, hs.Potential)
    with pytest.raises(AttributeError):
        u.contact = 1


def test_repr_gives_it_back():
    u = hs.Yukawa(-2, 3) + hs.LennardJones(1.5)
    assert eval(repr(u), vars(hs)) == u
    assert str(u) == "Yukawa(-2, 3) + LennardJones(1.5)"


def test_from_charge():
    """These numbers were worked out apart from the package, with the formulas of `hayter_msa`."""
    given = {"charge": 97.1713, "salt": 5.01715e-4, "eta": 0.2}
    for size in ({"radius": 150, "unit": "A"}, {"diameter": 30, "unit": "nm"}):
        u = hs.Yukawa.from_charge(**given, **size)
        assert (u.contact, u.screening) == pytest.approx((25, 4), rel=1e-5)
    # Debye's length in water is 0.304 nm over the root of the molarity.
    u = hs.Yukawa.from_charge(charge=-1, salt=0.01, eta=0, diameter=3.04, unit="nm")
    assert u.screening == pytest.approx(1, rel=2e-3)


def test_polydisperse_spheres_have_fewer_counterions():
    given = {"charge": 50, "salt": 0, "eta": 0.1, "unit": "nm"}
    equal = hs.Yukawa.from_charge(**given, radius=10)
    spread = hs.Yukawa.from_charge(**given, sizes=hs.Schulz(0.2, radius=10))
    assert (equal.screening / spread.screening) ** 2 == pytest.approx(1.04 * 1.08)


def test_own_functions_and_tables():
    assert hs.Potential(lambda r: math.exp(-r), True)([0.9, 3], 1, 3).tolist() == [
        np.inf,
        math.exp(-1.5),
    ]
    assert hs.Potential(lambda r, a, b: a * b / r, hard_core=False)(0.5, 1, 3) == 6
    assert hs.Potential(lambda r, a=1, b=1: a * b / r)(4, 2, 3) == 1.5
    assert hs.Potential(lambda r, height=2: height / r)(4) == 0.5
    columns = ([1, 1.5, 1.5, 2], [4, 2, -1, -1])
    for table in (columns, np.transpose(columns)):
        assert hs.Potential(table)([0.9, 1.25, 1.6, 2.1]).tolist() == [np.inf, 3, -1, 0]
    wall = hs.Potential(([0, 0.8, 1], [np.inf, 5, 0]), hard_core=False)
    assert wall([0.7, 0.9]).tolist() == pytest.approx([np.inf, 2.5])


def test_jumps_of_a_function_are_found():
    def steps(r):
        return 300 * np.exp(-9 * (r - 1)) - 2 * (r < 1.01) + 0.001 * (r < math.e)

    assert hs.Potential(steps).breaks(2, 2) == pytest.approx([2, 2.02, 2 * math.e], abs=1e-12)
    assert not len(hs.Potential(lennard_jones, hard_core=False).breaks(1, 1))


def test_a_temperature_in_the_wrong_unit_warns():
    with pytest.warns(hs.RangeWarning, match="not in kelvin"):
        hs.LennardJones(85)
    with pytest.warns(hs.RangeWarning, match="in kelvin, not in Celsius"):
        hs.Yukawa.from_charge(charge=9, salt=0.1, eta=0.1, radius=3, unit="nm", temperature=25)


def test_waters_dielectric_constant_is_not_kept_in_silence_when_it_is_hot():
    with pytest.warns(hs.RangeWarning, match="353 K.*still 78.4.*--dielectric"):
        hot = hs.Yukawa.from_charge(**CHARGED, temperature=353)
    assert hot == hs.Yukawa.from_charge(**CHARGED, temperature=353, dielectric=78.4)
    assert hs.Yukawa.from_charge(**CHARGED, temperature=293.15).contact > 0


CHARGED = {"charge": 9, "salt": 0.1, "eta": 0.1, "radius": 3, "unit": "nm"}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hs.Yukawa(np.nan, 1), "contact must be finite"),
        (lambda: hs.Yukawa(1, 0), "screening must be positive"),
        (lambda: hs.Yukawa([1, 2], 1), "one number"),
        (lambda: hs.SquareWell(1, -0.1), "width must be positive"),
        (lambda: hs.LennardJones(0), "temperature must be positive"),
        (lambda: hs.Yukawa.from_charge(**CHARGED | {"unit": "inch"}), "unknown unit"),
        (lambda: hs.Yukawa.from_charge(**CHARGED | {"radius": None}), "needs the spheres' size"),
        (lambda: hs.Yukawa.from_charge(**CHARGED | {"salt": -1}), "salt must be"),
        (lambda: hs.Yukawa.from_charge(**CHARGED | {"salt": 0, "eta": 0}), "nothing screens"),
        (lambda: hs.Potential("1/r"), "give a function of r, or a table"),
        (lambda: hs.Potential(hs.Curve([1, 2], [1, 0])), "curve.q, curve.value"),
        (lambda: hs.Potential(lambda r, a: r), r"f\(r\) or f\(r, a, b\)"),
        (lambda: hs.Potential(math.exp, "no"), "True or False"),
        (lambda: hs.Potential(([1, 2, 3], [1, 2])), "two columns of one length"),
        (lambda: hs.Potential(([1, 3, 2], [1, 2, 0])), "falls after 3"),
        (lambda: hs.Potential(([1, 2, 3], [1, np.nan, 0])), "not a finite number at r = 2"),
        (lambda: hs.Potential(([0.1, 0.5, 0.9], [3, 2, 0])), "inside the hard core"),
        (lambda: hs.Potential(([3.4, 4, 9], [0, -1, 0])), "starts at r = 3.4"),
        (lambda: hs.Potential((np.empty(1_000_001),) * 2), "up to 1000000 rows"),
    ],
)
def test_bad_potentials(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    ("u", "expected"),
    [
        (hs.Yukawa(0, 1), 1),
        (hs.SquareWell(1, 0.5), 1 - (math.e - 1) * (1.5**3 - 1)),
        (hs.SquareWell(18, 3e-9), 1 - math.expm1(18) * 9e-9),
        (hs.Potential(([1, 1.2, 1.2, 2], [-1, -1, 0, 0])), 1 - (math.e - 1) * (1.2**3 - 1)),
        *(
            (hs.Potential(narrow, True), 1 - math.expm1(3) * (5.01**3 - 5**3))
            for narrow in (
                ([1, 5, 5, 5.01, 5.01], [0, 0, -3, -3, 0]),
                lambda r: -3.0 * (r > 5) * (r < 5.01),
            )
        ),
        # For r^-n it is Gamma(1 - 3/n), and for Lennard-Jones the sum of Jones's series.
        *(
            (hs.Potential(lambda r, n=n: r**-n, hard_core=False), math.gamma(1 - 3 / n))
            for n in (3.5, 4, 12, 100)
        ),
        (
            hs.LennardJones(1),
            -sum(
                2 ** (k + 0.5) / 4 / math.factorial(k) * math.gamma((2 * k - 1) / 4)
                for k in range(60)
            ),
        ),
    ],
    ids=str,
)
def test_the_second_virial_coefficient(u, expected):
    assert u.second_virial() == pytest.approx(2 * math.pi / 3 * expected, rel=1e-6)


def test_a_potential_that_does_not_decay_has_no_second_virial_coefficient():
    for f in (lambda r: 1 / r, lambda r: 1e-5 * r**-2.9):
        with pytest.raises(ValueError, match=r"1/r\^3"):
            hs.Potential(f).second_virial()


def test_a_potential_in_the_users_units():
    """Argon at 180 K, in angstroms and kJ/mol."""
    units = {"hard_core": False, "diameter": 3.405, "kT": 1.5}
    r, x = np.linspace(2.8, 14, 5000), np.array([0.95, 1.1, 1.7, 3])
    for f in (
        lambda r: lennard_jones(r / 3.405),
        lambda r, a, b: lennard_jones(2 * r / (a + b)),
        (r, lennard_jones(r / 3.405)),
    ):
        found = hs.Potential(f, **units)(x, 0.9, 1.2)
        assert found == pytest.approx(hs.LennardJones(1.5)(x, 0.9, 1.2), rel=2e-4)
    well = hs.Potential(lambda r, a, b: -3.0 * (r < (a + b) / 2 + 5), diameter=50, kT=2)
    assert well.breaks(1, 2) == pytest.approx([1.5, 1.6])
    assert well(1.55, 1, 2) == -1.5


def dlvo(r):
    """A screened charge, with Hamaker's energy for spheres that keep a gap of 0.005."""
    s = r + 0.005
    hamaker = 1 / (s * s - 1) + 1 / s**2 + 2 * np.log((s * s - 1) / s**2)
    return 20 * np.exp(-10 * (r - 1)) / r - hamaker / 6


def test_rounding_in_a_far_tail_is_not_taken_for_the_potential():
    whole, cut = hs.Potential(dlvo), hs.Potential(lambda r: np.where(r < 60, dlvo(r), 0))
    assert whole.second_virial() == pytest.approx(cut.second_virial(), rel=1e-6)
    found, expected = (hs.ReferenceHNC(u).structure_factor([0, 5], eta=0.1) for u in (whole, cut))
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "f",
    [
        lennard_jones,
        lambda r: r**-12,
        lambda r: 2 * math.exp(-r * r),
        lambda r, a, b: lennard_jones(2 * r / (a + b)),
        (np.linspace(0.8, 3, 99), lennard_jones(np.linspace(0.8, 3, 99))),
        exp_6,
    ],
)
def test_a_soft_core_is_not_hidden_in_silence(f):
    with pytest.warns(hs.RangeWarning, match="hard_core=False.*hard_core=True") as caught:
        assert hs.Potential(f).hard_core
    assert [warning.filename for warning in caught] == [__file__]
    assert [hs.Potential(f, core).hard_core for core in (True, False)] == [True, False]


def test_one_terms_default_hard_core_does_not_hide_anothers_soft_core_in_silence():
    soft = hs.LennardJones(1.5)
    with pytest.warns(hs.RangeWarning, match="soft core.*hard_core=False"):
        assert (soft + hs.Potential(lambda r: 0.0 * r)).hard_core
    assert (soft + hs.Potential(lambda r: 0.0 * r, True)).hard_core
    assert (soft + hs.Yukawa(1, 2) + hs.Potential(lambda r: 0.0 * r)).hard_core


def hertz(r):
    return 10 * np.maximum(1 - r, 0) ** 2.5


def morse(r):
    return np.exp(-12 * (r - 1.1)) - 2 * np.exp(-6 * (r - 1.1))


def charged(r):
    return 25 * np.exp(-4 * (r - 1)) / r


# A function, and its hard_core. None of these calls for a warning, as a function or as a table.
ORDINARY = {
    "DLVO": (dlvo, None),
    "a weak charge": (lambda r: 0.3 * np.exp(-10 * (r - 1)) / r, None),
    "a high charge": (lambda r: 1750 * np.exp(-2 * (r - 1)) / r, None),
    "two Yukawa terms": (lambda r: (2 * np.exp(2 - 2 * r) - 3 * np.exp(10 - 10 * r)) / r, None),
    "Derjaguin": (lambda r: 20 * np.exp(-50 * (r - 1)) - (r < 1.5) / 24 / (r - 0.998), None),
    "a well with its own wall": (lambda r: np.where(r < 1, 1e10, -1.0 * (r < 1.2)), None),
    "a shoulder": (lambda r: 15.0 * (r < 2), None),
    "Sutherland": (lambda r: -0.3 * r**-6, None),
    "an exponential repulsion": (lambda r: 2 * np.exp(-3 * (r - 1)), True),
    "a ramp": (lambda r: np.maximum(7 * (1.72 - r), 0), True),
    "a point charge": (lambda r: np.exp(-2 * r) / r, False),
    "hot Lennard-Jones": (lambda r: lennard_jones(r) / 30, False),
    "Lennard-Jones in units of its minimum": (lambda r: r**-12 - 2 * r**-6, False),
    "cold soft spheres": (lambda r: 100 * r**-12, False),
    "Morse": (morse, False),
    "Gaussian": (lambda r: 500 * np.exp(-r * r), False),
    "Hertz": (hertz, False),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_potential_gets_no_warning(name):
    f, hard_core = ORDINARY[name]
    table = tabulated(f, 0.01 if hard_core is False else 1, 9, 4001)
    for u in (hs.Potential(f, hard_core), hs.Potential(table, hard_core)):
        assert u(1.1) == pytest.approx(f(np.float64(1.1)), rel=1e-2)
        assert np.isinf(u(0.99)) == (hard_core is not False)


@pytest.mark.parametrize(
    ("f", "hard_core", "diameter"),
    [
        *((lennard_jones, False, diameter) for diameter in (0.34, 0.62, 1.5, 3.4)),
        (lennard_jones, True, 0.34),
        (lennard_jones, True, 2),
        (lambda r: np.where(r < 1, np.inf, charged(r)), None, 1.2),
        (lambda r: 2 * np.exp(-r * r), False, 3),
        (hertz, False, 30),
    ],
)
def test_a_core_that_ends_far_from_the_diameter_is_questioned(f, hard_core, diameter):
    r, u = tabulated(f, 0.002, 8, 4000)
    for given in (lambda r: f(r / diameter), (r * diameter, u)):
        with pytest.warns(hs.RangeWarning, match="core ends near.*another unit"):
            hs.Potential(given, hard_core)
        assert hs.Potential(given, hard_core, diameter=1)(1.1 * max(diameter, 1)) < np.inf
        right = hs.Potential(given, hard_core, diameter=diameter)
        assert right(1.1) == pytest.approx(f(np.float64(1.1)), rel=1e-3)


def test_a_stated_diameter_is_believed_unless_it_may_be_a_radius():
    r, u = tabulated(charged, 1, 6, 500)
    assert hs.Potential((36 * r, u), diameter=30)(1.19) == np.inf
    with pytest.warns(hs.RangeWarning, match="ends near r = 2 diameters.*a radius"):
        hs.Potential((30 * r, u), diameter=15)


@pytest.mark.parametrize("f", [charged, dlvo, lambda r: -3 * np.maximum(6 - 5 * r, 0) ** 2])
def test_the_gap_between_surfaces_is_not_taken_for_r_in_silence(f):
    for given in (lambda gap: f(1 + gap), tabulated(lambda gap: f(1 + gap), 0, 5, 500)):
        with pytest.warns(hs.RangeWarning, match="gap between the surfaces, add the diameter"):
            hs.Potential(given, True)


def test_a_barrier_that_no_particle_can_cross_is_a_wall():
    walled = hs.Potential(lambda r: np.where(r < 0.5, np.inf, exp_6(r) * (r < 9)), False)
    attraction = hs.Potential(lambda r: -14 / 12 * (1.12 / r) ** 6 * (r < 9), False)
    for u in (
        hs.Potential(lambda r: exp_6(r) * (r < 9), False),
        hs.Potential(lambda r, a, b: exp_6(2 * r / (a + b)) * (2 * r < 9 * (a + b)), False),
        hs.Potential(tabulated(exp_6, 0.01, 9, 2000), False),
        hs.Potential(lambda r: np.exp(14 * (1 - r / 1.12)) / 2, False) + attraction,
    ):
        assert u([0, 0.2, 0.3]).tolist() == pytest.approx([np.inf, np.inf, exp_6(0.3)], rel=1e-3)
        assert u([0.4, 0.6], 1, 3).tolist() == pytest.approx([np.inf, exp_6(0.3)], rel=1e-3)
        assert u.second_virial() == pytest.approx(walled.second_virial(), rel=1e-4)


def test_only_the_whole_potential_has_a_wall():
    barrier = hs.Potential(([1, 1.1, 1.1, 1.2], [-5, -5, 30, 30]), True, diameter=1)
    assert barrier([1.05, 1.3]).tolist() == [np.inf, 0]
    assert (barrier + hs.SquareWell(25, 0.2))([1.05, 1.15]).tolist() == [-30, 5]


def test_a_lower_barrier_is_refused_with_no_advice_to_add_a_hard_core():
    with pytest.raises(ValueError, match=r"barrier of 15\.3 kT at r = 0\.2") as caught:
        hs.ReferenceHNC(hs.Potential(lambda r: exp_6(r) / 1200, False, diameter=1))
    assert "hard core" not in str(caught.value)


@pytest.mark.parametrize(
    ("r", "u", "hard_core"),
    [
        ([0, 0.5, 1, 1, 1.5, 1.5, 3], [0, 0, 0, -1, -1, 0, 0], True),
        ([0, 1, 1.4, 1.5, 1.6, 1.7, 2], [0, 0, 0, 12, 1, 0.5, 0], True),
        ([1, 1.1, 1.3, 1.6, 2, 3], [8, 4, 2, 1, 0.3, 0], True),
        (*tabulated(lambda r: np.maximum(25 * (1 - r), 0), 0, 2, 41), False),
        (*tabulated(lambda r: -1.0 * (r < 1.52), 1, 3, 41), True),
        (np.repeat(np.linspace(1, 2, 21), 2)[1:-1], np.repeat(np.geomspace(3, 0.01, 20), 2), True),
    ],
    ids=["well", "true zeros", "few rows", "ramp", "sampled step", "staircase"],
)
def test_a_few_rows_and_corners_and_jumps_keep_their_straight_lines(r, u, hard_core):
    x = np.linspace(1.001 if hard_core else 0, 1.99, 777)
    assert hs.Potential((r, u), hard_core)(x) == pytest.approx(np.interp(x, r, u), abs=1e-9)


def test_zeros_that_pad_a_core_are_its_wall():
    r, u = tabulated(lennard_jones, 0.01, 3, 300)
    padded = hs.Potential((r, np.where(u < 15, u, 0)), False)
    assert padded([0.5, 1.2]).tolist() == pytest.approx([np.inf, lennard_jones(1.2)])


@pytest.mark.parametrize(
    ("f", "start"), [(lennard_jones, 0.8), (lennard_jones, 0.05), (morse, 0.7), (charged, 1)]
)
def test_a_coarse_table_is_right_or_is_questioned(f, start):
    hard_core = start == 1
    exact = hs.Potential(lambda r: f(r) * (r < 3), hard_core).second_virial()
    r, u = tabulated(f, start, 3, 50)
    assert hs.Potential((r, u), hard_core).second_virial() == pytest.approx(exact, rel=1e-3)
    with_a_jump = np.r_[r[::2], r[-2]], np.r_[u[::2], 0]
    for rough in [with_a_jump] + [tabulated(f, start, 3, 12)] * (not hard_core):
        with pytest.warns(hs.RangeWarning, match="tabulate it more finely"):
            hs.Potential(rough, hard_core)


@pytest.mark.parametrize(
    "f",
    [
        lambda r, a=50, b=4: a * np.exp(-b * (r - 1)) / r,
        lambda r, K, kappa: K * np.exp(-kappa * (r - 1)) / r,
    ],
)
def test_parameters_that_are_handed_diameters_warn(f):
    with pytest.warns(hs.RangeWarning, match="not symmetric"):
        hs.Potential(f)


@pytest.mark.parametrize(
    "make",
    [
        lambda: hs.Yukawa(4e-20, 3),
        lambda: hs.SquareWell(6e-21, 0.1),
        lambda: hs.Potential(lambda r: 1.65e-21 * lennard_jones(r), hard_core=False),
        lambda: hs.Potential(([1, 2], [4e-20, 0])),
    ],
)
def test_an_energy_in_joules_warns(make):
    with pytest.warns(hs.RangeWarning, match="probably in joules"):
        make()


def test_a_charge_solved_at_another_density_warns_if_the_counterions_matter():
    given = {"charge": 97, "eta": 0.2, "radius": 15, "unit": "nm"}
    u = hs.Yukawa.from_charge(**given, salt=5e-4)
    for theory in map(hs.ReferenceHNC, (u, pickle.loads(pickle.dumps(u)) + hs.SquareWell(1, 0.1))):
        with pytest.warns(hs.RangeWarning, match=r"from_charge for eta = 0\.2,") as caught:
            theory.structure_factor(0, eta=[0.05, 0.1])
        assert str(caught[0].message).count("made by") == 1
    assert u == hs.Yukawa(u.contact, u.screening)
    assert hs.ReferenceHNC(u).structure_factor(0, rho=1.2 / math.pi) > 0
    assert (
        hs.ReferenceHNC(hs.Yukawa.from_charge(**given, salt=0.5)).structure_factor(0, eta=0.1) > 0
    )

import matplotlib
import numpy as np
import pytest
from matplotlib import cycler, pyplot
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import hardspheres as hs

PLOTS = [hs.plot_structure_factor, hs.plot_radial_distribution, hs.plot_direct_correlation]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_lines_are_the_theory_and_settings_are_left_alone():
    before = dict(matplotlib.rcParams)
    ax = hs.plot_structure_factor(hs.PercusYevick(), eta=[0.2, 0.4], radius=50, unit="nm")
    for line, eta in zip(ax.lines, (0.2, 0.4), strict=True):
        q, s = line.get_data()
        assert s[0] == pytest.approx((1 - eta) ** 4 / (1 + 2 * eta) ** 2)
        assert q[s.argmax()] == pytest.approx(2 * np.pi / 100, rel=0.1)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$q$ (1/nm)", "$S(q)$")
    assert dict(matplotlib.rcParams) == before


@pytest.mark.slow
@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    ("theory", "eta"),
    [
        ("calibrated", 0.01),
        (list(hs.THEORIES), [0.1, 0.2]),
        ("percus-yevick", np.linspace(0, 0.5, 20)),
    ],
)
def test_the_legend_covers_no_data(plot, theory, eta):
    ax = plot(theory, eta=eta)
    ax.figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert not any(
        box.count_contains(ax.transData.transform(line.get_xydata())) for line in ax.lines
    )


def test_a_second_call_adds_to_the_axes():
    ax = Figure().subplots()
    for theory in ("percus-yevick", "calibrated"):
        assert hs.plot_structure_factor(theory, rho=0.8, ax=ax) is ax
    assert len({to_hex(line.get_color()) for line in ax.lines}) == len(legend(ax)) == 2
    assert not pyplot.get_fignums()


@pytest.mark.parametrize(("plot", "peak"), [(PLOTS[0], 6.85 / 4), (PLOTS[1], 4.04)])
def test_simulation_points_follow_the_size(plot, peak):
    ax = plot(rho=0.884, radius=2, simulation=True)
    x, y = ax.lines[1].get_data()
    assert x[y.argmax()] == pytest.approx(peak, rel=0.02)
    assert "Simulation" in legend(ax)


def test_users_text_stays_text():
    name = r"_$\bad{$ 100%"
    curve = hs.Curve([1, 2, np.nan], [1, 2, 3], [0.1, -1, np.nan], name=name)
    eos = hs.EquationOfState(lambda eta: 1 / (1 - eta) ** 4, name=name)
    ax = hs.plot_structure_factor(hs.BausColot(eos), eta=0.2, radius=1, unit=name, data=curve)
    ax.figure.canvas.draw()
    assert [r"\$\bad{\$" in text for text in legend(ax)] == [True, True]


def test_fit_plot_shows_residuals_in_error_bars():
    q = np.linspace(1, 20, 60)
    s = hs.Calibrated().structure_factor(q, eta=0.4) + 0.01 * (-1) ** np.arange(60)
    fit = hs.fit_structure_factor(hs.Curve(q, s, 0.01), eta=0.4, diameter=1)
    assert hs.plot_fit(fit).axes[1].lines[-1].get_ydata() == pytest.approx((-1) ** np.arange(60))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rho": 0.123, "simulation": True}, "no simulation at .* 0.471"),
        ({"eta": 0.6}, "0.5703"),
        ({"eta": 0.3, "data": hs.Curve([1], [1], columns=("r", "g"))}, "data are against r"),
        ({"eta": []}, "nothing to plot"),
        ({"eta": [0.2, 0.3], "label": ["a"]}, "label has 1 item.*2 curve"),
        ({"eta": 0.3, "color": "no colour"}, "not a valid value for color"),
        (
            {"eta": 0.3, "data": hs.Curve([1], [1], None, "1/A")},
            "give a diameter or a radius, in A",
        ),
        (
            {"eta": 0.3, "radius": 1, "unit": "ell", "data": hs.Curve([1], [1], None, "1/A")},
            "cannot be converted",
        ),
    ],
)
def test_an_error_leaves_no_figure(arguments, message):
    with pytest.raises(ValueError, match=message):
        hs.plot_structure_factor(**arguments)
    assert not pyplot.get_fignums()


@pytest.mark.slow
@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.parametrize(
    "limits", [{"xlim": (1, 1.5)}, {"ylim": (-1, 1.2)}, {"xlim": (3, 0), "ylim": (0, 9)}]
)
def test_the_users_limits_stay(plot, limits):
    ax = Figure().subplots()
    ax.set(**limits)
    for eta in (0.2, 0.45):
        plot(eta=eta, ax=ax)
    ax.figure.draw_without_rendering()
    assert {name: getattr(ax, f"get_{name}")() for name in limits} == limits
    box = ax.get_legend().get_window_extent()
    shown = [
        p
        for line in ax.lines
        for p in ax.transData.transform(line.get_xydata())
        if ax.bbox.contains(*p)
    ]
    assert not box.count_contains(shown)


def test_our_own_limits_grow_with_a_second_call():
    ax = hs.plot_structure_factor(eta=0.01, q=np.linspace(0, 10))
    hs.plot_structure_factor(eta=0.5, ax=ax)
    assert ax.get_xlim() == (0, 20)
    assert ax.get_ylim()[1] > 3


@pytest.mark.slow
def test_a_theory_keeps_its_colour():
    names = list(hs.THEORIES)
    alone = [hs.plot_structure_factor(name, eta=0.3).lines[0].get_color() for name in names]
    together = hs.plot_radial_distribution(names[::-1], eta=0.3).lines[::-1]
    assert [line.get_color() for line in together] == alone
    assert len(set(alone)) == len(names)


def test_each_curve_says_what_correction_it_has():
    first, second = legend(
        hs.plot_structure_factor([hs.BausColot(), hs.BausColot(correction=1)], eta=0.3)
    )
    assert ("correction 1.1" in first, "no correction" in second) == (True, True)


R = np.arange(0.05, 12, 0.1)
G = np.where(R > 3, 1 + 2 * np.exp(3 - R), 0)


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("r (nm),g(r)", "{nm},{g}"),
        ('@ xaxis label "r (nm)"\n@ yaxis label "g(r)"\n@TYPE xy', "{nm} {g}"),
        ('# "Pair separation distance" g(r)', "{r} {g}"),
        ("", "{r} {g} {total}"),
        (
            "# TimeStep Number-of-rows\n# Row c_rdf[1] c_rdf[2] c_rdf[3]\n1000 120",
            "{k} {r} {g} {total}",
        ),
    ],
    ids=["csv", "gromacs", "ovito", "vmd", "lammps"],
)
def test_a_simulated_g_overlays_in_the_unit_of_the_axis(heading, row, tmp_path):
    total = np.cumsum(0.04 * R**2 * G)
    rows = [row.format(k=k + 1, r=r, nm=r / 10, g=G[k], total=total[k]) for k, r in enumerate(R)]
    (tmp_path / "g.txt").write_text("\n".join([heading, *rows]))
    data = hs.read_curve(tmp_path / "g.txt")
    ax = hs.plot_radial_distribution(eta=0.4, diameter=3, unit="A", data=data)
    assert ax.lines[1].get_xydata() == pytest.approx(np.c_[R, G])
    assert not ax.containers[0].has_yerr
    with pytest.raises(ValueError, match=r"g\(r\)"):
        hs.plot_structure_factor(eta=0.4, diameter=3, unit="A", data=data)


def test_our_own_g_overlays_at_any_size():
    data = hs.reference.radial_distribution(rho=0.884)
    r, g = hs.plot_radial_distribution(rho=0.884, radius=50, data=data).lines[1].get_data()
    assert r[g.argmax()] == pytest.approx(101)


def test_q_is_converted_and_an_unstated_unit_gets_a_warning():
    q = np.linspace(1, 60, 100)
    s = hs.PercusYevick().structure_factor(q, eta=0.4, diameter=0.3)
    state = {"eta": 0.4, "diameter": 3, "unit": "A"}
    ax = hs.plot_structure_factor(data=hs.Curve(q, s, None, "1/nm"), **state)
    assert ax.lines[1].get_xdata() == pytest.approx(q / 10)
    with pytest.warns(hs.DataWarning, match=r"diameter near 0\.3"):
        hs.plot_structure_factor(data=hs.Curve(q, s), **state)


@pytest.mark.slow
@pytest.mark.parametrize("quantity", ["sq", "sm", "iq", "gr"])
@pytest.mark.parametrize(
    "state", [{"eta": 0.5, "sizes": hs.Schulz(0.1, radius=50)}, {"eta": 0.61, "radius": 50}]
)
def test_simulations_of_a_spread_and_of_the_glass_lie_on_the_curve(quantity, state):
    if quantity == "gr":
        ax = hs.plot_radial_distribution(
            "calibrated", simulation=True, r=np.arange(120, 400), **state
        )
    else:
        q = np.linspace(0.04, 0.085, 200)
        ax = hs.plot_structure_factor(
            "calibrated", quantity=quantity, simulation=True, q=q, **state
        )
    curve, (x, y) = (line.get_data() for line in ax.lines)
    assert len(x) > 30
    assert np.median(np.abs(np.interp(x, *curve) / y - 1)) < 0.02


def test_our_own_g_of_a_spread_is_not_scaled_twice():
    state = {"eta": 0.5, "sizes": hs.Schulz(0.1, radius=50)}
    data = hs.reference.radial_distribution(**state)
    r, g = hs.plot_radial_distribution(data=data, **state).lines[1].get_data()
    assert r[g.argmax()] == pytest.approx(105, abs=5)


PAPER = [hs.BausColot("liu"), hs.BausColot("carnahan-starling")]


@pytest.mark.slow
@pytest.mark.parametrize("offset", [0, 1])
@pytest.mark.parametrize("font", [8, 10])
def test_a_figure_one_column_wide_is_fit_for_a_journal(font, offset):
    with matplotlib.rc_context({"font.size": font}):
        ax = Figure(figsize=(3.4, 2.6), layout="constrained").subplots()
        densities = [0.471, 0.884, 1.04]
        hs.plot_structure_factor(PAPER, rho=densities, simulation=True, offset=offset, ax=ax)
        ax.figure.draw_without_rendering()
    box = ax.get_legend().get_window_extent()
    assert ax.get_ylim()[1] < 1.3 * (4.53 + 2 * offset)
    assert not any(box.count_contains(ax.transData.transform(x.get_xydata())) for x in ax.lines)
    assert ax.figure.bbox.contains(box.x0, box.y0) and ax.figure.bbox.contains(box.x1, box.y1)
    assert ax.bbox.width * ax.bbox.height > 0.4 * ax.figure.bbox.width * ax.figure.bbox.height
    names = [" ".join(text.split()) for text in legend(ax)[3:]]
    assert names == ["Baus–Colot (Liu)", "Baus–Colot (Carnahan–Starling)", "Simulation"]
    curve, points = ax.lines[0], ax.lines[-1]
    assert points.get_zorder() < curve.get_zorder() and points.get_markevery() > 0


@pytest.mark.parametrize("plot", PLOTS)
def test_matplotlibs_keywords_reach_every_curve(plot):
    plain = plot("percus-yevick", eta=[0.3, 0.4], legend=False)
    ax = plot("percus-yevick", eta=[0.3, 0.4], offset=2, label=["a", "$b$"], c=["k", "r"], lw=0.8)
    assert plain.get_legend() is None
    assert legend(ax) == ["a", "$b$"]
    assert [(x.get_color(), x.get_linewidth()) for x in ax.lines] == [("k", 0.8), ("r", 0.8)]
    for k in (0, 1):
        assert ax.lines[k].get_ydata() == pytest.approx(plain.lines[k].get_ydata() + 2 * k)


def test_one_label_and_one_colour():
    ax = hs.plot_structure_factor(eta=0.3, label="mine", color=(1, 0, 0))
    assert (legend(ax), to_hex(ax.lines[0].get_color())) == (["mine"], "#ff0000")
    ax = hs.plot_structure_factor(eta=[0.2, 0.3], label="mine", color="k")
    assert legend(ax) == ["mine", r"$\eta$ = 0.2", r"$\eta$ = 0.3"]
    assert [line.get_linestyle() for line in ax.lines] == ["-", "--"]


def test_the_simulation_is_lifted_with_its_curve():
    ax = hs.plot_structure_factor("calibrated", rho=[0.471, 0.884], offset=3, simulation=True)
    for curve, points in zip(ax.lines[:2], ax.lines[2:], strict=True):
        x, y = points.get_data()
        assert np.interp(x, *curve.get_data()) == pytest.approx(y, abs=0.05)


@pytest.mark.parametrize("arguments", [{"theory": PAPER, "eta": 0.3}, {"eta": [0.2, 0.3]}])
def test_the_users_settings_outrank_ours(arguments):
    settings = {"lines.linewidth": 0.4, "legend.fontsize": 5, "figure.figsize": (3, 2)}
    with matplotlib.rc_context(settings | {"axes.prop_cycle": cycler(color="mcy")}):
        ax = hs.plot_structure_factor(**arguments)
    assert [(x.get_color(), x.get_linewidth()) for x in ax.lines] == [("m", 0.4), ("c", 0.4)]
    assert ax.get_legend().get_texts()[0].get_fontsize() == 5
    assert ax.figure.get_size_inches().tolist() == [3, 2]
    ax = Figure().subplots()
    ax.set_prop_cycle(color=["tab:red", "tab:green"])
    hs.plot_structure_factor(ax=ax, **arguments)
    assert [line.get_color() for line in ax.lines] == ["tab:red", "tab:green"]


def test_unnamed_functions_get_different_entries():
    own = [hs.BausColot(lambda eta, k=k: 1 / (1 - eta) ** k) for k in (4, 3.9)]
    assert len(set(legend(hs.plot_structure_factor(own, eta=0.3)))) == 2
    ax = hs.plot_structure_factor(own[0], eta=0.3)
    assert len(set(legend(hs.plot_structure_factor(own[1], eta=0.3, ax=ax)))) == 2
    assert [theory.label for theory in own] == ["baus-colot (custom)"] * 2
    soft = hs.ReferenceHNC(hs.Potential(lambda r: r**-12, hard_core=False))
    assert legend(hs.plot_structure_factor([soft, own[0]], eta=0.3))[0] == "custom potential"


def test_rho_c_of_q_at_a_number_density():
    state = {"number_density": 0.4 * 6 / np.pi / 8, "diameter": 2, "unit": "nm"}
    ax = hs.plot_structure_factor("percus-yevick", quantity="cq", **state)
    assert ax.lines[0].get_ydata()[0] == pytest.approx(1 - 1.8**2 / 0.6**4)
    assert (ax.get_ylabel(), "nm$^{-3}$" in legend(ax)[0]) == (r"$\rho c(q)$", True)


def test_the_legend_avoids_the_users_own_points():
    ax = Figure().subplots()
    dots = ax.scatter([15, 18], [1.9, 1.9])
    box = hs.plot_structure_factor(eta=0.4, ax=ax).get_legend().get_window_extent()
    assert not box.count_contains(ax.transData.transform(dots.get_offsets()))

"""The numbers behind the figures, the tables and docs/paper.md."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import regenerate
from paper import accuracy, figures, numbers, partials, smooth_error, tables
from simulation.amplitudes import AMPLITUDES

import hardspheres as hs

ROOT = Path(__file__).parents[1]


def curves(ax):
    return {line.get_label(): line.get_data() for line in ax.lines}


def mean_z(name, region):
    return numbers.mean_absolute(numbers.z_deviation(name, region))


def test_figure_1():
    drawn = curves(figures.figure1a().axes[0])
    assert np.interp(0.884, *drawn["Eq. 3 (Liu)"]) == pytest.approx(10.19973, abs=1e-3)
    assert np.interp(0.884, *drawn["our simulation: fluid"]) == pytest.approx(10.202, abs=0.008)
    (inset,) = figures.figure1b().axes[0].child_axes
    assert inset.get_xlim() == (0.9, 1.14)
    assert np.interp(1.04, *curves(inset)["our simulation: metastable fluid"]) == pytest.approx(
        17.89, abs=0.04
    )


def test_figure_2():
    stable, metastable = (
        {bars.get_label(): bars.lines[0].get_ydata() for bars in figure().axes[0].containers}
        for figure in (figures.figure2a, figures.figure2b)
    )
    assert np.abs(stable["Eq. 3 (Liu)"]).max() < 0.48  # The paper's largest deviation.
    assert stable["Carnahan–Starling"].mean() < -0.1
    assert stable["Le Fevre"].mean() == pytest.approx(-0.5, abs=0.1)  # "About 0.5%" too low.
    assert np.abs(metastable["Eq. 3 (Liu)"]).max() > 6.7  # Not borne out on our glasses.


@pytest.mark.slow
def test_every_curve_of_figure_1a_has_markers_where_no_other_does():
    equations = figures.figure1a().axes[0].lines[:4]
    turns = [line.get_markevery() for line in equations]
    marked = np.concatenate([equations[0].get_xdata()[start::step] for start, step in turns])
    assert np.diff(np.sort(marked)).min() > 0.04
    assert len({line.get_marker() for line in equations} - {"", "None"}) == 4


def test_a_marker_means_one_equation():
    drawn = [figures.figure2a().axes[0], figures.figure2b().axes[0]]
    pairs = {(b.get_label(), b.lines[0].get_marker()) for ax in drawn for b in ax.containers}
    assert len(pairs) == len(dict(pairs)) == len(set(dict(pairs).values())) == 5


def test_figure_2b_keeps_the_glass_apart_from_the_fluid():
    ax = figures.figure2b().axes[0]
    in_glass = [set(bars.lines[0].get_xdata() > 1.045) for bars in ax.containers]
    assert in_glass == [{False}] * 3 + [{True}] * 3
    assert {"metastable fluid", "glass, quench rate 0.01"} < {text.get_text() for text in ax.texts}


def test_figure_3():
    drawn = curves(figures.figure3().axes[0])
    for label, end in {
        "Eq. 3 (Liu)": 0.635584,
        "Eq. 2 (Speedy)": 0.64626,
        "crystal (Speedy)": 0.74048,
    }.items():
        assert np.transpose(drawn[label])[-1] == pytest.approx([end, 0], abs=1e-4)
    assert np.transpose(drawn["Carnahan–Starling"])[-1] == pytest.approx([0.68, 0.32**3 / 0.66])
    eta, inverse = drawn["our simulation: crystal"]
    assert inverse == pytest.approx(np.interp(eta, *drawn["crystal (Speedy)"]), rel=0.003)


def test_figure_4():
    lines = figures.figure4().axes[0].lines
    assert [line.get_linestyle() for line in lines] == ["-", "--", "None"] * 4
    at_7 = [np.interp(7, *line.get_data()) for line in lines[::3]]
    assert at_7 == pytest.approx([1.038869409577, 1.233919010508, 2.555299808144, 3.656617010291])
    liu, carnahan_starling, simulated = (line.get_ydata().max() for line in lines[-3:])
    assert (liu, carnahan_starling) == pytest.approx((4.53, 3.75), abs=0.005)
    assert simulated == pytest.approx(3.94, rel=0.02)  # The highest shell depends on the box.


def test_table_2_has_the_papers_order_in_the_fluid():
    for name, (printed, _, printed_mu) in tables.PAPER_TABLE_2.items():
        if printed:
            assert mean_z(name, "stable") < printed
            assert numbers.mean_absolute(numbers.mu_deviation(name)) < printed_mu
    assert (
        mean_z("liu", "stable")
        < mean_z("carnahan-starling", "stable")
        < mean_z("le-fevre", "stable")
    )
    assert mean_z("liu", "supercooled") < 0.2 < mean_z("speedy-glass", "supercooled")
    assert mean_z("speedy-glass", "glass") < mean_z("liu", "glass") < mean_z("le-fevre", "glass")


@pytest.mark.parametrize("name", tables.TABLE_3_EQUATIONS)
def test_table_3_has_the_papers_order(name):
    first, second, lado = (
        numbers.mean_absolute(numbers.wca_deviation(c, name)) for c in hs.wca.CRITERIA
    )
    assert first > second > lado
    assert lado < 0.9


@pytest.mark.parametrize(
    ("rho", "expected"),
    [(0.884, [4.8, 5.0, 1.7, 1.1]), (0.94, [5.3, 6.1, 2.8, 1.8]), (1.04, [9.4, 8.4, 6.3, 5.0])],
)
def test_errors_of_the_theories_match_an_independent_simulation(rho, expected):
    """These errors are against a second simulation program, which is not included."""
    assert list(accuracy.errors(rho).values())[:4] == pytest.approx(expected, abs=0.15)


@pytest.mark.slow
def test_the_committed_tables_are_current(tmp_path):
    regenerate.main([*regenerate.TABLES, "--output", str(tmp_path)])
    for name in ("table1.md", "table2.md", "table3.md", "liquids.md"):
        assert (tmp_path / name).read_text("utf-8") == (ROOT / "figures" / name).read_text("utf-8")
    for name, (page, _) in regenerate.IN_PAGES.items():
        table = (tmp_path / f"{name}.md").read_text("utf-8")
        assert table in (ROOT / "docs" / page).read_text("utf-8")
        assert not re.search(r"\b0\.0+\b(?!\d)", table)  # No simulation shows that an error is 0.


def test_a_smooth_error_is_told_from_larger_noise():
    noise, error = np.random.default_rng(0).normal(0, 0.02, (400, 120)), np.sin(np.arange(120) / 9)
    square, _ = smooth_error.estimate(list(noise + 0.01 * error))
    assert square == pytest.approx(np.mean((0.01 * error) ** 2), rel=0.1)
    assert smooth_error.cell(list(noise)).startswith("below noise")


@numbers.beyond_tested_ranges()
def test_the_partials_are_recovered_from_four_curves():
    """Percus–Yevick stands in for the simulation, so that the true partials are known."""
    state, q = partials.BINARIES[0], np.arange(2.05, 14, 0.1)
    in_bins = q + np.array([[-0.04], [-0.02], [0], [0.02], [0.04]])
    truth, theory = hs.PercusYevick(), hs.RationalFunction("kolafa")
    fluids = [each.solve(eta=state.eta, sizes=state.sizes) for each in (truth, theory)]
    curves = [fluids[0].measurable_structure_factor(in_bins, f) for f in AMPLITUDES.values()]
    found = partials.deviations(theory, state, q, np.mean(curves, axis=1).T)
    true, own = (fluid.partial_structure_factors(in_bins).mean(axis=0) for fluid in fluids)
    i, j, kept = [0, 0, 1], [0, 1, 1], np.isfinite(found[:, 0])
    expected = (own - true)[:, i, j] / np.sqrt(own[:, i, i] * own[:, j, j])
    assert kept.mean() > 0.9
    assert np.abs(expected).max() > 0.03
    assert np.sqrt(np.mean((found - expected)[kept] ** 2)) < 1e-3


def test_the_numbers_quoted_for_calibrateds_coefficients():
    folder, text = (
        ROOT / "src/hardspheres/theories/calibrated",
        (ROOT / "docs/theory.md").read_text("utf-8"),
    )
    with np.load(folder / "coefficients.npz") as stored:
        counts = {name: values.size for name, values in stored.items()}
    counts["equal"] = np.size(
        json.loads((folder / "monodisperse.json").read_text())["coefficients"]
    )
    glassy = [bool(state.history) for state in hs.reference.states() if state.fitted]
    states = {"equal": len(hs.reference.densities())}
    states |= {"fluid": glassy.count(False), "glass": glassy.count(True)}
    for name in states:
        assert re.search(rf"\| {counts[name]} \| \d+ \| {states[name]} \|", text)
    assert f"{sum(counts.values()):,} in all, fitted to {sum(states.values())} states" in text


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_a_figure_is_the_same_each_time(tmp_path, kind):
    for folder in "ab":
        regenerate.main(["figure3", "--format", kind, "--output", str(tmp_path / folder)])
    first, second = tmp_path.glob(f"*/figure3.{kind}")
    assert first.read_bytes() == second.read_bytes()


def test_an_unknown_figure_lists_the_known_ones(capsys):
    with pytest.raises(SystemExit, match="2"):
        regenerate.main(["figure9"])
    assert "figure1a, figure1b" in capsys.readouterr().err


def test_the_numbers_quoted_for_the_papers_claims():
    text = (ROOT / "docs" / "paper.md").read_text("utf-8")
    stable = [mean_z(name, "stable") for name in ("liu", "kolafa", "carnahan-starling", "le-fevre")]
    assert "{:.2f}%, {:.2f}%, {:.2f}% and {:.2f}%".format(*stable) in text
    fluid, glass = (
        [mean_z(name, region) for name in ("liu", "speedy-glass", "le-fevre")]
        for region in ("supercooled", "glass")
    )
    assert "Fluid: {:.2f}%, against {:.1f}% and {:.1f}%".format(*fluid) in text
    assert "Glass: {:.1f}% (at most 11%), against {:.1f}% and {:.0f}%".format(*glass) in text
    soft = [numbers.mean_absolute(numbers.wca_deviation(c, "liu")) for c in hs.wca.CRITERIA[::-1]]
    assert "{:.2f}%, {:.1f}% and {:.1f}% with Eq. 3".format(*soft) in text

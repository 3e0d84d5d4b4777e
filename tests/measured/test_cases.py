"""Each file in cases/, as a user meets it: through the commands and the plots."""

import json
from pathlib import Path

import numpy as np
import pytest

import hardspheres as hs
from hardspheres.cli import main
from hardspheres.measured.recognition import require

CASES = Path(__file__).parent / "cases"
PLOT = "plot --eta 0.45 --diameter 3 --unit A --data"


@pytest.fixture
def run(capsys, tmp_path):
    def run(command, name, options=""):
        output = ["-o", str(tmp_path / "plot.png")] if command == PLOT else []
        status = main([*command.split(), str(CASES / name), *options.split(), *output])
        return status, *capsys.readouterr()

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "eta", "diameter", "weighted", "warning"),
    [
        ("column-list.dat", "", 0.45, 0.3, True, ""),
        ("comment-two-curves.dat", "", 0.45, 3, False, "column 3 is not plausible as an error"),
        ("comment-two-curves.dat", "--entry 2", 0.3, 3, False, ""),
        ("numeric-headings.csv", "--entry 2", 0.3, 3, False, ""),
        ("2th-deg.xy", "--wavelength 0.7107", 0.45, 3, False, ""),
        ("Fq.fq", "--form q(s-1)", 0.45, 3, False, ""),
        ("S-minus-1-padded.dat", "--form s-1", 0.45, 3, False, "padding"),
        ("first-point-5.dat", "", 0.45, 3, False, "q = 0.2"),
        ("q-in-nm.xml", "", 0.4, 1000, True, ""),
        ("q-in-nm.xml", "--q-unit 1/nm", 0.4, 100, True, ""),
        ("frames.h5", "", 0.4, 1000, True, "3 frames, and the first"),
        ("frames.h5", "--entry 3", 0.3, 1000, True, ""),
        ("mask.h5", "", 0.4, 1000, True, "5 of 100"),
        ("scaling.h5", "", 0.4, 1000, True, ""),
        ("smeared.xml", "", 0.45, 1000, True, ""),
        ("idev-missing-once.xml", "", 0.4, 1000, True, "1 of 100"),
    ],
)
def test_fitted(run, name, options, eta, diameter, weighted, warning):
    status, out, err = run("fit --json", name, options)
    assert status == 0
    assert warning in err if warning else not err
    fit = json.loads(out)
    assert fit["eta"] == pytest.approx(eta, abs=0.004)
    assert fit["diameter"] == pytest.approx(diameter, rel=0.005)
    assert fit["weighted"] == weighted
    assert fit["length_unit"] == {0.3: "nm", 100: "nm", 1000: "A"}.get(diameter, fit["length_unit"])


@pytest.mark.parametrize(
    ("name", "options", "weighted", "warning"),
    [
        ("comment-sigma.dat", {}, True, ""),
        ("comment-S-vs-q.dat", {}, True, ""),
        ("comment-rho.dat", {}, True, ""),
        ("atsas-sample-line.dat", {}, True, ""),
        ("numeric-headings.csv", {}, False, "column 3 is not plausible as an error"),
        ("sigma-of-q.dat", {}, True, ""),
        ("index-x-y.csv", {}, False, ""),
        ("I-P-S.csv", {}, False, ""),
        ("fit2d-2theta.chi", {"wavelength": 0.7107}, False, ""),
        ("pdh.pdh", {}, True, ""),
        ("start-data.sq", {}, True, ""),
    ],
)
def test_one_structure_factor_saved_in_many_ways(recwarn, name, options, weighted, warning):
    q, value, error = np.loadtxt(CASES / "comment-rho.dat", unpack=True)
    curve = hs.read_curve(CASES / name, quantity="sq", **options)
    assert [warning in str(note.message) for note in recwarn] == [True] * bool(warning)
    assert np.c_[curve.q, curve.value] == pytest.approx(np.c_[q, value], rel=2e-4)
    assert curve.error == (pytest.approx(error) if weighted else None)
    assert require(curve, "sq") == []


@pytest.mark.parametrize(
    ("name", "unit", "shadowed", "warning"),
    [
        ("shadow.abs", "1/A", 13, "left out 13 point(s) in the shadow of the beam stop"),
        ("two-axes.txt", None, 0, "--columns"),
        ("footer.dat", None, 0, ""),
        ("origin.txt", "1/nm", 0, ""),
        ("per-metre.h5", "1/A", 0, ""),
    ],
)
def test_one_intensity_saved_in_five_ways(recwarn, name, unit, shadowed, warning):
    q, value, error = np.loadtxt(CASES / "origin.txt", skiprows=2, unpack=True)
    value[:shadowed] = np.nan
    curve = hs.read_curve(CASES / name)
    assert [warning in str(note.message) for note in recwarn] == [True] * bool(warning)
    assert curve.q_unit == unit
    assert curve.q == pytest.approx(q / (1 if unit == "1/nm" else 10), rel=1e-4)
    assert curve.value == pytest.approx(value, rel=1e-4, nan_ok=True)
    assert curve.error[shadowed:] == pytest.approx(error[shadowed:], rel=1e-4)


@pytest.mark.parametrize(
    "name",
    ["idev-missing-once.xml", "no-schema-location.xml", "comment-first.xml", "qdev-all-nan.h5"],
)
@pytest.mark.filterwarnings("error::hardspheres.DataWarning")
def test_valid_cansas_loses_no_point(name):
    curve, plain = (hs.read_curve(CASES / file) for file in (name, "q-in-nm.xml"))
    assert np.c_[curve.q, curve.value] == pytest.approx(np.c_[plain.q, plain.value])
    assert (len(curve), curve.q_unit, curve.resolution) == (100, "1/A", None)
    assert np.isfinite(curve.error).sum() == 100 - name.startswith("idev")


@pytest.mark.parametrize(
    ("command", "name", "options", "words"),
    [
        *(
            ("fit", name, "", ["g(r)", "--quantity gr"])
            for name in ("gr-gromacs.xvg", "gr-ovito.txt", "gr-no-heading.dat", "gr-vmd.dat")
        ),
        ("fit", "gr-ripple.dat", "", ["g(r)", "--quantity gr"]),
        ("fit", "self-pairs.dat", "", ["g(r)", "--quantity gr"]),
        ("fit --intensity", "slit.csv", "", ["slit"]),
        ("fit", "lammps-one-block.rdf", "", ["g(r)"]),
        ("fit", "2th-deg.xy", "", ["angle", "--wavelength"]),
        ("fit", "fit2d-2theta.chi", "", ["angle", "--wavelength"]),
        ("fit", "Fq.fq", "", ["oscillates about 0", "--form 'q(s-1)'"]),
        ("fit", "S-minus-1-padded.dat", "", ["oscillates about 0", "--form s-1"]),
        ("fit", "one-row.txt", "", ["mostly in one column"]),
        (PLOT, "sq.csv", "--quantity gr", ["is S(q), and not g(r)"]),
        (PLOT, "comment-rho.dat", "--quantity gr", ["not g(r)"]),
        (PLOT, "gr-no-heading.dat", "", ["g(r)", "--quantity gr"]),
        (PLOT, "2th-deg.xy", "", ["--wavelength"]),
    ],
)
def test_refused(run, command, name, options, words):
    status, out, err = run(command, name, options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert [word for word in words if word not in err] == []


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("gr-gromacs.xvg", {}),
        ("gr-ovito.txt", {}),
        ("gr-no-heading.dat", {}),
        ("gr-vmd.dat", {}),
        ("gr-in-nm.csv", {}),
        ("lammps-one-block.rdf", {}),
        ("lammps-two-blocks.rdf", {"entry": 1}),
        ("sq-grace-unit.xvg", {}),
    ],
)
@pytest.mark.filterwarnings("error::hardspheres.DataWarning")
def test_drawn_in_angstroms_without_error_bars(name, options):
    is_sq = name.startswith("sq")
    plot = hs.plot_structure_factor if is_sq else hs.plot_radial_distribution
    ax = plot(eta=0.45, diameter=3, unit="A", data=hs.read_curve(CASES / name, **options))
    (points,) = ax.containers
    expected = np.loadtxt(CASES / ("comment-rho.dat" if is_sq else "gr-no-heading.dat"))[:, :2]
    assert points[0].get_xydata() == pytest.approx(expected)
    assert not points.has_yerr


def test_of_several_blocks_the_first_is_drawn_with_a_warning(run):
    status, _, err = run(PLOT, "lammps-two-blocks.rdf", "--quantity gr")
    assert status == 0
    assert "2 blocks, and the first was read; choose one with entry= (--entry)" in err


def test_merged_detectors_keep_their_resolution():
    with pytest.warns(hs.DataWarning, match="column 4 .* read as the resolution"):
        curve = hs.read_curve(CASES / "merged.abs")
    assert np.array_equal(curve.resolution, np.loadtxt(CASES / "merged.abs")[:, 3])


@pytest.mark.slow
def test_points_from_the_other_side_of_the_beam_can_be_left_out(run, tmp_path):
    side = np.loadtxt(CASES / "merged.abs")[:, :4]
    path = tmp_path / "both.csv"
    np.savetxt(path, [*side[::-1] * [-1, 1, 1, 1], *side], delimiter=",", header="q,I,dI,dq")
    command = "fit --intensity --json --no-suggest"
    assert "--q-min 0" in run(command, path)[2]
    fit = json.loads(run(command, path, "--q-min 0")[1])
    assert fit["diameter"] == pytest.approx(110, abs=0.1)
    assert fit["spread"] == pytest.approx(0.04, abs=0.0015)


@pytest.mark.filterwarnings("error::hardspheres.DataWarning")
def test_units_in_headings_are_honoured():
    angles = hs.read_curve(CASES / "degrees.csv", wavelength=1.54)
    assert angles.q[[0, -1]] == pytest.approx([0.004, 0.2], rel=1e-4)
    smeared = hs.read_curve(CASES / "two-units.csv")
    assert smeared.resolution == pytest.approx(0.02 * smeared.q, rel=1e-4)


def test_a_heading_that_only_resembles_a_name_is_announced():
    with pytest.warns(hs.DataWarning, match=r"not 'sigma\^2'"):
        assert hs.read_curve(CASES / "variance.csv").error is None
    with pytest.warns(hs.DataWarning, match=r"'I\*q\^2' is a formula"):
        hs.read_curve(CASES / "kratky.csv")


def test_self_pairs_do_not_flatten_a_plot():
    with pytest.warns(hs.DataWarning, match="first bin .* g = 900"):
        ax = hs.plot_radial_distribution(eta=0.4, data=hs.read_curve(CASES / "self-pairs.dat"))
    assert ax.get_ylim()[1] < 10


@pytest.mark.slow
def test_the_structure_factor_of_a_gas_is_not_refused_as_an_intensity(run, tmp_path):
    path = tmp_path / "gas.csv"
    command = "table --lennard-jones 1.5 --eta 0.1 --log --min 0.1 --max 7 --points 40 -o"
    assert main([*command.split(), str(path)]) == 0
    status, out, err = run("fit --json --lennard-jones 1.5 --eta 0.1 --no-suggest", path)
    assert (status, err) == (0, "")
    assert json.loads(out)["diameter"] == pytest.approx(1, rel=1e-3)

    bare = tmp_path / "gas.dat"
    rows = [line for line in path.read_text("utf-8").splitlines() if line[0].isdigit()]
    bare.write_text("\n".join(rows))
    assert run(PLOT, bare)[0] == 2
    status, _, err = run(PLOT, bare, "--form s")
    assert status == 0
    assert "decays at high q" in err

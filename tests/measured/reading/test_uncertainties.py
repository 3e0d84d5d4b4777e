"""Which columns are taken for the error, the resolution or a slit, and in what unit."""

import numpy as np
import pytest
from column_tables import INTENSITY, Q, S, found, table

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")


@pytest.mark.parametrize("value", ["I", "argon"])
@pytest.mark.parametrize(
    "heading", ["σ²", "I_var", "Varianz", "1/sigma^2", "2sigma", "dI_rel", "dI (%)", "log_err"]
)
def test_only_a_standard_deviation_is_taken_for_the_error(read, value, heading):
    with pytest.warns(hs.DataWarning, match="not one of a standard deviation"):
        assert found(read(table("q I dI", f"# q, {value}, {heading}"))) == "q I"


@pytest.mark.parametrize("heading", ["sigma2", "err_sq", "T_err", "dI2"])
def test_an_error_that_may_be_of_something_else_is_announced(read, heading):
    with pytest.warns(hs.DataWarning, match="was read as the error"):
        assert found(read(table("q I dI", f"q,I,{heading}"))) == "q I dI"


@pytest.mark.parametrize(
    ("heading", "last"),
    [
        *((f"q,I,dI,{name}", "dq") for name in ("sigma", "q_sigma", "dq^2", "FWHM", "smear")),
        *((f"q (1/A),I,dI,dq ({unit})", "dq") for unit in ("px", "deg", "10^-3 1/A")),
        ("q,I,dI,length", "state"),
        ("", "dI"),
    ],
)
def test_a_column_that_might_be_an_uncertainty_is_mentioned(read, heading, last):
    with pytest.warns(hs.DataWarning, match="was not used"):
        curve = read(table(f"q I dI {last}", heading))
    assert (found(curve), curve.origin.column_numbers) == ("q I dI", (1, 2, 3, 0))


@pytest.mark.parametrize("heading", ["q,I,dI,count", "q,I,dI,temperature", ""])
def test_a_column_that_cannot_be_an_uncertainty_is_not(read, heading):
    assert found(read(table("q I dI count", heading))) == "q I dI"


@pytest.mark.parametrize("heading", ["dQl", "dQw", "dxl", "slit length"])
def test_a_slit_is_known_by_its_heading(read, heading):
    text = table("q I dI dS", f"q,I,dI,{heading}")
    assert read(text).origin.slit
    assert not read(text.replace(",0.01\n", ",0\n")).origin.slit
    with pytest.warns(hs.DataWarning, match="slit in column 4 was not read"):
        assert not read(text, columns=(1, 2, 3)).origin.slit
    with pytest.warns(hs.DataWarning, match="read as the resolution, as requested"):
        assert found(read(text, columns=(1, 2, 3, 4))) == "q I dI dS"


def test_an_uncertainty_is_converted_to_the_unit_of_its_column(read):
    curve = read(table("q I dI dq", "q (1/nm),I (1/cm),dI (1/m),dq_A^-1"))
    assert curve.error == pytest.approx(1e-4 * INTENSITY)
    assert curve.resolution == pytest.approx(0.3 * Q)
    curve = read(table("q I dI dq", "2theta (deg),I,dI,dx (arcmin)"))
    assert curve.resolution == pytest.approx(0.0005 * Q)


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 2, 1]])
def test_an_error_is_judged_in_the_unit_of_its_value(read, order):
    heading = " ".join(np.take(["q", "I(1/cm)", "dI(1/m)"], order))
    rows = np.c_[Q, INTENSITY, 2 * INTENSITY][:, order].tolist()
    curve = read("\n".join([heading, *("{} {} {}".format(*row) for row in rows)]))
    assert curve.error == pytest.approx(0.02 * INTENSITY)


def test_nists_resolution_goes_with_its_mean_q(read):
    heading = "The 6 columns are | Q (1/A) | I(Q) | std. dev. I(Q) | sigmaQ | meanQ | ShadowFactor|"
    rows = "".join(f"{q} 1.5 0.1 {q / 20} {q + 0.01} 1\n" for q in Q)
    curve = read(f"{heading}\n{rows}")
    assert (curve.q.tolist(), curve.q_unit) == ((Q + 0.01).tolist(), "1/A")
    assert read(f"{heading}\n{rows}", columns=(1, 2, 3, 4)).q.tolist() == Q.tolist()
    with pytest.warns(hs.DataWarning, match="column 5 as the mean q"):
        assert read(rows).q.tolist() == curve.q.tolist()


def test_the_resolution_of_two_detectors_may_zigzag(read):
    near = np.arange(40) >= 30
    near[10:30:2] = True
    width = np.where(near, 0.12, 0.03) * Q
    rows = np.transpose([Q, INTENSITY, 0.01 * INTENSITY, width]).tolist()
    with pytest.warns(hs.DataWarning, match="read as the resolution"):
        curve = read("".join("{} {} {} {}\n".format(*row) for row in rows))
    assert np.array_equal(curve.resolution, width)


def test_both_sides_of_a_beam_keep_their_resolution(read):
    side = np.array([Q, INTENSITY, 0.01 * INTENSITY, 0.03 * Q]).T
    rows = np.vstack([side[::-1] * [-1, 1, 1, 1], side[:30]])
    with pytest.warns(hs.DataWarning, match="read as the resolution"):
        curve = read("".join("{} {} {} {}\n".format(*row) for row in rows.tolist()))
    assert np.array_equal(np.c_[curve.q, curve.resolution], rows[:, [0, 3]])


def test_errors_as_large_as_noisy_values_are_errors(read):
    noisy = 0.2 * S + np.random.default_rng(0).normal(0, 0.5, 40)
    curve = read("".join(f"{q} {s} 0.5\n" for q, s in zip(Q, noisy, strict=True)))
    assert curve.error.tolist() == [0.5] * 40


@pytest.mark.parametrize(
    ("heading", "width", "expected"),
    [
        ("dq/q", 0.02, 0.02 * Q),
        ("dq (%)", 2, 0.02 * Q),
        ("q_FWHM", 2.35482, 1),
        ("dq (HWHM)", 1.17741, 1),
        ("dq", 0, None),
    ],
)
def test_a_resolution_becomes_a_standard_deviation(read, heading, width, expected):
    curve = read(f"q,I,{heading}\n" + "".join(f"{q},1.5,{width}\n" for q in Q))
    assert curve.resolution == (None if expected is None else pytest.approx(expected, rel=1e-5))


@pytest.mark.parametrize(
    ("comment", "unit", "factor"),
    [
        ("dq is the FWHM", None, 1 / 2.35482),
        ("q in 1/A, dq in 1/nm", "1/A", 0.1),
        ("q and dq are given in 1/nm", "1/nm", 1),
    ],
)
def test_a_comment_may_describe_the_resolution(read, comment, unit, factor):
    curve = read(table("q I dI dq", f"# {comment}\n# q I dI dq"))
    assert curve.q_unit == unit
    assert curve.resolution == pytest.approx(factor * 0.03 * Q, rel=1e-5)


def test_a_negative_resolution_is_a_slit(read):
    curve = read("q I err sigmaQ\n" + "".join(f"{q} 1.5 0.1 -0.117\n" for q in Q))
    assert (curve.origin.slit, curve.resolution) == (True, None)

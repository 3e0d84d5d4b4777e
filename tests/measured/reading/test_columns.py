"""Which columns are read, and what the text above them is taken to say."""

import pytest
from column_tables import found, table

import hardspheres as hs
from hardspheres.curve import describe_columns

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")


@pytest.mark.parametrize(
    "comment",
    [
        "# N=500 error=1% q=auto",
        "# I(q) against q",
        "# q S(q) eta=0.45",
        "# sigma 3.0 eta",
        "# hard sphere data",
        "# std dev q",
        "# q S(q) std dev",
        "# q resolution corrected",
        "# q sigma rho",
        "# N rho sigma\n# 4000 0.86 3",
        "# Data: S(q) q-range",
        "Sample: sigma q",
        "Argon, run 3, cold",
        "a,b,c",
    ],
)
def test_a_comment_is_not_taken_for_headings(read, comment):
    assert found(read(table("q S dS", comment))) == "q S dS"


@pytest.mark.parametrize(
    "comment",
    [
        "# S q error",
        "# q err S",
        "# mean sigma q",
        "# Angle averaged S(q)",
        "# x-ray scattering data",
    ],
)
def test_headings_that_the_numbers_contradict_give_way_to_file_order(read, comment):
    with pytest.warns(hs.DataWarning, match="not taken for headings.* file order"):
        curve = read(table("q S dS", comment))
    assert (found(curve), curve.columns, curve.origin.axis) == ("q S dS", (), None)


@pytest.mark.parametrize(
    ("heading", "columns", "options", "expected"),
    [
        ("# S(q) q dS", "S q dS", {}, "q S dS"),
        ("# q err S", "q dS S", {}, "q S dS"),
        ("# q N S(q) sem", "q count S dS", {}, "q S dS"),
        ("# k S(k) err(k)", "q S dS", {}, "q S dS"),
        ("# $q$ $S(q)$ $\\sigma_S$", "q S dS", {}, "q S dS"),
        ("# col 1: error\n# col 2: q\n# col 3: S(q)", "dS q S", {}, "q S dS"),
        ("#\tq\tS\terr", "q S dS", {}, "q S dS"),
        ("", "q 2q dS", {}, "q 2q dS"),
        ("i,x,y", "row q S", {}, "q S"),
        ("eta,q,S", "state q S", {}, "q S"),
        ("q,F(q),S(q)", "q other S", {}, "q S"),
        ("q,S,dq", "q S dq", {}, "q S - dq"),
        ("# tth d q S", "2q count q S", {}, "q S"),
        ("h,k,q,S", "row count q S", {}, "q S"),
        ("q_x,q_y,q,S", "2q dq q S", {}, "q S"),
        ("q,S_fit,S_exp,err", "q other S dS", {}, "q S dS"),
        ("q,S_fit", "q S", {}, "q S"),
        ("# q exp_intensity model_intensity error", "q S other dS", {}, "q S dS"),
        ("Mod_Q I Err_I Sigma_Q", "q I dI dq", {}, "q I dI dq"),
        ("q,Sq_mean,Sq_sem", "q S dS", {}, "q S dS"),
        ("q,S,sigma(q),dS", "q S dq dS", {}, "q S dS dq"),
        ("<X> <Y> <dY> <dX>", "q I dI dq", {}, "q I dI dq"),
        ("# X , Y , E Distribution=true", "q I dI", {}, "q I dI"),
        ("q,Intensité,Écart-type,Résolution", "q I dI dq", {}, "q I dI dq"),
        ("q,I,dI,background", "q I dI state", {}, "q I dI"),
        ("The 4 columns are | Q | I(Q) | std. dev. I(Q) | sigmaQ |", "q I dI dq", {}, "q I dI dq"),
        ("q,I,S,dS,dI", "q I S dS dI", {"quantity": "sq"}, "q S dS"),
        ("q,I,S,dS,dI", "q I S dS dI", {"quantity": "iq"}, "q I dI"),
        ("q,I,S,dI", "q I S dI", {"quantity": "sq"}, "q S"),
        ("q,S,S_M", "q S other", {"quantity": "sm"}, "q other"),
        ("q,S1,S2,dS1,dS2", "q S other dS dI", {"entry": 2}, "q other dI"),
        ("q1,S1,q2,S2", "q S 2q other", {"entry": 2}, "2q other"),
        ("q,T=300,T=400", "q S other", {"entry": 2}, "q other"),
        ("r,g(r),n(r)", "r g n", {}, "r g"),
        ("", "r g n g2 n", {"entry": 2}, "r g2"),
        ("", "q S dS other", {}, "q S dS"),
        ("", "q S other", {"columns": (1, 2, 3)}, "q S other"),
        ("", "q S dq dS", {"columns": (1, 2, 4, 3)}, "q S dS dq"),
        ("# a b c", "S q dS", {"columns": ("b", "a")}, "q S"),
    ],
)
def test_columns_that_are_plain(read, heading, columns, options, expected):
    assert found(read(table(columns, heading), **options)) == expected


@pytest.mark.parametrize(
    ("heading", "columns", "options", "expected", "message"),
    [
        ("", "q S count", {}, "q S", "column 3 is not plausible as an error"),
        ("", "row q S dS", {}, "q S dS", "column 1 numbers the rows"),
        ("", "S q", {}, "S q", "does not run one way"),
        ("", "q I dI dq", {}, "q I dI dq", "column 4 .* read as the resolution"),
        ("", "r g n g2 n", {}, "r g", "not column 4"),
        ("q,S,err", "q S other", {}, "q S other", "column 3 is not plausible as an error; check"),
        ("q,argon,err,S_PY", "q S dS other", {}, "q other dS", "not 'argon'"),
        ("# q S variance", "q S dS", {}, "q S", "not 'variance'"),
        ("q,S,dS/S", "q S dS", {}, "q S", "not 'dS/S'"),
        ("# TOF(us) I", "q S", {}, "q S", "'TOF.us.' was read as q"),
        ("s (1/A),I", "q S", {}, "q S", "was read as q = 4 pi"),
        ("# s I(s) err", "q S dS", {}, "q S dS", "was read as q = 4 pi"),
        ("# q/(2*pi) S", "q S", {}, "q S", "was read as q = 4 pi"),
        ("# d*2_A^-2 I", "q S", {}, "q S", "was read as q = 4 pi"),
        ("q_run\tr_run\ts_run", "q I dI", {}, "q dI", "'s_run' and not 'r_run'"),
        ("q²,S", "q S", {}, "q S", "was read as q = 4 pi"),
        ("# qlow qhigh S err", "q 2q S dS", {}, "q S dS", "'qlow' was read as q = 4 pi"),
        ("_2THETACOUNTS", "q S", {}, "q S", "may be an angle"),
        ("q,I,S", "q I S", {}, "q S", "'S' and not 'I'"),
        ("q,S,dS,dq", "q S dS dq", {"columns": (1, 2, 3)}, "q S dS", "resolution .* not read"),
        ("d (A),I", "q S", {}, "q S", "'d .A.' was read as q = 4 pi"),
        ("# q S(q) argon", "q S dS", {}, "q S dS", "'argon'. was read as the error"),
        ("# Theta solvent", "q S", {}, "q S", "'Theta' was read as q"),
        ("# I against 2theta", "q S", {}, "q S", "may be an angle"),
        ("", "q 2q I dI", {}, "q I dI", "column 2 is column 1 in another unit"),
        ("", "q d angle I dI", {}, "q I dI", "column [23] is column 1"),
        ("", "angle q S", {}, "angle S", "column 2 is column 1"),
        ("", "q edge S dS", {}, "q S dS", "column 2 is column 1"),
        ("q,I (1/m)", "q I", {}, "q I", "in 1/m, and was not converted"),
        ("", "q S", {"name": "scan.xy"}, "q S", "may be an angle"),
    ],
)
def test_an_ambiguity_is_announced(read, heading, columns, options, expected, message):
    with pytest.warns(hs.DataWarning, match=message):
        assert found(read(table(columns, heading), **options)) == expected


@pytest.mark.parametrize(
    "heading",
    [
        "q,I/(1/cm),dI/(1/cm)",
        "q/(1/nm),Intensity/a.u.,IntensityError",
        "q (1/sigma),I [cm^-1 sr^-1],Std. Dev.",
        "q (a.u.),Intensity (counts/s),error (1 sigma)",
        "q*sigma,dΣ/dΩ (1/cm),+/-",
        "q [-],I_run-1,I_stat_err",
        "q,I (10^-3 cm^-1),dI (10^-3 cm^-1)",
        "q,I/c,s.d.",
        "q,I(q)/I(0),I s.e.m.",
        "q,I,Estimated error of the intensity",
        "q,I,propagated error on I",
        "Streuvektor,Intensität,Fehler",
    ],
)
def test_a_unit_or_a_label_is_no_formula(read, heading):
    curve = read(table("q I dI", heading))
    assert (found(curve), curve.origin.quantity) == ("q I dI", "iq")


@pytest.mark.parametrize("gap", [",", ", "])
@pytest.mark.parametrize(
    "formula",
    [
        *("I*q^4", "I·q²", "Iq2", "I(q)q2", "I.q2", "qI", "I x 10"),
        *("ln(I)", "logI", "1/I", "I(q)/P(q)", "I_kratky"),
    ],
)
def test_a_formula_is_not_taken_for_the_curve_in_silence(read, formula, gap):
    with pytest.warns(hs.DataWarning, match="is a formula"):
        assert read(table("q other", f"q{gap}{formula}")).origin.quantity is None


def test_the_curve_itself_is_preferred_to_a_formula(read):
    assert found(read(table("q other I", "q,I*q^2,I"))) == "q I"


@pytest.mark.parametrize("heading", ["q (1/bohr),S", "q (2pi/L),S", "q (nm),S", "r (bohr),g"])
def test_an_unknown_unit_is_announced(read, heading):
    with pytest.warns(hs.DataWarning, match="is not known, so none was taken"):
        curve = read(table("q S", heading))
    assert (curve.q_unit, curve.origin.r_unit) == (None, None)


@pytest.mark.parametrize(
    ("heading", "axis", "quantity", "unit"),
    [
        ("r_nm,g", "r", "gr", "nm"),
        ("r/Å,g(r)", "r", "gr", "A"),
        ("Distance (Angstrom),RDF", "r", "gr", "A"),
        ("# r in pm\nr,c", "r", "cr", "pm"),
        ("r,g\nnm,-", "r", "gr", "nm"),
        ("r/sigma,g", "r", "gr", None),
        ("# r(nm) Ar-Ar", "r", None, "nm"),
        ("# R = 5 nm", None, None, None),
        ("q,G", "q", None, None),
        ("q,rho_c", "q", "cq", None),
        ("2θ (°),Counts", "2theta", "iq", None),
        ("Pos. [°2Th.],Iobs [cts]", "2theta", "iq", None),
        ("# 2T I", "2theta", "iq", None),
        ("x [°],S", "angle", "sq", None),
        ("# chi_deg I", "angle", "iq", None),
        ("Two Theta,y", "2theta", None, None),
        ("Winkel,Intensität", "angle", "iq", None),
        ("Scattering angle,I", "angle", "iq", None),
        ("# Q S(Q) - 1", "q", "s-1", None),
        ("Q,Q[S(Q)-1]", "q", "q(s-1)", None),
    ],
)
def test_what_the_headings_say(read, heading, axis, quantity, unit):
    origin = read(table("r g", heading)).origin
    assert (origin.axis, origin.quantity, origin.r_unit) == (axis, quantity, unit)


@pytest.mark.parametrize(
    ("heading", "columns", "axis"),
    [
        ("packing fraction,compressibility factor,error", "q I dI", "eta"),
        ("ρσ^3,PV/NkT,err", "q I dI", "rho"),
        ("rho,eta,N,Z,Z_stderr,P,P_stderr", "2q q count I dI S dS", "eta"),
        ("# rho Z dZ", "q I dI", "rho"),
        ("# phi y e", "q I dI", "eta"),
        ("", "q I dI", None),
    ],
)
def test_a_table_of_z(read, heading, columns, axis):
    curve = read(table(columns, heading), quantity="z")
    assert (found(curve), curve.origin.axis) == ("q I dI", axis)


def test_the_columns_are_described(read):
    assert describe_columns(read(table("q S"))) == "q = 1, value = 2"
    described = describe_columns(read(table("dq q S", "dQ,Q,S")))
    assert described == "q = 2 (Q), value = 3 (S), resolution = 1"

import numpy as np
import pytest

import hardspheres as hs

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")


@pytest.mark.parametrize(
    ("heading", "angle"),
    [
        ("2theta,I\n", 60),
        ("2th_rad,I\n", np.pi / 3),
        ("2θ (mrad),I\n", 1000 * np.pi / 3),
        ("angle (deg),I\n", 60),
        ("2theta (Grad),I\n", 60),
        ("2theta gradient,I\n", 60),
        ("2theta/arcmin,I\n", 3600),
        ("angle (µrad),I\n", 1e6 * np.pi / 3),
        ("", 60),
    ],
)
def test_at_sixty_degrees_q_is_two_pi_over_the_wavelength(read, heading, angle):
    curve = read(f"{heading}0,1.5\n{angle},2.5", wavelength=0.5)
    assert curve.q == pytest.approx([0, 4 * np.pi])
    assert (curve.q_unit, curve.origin.axis) == (None, "q")


@pytest.mark.parametrize(
    ("angle", "q", "message"), [(30, 2 * np.pi, "half the scattering"), (180, 4 * np.pi, "whole")]
)
def test_theta_has_two_meanings(read, angle, q, message):
    with pytest.warns(hs.DataWarning, match=message):
        curve = read(f"theta,I\n0,1.5\n{angle},2.5", wavelength=1, q_unit="1/nm")
    assert (curve.q[1], curve.q_unit) == (pytest.approx(q), "1/nm")


def test_a_resolution_in_angle_becomes_one_in_q(read):
    text = "2theta,I,dI,dx\n39.99,1.5,0.1,0.02\n40,1.5,0.1,0.02\n40.01,1.5,0.1,0.02"
    curve = read(text, wavelength=1.54)
    assert curve.resolution[1] == pytest.approx(curve.q[2] - curve.q[0])


@pytest.mark.parametrize(
    ("form", "value", "error"),
    [
        ("s", [-0.25, 2], [0.1, 0.4]),
        ("S(q) − 1", [0.75, 3], [0.1, 0.4]),
        ("q(s-1)", [0.5, 1.5], [0.2, 0.1]),
    ],
)
def test_forms(read, form, value, error):
    curve = read("0.5 -0.25 0.1\n4 2 0.4", form=form)
    assert np.array([curve.value, curve.error]) == pytest.approx(np.array([value, error]))
    assert curve.origin.quantity == "sq"


def test_zeros_before_the_data_are_padding(read):
    with pytest.warns(hs.DataWarning, match="below q = 1 were taken for padding"):
        curve = read("0.0 0\n0.5 0\n1.0 -0.5\n1.5 0\n2.0 0.5", form="q(s-1)")
    assert curve.value == pytest.approx([np.nan, np.nan, 0.5, 1, 1.25], nan_ok=True)


def test_a_form_that_the_heading_denies_is_announced(read):
    with pytest.warns(hs.DataWarning, match="headed 'S-1', but was read as q"):
        read("q,S-1\n0.5,-0.5\n1.5,0.5", form="q(s-1)")


@pytest.mark.parametrize(
    ("heading", "options", "message"),
    [
        ("q,S", {"wavelength": 1}, "against q"),
        ("r,g", {"wavelength": 1}, "against r"),
        ("2theta,I", {"wavelength": 1}, "cannot be 200 degrees"),
        ("2theta (px),I", {"wavelength": 1}, "unit in '2theta .px.' is not known"),
        ("2theta,F", {"form": "q(s-1)"}, "needs wavelength"),
        ("r,g", {"form": "s"}, "against r"),
    ],
)
def test_a_conversion_that_cannot_apply_is_refused(read, heading, options, message):
    with pytest.raises(ValueError, match=message):
        read(f"{heading}\n0.5,1.5\n200,2.5", **options)

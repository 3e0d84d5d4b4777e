"""A table of a pair potential comes back just as it was written."""

import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error::hardspheres.DataWarning")
TABLES = {
    "square well": "0 inf\n1 inf\n1 -1.5\n1.2 -1.5\n1.2 0\n",
    "whole numbers": "1 -1\n2 -1\n2 0\n",
    "steep": "0 inf\n0.01 4e24\n0.5 16128\n1 0\n1.122 -1\n2.5 -0.0163\n",
    "Gaussian core": "0 1\n0.5 0.78\n1 0.37\n1.5 0.11\n",
    "true zeros": "0 inf\n1 inf\n1 0\n1.4 0\n1.5 3\n1.6 1\n2 0\n",
    "two rows": "1 2.5\n3 0\n",
}


@pytest.mark.parametrize(
    ("heading", "separator"), [("", ","), ("# r u\n", " "), ("r u(r)/kT\n", "\t")]
)
@pytest.mark.parametrize("name", TABLES)
def test_every_row_is_kept_in_order(read, name, separator, heading):
    curve = read(
        heading.replace(" u", f"{separator}u") + TABLES[name].replace(" ", separator), quantity="u"
    )
    assert np.array_equal(np.c_[curve.q, curve.value], np.loadtxt(TABLES[name].splitlines()))


@pytest.mark.parametrize("heading", ["r,V", "r,phi", "r,E", "distance,energy", "x,y"])
def test_a_potential_goes_by_any_name(read, heading):
    assert read(f"{heading}\n1.0,2.5\n1.5,-0.5\n", quantity="u").value.tolist() == [2.5, -0.5]


def test_the_force_is_passed_over(read):
    assert read("r,force,u\n1.0,24,0\n1.5,-1.2,-0.3\n", quantity="u").value.tolist() == [0, -0.3]


@pytest.mark.parametrize("text", ["r,u,u_err\n2,0.5,0.1\n1,2.5,0.3\n", "2 0.5(1)\n1 2.5(3)\n"])
def test_errors_stay_with_their_rows(read, text):
    assert read(text, quantity="u").error == pytest.approx([0.3, 0.1])

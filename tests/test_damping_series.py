"""The series in src/physics/damping_series.def are those of tools/damping_series.py, and right."""

import re
from pathlib import Path

import damping_series
import numpy as np
import pytest
from numpy.polynomial import chebyshev

import diskwake as dw

TEXT = damping_series.OUTPUT.read_text()
SERIES = np.array([body.split(",")[:-1] for body in re.findall(r"{([^}]*)}", TEXT)], float)


def stored(s):
    """Return C_e, C_i and the matched softening."""
    return chebyshev.chebval(2 * np.sqrt((1 - s) / 0.95) - 1, SERIES.T)


def test_the_file_is_as_the_tool_writes_it():
    assert SERIES.shape == (3, damping_series.TERMS)
    assert damping_series.as_c(SERIES) == TEXT


# Neither is a node. The error is largest at the least s.
@pytest.mark.parametrize("s", [damping_series.LEAST_S, 0.8])
def test_the_series_agree_with_a_fresh_solution(s):
    assert stored(s) == pytest.approx(damping_series.solve(s), abs=1e-5)


def test_the_series_agree_with_the_reference_values():
    table = np.genfromtxt(Path(__file__).parent / "data/damping.csv", delimiter=",", names=True)
    C_e, C_i, _ = stored(table["kappa_over_nu"])
    assert np.all(np.abs(C_e - table["C_e"]) <= table["uncertainty"])
    assert np.all(np.abs(C_i - table["C_i"]) <= table["uncertainty"])


def test_the_matched_softening_has_its_known_values():
    softening = stored(np.array([1, 0.707, 0.5, 0.1]))[2]
    assert softening == pytest.approx([0.662, 0.683, 0.693, 0.709], abs=5e-4)


@pytest.mark.parametrize(("a", "chi", "b"), [(8, 0, 0.3), (4, 0.9, 0.6), (14, -0.9, 0.6)])
def test_a_flat_sheet_has_the_rate_of_the_eccentric_solver(a, chi, b):
    h0, X, Y = 0.005, chi * a**-1.5, (chi / a) ** 2
    vertical = 1 - 4 * X + 3 * Y
    sheet = damping_series.Sheet(np.sqrt((1 - 6 / a + 8 * X - 3 * Y) / vertical))
    height = np.sqrt((1 - 3 / a + 2 * X) / vertical) / (1 + X)  # over h0 a
    expected = -sheet.flat_eccentricity(b / height) * np.sqrt(vertical) * (1 + X) ** 4 / h0**2
    assert dw.torque(a, chi, h0, 0, 0, b, e=1e-5)["e_rate"] == pytest.approx(expected, rel=3e-4)

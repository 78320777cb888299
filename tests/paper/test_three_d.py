"""diskwake-validate three-d and models, against published values and the reference solver.

The tables that the manual takes from these commands are checked too.
"""

import contextlib
import io
import re

import numpy as np
import pytest
from reference import tables
from reference.three_d import mode_sum
from reference.three_d.model import StratifiedModel

from diskwake.studies.validation import models, three_d
from diskwake.studies.validation.__main__ import main
from diskwake.studies.validation.models import models_figure


def numbers(text):
    return [float(it) for it in re.findall(r"-?\d+\.\d+", text.replace("−", "-"))]


def manual_rows(root, page, name):
    """Return the numbers in each row of the page's tables whose first cell is `name`."""
    text = (root / "docs" / page).read_text()
    return [numbers(it) for it in re.findall(rf"(?m)^\| {re.escape(name)} \|(.*)", text)]


def stored(table, **where):
    """Return the torque and the uncertainty of the row of a reference table with these values."""
    rows = tables.read(table)
    (row,) = (it for it in rows if tables.inputs(it).items() >= where.items())
    return float(row["torque"]), float(row["uncertainty"])


@pytest.fixture(scope="module")
def printed():
    """What `diskwake-validate three-d` prints."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(["three-d"]) == 0
    return output.getvalue()


@pytest.fixture(scope="module")
def coefficients(printed):
    """The printed constant, and factors of p and q, by the name of each row of diskwake's."""
    rows = re.findall(r"(?m)^diskwake, (.*?)((?: +\d\.\d{3}){3})$", printed)
    assert len(rows) == len(three_d.THICKNESSES) + len(three_d.CUTS)
    return {name: np.array(numbers(found)) for name, found in rows}


@pytest.mark.parametrize(("p", "q"), [(0, 0), (1, 0), (0, 1)])
def test_a_thin_disk_has_the_coefficients_of_the_reference_table(coefficients, p, q):
    expected, uncertainty = stored("torques_3d.csv", gravity="newtonian", h0=5e-4, p=p, q=q)
    allowed = 1e-3 * expected + uncertainty + 1e-3  # the tolerance, the table and the rounding
    assert coefficients["h0 = 0.0005"] @ [1, p, q] == pytest.approx(expected, abs=allowed)


@pytest.mark.parametrize("p", [0, 0.5, 1])
def test_a_thin_disk_is_just_above_tanaka_takeuchi_and_ward(coefficients, p):
    """Their linear theory of an isothermal disk is in ApJ 565, 1257 (2002)."""
    assert 1 < coefficients["h0 = 0.0005"] @ [1, p, 0] / (1.364 + 0.541 * p) < 1.035


@pytest.mark.parametrize(("p", "q"), [(0.5, 1), (1.5, 1), (1, 0.5)])
def test_a_thick_disk_is_within_five_percent_of_dangelo_and_lubow(coefficients, p, q):
    """Their fit to nonlinear simulations is in arXiv:1009.4148."""
    published = 1.36 + 0.62 * p + 0.43 * q
    assert coefficients["h0 = 0.05"] @ [1, p, q] == pytest.approx(published, rel=0.05)


def test_a_shortened_sum_keeps_just_the_modes_that_it_names():
    """With h0 = 0.05, these two cuts keep the mode m = 1, and all the other modes."""
    first, others = three_d.formula(0.05, highest=0.05), three_d.formula(0.05, lowest=0.1)
    for slopes in (0, 0), (1, 0), (0, 1):
        model = StratifiedModel(1, 0, 0.05, *slopes, gravity="newtonian")
        expected = mode_sum.single_mode(model, 1)[0]["torque"]
        assert np.dot(first, [1, *slopes]) == pytest.approx(expected, abs=1e-3)
    assert np.add(first, others) == pytest.approx(three_d.formula(0.05), abs=3e-3)


def test_the_claims_hold_and_the_manual_gives_the_formulas(root, printed, coefficients):
    assert printed.endswith("5 of 5 hold\n")
    for h0 in three_d.THICKNESSES:
        name = f"h0 = {h0:g}"
        assert manual_rows(root, "validation.md", name) == [
            pytest.approx(coefficients[name], abs=3e-3)
        ]


def test_the_command_reports_a_miss(monkeypatch, capsys):
    monkeypatch.setattr(three_d, "formulas", list)
    monkeypatch.setattr(three_d, "TANAKA_TAKEUCHI_WARD", three_d.Formula(1.16, 0.541, 0))
    assert main(["three-d"]) == 1
    assert capsys.readouterr().out.endswith("3 of 5 hold\n")


FLAT = models.DISKS["power law"]
ALPHA = {"background": "alpha_disk", "chi": 0, "h0": 0.02}
BETA = {"background": "beta_disk", "chi": 0, "h0": 0.04}


@pytest.mark.parametrize(
    ("model", "disk", "a", "table", "tolerance"),
    [
        (models.PAPER, FLAT, 15, "torques.csv", 1e-6),
        (models.COVARIANT, FLAT, 10, "real_disks.csv", 1e-6),
        (models.COVARIANT, ALPHA, 10, "real_disks.csv", 1e-6),
        (models.ISOTHERMAL, BETA, 10, "more_disks.csv", 1e-6),
        (models.THREE_D, FLAT, 10, "torques_3d.csv", 1e-2),
        (models.THREE_D, ALPHA, 10, "torques_3d.csv", 1e-2),
    ],
)
def test_each_model_has_the_torque_of_its_reference_table(
    monkeypatch, model, disk, a, table, tolerance
):
    monkeypatch.setattr(models, "RADII", np.array([a], float))
    (found,) = models.curves(disk)[model].rows["torque"]
    expected, uncertainty = stored(table, a=a, **disk)
    assert found == pytest.approx(expected, abs=tolerance * max(1, abs(expected)) + uncertainty)


def test_the_manual_gives_the_torques_of_each_model(root, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(models, "RADII", np.array(models.TABULATED_RADII, float))
    assert main(["models", "-o", str(tmp_path / "models.png")]) == 0
    assert (tmp_path / "models.png").exists()
    printed = capsys.readouterr().out
    for name in models.MODELS:
        lines = re.findall(rf"(?m)^{name}  .*", printed)
        found = [it for line in lines for it in numbers(line)[:-1]]  # without the time
        assert manual_rows(root, "which-model.md", name) == [pytest.approx(found, abs=0.021)]


def test_the_figure_marks_the_flagged_rows(monkeypatch):
    monkeypatch.setattr(models, "RADII", np.array([7.0, 9.5, 30]))
    found = {title: models.curves(disk) for title, disk in models.DISKS.items()}
    assert found["alpha disk"][models.PAPER].rows["a"].tolist() == [30]  # q < −3 further in
    *disks, cooling = models_figure(found).axes
    # Isothermal gas in three dimensions, whose wide_warp gets no mark.
    alpha, power_law = ([line.get_xdata().tolist() for line in axes.lines[3:6]] for axes in disks)
    assert alpha == [[7, 9.5, 30], [9.5], []]
    assert power_law == [[7, 9.5, 30], [], [7]]
    limits = [
        found["alpha disk"][it].rows["torque"] for it in (models.ISOTHERMAL, models.ADIABATIC)
    ]
    assert cooling.lines[2].get_ydata()[[0, -1]] == pytest.approx(
        [it[2] for it in limits], abs=0.01
    )

"""diskwake-reversal, on a small grid of power laws."""

import subprocess

import numpy as np
import pytest

import diskwake as dw
from diskwake.studies.reversal.__main__ import main
from diskwake.studies.reversal.power_laws import Reversals, reversal_map, sign_in_3d, summary

SPEC = """
grid: {a_over_isco: [1.02, 1.075, 1.15, 3], chi: 0, h0: [0.02, 0.05], p: [0, 5], q: 0}
solver: {tolerance: 1e-4}
"""


def run(folder, spec):
    (folder / "small.yaml").write_text(spec)
    return main([str(folder / "small.yaml"), "-o", str(folder), "--dpi=50"])


def is_trusted(rows):
    return np.array([it in ("", "inner_boundary") for it in rows["flags"]])


@pytest.fixture(scope="module")
def folder(diskwake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reversal")
    assert run(folder, SPEC) == 0
    return folder


def test_a_known_reversal_that_the_inner_boundary_decides():
    row = dw.torque(7.909, -0.24, 0.0363, 2.94, 1.24, 0.79)
    assert (row["status"], row["flags"]) == ("ok", "inner_boundary")
    assert row["torque"] == pytest.approx(-0.044, abs=5e-4)
    assert dw.torque(7.909, -0.24, 0.0363, 2.94, 1.24, 0.79, boundary="open")["torque"] > 0.1


def test_the_list_holds_the_trusted_negative_rows_and_their_checks(folder):
    survey = dw.read(folder / "small.h5")
    trusted = survey.subset(is_trusted(survey))
    assert "inner_boundary" in trusted["flags"]
    listed = np.genfromtxt(folder / "reversals.csv", delimiter=",", names=True)
    assert listed["index"].tolist() == trusted["index"][trusted["torque"] < 0].tolist()
    disks = {name: listed[name] for name in ("a", "chi", "h0", "p", "q", "b")}
    survives = True
    for name, change in {
        "tetrad": {"field": "tetrad"},
        "paper": {"boundary": "paper"},
        "small_b": {"b": 0.3},
        "large_b": {"b": 1},
        "covariant": {"field": "covariant"},
        "open": {"boundary": "open"},
    }.items():
        torque = dw.torque(**{**disks, **change})["torque"]
        np.testing.assert_allclose(listed[f"torque_with_{name}"], torque, rtol=2e-4, atol=2e-4)
        survives &= torque < 0
    assert listed["survives"].tolist() == survives.tolist()
    assert 0 < survives.sum() < len(listed)
    assert listed.dtype.names.index("survives") == 15  # as released


def test_the_list_holds_the_torques_in_three_dimensions(folder):
    listed = np.genfromtxt(folder / "reversals.csv", delimiter=",", names=True)
    rows = dw.torque(*(listed[name] for name in ("a", "chi", "h0", "p", "q")), dimensions=3)
    ok = rows["status"] == "ok"
    np.testing.assert_array_equal(listed["torque_in_3d"], np.where(ok, rows["torque"], np.nan))
    np.testing.assert_array_equal(listed["sign_in_3d"], sign_in_3d(rows))


def test_the_sign_in_three_dimensions_allows_for_the_errors_and_flags():
    """A thin disk close to the ISCO, one far from it, and a thick disk close to it."""
    rows = dw.torque([6.06, 20, 7, 20], 0, [0.001, 0.05, 0.05, 0.05], 0, [0, 0, 0, 2], dimensions=3)
    rows["torque"][3] = -0.15  # h0 q² is 0.2
    np.testing.assert_array_equal(sign_in_3d(rows), [-1, 1, np.nan, 0])


def test_the_map_leaves_out_flagged_rows_and_marks_survivors(folder):
    assert (folder / "map-chi+0.png").exists()
    survey = dw.read(folder / "small.h5")
    found = Reversals.check(survey)
    survivors = found.rows.subset(found.survives)
    marked = survey.select(p=5, h0=0.02)
    axes = reversal_map(survey, survivors["index"], marked["index"]).axes[1]
    np.testing.assert_allclose(axes.lines[1].get_xdata() + 1, marked["a_over_isco"])
    left_out = axes.collections[0].get_array().mask.reshape(2, 4).T.ravel()
    assert left_out.tolist() == (~is_trusted(survey.select(p=5))).tolist()
    assert left_out.any()
    np.testing.assert_allclose(axes.lines[0].get_xdata() + 1, survivors.select(p=5)["a_over_isco"])


def test_the_summary_gives_the_extent_of_the_listed_reversals(folder):
    text = "\n".join(summary(Reversals.check(dw.read(folder / "small.h5"))))
    listed = np.genfromtxt(folder / "reversals.csv", delimiter=",", names=True)
    assert f"\n{len(listed)} of the reversed disks have a negative Lindblad torque:" in text
    assert "positive Lindblad" not in text
    steep = listed[listed["p"] == 5]
    expected = ["5"]
    for rows in (steep, steep[steep["survives"] == 1]):
        expected.append(str(len(rows)))
        for name in ("a_over_isco", "h0"):
            expected += [f"{rows[name].min():g}", "to", f"{rows[name].max():g}"]
    expected.append(str((steep["sign_in_3d"] == -1).sum()))
    assert f"dimensions {(listed['sign_in_3d'] == -1).sum()} are negative" in text
    assert expected in [line.split()[: len(expected)] for line in text.splitlines()]


def test_a_survey_without_reversals(diskwake, tmp_path, capsys):
    assert run(tmp_path, SPEC.replace("1.02, 1.075, 1.15, 3", "3, 4").replace("[0, 5]", "0")) == 0
    assert capsys.readouterr().out.startswith("4 disks, 0 left out, 0 reversed")


def test_a_spec_that_is_no_such_grid_is_refused(diskwake, tmp_path, capsys):
    assert run(tmp_path, SPEC.replace("[0.02, 0.05]", "0.05")) == 2
    assert "at least two values" in capsys.readouterr().err


def test_power_laws_in_three_dimensions_are_refused(diskwake, tmp_path, capsys):
    spec = "grid: {a_over_isco: 3, chi: 0, h0: 0.05, p: 0, q: 0}\nmodel: {dimensions: 3}"
    assert run(tmp_path, spec) == 2
    assert "remove dimensions: 3" in capsys.readouterr().err


def test_the_full_spec_is_valid(diskwake, root):
    words = [diskwake, "run", root / "surveys" / "reversal.yaml", "--dry-run"]
    assert "19008" in subprocess.run(words, check=True, capture_output=True, text=True).stdout

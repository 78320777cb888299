"""diskwake-reversal, on small grids of alpha and beta disks."""

import re
import subprocess

import numpy as np
import pytest

import diskwake as dw
from diskwake.studies.reversal.__main__ import main
from diskwake.studies.reversal.radii import _reversal, radii_figure, reversal_radii

SPEC = """
grid: {a_over_isco: [3, 1.3, 1.9], chi: [0, 0.9], mdot: 1}
model: {background: alpha_disk, field: covariant}
solver: {tolerance: 1e-4}
"""


def run(folder, **specs):
    for name, text in specs.items():
        (folder / f"{name}.yaml").write_text(text)
    return main([*(str(folder / f"{it}.yaml") for it in specs), "-o", str(folder), "--dpi=50"])


def read_radii(folder):
    return np.genfromtxt(folder / "radii.csv", delimiter=",", names=True, dtype=None, encoding=None)


@pytest.fixture(scope="module")
def folder(diskwake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("radii")
    beta = SPEC.replace("alpha", "beta").replace("[0, 0.9]", "0")
    assert run(folder, alpha=SPEC, beta=beta) == 0
    return folder


def test_the_torque_changes_sign_at_each_radius(folder):
    radii = read_radii(folder)
    assert radii["background"].tolist() == ["alpha_disk", "alpha_disk", "beta_disk"]
    assert radii["sign_changes"].tolist() == [1, 1, 1]
    for row in radii:
        disk = {"chi": row["chi"], "mdot": 1, "background": row["background"], "field": "covariant"}
        assert row["h0"] == pytest.approx(dw.torque(row["a"], **disk)["h0"])
        for name, change in {
            "a": {},
            "a_with_tetrad": {"field": "tetrad"},
            "a_with_small_b": {"b": 0.3},
            "a_with_large_b": {"b": 1},
            "a_with_isothermal": {"thermodynamics": "locally_isothermal"},
            "a_with_gamma_4_3": {"gamma": 4 / 3},
        }.items():
            inside, outside = dw.torque(row[name] * np.array([0.999, 1.001]), **disk | change)
            assert inside["torque"] < 0 < outside["torque"]


def test_the_radius_in_three_dimensions_and_its_error(folder):
    for row in read_radii(folder):
        disk = {"chi": row["chi"], "mdot": 1, "background": row["background"], "dimensions": 3}
        a, error = row["a_in_3d"], row["a_error_in_3d"]
        inside, there, outside = dw.torque([a - error, a, a + error], **disk)
        assert abs(there["torque"]) < there["torque_error"]
        allowed = there["torque_error"] + there["torque_model_error"]
        assert [inside["torque"], outside["torque"]] == pytest.approx([-allowed, allowed], rel=0.2)
        assert row["flags_in_3d"] == ("near_corotation" if row["chi"] else "")
        assert there["flags"] != row["flags_in_3d"], "the flags of the damping are left out"


def test_a_survey_in_three_dimensions(folder, tmp_path, capsys):
    spec = SPEC.replace("field: covariant", "dimensions: 3").replace("1e-4", "1e-2")
    assert run(tmp_path, three=spec.replace("[0, 0.9]", "0")) == 0
    assert "tetrad" not in capsys.readouterr().out
    row = read_radii(tmp_path)
    assert row["a"] == row["a_in_3d"] == pytest.approx(read_radii(folder)["a_in_3d"][0], rel=1e-3)
    assert np.isnan(row["a_with_small_b"])


def test_a_survey_in_three_dimensions_keeps_its_adiabatic_gas(diskwake, tmp_path, root):
    gas = "dimensions: 3, thermodynamics: adiabatic, gamma: 4/3"
    spec = SPEC.replace("field: covariant", gas).replace("1e-4", "1e-2")
    assert run(tmp_path, three=spec.replace("[0, 0.9]", "0")) == 0
    manual = (root / "docs" / "reversal.md").read_text()
    stated = re.search(r"(?m)^\| alpha \|[^|]*\| (\S+) ± (\S+) ", manual).groups()
    found = read_radii(tmp_path)[["a_in_3d", "a_error_in_3d"]].tolist()
    np.testing.assert_allclose(found, np.array(stated, float), atol=0.015)


def test_the_manual_gives_these_radii(folder, root):
    manual = (root / "docs" / "reversal.md").read_text()
    radii = read_radii(folder)
    alpha, beta = radii[radii["chi"] == 0]["a"]
    assert re.search(rf"(?m)^\| 0 \|.* {alpha:.2f} \|.* {beta:.2f} \|", manual)
    cells = re.search(r"(?m)^\| 0 \| (.* ± .*) \|$", manual)[1].split(" | ")
    stated = [[float(it) for it in cells[place].split(" ± ")] for place in (1, 4)]
    found = radii[radii["chi"] == 0][["a_in_3d", "a_error_in_3d"]].tolist()
    np.testing.assert_allclose(found, stated, atol=0.015)


def test_the_figure_shows_the_torques_and_the_radii(folder):
    assert (folder / "radii.png").exists()
    survey = dw.read(folder / "alpha.h5")
    radii = reversal_radii([survey])
    left, right = radii_figure([survey], radii).axes
    rows = np.sort(survey.select(chi=0).results, order="a")
    np.testing.assert_allclose(left.lines[0].get_data(), [rows["a"] / 6, rows["torque"]])
    assert right.lines[0].get_ydata() == radii["a_over_isco"][:1]


def test_a_radius_is_found_beside_a_row_that_is_not_ok():
    def solve(a):
        return dw.torque(a, 0, mdot=1, background="alpha_disk", field="covariant")

    rows = solve([8, 9.5, 11])
    expected = _reversal(solve, rows)
    rows["status"][1] = "not_converged"
    assert _reversal(solve, rows) == pytest.approx(expected, rel=1e-3)


def test_a_survey_in_which_the_sign_does_not_change(diskwake, tmp_path, capsys):
    assert run(tmp_path, far=SPEC.replace("3, 1.3, 1.9", "3, 4").replace("[0, 0.9]", "0")) == 0
    assert "(the sign changes 0 times)" in capsys.readouterr().out
    assert np.isnan(read_radii(tmp_path)["a"])


def test_a_grid_over_h0_is_refused(diskwake, tmp_path, capsys):
    assert run(tmp_path, thickness=SPEC.replace("mdot: 1", "h0: 0.03")) == 2
    assert "a full grid over a_over_isco, chi, mdot" in capsys.readouterr().err


def test_two_specs_of_one_name_are_refused(tmp_path, capsys):
    assert main(["one/disk.yaml", "two/disk.yaml", "-o", str(tmp_path)]) == 2
    assert "different file names" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "size"), [("reversal-alpha", 700), ("reversal-beta", 700), ("three-d", 2520)]
)
def test_the_full_specs_are_valid(diskwake, root, name, size):
    words = [diskwake, "run", root / "surveys" / f"{name}.yaml", "--dry-run"]
    assert str(size) in subprocess.run(words, check=True, capture_output=True, text=True).stdout

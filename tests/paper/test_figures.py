"""diskwake-paper, on the figures that are quick to compute."""

import subprocess

import numpy as np
import pytest
from matplotlib import image

from diskwake._program import Program
from diskwake.paper import convergence, torques
from diskwake.paper.__main__ import FIGURES, main
from diskwake.paper.runs import Runs


@pytest.fixture(scope="module")
def runs(diskwake, root, tmp_path_factory):
    return Runs(Program(tmp_path_factory.mktemp("paper figures")), root / "surveys" / "paper")


def test_every_spec_is_valid(diskwake, runs):
    assert list(FIGURES) == list(range(1, 15))
    specs = list(runs.specs.glob("*.yaml"))
    assert specs
    for spec in specs:
        subprocess.run([diskwake, "run", spec, "--dry-run"], check=True, capture_output=True)


def test_the_command_draws(runs, capsys):
    folder, numbers = runs.program.folder, ["04", "05", "06", "09", "10", "14"]
    assert main([str(runs.specs), "-o", str(folder), "--dpi=50", "--figures", *numbers]) == 0
    names = sorted(f"fig{number}.png" for number in [*numbers, "06-boundaries"])
    assert sorted(capsys.readouterr().out.splitlines()) == [str(folder / name) for name in names]
    for name in names:
        assert image.imread(folder / name)[..., :3].std() > 0.05


def test_the_command_under_mpirun(runs, mpirun, tmp_path):
    words = ["-o", str(tmp_path), "--figures=13", "--format=pdf", "--launcher", " ".join(mpirun(2))]
    assert main([str(runs.specs), *words]) == 0
    assert (tmp_path / "fig13.pdf").read_bytes().startswith(b"%PDF")


def test_the_wiggles_of_fig_6_far_out_come_from_the_boundary(runs):
    paper, radiative, *_ = torques.radius_by_spin(runs, ("paper", "radiative")).axes
    a, reflected = paper.lines[2].get_data()
    smooth = radiative.lines[2].get_ydata()
    assert "0.9" in paper.lines[2].get_label()
    assert np.all(np.diff(smooth[a > 20]) > 0)
    wiggle = (reflected / smooth - 1)[a > 20]
    assert wiggle.min() < -0.015
    assert wiggle.max() > 0.015


def test_the_fall_of_fig_7_at_the_thickest_disk_comes_from_the_boundary(runs):
    *_, paper, radiative = torques.radius_by_thickness(runs, ("paper", "radiative")).axes
    for axes, rises in ((paper, [True, True, True, False]), (radiative, [True] * 4)):
        assert (np.diff([line.get_ydata()[-1] for line in axes.lines]) > 0).tolist() == rises


def test_fig_12_has_a_slope_of_one(runs):
    for line in convergence.pole_displacement(runs).axes[0].lines:
        assert np.polyfit(*np.log(line.get_data()), 1)[0] == pytest.approx(1, abs=0.15)


def test_failures_give_one_message(runs, tmp_path, capsys, monkeypatch):
    words = ["-o", str(tmp_path), "--figures=14"]
    assert main([str(tmp_path / "none"), *words]) == 2
    assert "no folder" in capsys.readouterr().err
    (tmp_path / "softening-cutoff.yaml").write_text("gird: {}\n")
    assert main([str(tmp_path), *words]) == 1
    assert "softening-cutoff.yaml:1" in capsys.readouterr().err
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main([str(runs.specs), *words]) == 1
    assert "not on the PATH" in capsys.readouterr().err

"""diskwake-paper as a command: its specs, its files and its failures."""

import subprocess
from unittest import mock

import numpy as np
import pytest
from matplotlib import colors, image

from diskwake.plot import style
from diskwake.studies.paper.__main__ import FIGURES, main


@pytest.fixture
def specs(diskwake, root):
    return root / "surveys" / "paper"


def test_every_spec_is_valid(diskwake, specs):
    assert list(FIGURES) == list(range(1, 15))
    files = list(specs.glob("*.yaml"))
    assert files
    for spec in files:
        subprocess.run([diskwake, "run", spec, "--dry-run"], check=True, capture_output=True)


def test_each_file_shows_the_points_of_its_figure(specs, tmp_path, capsys):
    with mock.patch.object(style, "save", wraps=style.save) as save:
        assert main([str(specs), "-o", str(tmp_path), "--dpi=150", "--figures", "04", "14"]) == 0
    paths = [tmp_path / "fig04.png", tmp_path / "fig14.png"]
    assert capsys.readouterr().out.splitlines() == list(map(str, paths))
    for call, path in zip(save.call_args_list, paths, strict=True):
        figure, pixels = call.args[0], image.imread(path)[::-1, :, :3]
        line = figure.axes[0].lines[0]
        highest = line.get_xydata()[line.get_ydata().argmax()]
        x, y = (line.get_transform().transform(highest) * 150 / figure.dpi).astype(int)
        np.testing.assert_allclose(pixels[y, x], colors.to_rgb(line.get_color()), atol=0.1)


def test_the_command_under_mpirun(specs, mpirun, tmp_path):
    words = ["-o", str(tmp_path), "--figures=13", "--format=pdf", "--launcher", " ".join(mpirun(2))]
    assert main([str(specs), *words]) == 0
    assert (tmp_path / "fig13.pdf").read_bytes().startswith(b"%PDF")


def test_failures_give_one_message(specs, tmp_path, capsys, monkeypatch):
    words = ["-o", str(tmp_path), "--figures=14"]
    assert main([str(tmp_path / "none"), *words]) == 2
    assert "no folder" in capsys.readouterr().err
    (tmp_path / "softening-cutoff.yaml").write_text("gird: {}\n")
    assert main([str(tmp_path), *words]) == 1
    assert "softening-cutoff.yaml:1" in capsys.readouterr().err
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main([str(specs), *words]) == 1
    assert "not on the PATH" in capsys.readouterr().err

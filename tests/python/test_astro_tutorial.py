"""The tutorial's code runs, and prints what its page says."""

import re
import subprocess
import sys

import pytest
from matplotlib import image

NUMBER = r"-?\d+\.?\d*(?:e[+-]\d+)?"


def blocks(root, language):
    page = (root / "docs/tutorial.md").read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL)


def test_the_page_shows_the_whole_script(root):
    script = (root / "examples/tutorial.py").read_text(encoding="utf-8")
    assert "".join(blocks(root, "python")).split() == script.split('"""')[-1].split()


def test_the_script_prints_what_the_page_says_and_plots(root, tmp_path):
    command = [sys.executable, root / "examples/tutorial.py"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    # The error estimate follows the solver's last digits, so it is not compared.
    found, said = (re.sub(r"\+- \S+", "", t) for t in (run.stdout, "".join(blocks(root, "text"))))
    assert re.sub(NUMBER, "", found) == re.sub(NUMBER, "", said)
    found, said = ([float(n) for n in re.findall(NUMBER, text)] for text in (found, said))
    assert found == pytest.approx(said, rel=5e-3)
    assert "DiskWarning" not in run.stderr
    assert image.imread(tmp_path / "dephasing.png").std() > 0

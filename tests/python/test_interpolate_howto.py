"""The worked example of docs/eccentric.md runs, and prints what that page says."""

import re
import subprocess

import numpy as np
import pytest
from few_tools import few  # noqa: F401 (it forbids downloads, or skips these tests)
from matplotlib import image

NUMBER = r" *-?\d+\.?\d*(?:e[+-]\d+)?"
CHEAPER = {
    "(0.06, 6, 31)": "(0.06, 6, 3)",
    "tolerance=1e-3": "tolerance=1e-2",
    "(8, 15, 12)": "(8, 15, 5)",
    "(1e-6, 0.12, 13)": "(1e-6, 0.12, 6)",
}


def blocks(root, language):
    page = (root / "docs/eccentric.md").read_text(encoding="utf-8")
    example = page.split("\n## A worked example\n")[1].split("\n## ")[0]
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", example, re.MULTILINE | re.DOTALL))


@pytest.fixture
def script(root):
    return (root / "examples/eccentric.py").read_text(encoding="utf-8")


def test_the_page_shows_the_script_up_to_the_picture(root, script):
    steps = re.sub(r"(?m)^# .*", "", script.split('"""')[-1].split("# The picture")[0])
    assert blocks(root, "python").split() == steps.split()


def test_the_spec_is_valid_and_has_the_rows_of_the_script(root, script, diskwake, tmp_path):
    spec = blocks(root, "yaml")
    (tmp_path / "spec.yaml").write_text(spec)
    subprocess.run([diskwake, "run", "spec.yaml", "--dry-run"], cwd=tmp_path, check=True)
    for name, value in re.findall(r"(?m)^  (\w+): (.*)", spec):
        if nodes := re.fullmatch(r"\{(\w+): \[(.*)\]\}", value):
            assert "np.{}({})".format(*nodes.groups()) in script
        else:
            assert re.search(rf'table = .*{name}="?{value}\b', script)


@pytest.mark.filterwarnings("ignore:coarse_table")
def test_a_cheap_form_prints_what_the_page_says_and_plots(
    root, script, tmp_path, monkeypatch, capsys
):
    for full, cheap in CHEAPER.items():
        assert script.count(full) == 1
        script = script.replace(full, cheap)
    monkeypatch.chdir(tmp_path)
    exec(script, {})
    # The error estimate depends on the number of nodes, so it is not compared.
    found, said = (
        re.sub(r"\+- \S+", "", it) for it in (capsys.readouterr().out, blocks(root, "text"))
    )
    assert re.sub(NUMBER, "", found) == re.sub(NUMBER, "", said)
    found, said = ([float(it) for it in re.findall(NUMBER, text)] for text in (found, said))
    np.testing.assert_allclose(found, said, rtol=0.05)
    assert image.imread(tmp_path / "eccentric.png").std() > 0

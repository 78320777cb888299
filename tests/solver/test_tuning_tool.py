"""tools/bench/tuning.py, which holds the solver's fitted constants against its error estimate."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import diskwake as dw


@pytest.fixture(scope="module")
def tool(root):
    return runpy.run_path(str(root / "tools/bench/tuning.py"))


@pytest.mark.parametrize(
    ("words", "least_ok"), [("--disks=40 --tolerance=1e-4", 15), ("--disks=5 --dimensions=3", 2)]
)
def test_the_shipped_constants_pass(root, build, words, least_ok):
    command = [sys.executable, root / "tools/bench/tuning.py", "--build", build]
    printed = subprocess.check_output([*command, *words.split()], text=True)
    counts = re.findall(r"(\d+) ok .* too small in (\d+)", printed)
    assert len(counts) == 4
    assert all(int(ok) >= least_ok and int(too_small) <= 1 for ok, too_small in counts)


def test_an_estimate_that_is_too_small_fails(tool):
    rows, finer = (dw.torque([15, 30], 0, 0.05, 1, 1, tolerance=it) for it in [1e-3, 1e-8])
    assert tool["judge"](tool["SAMPLES"][0], rows, finer, 1e-3)
    rows["torque_error"] /= 1e4
    assert not tool["judge"](tool["SAMPLES"][0], rows, finer, 1e-3)


def test_every_constant_can_be_changed_and_is_used(root, tool):
    path = Path("src/solver/tuning.h")
    header = (root / path).read_text()
    names = re.findall(r"(?m)^#define (\w+) ", header)
    changed = tool["with_constants"]([f"{name}=7" for name in names])[path]
    assert re.findall(r"(?m)^#define (\w+) 7$", changed) == names
    assert "\\\n" not in changed
    files = [it for it in (root / "src/solver").rglob("*.[ch]") if it.name != "tuning.h"]
    assert set(names) - set(re.findall(r"\w+", "".join(it.read_text() for it in files))) == set()
    with pytest.raises(SystemExit, match="give NAME=VALUE"):
        tool["with_constants"](["DW_NO_SUCH_CONSTANT=1"])

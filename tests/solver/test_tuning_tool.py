"""tools/bench/tuning.py, which holds the solver's fitted constants against its error estimate."""

import re
import runpy
import subprocess
import sys
from collections import Counter

import pytest

import diskwake as dw

REPORT = (
    r"(\d+) ok and (\d+) not converged; estimate too small in (\d+), and (\d+) past the tolerance;"
    r" error over estimate: median (\S+),"
)


@pytest.fixture(scope="module")
def tool(root):
    return runpy.run_path(str(root / "tools/bench/tuning.py"))


@pytest.fixture(scope="module")
def sources(root):
    return {path.relative_to(root): path.read_text() for path in root.glob("src/**/*.[ch]")}


@pytest.mark.parametrize(("disks", "option"), [(150, "--tolerance=1e-4"), (20, "--dimensions=3")])
def test_the_estimate_covers_every_error_of_the_seeded_disks(root, build, disks, option):
    command = [sys.executable, root / "tools/bench/tuning.py", "--build", build]
    printed = subprocess.check_output([*command, f"--disks={disks}", option], text=True)
    samples = [map(float, it) for it in re.findall(REPORT, printed)]
    assert len(samples) == 4
    for ok, not_converged, too_small, past_the_tolerance, median in samples:
        assert (too_small, past_the_tolerance) == (0, 0), printed
        # An estimate could also cover the errors by refusing the hard disks, or by being huge.
        assert ok >= 0.7 * disks, printed
        assert not_converged <= 3, printed
        assert median >= 0.01, printed


def test_an_estimate_that_is_too_small_fails(tool):
    rows, finer = (dw.torque([15, 30], 0, 0.05, 1, 1, tolerance=it) for it in [1e-3, 1e-8])
    assert tool["judge"](tool["SAMPLES"][0], rows, finer, 1e-3)
    rows["torque_error"][0] = abs(rows["torque"][0] - finer["torque"][0]) / 2
    assert not tool["judge"](tool["SAMPLES"][0], rows, finer, 1e-3)


def constants(sources):
    """Return the file and the name of each number that the solver defines just once in a file."""
    found = Counter(
        (path, name)
        for path, text in sources.items()
        for name in re.findall(r"(?m)^#define ([A-Z]\w+) +[-(\d]", text)
        if path.is_relative_to("src/solver")
    )
    return [it for it, count in found.items() if count == 1]


def test_every_constant_can_be_changed(tool, sources):
    wanted = constants(sources)
    assert len(wanted) > 100
    changed = tool["with_constants"]([f"{path}:{name}=7.25" for path, name in wanted])
    found = [
        (path, name)
        for path, text in changed.items()
        for name in re.findall(r"(?m)^#define (\w+) 7\.25$", text)
    ]
    assert found == wanted


def test_every_constant_is_used(sources):
    everywhere = Counter(re.findall(r"\w+", "".join(sources.values())))
    for path, name in constants(sources):
        words = everywhere if path.suffix == ".h" else Counter(re.findall(r"\w+", sources[path]))
        assert words[name] > 1, f"{path} defines {name}"


def test_a_name_alone_finds_its_file_and_changes_one_line(tool, sources):
    files = Counter(name for _, name in constants(sources))
    path, name = next(
        it for it in constants(sources) if it[1].startswith("DW_") and files[it[1]] == 1
    )
    changed = tool["with_constants"]([f"{name}=7.25"])
    assert list(changed) == [path]
    new_lines = set(changed[path].splitlines()) - set(sources[path].splitlines())
    assert new_lines == {f"#define {name} 7.25"}
    with pytest.raises(SystemExit, match="give NAME=VALUE"):
        tool["with_constants"](["DW_NO_SUCH_CONSTANT=1"])

"""tools/bench/release.py, which times the library beside that of a release."""

import importlib
import re
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

import diskwake


@pytest.fixture
def release(root: Path, monkeypatch: pytest.MonkeyPatch) -> ModuleType:
    monkeypatch.syspath_prepend(root / "tools/bench")
    return importlib.import_module("release")


@pytest.mark.parametrize("e", [0, 0.01])
def test_a_contestant_solves_the_disks_that_it_is_given(
    release: ModuleType, build: Path, e: float
) -> None:
    disk = np.array([15, 20, 25, 30]), 0.5, 0.05, 1, 0.5
    library = release.source_copy.library(build)
    contestant = release.Contestant(library, release.disks(*disk, e=e), tolerance=1e-2, chunk=2)
    release.race([contestant])
    expected = diskwake.torque(*disk, e=e, tolerance=1e-2)["torque"]
    assert list(contestant.column("torque")) == list(expected)
    assert contestant.failures == 0
    assert 0 < contestant.milliseconds < np.inf


def test_the_comparison_of_bits_tells_two_builds_apart(build, extended, capsys, release):
    compare = importlib.import_module("compare")
    ours, unoptimised = (release.source_copy.library(it) for it in (build, extended / "build"))
    assert not compare.compare_bits([ours, ours], 8)
    assert re.search(r"portable +8 disks, [4-8] with a torque: 0 differ", capsys.readouterr().out)
    assert compare.compare_bits([ours, unoptimised], 2)

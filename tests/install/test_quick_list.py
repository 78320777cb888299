"""tests/quick.txt lists the folders, files and tests that pytest runs for tools/test.sh --quick."""

import re

import pytest


@pytest.fixture
def entries(root):
    return (root / "tests/quick.txt").read_text().split()


def test_every_entry_exists(root, entries):
    for entry in entries:
        path, *test = re.split(r"::|\[", entry)
        assert (root / path).exists(), entry
        assert not test or f"def {test[0]}(" in (root / path).read_text(), entry


def test_every_folder_is_there_except_the_one_that_needs_slurm(root, entries):
    folders = {path.parent.name for path in root.glob("tests/*/test_*.py")}
    assert folders - {entry.split("/")[1] for entry in entries} == {"slurm"}

"""Files of every released format must open for ever. They are never made again."""

import csv
import io

import pytest

FORMATS = ["format-1"]


def columns(text):
    header, *lines = csv.reader(io.StringIO(text))
    return dict(zip(header, zip(*lines, strict=True), strict=True))


def assert_holds(program, path, stored):
    """Later versions may add columns, but those that were stored keep their values."""
    for name, flags in [("results", ["--csv"]), ("modes", ["--modes"])]:
        shown = columns(program("show", path, *flags).stdout)
        assert shown.items() >= columns((stored / f"{name}.csv").read_text()).items()


@pytest.fixture(params=FORMATS)
def stored(root, request):
    return root / "tests" / "data" / request.param


def test_table(program, stored):
    assert "table.h5: 4 points, 9 modes" in program("show", stored / "table.h5").stdout
    assert_holds(program, stored / "table.h5", stored)


def test_shards(program, stored):
    assert "shard 1/2" in program("show", stored / "shard-1.h5").stdout
    program("merge", stored / "shard-1.h5", stored / "shard-0.h5", "-o", "all.h5")
    assert_holds(program, "all.h5", stored)


def test_journal(program, stored):
    assert "table is not written yet" in program("show", stored / "stopped.h5").stdout
    assert_holds(program, stored / "stopped.h5", stored)

"""Files of every released format must open for ever. They are never made again."""

import csv
import io

import h5py
import numpy as np
import pytest

import diskwake as dw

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


@pytest.mark.parametrize("name", ["table.h5", "table-with-checksums.h5"])
def test_table(program, stored, name):
    assert f"{name}: 4 points, 9 modes" in program("show", stored / name).stdout
    assert_holds(program, stored / name, stored)
    survey = dw.read(stored / name)
    for table, file in [(survey.results, "results.csv"), (survey.modes, "modes.csv")]:
        for column, cells in columns((stored / file).read_text()).items():
            kind = str if table[column].dtype.kind == "U" else table[column].dtype
            np.testing.assert_array_equal(table[column], np.array(cells).astype(kind))


@pytest.mark.parametrize("name", ["cli/wake-format-1.h5", "data/format-1/wake-with-checksums.h5"])
def test_wake(root, name):
    wake = dw.read_wake(root / "tests" / name)
    with h5py.File(root / "tests" / name) as file:
        np.testing.assert_array_equal(wake.profiles["flux"], file["profiles/flux"])
        np.testing.assert_array_equal(wake.map["enthalpy"], file["map/enthalpy"])
        assert wake.result["torque"] == file["results"][0]["torque"]


def test_shards(program, stored):
    assert "shard 1/2" in program("show", stored / "shard-1.h5").stdout
    program("merge", stored / "shard-1.h5", stored / "shard-0.h5", "-o", "all.h5")
    assert_holds(program, "all.h5", stored)


@pytest.mark.parametrize("name", [*FORMATS, "journal-2"])
def test_journal(program, root, name):
    stored = root / "tests" / "data" / name
    assert "table is not written yet" in program("show", stored / "stopped.h5").stdout
    assert_holds(program, stored / "stopped.h5", stored)

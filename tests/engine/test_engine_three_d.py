"""Surveys in three dimensions: their bits after any run, their columns, and their identity."""

import json
import re

import numpy as np
import pytest
from engine_tools import BLOCK, POINTS, UNSPLIT, Program, assert_same_bits_after_any_run

import diskwake as dw
from diskwake import plot

# The first radius is inside the ISCO, or outside the table.
GRID = "grid:\n  a: {geomspace: [5, 60, 6]}\n  chi: 0\n"
MODES = "output: {modes: true}\n"
ADIABATIC = "dimensions: 3, thermodynamics: adiabatic, gamma: 4/3}\n"
SPECS = {
    "power_law": GRID + "  h0: 0.05\n  p: 1\n  q: [0, 1]\nmodel: {dimensions: 3}\n",
    "alpha_disk": GRID + "  mdot: [0.3, 1]\nmodel: {background: alpha_disk, dimensions: 3}\n",
    "table": GRID + "model: {table: disk.csv, dimensions: 3}\n",
    "modes": "grid: {a: [5, 30, 40, 50], chi: 0, h0: 0.12}\n"
    "model: {background: alpha_disk, dimensions: 3}\n" + MODES,
    "shared": "grid: {a: 20, chi: 0.9, h0: 0.05, p: 1, q: 1}\nmodel: {dimensions: 3}\n" + MODES,
    "adiabatic": GRID + "  mdot: [0.3, 1]\nmodel: {background: alpha_disk, " + ADIABATIC,
    "adiabatic_shared": "grid: {a: 20, chi: 0.9, h0: 0.1, p: 1, q: 1}\nmodel: {"
    + ADIABATIC
    + MODES,
}
SHARED_DISK = ["--a=20", "--chi=0.9", "--h0=0.05", "--p=1", "--q=1", "--dimensions=3", "--modes"]


@pytest.fixture
def program(program):
    return program.with_specs(SPECS)


@pytest.fixture(scope="module")
def plain(diskwake, mpirun, tmp_path_factory):
    """A folder with a table of each spec, from one run on one rank that splits no disk."""
    program = Program(diskwake, mpirun, tmp_path_factory.mktemp("three_d"))
    return program.with_tables(SPECS, UNSPLIT)


@pytest.fixture(scope="module")
def only_in_2d(root):
    """The columns that, by the manual, have no meaning in three dimensions."""
    page = (root / "docs" / "results.md").read_text()
    table = page.split("| Column | Holds | Because |")[1].split("\n\n")[0]
    return set(re.findall(r"`(\w+)`", "".join(re.findall(r"^\|[^|]*", table, re.MULTILINE))))


@pytest.mark.parametrize("name", SPECS)
def test_ranks_kills_and_shards_change_no_bit(program, plain, name):
    assert_same_bits_after_any_run(program, plain, name, BLOCK if "shared" in name else POINTS)


@pytest.mark.parametrize("name", SPECS)
def test_just_the_documented_columns_are_empty(plain, only_in_2d, name):
    survey = dw.read(plain.folder / f"{name}.h5").select(status="ok")
    numbers = [it for it in survey.units if it not in ("status", "flags", "mdot")]
    empty = {it for it in numbers if np.isnan(survey[it]).any()}
    of_gas = {"e_damping", "i_damping"} if "adiabatic" in name else set()
    assert empty == only_in_2d - {"m45_lindblad"} | {"e_rate", "beta_cool"} | of_gas
    assert all(np.isnan(survey[it]).all() for it in empty)
    assert not survey["m45_lindblad"].any()

    assert "b" not in survey.axes
    inputs = {it: survey[it] for it in survey.inputs}
    again = dw.torque(**inputs, **survey.settings, table=survey.disk_table)
    np.testing.assert_array_equal(again["torque"], survey["torque"])


def test_plots_refuse_the_documented_columns(plain, only_in_2d):
    survey = dw.read(plain.folder / "power_law.h5")
    for column in only_in_2d:
        with pytest.raises(ValueError, match=f"{column} has no meaning in three dimensions"):
            plot.curves(survey, y=column)


def test_stored_modes_hold_the_documented_share(plain):
    survey = dw.read(plain.folder / "modes.h5").select(status="ok")
    for row in survey.results:
        modes = survey.modes_of(row["index"])
        assert modes["m"].tolist() == list(range(1, row["modes"] + 1))
        allowed = 0.005 * max(1, abs(row["torque"])) + row["torque_error"]
        assert modes["torque"].sum() == pytest.approx(row["torque"], abs=allowed)
        assert np.isnan([modes["torque_inner"], modes["torque_outer"]]).all()


def test_the_summary_shows_the_defaults_and_no_nan(plain):
    summary = plain("show", "power_law.h5").stdout
    assert "field covariant, thermodynamics locally_isothermal" in summary
    assert re.search(r"dimensions 3\n +solver +method spectral, tolerance 0.01\n", summary)
    assert re.search(r"^  ok +10$", summary, re.MULTILINE)
    assert not re.search(r"\b(nan|inf)\b|^  b ", summary.partition("  made")[0], re.MULTILINE)


def test_dry_run_estimates_the_cost_and_the_size(plain):
    text = plain("run", "modes.yaml", "--dry-run").stdout
    assert 0.005 < float(re.search(r"core time +about (\S+) s", text)[1]) < 20
    size = 1e3 * float(re.search(r"file size +about (\S+) kB", text)[1])
    assert 0.3 < size / (plain.folder / "modes.h5").stat().st_size < 3


def test_point_prints_every_column_only_as_json(plain, only_in_2d):
    survey = dw.read(plain.folder / "shared.h5")
    names = survey.results.dtype.names[1:]
    point = json.loads(plain("point", *SHARED_DISK, "--json").stdout)
    values = [np.nan if point[it] is None else point[it] for it in names]
    np.testing.assert_equal(values, [survey[it][0] for it in names])
    assert point["settings"] == survey.settings
    assert list(point["spectrum"][0]) == list(dw.MODE_COLUMNS)

    row, modes = plain("point", *SHARED_DISK).stdout.split("\n\n")
    shown = [line.split()[0] for line in row.splitlines()]
    assert shown == [it for it in names if it not in only_in_2d]
    assert modes.splitlines()[0].split() == ["m", "torque", "torque_error"]
    assert "nan" not in modes


def test_an_export_can_be_run_again(program, plain):
    program.spec(plain("show", "power_law.h5", "--csv").stdout, "rows.csv")
    program("run", program.spec("cases: rows.csv\nmodel: {dimensions: 3}"), "-o", "again.h5")
    assert program.rows("again.h5") == plain.rows("power_law.h5")


def test_work_in_two_and_three_dimensions_never_mixes(program):
    """The two specs differ in no other setting."""
    same = "field: covariant, thermodynamics: locally_isothermal}\nsolver: {tolerance: 0.01}"
    flat = program.spec(SPECS["power_law"].replace("dimensions: 3}", same))
    program.stopped("power_law.yaml", "out.h5")
    program("run", flat, "--shard", "0/2", "-o", "0.h5")
    program("run", "power_law.yaml", "--shard", "1/2", "-o", "1.h5")
    for words in (
        ["run", flat, "-o", "out.h5"],
        ["run", flat, "--shard", "1/2", "-o", "1.h5"],
        ["prepare", flat, "-o", "out.h5"],
        ["merge", "0.h5", "1.h5", "-o", "merged.h5"],
        ["merge", "1.h5", "--spec", flat, "-o", "merged.h5"],
    ):
        assert "it has 3 dimensions, not 2" in program(*words, status=2).stderr

"""Surveys of every background: their columns, their disk table, and their bits after any run."""

import json
import shutil
import zlib

import h5py
import numpy as np
import pytest
from engine_tools import FINE, Program, contents, disk_table, journal_files, kill_all_ranks

import diskwake as dw

# The first radius is inside the ISCO for chi = 0, and outside the table for both spins.
GRID = "grid:\n  a: {geomspace: [5, 60, 6]}\n  chi: [0, 0.9]\n"
MODES = "output: {modes: true}\n"
SPECS = {
    "power_law": GRID + "  h0: 0.04\n  p: 1\n  q: [1, 4]\nsolver: {boundary: open}\n" + MODES,
    "alpha_disk": GRID + "  mdot: [0.3, 1]\nmodel: {background: alpha_disk, field: covariant}\n",
    "beta_disk": GRID + "  h0: [0.02, 0.05]\nmodel: {background: beta_disk}\n" + MODES,
    "table": GRID + "  b: [0.4, 0.6]\nmodel: {table: disk.csv, field: covariant}\n" + MODES,
}
SURVEY_POINTS = 24


@pytest.fixture
def program(program):
    return program.with_specs(SPECS)


@pytest.fixture(scope="module")
def plain(diskwake, mpirun, tmp_path_factory):
    """A folder with a table of each spec, from one run on one rank."""
    program = Program(diskwake, mpirun, tmp_path_factory.mktemp("backgrounds"))
    return program.with_tables(SPECS)


@pytest.mark.parametrize("name", SPECS)
def test_ranks_kills_and_shards_change_no_bit(program, plain, name):
    expected = contents(plain.folder / f"{name}.h5")
    words = ["run", f"{name}.yaml", "-o", "out.h5"]
    saved = kill_all_ranks(program, *words)
    assert f"Resuming with {saved} of" in program(*words, ranks=3, env=FINE).stderr
    assert contents(program.folder / "out.h5") == expected

    for shard in range(3):
        program("run", f"{name}.yaml", "--shard", f"{shard}/3", "-o", f"{shard}.h5")
    (program.folder / "disk.csv").unlink()
    program("merge", "2.h5", "0.h5", "1.h5", "-o", "merged.h5")
    assert contents(program.folder / "merged.h5") == expected


@pytest.mark.parametrize("name", SPECS)
def test_dry_run_estimates_the_cost(plain, name):
    lines = plain("run", f"{name}.yaml", "--dry-run").stdout.splitlines()
    assert lines[1].split() == ["points", str(SURVEY_POINTS)]
    *_, time, unit = lines[3].split()
    assert unit == "s"
    assert 0.005 < float(time) < 20


def test_inputs_keep_their_values_and_the_rest_are_local(plain):
    alpha, beta, table = (dw.read(plain.folder / f"{it}.h5") for it in list(SPECS)[1:])
    assert alpha.axes == {"cases": 1, "a": 6, "chi": 2, "b": 1, "mdot": 2}
    assert alpha["mdot"].tolist() == [0.3, 1] * 12
    assert beta["h0"].tolist() == [0.02, 0.05] * 12
    assert (beta.inputs, table.inputs) == (("a", "chi", "h0", "b"), ("a", "chi", "b"))
    assert alpha["status"][0] == beta["status"][0] == "inside_isco"
    assert np.isnan([alpha["h0"][0], beta["mdot"][0]]).all()

    # Both disks have one height for a given mdot, which is proportional to mdot.
    np.testing.assert_allclose(alpha["h0"] / alpha["mdot"], beta["h0"] / beta["mdot"], rtol=1e-12)
    inside = table.subset(table["a"] > 10)
    assert set(table["status"][table["a"] == 5]) <= {"outside_table", "inside_isco"}
    assert set(inside["status"]) == {"ok"}
    np.testing.assert_allclose(inside["h0"], 0.05 * (inside["a"] / 10) ** -0.25, rtol=1e-3)
    np.testing.assert_allclose(inside["p"], 0.6 + inside["a"] / 100, atol=0.01)
    assert np.isnan(table["mdot"]).all()
    assert table.results.dtype.names[20:22] == ("flags", "mdot")


@pytest.mark.parametrize("name", SPECS)
def test_a_file_holds_all_that_repeats_its_rows(plain, name):
    survey = dw.read(plain.folder / f"{name}.h5")
    inputs = {it: survey[it] for it in survey.inputs}
    again = dw.torque(**inputs, **survey.settings, table=survey.disk_table)
    for column in ("torque", "torque_error", "status", "flags"):
        np.testing.assert_array_equal(again[column], survey[column])


def test_axes_tell_cases_from_a_grid(program):
    spec = """
grid: {chi: [0, 0.5, 0.9], p: 0}
cases: [{a_over_isco: 0.5, h0: 0.1, q: 1}, {a_over_isco: 0.6, h0: 0.2, q: 1}]
"""
    program("run", program.spec(spec), "-o", "out.h5")
    axes = dw.read(program.folder / "out.h5").axes
    assert list(axes.items()) == [
        ("cases", 2), ("a_over_isco", 0), ("chi", 3), ("h0", 0), ("p", 1), ("q", 1), ("b", 1),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("alpha_disk", ["--background=alpha_disk", "--mdot=1"]),
        ("table", ["--table=disk.csv", "--modes"]),
    ],
)
def test_point_prints_the_row_of_a_survey(plain, name, flags):
    row = dw.read(plain.folder / f"{name}.h5").results[-1]
    shown = plain("point", "--a=60", "--chi=0.9", "--field=covariant", *flags, "--json").stdout
    point = {key: np.nan if it is None else it for key, it in json.loads(shown).items()}
    names = row.dtype.names[1:]
    np.testing.assert_equal([point[it] for it in names], [row[it] for it in names])


def test_the_summary_gives_the_table_and_cures(plain):
    summary = plain("show", "table.h5").stdout
    assert "60 rows with aspect_ratio, from r = 7 to 400 M" in summary
    status = dw.COLUMNS["status"]
    assert status.cures[status.choices.index("outside_table")] in summary


def test_the_disk_table_is_stored_with_its_checksum(plain):
    given = np.loadtxt(plain.folder / "disk.csv", delimiter=",", skiprows=1)
    stored = dw.read(plain.folder / "table.h5").disk_table
    assert stored.dtype.names == ("r", "surface_density", "aspect_ratio")
    np.testing.assert_array_equal(stored.tolist(), given)
    assert dw.read(plain.folder / "alpha_disk.h5").disk_table is None
    with h5py.File(plain.folder / "table.h5") as file:
        assert file["disk_table"].attrs["surface_density_unit"] == "g/cm2"
        expected = zlib.crc32(b"aspect_ratio" + stored.tobytes())
        assert file["checksums"].attrs["disk_table"] == expected
    assert "has no disk table" in plain("show", "beta_disk.h5", "--disk-table", status=2).stderr


def change_a_value(file):
    file["disk_table"][5, "r"] = np.nextafter(file["disk_table"][5, "r"], 0)


@pytest.mark.parametrize("edit", [change_a_value, lambda file: file.pop("disk_table")])
def test_an_edited_disk_table_is_found(program, plain, edit):
    path = shutil.copy(plain.folder / "table.h5", program.folder)
    with h5py.File(path, "r+") as file:
        edit(file)
    assert "/disk_table is missing, or does not match" in program("show", path, status=2).stderr
    with pytest.raises(dw.ResultFileError, match="damaged"):
        dw.read(path)


def test_an_export_can_be_run_again(program, plain):
    program.spec(program("show", plain.folder / "table.h5", "--csv").stdout, "rows.csv")
    program.spec(program("show", plain.folder / "table.h5", "--disk-table").stdout, "again.csv")
    spec = "cases: rows.csv\nmodel: {table: again.csv, field: covariant}\n" + MODES
    program("run", program.spec(spec), "-o", "out.h5")
    assert program.rows("out.h5") == plain.rows("table.h5")


def test_only_the_values_of_a_disk_table_identify_a_survey(program, plain):
    program.stopped("table.yaml", "out.h5")
    program("run", "table.yaml", "--shard", "0/2", "-o", "0.h5")
    exported = plain("show", "table.h5", "--disk-table").stdout

    program.spec(disk_table(changed_row=30), "disk.csv")
    program("run", "table.yaml", "--shard", "1/2", "-o", "1.h5")
    for words in (
        ["run", "table.yaml", "-o", "out.h5"],
        ["run", "table.yaml", "--shard", "0/2", "-o", "0.h5"],
        ["merge", "0.h5", "1.h5", "-o", "merged.h5"],
        ["merge", "0.h5", "--spec", "table.yaml", "-o", "merged.h5"],
        ["prepare", "table.yaml", "-o", "out.h5"],
    ):
        assert "its disk table has other values" in program(*words, status=2).stderr
    assert program("show", "out.h5", "--disk-table").stdout == exported

    rows = [line.split(",") for line in exported.splitlines()[:0:-1]]
    moved = "".join(f"{h}\t{float(r):.20e}\t{sigma}\tnote\r\n" for r, sigma, h in rows)
    program.spec("# H/r\tradius [Rg]\tSigma\tremark\r\n" + moved, "moved.txt")
    spec = program.spec(SPECS["table"].replace("disk.csv", "moved.txt"))
    assert "Resuming" in program("run", spec, "-o", "out.h5").stderr
    program("run", spec, "--shard", "1/2", "-o", "1.h5", "--overwrite")
    program("merge", "0.h5", "1.h5", "--spec", spec, "-o", "merged.h5")
    for name in ("out.h5", "merged.h5"):
        assert contents(program.folder / name) == contents(plain.folder / "table.h5")


def test_a_journal_with_a_damaged_disk_table_resumes(program, plain):
    program.stopped("table.yaml", "out.h5")
    (log,) = journal_files(program.folder / "out.h5")
    data = bytearray(log.read_bytes())
    data[500] ^= 1
    log.write_bytes(data)
    assert "resume the run" in program("show", "out.h5", "--disk-table", status=2).stderr
    program("run", "table.yaml", "-o", "out.h5")
    assert contents(program.folder / "out.h5") == contents(plain.folder / "table.h5")


def test_a_pinned_spec_holds_the_disk_table(program, plain):
    program("prepare", "table.yaml", "-o", "out.h5")
    (program.folder / "disk.csv").unlink()
    program("run", "out.h5.spec", "-o", "out.h5")
    assert contents(program.folder / "out.h5") == contents(plain.folder / "table.h5")


def test_only_rank_0_reads_the_disk_table(program, plain):
    """mpirun gives its standard input to rank 0 alone."""
    spec = program.spec(SPECS["table"].replace("disk.csv", "/dev/stdin"))
    with (program.folder / "disk.csv").open() as table:
        program("run", spec, "-o", "out.h5", ranks=2, env=FINE, stdin=table)
    assert contents(program.folder / "out.h5") == contents(plain.folder / "table.h5")

    wake = ["wake", "--a=20", "--chi=0.9", "--modes=6", "--n-r=30", "--map-n-r=8", "--map-n-phi=8"]
    program(*wake, "--table=disk.csv", "-o", "alone.h5")
    with (program.folder / "disk.csv").open() as table:
        program(*wake, "--table=/dev/stdin", "-o", "shared.h5", ranks=2, stdin=table)
    alone, shared = (dw.read(program.folder / it) for it in ("alone.h5", "shared.h5"))
    assert alone.profiles.tobytes() == shared.profiles.tobytes()
    assert np.isfinite(shared.map["enthalpy"]).all()
    assert shared.disk == {"a": 20, "chi": 0.9, "b": 0.6}
    assert (
        shared.survey.disk_table.tolist() == dw.read(plain.folder / "table.h5").disk_table.tolist()
    )

"""Surveys of eccentric orbits: their bits after any run, their columns, and their cost."""

import json
import re
import shutil
import struct
import zlib

import h5py
import numpy as np
import pytest
from engine_tools import (
    BLOCK,
    FINE,
    HEADER,
    UNSPLIT,
    Program,
    contents,
    count_records,
    journal_files,
    kill_all_ranks,
)

import diskwake as dw

GRID = "grid: {a: [6.2, 20], chi: 0, h0: 0.15, p: 1, q: 0, e: [0, 0.05]}\n"
ONE = "grid: {a: 20, chi: 0.9, h0: 0.1, p: 1, q: 1, e: 0.15}\nsolver: {tolerance: 1e-3}\n"
MODES = "output: {modes: true}\n"
SPECS = {"grid": GRID, "grid-modes": GRID + MODES, "one": ONE, "one-modes": ONE + MODES}
POINT = ["point", "--a=20", "--chi=0", "--h0=0.15", "--p=1", "--q=0", "--e=0.05"]
PARTS = [it for it, field in dw.COLUMNS.items() if field.only_in_2d and it != "m45_lindblad"]


@pytest.fixture
def program(program):
    return program.with_specs(SPECS)


@pytest.fixture(scope="module")
def plain(diskwake, mpirun, tmp_path_factory):
    """A folder with a table of each spec, from one run on one rank that splits no orbit."""
    program = Program(diskwake, mpirun, tmp_path_factory.mktemp("eccentric"))
    return program.with_tables(SPECS, UNSPLIT)


def stop_after_blocks(program, spec, output):
    """Leave one log with a few blocks and no point: a limit on the size of files ends the run."""
    blocks_of_512_bytes = 16 if "modes" in spec else 2
    limit = ["sh", "-c", f'ulimit -f {blocks_of_512_bytes} && exec "$@"', "sh"]
    program("run", spec, "-o", output, env=FINE, wrapper=limit, status=1)
    (log,) = journal_files(program.folder / output)
    return log


def raise_first_torque(data, m):
    """Add 1 to the first torque in the block of this m, and mend the record's checksums."""
    start = 0
    while True:
        *head, count, modes, item_size, mode_size, _, _ = HEADER.unpack_from(data, start)
        rows = start + HEADER.size
        end = rows + count * item_size + modes * mode_size
        if head[2] == BLOCK and head[5] == m:
            break
        start = end
    torque = rows + 8  # after the index of the point
    struct.pack_into("d", data, torque, struct.unpack_from("d", data, torque)[0] + 1)
    struct.pack_into("I", data, rows - 8, zlib.crc32(data[rows:end]))
    struct.pack_into("I", data, rows - 4, zlib.crc32(data[start : rows - 4]))


def test_a_survey_by_the_method_asymptotic(program):
    spec = (
        "grid: {a: [8, 20], chi: 0, mdot: [0.1, 1], e: [0, 0.01, 0.2, 0.4]}\n"
        "model: {background: beta_disk}\nsolver: {method: asymptotic}\n"
    )
    program = program.with_specs({"fast": spec})
    program("run", "fast.yaml", "-o", "one.h5")
    program("run", "fast.yaml", "-o", "ranks.h5", ranks=3, env=FINE)
    assert contents(program.folder / "ranks.h5") == contents(program.folder / "one.h5")

    survey = dw.read(program.folder / "one.h5")
    rows = survey.results
    assert (survey.settings["method"], survey.settings["tolerance"]) == ("asymptotic", 1e-2)
    assert set(rows["status"]) <= {"ok", "not_converged", "inside_isco"}
    solved = rows[rows["status"] != "inside_isco"]
    fast = solved["e"] > 6 * solved["b"] * solved["h0"]
    assert fast.any()
    assert ["supersonic" in it for it in solved["flags"]] == fast.tolist()
    given = {name: rows[name] for name in ("a", "chi", "mdot", "e")}
    direct = dw.torque(**given, background="beta_disk", method="asymptotic")
    np.testing.assert_array_equal(rows["a_rate"], direct["a_rate"])


@pytest.mark.parametrize("name", ["grid", "grid-modes"])
def test_blocks_ranks_and_shards_give_the_same_bits(program, plain, name):
    expected = contents(plain.folder / f"{name}.h5")
    program("run", f"{name}.yaml", "-o", "ranks.h5", ranks=3, env=FINE)
    assert contents(program.folder / "ranks.h5") == expected
    for shard in range(2):
        program("run", f"{name}.yaml", "--shard", f"{shard}/2", "-o", f"{shard}.h5", env=FINE)
    program("merge", "0.h5", "1.h5", "--spec", f"{name}.yaml", "-o", "merged.h5")
    assert contents(program.folder / "merged.h5") == expected


@pytest.mark.parametrize("name", ["one", "one-modes"])
def test_a_run_that_is_killed_within_a_point_resumes(program, plain, name):
    words = ["run", f"{name}.yaml", "-o", "out.h5"]
    kill_all_ranks(program, *words, kind=BLOCK)
    assert count_records(program.folder / "out.h5", BLOCK) >= 3
    program(*words, env=FINE)
    assert contents(program.folder / "out.h5") == contents(plain.folder / f"{name}.h5")


@pytest.mark.parametrize("name", ["one", "one-modes"])
def test_finished_blocks_are_used_and_not_solved_again(program, plain, name):
    """A change to the first saved mode with m = 1 must reach the table."""
    log = stop_after_blocks(program, f"{name}.yaml", "out.h5")
    data = bytearray(log.read_bytes())
    raise_first_torque(data, m=1)
    log.write_bytes(data)
    program("run", f"{name}.yaml", "-o", "out.h5", ranks=2)
    changed, usual = dw.read(program.folder / "out.h5"), dw.read(plain.folder / f"{name}.h5")
    assert changed["torque"] - usual["torque"] == pytest.approx(1, abs=1e-2)


def test_rows_are_those_of_the_library(plain):
    survey = dw.read(plain.folder / "grid.h5")
    assert (survey.settings["field"], survey.settings["tolerance"]) == ("covariant", 1e-4)
    assert list(survey.axes.items())[-1] == ("e", 2)
    assert survey.results.dtype.names[22:27] == ("e", "power", "radial", "a_rate", "e_rate")
    assert survey["status"].tolist() == ["ok", "inside_isco", "ok", "ok"]
    again = dw.torque(**{name: survey[name] for name in survey.inputs}, **survey.settings)
    for name in again.dtype.names[1:]:
        np.testing.assert_array_equal(again[name], survey[name], name)
    circular, eccentric = survey.results[2:]
    assert (circular["power"], circular["radial"]) == (circular["torque"], 0)
    assert np.isnan([circular["e_rate"], *(eccentric[name] for name in PARTS)]).all()
    assert eccentric["e_rate"] < 0
    assert re.search(r"^  e_rate +-\d", plain("show", "grid.h5").stdout, re.MULTILINE)


def test_stored_modes_add_up_to_their_rows(plain):
    survey = dw.read(plain.folder / "grid-modes.h5")
    assert survey.modes.dtype.names[-4:] == ("n", "power", "radial", "radial_error")
    assert not survey.modes_of(2)["n"].any()
    row, modes = survey.results[3], survey.modes_of(3)
    pairs = modes[["m", "n"]].tolist()
    assert pairs == sorted(set(pairs))
    assert (len(pairs), pairs[0][0]) == (row["modes"], 0)
    for name in ("torque", "power", "radial"):
        assert modes[name].sum() == pytest.approx(row[name], abs=1e-12)
    part = dw.read(plain.folder / "grid-modes.h5", rows=[3])
    assert part.modes[["m", "n"]].tolist() == pairs


def test_modes_with_m_of_zero_are_no_sign_of_damage(program, plain):
    path = shutil.copy(plain.folder / "one-modes.h5", program.folder)
    with h5py.File(path, "r+") as file:
        del file["checksums"]
    assert dw.read(path).modes["m"][0] == 0
    program("show", path)
    with h5py.File(path, "r+") as file:
        file["modes"][1] = np.zeros((), file["modes"].dtype)
    program("show", path, status=2)
    with pytest.raises(dw.ResultFileError):
        dw.read(path)


def test_an_export_gives_the_same_table_again(program, plain):
    program.spec(plain("show", "grid.h5", "--csv").stdout, "cases.csv")
    program("run", program.spec("cases: cases.csv"), "-o", "again.h5")
    assert program.rows("again.h5") == plain.rows("grid.h5")


def test_point_prints_the_row_and_each_pair_of_m_and_n(plain):
    survey = dw.read(plain.folder / "grid-modes.h5")
    row, modes = survey.results[3], survey.modes_of(3)
    head, body = plain(*POINT, "--modes").stdout.split("\n\n")
    lines = dict(line.split()[:2] for line in head.splitlines())
    assert set(survey.units) - set(lines) == {"index", "m45_lindblad", *PARTS}
    assert [float(lines[it]) for it in ("b", "e", "e_rate")] == [0.6, 0.05, row["e_rate"]]
    names, *cells = (line.split() for line in body.splitlines())
    assert names == ["m", "n", "torque", "torque_error", "power", "radial", "radial_error"]
    assert [tuple(map(float, it)) for it in cells] == modes[names].tolist()
    settings = json.loads(plain(*POINT, "--json").stdout)["settings"]
    assert (settings["field"], settings["tolerance"]) == ("covariant", 1e-4)


def test_point_refuses_a_contradiction_and_wake_refuses_the_orbit(program):
    assert "choose that field" in program(*POINT, "--field=tetrad", status=2).stderr
    for more in ([], ["--field=tetrad"]):
        done = program("wake", *POINT[1:], *more, "-o", "wake.h5", status=2)
        assert "no steady wake" in done.stderr
    assert "wake.h5" not in program.files()


def test_dry_run_counts_the_refusals_and_times_only_a_sample(program):
    """Solving this survey would take a minute."""
    text = "grid: {a: [7, 30, 40, 50], chi: 0, h0: [0.0002, 0.02], p: 0, q: 0, e: 0.5}"
    printed = program("run", program.spec(text), "--dry-run").stdout
    assert re.findall(r"no torque +(\d+) (\w+)", printed) == [
        ("2", "inside_isco"),
        ("3", "too_many_modes"),
    ]
    assert re.search(r"core time +about \S+ \w+\n +on this CPU, from timing a sample", printed)


def test_a_survey_of_negligible_modes_is_refused_before_any_work(program):
    spec = program.spec(
        "grid: {a: [5, 50], chi: 0, h0: 0.05, p: 1, q: 1, e: 0.1}\nsolver: {m_max: 1e5}"
    )
    for words, ranks in (["--dry-run"], {}), (["-o", "out.h5"], {"ranks": 2}):
        done = program("run", spec, *words, **ranks, status=2)
        assert len(re.findall(r"point 1: modes past m = \d+ are negligible", done.stderr)) == 1
    assert not any(name.startswith("out.h5") for name in program.files())

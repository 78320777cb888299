"""A new parameter, setting or column is one member and one line, and changes nothing that exists.

tests/extensions.py adds some to a copy of the sources. These tests compare it with the usual build.
"""

import json
import subprocess

import h5py
import numpy as np
import pytest
from engine_tools import Program
from extensions import FLAG
from scipy.stats import qmc
from test_engine_formats import columns

import diskwake as dw

# The points_hash of each, from release 1.0.0. All points are inside the ISCO, and cost nothing.
GRID = "grid: {a: {geomspace: [1.5, 4, 7]}, chi: [0, -0.5], h0: 0.05, p: 0, q: 0}"
CASES = "cases: [{a_over_isco: 0.5, b: 1}, {a_over_isco: 0.7}]\ngrid: {chi: 0, h0: 0.1, p: 1, q: 1}"
SAMPLE = """sample: {sobol: 8, a: {log: [1, 2]}, chi: {uniform: [-0.5, 0.5]},
  h0: {log: [0.01, 0.1]}, p: {uniform: [0, 2]}, q: {uniform: [0, 1]}, b: {uniform: [0.5, 1]}}"""
HASHES = {GRID: "d3003420f9357a8d", CASES: "09efc7ebc3071b48", SAMPLE: "0c4a64769164e91b"}

NEW = """grid: {a: [3, 20], chi: 0, h0: 0.1, p: 0, q: 0, tilt: [0.25, 0.5]}
model: {walls: 7}
solver: {m_max: 2}
output: {modes: true}
"""

# A limit on file size that lets a run complete its journal, but not its table.
JOURNAL_ONLY = ["sh", "-c", 'ulimit -f 40 && exec "$@"', "sh"]


@pytest.fixture
def grown(extended, mpirun, tmp_path):
    """The changed program, in the same folder as `program`."""
    return Program(extended / "build/src/cli/diskwake", mpirun, tmp_path)


@pytest.fixture
def python(extended_python, tmp_path):
    """python(code) runs code with the changed package, in that folder too."""
    return lambda code: extended_python(code, tmp_path)


def shown(program, path, flag="--csv"):
    return columns(program("show", path, flag).stdout)


def points_hash(program, text):
    program("run", program.spec(text), "-o", "hash.h5", "--overwrite")
    with h5py.File(program.folder / "hash.h5") as file:
        return file.attrs["points_hash"]


@pytest.mark.parametrize("name", ["test_journal", "test_columns"])
def test_journals_and_rows_hold_every_field(extended, name):
    subprocess.run([extended / "build/tests/engine" / name], check=True)


@pytest.mark.parametrize("text", HASHES, ids=["grid", "cases", "sample"])
def test_old_specs_keep_their_hashes_and_points(program, grown, text):
    assert points_hash(program, text) == HASHES[text]
    before = shown(program, "hash.h5")
    assert "already finished" in grown("run", "spec.yaml", "-o", "hash.h5").stdout
    assert points_hash(grown, text) == HASHES[text]
    after = shown(grown, "hash.h5")
    assert all(after[name] == before[name] for name in ["index", *dw.PARAMETERS])


def test_a_new_parameter_counts_only_if_it_is_changed(grown):
    def hash_with(entry):
        return points_hash(grown, GRID.replace("q: 0", f"q: 0, {entry}"))

    assert hash_with("tilt: 0, warp: [1.5]") == HASHES[GRID]
    changed = {hash_with(entry) for entry in ["tilt: 1", "warp: 1", "tilt: [0, 0]"]}
    assert len(changed - {HASHES[GRID]}) == 3


def test_new_parameters_take_the_next_sobol_dimensions(grown):
    ranges = "warp: {uniform: [1, 2]}, tilt: {uniform: [0, 1]}"
    grown("run", grown.spec(SAMPLE.replace("sobol: 8", f"sobol: 256, {ranges}")), "-o", "out.h5")
    table = dw.read(grown.folder / "out.h5")
    sampled = np.transpose([table["q"], 2 * table["b"] - 1, table["tilt"], table["warp"] - 1])
    np.testing.assert_array_equal(sampled, qmc.Sobol(8, scramble=False).random(256)[:, 4:])


def test_released_files_get_defaults_and_nan(grown, python, root):
    stored = root / "tests/data/format-1"
    grown("merge", stored / "shard-0.h5", stored / "shard-1.h5", "-o", "all.h5")
    tables = [stored / "table.h5", stored / "table-with-checksums.h5", "all.h5"]
    results, modes = (columns((stored / name).read_text()) for name in ["results.csv", "modes.csv"])
    for path in [*tables, stored / "stopped.h5"]:
        rows = shown(grown, path)
        assert list(rows.items())[: len(results)] == list(results.items())
        assert (rows["tilt"], rows["warp"], rows["heat"]) == (
            ("0",) * 4,
            ("1.5",) * 4,
            ("nan",) * 4,
        )
        assert shown(grown, path, "--modes").items() >= (modes | {"glow": ("nan",) * 9}).items()
        assert "walls 2, paint no" in grown("show", path).stdout
    python(f"""
for path in {[str(path) for path in [*tables, root / "tests/cli/wake-format-1.h5"]]}:
    survey = dw.read_survey(path)
    assert set(survey["warp"]) == {{1.5}} and survey.units["tilt"] == "rad"
    assert np.isnan(survey["heat"]).all() and np.isnan(survey.modes["glow"]).all()
    assert (survey.settings["walls"], survey.settings["paint"]) == (2, "no")
""")


def test_an_old_journal_resumes(program, grown):
    program("run", program.spec(GRID), "-o", "out.h5", wrapper=JOURNAL_ONLY, status=1)
    other = grown.spec(GRID + "\nmodel: {walls: 3}", "other.yaml")
    assert "its walls is 2, not 3" in grown("run", other, "-o", "out.h5", status=2).stderr
    # With its first record damaged, only its key shows that the log belongs to this survey.
    (log,) = program.folder.glob("out.h5.journal/*.log")
    log.write_bytes(b"\0" + log.read_bytes()[1:])
    assert "14 of 14 points done" in grown("run", "spec.yaml", "-o", "out.h5").stderr
    assert shown(grown, "out.h5")["warp"] == ("1.5",) * 14


def test_specs_options_tables_and_python_carry_the_new_fields(grown, python):
    for shard in range(2):
        grown("run", grown.spec(NEW), "--shard", f"{shard}/2", "-o", f"{shard}.h5", ranks=2)
    grown("merge", "0.h5", "1.h5", "-o", "all.h5")
    rows = shown(grown, "all.h5")
    names = list(rows)
    assert names.index("flags") < names.index("tilt") < names.index("warp") < names.index("heat")
    assert rows["tilt"] == ("0.25", "0.5") * 2

    disk = ["--a=20", "--chi=0", "--h0=0.1", "--p=0", "--q=0", "--m-max=2"]
    point = json.loads(grown("point", *disk, "--tilt=0.5", "--paint=red", "--json").stdout)
    assert (point["tilt"], point["warp"], point["settings"]["paint"]) == (0.5, 1.5, "red")
    assert "tilt = 2 is past its limits" in grown("point", *disk, "--tilt=2", status=2).stderr
    python(f"""
survey = dw.read("all.h5")
assert survey.settings["walls"] == 7
again = dw.torque(*(survey[name] for name in dw.PARAMETERS), **survey.settings)
assert list(again.dtype.names) == list(survey.results.dtype.names) == {names}
np.testing.assert_array_equal(again["torque"], survey["torque"])
named = dw.torque(3, 0, 0.1, 0, 0, tilt=[0.25, 0.5], paint="red")
assert (named["tilt"].tolist(), named["warp"].tolist()) == ([0.25, 0.5], [1.5, 1.5])
assert "glow" in dw.modes(20, 0, 0.1, 0, 0, tilt=0.5, m=1).dtype.names
unset = dw.torque([3, 20], 0, 0.1, 0, 0)
assert unset["status"].tolist() == ["inside_isco", "ok"] and np.isnan(unset["heat"]).all()
""")


def test_new_columns_and_wider_flags_survive_a_merge(program, grown):
    grown("run", grown.spec(NEW), "-o", "out.h5")
    flags = ",".join([*dw.COLUMNS["flags"].choices, FLAG])
    with h5py.File(grown.folder / "out.h5", "r+") as file:
        del file["checksums"]
        file["results"][3, "heat"] = 0.75
        file["results"][3, "flags"] = flags.encode()
    grown("merge", "out.h5", "-o", "all.h5")
    rows = shown(grown, "all.h5")
    assert (rows["heat"][3], rows["flags"][3]) == ("0.75", flags)
    assert dw.read(grown.folder / "all.h5")["flags"][3] == flags
    done = program("show", "all.h5", status=2)
    assert "a status or flag that this diskwake does not know" in done.stderr


def test_the_usual_build_shows_newer_work_but_does_not_continue_it(program, grown):
    grown("run", grown.spec(NEW), "-o", "out.h5")
    done = program("show", "out.h5", "--csv")
    assert "Not shown: tilt, warp, heat, glow, paint, walls" in done.stderr
    assert columns(done.stdout).items() < shown(grown, "out.h5").items()
    assert dw.read(program.folder / "out.h5")["tilt"].tolist() == [0.25, 0.5] * 2

    grown("run", grown.spec(GRID), "-o", "stopped.h5", wrapper=JOURNAL_ONLY, status=1)
    assert "newer format" in program("run", "spec.yaml", "-o", "stopped.h5", status=2).stderr


def test_a_program_built_with_the_old_header_gets_the_defaults(extended, root, tmp_path):
    """The example passes a dw_disk without `warp`, for which zero is past the limits."""
    library = extended / "build/src"
    link = [f"-L{library}", f"-Wl,-rpath,{library}", "-ldiskwake", "-lm"]
    subprocess.run(
        ["cc", f"-I{root}/include", root / "examples/torque.c", *link], cwd=tmp_path, check=True
    )
    subprocess.run([tmp_path / "a.out"], check=True)

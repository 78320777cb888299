"""A new parameter, setting or column is one member and one line, and changes nothing that exists.

These tests append some to a copy of the sources, and compare that build with the usual one.
"""

import json
import os
import re
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest
from engine_tools import Program
from scipy.stats import qmc
from test_engine_formats import columns

import diskwake as dw

FOLDERS = ["examples", "include", "slurm", "src", "surveys", "tests", "tools"]

# The struct, its table, the member, and its line.
ADDED = [
    ("dw_disk", "disk", "double tilt", 'PARAMETER(tilt, "rad", 0, 0, 1, "x")'),
    ("dw_disk", "disk", "double warp", 'PARAMETER(warp, "", 1.5, 1, 2, "x")'),
    ("dw_settings", "setting", "int walls", 'NUMBER("model", walls, DW_INTEGER, 2, 1, 9, "x")'),
    ("dw_settings", "setting", "int paint", 'CHOICE("model", paint, 1, NAMES("no", "red"), "x")'),
    ("dw_result", "result", "double heat", 'TORQUE(dw_result, heat, "x")'),
    ("dw_mode", "mode", "double glow", 'TORQUE(dw_mode, glow, "x")'),
]
FLAG = "a_flag_with_a_rather_long_name"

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


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(), count=1, flags=re.DOTALL)
    assert count == 1, pattern
    path.write_text(text)


def append_fields(source):
    tables = source / "src/solver/api/fields.c"
    for struct, table, member, line in ADDED:
        edit(source / "include/diskwake/diskwake.h", rf"\}} {struct};", rf"{member};\n\g<0>")
        edit(tables, rf"({table}_fields\[\] = .*?)\n\}};", rf"\1\n{line},\n}};")
    most = 2 * int(dw.COLUMNS["flags"].max) + 1
    old_flags = r"(dw_result, flags,.*?NAN,\s*0,)[^,]*(,\s*NAMES\(.*?)\)(,\s*NAMES\(.*?)\)\),"
    edit(tables, old_flags, rf'\1 {most}\2, "{FLAG}")\3, "x")),')


@pytest.fixture(scope="module")
def source(root, build, tmp_path_factory):
    """The changed sources, built without optimisation in their build/."""
    copy = tmp_path_factory.mktemp("new-fields")
    for name in FOLDERS:
        shutil.copytree(root / name, copy / name)
    for path in root.glob("meson*"):
        shutil.copy(path, copy)
    append_fields(copy)
    options = json.loads((build / "meson-info/intro-buildoptions.json").read_text())
    same = [f"-D{it['name']}={it['value']}" for it in options if it["name"] in ("mpicc", "hdf5")]
    quick = ["--buildtype=plain", "-Davx=false"]
    setup = ["meson", "setup", "build", *quick, f"-Dpython={sys.executable}", *same]
    subprocess.run(setup, cwd=copy, check=True)
    (module,) = (build / "tools/python").glob("_diskwake*.so")
    targets = ["src/cli/diskwake", "tests/engine/test_journal", "tests/engine/test_columns"]
    subprocess.run(["ninja", *targets, module.relative_to(build)], cwd=copy / "build", check=True)
    return copy


@pytest.fixture
def grown(source, mpirun, tmp_path):
    """The changed program, in the same folder as `program`."""
    return Program(source / "build/src/cli/diskwake", mpirun, tmp_path)


@pytest.fixture
def python(source, tmp_path):
    """python(code) runs code with the changed package."""
    path = os.pathsep.join(str(source / part) for part in ["tools/python", "build/tools/python"])
    return lambda code: subprocess.run(
        [sys.executable, "-c", f"import numpy as np, diskwake as dw\n{code}"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        check=True,
    )


def shown(program, path, flag="--csv"):
    return columns(program("show", path, flag).stdout)


def points_hash(program, text):
    program("run", program.spec(text), "-o", "hash.h5", "--overwrite")
    with h5py.File(program.folder / "hash.h5") as file:
        return file.attrs["points_hash"]


@pytest.mark.parametrize("name", ["test_journal", "test_columns"])
def test_journals_and_rows_hold_every_field(source, name):
    subprocess.run([source / "build/tests/engine" / name], check=True)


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


def test_a_program_built_with_the_old_header_gets_the_defaults(source, root, tmp_path):
    """The example passes a dw_disk without `warp`, for which zero is past the limits."""
    library = source / "build/src"
    subprocess.run(
        ["meson", "compile", "diskwake:shared_library"], cwd=source / "build", check=True
    )
    link = [f"-L{library}", f"-Wl,-rpath,{library}", "-ldiskwake", "-lm"]
    subprocess.run(
        ["cc", f"-I{root}/include", root / "examples/torque.c", *link], cwd=tmp_path, check=True
    )
    subprocess.run([tmp_path / "a.out"], check=True)

"""diskwake.read on files that the program wrote."""

import pickle
import re
import shutil
import subprocess
import tracemalloc

import h5py
import numpy as np
import pandas as pd
import pytest
from astropy.table import Table

import diskwake as dw

SPEC = """\
# χ is the spin
grid: {a_over_isco: [0.9, 1.05, 3], chi: [0, 0.9], h0: 0.1, p: 1, q: 0.5}
model: {field: tetrad}
output: {modes: true}
"""


@pytest.fixture(scope="module")
def folder(diskwake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("read")
    (folder / "spec.yaml").write_text(SPEC, encoding="utf-8")
    wake = "wake --a 15 --chi 0.5 --h0 0.1 --p 1 --q 0.5 --modes 8"
    for words in (
        "run spec.yaml -o survey.h5",
        "run spec.yaml --shard 1/2 -o shard.h5",
        f"{wake} -o wake.h5",
        f"{wake} --no-map -o profiles.h5",
    ):
        subprocess.run([diskwake, *words.split()], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture(scope="module")
def survey(folder):
    return dw.read(folder / "survey.h5")


def test_the_settings_repeat_every_column(survey):
    again = dw.torque(*(survey[name] for name in dw.PARAMETERS), **survey.settings)
    assert survey.results.dtype.names == again.dtype.names
    for name in again.dtype.names:
        np.testing.assert_array_equal(survey[name], again[name])
    assert survey["status"].tolist() == ["inside_isco"] * 2 + ["ok"] * 4


def test_describes_itself(survey):
    assert survey.spec == SPEC
    assert survey.settings["field"] == "tetrad"
    assert survey.settings["m_max"] == "auto"
    assert survey.settings["modes"] is True
    assert (survey.units["a"], survey.units["torque"], survey.units["chi"]) == ("M", "Gamma0", "")
    assert survey.meanings["m95"] == dw.COLUMNS["m95"].meaning
    assert survey.provenance["ranks"] == 1
    assert survey.shard == (0, 1)
    assert survey.inputs == ("a", "chi", "h0", "p", "q", "b")


@pytest.mark.parametrize("convert", [pd.DataFrame, Table, np.asarray, dict])
def test_other_libraries_take_what_is_read(survey, folder, convert):
    wake, part = dw.read(folder / "wake.h5"), dw.read(folder / "survey.h5", columns=["torque"])
    surveys = [survey, part, survey.select(status="ok"), survey.subset(survey["a"] < 0)]
    for content, rows in [(wake, wake.profiles), *((it, it.results) for it in surveys)]:
        table = convert(content)
        assert (
            tuple(table.keys() if hasattr(table, "keys") else table.dtype.names) == rows.dtype.names
        )
        for name in rows.dtype.names:
            np.testing.assert_array_equal(np.asarray(table[name], rows.dtype[name]), rows[name])


def test_a_survey_counts_and_yields_rows_and_equals_only_itself(survey):
    assert (len(survey), survey[2]["index"]) == (6, 2)
    assert [row["index"] for row in reversed(survey)] == [5, 4, 3, 2, 1, 0]
    copy = pickle.loads(pickle.dumps(survey))
    assert pd.DataFrame(copy, columns=["a"])["a"].tolist() == survey["a"].tolist()
    assert len({survey, copy, survey}) == 2
    assert survey != copy
    with pytest.raises(TypeError, match="cannot be changed"):
        survey["torque"] = 0


def test_modes_add_up_to_their_row(survey, folder):
    for row in survey.select(status="ok"):
        modes = survey.modes_of(row["index"])
        assert modes["m"].tolist() == list(range(1, row["modes"] + 1))
        for name in ("torque", "torque_lindblad"):
            assert modes[name].sum() == pytest.approx(row[name], abs=1e-5)
    assert len(survey.modes_of(0)) == 0
    with pytest.raises(ValueError, match="no row has index = 6"):
        survey.modes_of(6)
    with pytest.raises(ValueError, match="modes: true"):
        dw.read(folder / "survey.h5", modes=False).modes_of(2)


def test_select(survey):
    assert survey.select(a_over_isco=[1.05, 3], chi=0.9)["index"].tolist() == [3, 5]
    assert survey.select(status="ok", flags="")["index"].tolist() == [4, 5]
    assert survey.select(a=6.96265)["index"].tolist() == [5]
    with pytest.raises(ValueError, match=r"the nearest is 0\.9"):
        survey.select(chi=0.8)
    with pytest.raises(ValueError, match="no column 'spin'"):
        survey.select(spin=0)


def test_a_shard_keeps_its_indices(survey, folder):
    shard = dw.read(folder / "shard.h5")
    assert shard.shard == (1, 2)
    assert 0 < len(shard) < len(survey)
    np.testing.assert_array_equal(shard["torque"], survey["torque"][shard["index"]])
    np.testing.assert_array_equal(shard.modes_of(5), survey.modes_of(5))


@pytest.fixture(scope="module")
def large(diskwake, folder):
    """Ten blocks of rows. Few points are outside the ISCO, so it is quick to compute."""
    grid = "a: {linspace: [1, 6.03, 10000]}, chi: [0, -0.1, -0.2, -0.3], h0: 0.02, p: 0, q: 0"
    text = f"{{grid: {{{grid}}}, solver: {{m_max: 200}}, output: {{modes: true}}}}"
    (folder / "large.yaml").write_text(text)
    subprocess.run([diskwake, "run", "large.yaml", "-o", "large.h5"], cwd=folder, check=True)
    return folder / "large.h5"


def assert_same(one, other):
    assert one.dtype.names == other.dtype.names
    for name in one.dtype.names:
        np.testing.assert_array_equal(one[name], other[name])


@pytest.mark.parametrize(
    "rows",
    [
        slice(4000, 9000),
        slice(-50, None),
        slice(None, None, -7),
        slice(5, 2),
        [],
        -4,
        [39996, 0, 4095, 4096, 39996, -8],
        np.arange(40000) % 12 == 0,
    ],
    ids=lambda rows: type(rows).__name__,
)
def test_chosen_rows_come_with_their_modes(large, rows):
    whole, part = dw.read(large), dw.read(large, rows=rows)
    assert_same(part.results, np.atleast_1d(whole.results[rows]))
    assert_same(part.modes, whole.modes[np.isin(whole.modes["index"], part["index"])])
    assert len(whole.modes) > 4096


def test_chosen_columns(survey, folder):
    part = dw.read_survey(folder / "survey.h5", columns=["torque", "a_over_isco", "status", "a"])
    names = ["index", "torque", "a", "chi", "status"]
    assert_same(part.results, survey.results[names])
    assert list(part.units) == list(part.meanings) == names
    assert part.select(a_over_isco=3, status="ok")["index"].tolist() == [4, 5]
    assert_same(part.modes_of(5), survey.modes_of(5))
    assert dw.read(folder / "shard.h5", columns="chi", rows=[-1]).results.tolist() == [(5, 0.9)]


@pytest.mark.parametrize(
    ("choice", "error", "message"),
    [
        ({"columns": ["spin"]}, ValueError, "no column 'spin': use one of index, a, chi"),
        ({"rows": [6]}, IndexError, "no row 6: the table has 6 rows"),
        ({"rows": [0.5]}, ValueError, "give a slice, a list of positions, or a mask of length 6"),
        ({"rows": [True, False]}, ValueError, "mask of length 6"),
    ],
)
def test_a_bad_choice_is_not_blamed_on_the_file(folder, choice, error, message):
    with pytest.raises(error, match=message) as caught:
        dw.read(folder / "survey.h5", **choice)
    assert not isinstance(caught.value, dw.ResultFileError)


@pytest.mark.parametrize(
    ("choice", "most"), [({}, 1.35), ({"columns": ["torque"]}, 0.1), ({"rows": slice(100)}, 0.01)]
)
def test_memory_is_near_the_size_of_what_is_read(large, choice, most):
    """This table has both flags, so its texts are wide. A block of rows takes up to 2 MB more."""
    tracemalloc.start()
    try:
        dw.read(large, **choice)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < most * large.stat().st_size + 2e6


def test_surveys_wakes_and_errors_survive_pickling(survey, folder, tmp_path):
    copy = pickle.loads(pickle.dumps(survey))
    assert_same(copy.results, survey.results)
    assert_same(copy.modes_of(5), survey.modes_of(5))
    assert (copy.settings, copy.spec, copy.units) == (survey.settings, SPEC, survey.units)
    wake = dw.read(folder / "wake.h5")
    copy = pickle.loads(pickle.dumps(wake))
    assert copy.disk == wake.disk
    np.testing.assert_array_equal(copy.map["enthalpy"], wake.map["enthalpy"])

    (tmp_path / "out.h5.journal").mkdir()
    for path in folder / "spec.yaml", tmp_path / "out.h5":
        with pytest.raises((dw.ResultFileError, FileNotFoundError)) as caught:
            dw.read(path)
        copy = pickle.loads(pickle.dumps(caught.value))
        assert (type(copy), str(copy)) == (caught.type, str(caught.value))


def test_the_examples_in_the_manual(root, folder, tmp_path, monkeypatch):
    shutil.copy(folder / "survey.h5", tmp_path / "torques.h5")
    shutil.copy(folder / "profiles.h5", tmp_path / "wake.h5")
    monkeypatch.chdir(tmp_path)
    page = (root / "docs/results.md").read_text()
    *readers, axes, wake = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert readers
    for example in readers:
        names = {}
        exec(example, names)
        assert names["good"]["index"].tolist() == [2, 3, 4, 5]
    exec(axes, names)
    assert names["torque"].shape == (1, 3, 2, 1, 1, 1, 1)
    exec(wake, names)
    assert names["torque"] == pytest.approx(names["row"]["torque"], abs=1e-3)


def test_a_wake(folder):
    wake = dw.read(folder / "wake.h5")
    assert wake.disk == {"a": 15, "chi": 0.5, "h0": 0.1, "p": 1, "q": 0.5, "b": 0.6}
    assert wake.result["torque"] == pytest.approx(dw.torque(**wake.disk, m_max=8)["torque"])
    assert wake.map["enthalpy"].shape == (len(wake.map["r"]), len(wake.map["phi"]))
    assert wake.units["r"] == "M"
    samples = dw.profiles(**wake.disk, m=range(1, 9), r=wake.profiles["r"])
    np.testing.assert_allclose(wake.profiles["flux"], samples["flux"].sum(axis=0), atol=1e-6)
    assert dw.read(folder / "profiles.h5").map is None
    assert len(dw.read_survey(folder / "wake.h5").modes) == 8
    with pytest.raises(dw.ResultFileError, match="is a survey"):
        dw.read_wake(folder / "survey.h5")


def test_a_file_that_h5py_holds_open(folder):
    with h5py.File(folder / "survey.h5"):
        assert len(dw.read(folder / "survey.h5")) == 6


@pytest.mark.parametrize("name", ["survey.h5", "wake.h5"])
def test_truncated_anywhere(folder, tmp_path, name):
    whole = (folder / name).read_bytes()
    for size in [0, 5, 8, len(whole) - 1, *np.random.default_rng(1).integers(len(whole), size=20)]:
        (tmp_path / name).write_bytes(whole[:size])
        with pytest.raises(dw.ResultFileError, match=f"{name} is truncated or damaged"):
            dw.read(tmp_path / name)


def test_foreign(folder, tmp_path):
    with pytest.raises(dw.ResultFileError, match=r"spec\.yaml is not an HDF5 file"):
        dw.read(folder / "spec.yaml")
    for attributes in ({}, {"format": "another"}, {"format": [1, 2]}):
        with h5py.File(tmp_path / "other.h5", "w") as file:
            file["results"] = [1.0]
            file.attrs.update(attributes)
        with pytest.raises(dw.ResultFileError, match="not one of diskwake's"):
            dw.read(tmp_path / "other.h5")


@pytest.mark.parametrize("name", ["survey.h5", "wake.h5"])
def test_newer_format_or_a_missing_part(folder, tmp_path, name):
    copy = shutil.copy(folder / name, tmp_path)
    with h5py.File(copy, "r+") as file:
        del file["results"]
    with pytest.raises(dw.ResultFileError, match="damaged"):
        dw.read(copy)
    with h5py.File(copy, "r+") as file:
        file.attrs["format_version"] = 2
    with pytest.raises(dw.ResultFileError, match=r"newer format 2.*upgrade"):
        dw.read(copy)


def test_missing_or_unfinished(tmp_path):
    with pytest.raises(FileNotFoundError, match="No such file"):
        dw.read(tmp_path / "out.h5")
    (tmp_path / "out.h5.journal").mkdir()
    with pytest.raises(FileNotFoundError, match="unfinished"):
        dw.read(tmp_path / "out.h5")

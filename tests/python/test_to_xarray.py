"""Survey.to_xarray, and its way through netCDF and into interpolate."""

import subprocess
import sys

import numpy as np
import pytest
import xarray
from released_objects import DATA

import diskwake as dw

SPECS = {
    "grid": "grid: {a: [40, 10, 20], chi: [0, 0.9], h0: 0.1, p: 0, q: [0, 1], b: matched}",
    "isco": "grid: {a_over_isco: [0.9, 2, 3, 5], chi: [0, 0.5, 0.9], mdot: 1}\n"
    "model: {background: alpha_disk}",
    "cases": "grid: {a: [20, 30], chi: 0}\ncases: [{h0: 0.1, p: 0, q: 0}, {h0: 0.05, p: 1, q: 0}]",
    "table": "grid: {a: [20, 25, 30], chi: 0, e: [0, 0.01]}\nmodel: {table: disk.csv}\n"
    "output: {modes: true}",
    "point": "grid: {a: 20, chi: 0, h0: 0.1, p: 0, q: 0}",
}
SIZES = {
    "grid": {"a": 3, "chi": 2, "q": 2},
    "isco": {"a_over_isco": 4, "chi": 3},
    "cases": {"case": 2, "a": 2},
    "table": {"a": 3, "e": 2},
    "point": {"index": 1},
}


@pytest.fixture(scope="module")
def surveys(diskwake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("xarray")
    rows = (f"{r},{1 / r},0.1\n" for r in np.geomspace(7, 200, 30))
    (folder / "disk.csv").write_text("r,surface_density,aspect_ratio\n" + "".join(rows))
    for name, text in SPECS.items():
        (folder / f"{name}.yaml").write_text(text)
        words = [diskwake, "run", f"{name}.yaml", "-o", f"{name}.h5"]
        subprocess.run(words, cwd=folder, check=True, capture_output=True)
    return {name: dw.read(folder / f"{name}.h5") for name in SPECS}


def assert_holds(dataset, survey):
    frame = dataset.to_dataframe().reset_index().sort_values("index")
    for name in survey.results.dtype.names:
        np.testing.assert_array_equal(frame[name], np.sort(survey.results, order="index")[name])
        assert dataset[name].attrs["units"] == survey.units[name]


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
@pytest.mark.parametrize("name", SPECS)
def test_it_has_every_row_and_survives_netcdf(surveys, tmp_path, name, engine):
    survey = surveys[name]
    dataset = survey.to_xarray()
    assert list(dataset["torque"].sizes.items()) == list(SIZES[name].items())
    dataset.to_netcdf(tmp_path / "survey.nc", engine=engine)
    loaded = xarray.load_dataset(tmp_path / "survey.nc", engine=engine)
    assert_holds(loaded, survey)
    assert loaded.attrs["spec"] == SPECS[name]
    assert loaded.attrs["tolerance"] == survey.settings["tolerance"]
    if name in ("cases", "point"):
        return
    f, expected = dw.interpolate(loaded), dw.interpolate(survey)
    assert (f.fixed, f.settings, f.columns) == (expected.fixed, expected.settings, expected.columns)
    np.testing.assert_array_equal(f.disk_table, expected.disk_table)
    point = [0.9 * nodes[-1] + 0.1 * nodes[0] for nodes in f.axes.values()]
    assert f.scalar(*point) == pytest.approx(expected.scalar(*point), rel=1e-9)


def test_inputs_are_coordinates(surveys):
    dataset = surveys["cases"].to_xarray()
    assert dataset["h0"].dims == ("case",)
    assert dataset.coords["chi"].item() == 0
    row = surveys["isco"].to_xarray().sel(a_over_isco=2, chi=0)
    assert row["torque"].item() == surveys["isco"].select(a=12, chi=0)["torque"].item()
    assert row["a"].item() == 12


def test_a_selection_keeps_the_dimensions_that_it_fills(surveys):
    survey = surveys["grid"]
    for part, sizes in [
        (survey.select(chi=0), {"a": 3, "q": 2}),
        (survey.subset(np.arange(12)[::-1]), SIZES["grid"]),
        (survey.subset(range(7)), {"index": 7}),
        (survey.subset(np.zeros(12, bool)), {"index": 0}),
    ]:
        assert part.to_xarray().sizes == sizes
        assert_holds(part.to_xarray(), part)


def test_a_table_of_the_first_release_and_some_of_its_columns():
    for columns in None, ["torque"]:
        survey = dw.read(DATA / "format-1/table.h5", columns=columns)
        assert_holds(survey.to_xarray(), survey)


def test_xarray_is_optional(surveys, monkeypatch):
    code = "import sys, diskwake; print('xarray' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match="pip install xarray"):
        surveys["grid"].to_xarray()

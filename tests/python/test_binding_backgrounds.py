"""The backgrounds of diskwake.torque, and the forms that its table may take."""

import doctest
import pickle
import re
import subprocess

import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.table import MaskedColumn, QTable, Table

import diskwake as dw
from diskwake import _core, astro

R = np.geomspace(5, 500, 60)
COLUMNS = {"r": R, "surface_density": 3 / R + R / 900, "aspect_ratio": 0.04 + 0.2 / R}
CSV = pd.DataFrame(COLUMNS).to_csv(index=False)
ORBIT = {"a": 30, "chi": 0.5}


def saved(folder, text=CSV):
    (folder / "disk.csv").write_text(text, encoding="utf-8")
    return folder / "disk.csv"


def assert_same_rows(ours, theirs):
    assert ours.dtype.names == theirs.dtype.names
    for name in ours.dtype.names:
        np.testing.assert_array_equal(ours[name], theirs[name], err_msg=name)


@pytest.mark.parametrize(
    ("grid", "model", "keywords"),
    [
        (", mdot: 2", "background: alpha_disk", {"background": "alpha_disk", "mdot": 2}),
        (", h0: 0.03", "background: beta_disk", {"background": "beta_disk", "h0": 0.03}),
        ("", "background: table, table: disk.csv", {"table": COLUMNS}),
    ],
)
def test_it_gives_the_programs_rows(diskwake, tmp_path, grid, model, keywords):
    saved(tmp_path)
    (tmp_path / "spec.yaml").write_text(
        f"grid: {{a: [2, 5.1, 30, 1.0e+6], chi: 0.5{grid}}}\n"
        f"model: {{field: covariant, {model}}}\nsolver: {{boundary: open, tolerance: 1e-4}}\n"
    )
    subprocess.run([diskwake, "run", "spec.yaml", "-o", "out.h5"], cwd=tmp_path, check=True)
    settings = {"field": "covariant", "boundary": "open", "tolerance": 1e-4}
    rows = dw.torque([2, 5.1, 30, 1e6], 0.5, **settings, **keywords)
    assert_same_rows(rows, np.asarray(dw.read(tmp_path / "out.h5")))
    assert rows["status"][2] == "ok"


def test_results_hold_the_disk_at_the_orbit():
    far = dw.torque(1e4, 0, background="alpha_disk", mdot=100, tolerance=1e-2)
    assert (far["h0"], far["mdot"]) == pytest.approx((0.015, 100), rel=0.05)
    assert (far["p"], far["q"]) == pytest.approx((-1.5, 3), abs=0.05)
    again = dw.torque(1e4, 0, far["h0"], background="alpha_disk", tolerance=1e-2)
    assert again["mdot"] == pytest.approx(100)
    rows = dw.local_disk(R[5:-5], 0.5, table=COLUMNS)
    assert rows["surface_density"] == pytest.approx(COLUMNS["surface_density"][5:-5], rel=1e-3)
    assert rows["h0"] == pytest.approx(COLUMNS["aspect_ratio"][5:-5], rel=1e-3)
    assert np.isnan(rows["mdot"]).all()


def test_a_power_laws_row_can_be_passed_back_by_position():
    row = dw.torque(25, 0.5, 0.05, 1.5, 1, 0.4)
    assert np.isnan(row["mdot"])
    assert dw.torque(*(row[name] for name in dw.PARAMETERS))["torque"] == row["torque"]


def test_the_columns_have_room_for_every_status_and_all_flags():
    rows = dw.torque([2], 0, 0.05, 0, 0)
    for text in dw.COLUMNS["status"].choices:
        rows["status"] = text
        assert rows["status"][0] == text
    rows["flags"] = text = ",".join(dw.COLUMNS["flags"].choices)
    assert rows["flags"][0] == text


@pytest.mark.parametrize("model", [{"table": COLUMNS}, {"background": "beta_disk", "mdot": 2}])
def test_modes_and_profiles_take_every_background(model):
    modes = dw.modes(**ORBIT, **model)
    assert modes["torque"].sum() == pytest.approx(dw.torque(**ORBIT, **model)["torque"], rel=1e-5)
    assert dw.modes(**ORBIT, **model, m=12)["torque"] == modes["torque"][11]
    profile = dw.profiles(**ORBIT, **model, m=12, r=[149])
    assert profile["torque_cumulative"] == pytest.approx(modes["torque"][11], abs=1e-3)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"h0": 0.05, "p": 0}, "q is missing"),
        ({"h0": 0.05, "p": 0, "q": 0, "mdot": 1}, "mdot is no parameter of background power_law"),
        ({"background": "alpha_disk"}, "both missing"),
        ({"background": "alpha_disk", "h0": 0.05, "mdot": 1}, "both given"),
        ({"background": "beta_disk", "mdot": 1, "p": 0}, "p is no parameter"),
        ({"background": "beta_disk", "mdot": 0}, "mdot = 0 is past its limits"),
        ({"background": "beta_disk", "mdot": [1, np.nan]}, "mdot = nan is past its limits"),
        ({"background": "beta_disk", "h0": 0}, "h0 = 0 is past its limits"),
        ({"background": "table"}, "pass table="),
        ({"background": "alpha_disk", "mdot": 1, "table": COLUMNS}, "takes no table"),
        ({"table": COLUMNS, "h0": 0.05}, "h0 is no parameter of background table"),
        ({"table": COLUMNS, "method": "midpoint"}, "midpoint"),
    ],
)
def test_parameters_must_suit_the_background(keywords, message):
    for function in dw.torque, dw.modes, dw.local_disk:
        with pytest.raises(ValueError, match=message):
            function(**ORBIT, **keywords)


def test_a_missing_argument_is_a_type_error():
    with pytest.raises(TypeError, match="q is missing"):
        dw.torque(25, 0, 0.05, 0)


FORMS = {
    "path": saved,
    "name of a file": lambda folder: str(saved(folder)),
    "lists, descending": lambda _: {name: list(it[::-1]) for name, it in COLUMNS.items()},
    "structured array": lambda _: Table(COLUMNS).as_array(),
    "pandas": lambda _: pd.DataFrame(COLUMNS | {"table": "x", "T": 1.0}, index=R),
    "astropy": lambda _: Table(COLUMNS, units=["M", "g/cm2", None]),
    "astropy in Rs": lambda _: Table(COLUMNS | {"r": R / 2}, units=["Rs", None, None]),
    "quantities": lambda _: QTable(COLUMNS, units=[None, "g/cm2", ""]),
    "Disk": lambda _: astro.Disk(*COLUMNS.values(), radius_unit="M", density_unit="SI"),
    "DiskTable": lambda _: dw.DiskTable(**COLUMNS),
    "unpickled": lambda _: pickle.loads(pickle.dumps(dw.DiskTable(**COLUMNS))),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_form_of_a_table_gives_the_same_disk(tmp_path, form):
    expected = dw.local_disk(R, 0.5, table=COLUMNS)
    assert_same_rows(dw.local_disk(R, 0.5, table=form(tmp_path)), expected)


def test_a_sound_speed_and_its_units(tmp_path):
    speed = COLUMNS["aspect_ratio"] * R / (R**1.5 + 0.5)
    expected = dw.local_disk(**ORBIT, table=COLUMNS)["h0"]
    np.savetxt(tmp_path / "cs", np.c_[R / 2, R, speed * 299792.458], header="r/Rs Sigma cs [km/s]")
    for table in (
        dw.DiskTable(R, 1, sound_speed=speed),
        dw.DiskTable(R, 1, sound_speed=speed * 299792458 * units.m / units.s),
        tmp_path / "cs",
    ):
        assert dw.local_disk(**ORBIT, table=table)["h0"] == pytest.approx(expected, rel=1e-4)


def test_a_table_is_smoothed_once_and_again_when_it_changes(tmp_path, monkeypatch):
    calls, smooth = [], _core.smooth_table
    monkeypatch.setattr(_core, "smooth_table", lambda *it: calls.append(it) or smooth(*it))
    columns = COLUMNS | {"aspect_ratio": np.full(R.size, 0.0321)}
    for expected, h0 in enumerate([0.0321, 0.0654], start=1):
        columns["aspect_ratio"][:] = h0
        dw.DiskTable(**columns).write(tmp_path / "disk.csv")
        for table in [columns, tmp_path / "disk.csv"] * 2:
            assert dw.local_disk(**ORBIT, table=table)["h0"] == pytest.approx(h0)
        assert len(calls) == expected


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"r": R, "sigma": R}, "has the columns r, sigma: give r, surface_density"),
        (COLUMNS | {"sound_speed": R / 1e4}, "exactly one"),
        (COLUMNS | {"surface_density": R[1:]}, "equally long"),
        (COLUMNS | {"surface_density": ["many"] * R.size}, "surface_density is not a column of"),
        (COLUMNS | {"surface_density": MaskedColumn(R, mask=R > 99)}, "masked"),
        (COLUMNS | {"surface_density": units.Dex(R * units.g / units.cm**2)}, "mass per area"),
        (COLUMNS | {"r": R * units.pc}, "r is in 'pc'"),
        (COLUMNS | {"r": np.r_[R[:3], 1, R[4:]]}, "^at index 3, r = 1: .*out of order"),
        ({name: [] for name in COLUMNS}, "^the table has 0 rows"),
    ],
)
def test_bad_columns_are_refused(table, message):
    with pytest.raises(ValueError, match=message):
        dw.torque(**ORBIT, table=table)


def test_columns_without_names_are_refused():
    with pytest.raises(TypeError, match="columns named r, surface_density"):
        dw.torque(**ORBIT, table=np.array(list(COLUMNS.values())).T)


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("r,sigma,H/r\n10,1,.05\n\n20,-1,.05\n30,1,.05", 4, "surface_density = -1"),
        ("r,sigma,H/r\n10,1,.05\n20,x,.05", 3, "'x'"),
        ("r,sigma,H/r\n10,1,.05\n10,2,.05\n20,1,.05", 3, "same radius"),
        ("r,sigma,H/r\n10,1,.05", 1, "1 row"),
        ("r,sigma,cs\n10,1,3e4\n20,1,2e4", 2, "speed of light"),
        ("r,sigma,cs,H/r\n10,1,.1,.1\n20,1,.1,.1", 1, "same quantity"),
        ("r,rho,H/r\n10,1,.05\n20,1,.05", 1, "no column is named surface_density"),
        ("r [pc],sigma,H/r\n10,1,.05\n20,1,.05", 1, "r is in 'pc'"),
        ("r,sigma [g/cm^3],H/r\n10,1,.05\n20,1,.05", 1, "mass per area"),
        ("r,sigma [log g/cm2],H/r\n10,1,.05\n20,1,.05", 1, "mass per area"),
        ("# Radii are in Rs.\nr,sigma,H/r\n10,1,.05\n20,1,.05", 1, "gives r in 'Rs'"),
    ],
)
def test_a_bad_file_gets_the_same_line_as_from_the_program(diskwake, tmp_path, text, line, message):
    path = saved(tmp_path, text + "\n")
    with pytest.raises(astro.TableError, match=f"^{re.escape(str(path))}:{line}: .*{message}"):
        dw.torque(**ORBIT, table=path)
    point = [diskwake, "point", "--a=15", "--chi=0", "--background=table", f"--table={path}"]
    assert f"{path}:{line}:" in subprocess.run(point, capture_output=True, text=True).stderr


def test_the_example_in_the_docstring():
    assert doctest.testmod(dw.tables.disk_table) == (0, 4)

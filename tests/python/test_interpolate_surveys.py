"""diskwake.interpolate, on the program's files and against the solver at fresh points."""

import doctest
import io
import re
import subprocess

import interpolation_error
import numpy as np
import pandas as pd
import pytest
from astropy.table import Table

import diskwake as dw

RADII = np.geomspace(2, 400, 80)
DISK = dw.DiskTable(RADII, 1 / (1 + RADII / 30), sound_speed=0.02 / (1 + RADII / 10) ** 0.4)
SPEC = """
grid: {a_over_isco: {geomspace: [0.9, 9, 9]}, chi: {linspace: [0, 0.9, 4]}, mdot: [1, 1.5, 2]}
model: {background: alpha_disk}
solver: {tolerance: 1e-4}
"""


def assert_honest(f, fresh, usual_error):
    """The true errors seldom exceed the reported ones, and never by much. Most are small."""
    where = {name: fresh[name] for name in dw.PARAMETERS if name in [*f.axes, "a"]}
    found, errors = f(**where), f.error(**where)
    exceeds = [np.abs(found[name] - fresh[name]) > errors[name] for name in f.columns]
    assert np.mean(exceeds) < interpolation_error.LARGEST_SHARE
    for name in f.columns:
        true = np.abs(found[name] - fresh[name])
        assert np.all(true <= 2 * errors[name]), name
        assert np.median(true / np.maximum(1, np.abs(fresh[name]))) < usual_error, name


def uniform(low, high, count=12):
    return np.random.default_rng([count, int(100 * high)]).uniform(low, high, count)


@pytest.fixture(scope="module")
def folder(diskwake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("interpolate")
    (folder / "spec.yaml").write_text(SPEC)
    for words in (
        "run spec.yaml --shard 0/2 -o 0.h5",
        "run spec.yaml --shard 1/2 -o 1.h5",
        "merge 1.h5 0.h5 -o whole.h5",
    ):
        subprocess.run([diskwake, *words.split()], cwd=folder, check=True, capture_output=True)
    return folder


def test_merged_shards_over_a_over_isco(folder):
    f = dw.interpolate(folder / "whole.h5")
    assert list(f.axes) == ["a_over_isco", "chi", "mdot"]
    chi, ratio = uniform(0, 0.9), uniform(1.7, 9)
    fresh = dw.torque(ratio * dw.isco(chi), chi, mdot=uniform(1, 2), **f.settings)
    assert_honest(f, fresh, 0.02)
    assert f(a_over_isco=2, chi=0, mdot=1.2) == pytest.approx(f(a=12, chi=0, mdot=1.2))
    with pytest.raises(dw.OutsideGridError, match="inside_isco"):
        f(a=6.5, chi=0, mdot=1.2)
    with pytest.raises(ValueError, match="h0 is no input"):
        f(a=12, chi=0, mdot=1.2, h0=0.05)


def test_every_form_of_a_survey_gives_the_same_function(folder, diskwake):
    path, point = folder / "whole.h5", {"a": 12, "chi": 0.4, "mdot": 1.2}
    text = subprocess.check_output([diskwake, "show", path, "--csv"], text=True)
    f = dw.interpolate(str(path), ["torque", "h0"])
    for table in (
        dw.read(path),
        dw.read(path).results,
        pd.read_csv(io.StringIO(text), comment="#"),
        Table.read(text, format="ascii.csv", comment="#"),
    ):
        same = dw.interpolate(table, f.columns)
        assert same(**point) == pytest.approx(f(**point), rel=1e-9)
        assert same.flags(**point | {"a": [7, 40]}).tolist() == (
            f.flags(**point | {"a": [7, 40]}).tolist()
        )
    assert list(dw.interpolate(dw.read(path).select(chi=0, mdot=2)).axes) == ["a"]


def test_a_shard_is_refused_with_the_cure(folder):
    with pytest.raises(ValueError, match=r"no full grid.*shard 1/2.*diskwake merge"):
        dw.interpolate(folder / "1.h5")


def test_cases_are_refused_with_the_cure(diskwake, tmp_path):
    (tmp_path / "spec.yaml").write_text(
        "grid: {a: [20, 30, 40], chi: 0, h0: 0.1}\ncases: [{p: 0, q: 0}, {p: 1.5, q: 1}]\n"
    )
    subprocess.run([diskwake, "run", "spec.yaml", "-o", "out.h5"], cwd=tmp_path, check=True)
    with pytest.raises(ValueError, match=r"lacks 6, such as a = 20, p = 0, q = 1\..*select"):
        dw.interpolate(tmp_path / "out.h5")
    assert dw.interpolate(dw.read(tmp_path / "out.h5").select(p=0)).fixed["q"] == 0


@pytest.mark.parametrize(
    "model",
    [
        {"h0": 0.1, "p": 1, "q": 0.5, "dimensions": 3},
        {"h0": 0.05, "background": "beta_disk"},
        {"table": DISK},
    ],
    ids=["3-D", "beta disk", "table"],
)
def test_the_rows_of_torque_with_each_background(model):
    f = dw.interpolate(dw.torque(*np.ix_(np.geomspace(5, 60, 10), [0, 0.3, 0.6]), **model))
    assert list(f.axes) == ["a", "chi"]
    assert_honest(f, dw.torque(uniform(9, 60), uniform(0, 0.6), **model), 0.01)


def test_eccentric_orbits():
    model = {"chi": 0.5, "h0": 0.15, "p": 1, "q": 0.5, "tolerance": 1e-2}
    rows = dw.torque(a=np.c_[np.geomspace(12, 24, 7)], e=np.linspace(0, 0.2, 6), **model)
    f = dw.interpolate(rows)
    assert f.columns == ("torque", "power", "radial", "a_rate", "e_rate")
    fresh = dw.torque(a=uniform(12, 24, 100), e=np.r_[1e-6, 1e-3, uniform(0, 0.2, 98)], **model)
    assert_honest(f, fresh, 0.01)
    assert f(a=fresh["a"][0], e=1e-6).radial == pytest.approx(fresh["radial"][0], rel=0.02, abs=0)


def test_the_error_holds_where_echoes_make_the_torque_oscillate():
    a, chi = np.ix_(np.geomspace(7, 100, 37), np.linspace(0, 0.9, 13))
    rows = dw.torque(a, chi, h0=0.1, p=1.5, q=1, tolerance=1e-4)
    for step in 2, 3, 6:
        f, where = dw.interpolate(rows[::step, ::2], "torque"), {"a": a, "chi": chi}
        true, said = np.abs(f(**where).torque - rows["torque"]), f.error(**where).torque
        assert np.mean(true > said) < interpolation_error.LARGEST_SHARE
        assert 3 < np.median(said / np.maximum(true, 1e-15)) < 100


@pytest.mark.parametrize("name", [it for it in interpolation_error.NAMED if "3-D" not in it])
def test_the_error_is_useful_and_seldom_too_small(name):
    _, ratio, share = interpolation_error.judge(
        *interpolation_error.rows_and_truth(interpolation_error.NAMED[name])
    )
    assert 1 < ratio < interpolation_error.LARGEST_RATIO
    assert share < interpolation_error.LARGEST_SHARE


@pytest.mark.parametrize("point", [(2, 0.4, 1.2), (9, 0.9, 1)])
def test_the_example_in_c_gives_the_same(folder, build, point):
    words = [build / "tests/install/example_interpolate", folder / "whole.h5", *map(str, point)]
    numbers = re.findall(r"(?:= |\+- )(\S+)", subprocess.check_output(words, text=True))
    f = dw.interpolate(folder / "whole.h5", "torque")
    where = dict(zip(f.axes, point, strict=True))
    torque, error, *gradient = map(float, numbers)
    assert torque == pytest.approx(f(**where).torque, rel=1e-9)
    assert error == pytest.approx(f.error(**where).torque, rel=0.01)
    assert gradient == pytest.approx(list(f.gradient(**where).torque.values()), rel=1e-5)


def test_the_examples_in_the_manual(root):
    manual = doctest.testfile(
        str(root / "docs/interpolation.md"), module_relative=False, optionflags=doctest.ELLIPSIS
    )
    assert manual.attempted > 0
    assert manual.failed == 0

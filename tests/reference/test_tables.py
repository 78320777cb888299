"""The reference solver gives the stored values, and its command reports a wrong one."""

import csv
import shutil
from dataclasses import replace

import pytest

from . import tables
from .__main__ import main
from .damping import rates
from .damping.mode import Resolution as DampingResolution
from .eccentric.mode_sum import columns
from .eccentric.orbit import Orbit
from .mode import torques
from .model import Model, make_disk
from .three_d import mode_sum
from .three_d.mode import ALTERNATIVE, Modes
from .three_d.model import StratifiedModel

QUICK_LINE = 25  # of torques.csv: the thickest disk, which needs the fewest modes


def test_one_disk_is_regenerated(tmp_path):
    assert main(["-o", str(tmp_path), "--table=torques.csv", f"--lines={QUICK_LINE}"]) == 0
    header, row = (tmp_path / "torques.csv").read_text().splitlines()
    stored = (tables.DATA / "torques.csv").read_text().splitlines()
    assert header == stored[0]
    words, known = row.split(","), stored[QUICK_LINE - 1].split(",")
    assert words[:9] == known[:9]
    assert list(map(float, words[9:-1])) == pytest.approx(list(map(float, known[9:-1])), abs=1e-6)
    assert 1e-9 <= float(words[-1]) <= 1e-6


# Between them: both inner conditions and their blend, gamma, both fields, and Newtonian gravity.
@pytest.mark.parametrize("line", [2, 3, 4, 167, 182, 202])
def test_a_mode_is_regenerated(tmp_path, line):
    assert main(["-o", str(tmp_path), "--table=modes.csv", f"--lines={line}"]) == 0


# An alpha disk, a beta disk, and a power law whose ISCO is close to the photon orbit.
@pytest.mark.parametrize("line", [6, 11, 75])
def test_a_mode_of_a_real_disk_is_regenerated(tmp_path, line):
    assert main(["-o", str(tmp_path), "--table=real_disk_modes.csv", f"--lines={line}"]) == 0


# Between them: m = 0, ω < 0, ω = 0, all three conditions, and the edge of a cold disk.
@pytest.mark.parametrize(
    ("table", "lines"),
    [
        ("eccentric_modes.csv", ["132", "134", "135"]),
        ("eccentric_modes.csv", ["138", "140", "141", "143"]),
        ("eccentric_disk_modes.csv", ["26", "27", "28", "29"]),
    ],
    ids=["kerr", "newtonian", "beta disk"],
)
def test_modes_of_an_eccentric_orbit_are_regenerated(tmp_path, table, lines):
    assert main(["-o", str(tmp_path), f"--table={table}", "--lines", *lines]) == 0


def test_the_rates_of_an_eccentric_orbit_follow_from_its_torque_and_radial():
    """A whole sum takes minutes, so this takes the two sums from the table."""
    for row in tables.read("eccentric_torques.csv"):
        given = tables.inputs(row)
        e, _ = given.pop("e"), given.pop("b")
        disk = make_disk(**given)
        orbit = Orbit(disk.spacetime, disk.a, e)
        found = columns(disk, orbit, float(row["torque"]), float(row["radial"]))
        for name in filter(row.get, found):
            assert found[name] == pytest.approx(float(row[name]), rel=1e-8, abs=1e-8), row


def regenerated_and_stored(folder, table, line):
    assert main(["-o", str(folder), f"--table={table}", f"--lines={line}"]) == 0
    (row,) = csv.DictReader((folder / table).read_text().splitlines())
    return row, tables.read(table)[line - 2]


# Newtonian gravity, a spinning alpha disk, and a beta disk whose corotation is damped.
@pytest.mark.parametrize("line", [3, 10, 16])
def test_a_mode_in_three_dimensions_is_regenerated(tmp_path, line):
    row, stored = regenerated_and_stored(tmp_path, "modes_3d.csv", line)
    for name in ("torque", "first_n0", "second_n0", "first_n2", "second_n2"):
        assert float(row[name]) == pytest.approx(float(stored[name]), abs=1e-6)


def test_a_disk_in_three_dimensions_is_regenerated(tmp_path, monkeypatch):
    """With q = 0 the sum over n converges quickly, so the coarser resolution is enough."""
    monkeypatch.setattr(mode_sum, "STANDARD", ALTERNATIVE)
    monkeypatch.setattr(mode_sum, "ALTERNATIVE", replace(ALTERNATIVE, n_max=6, stages=5))
    row, stored = regenerated_and_stored(tmp_path, "torques_3d.csv", 15)
    for name in ("torque", "first_n0", "second_n0"):
        assert float(row[name]) == pytest.approx(float(stored[name]), abs=1e-3)


# Both inner conditions, both fields, and an alpha disk with its slow torque out to the cold edge.
def test_modes_with_cooling_are_regenerated(tmp_path):
    lines = ["2", "3", "6", "8", "11"]
    assert main(["-o", str(tmp_path), "--table=cooling_modes.csv", "--lines", *lines]) == 0


def test_a_disk_with_cooling_is_regenerated(tmp_path):
    assert main(["-o", str(tmp_path), "--table=cooling.csv", "--lines=13"]) == 0


@pytest.mark.parametrize("gravity", ["kerr", "newtonian"])
def test_slow_and_fast_cooling_give_adiabatic_and_isothermal_gas(gravity):
    def mode_4(**settings):
        return torques(Model(20, 0.5, 0.08, 1.5, 1, gravity=gravity, **settings).mode(4))

    assert mode_4(gamma=1.4, beta_cool=1e10) == pytest.approx(mode_4(gamma=1.4), abs=1e-8)
    isothermal = mode_4(thermodynamics="locally_isothermal")[0]
    assert mode_4(gamma=1.4, beta_cool=1e-10)[0] == pytest.approx(isothermal, abs=1e-8)


# Newtonian gravity, a spinning alpha disk, and a beta disk with another gamma.
@pytest.mark.parametrize("line", [3, 6, 11])
def test_an_adiabatic_mode_in_three_dimensions_is_regenerated(tmp_path, line):
    row, stored = regenerated_and_stored(tmp_path, "modes_3d_adiabatic.csv", line)
    for name in ("torque", "first", "second"):
        assert float(row[name]) == pytest.approx(float(stored[name]), abs=1e-6)


def test_a_polytrope_with_gamma_1_and_one_temperature_is_isothermal():
    """The two have different bases, fields and linear systems."""
    isothermal, adiabatic = (
        mode_sum.single_mode(StratifiedModel(12, 0.5, 0.05, 1, 0, thermodynamics=it), 5)[0]
        for it in ("locally_isothermal", "adiabatic")
    )
    assert adiabatic["torque"] == pytest.approx(isothermal["torque"], abs=1e-5)


def test_settings_that_contradict_each_other_are_refused():
    disk = 12, 0, 0.05, 1, 1
    with pytest.raises(ValueError, match="beta_cool needs"):
        Model(*disk, beta_cool=1, thermodynamics="adiabatic")
    with pytest.raises(ValueError, match="gamma needs"):
        StratifiedModel(*disk, gamma=1.4)
    with pytest.raises(ValueError, match="needs PolytropeModes"):
        Modes(StratifiedModel(*disk, thermodynamics="adiabatic"))


def test_the_damping_of_a_spinning_orbit_is_regenerated():
    """A coarse resolution is enough for four decimals."""
    row = tables.read("damping.csv")[11]
    coarse = DampingResolution(step_in_m=0.6, direct_components=5, nodes_in_n=3, stages=5, ratio=2)
    for name, value in rates.columns(**tables.inputs(row), resolution=coarse).items():
        assert value == pytest.approx(float(row[name]), abs=1e-4)


def test_a_wrong_stored_value_is_reported(tmp_path, monkeypatch, capsys):
    data = shutil.copytree(tables.DATA, tmp_path / "data")
    modes = data / "modes.csv"
    modes.write_text(modes.read_text().replace("-5.0411005437e-02", "-5.0411025437e-02"))
    monkeypatch.setattr(tables, "DATA", data)
    assert main(["-o", str(tmp_path), "--table=modes.csv", "--lines=2"]) == 1
    assert "modes.csv:2: torque DIFFERS by 2.0e-08" in capsys.readouterr().out


def test_the_stored_tables_are_never_replaced(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["-o", str(tables.DATA), "--table=modes.csv", "--lines=1"])
    assert "give another folder" in capsys.readouterr().err

"""Surveys with a cooling time or a matched softening: their bits, their axes, and their exports."""

import numpy as np
import pytest
from engine_tools import BLOCK, POINTS, UNSPLIT, Program, assert_same_bits_after_any_run

import diskwake as dw

GRID = "grid:\n  a: {geomspace: [5, 60, 8]}\n  chi: [0, 0.9]\n"
SPECS = {
    "alpha_disk": GRID + "  mdot: 1\n  beta_cool: [0.1, 14]\n"
    "model: {background: alpha_disk, gamma: 4/3}\n",
    "table": GRID + "  beta_cool: {geomspace: [1e-4, 1e6, 3]}\nmodel: {table: disk.csv}\n",
    "shared": "grid: {a: 20, chi: 0.9, h0: 0.01, p: 1, q: 1, beta_cool: 1}\n"
    "model: {gamma: 1.4}\noutput: {modes: true}\n",
    "matched": GRID + "  h0: 0.05\n  p: 1\n  q: [0, 1]\n  b: matched\n",
}


@pytest.fixture
def program(program):
    return program.with_specs(SPECS)


@pytest.fixture(scope="module")
def plain(diskwake, mpirun, tmp_path_factory):
    program = Program(diskwake, mpirun, tmp_path_factory.mktemp("cooling"))
    return program.with_tables(SPECS, UNSPLIT)


@pytest.mark.parametrize("name", SPECS)
def test_ranks_kills_and_shards_change_no_bit(program, plain, name):
    assert_same_bits_after_any_run(program, plain, name, BLOCK if name == "shared" else POINTS)


def test_the_cooling_time_is_the_fastest_axis_and_implies_the_gas(plain):
    survey = dw.read(plain.folder / "alpha_disk.h5")
    assert survey.settings["thermodynamics"] == "cooling"
    assert list(survey.axes.items())[-1] == ("beta_cool", 2)
    assert survey["beta_cool"][:4].tolist() == [0.1, 14, 0.1, 14]
    assert survey.results.dtype.names[-4:] == (
        "beta_cool",
        "e_damping",
        "i_damping",
        "torque_model_error",
    )
    again = dw.torque(**{name: survey[name] for name in survey.inputs}, **survey.settings)
    np.testing.assert_array_equal(again["torque"], survey["torque"])


def test_a_matched_softening_is_stored_as_its_value(plain):
    survey = dw.read(plain.folder / "matched.h5")
    assert "b" not in survey.axes
    disks = {name: survey[name] for name in ("a", "chi", "h0", "p", "q")}
    np.testing.assert_array_equal(survey["b"], dw.local_disk(**disks, b="matched")["b"])
    np.testing.assert_array_equal(survey["torque"], dw.torque(**disks, b=survey["b"])["torque"])


@pytest.mark.parametrize(("name", "model"), [("shared", "{gamma: 1.4}"), ("matched", "{}")])
def test_an_export_can_be_run_again(program, plain, name, model):
    program.spec(plain("show", f"{name}.h5", "--csv").stdout, "rows.csv")
    output = "output: {modes: true}" if name == "shared" else ""
    program("run", program.spec(f"cases: rows.csv\nmodel: {model}\n{output}"), "-o", "again.h5")
    assert program.rows("again.h5") == plain.rows(f"{name}.h5")

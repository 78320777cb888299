"""diskwake.torque and its neighbours."""

import csv
import doctest
import json
import os
import pickle
import signal
import subprocess
import sys
import threading

import h5py
import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.table import Table

import diskwake as dw

DISK = {"a": 25, "chi": 0.5, "h0": 0.05, "p": 1.5, "q": 1}
# Hours of work.
ENDLESS = {**DISK, "a": np.linspace(20, 30, 100_000), "method": "midpoint"}


def test_it_gives_every_column_of_the_programs_table(diskwake, tmp_path):
    (tmp_path / "spec.yaml").write_text(
        "grid: {a: [5, 6.5, 40, 3000], chi: [0, 0.9], h0: [0.03, 0.3], p: [0, 10], q: 0, b: 0.4}\n"
        "model: {gamma: 1.4}\nsolver: {tolerance: 1e-4}\n"
    )
    subprocess.run([diskwake, "run", "spec.yaml", "-o", "out.h5"], cwd=tmp_path, check=True)
    with h5py.File(tmp_path / "out.h5") as file:
        expected = file["results"][()]

    grid = np.ix_([5, 6.5, 40, 3000], [0, 0.9], [0.03, 0.3], [0, 10])
    table = dw.torque(*grid, q=0, b=0.4, gamma=1.4, tolerance=1e-4)

    assert table.shape == (4, 2, 2, 2)
    assert table.dtype.names == expected.dtype.names
    for name in table.dtype.names:
        np.testing.assert_array_equal(table[name].ravel(), expected[name].astype(table.dtype[name]))
    assert {"ok", "inside_isco", "no_equilibrium"} <= set(table["status"].flat)
    assert {"", "near_isco"} <= {name for text in table["flags"].flat for name in text.split(",")}


def test_it_meets_reference_values(root):
    lines = (root / "tests/data/torques.csv").read_text().splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    for row in rows[::10]:
        numbers = {name: float(row[name]) for name in ["a", "chi", "h0", "p", "q", "b", "gamma"]}
        result = dw.torque(**numbers, gravity=row["gravity"], field=row["field"])
        truth = float(row["torque"])
        allowed = 1e-6 * max(1, abs(truth)) + float(row["uncertainty"])
        assert result["torque"] == pytest.approx(truth, abs=allowed)


def test_scalars_give_one_record_of_plain_values():
    row = dw.torque(**DISK)
    assert isinstance(row["torque"], float)
    assert isinstance(row["status"], str)
    assert row["b"] == 0.6


def test_any_layout_and_type_of_array_gives_the_same_rows():
    radii = np.array([[20, 30, 40], [50, 60, 70]])
    expected = [[dw.torque(**DISK | {"a": a})["torque"] for a in row] for row in radii.T]
    for a in radii.T, radii.T.astype(">f4"), radii.T.tolist(), pd.DataFrame(radii.T):
        assert dw.torque(**DISK | {"a": a})["torque"].tolist() == expected
    assert dw.torque(**DISK | {"a": np.empty((0, 3))}).shape == (0, 3)


def test_pandas_and_astropy_take_the_table():
    table = dw.torque(**DISK | {"a": [3, 25]})
    assert pd.DataFrame(table)["status"].tolist() == ["inside_isco", "ok"]
    assert Table(table)["torque"][1] == table["torque"][1]


@pytest.mark.parametrize("a", [25, [[25], [30]]])
def test_pandas_and_astropy_take_any_shape_once_it_is_flat(a):
    rows = dw.torque(**DISK | {"a": a})
    for table in pd.DataFrame(rows.ravel()), Table(rows.ravel()):
        assert list(table["a"]) == np.ravel(a).tolist()


def test_a_over_isco_gives_the_bits_of_a_spec(diskwake, tmp_path):
    ratios, spins, gas = [1.7, 3.3], [-0.7, 0.123, 0.998], {"h0": 0.05, "p": 1.5, "q": 1}
    (tmp_path / "spec.json").write_text(
        json.dumps({"grid": {"a_over_isco": ratios, "chi": spins, **gas}})
    )
    subprocess.run([diskwake, "run", "spec.json", "-o", "out.h5"], cwd=tmp_path, check=True)
    expected = dw.read(tmp_path / "out.h5")
    grid = {"a_over_isco": np.c_[ratios], "chi": spins, **gas}
    for name in "a", "torque":
        assert dw.torque(**grid)[name].ravel().tolist() == expected[name].tolist()
    assert dw.local_disk(**grid)["a"].ravel().tolist() == expected["a"].tolist()
    for call, more in (dw.modes, {"m": 3}), (dw.profiles, {"m": 3, "r": 20}):
        by_ratio = call(a_over_isco=ratios[0], chi=spins[0], **gas, **more)
        assert by_ratio.tolist() == call(expected["a"][0], spins[0], **gas, **more).tolist()


def test_the_published_defaults_are_the_ones_used():
    defaults = {name: field.default for name, field in dw.SETTINGS.items()}
    assert defaults["m_max"] == "auto"
    assert dw.torque(**DISK, **defaults).tobytes() == dw.torque(**DISK).tobytes()
    assert dw.torque(**DISK, gravity="Newtonian", m_max=7)["modes"] == 7


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"h0": [0.05, 0.5]}, ValueError, "h0 = 0.5 is past its limits"),
        ({"q": 5.000000000000001}, ValueError, r"q = 5\.0000000000000009 is past its limits"),
        ({"m_max": 7.000000000000001}, ValueError, r"m_max = 7\.000000000000000\d+ is past"),
        ({"a": np.nan}, ValueError, "a = nan"),
        ({"a": None}, TypeError, "a is missing: .* or as a_over_isco"),
        ({"a_over_isco": 2}, TypeError, "both give the radius"),
        ({"a": None, "a_over_isco": 0.01}, ValueError, "a_over_isco and chi, a = 0.04"),
        ({"a": None, "a_over_isco": 2, "chi": 2}, ValueError, "^chi = 2 is past"),
        ({"a": None, "a_over_isco": 2, "chi": None}, TypeError, "chi is missing"),
        ({"a": [20, 30], "p": [0, 1, 2]}, ValueError, "broadcast"),
        ({"a": 25 + 1j}, ValueError, "complex"),
        ({"a": np.ma.array([20, 30], mask=[0, 1])}, ValueError, "masked"),
        ({"a": 25 * units.au}, ValueError, "has a unit"),
        ({"tolerance": 0}, ValueError, "tolerance = 0 is past its limits"),
        ({"tolerance": [1e-3, 1e-4]}, ValueError, "give one number"),
        ({"m_max": 2.5}, ValueError, "whole number"),
        ({"m_max": 2**32 + 5}, ValueError, "past its limits"),
        ({"m_min": 9, "m_max": 3}, ValueError, "m_m"),
        ({"gravity": "einstein"}, ValueError, "one of kerr, newtonian"),
        ({"tolerence": 1e-3}, TypeError, "did you mean 'tolerance'"),
    ],
)
def test_bad_input_is_refused_with_its_cure(change, error, message):
    with pytest.raises(error, match=message):
        dw.torque(**DISK | change)


def test_too_many_parameters_by_position():
    with pytest.raises(TypeError, match="by position"):
        dw.torque(*[0.1] * (len(dw.PARAMETERS) + 1))


def test_tables_of_fields_survive_pickling_and_stay_read_only():
    for table in dw.PARAMETERS, dw.SETTINGS, dw.COLUMNS, dw.MODE_COLUMNS:
        copy = pickle.loads(pickle.dumps(table))
        assert list(copy.items()) == list(table.items())
        with pytest.raises(TypeError):
            copy["x"] = dw.PARAMETERS["a"]
    assert list(dw.PARAMETERS | dw.COLUMNS) == [*dw.PARAMETERS, *dw.COLUMNS]


def test_results_survive_pickling():
    several = dw.torque(**DISK | {"a": [25, 30]})
    for result in dw.torque(**DISK), several, dw.modes(**DISK, m=2), dw.profiles(**DISK, m=2, r=30):
        copy = pickle.loads(pickle.dumps(result))
        assert (copy.dtype, copy.tobytes()) == (result.dtype, result.tobytes())


def test_modes_add_up_to_the_torque():
    modes, row = dw.modes(**DISK), dw.torque(**DISK)
    assert modes["m"].tolist() == list(range(1, len(modes) + 1))
    for name in "torque", "torque_inner", "torque_outer":
        assert modes[name].sum() == pytest.approx(row[name], rel=2e-6, abs=2e-6)
    assert dw.modes(**DISK, m=[12, 3]).tolist() == modes[[11, 2]].tolist()


def test_modes_of_a_disk_without_a_torque():
    inside = DISK | {"a": 2}
    with pytest.warns(RuntimeWarning, match="^inside_isco: .*raise a") as caught:
        rows = dw.modes(**inside), dw.modes(**inside, m=3), dw.profiles(**inside, m=3, r=9)
    assert [it.filename for it in caught] == [__file__] * 3
    assert len(rows[0]) == 0
    assert np.isnan([rows[1]["torque"].item(), rows[2]["flux"].item()]).all()


@pytest.mark.parametrize("change", [{"m": 0}, {"m": 1.5}, {"m": 2**32 + 1}, {"a": [20, 30]}])
def test_modes_refuses_bad_input(change):
    with pytest.raises(ValueError, match=r"whole numbers|one disk"):
        dw.modes(**DISK | change)


def test_profiles_have_each_quantity_in_its_column():
    r = np.linspace(26.5, 30, 701)
    table = dw.profiles(**DISK, m=[3, 8], r=r)
    assert table.shape == (2, 701)
    assert table["m"][:, 0].tolist() == [3, 8]
    assert table["r"][1].tolist() == r.tolist()
    assert np.all(table["enthalpy"].imag != 0)
    for total, slope in ("torque_cumulative", "torque_density"), ("flux", "flux_gradient"):
        numerical = np.gradient(table[total], r, axis=1, edge_order=2)
        np.testing.assert_allclose(numerical, table[slope], atol=2e-3 * abs(table[slope]).max())
    with pytest.raises(ValueError, match="radi"):
        dw.profiles(**DISK, m=3, r=r[::-1])


def test_isco():
    np.testing.assert_allclose(dw.isco([-1, 0, 1]), [9, 6, 1], rtol=1e-12)
    with pytest.raises(ValueError, match="chi"):
        dw.isco(1.1)


def test_pressureless_is_the_tables_column():
    table = dw.torque(**DISK | {"a": [3, 25, 100]})
    formula = dw.pressureless(table["a"], 0.5, 0.05, 1.5, table["m45_lindblad"])
    np.testing.assert_array_equal(formula, table["torque_pressureless"])


def test_another_thread_runs_meanwhile_and_its_interrupt_ends_the_call(monkeypatch):
    solve, entering = dw.solver._core.torque, threading.Event()

    def announce_and_solve(*arguments):
        entering.set()
        return solve(*arguments)

    def interrupt():
        entering.wait()
        os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(dw.solver._core, "torque", announce_and_solve)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    interval = sys.getswitchinterval()
    # Python then never takes the GIL from this thread. So after the announcement, the other thread
    # can run only when the solver has released the GIL.
    sys.setswitchinterval(1000)
    try:
        threading.Thread(target=interrupt, daemon=True).start()
        with pytest.raises(KeyboardInterrupt) as caught:
            dw.torque(**ENDLESS)
    finally:
        sys.setswitchinterval(interval)
        signal.signal(signal.SIGINT, handler)
    assert "return solve" in str(caught.traceback[-1].statement)
    assert dw.torque(**DISK)["status"] == "ok"


def test_the_examples_in_docstrings_and_in_the_manual(root):
    assert doctest.testmod(dw.solver) == (0, 11)
    manual = doctest.testfile(str(root / "docs/library.md"), module_relative=False)
    assert manual.attempted > 0
    assert manual.failed == 0

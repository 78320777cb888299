"""dimensions=3 in diskwake.torque and its neighbours."""

import numpy as np
import pytest

import diskwake as dw

DISK = {"a": 8, "chi": 0.9, "h0": 0.1, "p": -1, "q": 0.5}
THREE_D = {**DISK, "dimensions": 3}
CALLS = {
    "torque": dw.torque,
    "local_disk": dw.local_disk,
    "modes": dw.modes,
    "one mode": lambda **keywords: dw.modes(m=2, **keywords),
    "profiles": lambda **keywords: dw.profiles(m=2, r=9, **keywords),
}
each_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


# The values in this file are those of a slow solver that shares no code with the library.
@pytest.mark.parametrize(
    ("disk", "truth", "uncertainty"),
    [
        (DISK, 1.56699, 1.6e-3),
        ({"a": 1, "chi": 0, "h0": 0.05, "p": 1, "q": 0.5, "gravity": "newtonian"}, 2.17895, 1.6e-3),
        ({"a": 12, "chi": 0.9, "h0": 0.08, "background": "alpha_disk"}, 2.47723, 3.1e-3),
        ({"a": 10, "chi": 0, "h0": 0.02, "background": "beta_disk"}, -1.31325, 7.7e-3),
    ],
)
def test_it_meets_reference_values(disk, truth, uncertainty):
    row = dw.torque(**disk, dimensions=3)
    assert row["status"] == "ok"
    assert row["torque"] == pytest.approx(truth, abs=5e-3 * abs(truth) + uncertainty)


def test_a_table_of_a_power_law_meets_its_reference_value():
    r = np.geomspace(2, 200, 200)
    table = dw.DiskTable(r, np.ones_like(r), sound_speed=0.05 / np.sqrt(10))
    row = dw.torque(a=10, chi=0, table=table, dimensions=3)
    assert row["torque"] == pytest.approx(1.32067, rel=5e-3)


def test_modes_meet_reference_values_and_add_up():
    modes, row = dw.modes(**THREE_D), dw.torque(**THREE_D)
    truth = [-0.1659020, -0.003984077, 0.08488803, 0.01429185]
    assert dw.modes(**THREE_D, m=[1, 2, 10, 30])["torque"] == pytest.approx(truth, abs=2e-4)
    assert modes["m"].tolist() == list(range(1, row["modes"] + 1))
    assert modes["torque"].sum() == pytest.approx(row["torque"], rel=0.005 + row["torque_error"])


def test_only_settings_that_are_not_named_change_their_default():
    named = {"field": "covariant", "thermodynamics": "locally_isothermal", "tolerance": 1e-2}
    usual = dw.torque(**THREE_D)
    assert dw.torque(**THREE_D, **named).tobytes() == usual.tobytes()
    # This tolerance is the default of two dimensions, but here the caller has named it.
    finer = dw.modes(**THREE_D, m=1, tolerance=1e-6)
    assert finer["torque_error"] < dw.modes(**THREE_D, m=1)["torque_error"]
    assert dw.torque(**DISK, dimensions=2).tobytes() == dw.torque(**DISK).tobytes()


def test_columns_without_a_meaning_are_nan_and_can_be_passed_back():
    row = dw.torque(**THREE_D)
    assert np.isnan([row["b"], row["torque_lindblad"], row["torque_inner"]]).all()
    assert np.isnan(dw.local_disk(**THREE_D)["b"])
    again = {name: row[name] for name in dw.PARAMETERS}
    assert dw.torque(**again, dimensions=3).tobytes() == row.tobytes()
    with pytest.raises(ValueError, match="b = nan"):
        dw.torque(**again)


@each_call
@pytest.mark.parametrize(
    ("change", "cure"),
    [
        ({"b": 0.6}, "b is no parameter in three dimensions.*leave it out"),
        ({"field": "coordinate"}, "leave field out"),
        ({"beta_cool": 1}, "choose one of its limits"),
        ({"gamma": 1.4}, "leave gamma out"),
        ({"method": "midpoint"}, "choose spectral"),
        ({"boundary": "paper"}, "leave boundary out"),
        ({"dimensions": 4}, "dimensions = 4 is past its limits"),
    ],
)
def test_contradictions_are_refused_with_the_cure(call, change, cure):
    with pytest.raises(ValueError, match=cure):
        call(**THREE_D | change)


def test_b_is_refused_by_position_too():
    with pytest.raises(ValueError, match="b is no parameter"):
        dw.torque(*DISK.values(), 0.6, dimensions=3)


def test_profiles_are_refused_with_the_reason():
    with pytest.raises(ValueError, match=r"no radial profiles.*choose dimensions 2"):
        CALLS["profiles"](**THREE_D)

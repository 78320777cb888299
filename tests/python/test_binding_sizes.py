"""A call that is too large is refused at once, and one that is long says so first."""

import re
import subprocess
import sys

import numpy as np
import pytest

import diskwake as dw
from diskwake import _machine

DISK = {"a": 50, "chi": 0, "h0": 0.05, "p": 1, "q": 1}
RADII = np.linspace(10, 200, 100)
WIDE = {"a": np.linspace(10, 20, 10**5)[:, None], "chi": np.linspace(0, 0.9, 10**5)}
NEGLIGIBLE = r"modes past m = \d+ are negligible.* about \d+ s, past the limit of 10 s.*: lower "
MEMORY = r" need about [\d,.]+ GB, past the limit of 8\.0 GB of memory for this process: \w+"


class WorkBeganError(Exception):
    pass


@pytest.fixture
def no_work(monkeypatch):
    """Ends a call where it would begin to solve."""

    def begin(*_, **__):
        raise WorkBeganError

    for name in "torque", "summed_modes", "modes", "profiles":
        monkeypatch.setattr(dw.solver._core, name, begin)


@pytest.mark.parametrize(
    ("call", "change", "message"),
    [
        (dw.modes, {"e": 0.1, "m": 10**6}, NEGLIGIBLE + "the mode numbers"),
        (dw.modes, {"e": 0.1, "m": range(10**4), "n": "all"}, NEGLIGIBLE),
        (dw.modes, {"m": range(1, 10**6), "h0": 1e-4, "tolerance": 1e-9}, NEGLIGIBLE),
        (dw.modes, {"m": range(1, 10**6), "dimensions": 3}, NEGLIGIBLE),
        (dw.modes, {"m_max": 10**7, "h0": 1e-4}, NEGLIGIBLE + "m_max"),
        (dw.torque, {"m_max": 10**7, "h0": 1e-4, "modes": True}, NEGLIGIBLE + "m_max"),
        (dw.torque, {"m_max": 10**6, "h0": 1e-3, "method": "midpoint"}, NEGLIGIBLE + "m_max"),
        (dw.torque, {"m_min": 10**5, "modes": True, "dimensions": 3}, NEGLIGIBLE + "m_min"),
        (dw.torque, {"m_max": 10**5, "e": 0.1, "workers": 2}, NEGLIGIBLE + "m_max"),
        (dw.torque, {"m_min": 10**5, "e": 0.1, "progress": False}, NEGLIGIBLE + "m_min"),
        (dw.profiles, {"m": 10**7, "r": RADII}, NEGLIGIBLE),
        (dw.profiles, {"h0": 1e-4, "m": 10**4, "r": RADII}, r"radians .* limit of 1e\+07: keep"),
        (
            dw.modes,
            {"h0": 0.01, "e": 0.7, "m": 5000, "tolerance": 1e-2},
            "GB, past the limit of 1 GB: lower m",
        ),
        (dw.modes, {"m": range(1, 10**30)}, "values of m" + MEMORY),
        (
            dw.modes,
            {"e": 0.1, "m": range(10**4), "n": range(10**5)},
            "1,000,000,000 modes" + MEMORY,
        ),
        (dw.modes, {"m_max": 10**4, "n": range(10**5)}, "1,000,000,000 modes" + MEMORY),
        (dw.profiles, {"m": range(1, 999), "r": WIDE["a"]}, "998 values of m" + MEMORY),
        (dw.torque, WIDE, r"points of the shapes a \(100000, 1\), chi \(100000,\)" + MEMORY),
        (dw.local_disk, WIDE, MEMORY),
        (dw.torque, {"e": np.broadcast_to(0, (10**6, 10**6))}, "values of e" + MEMORY),
        (dw.torque, dict(zip(DISK, np.ix_(*[WIDE["chi"]] * 5), strict=True)), MEMORY),
    ],
)
def test_an_oversized_call_names_its_size_the_limit_and_the_cure(
    call, change, message, monkeypatch
):
    monkeypatch.setattr(_machine, "memory", lambda: 8e9)
    with pytest.raises(ValueError, match=message):
        call(**DISK | change)


def test_formulas_and_interpolators_refuse_oversized_shapes(monkeypatch):
    monkeypatch.setattr(_machine, "memory", lambda: 8e9)
    with pytest.raises(ValueError, match=MEMORY):
        dw.pressureless(**WIDE, h0=0.05, p=1, m_max=10)
    function = dw.interpolate(dw.torque([[10], [20]], [0, 0.9], 0.05, 1, 1))
    with pytest.raises(ValueError, match=MEMORY):
        function(**WIDE)


@pytest.mark.parametrize("model", [{}, {"dimensions": 3}, {"method": "midpoint"}])
def test_one_very_high_mode_is_solved(model):
    assert abs(dw.modes(**DISK, **model, m=10**7)["torque"].item()) < 1e-12


@pytest.mark.parametrize("model", [{}, {"dimensions": 3}, {"boundary": "paper"}])
def test_a_sampled_sum_may_go_far_past_the_modes_that_matter(model):
    far, usual = dw.torque(**DISK, **model, m_max=10**7), dw.torque(**DISK, **model)
    assert far["status"] == "ok"
    assert abs(far["torque"] - usual["torque"]) <= far["torque_error"] + usual["torque_error"]


@pytest.mark.parametrize("model", [{"modes": True}, {"method": "midpoint"}])
def test_so_may_a_sum_of_every_mode(model):
    thick = DISK | {"h0": 0.2, "b": 2} | model
    far, usual = dw.torque(**thick, m_max=10**5), dw.torque(**thick)
    assert (far["status"], far["modes"]) == ("ok", 10**5)
    assert far["torque"] == pytest.approx(usual["torque"], abs=1e-6)


def test_the_papers_boundary_has_no_profile_of_a_very_high_mode():
    with pytest.raises(ValueError, match=r"limit of \d+ for a profile with boundary paper"):
        dw.profiles(**DISK, boundary="paper", m=10**6, r=[50.01])


def test_a_refused_orbit_gives_its_size_in_a_warning():
    size = r"^too_many_modes: the orbit needs about \S+ modes and \S+ GB, and the limits .*: "
    with pytest.warns(RuntimeWarning, match=size + "do not ask .* asymptotic"):
        assert len(dw.modes(**DISK | {"h0": 0.001, "e": 0.5})) == 0
    with pytest.warns(RuntimeWarning, match=size + "lower m_min or m_max"):
        assert dw.torque(**DISK, e=0.1, m_max=10**7)["status"] == "too_many_modes"


@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize(
    ("call", "change", "is_told"),
    [
        (dw.torque, {"h0": 0.003, "e": 0.2}, True),
        (dw.torque, {"h0": 0.003, "e": 0.2, "progress": False}, False),
        (dw.torque, {"h0": 1e-4, "method": "midpoint"}, True),
        (dw.torque, {"a": np.linspace(20, 30, 10**5)}, True),
        (dw.torque, {"a": np.linspace(20, 30, 10**3)}, False),
        (dw.torque, {"e": 0.1}, False),
        (dw.modes, {"h0": 0.005, "e": 0.1}, True),
        (dw.modes, {"h0": 0.005, "e": 0.1, "m": range(1000)}, True),
        (dw.modes, {"h0": 0.005, "e": 0.1, "m": 2}, False),
        (dw.profiles, {"h0": 0.005, "m": range(1, 2000), "r": RADII}, True),
    ],
)
def test_a_long_call_tells_its_cost_first(call, change, is_told, capsys):
    with pytest.raises(WorkBeganError):
        call(**DISK | change)
    out, err = capsys.readouterr()
    assert not out
    assert bool(re.match(r"diskwake: this call takes roughly [\d.]+ (s|min|h) ", err)) == is_told
    assert err.count("\n") == is_told


def test_memory_is_limited_by_the_control_groups_above_the_process(tmp_path, monkeypatch):
    (tmp_path / "job/step").mkdir(parents=True)
    (tmp_path / "job/memory.max").write_text("123456789\n")
    (tmp_path / "job/step/memory.max").write_text("max\n")
    (tmp_path / "own").write_text("1:cpu:/other\n0::/job/step\n")
    monkeypatch.setattr(_machine, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(_machine, "_OWN_CONTROL_GROUPS", tmp_path / "own")
    assert _machine.memory() == 123456789


@pytest.mark.skipif(sys.platform != "linux", reason="macOS does not enforce ulimit -v")
def test_memory_is_limited_by_ulimit():
    code = (
        "import diskwake, resource; resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9));"
        "diskwake.torque([[20]] * 2000, [0] * 2000, 0.05, 1, 1)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert "past the limit of 1.0 GB" in done.stderr

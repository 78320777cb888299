"""The arguments workers and progress of diskwake.torque."""

import io
import os
import signal
import sys
import threading

import numpy as np
import pytest

import diskwake as dw
from diskwake import _workers

DISK = {"a": 15, "chi": 0.5, "h0": 0.1, "p": 1, "q": 0.5}
MANY = {**DISK, "a": np.linspace(2, 40, 20), "chi": [[0], [0.9]]}
ORBIT = {**DISK, "e": 0.1, "tolerance": 1e-2}
RADII = np.geomspace(2, 200, 50)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def record_calls(monkeypatch, name, before=lambda: None):
    """Return a list that receives the arguments of each call of this function of the library."""
    calls, function = [], getattr(_workers._core, name)

    def recorded(*arguments, **keywords):
        calls.append(arguments)
        before()
        return function(*arguments, **keywords)

    monkeypatch.setattr(_workers._core, name, recorded)
    return calls


@pytest.mark.parametrize(
    "call",
    [
        MANY,
        {"a": MANY["a"], "chi": 0, "mdot": 1, "background": "alpha_disk"},
        {"a": MANY["a"], "chi": 0, "table": dw.DiskTable(RADII, 1 / RADII, aspect_ratio=0.05)},
        ORBIT,
        ORBIT | {"modes": True, "e": 0.03},
        {"a": [[3], [20]], "chi": 0, "h0": 0.1, "background": "beta_disk"}
        | {"e": [0, 0.01, 0.1], "tolerance": 1e-2},
        DISK | {"a": np.empty((0, 2))},
    ],
    ids=["many", "alpha", "table", "one orbit", "every mode", "mixed", "none"],
)
def test_the_bits_are_those_of_one_worker(call, monkeypatch):
    monkeypatch.setattr(_workers, "_SHORTEST_TASK", 1e-4)
    alone, shared = dw.torque(**call), dw.torque(**call, workers=3, progress=True)
    assert (shared.shape, shared.tobytes()) == (alone.shape, alone.tobytes())


@pytest.mark.parametrize(("call", "function"), [(MANY, "torque"), (ORBIT, "modes")])
def test_the_threads_work_at_the_same_time(call, function, monkeypatch):
    monkeypatch.setattr(_workers, "_SHORTEST_TASK", 1e-4)
    meeting, arrived = threading.Barrier(3, timeout=60), threading.local()

    def meet_once():
        if not vars(arrived):
            arrived.once = meeting.wait()

    calls = record_calls(monkeypatch, function, meet_once)
    dw.torque(**call, workers=3)
    assert len(calls) > 3


def test_no_task_holds_much_of_the_work_when_costs_differ():
    e = np.r_[np.zeros(500), 0.05, 0.5, 0.01]
    profile, settings, disks = dw.solver._problem((), None, DISK | {"e": e})
    costs = np.frombuffer(_workers._core.costs(profile, settings, disks))
    assert costs.max() > 100 * costs.min()
    tasks, _ = _workers._SharedCall(profile, settings, disks).plan(costs, threads=2)
    assert sum(task.seconds for task in tasks) == pytest.approx(costs.sum())
    assert max(task.seconds for task in tasks) < costs.sum() / 20


@pytest.mark.parametrize(
    ("per_task", "on_node", "expected"),
    [("", "", 3), ("2", "3", 2), ("", "1", 1), ("64", "", 3), ("0", "many", 3)],
)
def test_all_cores_are_those_that_the_process_may_use(per_task, on_node, expected, monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", per_task)
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", on_node)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {4, 5, 9}, raising=False)
    assert _workers.thread_count(-1) == expected
    assert _workers.thread_count(5) == 5
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: 3)
    assert _workers.thread_count(-1) == expected


@pytest.mark.parametrize("workers", [0, -2, 1.5, "all"])
def test_a_bad_number_of_workers_is_refused(workers):
    with pytest.raises(ValueError, match="-1 for all cores"):
        dw.torque(**DISK, workers=workers)


def test_only_torque_takes_workers():
    with pytest.raises(TypeError, match=r"only diskwake\.torque takes it"):
        dw.modes(**DISK, workers=2)


def test_a_bad_disk_is_refused_before_any_is_solved(monkeypatch):
    calls = record_calls(monkeypatch, "torque")
    with pytest.raises(ValueError, match=r"h0 = 0\.5 is past its limits"):
        dw.torque(**DISK | {"h0": [0.05] * 100 + [0.5]}, workers=2)
    assert not calls


def test_an_interrupt_ends_every_thread_in_the_middle_of_its_disk(monkeypatch):
    solve, ends, first = _workers._core.torque, [], threading.Lock()

    def interrupt_and_solve(*arguments, **keywords):
        if first.acquire(blocking=False):
            signal.pthread_kill(threading.get_ident(), signal.SIGINT)
        try:
            return solve(*arguments, **keywords)
        except ValueError as error:
            ends.append(str(error))
            raise

    monkeypatch.setattr(_workers._core, "torque", interrupt_and_solve)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):  # each disk takes minutes
            dw.torque(**DISK | {"h0": [1e-4] * 9}, method="midpoint", workers=2)
    finally:
        signal.signal(signal.SIGINT, handler)
    for thread in threading.enumerate():
        if thread.name.startswith("diskwake"):
            thread.join()
    assert ends in (["interrupted"], ["interrupted"] * 2)


@pytest.mark.parametrize(
    ("stream", "progress", "delay", "shown"),
    [
        (io.StringIO, True, 1e9, True),
        (io.StringIO, None, 1e-9, False),
        (Terminal, None, 1e-9, True),
        (Terminal, None, 1e9, False),
        (Terminal, False, 1e-9, False),
        (type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"}), None, 1e-9, True),
    ],
)
def test_when_the_bar_is_shown(stream, progress, delay, shown, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(_workers, "_SECONDS_BEFORE_BAR", delay)
    dw.torque(**DISK | {"a": [20, 30]}, progress=progress)
    last = sys.stderr.getvalue().split("\r")[-1]
    assert (last.startswith(f"diskwake: 2 disks [{'#' * 30}] 100% in") and "\n" in last) == shown
    assert bool(last) == shown


def test_a_closed_stderr_loses_no_result(monkeypatch):
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    sys.stderr.close()
    for progress in None, True:
        assert dw.torque(**DISK | {"a": [20, 30]}, progress=progress)["status"][1] == "ok"

"""Shares a call of `torque` among threads, and shows its progress.

The library guesses the cost of each disk. Cheap disks are joined into tasks, a costly eccentric
orbit is split into tasks of a few m each, and the threads take the costliest tasks first. Every
task has a solver of its own, and runs without the GIL. The bits of a result depend on its disk and
the settings alone, so they do not depend on the tasks.
"""

import math
import operator
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from diskwake import _core, _machine
from diskwake._kinds import kind_of, where
from diskwake._records import Array, Table, unpack_settings
from diskwake.fields import SETTINGS

_TASKS_PER_WORKER = 30  # so that the workers end together even if the guesses are poor
_SHORTEST_TASK = 0.005  # seconds; starting a task then takes a few percent at most
_LONGEST_TASK = 0.5  # seconds, so that the bar moves
_SECONDS_BEFORE_BAR = 2.0
_SECONDS_BETWEEN_CHECKS = 0.05  # for signals, and for the bar
_MOST_GUESSED_DISKS = 200  # the cost of a larger call is announced from a sample
# With the defaults of these settings, any circular orbit takes a few seconds at most.
_COSTLY_SETTINGS = ("modes", "method", "boundary")
_RESULT = np.dtype((np.void, _core.RESULT_SIZE))

_LONG_SECONDS = 10.0  # work whose guessed cost is lower starts without a word
_BAR_WIDTH = 30
_SECONDS_BETWEEN_DRAWINGS = 0.1


def _is_watched() -> bool:
    """Tell whether stderr is a terminal or a notebook."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # it is None, or closed
        return False


def bar_delay(progress: bool | None, usual: float) -> float:
    """Return the seconds before a bar appears, for the argument `progress` of a call."""
    if progress is None:
        return usual if _is_watched() else math.inf
    return 0 if progress else math.inf


def announce(seconds: float, advice: str = "") -> None:
    """Say what a call is guessed to cost, if that is long."""
    if seconds >= _LONG_SECONDS:
        size, unit = (3600, "h") if seconds >= 6000 else (60, "min") if seconds >= 100 else (1, "s")
        cost = f"{float(f'{seconds / size:.2g}'):g} {unit}"
        _write(f"diskwake: this call takes roughly {cost} of core time; Ctrl-C stops it.{advice}\n")


def _write(text: str) -> None:
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except (AttributeError, OSError, ValueError):
        pass  # a terminal that has gone away must not end the work


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"


class ProgressBar:
    """Shows what fraction of some work is done. It stays hidden for the first `delay` seconds."""

    def __init__(self, label: str, delay: float) -> None:
        self._label = label
        self._start = time.monotonic()
        self._next_drawing = self._start + delay
        self._length = 0  # of the longest line so far

    def show(self, fraction: float) -> None:
        """Draw the bar, unless it was drawn a moment ago."""
        if time.monotonic() >= self._next_drawing:
            self._draw(fraction, "")

    def close(self, fraction: float) -> None:
        """Draw the bar for the last time and end its line, if it was ever shown."""
        if self._length:
            self._draw(fraction, "\n")

    def _draw(self, fraction: float, end: str) -> None:
        now = time.monotonic()
        spent, bar = now - self._start, "#" * int(fraction * _BAR_WIDTH)
        line = f"{self._label} [{bar:{_BAR_WIDTH}}] {int(100 * fraction):3}% in {_clock(spent)}"
        if 0 < fraction < 1:
            line += f", {_clock(spent * (1 - fraction) / fraction)} left"
        self._length = max(self._length, len(line))
        self._next_drawing = now + _SECONDS_BETWEEN_DRAWINGS
        _write(f"\r{line:{self._length}}{end}")


class Task(NamedTuple):
    """Work for one thread, and a guess of its time."""

    seconds: float
    run: Callable[[], None]


def thread_count(workers: int) -> int:
    """Return the number of threads that the argument `workers` asks for."""
    try:
        count = operator.index(workers)
    except TypeError:
        count = 0
    if count == -1:
        return _machine.cores()
    if count < 1:
        raise ValueError(f"workers = {workers!r}: give a whole number from 1, or -1 for all cores")
    return count


def guessed_seconds(profile: object, settings: bytes, disks: Table) -> float:
    """Return a guess of the core seconds of these disks, or raise if one is refused."""
    sample = disks
    if disks.size > _MOST_GUESSED_DISKS:
        chosen = np.random.default_rng(0).integers(disks.size, size=_MOST_GUESSED_DISKS)
        sample = disks.reshape(-1)[np.sort(chosen)]
    seconds = sum(memoryview(_core.costs(profile, settings, sample)).cast("d"))
    return seconds * disks.size / max(sample.size, 1)


def torque(
    profile: object, settings: bytes, disks: Table, workers: int, progress: bool | None
) -> bytearray:
    """Do what `_core.torque` does, with these arguments of `diskwake.torque`."""
    threads = thread_count(workers)
    chosen = unpack_settings(settings)
    has_parts = disks.size > 1 or (disks.size == 1 and kind_of(chosen, disks["e"].item()).has_n)
    is_usual = all(chosen[name] == SETTINGS[name].default for name in _COSTLY_SETTINGS)
    # The guess would add a fifth to the time of one usual disk.
    if (progress or progress is None) and (has_parts or not is_usual):
        advice = " With workers=-1, all cores share it." if has_parts and workers == 1 else ""
        announce(guessed_seconds(profile, settings, disks), advice)
    delay = bar_delay(progress, _SECONDS_BEFORE_BAR) if has_parts or progress else math.inf
    if threads == 1 and delay == math.inf:
        return _core.torque(profile, settings, disks)

    costs = np.frombuffer(_core.costs(profile, settings, disks))
    too_short = 2 * _SHORTEST_TASK if threads > 1 else _SECONDS_BEFORE_BAR / 20
    if costs.sum() < too_short and not progress:
        return _core.torque(profile, settings, disks)
    call = _SharedCall(profile, settings, disks.reshape(-1))
    bar = ProgressBar(f"diskwake: {disks.size} disk{'s' * (disks.size != 1)}", delay)
    run(call.plan(costs, threads), threads, bar, call.stop)
    return call.results


class _SharedCall:
    """The input and output of a call, and the tasks that lead from one to the other."""

    def __init__(self, profile: object, settings: bytes, disks: Table) -> None:
        self._model, self._disks = (profile, settings), disks
        self.results = bytearray(len(disks) * _RESULT.itemsize)
        self._results = np.frombuffer(self.results, _RESULT)
        self._known: dict[int, list[bytearray]] = {}  # for each split disk, its blocks of modes
        self.stop = bytearray(1)

    def plan(self, costs: Array, threads: int) -> list[list[Task]]:
        """Return two lists of tasks. Those of the first must end before the second begins."""
        share = costs.sum() / (threads * _TASKS_PER_WORKER)
        length = min(max(share, _SHORTEST_TASK), _LONGEST_TASK)
        has_n = where(lambda kind: kind.has_n, unpack_settings(self._model[1]), self._disks["e"])
        is_split = has_n & (costs > 2 * max(share, _SHORTEST_TASK))
        split, whole = np.flatnonzero(is_split).tolist(), np.flatnonzero(~is_split)

        whole = whole[np.argsort(-costs[whole], kind="stable")]
        cuts = np.flatnonzero(np.diff(np.cumsum(costs[whole]) // length)) + 1
        tasks = [
            Task(costs[rows].sum(), partial(self._solve_disks, rows))
            for rows in np.split(whole, cuts)
        ]
        tasks.sort(key=lambda task: -task.seconds)
        blocks = [task for row in split for task in self._blocks(row, costs[row], length)]
        long = sum(task.seconds > 2 * length for task in tasks)
        sums = [Task(_SHORTEST_TASK / 5, partial(self._sum_modes, row)) for row in split]
        return [tasks[:long] + blocks + tasks[long:], sums]

    def _blocks(self, row: int, cost: float, length: float) -> list[Task]:
        m = np.frombuffer(_core.planned_modes(*self._model, self._one(row)), np.intc)
        count = min(len(m), math.ceil(cost / length))
        self._known[row] = [bytearray()] * count
        return [
            Task(cost / count, partial(self._solve_modes, row, place, block))
            for place, block in enumerate(np.array_split(m, count) if count else [])
        ][::-1]  # high m cost the most

    def _one(self, row: int) -> Table:
        return self._disks[row : row + 1]

    def _solve_disks(self, rows: NDArray[np.intp]) -> None:
        disks = self._disks[rows]
        packed = _core.torque(*self._model, disks, stop=self.stop)
        self._results[rows], self._disks[rows] = np.frombuffer(packed, _RESULT), disks

    def _solve_modes(self, row: int, place: int, m: NDArray[np.intc]) -> None:
        modes = _core.modes(*self._model, self._one(row), m.tobytes(), stop=self.stop)
        self._known[row][place] = modes

    def _sum_modes(self, row: int) -> None:
        known = b"".join(self._known.pop(row))
        packed = _core.torque(*self._model, self._one(row), known, stop=self.stop)
        self._results[row : row + 1] = np.frombuffer(packed, _RESULT)


def run(stages: list[list[Task]], threads: int, bar: ProgressBar, stop: bytearray) -> None:
    """Run the tasks of each stage. On Ctrl-C or a failure, end every thread before raising."""
    total = sum(task.seconds for stage in stages for task in stage) or 1.0
    done = 0.0
    pool = ThreadPoolExecutor(threads, thread_name_prefix="diskwake")
    try:
        for stage in stages:
            futures = [pool.submit(task.run) for task in stage]
            for task, future in zip(stage, futures, strict=True):
                bar.show(done / total)
                while not wait([future], _SECONDS_BETWEEN_CHECKS).done:
                    bar.show(done / total)
                future.result()
                done += task.seconds
        done = total
    finally:
        stop[0] = 1
        pool.shutdown(cancel_futures=True)
        bar.close(done / total)

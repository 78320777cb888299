"""The solver's rates for single orbits."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from diskwake import _workers, solver
from diskwake._accuracy import is_too_uncertain
from diskwake.astro.few.eccentric.profile import DiskProfile

_SECONDS_BEFORE_BAR = 0.5


class Node(NamedTuple):
    """The rates of one orbit, in the unit of `Rates`. They are NaN if the status says so."""

    a_rate: float
    e_rate: float
    status: str
    flags: str


def solve_all(
    solve_one: Callable[[Any], None], orbits: Sequence[Any], workers: int, progress: bool | None
) -> None:
    """Call a function for each orbit, in threads and with a progress bar."""
    tasks = [_workers.Task(1, partial(solve_one, orbit)) for orbit in orbits]
    delay = _workers.bar_delay(progress, _SECONDS_BEFORE_BAR)
    bar = _workers.ProgressBar(f"diskwake: rates of {len(orbits)} orbits", delay)
    _workers.run([tasks], _workers.thread_count(workers), bar, stop=bytearray(1))


def solve(profile: DiskProfile, a: float, e: float) -> Node:
    """Return the node of one orbit."""
    if not profile.inner <= a * (1 - e) <= a * (1 + e) <= profile.outer:
        return Node(math.nan, math.nan, "outside_table", "")
    local = profile.at(np.array([a]))
    if (status := profile.statuses(local)[0]) != "ok":
        return Node(math.nan, math.nan, status, "")

    keywords = profile.keywords | {"method": "spectral" if _limits_modes(profile) else "asymptotic"}
    if keywords["background"] == "power_law":
        keywords |= {name: local[name][0] for name in ("h0", "p", "q")}
    row = solver.torque(a, profile.chi, e=e, progress=False, **keywords)
    if is_too_uncertain(row["torque"], row["torque_error"]):
        return Node(math.nan, math.nan, "too_uncertain", str(row["flags"]))
    a_rate, e_rate = (float(row[name] * profile.unit(local)[0]) for name in ("a_rate", "e_rate"))
    return Node(a_rate, e_rate, str(row["status"]), str(row["flags"]))


def _limits_modes(profile: DiskProfile) -> bool:
    m_min, m_max = profile.keywords.get("m_min", 1), profile.keywords.get("m_max", "auto")
    return float(m_min) > 1 or (str(m_max).lower() != "auto" and float(m_max) > 0)

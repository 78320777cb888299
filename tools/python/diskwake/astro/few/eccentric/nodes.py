"""The solver's rates for single orbits.

The cost of an orbit grows as the square of e/(b h0), which is the size of its epicycle in softening
lengths. Past `LARGEST_EPICYCLE` the motion is far supersonic. The force is then mostly local
friction, which is inversely proportional to the softening length. So the same orbit is solved in a
thicker disk, and its rates are scaled by the ratio of the two softening lengths. The scaled e_rate
tends linearly to its limit as the disk thins, so it is extrapolated from two thicknesses. The
scaled a_rate shows no such trend, and is that of the thinner of the two.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from diskwake import _workers, solver
from diskwake._accuracy import is_too_uncertain
from diskwake.astro.few.eccentric.profile import DiskProfile
from diskwake.astro.keywords import softening
from diskwake.tables.disk_table import DiskTable

LARGEST_EPICYCLE = 12.0
"""The largest e/(b h0) that is solved as it is."""

_THICKEST = 0.12  # no disk is thickened past this h0; b is raised in its place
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

    b = softening(profile.keywords) or float(solver.matched_softening(a, profile.chi))
    factor = e / (b * local["h0"][0] * LARGEST_EPICYCLE)
    if _limits_modes(profile):
        factor = 1  # in a thicker disk, the same modes would be another share of the rates
    node = _scaled(profile, local[0], e, b, max(factor, 1))
    if factor > 1 and math.isfinite(node.e_rate):
        thicker = _scaled(profile, local[0], e, b, 2 * factor)
        change = (node.e_rate - thicker.e_rate) * (1 - 1 / factor)
        status = node.status if math.isfinite(change) else thicker.status
        # The solver's flags are those of the thicker disk, so they do not apply.
        node = Node(node.a_rate, node.e_rate + change, status, "supersonic")
    unit = float(profile.unit(local)[0])
    return node._replace(a_rate=node.a_rate * unit, e_rate=node.e_rate * unit)


def _limits_modes(profile: DiskProfile) -> bool:
    m_min, m_max = profile.keywords.get("m_min", 1), profile.keywords.get("m_max", "auto")
    return float(m_min) > 1 or (str(m_max).lower() != "auto" and float(m_max) > 0)


def _scaled(profile: DiskProfile, local: np.void, e: float, b: float, factor: float) -> Node:
    """Solve with `factor` times the softening length. Scale the rates to the true disk's unit."""
    thickening = min(factor, max(_THICKEST / local["h0"], 1))
    softer = factor / thickening
    keywords = profile.keywords | _thickened(profile, local, thickening) | {"b": softer * b}
    row = solver.torque(local["a"], profile.chi, e=e, progress=False, **keywords)
    if is_too_uncertain(row["torque"], row["torque_error"]):
        return Node(math.nan, math.nan, "too_uncertain", str(row["flags"]))
    # In the solver's unit, which holds 1/h0², local friction is proportional to h0/b.
    a_rate, e_rate = (float(row[name] * softer / thickening) for name in ("a_rate", "e_rate"))
    return Node(a_rate, e_rate, str(row["status"]), str(row["flags"]))


def _thickened(profile: DiskProfile, local: np.void, factor: float) -> dict[str, Any]:
    """Return the solver's keywords that make the disk thicker by this factor at every radius."""
    if profile.keywords["background"] == "power_law":
        return {"h0": factor * local["h0"], "p": local["p"], "q": local["q"]}
    if factor == 1:
        return {}
    if "table" not in profile.keywords:
        return {"h0": factor * local["h0"], "mdot": None}
    *_, thickness = columns = profile.keywords["table"].columns
    return {"table": DiskTable(**columns | {thickness: factor * columns[thickness]})}

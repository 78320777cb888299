"""Finding a survey's reversals, and solving each again with one choice changed."""

import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import diskwake
from diskwake._records import Table
from diskwake.fields import PARAMETERS, Setting
from diskwake.plot.layout import doubtful
from diskwake.results import Survey, table_of

# What each check changes: a setting or a parameter.
CHANGES: Mapping[str, Mapping[str, Setting]] = {
    "tetrad": {"field": "tetrad"},
    "paper": {"boundary": "paper"},
    "small_b": {"b": 0.3},
    "large_b": {"b": 1.0},
}

_BATCH = 16  # disks per call of the solver; few, so that Ctrl-C stops the command soon


def is_reversed(rows: Survey | Table) -> NDArray[np.bool_]:
    """Return which rows are ``ok``, unflagged, and negative by more than their error."""
    return np.asarray(~doubtful(rows) & (rows["torque"] < -rows["torque_error"]))


def _solve_changed(rows: Survey, change: Mapping[str, Setting]) -> Table:
    def solve(batch: Table) -> Table:
        arguments: dict[str, Any] = {name: batch[name] for name in PARAMETERS}
        return diskwake.torque(**{**arguments, **rows.settings, **change})

    with ThreadPoolExecutor(os.cpu_count()) as threads:
        batches = np.array_split(rows.results, len(rows) // _BATCH + 1)
        return np.concatenate(list(threads.map(solve, batches)))


@dataclass(frozen=True)
class Reversals:
    """A survey, its reversed rows, and those rows again under each of `CHANGES`."""

    survey: Survey
    rows: Survey
    changed: Mapping[str, Table]

    @classmethod
    def check(cls, survey: Survey) -> "Reversals":
        """Find the reversals of `survey` and check them, on all cores."""
        rows = survey.subset(is_reversed(survey))
        return cls(survey, rows, {name: _solve_changed(rows, it) for name, it in CHANGES.items()})

    @property
    def survives(self) -> NDArray[np.bool_]:
        """Which of `rows` are reversed under every change."""
        return np.asarray(np.all([is_reversed(it) for it in self.changed.values()], axis=0))

    def table(self) -> Table:
        """Return `rows` with the torque under each change, or NaN if flagged or not ``ok``."""
        names = ("index", "a_over_isco", *PARAMETERS, "torque", "torque_lindblad", "torque_error")
        columns = {name: self.rows[name] for name in names}
        for name, rows in self.changed.items():
            columns[f"torque_with_{name}"] = np.where(doubtful(rows), np.nan, rows["torque"])
        return table_of({**columns, "survives": self.survives.astype(int)})

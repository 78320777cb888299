"""Eccentric orbits, and the way from the library's modes (m, n) to the rows of `modes`.

For each m in turn, the library gives a run of rows whose n rises in steps of one. A circular orbit,
or one without a torque, has runs of one row.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diskwake._kinds.circular import Circular, without
from diskwake._records import Table, check_modes_fit
from diskwake.fields import COLUMNS

_VALUES = ("torque", "torque_inner", "torque_outer", "power", "radial")
_ERRORS = ("torque_error", "radial_error")


class Eccentric(Circular):
    """The orbit has e > 0, in two dimensions."""

    lacks = without(Circular.lacks, "e_rate") | dict.fromkeys(
        (name for name, field in COLUMNS.items() if field.only_in_2d),
        "has no meaning for eccentric orbits: choose another column, or plot rows with e = 0",
    )
    first_m = 0
    has_n = True
    rates_follow_torque = False

    def applies(self, settings: Mapping[str, Any], e: Any) -> Any:
        return e > 0


def _run_starts(rows: Table) -> NDArray[np.intp]:
    starts = np.ones(len(rows), bool)
    starts[1:] = (np.diff(rows["m"]) != 0) | (np.diff(rows["n"]) != 1)
    return np.flatnonzero(starts)


def sums_over_n(rows: Table) -> Table:
    """Return a row for each m, with n = 0."""
    starts = _run_starts(rows)
    sums = rows[starts]
    sums["n"] = 0
    for name in _VALUES + _ERRORS:
        sums[name] = np.add.reduceat(rows[name], starts)
    return sums


def chosen(rows: Table, n: NDArray[np.intc], kind: Circular) -> Table:
    """Return a row for each m and each of `n`. A mode that is not in `rows` is zero."""
    starts = _run_starts(rows)[:, np.newaxis]
    check_modes_fit(starts.size * n.size)
    lasts = np.append(starts[1:], len(rows))[: len(starts), np.newaxis] - 1
    table: Table = rows[np.clip(starts + n - rows["n"][starts], starts, lasts)]
    absent = table["n"] != n
    # The errors of the outermost mode of a run include all the modes past it.
    exactly_zero = absent & ((not kind.has_n) | ((table["m"] == 0) & (n <= 0)))
    table["n"] = n
    for names, zero in (_VALUES, absent), (_ERRORS, exactly_zero):
        for name in names:
            table[name][zero & ~np.isnan(table[name])] = 0
    return table.ravel()

"""Newtonian, locally isothermal torques beside those that Fairbairn & Rafikov published.

Their table (callumf8/Eccentric-planet-disc-interactions) states neither its softening nor its
thermodynamics. The settings here are those that match it.
"""

import re
from typing import Any

import numpy as np

import diskwake
from diskwake._records import Array, Table
from diskwake.io.files import File
from diskwake.io.results import table_of
from diskwake.tables.text import TableError, TextTable, read_table, split

COLUMNS = ("h0", "p", "q", "torque", "torque_corotation")
SOFTENING = 0.3
NET_TOLERANCE_FLAT, NET_TOLERANCE = 0.005, 0.02  # relative: for q = 0, and otherwise
COROTATION_TOLERANCE = 0.04  # in Gamma0

MATCHING_WINDOW = 0.005  # in units of a; chosen to match their table, and not from their paper

RADIUS = 100  # any radius gives the same torque in Newtonian gravity
GAS: dict[str, Any] = {"gravity": "newtonian", "thermodynamics": "locally_isothermal"}
_SETTINGS = GAS | {"m_min": 2}


def _header(table: TextTable) -> list[str]:
    """Return the names in the last line above the rows that names every column once."""
    for line in reversed(table.preamble.values()):
        cells = split(line.lstrip("#%! "), table.separator)
        names = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in cells]
        if all(names.count(name) == 1 for name in COLUMNS):
            return names
    cure = f"put a header above this row that names each of {', '.join(COLUMNS)} once"
    raise TableError(table.path, next(iter(table.rows)), cure)


def check_limits(table: TextTable, parameters: dict[str, Array]) -> None:
    """Refuse a row of `table` in which one of these parameters is outside diskwake's limits."""
    for name, values in parameters.items():
        field = diskwake.PARAMETERS[name]
        for line, value in zip(table.rows, values, strict=True):
            if not field.min <= value <= field.max:
                problem = f"{name} = {value:g} is outside its limits"
                cure = f"give a number from {field.min:g} to {field.max:g}"
                raise TableError(table.path, line, f"{problem}: {cure}")


def read_published(path: File) -> Table:
    """Read a table of text with a header that names `COLUMNS`, in any order, and perhaps more."""
    table = read_table(path)
    names = _header(table)
    while not names[-1]:
        names.pop()
    values = table.number_columns({name: names.index(name) for name in COLUMNS}, len(names))
    rows = table_of(dict(zip(COLUMNS, values, strict=True)))
    check_limits(table, {name: rows[name] for name in COLUMNS[:3]})
    return rows


def _windowed_corotation(row: np.void, window: float) -> float:
    """Return the change of T - F from r_c - window a to r_c + window a.

    Our corotation torque is the limit for no width. Where q is not 0, T - F also has a slope.
    """
    if row["status"] != "ok":
        return np.nan
    disk = {name: row[name] for name in diskwake.PARAMETERS}
    m = _SETTINGS["m_min"] + np.arange(row["modes"])
    radii = row["r_corotation"] + window * RADIUS * np.array([-1, 1])
    samples = diskwake.profiles(**disk, m=m, r=radii, **_SETTINGS)
    return float(np.diff(samples["torque_cumulative"] - samples["flux"]).sum())


def compare(published: Table, window: float = 0) -> Table:
    """Return each row with our torques, the differences, and whether it is ``met``.

    With a `window`, our corotation torque is the jump across r_c ± window a, and not the column.
    """
    h0, p, q = published["h0"], published["p"], published["q"]
    ours = diskwake.torque(RADIUS, 0, h0, p, q, SOFTENING, **_SETTINGS)
    with np.errstate(divide="ignore"):
        net = ours["torque"] / published["torque"] - 1
    jump = ours["torque_corotation"]
    if window:
        jump = np.array([_windowed_corotation(row, window) for row in ours])
    corotation = jump - published["torque_corotation"]
    columns = {
        **{name: published[name] for name in COLUMNS},
        "our_torque": ours["torque"],
        "our_torque_corotation": jump,
        "net_difference": net,
        "corotation_difference": corotation,
        "status": ours["status"],
        "met": (ours["status"] == "ok")
        & (np.abs(net) <= np.where(q == 0, NET_TOLERANCE_FLAT, NET_TOLERANCE))
        & (np.abs(corotation) <= COROTATION_TOLERANCE),
    }
    return table_of(columns)

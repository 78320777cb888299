"""Newtonian, locally isothermal results for eccentric orbits, beside two published sets.

They are those of Fairbairn & Dittmann (arXiv:2506.19917) and of Fairbairn & Rafikov
(arXiv:2407.20398), without the indirect term. Each sums a limited set of modes. We inferred those
limits from their values, and did not read them from the papers.
"""

import math
from typing import Any, NamedTuple

import numpy as np

import diskwake
from diskwake.io.files import File
from diskwake.studies.validation.fairbairn_rafikov import GAS, RADIUS, SOFTENING, check_limits
from diskwake.tables.text import TableError, read_table


class Results(NamedTuple):
    """diskwake's columns of the same names. One that is not known is NaN."""

    torque: float
    a_rate: float = math.nan
    e_rate: float = math.nan


class Case(NamedTuple):
    """A published result, with its source and its parameters."""

    source: str
    h0: float
    p: float
    q: float
    e: float
    results: Results


DITTMANN, RAFIKOV = "fairbairn_dittmann", "fairbairn_rafikov"
PARAMETERS = ("h0", "p", "q", "e")
COLUMNS = ("source", *PARAMETERS, "torque")  # a file may also have a_rate and e_rate

# The first four are integrals of their torque densities, from callumf8/linear_ecc_planet. The
# others are from callumf8/Eccentric-planet-disc-interactions. All are in our units.
QUOTED = (
    Case(DITTMANN, 0.06, 0.5, 0, 0.01, Results(1.8999)),
    Case(DITTMANN, 0.06, 0.5, 0, 0.06, Results(1.7509)),
    Case(DITTMANN, 0.06, 0.5, 0, 0.12, Results(-12.3913)),
    Case(DITTMANN, 0.06, 0.5, 0, 0.3, Results(-6.7524)),
    Case(RAFIKOV, 0.06, 0.5, 0, 0.01, Results(1.9145, -3.9063, -385.9125)),
    Case(RAFIKOV, 0.06, 0.5, 0, 0.06, Results(1.9399, -11.9074, -1109.9573)),
    Case(RAFIKOV, 0.06, 0.5, 0, 0.12, Results(-12.2213, -0.0992, -845.9588)),
    Case(RAFIKOV, 0.1, 0.5, 0.75, 0.08, Results(3.4883, -10.4740, -269.7498)),
)

TORQUE_TOLERANCE = {DITTMANN: 0.06, RAFIKOV: 0.25}  # in Γ0
E_RATE_TOLERANCE = 0.01  # relative
LEAST_E_FOR_E_RATE = 0.03  # below this e_rate is a small difference of two sums, and is not judged

_LAST_N = 40
_SETTINGS: dict[str, Any] = GAS | {"tolerance": 1e-3}


def _last_m(case: Case) -> int:
    if case.source == DITTMANN:
        return 170
    return 175 if case.e > 0.06 else 150


def _orbit(case: Case) -> dict[str, Any]:
    return {"a": RADIUS, "chi": 0, "b": SOFTENING} | {it: getattr(case, it) for it in PARAMETERS}


def newtonian_results(e: float, torque: float, power: float) -> Results:
    """Return the torque with the two rates. Both sums must be over the same modes."""
    e_rate = (math.sqrt(1 - e**2) * torque - (1 - e**2) * power) / e**2
    return Results(torque, -2 * power, e_rate)


def with_their_modes(case: Case) -> Results:
    """Return our results from the modes with m ≥ 1, m + n ≥ 1, |n| ≤ 40 and their last m."""
    rows = diskwake.modes(**_orbit(case), m=range(1, _last_m(case) + 1), n="all", **_SETTINGS)
    if not len(rows) or np.isnan(rows["torque"]).any():
        return Results(math.nan)
    rows = rows[(rows["m"] + rows["n"] >= 1) & (np.abs(rows["n"]) <= _LAST_N)]
    return newtonian_results(case.e, rows["torque"].sum(), rows["power"].sum())


def with_all_modes(case: Case) -> tuple[Results, str]:
    """Return our results, and their status."""
    row = diskwake.torque(**_orbit(case), **_SETTINGS)
    return Results(*(float(row[name]) for name in Results._fields)), str(row["status"])


def is_met(case: Case, ours: Results) -> bool:
    """Return whether our results from their modes are in the accepted range."""
    theirs = case.results
    e_rate_counts = case.e >= LEAST_E_FOR_E_RATE and not math.isnan(theirs.e_rate)
    return abs(ours.torque - theirs.torque) <= TORQUE_TOLERANCE[case.source] and (
        not e_rate_counts or math.isclose(ours.e_rate, theirs.e_rate, rel_tol=E_RATE_TOLERANCE)
    )


def _known_column(label: str) -> str | None:
    name = "_".join(label.lower().replace("-", " ").split())
    return name if name in (*COLUMNS, *Results._fields) else None


def read_published(path: File) -> list[Case]:
    """Read a table of text whose header names `COLUMNS`. Cells of the two rates may be empty."""
    table = read_table(path, _known_column, example=",".join(COLUMNS))
    places = {column.key: column.place for column in table.columns}
    if missing := [name for name in COLUMNS if name not in places]:
        raise TableError(path, table.header_line, f"add the column {missing[0]} to the header")
    required = {name: places[name] for name in COLUMNS[1:]}
    numbers = dict(zip(required, table.number_columns(required, table.width), strict=True))
    check_limits(table, {name: numbers[name] for name in PARAMETERS})
    rates = [name for name in Results._fields[1:] if name in places]
    numbers |= {name: table.lenient_column(places[name]) for name in rates}
    cases = []
    for i, (line, cells) in enumerate(table.rows.items()):
        source, row = cells[places["source"]].lower(), {it: x[i] for it, x in numbers.items()}
        if source not in TORQUE_TOLERANCE:
            raise TableError(path, line, f"the source is '{source}': give {DITTMANN} or {RAFIKOV}")
        if row["e"] == 0:
            raise TableError(path, line, "e is 0: for circular orbits, use fairbairn-rafikov")
        for name in rates:
            if math.isnan(row[name]) and cells[places[name]].lower() not in ("", "nan"):
                problem = f"{name} is '{cells[places[name]]}'"
                raise TableError(path, line, f"{problem}: give a number, or leave the cell empty")
        h0, p, q, e = (row.pop(name) for name in PARAMETERS)
        cases.append(Case(source, h0, p, q, e, Results(**row)))
    return cases

"""The tables in tests/data: computing their rows again, and comparing them with those stored.

The input columns of a stored table say which rows it has. No stored result is used to compute one.
An empty cell is a parameter that the background does not take, or a result that this solver lacks.
"""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .damping.rates import damping_rates
from .eccentric import mode as eccentric_mode
from .eccentric import mode_sum as eccentric
from .eccentric.model import eccentric_model
from .mode import torques, uncertainty
from .mode_sum import totals
from .model import Model
from .three_d import mode_sum as three_d
from .three_d.model import StratifiedModel

DATA = Path(__file__).resolve().parent.parent / "data"
WORDS = ("gravity", "background", "field", "thermodynamics", "boundary")
FULL_NAMES = {"alpha": "alpha_disk", "beta": "beta_disk"}
NUMBERS = ("gamma", "a", "e", "chi", "h0", "p", "q", "b", "beta_cool")
LOW_MODES = range(1, 11)  # their short wave zones cause almost all of the error of a sum
LEAST_UNCERTAINTY = 1e-9  # for the other modes
STORED_PRECISION = 1e-10  # relative; the stored `uncertainty` leaves it out


def read(name):
    """Return the rows of a stored table, as dictionaries of text."""
    with (DATA / name).open(newline="") as file:
        return list(csv.DictReader(file))


def inputs(row):
    """Return the keyword arguments of this row's model, and of diskwake.torque."""
    words = {name: FULL_NAMES.get(row[name], row[name]) for name in WORDS if name in row}
    if "first" in row:  # only the tables of adiabatic gas in three dimensions have this column
        words["thermodynamics"] = "adiabatic"
    return words | {name: float(row[name]) for name in NUMBERS if row.get(name)}


def _round_up(x):
    unit = 10.0 ** math.floor(math.log10(x))
    return math.ceil(round(x / unit, 6)) * unit


@dataclass(frozen=True)
class Table:
    name: str
    solve: Callable  # from a model and a row to a dictionary of results, and their uncertainty
    number_format: str
    uncertainty_table: str = ""  # where each disk's uncertainty is, if the rows lack it
    dimensions: int = 2
    make_model: Callable | None = None  # from the inputs, if it is not the usual model
    relative: bool = False  # whether `uncertainty` is to be multiplied by max(1, |value|)

    def compute(self, row):
        """Return the results of a row, with their uncertainty."""
        circular = {2: Model, 3: StratifiedModel}[self.dimensions]
        make_model = self.make_model or (eccentric_model if "e" in row else circular)
        results, error = self.solve(make_model(**inputs(row)), row)
        return results | {"uncertainty": _round_up(np.maximum(error, LEAST_UNCERTAINTY))}

    def differences(self, row, results):
        """Yield each result's name, its distance from the stored value, and the distance allowed.

        An uncertainty is an estimate and not a bound, so twice the sum of the two is allowed.
        """
        disk = row
        if self.uncertainty_table:
            disk = next(it for it in read(self.uncertainty_table) if inputs(it) == inputs(row))
        both = float(disk["uncertainty"]) + results["uncertainty"]
        for name, value in results.items():
            if name != "uncertainty":
                stored = float(row[name])
                unit = max(1, abs(stored)) if self.relative else 1
                allowed = 2 * (both + STORED_PRECISION * abs(stored) / unit)
                yield name, abs(value - stored) / unit, allowed

    def text(self, row, results):
        """Return `row` with these results in place of the stored ones."""
        texts = {
            name: format(x, self.number_format) if isinstance(x, float) else str(x)
            for name, x in results.items()
        }
        texts["uncertainty"] = f"{results['uncertainty']:.0e}"
        return {name: texts.get(name, stored) for name, stored in row.items()}


def _whole_disk(model, row):
    columns = {name: value for name, value in totals(model).items() if row.get(name)}
    return columns, sum(uncertainty(model.mode(m)) for m in LOW_MODES)


def _one_mode(model, row):
    mode = model.mode(int(row["m"]))
    net, inner, outer = torques(mode)
    return {"torque": net, "torque_inner": inner, "torque_outer": outer}, uncertainty(mode)


def _whole_disk_3d(model, _):
    return three_d.totals(model)


def _one_mode_3d(model, row):
    return three_d.single_mode(model, int(row["m"]))


def _whole_eccentric_orbit(model, row):
    columns, error = eccentric.totals(model)
    return {name: value for name, value in columns.items() if row[name]}, error


def _one_eccentric_mode(model, row):
    mode = model.mode(int(row["m"]), int(row["n"]))
    factors = {"torque": mode.m, "power": mode.omega / model.disk.Omega_a}
    R = eccentric_mode.action_rate(mode)
    error = eccentric_mode.uncertainty(mode, R) * max(map(abs, factors.values()))
    return {name: factor * R for name, factor in factors.items()}, error


def _damping(orbit, _):
    return damping_rates(**orbit)


TABLES = {
    table.name: table
    for table in (
        Table("modes.csv", _one_mode, ".10e", uncertainty_table="torques.csv"),
        Table("torques.csv", _whole_disk, ".10f"),
        Table("real_disk_modes.csv", _one_mode, ".9e", uncertainty_table="real_disks.csv"),
        Table("real_disks.csv", _whole_disk, ".9f"),
        Table("more_disks.csv", _whole_disk, ".9f"),
        Table("cooling_modes.csv", _one_mode, ".9e", uncertainty_table="cooling.csv"),
        Table("cooling.csv", _whole_disk, ".9f"),
        Table("modes_3d.csv", _one_mode_3d, ".6e", dimensions=3),
        Table("torques_3d.csv", _whole_disk_3d, ".5f", dimensions=3),
        Table("modes_3d_adiabatic.csv", _one_mode_3d, ".6e", dimensions=3),
        Table("torques_3d_adiabatic.csv", _whole_disk_3d, ".5f", dimensions=3),
        Table("damping.csv", _damping, ".8f", dimensions=3, make_model=dict),
        Table("eccentric_modes.csv", _one_eccentric_mode, ".10e"),
        Table("eccentric_disk_modes.csv", _one_eccentric_mode, ".10e"),
        Table("eccentric_torques.csv", _whole_eccentric_orbit, ".10g", relative=True),
    )
}

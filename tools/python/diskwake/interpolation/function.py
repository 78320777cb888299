"""The function that `interpolate` returns."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from diskwake._accuracy import flags_of
from diskwake._records import Array, is_matched
from diskwake.interpolation import grid
from diskwake.interpolation.axis import Axis, Cells
from diskwake.interpolation.columns import Fit, default_names, without_unusable_rows
from diskwake.interpolation.points import (
    Domain,
    Labels,
    Outside,
    OutsideGridError,
    Points,
    check_outside,
)
from diskwake.io.files import read_survey
from diskwake.io.results import Survey

_NO_STATUS = "it is NaN, or torque_error exceeds max(1, |torque|)"


class Values(dict[str, Any]):
    """A value for each column: ``values.torque``, or ``values["torque"]``."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"no column {name!r}: there are {', '.join(self)}") from None


def interpolate(
    table: Any,
    columns: Sequence[str] | None = None,
    *,
    axes: Sequence[str] | None = None,
    outside: Outside = "raise",
) -> "Interpolator":
    """Turn a table on a full grid into a smooth function of its parameters.

    Parameters
    ----------
    table
        The path of a survey, a `Survey`, the rows that `torque` returns, or any table of named
        columns. It must have every combination of the values of its parameters, in any order.
    columns
        The columns to interpolate. By default, the torques and rates that the table's model has.
        ``e_damping``, ``i_damping`` and ``torque_model_error`` must be named.
    axes
        The columns that span the grid. By default they are found among the parameters.
    outside
        What a point outside the grid gives: ``"raise"`` an `OutsideGridError`, ``"nan"``, or with
        ``"clamp"`` the value at the nearest point of the grid's edge. A point next to a row without
        a torque raises with ``"clamp"`` too. A row whose ``torque_error`` exceeds max(1, |torque|)
        counts as one without a torque.

    Raises
    ------
    ValueError
        If the table is no full grid, or lacks a column.

    Examples
    --------
    >>> from diskwake import torque
    >>> f = interpolate(torque(a=np.geomspace(10, 40, 9), chi=0.9, h0=0.05, p=1.5, q=1))
    >>> print(f"{f(a=12).torque:.2f}")
    1.76
    """
    if isinstance(table, (str, os.PathLike)):
        table = read_survey(table, modes=False)
    return Interpolator(table, columns, axes, outside)


class Interpolator:
    """The columns of a table as a function of its parameters; see `interpolate`.

    ``f(a=12, e=0.05).torque`` takes a keyword for each axis, as scalars or as arrays that
    broadcast. It can be pickled, and shared between threads.

    Attributes
    ----------
    axes
        The ascending values of each parameter that varies.
    fixed
        The value of each parameter that does not.
    columns
        The names of the columns.
    errors
        For each column, the largest estimate of its absolute error. `error` gives it at a point.
    settings, disk_table
        Those of the `Survey`, or None for a table that does not record them.
    has_matched_softening
        Whether the table was made with ``b="matched"``. A call then needs no `b`.
    """

    has_matched_softening = False  # for the pickles of earlier releases

    def __init__(
        self,
        table: Any,
        columns: Sequence[str] | None,
        axes: Sequence[str] | None,
        outside: Outside,
    ) -> None:
        check_outside(outside)
        self.outside = outside
        content = without_unusable_rows(grid.columns_of(table))
        self.axes, self.fixed, rows = grid.find_grid(table, content, _names(axes))
        self.columns = _names(default_names(content) if columns is None else columns) or ()
        if not self.columns:
            raise ValueError(_without_columns(content))
        self.settings = table.settings if isinstance(table, Survey) else None
        self.disk_table = table.disk_table if isinstance(table, Survey) else None
        self.has_matched_softening = grid.has_matched_softening(content)
        if "flags" in content:
            content = {**content, "flags": flags_of(content["flags"], self.columns)}
        self._axes = [Axis(name, values) for name, values in self.axes.items()]
        rows = rows[np.ix_(*(axis.sources for axis in self._axes))]
        self._domain = Domain(self._axes, self.fixed)
        self._fit = Fit(content, self.columns, self._axes, rows)
        self._statuses, self._flags = (
            Labels(content[name][rows] if name in content else np.full(rows.shape, ""))
            for name in ("status", "flags")
        )
        errors = self._fit.errors_at_nodes()[0].reshape(len(self.columns), -1)
        self.errors = Values(zip(self.columns, np.nanmax(errors, axis=1).tolist(), strict=True))

    def __call__(self, *, outside: Outside | None = None, **parameters: ArrayLike) -> Values:
        """Return the columns at these points. `outside` replaces that of `interpolate`."""
        if outside is None and (point := self._domain.plain_point(parameters)):
            return Values(zip(self.columns, self.scalar(*point), strict=True))
        return self._evaluate(self._fit.at_cells, self._locate(parameters, outside))

    def scalar(self, *point: float) -> list[float]:
        """Return the `columns` at one point, given in the order of `axes`. This is the fastest."""
        if len(point) != len(self._axes):
            raise TypeError(f"give {', '.join(self.axes)}, in that order")
        if (values := self._fit.at_point(point)) is not None:
            return values
        points = self._locate(dict(zip(self.axes, point, strict=True)), None)
        return list(self._evaluate(self._fit.at_cells, points).values())

    def error(self, *, outside: Outside | None = None, **parameters: ArrayLike) -> Values:
        """Return the estimate of each column's absolute error at these points.

        It comes from held-out nodes nearby, and includes the solver's own error. It is infinite at
        a point that is clamped.
        """
        return self._evaluate(self._fit.errors_at_cells, self._locate(parameters, outside), np.inf)

    def flags(self, *, outside: Outside | None = None, **parameters: ArrayLike) -> Any:
        """Return the flags of the rows round each point, joined by commas.

        ``damping_near_isco`` and ``wide_warp`` are given only if they concern one of `columns`.
        """
        return self._flags.around(self._locate(parameters, outside))

    def statuses(self, *, outside: Outside | None = None, **parameters: ArrayLike) -> Any:
        """Return the different statuses of the rows round each point, joined by commas."""
        return self._statuses.around(self._locate(parameters, outside))

    def __repr__(self) -> str:
        return f"<Interpolator of {', '.join(self.columns)} over {', '.join(self.axes)}>"

    def __str__(self) -> str:
        lines = [
            f"{axis.name:18} {axis.low:g} to {axis.high:g}, {len(self.axes[axis.name])} nodes"
            for axis in self._axes
        ]
        lines += [f"{'fixed':18} {grid.describe(self.fixed)}"] if self.fixed else []
        lines += [f"{'error of':18} {'median':8} {'largest':8} mostly from"]
        totals, parts = self._fit.errors_at_nodes()
        for i, name in enumerate(self.columns):
            axis = self._axes[np.argmax([np.nanmean(part[i]) for part in parts])]
            median = np.nanmedian(totals[i])
            lines += [f"{name:18} {median:<8.1e} {self.errors[name]:<8.1e} {axis.name}"]
        return "\n".join(lines)

    def _locate(self, parameters: Mapping[str, ArrayLike], outside: Outside | None) -> Points:
        if is_matched(parameters.get("b")):
            if not self.has_matched_softening:
                raise OutsideGridError("this table has no matched b: compute one with b='matched'")
            parameters = {name: it for name, it in parameters.items() if name != "b"}
        return self._domain.locate(parameters, self.outside if outside is None else outside)

    def _evaluate(
        self,
        function: Callable[[Sequence[Array], Sequence[Cells]], Array],
        points: Points,
        if_clamped: float | None = None,
    ) -> Values:
        answers = function(points.values, points.cells)
        if points.outside == "nan":
            answers[:, points.is_outside] = np.nan
        elif np.isnan(answers).any():
            raise self._hole_error(points, *np.argwhere(np.isnan(answers))[0])
        elif if_clamped is not None:
            answers[:, points.is_outside] = if_clamped
        shaped = answers.reshape(len(answers), *points.shape)
        return Values(zip(self.columns, shaped if points.shape else shaped.tolist(), strict=True))

    def _hole_error(self, points: Points, column: int, index: int) -> OutsideGridError:
        point = {name: it[index] for name, it in zip(self.axes, points.values, strict=True)}
        statuses = self.statuses(**point).split(",")
        reasons = ", ".join(it for it in statuses if it not in ("ok", "not_converged"))
        return OutsideGridError(
            f"{grid.describe(point)} is next to a row without {self.columns[column]}"
            f" ({reasons or _NO_STATUS}): compute a table with nodes closer round this point, or "
            "pass outside='nan'"
        )


def _names(names: Sequence[str] | None) -> tuple[str, ...] | None:
    if names is None:
        return None
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))


def _without_columns(table: grid.Columns) -> str:
    if "torque" in table and np.isnan(table["torque"]).all():
        if "torque_error" in table and np.any(table["torque_error"] > 1):
            return "no row has a torque whose error is within max(1, |torque|): see torque_error"
        if "status" in table:
            return f"no row has a torque: their status is {', '.join(np.unique(table['status']))}"
    return "there is nothing to interpolate: name some of the table's columns in columns="

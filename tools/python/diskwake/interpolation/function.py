"""The function that `interpolate` returns."""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from diskwake._accuracy import SOLVED, flags_of
from diskwake._records import Array, is_matched
from diskwake.fields import PARAMETERS
from diskwake.interpolation import grid, old_pickles
from diskwake.interpolation.columns import default_names, spline_of, why_no_columns
from diskwake.interpolation.points import (
    Domain,
    Labels,
    Outside,
    OutsideGridError,
    Points,
    check_outside,
)
from diskwake.interpolation.table import Columns
from diskwake.io.dataset import recorded_model
from diskwake.io.files import read_survey
from diskwake.io.results import Survey

_NO_STATUS = "it is NaN, or torque_error exceeds max(1, |torque|)"
_ALWAYS_READ = (*PARAMETERS, "torque", "torque_error", "status", "flags")
_CELLS_AT_ONCE = 2**14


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
        The path of a survey, a `Survey`, the rows that `torque` returns, an xarray Dataset, or any
        table of named columns. It must have every combination of the values of its parameters, in
        any order.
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
        wanted = (*(_names(columns) or SOLVED), *(_names(axes) or ()))
        table = read_survey(table, modes=False, columns=_ALWAYS_READ + wanted)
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
        content = Columns(table)
        found = grid.find_grid(table, content, _names(axes))
        self.axes, self.fixed = found.axes, found.fixed
        self.columns = _names(default_names(content) if columns is None else columns) or ()
        if not self.columns:
            raise ValueError(why_no_columns(content))
        self.settings: Mapping[str, Any] | None
        self.settings, self.disk_table = (
            (table.settings, table.disk_table)
            if isinstance(table, Survey)
            else recorded_model(getattr(table, "attrs", {}))
        )
        self.has_matched_softening = grid.has_matched_softening(content)
        texts, places = content.texts("status")
        self._statuses = Labels.of(texts, places[found.rows])
        texts, places = content.texts("flags")
        self._flags = Labels.of(flags_of(texts, self.columns).tolist(), places[found.rows])
        del places
        self._spline = spline_of(content, self.columns, found)
        self._domain = Domain(self._spline, self.axes, self.fixed, found.rounding)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(old_pickles.upgraded(state) if "_fit" in state else state)

    def __call__(self, *, outside: Outside | None = None, **parameters: ArrayLike) -> Values:
        """Return the columns at these points. `outside` replaces that of `interpolate`."""
        if outside is None and (point := self._domain.plain_point(parameters)):
            return Values(zip(self.columns, self.scalar(*point), strict=True))
        return self._evaluate(self._spline.values, self._locate(parameters, outside))

    def scalar(self, *point: float) -> list[float]:
        """Return the `columns` at one point, given in the order of `axes`. This is the fastest."""
        if len(point) != len(self.axes):
            raise TypeError(f"give {', '.join(self.axes)}, in that order")
        values: list[float] | None = self._spline.at(*point)
        if values is not None:
            return values
        points = self._locate(dict(zip(self.axes, point, strict=True)), None)
        return list(self._evaluate(self._spline.values, points).values())

    def gradient(self, *, outside: Outside | None = None, **parameters: ArrayLike) -> Values:
        """Return each column's derivative by each of `axes`: ``f.gradient(a=12).torque.a``.

        At a point that is clamped, they are those at the edge of the grid.
        """
        points = self._locate(parameters, outside)
        slopes = self._spline.gradients(points.values).swapaxes(0, 1)
        by_axis = dict(zip(self.axes, (self._shaped(it, points) for it in slopes), strict=True))
        return Values({it: Values({x: by_axis[x][it] for x in self.axes}) for it in self.columns})

    def error(self, *, outside: Outside | None = None, **parameters: ArrayLike) -> Values:
        """Return the estimate of each column's absolute error at these points.

        It comes from the nodes nearby, and includes the solver's own error. It is infinite at a
        point that is clamped.
        """
        return self._evaluate(self._spline.errors, self._locate(parameters, outside), np.inf)

    @cached_property
    def errors(self) -> Values:
        """For each column, the largest `error` at the centre of a cell."""
        largest = [np.fmax.reduce(errors, axis=1) for errors, _ in self._errors_of_cells()]
        return Values(zip(self.columns, np.fmax.reduce(largest).tolist(), strict=True))

    def flags(self, *, outside: Outside | None = None, **parameters: ArrayLike) -> Any:
        """Return the flags of the rows round each point, joined by commas.

        ``damping_near_isco`` and ``wide_warp`` are given only if they concern one of `columns`.
        """
        return self._flags.around(self._spline, self._locate(parameters, outside))

    def statuses(self, *, outside: Outside | None = None, **parameters: ArrayLike) -> Any:
        """Return the different statuses of the rows round each point, joined by commas."""
        return self._statuses.around(self._spline, self._locate(parameters, outside))

    def __repr__(self) -> str:
        return f"<Interpolator of {', '.join(self.columns)} over {', '.join(self.axes)}>"

    def __str__(self) -> str:
        lines = [
            f"{name:18} {low:g} to {high:g}, {len(self.axes[name])} nodes"
            for name, (low, high) in self._domain.axes.items()
        ]
        lines += [f"{'fixed':18} {grid.describe(self.fixed)}"] if self.fixed else []
        lines += [f"{'error of':18} {'median':8} {'largest':8} mostly from"]
        batches, sums = zip(*self._errors_of_cells(), strict=True)
        sources = [*self.axes, "the solver"]
        for name, errors, parts in zip(self.columns, np.hstack(batches), sum(sums), strict=True):
            known = errors[~np.isnan(errors)]
            median, largest = (np.median(known), known.max()) if known.size else (np.nan, np.nan)
            lines += [f"{name:18} {median:<8.1e} {largest:<8.1e} {sources[np.argmax(parts)]}"]
        return "\n".join(lines)

    def _errors_of_cells(self) -> Iterator[tuple[Array, Array]]:
        """Yield errors[column, cell] for some cells at a time, and their summed parts."""
        middles = [self._spline.middles(i) for i in range(len(self.axes))]
        shape = [len(it) for it in middles]
        for start in range(0, math.prod(shape), _CELLS_AT_ONCE):
            cells = np.arange(start, min(start + _CELLS_AT_ONCE, math.prod(shape)))
            centres = [it[i] for it, i in zip(middles, np.unravel_index(cells, shape), strict=True)]
            parts = np.empty((len(cells), len(self.columns), len(shape) + 1))
            yield self._spline.errors(centres, parts), np.nansum(parts, axis=0)

    def _locate(self, parameters: Mapping[str, ArrayLike], outside: Outside | None) -> Points:
        if is_matched(parameters.get("b")):
            if not self.has_matched_softening:
                raise OutsideGridError("this table has no matched b: compute one with b='matched'")
            parameters = {name: it for name, it in parameters.items() if name != "b"}
        return self._domain.locate(parameters, self.outside if outside is None else outside)

    def _evaluate(
        self,
        function: Callable[[Sequence[Array]], Array],
        points: Points,
        if_clamped: float | None = None,
    ) -> Values:
        return self._shaped(function(points.values), points, if_clamped)

    def _shaped(self, answers: Array, points: Points, if_clamped: float | None = None) -> Values:
        """Give answers[column, point] the shape of the call, and do what `outside` says."""
        if points.outside != "nan" and np.isnan(answers).any():
            raise self._hole_error(points, *np.argwhere(np.isnan(answers))[0])
        if_outside = np.nan if points.outside == "nan" else if_clamped
        if if_outside is not None and points.is_outside.any():
            answers[:, points.is_outside] = if_outside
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

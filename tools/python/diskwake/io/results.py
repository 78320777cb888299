"""What the program's files hold: the table of a survey, and the wake of one disk."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from diskwake import _accuracy
from diskwake._records import Array, Table
from diskwake.fields import ReadOnlyDict, Setting
from diskwake.io.dataset import dataset_of
from diskwake.solver import isco

_MATCH = 1e-5  # so that a value printed with six digits selects its rows
_FIRST_INPUTS = ("a", "chi", "h0", "p", "q", "b")  # those of every file that stores no axes


class _TableOfFile(ReadOnlyDict[NDArray[Any]]):
    """Lets NumPy, pandas and astropy take a dataclass as its main table.

    It is a dict of the columns, since pandas finds names only in a dict or in an array. But as for
    a structured array, its length and its iteration are those of the rows.
    """

    _MAIN: ClassVar[str]  # the attribute that holds that table
    __eq__, __ne__, __hash__ = object.__eq__, object.__ne__, object.__hash__  # type: ignore[assignment]

    @property
    def _table(self) -> Table:
        table: Table = getattr(self, self._MAIN)
        return table

    def __post_init__(self) -> None:
        dict.update(self, {name: self._table[name] for name in self._table.dtype.names or ()})

    def __len__(self) -> int:
        return len(self._table)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._table)

    def __reversed__(self) -> Iterator[Any]:
        return iter(self._table[::-1])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return self._table.astype(dtype or self._table.dtype, copy=bool(copy))

    def __astropy_table__(self, cls: Any, copy: bool, **keywords: Any) -> Any:
        return cls(self._table, copy=copy, **keywords)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (*vars(self).values(),)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a pickle of release 1.0.0, which holds the attributes alone."""
        vars(self).update(state)
        self.__post_init__()


@dataclass(frozen=True, eq=False)
class Survey(_TableOfFile):
    """The table of a survey, or of one shard. ``survey["torque"]`` is a column.

    Besides the stored columns there is ``survey["a_over_isco"]``. ``pandas.DataFrame``,
    ``astropy.table.Table`` and ``numpy.asarray`` take a survey as its `results`.

    Attributes
    ----------
    results
        A structured array with a row per point, like the one that `torque` returns.
    modes
        A structured array with a row per mode of each point, or None.
    settings
        Every setting as used. ``torque(..., **settings)`` repeats a row; also pass it
        ``table=disk_table`` if there is one.
    units, meanings
        Of each column of `results`.
    spec, provenance
        The text of the spec, and the build and libraries that wrote the file.
    shard
        I and N of ``--shard I/N``; (0, 1) for a whole survey.
    axes
        The number of ``cases``, and then for each input of the spec its number of values in the
        grid, or 0 if it differs from case to case. None for files of version 1.0.0.
    disk_table
        With ``background: table``, a structured array with the columns ``r`` (M),
        ``surface_density``, and ``sound_speed`` (c) or ``aspect_ratio``. Otherwise None.
    """

    _MAIN = "results"
    results: Table = field(repr=False)
    modes: Table | None = field(repr=False)
    settings: Mapping[str, Setting]
    units: Mapping[str, str] = field(repr=False)
    meanings: Mapping[str, str] = field(repr=False)
    spec: str = field(repr=False)
    provenance: Mapping[str, Any] = field(repr=False)
    shard: tuple[int, int]
    axes: Mapping[str, int] | None = field(default=None, repr=False)
    disk_table: Table | None = field(default=None, repr=False)

    @property
    def inputs(self) -> tuple[str, ...]:
        """The parameters that were given. The other ones hold their values at `a`, or NaN.

        ``e`` is among them only if some orbit is eccentric, and ``b`` is not if it is matched.
        """
        if self.axes is None:
            return _FIRST_INPUTS
        return tuple("a" if it == "a_over_isco" else it for it in self.axes if it != "cases")

    @property
    def has_matched_softening(self) -> bool:
        """Whether the spec has ``b: matched``."""
        return "b" not in self.inputs and self.settings.get("dimensions") == 2

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str) or key in self.units:
            return self.results[key]
        if key != "a_over_isco":
            raise ValueError(f"no column {key!r}: use one of {', '.join(self.units)}, a_over_isco")
        # Rounding makes the rows of one value in the spec equal again.
        return np.round(self["a"] / isco(self["chi"]), 9)

    def subset(self, rows: ArrayLike) -> "Survey":
        """Return the survey with only these rows, given as a mask or as positions."""
        return dataclasses.replace(self, results=self.results[np.asarray(rows)])

    def select(self, *, flags_of: ArrayLike = (), **values: ArrayLike) -> "Survey":
        """Return the rows in which each named column has the value, or one of the values, given.

        Reals match to five digits. A value that no row has is an error that names the nearest.

        A value of ``flags`` need not name ``damping_near_isco`` or ``wide_warp``, which say nothing
        about the torque. They count if they concern a column in `flags_of`.

        Examples
        --------
        >>> survey.select(h0=0.05, chi=[0, 0.9], status="ok", flags="")  # doctest: +SKIP
        >>> survey.select(flags="", flags_of=["e_damping"])  # doctest: +SKIP
        """
        survey, used = self, np.ravel(flags_of).tolist()
        for name, wanted in values.items():
            column, choices = survey[name], np.ravel(wanted).tolist()
            if name == "flags":
                column = np.where(
                    np.isin(column, choices), column, _accuracy.flags_of(column, used)
                )
            masks = [_matches(name, column, value) for value in choices]
            survey = survey.subset(np.any([np.zeros(len(survey), bool), *masks], axis=0))
        return survey

    def to_xarray(self) -> Any:
        """Return the table as an ``xarray.Dataset``, with a dimension for each axis of the grid.

        Several cases make the dimension ``case``. Rows that fill no grid, such as those of a shard,
        have the one dimension ``index``. Each variable has its ``units``, and the settings, the
        spec and the provenance are attributes that ``to_netcdf`` can store. The modes are left out.
        """
        return dataset_of(self)

    def modes_of(self, index: int) -> Table:
        """Return the modes of the point with this ``index``, with ``torque_lindblad`` added.

        An eccentric orbit has a row for each pair of ``m`` and ``n``.
        """
        if self.modes is None:
            raise ValueError("no modes are stored: run the survey with output: {modes: true}")
        _matches("index", self["index"], index)
        start, stop = np.searchsorted(self.modes["index"], [index, index + 1])
        rows = {name: self.modes[name][start:stop] for name in self.modes.dtype.names or ()}
        return table_of({**rows, "torque_lindblad": rows["torque_inner"] + rows["torque_outer"]})


@dataclass(frozen=True, eq=False)
class Wake(_TableOfFile):
    """The response of one disk, as ``diskwake wake`` writes it.

    ``pandas.DataFrame``, ``astropy.table.Table`` and ``numpy.asarray`` take it as its `profiles`.

    Attributes
    ----------
    survey
        The disk's row, its modes, the settings and the provenance.
    profiles
        A structured array with a row per radius: ``r`` (M), ``torque_density`` and
        ``flux_gradient`` (Γ0/M), ``torque_cumulative`` and ``flux`` (Γ0).
    map
        ``r`` (M), ``phi`` (rad) and ``enthalpy`` (c² μ/M) of shape (len(r), len(phi)), or None.
    units
        Of each of those, by name.
    """

    _MAIN = "profiles"
    survey: Survey
    profiles: Table = field(repr=False)
    map: Mapping[str, Array] | None = field(repr=False)
    units: Mapping[str, str] = field(repr=False)

    @property
    def result(self) -> np.void:
        """The disk's row: ``wake.result["torque"]``."""
        row: np.void = self.survey.results[0]
        return row

    @property
    def disk(self) -> dict[str, float]:
        """The parameters that were given, by name. A matched ``b`` has its value."""
        names = self.survey.inputs + ("b",) * self.survey.has_matched_softening
        return {name: float(self.result[name]) for name in names}


def table_of(columns: Mapping[str, NDArray[Any]]) -> Table:
    """Join columns of one length into a structured array."""
    rows = np.empty(len(next(iter(columns.values()))), [(k, v.dtype) for k, v in columns.items()])
    for name, column in columns.items():
        rows[name] = column
    return rows


def _matches(name: str, column: NDArray[Any], value: Any) -> NDArray[np.bool_]:
    if column.dtype.kind == "U":
        if not (found := np.asarray(column == str(value))).any():
            raise ValueError(f"no row has {name} = {value!r}: use {np.unique(column).tolist()}")
        return found
    try:
        distance = np.abs(column - float(value))
    except ValueError:
        raise ValueError(f"{name} = {value!r}: give a number") from None
    if not np.isfinite(distance).any():
        raise ValueError(f"no row has {name} = {value}")
    nearest = column[np.nanargmin(distance)]
    slack = _MATCH * abs(float(value)) + 1e-12 if column.dtype.kind == "f" else 0
    if abs(nearest - float(value)) > slack:
        raise ValueError(f"no row has {name} = {value}: the nearest is {nearest:.9g}")
    return np.asarray(column == nearest)

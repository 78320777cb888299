"""A disk's profile as a table of radii, smoothed once by the library."""

import functools
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from diskwake import _core, _records
from diskwake._records import Array

TableLike = Any
"""A `DiskTable`, a path, an `astro.Disk`, or anything that gives its columns by name."""

_THICKNESSES = {"sound_speed": _core.SOUND_SPEED, "aspect_ratio": _core.ASPECT_RATIO}
_COLUMNS = "r, surface_density, and one of sound_speed and aspect_ratio"
_KEPT = 32  # how many of the tables last used need no new reading and smoothing


class RowError(ValueError):
    """The library refuses a table. `row` is the index of the row at fault, if there is one."""

    def __init__(self, reason: str, row: int | None) -> None:
        super().__init__(reason, row)
        self.reason, self.row = reason, row

    def __str__(self) -> str:
        return self.reason if self.row is None else f"at index {self.row}, {self.reason}"


class DiskTable:
    """A disk for ``background="table"``. It can be pickled, and shared between threads.

    Parameters
    ----------
    r
        Radii in M, ascending or descending.
    surface_density
        In any unit. Rows at either end are left out if this or the thickness is zero.
    sound_speed, aspect_ratio
        Give one: c_s in units of c, or c_s/(r Ω) with the Kerr Ω.

    Attributes
    ----------
    columns : dict
        The three columns by name, as arrays that cannot be changed.

    Examples
    --------
    >>> import diskwake
    >>> r = np.geomspace(5, 500, 100)
    >>> table = DiskTable(r, 1 / r, aspect_ratio=0.05)
    >>> print(f"{diskwake.torque(a=30, chi=0, table=table)['p']:.3f}")
    1.000
    """

    def __init__(
        self,
        r: ArrayLike,
        surface_density: ArrayLike,
        sound_speed: ArrayLike | None = None,
        aspect_ratio: ArrayLike | None = None,
    ) -> None:
        if (sound_speed is None) == (aspect_ratio is None):
            raise ValueError("give the table exactly one of sound_speed and aspect_ratio")
        kind = "aspect_ratio" if sound_speed is None else "sound_speed"
        thickness = aspect_ratio if sound_speed is None else sound_speed
        given = {"r": r, "surface_density": surface_density, kind: thickness}
        arrays = [_column(name, values) for name, values in given.items()]
        if arrays[0].ndim != 1 or not {it.shape for it in arrays} <= {(), arrays[0].shape}:
            shapes = ", ".join(str(it.shape) for it in arrays)
            raise ValueError(f"the columns must be one-dimensional and equally long, not {shapes}")
        values = np.array(np.broadcast_arrays(*arrays)).tobytes()
        self._smoothed = _smooth(values, kind)
        self.columns = dict(zip(given, np.frombuffer(values).reshape(3, -1), strict=True))

    def __repr__(self) -> str:
        r = self.columns["r"]
        return f"<DiskTable: {len(r)} rows, {r.min():.4g} to {r.max():.4g} M>"

    def __reduce__(self) -> tuple[Any, ...]:
        return as_table, (self.columns,)

    @staticmethod
    def read(path: str | os.PathLike[str]) -> "DiskTable":
        """Read the text file that a spec names as its `table`.

        Raises
        ------
        astro.TableError
            A ValueError with the file, the line and the cure.
        """
        return _read(os.fspath(path), Path(path).read_bytes())

    def write(self, path: str | os.PathLike[str], density_unit: str = "") -> None:
        """Write every digit of the table to a CSV file, which a spec can name as its `table`."""
        units = {"r": "M", "surface_density": density_unit, "sound_speed": "c"}
        labels = (f"{name} [{units[name]}]" if units.get(name) else name for name in self.columns)
        rows = np.column_stack(list(self.columns.values())).tolist()
        lines = [",".join(labels), *(",".join(map(repr, row)) for row in rows)]
        Path(path).write_text("\n".join(lines) + "\n", encoding="utf-8")


def as_table(source: TableLike) -> DiskTable:
    """Return the `DiskTable` of anything that the keyword ``table`` accepts."""
    if isinstance(source, DiskTable):
        return source
    if isinstance(source, str | os.PathLike):
        return DiskTable.read(source)
    if isinstance(own := getattr(source, "table", None), DiskTable):  # an astro.Disk
        return own
    if hasattr(source, "keys"):
        names = list(source.keys())
    elif not (names := getattr(getattr(source, "dtype", None), "names", None) or []):
        cure = f"give a path, or columns named {_COLUMNS}"
        raise TypeError(f"a {type(source).__name__} cannot be a table: {cure}")
    if not {"r", "surface_density"} <= set(names) or not _THICKNESSES.keys() & names:
        raise ValueError(f"the table has the columns {', '.join(map(str, names))}: give {_COLUMNS}")
    wanted = ("r", "surface_density", *_THICKNESSES)
    return DiskTable(**{name: source[name] for name in wanted if name in names})


def smoothed(source: TableLike) -> object:
    """Return the library's smoothed profile of a table, for the functions of _core."""
    return as_table(source)._smoothed


def _column(name: str, values: Any) -> Array:
    """Return a column as floats in the solver's unit. A column of astropy may carry another."""
    divisor = 1.0
    if hasattr(unit := getattr(values, "unit", None), "is_equivalent"):
        from diskwake.tables import columns  # astropy is slow to import

        divisor = columns.divisor("radius" if name == "r" else name, str(unit))
        values = values.value
    try:
        return _records.reals(name, values) / divisor
    except (TypeError, ValueError) as error:
        raise ValueError(f"the table's {name} is not a column of numbers ({error})") from None


@functools.lru_cache(_KEPT)
def _smooth(values: bytes, kind: str) -> object:
    try:
        return _core.smooth_table(values, _THICKNESSES[kind])
    except ValueError as error:
        reason, row = error.args
        raise RowError(reason, row if 3 * row < np.frombuffer(values).size else None) from None


@functools.lru_cache(_KEPT)
def _read(path: str, _content: bytes) -> DiskTable:
    """Read a file. Its content is an argument so that a changed file is read again."""
    from diskwake.tables import columns, text  # astropy is slow to import

    table, arrays = columns.read_spec_table(path)
    try:
        return DiskTable(**arrays)
    except RowError as error:
        line = table.header_line if error.row is None else list(table.rows)[error.row]
        raise text.TableError(path, line, error.reason) from None

"""The columns of a table, whatever its container. Each is copied only while it is in use."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diskwake._records import Array
from diskwake.fields import COLUMNS, PARAMETERS
from diskwake.io.results import Survey
from diskwake.solver import isco

ROUNDING = 1e-12  # values that differ by less than this fraction are the same
# The same in single precision. Near chi = 1, the ISCO magnifies the rounding of chi some 30 times.
_SINGLE_ROUNDING = 32 * float(np.finfo(np.float32).eps)
_ROWS_AT_ONCE = 2**13  # of a column of text, which may take 1 kB for each row


class Columns(Mapping[str, NDArray[Any]]):
    """The flat columns of a table, with ``a_over_isco`` if it has ``a`` and ``chi``.

    Attributes
    ----------
    dimensions
        The names of an xarray's dimensions or of a DataFrame's index, if they are columns.
    rounding
        The fraction to which the parameters are known.
    """

    def __init__(self, table: Any) -> None:
        given, self.dimensions = _named_arrays(table)
        plain = (_unmasked(name, column) for name, column in given.items())
        self._arrays = dict(zip(given, np.broadcast_arrays(*plain), strict=True))
        self.size = next((it.size for it in self._arrays.values()), 0)
        if not self.size:
            raise ValueError("the table has no rows")
        self._names = dict.fromkeys([*given, *["a_over_isco"] * ({"a", "chi"} <= given.keys())])
        self.rounding = self.rounding_of(*given.keys() & {*PARAMETERS, "a_over_isco"})

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name in self._names.keys() - self._arrays.keys():
            return numbers(self, "a") / isco_or_nan(numbers(self, "chi"))
        return self._arrays[name].reshape(-1)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def rounding_of(self, *names: str) -> float:
        """Return the fraction to which these columns are known."""
        types = [self._arrays[name].dtype for name in names if name in self._arrays]
        return _SINGLE_ROUNDING if np.dtype(np.float32) in types else ROUNDING

    def texts(self, name: str) -> tuple[list[str], NDArray[np.int32]]:
        """Return the different texts of a column, and the place of each row's among them."""
        if name not in self:
            return [""], np.zeros(self.size, np.int32)
        found: dict[str, int] = {}
        places = np.empty(self.size, np.int32)
        for start in range(0, self.size, _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            texts = self._arrays[name].flat[part].astype(str)
            is_new = np.append(True, texts[1:] != texts[:-1])
            new = [found.setdefault(it, len(found)) for it in texts[is_new].tolist()]
            places[part] = np.array(new)[np.cumsum(is_new) - 1]
        # Readers of CSV files take empty text for a missing number.
        return ["" if it in ("nan", "<NA>", "None") else it for it in found], places


def _named_arrays(table: Any) -> tuple[dict[str, Any], list[str]]:
    """Return the columns in shapes that broadcast, and the names of the table's own axes."""
    if isinstance(table, Survey):
        table = table.results
    elif hasattr(table, "to_dataset"):  # an xarray DataArray
        table = table.to_dataset(name=table.name or "values")
    elif hasattr(table, "to_frame"):  # a pandas Series
        table = table.to_frame(table.name or "values")

    if hasattr(table, "data_vars"):  # an xarray Dataset
        sizes = dict(table.sizes)
        arrays = {name: it.set_dims(sizes).values for name, it in table.variables.items()}
        return arrays, [name for name in sizes if name in arrays]
    names = table.keys() if hasattr(table, "keys") else getattr(table, "dtype", np.dtype("d")).names
    if names is None:
        raise TypeError(
            f"cannot interpolate a {type(table).__name__}: give the path of a survey, what "
            "diskwake.read returns, or rows with named columns like those of diskwake.torque"
        )
    index = getattr(table, "index", None)
    levels = [name for name in getattr(index, "names", ()) if isinstance(name, str)]
    arrays = {name: table.index.get_level_values(name) for name in levels}
    return arrays | {name: table[name] for name in names}, levels


def _unmasked(name: str, column: Any) -> NDArray[Any]:
    array, is_masked = np.asarray(column), np.asarray(np.ma.getmask(column))
    if not is_masked.any():
        return array
    if name in COLUMNS and COLUMNS[name].choices:
        return np.where(is_masked, "", array.astype(str))
    return np.where(is_masked, np.nan, array)


def numbers(columns: Mapping[str, NDArray[Any]], name: str) -> Array:
    """Return a column of numbers as floats. It may be the table's own array."""
    if name not in columns:
        known = ", ".join(map(str, columns))
        raise ValueError(f"the table has no column {name!r}: use one of {known}")
    column = columns[name]
    if column.dtype.kind not in "fiu":
        raise ValueError(f"the column {name!r} holds no real numbers, so it cannot be interpolated")
    return column.astype(np.float64, copy=False)


def isco_or_nan(chi: Array | float) -> Array:
    """Return the radius of the ISCO, or NaN for a spin that is past its limits."""
    spins = np.unique(chi)
    is_spin = np.abs(spins) <= 1
    radii = np.where(is_spin, isco(np.where(is_spin, spins, 0)), np.nan)
    return np.asarray(radii[np.searchsorted(spins, chi)])

"""Reads chosen rows and columns of /results and /modes, one checked block at a time."""

import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from diskwake import _core
from diskwake._records import Table
from diskwake.fields import Field
from diskwake.io.checksums import BLOCK_ROWS, MismatchError

Rows = slice | ArrayLike


class Runs(NamedTuple):
    """The rows from each of `starts` up to its stop. The runs ascend and do not overlap."""

    starts: NDArray[np.int64]
    stops: NDArray[np.int64]

    @classmethod
    def between(cls, start: int, stop: int) -> "Runs":
        """Return a single run."""
        return cls(np.array([start]), np.array([max(start, stop)]))


def choose(rows: Rows, count: int) -> tuple[Runs, NDArray[np.intp] | slice]:
    """Return the runs that hold `rows` out of `count`, and the index that puts them in order."""
    if isinstance(rows, slice):
        start, stop, step = rows.indices(count)
        if step == 1:
            return Runs.between(start, stop), slice(None)
        rows = np.arange(start, stop, step)
    positions = np.atleast_1d(rows)
    if positions.dtype == bool and positions.shape == (count,):
        positions = np.flatnonzero(positions)
    if positions.ndim != 1 or (positions.size and positions.dtype.kind not in "iu"):
        raise ValueError(f"rows: give a slice, a list of positions, or a mask of length {count}")
    if (outside := positions[(positions < -count) | (positions >= count)]).size:
        raise IndexError(f"there is no row {outside[0]}: the table has {count} rows")
    positions = positions.astype(np.int64) % max(count, 1)
    if np.all(np.diff(positions) > 0):
        return Runs(positions, positions + 1), slice(None)
    ascending, order = np.unique(positions, return_inverse=True)
    return Runs(ascending, ascending + 1), order


class StoredTable:
    """One of the two tables in an open file, with the columns in `fields` that the file lacks."""

    def __init__(self, file: Any, name: str, fields: Mapping[str, Field]) -> None:
        self.dataset = file[name]
        self.count = len(self.dataset)
        self.stored = self.dataset.dtype
        self.added = {key: it for key, it in fields.items() if key not in self.stored.names}
        self.names = [*self.stored.names, *self.added]
        self.checksums = file["checksums"][name][()] if "checksums" in file else None
        if self.checksums is not None and len(self.checksums) != -(-self.count // BLOCK_ROWS):
            raise MismatchError(f"rows of /{name} are missing")

    def describe(self, what: str) -> dict[str, str]:
        """Return the ``unit`` or the ``meaning`` of each column."""
        stored = dict(zip(self.stored.names, self.dataset.attrs[f"{what}s"], strict=True))
        return stored | {name: getattr(field, what) for name, field in self.added.items()}

    def read(self, names: Sequence[str], runs: Runs) -> Table:
        """Return these columns of these rows, with text in place of bytes."""
        missing = {name: _stand_in(self.added[name]) for name in names if name in self.added}
        types = self._types([name for name in names if name not in missing], runs)
        layout = [(name, types[name] if name in types else missing[name].dtype) for name in names]
        if runs.stops.max(initial=0) > self.count:
            raise MismatchError(f"rows of {self.dataset.name} are missing")
        table = np.empty(np.sum(runs.stops - runs.starts), layout)
        for name, value in missing.items():
            table[name] = value
        done = 0
        for rows in self._blocks(runs):
            for name in types:
                table[name][done : done + len(rows)] = rows[name]
            done += len(rows)
        return table

    def _types(self, names: Sequence[str], runs: Runs) -> dict[str, Any]:
        """NumPy takes four bytes per character, so text is made no wider than its longest entry."""
        widths = {name: 1 for name in names if self.stored[name].kind == "S"}
        for rows in self._blocks(runs) if widths else ():
            for name, width in widths.items():
                widths[name] = np.char.str_len(rows[name]).max(initial=width)
        return {name: f"U{widths[name]}" if name in widths else self.stored[name] for name in names}

    def _blocks(self, runs: Runs) -> Iterator[Table]:
        """Yield the chosen rows of each block. They are valid only until the next is asked for."""
        buffer = np.empty(min(self.count, BLOCK_ROWS), self.stored)
        for first in range(0, self.count, BLOCK_ROWS):
            end = min(first + BLOCK_ROWS, self.count)
            low, high = np.searchsorted(runs.stops, first + 1), np.searchsorted(runs.starts, end)
            if low >= high:
                continue
            block = buffer[: end - first]
            self.dataset.read_direct(block, np.s_[first:end])
            if not self._is_intact(block, first // BLOCK_ROWS):
                raise MismatchError(f"{self.dataset.name} is wrong in rows {first} to {end - 1}")
            if runs.starts[low] <= first and end <= runs.stops[low]:
                yield block
            else:
                positions = np.arange(first, end)
                begun = np.searchsorted(runs.starts[low:high], positions, side="right")
                ended = np.searchsorted(runs.stops[low:high], positions, side="right")
                yield block[begun > ended]

    def _is_intact(self, block: Table, number: int) -> bool:
        if self.checksums is not None:
            return bool(zlib.crc32(block.view(np.uint8).data) == self.checksums[number])
        # Without checksums, zeros still show: no status is empty, and no mode has m = n = 0.
        if "m" not in self.stored.names:
            return bool(np.all(block["status"] != b""))
        n = block["n"] if "n" in self.stored.names else 0
        return bool(np.all((block["m"] > 0) | (n != 0)))


def _stand_in(field: Field) -> NDArray[Any]:
    """Return the value of a column that a file lacks: its default, or else NaN, 0 or no text."""
    if field.kind == _core.REAL:
        return np.array(np.nan if field.default is None else field.default)
    return np.array("") if field.choices else np.array(0, np.intc)


def modes_of(results: StoredTable, runs: Runs) -> Runs:
    """Return the rows of /modes that belong to these rows of /results."""
    counts = results.read(["modes"], Runs.between(0, runs.stops.max(initial=0)))
    before = np.concatenate([[0], np.cumsum(counts["modes"], dtype=np.int64)])
    return Runs(before[runs.starts], before[runs.stops])

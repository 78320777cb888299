"""Solved nodes in a NumPy archive, which has one array for each table.

An array is named by a hash of everything that decides its nodes. The archive is only ever replaced
whole, so a reader never sees part of one, even after a kill. A writer first reads what others have
added. If two write at the same moment, some nodes of one are lost, and are solved again later.
"""

import contextlib
import hashlib
import os
import uuid
from pathlib import Path
from typing import Any

import numpy as np

from diskwake.astro import validity
from diskwake.astro.few.eccentric.nodes import Node
from diskwake.astro.validity import Rows
from diskwake.tables.disk_table import DiskTable

Nodes = dict[tuple[int, int], Node]
"""By column and row of the grid."""

_SUFFIX = ".npz"
_RECORD = np.dtype(
    [
        ("column", "<i4"),
        ("row", "<i4"),
        *zip(Node._fields, ("<f8", "<f8", "<U24", "<U96"), strict=True),
    ]
)


def location(cache: str | os.PathLike[str]) -> Path:
    """Return the absolute path of a cache, and make its folder. Refuse another kind of file."""
    path = Path(cache).expanduser().absolute()
    if path.is_file() and path.suffix != _SUFFIX:
        raise ValueError(
            f"cache = {str(cache)!r} is another kind of file: give a folder, or a name that ends "
            f"in {_SUFFIX}. To use the file of a survey, pass it as rates="
        )
    (path.parent if path.suffix == _SUFFIX else path).mkdir(parents=True, exist_ok=True)
    return path


def key(inputs: dict[str, Any]) -> str:
    """Return the name of the table that these inputs decide."""
    digest = hashlib.sha256()
    for name, value in sorted(inputs.items()):
        if isinstance(value, DiskTable):
            value = [(column, values.tolist()) for column, values in value.columns.items()]
        digest.update(f"{name}={value};".encode())
    return f"rates-{digest.hexdigest()[:32]}"


class Cache:
    """The nodes of one table, in the file or folder of `location`."""

    def __init__(self, place: Path, name: str) -> None:
        self._path = place / (name + _SUFFIX) if place.is_dir() else place
        self._name = name

    def load(self) -> Nodes:
        """Return the stored nodes."""
        return self._nodes(self._read())

    def save(self, nodes: Nodes) -> None:
        """Add these nodes to the stored ones. A failure only warns, since no result needs this."""
        arrays = self._read()
        records = [(*place, *node) for place, node in (self._nodes(arrays) | nodes).items()]
        arrays[self._name] = np.array(records, _RECORD)
        draft = self._path.with_name(f".{self._path.name}.{uuid.uuid4().hex}")
        try:
            with draft.open("wb") as file:
                np.savez_compressed(file, **arrays)  # type: ignore[arg-type]
            draft.replace(self._path)
        except OSError as error:
            validity.warn(f"cache {self._path} cannot be written: {error.strerror}")
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()

    def _nodes(self, arrays: dict[str, Rows]) -> Nodes:
        records = arrays.get(self._name, np.empty(0, _RECORD))
        if records.dtype != _RECORD:
            return {}
        return {(column, row): Node(*node) for column, row, *node in records.ravel().tolist()}

    def _read(self) -> dict[str, Rows]:
        """Return every array. A damaged archive, which its checksums reveal, is moved aside."""
        try:
            with self._path.open("rb") as file, np.load(file) as archive:
                return {name: np.asarray(archive[name]) for name in archive.files}
        except (FileNotFoundError, PermissionError):
            return {}
        except Exception:  # NumPy, zipfile and zlib raise many kinds for a damaged file
            aside = self._path.with_name(self._path.name + ".damaged")
            with contextlib.suppress(OSError):
                self._path.replace(aside)
            validity.warn(f"cache {self._path} is damaged, and is built again; see {aside.name}")
            return {}

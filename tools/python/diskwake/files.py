"""Reading the files that the program writes. Their layouts are in docs/results.md."""

import errno
import os
from pathlib import Path
from typing import Any

import numpy as np

from diskwake._records import Table
from diskwake.fields import SETTINGS, Setting
from diskwake.results import Survey, Wake, table_of

File = str | os.PathLike[str]

_SURVEY, _WAKE = "diskwake survey", "diskwake wake"
_NEWEST_VERSIONS = {_SURVEY: 1, _WAKE: 1}
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_DAMAGED = "is truncated or damaged: copy it again, or compute it again with --overwrite"
_FOREIGN = "give a file that diskwake run, merge or wake wrote"


class ResultFileError(ValueError):
    """A file is truncated, damaged, foreign, or of a newer format."""


def read(path: File, *, modes: bool = True) -> Survey | Wake:
    """Read a survey, a shard of one, or a wake into memory.

    Parameters
    ----------
    path
        A file that ``diskwake run``, ``merge`` or ``wake`` wrote.
    modes
        False leaves out the single modes, which can be a hundred times larger than the table.

    Raises
    ------
    ResultFileError
        If the file is truncated, damaged, foreign, or of a newer format.
    OSError
        If it is missing or cannot be opened.
    """
    import h5py  # only here, as it doubles the time to import the package

    _check_signature(Path(path))
    try:
        with _open(h5py, path) as file:
            kind = _check_format(path, file.attrs)
            survey = _survey(file, modes)
            return _wake(file, survey) if kind == _WAKE else survey
    except ResultFileError:
        raise
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise ResultFileError(f"{path} {_DAMAGED}") from error


def read_survey(path: File, *, modes: bool = True) -> Survey:
    """Like `read`, but always a `Survey`. That of a wake has one row."""
    content = read(path, modes=modes)
    return content.survey if isinstance(content, Wake) else content


def read_wake(path: File) -> Wake:
    """Like `read`, but refuses anything other than a `Wake`."""
    content = read(path)
    if not isinstance(content, Wake):
        raise ResultFileError(f"{path} is a survey: give a file that diskwake wake wrote")
    return content


def _open(h5py: Any, path: File) -> Any:
    """Open without a lock: a finished file never changes, and clusters may have no locks."""
    try:
        return h5py.File(path, "r", locking=False)
    except OSError:  # HDF5 refuses that if this process has the file open with a lock
        return h5py.File(path, "r")


def _check_signature(path: Path) -> None:
    if not path.exists() and Path(f"{path}.journal").exists():
        reason = "The run is unfinished (see diskwake show), so there is no"
        raise FileNotFoundError(errno.ENOENT, reason, str(path))
    with path.open("rb") as stream:
        start = stream.read(len(_HDF5_SIGNATURE))
    if not _HDF5_SIGNATURE.startswith(start):
        raise ResultFileError(f"{path} is not an HDF5 file: {_FOREIGN}")


def _check_format(path: File, attributes: Any) -> str:
    kind = attributes.get("format")
    if not isinstance(kind, str) or kind not in _NEWEST_VERSIONS:
        raise ResultFileError(f"{path} is an HDF5 file, but not one of diskwake's: {_FOREIGN}")
    version, newest = int(attributes["format_version"]), _NEWEST_VERSIONS[kind]
    if version > newest:
        raise ResultFileError(
            f"{path} has the newer format {version}, and this diskwake reads up to {newest}: "
            "upgrade diskwake"
        )
    return kind


def _plain(attributes: Any) -> dict[str, Any]:
    return {name: np.asarray(value).tolist() for name, value in attributes.items()}


def _settings(stored: dict[str, Any]) -> dict[str, Setting]:
    """Return the settings as a spec has them."""
    for name in stored.keys() & SETTINGS.keys():
        if SETTINGS[name].default == "auto":
            stored[name] = stored[name] or "auto"
        elif isinstance(SETTINGS[name].default, bool):
            stored[name] = bool(stored[name])
    return stored


def _table(dataset: Any) -> Table:
    """Return the rows, with text in place of bytes."""
    types = [(name, dataset.dtype[name]) for name in dataset.dtype.names]
    rows: Table = dataset[()]
    return rows.astype([(n, f"U{t.itemsize}" if t.kind == "S" else t) for n, t in types])


def _survey(file: Any, modes: bool) -> Survey:
    results = file["results"]
    return Survey(
        results=_table(results),
        modes=file["modes"][()] if modes and "modes" in file else None,
        settings=_settings(_plain(file["settings"].attrs)),
        units=dict(zip(results.dtype.names, results.attrs["units"], strict=True)),
        meanings=dict(zip(results.dtype.names, results.attrs["meanings"], strict=True)),
        spec=file["spec"].asstr()[()] if "spec" in file else "",
        provenance=_plain(file["provenance"].attrs),
        shard=(int(file.attrs.get("shard", 0)), int(file.attrs.get("shards", 1))),
    )


def _wake(file: Any, survey: Survey) -> Wake:
    columns, image = dict(file["profiles"]), dict(file.get("map", {}))
    return Wake(
        survey=survey,
        profiles=table_of({name: dataset[()] for name, dataset in columns.items()}),
        map={name: dataset[()] for name, dataset in image.items()} or None,
        units={name: dataset.attrs["unit"] for name, dataset in (columns | image).items()},
    )

"""Reading the files that the program writes. Their layouts are in docs/results.md."""

import contextlib
import errno
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from diskwake._records import Table
from diskwake.fields import MODE_COLUMNS, PARAMETERS, ROW_FIELDS, SETTINGS, Setting, as_written
from diskwake.io import checksums
from diskwake.io.results import Survey, Wake, table_of
from diskwake.io.rows import Rows, Runs, StoredTable, choose, modes_of

File = str | os.PathLike[str]

_SURVEY, _WAKE = "diskwake survey", "diskwake wake"
_NEWEST_VERSIONS = {_SURVEY: 1, _WAKE: 1}
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SECTOR_BYTES = 512
_AGAIN = "copy it again, or compute it again with --overwrite"
_DAMAGED = f"is truncated or damaged: {_AGAIN}"
_FOREIGN = "give a file that diskwake run, merge or wake wrote"


class ResultFileError(ValueError):
    """A file is truncated, damaged, foreign, or of a newer format."""


def read(
    path: File,
    *,
    modes: bool = True,
    columns: Sequence[str] | None = None,
    rows: Rows | None = None,
) -> Survey | Wake:
    """Read a survey, a shard of one, or a wake into memory, and check it against its checksums.

    Parameters
    ----------
    path
        A file that ``diskwake run``, ``merge`` or ``wake`` wrote.
    modes
        False leaves out the single modes, which can be a hundred times larger than the table.
    columns
        The columns of the table to read, besides ``index``. By default, all.
    rows
        The rows to read: a slice, positions in this file, or a mask. By default, all. Only the
        modes of these rows are read.

    Raises
    ------
    ResultFileError
        If the file is truncated, damaged, foreign, or of a newer format.
    OSError
        If it is missing or cannot be opened.

    Examples
    --------
    >>> read("torques.h5", columns=["a", "torque"], rows=slice(1000))  # doctest: +SKIP
    """
    _check_bytes(Path(path))
    with _reporting_damage(path):
        file = _open(path)
    with file:
        with _reporting_damage(path):
            kind = _check_format(path, file.attrs)
            checksums.check_heading(file)
            results = StoredTable(file, "results", ROW_FIELDS)
        names = _choose_columns(columns, results.names)
        runs, order = choose(slice(None) if rows is None else rows, results.count)
        with _reporting_damage(path):
            units, meanings = results.describe("unit"), results.describe("meaning")
            settings = _settings(_plain(file["settings"].attrs))
            has_disk_table = settings["background"] == "table"
            survey = Survey(
                results=results.read(names, runs)[order],
                modes=_modes(file, results, runs) if modes and "modes" in file else None,
                settings=settings,
                units={name: units[name] for name in names},
                meanings={name: meanings[name] for name in names},
                spec=file["spec"].asstr()[()] if "spec" in file else "",
                provenance=_plain(file["provenance"].attrs),
                shard=(int(file.attrs.get("shard", 0)), int(file.attrs.get("shards", 1))),
                axes=_axes(file),
                disk_table=checksums.checked_disk_table(file) if has_disk_table else None,
            )
            return _wake(file, survey) if kind == _WAKE else survey


def read_survey(
    path: File,
    *,
    modes: bool = True,
    columns: Sequence[str] | None = None,
    rows: Rows | None = None,
) -> Survey:
    """Like `read`, but always a `Survey`. That of a wake has one row."""
    content = read(path, modes=modes, columns=columns, rows=rows)
    return content.survey if isinstance(content, Wake) else content


def read_wake(path: File) -> Wake:
    """Like `read`, but refuses anything other than a `Wake`."""
    content = read(path)
    if not isinstance(content, Wake):
        raise ResultFileError(f"{path} is a survey: give a file that diskwake wake wrote")
    return content


@contextlib.contextmanager
def _reporting_damage(path: File) -> Iterator[None]:
    """Turn a wrong checksum, and whatever h5py raises on a damaged file, into one kind of error."""
    try:
        yield
    except ResultFileError:
        raise
    except checksums.MismatchError as error:
        raise ResultFileError(f"{path} is damaged or was edited: {error}; {_AGAIN}") from None
    except (OSError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise ResultFileError(f"{path} {_DAMAGED}") from error


def _open(path: File) -> Any:
    """Open without a lock: a finished file never changes, and clusters may have no locks."""
    import h5py  # only here, as it doubles the time to import the package

    try:
        return h5py.File(path, "r", locking=False)
    except OSError:  # HDF5 refuses that if this process has the file open with a lock
        return h5py.File(path, "r")


def _check_bytes(path: Path) -> None:
    """Check what can be checked without HDF5."""
    if not path.exists() and Path(f"{path}.journal").exists():
        reason = "The run is unfinished (see diskwake show), so there is no"
        raise FileNotFoundError(errno.ENOENT, reason, str(path))
    with path.open("rb") as stream:
        start = stream.read(_SECTOR_BYTES)
        if not any(start) or checksums.trailer_finds_damage(stream):
            raise ResultFileError(f"{path} {_DAMAGED}")
    if not _HDF5_SIGNATURE.startswith(start[: len(_HDF5_SIGNATURE)]):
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
    """Return the settings as a spec has them. One that the file lacks has its default."""
    for name, it in SETTINGS.items():
        if name in stored and not it.choices:
            stored[name] = as_written(stored[name], it.kind, it.choices)
    return {name: it.default for name, it in SETTINGS.items() if it.default is not None} | stored


def _axes(file: Any) -> dict[str, int] | None:
    """Return the attributes of /axes in the order in which the rows run, the slowest first."""
    if "axes" not in file:
        return None
    stored = _plain(file["axes"].attrs)
    order = ["cases", "a_over_isco", *PARAMETERS, *file["results"].dtype.names]
    return {name: stored[name] for name in order if name in stored}


def _choose_columns(columns: Sequence[str] | None, names: list[str]) -> list[str]:
    if columns is None:
        return names
    chosen = ["index"]
    for name in [columns] if isinstance(columns, str) else columns:
        if name not in [*names, "a_over_isco"]:
            raise ValueError(f"no column {name!r}: use one of {', '.join(names)}, a_over_isco")
        chosen += ["a", "chi"] if name == "a_over_isco" else [name]
    return list(dict.fromkeys(chosen))


def _modes(file: Any, results: StoredTable, runs: Runs) -> Table:
    """Return the modes of these rows of `results`."""
    modes = StoredTable(file, "modes", MODE_COLUMNS)
    whole = np.sum(runs.stops - runs.starts) == results.count
    wanted = Runs.between(0, modes.count) if whole else modes_of(results, runs)
    return modes.read(modes.names, wanted)


def _wake(file: Any, survey: Survey) -> Wake:
    columns, image = dict(file["profiles"]), dict(file.get("map", {}))
    return Wake(
        survey=survey,
        profiles=table_of(
            {name: checksums.checked_array(dataset) for name, dataset in columns.items()}
        ),
        map={name: checksums.checked_array(dataset) for name, dataset in image.items()} or None,
        units={name: dataset.attrs["unit"] for name, dataset in (columns | image).items()},
    )

"""The checksums in a result file, as docs/results.md defines them and src/io writes them."""

import os
import re
import struct
import zlib
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from diskwake._records import Array

BLOCK_ROWS = 4096

_TRAILER = struct.Struct("<5Q8s")  # two gaps as offset and size, the CRC-32, and the mark
_TRAILER_GAP_BYTES = 32
_TRAILER_MARK = b"diskwake"
_SUPERBLOCK = struct.Struct("<8xB19xQ")  # HDF5's version of it, and the end of the HDF5 content
_HEAP_SIGNATURE = b"GCOL\1\0\0\0"
_HEAP_HEADER = struct.Struct("<H6xQ")  # of the heap and of each object in it: a number and a size
_SEARCHED_BYTES = 1 << 18
_IDENTITY = ("format", "points", "points_hash", "shard", "shards", "solver_revision")
_READ_BYTES = 1 << 20


class MismatchError(Exception):
    """A part of a file is not what was written. The text says which part."""


def trailer_finds_damage(stream: BinaryIO) -> bool:
    """Return whether the file has a trailer that does not match, or the remains of one.

    Ask this before HDF5 opens the file: HDF5 may crash or hang on damaged texts. For a file
    without a trailer, return whether the structure of its heaps of texts is broken.
    """
    size = stream.seek(0, os.SEEK_END)
    if size < _TRAILER.size:
        return False
    end = stream.seek(size - _TRAILER.size)
    trailer = stream.read(_TRAILER.size)
    *gaps, stored, mark = _TRAILER.unpack(trailer)
    if mark != _TRAILER_MARK:
        stream.seek(0)
        head = stream.read(_SEARCHED_BYTES)
        version, content = _SUPERBLOCK.unpack_from(head)
        if version == 2 and 0 < size - content <= _TRAILER.size:
            return True
        heaps = [found.start() for found in re.finditer(_HEAP_SIGNATURE, head)]
        return not all(_heap_is_whole(stream, start, size) for start in heaps)
    crc = start = 0
    for offset, length in zip(gaps[::2], gaps[1::2], strict=True):
        if length == 0:
            continue
        if offset < start or offset + length > end:
            return True
        crc, start = _add_range(stream, start, offset, crc), offset + length
    return bool(
        zlib.crc32(trailer[:_TRAILER_GAP_BYTES], _add_range(stream, start, end, crc)) != stored
    )


def _heap_is_whole(stream: BinaryIO, start: int, file_size: int) -> bool:
    """Return whether a heap's objects fill it exactly. Object 0 is its free space."""

    def header(offset: int) -> tuple[int, int]:
        stream.seek(offset)
        return _HEAP_HEADER.unpack(stream.read(_HEAP_HEADER.size).ljust(_HEAP_HEADER.size))

    end = start + header(start)[1]
    at = start + _HEAP_HEADER.size
    while at + _HEAP_HEADER.size <= end <= file_size:
        number, size = header(at)
        if number == 0:
            return at + size == end
        at += _HEAP_HEADER.size + (size + 7) // 8 * 8
    return at <= end <= file_size


def _add_range(stream: BinaryIO, start: int, stop: int, crc: int) -> int:
    stream.seek(start)
    for position in range(start, stop, _READ_BYTES):
        crc = zlib.crc32(stream.read(min(_READ_BYTES, stop - position)), crc)
    return crc


def heading_checksum(file: Any) -> int:
    """Return the checksum of the identity, the settings and the spec of an open file."""
    items = [(name, file.attrs[name]) for name in _IDENTITY if name in file.attrs]
    items += sorted(file["settings"].attrs.items())
    text = "".join(f"{k}={v if isinstance(v, str) else format(v, '.17g')}\n" for k, v in items)
    return zlib.crc32(file["spec"][()] if "spec" in file else b"", zlib.crc32(text.encode()))


def check_heading(file: Any) -> None:
    """Check the identity, the settings and the spec, if the file has checksums."""
    if "checksums" in file and file["checksums"].attrs["heading"] != heading_checksum(file):
        raise MismatchError("its identity, settings or spec do not match their checksum")


def checked_disk_table(file: Any) -> NDArray[np.void]:
    """Return the rows of /disk_table, after checking them if the file has checksums."""
    rows: NDArray[np.void] = file["disk_table"][()]
    *_, thickness = rows.dtype.names or ()
    crc = zlib.crc32(rows.tobytes(), zlib.crc32(thickness.encode()))
    if "checksums" in file and crc != file["checksums"].attrs["disk_table"]:
        raise MismatchError("/disk_table does not match its checksum")
    return rows


def checked_array(dataset: Any) -> Array:
    """Return an array of a wake, after checking it if the file has checksums."""
    values: Array = dataset[()]
    if "checksums" in dataset.file and zlib.crc32(values.data) != dataset.attrs["crc32"]:
        raise MismatchError(f"{dataset.name} is wrong")
    return values

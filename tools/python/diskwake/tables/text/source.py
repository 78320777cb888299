"""A text file, however it was saved, and messages that point into it."""

import codecs
import re
import warnings
from os import PathLike
from pathlib import Path

File = str | PathLike[str]

_BINARY = {
    (b"\x89HDF",): "an HDF5 file",
    (b"\x93NUMPY",): "a binary file of NumPy",
    (b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"): "a workbook or an archive",
}
# Decoding turns a byte that is not UTF-8 into U+DC00 plus that byte. It is taken as Latin-1, but
# 0x96 is the dash of Windows, which may be a minus sign.
_PLAIN: dict[int, str] = {
    **{0xDC00 + byte: chr(byte) for byte in range(0x80, 0x100)},
    **dict.fromkeys([0xC, 0xA0, 0xDCA0, 0x202F, *range(0x2000, 0x200B)], " "),
    0xDC96: "–",
    0xFEFF: "",
    0x200B: "",
}


# The package counts a row's cells in the same words, whether or not the table has a header.
_REWORDED = {
    r"^this row has (\d+) (?:cells but the header names (\d+)|of the header's (\d+) cells)": (
        r"\2\3 values are expected, but \1 found"
    ),
    "^found no header: ": "found no header: in plain text ",
}


class TableError(ValueError):
    """A file cannot be read as a table. The message gives the file, the line and the cure.

    Attributes
    ----------
    path, line, message
        The parts of the message. `line` is None for a fault of the whole file.
    """

    def __init__(self, path: File, line: int | None, message: str) -> None:
        super().__init__(f"{path}{'' if line is None else f':{line}'}: {message}")
        self.path, self.line, self.message = path, line, message

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.path, self.line, self.message), self.__dict__


def decode(path: File) -> str:
    """Decode a file from UTF-8, UTF-16, UTF-32 or Latin-1, with any line ends."""
    data = Path(path).read_bytes()
    for starts, kind in _BINARY.items():
        if data.startswith(starts):
            raise TableError(path, None, f"this is {kind}: save the table as plain text")
    try:
        text = data.decode(_encoding(data), errors="surrogateescape")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise TableError(path, None, "this is not a text file: save it as plain text in UTF-8")
    return re.sub(r"\r\n?", "\n", text.replace("\x1a", "")).translate(_PLAIN)


def warn(path: File, line: int | None, message: str) -> None:
    """Say that a line was read in a way that the user may not expect."""
    warnings.warn(f"{path}:{line}: {message}", stacklevel=2)


def report(path: File, kind: str, line: int, message: str) -> None:
    """Raise an error of the C reader, or issue its warning."""
    for pattern, wording in _REWORDED.items():
        message = re.sub(pattern, wording, message)
    if message.startswith("there are no rows"):
        problem = "there are no rows of numbers below the header: add them as plain text"
        raise TableError(path, None, problem)
    if kind == "error":
        raise TableError(path, line, message)
    warn(path, line, message)


def _encoding(data: bytes) -> str:
    """Tell the encoding by the byte-order mark, or by the zeros in a first ASCII character."""
    if len(data) < 4:
        return "utf-8"
    if data[:2] == b"\0\0":
        return "utf-32-be"
    if data[2:4] == b"\0\0":
        return "utf-32-le"
    if data.startswith(codecs.BOM_UTF16_BE) or not data[0]:
        return "utf-16-be"
    return "utf-16-le" if data.startswith(codecs.BOM_UTF16_LE) or not data[1] else "utf-8"

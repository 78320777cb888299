"""Tables of numbers in text files, as programs, spreadsheets and people write them."""

import codecs
import csv
import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from diskwake.astro.flux import Array

File = str | PathLike[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\ufeff": "", "\x1a": ""}
)
# A spreadsheet's error, such as #N/A, is a bad value and starts no comment.
_COMMENT = re.compile(r"#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)|%|(?<!\S)!|//")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?", re.IGNORECASE | re.ASCII)
_CURE = "mend the row, or start the line with #"
_CELL = re.compile(r'"[^"]*"|\S+')


class TableError(ValueError):
    """A file cannot be read as a disk. The message gives file, line and cure."""

    def __init__(self, path: File, line: int | None, message: str) -> None:
        super().__init__(f"{path}{'' if line is None else f':{line}'}: {message}")


@dataclass(frozen=True)
class TextTable:
    """The rows of a file, split into cells, and the lines above them; each by line number."""

    path: File
    preamble: dict[int, str]
    rows: dict[int, list[str]]
    separator: str

    @property
    def width(self) -> int:
        """The number of cells in the first row."""
        return len(next(iter(self.rows.values())))

    def number_columns(self, columns: dict[str, int], width: int, positive: bool = False) -> Array:
        """Return the named columns of a table `width` cells wide, which must be finite numbers."""
        for line, cells in self.rows.items():
            if len(cells) < width or any(cells[width:]):
                found = f"{width} values are expected, but {len(cells)} found"
                raise TableError(self.path, line, f"{found}; {_CURE}")
        self._check_decimal_mark(list(columns.values()))
        return np.array(
            [[self._number(n, i, name, positive) for n in self.rows] for name, i in columns.items()]
        )

    def _check_decimal_mark(self, indices: list[int]) -> None:
        """Refuse a comma that may separate thousands."""
        texts = {line: " ".join(cells[i] for i in indices) for line, cells in self.rows.items()}
        commas = [line for line, text in texts.items() if "," in text]
        if commas and any("." in text for text in texts.values()):
            cure = "use one decimal mark throughout, and no thousands separator"
            raise TableError(self.path, commas[0], f"numbers have both ',' and '.'; {cure}")

    def _number(self, line: int, index: int, name: str, positive: bool) -> float:
        cell = self.rows[line][index]
        if _NUMBER.fullmatch(cell):
            value = float(cell.lower().replace("d", "e").replace(",", "."))
            if np.isfinite(value) and (value > 0 or not positive):
                return value
        kind = "positive" if positive else "finite"
        problem = f"the {name.replace('_', ' ')} is '{cell}', not a {kind} number"
        raise TableError(self.path, line, f"{problem}; {_CURE}")


def read_table(path: File) -> TextTable:
    """Split a file into the rows of numbers and the text above them."""
    lines = dict(enumerate(re.split(r"\r\n|\r|\n", _decode(path)), start=1))
    bodies = {number: _COMMENT.split(line)[0] for number, line in lines.items()}
    bodies = {number: body for number, body in bodies.items() if body.strip(' \t,;"')}
    first = next((number for number, body in bodies.items() if _is_row(body)), None)
    if first is None:
        raise TableError(path, None, "no rows of numbers were found; give a table in plain text")
    separator = _separator(bodies[first])
    while first - 1 in bodies and _is_damaged_row(bodies[first - 1], bodies[first], separator):
        first -= 1
    return TextTable(
        path,
        preamble={number: line for number, line in lines.items() if number < first},
        rows={n: split(body, separator) for n, body in bodies.items() if n >= first},
        separator=separator,
    )


def split(line: str, separator: str) -> list[str]:
    """Split a line at a separator, or at blanks if that is empty, and drop quotes."""
    if separator:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = _CELL.findall(line)
    return [cell.strip().strip("\"'").strip() for cell in cells]


def _decode(path: File) -> str:
    data = Path(path).read_bytes()
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise TableError(path, None, "this is not plain text; save the table as UTF-8 text")
    return text.translate(_TYPOGRAPHY)


def _separator(row: str) -> str:
    """Return the separator of a row, or "" for blanks and tabs."""
    if ";" in row:
        return ";"
    # Between blanks, a comma with digits on both sides is a decimal mark.
    return "," if re.search(r",\s|\s,", row) or _numbers(split(row, "")) < 2 else ""


def _numbers(cells: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)


def _is_row(line: str) -> bool:
    """Tell a row of numbers from a title or a header."""
    cells = [cell for cell in split(line, _separator(line)) if cell]
    return _numbers(cells) >= 2 and (_numbers(cells[:2]) == 2 or 2 * _numbers(cells) > len(cells))


def _is_damaged_row(line: str, row: str, separator: str) -> bool:
    """Tell whether the line above a row is one too, and so must not be skipped as a title."""
    cells = split(line, separator)
    return _numbers(cells if len(cells) == len(split(row, separator)) else cells[:1]) > 0

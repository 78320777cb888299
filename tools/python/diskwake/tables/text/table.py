"""A table as it was read, with a header or without one."""

import warnings
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

from diskwake import _core
from diskwake.tables.text.labels import Column, Finder, NumberedKeys
from diskwake.tables.text.source import File, TableError, decode, report

_CURE = "mend the row, or start the line with #"


@dataclass(frozen=True)
class TextTable:
    """The rows of a file, split into cells, and the lines above them; each by line number.

    Attributes
    ----------
    separator
        Of the rows; "" for blanks.
    header_line, labels, columns
        If a header was looked for: its line, all its labels, and the columns that are known.
    """

    path: File
    preamble: dict[int, str]
    rows: dict[int, list[str]]
    separator: str
    header_line: int | None = None
    labels: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)

    @property
    def width(self) -> int:
        """The number of cells in the first row."""
        return len(next(iter(self.rows.values())))

    def check_width(self, width: int) -> None:
        """Refuse a row that does not have `width` cells."""
        for line, cells in self.rows.items():
            if len(cells) < width or any(cells[width:]):
                found = f"{width} values are expected, but {len(cells)} found"
                raise TableError(self.path, line, f"{found}; {_CURE}")

    def lenient_column(self, place: int) -> NDArray[np.float64]:
        """Return a column, with NaN for each cell that is not a finite number."""
        return np.array([_core.cell_number(cells[place]) for cells in self.rows.values()])

    def number_columns(
        self, columns: dict[str, int], width: int, positive: bool = False
    ) -> NDArray[np.float64]:
        """Return the named columns of a table `width` cells wide, which must be finite numbers."""
        self.check_width(width)
        places = sorted(columns.values())
        cells = [(line, row[place]) for line, row in self.rows.items() for place in places]
        _core.check_decimal_mark(cells, self.separator, partial(report, self.path))
        values = np.array([self.lenient_column(place) for place in columns.values()])
        is_good = values > 0 if positive else np.isfinite(values)
        for row, column in np.argwhere(~is_good.T):
            line, (name, place) = list(self.rows)[row], list(columns.items())[column]
            problem = f"the {name.replace('_', ' ')} is '{self.rows[line][place]}'"
            kind = "positive" if positive else "finite"
            raise TableError(self.path, line, f"{problem}, not a {kind} number; {_CURE}")
        return values


def read_table(path: File, find: Finder | None = None, example: str = "") -> TextTable:
    """Read a file as a table.

    Parameters
    ----------
    path
        The file.
    find
        Returns a key for each name of a column that the caller knows, and None for others. Without
        it, no header is looked for, and the rows start at the first line of numbers.
    example
        A good header, for the message that there is none.
    """
    text = decode(path)
    if find is None:
        return _read_bare_rows(path, text)
    if not text.strip():
        cure = f"in plain text above the first row of numbers, name each column, as in '{example}'"
        raise TableError(path, None, f"found no header: {cure}")
    numbered = NumberedKeys(find)
    rows, separator, header_line, labels, found = _core.text_table(
        text, example, numbered, partial(_ecsv_units, path, text), partial(report, path)
    )
    columns = [
        Column(numbered.keys[index], labels[place], place, unit, unit_line)
        for index, place, unit, unit_line in found
    ]
    preamble = _lines_above(text, min(rows))
    return TextTable(path, preamble, rows, separator, header_line, labels, columns)


def is_value(text: str) -> bool:
    """Tell whether a cell holds a number, or stands for a missing one."""
    return _core.is_value(text)


def _lines_above(text: str, number: int) -> dict[int, str]:
    return dict(enumerate(text.split("\n", number - 1)[:-1], start=1))


def _ecsv_units(path: File, text: str, header_line: int, width: int) -> list[str]:
    """Return the unit of each column, from the YAML above the header of an ECSV file."""
    from astropy.table import Table  # slow to import

    *above, header = text.split("\n", header_line)[:header_line]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # astropy does not know our units, such as GM/c^2
            lines = [*"\n".join(above).strip().split("\n"), header]
            columns = list(Table.read(lines, format="ascii.ecsv").itercols())
    except Exception:  # astropy and PyYAML raise many kinds
        columns = []
    if len(columns) != width:
        problem = "the ECSV lines above do not describe these columns: write the file again"
        raise TableError(path, header_line, problem)
    return [str(column.unit or "") for column in columns]


def _read_bare_rows(path: File, text: str) -> TextTable:
    found = _core.text_rows(text, partial(report, path))
    if found is None:
        raise TableError(path, None, "no rows of numbers were found; give a table in plain text")
    lines, separator, first = found  # all lines but comments and empty ones

    # A damaged row right above the first good one must not be passed over as a title.
    while (above := lines.get(first - 1)) is not None:
        if not any(map(is_value, above if len(above) == len(lines[first]) else above[:1])):
            break
        first -= 1
    rows = {number: cells for number, cells in lines.items() if number >= first}
    return TextTable(path, _lines_above(text, first), rows, separator)

"""A table as it was read, with a header or without one."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from diskwake.tables.text import numbers
from diskwake.tables.text.cells import filled, read_cells
from diskwake.tables.text.labels import Column, Finder, known_columns, split_header
from diskwake.tables.text.layout import find_layout, separator_of_values
from diskwake.tables.text.lines import Kind, kind_of
from diskwake.tables.text.rows import RowReader
from diskwake.tables.text.source import File, Line, TableError, first_line
from diskwake.tables.text.units import Header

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
        return np.array([numbers.parse(cells[place]) for cells in self.rows.values()])

    def number_columns(
        self, columns: dict[str, int], width: int, positive: bool = False
    ) -> NDArray[np.float64]:
        """Return the named columns of a table `width` cells wide, which must be finite numbers."""
        self.check_width(width)
        places = sorted(columns.values())
        cells = ((line, row[place]) for line, row in self.rows.items() for place in places)
        numbers.check_decimal_mark(self.path, cells, self.separator)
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
    top = first_line(path)
    if find is None:
        return _read_bare_rows(path, top)
    layout = find_layout(path, top, find, example)
    cells, below = split_header(layout.header, layout.style, find)
    cells = cells[: filled(cells)]
    labels = [cell.text for cell in cells]
    columns = known_columns(labels, find, layout.header.number)
    reader = RowReader(path, Header(layout, cells, columns, find))
    rows = reader.read(below)
    reader.take_units(top.until(layout.header))
    preamble = _lines_above(top, min(rows))
    return TextTable(path, preamble, rows, layout.separator, layout.header.number, labels, columns)


def _lines_above(top: Line, number: int) -> dict[int, str]:
    return dict(enumerate(top.whole.split("\n", number - 1)[:-1], start=1))


def _read_bare_rows(path: File, top: Line) -> TextTable:
    lines = [it for it in top.until(top.skip(len(top.whole))) if kind_of(it) is Kind.PLAIN]
    found = ((first, separator_of_values(line, leading=True)) for first, line in enumerate(lines))
    first, separator = next((it for it in found if it[1] is not None), (0, None))
    if separator is None:
        raise TableError(path, None, "no rows of numbers were found; give a table in plain text")
    rows = [read_cells(line, separator)[0] for line in lines]

    # A damaged row right above the first good one must not be passed over as a title.
    while first and lines[first - 1].number == lines[first].number - 1:
        above = rows[first - 1]
        if not numbers.count_values(above if len(above) == len(rows[first]) else above[:1]):
            break
        first -= 1
    texts = {it.number: [cell.text for cell in row] for it, row in zip(lines, rows, strict=True)}
    start = lines[first].number
    return TextTable(
        path, _lines_above(top, start), {n: it for n, it in texts.items() if n >= start}, separator
    )

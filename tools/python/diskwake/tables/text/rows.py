"""Steps through the lines below a header.

They are rows, comments, rows of units, and repeats of the header, as where files were joined.
"""

import re
from dataclasses import replace

from diskwake.tables.text import numbers, units
from diskwake.tables.text.cells import BLANKS, Cell, filled
from diskwake.tables.text.labels import Style, read_label, split_header
from diskwake.tables.text.lines import Kind, first_word, is_ecsv, kind_of
from diskwake.tables.text.source import File, Line, TableError, warn

# What astropy writes below the names in its RDB and IPAC formats, and in a printed table.
_TYPES = re.compile(
    r"[ \t|]*(?:[nsd]|double|real|long|char|null|(?:float|int)(?:32|64)?)(?![^ \t|,;])", re.I
)
_TOTAL = re.compile(r"totals?|subtotal|sum|grand[ _-]total", re.IGNORECASE)


class RowReader:
    """Reads the rows below a header, and puts the units that it meets into the header's columns."""

    def __init__(self, path: File, header: units.Header) -> None:
        self._path, self._header, self._layout = path, header, header.layout
        self._width = len(header.labels)
        self._rows: dict[int, list[str]] = {}
        self._below_header = True  # no row has come since the header, or since a repeat of it
        self._first_index = 0
        self._warned_of_label = self._warned_of_short_row = False

    def read(self, line: Line) -> dict[int, list[str]]:
        """Return the rows from `line` on, by line number, each with one cell per label."""
        if is_ecsv(line):
            self._state_units(units.ecsv_units(self._path, self._header), self._layout.header)
        while line:
            kind = kind_of(line)
            row, following = self._layout.read_row(line, self._width)
            if kind is not Kind.EMPTY and self._is_row(line, kind, row):
                self._add(line, row, is_unended=not following and line.whole[-1] != "\n")
            elif kind is not Kind.PLAIN:  # a quote in a comment does not continue on the next line
                following = line.following()
            line = following
        if not self._rows:
            problem = "there are no rows of numbers below the header: add them as plain text"
            raise TableError(self._path, None, problem)
        return self._rows

    def take_units(self, lines: list[Line]) -> None:
        """Fill in missing units from lines that start with "Units:", or that repeat the names."""
        for line in lines:
            word = first_word(line)
            style = replace(self._layout.style, has_lead_in=word in ("column", "columns"))
            is_unit_row = word in units.LEAD_INS
            found = units.unit_row(self._header, line) if is_unit_row else self._repeat(line, style)
            for column, unit in zip(self._header.columns, found or (), strict=False):
                if unit and not column.unit:
                    column.unit, column.unit_line = unit, line.number

    def _is_row(self, line: Line, kind: Kind, row: list[Cell]) -> bool:
        first = self._layout.cell_below(row, self._header.columns[0].place)
        if kind is Kind.PLAIN and not self._below_header and numbers.is_value(first):
            return True
        if self._takes_heading(line):
            return False
        if kind is Kind.COMMENT:
            return self._is_labelled_row(line, row)
        return not self._below_header or self._is_first_row(line, row)

    def _labels(self, line: Line, style: Style) -> list[tuple[str | None, str]] | None:
        """Return the key and unit of each label of a line, if it has as many as the header."""
        labels, _ = split_header(line, style, self._header.find)
        if filled(labels) != self._width:
            return None
        return [read_label(label.text, self._header.find) for label in labels[: self._width]]

    def _repeat(self, line: Line, style: Style) -> list[str] | None:
        """Return the units of the known columns, if a line repeats the header's names."""
        labels, columns = self._labels(line, style), self._header.columns
        if labels and all(labels[column.place][0] == column.key for column in columns):
            return [labels[column.place][1] for column in columns]
        return None

    def _takes_heading(self, line: Line) -> bool:
        """Take what a repeat of the header or a row of units says, if the line is one."""
        found = self._repeat(line, self._layout.style)
        if found is not None:
            self._below_header = True
        elif self._rows:
            keys = [key for key, _ in self._labels(line, self._layout.style) or () if key]
            if len(keys) == len(self._header.columns):
                problem = f"this header differs from that on line {self._layout.header.number}"
                raise self._error(line, f"{problem}: give all rows the same columns")
        if found is None and self._below_header:
            found = units.unit_row(self._header, line)
        if found is not None:
            self._state_units(found, line)
        return found is not None

    def _state_units(self, stated: list[str], line: Line) -> None:
        for column, unit in zip(self._header.columns, stated, strict=True):
            if not unit or units.same_unit(unit, column.unit):
                continue
            if column.unit or self._rows:
                problem = f"the unit '{unit}' differs from that on line {column.unit_line}"
                raise self._error(line, f"{problem}: give the column {column.label} one unit")
            column.unit, column.unit_line = unit, line.number

    def _known_values(self, row: list[Cell]) -> list[bool]:
        cells = (self._layout.cell_below(row, column.place) for column in self._header.columns)
        return list(map(numbers.is_value, cells))

    def _is_labelled_row(self, line: Line, row: list[Cell]) -> bool:
        """Where the first column holds labels, a line that starts with a mark may be a row."""
        has_label = self._header.columns[0].place > 0 and re.match(r"[#%!][^ \t]", line.text)
        if not (has_label and filled(row) == self._width and all(self._known_values(row))):
            return False
        mark, is_numbered = line.text[0], line.text[1] in "0123456789"
        if is_numbered and not self._warned_of_label:
            warn(self._path, line.number, f"skipping this row and others that start with {mark}")
            self._warned_of_label = True
        return mark != "#" and not is_numbered

    def _is_first_row(self, line: Line, row: list[Cell]) -> bool:
        """Pass over a line of words between the header and the first row."""
        layout = self._layout
        has_columns = layout.separator != BLANKS or len(row) == self._width + layout.has_index
        if (has_columns and any(self._known_values(row))) or numbers.count_values(row[:1]):
            return True
        if not _TYPES.match(line.text):
            note = "skipping this line, which holds neither numbers nor units that are known"
            warn(self._path, line.number, note)
        return False

    def _add(self, line: Line, row: list[Cell], is_unended: bool) -> None:
        self._check_width(line, row, is_unended)
        if self._layout.has_index:
            self._check_index(line, row[0])
        # A spreadsheet's sums may look like any other row.
        if any(_TOTAL.fullmatch(cell.text) for cell in row):
            cure = "remove it, or change its label"
            raise self._error(line, f"this row is labelled as a total: {cure}")
        self._rows[line.number] = [self._layout.cell_below(row, i) for i in range(self._width)]
        self._below_header = False

    def _check_width(self, line: Line, row: list[Cell], is_unended: bool) -> None:
        separator, expected = self._layout.separator, self._width + self._layout.has_index
        if filled(row) > expected:
            problem = f"{expected} values are expected, but {filled(row)} found"
            cure = "quote text that holds a separator"
            cure = "write decimals with a point, as in 0.05" if separator == "," else cure
            raise self._error(line, f"{problem}: name every column, and {cure}")
        if len(row) >= expected:
            return
        problem = f"{expected} values are expected, but {len(row)} found"
        spare = len(row) - self._layout.has_index - 1 - self._header.columns[-1].place
        # A file that was cut off ends without a line end, perhaps in the middle of a number.
        is_cut_off = is_unended and not spare and self._rows and not self._warned_of_short_row
        if separator == BLANKS or spare < 0 or is_cut_off:
            cure = "fill in the missing ones, or put # in front of a note"
            raise self._error(line, f"{problem}: {cure}")
        if not self._warned_of_short_row:
            warn(self._path, line.number, f"{problem}: the last are taken to be missing")
        self._warned_of_short_row = True

    def _check_index(self, line: Line, index: Cell) -> None:
        """Take a column without a label for the rows' numbers only as long as it counts them."""
        if not self._rows:
            self._first_index = int(index.quoted)
        if index.text != str(self._first_index + len(self._rows)):
            problem = "the rows have one more cell than the header, and the first does not count"
            raise self._error(line, f"{problem} them: name every column")

    def _error(self, line: Line, message: str) -> TableError:
        return TableError(self._path, line.number, message)

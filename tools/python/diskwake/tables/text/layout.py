"""Finds the header and the separator.

Titles and comments may mention the names of columns too, so each line above the rows is split in
every way, and the reading that best fits a row wins.
"""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from diskwake.tables.text.cells import BLANKS, SEPARATORS, Cell, filled, read_cells
from diskwake.tables.text.labels import Finder, Style, after_lead_in, read_label, split_header
from diskwake.tables.text.lines import Kind, foreign_format, is_ecsv, kind_of, uncommented
from diskwake.tables.text.numbers import count_values, is_value
from diskwake.tables.text.source import File, Line, TableError

_MOST_LINES_ABOVE = 10_000
_MOST_TRIES = 8  # of one line as the header, each against a later line as the first row
STYLES = (
    *map(Style, SEPARATORS),
    Style(BLANKS, wide_gaps=True),
    *(Style(separator, drops_margin=True) for separator in SEPARATORS if separator != BLANKS),
)


@dataclass(frozen=True)
class Layout:
    """Where the header is, and how it and the rows are split.

    With `has_index`, each row starts with its number, which has no label.
    """

    header: Line
    style: Style
    separator: str
    has_index: bool = False

    def read_row(self, line: Line, width: int) -> tuple[list[Cell], Line]:
        """Return the cells of a row below `width` labels, and the line after it."""
        width += self.has_index
        cells, following = read_cells(line, self.separator, width)
        if self.separator == "\t" and not len(cells) == count_values(cells) == width:
            # People align numbers with any mixture of tabs and blanks.
            aligned, _ = read_cells(line, BLANKS, width)
            if len(aligned) == count_values(aligned) == width:
                cells = aligned
        return cells, following

    def cell_below(self, row: list[Cell], place: int) -> str:
        """Return a row's text below a label; "" if the row is too short."""
        index = place + self.has_index
        return row[index].text if index < len(row) else ""


class _Score(NamedTuple):
    """What speaks for a reading. Each part outweighs all that follow it."""

    fits: bool = False
    delimited_and_uncommented: bool = False
    names: int = 0
    uncommented: bool = False
    same_width: bool = False
    one_separator: bool = False
    no_lead_in: bool = False


def find_layout(path: File, top: Line, find: Finder, example: str) -> Layout:
    """Find the header below any titles and comments. `example` is a good one."""
    best, layout = _Score(), None
    recent = deque([top] * _MOST_TRIES, _MOST_TRIES)  # the last lines tried as the first row
    for at in _possible_rows(path, top):
        for score, candidate in _headers(recent[0], at, find):
            # Of equals the last wins, unless it is a repeat: rows may stand between the two.
            is_repeat = layout is not None and layout.header.text == candidate.header.text
            if score > best or (score == best and not is_repeat):
                best, layout = score, candidate
        recent.append(at)
        if best.fits or separator_of_values(at) is not None:
            break
    if layout is None:
        cure = f"in plain text above the first row of numbers, name each column, as in '{example}'"
        raise TableError(
            path, recent[-1].number if recent[-1] else None, f"found no header: {cure}"
        )
    return layout


def separator_of_values(line: Line, leading: bool = False) -> str | None:
    """Return the separator that splits a line into several numbers and fewer words, if any does.

    With `leading`, two numbers at the line's start are enough.
    """
    margins = {}
    for separator in (",", ";", "|", BLANKS, "\t"):
        if not _may_separate(separator, line):
            continue
        cells = [cell for cell in read_cells(line, separator)[0] if cell.text]
        values = count_values(cells)
        if values >= 2 and (2 * values > len(cells) or (leading and count_values(cells[:2]) == 2)):
            margins[separator] = 2 * values - len(cells)
    return max(margins, key=margins.__getitem__, default=None)


def _possible_rows(path: File, line: Line) -> Iterator[Line]:
    """Yield the plain lines that have a digit, and then the end of the text."""
    while line and line.number <= _MOST_LINES_ABOVE:
        if kind_of(line) is Kind.PLAIN:
            if name := foreign_format(line):
                problem = f"this table is in {name} format: save it as CSV or ECSV"
                raise TableError(path, line.number, problem)
            if re.search("[0-9]", line.text):
                yield line
        line = line.following()
    if not line:
        yield line


def _headers(start: Line, first_row: Line, find: Finder) -> Iterator[tuple[_Score, Layout]]:
    """Yield the best reading of each line above a row that names some column."""
    for line in start.until(first_row):
        kind = kind_of(line)
        if kind is Kind.EMPTY or (kind is Kind.COMMENT and is_ecsv(line)):
            continue
        if readings := list(_readings(line, first_row, find)):
            score, layout = max(readings, key=lambda reading: reading[0])
            if kind is Kind.PLAIN:
                separator = layout.style.separator
                delimited = separator != BLANKS and separator in line.text
                score = score._replace(delimited_and_uncommented=delimited, uncommented=True)
            yield score, layout


def _readings(line: Line, first_row: Line, find: Finder) -> Iterator[tuple[_Score, Layout]]:
    """Yield each reading of a line as the header.

    Rows have the header's separator, unless one of the two is blanks.
    """
    styles = [Style("\t")] if _has_gap_between_tabs(line, first_row) else list(STYLES)
    if after_lead_in(uncommented(line)) != uncommented(line):
        styles += [replace(style, has_lead_in=True) for style in styles]
    for style in (it for it in styles if _may_separate(it.separator, line)):
        labels, _ = split_header(line, style, find)
        known = [place for place, label in enumerate(labels) if read_label(label.text, find)[0]]
        if not known:
            continue
        separators = (BLANKS,) if style.drops_margin else (style.separator,)
        for separator in SEPARATORS if style.separator == BLANKS else separators:
            if separator == style.separator or _may_separate(separator, first_row):
                yield _scored(Layout(line, style, separator), labels, known, first_row)


def _may_separate(separator: str, line: Line) -> bool:
    """Tell whether a separator is in a line, or may be so below a quoted cell of several lines."""
    return separator in line.text or '"' in line.text


def _scored(
    layout: Layout, labels: list[Cell], known: list[int], first_row: Line
) -> tuple[_Score, Layout]:
    row, _ = layout.read_row(first_row, filled(labels))
    if filled(row) == filled(labels) + 1 and _starts_with_index(layout, row):
        layout = replace(layout, has_index=True)
    one_separator = layout.separator == layout.style.separator
    not_too_long = filled(row) <= len(labels) + layout.has_index
    same_width = not_too_long and len(row) >= filled(labels)
    may_be_short = one_separator and layout.separator != BLANKS and len(row) > 1
    has_values = all(is_value(layout.cell_below(row, place)) for place in known)
    score = _Score(
        fits=(same_width or (not_too_long and may_be_short)) and has_values,
        names=len(known),
        same_width=same_width,
        one_separator=one_separator,
        no_lead_in=not layout.style.has_lead_in,
    )
    return score, layout


def _starts_with_index(layout: Layout, row: list[Cell]) -> bool:
    """Tell whether a surplus cell is the row's number. Otherwise it may just as well be the last.

    pandas numbers its rows from 0 below an indented header, and R from "1".
    """
    if kind_of(layout.header) is Kind.COMMENT:
        return False
    if row[0].quoted:
        return row[0].text == "1"
    return row[0].text == "0" and layout.header.text.startswith(" ") and layout.separator == BLANKS


def _has_gap_between_tabs(line: Line, first_row: Line) -> bool:
    """Tell whether a header and a row have their tabs in step, and a cell of the row is empty.

    Blanks as the separator would then move the later cells into the wrong columns.
    """
    labels = [cell.text for cell in read_cells(uncommented(line), "\t", is_header=True)[0]]
    row = [cell.text for cell in read_cells(first_row, "\t")[0]]
    return len(row) == len(labels) and all(labels[1:]) and bool(row[0]) and not all(row)

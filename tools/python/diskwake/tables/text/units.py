"""The units that a file states. They are kept as text: the caller knows what they mean."""

import re
import warnings
from collections import Counter
from dataclasses import dataclass, replace
from enum import Enum, auto

from diskwake.tables.text import labels as label_rules
from diskwake.tables.text.cells import BLANKS, Cell, read_cells
from diskwake.tables.text.labels import Column, Finder, bare_unit, is_in_brackets
from diskwake.tables.text.layout import Layout
from diskwake.tables.text.lines import first_word, uncommented
from diskwake.tables.text.numbers import is_value
from diskwake.tables.text.source import File, Line, TableError

LEAD_INS = ("unit", "units")

_PROSE = {"in", "is", "of", "and", "the", "for"}


@dataclass(frozen=True)
class Header:
    """The labels of all columns, and the columns that `find` knows."""

    layout: Layout
    labels: list[Cell]
    columns: list[Column]
    find: Finder


class _Kind(Enum):
    BLANK = auto()
    ONE = auto()  # the unit of a pure number, or a value
    NO_UNIT = auto()  # another mark of a pure number, such as -
    FAMILIAR = auto()  # made of the names of common units
    LIKELY = auto()  # in brackets, or the name of a system of units
    OTHER_WORD = auto()
    NEVER_A_UNIT = auto()  # a number, or part of a sentence


def same_unit(left: str, right: str) -> bool:
    """Tell whether two units are spelt alike, but for blanks and signs of powers and subscripts."""
    return re.sub(r"[ ^*_]", "", left) == re.sub(r"[ ^*_]", "", right)


def unit_row(header: Header, line: Line) -> list[str] | None:
    """Return the unit of each known column, if the line is a row of units."""
    return _units_in(_cells_below(header, line))


def units_without_names(text: str, separator: str, width: int) -> list[str] | None:
    """Return the units in a line, if it has one for each of `width` columns that have no header."""
    line = uncommented(Line(text))
    line = label_rules.after_lead_in(line) if first_word(line) in LEAD_INS else line
    cells = read_cells(line, separator, is_header=True)[0] if separator else []
    cells = cells if len(cells) == width else label_rules.split_units(line)
    return _units_in([cell.text for cell in cells]) if len(cells) == width else None


def _units_in(cells: list[str]) -> list[str] | None:
    count = Counter(map(_kind, cells))
    if count[_Kind.FAMILIAR]:
        support = count[_Kind.FAMILIAR] + count[_Kind.LIKELY] + count[_Kind.NO_UNIT]
        accepted = support > count[_Kind.OTHER_WORD]
    elif count[_Kind.OTHER_WORD]:
        accepted = False
    elif count[_Kind.LIKELY]:
        accepted = not count[_Kind.BLANK] or count[_Kind.LIKELY] > 1
    else:
        accepted = count[_Kind.NO_UNIT] > 0 and not count[_Kind.ONE]
    return list(map(bare_unit, cells)) if accepted and not count[_Kind.NEVER_A_UNIT] else None


def ecsv_units(path: File, header: Header) -> list[str]:
    """Return the unit of each known column, from the YAML above the header of an ECSV file."""
    from astropy.table import Table  # slow to import

    line = header.layout.header
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # astropy does not know our units, such as GM/c^2
            text = [*line.whole[: line.start].strip().split("\n"), line.text]
            columns = list(Table.read(text, format="ascii.ecsv").itercols())
    except Exception:  # astropy and PyYAML raise many kinds
        columns = []
    if len(columns) != len(header.labels):
        problem = "the ECSV lines above do not describe these columns: write the file again"
        raise TableError(path, line.number, problem)
    return [bare_unit(str(columns[column.place].unit or "")) for column in header.columns]


def _kind(text: str) -> _Kind:
    unit = bare_unit(text)
    if not unit:
        return {"": _Kind.BLANK, "1": _Kind.ONE}.get(text, _Kind.NO_UNIT)
    is_prose = _PROSE & set(label_rules.words_of(unit))
    if is_value(text) or is_prose or ("=" in text and not is_in_brackets(text)):
        return _Kind.NEVER_A_UNIT
    if label_rules.looks_like_unit(unit):
        return _Kind.FAMILIAR
    is_likely = is_in_brackets(text) or text.lower() in ("cgs", "si")
    return _Kind.LIKELY if is_likely else _Kind.OTHER_WORD


def _cells_below(header: Header, line: Line) -> list[str]:
    """Return the text that a line has below each known column."""
    layout = header.layout
    separator = layout.style.separator or layout.separator
    style = replace(layout.style, separator=separator, has_lead_in=first_word(line) in LEAD_INS)
    cells, _ = label_rules.split_header(line, style, header.find)
    if separator != BLANKS and len(cells) > 1:
        return [cells[it.place].text if it.place < len(cells) else "" for it in header.columns]

    # Between blanks, a pure number's unit is often left out, and g cm-2 is two words. Then the
    # place of each word in its line tells its column.
    text = label_rules.after_lead_in(uncommented(line)) if style.has_lead_in else uncommented(line)
    words = [word for word in label_rules.split_units(text) if word.text]
    shift = layout.header.start - line.start
    below: list[list[str]] = [[] for _ in header.labels]
    for place, word in enumerate(words):
        if len(words) != len(header.labels):
            start, end = word.start + shift, word.end + shift
            overlaps = [min(end, it.end) - max(start, it.start) for it in header.labels]
            place = overlaps.index(max(overlaps))
        below[place].append(word.text)
    return [" ".join(below[column.place]) for column in header.columns]

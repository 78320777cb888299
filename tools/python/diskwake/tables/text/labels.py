"""The labels of a header. A label is a name and perhaps a unit, as in "r [pc]" or "r/M"."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from diskwake.tables.text.cells import BLANKS, Cell, read_cells
from diskwake.tables.text.lines import uncommented
from diskwake.tables.text.source import Line

Finder = Callable[[str], str | None]
"""Returns the caller's key for a column of this name, or None if it does not know the name."""

_UNIT_NAMES = set(
    "m cm km au pc kpc mpc parsec parsecs meter meters metre metres "  # noqa: SIM905
    "r rg rs rsch sch gm c rsun solrad g kg msun solmass sun s".split()
)
_PURE_NUMBERS = {"-", "--", "---", "1", "none", "dimensionless", "unitless", "ratio"}
_LEAD_IN = re.compile(r'[^:=,;|\["\n]{0,40}[:=]')
# A # in quotes, or a column's number, as in "1:r" and "[1]=r".
_BEFORE_NAME = re.compile(r"(?:\[?[0-9]+\]?[:=])?[# ]*")
_LONGEST_LABEL = 252


@dataclass
class Column:
    """A column that the caller knows.

    Attributes
    ----------
    key, label, place
        What the `Finder` returned, the column's text in the header, and its index there.
    unit, unit_line
        The unit that the file states, and where. It is "" if there is none, or for a pure number.
    """

    key: str
    label: str
    place: int
    unit: str
    unit_line: int | None


@dataclass(frozen=True)
class Style:
    """How a header is split into labels.

    Attributes
    ----------
    wide_gaps
        Between blanks, a single blank does not separate.
    drops_margin
        An empty first cell, as in |a|b|, has no cell below it.
    has_lead_in
        The line starts with words such as "Columns:".
    """

    separator: str
    wide_gaps: bool = False
    drops_margin: bool = False
    has_lead_in: bool = False


def after_lead_in(line: Line) -> Line:
    """Return a line without a lead-in such as "Columns:" or "units =", if it has one."""
    match = _LEAD_IN.match(line.text)
    return line.skip(match.end()) if match else line


def split_header(line: Line, style: Style, find: Finder) -> tuple[list[Cell], Line]:
    """Return the labels of a line, and the line after it."""
    line = uncommented(line)
    if style.has_lead_in:
        line = after_lead_in(line)
    margin = line.text.lstrip(" " if style.separator == "\t" else " \t")
    if style.drops_margin and margin.startswith(style.separator):
        line = line.skip(len(line.text) - len(margin) + 1)
    labels, following = read_cells(line, style.separator, is_header=True)
    if style.separator == BLANKS:
        labels = _joined(line.whole, labels, style.wide_gaps, find)
    return labels, following


def split_units(line: Line) -> list[Cell]:
    """Split a line at blanks, but not inside brackets or beside a slash."""
    return _joined(line.whole, read_cells(line, BLANKS, is_header=True)[0], False, None)


def read_label(label: str, find: Finder) -> tuple[str | None, str]:
    """Return the key of the column that a label names, and its unit.

    The longest name is tried first, so that H/r is a name and not H in units of r.
    """
    text = _BEFORE_NAME.sub("", label[:_LONGEST_LABEL].replace("\n", " "), count=1)
    if key := find(text):
        return key, ""
    for match in reversed(list(re.finditer(r"(?<=.)(?=[\[({/]| in )", text))):
        name, suffix = text[: match.start()], text[match.start() :]
        unit = bare_unit(suffix.removeprefix("/"))
        plausible = suffix[0] in "/ " and (not unit or looks_like_unit(unit))
        if (plausible or is_in_brackets(suffix)) and (key := find(name.rstrip(" "))):
            return key, unit
    return None, ""


def known_columns(labels: list[str], find: Finder, line: int | None) -> list[Column]:
    """Return the columns that the labels on a line name."""
    readings = (read_label(label, find) for label in labels)
    return [Column(key, labels[i], i, unit, line) for i, (key, unit) in enumerate(readings) if key]


def is_in_brackets(text: str) -> bool:
    """Tell whether a text starts and ends with a bracket of any kind."""
    return len(text) >= 2 and text[0] in "[({" and text[-1] in "])}"


def bare_unit(text: str) -> str:
    """Return a unit without its brackets, and without "in" or "units:"; "" for a pure number."""
    text = text.strip(" ")
    text = text[1:-1].strip(" ") if is_in_brackets(text) else text
    text = re.sub(r"(?i)^(?:in|units?)[: ](?=.) *", "", text)
    return "" if text.lower() in _PURE_NUMBERS else text


def words_of(text: str) -> list[str]:
    """Return the runs of letters in a text, in lower case."""
    return [word.lower() for word in re.findall("[A-Za-z]+", text)]


def looks_like_unit(unit: str) -> bool:
    """Tell whether a bare unit is made of the names of common units."""
    listed = [word in _UNIT_NAMES for word in words_of(unit)]
    if unit.lower() == "r" or (len(listed) == 1 and re.match("[ -~][0-9]", unit)):
        return False  # a name, such as r, r0 or M87
    return any(listed) and (all(listed) or ("/" in unit and " " not in unit))


def _continues(whole: str, left: Cell, right: Cell, wide_gaps: bool, find: Finder | None) -> bool:
    """Tell whether the word `right` continues the label or unit `left`. Units have no `find`."""
    if left.quoted or right.quoted or not left.text or not right.text:
        return False
    start = left.text[:_LONGEST_LABEL]
    is_open = sum(map(start.count, "[({")) > sum(map(start.count, "])}"))
    if is_open or left.text.endswith("/") or right.text.startswith("/"):
        return True
    if wide_gaps and whole[left.end : right.start] == " ":
        return True
    if find is None or _BEFORE_NAME.sub("", right.text, count=1) != right.text:
        return False
    name = re.split(r"[\[({/]", right.text)[0]  # empty for a unit in brackets
    return not name or find(whole[left.start : right.start] + name) is not None


def _joined(whole: str, words: list[Cell], wide_gaps: bool, find: Finder | None) -> list[Cell]:
    if not words:
        return []
    # A spreadsheet pads a comment with separators.
    first, *rest = *words[:-1], words[-1]._replace(text=words[-1].text.rstrip(",;"))
    labels = [first]
    for word in rest:
        if _continues(whole, labels[-1], word, wide_gaps, find):
            labels[-1] = Cell(whole[labels[-1].start : word.end], labels[-1].start)
        else:
            labels.append(word)
    return labels

"""Splits a line into cells. It gives them no meaning."""

import re
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from diskwake.tables.text.source import Line

BLANKS = ""
"""As a separator: any run of blanks and tabs."""

SEPARATORS = (",", ";", "\t", "|", BLANKS)

# A spreadsheet's #N/A, and the #INF of old Windows programs, are bad values and start no comment.
_HASH = r"#(?!(?:N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!|INF|IND|QNAN|SNAN)(?![A-Z]))"
COMMENT_MARK = re.compile(rf"{_HASH}|%|!|//")
_SPECIAL = re.compile("[\"'#%!/]")
_WORD = re.compile(r"[^ \t]+")


class Cell(NamedTuple):
    """A piece of the text without surrounding blanks and quotes, and the place where it starts."""

    text: str
    start: int = 0
    quoted: bool = False

    @property
    def end(self) -> int:
        """The place after it."""
        return self.start + len(self.text)


@dataclass(frozen=True)
class _Patterns:
    padding: re.Pattern[str]
    quoted: re.Pattern[str]
    bare: re.Pattern[str]
    remark: re.Pattern[str]
    remark_in_cell: re.Pattern[str]


@cache
def _patterns(separator: str, is_header: bool) -> _Patterns:
    ends = re.escape(separator or " \t") + r"\n"
    padding = " *" if separator == "\t" else r"[ \t]*"
    # A % with no text after it is a percent sign.
    percent = rf"%(?!{padding}(?:[{re.escape(separator)}\n]|\Z))"
    remark = _HASH if is_header else rf"{_HASH}|!|//|{percent}"
    after_number = "" if is_header else rf"|(?<=[0-9.])(?:{_HASH}|!|//)"
    in_quotes = r""""((?:[^"]|"")*)"(?!")|'((?:[^'\n]|'')*)'(?!')"""
    return _Patterns(
        padding=re.compile(padding),
        quoted=re.compile(rf"(?:{in_quotes})(?={padding}(?:[{ends}]|\Z|{COMMENT_MARK.pattern}))"),
        bare=re.compile(rf"[^{ends}]*"),
        remark=re.compile(remark),
        remark_in_cell=re.compile(rf"(?<=[ \t])(?:{remark}){after_number}"),
    )


def read_cells(
    line: Line, separator: str, width: int = 0, is_header: bool = False
) -> tuple[list[Cell], Line]:
    """Return the cells of a row that should have `width` of them, and the line after it.

    A quoted cell may hold separators and line ends. A comment mark starts a remark that runs to the
    line's end, but not in a cell before the last: there it may be part of a label, such as
    "run #1". In a header, only # starts a remark.
    """
    text, at = line.whole, line.start
    if not separator and not _SPECIAL.search(plain := line.text):  # the usual case, made fast
        return [Cell(it[0], at + it.start()) for it in _WORD.finditer(plain)], line.following()
    patterns = _patterns(separator, is_header)
    cells: list[Cell] = []
    while True:
        start = _end(patterns.padding, text, at)
        is_surplus = len(cells) >= width or (not separator and text.startswith("#", start))
        if cells and is_surplus and patterns.remark.match(text, start):
            break
        if not separator and text[start : start + 1] in ("", "\n"):
            break
        may_remark = len(cells) + 1 >= width
        cell, at, has_remark = _read_cell(patterns, text, at, start, may_remark)
        cells.append(cell)
        if has_remark or text[at : at + 1] in ("", "\n"):
            break
        at += 1
    last = Line(text, at, line.number + text.count("\n", line.start, at))
    return cells, last.following()


def filled(cells: list[Cell]) -> int:
    """Return the number of cells without the empty ones at the end."""
    return next((count for count in range(len(cells), 0, -1) if cells[count - 1].text), 0)


def split(line: str, separator: str) -> list[str]:
    """Split a header at a separator, or at blanks if that is empty, and drop quotes."""
    return [cell.text for cell in read_cells(Line(line), separator, is_header=True)[0]]


def _end(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start


def _trimmed(text: str, start: int, end: int, quoted: bool) -> Cell:
    piece = text[start:end].lstrip(" \t")
    return Cell(piece.rstrip(" \t"), end - len(piece), quoted)


def _read_cell(
    patterns: _Patterns, text: str, at: int, start: int, may_remark: bool
) -> tuple[Cell, int, bool]:
    """Return the cell whose text begins at `start`, where it ends, and whether a remark follows."""
    if quoted := patterns.quoted.match(text, start):
        end = _end(patterns.bare, text, quoted.end())
        has_remark = bool(text[quoted.end() : end].strip(" \t"))
        return _trimmed(text, start + 1, quoted.end() - 1, True), end, has_remark
    end = _end(patterns.bare, text, start)
    if may_remark:
        for mark in COMMENT_MARK.finditer(text, max(start, at + 1), end):
            if patterns.remark_in_cell.match(text, mark.start()):
                return _trimmed(text, start, mark.start(), False), end, True
    return _trimmed(text, start, end, False), end, False

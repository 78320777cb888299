"""The kinds of line in a table."""

import re
from enum import Enum, auto

from diskwake.tables.text.cells import COMMENT_MARK
from diskwake.tables.text.source import Line

_EMPTY = re.compile(r'[ \t,;|"]*(?:[+:]*(?:---|===)[ \t,;|+:=-]*)?|```.*')
# A spreadsheet puts quotes around a comment that holds a separator. "#1" is a label.
_COMMENT = re.compile(rf'[ \t]*(?:"(?=#[^"0-9]))?(?:{COMMENT_MARK.pattern})')
_MARKS = re.compile(rf"[ \t]*(?={COMMENT_MARK.pattern})[#%!/]*")
_FOREIGN = {
    (r"\begin{tabular", r"\begin{deluxetable"): "LaTeX",
    ("<html", "<table"): "HTML",
    ("<?xml",): "XML",
    ("<HEADER>",): "TDAT",
    ("Byte-by-byte Description",): "CDS or MRT",
    ("SIMPLE  =",): "FITS",
    ('{"', "[{"): "JSON",
    ("{{",): "Mathematica's list",
}


class Kind(Enum):
    """Separators alone, a rule of dashes and Markdown's ``` are empty. A row is plain."""

    EMPTY = auto()
    COMMENT = auto()
    PLAIN = auto()


def kind_of(line: Line) -> Kind:
    """Classify a line."""
    if _COMMENT.match(line.whole, line.start):
        return Kind.COMMENT
    return Kind.EMPTY if _EMPTY.fullmatch(line.text) else Kind.PLAIN


def uncommented(line: Line) -> Line:
    """Return a line without the comment marks at its start."""
    marks = _MARKS.match(line.text)
    return line.skip(marks.end()) if marks else line


def first_word(line: Line) -> str:
    """Return the word, in lower case, that starts a line or a comment."""
    return re.split("[:= ]", uncommented(line).text.lstrip(" "))[0].lower()


def foreign_format(line: Line) -> str | None:
    """Return the name of the format that a line gives away, if it is one that we do not read."""
    text = line.text.lstrip(" \t")
    return next((name for starts, name in _FOREIGN.items() if text.startswith(starts)), None)


def is_ecsv(line: Line) -> bool:
    """Tell whether a line is part of an ECSV file."""
    return bool(re.match(r"[ \t\n]*# %ECSV", line.whole))

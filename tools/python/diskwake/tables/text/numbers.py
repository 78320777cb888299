"""Numbers in cells, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable

from diskwake.tables.text.cells import COMMENT_MARK, Cell
from diskwake.tables.text.source import File, TableError

MINUS_SIGNS = str.maketrans("−–‐‑", "----")

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_DECIMAL = re.compile(
    rf"""(?P<sign>[+-]?) (?P<whole>{_DIGITS})? (?:\.(?P<fraction>{_DIGITS})?)?
    (?:`[0-9.]*)?                                 # Mathematica's note of the precision
    (?: (?:[eEdD]|\*\^) (?P<exponent>[+-]?[0-9]+)
      | (?P<bare>[+-][1-9][0-9][0-9]) )?          # Fortran's 0.1234-100, without the letter
    """,
    re.VERBOSE,
)
_PLAIN = re.compile(r"[+-]?[0-9]{1,20}(?:\.[0-9]*)?(?:[eE][+-]?[0-9][0-9]?)?")
_MISSING = {"nan", "-nan", "na", "inf", "+inf", "-inf", "infinity", "-infinity"}
_GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def parse(text: str) -> float:
    """Return the finite number or fraction in a cell, or else NaN."""
    if _PLAIN.fullmatch(text):  # the usual case, made fast
        return float(text)
    text = text.translate(MINUS_SIGNS).removeprefix("'")  # a spreadsheet's mark of text
    if "." not in text:
        text = text.replace(",", ".", 1)
    numerator, slash, denominator = text.partition("/")
    value, divisor = _decimal(numerator), _decimal(denominator) if slash else 1.0
    value = value / divisor if divisor and math.isfinite(divisor) else math.nan
    return value if math.isfinite(value) else math.nan


def is_value(text: str) -> bool:
    """Tell whether a cell holds a number, or stands for a missing one."""
    if text.lower() in _MISSING or (text.startswith("#") and not COMMENT_MARK.match(text)):
        return True
    return not text.endswith(",") and not math.isnan(parse(text))


def count_values(cells: Iterable[Cell]) -> int:
    """Return how many cells do."""
    return sum(is_value(cell.text) for cell in cells)


def check_decimal_mark(path: File, cells: Iterable[tuple[int, str]], separator: str) -> None:
    """Refuse numbers, each with its line, in which a mark may group thousands."""
    marked = [
        (line, text, "." if "." in text else ",")
        for line, text in cells
        if ("." in text or "," in text) and not math.isnan(parse(text))
    ]
    if not marked:
        return
    first_line, first_text, mark = marked[0]
    for line, text, used in marked:
        if used != mark:
            problem = f"{text} has '{used}' where line {first_line} has '{mark}'"
            cure = "use one decimal mark, and no separator in thousands"
            raise TableError(path, line, f"{problem}: {cure}")
    # Semicolons go with decimal commas, and the other separators with points.
    usual = "," if separator == ";" else "."
    if mark != usual and all(_GROUPED.fullmatch(text) for _, text, _ in marked):
        problem = f"the '{mark}' in {first_text} may mark decimals or thousands"
        cure = "write the number with no separator in thousands, or with other than three decimals"
        raise TableError(path, first_line, f"{problem}: {cure}")


def _decimal(text: str) -> float:
    match = _DECIMAL.fullmatch(text.strip(" \t"))
    if not match or not (match["whole"] or match["fraction"]):
        return math.nan
    whole, fraction = match["whole"] or "0", match["fraction"] or ""
    if match["bare"] and (len(whole) > 1 or not fraction):
        return math.nan
    return float(f"{match['sign']}{whole}.{fraction}e{match['exponent'] or match['bare'] or 0}")

"""One file of McFACTS: a quantity and then the radius, below a header in free words.

McFACTS keeps a file of this form for each of several quantities, so the header is checked. So
is the file's name, because the headers of McFACTS's opacity files name other quantities.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from diskwake import units
from diskwake.astro.disks import text_file
from diskwake.tables.columns import check_pure_number
from diskwake.tables.text import File, TableError, TextTable
from diskwake.tables.text.labels import bare_unit, looks_like_unit

# How a header starts, after at most one other word such as "disk" or "gas". The first match holds.
_QUANTITIES = {
    "surface density": r"surface ?density|column ?density|sigma|σ|density *[\[(][^\])]*2[\])]",
    "aspect ratio": r"aspect(?: ?ratio)?|h */ *r(?:adius)?|h ?over ?r|h0",
    "density": r"density|rho|ρ",
    "height": r"height",
    "opacity": r"opacity|kappa",
    "temperature": r"temperature",
    "sound speed": r"sound ?speed|c ?s",
    "pressure": r"pressure|dp/dr",
    "angular velocity": r"omega|angular velocity",
}
# In a file's name, people also use these two words for the surface density and the aspect ratio.
_LOOSELY = {"surface density": "density", "aspect ratio": "height"}
_VOLUME_DENSITY = re.compile(r"\b(?:(?:goodman|etal|disk|volume|midplane) density|rho|ρ)\b")
_CURE = "give the surface density file first, and the aspect ratio file second"
_BRACKETS = re.compile(r"\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)")
_RADIUS = re.compile(r"(?<![\w/])(?:radius|r)\b", re.IGNORECASE)


def read_curve(path: File, key: str, mass: float | None) -> Any:
    """Return the logarithm of a file's value, in SI units, as a function of ln(r/M).

    `key` is "surface_density" or "aspect_ratio".
    """
    table = text_file.read_by_place(path, 2)
    _check_header(table, key.replace("_", " "))
    _check_name(path, key.replace("_", " "))
    (value_unit, value_line), (radius_unit, radius_line) = _stated_units(table)
    with text_file.blame(path, radius_line):
        length = units.length_in_m(radius_unit or "M", mass)
    with text_file.blame(path, value_line):
        if key == "aspect_ratio":
            check_pure_number(value_unit)
        scale = units.density_in_si(value_unit or "kg/m2") if key == "surface_density" else 1.0
    radius, value = np.unique(text_file.positive_columns(table, {"radius": 1, key: 0}, 2), axis=1)
    if len(radius) < 2:
        raise TableError(path, min(table.rows), "one row is too few; give at least two radii")
    return PchipInterpolator(np.log(radius * length), np.log(value * scale))


def _quantity(words: str) -> str | None:
    matches = (
        (name, re.match(rf"(?:[a-z]+ )??(?:{start})(?![a-z])", words))
        for name, start in _QUANTITIES.items()
    )
    return next((name for name, match in matches if match), None)


def _check_name(path: File, expected: str) -> None:
    """Refuse a file whose name, such as sirko_goodman_opacity.txt, has only other quantities."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", Path(path).name)
    words = " ".join(re.findall(r"h0|[^\W\d_]+", spaced.lower()))
    named = [name for name, start in _QUANTITIES.items() if re.search(rf"\b(?:{start})\b", words)]
    others = [it for it in named if it != _LOOSELY[expected] or _VOLUME_DENSITY.search(words)]
    if others and expected not in named:
        problem = f"by its name, this is the {others[0]} file"
        raise TableError(path, None, f"{problem}; {_CURE}, or rename a file that is the right one")


def _check_header(table: TextTable, expected: str) -> None:
    """Refuse a file whose header names another quantity, or puts the radius first."""
    headings = []
    for line, text in table.preamble.items():
        words = text.lower().replace("_", " ").lstrip('#%! \t"')
        if re.match(rf"(?:radius|r)\b.*(?:{_QUANTITIES[expected]})", words):
            raise TableError(table.path, line, "the radius comes first here; McFACTS has it second")
        if "=" not in _BRACKETS.sub("", words) and (found := _quantity(words)):
            # A line that names both columns counts for more than a title.
            headings.append((bool(_RADIUS.search(words)), found == expected, line, found))
    _, is_expected, line, found = max(headings, default=(False, True, 0, expected))
    if not is_expected:
        raise TableError(table.path, line, f"this is the {found} file; {_CURE}")


def _stated_units(table: TextTable) -> list[tuple[str, int | None]]:
    """Return the unit of the value and that of the radius, or "", each with its line."""
    stated: list[tuple[str, int | None]] = [("", None), ("", None)]
    for line, text in table.preamble.items():
        outside_brackets = _BRACKETS.sub(lambda match: " " * len(match[0]), text)
        if starts := [match.start() for match in _RADIUS.finditer(outside_brackets)]:
            for place, label in enumerate((text[: starts[-1]], text[starts[-1] :])):
                if unit := _unit_in(label):
                    stated[place] = unit, line
    for column in table.columns:
        if not stated[column.place][0] and looks_like_unit(column.unit):
            stated[column.place] = column.unit, column.unit_line
    return stated


def _unit_in(label: str) -> str:
    """Return the unit in '[g/cm^2]', '(units: R_g=GM/c^2)' or 'r/Rs', but no remark in brackets."""
    for text in _BRACKETS.findall(label):
        unit = bare_unit(text)
        if re.match(r"\[|\(\s*units?:", text, re.IGNORECASE) or looks_like_unit(unit):
            return unit
    _, slash, unit = label.strip(' \t,;"').partition("/")
    return unit.strip() if slash and looks_like_unit(unit) else ""

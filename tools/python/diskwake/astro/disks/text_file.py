"""From the columns of a text file to the profile of a disk in physical units."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from diskwake import units
from diskwake._records import Array
from diskwake.astro.disks.disk import empty_inner_rows
from diskwake.tables.columns import check_pure_number, key_of, nominal_size, units_in_sentences
from diskwake.tables.text import Column, File, TableError, TextTable, read_table
from diskwake.tables.text.labels import known_columns, looks_like_unit, units_without_names
from diskwake.tables.text.source import warn
from diskwake.tables.text.table import is_value

# Each quantity gives one of the three columns of a Disk.
_ROLES = {
    "radius": "radius",
    **dict.fromkeys(["surface_density", "density"], "surface_density"),
    **dict.fromkeys(["aspect_ratio", "height", "sound_speed"], "aspect_ratio"),
}
_EXAMPLE = "radius [M], surface_density [g/cm^2], aspect_ratio"


def read(path: File) -> TextTable:
    """Read a table whose header names its columns."""
    try:
        return read_table(path, key_of, _EXAMPLE)
    except TableError as error:
        if not error.message.startswith("found no header"):
            raise
        raise TableError(path, error.line, f"{error.message}, or pass columns=") from None


def read_as(path: File, labels: list[str]) -> TextTable:
    """Read a table with these labels. A column whose label has no unit takes that of the file."""
    table = read_by_place(path, len(labels))
    stated = {column.place: column for column in table.columns}
    columns = known_columns(labels, key_of, None)
    for column in columns:
        theirs = stated.get(column.place)
        if theirs and _ROLES.get(theirs.key, _ROLES[column.key]) != _ROLES[column.key]:
            note = f"columns= has '{column.label}' in the place of the file's '{theirs.label}'"
            warn(path, table.header_line, note)
        size = nominal_size(column.key, theirs.unit) if theirs else None
        if theirs is None or size is None:
            continue
        if not column.unit:
            column.unit, column.unit_line = theirs.unit, theirs.unit_line
        elif not math.isclose(size, nominal_size(column.key, column.unit) or size):
            note = f"columns= has '{column.label}', which overrides the file's '{theirs.unit}'"
            warn(path, theirs.unit_line, note)
    return replace(table, header_line=None, labels=labels, columns=columns)


def read_by_place(path: File, width: int) -> TextTable:
    """Read a table of `width` columns, with the units that it states for so many."""
    with suppress(TableError):
        table = read_table(path, _any_key)
        if len(table.labels) == width and not any(map(is_value, table.labels)):
            return table
    table = read_table(path)
    table.check_width(width)
    for line, text in reversed(table.preamble.items()):
        if found := units_without_names(text, table.separator, width):
            columns = [Column("", "", place, unit, line) for place, unit in enumerate(found)]
            return replace(table, columns=columns)
    return table


def profile(table: TextTable, mass: float | None, radius_unit: Any, density_unit: Any) -> Array:
    """Return the radius in M, the surface density in kg/m², and the aspect ratio.

    A sound speed gives the aspect ratio c_s/(r Ω), with the Newtonian Ω.
    """
    radius = _choose(table, "radius")
    density = _choose(table, "surface_density", "density")
    thickness = thickness_column(table)
    length = partial(units.length_in_m, mass=mass)
    is_volume = density.key == "density"
    density_size = units.volume_density_in_si if is_volume else units.density_in_si
    scales = [
        _scale(table, radius, length, "radius_unit", radius_unit),
        _scale(table, density, density_size, "density_unit", density_unit),
        _thickness_scale(table, thickness, length),
    ]
    places = {column.key: column.place for column in (radius, density, thickness)}
    values = positive_columns(table, places, len(table.labels))
    values *= np.array(scales)[:, None]
    if thickness.key == "height":
        values[2] /= values[0]
    elif thickness.key == "sound_speed":
        values[2] *= np.sqrt(values[0])
    if is_volume:
        if mass is None:
            problem = "2 rho H needs the height in metres: pass mass=, in solar masses"
            raise TableError(table.path, table.header_line, problem)
        values[1] *= 2 * values[2] * values[0] * units.gravitational_radius(mass)
    return values


def thickness_column(table: TextTable) -> Column:
    """Return the column that gives the aspect ratio."""
    return _choose(table, "aspect_ratio", "height", "sound_speed")


def positive_columns(table: TextTable, places: dict[str, int], width: int) -> Array:
    """Return these columns, of which the first is the radius, without the empty inner rows."""
    is_empty = empty_inner_rows(*map(table.lenient_column, places.values()))
    if not is_empty.all():
        rows = zip(table.rows.items(), is_empty, strict=True)
        table = replace(table, rows=dict(row for row, dropped in rows if not dropped))
    values = table.number_columns(places, width, positive=True)
    seen: dict[float, tuple[int, list[float]]] = {}
    for line, row in zip(table.rows, values.T.tolist(), strict=True):
        earlier, other = seen.setdefault(row[0], (line, row))
        if other != row:
            cure = "keep one row, or print more digits"
            raise TableError(table.path, line, f"line {earlier} has this radius too; {cure}")
    return values


@contextmanager
def blame(path: File, line: int | None) -> Iterator[None]:
    """Put a file and line before the message of a ValueError."""
    try:
        yield
    except ValueError as error:
        raise TableError(path, line, str(error)) from None


def _any_key(name: str) -> str | None:
    """Take any one word for the name of a column, unless it is that of a unit."""
    is_name = re.fullmatch(r"[^\W\d]\w*", name) and not looks_like_unit(name)
    return key_of(name) or (name if is_name else None)


def _choose(table: TextTable, *keys: str) -> Column:
    """Return the column of the first of these keys that the table has."""
    for key in keys:
        found = [column for column in table.columns if column.key == key]
        # Beside "r [pc]", the column "r/M" is one derived from it.
        plain = [it for it in found if not re.search(r"^[^\[({]*(/| in )", it.label)]
        found = plain if len(plain) == 1 and key != "aspect_ratio" else found
        if len(found) > 1:
            problem = (
                f"'{found[0].label}' and '{found[1].label}' clash: rename one, or pass columns="
            )
            raise TableError(table.path, table.header_line, problem)
        if found:
            return found[0]
    problem = f"no column is named {keys[0]} in '{', '.join(table.labels)}'"
    cure = f"write, for example, '{_EXAMPLE}', or pass columns="
    raise TableError(table.path, table.header_line, f"{problem}; {cure}")


def _scale(
    table: TextTable, column: Column, size: Callable[[Any], float], keyword: str, passed: Any
) -> float:
    with blame(table.path, column.unit_line):
        scale = units.agreed(size, keyword, passed, column.unit or None)
    if not column.unit:
        _compare_with_comments(table, column.key, keyword, passed)
    return scale


def _compare_with_comments(table: TextTable, key: str, keyword: str, passed: Any) -> None:
    """Warn of a sentence such as "r is in pc" that contradicts a keyword."""
    for line, unit in units_in_sentences(table, key, key_of):
        size = nominal_size(key, unit)
        if size and not math.isclose(size, nominal_size(key, passed) or size):
            warn(table.path, line, f"{keyword} = '{passed}' is used, but this line has '{unit}'")


def _thickness_scale(table: TextTable, column: Column, length: Callable[[Any], float]) -> float:
    with blame(table.path, column.unit_line):
        if column.key == "aspect_ratio":
            check_pure_number(column.unit)
            return 1.0
        if column.key == "sound_speed":
            return 1 / units.speed_of_light_in(column.unit or "c")
        if not column.unit:
            raise ValueError(
                f"'{column.label}' may be a height or H/r: name it 'height [unit]' or "
                "'aspect_ratio', in the header or in columns="
            )
        return length(column.unit)

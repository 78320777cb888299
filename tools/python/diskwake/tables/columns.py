"""What the columns of a disk's text file mean: their names, and their units.

`read_spec_table` takes only the solver's own columns, since a spec has no mass to convert lengths.
The program reads such a file in src/survey/spec/disk_file.c. Change both together.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from diskwake import units
from diskwake._records import Array
from diskwake.tables.text import Column, File, TableError, TextTable, read_table
from diskwake.tables.text.labels import Finder, looks_like_unit

# What a column may be called, in lower case and without blanks, hyphens, underscores or LaTeX.
_NAMES = {
    "radius": ("radius", "r"),
    "surface_density": ("surfacedensity", "sigma", "σ"),
    "density": ("density", "midplanedensity", "rho", "ρ"),
    "aspect_ratio": ("aspectratio", "h/r", "hoverr", "h0"),
    "height": ("height", "scaleheight", "h"),
    "sound_speed": ("soundspeed",),
}
_KEYS = {name: key for key, names in _NAMES.items() for name in names}
_MENTION = re.compile(
    r"(?<![\w/])((?i:surface )?\w+):? *"
    r"(?:[\[(]([^\])]+)[\])]|(?:is |are )?(?:given |measured )?in (?:units of )?([^\s,;]+))"
)
_NAMES_IN_SENTENCES = {"radii": "radius", "speed": "sound_speed"}
_EXAMPLE = "r, surface_density, aspect_ratio"
_NO_SURFACE_DENSITY = re.compile(r"log|dex|\bln\b|lg|mag|(m|pc)[\^*{]*(-?3|⁻?³)|/cc", re.IGNORECASE)


def key_of(name: str) -> str | None:
    """Return the quantity that a column of this name holds, or None."""
    return _KEYS.get(re.sub(r"[\s_$\\-]", "", name).lower())


def check_pure_number(unit: str) -> None:
    """Refuse a unit for the aspect ratio."""
    if unit.lower() not in ("", "h/r", "h/radius"):
        raise ValueError(f"the aspect ratio is in '{unit}': give H/r as a pure number")


def units_in_sentences(table: TextTable, key: str, find: Finder) -> Iterator[tuple[int, str]]:
    """Yield the line and the unit of each remark above the rows such as "r is in pc"."""
    for line, text in table.preamble.items():
        for name, bracketed, bare in _MENTION.findall(text):
            unit = bracketed or bare.rstrip(".")
            named = _NAMES_IN_SENTENCES.get(name.lower()) or find(name)
            if named == key and (looks_like_unit(unit) or nominal_size(key, unit)):
                yield line, unit


def nominal_size(key: str, unit: Any) -> float | None:
    """Return the size of a unit for one solar mass, or None if the column cannot have it."""
    sizes: dict[str, Callable[[str], float]] = {
        "surface_density": units.density_in_si,
        "density": units.volume_density_in_si,
    }
    try:
        return sizes.get(key, partial(units.length_in_m, mass=1.0))(unit)
    except ValueError:
        return None


def read_spec_table(path: File) -> tuple[TextTable, dict[str, Array]]:
    """Read a file. Return its text, and its columns as the arguments of a `DiskTable`."""
    table = read_table(path, _key, _EXAMPLE)
    columns = [
        _choose(table, "radius"),
        _choose(table, "surface_density"),
        _choose(table, "sound_speed", "aspect_ratio"),
    ]
    for column in columns:
        _check_sentences(table, column)
    values = table.number_columns({it.key: it.place for it in columns}, len(table.labels))
    r, density, thickness = (
        row / divisor(it.key, it.unit) for it, row in zip(columns, values, strict=True)
    )
    return table, {"r": r, "surface_density": density, columns[2].key: thickness}


def divisor(key: str, unit: str) -> float:
    """Return the number that divides a column in this unit, to give it in the solver's unit."""
    if key == "aspect_ratio":
        check_pure_number(unit)
    elif key == "surface_density" and _NO_SURFACE_DENSITY.search(unit):
        raise ValueError(f"the surface density is in '{unit}': give a mass per area, in any unit")
    elif key == "sound_speed" and unit:
        return units.speed_of_light_in(unit)
    elif key == "radius" and unit:
        try:
            return 1 / units.length_in_m(unit, None)
        except ValueError:
            cure = "give it in M or Rs, or convert the table with astro.read_disk or astro.Disk"
            raise ValueError(f"r is in '{unit}': {cure}") from None
    return 1.0


def _key(name: str) -> str | None:
    key = "sound_speed" if name.lower() in ("cs", "c_s") else key_of(name)
    return None if key in ("density", "height") else key


def _fault(column: Column, unit: str) -> str:
    try:
        divisor(column.key, unit)
    except ValueError as error:
        return str(error)
    return ""


def _choose(table: TextTable, *keys: str) -> Column:
    """Return the one column of these keys. Others may have units that we cannot convert."""
    found = [column for column in table.columns if column.key in keys]
    usable = [column for column in found if not _fault(column, column.unit)]
    if len(usable) == 1:
        return usable[0]
    if usable:
        problem = f"'{usable[0].label}' and '{usable[1].label}' give the same quantity: keep one"
        raise TableError(table.path, table.header_line, problem)
    if found:
        raise TableError(table.path, found[0].unit_line, _fault(found[0], found[0].unit))
    problem = f"no column is named {' or '.join(keys)} in '{', '.join(table.labels)}'"
    raise TableError(table.path, table.header_line, f"{problem}; write, for example, '{_EXAMPLE}'")


def _check_sentences(table: TextTable, column: Column) -> None:
    """Refuse a comment such as "r is in pc" above a column that would be taken as in M or c."""
    if column.unit or column.key not in ("radius", "sound_speed"):
        return
    for line, unit in units_in_sentences(table, column.key, _key):
        if line != table.header_line and (_fault(column, unit) or divisor(column.key, unit) != 1):
            problem = f"this line gives {column.label} in '{unit}', but its column has no unit"
            cure = "write the unit in the header, in brackets after the name"
            raise TableError(table.path, line, f"{problem}: {cure}")

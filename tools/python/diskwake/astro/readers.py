"""Disks from text files, from McFACTS and from pAGN."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from diskwake.astro import units
from diskwake.astro.disk import Disk
from diskwake.astro.flux import Array
from diskwake.astro.text_table import File, TableError, TextTable, read_table, split

# What a column may be called, in lower case and without blanks, hyphens or underscores.
_NAMES = {
    "radius": ("radius", "r"),
    "surface_density": ("surfacedensity", "sigma", "σ"),
    "aspect_ratio": ("aspectratio", "h/r", "hoverr", "h0"),
    "height": ("height", "scaleheight", "h"),
}
_LABEL = re.compile(r"(?P<name>.*?)\s*(?:[\[(]\s*(?:units?:)?(?P<unit>.*)[\])])?", re.DOTALL)
_WORD = re.compile(
    r'"[^"]*"|(?:surface density|aspect ratio|scale height|[^\s\[(]+)(?:\s*(?:\[.*?\]|\(.*?\)))?',
    re.IGNORECASE,
)
_EXAMPLE = "radius [M], surface_density [g/cm^2], aspect_ratio"

Columns = dict[str, tuple[int, str | None]]
"""The index and the stated unit of each column that is recognised."""


def read_disk(
    path: File,
    *,
    columns: Sequence[str] | None = None,
    radius_unit: Any = None,
    density_unit: Any = None,
    **options: Any,
) -> Disk:
    """Read a disk from a text file with a header such as `r [pc], sigma [g/cm^2], H/r`.

    Parameters
    ----------
    path
        The file. Commas, semicolons, tabs or blanks separate its columns, in any order; other
        columns are ignored. A column `height [unit]` may take the place of the aspect ratio.
    columns
        A label for every column, in place of the file's header.
    radius_unit, density_unit
        The units, where the labels state none.
    **options
        `mass`, `smoothing` and `convention`, as for `Disk`.
    """
    table = read_table(path)
    line, labels = (None, list(columns)) if columns is not None else _header(table)
    mass = options.get("mass") and units.solar_masses("mass", options["mass"])
    with _blame(path, line):
        found = _recognise(labels)
        scales = _scales(found, mass, radius_unit, density_unit)
    values = table.number_columns({n: found[n][0] for n in scales}, len(labels), positive=True)
    _refuse_repeats(table, values)
    radius, density, third = values * np.array(list(scales.values()))[:, None]
    aspect = third / radius if "height" in scales else third
    with _blame(path, None):
        return Disk(radius, density, aspect, radius_unit="M", density_unit="kg/m2", **options)


def read_mcfacts(surface_density: File, aspect_ratio: File, **options: Any) -> Disk:
    """Read a disk from the two files of McFACTS, each with the value first and the radius second.

    Parameters
    ----------
    surface_density, aspect_ratio
        The files. Radii are in M and surface densities in kg/m², unless a header says otherwise.
        If their radii differ, the disk covers the range that they share.
    **options
        `mass`, `smoothing` and `convention`, as for `Disk`.
    """
    mass = options.get("mass") and units.solar_masses("mass", options["mass"])
    curves = [
        _mcfacts_file(surface_density, "surface_density", "aspect ratio", mass),
        _mcfacts_file(aspect_ratio, "aspect_ratio", "surface density", mass),
    ]
    x = np.union1d(curves[0].x, curves[1].x)
    x = x[(x >= max(curve.x[0] for curve in curves)) & (x <= min(curve.x[-1] for curve in curves))]
    if len(x) < 2:
        problem = f"shares no range of radii with {aspect_ratio}"
        raise TableError(
            surface_density, None, f"{problem}; put the value first, the radius second"
        )
    density, aspect = (np.exp(curve(x)) for curve in curves)
    with _blame(aspect_ratio, None):
        return Disk(np.exp(x), density, aspect, radius_unit="M", density_unit="kg/m2", **options)


def from_pagn(model: Any, **options: Any) -> Disk:
    """Return the disk of a solved pAGN model, with surface density 2ρh and aspect ratio h/R.

    Parameters
    ----------
    model
        A `SirkoAGN` or `ThompsonAGN` after its `solve_disk`. The disk takes the model's mass.
    **options
        `smoothing` and `convention`, as for `Disk`.
    """
    if not all(hasattr(model, name) for name in ("R", "rho", "h", "Mbh")):
        raise ValueError("this is not a solved pAGN model: call its solve_disk() first")
    unsolved = model.R[~((model.h > 0) & (model.rho > 0))] / model.Rs
    if unsolved.size:
        raise ValueError(
            f"pAGN found no solution between {unsolved.min():.4g} and {unsolved.max():.4g} Rs: "
            "solve it with other settings, or pass the solved rows to Disk"
        )
    return Disk(
        model.R / model.Rs,
        2 * model.rho * model.h,
        model.h / model.R,
        radius_unit="Rs",
        density_unit="kg/m2",
        mass=model.Mbh / units.SOLAR_MASS,
        **options,
    )


@contextmanager
def _blame(path: File, line: int | None) -> Iterator[None]:
    """Put a file and line before the message of a ValueError."""
    try:
        yield
    except ValueError as error:
        raise TableError(path, line, str(error)) from None


def _header(table: TextTable) -> tuple[int, list[str]]:
    """Return the number and the labels of the last line above the rows that names the columns."""
    candidates = []
    for line, text in reversed(table.preamble.items()):
        text = text.lstrip("#%!/ \t").split("#")[0].rstrip(",; \t")
        separator = table.separator or next((s for s in ";,\t" if s in text), "")
        words = [word.strip('"') for word in _WORD.findall(text)]
        for labels in (split(text, separator) if separator else words, words):
            known = {_role(label)[0] for label in labels} - {None}
            candidates.append((len(known), len(labels) == table.width, line, labels))
    known_count, _, line, labels = max(candidates, default=(0, False, 0, []))
    if known_count < 2:
        cure = f"put a line such as '{_EXAMPLE}' above the rows, or pass columns="
        raise TableError(table.path, min(table.rows), f"no header names the columns; {cure}")
    return line, labels


def _role(label: str) -> tuple[str | None, str | None]:
    """Return what a label names, if anything known, and its unit."""
    match = _LABEL.fullmatch(label.strip())
    assert match
    name = re.sub(r"[\s_-]", "", match["name"]).lower()
    role = next((role for role, names in _NAMES.items() if name in names), None)
    return role, (match["unit"] or "").strip() or None


def _recognise(labels: list[str]) -> Columns:
    found: Columns = {}
    for index, (role, unit) in enumerate(map(_role, labels)):
        if role in found:
            raise ValueError(f"'{labels[found[role][0]]}' and '{labels[index]}' clash: rename one")
        if role is not None:
            found[role] = index, unit
    for role in ("radius", "surface_density", "height" if "height" in found else "aspect_ratio"):
        if role not in found:
            raise ValueError(f"no column is named {role}; write, for example, '{_EXAMPLE}'")
    return found


def _scales(
    found: Columns, mass: float | None, radius_unit: Any, density_unit: Any
) -> dict[str, float]:
    """Return the factors that bring the three columns in use to M and kg/m²."""

    def length(unit: Any) -> float:
        return units.length_in_m(unit, mass)

    scales = {
        "radius": units.agreed(length, "radius_unit", radius_unit, found["radius"][1]),
        "surface_density": units.agreed(
            units.density_in_si, "density_unit", density_unit, found["surface_density"][1]
        ),
    }
    if "aspect_ratio" in found:
        unit = found["aspect_ratio"][1] or ""
        if unit.lower() not in ("", "-", "1", "dimensionless", "h/r", "h/radius"):
            raise ValueError(f"the aspect ratio is in '{unit}': give H/r as a pure number")
        return scales | {"aspect_ratio": 1.0}
    if found["height"][1] is None:
        raise ValueError("h may be a height or H/r: name it 'height [unit]' or 'aspect_ratio'")
    return scales | {"height": length(found["height"][1])}


def _refuse_repeats(table: TextTable, values: Array) -> None:
    """Refuse two different rows at one radius, which is the first of the columns."""
    seen: dict[float, tuple[int, list[float]]] = {}
    for line, row in zip(table.rows, values.T.tolist(), strict=True):
        earlier, other = seen.setdefault(row[0], (line, row))
        if other != row:
            cure = "keep one row, or print more digits"
            raise TableError(table.path, line, f"line {earlier} has this radius too; {cure}")


def _mcfacts_file(path: File, name: str, other: str, mass: float | None) -> Any:
    """Return the logarithm of a file's value, in SI units, as a function of ln(r/M)."""
    table = read_table(path)
    value_unit, radius_unit, header = "kg/m2", "M", None
    for line, text in table.preamble.items():
        words = text.lower().replace("_", " ").lstrip('#%! \t"')
        if words.startswith(other):
            raise TableError(
                path, line, f"this is the {other} file; give the surface density first"
            )
        if re.match(rf"(radius|r)\b.*({name.replace('_', ' ')}|sigma|h/r)", words):
            raise TableError(path, line, "the radius comes first here; McFACTS has it second")
        if match := re.search(r"(.*)\bradius\b(.*)", text, re.IGNORECASE):
            value_unit = _stated_unit(match[1]) or value_unit
            radius_unit, header = _stated_unit(match[2]) or radius_unit, line
    with _blame(path, header):
        length = units.length_in_m(radius_unit, mass)
        scale = units.density_in_si(value_unit) if name == "surface_density" else 1.0
    values = table.number_columns({"radius": 1, name: 0}, 2, positive=True)
    _refuse_repeats(table, values)
    radius, value = np.unique(values, axis=1)
    if len(radius) < 2:
        raise TableError(path, min(table.rows), "one row is too few; give at least two radii")
    return PchipInterpolator(np.log(radius * length), np.log(value * scale))


def _stated_unit(text: str) -> str | None:
    """Return the unit in '(units: R_g=GM/c^2)' or '[g/cm^2]'."""
    match = re.search(r"(?:\(\s*units?:|\[)([^=)\]]*)", text, re.IGNORECASE)
    return match[1].strip() if match else None

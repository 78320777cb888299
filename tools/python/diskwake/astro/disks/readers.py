"""Disks from text files, from McFACTS and from pAGN."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from diskwake import units
from diskwake.astro.disks import mcfacts, text_file
from diskwake.astro.disks.disk import Disk
from diskwake.tables.text import File, TableError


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
        The file, in any form that docs/spec.md lists. Columns come in any order, and others are
        ignored. A `height` or a `sound_speed` may take the place of the aspect ratio, and the
        density `rho` in the midplane that of the surface density, which is then 2ρH.
    columns
        A label for every column, in place of the file's header.
    radius_unit, density_unit
        The units, where the file states none. One that contradicts the file is refused.
    **options
        `mass`, `smoothing` and `convention`, as for `Disk`.

    Raises
    ------
    TableError
        With the file, the line and the cure.
    """
    _check_options("read_disk", options, "mass")
    table = text_file.read(path) if columns is None else text_file.read_as(path, list(columns))
    radius, density, aspect = text_file.profile(table, _mass(options), radius_unit, density_unit)
    if text_file.thickness_column(table).key == "sound_speed":
        options.setdefault("convention", "sound_speed")
    with text_file.blame(path, None):
        return Disk(radius, density, aspect, radius_unit="M", density_unit="kg/m2", **options)


def read_mcfacts(surface_density: File, aspect_ratio: File, **options: Any) -> Disk:
    """Read a disk from the two files of McFACTS, each with the value first and the radius second.

    Parameters
    ----------
    surface_density, aspect_ratio
        The files. One whose name or header gives another quantity is refused. Radii are in M and
        surface densities in kg/m², unless a header says otherwise. If their radii differ, the disk
        covers the range that they share.
    **options
        `mass`, `smoothing` and `convention`, as for `Disk`.
    """
    _check_options("read_mcfacts", options, "mass")
    curves = [
        mcfacts.read_curve(surface_density, "surface_density", _mass(options)),
        mcfacts.read_curve(aspect_ratio, "aspect_ratio", _mass(options)),
    ]
    if Path(surface_density).samefile(aspect_ratio):
        raise TableError(aspect_ratio, None, "this file is given twice; give one for each quantity")
    x = np.union1d(curves[0].x, curves[1].x)
    x = x[(x >= max(curve.x[0] for curve in curves)) & (x <= min(curve.x[-1] for curve in curves))]
    if len(x) < 2:
        problem = f"shares no range of radii with {aspect_ratio}"
        raise TableError(
            surface_density, None, f"{problem}; put the value first, the radius second"
        )
    density, aspect = (np.exp(curve(x)) for curve in curves)
    with text_file.blame(aspect_ratio, None):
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
    _check_options("from_pagn", options)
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


def _check_options(reader: str, options: dict[str, Any], *more: str) -> None:
    known = (*more, "smoothing", "convention")
    for name in sorted(options.keys() - set(known)):
        raise TypeError(f"{reader} takes no {name}: its options are {', '.join(known)}")


def _mass(options: dict[str, Any]) -> float | None:
    return None if options.get("mass") is None else units.solar_masses("mass", options["mass"])

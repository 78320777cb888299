"""A survey as an xarray Dataset, whose attributes netCDF can store."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diskwake import _core
from diskwake._records import Table
from diskwake.fields import SETTINGS, Setting

_DISK_TABLE = "disk_table_"  # followed by the name of a column
_RENAMED = {"dimensions": "spatial_dimensions"}  # SciPy's writer has an attribute of the first name
_RATIO = {"units": "", "long_name": "a over the radius of the ISCO"}


def dataset_of(survey: Any) -> Any:
    """Take a `Survey`, and do what its `to_xarray` says."""
    try:
        import xarray
    except ImportError:
        raise ImportError("to_xarray needs xarray: pip install xarray") from None

    described = {
        name: {"units": unit, "long_name": survey.meanings[name]}
        for name, unit in survey.units.items()
    }
    if {"a", "chi"} <= described.keys() and "a_over_isco" in (survey.axes or ()):
        described["a_over_isco"] = _RATIO
    survey, sizes = _in_grid_order(survey, described)
    inputs = {*survey.inputs, *(survey.axes or ()), "index"}
    coordinates, variables = {}, {}
    for name, attributes in described.items():
        values = survey[name].reshape(list(sizes.values()))
        values = values.astype(np.int64) if values.dtype == np.uint64 else values.copy()
        if name in inputs:
            coordinates[name] = (*_without_repeats(name, values, list(sizes)), attributes)
        else:
            variables[name] = list(sizes), values, attributes
    return xarray.Dataset(variables, coordinates, _attributes(survey))


def _in_grid_order(survey: Any, names: Mapping[str, Any]) -> tuple[Any, dict[str, int]]:
    """Return the survey with its rows in the order of the dimensions, and the size of each."""
    ordered = survey.subset(np.argsort(survey["index"], kind="stable"))
    # Each index is a number whose digits are the places on the axes. A selection has only some.
    counts = {name: count for name, count in (survey.axes or {}).items() if count > 1}
    if survey.axes is None and set(survey.inputs) <= names.keys():  # release 1.0.0 stored no axes
        counts = {it: count for it in survey.inputs if (count := len(np.unique(survey[it]))) > 1}
    index = ordered["index"].astype(np.int64)
    if counts and len(index) and index[-1] < math.prod(counts.values()):
        places = np.unravel_index(index, list(counts.values()))
        sizes = {name: len(np.unique(it)) for name, it in zip(counts, places, strict=True)}
        sizes = {"case" if name == "cases" else name: it for name, it in sizes.items() if it > 1}
        if math.prod(sizes.values()) == len(index) and _are_axes(ordered, sizes, names):
            return ordered, sizes
    return survey, {"index": len(survey)}


def _are_axes(survey: Any, sizes: dict[str, int], names: Mapping[str, Any]) -> bool:
    """Tell whether each dimension has a column that varies along it alone."""
    shape = list(sizes.values())
    return all(
        name in names and _without_repeats(name, survey[name].reshape(shape), [*sizes])[0] == [name]
        for name in sizes.keys() - {"case"}
    )


def _without_repeats(
    name: str, values: NDArray[Any], dimensions: list[str]
) -> tuple[list[str], NDArray[Any]]:
    """Return the dimensions along which a column varies, and its values along those."""
    rounding = 1e-8 if name == "a_over_isco" else 0  # it is computed from a, to nine decimals
    for axis in reversed(range(values.ndim if values.size else 0)):
        first = values.take([0], axis)
        if dimensions[axis] != name and np.allclose(values, first, 0, rounding, equal_nan=True):
            values, dimensions = first.squeeze(axis), dimensions[:axis] + dimensions[axis + 1 :]
    return dimensions, values


def _attributes(survey: Any) -> dict[str, Any]:
    """NetCDF has no truth values and no tables, so those become words and single columns."""
    settings = {_RENAMED.get(name, name): value for name, value in survey.settings.items()}
    attributes = {**survey.provenance, **settings, "spec": survey.spec}
    if survey.disk_table is not None:
        columns = survey.disk_table.dtype.names or ()
        attributes |= {_DISK_TABLE + name: survey.disk_table[name].copy() for name in columns}
    return {key: str(it).lower() if isinstance(it, bool) else it for key, it in attributes.items()}


def recorded_model(attributes: Mapping[str, Any]) -> tuple[dict[str, Setting] | None, Table | None]:
    """Return the settings and the disk table in the attributes of such a Dataset, or None."""
    if not {"spec", "background"} <= attributes.keys():
        return None, None
    settings = {
        name: value == "true" if field.kind == _core.BOOLEAN else np.asarray(value).item()
        for name, field in SETTINGS.items()
        if (value := attributes.get(_RENAMED.get(name, name))) is not None
    }
    names = [name for name in attributes if name.startswith(_DISK_TABLE)]
    layout = [(name.removeprefix(_DISK_TABLE), "f8") for name in names]
    rows = list(zip(*(attributes[name] for name in names), strict=True))
    return settings, np.array(rows, layout) if names else None

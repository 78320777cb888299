"""Between the library's C structs and the NumPy tables that users see."""

import difflib
import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import _diskwake
from diskwake.fields import COLUMNS, MODE_COLUMNS, PARAMETERS, ROW_FIELDS, SETTINGS, Field

Table = NDArray[np.void]


def _struct(fields: Mapping[str, Field], size: int) -> np.dtype[np.void]:
    return np.dtype(
        {
            "names": list(fields),
            "formats": ["d" if f.kind == _diskwake.REAL else "i" for f in fields.values()],
            "offsets": [f.offset for f in fields.values()],
            "itemsize": size,
        }
    )


def _labels(field: Field) -> NDArray[np.str_]:
    """Return the text of each value of a status or a set of flags."""
    if field.kind == _diskwake.CHOICE:
        return np.array(field.choices)
    return np.array(
        [
            ",".join(name for bit, name in enumerate(field.choices) if value >> bit & 1)
            for value in range(2 ** len(field.choices))
        ]
    )


_DISK = _struct(PARAMETERS, _diskwake.DISK_SIZE)
_SETTINGS = _struct(SETTINGS, _diskwake.SETTINGS_SIZE)
_RESULT = _struct(COLUMNS, _diskwake.RESULT_SIZE)
_MODE = _struct(MODE_COLUMNS, _diskwake.MODE_SIZE)
_SAMPLE_COLUMNS = {
    "enthalpy": "D",
    "velocity": "D",
    "torque_density": "d",
    "torque_cumulative": "d",
    "flux": "d",
    "flux_gradient": "d",
}
_SAMPLE = np.dtype(
    {
        "names": list(_SAMPLE_COLUMNS),
        "formats": list(_SAMPLE_COLUMNS.values()),
        "itemsize": _diskwake.SAMPLE_SIZE,
    }
)

_LABELS = {name: _labels(field) for name, field in COLUMNS.items() if field.choices}
_NUMBERS = [name for name in COLUMNS if name not in _LABELS]
_TYPES = (
    {name: _DISK[name] for name in PARAMETERS}
    | {name: _RESULT[name] for name in _NUMBERS}
    | {name: labels.dtype for name, labels in _LABELS.items()}
)
_ROW = np.dtype([("index", np.int64)] + [(name, _TYPES[name]) for name in ROW_FIELDS])


def _setting_value(field: Field, value: Any) -> float:
    if field.kind == _diskwake.CHOICE:
        if not isinstance(value, str) or value.lower() not in field.choices:
            raise ValueError(f"{field.name} = {value!r}: give one of {', '.join(field.choices)}")
        return field.choices.index(value.lower())
    if field.kind == _diskwake.AUTO_INTEGER and str(value).lower() == "auto":
        return 0
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise ValueError(f"{field.name} = {value!r}: give one number") from None
    _diskwake.check(_diskwake.SETTING_FIELDS, field.name, number)
    return number


@functools.cache
def _default_settings() -> bytes:
    record = np.zeros(1, _SETTINGS)
    for name, field in SETTINGS.items():
        record[name] = _setting_value(field, field.default)
    return record.tobytes()


def _pack_settings(settings: Mapping[str, Any]) -> bytes:
    """Return the dw_settings that differs from the defaults by `settings`."""
    packed = bytearray(_default_settings())
    record = np.frombuffer(packed, _SETTINGS)
    for name, value in settings.items():
        if name not in SETTINGS:
            nearest = difflib.get_close_matches(name.lower(), [*SETTINGS, *PARAMETERS], n=1)
            cure = f"did you mean {nearest[0]!r}?" if nearest else f"use {', '.join(SETTINGS)}"
            raise TypeError(f"unknown setting {name!r}: {cure}")
        record[name] = _setting_value(SETTINGS[name], value)
    return bytes(packed)


def reals(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """Return `values` as floats, unless that would drop a mask, a unit or an imaginary part."""
    if np.ma.is_masked(values) or np.iscomplexobj(values):
        raise ValueError(f"{name} has masked or complex values: give real numbers")
    if hasattr(values, "to_value") and str(getattr(values, "unit", "")):
        raise ValueError(f"{name} has a unit: give plain numbers, with G = c = M = 1")
    return np.asarray(values, dtype=np.float64)


def pack(values: Sequence[ArrayLike], keywords: Mapping[str, Any]) -> tuple[bytes, Table]:
    """Return the dw_settings of a call, and its parameters broadcast into an array of dw_disk.

    `values` are the first parameters, in the order of their table. The others are among the
    `keywords`, with the settings, or else have their defaults.
    """
    if len(values) > len(PARAMETERS):
        raise TypeError(f"give at most {', '.join(PARAMETERS)} by position, and the rest by name")
    given = dict(zip(PARAMETERS, values, strict=False))
    if repeated := given.keys() & keywords.keys():
        raise TypeError(f"{repeated.pop()} is given twice, by position and by name")
    arrays = {
        name: reals(name, given[name] if name in given else keywords.get(name, field.default))
        for name, field in PARAMETERS.items()
    }
    disks = np.zeros(np.broadcast(*arrays.values()).shape, _DISK)
    for name, array in arrays.items():
        disks[name] = array
    return _pack_settings({k: v for k, v in keywords.items() if k not in PARAMETERS}), disks


def result_table(disks: Table, packed: bytearray) -> Table:
    """Join disks and their dw_result records into the rows of a survey's table."""
    results = np.frombuffer(packed, _RESULT).reshape(disks.shape)
    table = np.empty(disks.shape, _ROW)
    table["index"] = np.arange(disks.size).reshape(disks.shape)
    for name in PARAMETERS:
        table[name] = disks[name]
    for name in _NUMBERS:
        table[name] = results[name]
    for name, labels in _LABELS.items():
        table[name] = labels[results[name]]
    return table


def mode_table(packed: bytearray) -> Table:
    """Return dw_mode records as a table."""
    return np.frombuffer(packed, _MODE).astype([(name, _MODE[name]) for name in MODE_COLUMNS])


def sample_table(m: NDArray[np.intc], r: NDArray[np.float64], packed: bytearray) -> Table:
    """Return dw_sample records as a table with a row per mode and a column per radius."""
    table = np.empty((m.size, r.size), [("m", m.dtype), ("r", r.dtype), *_SAMPLE_COLUMNS.items()])
    table["m"] = m[:, np.newaxis]
    table["r"] = r
    table[list(_SAMPLE_COLUMNS)] = np.frombuffer(packed, _SAMPLE).reshape(table.shape)
    return table

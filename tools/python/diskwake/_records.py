"""Between the library's C structs and the NumPy tables that users see."""

import difflib
import functools
import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from diskwake import _core, _machine
from diskwake.fields import (
    COLUMNS,
    MODE_COLUMNS,
    PARAMETERS,
    ROW_FIELDS,
    SETTINGS,
    Field,
    as_written,
)

Array = NDArray[np.float64]
Table = NDArray[np.void]


class ParameterError(ValueError, TypeError):
    """A call lacks a parameter that its background needs, or has one that its model lacks."""


def _struct(fields: Mapping[str, Field], size: int) -> np.dtype[np.void]:
    return np.dtype(
        {
            "names": list(fields),
            "formats": ["d" if f.kind == _core.REAL else "i" for f in fields.values()],
            "offsets": [f.offset for f in fields.values()],
            "itemsize": size,
        }
    )


def _labels(field: Field) -> NDArray[np.str_]:
    """Return the text of each value of a status or a set of flags."""
    if field.kind == _core.CHOICE:
        return np.array(field.choices)
    return np.array(
        [
            ",".join(name for bit, name in enumerate(field.choices) if value >> bit & 1)
            for value in range(2 ** len(field.choices))
        ]
    )


_DISK = _struct(PARAMETERS, _core.DISK_SIZE)
_SETTINGS = _struct(SETTINGS, _core.SETTINGS_SIZE)
_RESULT = _struct(COLUMNS, _core.RESULT_SIZE)
_MODE = _struct(MODE_COLUMNS, _core.MODE_SIZE)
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
        "names": [*_SAMPLE_COLUMNS],
        "formats": [*_SAMPLE_COLUMNS.values()],
        "itemsize": _core.SAMPLE_SIZE,
    }
)

_ALWAYS_KNOWN = ("a", "chi", "h0", "p", "q", "e")  # every model has these, or fixes them
_DEFAULTS = tuple(np.nan if it.default is None else it.default for it in PARAMETERS.values())
_DEFAULT_DISK = bytearray(np.array(_DEFAULTS, _DISK).tobytes())

_LABELS = {name: _labels(field) for name, field in COLUMNS.items() if field.choices}
_NUMBERS = [name for name in COLUMNS if name not in _LABELS]
_TYPES = (
    {name: _DISK[name] for name in PARAMETERS}
    | {name: _RESULT[name] for name in _NUMBERS}
    | {name: labels.dtype for name, labels in _LABELS.items()}
)
_ROW = np.dtype([("index", np.int64)] + [(name, _TYPES[name]) for name in ROW_FIELDS])

# What a call holds at its peak: the library's records, their copies, and the table that it returns.
_BYTES_PER_DISK = _DISK.itemsize + _RESULT.itemsize + _ROW.itemsize + _TYPES["flags"].itemsize
_BYTES_PER_LOCAL_DISK = 3 * _DISK.itemsize
_BYTES_PER_MODE = 4 * _MODE.itemsize
_BYTES_PER_SAMPLE = 3 * _SAMPLE.itemsize
_BYTES_PER_RADIUS = 1500  # the solver's work space for a profile
_BYTES_PER_VALUE = 24  # of an argument: as a float, and while it is checked


def setting_value(field: Field, value: Any) -> float:
    if field.kind == _core.CHOICE:
        if not isinstance(value, str) or value.lower() not in field.choices:
            raise ValueError(f"{field.name} = {value!r}: give one of {', '.join(field.choices)}")
        return field.choices.index(value.lower())
    if field.kind == _core.AUTO_INTEGER and str(value).lower() == "auto":
        return 0
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise ValueError(f"{field.name} = {value!r}: give one number") from None
    _core.check(_core.SETTING_FIELDS, field.name, number)
    return number


@functools.cache
def _default_settings() -> bytes:
    record = np.zeros(1, _SETTINGS)
    for name, field in SETTINGS.items():
        record[name] = setting_value(field, field.default)
    return record.tobytes()


def _pack_settings(
    settings: Mapping[str, Any], parameters: Collection[str], eccentric: bool
) -> bytes:
    """Return the dw_settings with these values. The rest suit them and the given parameters."""
    packed = bytearray(_default_settings())
    record = np.frombuffer(packed, _SETTINGS)
    for name, value in settings.items():
        if name not in SETTINGS:
            nearest = difflib.get_close_matches(
                name.lower(),
                [*SETTINGS, *PARAMETERS, "a_over_isco", "table", "workers", "progress"],
                n=1,
            )
            cure = f"did you mean {nearest[0]!r}?" if nearest else f"use {', '.join(SETTINGS)}"
            if nearest == [name]:
                cure = "only diskwake.torque takes it"
            raise TypeError(f"unknown setting {name!r}: {cure}")
        record[name] = setting_value(SETTINGS[name], value)
    named = _bits(SETTINGS, settings), _bits(PARAMETERS, parameters)
    _core.complete_settings(packed, *named, eccentric)
    return bytes(packed)


def _bits(fields: Mapping[str, Field], names: Collection[str]) -> int:
    """Return a set of names as the library takes it: bit i stands for entry i of `fields`."""
    return sum(1 << place for place, name in enumerate(fields) if name in names)


@functools.lru_cache
def unpack_settings(packed: bytes) -> Mapping[str, Any]:
    """Return the values in a dw_settings, as a spec writes them."""
    record = np.frombuffer(packed, _SETTINGS)[0]
    return {name: as_written(record[name], it.kind, it.choices) for name, it in SETTINGS.items()}


def with_defaults(keywords: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return the settings among these keywords, and the library's defaults that suit them."""
    given = {name: value for name, value in keywords.items() if name in SETTINGS}
    parameters = [name for name, value in keywords.items() if value is not None]
    return unpack_settings(_pack_settings(given, parameters, eccentric=False))


def _check_values_fit(name: str, count: int) -> None:
    _machine.check_memory(
        count * _BYTES_PER_VALUE, f"the {count:,} values of {name}", "give fewer at once"
    )


def reals(name: str, values: ArrayLike) -> Array:
    """Return `values` as floats, unless that would drop a mask, a unit or an imaginary part."""
    if isinstance(values, (float, int)):  # the common case, in which the checks only cost time
        return np.array(values, dtype=np.float64)
    if isinstance(values, range):
        _check_values_fit(name, (values.stop - values.start) // values.step)
        return np.arange(values.start, values.stop, values.step, dtype=np.float64)
    if isinstance(values, np.ndarray):  # one that is broadcast may be far larger than its memory
        _check_values_fit(name, values.size)
    if np.ma.is_masked(values) or np.iscomplexobj(values):
        raise ValueError(f"{name} has masked or complex values: give real numbers")
    if hasattr(values, "to_value") and str(getattr(values, "unit", "")):
        raise ValueError(f"{name} has a unit: give plain numbers, with G = c = M = 1")
    try:
        return np.asarray(values, dtype=np.float64)
    except ValueError as error:
        cure = "give numbers, or the one word 'matched'" if name == "b" else "give numbers"
        raise ValueError(f"{name}: {cure} ({error})") from None


def is_matched(b: object) -> bool:
    """Tell whether a value of the parameter b asks for the matched softening."""
    return isinstance(b, str) and b.lower() == "matched"


def within_limits(name: str, values: ArrayLike) -> Array:
    """Return the values of a parameter as floats, unless one is past the library's limits."""
    array = reals(name, values)
    if array.size:
        for extreme in array.min(), array.max():
            _core.check(_core.DISK_FIELDS, name, extreme)
    return array


def common_shape(arrays: Mapping[str, NDArray[Any]], bytes_each: int) -> tuple[int, ...]:
    """Return the shape to which arrays broadcast, unless its points would not fit in memory."""
    shapes = {name: array.shape for name, array in arrays.items() if array.ndim}
    if not shapes:
        return ()
    listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
    # NumPy's own broadcasting fails without a useful message if the size overflows.
    shape = []
    for axis in range(-max(map(len, shapes.values())), 0):
        lengths = {it[axis] for it in shapes.values() if len(it) >= -axis} - {1}
        if len(lengths) > 1:
            raise ValueError(f"the shapes {listed} do not broadcast: for a grid, use numpy.ix_")
        shape.append(lengths.pop() if lengths else 1)
    _machine.check_memory(
        math.prod(shape) * bytes_each,
        f"the {math.prod(shape):,} points of the shapes {listed}",
        "check the shapes, split the call, or run a survey with diskwake run",
    )
    return tuple(shape)


def check_modes_fit(modes: int, radii: int = 0) -> None:
    """Raise a ValueError if these modes, each at so many radii, would not fit in memory."""
    _machine.check_memory(
        modes * (_BYTES_PER_MODE + radii * _BYTES_PER_SAMPLE) + radii * _BYTES_PER_RADIUS,
        f"{radii:,} radii for {modes:,} values of m" if radii else f"{modes:,} modes",
        "ask for fewer at once",
    )


def isco(chi: Array) -> Array:
    """Return the library's radius of the ISCO for each spin."""
    spins, places = np.unique(chi, return_inverse=True)
    return np.array([_core.isco(it) for it in spins.tolist()])[places].reshape(chi.shape)


def _settle_radius(given: dict[str, Array]) -> None:
    """Replace ``a_over_isco`` by ``a``, with the bits that a spec gives."""
    if "a_over_isco" not in given:
        if "a" not in given:
            raise ParameterError("a is missing: give the orbital radius as a, or as a_over_isco")
        return
    if "a" in given:
        raise ParameterError("a and a_over_isco both give the radius: keep one")
    given["a"] = given.pop("a_over_isco")
    if "chi" in given:  # if not, the check of the parameters says so
        edge = isco(within_limits("chi", given["chi"]))
        try:
            given["a"] = within_limits("a", given["a"] * edge)
        except ValueError as error:
            raise ValueError(f"with this a_over_isco and chi, {error}") from None


def pack(
    values: Sequence[ArrayLike | None], keywords: Mapping[str, Any], solves: bool = True
) -> tuple[bytes, Table]:
    """Return the dw_settings of a call, and its parameters broadcast into an array of dw_disk.

    `values` are the first parameters, in the order of their table. The others are among the
    `keywords`, with the settings and ``a_over_isco``. A parameter that is absent or None has its
    default. A call that `solves` the disks needs more memory for each.
    """
    if len(values) > len(PARAMETERS):
        raise TypeError(f"give at most {', '.join(PARAMETERS)} by position, and the rest by name")
    passed = dict(zip(PARAMETERS, values, strict=False))
    if repeated := passed.keys() & keywords.keys():
        raise TypeError(f"{repeated.pop()} is given twice, by position and by name")
    settings: dict[str, Any] = {}
    for name, value in keywords.items():
        (passed if name in PARAMETERS or name == "a_over_isco" else settings)[name] = value
    if isinstance(e := passed.get("e"), float) and e == 0:
        del passed["e"]  # the default, which then costs no time
    if is_matched(passed.get("b")):
        passed["b"] = _core.MATCHED_SOFTENING
    given = {name: reals(name, value) for name, value in passed.items() if value is not None}
    shape = common_shape(given, _BYTES_PER_DISK if solves else _BYTES_PER_LOCAL_DISK)
    _settle_radius(given)

    # Results have NaN for a parameter that their model lacks, and may be passed back as they are.
    known = tuple(it for it in given if it in _ALWAYS_KNOWN or not np.isnan(given[it]).all())
    eccentric = "e" in given and bool(within_limits("e", given["e"]).any())
    packed = _pack_settings(settings, known, eccentric)
    given = {k: v for k, v in given.items() if k in known or not _fault(packed, (*known, k))}
    if fault := _fault(packed, tuple(given)):
        raise ParameterError(fault)
    if "p" not in given:  # the library would take an h0 or mdot of 0 or NaN as not given
        for name in given.keys() & {"h0", "mdot"}:
            within_limits(name, given[name])
    disks = np.ndarray(shape, _DISK, _DEFAULT_DISK * math.prod(shape))
    for name, array in given.items():
        disks[name] = array
    return packed, disks


@functools.lru_cache
def _fault(settings: bytes, given: tuple[str, ...]) -> str | None:
    return _core.parameter_fault(settings, _bits(PARAMETERS, given))


def disk_table(disks: Table, densities: bytearray) -> Table:
    """Join completed disks and their surface densities into a table."""
    table = np.empty(disks.shape, [(name, float) for name in (*PARAMETERS, "surface_density")])
    table[list(PARAMETERS)] = disks
    table["surface_density"] = np.frombuffer(densities).reshape(disks.shape)
    return table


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


def sample_table(m: NDArray[np.intc], r: Array, packed: bytearray) -> Table:
    """Return dw_sample records as a table with a row per mode and a column per radius."""
    table = np.empty((m.size, r.size), [("m", m.dtype), ("r", r.dtype), *_SAMPLE_COLUMNS.items()])
    table["m"] = m[:, np.newaxis]
    table["r"] = r
    table[list(_SAMPLE_COLUMNS)] = np.frombuffer(packed, _SAMPLE).reshape(table.shape)
    return table

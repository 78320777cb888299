"""The library's tables of parameters, settings and columns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn, TypeVar

from diskwake import _core

Setting = str | float | bool
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Field:
    """One parameter, setting or column.

    Attributes
    ----------
    name, unit, meaning
        As in a result file. The unit of a pure number is empty.
    section
        Where a setting stands in a spec: ``model``, ``solver`` or ``output``.
    default
        None if there is none. With ``dimensions=3``, some settings have another default.
    min, max
        The limits of an input, inclusive.
    choices, cures
        The names of a choice, status or flag, and what to do about each status or flag.
    only_in_2d
        Whether three dimensions lack this parameter or column.
    """

    name: str
    section: str
    unit: str
    meaning: str
    default: Setting | None
    min: float
    max: float
    choices: tuple[str, ...]
    cures: tuple[str, ...]
    kind: int = field(repr=False)
    offset: int = field(repr=False)
    only_in_2d: bool = False


class ReadOnlyDict(dict[str, _Value]):
    """A dict that keeps the items with which it was made."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("this table cannot be changed: copy it with dict()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


class _ReadOnlyFields(ReadOnlyDict[Field]):
    """Fields by name. Unlike a MappingProxyType, it can be pickled and sent to other processes."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def as_written(value: float, kind: int, choices: tuple[str, ...]) -> Setting | None:
    """Return the library's number for a setting as a spec writes it, or None for NaN."""
    if math.isnan(value):
        return None
    if kind == _core.CHOICE:
        return choices[int(value)]
    if kind == _core.BOOLEAN:
        return bool(value)
    if kind == _core.AUTO_INTEGER and value == 0:
        return "auto"
    return float(value) if kind == _core.REAL else int(value)


def _read_table(table: int) -> Mapping[str, Field]:
    fields: dict[str, Field] = {}
    while entry := _core.field(table, len(fields)):
        raw = Field(*entry)
        fields[raw.name] = replace(raw, default=as_written(entry[4], raw.kind, raw.choices))
    return _ReadOnlyFields(fields)


PARAMETERS = _read_table(_core.DISK_FIELDS)
SETTINGS = _read_table(_core.SETTING_FIELDS)
COLUMNS = _read_table(_core.RESULT_FIELDS)
MODE_COLUMNS = _read_table(_core.MODE_FIELDS)

# The parameters and the columns, in the order of a survey's table.
ROW_FIELDS = _read_table(_core.ROW_FIELDS)

# The parameters whose axis is logarithmic, however their values are spaced.
LOGARITHMIC = ("beta_cool",)

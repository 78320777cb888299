from collections.abc import Callable
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

_Answer = TypeVar("_Answer", covariant=True)

class _Solving(Protocol[_Answer]):
    def __call__(
        self,
        table: object,
        settings: bytes,
        disks: NDArray[np.void],
        /,
        modes: bytes = ...,
        radii: bytes = ...,
        stop: bytearray = ...,
    ) -> _Answer: ...

complete: _Solving[bytearray]
torque: _Solving[bytearray]
costs: _Solving[bytearray]
modes_cost: _Solving[float]
why_no_torque: _Solving[str | None]
planned_modes: _Solving[bytearray]
summed_modes: _Solving[bytearray]
modes: _Solving[bytearray]
profiles: _Solving[bytearray]

VERSION: str
SOLVER_REVISION: int

DISK_FIELDS: int
SETTING_FIELDS: int
RESULT_FIELDS: int
MODE_FIELDS: int
ROW_FIELDS: int

MATCHED_SOFTENING: float
REAL: int
AUTO_INTEGER: int
BOOLEAN: int
CHOICE: int
FLAGS: int

SOUND_SPEED: int
ASPECT_RATIO: int

DISK_SIZE: int
SETTINGS_SIZE: int
RESULT_SIZE: int
MODE_SIZE: int
SAMPLE_SIZE: int

def smooth_table(columns: bytes, kind: int, /) -> object: ...
def complete_settings(
    settings: bytearray, given: int, parameters: int, eccentric: bool, /
) -> None: ...
def parameter_fault(settings: bytes, given: int, /) -> str | None: ...
def isco(chi: float, /) -> float: ...
def pressureless(a: float, chi: float, h0: float, p: float, m_max: float, /) -> float: ...
def check(table: int, name: str, value: float, /) -> None: ...
def field(table: int, index: int, /) -> tuple[Any, ...] | None: ...

# The interpolator. Arrays are contiguous; `points` has one for each axis, and all have one length.

_Array = NDArray[np.float64]

def new_spline(axes: list[tuple[str, _Array]], is_local: bool, /) -> object: ...
def add_column(spline: object, name: str, values: _Array, errors: _Array | None, /) -> None: ...
def spline_axis(spline: object, axis: int, /) -> tuple[float, list[float]]: ...
def spline_at(spline: object, /, *point: float) -> list[float] | None: ...
def spline_values(
    spline: object, points: list[_Array], values: _Array, gradients: _Array | None, /
) -> int: ...
def spline_errors(
    spline: object, points: list[_Array], errors: _Array, parts: _Array | None, /
) -> int: ...
def spline_cells(
    spline: object, points: list[_Array], below: NDArray[np.intp], above: NDArray[np.intp], /
) -> int: ...

# The reader of text tables. The separator "" stands for blanks.

_Rows = dict[int, list[str]]  # the cells of each row, by the number of its line
_Find = Callable[[str], int]  # a number for a name of a column, or -1
_Report = Callable[[str, int, str], None]  # takes "error" or "warning", the line and the message

def text_table(
    text: str,
    example: str,
    find: _Find,
    ecsv_units: Callable[[int, int], list[str]],
    report: _Report,
    /,
) -> tuple[_Rows, str, int, list[str], list[tuple[int, int, str, int]]]: ...
def text_rows(text: str, report: _Report, /) -> tuple[_Rows, str, int] | None: ...
def text_cells(line: str, separator: str, /) -> list[str]: ...
def text_label(label: str, find: _Find, /) -> tuple[int, str]: ...
def text_units(line: str, separator: str, width: int, /) -> list[str]: ...
def check_decimal_mark(
    cells: list[tuple[int, str]], separator: str, report: _Report, /
) -> None: ...
def cell_number(text: str, /) -> float: ...
def is_value(text: str, /) -> bool: ...
def bare_unit(text: str, /) -> str: ...
def looks_like_unit(unit: str, /) -> bool: ...

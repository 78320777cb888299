VERSION: str

DISK_FIELDS: int
SETTING_FIELDS: int
RESULT_FIELDS: int
MODE_FIELDS: int
ROW_FIELDS: int

REAL: int
AUTO_INTEGER: int
BOOLEAN: int
CHOICE: int
FLAGS: int

DISK_SIZE: int
SETTINGS_SIZE: int
RESULT_SIZE: int
MODE_SIZE: int
SAMPLE_SIZE: int

def torque(settings: bytes, disks: bytes, /) -> bytearray: ...
def summed_modes(settings: bytes, disk: bytes, /) -> bytearray: ...
def modes(settings: bytes, disk: bytes, m: bytes, /) -> bytearray: ...
def profiles(settings: bytes, disk: bytes, m: bytes, radii: bytes, /) -> bytearray: ...
def isco(chi: float, /) -> float: ...
def pressureless(a: float, chi: float, h0: float, p: float, m_max: float, /) -> float: ...
def check(table: int, name: str, value: float, /) -> None: ...
def field(
    table: int, index: int, /
) -> (
    tuple[str, str, str, str, float, float, float, tuple[str, ...], tuple[str, ...], int, int]
    | None
): ...

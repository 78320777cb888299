"""The program and the Python package read the same text tables alike.

They share the reader in src/text, but each decodes files and reads ECSV headers itself.
"""

import random
import re
import subprocess
import warnings
from dataclasses import dataclass, field

import pytest
from dialect_files import REFUSED, ROWS, WARNED, WITH_UNITS, WITHOUT_UNITS
from spec_tools import named

from diskwake import astro
from diskwake.tables.text import TableError, read_table

NAMES = ["r", "sigma", "h/r", "surface_density", "aspect_ratio"]


@dataclass
class Reading:
    """What a reader made of a file. A message is its line and its text."""

    keys: list = field(default_factory=list)
    units: list = field(default_factory=list)
    rows: dict = field(default_factory=dict)
    warnings: list = field(default_factory=list)
    error: tuple | None = None


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read_in_c(build, paths):
    command = [build / "tests/spec/print_table", ",".join(NAMES), *paths]
    printed = subprocess.run(command, capture_output=True, check=True, timeout=60).stdout
    readings = []
    for line in printed.decode(errors="replace").split("\n"):
        kind, _, rest = line.partition(" ")
        if line == "file":
            readings.append(Reading())
        elif kind == "column":
            key, _, unit = rest.partition(" ")
            readings[-1].keys.append(NAMES[int(key)])
            readings[-1].units.append(unit)
        elif kind == "row":
            number, *values = rest.split()
            readings[-1].rows[int(number)] = list(map(float, values))
        elif match := re.match(r"table:(?:(\d+):)? (error|warning): (.*)", line):
            message = match[1] and int(match[1]), match[3]
            if match[2] == "error":
                readings[-1].error = message
            else:
                readings[-1].warnings.append(message)
    return readings


def find(name):
    key = re.sub("[ -]", "_", name.lower())
    return key if key in NAMES else None


def read_in_python(path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table = read_table(path, find)
            places = {str(column.place): column.place for column in table.columns}
            values = table.number_columns(places, table.width)
        except TableError as error:
            return Reading(error=(error.line, error.message))
    notes = [str(note.message).removeprefix(f"{path}:").split(": ", 1) for note in caught]
    return Reading(
        keys=[column.key for column in table.columns],
        units=[column.unit for column in table.columns],
        rows=dict(zip(table.rows, values.T.tolist(), strict=True)),
        warnings=[(int(line), text) for line, text in notes],
    )


@pytest.fixture
def both(build, tmp_path):
    def read(content):
        path = write(tmp_path / "table.txt", content)
        return *read_in_c(build, [path]), read_in_python(path)

    return read


def assert_is_the_table(reading, units):
    assert reading.error is None
    assert list(reading.rows.values()) == ROWS
    assert [re.sub("[ ^]", "", unit) for unit in reading.units] == units


@named(WITH_UNITS)
def test_a_table_with_units(both, case):
    in_c, in_python = both(case)
    assert_is_the_table(in_c, ["Rs", "g/cm2", ""])
    assert in_c.warnings == []
    assert in_python == in_c


@named(WITHOUT_UNITS)
def test_a_table_without_units(both, case):
    in_c, in_python = both(case)
    assert_is_the_table(in_c, ["", "", ""])
    assert in_c.warnings == []
    assert in_python == in_c


@named(WARNED)
def test_a_warning(both, case):
    text, line, words = case
    for reading in both(text):
        assert_is_the_table(reading, ["Rs", "g/cm2", ""])
        ((found_line, message),) = reading.warnings
        assert found_line == line
        assert words in message


@named(REFUSED)
def test_a_refusal(both, case):
    text, line, words = case
    for reading in both(text):
        found_line, message = reading.error
        assert line in (None, found_line)
        assert words in message


@named(WITH_UNITS)
@pytest.mark.filterwarnings("error")
def test_a_disk_has_the_units_of_its_file(tmp_path, case):
    path = write(tmp_path / "disk.txt", case)
    disk = astro.read_disk(path)
    assert disk.radius == pytest.approx([21, 40, 2500], rel=1e-14)
    assert disk.surface_density == pytest.approx([25000, 12500, 1.234e-100], rel=1e-14, abs=0)
    assert disk.aspect_ratio.tolist() == [0.05, 0.04, 0.025]
    with pytest.raises(ValueError, match=r"disk\.txt:\d+: density_unit = 'kg/m2', but the column"):
        astro.read_disk(path, density_unit="kg/m2")


def damaged(rng, texts):
    """Return one of the texts, with a few pieces put in or cut out."""
    pieces = [*",;|\t \n#%!\"'[]()/:=-.01", "//", "r", "M", "pc", " in ", "nan", "# ", "\n#", "  "]
    text = rng.choice(texts)
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(len(text) + 1)
        piece = rng.choice(pieces) if rng.random() < 0.7 else ""
        text = text[:place] + piece + text[place + rng.choice([0, 0, 1, 3]) :]
    return text


def disagreements(build, folder, seed, count):
    forms = [*WITH_UNITS.values(), *WITHOUT_UNITS.values()]
    texts = [form if isinstance(form, str) else form.decode("latin-1") for form in forms]
    # astropy checks more of an ECSV file's YAML than the program does.
    texts = [text for text in texts if text.isascii() and not re.search("[\0\x1a]|ECSV", text)]
    rng = random.Random(seed)
    paths = [write(folder / f"{i}.txt", damaged(rng, texts)) for i in range(count)]
    for path, in_c in zip(paths, read_in_c(build, paths), strict=True):
        in_python = read_in_python(path)
        for reading in (in_c, in_python):
            reading.warnings = [line for line, _ in reading.warnings]
        if in_c != in_python and not (in_c.error and in_python.error):
            yield path.read_bytes(), in_c, in_python


def test_damaged_files_are_read_alike_or_refused_by_both(build, tmp_path):
    assert list(disagreements(build, tmp_path, seed=1, count=400)) == []


def wide_table(width):
    names = ["r [Rs]", "sigma", "h/r", *(f"x{i}_" for i in range(width - 3))]
    rows = [[*map(str, row), *["1"] * (width - 3)] for row in ROWS]
    return "".join(",".join(cells) + "\n" for cells in [names, *rows])


def test_every_column_of_a_wide_table_may_be_known(tmp_path):
    path = write(tmp_path / "wide.csv", wide_table(1000))
    table = read_table(
        path, lambda name: name if re.fullmatch(r"r|sigma|h/r|x\d+_", name) else None
    )
    assert [column.place for column in table.columns] == list(range(1000))
    assert (table.columns[0].unit, table.columns[-1].key) == ("Rs", "x996_")


@pytest.mark.parametrize(("finder", "line"), [(find, 1), (None, 2)])
def test_a_wider_table_is_refused(tmp_path, finder, line):
    path = write(tmp_path / "wide.csv", wide_table(1001))
    with pytest.raises(TableError, match=f"wide.csv:{line}: 1001 columns .* drop the extra ones"):
        read_table(path, finder)


def test_a_lead_in_is_measured_in_characters(both):
    for reading in both(f"# {'Σ' * 30}:r sigma h/r\n10 5 0.1\n"):
        assert reading.keys == ["r", "sigma", "h/r"]


def test_an_exception_of_the_finder_reaches_the_caller(tmp_path):
    with pytest.raises(KeyError, match="sigma"):
        read_table(write(tmp_path / "disk.csv", "r,sigma\n10,5\n"), {"r": "r"}.__getitem__)


@named(WARNED)
@pytest.mark.filterwarnings("error")
def test_a_warning_may_be_made_an_error(tmp_path, case):
    text, line, _ = case
    with pytest.raises(UserWarning, match=f"disk.txt:{line}: "):
        read_table(write(tmp_path / "disk.txt", text), find)

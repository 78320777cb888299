"""Damage anywhere in a finished file gives a message, and never a crash or a wrong number."""

import random
import shutil
import subprocess
import sys
import zlib

import h5py
import numpy as np
import pytest
from engine_tools import FINE, PATIENCE, Program

import diskwake as dw

PAGE = 4096
BLOCK_ROWS = 4096
TRAILER_BYTES = 48

# Two blocks of rows in each table. Points inside the ISCO cost nothing.
LONG = """\
grid: {a: {linspace: [1, 6.04, 4500]}, chi: 0, h0: 0.02, p: 0, q: 0}
solver: {m_max: 200}
output: {modes: true}
"""
TINY = LONG.replace("1, 6.04, 4500", "5, 20, 8").replace("m_max: 200", "m_max: 3")

# In a process of its own, since HDF5 may crash or hang on a damaged file.
READ_EACH = """
import sys, diskwake
for path in sys.argv[1:]:
    try:
        diskwake.read(path)
        print(path, "was read")
    except diskwake.ResultFileError as error:
        print(error)
"""


@pytest.fixture(scope="module")
def made(diskwake, mpirun, tmp_path_factory):
    """A folder with long.h5, wake.h5, and tiny.h5, which is mostly HDF5's own metadata."""
    plain = Program(diskwake, mpirun, tmp_path_factory.mktemp("made"))
    plain("run", plain.spec(TINY), "-o", "tiny.h5")
    plain("run", plain.spec(LONG), "-o", "long.h5")
    disk = ["--a=15", "--chi=0", "--h0=0.1", "--p=0", "--q=0"]
    plain("wake", *disk, "--modes=2", "--no-map", "-o", "wake.h5")
    return plain.folder


def flipped(whole, offset, bit=0):
    return whole[:offset] + bytes([whole[offset] ^ 1 << bit]) + whole[offset + 1 :]


def zeroed(whole, offset, size):
    return (whole[:offset] + bytes(size) + whole[offset + size :])[: len(whole)]


def damaged_copies(source, folder, flips):
    """Flips anywhere, in the heap and in the trailer; zeroed pages and sectors; cut trailers."""
    whole, chance = source.read_bytes(), random.Random(1)
    heap, size = whole.index(b"GCOL"), len(whole)
    spans = [(0, size)] * flips + [(heap, heap + 1024)] * (flips // 2) + [(0, 48)] * 4
    spans += [(size - TRAILER_BYTES, size)] * 8
    copies = [flipped(whole, chance.randrange(*span), chance.randrange(8)) for span in spans]
    pages = {0, heap // PAGE, size // PAGE, *(chance.randrange(size) // PAGE for _ in range(8))}
    copies += [zeroed(whole, page * PAGE, PAGE) for page in pages]
    copies += [zeroed(whole, offset, 512) for offset in range(heap, heap + 2048, 512)]
    copies += [bytes(size), whole[:-1], zeroed(whole, heap + 512, size)]
    paths = [folder / f"bad-{number}.h5" for number in range(len(set(copies) - {whole}))]
    for path, copy in zip(paths, sorted(set(copies) - {whole}), strict=True):
        path.write_bytes(copy)
    return paths


def assert_refused(program, path, message):
    """By the program, with nothing printed or written, and by Python."""
    for words in (["show"], ["show", "--csv"], ["merge", "-o", "all.h5"]):
        done = program(*words, path, status=2)
        assert message in done.stderr
        assert done.stdout == ""
    assert not (program.folder / "all.h5").exists()
    with pytest.raises(dw.ResultFileError, match=message):
        dw.read(path)


def assert_read_names_damage(paths):
    words = [sys.executable, "-c", READ_EACH, *(path.name for path in paths)]
    text = subprocess.check_output(words, cwd=paths[0].parent, text=True, timeout=PATIENCE)
    assert len(text.splitlines()) == len(paths)
    assert [line for line in text.splitlines() if "damaged" not in line] == []


def row_offset(path, name, row):
    with h5py.File(path) as file:
        return file[name].id.get_offset() + row * file[name].dtype.itemsize


def checksums(path):
    with h5py.File(path) as file:
        group = file["checksums"]
        return {"heading": group.attrs["heading"], **{k: v[:].tolist() for k, v in group.items()}}


def test_show_names_damage_anywhere(program, made):
    for path in damaged_copies(made / "tiny.h5", program.folder, 40):
        done = program("show", path.name, status=2)
        assert "damaged" in done.stderr
        assert path.name in done.stderr
        assert done.stdout == ""


@pytest.mark.parametrize("name", ["tiny.h5", "wake.h5"])
def test_read_names_damage_anywhere(made, tmp_path, name):
    assert_read_names_damage(damaged_copies(made / name, tmp_path, 200))


@pytest.mark.parametrize("name", ["results", "modes"])
def test_a_flipped_torque_is_found_in_its_block(program, made, name):
    with h5py.File(made / "long.h5") as file:
        place = file[name].dtype.fields["torque"][1] + 6
        last = len(file[name]) - 1
    bad = program.folder / "bad.h5"
    whole = (made / "long.h5").read_bytes()
    bad.write_bytes(flipped(whole, row_offset(made / "long.h5", name, last) + place, 4))
    assert_refused(program, bad, f"/{name} is wrong in rows {last - last % BLOCK_ROWS} to {last}")


def test_read_checks_the_rows_that_it_returns(made, tmp_path):
    bad = tmp_path / "bad.h5"
    bad.write_bytes(
        flipped((made / "long.h5").read_bytes(), row_offset(made / "long.h5", "results", 4200))
    )
    assert len(dw.read(bad, rows=slice(BLOCK_ROWS))) == BLOCK_ROWS
    with pytest.raises(dw.ResultFileError, match="rows 4096 to 4499"):
        dw.read(bad, rows=[4200], columns=["torque"], modes=False)


def test_checksums_are_those_of_the_rows_however_they_were_written(program, made):
    expected = checksums(made / "long.h5")
    with h5py.File(made / "long.h5") as file:
        for name in ("results", "modes"):
            starts = range(0, len(file[name]), BLOCK_ROWS)
            assert len(starts) > 1
            assert expected[name] == [zlib.crc32(file[name][i : i + BLOCK_ROWS]) for i in starts]
    program("run", program.spec(LONG), "-o", "shared.h5", ranks=3, env=FINE)
    for shard in range(2):
        program("run", "spec.yaml", "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    program("merge", "0.h5", "1.h5", "-o", "merged.h5")
    for name in ("shared.h5", "merged.h5"):
        assert checksums(program.folder / name) == expected
        assert (program.folder / name).read_bytes().endswith(b"diskwake")
        assert len(dw.read(program.folder / name)) == 4500


def halve_a_torque(file):
    file["results"][7, "torque"] = file["results"][7, "torque"] / 2


def rewrite_the_spec(file):
    file["spec"][()] = "grid: {}"


@pytest.mark.parametrize(
    "change",
    [
        halve_a_torque,
        rewrite_the_spec,
        lambda file: file["settings"].attrs.create("field", "tetrad"),
        lambda file: file["settings"].attrs.create("tolerance", 1e-7),
        lambda file: file["settings"].attrs.pop("m_max"),
        lambda file: file.attrs.create("points_hash", "0123456789abcdef"),
        lambda file: file.attrs.create("solver_revision", 1000),
    ],
)
def test_an_edited_value_is_refused(program, made, change):
    path = shutil.copy(made / "tiny.h5", program.folder / "edited.h5")
    with h5py.File(path, "r+") as file:
        change(file)
    assert_refused(program, path, "is damaged or was edited")


def test_an_edited_wake_is_refused(made, tmp_path):
    with h5py.File(shutil.copy(made / "wake.h5", tmp_path), "r+") as file:
        file["profiles/flux"][3] = 1
    with pytest.raises(dw.ResultFileError, match="/profiles/flux is wrong"):
        dw.read(tmp_path / "wake.h5")


def add_notes(source, path):
    with h5py.File(shutil.copy(source, path), "r+") as file:
        file.attrs["note"] = "for figure 3"
        file["mine"] = np.arange(5)


def compress(source, path):
    if not shutil.which("h5repack"):
        pytest.skip("h5repack, of the HDF5 tools, is not installed")
    subprocess.run(["h5repack", "-f", "GZIP=4", source, path], check=True)


@pytest.mark.parametrize("copy", [add_notes, compress])
def test_a_harmless_change_keeps_the_table_readable(program, made, copy):
    copy(made / "tiny.h5", program.folder / "copy.h5")
    expected = program("show", made / "tiny.h5", "--csv").stdout
    assert program("show", "copy.h5", "--csv").stdout == expected
    np.testing.assert_array_equal(
        dw.read(program.folder / "copy.h5").modes, dw.read(made / "tiny.h5").modes
    )


@pytest.mark.parametrize("name", ["results", "modes"])
def test_zeroed_rows_are_found_without_checksums(program, root, name):
    released = root / "tests" / "data" / "format-1" / "table.h5"
    first, second = (row_offset(released, name, row) for row in (1, 2))
    bad = program.folder / "bad.h5"
    bad.write_bytes(zeroed(released.read_bytes(), first, second - first))
    assert_refused(program, bad, f"/{name} is wrong in rows 0 to")


def test_a_zeroed_heap_does_not_hang_without_a_trailer(program, root):
    """HDF5 itself loops for ever on these files."""
    whole = (root / "tests" / "data" / "format-1" / "table.h5").read_bytes()
    paths = [program.folder / f"bad-{sector}.h5" for sector in range(1, 5)]
    for sector, path in enumerate(paths, 1):
        path.write_bytes(zeroed(whole, whole.index(b"GCOL") + 512 * sector, 512))
        assert "damaged" in program("show", path, status=2).stderr
    assert_read_names_damage(paths)

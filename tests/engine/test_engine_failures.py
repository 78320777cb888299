"""Bad arguments, bad files and bad disks get one clear message, and lose nothing."""

import functools
import random
import shutil
import subprocess
from pathlib import Path

import h5py
import pytest
from engine_tools import DAMAGES, ENDLESS, SMALL, damage_table, flip_a_bit

UNSHARE = ["unshare", "--map-root-user", "--mount"]


def complaint(done):
    """The only line on standard error."""
    (line,) = done.stderr.splitlines()
    return line


@pytest.mark.parametrize(
    ("flag", "values"),
    [
        ("--shard", ["4/4", "1", "-1/4", "1/0", "0/", "/4", "0/4x", "0/99999999999999999999", ""]),
        ("--time-limit", ["0", "-5", "1h", "nan", "1:60", "1:", "1:2:3:4", "1-2:3", "00:00", ""]),
    ],
)
def test_bad_option_values(program, flag, values):
    for value in values:
        done = program("run", program.spec(SMALL), "-o", "out.h5", f"{flag}={value}", status=2)
        assert flag in complaint(done)
    assert program.files() == ["spec.yaml"]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["absent.yaml", "-o", "out.h5"], 2, "absent.yaml"),
        (["bad.yaml", "-o", "out.h5"], 2, "bad.yaml:2"),
        (["spec.yaml"], 2, "-o OUT.h5"),
        (["spec.yaml", "-o", "spec.yaml", "--overwrite"], 2, "the spec itself"),
        (["spec.yaml", "-o", ".", "--overwrite"], 2, "is not a file"),
        (["spec.yaml", "-o", "absent/out.h5"], 1, "folder must exist"),
        (["spec.yaml", "-o", "bad.yaml/out.h5"], 1, "folder must exist"),
    ],
)
def test_refusal_comes_once_and_before_any_work(program, words, status, message):
    program.spec(ENDLESS)
    program.spec(ENDLESS + "solver: {tolerence: 1e-3}\n", "bad.yaml")
    assert message in complaint(program("run", *words, ranks=3, status=status))
    assert program.files() == ["bad.yaml", "spec.yaml"]


def test_ranks_that_do_not_share_the_folder(program):
    """Rank 1 works in a folder of its own, as on a node with a local disk."""
    (program.folder / "local").mkdir()
    astray = ["sh", "-c", '[ "$OMPI_COMM_WORLD_RANK" = 0 ] || cd local; exec "$@"', "sh"]
    words = ["run", program.spec(SMALL), "-o", "out.h5"]
    assert "on every node" in complaint(program(*words, ranks=2, wrapper=astray, status=1))


def test_awkward_output_names(program, undisturbed):
    (program.folder / "my runs: χ").mkdir()
    for name in ["my runs: χ/a b.h5", "ufs:out", "x" * 200]:
        program("run", program.spec(SMALL), "-o", name, ranks=2)
        assert program.rows(name) == undisturbed.rows("small.h5")


def truncate(path):
    path.write_bytes(path.read_bytes()[:-100])


def edit(change):
    def spoil(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return spoil


def drop_a_row(file):
    rows = file.pop("results")[1:]
    file["results"] = rows


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("a,chi\n1,2\n"), "not an HDF5 file"),
        (lambda path: path.write_bytes(b"\x89PNG" + bytes(9000)), "not an HDF5 file"),
        (lambda path: h5py.File(path, "w").close(), "some other HDF5 file"),
        (edit(lambda file: file.attrs.create("format", [1, 2])), "some other HDF5 file"),
        (edit(lambda file: file.attrs.create("format", "diskwake wake")), "holds a diskwake wake"),
        (edit(lambda file: file.attrs.create("format_version", 99)), "newer format 99"),
    ],
)
def test_a_foreign_file_is_named_and_left_alone(program, undisturbed, spoil, message):
    good = undisturbed.folder / "small.h5"
    bad = shutil.copy(good, program.folder / "bad.h5")
    spoil(bad)
    before = bad.read_bytes()
    for words in (["show"], ["show", "--csv"]):
        done = program(*words, "bad.h5", status=2)
        assert message in complaint(done)
        assert done.stdout == ""
    assert message in program("merge", "bad.h5", "-o", "all.h5", status=2).stderr
    spec = program.spec(SMALL)
    for words in (["run", spec], ["run", spec, "--shard=0/2"], ["prepare", spec], ["merge", good]):
        assert message in complaint(program(*words, "-o", "bad.h5", status=2))
    assert bad.read_bytes() == before
    assert program.files() == ["bad.h5", "spec.yaml"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (truncate, "truncated"),
        (lambda path: path.write_bytes(path.read_bytes()[:5]), "truncated"),
        (edit(lambda file: file.pop("results")), "damaged or was edited"),
        (edit(lambda file: file.pop("modes")), "damaged or was edited"),
        (edit(drop_a_row), "damaged or was edited"),
        (edit(lambda file: file["settings"].attrs.create("gravity", "mond")), "damaged or"),
        *((functools.partial(damage_table, damage=damage), "damaged") for damage in DAMAGES),
    ],
)
def test_a_damaged_output_is_set_aside_and_made_again(program, undisturbed, spoil, message):
    good = undisturbed.folder / "small.h5"
    bad = shutil.copy(good, program.folder / "bad.h5")
    spoil(bad)
    before = bad.read_bytes()
    for words in (["show"], ["show", "--csv"]):
        assert message in complaint(program(*words, "bad.h5", status=2))
    assert message in program("merge", "bad.h5", "-o", "all.h5", status=2).stderr
    for words, aside in [
        (["run", program.spec(SMALL)], "bad.h5.damaged"),
        (["merge", good], "bad.h5.damaged-2"),
    ]:
        bad.write_bytes(before)
        done = program(*words, "-o", "bad.h5")
        assert message in done.stderr.splitlines()[0]
        assert f"kept as {aside}," in done.stderr
        assert (program.folder / aside).read_bytes() == before
        assert program.rows("bad.h5") == undisturbed.rows("small.h5")
    assert program.files() == ["bad.h5", "bad.h5.damaged", "bad.h5.damaged-2", "spec.yaml"]


def test_a_damaged_table_of_another_survey_is_left_alone(program, undisturbed):
    bad = shutil.copy(undisturbed.folder / "medium.h5", program.folder / "bad.h5")
    before = damage_table(bad, flip_a_bit)
    done = program("run", program.spec(SMALL), "-o", "bad.h5", status=2)
    assert "holds another survey" in complaint(done)
    assert bad.read_bytes() == before


def test_show_needs_a_file_and_somewhere_to_print(program, undisturbed):
    assert "No such file" in complaint(program("show", "absent.h5", status=2))
    assert "not a file" in complaint(program("show", ".", status=2))
    with Path("/dev/full").open("w") as full:
        done = undisturbed("show", "small.h5", "--modes", stdout=full, status=1)
    assert "No space left" in complaint(done)


@pytest.fixture
def tiny_disk(program):
    """mount(options) gives the program with a private tmpfs at disk/, and our own path to it."""
    (program.folder / "disk").mkdir()
    script = "mount -t tmpfs tmpfs disk && echo ready && exec cat"
    if not shutil.which("unshare") or not shutil.which("nsenter"):
        pytest.skip("util-linux's unshare and nsenter are needed for a small disk")
    with subprocess.Popen(
        [*UNSHARE, "sh", "-c", script],
        cwd=program.folder,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    ) as holder:
        if holder.stdout.readline() != b"ready\n":
            pytest.skip("this system allows no private mounts, so there is no small disk")
        enter = ["nsenter", "-t", str(holder.pid), "-U", "-m", "-w", "--preserve-credentials"]

        def mount(options):
            subprocess.run([*enter, "mount", "-o", f"remount,{options}", "disk"], check=True)
            launcher = program.mpirun
            inside = type(program)(program.diskwake, lambda n: enter + launcher(n), program.folder)
            return inside, f"/proc/{holder.pid}/cwd/disk"

        yield mount


@pytest.mark.parametrize("ranks", [1, 3])
def test_full_disk_loses_nothing(program, undisturbed, tiny_disk, ranks):
    words = ["run", program.spec(SMALL), "-o", "disk/out.h5"]
    table = (undisturbed.folder / "small.h5").stat().st_size
    whole = {"DISKWAKE_TASK_SECONDS": "1000"} if ranks == 1 else {}
    for room, victim in [(table // 2, ".log"), (table * 19 // 10, "")]:
        inside, _ = tiny_disk(f"size={room}")
        line = inside(*words, ranks=ranks, env=whole, status=1).stderr.splitlines()[-1]
        assert f"{victim}: No space left on device; free some space" in line
    inside, disk = tiny_disk(f"size={table * 8}")
    assert "Resuming" in inside(*words, ranks=ranks).stderr
    assert program.rows(f"{disk}/out.h5") == undisturbed.rows("small.h5")


def test_full_disk_under_merge(program, undisturbed, tiny_disk):
    inside, disk = tiny_disk("size=100k")
    done = inside("merge", undisturbed.folder / "small.h5", "-o", "disk/all.h5", ranks=1, status=1)
    assert "No space left" in complaint(done)
    assert not list(Path(disk).iterdir())


def test_read_only_folder(program, tiny_disk):
    inside, _ = tiny_disk("ro")
    done = inside("run", program.spec(ENDLESS), "-o", "disk/out.h5", ranks=2, status=1)
    assert "Read-only file system; choose an output" in complaint(done)


def test_limit_on_file_size(program):
    limited = ["sh", "-c", 'ulimit -f 20 && exec "$@"', "sh"]
    done = program("run", program.spec(SMALL), "-o", "out.h5", wrapper=limited, status=1)
    assert "ulimit -f" in complaint(done)


def test_truncation_anywhere_is_named(program, undisturbed):
    whole = (undisturbed.folder / "small.h5").read_bytes()
    chance = random.Random(1)
    for _ in range(40):
        (program.folder / "bad.h5").write_bytes(whole[: int(len(whole) ** chance.random())])
        assert "bad.h5 is truncated" in complaint(program("show", "bad.h5", status=2))

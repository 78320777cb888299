"""Starts real runs, and reads what they leave behind."""

import contextlib
import itertools
import math
import os
import random
import re
import shutil
import signal
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py

PATIENCE = 120  # seconds; anything longer is a hang
FEWEST_ATTEMPTS = 10  # to disturb a run, however long they take

# Lines on standard error that depend on timing: our progress, which only a slow run prints, and
# what Open MPI's mpirun may log when a rank ends while a message to it is on its way.
TIMED_LINES = re.compile(
    r"^(After .* points|\[warn\] Epoll |\[\S+:\d+\] PMIX ERROR: ).*\n", flags=re.MULTILINE
)

# Cheap and costly points, with and without torques, and some with flags.
MIXED = """\
grid:
  a: {geomspace: [5, 300, %d]}
  chi: [0, 0.9]
cases:
  - {h0: 0.1, p: 0, q: 0}
  - {h0: 0.008, p: 1.5, q: 1}
  - {h0: 0.05, p: 1.5, q: 0}
  - {h0: 0.3, p: 10, q: 3}
output: {modes: true}
"""
SMALL = MIXED % 4
MEDIUM = MIXED % 14

# Longer than any test waits.
ENDLESS = "grid: {a: {geomspace: [10, 100, 5000000]}, chi: 0, h0: 0.05, p: 0, q: 0}\n"

# Small tasks, so that even these surveys have many records and split their thin disks.
FINE = {"DISKWAKE_TASK_SECONDS": "0.002"}
UNSPLIT = {"DISKWAKE_TASK_SECONDS": "1e9"}

HEADER = struct.Struct("<IHHQQIIIHHII")
IDENTITY, POINTS, BLOCK = range(3)

# Runs a command, and reports its peak memory in kB. One write keeps the ranks' lines apart.
METER = """
import os, sys
_, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
os.write(2, b"meter %d\\n" % usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def disk_table(changed_row=None):
    """The text of a disk table with p = 0.6 + r/100. One row may be changed in its last digit."""
    lines = ["r,surface_density [g/cm2],aspect_ratio"]
    for row in range(60):
        r = round(7 * (400 / 7) ** (row / 59), 4)
        density = round(1e6 * r**-0.6 * math.exp(-r / 100), 4) + 1e-4 * (row == changed_row)
        lines.append(f"{r},{density:.4f},{0.05 * (r / 10) ** -0.25:.9f}")
    return "\n".join(lines) + "\n"


class Program:
    """diskwake in one folder. Without `ranks` it runs alone, without mpirun."""

    def __init__(self, diskwake, mpirun, folder):
        self.diskwake, self.mpirun, self.folder = diskwake, mpirun, folder

    def spec(self, text, name="spec.yaml"):
        (self.folder / name).write_text(text)
        return name

    def with_specs(self, specs):
        """Writes NAME.yaml for each of these, and the disk.csv that they may name."""
        self.spec(disk_table(), "disk.csv")
        for name, text in specs.items():
            self.spec(text, f"{name}.yaml")
        return self

    def with_tables(self, specs, env=None):
        """Also runs each on one rank, which gives NAME.h5."""
        self.with_specs(specs)
        for name in specs:
            self("run", f"{name}.yaml", "-o", f"{name}.h5", env=env)
        return self

    def start(self, *words, ranks=None, env=None, wrapper=(), **streams):
        launcher = [*self.mpirun(ranks), "--quiet"] if ranks else []
        return subprocess.Popen(
            [*launcher, *wrapper, self.diskwake, *map(str, words)],
            cwd=self.folder,
            env={**os.environ, "OMPI_MCA_odls_base_sigkill_timeout": "0", **(env or {})},
            text=True,
            **{"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            | streams,
        )

    @contextlib.contextmanager
    def running(self, *words, **options):
        with self.start(*words, **options) as process:
            try:
                yield process
            finally:
                if process.poll() is None:
                    send(signal.SIGKILL, *rank_pids(process).values(), process.pid)

    def __call__(self, *words, status=0, **options):
        with self.running(*words, **options) as process:
            return finish(process, status)

    def peak_megabytes(self, *words, **options):
        done = self(*words, wrapper=[sys.executable, "-S", "-c", METER], **options)
        lines = [line.split() for line in done.stderr.splitlines() if line.startswith("meter")]
        return max(int(line[1]) for line in lines) / 1024

    def stopped(self, spec, output, *words, **options):
        """Leaves an unfinished run with a few records."""
        for _ in attempts(self.folder):
            with self.running("run", spec, "-o", output, *words, env=FINE, **options) as process:
                wait_for(lambda: count_records(self.folder / output, POINTS) >= 3, process)
                process.send_signal(signal.SIGUSR1)
                done = finish(process, None)
            if journal_files(self.folder / output):
                assert done.returncode == 75, done.stderr
                return done

    def rows(self, name):
        """The bytes of /results and /modes."""
        with h5py.File(self.folder / name) as file:
            return {key: file[key][:].tobytes() for key in ("results", "modes") if key in file}

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())


def attempts(folder):
    """Loops for a test that must disturb a run before it ends.

    On a busy machine the run may end before the test gets its turn. The test then goes round the
    loop again, and finds the folder as it was.
    """
    with tempfile.TemporaryDirectory() as saved:
        shutil.copytree(folder, saved, symlinks=True, dirs_exist_ok=True)
        deadline = time.monotonic() + PATIENCE
        for attempt in itertools.count():
            if attempt >= FEWEST_ATTEMPTS and time.monotonic() > deadline:
                break
            yield
            shutil.rmtree(folder)
            shutil.copytree(saved, folder, symlinks=True)
    raise AssertionError("the run always ended undisturbed")


def finish(process, status):
    """Waits for the end, and returns the output without TIMED_LINES."""
    out, err = process.communicate(timeout=PATIENCE)
    assert status is None or process.returncode == status, f"{process.returncode}\n{out}{err}"
    err = err and TIMED_LINES.sub("", err)
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def wait_for(condition, process, step=0.002):
    """True once the condition holds, false if the process ends first."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        if process.poll() is not None:
            return False
        time.sleep(step)
    return True


def send(number, *pids):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, number)


def stat_of(pid):
    """The fields of /proc/PID/stat, from the state on."""
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def status_of(pid, name):
    """One value from /proc/PID/status."""
    return re.search(rf"^{name}:\s*(\S+)", Path(f"/proc/{pid}/status").read_text(), re.MULTILINE)[1]


def wait_for_state(states, pids):
    """Returns when each process is gone, or has one of these letters as its state."""
    deadline = time.monotonic() + PATIENCE
    for pid in pids:
        with contextlib.suppress(OSError):
            while stat_of(pid)[0] not in states:
                assert time.monotonic() < deadline
                time.sleep(0.002)


def freeze(*pids):
    """Stops the processes, and returns when each has stopped or ended."""
    send(signal.SIGSTOP, *pids)
    wait_for_state("TZ", pids)


def finish_killed(launcher, pids):
    """Waits for the end of mpirun and of its ranks.

    A killed rank first completes its write, sync or rename. On a slow disk it may therefore change
    the journal, and hold the lock, after mpirun has ended.
    """
    finish(launcher, None)
    wait_for_state("Z", pids.values())


def rank_pids(launcher):
    """The process of each rank that this mpirun has started."""
    pids = {}
    for entry in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if int(stat_of(entry.name)[1]) != launcher.pid:
                continue
            for line in (entry / "environ").read_bytes().split(b"\0"):
                if line.startswith(b"OMPI_COMM_WORLD_RANK="):
                    pids[int(line.partition(b"=")[2])] = int(entry.name)
    return pids


def wait_for_ranks(launcher, count):
    """The same, once there are `count`. There may be fewer if the launcher has ended."""
    pids = {}
    wait_for(lambda: pids.update(rank_pids(launcher)) or len(pids) == count, launcher, 0.02)
    return pids


def journal_files(output, pattern="*.log"):
    try:
        return sorted(Path(f"{output}.journal").glob(pattern))
    except FileNotFoundError:  # the run has just removed it
        return []


def records(log):
    """The kind and number of items of each whole record in an undamaged log."""
    with contextlib.suppress(FileNotFoundError), log.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        while len(header := file.read(HEADER.size)) == HEADER.size:
            _, _, kind, _, _, _, count, modes, item_size, mode_size, _, _ = HEADER.unpack(header)
            if file.seek(count * item_size + modes * mode_size, os.SEEK_CUR) <= size:
                yield kind, count


def count_records(output, wanted):
    return sum(kind == wanted for log in journal_files(output) for kind, _ in records(log))


def count_points(output):
    return sum(n for log in journal_files(output) for kind, n in records(log) if kind == POINTS)


def contents(path):
    """All that must not depend on how the table was made."""
    with h5py.File(path) as file:
        names = [name for name in ("results", "modes", "disk_table") if name in file]
        groups = ("/", "axes", "settings")
        return {it: file[it][:].tobytes() for it in names}, [dict(file[it].attrs) for it in groups]


def kill_all_ranks(program, *words, kind=POINTS):
    """Kills a run on two ranks after a few records of this kind. Returns the points saved."""
    output = program.folder / words[-1]
    for _ in attempts(program.folder):
        with program.running(*words, ranks=2, env=FINE) as process:
            pids = wait_for_ranks(process, 2)
            wait_for(lambda: count_records(output, kind) >= 3, process, 0.0005)
            send(signal.SIGKILL, *pids.values())
            finish_killed(process, pids)
        if not output.exists():
            return count_points(output)


def kill_at_random(program, words, number, progress, kills=8):
    """Sends a signal to the ranks of a run, and yields; so many times, and then lets it finish.

    Each signal comes a random moment after `progress()` has changed.
    """
    draw = random.Random(int(number))
    for _ in range(kills):
        before, ranks = progress(), draw.choice([1, 2, 3])
        with program.running(*words, ranks=ranks, env=FINE) as process:
            pids = wait_for_ranks(process, ranks)
            wait_for(lambda before=before: progress() != before, process, 0.0005)
            time.sleep(draw.uniform(0, 0.02))
            send(number, *pids.values())
            finish_killed(process, pids)
        yield
    program(*words, ranks=2)


def flip_a_bit(data, rows):
    data[rows + 61] ^= 0x10


def zero_a_page(data, rows):
    data[rows : rows + 4096] = bytes(len(data[rows : rows + 4096]))


def cut_in_half(data, rows):
    del data[len(data) // 2 :]


def cut_to_nothing(data, rows):
    data.clear()


def zero_everything(data, rows):
    data[:] = bytes(len(data))


def destroy_the_header(data, rows):
    data[:4096] = b"junk" * 1024


# Each changes the bytes of a table, whose rows begin at the offset `rows`.
DAMAGES = [
    flip_a_bit,
    zero_a_page,
    cut_in_half,
    cut_to_nothing,
    zero_everything,
    destroy_the_header,
]


def damage_table(path, damage):
    """Returns the damaged bytes."""
    with h5py.File(path) as file:
        rows = file["results"].id.get_offset()
    data = bytearray(path.read_bytes())
    damage(data, rows)
    path.write_bytes(data)
    return bytes(data)


def assert_same_bits_after_any_run(program, plain, name, kind):
    """Kill a run at a record of this kind and resume it, run shards, and compare with `plain`."""
    expected = contents(plain.folder / f"{name}.h5")
    words = ["run", f"{name}.yaml", "-o", "out.h5"]
    saved = kill_all_ranks(program, *words, kind=kind)
    assert f"Resuming with {saved} of" in program(*words, ranks=3, env=FINE).stderr
    assert contents(program.folder / "out.h5") == expected

    program("prepare", f"{name}.yaml", "-o", "merged.h5")
    for shard, ranks in enumerate([2, None]):
        program("run", "merged.h5.spec", "--shard", f"{shard}/2", "-o", f"{shard}.h5", ranks=ranks)
    program("merge", "1.h5", "0.h5", "--spec", "merged.h5.spec", "-o", "merged.h5")
    assert contents(program.folder / "merged.h5") == expected

"""slurm/submit.sh and slurm/job.sbatch on a real SLURM."""

import contextlib
import os
import re
import subprocess
from pathlib import Path

import h5py
import one_node
import pytest
from one_node import wait_for

QUICK = """
grid: {a: {geomspace: [5, 100, 7]}, chi: [0, 0.9], h0: 0.1, p: 0, q: [0, 1]}
output: {modes: true}
"""

# Several seconds of work, so that a test can stop it part of the way.
SLOW = """
grid: {a: {linspace: [20, 40, 18]}, chi: 0, h0: 0.05, p: 0, q: 0}
solver: {method: midpoint, m_max: 100}
"""

# Stands in for a survey longer than any time limit, without using the CPU.
ENDLESS = """#!/bin/bash
trap 'kill $!; echo stopped; exit 75' USR1
sleep 300 &
echo started
wait
"""


@pytest.fixture(scope="module")
def slurm():
    with contextlib.ExitStack() as stack:
        try:
            cluster = stack.enter_context(one_node.start())
        except one_node.CannotStartError as reason:
            give_up = pytest.fail if os.getenv("CI") else pytest.skip
            give_up(f"cannot start a one-node SLURM: {reason}")
        yield cluster


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "my 100%j 'survey'"
    path.mkdir()
    (path / "quick spec.yaml").write_text(QUICK)
    (path / "slow spec.yaml").write_text(SLOW)
    (path / "endless").write_text(ENDLESS)
    (path / "endless").chmod(0o755)
    return path


@pytest.fixture
def try_submit(slurm, root, folder):
    def call(spec, *options, **variables):
        command = [root / "slurm" / "submit.sh", f"{spec} spec.yaml", "-o", "the table.h5"]
        return slurm.run(*command, *options, cwd=folder, check=False, **variables)

    yield call
    slurm.cancel_all()
    for log in sorted(folder.rglob("*.log")):
        print(f"--- {log.name}\n{log.read_text()}")


@pytest.fixture
def submit(try_submit):
    """Submit, and return the job ids."""

    def call(*arguments, **variables):
        done = try_submit(*arguments, **variables)
        assert done.returncode == 0, done.stderr
        return re.findall(r"(?:job|array|merge) (\d+)", done.stdout.splitlines()[-1])

    return call


def tables(path):
    with h5py.File(path) as file:
        return {name: file[name][()].tobytes() for name in ("results", "modes") if name in file}


@pytest.fixture(scope="module")
def undisturbed(diskwake, tmp_path_factory):
    """The tables of each spec from a run without SLURM."""
    folder = tmp_path_factory.mktemp("undisturbed")
    for name, text in {"quick": QUICK, "slow": SLOW}.items():
        (folder / f"{name}.yaml").write_text(text)
        subprocess.run(
            [diskwake, "run", f"{name}.yaml", "-o", f"{name}.h5"], cwd=folder, check=True
        )
    return {name: tables(folder / f"{name}.h5") for name in ("quick", "slow")}


def wait_for_work(output):
    journal = Path(f"{output}.journal")
    wait_for(lambda: journal.is_dir() and any(journal.iterdir()), f"work on {output.name}")


def wait_for_text(log, text, count=1):
    wait_for(lambda: log.exists() and log.read_text().count(text) >= count, f"{text!r} in {log}")


def warn(slurm, job):
    """Send the signal that comes before a time limit."""
    slurm.run("scancel", "--batch", "--signal=USR1", job)


@pytest.mark.parametrize("launcher", ["mpirun", "srun"])
def test_array_and_merge_give_the_unsharded_table(slurm, submit, folder, undisturbed, launcher):
    options = ["--account", "astro", "-pother", "--time=10", "--launcher", launcher]
    array, merge = submit("quick", "--shards", 3, "-n", 2, *options)

    assert slurm.wait_until_ended(merge) == ["COMPLETED"]
    assert slurm.field(array, "State") == ["COMPLETED"] * 3
    assert tables(folder / "the table.h5") == undisturbed["quick"]
    assert (folder / "the table-shards" / "2-of-3.log").exists()
    for name, value in {"Account": "astro", "Partition": "other", "TimeLimit": "10:00"}.items():
        assert {*slurm.field(array, name), *slurm.field(merge, name)} == {value}


def test_cancelled_element_is_named_and_resubmitted(slurm, submit, folder, undisturbed):
    shards = folder / "the table-shards"
    array, merge = submit("slow", "--shards", 2)
    wait_for_work(shards / "1-of-2.h5")
    slurm.run("scancel", f"{array}_1")

    assert slurm.wait_until_ended(merge) == ["FAILED"]
    assert slurm.field(f"{array}_1", "State") == ["CANCELLED"]
    assert not (folder / "the table.h5").exists()
    (indices,) = re.findall(r"--array=(\S+)", (shards / "merge.log").read_text())
    assert indices == "1"

    _, merge = submit("slow", "--shards", 2, f"--array={indices}")
    assert slurm.wait_until_ended(merge) == ["COMPLETED"]
    assert tables(folder / "the table.h5") == undisturbed["slow"]

    finished = (shards / "0-of-2.h5").stat().st_mtime_ns
    _, merge = submit("slow", "--shards", 2, "--array", 0)
    assert slurm.wait_until_ended(merge) == ["COMPLETED"]
    assert (shards / "0-of-2.h5").stat().st_mtime_ns == finished


@pytest.mark.parametrize("launcher", ["mpirun", "srun"])
def test_warned_job_requeues_itself_and_completes(slurm, submit, folder, undisturbed, launcher):
    (job,) = submit("slow", "-n", 2, "--launcher", launcher)
    wait_for_work(folder / "the table.h5")
    warn(slurm, job)

    wait_for(lambda: slurm.field(job, "RestartCnt") == ["1"], "the requeue")
    assert slurm.wait_until_ended(job) == ["COMPLETED"]
    log = (folder / "the table.log").read_text()
    assert "Stopped by signal USR1" in log
    assert "requeue 1 of at most 10" in log
    assert tables(folder / "the table.h5") == undisturbed["slow"]


def endless(folder):
    return ["--program", folder / "endless", "--launcher", "env", "--no-check"]


def test_the_time_limit_itself_sends_the_warning(slurm, submit, folder):
    (job,) = submit("quick", *endless(folder), "--time", 5, "--grace", 295, "--requeues", 0)

    assert slurm.wait_until_ended(job) == ["FAILED"]
    assert "out of time after 0 requeues" in (folder / "the table.log").read_text()


def test_an_element_requeues_alone_and_a_bounded_number_of_times(slurm, submit, folder):
    array, merge = submit("quick", *endless(folder), "--shards", 2, "--requeues", 1)
    # The last element is the one whose job id is that of the array.
    log = folder / "the table-shards" / "1-of-2.log"
    for start in 1, 2:
        wait_for_text(log, "started", start)
        warn(slurm, f"{array}_1")

    assert slurm.wait_until_ended(f"{array}_1") == ["FAILED"]
    assert log.read_text().count("stopped") == 2
    assert "out of time after 1 requeues" in log.read_text()
    assert slurm.field(f"{array}_0", "RestartCnt") == ["0"]
    assert slurm.field(merge, "State") == ["PENDING"]


def test_modules_are_loaded_in_the_job(slurm, submit, try_submit, folder, diskwake, undisturbed):
    if not (
        os.getenv("CI") or os.getenv("MODULESHOME") or Path("/etc/profile.d/modules.sh").exists()
    ):
        pytest.skip("the module command is not installed")
    (folder / "bin").mkdir()
    (folder / "bin" / "site-diskwake").symlink_to(diskwake)
    module = folder.parent / "site-module"
    module.write_text(f"#%Module\nprepend-path PATH {{{folder / 'bin'}}}\n")

    (job,) = submit("quick", "--module", module, "--program", "site-diskwake")
    assert slurm.wait_until_ended(job) == ["COMPLETED"]
    assert tables(folder / "the table.h5") == undisturbed["quick"]

    done = try_submit("quick", "--module", "no-such-module")
    assert done.returncode != 0
    assert "cannot load the modules no-such-module" in done.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--partition", "nowhere"], "nvalid partition"),
        (["--shards", 2, "--partition", "nowhere"], "nvalid partition"),
        (["--shards", 5000], "Invalid job array"),
        (["--shards", 0], "give a whole number from 1"),
        (["--shards", 4, "--array", "2-4"], "give a whole number from 0 to 3"),
        (["--shards", 4, "--array", "one"], "write 1,4-6"),
        (["--array", 1], "--array needs --shards"),
        (["--shards"], "--shards"),
        (["--mem", "1G"], "put it after --"),
        (["-o", "no folder/out.h5"], "cannot write no folder/out.h5"),
        (["--program", "no-such-program"], "cannot find no-such-program"),
    ],
)
def test_a_refused_submission_fails_and_queues_nothing(slurm, try_submit, options, message):
    done = try_submit("quick", *options)
    assert done.returncode != 0
    assert message in done.stderr
    assert slurm.unfinished() == []


def test_a_bad_spec_is_found_before_it_waits_in_the_queue(slurm, try_submit, folder):
    (folder / "bad spec.yaml").write_text(QUICK.replace("h0: 0.1", "h0: 7"))
    done = try_submit("bad")
    assert done.returncode == 2
    assert "h0" in done.stderr
    assert slurm.unfinished() == []


def test_a_rejected_merge_takes_its_array_with_it(slurm, try_submit, folder):
    # As when a limit on queued jobs lets the array in, but nothing after it.
    (folder / "sbatch").write_text(
        '#!/bin/bash\n[[ $* != *afterany* ]] || exit 1\nPATH=${PATH#*:} exec sbatch "$@"\n'
    )
    (folder / "sbatch").chmod(0o755)
    done = try_submit("quick", "--shards", 2, "--", "--hold", PATH=f"{folder}:{os.environ['PATH']}")
    assert done.returncode == 1
    assert "the merge was rejected" in done.stderr
    assert slurm.unfinished() == []


def test_another_shard_count_is_refused(try_submit, folder):
    (folder / "the table-shards").mkdir()
    (folder / "the table-shards" / "0-of-3.h5").touch()
    done = try_submit("quick", "--shards", 2, "--array", 1)
    assert done.returncode == 2
    assert "the same --shards as before" in done.stderr

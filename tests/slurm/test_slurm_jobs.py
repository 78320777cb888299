"""Arrays, requeues and refusals of slurm/submit.sh and slurm/job.sbatch, on a real SLURM."""

import os
import re
import signal

import pytest
from engine_tools import attempts, freeze, journal_files, send, status_of
from one_node import wait_for
from slurm_tools import QUICK, script, tables, wait_for_text, wait_for_work, warn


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


def test_an_array_of_eccentric_orbits(slurm, submit, folder, undisturbed):
    _, merge = submit("eccentric", "--shards", 2, "-n", 2)
    assert slurm.wait_until_ended(merge) == ["COMPLETED"]
    assert tables(folder / "the table.h5") == undisturbed["eccentric"]


def test_cancelled_element_is_named_and_resubmitted(slurm, submit, folder, undisturbed):
    shards = folder / "the table-shards"
    for _ in attempts(folder):
        array, merge = submit("slow", "--shards", 2)
        wait_for_work(shards / "1-of-2.h5")
        slurm.run("scancel", f"{array}_1", check=False)
        slurm.wait_until_ended(merge)
        if not (shards / "1-of-2.h5").exists():
            break

    assert slurm.field(merge, "State") == ["FAILED"]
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
    for _ in attempts(folder):
        (job,) = submit("slow", "-n", 2, "--launcher", launcher)
        wait_for_work(folder / "the table.h5")
        warn(slurm, job)
        if slurm.restart(job, 1):
            break

    assert slurm.wait_until_ended(job) == ["COMPLETED"]
    log = (folder / "the table.log").read_text()
    assert "Stopped by signal USR1" in log
    assert "requeue 1 of at most 10" in log
    assert tables(folder / "the table.h5") == undisturbed["slow"]


def test_a_warning_lets_the_final_write_finish(slurm, submit, folder):
    # Points inside the ISCO cost nothing, so the table is large and takes many steps to write.
    text = "grid: {a: {linspace: [2, 5, 200000]}, chi: 0, h0: 0.05, p: 0, q: 0}"
    (folder / "wide spec.yaml").write_text(text)
    output = folder / "the table.h5"
    for _ in attempts(folder):
        (job,) = submit("wide", "-n", 2, "--launcher", "srun")
        wait_for(lambda: journal_files(output, "*.part") or output.exists(), "the write", 120, 1e-3)
        ranks = slurm.task_pids(job).values()
        freeze(*ranks)
        if not output.exists():
            break
        slurm.cancel_all()

    warn(slurm, job)
    pending = 1 << signal.SIGUSR1 - 1
    wait_for(lambda: all(int(status_of(pid, "ShdPnd"), 16) & pending for pid in ranks), "USR1")
    send(signal.SIGCONT, *ranks)
    assert not slurm.restart(job, 1)
    assert slurm.field(job, "State") == ["COMPLETED"]
    assert "the table.h5: 200000 points" in (folder / "the table.log").read_text()


def test_a_finished_job_is_not_requeued_when_the_warning_kills_its_launcher(slurm, submit, folder):
    launcher = script(folder.parent / "slow-to-end", '"$@"; echo ending; exec sleep 300')
    (job,) = submit("quick", "--launcher", launcher)
    wait_for_text(folder / "the table.log", "ending")
    warn(slurm, job)
    assert not slurm.restart(job, 1)
    assert slurm.field(job, "State") == ["COMPLETED"]


def test_a_write_that_outlasts_the_grace_is_requeued_before_the_limit(slurm, submit, folder):
    """The program ignores the warning, as during a long write.

    squeue reports the limit an hour early, so that SLURM never ends the job first.
    """
    deaf = script(folder / "deaf", "trap '' USR1; echo started; exec sleep 300")
    script(folder / "squeue", 'echo $(($(PATH=${PATH#*:} squeue "$@") - 3600))')
    options = ["--program", deaf, "--launcher", "env", "--no-check", "--time", 60]
    (job,) = submit("quick", *options, PATH=f"{folder}:{os.environ['PATH']}")
    wait_for_text(folder / "the table.log", "started")
    warn(slurm, job)
    wait_for(lambda: slurm.field(job, "RestartCnt") == ["1"], "the requeue")
    assert "the time limit is near" in (folder / "the table.log").read_text()


@pytest.mark.parametrize("options", [[], ["--shards", 1]])
def test_a_job_without_a_table_does_not_complete(slurm, submit, options):
    """The launcher starts nothing and exits with status 0, as srun does if its step is aborted."""
    jobs = submit("quick", "--launcher", "true", *options)
    assert slurm.wait_until_ended(",".join(jobs)) == ["FAILED"] * len(jobs)


def endless(folder):
    return ["--program", folder / "endless", "--launcher", "env", "--no-check"]


def test_the_time_limit_itself_sends_the_warning(slurm, submit, folder):
    """The limit is lowered once the job runs. A warning in its first moments would kill it."""
    (job,) = submit("quick", *endless(folder), "--time", 60, "--grace", 295, "--requeues", 0)
    wait_for_text(folder / "the table.log", "started")
    slurm.run("scontrol", "update", f"JobId={job}", "TimeLimit=5")

    assert slurm.wait_until_ended(job) == ["FAILED"]
    assert "out of time after 0 requeues" in (folder / "the table.log").read_text()


def test_an_element_requeues_alone_and_a_bounded_number_of_times(slurm, submit, folder):
    array, merge = submit("quick", *endless(folder), "--shards", 2, "--requeues", 1)
    # The last element is the one whose job id is that of the array.
    log = folder / "the table-shards" / "1-of-2.log"
    for start in 1, 2:
        wait_for_text(log, "started", start)
        warn(slurm, f"{array}_1")
        assert slurm.restart(f"{array}_1", start) == (start == 1)

    assert slurm.wait_until_ended(f"{array}_1") == ["FAILED"]
    assert log.read_text().count("stopped") == 2
    assert "out of time after 1 requeues" in log.read_text()
    assert slurm.field(f"{array}_0", "RestartCnt") == ["0"]
    assert slurm.field(merge, "State") == ["PENDING"]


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


def test_shards_reuse_an_old_table(slurm, submit, folder, diskwake, undisturbed):
    (folder / "old.yaml").write_text(QUICK.replace("100, 7", "100, 4"))
    slurm.run(diskwake, "run", "old.yaml", "-o", "old table.h5", cwd=folder)
    _, merge = submit("quick", "--shards", 2, "-n", 2, "--reuse", "old table.h5")
    assert slurm.wait_until_ended(merge) == ["COMPLETED"]
    assert tables(folder / "the table.h5") == undisturbed["quick"]
    logs = "".join(log.read_text() for log in (folder / "the table-shards").glob("*-of-2.log"))
    assert sum(map(int, re.findall(r"and reused (\d+)", logs))) == 16


def test_a_job_refines_and_a_second_one_goes_on(slurm, submit, try_submit, folder, diskwake):
    (folder / "grid spec.yaml").write_text("grid: {a: [20, 90], chi: 0, h0: 0.02, p: 0, q: 0}")
    for accuracy in 1e-2, 1e-4:
        options = ["--refine", accuracy, "--max-points", 50]
        (job,) = submit("grid", "-n", 2, *options)
        assert slurm.wait_until_ended(job) == ["COMPLETED"]
        slurm.run(diskwake, "run", "grid spec.yaml", "-o", "plain.h5", *options, cwd=folder)
        assert tables(folder / "the table.h5") == tables(folder / "plain.h5")
    assert "accuracy 0.0001 is met" in (folder / "the table.log").read_text()
    assert "leave out --shards" in try_submit("grid", "--shards", 2, "--refine", 0.1).stderr

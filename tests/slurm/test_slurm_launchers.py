"""srun with each MPI, interactive shells, modules, and ranks that die."""

import os
import pty
import re
import shlex
import signal
import subprocess
from pathlib import Path

import h5py
import pytest
from engine_tools import PATIENCE, journal_files, records, send
from one_node import wait_for
from slurm_tools import script, tables, wait_for_work

TABLE = "the table.h5"


def ranks_of(path):
    with h5py.File(path) as file:
        return file["provenance"].attrs["ranks"]


@pytest.fixture
def sbatch(slurm, folder):
    """Submits a user's own script of one command on two tasks. Its output goes to own.log."""

    def call(*command):
        options = ["--parsable", "-n", 2, "-o", "own.log", "--chdir", folder.parent]
        words = shlex.join(map(str, command))
        return slurm.run("sbatch", *options, "--wrap", words).stdout.strip()

    yield call
    slurm.cancel_all()


@pytest.mark.parametrize(
    ("build_name", "launcher"), [("diskwake_mpich", "srun"), ("diskwake", "srun --cpu-bind=none")]
)
def test_srun_gets_the_plugin_of_the_mpi(slurm, submit, folder, request, build_name, launcher):
    program = request.getfixturevalue(build_name)
    (job,) = submit("quick", "-n", 2, "--launcher", launcher, "--program", program)
    assert slurm.wait_until_ended(job) == ["COMPLETED"]
    assert ranks_of(folder / TABLE) == 2


def test_a_wrong_plugin_fails_with_its_cure(slurm, submit, folder, diskwake_mpich):
    (job,) = submit("quick", "-n", 2, "--launcher", "srun --mpi=pmix", "--program", diskwake_mpich)
    assert slurm.wait_until_ended(job) == ["FAILED"]
    log = (folder / "the table.log").read_text()
    assert "2 tasks (SLURM_STEP_NUM_TASKS), but MPI sees only this one" in log
    assert "srun --mpi=pmi2" in log
    assert not (folder / TABLE).exists()


@pytest.mark.parametrize("plugin", ["none", "pmi2"])
def test_commands_typed_into_an_interactive_step(slurm, root, folder, undisturbed, plugin):
    submit = shlex.quote(str(root / "slurm" / "submit.sh"))
    lines = [
        "diskwake run 'quick spec.yaml' --dry-run",
        "diskwake run --dry-rn",
        "diskwake run 'quick spec.yaml' -o alone.h5",
        "SLURM_OVERLAP=1 mpirun -n 1 diskwake run 'quick spec.yaml' -o one.h5",
        f"{submit} 'quick spec.yaml' -o job.h5 -n 3 --launcher srun",
    ]
    typed = "".join(
        f'{line} </dev/null &>>typed.log; echo "status $?" >>typed.log\n' for line in lines
    )
    keyboard, terminal = pty.openpty()
    try:
        os.write(keyboard, f"{typed}exit\n".encode())
        subprocess.run(
            ["srun", f"--mpi={plugin}", "-n", "2", "--pty", "bash", "--norc", "--noediting"],
            env=slurm.environment | {"HISTFILE": ""},
            cwd=folder,
            stdin=terminal,
            stdout=terminal,
            timeout=PATIENCE,
        )
        log = (folder / "typed.log").read_text()
        assert re.findall(r"^status (\d+)", log, re.MULTILINE) == ["0", "2", "0", "0", "0"], log
        assert slurm.wait_until_ended(re.search(r"Submitted job (\d+)", log)[1]) == ["COMPLETED"]
    finally:
        os.close(keyboard)
        os.close(terminal)
        slurm.cancel_all()
    assert tables(folder / "alone.h5") == tables(folder / "job.h5") == undisturbed["quick"]
    assert ranks_of(folder / "job.h5") == 3


def test_a_dead_rank_ends_the_job(slurm, submit, folder, diskwake_mpich):
    (job,) = submit("long", "-n", 2, "--launcher", "srun --mpi=pmi2", "--program", diskwake_mpich)
    wait_for_work(folder / TABLE)
    send(signal.SIGKILL, slurm.task_pids(job)[1])
    assert slurm.wait_until_ended(job) == ["FAILED"]


@pytest.mark.parametrize("dead", [0, 1])
def test_a_signal_ends_the_wait_for_a_dead_rank(slurm, sbatch, folder, diskwake_mpich, dead):
    """Without --kill-on-bad-exit, as in a user's own script."""
    words = [diskwake_mpich, "run", folder / "long spec.yaml", "-o", folder / TABLE]
    variables = ["DISKWAKE_STOP_SECONDS=0.5", "DISKWAKE_TASK_SECONDS=0.01"]
    job = sbatch("env", *variables, "srun", "--mpi=pmi2", *words)

    def both_have_done_tasks():
        """Before messages have passed both ways, MPI itself notices a missing rank."""
        return sum(len(list(records(log))) > 3 for log in journal_files(folder / TABLE)) == 2

    wait_for(both_have_done_tasks, "work on both ranks")
    pids = slurm.task_pids(job)
    send(signal.SIGKILL, pids[dead])
    send(signal.SIGUSR1, pids[1 - dead])
    assert slurm.wait_until_ended(job) == ["FAILED"]
    assert "a rank has not answered" in (folder.parent / "own.log").read_text()


def test_a_rank_out_of_memory_ends_the_others(slurm, sbatch, folder, diskwake_mpich):
    """Only rank 0 reads the cases, which do not fit in its memory."""
    (folder / "big.yaml").write_text("cases: big.csv")
    with (folder / "big.csv").open("w") as file:
        file.truncate(900 << 20)
    limited = script(folder / "limited", 'ulimit -d 200000 && exec "$@"')
    words = [diskwake_mpich, "run", folder / "big.yaml", "-o", folder / TABLE]
    job = sbatch("srun", "--mpi=pmi2", limited, *words)
    assert slurm.wait_until_ended(job) == ["FAILED"]
    assert "out of memory" in (folder.parent / "own.log").read_text()


@pytest.fixture
def module(slurm, folder, diskwake, require):
    """A module that provides the program site-diskwake, which cannot run without it."""
    found = os.getenv("MODULESHOME") or Path("/etc/profile.d/modules.sh").exists()
    require(found, "the module command")
    (folder / "bin").mkdir()
    script(folder / "bin" / "site-diskwake", 'exec "${SITE_DISKWAKE:?}" "$@"')
    variables = {k: v for k, v in slurm.environment.items() if k.startswith(("OMPI_", "UCX_"))}
    variables["SITE_DISKWAKE"] = diskwake
    path = folder.parent / "site-module"
    path.write_text(
        f"#%Module\nprepend-path PATH {{{folder / 'bin'}}}\n"
        + "".join(f"setenv {name} {{{value}}}\n" for name, value in variables.items())
    )
    return path


@pytest.mark.parametrize(
    "options", [[], ["-n", 2, "--launcher", "srun", "--", "--export=SLURM_CONF,PATH"]]
)
def test_modules_reach_the_ranks(slurm, submit, folder, module, undisturbed, options):
    (job,) = submit("quick", "--module", module, "--program", "site-diskwake", *options)
    assert slurm.wait_until_ended(job) == ["COMPLETED"]
    assert tables(folder / TABLE) == undisturbed["quick"]


@pytest.mark.usefixtures("module")
def test_an_unknown_module_is_refused(try_submit):
    done = try_submit("quick", "--module", "no-such-module")
    assert done.returncode != 0
    assert "cannot load the modules no-such-module" in done.stderr


def test_the_program_is_found_without_the_path_of_the_submitter(slurm, submit):
    (job,) = submit("quick", "--launcher", "env", "--", "--export=SLURM_CONF,PATH=/usr/bin:/bin")
    assert slurm.wait_until_ended(job) == ["COMPLETED"]

"""Shared fixtures. The tests use the build in $DISKWAKE_BUILD, or else in build/."""

import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("DISKWAKE_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "src" / "cli" / "diskwake"
MPICH_BUILD = BUILD.with_name(BUILD.name + "-mpich")

# Tests, and the processes that they start, use this checkout's package and program.
PACKAGE = [str(ROOT / "tools" / "python"), str(BUILD / "tools" / "python")]
sys.path[:0] = PACKAGE
os.environ["PYTHONPATH"] = os.pathsep.join([*PACKAGE, *filter(None, [os.getenv("PYTHONPATH")])])
os.environ["PATH"] = f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"

for name, value in {
    "MPLBACKEND": "Agg",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    # Tests stay on one machine, and probing for network hardware slows every start.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "^tcp,openib,ofi,uct",
    "UCX_TLS": "self,sm",
}.items():
    os.environ.setdefault(name, value)


@pytest.fixture(scope="session")
def root():
    """The top of the source tree."""
    return ROOT


@pytest.fixture(scope="session")
def build():
    """The build folder."""
    return BUILD


@pytest.fixture(scope="session")
def diskwake():
    """The path of the built program."""
    if not PROGRAM.exists():
        pytest.fail(f"{PROGRAM} is missing: build it, or set DISKWAKE_BUILD", pytrace=False)
    return PROGRAM


@pytest.fixture(scope="session")
def require():
    """require(found, what) skips the test if something is missing. With CI set, it fails."""

    def check(found, what):
        if not found:
            message = f"this needs {what}, which .ci/run installs"
            (pytest.fail if os.getenv("CI") else pytest.skip)(message)

    return check


def launcher(program):
    """Return a function of n: the words with which this mpirun starts n ranks on this machine."""
    version = subprocess.run([program, "--version"], capture_output=True, text=True).stdout
    local = ["-launcher", "fork", "-hosts", "127.0.0.1"] if "HYDRA" in version else []
    options = local or ["--oversubscribe", "--bind-to", "none"]
    return lambda ranks: [program, *options, "-n", str(ranks)]


@pytest.fixture(scope="session")
def mpirun():
    """mpirun(n) is the list of words that starts the command after it on n ranks."""
    record = BUILD / "tools" / "configure" / "mpirun.txt"
    return launcher((record.exists() and record.read_text().strip()) or "mpirun")


@pytest.fixture(scope="session")
def mpich(require):
    """The path of the compiler wrapper of Debian's MPICH, which has an HDF5 of its own."""
    found = subprocess.run(["bash", "-c", "source tools/setup.sh; has_mpich"], cwd=ROOT)
    require(found.returncode == 0, "the packages mpich, libmpich-dev and libhdf5-mpich-dev")
    return shutil.which("mpicc.mpich")


@pytest.fixture(scope="session")
def diskwake_mpich(mpich):
    """The path of the program built with MPICH. It is built or updated here if necessary."""
    MPICH_BUILD.mkdir(exist_ok=True)
    with (MPICH_BUILD / "pytest.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # Several pytest workers may ask at once.
        done = subprocess.run(
            ["bash", "-c", "source tools/setup.sh; compile_with_mpich"],
            cwd=ROOT,
            env=os.environ | {"DISKWAKE_BUILD": str(BUILD)},
            capture_output=True,
            text=True,
        )
    if done.returncode != 0:
        pytest.fail(f"the build in {MPICH_BUILD} failed:\n{done.stderr}", pytrace=False)
    return MPICH_BUILD / "src" / "cli" / "diskwake"


@pytest.fixture(scope="session")
def mpirun_mpich(mpich):
    """The same as `mpirun`, for `diskwake_mpich`."""
    return launcher("mpirun.mpich")

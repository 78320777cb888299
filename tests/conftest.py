"""Shared fixtures. The tests use the build in $DISKWAKE_BUILD, or else in build/."""

import contextlib
import fcntl
import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import kill_leftovers
import pytest
import source_copy
from extensions import edit, extend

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
    # Builds by meson and pip get no more jobs than fit into the memory.
    "NINJA": str(source_copy.NINJA),
    "DISKWAKE_BUILDS_AT_ONCE": os.getenv("PYTEST_XDIST_WORKER_COUNT", "1"),
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    # Tests stay on one machine, and probing for network hardware slows every start.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "^tcp,openib,ofi,uct",
    "UCX_TLS": "self,sm",
    # So do probing for PCI devices, and loading parts that Open MPI does not choose.
    "HWLOC_COMPONENTS": "-x86,-linuxio",
    "HWLOC_PLUGINS_PATH": os.devnull,
    "OMPI_MCA_coll": "^adapt,monitoring,sm,sync",
    # Tests run side by side, so ranks and threads that wait must not keep a core busy.
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # A rank waits only a short time for mpirun to note its MPI_Finalize. A busy mpirun would then
    # report a failure. test_engine_launchers.py checks that every rank makes the call.
    "OMPI_MCA_orte_allowed_exit_without_sync": "1",
    "OPENBLAS_NUM_THREADS": "1",
}.items():
    os.environ.setdefault(name, value)


def pytest_addoption(parser):
    parser.addoption("--slurm", action="store_true", help="start a SLURM to test the job scripts")


def pytest_configure(config):
    """Ends all that the tests start when this pytest, or this worker, ends or is killed."""
    config.leftover_killer = kill_leftovers.start()


def pytest_collection_modifyitems(items):
    """The tests of the job scripts mostly wait. They come early, so that others run meanwhile."""
    first = ("cli", "engine", "slurm")
    items.sort(key=lambda item: item.path.parent.name not in first)


@pytest.fixture(scope="session", autouse=True)
def mpirun_session_folder():
    """Gives Open MPI a folder for its temporary files that is never empty.

    An mpirun that ends removes that folder if it is empty, and one that is just starting then fails
    (open-mpi/ompi#8510).
    """
    with tempfile.TemporaryDirectory(prefix="ompi", ignore_cleanup_errors=True) as folder:
        Path(folder, "keep").mkdir()
        os.environ.update(OMPI_MCA_orte_top_session_dir=folder)
        yield


@pytest.fixture(autouse=True)
def deprecations_elsewhere():
    """Keeps a test that makes warnings errors from failing for what other packages call."""
    for category in DeprecationWarning, PendingDeprecationWarning, FutureWarning:
        warnings.filterwarnings("default", category=category, module="(?!diskwake|test_)")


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


@contextlib.contextmanager
def locked(folder):
    """Let one pytest worker at a time build in this folder."""
    folder.mkdir(exist_ok=True)
    with (folder / "pytest.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@pytest.fixture(scope="session")
def diskwake_mpich(mpich):
    """The path of the program built with MPICH. It is built or updated here if necessary."""
    with locked(MPICH_BUILD):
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


@pytest.fixture(scope="session")
def extended(tmp_path_factory):
    """A copy of the sources with the changes of extensions.py, which all pytest workers share.

    Its build/ has the program, the library, the Python module and two C tests, not optimised.
    So that this one build also tests the use as a subproject, the copy lies in the subprojects/
    of tests/install/consumer.
    """
    own = tmp_path_factory.getbasetemp()
    shared = (own.parent if os.getenv("PYTEST_XDIST_WORKER") else own) / "extended"
    copy = shared / "subprojects/diskwake"
    options = json.loads((BUILD / "meson-info/intro-buildoptions.json").read_text())
    chosen = {it["name"]: it["value"] for it in options if it["name"] in ("mpicc", "hdf5")}
    chosen |= {"program": "true", "tests": "enabled", "avx": "false", "python": sys.executable}
    (module,) = (BUILD / "tools/python/diskwake").glob("_core*.so")
    targets = [path.relative_to(BUILD) for path in [PROGRAM, module]]
    targets += ["tests/engine/test_journal", "tests/engine/test_columns"]
    with locked(shared):
        if not copy.exists():
            source_copy.copy_sources(copy)
            extend(copy)
            shutil.copy(ROOT / "tests/install/consumer/meson.build", shared)
            shutil.copy(ROOT / "examples/torque.c", shared)
            edit(shared / "torque.c", r"\.b = ", ".warp = 1.5, .b = ")  # 0 is past its limits
            setup = [
                "meson",
                "setup",
                "build",
                "--force-fallback-for=diskwake",
                "--buildtype=plain",
            ]
            setup += [f"-Ddiskwake:{name}={value}" for name, value in chosen.items()]
            subprocess.run(setup, cwd=shared, check=True)
            (copy / "build").symlink_to(shared / "build/subprojects/diskwake")
        source_copy.compile_targets(
            shared, "torque", *(f"subprojects/diskwake/{it}" for it in targets)
        )
    return copy


@pytest.fixture(scope="session")
def extended_python(extended):
    """extended_python(code, cwd) returns what the code prints, with that copy's package as `dw`."""
    path = os.pathsep.join(str(extended / part) for part in ["tools/python", "build/tools/python"])
    return lambda code, cwd=None: subprocess.check_output(
        [sys.executable, "-c", f"import numpy as np, diskwake as dw\n{code}"],
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": path},
        text=True,
    )

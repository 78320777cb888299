"""Shared fixtures. The tests use the build in $DISKWAKE_BUILD, or else in build/."""

import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("DISKWAKE_BUILD", ROOT / "build")).resolve()
PROGRAM = BUILD / "src" / "cli" / "diskwake"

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
def mpirun():
    """mpirun(n) is the list of words that starts the command after it on n ranks."""
    return lambda ranks: ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", str(ranks)]

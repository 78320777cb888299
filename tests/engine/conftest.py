"""Fixtures for the tests that drive run, merge and show."""

import pytest

pytest.register_assert_rewrite("engine_tools")

from engine_tools import MEDIUM, SMALL, Program  # noqa: E402


@pytest.fixture
def program(diskwake, mpirun, tmp_path):
    return Program(diskwake, mpirun, tmp_path)


@pytest.fixture(scope="session")
def undisturbed(diskwake, mpirun, tmp_path_factory):
    """A folder with small.h5 and medium.h5, each from one plain run on one rank."""
    plain = Program(diskwake, mpirun, tmp_path_factory.mktemp("undisturbed"))
    for name, text in {"small": SMALL, "medium": MEDIUM}.items():
        plain("run", plain.spec(text, f"{name}.yaml"), "-o", f"{name}.h5")
    return plain

"""What libdiskwake.so exports and what it asks of the system."""

import re
import subprocess

import pytest


@pytest.fixture(scope="module")
def inspect(build):
    return lambda *tool: subprocess.check_output([*tool, build / "src/libdiskwake.so"], text=True)


def symbols(listing):
    return {line.split()[-1].split("@")[0] for line in listing.splitlines()}


def test_it_exports_the_public_functions_and_nothing_else(root, inspect):
    headers = "".join(path.read_text() for path in (root / "include/diskwake").glob("*.h"))
    declared = set(re.findall(r"^DW_API [^(]*?(\w+)\(", headers, re.MULTILINE))
    assert "dw_torque_batch_sized" in declared
    assert symbols(inspect("nm", "--dynamic", "--defined-only")) == declared


def test_it_has_a_soname_and_needs_neither_mpi_nor_hdf5(inspect):
    section = inspect("readelf", "--dynamic")
    assert "[libdiskwake.so.1]" in section
    assert not re.search(r"\[lib(mpi|hdf5|yaml)", section)


def test_it_never_prints_exits_or_changes_the_state_of_the_process(inspect):
    forbidden = r"(__)?(v?f?printf|f?puts|perror|_?exit|abort|setlocale|signal|rand)(_chk)?"
    imported = symbols(inspect("nm", "--dynamic", "--undefined-only"))
    assert "free" in imported
    assert not [name for name in imported if re.fullmatch(f"{forbidden}|gsl_set_error.*", name)]


def test_it_has_no_variables_outside_its_solvers(inspect):
    table = inspect("objdump", "--syms")
    variables = re.findall(r" O \.(?:data|bss)\s+\w+\s+(?:\.hidden )?(\S+)", table)
    # The compiler's start-up code has these, the last of them for the CPU's features.
    assert [name for name in variables if not re.match(r"__|completed\.", name)] == []

"""The build needs only what macOS has too: bash 3.2, and POSIX tools, here those of BusyBox."""

import json
import os
import re
import shutil
import subprocess
import sys

import h5py
import pytest

POSIX_TOOLS = """awk basename cat chmod cp cut dirname echo env expr find grep head ln ls mkdir mv
printf rm sed sh sort tail test touch tr uname wc xargs"""
BUILD_TOOLS = """ar as bash cc ccache gcc gsl-config ld meson ninja nm pkg-config readelf
mpicc.mpich mpirun.mpich hydra_pmi_proxy"""
NEWER_THAN_BASH_3 = {
    "mapfile": r"\b(mapfile|readarray|coproc)\b",
    "an associative array or a name reference": r"\b(declare|local) +-\w*[Agn]",
    "a change of case or a transformation": r"\$\{\w+(\[[^]]*\])?(\^|,|@[A-Za-z])",
    "a negative index": r"\$\{\w+\[-",
    "a new operator": r"\|&|&>>|;;?&|\[\[ -v |\bwait -n\b",
    "set -u, under which an empty array is an error": r"\bset -\w*u",
}


@pytest.fixture
def checkout(root, tmp_path):
    """A copy of the sources, in a folder whose name has a space, as many have on a Mac."""
    ignored = shutil.ignore_patterns(".*", "build", "build-*", "__pycache__")
    return shutil.copytree(root, tmp_path / "My Code", ignore=ignored)


@pytest.fixture
def run(checkout, tmp_path, require):
    """Run a command in `checkout`. Its PATH is the folder bin, with only the tools listed above."""
    busybox = shutil.which("busybox")
    require(busybox, "the package busybox")
    tools = tmp_path / "bin"
    tools.mkdir()
    for name in POSIX_TOOLS.split():
        (tools / name).symlink_to(busybox)
    for name in filter(shutil.which, BUILD_TOOLS.split()):
        (tools / name).symlink_to(shutil.which(name))

    def call(*command, **variables):
        environment = {k: v for k, v in os.environ.items() if k not in ("CC", "MPICC")}
        environment |= {"PATH": str(tools), **variables}
        done = subprocess.run(
            command, cwd=checkout, env=environment, capture_output=True, text=True, timeout=900
        )
        assert done.returncode == 0, done.stdout + done.stderr
        assert "not found" not in done.stderr
        return done.stdout

    return call


def test_the_quickstart_runs_on_two_ranks_of_the_chosen_mpi(run, checkout, mpich):
    run("tools/quickstart.sh", MPICC=mpich, DISKWAKE_BUILD="build")
    with h5py.File(checkout / "build/quickstart.h5") as file:
        assert len(file["results"]) == 360
        assert file["provenance"].attrs["ranks"] == 2


def test_the_package_configures_without_pkg_config_and_leaves_out_byte_code(
    run, checkout, tmp_path
):
    (tmp_path / "bin/pkg-config").unlink()
    options = ["-Dprogram=false", "-Dtests=disabled", f"-Dpython={sys.executable}"]
    run("meson", "setup", "build", *options, "--prefix", tmp_path / "prefix")
    assert "-lgsl" in run("ninja", "-C", "build", "-t", "commands")

    (checkout / "tools/python/diskwake/astro/__pycache__").mkdir()
    (checkout / "tools/python/diskwake/astro/__pycache__/disk.pyc").touch()
    installed = json.loads(run("meson", "introspect", "--installed", "build"))
    # The extension module is left empty, since compiling it takes long.
    for built in installed:
        if "_core." in built and built.endswith(".so"):
            shutil.copy("/dev/null", built)
    run("meson", "install", "-C", "build", "--no-rebuild", "--tags=python-runtime",
        DESTDIR=str(tmp_path / "stage"))  # fmt: skip
    names = {path.name for path in (tmp_path / "stage").rglob("*")}
    assert "disk.py" in names
    assert "disk.pyc" not in names


@pytest.mark.parametrize("script", ["tools/quickstart.sh", "tools/setup.sh", "tools/ninja.sh"])
def test_the_scripts_use_nothing_newer_than_bash_3(root, script):
    text = (root / script).read_text()
    assert [name for name, pattern in NEWER_THAN_BASH_3.items() if re.search(pattern, text)] == []

"""Install the last commit in each of the documented ways, and use it outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest

SPEC = "grid: {a: 25, chi: [-0.9, 0, 0.9], h0: 0.05, p: 1.5, q: 1}\nsolver: {tolerance: 1e-8}\n"
PYTHON_CALL = """
import diskwake, json
table = diskwake.torque(25, [-0.9, 0, 0.9], 0.05, 1.5, 1, tolerance=1e-8)
print(json.dumps([diskwake.__file__, table["torque"].tolist(), open("/proc/self/maps").read()]))
"""


def run(*command, cwd, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["PATH"] = sysconfig.get_path("scripts") + os.pathsep + environment["PATH"]
    done = subprocess.run(
        command, cwd=cwd, env=environment | variables, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def torques(launch, folder):
    (folder / "spec.yaml").write_text(SPEC)
    run(*launch, "run", "spec.yaml", "-o", "out.h5", cwd=folder)
    with h5py.File(folder / "out.h5") as file:
        return file["results"]["torque"].tolist()


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    return tmp_path_factory.mktemp("installation")


@pytest.fixture(scope="module")
def expected(diskwake, work):
    return torques([diskwake], work)


@pytest.fixture(scope="module")
def clone(root, work):
    if not (root / ".git").exists():
        pytest.skip("these sources are not a git checkout")
    run("git", "clone", "--quiet", root.as_uri(), "clone", cwd=work)
    return work / "clone"


@pytest.fixture(scope="module")
def commit(clone):
    return run("git", "rev-parse", "HEAD", cwd=clone).strip()


@pytest.fixture(scope="module")
def unpacked(clone, work):
    run("meson", "setup", "build", "-Dtests=disabled", cwd=clone)
    run("meson", "dist", "-C", "build", "--no-tests", "--formats=gztar", cwd=clone)
    (archive,) = clone.glob("build/meson-dist/*.tar.gz")
    run("tar", "xf", archive, cwd=work)
    return work / archive.name.removesuffix(".tar.gz")


@pytest.fixture(scope="module")
def from_archive(unpacked, work):
    """The prefix of an installation with the default options, whose objects ccache has."""
    prefix = work / "from-archive"
    places = [f"--prefix={prefix}", "--libdir=lib"]
    run("meson", "setup", "build", *places, "-Dtests=disabled", cwd=unpacked)
    run("meson", "install", "-C", "build", cwd=unpacked)
    shutil.rmtree(unpacked / "build")
    return prefix


def test_installed_program_runs_a_survey(from_archive, commit, mpirun, expected, tmp_path):
    assert torques([*mpirun(2), from_archive / "bin/diskwake"], tmp_path) == expected
    assert commit.encode() in (tmp_path / "out.h5").read_bytes()


@pytest.mark.usefixtures("unpacked")
def test_a_clone_records_its_commit_too(clone, commit):
    """Nothing else in its build differs from that of the archive."""
    run("ninja", "-C", "build", "src/build_info.h", cwd=clone)
    assert f'"{commit}"' in (clone / "build/src/build_info.h").read_text()


def test_installation_has_the_manual_the_specs_and_the_job_scripts(from_archive):
    share = from_archive / "share"
    assert (share / "man/man1/diskwake.1").is_file()
    assert (share / "diskwake/surveys/quickstart.yaml").is_file()
    assert (share / "diskwake/slurm/job.sbatch").is_file()
    assert "--shards" in run(share / "diskwake/slurm/submit.sh", "--help", cwd=share)


def assert_example_output(output, expected):
    printed = re.findall(r"torque = *(\S+) \+- \S+ +ok", output)
    np.testing.assert_allclose(np.array(printed, float), expected, rtol=0, atol=1e-8)
    assert re.findall(r"^m = (\d)", output, re.MULTILINE) == list("1234")


@pytest.mark.parametrize("language", ["c", "c++"])
def test_c_example_builds_through_pkg_config(root, from_archive, expected, tmp_path, language):
    lib = from_archive / "lib"
    search = f"{lib / 'pkgconfig'}:{os.getenv('PKG_CONFIG_PATH', '')}"
    flags = run("pkg-config", "--cflags", "--libs", "diskwake", cwd=lib, PKG_CONFIG_PATH=search)
    compiler = {"c": "cc", "c++": "c++"}[language]
    if not shutil.which(compiler):
        pytest.skip(f"there is no {compiler}")
    source = ["-Wall", "-Werror", "-x", language, root / "examples/torque.c"]
    run(compiler, *source, *flags.split(), f"-Wl,-rpath,{lib}", "-o", "torque", cwd=tmp_path)
    assert_example_output(run("./torque", cwd=tmp_path), expected)


def test_c_example_builds_with_diskwake_as_a_meson_subproject(extended, expected):
    assert_example_output(run("build/torque", cwd=extended.parent.parent), expected)


def test_the_archive_configures_as_a_subproject_without_mpi(root, unpacked, tmp_path):
    shutil.copytree(unpacked, tmp_path / "subprojects" / "diskwake")
    shutil.copy(root / "tests/install/consumer/meson.build", tmp_path)
    shutil.copy(root / "examples/torque.c", tmp_path)
    run("meson", "setup", "build", "--force-fallback-for=diskwake", cwd=tmp_path)
    commands = run("ninja", "-C", "build", "-t", "commands", cwd=tmp_path)
    assert "subprojects/diskwake/src/libdiskwake.so" in commands
    assert not re.search("-l(mpi|hdf5)|lib(mpi|hdf5)", commands)


@pytest.fixture(scope="module")
def index(work):
    """New environments take NumPy and the rest from pip's index, which a cluster may not reach."""
    ask = ["-m", "pip", "download", "--no-deps", "--retries=0", "--timeout=15", "meson-python"]
    if not os.getenv("CI") and subprocess.run([sys.executable, *ask], cwd=work).returncode:
        pytest.skip("pip cannot reach its index")


@pytest.fixture(scope="module")
def environment(index, work):
    """A new virtual environment. The tests share it, so that the dependencies install once."""
    run(sys.executable, "-m", "venv", "--without-pip", "env", cwd=work)
    yield work / "env"
    shutil.rmtree(work / "env")


def pip_install(requirement, environment):
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin/python"]
    run(*pip, "uninstall", "--yes", "diskwake", cwd=environment.parent)
    run(*pip, "install", "--no-compile", requirement, cwd=environment.parent)


def check_package(environment, expected):
    """Use the installed package. Return the files of GSL that it loaded to solve the disks."""
    scripts, outside = environment / "bin", environment.parent
    location, values, maps = json.loads(run(scripts / "python", "-c", PYTHON_CALL, cwd=outside))
    assert location.startswith(str(environment))
    assert values == expected
    assert "usage" in run(scripts / "diskwake-plot", "--help", cwd=outside)
    return set(map(Path, re.findall(r"/.*/libgsl.*", maps)))


@pytest.fixture(scope="module")
def wheel_log(index, clone):
    """What `python -m build` prints. It makes a source archive, and from that a wheel, in dist/."""
    return run(sys.executable, "-m", "build", cwd=clone)


@pytest.fixture(scope="module")
def wheel(wheel_log, clone):
    """The wheel that holds its own GSL."""
    run("auditwheel", "repair", *clone.glob("dist/*.whl"), cwd=clone)
    (repaired,) = clone.glob("wheelhouse/diskwake-*manylinux*.whl")
    with zipfile.ZipFile(repaired) as archive:
        yield archive


def test_wheel_builds_without_mpi_or_hdf5(wheel_log):
    dependencies = re.findall(r"^Run-time dependency (\S+)", wheel_log, re.MULTILINE)
    assert "gsl" in dependencies
    assert not [name for name in dependencies if re.search("mpi|hdf5|yaml", name.lower())]


def test_wheel_has_every_file_of_the_package(wheel, clone):
    package = clone / "tools" / "python"
    sources = {str(p.relative_to(package)) for p in package.glob("diskwake/**/*") if p.is_file()}
    assert "diskwake/py.typed" in sources
    assert {name for name in sources if not name.endswith("meson.build")} <= set(wheel.namelist())


def test_wheel_equals_the_program_and_loads_only_its_own_gsl(wheel, environment, expected):
    pip_install(wheel.filename, environment)
    (site_packages,) = environment.glob("lib/python*/site-packages")
    loaded = check_package(environment, expected)
    assert {path.parent for path in loaded} == {site_packages / "diskwake.libs"}

    (record,) = site_packages.glob("diskwake-*.dist-info/RECORD")
    installed = {line.split("/")[0] for line in record.read_text().splitlines()}
    # The commands go to the folder ../../../bin.
    assert installed == {"diskwake", "diskwake.libs", record.parent.name, ".."}


def test_wheel_has_the_licence_of_gsl_and_names_its_source(wheel, require):
    def text(name):
        (path,) = (it for it in wheel.namelist() if it.endswith(f".dist-info/{name}"))
        return wheel.read(path).decode()

    libraries = re.findall(r"(?m)^diskwake\.libs/(\w+)", "\n".join(wheel.namelist()))
    assert set(libraries) <= {"libgsl", "libgslcblas"}, "NOTICE covers only GSL"
    assert "License-Expression: GPL-3.0-or-later" in text("METADATA")
    assert re.match(r"\s*GNU GENERAL PUBLIC LICENSE\s*Version 3", text("licenses/LICENSE"))
    for words in "Copyright (C)", "gnu.org/software/gsl", "sboms/auditwheel.cdx.json":
        assert words in text("licenses/NOTICE")

    is_packaged = run("gsl-config", "--prefix", cwd="/").strip() == "/usr"
    require(is_packaged, "the distribution's package of GSL")
    version = run("gsl-config", "--version", cwd="/").strip()
    components = json.loads(text("sboms/auditwheel.cdx.json"))["components"]
    assert any("gsl" in it["name"] and it["version"].startswith(version) for it in components)


@pytest.mark.usefixtures("clone")
def test_package_from_a_git_url_equals_the_program(root, environment, expected):
    pip_install(f"git+{root.as_uri()}", environment)
    loaded = check_package(environment, expected)
    assert loaded
    assert not any(path.is_relative_to(environment) for path in loaded)

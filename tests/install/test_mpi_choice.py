"""The build takes the user's MPI and the HDF5 that was built for it, on a machine with two MPIs."""

import os
import re
import shutil
import subprocess

import h5py
import pytest

SPEC = "grid: {a: [12, 25, 80], chi: [-0.9, 0, 0.9], h0: [0.03, 0.1], p: 1.5, q: 1}\n"


@pytest.fixture(scope="module")
def openmpi(require):
    """The path of the compiler wrapper of Debian's Open MPI."""
    require(shutil.which("h5pcc.openmpi"), "the packages libopenmpi-dev and libhdf5-openmpi-dev")
    return shutil.which("mpicc.openmpi")


@pytest.fixture
def setup(root, tmp_path, mpich, openmpi):
    """setup(options, VARIABLE=value) runs meson setup, with `module` first on the PATH."""

    def call(*options, **variables):
        environment = {k: v for k, v in os.environ.items() if k not in ("CC", "MPICC")}
        environment["PATH"] = f"{tmp_path / 'module'}:{environment['PATH']}"
        return subprocess.run(
            ["meson", "setup", tmp_path / "build", root, "-Dtests=disabled", *options],
            env=environment | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    return call


@pytest.fixture
def module(tmp_path, openmpi):
    """A folder like a loaded module's. Its mpicc is Open MPI's until a test replaces it."""
    folder = tmp_path / "module"
    folder.mkdir()
    write_script(folder / "mpicc", f'exec {openmpi} "$@"')
    return folder


def write_script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


def mpis_named_in(text):
    patterns = {"mpich": r"mpich", "openmpi": r"openmpi|-lmpi\b|libmpi\.so"}
    return {name for name, pattern in patterns.items() if re.search(pattern, text)}


def commands(build):
    """Every command that compiles or links the program."""
    ninja = ["ninja", "-C", build, "-t", "commands", "src/cli/diskwake"]
    lines = subprocess.check_output(ninja, text=True).splitlines()
    return "\n".join(line for line in lines if " -o " in line).replace(str(build.parent), "")


def launcher_of(build):
    return (build / "tools/configure/mpirun.txt").read_text().strip()


def test_two_ranks_of_mpich_give_the_rows_of_the_main_build(
    diskwake, mpirun, diskwake_mpich, mpirun_mpich, tmp_path
):
    (tmp_path / "spec.yaml").write_text(SPEC)
    launches = {"main": [*mpirun(2), diskwake], "mpich": [*mpirun_mpich(2), diskwake_mpich]}
    rows = {}
    for name, launch in launches.items():
        command = [*launch, "run", "spec.yaml", "-o", f"{name}.h5"]
        subprocess.run(command, cwd=tmp_path, check=True, timeout=300)
        with h5py.File(tmp_path / f"{name}.h5") as file:
            assert file["provenance"].attrs["ranks"] == 2
            rows[name] = file["results"][:]
    assert len(rows["main"]) == 18
    for column in rows["main"].dtype.names:
        assert rows["mpich"][column].tobytes() == rows["main"][column].tobytes(), column


def test_the_mpich_program_loads_one_mpi(diskwake_mpich):
    listing = subprocess.check_output(["ldd", diskwake_mpich], text=True)
    libraries = " ".join(line.split()[0] for line in listing.splitlines())
    assert "libhdf5_mpich" in libraries
    assert mpis_named_in(libraries) == {"mpich"}


@pytest.mark.usefixtures("module")
@pytest.mark.parametrize("variable", ["CC", "MPICC"])
def test_a_variable_chooses_the_mpi(setup, mpich, tmp_path, variable):
    done = setup(**{variable: mpich})
    assert done.returncode == 0, done.stdout
    assert mpis_named_in(commands(tmp_path / "build")) == {"mpich"}
    assert launcher_of(tmp_path / "build") == shutil.which("mpirun.mpich")


def test_a_loaded_module_chooses_the_mpi_and_the_build_remembers_it(setup, module, mpich, tmp_path):
    # Like Intel's wrapper, this one quotes its paths.
    quote = r"""sed -E 's/ -([IL])([^ ]*)/ -\1"\2"/g' """
    write_script(module / "mpicc", f'{mpich} "$@" | {quote}')
    write_script(module / "mpirun", "")
    done = setup()
    assert done.returncode == 0, done.stdout
    assert mpis_named_in(commands(tmp_path / "build")) == {"mpich"}
    assert launcher_of(tmp_path / "build") == str(module / "mpirun")

    done = setup("--reconfigure", PATH=os.environ["PATH"])
    assert done.returncode == 0, done.stdout
    assert mpis_named_in(commands(tmp_path / "build")) == {"mpich"}


def test_the_hdf5_of_a_module_comes_before_the_systems(setup, module, tmp_path):
    write_script(module / "h5pcc", 'echo "$(h5pcc.openmpi "$@")" -DHDF5_OF_THE_MODULE')
    done = setup()
    assert done.returncode == 0, done.stdout
    assert "-DHDF5_OF_THE_MODULE" in commands(tmp_path / "build")


@pytest.mark.parametrize(
    ("mpi", "hdf5", "linking"), [("mpich", "openmpi", "-shlib"), ("openmpi", "mpich", "-noshlib")]
)
def test_an_hdf5_for_another_mpi_is_refused(setup, module, mpi, hdf5, linking):
    write_script(module / "h5pcc", f'exec h5pcc.{hdf5} "$@" {linking}')
    done = setup("-Dhdf5=config-tool", MPICC=f"mpicc.{mpi}")
    assert done.returncode != 0
    assert "h5pcc: This HDF5 was built for another MPI" in done.stdout
    assert "Load or install an HDF5 built for that MPI" in done.stdout


def test_wrappers_of_two_mpis_are_refused(setup, mpich, openmpi):
    done = setup(CC=openmpi, MPICC=mpich)
    assert done.returncode != 0
    assert "Set only one of CC and MPICC" in done.stdout


def test_a_missing_wrapper_is_not_replaced_by_another_mpi(setup):
    done = setup(MPICC="/no/such/mpicc")
    assert done.returncode != 0
    assert '"/no/such/mpicc -show" fails' in done.stdout

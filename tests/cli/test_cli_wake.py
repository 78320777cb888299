"""diskwake wake: its physics, its file and its guards."""

import json
import subprocess

import h5py
import numpy as np
import pytest
from scipy.integrate import trapezoid

FLAT = "--a 15 --chi 0 --h0 0.1 --p 0 --q 0"
STEEP = "--a 15 --chi 0.9 --h0 0.1 --p 2 --q 1"  # its entropy gradient makes a pole at corotation
SMALL = f"{STEEP} --modes 21 --n-r 40 --map-n-r 12 --map-n-phi 16"


@pytest.fixture
def wake(diskwake, tmp_path):
    def run(line, launcher=(), name="wake.h5"):
        command = [*launcher, diskwake, "wake", *line.split(), "-o", name]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=False, timeout=300
        )

    return run


@pytest.fixture
def computed(wake, tmp_path):
    def run(line, launcher=()):
        done = wake(f"{line} --overwrite", launcher)
        assert done.returncode == 0, done.stderr
        assert done.stdout.count("wake.h5: torque") == 1
        return datasets(tmp_path / "wake.h5")

    return run


def datasets(path):
    with h5py.File(path) as file:
        found = {"step": np.float64(file["profiles"].attrs["corotation_step"])}
        file.visititems(
            lambda name, item: found.update({name: item[()]} if hasattr(item, "shape") else {})
        )
    return found


@pytest.mark.parametrize(
    "disk",
    [FLAT, STEEP, "--a 40 --chi -0.9 --h0 0.05 --p 1.5 --q 0 --gravity newtonian --m-max 40"],
)
def test_flux_and_torque_balance_and_add_up_to_the_table(diskwake, computed, disk):
    data = computed(f"{disk} --no-map")
    table = json.loads(subprocess.check_output([diskwake, "point", "--json", *disk.split()]))
    r, density, cumulative, flux, gradient = (
        data[f"profiles/{name}"]
        for name in ("r", "torque_density", "torque_cumulative", "flux", "flux_gradient")
    )
    assert (r[0], r[-1]) == (table["r_isco"], 5 * table["a"])
    assert np.all(np.diff(r) > 0)

    away = abs(r - table["r_corotation"]) > 0.1 * table["h0"] * table["a"]
    peak = abs(density[away]).max()
    assert abs(gradient - density)[away].max() < 1e-3 * peak
    differenced = np.gradient(flux, r, edge_order=2)
    assert abs(differenced - density)[away].max() < 0.02 * peak  # so the grid resolves the waves

    # The gas beyond each edge adds what the flux there lacks of the flux that leaves.
    inside, outside = table["torque_inner"] + flux[0], table["torque_outer"] - flux[-1]
    integral = trapezoid(density, r) + data["step"]
    assert cumulative[0] == pytest.approx(inside, abs=1e-5)
    assert cumulative[-1] + outside == pytest.approx(table["torque"], abs=1e-5)
    assert inside + integral + outside == pytest.approx(table["torque"], abs=3e-4)
    assert data["results"]["torque"][0] == pytest.approx(table["torque"], rel=2e-6, abs=2e-6)
    assert data["modes"]["torque"].sum() == pytest.approx(data["results"]["torque"][0], abs=1e-11)
    assert abs(data["step"]) > 1 if disk == STEEP else abs(data["step"]) < 1e-4


def test_the_midpoint_grid_resolves_the_spike_at_corotation(computed):
    data = computed(f"{STEEP} --method midpoint --modes 6 --no-map")
    cumulative = data["profiles/torque_cumulative"]
    integral = trapezoid(data["profiles/torque_density"], data["profiles/r"])
    assert integral == pytest.approx(cumulative[-1] - cumulative[0], abs=1e-3)


@pytest.mark.parametrize("azimuths", [16, 15, 64])
def test_the_map_is_the_sum_of_the_modes(computed, azimuths):
    from diskwake import profiles

    data = computed(f"{STEEP} --m-min 2 --modes 21 --n-r 2 --map-n-r 12 --map-n-phi {azimuths}")
    m, phi = np.arange(2, 23), data["map/phi"]
    modes = profiles(15, 0.9, 0.1, 2, 1, m=m, r=data["map/r"])["enthalpy"]
    expected = 2 * (modes.T @ np.exp(1j * np.outer(m, phi))).real
    np.testing.assert_allclose(
        phi, np.linspace(-np.pi, np.pi, azimuths, endpoint=False), atol=1e-14
    )
    np.testing.assert_allclose(data["map/enthalpy"], expected, atol=1e-5 * abs(expected).max())
    assert list(data["modes"]["m"]) == list(m)


def test_the_map_shows_a_trailing_spiral_on_the_wake_curve(computed):
    data = computed(
        "--a 20 --chi 0 --h0 0.05 --p 1.5 --q 0 --gravity newtonian --r-min 14 --r-max 28"
    )
    x, phi, enthalpy = data["map/r"] / 20, data["map/phi"], data["map/enthalpy"]
    assert (data["map/r"][0], data["map/r"][-1]) == (14, 28)
    # Sound waves in a Keplerian flow add up where d(phi)/dr = -|Omega - Omega(a)| / c_s.
    curve = -np.sign(x - 1) * (x + 2 / np.sqrt(x) - 3) / 0.05
    offset = np.angle(np.exp(1j * (phi[enthalpy.argmax(axis=1)] - curve)))
    assert abs(offset[abs(x - 1) > 0.1]).max() < 0.15

    # Neighbouring samples differ by a small part of the arm's height: it is resolved.
    height = enthalpy.max(axis=1, keepdims=True)
    assert (abs(np.diff(enthalpy, axis=0)) / height[1:]).max() < 0.5
    assert (abs(np.diff(enthalpy, axis=1)) / height).max() < 0.5


@pytest.mark.parametrize("ranks", [2, 5])
def test_the_bits_do_not_depend_on_the_ranks(computed, mpirun, ranks):
    alone, shared = computed(SMALL), computed(SMALL, mpirun(ranks))
    assert alone.keys() == shared.keys()
    for name, values in alone.items():
        assert values.tobytes() == shared[name].tobytes(), name


def test_new_files_keep_the_layout_of_format_1(root, computed, tmp_path):
    new = computed(SMALL)
    stored = root / "tests" / "cli" / "wake-format-1.h5"
    old = datasets(stored)
    with h5py.File(stored) as before, h5py.File(tmp_path / "wake.h5") as after:
        for file in (before, after):
            assert (file.attrs["format"], file.attrs["format_version"]) == ("diskwake wake", 1)
            assert file["settings"].attrs["m_max"] == 21
        names = []
        before.visit(names.append)
        for name in names:
            assert set(before[name].attrs) <= set(after[name].attrs)
            assert before[name].attrs.get("unit") == after[name].attrs.get("unit")
    for name, values in old.items():
        assert new[name].shape == values.shape
        assert set(values.dtype.names or ()) <= set(new[name].dtype.names or ())
    np.testing.assert_allclose(new["modes"]["torque"], old["modes"]["torque"], atol=1e-5)


def test_a_file_is_replaced_only_on_request(wake, tmp_path):
    (tmp_path / "wake.h5").write_text("precious")
    done = wake(SMALL)
    assert done.returncode == 2
    assert "--overwrite" in done.stderr
    assert (tmp_path / "wake.h5").read_text() == "precious"
    assert wake(f"{SMALL} --overwrite").returncode == 0
    assert [path.name for path in tmp_path.iterdir() if h5py.is_hdf5(path)] == ["wake.h5"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--a 5 --chi 0 --h0 0.1 --p 0 --q 0", "no wake (inside_isco)"),
        (f"{FLAT} --dimensions 3", "no wake in three dimensions"),
        (f"{FLAT} --r-min 5", "between its edges at 6 and 75 M"),
        (f"{FLAT} --r-max 76", "between its edges"),
        (f"{FLAT} --r-min 20 --r-max 10", "--r-min below --r-max"),
        (f"{FLAT} --modes 0", "give a whole number from 1"),
        (f"{FLAT} --modes 9 --m-max 9", "keep one"),
        (f"{FLAT} --no-map --map-n-r 9", "drop one"),
        (f"{FLAT} --map-n-r 5e4 --map-n-phi 5e4", "past the limit"),
    ],
)
def test_refusal_leaves_no_file(wake, tmp_path, line, words):
    done = wake(line)
    assert done.returncode == 2
    assert words in done.stderr
    assert not list(tmp_path.iterdir())


def test_an_unwritable_output_is_reported_once(wake, mpirun):
    done = wake(FLAT, mpirun(2), name="missing/wake.h5")
    assert done.returncode == 1
    assert done.stderr.count("folder must exist") == 1


def test_a_file_that_does_not_fit_leaves_nothing(wake, tmp_path):
    done = wake(FLAT, ["sh", "-c", 'trap "" XFSZ; ulimit -f 200 && exec "$@"', "sh"])
    assert done.returncode == 1
    assert "File too large" in done.stderr
    assert not list(tmp_path.iterdir())


def test_cooling_damps_the_wake_and_leaves_its_torque_in_the_gas(computed):
    disk = f"{STEEP} --gamma 1.4 --b matched --no-map"
    adiabatic, cooled = computed(disk), computed(f"{disk} --beta-cool 1")
    row = cooled["results"][0]
    assert (row["beta_cool"], row["b"]) == (1, adiabatic["results"][0]["b"])
    assert 0 < cooled["profiles/flux"][-1] < 0.1 * adiabatic["profiles/flux"][-1]
    assert cooled["profiles/torque_cumulative"][-1] == pytest.approx(row["torque"], abs=1e-3)

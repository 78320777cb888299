"""migration on eccentric orbits. The disks are thick, because their orbits are cheap to solve."""

import numpy as np
import pytest
from astro_tools import GM_SUN, YEAR, C, G, assert_same, power_law

import diskwake as dw
from diskwake import astro

pytestmark = pytest.mark.filterwarnings("error", "ignore::diskwake.astro.DiskWarning")

BINARY = astro.Binary(1e6, 10, 0.5)
ROUGH = {"tolerance": 1e-2}
R = np.geomspace(5, 500, 200)


def table(density, aspect_ratio):
    return astro.Disk(R, density, aspect_ratio, radius_unit="M", density_unit="kg/m^2")


def test_the_orbit_shrinks_although_the_torque_has_reversed():
    disk, binary = power_law(1e6 / 300**0.5, p=0.5, a=300), astro.Binary(1e7, 10, 0)
    row = astro.migration(disk, binary, 300, e=0.08, tolerance=1e-3)
    assert row["torque_on_secondary"] > 0
    assert row["migration_time"] == pytest.approx(1.1e8, rel=0.02)


@pytest.mark.parametrize(
    ("disk", "settings"),
    [
        (astro.beta_disk(1e6, 0.5, eddington_ratio=0.3), {}),
        (power_law(h0=0.1), {"gravity": "newtonian"}),
        (power_law(h0=0.1), {"background": "local", "b": 0.8}),
    ],
    ids=["beta", "newtonian", "local"],
)
def test_the_times_are_those_of_the_solvers_rates(disk, settings):
    a, e = 20.0, 0.12
    row = astro.migration(disk, BINARY, a, e=e, **ROUGH, **settings)
    model = disk.solver_keywords(0.5) | settings
    if "background" in settings:
        model = {"h0": row["h0"], "p": row["p"], "q": row["q"], "b": 0.8}
    solved = dw.torque(a, 0.5, e=e, **ROUGH, **model)
    length = 1e6 * GM_SUN / C**2
    omega = C / length / (a**1.5 + (0 if "gravity" in settings else 0.5))
    mass = 1e6 * GM_SUN / G
    per_year = 1e-5 * row["surface_density"] * (a * length / row["h0"]) ** 2 / mass * omega * YEAR
    assert row["torque"] == pytest.approx(solved["torque"])
    assert row["migration_time"] == pytest.approx(-1 / (solved["a_rate"] * per_year))
    assert row["eccentricity_time"] == pytest.approx(-1 / (solved["e_rate"] * per_year))


def test_a_small_eccentricity_has_the_circular_columns_and_a_damping_time():
    circular, row = astro.migration(power_law(h0=0.1), BINARY, 20, e=[0, 1e-4], tolerance=1e-3)
    for name in "torque_on_secondary", "torque_over_gw", "migration_time":
        assert row[name] == pytest.approx(circular[name], rel=5e-3)
    assert row.dtype.names[13:15] == ("flags", "eccentricity_time")
    assert 0 < row["eccentricity_time"] < row["migration_time"] / 10
    assert np.isnan(circular["eccentricity_time"])


def test_the_torque_of_the_waves_is_the_mean_over_the_orbit():
    """The quadrupole formula, with the derivatives of the moment from its Fourier series."""
    a, e, binary = 1e5, 0.3, astro.Binary(1e6, 10, 0)
    row = astro.migration(
        power_law(1, h0=0.2, a=a, r=np.array([1e3, 1e7])), binary, a, e=e, **ROUGH
    )
    anomaly = mean = np.linspace(0, 2 * np.pi, 128, endpoint=False)
    for _ in range(40):
        anomaly = mean + e * np.sin(anomaly)
    place = np.cos(anomaly) - e + 1j * np.sqrt(1 - e * e) * np.sin(anomaly)
    harmonics, moment = np.fft.fftfreq(128, 1 / 128), np.fft.fft(place**2) / 128
    enhancement = np.sum(harmonics**5 * np.abs(moment) ** 2) / 2**5
    waves = row["torque_on_secondary"] / row["torque_over_gw"]
    assert waves == pytest.approx(enhancement * binary.gw_torque(a), rel=1e-6)


@pytest.mark.parametrize(
    ("flag", "disk", "settings"),
    [
        ("thick", power_law(h0=0.145, q=0), {}),
        ("thermal_mass", power_law(h0=0.105, q=0), {"secondary": 1e3}),
        ("self_gravity", power_law(3.3e13, h0=0.1), {}),
        ("table_edge", power_law(h0=0.1, r=R[R < 26]), {"background": "local"}),
        ("curved", table(1e6 * np.exp(-3 * np.log(R / 20) ** 2), 0.02), {"background": "local"}),
    ],
)
def test_flags_judge_the_whole_orbit(monkeypatch, flag, disk, settings):
    solve = dw.solver.torque  # these flags need only the disk, so the orbits are not solved
    monkeypatch.setattr(dw.solver, "torque", lambda *it, **more: solve(*it, **more | {"e": 0}))
    settings = settings.copy()
    binary = astro.Binary(1e6, settings.pop("secondary", 1), 0.5)
    rows = astro.migration(disk, binary, 20, e=[0, 1e-3, 0.15], **settings)
    assert [flag in flags for flags in rows["flags"]] == [False, False, True]
    assert_same(rows[:1], astro.migration(disk, binary, [20], **settings))


@pytest.mark.parametrize("settings", [{}, {"background": "local"}, {"gravity": "newtonian"}])
def test_an_apsis_without_gas_gives_no_times(settings):
    disk = power_law(h0=0.1, r=np.geomspace(2, 100, 20))
    rows = astro.migration(disk, BINARY, [4, 5, 5, 90], e=[0, 0.2, 0.9, 0.2], **settings)
    assert rows["status"].tolist() == ["inside_isco"] * 3 + ["outside_table"]
    assert np.isnan(rows[["migration_time", "eccentricity_time"]].tolist()).all()


@pytest.mark.parametrize(
    ("settings", "cure"),
    [
        ({"e": 0.1, "dimensions": 3}, "leave dimensions out, or set e to 0"),
        ({"e": [0, 0.1], "field": "coordinate"}, "choose that field, or set e to 0"),
        ({"e": -0.1}, "from 0 to 0.9"),
        ({"e": np.nan}, "from 0 to 0.9"),
    ],
)
def test_an_orbit_that_the_model_lacks_is_refused(settings, cure):
    with pytest.raises(ValueError, match=cure):
        astro.migration(power_law(), BINARY, 20, **settings)

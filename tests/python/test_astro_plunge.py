"""Inspirals to the plunge: last stretches and their bounds, real gaps, and wild torques."""

from functools import cache

import numpy as np
import pytest
from astro_tools import YEAR, left_out, power_law
from scipy.integrate import quad

from diskwake import astro
from diskwake.astro.inspiral import curve, inner_limit, orbits

pytestmark = pytest.mark.filterwarnings("error", "ignore::diskwake.astro.DiskWarning")

BINARY = astro.Binary(1e6, 50, 0.0)
WAVES = BINARY.gw_torque
RELEASED = {"background": "local", "field": "coordinate"}
LAWS = {"alpha": (5.4e3, 1.5), "beta": (2.1e7, -0.6)}  # the density at 10 M, and its slope


def table(r, density, aspect_ratio):
    return astro.Disk(r, density, aspect_ratio, radius_unit="M", density_unit="kg/m^2")


def newtonian_columns(law, rows=200):
    r, (density, slope) = np.geomspace(2, 200, rows), LAWS[law]
    return r, density * (r / 10) ** slope, 1.5 / r


def to_the_plunge(disk, binary=BINARY, **options):
    return astro.dephasing(disk, binary, years=4, a_end="plunge", **options)


@cache
def standard(name, chi, secondary=50, **options):
    """A built-in disk or a Newtonian table, and the dephasing in it."""
    if name in LAWS:
        disk = table(*newtonian_columns(name))
    else:
        disk = getattr(astro, name)(1e6, chi, **options)
    return disk, to_the_plunge(disk, astro.Binary(1e6, secondary, chi))


@pytest.mark.parametrize(
    ("name", "chi", "cause"),
    [
        ("alpha_disk", -0.9, "thermal_mass"),
        ("beta_disk", 0, "thermal_mass"),
        ("beta_disk", 0.99, "thermal_mass"),
        ("beta", -0.9, "near_isco"),
        ("beta", 0, "near_isco"),
        ("alpha", 0.9, "too_thick"),
    ],
)
def test_standard_disks_reach_the_plunge_with_a_small_error(name, chi, cause):
    _, result = standard(name, chi)
    assert result.plunged
    assert result.time[-1] == pytest.approx(4, rel=1e-3)
    assert result.a[-1] == pytest.approx(1.01 * result.binary.r_isco)
    assert 0 < result.last_stretch_bound < result.error < 0.02 * result.total
    assert {"last_stretch", cause} <= result.flags.keys()
    assert (np.isnan(result.torque_over_gw) == (result.a < result.last_stretch)).all()
    assert f"inside {result.last_stretch:.5g} M" in str(result)


def test_where_a_last_stretch_begins():
    assert standard("alpha", 0.9)[1].last_stretch == pytest.approx(1.5 / 0.3, rel=1e-4)
    assert standard("beta", 0)[1].last_stretch == pytest.approx(6 + 1.5, rel=1e-4)
    disk, result = standard("beta_disk", 0)
    assert disk.local(result.last_stretch)["q"] == pytest.approx(-5, rel=1e-4)
    disk, result = standard("beta_disk", 0.99)
    k = (50 / 1e6) ** 2 / 0.1 / disk.local(result.last_stretch)["h0"] ** 5
    assert 1 / (1 + 0.04 * k) == pytest.approx(0.7, rel=1e-3)


def test_a_torque_that_diverges_near_the_isco_is_left_out():
    disk, whole = standard("beta", 0)
    with pytest.warns(astro.DiskWarning, match=r"^near_isco inside a = 7\.5 M: .* is left out"):
        result = astro.dephasing(disk, BINARY, years=4, a_end=6.0606, **RELEASED)
    assert result.error < 1e-3 * result.total
    assert result.total == pytest.approx(whole.total, rel=0.1)  # the models differ


@pytest.mark.parametrize(("law", "chi", "rows"), [("beta", 0, 20), ("alpha", 0.9, 2000)])
def test_a_table_with_four_digits_gives_the_same(law, chi, rows):
    rounded = [[float(f"{x:.4g}") for x in column] for column in newtonian_columns(law, rows)]
    _, exact = standard(law, chi)
    assert to_the_plunge(table(*rounded), exact.binary).total == pytest.approx(exact.total, 0.02)


def test_the_bound_covers_the_part_that_a_short_table_lacks():
    whole, short = (to_the_plunge(power_law(r=np.geomspace(r, 100, 50))) for r in (5, 10))
    assert short.last_stretch == pytest.approx(10, rel=1e-5)
    assert short.flags["outside_table"] == pytest.approx(short.flags["last_stretch"], rel=1e-12)
    assert short.error / 10 < whole.total - short.total < short.error < 0.02 * short.total


@pytest.mark.parametrize(
    ("name", "chi", "options"),
    [
        ("alpha_disk", -0.9, {}),
        ("beta_disk", 0, {}),
        ("alpha_disk", 0, {"secondary": 5, "alpha": 1}),
    ],
)
def test_the_bound_covers_the_torque_of_the_gas_in_a_deepening_gap(name, chi, options):
    disk, result = standard(name, chi, **options)

    def torque(a):
        rows = astro.migration(disk, result.binary, a, tolerance=1e-3)
        k = result.binary.mass_ratio**2 / disk.alpha / rows["h0"] ** 5
        return np.nan_to_num(rows["torque_on_secondary"] / (1 + 0.04 * k))

    bound = result.last_stretch_bound
    assert bound / 10 < left_out(result, torque) < bound


def test_the_bound_covers_the_solvers_torque_near_the_isco():
    disk, result = standard("beta", -0.9)

    def torque(a):
        return np.nan_to_num(astro.migration(disk, result.binary, a)["torque_on_secondary"])

    assert left_out(result, torque) < result.last_stretch_bound


def test_the_bound_follows_the_density_where_the_disk_is_known():
    r = np.geomspace(5, 30, 200)
    disk = table(r, 1e6 * (1 + (9 / r) ** 30), 0.02)  # too steep for a local power law
    result = astro.dephasing(disk, BINARY, years=0.3, a_end=6.2, **RELEASED)
    last = astro.migration(disk, BINARY, 1.0001 * result.last_stretch, **RELEASED)

    def torque(a):  # Γ0 is proportional to the density times the radius
        growth = disk.local(a)["surface_density"] * a / (last["surface_density"] * last["a"])
        return last["torque_on_secondary"] * growth

    assert "outside_limits" in result.flags
    assert result.last_stretch_bound / 10 < left_out(result, torque) < result.last_stretch_bound


@pytest.mark.parametrize(
    ("name", "chi", "change"), [("beta_disk", 0, 0.01), ("alpha_disk", -0.9, 0.15)]
)
def test_how_much_the_dephasing_depends_on_the_place_of_the_cut(monkeypatch, name, chi, change):
    disk, result = standard(name, chi)
    monkeypatch.setattr(inner_limit, "STEEP", -6.0)
    moved = to_the_plunge(disk, result.binary)
    assert moved.last_stretch < 0.97 * result.last_stretch
    assert moved.total == pytest.approx(result.total, rel=change)


def test_an_inspiral_inside_the_edge_has_only_a_bound():
    with pytest.warns(astro.DiskWarning, match="^thermal_mass inside .* only a bound"):
        result = to_the_plunge(astro.alpha_disk(1e7), astro.Binary(1e7, 10, 0), tolerance=1e-2)
    assert result.total == 0 < result.error
    assert result.flags["last_stretch"] == pytest.approx(1, rel=1e-12)


def hot_ring():
    r = np.geomspace(4, 100, 200)
    return table(r, 1e6, 0.1 + 0.21 * np.exp(-10 * np.log(r / 10) ** 2))


@pytest.mark.parametrize(
    ("disk", "message"),
    [
        (hot_ring(), r"^too_thick between a = 9\.\d+ and 10\.\d+ M.* 0\.3\b.*found h0 = 0\.3"),
        (power_law(h0=0.4), r"^too_thick at a = 16\.82.* 0\.3\b.*found h0 = 0\.4"),
        (power_law(r=np.geomspace(13, 100, 50)), r"^outside_table .* covers r = 13 to 100 M"),
    ],
)
def test_a_real_gap_is_an_error_that_names_the_limit_and_the_value(disk, message):
    with pytest.raises(astro.NoTorqueError, match=message):
        to_the_plunge(disk, tolerance=1e-3)


def test_a_table_that_lies_between_the_curves_nodes_is_found():
    short, whole = power_law(r=np.linspace(19.99, 20, 9)), power_law()
    found, expected = (
        astro.dephasing(disk, BINARY, years=0.01, a_start=20, **RELEASED).total
        for disk in (short, whole)
    )
    assert found == pytest.approx(expected, rel=1e-4)


def test_the_curve_stops_splitting_when_its_solves_are_spent(monkeypatch):
    monkeypatch.setattr(curve, "_MAX_SOLVES", 30)
    monkeypatch.setattr(curve, "_TOLERANCE", 0)
    monkeypatch.setattr(curve.Panel, "_matters", lambda *_: True)
    torque = curve.TorqueCurve(power_law(), BINARY, {"tolerance": 1e-2})
    assert all(torque(a) < 0 for a in np.linspace(20, 20.5, 30))
    assert torque.solves < 100


def seconds_to_fall(low, high, ratio):
    """The time from one radius to another, under a torque that is `ratio` times the waves'."""
    return quad(lambda a: -1 / BINARY.drift(a, WAVES(a) * (1 + ratio(a))), low, high)[0]


@pytest.mark.parametrize(
    "ratio",
    [lambda a: 1e-3 / (a - 6) ** 20, lambda a: 1e-2 * (a < 10)],
    ids=["diverging", "starting from zero"],
)
def test_an_abrupt_inward_torque_is_followed(ratio):
    result = to_the_plunge(lambda a: ratio(a) * WAVES(a))
    expected = seconds_to_fall(6.06, 10, ratio) + seconds_to_fall(10, result.a[0], ratio)
    assert result.time[-1] * YEAR == pytest.approx(expected, rel=1e-7)
    assert result.time_gained == pytest.approx(4 * YEAR - expected, rel=1e-4)


@pytest.mark.parametrize(
    ("ratio", "trap"), [(lambda a: -1 / (a - 6) ** 20, 7), (lambda a: -2.0 * (a < 10), 10)]
)
def test_an_abrupt_outward_torque_traps_the_orbit(ratio, trap):
    result = to_the_plunge(lambda a: ratio(a) * WAVES(a))
    assert result.a[-1] == pytest.approx(trap, rel=1e-6)
    assert result.a_vacuum[-1] == pytest.approx(6.06)


def test_a_torque_that_cannot_be_followed_is_refused(monkeypatch):
    monkeypatch.setattr(orbits, "_MAX_CALLS", 2000)
    random = np.random.default_rng(1)
    with pytest.raises(ValueError, match=r"too abruptly .* a = 16\.82"):
        to_the_plunge(lambda a: 1e-3 * random.random() * WAVES(a))
    with pytest.raises(ValueError, match=r"beyond 1e\+20 M"):
        to_the_plunge(lambda a: 1e44 * a**2)
    with pytest.raises(ValueError, match=r"beyond 1e\+20 M"):
        astro.dephasing(lambda a: 0, BINARY, years=1e200, a_end="plunge")


def test_the_plot_marks_the_last_stretch():
    bars = standard("beta_disk", 0)[1].plot().axes[-1]
    assert [label.get_text() for label in bars.get_yticklabels()][-1] == "last_stretch"

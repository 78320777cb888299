"""dimensions=3 in migration and dephasing. test_astro_few.py has it in a trajectory."""

import pickle
import re
import warnings
from functools import cache

import numpy as np
import pytest
from astro_tools import left_out, power_law
from scipy.integrate import trapezoid

import diskwake as dw
from diskwake import astro

pytestmark = pytest.mark.filterwarnings("error", "ignore::diskwake.astro.DiskWarning")

BINARY = astro.Binary(1e6, 50, 0.0)
THICK = power_law(1e7, h0=0.075, p=0.6, q=3)  # H = 1.5 M
DISKS = {"beta_disk": astro.beta_disk(1e6), "thick": THICK}


@cache
def to_the_plunge(name):
    """A dephasing, and the texts of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = astro.dephasing(DISKS[name], BINARY, years=4, a_end="plunge", dimensions=3)
    return result, [str(it.message) for it in caught]


def built_in(name, a, chi, h0):
    """The built-in disk that has this h0 at radius a."""
    mdot = dw.local_disk(a, chi, h0=h0, background=name)["mdot"]
    return getattr(astro, name)(1e6, chi, eddington_ratio=0.1 * mdot)


# The values are those of a slow solver that shares no code with the library.
@pytest.mark.parametrize(
    ("disk", "a", "chi", "background", "truth", "uncertainty"),
    [
        (built_in("alpha_disk", 12, 0.9, 0.08), 12, 0.9, {}, 2.47723, 3.1e-3),
        (built_in("beta_disk", 10, 0, 0.02), 10, 0, {}, -1.31325, 7.7e-3),
        (power_law(h0=0.02, q=0.5), 20, 0, {}, 1.67549, 1.1e-3),
        (power_law(h0=0.02, q=0.5), 20, 0, {"background": "local"}, 1.67549, 1.1e-3),
    ],
    ids=["alpha", "beta", "table", "local"],
)
def test_migration_meets_reference_values(disk, a, chi, background, truth, uncertainty):
    binary = astro.Binary(1e6, 1, chi)
    row, flat = (astro.migration(disk, binary, a, dimensions=d, **background) for d in (3, 2))
    assert row["status"] == "ok"
    assert row["torque"] == pytest.approx(truth, abs=5e-3 * abs(truth) + uncertainty)
    assert row["gamma0"] == pytest.approx(flat["gamma0"], rel=1e-12)
    assert row["migration_time"] * truth == pytest.approx(
        flat["migration_time"] * flat["torque"], rel=0.01
    )


@pytest.mark.parametrize("background", [{}, {"background": "local"}], ids=["whole", "local"])
@pytest.mark.parametrize(
    ("change", "cure"),
    [
        ({"b": 0.6}, "b is no parameter in three dimensions"),
        ({"field": "coordinate"}, "leave field out"),
        ({"method": "midpoint"}, "choose spectral"),
        ({"boundary": "paper"}, "leave boundary out"),
    ],
)
def test_contradictions_are_refused_with_the_cure(background, change, cure):
    settings = {"dimensions": 3, **background, **change}
    for disk in DISKS.values():
        with pytest.raises(ValueError, match=cure):
            astro.migration(disk, BINARY, 20, **settings)
        with pytest.raises(ValueError, match=cure):
            astro.dephasing(disk, BINARY, years=1, a_start=20, **settings)


def test_the_dephasing_grows_by_the_ratio_of_the_torques():
    """The orbit hardly moves, so this is the reference torque over that of two dimensions."""
    disk, binary = power_law(h0=0.05, q=0, a=10), astro.Binary(1e6, 1, 0)
    orbit = {"years": 0.05, "a_start": 10, "background": "local"}
    result = astro.dephasing(disk, binary, **orbit, dimensions=3)
    flat = astro.dephasing(disk, binary, **orbit)
    ratio = 1.32067 / flat.migration["torque"][0]
    assert abs(result.total - ratio * flat.total) < result.error + 5e-4 * result.total
    assert result.error < 0.011 * result.total


@pytest.mark.parametrize(("name", "cause"), [("beta_disk", "thermal_mass"), ("thick", "near_isco")])
def test_the_last_stretch_is_that_of_two_dimensions_and_its_bound_holds(name, cause):
    disk, (result, _) = DISKS[name], to_the_plunge(name)
    flat = astro.dephasing(disk, BINARY, years=4, a_end="plunge", tolerance=1e-2)
    assert result.plunged
    assert result.last_stretch == pytest.approx(flat.last_stretch, rel=1e-12)
    assert cause in result.flags
    assert (np.isnan(result.torque_over_gw) == (result.a < result.last_stretch)).all()
    assert result.last_stretch_bound < result.error < 0.02 * result.total

    def torque(a):
        rows = astro.migration(disk, BINARY, a, dimensions=3)
        gap = 0.04 * BINARY.mass_ratio**2 / 0.1 / rows["h0"] ** 5
        return np.nan_to_num(rows["torque_on_secondary"] / (1 + gap))

    assert result.last_stretch_bound / 10 < left_out(result, torque) < result.last_stretch_bound


def test_near_corotation_warns_once_with_the_size_of_the_models_error():
    size = r"here 0\.45 to 0\.6[78] Gamma0"  # h0 q² = 1.5/a × 9
    with pytest.warns(astro.DiskWarning, match=f"^near_corotation .*{size}") as seen:
        rows = astro.migration(THICK, BINARY, [20, 25, 30], dimensions=3)
    assert sum("near_corotation" in str(it.message) for it in seen) == 1
    assert (rows["status"] == "ok").all()

    result, messages = to_the_plunge("thick")
    (message,) = (text for text in messages if text.startswith("near_corotation"))
    assert result.flags["near_corotation"] > 0.99
    # To first order, this is the dephasing of a torque of h0 q² Γ0.
    rows = result.migration
    share = np.nan_to_num(result.torque_over_gw * rows["h0"] * 3**2 / rows["torque"])
    seconds = result.time * astro.units.YEAR
    expected = trapezoid(2 * np.pi * (result.frequency[-1] - result.frequency) * share, seconds)
    assert float(re.search(r"about (\S+) rad", message)[1]) == pytest.approx(expected, rel=0.05)


def test_a_torque_that_is_rough_within_its_error_is_not_refined(monkeypatch):
    """The solver's torque is replaced by 1, plus or minus its whole error at each radius."""
    noise = 1e-2
    solve, random, splits = dw.solver.torque, np.random.default_rng(1), []
    monkeypatch.setattr("diskwake.astro.inspiral.curve.Panel._split", lambda _, a: splits.append(a))

    def dephasing(size):
        def rough(a, *arguments, **keywords):
            rows = solve(a, *arguments, **keywords | {"dimensions": 2, "m_max": 1})
            rows["torque"] = 1 + size * random.choice([-1, 1], rows.shape)
            rows["torque_error"] = size
            return rows

        monkeypatch.setattr(dw.solver, "torque", rough)
        return astro.dephasing(power_law(), BINARY, years=4, a_end=9, dimensions=3)

    smooth, result = dephasing(0), dephasing(noise)
    assert splits == []
    assert abs(result.total - smooth.total) < noise * smooth.total < result.error
    assert result.error < 3 * noise * smooth.total


def test_the_plot_shows_the_torque_in_the_wide_zone_near_the_isco():
    result, _ = to_the_plunge("thick")
    bottom, top = result.plot().axes[1].get_ylim()
    assert result.flags["near_isco"] > 0.1
    assert bottom < np.nanmin(result.torque_over_gw) < np.nanmax(result.torque_over_gw) < top


def test_a_result_survives_pickling():
    result, _ = to_the_plunge("beta_disk")
    copy = pickle.loads(pickle.dumps(result))
    assert str(copy) == str(result)
    assert copy.migration.tobytes() == result.migration.tobytes()

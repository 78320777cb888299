"""Eccentric trajectories. The disks are thick, because their orbits are cheap to solve."""

import pickle
import subprocess
import warnings

import numpy as np
import pytest
from astro_tools import GM_SUN, C, G, assert_same, power_law
from few_tools import (
    PN5,
    EMRIInspiral,
    Peters,
    get_kerr_geo_constants_of_motion,
    limited,
    run,
)
from rates_tools import ALPHA, BETA, MASSES, POWER_LAW, SPIN, Still, rates

import diskwake as dw
from diskwake import astro
from diskwake.astro.few.eccentric import nodes

pytestmark = pytest.mark.filterwarnings("ignore::diskwake.astro.DiskWarning")


@pytest.fixture(scope="module")
def ode(tmp_path_factory):
    """Makes a few_ode. All of them share one cache."""
    cache = tmp_path_factory.mktemp("rates")
    return lambda base=Peters, disk=ALPHA, **more: astro.few_ode(base, disk, cache=cache, **more)


@pytest.fixture
def solved(monkeypatch):
    """The orbits that tables solve."""
    orbits, solve = [], nodes.solve
    monkeypatch.setattr(nodes, "solve", lambda *it: orbits.append(it[1:]) or solve(*it))
    return orbits


def truth(disk, a, e, chi=SPIN, masses=MASSES, **settings):
    """The solver's row, Γ0 over G M μ/c in 1/s, and Ω."""
    keywords = disk.solver_keywords(chi) | settings
    row = dw.torque(a, chi, e=e, **{"tolerance": 1e-3} | keywords)
    density = dw.local_disk(a, chi, **keywords)["surface_density"] * disk.density_scale
    omega, length = 1 / (a**1.5 + chi), masses[0] * GM_SUN / C**2
    gamma0 = density * (a * a * length * omega * C * masses[1] / masses[0] / row["h0"]) ** 2
    return row, gamma0 / (masses[1] * GM_SUN / G * length * C), omega


def assert_near_solver(func, disk, a, e, tolerance, masses=MASSES, **settings):
    row, unit, omega = truth(disk, a, e, masses=masses, **settings)
    p_dot, e_dot = rates(func, a, e, masses=masses) / (unit / (a * a * omega))
    assert e_dot / e == pytest.approx(row["e_rate"], rel=tolerance)
    damping = 2 * e * e * row["e_rate"] / (1 - e * e)
    allowed = tolerance * (abs(row["a_rate"]) + abs(damping))
    assert p_dot / (a * (1 - e * e)) == pytest.approx(row["a_rate"] - damping, abs=allowed)


def dephasing(func, e0, *amplitude, base=Peters):
    orbit = *MASSES, SPIN, 12.0, e0, 1.0
    return 2 * (
        run(func, *orbit, *amplitude, years=0.5)[4][-1] - run(base, *orbit, years=0.5)[4][-1]
    )


def test_pn5_runs_to_the_plunge_in_few_more_steps_than_in_vacuum(ode):
    orbit, options = (*MASSES, SPIN, 12.0, 0.1, 1.0), {"T": 9, "err": 1e-9}
    trajectory = EMRIInspiral(func=ode(PN5))
    with pytest.warns(astro.DiskWarning, match="last stretch is left out"):
        t, p, e, *_ = trajectory(*orbit, **options)
    vacuum = EMRIInspiral(func=PN5)(*orbit, **options)
    assert p[-1] == pytest.approx(PN5().min_p(e[-1], 1.0, SPIN))
    assert abs(t[-1] - vacuum[0][-1]) > 1
    assert len(t) < 1.3 * len(vacuum[0])
    circular = astro.dephasing(ALPHA, astro.Binary(*MASSES, SPIN), years=9, a_start=12)
    assert trajectory.func.disk_term.last_stretch / circular.last_stretch == pytest.approx(
        0.97, abs=0.02
    )
    assert trajectory.func.disk_term.last_stretch_bound > circular.last_stretch_bound / 2


def test_zero_amplitude_is_the_vacuum_and_solves_nothing(solved):
    orbit = *MASSES, SPIN, 12.0, 0.1, 1.0
    found = run(astro.few_ode(PN5, ALPHA), *orbit, 0.0, years=0.2)
    np.testing.assert_array_equal(found, run(PN5, *orbit, years=0.2))
    assert not solved


def test_the_dephasing_is_linear_in_a_small_amplitude(ode):
    once = dephasing(ode(), 0.1)
    assert abs(once) > 0.01
    assert dephasing(ode(), 0.1, -3.0) == pytest.approx(-3 * once, rel=1e-3)


def test_a_small_eccentricity_gives_the_circular_dephasing(ode):
    func = ode()
    circular = dephasing(func, 0.0)
    for e0, tolerance in (1e-6, 1e-5), (1e-4, 1e-4), (1e-3, 2e-3), (3e-3, 2e-2):
        assert dephasing(func, e0) == pytest.approx(circular, rel=tolerance)


@pytest.mark.parametrize("e0", [1e-6, 1e-3])
def test_pn5_may_raise_a_small_eccentricity(ode, e0):
    e = run(ode(limited(PN5, 1000)), *MASSES, SPIN, 12.0, e0, 1.0, years=0.5, err=1e-9)[2]
    assert e[-1] > 1.1e-3


def test_strong_damping_does_not_shorten_the_steps_for_ever(ode):
    e = run(ode(limited(Peters, 3000)), *MASSES, SPIN, 12.0, 0.01, 1.0, 1e7, years=0.1)[2]
    assert 0 < e[-1] < 1e-7


def test_backwards_retraces_forwards(ode):
    _, p, e, *_ = run(ode(), *MASSES, SPIN, 12.0, 0.1, 1.0, 100.0, years=0.3)
    back = run(ode(), *MASSES, SPIN, p[-1], e[-1], 1.0, 100.0, years=0.3, integrate_backwards=True)
    assert (back[1][-1], back[2][-1]) == pytest.approx((12, 0.1), abs=1e-7)


@pytest.mark.parametrize(("a", "e"), [(11.7, 0.093), (9.1, 0.061), (10.4, 0.004)])
def test_the_table_agrees_with_the_solver_between_its_nodes(ode, a, e):
    assert_near_solver(ode(Still), ALPHA, a, e, 0.02)


def test_a_table_serves_other_masses_and_its_pickled_copy(solved):
    func = astro.few_ode(Still, BETA)
    assert_near_solver(func, BETA, 12.0, 0.02, 0.02)
    solved.clear()
    heavier = astro.beta_disk(3e6, SPIN, eddington_ratio=0.3)
    assert_near_solver(pickle.loads(pickle.dumps(func)), heavier, 12.0, 0.02, 0.02, (3e6, 10))
    assert not solved


@pytest.mark.parametrize("x", [1.0, -1.0])
def test_the_orbit_loses_the_power_and_the_torque(ode, x):
    a, e = 16.0, 0.08
    row, unit, omega = truth(POWER_LAW, a, e, x * SPIN)
    expected = -unit * np.array([omega * row["power"], x * row["torque"]])
    func = ode(Still, POWER_LAW)
    assert rates(func, a, e, x, constants=True) == pytest.approx(expected, rel=0.02)

    # The rates of p and e give the same, through FEW's own constants of motion.
    step = rates(func, a, e, x) * 1e4
    ahead, behind = (
        np.array(get_kerr_geo_constants_of_motion(SPIN, a * (1 - e * e) + dp, e + de, x)[:2])
        for dp, de in (step, -step)
    )
    assert (ahead - behind) / 2e4 == pytest.approx(rates(func, a, e, x, constants=True), rel=1e-4)


def test_the_table_follows_a_narrow_bump(ode):
    r = np.geomspace(3, 300, 400)
    density = 1e8 * (1 + np.exp(-(((r - 15) / 1.2) ** 2)))
    disk = astro.Disk(r, density, 0.06, radius_unit="M", density_unit="kg/m^2")
    assert_near_solver(ode(Still, disk), disk, 16.0, 0.003, 0.03)
    with pytest.warns(astro.DiskWarning, match="^coarse_table"):
        rates(ode(Still, disk, resolution=0.25), 16.0, 0.003)


def test_a_local_power_law(ode):
    assert_near_solver(ode(Still, POWER_LAW, background="local"), POWER_LAW, 16.0, 0.02, 0.03)


@pytest.mark.parametrize("disk", [ALPHA, power_law(h0=0.05)], ids=["alpha", "table"])
def test_far_supersonic_rates_come_from_the_limit(disk):
    a, e, keywords = 30.0, 0.45, {"b": 0.6 if disk is not ALPHA else 0.4, "tolerance": 1e-2}
    gas = nodes.DiskProfile(disk, SPIN, disk.solver_keywords(SPIN) | keywords)
    node, row = nodes.solve(gas, a, e), truth(disk, a, e, **keywords)[0]
    assert node.flags == "supersonic"
    assert node.e_rate / gas(a)[1] == pytest.approx(row["e_rate"], rel=0.05)
    assert node.a_rate / gas(a)[1] == pytest.approx(row["a_rate"], abs=-0.05 * row["e_rate"])


def test_flags_that_need_the_masses(ode):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "thermal_mass")
        rates(ode(Still), 11.7, 0.093)
    with pytest.warns(astro.DiskWarning, match="^thermal_mass"):
        rates(ode(Still), 11.7, 0.093, masses=(1e6, 2e3))


@pytest.mark.parametrize("steps", [{}, {"DENSE_STEPPING": 1, "dt": 2e6}], ids=["free", "fixed"])
def test_an_apsis_that_leaves_the_disk_ends_the_trajectory(ode, steps):
    disk, orbit = power_law(h0=0.1, r=np.geomspace(19, 100, 9)), (*MASSES, SPIN, 20.0, 0.02, 1.0)
    with pytest.raises(astro.NoTorqueError, match=r"^outside_table .* 19 M"):
        run(ode(limited(Peters, 2000), disk), *orbit, years=3, **steps)
    with pytest.warns(astro.DiskWarning, match=r"^outside_table"):
        assert run(ode(Peters, disk, outside="zero"), *orbit, years=3, **steps)[1][-1] < 19


def test_a_limit_on_the_modes_takes_the_full_sum():
    keywords = {"m_min": 60, "m_max": 61, "tolerance": 1e-2}
    gas = nodes.DiskProfile(ALPHA, SPIN, ALPHA.solver_keywords(SPIN) | keywords | {"b": 0.4})
    assert "supersonic" not in nodes.solve(gas, 30.0, 0.45).flags


@pytest.fixture(scope="module")
def survey(tmp_path_factory, diskwake):
    folder = tmp_path_factory.mktemp("survey")
    (folder / "spec.yaml").write_text(
        "grid: {a: {geomspace: [8, 13, 4]}, e: [0, 0.025, 0.05, 0.075, 0.1, 0.125], chi: 0.5, "
        "mdot: 3}\nmodel: {background: alpha_disk}\nsolver: {tolerance: 1e-2}\n"
    )
    command = [diskwake, "run", "spec.yaml", "-o", "rates.h5"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "rates.h5"


def test_a_survey_gives_the_dephasing_of_a_built_table(ode, survey, solved):
    func = pickle.loads(pickle.dumps(astro.few_ode(Peters, ALPHA, rates=survey)))
    found = dephasing(func, 0.1)
    assert not solved
    assert found == pytest.approx(dephasing(ode(), 0.1), rel=0.03)
    rows = dw.interpolate(dw.read(survey), columns=["e_rate", "a_rate"])
    assert dephasing(astro.few_ode(Peters, ALPHA, rates=rows), 0.1) == pytest.approx(found)


def test_a_survey_is_never_extrapolated(survey):
    func = astro.few_ode(
        limited(Peters, 3000), ALPHA, rates=dw.interpolate(survey, outside="clamp")
    )
    with pytest.raises(astro.NoTorqueError, match=r"^outside_grid .* e from 0 to 0\.125"):
        run(func, *MASSES, SPIN, 12.0, 0.2, 1.0, years=0.1)
    with pytest.raises(astro.NoTorqueError, match=r"^outside_grid .* a from 8 to 13"):
        run(func, *MASSES, SPIN, 12.0, 0.05, 1.0, years=9, integrate_backwards=True)
    with pytest.warns(astro.DiskWarning, match="^outside_grid .* last stretch"):
        run(func, *MASSES, SPIN, 12.0, 0.1, 1.0, years=9)
    for e0 in np.linspace(0.01, 0.1, 10):
        with pytest.raises(astro.NoTorqueError, match=r"^outside_grid"):
            run(func, *MASSES, SPIN, 7.5, e0, 1.0, years=9)


def test_a_survey_with_holes_can_be_pickled_after_use(survey):
    rows = dw.read(survey).results.copy()
    rows["a_rate"][rows["a"] > 12] = np.nan
    func = astro.few_ode(Still, ALPHA, rates=rows, outside="zero")
    with pytest.warns(astro.DiskWarning, match="^outside_grid .* rows without a torque"):
        assert not rates(func, 12.5, 0.05).any()
    assert not rates(pickle.loads(pickle.dumps(func)), 12.5, 0.05).any()


@pytest.mark.parametrize("form", ["survey", "rows", "interpolator"])
def test_a_row_of_a_survey_that_is_too_uncertain_is_a_hole(survey, form):
    given = dw.read(survey)
    rows = given.results
    bad = (rows["a"] > 12) & (rows["e"] == 0.05)
    clean = rates(astro.few_ode(Still, ALPHA, rates=given), 10.0, 0.06)
    for name in "torque", "a_rate", "e_rate":
        rows[name][bad] = -1655
    rows["torque_error"][bad] = 6628
    forms = {"survey": given, "rows": rows, "interpolator": dw.interpolate(given)}
    func = astro.few_ode(Still, ALPHA, rates=forms[form])
    assert rates(func, 10.0, 0.06) == pytest.approx(clean, rel=0.03, abs=0)
    with pytest.raises(astro.NoTorqueError, match=r"rows without a torque \(.*too_uncertain\)"):
        rates(func, 12.0, 0.06)
    assert (rows["a_rate"][bad] == -1655).all()


def test_the_bound_exceeds_what_a_short_survey_leaves_out(ode, survey):
    orbit = *MASSES, SPIN, 12.0, 0.1, 1.0, 100.0
    short = EMRIInspiral(func=astro.few_ode(Peters, ALPHA, rates=survey))
    left_out = 2 * abs(short(*orbit, T=9)[4][-1] - run(ode(), *orbit, years=9)[4][-1])
    assert 0 < left_out < short.func.disk_term.last_stretch_bound


@pytest.mark.parametrize(
    ("disk", "keywords", "x", "message"),
    [
        (BETA, {}, 1, "has background: alpha_disk, but this disk needs beta_disk"),
        (astro.alpha_disk(1e6, SPIN), {}, 1, "has mdot = 3, but this inspiral has mdot = 1"),
        (ALPHA, {}, -1, "has chi = 0.5, but this inspiral has chi = -0.5"),
        (ALPHA, {"b": 0.4}, 1, "has b = 0.6, not 0.4"),
        (ALPHA, {"m_min": 3}, 1, "has m_min = 1, not 3"),
        (ALPHA, {"m_max": 30}, 1, "has m_max = auto, not 30"),
        (ALPHA, {"tolerance": 1e-4}, 1, "has tolerance = 0.01, not 0.0001"),
        (ALPHA, {"dimensions": 3}, 1, "is for eccentric orbits"),
    ],
)
def test_a_survey_must_suit_the_disk_and_the_binary(survey, disk, keywords, x, message):
    with pytest.raises(ValueError, match=f"^rates {message}"):
        rates(astro.few_ode(Still, disk, rates=survey, **keywords), 12.0, 0.05, x)


def test_rows_that_do_not_name_their_disk_are_compared_with_the_solver(survey):
    with pytest.raises(ValueError, match=r"^rates is for another disk"):
        rates(astro.few_ode(Still, BETA, rates=dw.read(survey).results), 12.0, 0.05)


def test_a_survey_of_power_laws_must_have_the_slopes_of_the_disk():
    a, chi, e = np.ix_([14.0, 18.0], [0.4, 0.6], [1e-4, 0.02, 0.04])
    rows = dw.torque(a, chi, 0.1, 0.5, 1.0, e=e, tolerance=1e-2)
    disk = power_law(h0=0.1, p=0.5)
    assert_near_solver(astro.few_ode(Still, disk, rates=rows), disk, 16.0, 0.03, 0.05)
    with pytest.raises(ValueError, match=r"^rates (has p = 0\.5|is for another disk)"):
        rates(astro.few_ode(Still, power_law(h0=0.1, p=0.6), rates=rows), 16.0, 0.03)


def test_a_matched_softening_has_a_table_of_its_own(ode, solved):
    usual = rates(ode(Still), 8, 0.02)
    solved.clear()
    matched = ode(Still, b="matched")
    assert_near_solver(matched, ALPHA, 8, 0.02, 0.01, b="matched")
    assert solved
    assert abs(rates(matched, 8, 0.02)[1] / usual[1] - 1) > 0.02
    solved.clear()
    assert_same(rates(ode(Still, b="MATCHED"), 8, 0.02), rates(matched, 8, 0.02))
    assert not solved


def test_given_rates_bring_their_matched_softening():
    a, e, b = np.ix_([14, 16, 18], [0.001, 0.02, 0.04], [0.4, 0.8])
    disk = {"chi": SPIN, "tolerance": 1e-2, **ALPHA.solver_keywords(SPIN)}
    matched, varied = (dw.torque(a, e=e, b=it, **disk) for it in ("matched", b))
    for settings in {}, {"b": "matched"}:
        func = astro.few_ode(Still, ALPHA, rates=matched, **settings)
        assert_near_solver(func, ALPHA, 15, 0.03, 0.01, b="matched")
    for table, given, cure in [
        (matched, 0.6, "rates has b = matched, not 0.6: leave b out"),
        (varied[..., 0], "matched", "rates has b = 0.4, not matched: leave b out"),
        (varied, "matched", "rates varies b: give one of its values"),
    ]:
        with pytest.raises(ValueError, match=cure):
            astro.few_ode(Peters, ALPHA, rates=table, b=given)


@pytest.mark.parametrize(
    ("model", "cure"),
    [
        ({"beta_cool": 10}, "leave out beta_cool"),
        ({"dimensions": 3, "thermodynamics": "adiabatic", "gamma": 4 / 3}, "leave out dimensions"),
    ],
)
def test_a_gas_for_circular_orbits_refuses_an_eccentric_one(model, cure):
    with pytest.raises(ValueError, match=f"use e0 <= 0.001, or .*{cure}"):
        rates(astro.few_ode(Peters, ALPHA, **model), 15, 0.02)
    with pytest.raises(ValueError, match=f"rates is for eccentric orbits.*{cure}"):
        astro.few_ode(Peters, ALPHA, rates="rates.h5", **model)

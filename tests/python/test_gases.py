"""Adiabatic gas in three dimensions, a cooling time, a matched softening, and the damping rates.

Each goes from a survey of the real program to a plot, and from a disk to an inspiral.
"""

import dataclasses
import pickle
import re
import warnings

import numpy as np
import pytest
from astro_tools import GM_SUN, YEAR, C, G, assert_same, power_law
from numpy.lib.recfunctions import drop_fields
from program_tools import write_files

import diskwake as dw
from diskwake import astro, plot
from diskwake.plot import __main__ as command
from diskwake.plot import errors

pytestmark = pytest.mark.filterwarnings("error", "ignore::diskwake.astro.DiskWarning")

ALPHA = {"chi": 0, "mdot": 1, "background": "alpha_disk"}
POLYTROPE = {"dimensions": 3, "thermodynamics": "adiabatic", "gamma": 4 / 3}
COOLING = {"beta_cool": 3, "gamma": 4 / 3}
MATCHED = {"b": "matched"}
DISK, BINARY = astro.alpha_disk(1e6), astro.Binary(1e6, 1, 0)

SPECS = {
    "polytrope": """
        grid: {a: {geomspace: [12, 40, 7]}, chi: 0, mdot: 1}
        model: {background: alpha_disk, dimensions: 3, thermodynamics: adiabatic, gamma: 4/3}
    """,
    "isothermal": """
        grid: {a: {geomspace: [12, 40, 7]}, chi: 0, h0: [0.05, 0.08], p: 0, q: 0}
        model: {dimensions: 3}
    """,
    "cooling": """
        grid: {a: {geomspace: [12, 40, 7]}, chi: 0, mdot: 1, beta_cool: {geomspace: [0.1, 100, 7]}}
        model: {background: alpha_disk, gamma: 4/3}
    """,
    "matched": """
        grid: {a: {geomspace: [12, 40, 7]}, chi: [0, 0.2, 0.4], mdot: 1, b: matched}
        model: {background: alpha_disk}
    """,
}


@pytest.fixture(scope="module")
def folder(diskwake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("gases")
    disk = "--a 15 --chi 0 --h0 0.1 --p 1 --q 1 --b matched --beta-cool 2"
    commands = [f"wake {disk} --modes 3 --n-r 60 --map-n-r 40 -o wake.h5"]
    return write_files(diskwake, folder, SPECS, commands)


@pytest.fixture(scope="module")
def surveys(folder):
    return {name: dw.read(folder / f"{name}.h5") for name in SPECS}


def count(figure, gid):
    return sum(len(it.get_xdata()) for it in figure.axes[0].lines if it.get_gid() == gid)


def has_flag(rows, name):
    return np.char.find(rows["flags"], name) >= 0


@pytest.mark.parametrize(
    ("name", "point", "model", "title"),
    [
        ("polytrope", {}, POLYTROPE, "thermodynamics: adiabatic,  gamma: 1.333"),
        ("cooling", {"beta_cool": 2}, {"gamma": 4 / 3}, "thermodynamics: cooling,  gamma: 1.333"),
        ("matched", {"chi": 0.1}, MATCHED, "b: matched"),
    ],
)
def test_a_survey_is_repeated_interpolated_and_plotted(folder, surveys, name, point, model, title):
    survey = surveys[name]
    given = {it: survey[it] for it in dw.PARAMETERS if it not in ("h0", "p", "q")}
    again = dw.torque(**given, **survey.settings)
    np.testing.assert_array_equal(again["torque"], survey["torque"])

    truth = dw.torque(21, **ALPHA | point | model)["torque"]
    for table in folder / f"{name}.h5", again:
        f = dw.interpolate(table)
        assert set(f.axes) == {"a", *point}
        assert abs(f(a=21, **point).torque - truth) < min(f.error(a=21, **point).torque, 5e-3)

    figure = plot.curves(survey)
    assert title in figure.get_suptitle()
    drawn = np.concatenate([it.get_ydata() for it in figure.axes[0].lines if not it.get_gid()])
    np.testing.assert_array_equal(np.sort(drawn), np.sort(survey["torque"]))
    assert command.main([str(folder / f"{name}.h5"), "-o", str(folder / name), "--dpi=40"]) == 0


@pytest.mark.parametrize("model", [COOLING, MATCHED])
def test_modes_profiles_and_the_local_disk_have_the_same_model(model):
    disk = {"a": 15, "chi": 0.5, "h0": 0.1, "p": 1, "q": 1}
    row, modes = dw.torque(**disk, **model), dw.modes(**disk, **model)
    assert modes["torque"].sum() == pytest.approx(row["torque"], abs=1e-5)
    assert abs(row["torque"] - dw.torque(**disk)["torque"]) > 1e-3
    for name in "b", "beta_cool":
        np.testing.assert_equal(dw.local_disk(**disk, **model)[name], row[name])
    ends = dw.profiles(**disk, **model, m=5, r=[4.3, 74])["torque_cumulative"]
    assert np.diff(ends).item() == pytest.approx(modes["torque"][4], abs=2e-3)


def test_a_wake_keeps_its_softening_and_its_cooling_time(folder):
    wake = dw.read(folder / "wake.h5")
    assert dw.torque(**wake.disk, **wake.survey.settings)["torque"] == wake.result["torque"]
    title = plot.profiles(wake).get_suptitle()
    assert r"\beta_\mathrm{cool} = 2" in title
    assert "b: matched" in title


def test_the_axis_of_the_cooling_time_is_logarithmic_however_it_is_spaced(surveys):
    nodes = np.array([1.0, 2, 3, 4])
    f = dw.interpolate({"beta_cool": nodes, "torque": np.log(nodes / 2)})
    assert f(beta_cool=1.3).torque == pytest.approx(np.log(0.65), abs=1e-12)

    two = surveys["cooling"].select(beta_cool=[1, 10])
    axes = plot.curves(two, x="beta_cool").axes[0]
    assert (axes.get_xscale(), axes.get_xlabel()) == ("log", r"$\beta_\mathrm{cool}$")
    assert plot.color_map(two).axes[0].get_yscale() == "log"


def test_a_matched_table_takes_no_other_softening(surveys):
    f = pickle.loads(pickle.dumps(dw.interpolate(surveys["matched"])))
    assert f(a=20, chi=0.1, b="matched") == pytest.approx(f(a=20, chi=0.1))
    with pytest.raises(ValueError, match="b is no input of this table"):
        f(a=20, chi=0.1, b=0.6)
    with pytest.raises(dw.OutsideGridError, match="no matched b: compute one"):
        dw.interpolate(surveys["cooling"])(a=20, beta_cool=1, b="matched")


def test_a_legend_names_the_gas_and_the_matched_softening(surveys):
    figure = plot.curves([surveys["polytrope"], surveys["matched"].select(chi=0)])
    texts = [it.get_text() for legend in figure.legends for it in legend.texts]
    assert texts[:2] == ["gamma: 1.333,  dimensions: 3", "gamma: 1,  dimensions: 2,  b: matched"]
    assert "thermodynamics: adiabatic" in figure.get_suptitle()


@pytest.mark.parametrize(
    ("name", "column", "cure"),
    [
        ("polytrope", "e_damping", "dimensions: 3 and locally isothermal gas"),
        ("cooling", "i_damping", "dimensions: 3 and locally isothermal gas"),
        ("cooling", "torque_model_error", "plot a survey with dimensions: 3"),
        ("matched", "beta_cool", "plot a survey that gives beta_cool"),
        ("isothermal", "beta_cool", "plot a survey that gives beta_cool"),
    ],
)
def test_a_column_that_the_model_lacks_is_refused(surveys, name, column, cure):
    for choice in "x", "y", "color":
        with pytest.raises(ValueError, match=f"^{column} has no value .*{cure}"):
            plot.curves(surveys[name], **{choice: column})
    with pytest.raises(ValueError, match=f"no row has a value of {column}: leave it out"):
        dw.interpolate(surveys[name], column)


def test_the_models_error_is_the_column_or_else_that_of_isothermal_gas(surveys):
    rows = surveys["polytrope"]
    second_order = rows["h0"] ** 2 * np.abs(rows["torque"])
    expected = rows["torque_model_error"] + second_order
    np.testing.assert_allclose(errors.of_model(rows, "torque"), expected)
    assert "model" in plot.curves(rows, y="torque_model_error").axes[0].get_ylabel()

    # The file of an earlier release gives NaN, and its pickle has no such column.
    read = rows.results.copy()
    read["torque_model_error"] = np.nan
    for results in read, drop_fields(read, "torque_model_error"):
        found = errors.of_model(dataclasses.replace(rows, results=results), "torque")
        np.testing.assert_allclose(found, rows["h0"] * rows["q"] ** 2 + second_order)


def test_the_damping_flags_mark_only_the_plots_of_their_columns(surveys):
    survey = surveys["isothermal"]
    near = has_flag(survey, "damping_near_isco").sum()
    assert has_flag(survey, "wide_warp").all()
    assert 0 < near < len(survey)
    for column, crosses in ("torque", 0), ("e_damping", near), ("i_damping", len(survey)):
        assert count(plot.curves(survey, y=column), "doubtful") == crosses
        assert count(plot.color_map(survey, color=column), "doubtful") == crosses


def test_the_damping_flags_exclude_rows_only_for_their_columns(surveys, folder, capsys):
    survey = surveys["isothermal"]
    near = has_flag(survey, "damping_near_isco").sum()
    assert len(survey.select(flags="")) == len(survey)
    assert len(survey.select(flags="", flags_of=["e_damping"])) == len(survey) - near
    assert len(survey.select(flags="damping_near_isco,wide_warp")) == near
    words = [str(folder / "isothermal.h5"), "-o", str(folder / "x"), "--dpi=40", "--where=flags="]
    assert command.main(words) == 0
    assert command.main([*words, "--y=i_damping"]) == 2
    assert "no row has flags = ''" in capsys.readouterr().err


def test_the_damping_rates_are_interpolated_with_their_flags(surveys):
    survey, point = surveys["isothermal"], {"a": 13, "h0": 0.08}
    truth = dw.torque(13, 0, 0.08, 0, 0, dimensions=3)
    assert dw.interpolate(survey).flags(**point) == ""
    for column, flags in {
        "e_damping": "damping_near_isco",
        "i_damping": "damping_near_isco,wide_warp",
    }.items():
        f = dw.interpolate(survey, column)
        assert f(**point)[column] == pytest.approx(truth[column], rel=5e-3)
        assert f.flags(**point) == flags


@pytest.mark.parametrize("background", [None, "local"])
@pytest.mark.parametrize("model", [POLYTROPE, COOLING, MATCHED], ids=["polytrope", "cooling", "b"])
def test_migration_has_the_solvers_torque_and_no_damping_times(model, background):
    row = astro.migration(DISK, BINARY, 30, **model, background=background)
    disk = {"chi": 0, **{it: row[it] for it in ("h0", "p", "q")}} if background else ALPHA
    truth = dw.torque(30, **disk, field="covariant", **model)
    for name in "torque", "torque_model_error":
        assert row[name] == pytest.approx(truth[name], rel=1e-9, nan_ok=True)
    assert row["gamma0"] == pytest.approx(astro.migration(DISK, BINARY, 30)["gamma0"], rel=1e-9)
    assert np.isnan([row["eccentricity_time"], row["inclination_time"]]).all()


@pytest.mark.parametrize("gas", [None, "cooling"])
def test_migration_takes_an_array_of_cooling_times(gas):
    times, radii = np.array([[0.5], [50]]), [5, 15, 30]
    rows = astro.migration(DISK, BINARY, radii, beta_cool=times, thermodynamics=gas)
    for row, time in zip(rows, times.ravel(), strict=True):
        assert_same(row, astro.migration(DISK, BINARY, radii, beta_cool=time))
    assert rows["status"][0].tolist() == ["inside_isco", "ok", "ok"]


def test_the_damping_times_are_those_of_a_newtonian_disk_far_from_the_hole():
    """Each is the wave time of Tanaka & Ward over a coefficient of the shearing sheet."""
    a, sigma, h0 = 1e6, 1e3, 0.03
    disk = power_law(sigma, h0, a=a, r=np.geomspace(1e4, 1e8, 50))
    row = astro.migration(disk, BINARY, a, dimensions=3)
    mass, radius = 1e6 * GM_SUN / G, a * 1e6 * GM_SUN / C**2
    wave_time = h0**4 * mass / (1e-6 * sigma * radius**2) / np.sqrt(G * mass / radius**3) / YEAR
    assert row["eccentricity_time"] == pytest.approx(wave_time / 0.78563, rel=1e-3)
    assert row["inclination_time"] == pytest.approx(wave_time / 0.57278, rel=1e-3)


def test_a_matched_softening_gives_an_eccentric_orbit_the_damping_time_of_three_dimensions():
    disk, binary = power_law(h0=0.02, q=0, a=12), astro.Binary(1e6, 1, 0.5)
    flat = astro.migration(disk, binary, 12, e=1e-4, tolerance=1e-2, **MATCHED)
    thick = astro.migration(disk, binary, 12, dimensions=3)
    assert flat["eccentricity_time"] == pytest.approx(thick["eccentricity_time"], rel=0.01)


def test_migration_warns_of_the_damping_flags_and_a_dephasing_does_not():
    disk = power_law(h0=0.08, q=0, a=13)
    with pytest.warns(astro.DiskWarning) as seen:
        astro.migration(disk, BINARY, 13, dimensions=3)
    near, wide = (str(it.message) for it in seen)
    assert re.match("damping_near_isco .* eccentricity_time", near)
    assert re.match("wide_warp .* inclination_time", wide)

    warnings.simplefilter("error")
    result = astro.dephasing(disk, BINARY, years=1, a_start=13, dimensions=3)
    assert result.flags == {}
    assert len(result.plot().axes) == 3, "a fourth panel shows flags"
    assert has_flag(result.migration, "wide_warp").all()


@pytest.mark.parametrize(
    ("model", "description"),
    [
        (POLYTROPE, "3-D, adiabatic, gamma = 1.333"),
        (COOLING, "2-D, b = 0.6, cooling, covariant field, gamma = 1.333, beta_cool = 3"),
        ({"b": "Matched"}, "2-D, b = matched, adiabatic, covariant field"),
    ],
    ids=["polytrope", "cooling", "b"],
)
def test_a_dephasing_follows_the_torque_of_its_model(model, description):
    """The orbit hardly moves, so the dephasing is proportional to the torque at its start."""
    result, usual = (astro.dephasing(DISK, BINARY, years=1, a_start=30, **it) for it in (model, {}))
    ours, theirs = (dw.torque(30, **ALPHA, field="covariant", **it)["torque"] for it in (model, {}))
    assert result.total == pytest.approx(usual.total * ours / theirs, rel=1e-3)
    assert result.model_description == description


@pytest.mark.parametrize(
    ("settings", "cure"),
    [
        ({"beta_cool": 1, "dimensions": 3}, "leave out beta_cool, and choose one of its limits"),
        ({"beta_cool": 1, "thermodynamics": "adiabatic"}, "leave it out, or choose thermodyn"),
        ({"beta_cool": 1, "method": "midpoint"}, "choose spectral"),
        ({"beta_cool": 0}, "beta_cool = 0 is past its limits"),
        ({"thermodynamics": "cooling"}, "beta_cool is missing"),
        ({"dimensions": 3, "gamma": 4 / 3}, "adiabatic"),
        (POLYTROPE | {"gamma": 2}, "gamma is at most 5/3"),
        (POLYTROPE | MATCHED, "b is no parameter in three dimensions"),
        ({"b": "match"}, "b: give numbers, or the one word 'matched'"),
    ],
)
def test_contradictions_are_refused_with_the_cure(settings, cure):
    base = type("Base", (), {"modify_rhs": None})
    for call in (
        lambda: dw.torque(20, 0, 0.05, 0, 0, **settings),
        lambda: astro.migration(DISK, BINARY, 20, **settings),
        lambda: astro.dephasing(DISK, BINARY, years=1, a_start=20, **settings),
        lambda: astro.few_ode(base, DISK, **settings),
    ):
        with pytest.raises(ValueError, match=cure):
            call()


def test_an_eccentric_orbit_has_no_cooling_time():
    for call in dw.torque, dw.modes:
        with pytest.raises(ValueError, match="only for circular orbits"):
            call(20, **ALPHA, e=0.01, beta_cool=1)
    with pytest.raises(ValueError, match="only for circular orbits"):
        astro.migration(DISK, BINARY, 20, e=[0, 0.01], beta_cool=1)

"""diskwake.plot and diskwake-plot, on files that the program wrote."""

import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pytest
from matplotlib import image
from program_tools import write_files

import diskwake as dw
from diskwake import astro, plot
from diskwake.plot import errors
from diskwake.plot.__main__ import main

SPECS = {
    "grid": """
        grid: {a: [5, 6.5, 9, 20, 100], chi: [0, 0.9], h0: [0.08, 0.1]}
        cases: [{p: 0, q: 0}, {p: 1.5, q: 1}]
        output: {modes: true}
    """,
    "wide": """
        grid:
          a_over_isco: {geomspace: [2, 20, 6]}
          chi: {linspace: [-0.9, 0.9, 5]}
          h0: [0.08, 0.1, 0.12, 0.14]
          p: [-1, 0, 1, 2]
          q: 0
        solver: {tolerance: 1e-3}
    """,
    "sample": """
        grid: {h0: [0.08, 0.1], p: 0, q: 0}
        sample: {sobol: 32, a: {log: [12, 200]}, chi: {uniform: [-0.9, 0.9]}}
    """,
    "alpha": """
        grid: {a: [5, 6.5, 20, 40], chi: [0, 0.9], mdot: [0.3, 0.6, 1]}
        model: {background: alpha_disk}
        solver: {tolerance: 1e-3}
    """,
    "alpha3": """
        grid: {a: [6.5, 9, 12, 15, 20, 40], chi: [0, 0.9], mdot: 1}
        model: {background: alpha_disk, dimensions: 3}
    """,
    "modes3": """
        grid: {a: [5, 20, 40], chi: 0, h0: 0.1, p: 1, q: 0}
        model: {dimensions: 3}
        output: {modes: true}
    """,
    "eccentric": """
        grid: {a: [20, 40], chi: 0, h0: 0.15, p: 0, q: 0, e: [0, 0.01, 0.05]}
        solver: {tolerance: 1e-2}
        output: {modes: true}
    """,
    "softening": """
        grid: {a: [20, 40], chi: 0, h0: 0.1, p: 1, q: 0, b: [0.3, 0.6]}
        output: {modes: true}
    """,
    "inside": """
        grid: {a: [4, 5], chi: 0, h0: 0.1, p: 0, q: 0}
    """,
}


@pytest.fixture(scope="module")
def folder(diskwake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("plot")
    commands = ["wake --a 15 --chi 0.5 --h0 0.1 --p 1 --q 0.5 --modes 20 --map-n-r 80 -o wake.h5"]
    alpha = "--a 20 --chi 0.5 --background alpha_disk --mdot 2"
    commands.append(f"wake {alpha} --modes 3 --n-r 60 --no-map -o alpha-wake.h5")
    return write_files(diskwake, folder, SPECS, commands)


@pytest.fixture(scope="module")
def grid(folder):
    return dw.read(folder / "grid.h5")


def lines(axes, gid=None):
    return [line.get_xydata() for line in axes.lines if line.get_gid() == gid]


def test_curves_draw_each_row_once_in_its_panel(grid):
    figure = plot.curves(grid, "a", "torque", "chi")
    cases = [(h0, p) for h0 in (0.08, 0.1) for p in (0, 1.5)]
    for axes, (h0, p) in zip(figure.axes, cases, strict=True):
        assert f"h_0 = {h0}" in axes.get_title()
        for line, chi in zip(lines(axes), (0, 0.9), strict=True):
            rows = grid.select(h0=h0, p=p, chi=chi)
            np.testing.assert_array_equal(line.T, [rows["a"], rows["torque"]])


def test_local_values_are_results_and_not_axes(folder):
    survey = dw.read(folder / "alpha.h5")
    for y in ("torque", "h0"):
        figure = plot.curves(survey, y=y)
        for axes, chi in zip(figure.axes, (0, 0.9), strict=True):
            for line, mdot in zip(lines(axes), (0.3, 0.6, 1), strict=True):
                rows = survey.select(chi=chi, mdot=mdot)
                np.testing.assert_array_equal(line.T, [rows["a"], rows[y]])
    assert "alpha_disk" in figure.get_suptitle()
    cells = plot.color_map(survey).axes[1].collections[0].get_array()
    np.testing.assert_array_equal(cells, survey.select(chi=0.9)["torque"].reshape(4, 3).T)
    dots = plot.color_map(survey.select(chi=0, mdot=1), "a", "h0").axes[0].collections[0]
    np.testing.assert_array_equal(dots.get_offsets()[1:, 0], [6.5, 20, 40])


def test_the_divergence_at_the_isco_does_not_hide_the_other_rows(folder):
    survey = dw.read(folder / "alpha.h5")
    figure = pickle.loads(pickle.dumps(plot.curves(survey)))
    axes = figure.axes[0]
    assert axes.get_ylim()[0] < np.nanmin(survey["torque"]) < -10
    zero, one = axes.transData.transform([[20, 0], [20, 1]])[:, 1]
    assert one - zero > 0.1 * axes.bbox.height
    colors = plot.color_map(survey).axes[0].collections[0].norm
    assert colors(1) - colors(0) > 0.05


@pytest.mark.parametrize("y", ["power", "radial", "a_rate", "e_rate"])
def test_e_is_an_axis_of_the_rates(folder, tmp_path, y):
    survey = dw.read(folder / "eccentric.h5")
    figure = plot.curves(survey, y=y)
    for line, a in zip(lines(figure.axes[0]), (20, 40), strict=True):
        np.testing.assert_array_equal(line.T, [[0, 0.01, 0.05], survey.select(a=a)[y]])
    assert r"[\Gamma_0" in figure.axes[0].get_ylabel()
    plot.save(figure, tmp_path / "rate.png", dpi=30)


def test_the_spectrum_of_an_eccentric_orbit_sums_over_n(folder):
    survey = dw.read(folder / "eccentric.h5").select(a=20, e=0.05)
    modes = survey.modes_of(survey["index"][0])
    single, summed = plot.spectra(survey, "power").axes
    m, power = lines(single)[0].T
    np.testing.assert_array_equal(m, np.arange(modes["m"].max() + 1))
    np.testing.assert_allclose(power, np.bincount(modes["m"], modes["power"]), atol=1e-14)
    assert lines(summed)[0][-1, 1] == pytest.approx(survey["power"][0])
    assert summed.get_xlim()[0] < 0


def test_columns_that_the_orbits_lack_are_refused(folder, grid):
    with pytest.raises(ValueError, match="no meaning for eccentric orbits"):
        plot.curves(dw.read(folder / "eccentric.h5").select(e=0.05), y="torque_lindblad")
    with pytest.raises(ValueError, match="no value for circular orbits"):
        plot.curves(grid, y="e_rate")


def test_a_column_that_the_model_lacks_is_refused(grid):
    with pytest.raises(ValueError, match="no row has a value of mdot"):
        plot.curves(grid, color="mdot")


def test_labels_carry_units_and_flagged_rows_a_cross(grid):
    rows = grid.select(h0=0.1, p=0)
    figure = plot.curves(rows)
    (axes,) = figure.axes
    assert "[M]" in axes.get_xlabel()
    assert r"[\Gamma_0]" in axes.get_ylabel()
    flagged = rows.select(a=6.5, chi=0)
    assert "near_isco" in flagged["flags"][0]
    assert [6.5, flagged["torque"][0]] in lines(axes, "doubtful")[0].tolist()
    assert 20 not in lines(axes, "doubtful")[0][:, 0]
    assert "flagged" in figure.legends[0].get_texts()[-1].get_text()


def with_a_wild_row(grid, torque, **changes):
    """Return the rows of one curve, with the torque and the modes of the flagged one replaced."""
    rows = grid.select(h0=0.1, p=0, chi=0)
    results, modes = rows.results.copy(), rows.modes.copy()
    wild = results["a"] == 6.5
    results["flags"][~wild] = ""
    results["torque"][wild] = torque
    modes["torque"][modes["index"] == results["index"][wild]] = torque
    for name, value in changes.items():
        results[name][wild] = value
    return dataclasses.replace(rows, results=results, modes=modes)


def legend_texts(figure):
    return [text.get_text() for legend in figure.legends for text in legend.get_texts()]


@pytest.mark.parametrize("doubt", [{}, {"flags": "", "status": "not_converged"}])
@pytest.mark.parametrize(("torque", "end", "marker"), [(1e3, 1, "^"), (-1e3, 0, "v")])
def test_a_doubtful_row_sets_no_range_and_stays_in_sight(grid, doubt, torque, end, marker):
    rows = with_a_wild_row(grid, torque, **doubt)
    good = rows["torque"][rows["a"] > 7]
    figure = plot.curves(rows)
    (axes,) = figure.axes
    low, high = axes.get_ylim()
    assert low < good.min() < good.max() < high < low + 1.2 * np.ptp(good)
    (triangle,) = (line for line in axes.lines if line.get_gid() == "beyond")
    assert triangle.get_xydata().tolist() == [[6.5, (low, high)[end]]]
    assert triangle.get_marker() == marker
    assert lines(axes, "trusted")[0][2:, 1].tolist() == good.tolist()
    assert "1 flagged row beyond the axes" in legend_texts(figure)


def test_a_doubtful_row_sets_neither_the_x_range_nor_a_logarithmic_scale(grid):
    rows = with_a_wild_row(grid, 1e3, r_corotation=1e5).select(a=[6.5, 9, 20])
    (axes,) = plot.curves(rows, x="r_corotation", y="a").axes
    assert axes.get_xlim()[1] < 22
    assert axes.get_xscale() == "linear"
    assert lines(axes, "beyond")[0].tolist() == [[axes.get_xlim()[1], 6.5]]


def test_a_doubtful_spectrum_sets_no_range(grid):
    figure = plot.spectra(with_a_wild_row(grid, 1e3))
    for axes in figure.axes:
        assert np.abs(axes.get_ylim()).max() < 10
        assert set(lines(axes, "beyond")[0][:, 1]) == {axes.get_ylim()[1]}


def test_doubtful_rows_alone_set_the_range(grid):
    (axes,) = plot.curves(with_a_wild_row(grid, 1e3).select(a=6.5)).axes
    assert axes.get_ylim()[0] < 1e3 < axes.get_ylim()[1]


def test_a_doubtful_row_sets_no_colour_range(grid):
    rows = grid.select(h0=0.1, p=0)
    rows.results["torque"][rows["flags"] != ""] = 1e3
    assert plot.color_map(rows).axes[0].collections[0].get_clim()[1] < 10


@pytest.mark.parametrize("draw", [plot.curves, plot.color_map, plot.spectra])
def test_rows_without_a_torque_are_counted(grid, draw):
    figure = draw(grid.select(h0=0.1, p=0, a=[5, 20]))
    assert "no torque in 1 row (inside_isco)" in legend_texts(figure)


def test_figures_can_be_pickled(folder, grid):
    rows, wake = grid.select(h0=0.1, p=0, a=[9, 20, 100]), dw.read(folder / "wake.h5")
    figures = [draw(rows) for draw in (plot.curves, plot.color_map, plot.spectra)]
    for figure in [*figures, plot.profiles(wake), plot.spiral(wake)]:
        copy = pickle.loads(pickle.dumps(figure))
        assert [it.get_ylim() for it in copy.axes] == [it.get_ylim() for it in figure.axes]


def test_a_row_without_a_torque_has_no_m95(grid):
    (axes,) = plot.curves(grid.select(h0=0.1, p=0, chi=0), y="m95").axes
    assert np.isnan(lines(axes)[0][:, 1]).tolist() == [True, False, False, False, False]


def test_the_legend_names_every_parameter_of_a_case(grid):
    figure = plot.curves(grid.select(h0=0.1, chi=0.9), color="p")
    assert len(figure.axes) == 1
    assert "q = 1" in figure.legends[0].get_texts()[1].get_text()


def test_too_many_panels_hold_a_parameter_and_say_so(folder):
    with pytest.warns(UserWarning, match=r"showing only h0=0\.1, of 4"):
        figure = plot.curves(dw.read(folder / "wide.h5"))
    assert len(figure.axes) == 4
    assert "isco" in figure.axes[-1].get_xlabel()
    assert "h_0 = 0.1" in figure.texts[0].get_text()


def test_a_map_has_each_value_in_its_cell(grid):
    rows = grid.select(h0=0.1, p=0)
    axes, bar = plot.color_map(rows).axes
    cells = axes.collections[0].get_array().reshape(2, 5).filled(np.nan)
    np.testing.assert_array_equal(cells, rows["torque"].reshape(5, 2).T)
    assert [6.5, 0] in lines(axes, "doubtful")[0].tolist()
    assert r"[\Gamma_0]" in bar.get_ylabel()


@pytest.mark.parametrize(("draw", "y"), [(plot.curves, "torque"), (plot.color_map, "chi")])
def test_a_sample_is_drawn_as_dots(folder, draw, y):
    survey = dw.read(folder / "sample.h5")
    axes, rows = draw(survey).axes[0], survey.select(h0=0.08)
    assert not lines(axes)
    np.testing.assert_array_equal(axes.collections[0].get_offsets().T, [rows["a"], rows[y]])


def test_a_spectrum_sums_to_the_torque(grid):
    rows = grid.select(h0=0.1, p=0, chi=0, a=[5, 6.5, 20])
    figure = plot.spectra(rows, "torque_lindblad")
    sums = [line[-1, 1] for line in lines(figure.axes[1])]
    assert sums == pytest.approx(rows["torque_lindblad"][1:], abs=1e-5)
    assert "near_isco" in figure.legends[0].get_texts()[0].get_text()


def half_lengths(axes):
    """The x of each error bar, and half its length, in ascending order of x."""
    ends = errors.bar_ends(axes)
    ends = ends[np.argsort(ends[:, 0, 0], kind="stable")]
    return ends[:, 0, 0], (ends[:, 1, 1] - ends[:, 0, 1]) / 2


def test_a_curve_has_its_errors_as_bars_and_the_legend_gives_short_ones_as_a_number(grid):
    rows = grid.select(h0=0.1, p=0, chi=0, a=[9, 20, 100])
    rows.results["torque_error"] = [1e-7, 3e-7, 2e-7]
    assert legend_texts(plot.curves(rows))[0] == r"numerical error at most $3\times10^{-7}$"
    rows.results["torque_error"] = [0.1, 0.3, 0.2]
    figure = plot.curves(rows)
    np.testing.assert_allclose(half_lengths(figure.axes[0]), [[9, 20, 100], [0.1, 0.3, 0.2]])
    assert figure.axes[0].get_ylim()[1] > rows["torque"][1] + 0.3
    assert "numerical error" in legend_texts(figure)
    assert not errors.bar_ends(plot.curves(rows, y="m95").axes[0]).size


def test_the_bars_of_a_rate_follow_the_rule_of_the_manual(folder):
    rows = dw.read(folder / "eccentric.h5").select(a=20)
    rows.results[["torque", "torque_error", "a_rate"]] = (0.5, 0.01, -3)
    _, found = half_lengths(plot.curves(rows, y="a_rate").axes[0])
    np.testing.assert_allclose(found, [0.06, 0.03, 0.03])  # the first orbit is circular


def test_dots_and_modes_have_bars(folder, grid):
    rows = dw.read(folder / "sample.h5").select(h0=0.1)
    expected = rows["torque_error"][np.argsort(rows["a"])]
    np.testing.assert_allclose(half_lengths(plot.curves(rows).axes[0])[1], expected, atol=1e-14)
    row = grid.select(h0=0.1, p=0, chi=0, a=20)
    expected = row.modes_of(row["index"][0])["torque_error"]
    np.testing.assert_allclose(half_lengths(plot.spectra(row).axes[0])[1], expected, atol=1e-14)


def test_three_dimensions_have_a_band_for_the_error_of_the_model(folder):
    rows = dw.read(folder / "alpha3.h5").select(chi=0.9)
    figure = plot.curves(rows)
    (band,) = (it for it in figure.axes[0].collections if it.get_gid() == "model_error")
    x, y = band.get_paths()[0].vertices.T
    expected = rows["torque_model_error"] + rows["h0"] ** 2 * np.abs(rows["torque"])
    np.testing.assert_allclose([np.ptp(y[x == a]) / 2 for a in rows["a"]], expected)
    assert "error of the 3-D model" in legend_texts(figure)


def test_an_ordinary_flagged_value_stays_within_the_axes(grid):
    figure = plot.curves(with_a_wild_row(grid, -0.5))
    assert figure.axes[0].get_ylim()[0] < -0.5
    assert not lines(figure.axes[0], "beyond")
    assert "flagged or not converged" in legend_texts(figure)


def test_many_wild_values_make_no_pile_and_do_not_hide_the_others(grid):
    rows = grid.select(h0=0.1, a=[6.5, 9, 20, 100])
    wild = rows["a"] == 6.5
    rows.results["flags"], rows.results["torque"][wild] = np.where(wild, "near_isco", ""), -300
    for axes in plot.curves(rows).axes:
        assert not lines(axes, "beyond")
        zero, one = axes.transData.transform([[20, 0], [20, 1]])[:, 1]
        assert one - zero > 0.05 * axes.bbox.height


def test_the_legend_lists_only_what_is_drawn(grid):
    figure = plot.curves(with_a_wild_row(grid, -1e3))
    assert "flagged or not converged" not in legend_texts(figure), "its cross is beyond the axes"
    markers = [it.get_marker() for it in figure.legends[0].legend_handles]
    assert [it for it in markers if it != "None"] == ["v"]
    rows = grid.select(h0=0.1, p=0)
    rows.results["torque"][rows["chi"] == 0] = np.nan
    assert [it for it in legend_texts(plot.curves(rows)) if "chi" in it] == [r"$\chi = 0.9\,$"]


def test_an_axis_ends_where_its_parameter_does(folder, grid):
    assert plot.color_map(grid.select(h0=0.1, p=0)).axes[0].get_ylim() == (-0.45, 1)
    rows = dw.read(folder / "wide.h5").select(h0=0.1, p=0)
    assert plot.color_map(rows).axes[0].get_ylim() == (-1, 1)
    rows.results["chi"] *= 1.1
    assert plot.curves(rows, x="chi", color="a").axes[0].get_xlim() == (-1, 1)
    assert plot.color_map(dw.read(folder / "eccentric.h5")).axes[0].get_xlim()[0] == 0


def test_the_legend_of_a_map_explains_each_grey_cell(folder, grid):
    rows = grid.select(h0=0.1, p=0)
    for figure, expected in [
        (plot.color_map(rows), ["no torque in 1 row (inside_isco)"]),
        (plot.color_map(rows.subset(np.isfinite(rows["torque"]))), ["no row"]),
        (plot.color_map(dw.read(folder / "eccentric.h5"), color="e_rate"), ["no value of e_rate"]),
        (plot.color_map(rows.select(a=[20, 100])), []),
    ]:
        patches = [it for legend in figure.legends for it in legend.get_patches()]
        assert [it.get_label() for it in patches] == expected
        assert all(it.get_facecolor() == figure.axes[0].get_facecolor() for it in patches)


def test_two_and_three_dimensions_are_overlaid_and_labelled_by_what_differs(folder):
    flat = dw.read(folder / "alpha.h5").select(mdot=1)
    thick = dw.read(folder / "alpha3.h5")
    figure = plot.curves([flat, thick])
    (axes,) = figure.axes
    drawn = [line for line in axes.lines if line.get_gid() is None]
    expected = [it.select(chi=chi) for it in (flat, thick) for chi in (0, 0.9)]
    for line, rows in zip(drawn, expected, strict=True):
        np.testing.assert_array_equal(line.get_data(), [rows["a"], rows["torque"]])
    assert [it.get_linestyle() for it in drawn] == ["-", "-", "--", "--"]
    assert drawn[0].get_color() == drawn[2].get_color() != drawn[1].get_color()
    assert {
        r"thermodynamics: adiabatic,  dimensions: 2,  $b = 0.6\,$",
        "thermodynamics: locally_isothermal,  dimensions: 3",
    } < set(legend_texts(figure))
    assert figure.get_suptitle() == "$\\dot m = 1\\,$\nbackground: alpha_disk"


def test_a_survey_without_a_parameter_joins_each_of_its_panels(folder):
    flat, thick = dw.read(folder / "softening.h5"), dw.read(folder / "modes3.h5")
    assert len(lines(plot.curves([flat, thick], x="a").axes[0])) == 3
    for axes, b in zip(plot.curves([flat, thick], "a", color="chi").axes, (0.3, 0.6), strict=True):
        for line, rows in zip(lines(axes), (flat.select(b=b), thick), strict=True):
            np.testing.assert_array_equal(line[:, 1], rows["torque"])


def test_surveys_of_one_model_differ_by_a_parameter_a_setting_or_a_name(grid):
    thin, thick = (grid.select(h0=h0, p=0, chi=0) for h0 in (0.08, 0.1))
    coarse = dataclasses.replace(thin, settings={**thin.settings, "tolerance": 0.01})
    for surveys, expected in [
        ([thin, thick], [r"$h_0 = 0.08\,$", r"$h_0 = 0.1\,$"]),
        ([thin, coarse], ["tolerance: 1e-06", "tolerance: 0.01"]),
        ([thin, thin], ["survey 1", "survey 2"]),
        ({"old": thin, "new": thin}, ["old", "new"]),
    ]:
        assert legend_texts(plot.curves(surveys))[:2] == expected


def test_the_dephasing_names_its_disk_and_model_and_shows_the_first_year():
    binary = astro.Binary(1e6, 30, 0.9)
    with pytest.warns(astro.DiskWarning):
        result = astro.dephasing(astro.alpha_disk(1e6, 0.9), binary, years=4, a_end="plunge")
    axes = result.plot().axes[0]
    assert "alpha disk" in axes.get_title()
    assert "2-D, b = 0.6" in axes.get_title()
    early = np.interp(1, result.time, result.phase)
    assert early < 0.01 * result.total
    zero, first_year = axes.transData.transform([[0, 0], [1, early]])[:, 1]
    assert first_year - zero > 0.2 * axes.bbox.height
    assert half_lengths(axes)[1] == pytest.approx([result.error])


def test_the_spiral_puts_the_secondary_at_its_orbit(folder):
    (picture,) = plot.spiral(dw.read(folder / "wake.h5")).axes[0].images
    pixels = picture.get_array()
    x, y = np.meshgrid(*2 * [np.linspace(*picture.get_extent()[:2], len(pixels))])

    def crest(radius):
        ring = np.abs(np.hypot(x, y) - radius) < 0.1
        return np.arctan2(y, x)[ring][pixels[ring].argmax()]

    assert picture.origin == "lower"
    assert crest(15) == pytest.approx(0, abs=0.05)
    assert crest(18) < -0.1, "the outer arm trails"
    assert crest(12) > 0.1, "the inner arm leads"
    assert pixels.mask[np.hypot(x, y) < 4].all()


def test_rows_near_corotation_set_the_range_and_get_a_ring(folder):
    survey = dw.read(folder / "alpha3.h5")
    ringed = survey.select(flags="near_corotation")
    assert 0 < len(ringed) < len(survey)
    figure = plot.curves(survey)
    (axes,) = figure.axes
    low, high = axes.get_ylim()
    assert low < survey["torque"].min() < -10
    assert survey["torque"].max() < high
    assert any(0 < tick < high for tick in axes.get_yticks())
    (rings,) = lines(axes, "near_corotation")
    assert rings.tolist() == np.transpose([ringed["a"], ringed["torque"]]).tolist()
    assert lines(axes, "doubtful") == []
    assert figure.legends[0].texts[-1].get_text() == "near_corotation"
    assert figure.get_suptitle().endswith("\nbackground: alpha_disk,  dimensions: 3")
    assert "nan" not in figure.get_suptitle()


@pytest.mark.parametrize(
    ("words", "picture"),
    [
        ("grid.h5 --y m95 --where p=0 h0=0.1 flags=", "grid-curves.png"),
        ("grid.h5 --kind map --where p=1.5", "grid-map.png"),
        ("grid.h5 --kind modes --where index=12,13", "grid-modes.png"),
        ("alpha3.h5 --kind map", "alpha3-map.png"),
        ("modes3.h5 --kind modes", "modes3-modes.png"),
        ("softening.h5 modes3.h5 --kind modes --where b=0.6", "softening-modes3-modes.png"),
        ("wake.h5 alpha-wake.h5 --label A --label B", "wake-alpha-wake-profiles.png"),
        ("wake.h5", "wake-wake.png"),
        ("wake.h5 --kind profiles -o near", "near.png"),
        ("alpha-wake.h5", "alpha-wake-profiles.png"),
        ("wake.h5 --kind modes", "wake-modes.png"),
    ],
)
def test_the_command_draws(folder, monkeypatch, capsys, words, picture):
    monkeypatch.chdir(folder)
    assert main([*words.split(), "--dpi=50"]) == 0
    assert capsys.readouterr() == (f"{picture}\n", "")
    assert image.imread(picture)[..., :3].std() > 0.05


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("missing.h5", "No such file"),
        ("grid.yaml", "not an HDF5 file"),
        ("grid.h5 --y torq", "use one of index, a, chi"),
        ("grid.h5 --y status", "plot a column of numbers"),
        ("grid.h5 --x status", "plot a column of numbers"),
        ("grid.h5 --where h0=0.11", "the nearest is 0.1"),
        ("grid.h5 --where h0=thin", "give a number"),
        ("grid.h5 --kind wake", "is a survey"),
        ("grid.h5 --kind modes", "too many spectra"),
        ("grid.h5 --kind map --x b", "two parameters that vary"),
        ("grid.h5 -o grid.h5", "not supported"),
        ("sample.h5 --kind modes", "modes: true"),
        ("inside.h5", "inside_isco"),
        ("alpha3.h5 --y m45_lindblad", "no meaning in three dimensions"),
        ("alpha3.h5 --color torque_corotation", "no meaning in three dimensions"),
        ("alpha3.h5 --kind map --x b", "no meaning in three dimensions"),
        ("modes3.h5 --kind modes --y torque_inner", "no meaning in three dimensions"),
        ("wake.h5 --x a", "no meaning"),
        ("alpha.h5 alpha3.h5 --kind map", "shows one file"),
        ("alpha.h5 alpha3.h5 --label A", "a different text for each"),
        ("alpha.h5 alpha3.h5 --where mdot=0.3", "alpha3.h5: no row has mdot = 0.3"),
        ("alpha.h5 alpha3.h5 --y torque_lindblad", "no meaning in three dimensions"),
    ],
)
def test_the_command_refuses(folder, monkeypatch, capsys, words, message):
    monkeypatch.chdir(folder)
    assert main(words.split()) == 2
    assert message in capsys.readouterr().err


def test_the_command_as_a_process(folder, tmp_path):
    words = [folder / "wide.h5", "-o", tmp_path / "a b.pdf"]
    done = subprocess.run([sys.executable, "-m", "diskwake.plot", *words], capture_output=True)
    assert done.returncode == 0
    assert done.stderr.endswith(b"diskwake-plot: showing only h0=0.1, of 4 values\n")
    assert (tmp_path / "a b.pdf").read_bytes().startswith(b"%PDF")

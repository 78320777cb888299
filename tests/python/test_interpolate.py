"""diskwake.interpolate, on tables whose columns hold known functions."""

import doctest
import pickle

import interpolation_speed
import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from scipy.interpolate import CubicSpline

import diskwake as dw

FIXED = {"a": 20.0, "chi": 0.5, "h0": 0.05, "p": 1.0, "q": 0.5, "b": 0.6, "e": 0.0}
ROW = dw.torque(**FIXED)
RADII = np.geomspace(8, 80, 13)


def table(functions, **axes):
    """Return rows like those of dw.torque on a grid. Each column is a function of the axes."""
    mesh = dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
    rows = np.full([len(values) for values in axes.values()], ROW)
    rows["torque_error"], rows["flags"] = 0, ""
    rows[["torque_corotation", "torque_inner", "torque_outer", "power", "radial", "a_rate"]] = (
        np.nan
    )
    for name, values in (mesh | {name: it(**mesh) for name, it in functions.items()}).items():
        rows[name] = values
    if "e" in axes:
        rows["e_rate"][rows["e"] == 0] = np.nan
    return rows


def without_torque(rows, where):
    rows = rows.copy()
    rows["status"][where] = "inside_isco"
    for name in dw.COLUMNS:
        if rows.dtype[name].kind == "f":
            rows[name][where] = np.nan
    return rows


def points(f, count=300):
    random = np.random.default_rng(1)
    return {name: random.uniform(it[0], it[-1], count) for name, it in f.axes.items()}


def wavy(a, chi):
    return np.sin(2 * np.log(a) + chi) + chi**2


WAVY = table({"torque": wavy}, a=RADII, chi=np.linspace(-0.9, 0.9, 7))
ECCENTRIC = {
    "torque": lambda a, e: np.log(a) - 30 * e**2 / (1 + (e / 0.15) ** 2),
    "radial": lambda a, e: 40 * e**2 * np.sqrt(a) / (1 + (e / 0.1) ** 2) ** 1.5,
    "e_rate": lambda a, e: -4 * a / (1 + (e / 0.1) ** 2) ** 1.5,
}


def test_it_is_exact_for_the_polynomials_that_each_axis_can_hold():
    def polynomial(a, chi, h0, p, q):
        return np.log(a) ** 3 * (1 - chi) + p**2 * chi - q**3 * np.log(h0) - 9

    axes = {"a": RADII[::2], "chi": [0.9, 0], "h0": [0.01, 0.1], "p": [0, 2, 1.5], "q": range(4)}
    f = dw.interpolate(table({"torque": polynomial}, **axes), "torque")
    assert (list(f.axes), f.fixed) == (list(axes), {"b": 0.6, "e": 0})
    where = points(f, 3000)
    np.testing.assert_allclose(f(**where).torque, polynomial(**where), atol=1e-10)


def test_without_holes_it_is_scipys_spline_along_each_axis():
    along_a = CubicSpline(np.log(RADII), WAVY["torque"])(np.log(33))
    expected = CubicSpline(WAVY["chi"][0], along_a)(0.2)
    assert dw.interpolate(WAVY)(a=33, chi=0.2).torque == pytest.approx(expected, rel=1e-12)


def test_a_power_law_is_exact():
    f = dw.interpolate(table({"torque": lambda h0: -(h0**-2)}, h0=np.geomspace(1e-3, 0.1, 4)))
    assert f(h0=0.05).torque == pytest.approx(-400, rel=1e-12)


def test_scalars_arrays_the_lean_call_and_a_pickled_copy_agree():
    f = dw.interpolate(table(ECCENTRIC, a=RADII, e=[0, 0.03, 0.1, 0.3]), list(ECCENTRIC))
    a, e = [8, 9.5, RADII[4], 80], [0, 0.01, 0.1, 0.3]
    many = pickle.loads(pickle.dumps(f))(a=np.c_[a], e=e, chi=0.5)
    for i, j in np.ndindex(4, 4):
        one = pickle.loads(pickle.dumps(f(e=e[j], a=a[i])))
        lean = f.scalar(a[i], e[j])
        assert lean == pytest.approx([one.torque, one["radial"], one.e_rate], rel=1e-14, abs=0)
        assert one == pytest.approx({name: it[i, j] for name, it in many.items()}, rel=1e-12)
        assert type(one.torque) is type(f(a=np.array(a[i]), e=e[j]).torque) is float
    assert f(a=np.empty((0, 2)), e=0).torque.shape == f.flags(a=np.empty((0, 2)), e=0).shape


def shuffled(rows):
    return np.random.default_rng(0).permutation(rows.ravel())


@pytest.mark.parametrize(
    "change",
    [
        shuffled,
        lambda rows: np.concatenate([rows, rows[:2]]),
        lambda rows: pd.DataFrame(shuffled(rows)),
        lambda rows: Table(shuffled(rows)),
        lambda rows: {"a": np.c_[RADII], "chi": rows["chi"][0], "torque": rows["torque"]},
    ],
)
def test_the_order_and_container_of_the_rows_do_not_matter(change):
    found, expected = (dw.interpolate(it)(a=33, chi=0.2).torque for it in (change(WAVY), WAVY))
    assert found == pytest.approx(expected, rel=1e-14, abs=0)  # BLAS may differ in the last bit


def indexed(rows):
    return pd.DataFrame(shuffled(rows)).set_index(["chi", "a"])


@pytest.mark.parametrize(
    "change",
    [
        indexed,
        lambda rows: indexed(rows)[["torque"]],
        lambda rows: indexed(rows)["torque"],
        lambda rows: indexed(rows).reset_index("a"),
        lambda rows: pd.DataFrame(rows.ravel()).set_index(["a", "chi"], drop=False),
        lambda rows: pd.DataFrame(rows.ravel()).set_index("index"),
        lambda rows: indexed(rows).to_xarray(),
        lambda rows: indexed(rows).to_xarray()["torque"],
        lambda rows: indexed(rows)[["torque"]].to_xarray().assign_coords(h0=0.05).transpose(),
        lambda rows: indexed(rows).to_xarray().sortby("a", ascending=False).stack(row=["a", "chi"]),
    ],
)
def test_the_axes_may_be_in_an_index_or_be_dimensions(change):
    found, expected = (dw.interpolate(it)(a=33, chi=0.2).torque for it in (change(WAVY), WAVY))
    assert found == pytest.approx(expected, rel=1e-14, abs=0)


def test_dimensions_of_ones_own_are_the_axes():
    x, y = np.ix_(range(4), range(5))
    frame = pd.DataFrame(x * y**2).rename_axis(index="x", columns="y").stack().rename("z")
    for it in frame, frame.to_xarray():
        assert dw.interpolate(it, "z")(x=2.5, y=1.5).z == pytest.approx(2.5 * 1.5**2)


@pytest.mark.parametrize("radius", ["a", "a_over_isco"])
@pytest.mark.parametrize("form", [lambda it: it, lambda it: it.set_index(["a", "chi"])])
def test_single_precision_keeps_the_ends_and_the_fixed_values(radius, form):
    axes = {radius: np.c_[np.geomspace(3.3, 70 / 3, 7)], "chi": np.linspace(-0.3, 0.998, 5)}
    a = axes[radius] * (dw.isco(axes["chi"]) if radius == "a_over_isco" else 1)
    a, chi = (it.ravel() for it in np.broadcast_arrays(a, axes["chi"]))
    frame = pd.DataFrame({"a": a, "chi": chi, "h0": 0.1 / 3, "torque": wavy(a, chi)})
    f, exact = dw.interpolate(form(frame.astype("f4"))), dw.interpolate(frame)
    assert list(f.axes) == [radius, "chi"]
    assert f.axes["chi"][[0, -1]].tolist() == [-0.3, 0.998]
    assert f(**axes, h0=0.1 / 3).torque == pytest.approx(exact(**axes).torque, abs=1e-5)
    assert f.scalar(70 / 3, 0.998) == pytest.approx(exact.scalar(70 / 3, 0.998), abs=1e-5)
    with pytest.raises(dw.OutsideGridError):
        f.scalar(5, 0.9981)


def test_the_gradient_is_that_of_the_values():
    rows = table(ECCENTRIC, a=RADII, e=[0, 0.01, 0.03, 0.1, 0.3])
    f = dw.interpolate(rows, list(ECCENTRIC))
    where = points(f)
    for axis in f.axes:
        step = 1e-5 * where[axis]
        above, below = (f(**where | {axis: where[axis] + it}) for it in (step, -step))
        for name in ECCENTRIC:
            expected = (above[name] - below[name]) / (2 * step)
            assert f.gradient(**where)[name][axis] == pytest.approx(expected, rel=1e-4, abs=1e-6)
    assert f.gradient(a=20, e=0).torque.e == pytest.approx(0, abs=1e-10)
    assert np.isnan(f.gradient(a=200, e=0, outside="nan").torque.a)


@pytest.mark.parametrize("seed", range(40))
def test_any_values_and_holes_give_the_nodes_back_with_a_finite_error(seed):
    random = np.random.default_rng(seed)
    names = random.permutation(["a", "chi", "h0", "e"])[: random.integers(1, 5)].tolist()
    axes = {it: np.cumsum(random.uniform(0.01, 0.1, random.integers(2, 9))) for it in names}
    if "e" in axes and seed % 2:
        axes["e"][0] = 0
    mesh = dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
    scale = 10.0 ** random.integers(-200, 200)
    y = scale * (random.normal(size=mesh[names[0]].shape) + random.choice([0, 10]))
    y[random.random(y.shape) < random.choice([0, 0.1, 0.4])] = np.nan
    y.flat[0] = scale
    f = dw.interpolate(mesh | {"y": y}, "y", axes=names, outside="nan")
    np.testing.assert_allclose(f(**mesh).y / scale, y / scale, atol=1e-8)
    where = points(f)
    values, errors = f(**where).y, f.error(**where).y
    assert np.isfinite(values).tolist() == (np.isfinite(errors) & (errors > 0)).tolist()


def test_one_bad_corner_does_not_spoil_the_error_of_smooth_cells():
    rows = table({"torque": wavy}, a=np.geomspace(8, 80, 17), chi=np.linspace(-0.9, 0.9, 9))
    where = {"a": np.c_[np.geomspace(15, 79, 20)], "chi": np.linspace(-0.1, 0.89, 20)}
    before = dw.interpolate(rows).error(**where).torque
    rows["torque"][0, 0] += 100
    f = dw.interpolate(rows)
    assert np.all(f.error(**where).torque <= 1.2 * before)
    assert f.error(a=8.3, chi=-0.85).torque > 10


@pytest.mark.parametrize("columns", [1, 8])
def test_building_takes_little_memory_for_a_million_rows_in_six_dimensions(columns):
    assert interpolation_speed.growth_in_memory(columns) < 4 * 8e6 * columns + 50e6


def test_any_columns_can_be_the_axes():
    x, y = np.ix_(range(4), range(5))
    f = dw.interpolate({"a": 10 + x + y, "x": x, "y": y, "z": x * y**2}, "z", axes=["y", "x"])
    assert f.scalar(1.5, 2.5) == pytest.approx([2.5 * 1.5**2])


@pytest.mark.parametrize("count", [3, 5, 9, 17, 33])
def test_the_error_bounds_the_true_one_and_falls_with_it(count):
    axes = {"a": np.geomspace(8, 80, count), "chi": np.linspace(-0.9, 0.9, count)}
    f = dw.interpolate(table({"torque": wavy}, **axes))
    where = points(f)
    true, said = np.abs(f(**where).torque - wavy(**where)), f.error(**where).torque
    assert np.all(true <= said)
    assert said.max() <= f.errors.torque < 60 * true.max()


def test_the_error_is_local_and_on_a_node_is_the_solvers():
    rows = table({"torque": lambda a: 3 * np.tanh(a - 10)}, a=np.linspace(8, 40, 33))
    rows["torque_error"] = 1e-6
    f = dw.interpolate(rows, "torque")
    assert f.error(a=10.5).torque > 1e3 * f.error(a=35.5).torque
    assert f.error(a=10).torque == pytest.approx(1e-6)
    assert str(f).splitlines()[-1].split()[::3] == ["torque", "a"]


@pytest.mark.parametrize(
    "e",
    [
        np.linspace(0, 0.4, 17),
        np.r_[0, np.geomspace(0.01, 0.4, 12)],
        np.r_[0, 1e-9, np.linspace(0.025, 0.4, 16)],
        np.r_[1e-4, np.linspace(0.025, 0.4, 16)],
        np.geomspace(1e-4, 0.4, 30)[np.r_[0, 9:30]],
    ],
    ids=["linear", "geometric", "zero and tiny", "tiny", "tiny and geometric"],
)
def test_columns_are_even_in_e_and_have_their_limits_at_zero(e):
    rows = table(ECCENTRIC, a=RADII, e=e)
    rows["torque"][rows["e"] == 0] += 1e-5 * (e[1] < 1e-3)  # the solver's error
    f = dw.interpolate(rows, list(ECCENTRIC))
    where = points(f)
    where["e"][:4] = 0, 1e-12, 1e-6, 1e-3
    for name, function in ECCENTRIC.items():
        found, true = f(**where)[name], function(**where)
        np.testing.assert_allclose(found, true, rtol=1e-2)
        assert np.all(np.abs(found - true) <= f.error(**where)[name] + 1e-13 * np.abs(true))
    first, second = (f(a=20, e=it).torque - f(a=20, e=0).torque for it in (1e-5, 2e-5))
    assert second == pytest.approx(4 * first, rel=1e-2)


def test_an_axis_of_e_that_starts_well_above_zero_stops_there():
    f = dw.interpolate(table(ECCENTRIC, a=RADII, e=[0.01, 0.2, 0.3]))
    assert "torque_lindblad" not in f.columns
    with pytest.raises(dw.OutsideGridError, match=r"e from 0\.01 to 0\.3"):
        f(a=20, e=0.005)


HOLED = without_torque(WAVY, WAVY["a"] < 14 - 9 * WAVY["chi"])


def test_holes_spoil_only_their_own_cells():
    f = dw.interpolate(HOLED, outside="nan")
    where = points(f, 1000)
    found, has_hole = f(**where).torque, np.char.find(f.statuses(**where), "inside_isco") >= 0
    assert np.isnan(found).tolist() == has_hole.tolist()
    assert 50 < has_hole.sum() < 300
    true = np.abs(found - wavy(**where))[~has_hole]
    assert np.all(true <= f.error(**where).torque[~has_hole])
    assert np.median(true) < 1e-4


@pytest.mark.parametrize("pole", [7.999, 80.01])
def test_a_divergence_at_the_end_of_an_axis_does_not_spread(pole):
    def diverging(a):
        return np.cos(np.log(a)) + 0.1 / (a - pole)

    f, a = dw.interpolate(table({"torque": diverging}, a=RADII)), np.geomspace(12, 53, 50)
    assert f(a=a).torque == pytest.approx(diverging(a), abs=2e-3)


def test_a_point_on_a_line_of_nodes_needs_no_row_beside_that_line():
    f = dw.interpolate(without_torque(WAVY, WAVY["chi"] != WAVY["chi"][0, 4]))
    assert f(a=9, chi=0.3).torque == pytest.approx(wavy(9, 0.3), abs=1e-3)
    assert f.statuses(a=9, chi=0.3) == "ok"


def test_the_slope_is_continuous_across_nodes_beside_holes():
    f, step = dw.interpolate(HOLED, outside="nan"), 1e-6
    for name, other, values in ("a", "chi", [-0.5, 0.1, 0.7]), ("chi", "a", [13, 15, 19]):
        where = f.axes[name][1:-1] + step * np.c_[[-1, 0, 1]]
        for value in values:
            below, above = np.diff(f(**{name: where, other: value}).torque, axis=0) / step
            assert np.nanmax(np.abs(above - below)) < 1e-4


def test_flags_and_statuses_are_those_of_the_corners():
    rows = WAVY.copy()
    rows["flags"][0, 0], rows["flags"][1, 1] = "near_isco,far_field", "far_field,table_edge"
    rows["status"][2, 2] = "not_converged"
    f = dw.interpolate(rows)
    assert f.flags(a=9, chi=-0.8) == "far_field,near_isco,table_edge"
    assert f.flags(a=[8, 70, 99], chi=-0.8, outside="nan").tolist() == [
        "far_field,near_isco",
        "",
        "outside_grid",
    ]
    assert f.statuses(a=[9, 11], chi=-0.5).tolist() == ["ok", "not_converged,ok"]


@pytest.mark.parametrize(
    ("point", "reason", "clamped"),
    [
        ({"a": 81, "chi": 0}, "a = 81 is outside the grid, which has a from 8 to 80", (80, 0)),
        ({"a": 30, "chi": 1}, "chi = 1 is outside", (30, 0.9)),
        ({"a": 30, "chi": 0, "h0": 0.06}, "which has only h0 = 0.05", (30, 0)),
        ({"a": 30, "chi": 0, "e": 0.1}, "which has only e = 0", (30, 0)),
        ({"a": np.nan, "chi": 0}, "a = nan", None),
        ({"a": 13, "chi": 0.1}, r"next to a row without torque \(inside_isco\)", None),
    ],
)
def test_it_never_extrapolates_silently(point, reason, clamped):
    f = dw.interpolate(HOLED, "torque")
    two = {name: [(FIXED | {"a": 50})[name], value] for name, value in point.items()}
    for call, where in (f, point), (f, two), (f.error, point):
        with pytest.raises(dw.OutsideGridError, match=reason + ".*outside='nan'"):
            call(**where)
    assert np.isnan(f(**two, outside="nan").torque).tolist() == [False, True]
    assert np.isnan(dw.interpolate(HOLED, outside="nan")(**point).torque)
    if clamped:
        assert [f(**point, outside="clamp").torque] == pytest.approx(f.scalar(*clamped))
        assert f.error(**point, outside="clamp").torque == np.inf
    else:
        with pytest.raises(dw.OutsideGridError, match=reason):
            f(**point, outside="clamp")


def test_rounding_does_not_put_a_point_outside():
    f = dw.interpolate(WAVY)
    found = f(a=np.exp(np.log(80)) + 1e-14, chi=-0.9 - 2e-16, h0=0.15 / 3).torque
    assert found == pytest.approx(wavy(80, -0.9), rel=1e-12)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda f: f(a=20), TypeError, "chi is missing: give a, chi"),
        (lambda f: f(a=20, chi=0, spin=0), TypeError, "unknown parameter 'spin'"),
        (lambda f: f(a=20, chi=0, mdot=1), ValueError, "mdot is no input of this table"),
        (lambda f: f(a=20j, chi=0), ValueError, "complex"),
        (lambda f: f(a=20, chi=0, outside="wrap"), ValueError, "raise, nan, clamp"),
        (lambda f: f(a=20, chi=0).e_rate, AttributeError, "there are torque"),
        (lambda f: f.scalar(20), TypeError, "give a, chi, in that order"),
        (lambda f: f.scalar(200, 0), dw.OutsideGridError, "a = 200"),
    ],
)
def test_a_bad_call_is_refused_with_the_cure(call, error, message):
    with pytest.raises(error, match=message):
        call(dw.interpolate(WAVY))


def scattered(name):
    rows = table({}, a=RADII)
    rows[name] = np.random.default_rng(0).uniform(0.02, 0.1, len(RADII))
    rows["q"] = 1  # which agrees with a constant h0, as in one disk
    return rows


@pytest.mark.parametrize(
    ("rows", "keywords", "message"),
    [
        (WAVY.ravel()[1:], {}, r"13 of a x 7 of chi.*lacks 1, such as a = 8, chi = -0\.9"),
        (scattered("p"), {}, "make 169 points, but it has 13 rows"),
        (scattered("h0"), {}, "make 169 points, but it has 13 rows"),
        (WAVY[["a", "torque"]], {}, "have the same a but not the same torque"),
        (WAVY, {"axes": "a"}, "have the same a but not the same chi"),
        ({"a": [8, 9], "chi": [0, np.nan], "torque": 1}, {}, "row 1 has no value of chi"),
        ({"a;torque": ["8;1", "9;2"]}, {}, r"none of the columns a, .*but \['a;torque'\]"),
        (ROW, {}, "no parameter varies"),
        (WAVY[:0], {}, "no rows"),
        (without_torque(WAVY, ...), {}, "no row has a torque: their status is inside_isco"),
        (WAVY, {"columns": "e_rate"}, "no row has a value of e_rate"),
        (WAVY, {"columns": "status"}, "holds no real numbers"),
        (WAVY, {"columns": "troque"}, "no column 'troque': use one of"),
    ],
)
def test_a_bad_table_is_refused_with_the_reason(rows, keywords, message):
    with pytest.raises(ValueError, match=message):
        dw.interpolate(rows, **keywords)


def test_the_example_in_the_docstring():
    assert doctest.testmod(dw.interpolation.function) == (0, 3)


@pytest.mark.filterwarnings("error")
def test_a_hole_in_a_column_that_spans_decades_raises_no_warning():
    a = np.geomspace(10, 40, 9)
    f = dw.interpolate({"a": a, "torque": np.where(a == a[4], np.nan, np.exp(a / 3))})
    assert np.isnan(f.error(a=a, outside="nan").torque).tolist() == (a == a[4]).tolist()

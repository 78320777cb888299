"""Figs. 5 to 14 show the paper's features, and agree with GRTools and the reference solver."""

import numpy as np
import pytest
from figure_tools import at, curve, curves, draw, stated, stored
from reference.pressureless import pressureless_torque

from diskwake.studies.validation.claims import GRTOOLS, GRTOOLS_TOLERANCE

# The stored torques have the radiative boundary, and the figures the paper's, which reflects.
REFLECTION = 0.03
# The torques of GRTools stop at m = 80. For q = 0 the higher modes add little.
PUBLISHED = {(a, chi): torque for (a, chi, p, q), torque in GRTOOLS.items() if p == q == 0}
FLAT = {"chi": 0, "h0": 0.05, "p": 0, "q": 0, "b": 0.6}


@pytest.fixture
def figures(diskwake, root, tmp_path):
    return lambda number: draw(number, root / "surveys" / "paper", tmp_path)


def without(values, *names):
    return {name: value for name, value in values.items() if name not in names}


def panel(figure, p, q, boundary="paper"):
    """Return the panel of Fig. 6 or 7 that is marked with p and q, in the boundary's column."""
    grid = np.reshape(figure.axes, (2, -1))
    (column,) = (it for it in grid.T if it[0].get_title().endswith(f"boundary: {boundary}"))
    (axes,) = (it for it in column if stated(it.texts[0].get_text()) == {"p": p, "q": q})
    assert column[1].get_xlabel().startswith("$a")
    assert axes.get_ylabel() == (r"$T\ \ [\Gamma_0]$" if axes in grid[:, 0] else "")
    return axes


def test_fig_5_relativity_raises_the_torque_only_where_density_rises_outward(figures):
    (axes,) = figures(5)["fig05"].axes
    assert stated(axes.get_title()) == {"a": 12, "h0": 0.05, "b": 0.6}
    assert axes.get_xlabel() == r"$\chi$"
    assert axes.get_ylabel() == r"$T_\mathrm{Kerr}/T_\mathrm{Newtonian}$"
    assert len(curves(axes)) == 5
    for text, (_, ratio) in curves(axes).items():
        assert np.all((ratio > 1) == (stated(text)["p"] < 0))
    for chi, p, q in [(0.9, 1.5, 1), (-0.9, 0, 0), (0, -1.5, 1)]:
        kerr = stored("torque", a=12, chi=chi, p=p, q=q)
        ratio = kerr / stored("torque", a=12, p=p, q=q, gravity="newtonian")
        assert at(curve(axes, p=p, q=q), chi) == pytest.approx(ratio, rel=0.1)
    ratio = PUBLISHED[12, 0.9] / stored("torque", a=12, gravity="newtonian")
    assert at(curve(axes, p=0, q=0), 0.9) == pytest.approx(ratio, rel=0.01)


def test_fig_6_passes_through_known_torques_and_its_wiggles_come_from_the_boundary(figures):
    alone, both = figures(6).values()
    for figure in (alone, both):
        assert stated(figure.axes[0].get_title()) == {"h0": 0.05, "b": 0.6}
        for (a, chi), torque in PUBLISHED.items():
            plotted = at(curve(panel(figure, 0, 0), chi=chi), a)
            assert plotted == pytest.approx(torque, abs=GRTOOLS_TOLERANCE)
    for a, chi, p, q in [(15, 0, 0, 0), (12, -0.9, 0, 0), (12, 0.9, 1.5, 1)]:
        plotted = at(curve(panel(both, p, q, "radiative"), chi=chi), a)
        assert plotted == pytest.approx(stored("torque", a=a, chi=chi, p=p, q=q), abs=2e-6)

    a, reflected = curve(panel(both, 1.5, 1), chi=0.9)
    _, smooth = curve(panel(both, 1.5, 1, "radiative"), chi=0.9)
    assert np.all(np.diff(smooth[a > 20]) > 0)
    wiggle = (reflected / smooth - 1)[a > 20]
    assert wiggle.min() < -0.015
    assert wiggle.max() > 0.015


def test_fig_7_falls_at_the_thickest_disk_only_with_the_papers_boundary(figures):
    alone, both = figures(7).values()
    assert stated(alone.axes[0].get_title()) == {"chi": 0, "b": 0.6}
    flat, steep = (curve(panel(alone, p, q), h0=0.05) for p, q in [(0, 0), (1.5, 1)])
    assert at(flat, 13) == pytest.approx(PUBLISHED[13, 0], abs=GRTOOLS_TOLERANCE)
    assert at(steep, 12) == pytest.approx(GRTOOLS[12, 0, 1.5, 1], rel=0.02)
    for boundary, rises in (("paper", [True, True, True, False]), ("radiative", [True] * 4)):
        axes = panel(both, 0, 0, boundary)
        far = [at(curve(axes, h0=h0), 1063) for h0 in (0.05, 0.075, 0.1, 0.125, 0.15)]
        assert (np.diff(far) > 0).tolist() == rises
    assert far[-1] == pytest.approx(stored("torque", a=1000, h0=0.15), abs=1e-3)


def test_fig_8_has_m95_h0_between_2_and_3_5(figures):
    (axes,) = figures(8)["fig08"].axes
    assert axes.get_ylabel() == r"$m_{95}\,h_0$"
    slopes, bars = [text.get_text() for text in axes.get_xticklabels()], {}
    for container in axes.containers:
        for (x, low), (_, high) in container.lines[2][0].get_segments():
            bars[stated(container.get_label())["a"], slopes[round(x)]] = low, high
    assert len(bars) == 15
    low, high = np.transpose(list(bars.values()))
    assert max(2 * 0.9, axes.get_ylim()[0]) < low.min() < high.max() < min(3.5, axes.get_ylim()[1])
    for a, chi, h0, p, q in [(15, 0, 0.05, 0, 0), (15, -0.9, 0.1, 2, 1), (30, 0, 0.125, 1.5, 0)]:
        low, high = bars[a, f"$({p}, {q})$"]
        m95 = stored("m95", a=a, chi=chi, h0=h0, p=p, q=q)
        assert low - 1e-9 <= m95 * h0 <= high + 1e-9


def test_fig_9_the_pressureless_formula_fits_far_out_and_is_too_large_near_the_isco(figures):
    torques, ratios = figures(9)["fig09"].axes
    assert stated(torques.get_title()) == without(FLAT, "q")
    lines = {(text.split(",")[0], stated(text)["q"]): it for text, it in curves(torques).items()}
    fluid, formula = lines["fluid", 0], lines["pressureless", 0]
    assert at(fluid, 100) == pytest.approx(stored("torque_lindblad", a=100), rel=REFLECTION)
    assert at(formula, 100) == pytest.approx(pressureless_torque(100, 0, 0.05, 0, 0.35 / 0.05))
    assert ratios.get_ylabel() == "pressureless / fluid"
    for q in (0, 1):
        expected = lines["pressureless", q][1] / lines["fluid", q][1]
        np.testing.assert_allclose(ratios.lines[q].get_ydata(), expected)
    a, ratio = ratios.lines[0].get_data()
    assert np.interp([12, 100], a, ratio) == pytest.approx([1.48, 0.92], rel=0.05)


def test_fig_10_has_negative_low_modes_only_in_the_steep_disks(figures):
    (axes,) = figures(10)["fig10"].axes
    assert stated(axes.get_title()) == {"a": 15, "chi": 0, "q": 0, "b": 0.6}
    for p, h0, last in [(0, 0.03, 0), (0, 0.05, 0), (5, 0.05, 10), (5, 0.03, 15)]:
        m, share = curve(axes, p=p, h0=h0)
        negative = m[share < 0]
        assert negative.tolist() == list(range(1, len(negative) + 1))
        assert len(negative) == pytest.approx(last, rel=0.1)
        assert np.abs(share).sum() == pytest.approx(1)
    mode = sum(stored(side, "modes.csv", a=15, m=10) for side in ("torque_inner", "torque_outer"))
    share = mode / stored("torque_lindblad", a=15)
    assert at(curve(axes, p=0, h0=0.05), 10) == pytest.approx(share, rel=2 * REFLECTION)


def test_fig_11_converges_at_second_order(figures):
    absolute, relative = figures(11)["fig11"].axes
    assert stated(absolute.get_title()) == {"a": 25, **FLAT}
    assert list(curves(absolute)) == [f"${n}$, ${100 * n}$" for n in (15, 30, 60, 120)]
    errors = np.array([error[:10].sum() for _, error in curves(absolute).values()])
    expected = 1 / np.array([15, 30, 60, 120]) ** 2 - 1 / 240**2
    assert errors / errors[0] == pytest.approx(expected / expected[0], rel=0.1)
    for error, ratio in zip(curves(absolute).values(), curves(relative).values(), strict=True):
        torque = stored("torque", "modes.csv", a=25, m=10)
        assert at(error, 10) / at(ratio, 10) == pytest.approx(torque, rel=REFLECTION)


def test_fig_12_has_a_slope_of_one(figures):
    (axes,) = figures(12)["fig12"].axes
    assert stated(axes.get_title()) == {"a": 100, **without(FLAT, "h0")}
    assert axes.get_xlabel() == r"$\epsilon_p$"
    for h0 in (0.05, 0.1, 0.15):
        displacement, error = curve(axes, h0=h0)
        assert displacement.tolist() == [1e-3, 1e-4, 1e-5]
        assert np.polyfit(np.log(displacement), np.log(error), 1)[0] == pytest.approx(1, abs=0.15)


def test_fig_13_the_torque_falls_as_the_softening_grows(figures):
    figure = figures(13)["fig13"]
    (axes,) = figure.axes
    assert stated(figure.get_suptitle()) == {"a": 100, **without(FLAT, "h0", "b")}
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$b$", r"$T\ \ [\Gamma_0]$")
    for h0 in (0.05, 0.1, 0.15):
        b, torque = curve(axes, h0=h0)
        assert np.all(np.diff(torque[b > 0.19]) < 0)
    assert at(curve(axes, h0=0.05), 0.6) == pytest.approx(stored("torque", a=100), rel=0.01)


def test_fig_14_m95_falls_as_the_softening_grows(figures):
    figure = figures(14)["fig14"]
    (axes,) = figure.axes
    assert stated(figure.get_suptitle()) == {"a": 30, **without(FLAT, "b")}
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$b$", "$m_{95}$")
    (data,) = (np.array(line.get_data()) for line in axes.lines)
    assert np.all(np.diff(data[1]) < 0)
    for b in (0.1, 0.3, 0.8):
        assert at(data, b) == pytest.approx(stored("m95", a=30, b=b), abs=1)

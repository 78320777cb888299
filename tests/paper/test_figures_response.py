"""Figs. 1 to 4 show the paper's features, and agree with the reference solver."""

import numpy as np
import pytest
from figure_tools import curve, curves, draw, stated, stored
from reference.model import Model
from scipy.integrate import trapezoid
from scipy.ndimage import map_coordinates

from diskwake._program import Program
from diskwake.plot import wakes

ANGLES = 2 * np.pi * np.arange(512) / 512


@pytest.fixture
def figure(diskwake, root, tmp_path, monkeypatch):
    """figure(n, **options) is Fig. n. The options replace those of its wakes, to save time."""
    wake = Program.wake

    def drawn(number, **coarse):
        monkeypatch.setattr(Program, "wake", lambda *args, **own: wake(*args, **own | coarse))
        monkeypatch.setattr(wakes, "_PIXELS", 400, raising=False)
        return draw(number, root / "surveys" / "paper", tmp_path)[f"fig{number:02}"]

    return drawn


def panels(gallery):
    """Yield each panel with the title of its column and the spin of its row."""
    grid = np.reshape([axes for axes in gallery.axes if axes.images], (2, -1))
    assert grid.shape == (2, 4)
    for row in grid:
        for axes, top in zip(row, grid[0], strict=True):
            yield axes, top.get_title(), stated(row[0].get_ylabel())["chi"]


def ring(axes, r):
    """Return the picture's values on a circle, at ANGLES."""
    (image,) = axes.images
    assert image.origin == "lower"
    left, right, bottom, top = image.get_extent()
    values = image.get_array().filled(np.nan)
    rows = (r * np.sin(ANGLES) - bottom) / (top - bottom) * values.shape[0] - 0.5
    columns = (r * np.cos(ANGLES) - left) / (right - left) * values.shape[1] - 0.5
    return map_coordinates(values, [rows, columns], order=1)


def arm_angle(model, r):
    """Return the angle of the outer arm at r: there ∫ k_r dr + mφ = 0, for a high mode."""
    mode, radii = model.mode(100), np.linspace(model.disk.a, r, 500)
    return -trapezoid(np.sqrt(np.maximum(mode.k_r_squared(radii), 0)), radii) / mode.m


def test_fig_1_has_the_arm_and_the_inner_edge_of_each_disk(figure):
    disks = set()
    for axes, title, chi in panels(figure(1, map_n_r=200, map_n_phi=256, modes=40)):
        model = Model(15, chi, **stated(title))
        disks.add((title, chi))
        peak = ANGLES[ring(axes, 24).argmax()]
        assert abs(np.angle(np.exp(1j * (peak - arm_angle(model, 24))))) < 0.15  # an arm's width
        isco = model.disk.edges[0]
        assert np.isnan(ring(axes, isco - 0.3)).all()
        assert np.isfinite(ring(axes, isco + 0.3)).all()
    assert len(disks) == 8


def test_fig_2_has_the_modes_that_its_titles_state(figure):
    for axes, title, _ in panels(figure(2, map_n_r=200, map_n_phi=512)):
        last = int(title.removeprefix(r"$m \leq ").removesuffix("$"))
        sizes = np.abs(np.fft.rfft(ring(axes, 15)))
        if last <= 40:
            assert sizes[last + 1] < 0.1 * sizes[last]
        else:
            assert sizes[41] > 0.5 * sizes[40]


def test_fig_3_balances_flux_and_torque_except_in_a_spike_at_corotation(figure):
    (axes,) = figure(3, tolerance=1e-2).axes
    assert stated(axes.get_title()) == {"a": 15, "chi": 0, "h0": 0.05, "p": 0, "q": 0, "b": 0.6}
    r, density = curves(axes)[r"$\mathrm{d}T/\mathrm{d}r$"]
    _, gradient = curves(axes)[r"$\mathrm{d}F_J/\mathrm{d}r$"]
    away = np.abs(r - 15) > 0.1
    np.testing.assert_allclose(gradient[away], density[away], atol=0.01)
    assert trapezoid(density, r) == pytest.approx(stored("torque", a=15), rel=0.1)

    # Only the flux has a spike, and it takes up the corotation torque.
    (x, density), (_, gradient) = (line.get_data() for line in axes.child_axes[0].lines)
    corotation = stored("torque", a=15) - stored("torque_lindblad", a=15)
    spike = np.abs(gradient).argmax()
    assert abs(x[spike]) < 0.1 * x.max()
    assert np.sign(gradient[spike]) == -np.sign(corotation)
    assert np.abs(density).max() < 1e-3 * abs(gradient[spike])


def test_fig_4_has_peaks_that_relativity_raises_and_moves_closer(figure):
    (axes,) = figure(4).axes
    assert stated(axes.get_title()) == {"chi": 0, "h0": 0.05, "p": 0, "q": 0}
    assert axes.get_xlabel() == "$(r - a)/(h_0 a)$"
    assert r"\mathrm{d}T/\mathrm{d}r" in axes.get_ylabel()
    lines = [curve(axes, a=a) for a in (10, 15, 30, 1000)]
    heights = np.array([y.max() - y.min() for _, y in lines])
    distances = [(x[y.argmax()] - x[y.argmin()]) / 2 for x, y in lines]
    assert np.all(np.diff(heights) < 0)
    assert heights[0] / heights[-1] == pytest.approx(1.5, rel=0.1)
    assert distances[-1] == pytest.approx(1, abs=0.1)
    assert distances[-1] - distances[0] == pytest.approx(0.2, abs=0.05)
    x, y = lines[1]
    assert trapezoid(y, x) == pytest.approx(stored("torque", a=15), rel=0.1)

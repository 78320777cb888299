"""diskwake against the reference solver, beyond the tables that the C tests read."""

from dataclasses import replace

import numpy as np
import pytest

import diskwake as dw

from . import compare, compare_3d, lifted, tables
from .background.novikov_thorne import sound_speed
from .eccentric.boundaries import Span
from .eccentric.mode import action_rate
from .eccentric.model import EccentricModel
from .mode import torques
from .model import Model
from .pressureless import pressureless_torque
from .spacetime import Newtonian
from .three_d.mode import ALTERNATIVE
from .three_d.mode_sum import single_mode
from .three_d.model import StratifiedModel


@pytest.mark.parametrize("gravity", ["kerr", "newtonian"])
@pytest.mark.parametrize("disk", [(12, 0.7, 0.08, 1, 1), (20, -0.5, 0.1, -1, -0.5)], ids=str)
def test_modes_of_locally_isothermal_gas(disk, gravity):
    settings = {"gravity": gravity, "thermodynamics": "locally_isothermal"}
    model, m = Model(*disk, **settings), [1, 2, 5, 20]
    expected = [torques(model.mode(it))[0] for it in m]
    found = dw.modes(*disk, m=m, tolerance=1e-8, **settings)["torque"]
    assert found.tolist() == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("a", "chi", "p"), [(12, 0, 0), (100, 0, 0), (4, 0.9, 2), (11, -0.9, -1)])
def test_the_pressureless_formula(a, chi, p):
    expected = pressureless_torque(a, chi, 0.05, p, 20)
    assert dw.pressureless(a, chi, 0.05, p, 20) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    "row", tables.read("more_disks.csv"), ids="{0[background]}-{0[a]}-{0[thermodynamics]}".format
)
def test_other_gas_and_extreme_slopes(row):
    found, uncertainty = dw.torque(**tables.inputs(row)), float(row["uncertainty"])
    assert found["status"] == "ok"
    assert abs(found["torque"] - float(row["torque"])) <= found["torque_error"] + uncertainty
    for name in filter(row.get, ("torque", "torque_inner", "torque_outer")):
        stored = float(row[name])
        assert abs(found[name] - stored) <= 1e-6 * max(1, abs(stored)) + uncertainty


@pytest.mark.parametrize("tolerance", [1e-4, 1e-5, 1e-7, 1e-8])
def test_the_covariant_field_far_from_the_black_hole(tolerance):
    """The source then spans a wide range of radii, and each tolerance tabulates it differently."""
    (row,) = (it for it in tables.read("real_disks.csv") if it["a"] == "1000")
    found, stored = dw.torque(**tables.inputs(row), tolerance=tolerance), float(row["torque"])
    assert abs(found["torque"] - stored) <= tolerance * stored + float(row["uncertainty"])


@pytest.mark.parametrize("background", ["alpha_disk", "beta_disk"])
@pytest.mark.parametrize(("a", "chi"), [(9, -0.9), (10, 0), (1.6, 0.99), (1e4, 0.5)])
def test_the_thickness_and_slopes_of_novikov_thorne_disks(background, a, chi):
    found = dw.local_disk(a, chi, mdot=0.7, background=background)
    disk = Model(a, chi, found["h0"], background=background).disk
    local = disk.background.profile(a)
    expected = sound_speed(a, chi, 0.7) / (a * disk.Omega_a), local.p, local.q
    assert found[["h0", "p", "q"]].tolist() == pytest.approx(expected, rel=1e-9)


# Modes with less than 20 radians of wave outside the ISCO: a thin disk, the same close to the ISCO,
# and a thick one.
@pytest.mark.parametrize(
    ("disk", "m"),
    [((15, 0, 0.05, 0, 0), 1), ((8, 0, 0.03, 1.5, 1), 2), ((12, 0.9, 0.15, 1.5, 1), 1)],
)
def test_the_open_boundary_agrees_with_a_path_on_which_the_wave_decays(disk, m):
    mode = Model(*disk, field="covariant").mode(m)
    expected, *others = (lifted.torque(mode, lift) for lift in lifted.LIFTS)
    np.testing.assert_allclose(others, expected, rtol=0, atol=2e-5)
    found = {
        boundary: dw.modes(*disk, m=m, field="covariant", boundary=boundary)["torque"][0]
        for boundary in ("open", "radiative")
    }
    assert found["open"] == pytest.approx(expected, abs=2e-5)
    assert abs(found["radiative"] - expected) > 1e-4


@pytest.mark.parametrize(
    ("disk", "is_uncertain"),
    [
        ((11.88, 0.518, 0.075, 3.88, 3.85), True),
        ((44.78, -0.616, 0.164, 0.54, 2.36), True),
        ((12, 0.9, 0.15, 1.5, 1), False),
    ],
)
def test_an_open_end_is_flagged_where_that_path_gives_another_torque(disk, is_uncertain):
    settings = {"field": "covariant", "boundary": "open"}
    model, lowest = Model(*disk, field="covariant"), [1, 2, 3]
    expected = [lifted.torque(model.mode(m), lifted.LIFTS[0]) for m in lowest]
    found = dw.modes(*disk, m=lowest, **settings)["torque"]
    assert (np.max(np.abs(found - expected)) > 0.01) == is_uncertain
    assert ("inner_boundary" in dw.torque(*disk, **settings)["flags"]) == is_uncertain


@pytest.mark.parametrize(
    "row",
    tables.read("eccentric_disk_modes.csv"),
    ids="{0[background]}-{0[a]}-({0[m]},{0[n]})".format,
)
def test_a_mode_of_an_eccentric_orbit_in_a_real_disk(row):
    found = compare.solve(row, compare.arguments(row))
    allowed = compare.ECCENTRIC_MODE_TOLERANCE + float(row["uncertainty"])
    for name in ("torque", "power"):
        assert found[name] == pytest.approx(float(row[name]), abs=allowed)


def test_far_from_the_hole_kerr_and_newtonian_orbits_differ_by_their_inner_edges(monkeypatch):
    """The wave of the mode (1, -2) grows long inside 0.05 a, where a Newtonian disk has ended."""
    orbit = {"a": 1e10, "chi": 0, "h0": 0.05, "p": 1.5, "q": 1, "e": 0.08}
    both = [orbit | {"gravity": it} for it in ("kerr", "newtonian")]
    totals = [dw.torque(**it)["torque"] for it in both]
    kerr, newtonian = (dw.modes(**it, m=1, n=-2)["torque"].item() for it in both)
    assert abs(kerr - newtonian) > 2e-3
    assert totals[0] - kerr == pytest.approx(totals[1] - newtonian, abs=1e-5)

    # Follow that wave much further in, to an edge that reflects it.
    monkeypatch.setattr(Newtonian, "inner_edge", lambda _, a: 1e-5 * a)
    monkeypatch.setattr(Span, "radiative_weight", lambda span: float(span.side > 0))
    mode = EccentricModel(**orbit, gravity="newtonian").mode(1, -2)
    assert action_rate(mode) == pytest.approx(kerr, abs=1e-5)


@pytest.mark.parametrize("gravity", compare.SUPERSONIC_ORBITS)
def test_a_supersonic_orbit_tends_to_local_friction(gravity):
    """Friction leaves out the shear and the curvature, which matter in proportion to b."""
    wide, narrow = (compare.over_friction(gravity, b) for b in (0.6, 0.3))
    for name in ("torque", "radial"):
        assert wide[name] < narrow[name] < 1
        assert 2 * narrow[name] - wide[name] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("gravity", compare.SUPERSONIC_ORBITS)
def test_the_method_asymptotic_tends_to_local_friction(gravity):
    orbit = compare.SUPERSONIC | compare.SUPERSONIC_ORBITS[gravity]
    orbit |= {"gravity": gravity, "h0": 1e-3, "b": 0.05}
    found = dw.torque(**orbit, method="asymptotic")
    # The reference samples an orbit by its softening. Friction is proportional to 1/b.
    for name, value in compare.local_friction(EccentricModel(**orbit | {"b": 50})).items():
        assert found[name] == pytest.approx(1000 * value, rel=2e-3)


@pytest.mark.parametrize("disk", list(compare_3d.seeded_disks(2)), ids="{0[background]}".format)
def test_a_random_disk_in_three_dimensions(disk):
    expected, _ = compare_3d.reference(disk, replace(ALTERNATIVE, n_max=30))
    found = dw.torque(**disk, dimensions=3)
    assert found["status"] == "ok"
    assert found["torque"] == pytest.approx(expected, rel=1e-2, abs=1e-2)


@pytest.mark.parametrize(
    "disk",
    [
        {
            "a": 20,
            "chi": -0.5,
            "h0": 0.04,
            "p": -1,
            "q": 2,
            "gravity": "newtonian",
            "beta_cool": 30,
        },
        {"a": 9, "chi": 0.7, "h0": 0.1, "p": 2, "q": 0.3, "field": "tetrad", "beta_cool": 0.03},
        {"a": 50, "chi": 0.3, "h0": 0.03, "background": "beta_disk", "b": 0.3, "beta_cool": 2},
    ],
    ids="{0[beta_cool]}".format,
)
def test_modes_of_gas_with_a_cooling_time(disk):
    model, m = Model(**disk, gamma=1.5), [1, 3, 20]
    found = dw.modes(**disk, gamma=1.5, m=m)[["torque", "torque_inner", "torque_outer"]].tolist()
    np.testing.assert_allclose(found, [torques(model.mode(it)) for it in m], rtol=0, atol=2e-7)


@pytest.mark.parametrize(
    ("disk", "gamma"),
    list(zip(compare_3d.seeded_disks(2), [1.05, 1.6], strict=True)),
    ids=["power_law", "alpha_disk"],
)
def test_modes_of_a_random_polytrope(disk, gamma):
    gas = {"thermodynamics": "adiabatic", "gamma": gamma}
    model, m = StratifiedModel(**disk, **gas), [2, round(1 / disk["h0"])]
    expected = [single_mode(model, it)[0]["torque"] for it in m]
    assert dw.modes(**disk, **gas, dimensions=3, m=m)["torque"].tolist() == pytest.approx(
        expected, abs=2e-4
    )

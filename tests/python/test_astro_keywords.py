"""Each keyword that astro could pass on to the solver is honoured, or refused with the cure."""

import inspect

import astropy.units as u
import numpy as np
import pytest
from astro_tools import assert_same, power_law

import diskwake as dw
from diskwake import astro

pytestmark = pytest.mark.filterwarnings("error", "ignore::diskwake.astro.DiskWarning")

DISK, BINARY = power_law(h0=0.1), astro.Binary(1e6, 10, 0.5)

MIDPOINT = {"method": "midpoint", "m_max": 30, "n_wkb": 10, "n_corotation": 100}
HONOURED = {
    "b": {"b": 0.4},
    "beta_cool": {"beta_cool": 2},
    "gravity": {"gravity": "newtonian"},
    "field": {"field": "tetrad"},
    "thermodynamics": {"thermodynamics": "locally_isothermal"},
    "gamma": {"gamma": 1.4},
    "boundary": {"boundary": "radiative"},
    "tolerance": {"tolerance": 1e-3},
    "m_min": {"m_min": 4},
    "m_max": {"m_max": 20},
    "path_height": {"path_height": 0.5},
    "wave_zone": {"wave_zone": 2},
    "simd": {"simd": "portable"},
    "modes": {"modes": True},
    "background": {"background": "local"},
    "dimensions": {"dimensions": 3},
    **dict.fromkeys(MIDPOINT.keys() - {"m_max"}, MIDPOINT),
    "pole_displacement": MIDPOINT | {"pole_displacement": 1e-3},
}
REFUSED = {
    **dict.fromkeys(["h0", "p", "q", "mdot", "table"], "comes from the disk"),
    **dict.fromkeys(["convention", "smoothing"], "pass it to Disk, read_disk"),
    "alpha": "pass it to alpha_disk",
    "chi": "comes from the Binary",
}
ONLY_IN_MIGRATION = {"a": "a_start", "a_over_isco": "a_start", "e": "few_ode"}
OWN_ARGUMENTS = {"workers", "progress"}


class Base:
    """As much of an ODE of FastEMRIWaveforms as few_ode needs."""

    integrate_backwards, use_ELQ = False, True

    def add_fixed_parameters(self, m1, m2, a, additional_args):
        self.a = a

    def get_pex(self, y):
        return y

    def modify_rhs(self, ydot, y):
        pass


def few_torque(a, **settings):
    """The torque in N m that a circular trajectory gets, from its rate of angular momentum."""
    ode = astro.few_ode(Base, DISK, **settings)()
    ode.add_fixed_parameters(1e6, 10, BINARY.chi)
    rates = ode.modify_rhs(np.zeros(6), (a, 0.0, 1.0))
    return rates[1] * BINARY.unit_angular_momentum / (BINARY.time * (1 + 1e-5) ** 3 / 1e-5)


def test_this_file_has_every_keyword_of_the_solver():
    named = inspect.signature(dw.torque).parameters.keys() - {"others", "settings"}
    ours = {*HONOURED, *REFUSED, *ONLY_IN_MIGRATION, *OWN_ARGUMENTS}
    assert {*dw.PARAMETERS, *dw.SETTINGS, *named} <= ours


@pytest.fixture
def calls(monkeypatch):
    """The keywords of each call of the solver, which then gives a torque of 2 at no cost."""
    seen, solve = [], dw.solver.torque

    def torque(a, chi, **keywords):
        seen.append(keywords)
        rows = solve(np.full(np.shape(a), 1.0001), chi, 0.1, 0, 0)
        rows["torque"], rows["torque_error"], rows["status"] = 2, 0, "ok"
        return rows

    monkeypatch.setattr(dw.solver, "torque", torque)
    return seen


@pytest.mark.parametrize("name", sorted(HONOURED))
def test_a_setting_gives_the_solvers_torque(name):
    settings = HONOURED[name]
    row = astro.migration(DISK, BINARY, 20, **settings)
    model = {"table": DISK, "boundary": "open", "field": "covariant"} | settings
    if "method" in settings or "background" in settings:
        model = {it: row[it] for it in ("h0", "p", "q")} | settings | {"background": "power_law"}
        model["field"] = "coordinate" if "method" in settings else "covariant"
    assert row["torque"] == pytest.approx(dw.torque(20, 0.5, **model)["torque"], rel=1e-12)


@pytest.mark.parametrize("name", sorted(HONOURED))
def test_a_setting_reaches_every_solve_of_an_inspiral(calls, name):
    settings = HONOURED[name]
    expected = astro.migration(DISK, BINARY, 20, **settings)["torque_on_secondary"]
    assert few_torque(20.0, **settings) == pytest.approx(expected, rel=1e-4)
    result = astro.dephasing(DISK, BINARY, years=1e-3, a_start=20, **settings)
    assert result.migration["torque_on_secondary"][0] == pytest.approx(expected, rel=1e-9)
    value = "power_law" if name == "background" else settings[name]
    assert all(np.all(call[name] == value) for call in calls)


@pytest.mark.parametrize(("name", "cure"), (REFUSED | ONLY_IN_MIGRATION).items())
def test_a_keyword_that_another_argument_decides_is_refused(name, cure):
    for source in DISK, lambda a: 0.0:
        with pytest.raises(TypeError, match=f"^{name} .*{cure}"):
            astro.dephasing(source, BINARY, years=1, a_start=20, **{name: 0.1})
        with pytest.raises(TypeError, match=f"^{name} .*{cure}"):
            astro.few_ode(Base, source, **{name: 0.1})
    if name in REFUSED:
        with pytest.raises(TypeError, match=f"^{name} .*{cure}"):
            astro.migration(DISK, BINARY, 20, **{name: 0.1})


def test_none_is_the_default_and_a_circular_orbit_may_say_so(calls):
    settings = dict.fromkeys(["b", "field", "tolerance", "background"])
    assert_same(*(astro.migration(DISK, BINARY, [20], **it) for it in ({}, settings | {"e": None})))
    assert astro.dephasing(DISK, BINARY, years=1e-3, a_start=20, e=0, **settings).total > 0


def test_workers_and_progress(capsys):
    alone = astro.migration(DISK, BINARY, [20, 30])
    assert not capsys.readouterr().err
    assert_same(astro.migration(DISK, BINARY, [20, 30], workers=2, progress=True), alone)
    assert "100%" in capsys.readouterr().err
    with pytest.raises(ValueError, match=r"^workers = 0"):
        astro.migration(DISK, BINARY, 20, workers=0)


def test_workers_and_progress_of_a_dephasing(calls):
    astro.dephasing(DISK, BINARY, years=1e-3, a_start=20, workers=2, progress=True)
    assert {call["workers"] for call in calls} == {2}
    assert [call["progress"] for call in calls].count(True) == 1


@pytest.mark.parametrize("background", [None, "local"])
def test_the_parameters_of_migration_broadcast(background):
    """The first radius has no torque, so the solver gets fewer rows than there are."""
    b, radii = np.array([[0.4], [0.8]]), np.array([0.9, 4, 6])
    rows = astro.migration(DISK, BINARY, a_over_isco=radii, b=b, background=background)
    for row, softening in zip(rows, b.ravel(), strict=True):
        a = radii * BINARY.r_isco
        assert_same(row, astro.migration(DISK, BINARY, a, b=softening, background=background))
    with pytest.raises(ValueError, match=r"b \(2,\), a \(3,\) do not broadcast"):
        astro.migration(DISK, BINARY, [20, 30, 40], b=b.ravel())
    with pytest.raises(TypeError, match="exactly one of a and a_over_isco"):
        astro.migration(DISK, BINARY, 20, a_over_isco=4)


def dephasing(**keywords):
    return astro.dephasing(DISK, BINARY, **{"years": 1} | keywords)


def table(**keywords):
    return astro.Disk([10, 20], 1, 0.1, radius_unit="M", density_unit="SI", **keywords)


SCALARS = [
    (astro.Binary, {"primary": 1e6, "secondary": 10, "chi": 0.5}),
    (astro.beta_disk, {"mass": 1e6, "chi": 0, "eddington_ratio": 1, "efficiency": 1, "alpha": 1}),
    (table, {"mass": 1e6, "smoothing": 0.1}),
    (lambda chi: astro.gw_flux(20, chi), {"chi": 0.5}),
    (lambda chi: astro.alpha_disk(1e6).local(20, chi), {"chi": 0}),
    (dephasing, {"years": 1, "a_start": 20, "redshift": 1, "b": 0.5, "beta_cool": 1}),
    (dephasing, {"a_end": 20}),
    (lambda **it: astro.few_ode(Base, DISK, **it), {"beta_cool": 1}),
    (lambda **it: astro.few_ode(Base, DISK, **it), {"redshift": 1, "resolution": 1, "b": 0.5}),
]


@pytest.mark.parametrize(
    ("call", "keywords", "name"), [(call, it, name) for call, it in SCALARS for name in it]
)
def test_an_array_in_place_of_a_number_is_refused(call, keywords, name):
    for values in [keywords[name]] * 2, np.full(2, keywords[name]):
        with pytest.raises(ValueError, match=f"^{name} has 2 values: give one number"):
            call(**keywords | {name: values})


@pytest.mark.parametrize("mass", ["heavy", None, 1j, 3 * u.pc])
def test_anything_else_in_place_of_a_number_is_refused(mass):
    with pytest.raises(ValueError, match=r"^primary = .*: give a number"):
        astro.Binary(mass, 10, 0)


def test_arguments_in_the_wrong_order_are_refused():
    with pytest.raises(TypeError, match="a Disk, then a Binary"):
        astro.migration(BINARY, DISK, 20)
    with pytest.raises(TypeError, match="and then a Binary"):
        astro.dephasing(BINARY, DISK, years=1, a_start=20)

"""The adapter, against the real FastEMRIWaveforms. Its PN5 trajectory needs no data files."""

import pickle
import warnings

import numpy as np
import pytest
from astro_tools import newtonian_dephasing, newtonian_gw_torque, power_law
from few_tools import (
    PN5,
    EMRIInspiral,
    ODEBase,
    Pn5AAKWaveform,
    dephasing,
    few,
    get_fundamental_frequencies,
    get_kerr_geo_constants_of_motion,
    run,
)

from diskwake import astro

# The solver's own tests hold the two flags that it sets in some of these disks.
pytestmark = pytest.mark.filterwarnings(
    "error::diskwake.astro.DiskWarning", "ignore:inner_boundary", "ignore:far_field"
)

DISK = power_law(1e8)


class Teukolsky(ODEBase):
    """Our flux as rates of (E, Lz), so that FEW's own Jacobian and frequencies test ours."""

    equatorial = supports_ELQ = True

    def evaluate_rhs(self, y):
        p, e, x = self.get_pex(y)
        frequencies = get_fundamental_frequencies(self.a, p, e, x)
        loss = astro.gw_flux(p, self.a * x)
        return [-loss, -loss / frequencies[0], 0, *frequencies]

    def add_fixed_parameters(self, *args, **keywords):
        super().add_fixed_parameters(*args, **keywords)
        self.flux_output_convention = "ELQ"


class ToTheSeparatrix(Teukolsky):
    """Stops where KerrEccEqFlux does, with a flux that equals ours."""

    @property
    def separatrix_buffer_dist(self):
        return 0.002


def test_downloads_are_off():
    assert not few.get_config().file_allow_download


def test_newtonian_limit_of_a_power_law_torque():
    binary, a, years = astro.Binary(1e3, 0.01, 0), 3e3, 1.5e7
    strength = 1e-3 * newtonian_gw_torque(binary, a)
    found = dephasing(
        PN5, lambda r: -strength * (r / a) ** 0.5, 1e3, 0.01, 0.1, a, 0, 1, years=years
    )
    assert found == pytest.approx(newtonian_dephasing(binary, a, years, 1e-3, 4), rel=0.01)


@pytest.mark.parametrize(("spin", "x"), [(0.9, 1), (0.9, -1), (-0.9, 1)])
def test_the_same_flux_gives_our_dephasing(spin, x):
    ours = astro.dephasing(DISK, astro.Binary(1e6, 20, spin * x), years=1, a_start=15.0)
    found = dephasing(Teukolsky, DISK, 1e6, 20, spin, 15.0, 0.0, float(x), years=1)
    assert found == pytest.approx(ours.total, rel=3e-4)  # FEW's masses differ at order μ/M


@pytest.mark.parametrize("x", [1.0, -1.0])
def test_pn5_is_close_to_our_dephasing(x):
    ours = astro.dephasing(DISK, astro.Binary(1e6, 50, 0.9 * x), years=2, a_start=25)
    found = dephasing(PN5, DISK, 1e6, 50, 0.9, 25.0, 0.0, x, years=2)
    assert found == pytest.approx(ours.total, rel=1e-3)


@pytest.mark.parametrize("x", [1.0, -1.0])
def test_a_positive_torque_on_the_disk_shortens_the_inspiral(x):
    orbit, binary = (1e6, 50, 0.5, 12.0, 0.0, x), astro.Binary(1e6, 50, 0.5 * x)
    gained = {}
    for base in (PN5, Teukolsky):
        with pytest.warns(astro.DiskWarning, match="^near_isco"):
            gas = run(astro.few_ode(base, DISK, tolerance=1e-3), *orbit, years=9)
        gained[base] = run(base, *orbit, years=9)[0][-1] - gas[0][-1]
    with pytest.warns(astro.DiskWarning, match="^near_isco"):
        ours = astro.dephasing(DISK, binary, years=9, a_start=12, tolerance=1e-3)
    assert gained[PN5] > 0
    assert gained[Teukolsky] == pytest.approx(ours.time_gained, rel=1e-3)


@pytest.mark.parametrize("x", [1.0, -1.0])
def test_rates_of_the_constants_of_motion(x):
    binary, p = astro.Binary(1e6, 10, 0.9 * x), 15.0
    y = np.array([*get_kerr_geo_constants_of_motion(0.9, p, 1e-4, x), 0, 0, 0])
    rates = []
    for func in (Teukolsky, astro.few_ode(Teukolsky, DISK)):
        ode = func(use_ELQ=True)
        ode.add_fixed_parameters(1e6, 10, 0.9)
        rates.append(ode(y)[:2])
    share = astro.migration(DISK, binary, p)["torque_over_gw"]
    assert rates[1] / rates[0] - 1 == pytest.approx([share, share], rel=2e-4)


def test_a_waveform_drifts_from_the_vacuum_one_by_our_dephasing():
    disk, waves = power_law(1e10), []
    for ode in (PN5, astro.few_ode(PN5, disk)):
        waveform = Pn5AAKWaveform(inspiral_kwargs={"func": ode}, force_backend="cpu")
        angles = 0.5, 0.5, 0.5, 0.5  # the spin points along the line of sight: one polarisation
        waves.append(waveform(1e6, 30, 0.9, 25.0, 1e-4, 1.0, 1.0, *angles, T=0.02, dt=100.0))
    ours = astro.dephasing(disk, astro.Binary(1e6, 30, 0.9), years=0.02, a_start=25)
    assert abs(np.angle(waves[1][-1] / waves[0][-1])) == pytest.approx(ours.total, rel=0.01)


def test_backwards_retraces_forwards():
    ode = astro.few_ode(PN5, power_law(1e10))
    end = run(ode, 1e6, 50, 0.9, 20.0, 0.0, 1.0, years=1)[1][-1]
    back = run(ode, 1e6, 50, 0.9, end, 0.0, 1.0, years=1, integrate_backwards=True)
    assert back[1][-1] == pytest.approx(20, abs=1e-7)


def test_redshifted_masses():
    ours = astro.dephasing(DISK, astro.Binary(5e5, 10, 0.9), years=1, a_start=15, redshift=1)
    found = dephasing(Teukolsky, DISK, 1e6, 20, 0.9, 15.0, 0.0, 1.0, years=1, redshift=1)
    assert found == pytest.approx(ours.total, rel=3e-4)


def test_one_trajectory_object_serves_many_binaries_and_can_be_pickled():
    trajectory = EMRIInspiral(func=astro.few_ode(PN5, DISK, b=0.4))
    orbit = 2e6, 30, 0.5, 20.0, 0.0, -1.0
    trajectory(1e6, 10, 0.9, 20.0, 0.0, 1.0)
    copy = pickle.loads(pickle.dumps(trajectory))
    assert trajectory(*orbit)[4][-1] == pytest.approx(copy(*orbit)[4][-1], abs=1e-4)
    assert trajectory(*orbit)[4][-1] != pytest.approx(
        EMRIInspiral(func=PN5)(*orbit)[4][-1], abs=0.01
    )


@pytest.mark.parametrize(
    ("model", "flags"),
    [
        ({"dimensions": 3}, []),  # its rows have wide_warp
        ({"dimensions": 3, "thermodynamics": "adiabatic", "gamma": 4 / 3}, ["near_corotation"]),
        ({"beta_cool": 14, "gamma": 4 / 3}, []),
        ({"b": "matched"}, []),
    ],
    ids=["isothermal", "polytrope", "cooling", "matched"],
)
def test_each_model_gives_our_dephasing_and_warns_once(model, flags):
    disk, orbit = astro.alpha_disk(1e6, 0.9, alpha=1e-4), (1e6, 20, 0.9, 20.0, 0.0, 1.0)
    ode = pickle.loads(pickle.dumps(astro.few_ode(Teukolsky, disk, **model)))
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always", astro.DiskWarning)
        gas = run(ode, *orbit, years=1)
    assert [str(it.message).split()[0] for it in seen] == flags
    warnings.filterwarnings("ignore", "near_corotation")
    ours = astro.dephasing(disk, astro.Binary(*orbit[:3]), years=1, a_start=20, **model)
    found = 2 * (gas[4][-1] - run(Teukolsky, *orbit, years=1)[4][-1])
    assert found == pytest.approx(ours.total, rel=3e-4)


@pytest.mark.parametrize("disk", [DISK, astro.alpha_disk(1e6, 0.9)], ids=["table", "alpha"])
@pytest.mark.parametrize("background", [{}, {"background": "local"}], ids=["whole", "local"])
def test_bad_settings_are_refused_before_a_trajectory_starts(disk, background):
    astro.few_ode(PN5, disk, dimensions=3, **background)
    with pytest.raises(ValueError, match="b is no parameter in three dimensions"):
        astro.few_ode(PN5, disk, dimensions=3, b=0.6, **background)
    with pytest.raises(ValueError, match="leave field out"):
        astro.few_ode(PN5, disk, dimensions=3, field="tetrad", **background)


def test_the_tables_edge_stops_only_an_orbit_that_crosses_it():
    warnings.filterwarnings("ignore", "table_edge")
    orbit = 1e6, 50, 0.9, 16.0, 0.0, 1.0
    end = run(PN5, *orbit, years=1)[1][-1]
    disk = power_law(r=np.geomspace(end - 0.002, 100, 50))
    assert run(astro.few_ode(PN5, disk), *orbit, years=1)[1][-1] < end
    with pytest.raises(astro.NoTorqueError, match="outside_table"):
        run(astro.few_ode(PN5, disk), *orbit, years=1.1)
    with pytest.warns(astro.DiskWarning, match="^outside_table"):
        run(astro.few_ode(PN5, disk, outside="zero"), *orbit, years=1.1)


THICK = power_law(1e7, h0=0.075, p=0.6, q=3)  # H = 1.5 M


@pytest.mark.parametrize(
    ("disk", "chi", "cause"),
    [(astro.beta_disk(1e6, 0.9), 0.9, "thermal_mass"), (THICK, 0.0, "near_isco")],
)
def test_a_last_stretch_is_left_out_as_in_our_dephasing(disk, chi, cause):
    warnings.simplefilter("ignore", astro.DiskWarning)
    orbit, options = (1e6, 50, chi, 10.0, 0.0, 1.0), {"T": 9, "err": 1e-10}
    trajectory = EMRIInspiral(func=astro.few_ode(ToTheSeparatrix, disk))
    with pytest.warns(astro.DiskWarning, match=f"^{cause} .* last stretch is left out"):
        t, p, *_ = trajectory(*orbit, **options)
    ours = astro.dephasing(disk, astro.Binary(1e6, 50, chi), years=9, a_start=10)
    assert p[-1] == pytest.approx(ours.binary.r_isco + 0.002)
    gained = EMRIInspiral(func=ToTheSeparatrix)(*orbit, **options)[0][-1] - t[-1]
    assert gained == pytest.approx(ours.time_gained, rel=2e-3)
    assert trajectory.func.disk_term.last_stretch == pytest.approx(ours.last_stretch, rel=1e-10)
    bound = trajectory.func.disk_term.last_stretch_bound
    assert bound == pytest.approx(ours.last_stretch_bound, rel=0.3)


def test_backwards_from_a_last_stretch():
    warnings.simplefilter("ignore", astro.DiskWarning)
    trajectory = EMRIInspiral(func=astro.few_ode(PN5, THICK, tolerance=1e-3))
    p = trajectory(1e6, 50, 0.9, 4.5, 0.0, 1.0, T=0.05, integrate_backwards=True)[1]
    assert p[-1] > trajectory.func.disk_term.last_stretch == pytest.approx(5, rel=1e-4)


def test_a_built_in_disk_takes_the_mass_and_spin_of_the_call():
    orbit = 2e6, 10, 0.9, 14.0, 0.0, 1.0
    ends = [
        run(astro.few_ode(PN5, astro.beta_disk(mass, chi)), *orbit, years=1)[4][-1]
        for mass, chi in ((2e6, 0.9), (1e6, 0))
    ]
    assert ends[0] == pytest.approx(ends[1], rel=1e-11)


@pytest.mark.parametrize(
    "ratio", [lambda a: (19.9 / a) ** 1e5, lambda a: 2.0 * (a < 19.9)], ids=["stiff", "wall"]
)
def test_an_orbit_stays_at_a_trap_without_many_steps(ratio):
    waves = astro.Binary(1e6, 50, 0.9).gw_torque
    ode = astro.few_ode(Teukolsky, lambda a: -min(ratio(max(a, 19.8)), 2) * waves(a))
    p = run(ode, 1e6, 50, 0.9, 20.0, 0.0, 1.0, years=10)[1]
    assert p[-1] == pytest.approx(19.9, abs=1e-4)
    assert len(p) < 150


def test_a_function_that_fails_stops_fixed_steps_too():
    """FEW halves a fixed step at each ValueError, and sets no limit on the number of steps."""
    calls = 0

    def torque(a):
        nonlocal calls
        calls += 1
        assert calls < 2000
        return 0.0 if a > 19.9 else np.nan

    with pytest.raises(ValueError, match="no finite value"):
        run(astro.few_ode(PN5, torque), 1e6, 50, 0.9, 20.0, 0, 1, years=1, DENSE_STEPPING=1, dt=2e6)

"""A new background, gas or field is one file and one line. tests/extensions.py adds one of each."""

import json
import subprocess

import pytest
from reference import tables
from reference.mode import torques
from reference.model import Model

import diskwake as dw

NEW = {"background": "bump", "field": "twin"}
DISK = {"a": 27, "chi": 0.7, "h0": 0.07, "p": 1, "q": 0.5}
BUMP_ROWS = [row for row in tables.read("real_disks.csv") if row["background"] == "bump"]


@pytest.fixture(scope="module")
def call(extended_python):
    """call(name, **arguments) calls the changed package, and returns the real columns as lists."""

    def in_new_process(name, **arguments):
        code = f"""import json
rows = dw.{name}(**{arguments!r}).ravel()
print(json.dumps({{it: rows[it].tolist() for it in rows.dtype.names if rows[it].dtype != complex}}))
"""
        return json.loads(extended_python(code))

    return in_new_process


@pytest.mark.parametrize("row", BUMP_ROWS, ids="a={0[a]}".format)
def test_they_give_the_reference_torques(call, row):
    found = call("torque", **tables.inputs(row) | NEW)
    assert found["status"] == ["ok"]
    for name in ["torque", "torque_inner", "torque_outer"]:
        assert found[name] == [pytest.approx(float(row[name]), rel=1e-6, abs=1e-6)]
    error = abs(found["torque"][0] - float(row["torque"]))
    assert error <= found["torque_error"][0] + float(row["uncertainty"])


@pytest.mark.parametrize("thermodynamics", ["adiabatic", "locally_isothermal"])
def test_both_methods_solve_their_modes(call, thermodynamics):
    disk, m = DISK | NEW | {"thermodynamics": thermodynamics}, [1, 2, 9]
    model = Model(**disk | {"field": "covariant"})
    spectral = call("modes", m=m, **disk)
    assert spectral["torque"] == pytest.approx([torques(model.mode(it))[0] for it in m], abs=1e-7)
    midpoint = call("modes", m=m, method="midpoint", **disk)
    for name in ["torque", "torque_inner", "torque_outer"]:
        assert midpoint[name] == pytest.approx(spectral[name], abs=1e-3)


def test_far_from_its_ring_the_bump_is_the_power_law(call):
    disk = {"a": 1e5, "chi": 0, "h0": 0.05, "p": 1, "q": 0.5, "m": [3, 20]}
    plain = call("modes", **disk)["torque"]
    assert call("modes", background="bump", **disk)["torque"] == pytest.approx(plain, abs=1e-7)


def test_flux_balances_torque(call):
    found = call("profiles", m=4, r=[15, 20, 24, 30, 33, 40], **DISK, **NEW)
    assert min(map(abs, found["torque_density"])) > 1e-5
    assert found["flux_gradient"] == pytest.approx(found["torque_density"], abs=1e-7)


def test_the_far_field_flag_compares_fields_with_different_distances(call):
    for p, flagged in [(0, False), (5, True)]:
        disk = {"a": 100, "chi": 0, "h0": 0.1, "p": p, "q": 1}
        low = [call("modes", m=[1, 2, 3], field=it, **disk) for it in ["twin", "tetrad"]]
        assert (abs(sum(low[0]["torque"]) - sum(low[1]["torque"])) > 0.1) == flagged
        flags = call("torque", field="twin", **disk)["flags"]
        assert ("far_field" in flags[0]) == flagged
        assert flags == [dw.torque(field="covariant", **disk)["flags"].item()]


def test_a_survey_takes_them_and_reads_its_cases_as_for_a_power_law(extended, call, tmp_path):
    """This background has no parameter mdot, so a column with that name is the user's own."""
    (tmp_path / "cases.csv").write_text("a,chi,h0,p,q,mdot\n27,0.7,0.07,1,0.5,high\n")
    (tmp_path / "spec.yaml").write_text(json.dumps({"cases": "cases.csv", "model": NEW}))
    command = [extended / "build/src/cli/diskwake", "run", "spec.yaml", "-o", "out.h5"]
    subprocess.run(command, cwd=tmp_path, check=True)
    survey = dw.read_survey(tmp_path / "out.h5")
    assert survey.settings.items() >= NEW.items()
    assert survey["torque"].tolist() == call("torque", **DISK, **NEW)["torque"]


# In a power law, barotropic gas is adiabatic gas with gamma = (p + q) / p.
BAROTROPIC = {"a": 20, "chi": 0.5, "h0": 0.08, "p": 1.5, "q": 0.75}


@pytest.mark.parametrize("more", [{}, {"gravity": "newtonian"}], ids=str)
def test_the_new_gas_gives_the_modes_of_the_reference_solver(call, more):
    model, m = Model(**BAROTROPIC, **more, gamma=1.5), [1, 2, 9]
    found = call("modes", m=m, thermodynamics="barotropic", **BAROTROPIC, **more)
    assert found["torque"] == pytest.approx([torques(model.mode(it))[0] for it in m], abs=1e-7)


@pytest.mark.parametrize("more", [{}, {"e": 0.02}, {"method": "midpoint", "n_wkb": 20}], ids=str)
def test_the_new_gas_serves_both_methods_and_eccentric_orbits(call, more):
    found = call("torque", thermodynamics="barotropic", **BAROTROPIC, **more)
    same, other = (dw.torque(gamma=it, **BAROTROPIC, **more) for it in (1.5, 1))
    assert found["status"] == ["ok"]
    assert found["torque"] == [pytest.approx(same["torque"], rel=1e-6)]
    assert abs(same["torque"] - other["torque"]) > 0.1


def test_the_new_gas_has_no_torque_where_it_carries_no_sound(call):
    disk = BAROTROPIC | {"p": [-0.5, 0], "thermodynamics": "barotropic"}
    assert call("torque", **disk)["status"] == ["no_equilibrium"] * 2


@pytest.mark.parametrize(
    ("flag", "cure"),
    [("--gamma=1.4", "leave gamma out"), ("--dimensions=3", "choose dimensions 2")],
)
def test_the_new_gas_is_refused_where_it_does_not_apply(extended, flag, cure):
    flags = [f"--{name}={value}" for name, value in BAROTROPIC.items()]
    command = [extended / "build/src/cli/diskwake", "point", "--thermodynamics=barotropic", flag]
    done = subprocess.run([*command, *flags], capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert cure in done.stderr

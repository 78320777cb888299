"""diskwake against the reference solver, where no stored table has the answer."""

import pytest

import diskwake as dw

from .mode import torques
from .model import Model
from .pressureless import pressureless_torque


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

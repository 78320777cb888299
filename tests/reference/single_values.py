"""The reference values that stand in the text of a test, and not in a table."""

from .mode_sum import totals
from .model import Model
from .pressureless import pressureless_torque
from .spacetime import Kerr


def single_values():
    """Yield the name and the value of each."""
    for chi in (0.9, -0.9):
        yield f"ISCO at chi = {chi}", Kerr(chi).isco()
    for a in (12, 100):
        yield f"pressureless torque at a = {a}", pressureless_torque(a, 0, 0.05, 0, m_max=20)
        fluid = totals(Model(a, 0, 0.05, 0, 0))
        ratio = pressureless_torque(a, 0, 0.05, 0, fluid["m45_lindblad"]) / fluid["torque_lindblad"]
        yield f"pressureless/fluid Lindblad torque at a = {a}", ratio
    yield "reversed torque", totals(Model(7.909, -0.24, 0.0363, 2.94, 1.24, 0.79))["torque"]

"""From diskwake's parameters and settings to a stratified disk and the field of a point mass."""

from ..model import BACKGROUNDS, THETA
from ..spacetime import Kerr, Newtonian
from .disk import StratifiedDisk
from .point_mass import KerrPointMass, NewtonianPointMass


class StratifiedModel:
    """The arguments are those of diskwake.torque with `dimensions=3`."""

    def __init__(
        self, a, chi, h0, p=None, q=None, *,
        gravity="kerr", background="power_law", gamma=1, thermodynamics="locally_isothermal",
    ):  # fmt: skip
        if gamma != 1 and thermodynamics != "adiabatic":
            raise ValueError("gamma needs the thermodynamics 'adiabatic'")
        spacetime, point_mass = {
            "kerr": (Kerr(chi), KerrPointMass),
            "newtonian": (Newtonian(), NewtonianPointMass),
        }[gravity]
        shape = BACKGROUNDS[background](a, chi, p, q)
        self.disk = StratifiedDisk(spacetime, shape, a, h0, gamma, THETA[thermodynamics])
        self.point_mass = point_mass(self.disk)

"""From diskwake's parameters and settings to a disk, a field and their modes."""

from .background.bump import bump
from .background.novikov_thorne import alpha_disk, beta_disk
from .background.power_law import power_law
from .cooling.equations import CoolingMode
from .disk import Disk
from .equations import Mode
from .field.coordinate import Coordinate
from .field.covariant import Covariant
from .field.newtonian import Potential
from .field.tetrad import Tetrad
from .spacetime import Kerr, Newtonian

BACKGROUNDS = {
    "power_law": lambda a, chi, p, q: power_law(a, p, q),
    "bump": lambda a, chi, p, q: bump(a, p, q),
    "alpha_disk": lambda a, chi, p, q: alpha_disk(a, chi),
    "beta_disk": lambda a, chi, p, q: beta_disk(a, chi),
}
FIELDS = {"coordinate": Coordinate, "tetrad": Tetrad, "covariant": Covariant}
THETA = {"adiabatic": 1, "locally_isothermal": 0}


def make_disk(
    a, chi, h0, p=None, q=None, *,
    gravity="kerr", background="power_law", gamma=1, thermodynamics="adiabatic",
):  # fmt: skip
    spacetime = {"kerr": Kerr(chi), "newtonian": Newtonian()}[gravity]
    shape = BACKGROUNDS[background](a, chi, p, q)
    return Disk(spacetime, shape, a, h0, gamma, THETA[thermodynamics])


class Model:
    """A secondary on a circular orbit in a disk. The arguments are those of diskwake.torque."""

    def __init__(
        self, a, chi, h0, p=None, q=None, b=0.6, *, field="coordinate", beta_cool=None, **settings
    ):
        # Cooling adds terms to the equations of adiabatic gas.
        if beta_cool is not None and settings.pop("thermodynamics", "cooling") != "cooling":
            raise ValueError("beta_cool needs the thermodynamics 'cooling'")
        self.disk, self.beta_cool = make_disk(a, chi, h0, p, q, **settings), beta_cool
        make_field = FIELDS[field] if isinstance(self.disk.spacetime, Kerr) else Potential
        self.field = make_field(self.disk, softening=b * h0 * a)

    def mode(self, m):
        common = self.disk, self.field, m, m * self.disk.Omega_a
        return Mode(*common) if self.beta_cool is None else CoolingMode(*common, self.beta_cool)

"""The disks of the tests of eccentric trajectories, and the rates that an ODE takes from one."""

import numpy as np
from astro_tools import GM_SUN, C, power_law
from few_tools import Peters, get_kerr_geo_constants_of_motion

from diskwake import astro

MASSES, SPIN = (1e6, 50), 0.5
ALPHA = astro.alpha_disk(1e6, SPIN, eddington_ratio=0.3, alpha=1e-3)
BETA = astro.beta_disk(1e6, SPIN, eddington_ratio=0.3)
POWER_LAW = power_law(1e8, h0=0.1, p=0.5, r=np.geomspace(3, 300, 30), convention="kerr")


class Still(Peters):
    """No gravitational waves, so that the rates are the disk's alone."""

    supports_ELQ = True

    def evaluate_rhs(self, y):
        return [0, 0, 0, 1, 1, 1]


def rates(func, a, e, x=1.0, constants=False, masses=MASSES):
    """The first two rates of an ODE, per second."""
    y = [a * (1 - e * e), e, x]
    instance = func(use_ELQ=constants)
    instance.add_fixed_parameters(*masses, SPIN)
    y = get_kerr_geo_constants_of_motion(SPIN, *y) if constants else y
    total = sum(masses)
    return instance(np.array([*y, 0, 0, 0]))[:2] * np.prod(masses) / total**3 * C**3 / GM_SUN

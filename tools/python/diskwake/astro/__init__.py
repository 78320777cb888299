"""From a model of an AGN disk to physical torques, migration times and gravitational-wave phase.

Radii are in M = GM/c², masses in solar masses, times in Julian years, and the rest in SI units.
"""

from diskwake import _old_names
from diskwake.astro.binary import Binary
from diskwake.astro.disks.disk import Disk
from diskwake.astro.disks.novikov_thorne import NovikovThorneDisk, alpha_disk, beta_disk
from diskwake.astro.disks.readers import from_pagn, read_disk, read_mcfacts
from diskwake.astro.few.ode import few_ode
from diskwake.astro.flux import gw_flux
from diskwake.astro.inspiral import Dephasing, dephasing
from diskwake.astro.torques import migration
from diskwake.astro.validity import DiskWarning, NoTorqueError
from diskwake.tables.text import TableError

__all__ = [
    "Binary",
    "Dephasing",
    "Disk",
    "DiskWarning",
    "NoTorqueError",
    "NovikovThorneDisk",
    "TableError",
    "alpha_disk",
    "beta_disk",
    "dephasing",
    "few_ode",
    "from_pagn",
    "gw_flux",
    "migration",
    "read_disk",
    "read_mcfacts",
]

_old_names.add_to_loaded_modules()

"""Relativistic disk torques on a small black hole."""

from _diskwake import VERSION as _VERSION
from diskwake.fields import COLUMNS, MODE_COLUMNS, PARAMETERS, SETTINGS, Field
from diskwake.solver import isco, modes, pressureless, profiles, torque

__version__ = _VERSION

__all__ = [
    "COLUMNS",
    "MODE_COLUMNS",
    "PARAMETERS",
    "SETTINGS",
    "Field",
    "isco",
    "modes",
    "pressureless",
    "profiles",
    "torque",
]

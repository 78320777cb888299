"""Relativistic disk torques on a small black hole."""

import importlib.util
import pkgutil
import sys

# In a checkout, the extension module is in a build folder on PYTHONPATH, and not beside this file.
if not importlib.util.find_spec("diskwake._core"):
    __path__ = pkgutil.extend_path(__path__, __name__)

from diskwake import _core, _old_names
from diskwake.fields import COLUMNS, MODE_COLUMNS, PARAMETERS, SETTINGS, Field
from diskwake.interpolation import Interpolator, OutsideGridError, interpolate
from diskwake.io.files import ResultFileError, read, read_survey, read_wake
from diskwake.io.results import Survey, Wake
from diskwake.solver import isco, local_disk, modes, pressureless, profiles, torque
from diskwake.tables.disk_table import DiskTable

__version__ = _core.VERSION

__all__ = [
    "COLUMNS",
    "MODE_COLUMNS",
    "PARAMETERS",
    "SETTINGS",
    "DiskTable",
    "Field",
    "Interpolator",
    "OutsideGridError",
    "ResultFileError",
    "Survey",
    "Wake",
    "interpolate",
    "isco",
    "local_disk",
    "modes",
    "pressureless",
    "profiles",
    "read",
    "read_survey",
    "read_wake",
    "torque",
]

sys.meta_path.insert(0, _old_names.Importer())
_old_names.add_to_loaded_modules()

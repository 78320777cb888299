"""Plots of surveys and wakes. Each function returns a Matplotlib figure for `save`."""

from diskwake import _old_names
from diskwake.plot.style import save
from diskwake.plot.surveys import color_map, curves, spectra
from diskwake.plot.wakes import profiles, spiral

__all__ = ["color_map", "curves", "profiles", "save", "spectra", "spiral"]

_old_names.add_to_loaded_modules()

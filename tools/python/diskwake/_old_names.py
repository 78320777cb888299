"""Keeps the import paths of earlier releases working, for scripts, pickles and ``python -m``.

An old path gives the very module or object that has taken its place, and not a copy. Nothing is
imported until it is asked for.
"""

import pkgutil
import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# The old and the present path of each module, within diskwake. A package takes its modules along.
MODULES = {
    "_checksums": "io.checksums",
    "_progress": "_workers",
    "_rows": "io.rows",
    "_terms": "_kinds.eccentric",
    "files": "io.files",
    "results": "io.results",
    "table": "tables.disk_table",
    "astro.amplitude": "astro.few.arguments",
    "astro.circular_route": "astro.few.circular",
    "astro.curve": "astro.inspiral.curve",
    "astro.disk": "astro.disks.disk",
    "astro.disk_table": "astro.disks.text_file",
    "astro.disk_term": "astro.few.ode",
    "astro.eccentric": "astro.few.eccentric",
    "astro.eccentric.gas": "astro.few.eccentric.profile",
    "astro.eccentric.lattice": "astro.few.eccentric.grid",
    "astro.eccentric.route": "astro.few.eccentric.trajectory",
    "astro.edge": "astro.inspiral.inner_limit",
    "astro.emri": "astro.few.ode",
    "astro.figure": "astro.inspiral.figure",
    "astro.gaps": "astro.inspiral.excluded_radii",
    "astro.mcfacts": "astro.disks.mcfacts",
    "astro.novikov_thorne": "astro.disks.novikov_thorne",
    "astro.orbits": "astro.inspiral.orbits",
    "astro.readers": "astro.disks.readers",
    "astro.spec_table": "tables.columns",
    "astro.text_table": "tables.text",
    "astro.text_table.cells": "tables.text.labels",
    "astro.text_table.numbers": "tables.text.table",
    "astro.text_table.units": "tables.text.labels",
    "astro.tracks": "astro.inspiral.tracks",
    "astro.units": "units",
    "interpolation.axis": "interpolation.old_pickles",
    "interpolation.labels": "interpolation.points",
    "paper": "studies.paper",
    "paper.convergence": "studies.paper.figures",
    "paper.response": "studies.paper.figures",
    "paper.runs": "studies.paper.figures",
    "paper.torques": "studies.paper.figures",
    "plot.ranges": "plot.scales",
    "reversal": "studies.reversal",
    "reversal.checks": "studies.reversal.power_laws",
    "reversal.figure": "studies.reversal.power_laws",
    "reversal.radii_figure": "studies.reversal.radii",
    "reversal.summary": "studies.reversal.power_laws",
    "validation": "studies.validation",
    "validation.models_figure": "studies.validation.models",
}

# The old path of each name that was renamed or has left its module, and its present path.
NAMES = {
    "astro.circular_route.Route": "astro.few.circular.CircularTrajectory",
    "astro.eccentric.gas.Gas": "astro.few.eccentric.profile.DiskProfile",
    "astro.eccentric.gas.Stretch": "astro.few.eccentric.profile.UnsolvedRange",
    "astro.eccentric.lattice.Building": "astro.few.eccentric.grid.GridOptions",
    "astro.eccentric.lattice.Lattice": "astro.few.eccentric.grid.RateGrid",
    "astro.eccentric.nodes.softening": "astro.keywords.softening",
    "astro.eccentric.route.Route": "astro.few.eccentric.trajectory.EccentricTrajectory",
    "astro.edge.Edge": "astro.inspiral.inner_limit.InnerLimit",
    "astro.edge.inner_edge": "astro.inspiral.inner_limit.find_limit",
    "astro.emri._Options": "astro.few.ode.Options",
    "astro.gaps.Gap": "astro.inspiral.excluded_radii.ExcludedRange",
    "astro.spec_table.read": "tables.disk_table.DiskTable.read",
    "astro.text_table.numbers.MINUS_SIGNS": "units.MINUS_SIGNS",
    "astro.text_table.numbers.parse": "_core.cell_number",
    "astro.torques.Source": "astro.keywords.Source",
    "astro.torques.check_settings": "astro.keywords.check",
    "astro.torques.solver_keywords": "astro.keywords.for_solver",
    "astro.units.stretch": "units.one_plus_z",
    "astro.validity.Notes": "astro.validity.TrajectoryWarnings",
    "astro.validity.doubts": "astro.validity.flag_masks",
    "interpolation.axis.Array": "_records.Array",
    "interpolation.axis.Axis": "interpolation.old_pickles.Stored",
    "interpolation.axis.ROUNDING": "interpolation.table.ROUNDING",
    "interpolation.axis._Stretch": "interpolation.old_pickles.Stored",
    "interpolation.columns.Fit": "interpolation.old_pickles.Stored",
    "interpolation.grid.columns_of": "interpolation.table.Columns",
    "interpolation.grid.inner_edge": "interpolation.table.isco_or_nan",
    "interpolation.grid.isco_or_nan": "interpolation.table.isco_or_nan",
    "plot.ranges.Values": "_records.Array",
    "plot.ranges.beyond_handles": "plot.marks.beyond_handles",
    "plot.ranges.mark_beyond": "plot.marks.mark_beyond",
    "plot.surveys.doubt_handles": "plot.marks.doubt_handles",
    "plot.surveys.mark_doubtful": "plot.marks.mark_doubtful",
}


def present_path(module: str) -> str:
    """Return the full name that a module has now."""
    inner = module.removeprefix("diskwake.")
    if inner == module:
        return module
    if inner in MODULES:
        return f"diskwake.{MODULES[inner]}"
    package, _, name = module.rpartition(".")
    return f"{present_path(package)}.{name}"


def _old_attributes() -> dict[str, dict[str, str]]:
    """Return for each present module the attributes that it has lost, and where they are now."""
    lost: dict[str, dict[str, str]] = {}
    for old, new in (MODULES | NAMES).items():
        module, _, name = f"diskwake.{old}".rpartition(".")
        lost.setdefault(present_path(module), {})[name] = f"diskwake.{new}"
    return lost


_LOST = _old_attributes()


class _ModuleWithOldNames(ModuleType):
    """A module that passes the use of an old name on to the present one."""

    def _present(self, name: str) -> tuple[Any, str]:
        owner, _, present = _LOST[self.__name__][name].rpartition(".")
        return pkgutil.resolve_name(owner), present

    def __getattr__(self, name: str) -> Any:
        if name not in _LOST[self.__name__]:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return pkgutil.resolve_name(_LOST[self.__name__][name])

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _LOST[self.__name__] and not isinstance(value, ModuleType):
            setattr(*self._present(name), value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        if name in _LOST[self.__name__] and name not in vars(self):
            delattr(*self._present(name))
        else:
            super().__delattr__(name)


def add_to_loaded_modules() -> None:
    """Give the modules that are loaded so far their old attributes."""
    for name in _LOST.keys() & sys.modules.keys():
        sys.modules[name].__class__ = _ModuleWithOldNames


class Importer:
    """Finds and loads the old paths of modules, as an entry of ``sys.meta_path``."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        """Describe an old path like the present one. Leave any other path to Python."""
        if present_path(name) == name or not (found := find_spec(present_path(name))):
            return None
        is_package = found.submodule_search_locations is not None
        loader: Any = self
        return ModuleSpec(name, loader, origin=found.origin, is_package=is_package)

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        """Replace the empty module by the present one."""
        sys.modules[module.__name__] = import_module(present_path(module.__name__))
        add_to_loaded_modules()

    def get_code(self, name: str) -> Any:
        """Return the code that ``python -m`` runs."""
        found: Any = find_spec(present_path(name))
        return found.loader.get_code(found.name)

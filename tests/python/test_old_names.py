"""The import paths, commands, pickles and caches of each release still work.

released_objects.py wrote the folders tests/data/python-VERSION with that release's own package.
"""

import gzip
import importlib
import json
import pickle
import shutil
import subprocess
import sys
from unittest import mock

import numpy as np
import pytest
from astro_tools import assert_same
from packaging.version import Version
from released_objects import BINARY, DATA, E_AXES, OBSERVATION, disk, eccentric_rows, ode_rates

import diskwake as dw
from diskwake import _old_names, astro

pytestmark = pytest.mark.filterwarnings("ignore::diskwake.astro.DiskWarning")
each_release = pytest.mark.parametrize("release", ["1.0.0", "1.1.0", "1.3.0"])

# Helpers that were in no __all__ and in no page of the manual, and whose work no function does now.
REMOVED = {
    "diskwake.astro.eccentric.nodes.LARGEST_EPICYCLE",
    "diskwake.astro.emri.MAX_ECCENTRICITY",
    "diskwake.astro.orbits.difference",
    "diskwake.astro.orbits.integrate",
    "diskwake.astro.readers.Columns",
    "diskwake.astro.torques.source_rows",
    "diskwake.astro.validity.table_flags",
    "diskwake.plot.ranges.limit_on_scale",
    "diskwake.plot.ranges.trusted",
}
# The same, of the spline that the library's has replaced.
REMOVED |= {
    "diskwake.interpolation.axis.Cells",
    "diskwake.interpolation.columns.without_unusable_rows",
} | {
    f"diskwake.interpolation.spline.{name}"
    for name in ("held_out_misses", "at_middle", "gather", "in_batches")
}
# The same, of the reader of text tables. The extension module does their work.
IN_C = {
    "cells": "BLANKS SEPARATORS COMMENT_MARK Cell read_cells filled",
    "labels": "Style after_lead_in split_header split_units is_in_brackets words_of",
    "numbers": "count_values check_decimal_mark",
    "source": "Line first_line",
    "units": "LEAD_INS Header same_unit unit_row ecsv_units",
}
REMOVED |= {f"diskwake.astro.text_table.{it}.{name}" for it in IN_C for name in IN_C[it].split()}
REMOVED |= {f"diskwake.astro.text_table.{it}" for it in ("layout", "lines", "rows")}


def run(*words):
    return subprocess.check_output([sys.executable, *words], text=True)


@each_release
def test_every_module_and_name_can_be_imported(release):
    missing = set()
    for line in (DATA / f"python-{release}/modules.txt").read_text().splitlines():
        path, *names = line.split()
        if path in REMOVED:
            continue
        module = importlib.import_module(path)
        assert module is sys.modules[module.__name__]
        assert module.__spec__.name == module.__name__
        missing |= {f"{path}.{name}" for name in names if not hasattr(module, name)}
    assert missing <= REMOVED


def test_old_paths_are_attributes_without_an_import_of_their_own():
    code = (
        "import diskwake as dw, diskwake.astro, diskwake.plot\n"
        "print(dw.table.DiskTable is dw.DiskTable, dw.astro.disk.Disk is dw.astro.Disk,"
        " dw.astro.eccentric.lattice.Lattice.__name__, dw.plot.ranges.limit.__name__)"
    )
    assert run("-c", code) == "True True RateGrid limit\n"


def test_no_old_path_hides_a_present_name():
    for old in _old_names.MODULES | _old_names.NAMES:
        module, _, name = f"diskwake.{old}".rpartition(".")
        found = vars(importlib.import_module(module)).get(name)
        assert found is None or found.__name__ == _old_names.present_path(f"diskwake.{old}")


def test_functions_are_not_replaced_by_modules():
    from diskwake.astro.inspiral import dephasing

    assert dephasing is astro.dephasing is astro.inspiral.dephasing
    assert callable(dephasing)


def test_a_path_that_never_existed_is_refused():
    for path in "diskwake.nothing", "diskwake.paper.nothing", "diskwake.table.nothing":
        with pytest.raises(ModuleNotFoundError):
            importlib.import_module(path)
    assert not hasattr(astro, "nothing")


def test_a_patch_through_an_old_path_reaches_the_code(monkeypatch):
    from diskwake.astro.inspiral import inner_limit

    monkeypatch.setattr("diskwake.astro.edge.STEEP", -6.0)
    assert inner_limit.STEEP == -6.0
    original = inner_limit.find_limit
    with mock.patch("diskwake.astro.edge.inner_edge") as stand_in:
        assert inner_limit.find_limit is stand_in
    assert inner_limit.find_limit is original


@pytest.mark.parametrize("package", ["paper", "plot", "reversal", "validation"])
def test_python_runs_each_package_as_a_command(package):
    assert run("-m", f"diskwake.{package}", "--help").startswith(f"usage: diskwake-{package[:4]}")


def load(release, name):
    folder = DATA / f"python-{release}"
    for library, version in json.loads((folder / "versions.json").read_text()).items():
        if Version(importlib.import_module(library).__version__) < Version(version):
            pytest.skip(f"these pickles hold objects of {library} {version}")
    return pickle.loads(gzip.decompress((folder / f"{name}.pickle.gz").read_bytes()))


@each_release
def test_pickled_results(release):
    survey, wake = load(release, "survey"), load(release, "wake")
    assert (type(survey), type(wake)) == (dw.Survey, dw.Wake)
    np.testing.assert_array_equal(survey["torque"], dw.read(DATA / "format-1/table.h5")["torque"])
    result = load(release, "dephasing")
    assert (type(result), result.binary) == (astro.Dephasing, BINARY)
    assert f"{result.total:.5g}" in str(result)
    assert result.time[-1] == pytest.approx(OBSERVATION["years"])
    np.testing.assert_array_equal(result.plot().axes[0].lines[0].get_ydata(), result.phase)


@each_release
def test_a_pickled_disk(release):
    assert_same(*(astro.migration(it, BINARY, 20) for it in (load(release, "disk"), disk())))


def test_the_objects_that_could_first_be_pickled_in_release_1_1_0():
    f = load("1.1.0", "interpolator")
    assert f(a=13).torque == pytest.approx(np.log(13))
    assert f.error(a=[13, 30]).torque.max() < 1e-9
    table = load("1.1.0", "table")
    assert dw.torque(20, 0, table=table)["p"] == pytest.approx(0.5, abs=1e-3)
    assert load("1.1.0", "fields")["chi"].max == dw.PARAMETERS["chi"].max
    error = load("1.1.0", "error")
    assert (type(error), str(error)) == (astro.TableError, "disk.txt:3: a cause")


def test_interpolators_from_before_the_librarys_spline():
    points = {"a": np.c_[[10.5, 14, 33]], "e": [0, 0.05, 0.28], "outside": "nan"}
    for old, e in zip(load("1.3.0", "interpolators"), E_AXES, strict=True):
        new = dw.interpolate(eccentric_rows(e))
        for name in new.columns:
            np.testing.assert_allclose(old(**points)[name], new(**points)[name], rtol=1e-12)
            np.testing.assert_allclose(*(it.error(**points)[name] for it in (old, new)), rtol=1e-2)
        assert old.flags(**points).tolist() == new.flags(**points).tolist()
        assert old.statuses(**points).tolist() == new.statuses(**points).tolist()
        assert str(old) == str(new)


@each_release
@pytest.mark.parametrize("e", [0, 0.02])
def test_a_pickled_ode(release, e):
    from few_tools import Peters

    ours = ode_rates(astro.few_ode(Peters, disk()), e)
    assert ours[0] != ode_rates(Peters, e)[0]
    np.testing.assert_allclose(ode_rates(load(release, "ode"), e), ours, rtol=1e-12)


def test_a_cache_of_release_1_1_0_keeps_its_table_beside_the_new_one(tmp_path):
    from few_tools import Peters

    released = DATA / "python-1.1.0/rates.npz"
    ode_rates(astro.few_ode(Peters, disk(), cache=shutil.copy(released, tmp_path)), 0.02)
    with np.load(released) as before, np.load(tmp_path / "rates.npz") as after:
        ((name, nodes),) = before.items()
        assert len(after.files) == 2
        assert after[name].tobytes() == nodes.tobytes()

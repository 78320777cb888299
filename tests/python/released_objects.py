"""Write a folder tests/data/python-VERSION. Run it with that release's package on PYTHONPATH.

python tests/python/released_objects.py FOLDER
"""

import ast
import gzip
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import scipy
from astro_tools import power_law

import diskwake as dw
from diskwake import astro

DATA = Path(__file__).parents[1] / "data"
BINARY = astro.Binary(1e6, 30, 0.5)
OBSERVATION = {"years": 0.1, "a_start": 20}


def disk():
    return power_law(1e8, h0=0.1, p=0.5, r=np.geomspace(8, 60, 12))


def ode_rates(func, e):
    ode = func()
    ode.add_fixed_parameters(1e6, 30, 0.5)
    return ode(np.array([20, e, 1.0, 0, 0, 0]))[:2]


def eccentric_rows(e):
    """Return a table with a hole, flags, errors, a column of one sign and limits at e = 0."""
    a, e = np.meshgrid(np.geomspace(10, 40, 6), e, indexing="ij")
    is_hole = (a < 11) & (e > 0.25)
    return {
        "a": a,
        "e": e,
        "torque": np.where(is_hole, np.nan, np.log(a / 20) - e**2),
        "torque_error": 1e-4 * a,
        "radial": e**2 * np.sqrt(a),
        "e_rate": np.where(e > 0, -(a**3) / (1 + e**2), np.nan),
        "status": np.where(is_hole, "inside_isco", "ok"),
        "flags": np.where(a < 15, "near_isco", ""),
    }


E_AXES = [0, 0.1, 0.2, 0.3], [0, 1e-4, 0.1, 0.3], [1e-4, 0.1, 0.2, 0.3]


def defined_names(path):
    """Return the names without a leading underscore that a module defines or lists in __all__."""
    names = []
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            names += [it.id for it in ast.walk(target) if isinstance(it, ast.Name)]
            if names[-1] == "__all__":
                names += ast.literal_eval(node.value)
    return [name for name in names if not name.startswith("_")]


def write(folder):
    from few_tools import Peters

    top, lines = Path(dw.__file__).parent, []
    for path in sorted(top.rglob("*.py")):
        module = ".".join(path.relative_to(top.parent).with_suffix("").parts)
        is_private = path.name.startswith("_") and not path.name.startswith("__")
        names = [] if is_private else defined_names(path)
        lines.append(" ".join([module.removesuffix(".__init__"), *names]) + "\n")
    (folder / "modules.txt").write_text("".join(lines))

    objects = {
        "survey": dw.read(DATA / "format-1/table.h5"),
        "wake": dw.read(DATA / "format-1/wake-with-checksums.h5"),
        "disk": disk(),
        "dephasing": astro.dephasing(disk(), BINARY, **OBSERVATION),
        "ode": astro.few_ode(Peters, disk()),
    }
    if hasattr(dw, "interpolate"):  # from release 1.1.0 on
        ode_rates(objects["ode"], 0.02)  # it then holds a built table
        ode_rates(astro.few_ode(Peters, disk(), cache=folder / "rates.npz"), 0.02)
        a = np.geomspace(10, 40, 5)
        objects["interpolator"] = dw.interpolate({"a": a, "torque": np.log(a)})
        objects["interpolators"] = [dw.interpolate(eccentric_rows(e)) for e in E_AXES]
        objects["table"] = disk().table
        objects["fields"] = dw.PARAMETERS
        objects["error"] = astro.TableError("disk.txt", 3, "a cause")
    for name, value in objects.items():
        (folder / f"{name}.pickle.gz").write_bytes(gzip.compress(pickle.dumps(value), mtime=0))
    versions = {it.__name__: it.__version__ for it in (np, scipy)}
    (folder / "versions.json").write_text(json.dumps(versions) + "\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]))

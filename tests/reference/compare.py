"""Print the differences between diskwake and this solver that the manual quotes."""

import argparse

import numpy as np

import diskwake as dw

from . import compare_3d, lifted, tables
from .eccentric.friction import local_friction
from .eccentric.model import EccentricModel
from .model import Model, make_disk

RESULTS = ("torque", "torque_inner", "torque_outer", "power", "radial", "a_rate", "e_rate")
ECCENTRIC_MODE_TOLERANCE = 1e-6

# (a, chi, h0, p, q) for `boundary: open`. The last three are very hot or very dense inside.
OPEN_DISKS = [
    (15, 0, 0.05, 0, 0),
    (8, 0, 0.03, 1.5, 1),
    (6.6, 0, 0.02, 1.5, 1),
    (12, 0.9, 0.15, 1.5, 1),
    (100, 0, 0.1, 1.5, 1),
    (12, 0.5, 0.05, 0, 5),
    (14.21, 0.9, 0.15, 0.6, 3),
    (100, 0, 0.1, 5, 1),
]
OPEN_MODES = range(1, 6)

# Orbits that are faster than sound all the way round. They tend to local friction as b falls.
SUPERSONIC = {"e": 0.3, "h0": 0.05, "p": 0, "q": 0}
SUPERSONIC_ORBITS = {"newtonian": {"a": 100, "chi": 0}, "kerr": {"a": 8, "chi": 0.9}}
SOFTENINGS = (1.2, 0.6, 0.3, 0.15)


def arguments(row):
    """Return diskwake's arguments for a row. It has no `bump`, so that becomes a table."""
    given = tables.inputs(row) | ({"field": "covariant"} if "e" in row else {})
    if given.get("background") != "bump":
        return given
    disk = make_disk(*(given[name] for name in ("a", "chi", "h0", "p", "q")), background="bump")
    r = np.geomspace(2, 200, 700)
    profile = disk.background.profile(r)
    sound_speed = np.sqrt(disk.cs2(profile))
    table = {"r": r, "surface_density": profile.density, "sound_speed": sound_speed}
    others = set(given) - {"background", "h0", "p", "q"}
    return {name: given[name] for name in others} | {"table": table}


def solve(row, given):
    """Return diskwake's result for a row: a whole disk, a mode m, or a mode (m, n)."""
    if "n" in row:
        numbers = {name: int(row[name]) for name in ("m", "n")}
        return dw.modes(**given, **numbers, tolerance=ECCENTRIC_MODE_TOLERANCE)[0]
    return dw.modes(**given, m=int(row["m"]))[0] if "m" in row else dw.torque(**given)


def compare_table(name):
    """Print the three largest differences in a table, and the largest in its `bump` rows."""
    differences = {False: [], True: []}
    for line, row in enumerate(tables.read(name), start=2):
        given = arguments(row) | {"dimensions": tables.TABLES[name].dimensions}
        found = solve(row, given)
        stored = {column: float(row[column]) for column in RESULTS if row.get(column)}
        largest = np.max([abs(found[it] - x) / max(1, abs(x)) for it, x in stored.items()])
        differences["table" in given].append((np.nan_to_num(largest, nan=np.inf), line))
    for is_table, found in differences.items():
        if found:
            largest = ", ".join(f"{x:.0e} on line {line}" for x, line in sorted(found)[:-4:-1])
            print(f"{name}, {len(found)} rows{' of bump' * is_table}: {largest}", flush=True)


def compare_open(disk):
    """Print the distances of both boundaries, and of the other paths, from the first path."""
    model = Model(*disk, field="covariant")
    first, *others = (
        sum(lifted.torque(model.mode(m), lift) for m in OPEN_MODES) for lift in lifted.LIFTS
    )
    found = [
        dw.modes(*disk, m=OPEN_MODES, field="covariant", boundary=it)["torque"].sum() - first
        for it in ("open", "radiative")
    ]
    spread = np.abs(np.subtract(others, first)).max()
    flags = dw.torque(*disk, field="covariant", boundary="open")["flags"]
    print(f"{disk!s:27} {found[0]:8.0e} {found[1]:10.0e} {spread:12.0e}  {flags}", flush=True)


def over_friction(gravity, b):
    """Return diskwake's results for a supersonic orbit, each over that of local friction."""
    given = SUPERSONIC | SUPERSONIC_ORBITS[gravity] | {"gravity": gravity, "b": b}
    found, limit = dw.torque(**given, tolerance=1e-2), local_friction(EccentricModel(**given))
    return {name: float(found[name] / value) for name, value in limit.items()}


def stored():
    print("The largest differences from the stored tables, divided by max(1, |value|)")
    for name in tables.TABLES:
        if name != "damping.csv":  # its rows are orbits, with no disk
            compare_table(name)


def open_boundary():
    print(f"Modes {OPEN_MODES[0]} to {OPEN_MODES[-1]}: the differences from a lifted path")
    print(f"{'(a, chi, h0, p, q)':27} {'open':>8} {'radiative':>10} {'other paths':>12}  flags")
    for disk in OPEN_DISKS:
        compare_open(disk)


def friction():
    print("diskwake's results over those of local friction")
    for gravity in SUPERSONIC_ORBITS:
        for b in SOFTENINGS:
            ratios = (f"{name} {x:.2f}" for name, x in over_friction(gravity, b).items())
            print(f"{gravity:9} b = {b:<4}", *ratios, sep="  ", flush=True)


PARTS = {
    "stored": stored,
    "open": open_boundary,
    "friction": friction,
    "seeded": compare_3d.seeded,
    "remainder": compare_3d.remainder,
    "damping": compare_3d.damping,
    "components": compare_3d.components,
}


def main():
    parser = argparse.ArgumentParser("python -m reference.compare", description=__doc__)
    parser.add_argument("part", nargs="?", choices=PARTS, help="print this part only")
    part = parser.parse_args().part
    for name in [part] if part else PARTS:
        PARTS[name]()
        print()


if __name__ == "__main__":
    main()

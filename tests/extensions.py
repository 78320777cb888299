"""The changes that docs/extending.md describes, made in a copy of the sources.

The fixture `extended` builds that copy. Tests then check that each change was enough.
"""

import re
import shutil

# The struct, its table, the member, and its line.
MEMBERS = [
    ("dw_disk", "disk", "double tilt", 'PARAMETER(tilt, "rad", 0, 0, 1, "x")'),
    ("dw_disk", "disk", "double warp", 'PARAMETER(warp, "", 1.5, 1, 2, "x")'),
    ("dw_settings", "setting", "int walls", 'NUMBER("model", walls, DW_INTEGER, 2, 1, 9, "x")'),
    ("dw_settings", "setting", "int paint", 'CHOICE("model", paint, 1, NAMES("no", "red"), "x")'),
    ("dw_result", "result", "double heat", 'TORQUE(dw_result, heat, "x")'),
    ("dw_mode", "mode", "double glow", 'TORQUE(dw_mode, glow, "x")'),
]
FLAG = "a_flag_with_a_rather_long_name"


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(), count=1, flags=re.DOTALL)
    assert count == 1, pattern
    path.write_text(text)


def add_members_and_a_flag(copy):
    tables = copy / "src/solver/api/fields.c"
    for struct, table, member, line in MEMBERS:
        edit(copy / "include/diskwake/diskwake.h", rf"\}} {struct};", rf"{member};\n\g<0>")
        edit(tables, rf"({table}_fields\[\] = .*?)\n\}};", rf"\1\n{line},\n}};")
    # The entry of `flags` has the sum of all flags, then their names, and then their meanings.
    flags = r"(dw_result, flags,.*?NAN,\s*0,)([^,]*)(,\s*NAMES\(.*?)\)(,\s*NAMES\(.*?)\)\),"
    edit(tables, flags, rf'\1 2 * (\2) + 1\3, "{FLAG}")\4, "x")),')


def add_models(copy):
    """Add the example background and gas, and the field `twin`: `covariant` under another name."""
    backgrounds, fields = copy / "src/physics/background", copy / "src/physics/field"
    shutil.copy(copy / "examples/models/bump.c", backgrounds)
    gases = copy / "src/physics/gas"
    shutil.copy(copy / "examples/models/barotropic.c", gases)
    shutil.copy(fields / "covariant.c", fields / "twin.c")
    edit(fields / "twin.c", r"\bdw_perturber_covariant\b", "dw_perturber_twin")
    for folder, name in [(backgrounds, "bump"), (gases, "barotropic"), (fields, "twin")]:
        with (folder / "list.def").open("a") as file:
            file.write(f"MODEL({name})\n")


def extend(copy):
    add_members_and_a_flag(copy)
    add_models(copy)

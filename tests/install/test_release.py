"""What a release offered is still there. Each release has a folder release-VERSION with:

- diskwake/, its headers;
- program.c, which calls each function that the release added, and is compiled against them;
- symbols.txt, the names that `nm --dynamic --defined-only` listed in its shared library;
- python.txt, the output of public_names.py;
- commands.txt, the output of public_commands.py, from release 1.1.0 on.
"""

import inspect
import re
import subprocess
from pathlib import Path

import pytest
from public_commands import public_commands
from public_names import public_names

import diskwake as dw

RELEASES = sorted(Path(__file__).parent.glob("release-*"))
Parameter = inspect.Parameter

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def parameters(signature):
    """Turn a signature of python.txt back into its parameters."""
    return inspect.signature(eval(f"lambda {signature[1:-1]}: None")).parameters


def broken_calls(released, current):
    """Return the reasons why a call that fits the released signature may not fit the current."""
    old, new = parameters(released), parameters(current)
    kinds = {p.kind for p in new.values()}
    by_position = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
    variable = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
    reasons = []
    for position, (name, p) in enumerate(old.items()):
        if p.kind in variable:
            if p.kind not in kinds:
                reasons.append(f"{p} is gone")
        elif name not in new or new[name].kind not in (p.kind, Parameter.POSITIONAL_OR_KEYWORD):
            reasons.append(f"{name} is gone, or must be given in another way")
        elif p.kind in by_position and list(new).index(name) != position:
            reasons.append(f"{name} has moved")
    for name, p in new.items():
        was_required = name in old and old[name].default is p.empty
        if p.default is p.empty and p.kind not in variable and not was_required:
            reasons.append(f"{name} has become required")
    return reasons


@pytest.mark.parametrize(
    ("current", "fits"),
    [
        ("(a, b=..., e=..., *, m, n=..., **settings)", True),
        ("(a=..., b=..., m=..., **options)", True),
        ("(radius, b=..., *, m, **settings)", False),
        ("(a, e=..., b=..., *, m, **settings)", False),
        ("(a, *, b=..., m, **settings)", False),
        ("(a, b, *, m, **settings)", False),
        ("(a, b=..., *, m, n, **settings)", False),
        ("(a, b=..., *, m)", False),
    ],
)
def test_a_signature_may_only_gain_optional_arguments(current, fits):
    assert (broken_calls("(a, b=..., *, m, **settings)", current) == []) == fits


@each_release
def test_every_python_name_exists_and_accepts_the_released_arguments(release):
    current = public_names()
    faults = []
    for line in (release / "python.txt").read_text().splitlines():
        name, _, signature = line.partition(" ")
        if name not in current or (signature and not current[name]):
            faults.append(f"{name} is gone")
        elif signature:
            faults += [f"{name}: {reason}" for reason in broken_calls(signature, current[name])]
    assert faults == []


@each_release
def test_every_symbol_is_still_exported(release, build):
    command = ["nm", "--dynamic", "--defined-only", build / "src/libdiskwake.so.1"]
    exported = subprocess.check_output(command, text=True).split()
    assert set((release / "symbols.txt").read_text().split()) <= set(exported)


def test_the_c_programs_call_every_released_function(build):
    called = set()
    for release in RELEASES:
        program = build / f"tests/install/test_{release.name.removeprefix('release-')}_released"
        command = ["nm", "--dynamic", "--undefined-only", program]
        called |= set(re.findall(r"\bdw_\w+", subprocess.check_output(command, text=True)))
        assert called == set((release / "symbols.txt").read_text().split())


@pytest.mark.usefixtures("diskwake")
def test_every_command_still_has_its_options_and_choices(root):
    lists = Path(__file__).parent.glob("release-*/commands.txt")
    released = {line for path in lists for line in path.read_text().splitlines()}
    assert "diskwake-validate paper --boundary open" in released
    assert released - set(public_commands(root)) == set()


def test_the_released_extras_are_still_declared(root):
    declared = re.findall(r"^([\w-]+) = ", (root / "pyproject.toml").read_text(), re.MULTILINE)
    assert {"pagn", "few", "test", "lint"} <= set(declared)


def test_every_part_states_the_same_version(root, diskwake):
    assert subprocess.check_output([diskwake, "--version"], text=True).split()[1] == dw.__version__
    for name, pattern in [("CITATION.cff", r"version: (.*)"), ("CHANGELOG.md", r"## (\S+)")]:
        assert re.search(f"(?m)^{pattern}", (root / name).read_text())[1] == dw.__version__

"""The C sources have no circle of dependence, among modules or among folders.

A module is x.c with x.h. It depends on the modules whose headers it includes, and on those that
define a function that it names.
"""

import re
from graphlib import CycleError, TopologicalSorter
from pathlib import PurePosixPath

import pytest

COMMENT_OR_STRING = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.S)
INCLUDE = re.compile(r'^#\s*include "(.*)"', re.M)
# clang-format starts a definition in the first column.
DEFINITION = re.compile(r"^(?!static)\w[^;{}=\n]*?\b(dw_\w+)\([^;{}]*\{", re.M)


def dependences(sources):
    """Return the pairs of files of which the first needs the second."""
    code = {path: COMMENT_OR_STRING.sub(" ", text) for path, text in sources.items()}
    homes = {name: path for path, text in code.items() for name in DEFINITION.findall(text)}
    pairs = set()
    for path, text in sources.items():
        for name in INCLUDE.findall(text):
            pairs |= {(path, it) for it in (path.parent / name, PurePosixPath(name)) if it in code}
        # A header that declares a function does not depend on it, unless its own code calls it.
        lines = code[path].split("\n")
        calls = (line for line in lines if path.suffix == ".c" or line.startswith(" "))
        pairs |= {(path, homes[it]) for it in re.findall(r"\w+", " ".join(calls)) if it in homes}
    return pairs


def module(path):
    return str(path.with_suffix(""))


def folder(path):
    """The models in the subfolders of physics both use and serve its formulas, so it is one."""
    return "physics" if top_folder(path) == "physics" else str(path.parent)


def top_folder(path):
    return path.parts[0]


def circle(pairs, group):
    """Return some circle among the groups of files, or None."""
    graph = TopologicalSorter()
    for user, used in sorted(pairs):
        if group(user) != group(used):
            graph.add(group(used), group(user))
    try:
        graph.prepare()
    except CycleError as error:
        return " -> ".join(error.args[1])
    return None


@pytest.fixture(scope="module")
def in_src(root):
    paths = (root / "src").rglob("*.[ch]")
    return dependences(
        {PurePosixPath(it.relative_to(root / "src")): it.read_text() for it in paths}
    )


@pytest.mark.parametrize("group", [module, folder, top_folder])
def test_there_is_no_circle(in_src, group):
    assert len(set(map(group, (user for user, _ in in_src)))) > 3
    assert circle(in_src, group) is None


@pytest.mark.parametrize(
    ("second", "has_circle"),
    [
        ('#include "a/one.h"\n', True),
        ("int dw_two(void) {\n    return dw_one();\n}\n", True),
        ('/* dw_one() */\nconst char *dw_two(void) {\n    return "dw_one()";\n}\n', False),
    ],
)
def test_a_circle_would_be_found(second, has_circle):
    sources = {
        "a/one.h": "int dw_one(void);\n",
        "a/one.c": '#include "b/two.h"\nint dw_one(void) {\n    return 1;\n}\n',
        "b/two.h": "int dw_two(void);\n",
        "b/two.c": second,
    }
    pairs = dependences({PurePosixPath(name): text for name, text in sources.items()})
    assert (circle(pairs, module) is not None) == has_circle
    assert (circle(pairs, folder) is not None) == has_circle

"""Imports point one way. Those inside functions and under TYPE_CHECKING count too."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest


def import_graph(top):
    """Return for each module of the package in this folder the modules of it that it imports."""
    paths = {".".join(it.relative_to(top).with_suffix("").parts): it for it in top.rglob("*.py")}
    graph = {name.removesuffix(".__init__"): set() for name in paths}
    graph["diskwake._core"] = set()
    for name, path in paths.items():
        named = []
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                named += [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                inner = (f"{base}.{alias.name}" for alias in node.names)
                named += [it if it in graph else base for it in inner]
        graph[name.removesuffix(".__init__")] = {it for it in named if it.startswith("diskwake")}
    return graph


@pytest.fixture(scope="module")
def graph(root):
    return import_graph(root / "tools/python")


def test_the_package_imports_its_modules_by_their_present_paths(graph):
    assert set().union(*graph.values()) <= graph.keys()


def test_no_modules_import_each_other_in_a_circle(graph):
    order = list(TopologicalSorter(graph).static_order())  # raises for a circle
    assert order.index("diskwake.astro.inspiral.figure") < order.index("diskwake.astro.inspiral")


@pytest.mark.parametrize(
    "text",
    ["def f():\n import diskwake.a", "if TYPE_CHECKING:\n from .a import X", "from . import a"],
)
def test_a_hidden_circle_would_be_found(tmp_path, text):
    (tmp_path / "diskwake").mkdir()
    (tmp_path / "diskwake/a.py").write_text("from diskwake import b")
    (tmp_path / "diskwake/b.py").write_text(text)
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(tmp_path)).prepare()


def test_the_core_imports_neither_astro_nor_the_studies(graph):
    def layer(name):
        return name.startswith("diskwake.astro") + 2 * name.startswith("diskwake.studies")

    assert [(name, it) for name in graph for it in graph[name] if layer(it) > layer(name)] == []


def modules_after(code):
    words = [sys.executable, "-c", f"import sys, diskwake\n{code}\nprint(*sys.modules)"]
    return set(subprocess.check_output(words, text=True).split())


def test_importing_the_package_loads_no_slow_library():
    assert not modules_after("") & {"astropy", "h5py", "matplotlib", "scipy", "diskwake.astro"}


def test_a_table_with_units_is_read_without_astro(tmp_path):
    path = tmp_path / "disk.csv"
    path.write_text("r [Rs],sigma,H/r\n" + "".join(f"{r},1,0.05\n" for r in range(3, 60)))
    loaded = modules_after(f"assert diskwake.DiskTable.read({str(path)!r}).columns['r'][0] == 6")
    assert "diskwake.astro" not in loaded

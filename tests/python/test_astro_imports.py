"""Imports in diskwake.astro and diskwake.plot point one way."""

import ast
from graphlib import TopologicalSorter


def test_no_modules_import_each_other_in_a_circle(root):
    top = root / "tools/python"
    paths = [path for name in ("astro", "plot") for path in (top / "diskwake" / name).rglob("*.py")]
    modules = {".".join(path.relative_to(top).with_suffix("").parts): path for path in paths}
    imports = {name: set() for name in modules}
    for name, path in modules.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                named = {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
                imports[name] |= named & modules.keys()
    order = list(TopologicalSorter(imports).static_order())  # raises for a circle
    assert order.index("diskwake.astro.figure") < order.index("diskwake.astro.inspiral")

"""List the public names of the Python package. A release keeps the output as its python.txt.

Each line is a name, and its signature if it can be called. A default is written "=...", a base
class "Class<Base>", and a key of a table "TABLE[key]".
"""

import dis
import importlib
import inspect
from collections.abc import Mapping

MODULES = [
    "diskwake",
    "diskwake.astro",
    "diskwake.astro.text_table",
    "diskwake.interpolation",
    "diskwake.plot",
]
SPECIAL_METHODS = {"__array__", "__call__", "__getitem__", "__iter__", "__len__"}


def signature(function):
    """Return the signature as text, without annotations and without the values of defaults."""
    bare = [
        p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...)
        for p in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "...")


def attributes(cls):
    """Return the names of the attributes that the instances of a class are given."""
    names = set(getattr(cls, "__dataclass_fields__", ()))
    if inspect.isfunction(cls.__init__):
        steps = dis.get_instructions(cls.__init__)
        names |= {step.argval for step in steps if step.opname == "STORE_ATTR"}
    return names


def describe(name, value):
    """Yield (name, description) for a value, and for its members or keys."""
    if inspect.isclass(value):
        for base in value.__mro__[1:-1]:
            yield f"{name}<{base.__name__}>", ""
        yield name, signature(value) if inspect.isfunction(value.__init__) else ""
        inherited = dir(BaseException) if issubclass(value, BaseException) else []
        for member in sorted({*dir(value), *attributes(value)} - {*inherited}):
            if not member.startswith("_") or member in SPECIAL_METHODS:
                method = getattr(value, member, None)
                is_method = inspect.isfunction(method) or inspect.ismethod(method)
                yield f"{name}.{member}", signature(method) if is_method else ""
    elif isinstance(value, Mapping):
        for key, field in value.items():
            yield f"{name}[{key}]", ""
            for choice in getattr(field, "choices", ()):
                yield f"{name}[{key}][{choice}]", ""
    else:
        yield name, signature(value) if callable(value) else ""


def public_names():
    """Return the description of each public name."""
    names = {}
    for path in MODULES:
        module = importlib.import_module(path)
        for name in module.__all__:
            names.update(describe(f"{path}.{name}", getattr(module, name)))
    return names


if __name__ == "__main__":
    for name, description in public_names().items():
        print(f"{name} {description}".rstrip())

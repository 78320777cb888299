"""The labels of a header. A label is a name and perhaps a unit, as in "r [pc]" or "r/M"."""

from collections.abc import Callable
from dataclasses import dataclass

from diskwake import _core

Finder = Callable[[str], str | None]
"""Returns the caller's key for a column of this name, or None if it does not know the name."""


@dataclass
class Column:
    """A column that the caller knows.

    Attributes
    ----------
    key, label, place
        What the `Finder` returned, the column's text in the header, and its index there.
    unit, unit_line
        The unit that the file states, and where. It is "" if there is none, or for a pure number.
    """

    key: str
    label: str
    place: int
    unit: str
    unit_line: int | None


class NumberedKeys:
    """A `Finder` for the C reader, which knows each key by its index in `keys`."""

    def __init__(self, find: Finder) -> None:
        self._find = find
        self.keys: list[str] = []

    def __call__(self, name: str) -> int:
        """Return the index of the key for this name, or -1."""
        if not (key := self._find(name)):
            return -1
        if key not in self.keys:
            self.keys.append(key)
        return self.keys.index(key)


def split(line: str, separator: str) -> list[str]:
    """Split a header at a separator, or at blanks if that is empty, and drop quotes."""
    return _core.text_cells(line, separator)


def read_label(label: str, find: Finder) -> tuple[str | None, str]:
    """Return the key of the column that a label names, and its unit."""
    numbered = NumberedKeys(find)
    index, unit = _core.text_label(label, numbered)
    return (numbered.keys[index], unit) if index >= 0 else (None, "")


def known_columns(labels: list[str], find: Finder, line: int | None) -> list[Column]:
    """Return the columns that the labels on a line name."""
    readings = (read_label(label, find) for label in labels)
    return [Column(key, labels[i], i, unit, line) for i, (key, unit) in enumerate(readings) if key]


def bare_unit(text: str) -> str:
    """Return a unit without its brackets, and without "in" or "units:"; "" for a pure number."""
    return _core.bare_unit(text)


def looks_like_unit(unit: str) -> bool:
    """Tell whether a bare unit is made of the names of common units."""
    return _core.looks_like_unit(unit)


def units_without_names(text: str, separator: str, width: int) -> list[str] | None:
    """Return the units in a line, if it has one for each of `width` columns that have no header."""
    return _core.text_units(text, separator, width) or None

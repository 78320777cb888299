"""Reads a table of numbers from text, in the dialect of docs/spec.md.

Nothing in this package knows what a column means. The caller says which names it knows, and gets
back those columns, the unit that the file states for each, and the rows.

    source   decodes the file, and points messages into it
    labels   splits a header into labels, and a label into a name and a unit
    table    reads the rows, and turns columns into arrays

The rules of the dialect are those of the program: the extension module holds its reader, src/text.
"""

from diskwake.tables.text.labels import Column, split
from diskwake.tables.text.source import File, TableError
from diskwake.tables.text.table import TextTable, read_table

__all__ = ["Column", "File", "TableError", "TextTable", "read_table", "split"]

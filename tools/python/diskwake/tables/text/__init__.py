"""Reads a table of numbers from text, in the dialect of docs/spec.md.

Nothing in this package knows what a column means. The caller says which names it knows, and gets
back those columns, the unit that the file states for each, and the rows.

    source   decodes the file, and points messages into it
    cells    splits a line into cells
    numbers  reads a cell as a number, and holds the file to one decimal mark
    lines    tells rows from comments and empty lines
    labels   splits a header into labels, and a label into a name and a unit
    layout   finds the header and the separator
    units    takes units from a row of units, or from the YAML lines of an ECSV file
    rows     steps through the rows
    table    holds the result

The program's reader, in src/survey/spec/text_table, has the same parts. Change both together:
tests/spec/test_dialect.py holds them to the same files.
"""

from diskwake.tables.text.cells import split
from diskwake.tables.text.labels import Column
from diskwake.tables.text.source import File, TableError
from diskwake.tables.text.table import TextTable, read_table

__all__ = ["Column", "File", "TableError", "TextTable", "read_table", "split"]

"""Compute the reference values again, and compare the tables with those in tests/data."""

import argparse
import csv
import sys
import time
from pathlib import Path

from .single_values import single_values
from .tables import DATA, TABLES, read


def regenerate(table, rows, path):
    """Write these rows, given by line number, to `path`. Return whether they match those stored."""
    largest, agree = {}, True
    with path.open("w", newline="", buffering=1) as file:
        writer = csv.DictWriter(file, list(next(iter(rows.values()))), lineterminator="\n")
        writer.writeheader()
        for line, row in rows.items():
            results = table.compute(row)
            writer.writerow(table.text(row, results))
            for name, difference, allowed in table.differences(row, results):
                largest[name] = max(largest.get(name, (0, line)), (difference, line))
                if not difference <= allowed:
                    agree = False
                    print(f"{table.name}:{line}: {name} DIFFERS by {difference:.1e}", flush=True)
    for name, (difference, line) in largest.items():
        where = f", on line {line}" if difference else ""
        print(f"{table.name}: largest difference in {name}: {difference:.2g}{where}", flush=True)
    return agree


def main(arguments=None):
    parser = argparse.ArgumentParser("python -m reference", description=__doc__)
    parser.add_argument(
        "-o", "--output", type=Path, default=DATA.parent.parent / "build" / "reference",
        metavar="FOLDER", help="where the new tables go (default: build/reference)",
    )  # fmt: skip
    parser.add_argument("--table", choices=TABLES, help="compute this table only")
    parser.add_argument("--lines", type=int, nargs="+", metavar="N", help="and only these lines")
    options = parser.parse_args(arguments)
    if options.output.resolve() == DATA:
        parser.error("that would replace the stored tables: give another folder")
    if options.lines and not options.table:
        parser.error("--lines needs --table")

    start, agree = time.process_time(), True
    options.output.mkdir(parents=True, exist_ok=True)
    for name in [options.table] if options.table else TABLES:
        rows = dict(enumerate(read(name), start=2))
        if not set(options.lines or ()) <= set(rows):
            parser.error(f"the rows of {name} are on lines 2 to {max(rows)}")
        chosen = {line: rows[line] for line in options.lines or rows}
        agree &= regenerate(TABLES[name], chosen, options.output / name)
    if not options.table:
        for name, value in single_values():
            print(f"{name}: {value:.10f}", flush=True)
    verdict = "agree with" if agree else "DIFFER from"
    print(f"The tables in {options.output} {verdict} those stored.")
    print(f"{time.process_time() - start:.0f} s of CPU time")
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main())

"""The command diskwake-reversal."""

import argparse
import csv
import math
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from diskwake import _program
from diskwake.plot import layout, style
from diskwake.results import Survey
from diskwake.reversal.checks import Reversals
from diskwake.reversal.figure import reversal_map
from diskwake.reversal.summary import summary

_AXES = ("a_over_isco", "chi", "h0", "p", "q")


def _require_grid(survey: Survey, spec: Path) -> None:
    counts = {name: layout.count(survey, name) for name in _AXES}
    complete = math.prod(counts.values()) == len(survey) and layout.count(survey, "b") == 1
    if not complete or min(counts["a_over_isco"], counts["h0"]) < 2:
        raise ValueError(
            f"{spec}: the map needs one b and a full grid over {', '.join(_AXES)}, "
            "with at least two values of a_over_isco and of h0"
        )
    if survey["a_over_isco"].min() <= 1:
        raise ValueError(f"{spec}: the map needs every a_over_isco above 1")


def _run(options: argparse.Namespace) -> None:
    survey = _program.Program.from_options(options).survey(options.spec)
    _require_grid(survey, options.spec)
    found = Reversals.check(survey)
    print(*summary(found), "", sep="\n")
    table, path = found.table(), options.output / "reversals.csv"
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([table.dtype.names or (), *table.tolist()])
    print(path)
    for chi in np.unique(survey["chi"]):
        path = options.output / f"map-chi{chi:+g}.{options.format}"
        figure = reversal_map(survey.select(chi=chi), found.rows["index"][found.survives])
        style.save(figure, path, options.dpi)
        print(path)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(
        "diskwake-reversal",
        description="Map where the net torque is negative, and check each such disk with the other "
        "field, the other boundary, and a smaller and a larger softening.",
        epilog="example: diskwake-reversal surveys/reversal.yaml --launcher 'mpirun -n 2'",
    )
    parser.add_argument(
        "spec", type=Path, nargs="?", default=Path("surveys/reversal.yaml"), metavar="SPEC",
        help=f"a grid over {', '.join(_AXES)} (default: surveys/reversal.yaml)",
    )  # fmt: skip
    _program.add_options(parser, "reversal-map")
    options = parser.parse_args(arguments)
    return _program.exit_status(parser.prog, lambda: _run(options))


if __name__ == "__main__":
    sys.exit(main())

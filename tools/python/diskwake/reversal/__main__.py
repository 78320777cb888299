"""The command diskwake-reversal."""

import argparse
import csv
import math
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from diskwake import _program
from diskwake.plot import layout, style
from diskwake.results import Survey
from diskwake.reversal.checks import CHANGES, Reversals, is_reversed
from diskwake.reversal.figure import reversal_map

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


def _summary(found: Reversals) -> Iterator[str]:
    left_out = layout.doubtful(found.survey).sum()
    yield f"{len(found.survey)} disks, {left_out} left out, {len(found.rows)} reversed"
    yield f"\n{'change':16} {'negative':>9} {'not':>9} {'left out':>9}"
    for name, rows in found.changed.items():
        change = ", ".join(f"{key}: {value}" for key, value in CHANGES[name].items())
        negative, doubtful = is_reversed(rows).sum(), layout.doubtful(rows).sum()
        yield f"{change:16} {negative:9} {len(rows) - negative - doubtful:9} {doubtful:9}"
    yield f"{'all of them':16} {found.survives.sum():9}"
    survivors = found.rows.subset(found.survives)
    for name in _AXES[1:]:
        yield f"\n{name:>8} {'trusted':>9} {'reversed':>9} {'survive':>9}  at a_over_isco"
        for case, part in layout.groups(found.survey, name):
            radii = survivors["a_over_isco"][survivors[name] == case[name]]
            span = f"{radii.min():g} to {radii.max():g}" if radii.size else ""
            trusted, negative = (~layout.doubtful(part)).sum(), is_reversed(part).sum()
            yield f"{case[name]:8g} {trusted:9} {negative:9} {radii.size:9}  {span}".rstrip()


def _run(options: argparse.Namespace) -> None:
    survey = _program.Program.from_options(options).survey(options.spec)
    _require_grid(survey, options.spec)
    found = Reversals.check(survey)
    print(*_summary(found), "", sep="\n")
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

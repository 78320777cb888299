"""The command diskwake-reversal."""

import argparse
import csv
import math
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from diskwake import _program
from diskwake._kinds import kind_of
from diskwake._records import Table
from diskwake.io.results import Survey
from diskwake.plot import layout, style
from diskwake.studies.reversal import radii
from diskwake.studies.reversal.power_laws import Reversals, reversal_map, sign_in_3d, summary
from diskwake.studies.reversal.radii import radii_figure

_POWER_LAW_AXES = ("a_over_isco", "chi", "h0", "p", "q")
_NOVIKOV_THORNE_AXES = ("a_over_isco", "chi", "mdot")


def _require_grid(survey: Survey, spec: Path, axes: Sequence[str], drawn: Sequence[str]) -> None:
    """Require a full grid over `axes`, with at least two values on each of the `drawn` ones."""
    if survey["a_over_isco"].min() <= 1:
        raise ValueError(f"{spec}: give only values of a_over_isco above 1")
    counts = {name: layout.count(survey, name) for name in axes}
    given = set(survey.inputs) - {"b"} == {"a", *axes[1:]} and len(np.unique(survey["b"])) == 1
    full = math.prod(counts.values()) == len(survey)
    if not (given and full and all(counts[name] > 1 for name in drawn)):
        raise ValueError(
            f"{spec}: give one b and a full grid over {', '.join(axes)}, "
            f"with at least two values of {' and of '.join(drawn)}"
        )


def _write_csv(table: Table, path: Path) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([table.dtype.names or (), *table.tolist()])
    print(path)


def _map_power_laws(survey: Survey, options: argparse.Namespace) -> None:
    found = Reversals.check(survey)
    print(*summary(found), "", sep="\n")
    _write_csv(found.table(), options.output / "reversals.csv")
    index = found.rows["index"]
    marks = index[found.survives], index[sign_in_3d(found.three_d) < 0]
    for chi in np.unique(survey["chi"]):
        path = options.output / f"map-chi{chi:+g}.{options.format}"
        figure = reversal_map(survey.select(chi=chi), *marks)
        style.save(figure, path, options.dpi)
        print(path)


def _find_radii(surveys: Sequence[Survey], options: argparse.Namespace) -> None:
    table = radii.reversal_radii(surveys)
    print(*radii.summary(table), "", sep="\n")
    _write_csv(table, options.output / "radii.csv")
    path = options.output / f"radii.{options.format}"
    style.save(radii_figure(surveys, table), path, options.dpi)
    print(path)


def _run(options: argparse.Namespace) -> None:
    if len({spec.stem for spec in options.specs}) < len(options.specs):
        raise ValueError("each table is named after its spec: give the specs different file names")
    program = _program.Program.from_options(options)
    power_laws: list[Survey] = []
    novikov_thorne: list[Survey] = []
    for spec in options.specs:
        survey = program.survey(spec)
        background = survey.settings.get("background", "power_law")
        if background in ("alpha_disk", "beta_disk"):
            _require_grid(survey, spec, _NOVIKOV_THORNE_AXES, drawn=["a_over_isco"])
            novikov_thorne.append(survey)
        elif background != "power_law":
            raise ValueError(f"{spec}: use the background power_law, alpha_disk or beta_disk")
        elif "b" in kind_of(survey.settings).lacks:
            raise ValueError(
                f"{spec}: remove dimensions: 3. The reversals of power laws are found in two "
                "dimensions, and each is then solved in three"
            )
        elif power_laws:
            raise ValueError(f"{spec}: give only one survey of power laws")
        else:
            _require_grid(survey, spec, _POWER_LAW_AXES, drawn=["a_over_isco", "h0"])
            power_laws.append(survey)
    if novikov_thorne:
        _find_radii(novikov_thorne, options)
    if power_laws:
        _map_power_laws(power_laws[0], options)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(
        "diskwake-reversal",
        description="Find where the net torque is negative, and check how much that depends on the "
        "model. For alpha and beta disks, it gives the radius at which the sign changes. For power "
        "laws, it draws a map.",
        epilog="example: diskwake-reversal surveys/reversal-alpha.yaml surveys/reversal-beta.yaml",
    )
    parser.add_argument(
        "specs", type=Path, nargs="*", default=[Path("surveys/reversal.yaml")], metavar="SPEC",
        help=f"a grid of alpha or beta disks over {', '.join(_NOVIKOV_THORNE_AXES)}, or of power "
        f"laws over {', '.join(_POWER_LAW_AXES)} (default: surveys/reversal.yaml)",
    )  # fmt: skip
    _program.add_options(parser, "reversal-map")
    options = parser.parse_args(arguments)
    return _program.exit_status(parser.prog, lambda: _run(options))


if __name__ == "__main__":
    sys.exit(main())

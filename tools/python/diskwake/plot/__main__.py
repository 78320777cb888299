"""The command diskwake-plot."""

import argparse
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from diskwake import plot
from diskwake._program import exit_status
from diskwake.io.files import read
from diskwake.io.results import Survey, Wake
from diskwake.plot import layout

_EXAMPLES = """examples:
  diskwake-plot torques.h5
  diskwake-plot two-d.h5 three-d.h5
  diskwake-plot torques.h5 --x h0 --y m95 --color chi --where p=0 q=0 a=11
  diskwake-plot torques.h5 --kind map --x a --y chi -o map.pdf
  diskwake-plot torques.h5 --kind modes --where index=0,7
  diskwake-plot eccentric.h5 --x e --y e_rate
  diskwake-plot cooling.h5 --x beta_cool
  diskwake-plot wake.h5 --kind profiles
"""
_OPTIONS_OF_KIND = {
    "curves": ("x", "y", "color", "where", "label"),
    "map": ("x", "y", "color", "where"),
    "modes": ("y", "where", "label"),
    "wake": (),
    "profiles": ("label",),
}


def _condition(text: str) -> tuple[str, list[str]]:
    name, equals, values = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not a condition: write h0=0.05 or chi=0,0.9")
    return name.strip(), [value.strip() for value in values.replace("−", "-").split(",")]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "diskwake-plot",
        description="Plot surveys or wakes. A row that is flagged or not converged gets a cross, "
        "or\na triangle on the edge if it is far beyond the other rows. A row whose only flag\n"
        "is near_corotation gets a ring.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("files", type=Path, nargs="+", metavar="FILE.h5",
        help="from diskwake run, merge or wake; several are overlaid")  # fmt: skip
    add("-o", "--output", type=Path, metavar="PICTURE", help=".png, .pdf or .svg (FILE-KIND.png)")
    add("--kind", choices=list(_OPTIONS_OF_KIND), help="(curves for a survey, wake for a wake)")
    add("-x", "--x", metavar="COLUMN", help="(the parameter with the most values)")
    add("-y", "--y", metavar="COLUMN", help="(torque; in a map, the next parameter)")
    add("--color", "--colour", metavar="COLUMN", help="(the next parameter; in a map, torque)")
    add("--where", type=_condition, nargs="+", action="extend", metavar="COLUMN=VALUE[,VALUE]",
        help="plot only these rows; flags= leaves out flagged rows")  # fmt: skip
    add(
        "--label", action="append", metavar="TEXT", help="a file's name in the legend; one for each"
    )
    add("--dpi", type=int, default=200, help="dots per inch (200)")
    return parser


def _default_kind(contents: Sequence[Survey | Wake]) -> str:
    wakes = [it for it in contents if isinstance(it, Wake)]
    if len(wakes) < len(contents):
        return "curves"
    return "wake" if len(wakes) == 1 and wakes[0].map else "profiles"


def _selected(surveys: list[Survey], options: argparse.Namespace) -> list[Survey]:
    """Return the rows that meet the conditions. One on a parameter spares a file that lacks it."""
    found, drawn = [], [options.x, options.y, options.color]
    for path, survey in zip(options.files, surveys, strict=True):
        source = f"{path}: " if len(surveys) > 1 else ""
        if survey.shard[1] > 1:
            note = "{}this is shard {}/{}, not the whole survey".format(source, *survey.shard)
            warnings.warn(note, stacklevel=1)
        for name, values in options.where or []:
            if layout.has(survey, name) or not any(layout.has(it, name) for it in surveys):
                try:
                    survey = survey.select(flags_of=drawn, **{name: values})
                except ValueError as error:
                    raise ValueError(f"{source}{error}") from None
        found.append(survey)
    return found


def _named(contents: list[Any], surveys: list[Survey], options: argparse.Namespace) -> Any:
    """Return the contents by name if they have labels, or if only their files tell them apart."""
    names = options.label
    if not names and len(set(layout.differences(surveys))) < len(surveys):
        names = list(map(str, options.files))
    if names and not len(names) == len(set(names)) == len(contents):
        raise ValueError("give each file once, and with --label a different text for each")
    return dict(zip(names, contents, strict=True)) if names else contents


def _figure(contents: list[Any], kind: str, options: argparse.Namespace) -> Figure:
    given = {name: it for name in _OPTIONS_OF_KIND["curves"] if (it := getattr(options, name))}
    for name in given.keys() - _OPTIONS_OF_KIND[kind]:
        raise ValueError(f"--{name} has no meaning for --kind {kind}: leave it out")
    if len(contents) > 1 and kind in ("map", "wake"):
        raise ValueError(f"--kind {kind} shows one file: to overlay, use curves, modes or profiles")
    surveys = [it.survey if isinstance(it, Wake) else it for it in contents]
    if kind in ("wake", "profiles"):
        for path, content in zip(options.files, contents, strict=True):
            if not isinstance(content, Wake):
                raise ValueError(
                    f"{path} is a survey: --kind {kind} needs a file from diskwake wake"
                )
        if kind == "wake":
            return plot.spiral(contents[0])
        return plot.profiles(_named(contents, surveys, options))
    surveys = _selected(surveys, options)
    columns = {name: it for name, it in given.items() if name not in ("where", "label")}
    if kind == "map":
        return plot.color_map(surveys[0], **columns)
    named = _named(surveys, surveys, options)
    return plot.spectra(named, **columns) if kind == "modes" else plot.curves(named, **columns)


def _plot(options: argparse.Namespace) -> None:
    contents = [read(path, modes=options.kind == "modes") for path in options.files]
    kind = options.kind or _default_kind(contents)
    output = options.output or Path("-".join([*(it.stem for it in options.files), f"{kind}.png"]))
    output = output if output.suffix else output.with_suffix(".png")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", UserWarning)
        figure = _figure(contents, kind, options)
    for note in notes:
        print(f"diskwake-plot: {note.message}", file=sys.stderr)
    plot.save(figure, output, options.dpi)
    print(output)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _parser().parse_args(arguments)
    return exit_status("diskwake-plot", lambda: _plot(options))


if __name__ == "__main__":
    sys.exit(main())

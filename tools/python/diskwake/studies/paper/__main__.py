"""The command diskwake-paper."""

import argparse
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from diskwake import _program
from diskwake.plot import style
from diskwake.studies.paper import figures
from diskwake.studies.paper.figures import Runs

_BOTH = ("paper", "radiative")

# The pictures of each figure, by the ending of their files' names.
FIGURES: dict[int, dict[str, Callable[[Runs], Figure]]] = {
    1: {"": figures.spirals},
    2: {"": figures.spirals_by_modes},
    3: {"": figures.balance},
    4: {"": figures.torque_density},
    5: {"": figures.spin},
    6: {
        "": figures.radius_by_spin,
        "-boundaries": partial(figures.radius_by_spin, boundaries=_BOTH),
    },
    7: {
        "": figures.radius_by_thickness,
        "-boundaries": partial(figures.radius_by_thickness, boundaries=_BOTH),
    },
    8: {"": figures.cutoff},
    9: {"": figures.pressureless},
    10: {"": figures.lindblad_modes},
    11: {"": figures.resolution},
    12: {"": figures.pole_displacement},
    13: {"": figures.softening},
    14: {"": figures.softening_cutoff},
}


@style.styled()
def _draw(options: argparse.Namespace) -> None:
    runs = Runs(_program.Program.from_options(options), options.specs)
    if not runs.specs.is_dir():
        raise FileNotFoundError(f"no folder {runs.specs}: name surveys/paper of diskwake's source")
    for number in options.figures:
        for ending, draw in FIGURES[number].items():
            path = options.output / f"fig{number:02}{ending}.{options.format}"
            style.save(draw(runs), path, options.dpi)
            print(path, flush=True)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(
        "diskwake-paper",
        description="Redraw the figures of Dittmann, Hegade & Fairbairn, arXiv:2608.17003.",
        epilog="example: diskwake-paper surveys/paper --figures 6 7 --format pdf",
    )
    parser.add_argument(
        "specs", type=Path, nargs="?", default=Path("surveys/paper"), metavar="SPECS",
        help="the folder of the specs (default: surveys/paper)",
    )  # fmt: skip
    parser.add_argument(
        "--figures", type=int, nargs="+", choices=list(FIGURES), default=list(FIGURES), metavar="N",
        help="the figures' numbers (default: all 14)",
    )  # fmt: skip
    _program.add_options(parser, "paper-figures")
    options = parser.parse_args(arguments)
    return _program.exit_status(parser.prog, lambda: _draw(options))


if __name__ == "__main__":
    sys.exit(main())

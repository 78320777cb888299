"""Running the program from the commands that draw figures."""

import argparse
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from diskwake.io.files import read_survey, read_wake
from diskwake.io.results import Survey, Wake


class ProgramError(RuntimeError):
    """The program failed."""


def add_options(parser: argparse.ArgumentParser, folder: str) -> None:
    """Add the options from which `Program.from_options` takes its values."""
    parser.add_argument(
        "-o", "--output", type=Path, default=Path(folder), metavar="FOLDER",
        help=f"where the figures and their data go (default: {folder})",
    )  # fmt: skip
    parser.add_argument(
        "--launcher", default="", metavar="COMMAND",
        help="what starts the program, such as 'mpirun -n 2' or srun (default: one rank)",
    )  # fmt: skip
    parser.add_argument(
        "--overwrite", action="store_true", help="compute again what an earlier run left in FOLDER"
    )
    parser.add_argument("--format", default="png", choices=["png", "pdf", "svg"])
    parser.add_argument("--dpi", type=int, default=200, help="dots per inch (default: 200)")


@dataclass(frozen=True)
class Program:
    """The program on the PATH, which writes its files to `folder`. Finished surveys are reused."""

    folder: Path
    launcher: tuple[str, ...] = ()
    overwrite: bool = False

    @classmethod
    def from_options(cls, options: argparse.Namespace) -> "Program":
        """Return the program as the options of `add_options` describe it."""
        return cls(options.output, tuple(shlex.split(options.launcher)), options.overwrite)

    def survey(self, spec: Path) -> Survey:
        """Run or resume the survey `spec`, and return its table."""
        if not spec.is_file():
            raise FileNotFoundError(f"{spec} is missing: the specs are in surveys/ of the source")
        again = ["--overwrite"] if self.overwrite else []
        return read_survey(self._run(spec.stem, "run", str(spec.absolute()), *again))

    def wake(self, name: str, **options: str | float) -> Wake:
        """Run ``diskwake wake`` with these options, and return the file `name` that it writes."""
        flags = {"--" + key.replace("_", "-"): value for key, value in options.items()}
        words = [flag if value is True else f"{flag}={value}" for flag, value in flags.items()]
        return read_wake(self._run(name, "wake", *words, "--overwrite"))

    def _run(self, name: str, *words: str) -> Path:
        program = shutil.which("diskwake")
        if program is None:
            raise ProgramError("the program diskwake is not on the PATH: install it, or add it")
        self.folder.mkdir(parents=True, exist_ok=True)
        output = self.folder.resolve() / f"{name}.h5"
        command = [*self.launcher, program, *words, "-o", str(output)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode != 0:
            raise ProgramError(f"{shlex.join(command)} failed:\n{done.stderr.strip()}")
        return output


def exit_status(command: str, work: Callable[[], int | None]) -> int:
    """Do `work`, and turn a failure into one message and the program's exit status for it."""
    try:
        return work() or 0
    except (ValueError, OSError, ProgramError) as error:
        print(f"{command}: {error}", file=sys.stderr)
        return 2 if isinstance(error, ValueError | FileNotFoundError | IsADirectoryError) else 1

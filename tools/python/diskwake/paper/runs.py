"""The computations behind the figures."""

from dataclasses import dataclass
from pathlib import Path

from diskwake._program import Program
from diskwake.results import Survey


@dataclass(frozen=True)
class Runs:
    """The program, and the folder with the specs of the paper's surveys."""

    program: Program
    specs: Path

    def survey(self, name: str) -> Survey:
        """Return the table of the spec `name`."""
        return self.program.survey(self.specs / f"{name}.yaml")

"""Print the Python package's dependencies and the given extras, as pyproject.toml lists them."""

import argparse
import importlib
import importlib.metadata
import re
import sys
from pathlib import Path


def main() -> None:
    """Print one requirement a line, or with --check fail unless all are installed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extras", nargs="*")
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()

    toml = importlib.import_module(
        "tomllib" if sys.version_info >= (3, 11) else "pip._vendor.tomli"
    )
    text = (Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8")
    project = toml.loads(text)["project"]
    requirements = project["dependencies"]
    for extra in arguments.extras:
        requirements += project["optional-dependencies"][extra]

    for requirement in requirements:
        if arguments.check:
            importlib.metadata.version(re.split(r"[^\w.-]", requirement)[0])
        else:
            print(requirement)


if __name__ == "__main__":
    main()

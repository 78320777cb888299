"""Print the Python package's dependencies and the given extras, as pyproject.toml lists them."""

import argparse
import importlib
import importlib.metadata
import sys
from pathlib import Path


def is_met(text: str) -> bool:
    """Return whether a package is installed, in a version that the requirement allows."""
    requirement = importlib.import_module("pip._vendor.packaging.requirements").Requirement(text)
    try:
        version = importlib.metadata.version(requirement.name)
    except importlib.metadata.PackageNotFoundError:
        return False
    return bool(requirement.specifier.contains(version, prereleases=True))


def main() -> int:
    """Print one requirement a line, unless an option asks for something else."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extras", nargs="*")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--check", action="store_true", help="print nothing, and fail unless all are met")
    add("--lowest", action="store_true", help="add the build's, and pin each to its lower bound")
    arguments = parser.parse_args()

    toml = importlib.import_module(
        "tomllib" if sys.version_info >= (3, 11) else "pip._vendor.tomli"
    )
    text = (Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8")
    settings = toml.loads(text)
    project = settings["project"]
    lines = project["dependencies"]
    for extra in arguments.extras:
        lines += project["optional-dependencies"][extra]

    if arguments.check:
        return int(not all(map(is_met, lines)))
    if arguments.lowest:
        lines = [it.replace(">=", "==") for it in lines + settings["build-system"]["requires"]]
    print(*lines, sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())

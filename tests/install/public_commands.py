"""List the commands, with their options and choices. A release keeps the output as commands.txt.

Run it at the top of the sources, with the program on PATH. Everything is read from the help texts.
"""

import contextlib
import io
import pkgutil
import re
import subprocess
from pathlib import Path

OPTIONS = r"(?m)^  (-.*?)(?:  |$)"
SUBCOMMANDS = r"(?m)^Commands:\n((?:  .*\n)+)|^  \{.*\}\n((?:    .*\n)+)"


def program_help(words):
    return subprocess.check_output(["diskwake", *words, "--help"], text=True)


def script_help(entry_point):
    """Return the function that gives the help of a Python command."""

    def call(words):
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
            pkgutil.resolve_name(entry_point)([*words, "--help"])
        return out.getvalue()

    return call


def describe(name, help_of, words=()):
    """Yield a line for a command, and for each of its options, choices and subcommands."""
    command, text = " ".join([name, *words]), help_of(words)
    yield command
    for usage in re.findall(OPTIONS, text):
        choices = re.findall(r"(?<=[{,])[\w-]+(?=[,}])", usage)
        for option in re.findall(r"(?<!\S)--?\w[\w-]*", usage):
            yield f"{command} {option}"
            yield from (f"{command} {option} {it}" for it in choices)
    for listing in re.findall(SUBCOMMANDS, text):
        for word in re.findall(r"(?m)^ {2,4}(\w\S*)", "".join(listing)):
            yield from describe(name, help_of, [*words, word])


def public_commands(root):
    """Yield the lines of the program, of the job script and of each command of the package."""
    yield from describe("diskwake", program_help)
    submit = [root / "slurm/submit.sh", "--help"]
    yield from describe("submit.sh", lambda _: subprocess.check_output(submit, text=True))
    settings = (root / "pyproject.toml").read_text()
    for name, entry_point in re.findall(r'(?m)^(diskwake-\w+) = "(.*)"', settings):
        yield from describe(name, script_help(entry_point))


if __name__ == "__main__":
    print(*public_commands(Path.cwd()), sep="\n")

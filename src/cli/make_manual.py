"""make_manual.py PROGRAM TEMPLATE: print the manual page, with the options from --help.

In the template, a line @COMMAND run@ stands for the description and the options of that command.
A line @Settings point@ stands for the list with that title in the command's help.
It runs with the system's Python, which may be as old as 3.6.
"""

import re
import subprocess
import sys
from pathlib import Path


def escaped(text: str) -> str:
    """Return the text as roff prints it literally."""
    return text.replace("\\", r"\e").replace("-", r"\-").replace("^", r"\(ha")


def option_list(text: str, title: str) -> str:
    """Return one titled list of a help text as tagged paragraphs."""
    listed = text.split(f"\n{title}:\n")[1].split("\n\n")[0]
    paragraphs = []
    for entry in re.split(r"\n(?=  -)", listed):
        flag, *meaning = re.split(r"\s{2,}", escaped(entry.strip()))
        paragraphs.append(f".TP\n\\fB{flag}\\fR\n{' '.join(meaning)}")
    return "\n".join(paragraphs)


def filled_in(program: str, part: str, command: str) -> str:
    """Return the roff for one line of the template."""
    text = subprocess.check_output([program, command, "--help"]).decode()
    if part != "COMMAND":
        return option_list(text, part)
    usage, about = text[len("Usage: ") :].split("\nOptions:\n")[0].split("\n\n", 1)
    heading = f".SS {command}\n\\fB{escaped(usage)}\\fR\n.PP\n"
    return heading + escaped(about) + option_list(text, "Options")


if __name__ == "__main__":
    program, template = sys.argv[1], Path(sys.argv[2]).read_text()
    print(
        re.sub(r"@(\w+) (\w+)@", lambda line: filled_in(program, *line.groups()), template), end=""
    )

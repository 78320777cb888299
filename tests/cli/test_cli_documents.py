"""--help, the manual page, the docs and the annotated spec agree with the field tables."""

import json
import re
import shlex
import subprocess

import pytest

COMMANDS = ["run", "prepare", "refine", "merge", "show", "point", "wake"]


@pytest.fixture(scope="module")
def fields(build):
    """The parameters and settings, from the library's tables, section by section."""
    listed = json.loads(subprocess.check_output([build / "tests" / "cli" / "print_fields"]))
    return sorted(listed, key=lambda it: ["", "model", "solver", "output"].index(it["section"]))


@pytest.fixture(scope="module")
def helps(diskwake):
    return {x: subprocess.check_output([diskwake, x, "--help"], text=True) for x in COMMANDS}


@pytest.fixture(scope="module")
def manual(build):
    """The manual page's source without its escapes."""
    text = (build / "src" / "cli" / "diskwake.1").read_text()
    return re.sub(r"\\f[BIRP]|\\&", "", text).replace("\\-", "-").replace("\\(ha", "^")


def flag(field):
    return "--" + field["name"].replace("_", "-")


def section(text, heading, following):
    return re.split(following, text.split(heading + "\n")[1], maxsplit=1, flags=re.MULTILINE)[0]


def flags_in(text, start):
    return re.findall(rf"^{start}(?:-\w`?, `?)?(--[\w-]+)", text, flags=re.MULTILINE)


def description(field):
    """What --help and the manual page say of a field."""
    if field["values"] == "true, false":
        return field["meaning"]
    default = f"; default {field['default']}" if field["default"] else ""
    return f"{field['meaning']} ({field['values']}{default})"


def test_the_overview_lists_every_command(diskwake, helps):
    overview = subprocess.check_output([diskwake, "--help"], text=True)
    assert re.findall(r"^  (\w+)", section(overview, "Commands:", "^$"), re.MULTILINE) == COMMANDS
    assert subprocess.check_output([diskwake, "help", "wake"], text=True) == helps["wake"]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_manual_and_docs_list_the_same_options(root, helps, manual, command):
    options = flags_in(section(helps[command], "Options:", "^$"), "  ")
    options.remove("--help")
    docs = (root / "docs" / "commands.md").read_text()
    assert options
    assert flags_in(section(manual, f".SS {command}", r"^\.S[SH]"), r"\.TP\n") == [
        *options,
        "--help",
    ]
    assert flags_in(section(docs, f"## {command}", "^## "), r"\| `") == options


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_of_its_own_flags(helps, command):
    options, examples = helps[command].split("Examples:\n")
    assert f"diskwake {command} " in examples
    assert set(re.findall(r"--[\w-]+", examples)) <= set(flags_in(options, "  "))
    assert max(map(len, helps[command].splitlines())) <= 80


def test_the_examples_of_point_run(diskwake, helps):
    for line in helps["point"].split("Examples:\n")[1].splitlines():
        assert b"torque" in subprocess.check_output([diskwake, *shlex.split(line)[1:]])


def test_help_and_manual_describe_every_field(fields, helps, manual):
    in_help = helps["point"].split("Parameters:")[1].split("Examples:")[0]
    in_manual = manual.split(".SH PARAMETERS")[1].split(".SH EXIT")[0]
    flags = list(map(flag, fields))
    flags.insert(sum(not field["section"] for field in fields), "--a-over-isco")
    assert flags_in(in_help, "  ") == flags_in(in_manual, r"\.TP\n") == flags
    for text in (in_help, in_manual):
        for field in fields:
            pattern = rf"{flag(field)}( [A-Z]+)? {re.escape(description(field))}"
            assert re.search(pattern, " ".join(text.split())), field["name"]


def test_the_spec_page_tabulates_every_field(root, fields):
    page = (root / "docs" / "spec.md").read_text()
    tables = section(page, "## Parameters", "^#") + section(page, "## Settings", "^#")
    rows = [re.split(r"(?<!\\)\|", line)[1:-1] for line in tables.splitlines() if line[:3] == "| `"]
    assert [[cell.strip(" `").replace("\\", "") for cell in row] for row in rows] == [
        [f"{x['section']}.{x['name']}".lstrip("."), x["values"], x["default"], x["meaning"]]
        for x in fields
    ]


def test_the_annotated_spec_explains_every_field_at_its_default(root, build, fields):
    path = root / "surveys" / "annotated.yaml"
    text = path.read_text()
    read = json.loads(subprocess.check_output([build / "tests" / "spec" / "print_spec", path]))
    for field in fields:
        values = "" if field["values"] == "true, false" else f" ({field['values']})"
        note = field["meaning"] + values
        assert note in text
        if field["section"]:
            assert f"# {note}\n  {field['name']}: " in section(text, field["section"] + ":", "^$")
            assert read["settings"][f"{field['section']}.{field['name']}"] == field["default"]

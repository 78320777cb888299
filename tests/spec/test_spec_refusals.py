"""A bad spec is refused with its file, its line and a cure."""

import subprocess

import pytest
from spec_tools import named

GRID = "grid:\n  a: 10\n  chi: 0\n  h0: 0.05\n  p: 0\n  q: 0\n"
SLOPES = "  p: 0\n  q: 0\n"


def edit(old, new):
    assert old in GRID
    return GRID.replace(old, new)


def slopes(text):
    """The grid without p and q, and then `text` from line 5."""
    return edit(SLOPES, text)


def bomb(first, repeat):
    lines = [f"x0: &x0 {first}"]
    lines += [f"x{i}: &x{i} " + repeat.format(", ".join([f"*x{i - 1}"] * 50)) for i in range(1, 8)]
    return "\n".join(lines) + "\n" + GRID


REFUSALS = {
    "tab indentation": (edit("  chi", "\tchi"), 3, "indented with a tab: use blanks"),
    "tabs throughout": (edit("  ", "\t"), 2, "indented with a tab"),
    "tab after blanks": (edit("  chi", "  \tchi"), 3, "indented with a tab"),
    "uneven indentation": (edit("  h0", " h0"), 4, "indent the lines of a section alike"),
    "no blank after the colon": (edit("chi: 0", "chi:0"), 3, "a colon and then a blank"),
    "no blank in braces": (slopes("cases: [{p:0, q:0}]"), 5, "a colon and then a blank"),
    "equals sign": (edit("a: 10", "a = 10"), 2, "a colon and then a blank"),
    "comment of another language": ("// radii\n" + GRID, 1, "comments start with #"),
    "Markdown fence": (f"```yaml\n{GRID}```\n", 1, "remove this line"),
    "open bracket": (edit("a: 10", "a: [10, 20"), 2, "close each ["),
    "open quote": (edit("a: 10", 'a: "10'), 2, "close the quote"),
    "second document": (GRID + "---\nmodel: {}", 8, "second document"),
    "own tag": (edit("10", "!include a.yaml"), 2, "write the value itself"),
    "empty file": ("# nothing\n", 1, "the spec is empty"),
    "a table as the spec": ("p,q\n0,0\n", 1, "such as 'grid: ...'"),
    "misspelt section": (edit("grid", "gird"), 1, "did you mean grid?"),
    "misspelt parameter": (edit("h0", "ho"), 4, "did you mean h0?"),
    "misspelt setting": (GRID + "solver:\n  tolerence: 1e-3", 8, "did you mean tolerance?"),
    "shortened setting": (GRID + "solver:\n  tol: 1e-3", 8, "did you mean tolerance?"),
    "misspelt choice": (GRID + "model:\n  gravity: newton", 8, "did you mean newtonian?"),
    "misspelt range": (edit("10", "{linespace: [8, 9, 2]}"), 2, "did you mean linspace?"),
    "misspelt with an anchor": (GRID + "solvr: {m_min: &m 2, m_max: *m}", 7, "mean solver?"),
    "unknown key": (
        GRID + "  viscosity: 1",
        7,
        "use one of a, chi, h0, p, q, b, mdot, e, beta_cool, a_over_isco",
    ),
    "mass ratio": (GRID + "  mass_ratio: 1e-5", 7, "scales out"),
    "setting in another section": (GRID + "solver:\n  gamma: 1", 8, "indent it under model:"),
    "parameter outside the grid": (GRID + "b: 1", 7, "indent it under grid:"),
    "output as a name": (GRID + "output: t.h5", 7, "such as 'modes: ...'"),
    "parameter twice": (GRID + "  a: 20", 7, "a is given twice, here and on line 2"),
    "twice by a synonym": (GRID + "  spin: 0", 7, "chi is given twice"),
    "twice with the cases": (GRID + "cases:\n- {p: 1}", 8, "spec.yaml:5: keep one"),
    "two radii": (GRID + "  a_over_isco: 2", 7, "(a or a_over_isco) is given twice"),
    "section twice": (GRID + GRID, 7, "grid is given twice"),
    "missing parameters": (slopes(""), 1, "no value for p, q"),
    "case lacks a parameter": (slopes("cases:\n- {p: 0}\n- {p: 1, q: 1}"), 6, "lacks q"),
    "a as the spin": (edit("a: 10", "a: 0.9"), 2, "a is the orbital radius in M"),
    "a as a negative spin": (edit("a: 10", "a: [-0.9, 0.9]"), 2, "the spin is chi"),
    "decimal comma": (edit("0.05", "0,05"), 4, "write decimals with a point"),
    "decimal comma in a list": (edit("p: 0", "p: [0,05]"), 5, "0,05 would be two values"),
    "decimal comma in a range": (edit("0.05", "{linspace: [0,05, 0,1, 3]}"), 4, "with a point"),
    "decimal comma in a case": (slopes("cases: [{p: 1,5, q: 0}]"), 5, "decimals with a point"),
    "thousands in a list": (edit("a: 10", "a: [100, 1,000]"), 2, "thousands with no separator"),
    "list without brackets": (edit("a: 10", "a: 10, 20"), 2, "a list in brackets"),
    "nan": (edit("0.05", "nan"), 4, "write a finite number"),
    ".nan": (edit("0.05", ".nan"), 4, "write a finite number"),
    "inf": (edit("a: 10", "a: .inf"), 2, "write a finite number"),
    "overflow": (edit("a: 10", "a: 1e99999999999"), 2, "write a finite number"),
    "hexadecimal": (edit("a: 10", "a: 0x10"), 2, "not a number"),
    "unit": (edit("a: 10", "a: 10 M"), 2, "with no unit"),
    "division by zero": (edit("p: 0", "p: 1/0"), 5, "not a number"),
    "escaped NUL": (edit("a: 10", 'a: "10\\0"'), 2, "remove it"),
    "no value": (edit(" 0.05", ""), 4, "h0 is empty"),
    "null": (edit("0.05", "null"), 4, "h0 is empty"),
    "empty list": (edit("0.05", "[]"), 4, "give at least one value"),
    "empty item": (edit(" 0.05", "\n  - 0.05\n  -"), 6, "h0 is empty"),
    "no cases": (GRID + "cases: []", 7, "cases is empty"),
    "empty case": (GRID + "cases:\n- {b: 1}\n-", 9, "this case is empty"),
    "cases as a map": (slopes("cases: {p: 0, q: 0}"), 5, "not a list"),
    "list in a case": (slopes("cases: [{p: [0, 1], q: 0}]"), 5, "stands directly under grid"),
    "list for a setting": (GRID + "model: {gamma: [1, 2]}", 7, "run a survey for each"),
    "logspace": (edit("10", "{logspace: [1, 3, 5]}"), 2, "geomspace, which takes the end values"),
    "NumPy call": (edit("10", "np.logspace(1, 3, 5)"), 2, "{geomspace: ...} takes the end"),
    "range without a count": (edit("10", "{linspace: [8, 9]}"), 2, "[first, last, count]"),
    "step for a count": (edit("10", "{linspace: [8, 9, 0.5]}"), 2, "give a whole number"),
    "one value, two ends": (edit("10", "{linspace: [8, 20, 1]}"), 2, "give 2 or more"),
    "geomspace from zero": (edit("p: 0", "p: {geomspace: [0, 1, 3]}"), 5, "or use linspace"),
    "sample and cases": (slopes("cases: [{p: 0}]\nsample: {sobol: 4}"), 6, "keep one of the two"),
    "sample without a size": (slopes("sample: {p: {uniform: [0, 1]}}"), 5, "sobol: 4096"),
    "sample of nothing": (GRID + "sample: {sobol: 4}", 7, "varies nothing"),
    "list in a sample": (slopes("sample: {sobol: 4, p: [0, 1]}"), 5, "{uniform: [low, high]}"),
    "spin past its limit": (edit("chi: 0", "chi: 1"), 3, "from -0.9999 to 0.9999"),
    "end past its limit": (edit("0.05", "{linspace: [0.1, 0.4, 3]}"), 4, "h0 = 0.4 is past"),
    "tolerance past its limit": (GRID + "solver: {tolerance: 1e-12}", 7, "from 1e-09 to 0.01"),
    "no modes": (GRID + "solver: {m_max: 0}", 7, "or auto"),
    "not a boolean": (GRID + "output: {modes: 40}", 7, "write true or false"),
    "radius past its limit": (edit("a: 10", "a_over_isco: [2, 2e9]"), 2, "a = 12000000000 is past"),
    "clashing settings": (GRID + "solver:\n  m_min: 5\n  m_max: 2\n  n_wkb: 9", 9, "m_max"),
    "too many points": (
        edit("10", "{linspace: [8, 9, 1e8]}").replace("p: 0", "p: [0, 1]"),
        2,
        "200000000 points, past the limit of 100000000",
    ),
    "too many points to count": (
        "grid:\n"
        + "".join(f"  {x}: {{linspace: [1, 2, 65536]}}\n" for x in "apqb")
        + "  chi: 0\n  h0: 0.1",
        2,
        "past the limit of 100000000",
    ),
    "too deep": (edit("10", "[" * 100_000), 2, "nested 17 deep, past the limit of 16"),
    "too deep by aliases": ("x: &x [[[[[[[[[1]]]]]]]]]\ny: [[[[[[[[*x]]]]]]]]", 2, "limit of 16"),
    "too many directives": ("".join(f"%TAG !{i}! x\n" for i in range(99)), 17, "comments take #"),
    "alias bomb": (bomb("[1, 1]", "[{}]"), 5, "aliases written out"),
    "merge bomb": (bomb("{p: 1}", "{{<<: [{}]}}"), 5, "past the limit of 16 MiB"),
    "alias of itself": (edit("10", "&a [*a]"), 2, "refers to no finished value"),
    "alias of nothing": (edit("10", "*radii"), 2, "put &radii on one above it"),
    "merge of a number": (GRID + "  <<: 1", 7, "the alias of a map"),
    "missing table": (slopes("cases: slopes.csv"), 5, "slopes.csv: No such file"),
}


@named(REFUSALS)
def test_refusal(reader, case):
    text, line, words = case
    reader.refuses(text, f"spec.yaml:{line}", words)


@pytest.mark.parametrize("encoding", ["utf-16", "latin-1"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_the_line_is_right_however_the_file_was_saved(reader, encoding, line_end):
    text = "# é\x85é\n" + edit("h0", "ho")
    reader.refuses(text.replace("\n", line_end).encode(encoding), "spec.yaml:5", "mean h0?")


@named(
    {
        "missing": (None, "No such file"),
        "HDF5": (b"\x89HDF\r\n\x1a\n\0\0", "this is an HDF5 file"),
        "binary": (b"\x7fELF\2\1\1\0\0\0", "not a text file"),
        "cut UTF-16": (GRID.encode("utf-16")[:-1], "damaged UTF-16LE"),
        "too large": (GRID + "#" * 2**24, "limit of 16 MiB"),
    }
)
def test_refusal_of_the_whole_file(reader, case):
    reader.refuses(case[0], "spec.yaml", case[1])


@pytest.mark.parametrize("name", ["alias bomb", "merge bomb", "too deep", "too many points"])
def test_a_bomb_needs_little_memory(reader, name):
    path = reader.folder / "spec.yaml"
    path.write_text(REFUSALS[name][0])
    confined = ["sh", "-c", 'ulimit -d 8192 && exec "$@"', "sh", reader.program, path]
    done = subprocess.run(confined, capture_output=True, text=True, timeout=60, check=False)
    assert done.returncode == 2
    assert REFUSALS[name][2] in done.stderr

"""A spec gives the same survey however it was typed or saved."""

import json
import os
import random
import shutil
import subprocess

import pytest
from spec_tools import named

CLEAN = """\
grid:
  a: {geomspace: [10, 1000, 3]}
  chi: [-0.9, 0.9]
  h0: 0.05
cases:
  - {p: 0, q: 0}
  - {p: 1.5, q: 0}
model:
  field: tetrad
solver:
  tolerance: 0.00001
output:
  modes: true
"""
AS_DATA = {
    "grid": {"a": {"geomspace": [10, 1000, 3]}, "chi": [-0.9, 0.9], "h0": 0.05},
    "cases": [{"p": 0, "q": 0}, {"p": 1.5, "q": 0}],
    "model": {"field": "tetrad"},
    "solver": {"tolerance": 1e-5},
    "output": {"modes": True},
}
CASES = "  - {p: 0, q: 0}\n  - {p: 1.5, q: 0}\n"


def edit(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": edit("chi", "χ").encode("utf-16"),
    "UTF-16 big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF": edit("\n", "\r\n"),
    "CR": edit("\n", "\r"),
    "DOS end of file": CLEAN + "\x1a",
    "no final line end": CLEAN.rstrip(),
    "Latin-1 comment": ("# Jürgen's café, ±5°\n" + CLEAN).encode("latin-1"),
    "Windows comment and dash": ("# so… “new” €\n" + edit("-0.9", "\u20130.9")).encode("cp1252"),
    "tabs after a colon": edit(": ", ":\t\t"),
    "tab after a dash": edit("- {", "-\t{"),
    "tabs on empty and comment lines": edit("cases:", "\t\n\t# note\ncases:\t"),
    "no-break spaces": edit(" ", "\u00a0"),
    "1e-5": edit("0.00001", "1e-5"),
    "1.0D-5": edit("0.00001", "1.0D-5"),
    "1.E-05": edit("0.00001", "1.E-05"),
    ".05": edit("0.05", ".05"),
    "+0.9": edit(" 0.9", " +0.9"),
    "1_000": edit("1000", "1_000"),
    "leading zero is not octal": edit("[10,", "[010,"),
    "negative zero": edit("q: 0", "q: -0.0"),
    "fraction": edit("1.5", "3/2"),
    "count as a real": edit(" 3]", " 3.0]"),
    "no blanks after commas": edit(", ", ","),
    "uneven blanks in a range": edit("10, 1000", "10,1000"),
    "quoted numbers": edit("[-0.9, 0.9]", "['-0.9', \" 0.9 \"]"),
    "curly quotes": edit("tetrad", "“tetrad”"),
    "Unicode minus": edit("-0.9", "\u22120.9").replace("0.00001", "1e\u22125"),
    "χ": edit("chi", "χ"),
    "spin": edit("chi", "Spin"),
    "h_0": edit("h0", "h_0"),
    "upper case": CLEAN.upper(),
    "title case": CLEAN.title(),
    "yes": edit("true", "yes"),
    "defaults written out": edit("solver:", "solver:\n  m-max: Auto").replace(
        "h0:", "b: .6\n  h0:"
    ),
    "block lists": edit(" [-0.9, 0.9]", "\n  - -0.9\n  - 0.9"),
    "block cases": edit(CASES, "- p: 0\n  q: 0\n- q: 0\n  p: 1.5\n"),
    "document marks": f"%YAML 1.1\n---\n{CLEAN}...\n---\n",
    "standard tag": edit("0.05", "!!float 0.05"),
    "anchor on a value": edit(CASES, "  - {p: &zero 0, q: *zero}\n  - {p: 1.5, q: *zero}\n"),
    "merge key": edit(CASES, "  - &flat {p: 0, q: 0}\n  - {<<: *flat, p: 1.5}\n"),
    "merged list": edit(CASES, "  - &flat {p: 0, q: 0}\n  - <<: [{p: 1.5}, *flat]\n"),
    "key that holds an anchor": "spins: &s [-0.9, 0.9]\n" + edit("[-0.9, 0.9]", "*s"),
    "section that holds anchors": "shared:\n  thin: &h 0.05\n" + edit("0.05", "*h"),
    "JSON": json.dumps(AS_DATA),
    "compact JSON": json.dumps(AS_DATA, separators=(",", ":")),
    "JSON with tabs": json.dumps(AS_DATA, indent="\t", sort_keys=True),
}


def test_the_clean_spec(reader):
    spec = reader.read(CLEAN)
    assert spec["points"] == [
        [a, chi, 0.05, p, 0, 0.6] for p in (0, 1.5) for a in (10, 100, 1000) for chi in (-0.9, 0.9)
    ]
    chosen = [spec["settings"][key] for key in ("model.field", "solver.tolerance", "output.modes")]
    assert chosen == ["tetrad", "1e-05", "true"]


@named(FORMS)
def test_form_gives_the_clean_survey(reader, case):
    assert reader.read(case) == reader.read(CLEAN)


def test_an_empty_section_keeps_its_defaults(reader):
    assert reader.read(edit("  field: tetrad\n", ""))["settings"]["model.field"] == "coordinate"


def test_numbers_are_rounded_as_python_rounds_them(reader):
    rng = random.Random(2)
    styles = ["r", ".3f", ".25f", ".17e", "+.8E"]
    values = [(rng.uniform(-10, 10), rng.choice(styles)) for _ in range(2000)]
    typed = [repr(x) if style == "r" else format(x, style) for x, style in values]
    spec = reader.read(f"grid: {{a: 9, chi: 0, h0: 0.1, q: 0, p: [{', '.join(typed)}]}}")
    assert [point[3] for point in spec["points"]] == [float(text) for text in typed]


def test_a_list_that_may_hold_decimal_commas_draws_a_warning(reader):
    spec = edit("[-0.9, 0.9]", "0").replace("{geomspace: [10, 1000, 3]}", "[10,5, 12,5]")
    assert reader.read(spec, warning="10,5 is taken as two values")["count"] == 8


def test_a_tiny_q_draws_one_warning(reader):
    spec = edit("q: 0", "q: 1e-5")
    assert reader.read(spec, warning="q is not the mass ratio")["points"][0][4] == 1e-5
    assert reader.run(spec).stderr.count("spec.yaml:") == 1
    assert reader.run(spec).stderr.count("spec.yaml:6: warning") == 1
    assert reader.read(edit("q: 0", "q: -1e-3"))["points"][0][4] == -1e-3


@pytest.mark.skipif(not shutil.which("localedef"), reason="needs glibc's localedef")
def test_a_locale_with_decimal_commas_changes_nothing(reader, diskwake, tmp_path):
    (tmp_path / "source").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    )
    (tmp_path / "map").write_text(
        "<code_set_name> ASCII\n<escape_char> /\nCHARMAP\n"
        + "".join(f"<U{code:04X}> /x{code:02x}\n" for code in range(128))
        + "END CHARMAP\n"
    )
    make = ["localedef", "-c", "-i", "./source", "-f", "./map", "./comma"]
    subprocess.run(make, cwd=tmp_path, capture_output=True, check=False)  # it warns of the rest
    env = {**os.environ, "LOCPATH": str(tmp_path), "LC_ALL": "comma"}
    assert subprocess.check_output(["locale", "decimal_point"], env=env, text=True) == ",\n"

    assert reader.read(CLEAN, env=env) == reader.read(CLEAN)
    point = [diskwake, "point", "--a=15.5", "--chi=0.5", "--h0=0.05", "--p=1.5", "--q=0.5"]
    assert subprocess.check_output(point, env=env) == subprocess.check_output(point)

"""Cases from a CSV file, as people and their programs save them."""

import csv
import io
import random

import numpy as np
from spec_tools import named

SPEC = "cases: cases.csv\ngrid: {h0: [0.05, 0.1], q: 0}\n"
CLEAN = "a,chi,p\n10,-0.9,0\n12.5,0.05,1.5\n"
GERMAN = "a;chi;p\n10;-0,9;0\n12,5;0,05;1,5\n"
POINTS = [
    [a, chi, h0, p, 0, 0.6]
    for a, chi, p in [(10, -0.9, 0), (12.5, 0.05, 1.5)]
    for h0 in (0.05, 0.1)
]


def edit(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


def saved_by_numpy():
    file = io.StringIO()
    np.savetxt(file, [[10, -0.9, 0], [12.5, 0.05, 1.5]], header="a survey in p\na chi p")
    return file.getvalue()


def ecsv(unit):
    columns = f"# - {{name: a, unit: {unit}}}\n# - {{name: chi}}\n# - {{name: p}}\n"
    return f"# %ECSV 1.0\n# ---\n# datatype:\n{columns}" + edit(",", " ")


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": edit(",", "\t").encode("utf-16"),
    "CRLF": edit("\n", "\r\n"),
    "CR": edit("\n", "\r"),
    "doubled CR": edit("\n", "\r\r\n"),
    "no final line end": CLEAN.rstrip(),
    "Latin-1 comment": ("# café\n" + CLEAN).encode("latin-1"),
    "semicolons": edit(",", ";"),
    "semicolons with decimal commas": GERMAN,
    "tabs with decimal commas": GERMAN.replace(";", "\t"),
    "quoted decimal commas": 'a,chi,p\n10,"-0,9",0\n"12,5","0,05","1,5"\n',
    "Excel's sep line": "sep=;\n" + GERMAN,
    "tabs": edit(",", "\t"),
    "blanks": edit(",", " "),
    "aligned columns": "   a    chi\t\tp\n  10   -0.9\t0  \n12.5\t0.05    1.5\n",
    "padded cells": edit(",", " ,\t"),
    "Markdown": "| a | chi | p |\n|---|---|---|\n| 10 | -0.9 | 0 |\n| 12.5 | 0.05 | 1.5 |\n",
    "# before the header": "#" + CLEAN,
    "# and a blank before the header": "# " + GERMAN,
    "numpy.savetxt": saved_by_numpy(),
    "comments": edit("\n", "\n# a, chi, p as before\n"),
    "comment below a # header": "# a chi p\n# p is steep\n10 -0.9 0\n12.5 0.05 1.5\n",
    "old header in a comment": "# p chi a\n" + edit(",", " "),
    "comment saved by a spreadsheet": CLEAN + '"#first, second",,\n',
    "joined files of NumPy": "# a chi p\n10 -0.9 0\n# a chi p\n12.5 0.05 1.5\n",
    "row in a comment": CLEAN + "#20,0,0\n",
    "remarks": edit("\n", "  # why, and how\n"),
    "remarks among blanks": edit(",", " ").replace("\n", " # a p\n"),
    "title": "Cases of a and p, 2 rows\nMade 2026-01-05\n\n" + CLEAN,
    "title with a quote": '"Thin disks,,\n' + CLEAN,
    "padded title": "A survey;;\n;;\n" + GERMAN,
    "empty rows": "\n" + edit("\n", "\n\n,,\n \t\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "comma after each row": "a,chi,p\n10,-0.9,0,\n12.5,0.05,1.5,\n",
    "index of pandas": ",a,chi,p\n0,10,-0.9,0\n1,12.5,0.05,1.5\n",
    "columns in another order": "p,a,chi\n0,10,-0.9\n1.5,12.5,0.05\n",
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "other names": edit("a,chi,p", "A,χ,P"),
    "spin": edit("chi", "Spin"),
    "units": edit("a,chi,p", "a (M),chi [-],p"),
    "row of units": edit("p\n", "p\n[M],-,\n"),
    "other names of M": edit("a,chi,p", "a/r_g,chi (dimensionless),p"),
    "numbers of Mathematica": edit("12.5,0.05", "1.25*^1,5.*^-2"),
    "ECSV": ecsv("M"),
    "printed by pandas": "      a   chi    p\n0  10.0 -0.90  0.0\n1  12.5  0.05  1.5\n",
    "other numbers": "a,chi,p\n1.0D1,\u22120.9,-0\n+12.5,.05,15E-1\n",
    "joined files": edit("12.5", "a,chi,p\n12.5"),
}


@named(FORMS)
def test_form_gives_the_clean_survey(reader, case):
    inline = SPEC.replace("cases.csv", "[{a: 10, chi: -0.9, p: 0}, {a: 12.5, chi: 0.05, p: 1.5}]")
    spec = reader.read(SPEC, case)
    assert spec["points"] == POINTS
    assert spec == reader.read(inline)


@named(
    {
        "extra columns": (
            'name,a,chi,p,note\nrun #1,10,-0.9,0,"x, ""y""\n3,4,5"\nit\'s,12.5,0.05,1.5,\n',
            "ignoring columns that name no parameter: name, note",
        ),
        "a setting": ("a,chi,p,gamma\n10,-0.9,0,1\n12.5,0.05,1.5,2\n", "set it under model"),
        "numbered label": ("n,a,chi,p\nx,10,-0.9,0\n#2,9,0,0\ny,12.5,0.05,1.5\n", "csv:3: warning"),
        "a note left off": ("a,chi,p,note\n10,-0.9,0\n12.5,0.05,1.5,x\n", "csv:2: warning: this"),
    }
)
def test_warning(reader, case):
    assert reader.read(SPEC, case[0], warning=case[1])["points"] == POINTS


@named(
    {
        "empty cell": (edit("0.05", ""), 3, "chi is empty"),
        "empty first row": (edit("-0.9", ""), 2, "chi is empty"),
        "empty cell between tabs": (edit("-0.9", "").replace(",", "\t"), 2, "chi is empty"),
        "short row": (edit(",1.5", ""), 3, "2 of the header's 3 cells"),
        "gap among blanks": ("a chi p n\n10 0 0 1\n12   1 2\n", 3, "3 of the header's 4 cells"),
        "bare decimal commas": (GERMAN.replace(";", ","), 2, "write decimals with a point"),
        "two decimal marks": (GERMAN.replace("12,5", "1.200"), 3, "use one decimal mark"),
        "comma in thousands": ('a,chi,p\n"1,000",0,0\n', 2, "may mark decimals or thousands"),
        "point in thousands": ("a;chi;p\n1.000;0;0\n", 2, "may mark decimals or thousands"),
        "nan": (edit("1.5", "NaN"), 3, "write a finite number"),
        "spreadsheet's error": (edit("12.5", "#DIV/0!"), 3, "'#DIV/0!' is not a number"),
        "date": (edit("1.5", "01.05.2026"), 3, "is not a number"),
        "total": ("n,a,chi,p\nx,10,0,0\nTotal,10,0,0\n", 3, "labelled as a total"),
        "row of other units": (edit("p\n", "p\npc,-,-\n"), 2, "a cannot be in 'pc': give it in M"),
        "comment of other units": (edit("p\n", "p\n# [Rs],[-],[-]\n"), 2, "a cannot be in 'Rs'"),
        "ECSV of other units": (ecsv("pc"), 7, "a cannot be in 'pc'"),
        "joined file of other units": (CLEAN + "# a [pc],chi,p\n20,0,0\n", 4, "'pc' differs"),
        "very long cell": (edit("1.5", "1." + "0" * 300 + "e-1"), 3, "is not a number"),
        "past a limit": (edit("0.05", "1.05"), 3, "from -0.9999 to 0.9999"),
        "a as the spin": (edit("12.5", "0.9"), 3, "the spin is chi"),
        "line after a long cell": ('a,chi,p,n\n10,0,0,"x\ny"\n10,0,z,\n', 4, "'z' is not"),
        "column twice": ("a,chi,spin\n10,0,0\n", 1, "chi is given twice"),
        "joined files that differ": ("# a chi p\n10 0 0.5\n# a p chi\n10 0 0.5\n", 3, "differs"),
        "no header": ("10,-0.9,0\n", 1, "name each column"),
        "header below a row": ("20,0,0\n" + CLEAN, 1, "found no header"),
        "no rows": ("a,chi,p\n", 1, "add a row for each"),
        "empty file": ("", 1, "found no header"),
        "too many columns": ("a,chi,p" + ",x" * 1000 + "\n10,0,0\n", 1, "limit of 1000"),
    }
)
def test_refusal(reader, case):
    table, line, words = case
    reader.refuses(SPEC, f"cases.csv:{line}", words, table)


def test_a_column_that_the_grid_has_too_is_refused(reader):
    reader.refuses(SPEC, "spec.yaml:2", "cases.csv:1: keep one", "a,chi,p,q\n10,0,0,0\n")


def test_a_radius_in_another_unit_is_not_taken_for_a(reader):
    reader.refuses(SPEC, "spec.yaml:1", "no value for a", edit("a,", "a [pc],"))


def test_a_radius_in_another_unit_may_stand_beside_a(reader):
    table = "a [pc],a,chi,p\nx,10,-0.9,0\ny,12.5,0.05,1.5\n"
    assert reader.read(SPEC, table, warning="a cannot be in 'pc'")["points"] == POINTS


def test_a_workbook_is_refused(reader):
    reader.refuses(SPEC, "cases.csv", "save it as plain text", b"PK\3\4\x14\0")


def test_a_huge_file_is_refused_unread(reader):
    with (reader.folder / "cases.csv").open("wb") as file:
        file.truncate(2**30 + 1)
    reader.refuses(SPEC, "spec.yaml:1", "limit of 1024 MiB")


def test_one_column(reader):
    spec = reader.read(
        "cases: cases.csv\ngrid: {chi: 0, h0: 0.1, p: 0, q: 0}", "Radii\na\n10\n20\n"
    )
    assert [point[0] for point in spec["points"]] == [10, 20]


def test_paths_start_from_the_spec_the_root_or_home(reader, monkeypatch):
    monkeypatch.setenv("HOME", str(reader.folder / "my data"))
    path = reader.folder / "my data" / "disks.csv"
    path.parent.mkdir()
    path.write_text(CLEAN)
    for name in ("my data/disks.csv", str(path), "~/disks.csv"):
        assert reader.read(SPEC.replace("cases.csv", name))["points"] == POINTS


def test_random_tables_of_pythons_writer(reader):
    rng = random.Random(3)
    limits = {"a": (2, 900), "chi": (-0.9, 0.9), "h0": (0.01, 0.2), "p": (-3, 3), "q": (0.1, 2)}
    notes = ["", "p q", 'say "x"', "a,b;c\td|e", "two\nlines", "1,5"]
    for _ in range(100):
        rows = [{x: rng.uniform(*ends) for x, ends in limits.items()} for _ in range(4)]
        separator = rng.choice(",;\t| ")
        mark = rng.choice(".,")
        quoting = csv.QUOTE_ALL if separator == " " else rng.choice([csv.QUOTE_ALL, 0])
        file = io.StringIO()
        names = rng.sample([*limits, "note"], 6)
        writer = csv.DictWriter(file, names, delimiter=separator, quoting=quoting)
        writer.writeheader()
        for row in rows:
            cells = {name: repr(value).replace(".", mark) for name, value in row.items()}
            writer.writerow({**cells, "note": rng.choice(notes)})
        spec = reader.read("cases: cases.csv", file.getvalue(), warning="no parameter: note")
        assert spec["points"] == [[*row.values(), 0.6] for row in rows], file.getvalue()

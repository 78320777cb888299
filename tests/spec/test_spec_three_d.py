"""Specs with `dimensions: 3`: their defaults, their contradictions, and the parameter b."""

from spec_tools import named

GRID = "grid: {a: 20, chi: 0, h0: 0.1, p: 1, q: 0}\n"
THREE_D = "model: {dimensions: 3}\n"
PARTS = "grid: {a: 20, chi: 0, h0: 0.1, p: 1}\n"
EXPORT = "index,a,chi,h0,p,q,b,torque\n0,20,0,0.1,1,0,{},1.5\n1,30,0,0.1,1,0,{},1.6\n"


def chosen(read):
    keys = ["model.field", "model.thermodynamics", "solver.tolerance", "model.dimensions"]
    return [read["settings"][key] for key in keys]


def test_three_dimensions_have_their_own_defaults_and_no_b(reader):
    read = reader.read(GRID + THREE_D)
    assert chosen(read) == ["covariant", "locally_isothermal", "0.01", "3"]
    assert read["points"] == [[20, 0, 0.1, 1, 0, None]]
    spelt_out = "model: {field: covariant, thermodynamics: locally_isothermal, dimensions: 3}"
    assert reader.read(GRID + spelt_out) == read


def test_a_tolerance_is_kept_even_if_it_is_the_default_of_two_dimensions(reader):
    read = reader.read(f"solver: {{tolerance: 1e-6}}\n{GRID}{THREE_D}")
    assert chosen(read) == ["covariant", "locally_isothermal", "1e-06", "3"]


def test_two_dimensions_are_the_default(reader):
    assert reader.read(GRID + "model: {dimensions: 2}") == reader.read(GRID)


@named(
    {
        "field": ("model:\n  field: coordinate\n  dimensions: 3", 3, "leave field out"),
        "gas": ("model:\n  dimensions: 3\n  thermodynamics: cooling", 4, "one of its limits"),
        "stiff": ("model:\n  dimensions: 3\n  thermodynamics: adiabatic\n  gamma: 2", 5, "5/3"),
        "gamma": ("model:\n  gamma: 1.4\n  dimensions: 3\n  gravity: kerr", 3, "leave gamma out"),
        "two at once": ("model:\n  field: tetrad\n  gamma: 2\n  dimensions: 3", 3, "field out"),
        "midpoint": (f"solver: {{method: midpoint}}\n{THREE_D}", 2, "choose spectral"),
        "paper": (f"{THREE_D}solver: {{boundary: paper}}", 3, "leave boundary out"),
        "four": ("model: {dimensions: 4}", 2, "from 2 to 3"),
        "both": ("model: {dimensions: [2, 3]}", 2, "run a survey for each"),
        "misspelt": ("model: {dimension: 3}", 2, "did you mean dimensions?"),
        "misplaced": ("solver: {dimensions: 3}", 2, "under model"),
    }
)
def test_contradictions_are_refused_at_their_line(reader, case):
    text, line, words = case
    reader.refuses(GRID + text, f"spec.yaml:{line}", words)


@named(
    {
        "grid": ("grid: {a: 20, chi: 0, h0: 0.1, p: 1, q: 0,\n  b: 0.6}", "spec.yaml:3"),
        "not a number": ("grid: {a: 20, chi: 0, h0: 0.1, p: 1, q: 0, b: nan}", "spec.yaml:2"),
        "one case": (PARTS + "cases:\n- {q: 0}\n- {q: 1, softening: 0.6}", "spec.yaml:5"),
        "sample": (PARTS + "sample:\n  sobol: 4\n  q: 0\n  b: {uniform: [0.4, 1]}", "spec.yaml:6"),
        "file": (PARTS + "cases: cases.csv", "cases.csv:2"),
    }
)
def test_b_is_refused_where_it_is_given(reader, case):
    text, place = case
    reader.refuses(THREE_D + text, place, "b is no parameter in three", "# disks\nq,b\n0,0.6\n")


@named({"ours": "nan", "pandas": "", "R": "NA", "two dimensions": "0.4"})
def test_b_is_ignored_in_an_export(reader, case):
    table = EXPORT.format(case, case)
    read = reader.read(THREE_D + "cases: cases.csv", table, warning="ignoring the column b")
    assert read["points"] == [[a, 0, 0.1, 1, 0, None] for a in (20, 30)]


@named({"ours": "nan", "pandas": "", "R": "NA"})
def test_an_export_without_b_gets_the_default_in_two_dimensions(reader, case):
    warning = "cases.csv:2: warning: rows without a value of b get its default, 0.6"
    read = reader.read("cases: cases.csv", EXPORT.format(case, 0.4), warning=warning)
    assert [point[-1] for point in read["points"]] == [0.6, 0.4]
    own_file = EXPORT.format(case, 0.4).replace("torque", "note")
    reader.refuses("cases: cases.csv", "cases.csv:2", "b ", own_file)
